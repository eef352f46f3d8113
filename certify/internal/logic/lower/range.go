package lower

import (
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// A valueSet is a set of integers.
type valueSet struct {
	finite bool
	listed bool       // it is finite and small, so values is all of it
	values []*big.Int // sorted; nil unless listed
}

func emptySet() valueSet { return valueSet{finite: true, listed: true} }

func union(a, b valueSet) valueSet {
	if !a.listed || !b.listed {
		return valueSet{finite: a.finite && b.finite}
	}
	return valueSet{true, true, sortedSet(slices.Concat(a.values, b.values))}
}

func (s valueSet) negated() valueSet {
	values := make([]*big.Int, len(s.values))
	for i, c := range s.values {
		values[len(values)-1-i] = new(big.Int).Neg(c)
	}
	s.values = values
	return s
}

// graphRange returns the values of each half of a graph, listed if they are at most limit.
func (l *lowering) graphRange(g Graph, limit int) (above, below valueSet) {
	last := len(g.Above.Tracks) - 1
	if g.Below == nil {
		return l.trackRange(g.Above, last, limit), emptySet()
	}
	return l.trackRange(g.Above, last, limit), l.trackRange(g.Below, last, limit).negated()
}

// rangeOf returns the values of a linear form where the hypotheses hold.
func (l *lowering) rangeOf(v value, hypotheses []presburger.Formula, limit int) valueSet {
	y := l.helper(v.num, parser.Pos{})
	half := func(t presburger.Term) valueSet {
		f := v.close(equal(v.num, presburger.Variable(y), t))
		r, vars, err := l.Compiler.Compile(l.ctx, presburger.And(append([]presburger.Formula{f}, hypotheses...)...))
		if abort.Must(r, err).DFA.Empty() {
			return emptySet()
		}
		return l.trackRange(r, slices.Index(vars, y), limit)
	}
	above := half(v.linear)
	if !above.finite || v.num.Signed() || l.nonNegative(v.num, v.linear) {
		return above
	}
	return union(above, half(negated(v.linear)).negated())
}

// trackRange returns the values on one track of r, listed if they are at most limit.
func (l *lowering) trackRange(r *presburger.Relation, track, limit int) valueSet {
	n := r.Tracks[track]
	if unbounded(r.DFA, track, n.Zero(), n.Order() == presburger.LSD) {
		return valueSet{}
	}
	vars, terms := numeral.Columns(len(r.Tracks))
	d := l.compile(r.Name, project(presburger.Call(r, terms...), vars[track]), vars[track:track+1], r.Tracks[track:track+1]).DFA
	if n.Order() == presburger.LSD {
		d = abort.Must(d.Reverse(l.ctx))
	}

	// After its first nonzero digit, d has no cycle.
	var values []*big.Int
	var walk func(q automaton.State, digits []int) bool
	walk = func(q automaton.State, digits []int) bool {
		if d.Accepting(q) {
			written := slices.Clone(digits)
			if n.Order() == presburger.LSD {
				slices.Reverse(written)
			}
			values = append(values, abort.Must(n.Decode(l.ctx, written)))
		}
		for letter, to := range d.Edges(q) {
			if digit := int(letter); (len(digits) > 0 || digit != n.Zero()) && !walk(to, append(digits, digit)) {
				return false
			}
		}
		return len(values) <= limit
	}
	if !walk(0, nil) {
		return valueSet{finite: true}
	}
	return valueSet{true, true, sortedSet(values)}
}

// unbounded reports whether a track of d takes infinitely many values: whether
// there is a cycle on the less significant side of one of its nonzero digits.
// It takes linear time, where projecting onto the track could take exponential.
func unbounded(d *automaton.DFA, track, zero int, lsd bool) bool {
	endless := d.ReachesCycle(lsd)
	for q := range automaton.State(d.States()) {
		for letter, to := range d.Edges(q) {
			if lsd {
				to = q
			}
			if endless[to] && d.Alphabet().Digit(letter, track) != zero {
				return true
			}
		}
	}
	return false
}
