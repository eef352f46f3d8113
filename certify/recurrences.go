package certify

import (
	"context"
	"fmt"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/proof/certificate"
	"github.com/certify/certify/certify/internal/show/equation"
	"github.com/certify/certify/parser"
)

// classify gives r the kind of f and, if f counts, its rank.
func (s *Session) classify(ctx context.Context, r *Result, f *lower.Function) {
	if r.Kind = abort.Must(f.Kind(ctx)); f.Counts() {
		if g, err := f.Series(ctx); err == nil { // a quotient by a term has a graph, and none
			r.Rank = new(g.Dimension())
		}
	}
}

// parameters returns the names of those of f.
func parameters(f *lower.Function) (names []string) {
	vars, _ := f.Symbol().Generic()
	if f.Body != nil {
		vars = f.Body.Params
	}
	for _, v := range vars {
		names = append(names, v.Text)
	}
	return names
}

const takenAsZero = "; where it has no value, it is taken as 0"

// seriesOf returns a function or a word with its minimal linear representation, and says so in r.
func (s *Session) seriesOf(ctx context.Context, r *Result, name parser.Name, consequence string) (*lower.Function, *lower.Series) {
	f, _, err := s.functionOrWord(ctx, r, name)
	g, err := abort.Must(f, err).Series(ctx)
	abort.Check(abort.At(name.Pos, err))
	r.Kind, r.Rank = abort.Must(f.Kind(ctx)), new(g.Dimension())
	r.Message = fmt.Sprintf("%s, of rank %d", r.Kind, *r.Rank)
	q := numeral.NewQuery(s.compiler, f.Tracks)
	if flaw := abort.Must(q.Least(ctx, abort.Must(f.Undefined(ctx, q.Args)))); flaw != nil {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s reads an undefined term at %s%s", r.Name, numeral.List(flaw), consequence))
	}
	return f, g
}

func (r *Result) setEquations(equations []equation.Equation) {
	for _, e := range equations {
		r.Equations = append(r.Equations, Equation(e))
	}
}

// recurrences runs recurrences.
func (s *Session) recurrences(ctx context.Context, cmd *parser.Query, r *Result) error {
	f, g := s.seriesOf(ctx, r, cmd.Operand.Name, takenAsZero)
	found := abort.Must(g.Recurrences(ctx))
	r.setEquations(equation.Recurrences(ctx, r.Name, parameters(f), f.Tracks, found))
	abort.Check(ctx.Err())
	if k, _ := f.Tracks[0].Radix(); k == 0 {
		r.Message += "; x is any string of digits, most significant first, and one that is no number has the value 0"
	}
	r.relations = &certificate.Recurrences{Recurrences: found, Alphabet: g.Alphabet()}
	return nil
}

// closedForm runs closed.
func (s *Session) closedForm(ctx context.Context, cmd *parser.Define, r *Result) error {
	f, g := s.seriesOf(ctx, r, cmd.Name, "")
	if len(f.Tracks) != 1 {
		return parser.Errorf(cmd.Name.Pos, "closed needs a function of one argument, and %s has %d", r.Name, len(f.Tracks))
	}
	family := abort.Must(equation.ReadFamily(cmd.Text, f.Tracks[0]))
	abort.Check(abort.At(cmd.Text.Pos(0), family.Check(abort.Must(numeral.Forward(ctx, f.Tracks[0].Valid(), f.Tracks[0].Order())), "is no number in "+f.Tracks[0].Name())))
	abort.Check(abort.At(cmd.Text.Pos(0), family.Check(abort.Must(numeral.Forward(ctx, g.Domain.DFA, f.Tracks[0].Order())), "writes a number at which "+r.Name+" has no value")))
	found := abort.Must(g.Along(ctx, family.Prefix, family.Loop, family.Suffix))
	r.setEquations(family.Equations(r.Name, found))
	r.Formula, r.Message = cmd.Text.String(), "along "+family.String()
	if found.Closed == nil {
		r.Message += ", where the roots of its recurrence are not all real and of degree at most 2"
	}
	r.relations = &certificate.Closed{Progression: found, Words: [3][]automaton.Letter{family.Prefix, family.Loop, family.Suffix}}
	return nil
}
