// Package inspect reads automata back as numbers: the output of a word at n, and
// the least inputs that a predicate accepts.
package inspect

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/presburger"
)

// Numeric returns tracks with each bare set of digits replaced by base, the
// numeration in force, which must have the same digits.
func Numeric(tracks []*presburger.Numeration, base *presburger.Numeration) ([]*presburger.Numeration, error) {
	numeric := slices.Clone(tracks)
	for i, t := range tracks {
		if !t.Bare() {
			continue
		}
		if !slices.Equal(t.Digits(), base.Digits()) {
			return nil, fmt.Errorf("track %d is the set %s, which is not the digits of %s, the numeration in force", i+1, t.Name(), base.Name())
		}
		numeric[i] = base
	}
	return numeric, nil
}

// Output returns the output of a one-track word at n, or nil where it has none.
func Output(ctx context.Context, w *presburger.Word, n *big.Int) (*big.Int, error) {
	if n.Sign() < 0 && !w.Tracks[0].Signed() {
		return nil, nil
	}
	digits, err := w.Tracks[0].Encode(ctx, n)
	if err != nil {
		return nil, err
	}
	letters := make([]automaton.Letter, len(digits))
	for i, d := range digits {
		letters[i] = automaton.Letter(d)
	}
	q := w.DFAO.Run(letters)
	if q == automaton.Dead {
		return nil, nil
	}
	return big.NewInt(int64(w.DFAO.Output(q))), nil
}

// A Tuple is one number for each track.
type Tuple []*big.Int

// String returns "5" for one track and "(2, 5)" for more.
func (t Tuple) String() string {
	parts := make([]string, len(t))
	for i, n := range t {
		parts[i] = n.String()
	}
	if len(t) == 1 {
		return parts[0]
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// A Query asks about the inputs of an automaton with at least one track.
// Tuples are ordered by their first number, then by their second, and so on.
type Query struct {
	compiler *presburger.Compiler // its own, so that the session's cache does not fill with these formulas
	tracks   []*presburger.Numeration
	vars     []presburger.Var
	args     []presburger.Term
}

// NewQuery returns a query over tracks, none of which is a bare set.
func NewQuery(tracks []*presburger.Numeration) *Query {
	q := &Query{compiler: presburger.NewCompiler(presburger.Options{}), tracks: tracks}
	for i := range tracks {
		v := presburger.Var(fmt.Sprintf("x%02d", i+1))
		q.vars, q.args = append(q.vars, v), append(q.args, presburger.Variable(v))
	}
	return q
}

// Accepts returns the formula that holds where p does.
func (q *Query) Accepts(p *presburger.Relation) presburger.Formula {
	return presburger.Call(&presburger.Relation{Name: p.Name, Tracks: q.tracks, DFA: p.DFA}, q.args...)
}

// Gives returns the formula that holds where w has the given output.
func (q *Query) Gives(w *presburger.Word, output int32) presburger.Formula {
	lookup := presburger.Lookup{Word: &presburger.Word{Name: w.Name, Tracks: q.tracks, DFAO: w.DFAO}, Args: q.args}
	return presburger.Outputs(func(outputs []int32) bool { return outputs[0] == output }, lookup)
}

// Between returns f with its first track kept in from..to. A nil bound is none.
func (q *Query) Between(f presburger.Formula, from, to *big.Int) presburger.Formula {
	if from != nil {
		f = presburger.And(f, q.compare(0, presburger.Ge, from))
	}
	if to != nil {
		f = presburger.And(f, q.compare(0, presburger.Le, to))
	}
	return f
}

func (q *Query) compare(track int, op presburger.Op, n *big.Int) presburger.Formula {
	return presburger.Compare(q.tracks[track], q.args[track], op, presburger.Constant(n))
}

// Members returns the n in from..to that satisfy f, which has one track, by trying each.
func (q *Query) Members(ctx context.Context, f presburger.Formula, from, to *big.Int) ([]Tuple, error) {
	set, err := q.compiler.CompileOver(ctx, f, q.vars, q.tracks)
	if err != nil {
		return nil, err
	}
	indicator := &presburger.Word{Tracks: q.tracks, DFAO: set.DFA.DFAO()}
	var members []Tuple
	for n := from; n.Cmp(to) <= 0; n = new(big.Int).Add(n, big.NewInt(1)) {
		output, err := Output(ctx, indicator, n)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		if output != nil && output.Sign() != 0 {
			members = append(members, Tuple{n})
		}
	}
	return members, nil
}

// First returns the least solutions of f, at most count of them, in order.
func (q *Query) First(ctx context.Context, f presburger.Formula, count int) ([]Tuple, error) {
	var tuples []Tuple
	for len(tuples) < count {
		rest, err := q.compiler.CompileOver(ctx, f, q.vars, q.tracks)
		if err != nil {
			return nil, err
		}
		least, found, err := q.compiler.Least(ctx, q.Accepts(rest), q.vars, q.tracks)
		if err != nil || !found {
			return tuples, err
		}
		tuples = append(tuples, least)
		differs := make([]presburger.Formula, len(least))
		for i, n := range least {
			differs[i] = q.compare(i, presburger.Ne, n)
		}
		f = presburger.And(q.Accepts(rest), presburger.Or(differs...))
	}
	return tuples, nil
}
