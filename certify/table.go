package certify

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/library"
	"github.com/certify/certify/certify/internal/lower"
	"github.com/certify/certify/certify/internal/tabulate"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// tabulate runs table. It stores the word that it shows, but the table of a word leaves that word as it is.
func (s *Session) tabulate(ctx context.Context, cmd *parser.Table, r *Result) error {
	f, isWord, err := s.functionOrWord(ctx, cmd.Name)
	if !isWord {
		s.lib.Declare(library.Word, r.Name)
	}
	if err != nil {
		return err
	}
	if cmd.Digits > 0 && f.Tracks[0].Order() != presburger.MSD {
		return fmt.Errorf("digits needs a numeration that reads the most significant digit first, not %s", f.Tracks[0].Name())
	}
	word, err := f.Word(ctx, cmd.From)
	if errors.Is(err, lower.ErrInfinite) {
		return parser.Errorf(cmd.Name.Pos, "%w", err).WithHint("a table needs finitely many values; try a difference or a remainder")
	} else if err != nil {
		return err
	}
	word = &presburger.Word{Name: r.Name, Tracks: word.Tracks, DFAO: word.DFAO}
	domain, table := tabulate.NewDomain(s.compiler, f, cmd.From), &Table{From: cmd.From, Digits: cmd.Digits}
	if table.From == nil {
		table.From = new(big.Int)
	}
	if gap, err := domain.Gap(ctx, f); err != nil {
		return err
	} else if gap != nil {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s(%s) has no value; the table shows 0 wherever there is none", r.Name, tabulate.List(gap)))
	}
	err = s.nameOutputs(ctx, table, domain, word, cmd.As)
	if ambiguity, ok := errors.AsType[*tabulate.AmbiguityError](err); ok {
		r.Status, r.Message, table.Parts = Failed, ambiguity.Error(), nil
	} else if err != nil {
		return err
	}
	if cmd.Digits > 0 {
		if word, err = tabulate.Cut(ctx, word, cmd.Digits); err != nil {
			return err
		}
	}
	if !isWord {
		if err := s.storeWord(r, word); err != nil {
			return err
		}
	}
	r.Word, r.States, r.Table = word, word.DFAO.States(), table
	return nil
}

// nameOutputs fills in the parts of a table, and their values for each output.
func (s *Session) nameOutputs(ctx context.Context, table *Table, domain *tabulate.Domain, word *presburger.Word, names []parser.Name) (err error) {
	if len(names) == 0 {
		return nil
	}
	parts := make([]*lower.Function, len(names))
	for i, name := range names {
		if parts[i], _, err = s.functionOrWord(ctx, name); err != nil {
			return err
		}
		if !slices.EqualFunc(parts[i].Tracks, word.Tracks, (*presburger.Numeration).Same) {
			return parser.Errorf(name.Pos, "%s does not take the same arguments as %s", name, word.Name)
		}
		table.Parts = append(table.Parts, name.Text)
	}
	table.Tuples, err = domain.Tuples(ctx, word, parts)
	return err
}

// findRange runs range.
func (s *Session) findRange(ctx context.Context, cmd *parser.Range, r *Result) error {
	f, _, err := s.functionOrWord(ctx, cmd.Name)
	if err != nil {
		return err
	}
	values, finite, err := f.Range(ctx, cmd.From)
	if err != nil {
		return err
	}
	if finite {
		r.Values = append([]*big.Int{}, values...)
	} else {
		r.Message = "infinitely many values"
	}
	equal := func(x, y *big.Int) bool { return x.Cmp(y) == 0 }
	switch {
	case cmd.Infinite && finite:
		r.Status, r.Message = Failed, "expected infinitely many values"
	case cmd.Expected != nil && !finite:
		r.Status, r.Message = Failed, fmt.Sprintf("infinitely many values, where {%s} was expected", tabulate.List(cmd.Expected))
	case cmd.Expected != nil && !slices.EqualFunc(values, cmd.Expected, equal):
		r.Status, r.Message = Failed, fmt.Sprintf("expected {%s}", tabulate.List(cmd.Expected))
		for _, value := range values {
			if !slices.ContainsFunc(cmd.Expected, func(x *big.Int) bool { return equal(x, value) }) {
				point, err := tabulate.NewDomain(s.compiler, f, cmd.From).Where(ctx, f, value)
				r.Message += fmt.Sprintf(", but %s(%s) = %v", r.Name, tabulate.List(point), value)
				return err
			}
		}
	}
	return nil
}
