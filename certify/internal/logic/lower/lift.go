package lower

import (
	"errors"
	"maps"
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/algebra/regular"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// This file lets a term that counts into a formula, by finding an automaton for it where the hypotheses around it hold.
// The largest term is tried first, which for a comparison is the difference of its sides. So an identity is the automaton of 0,
// and s(n)%2 has one though the digit sum s has none. Failing that, the operands are tried in the same way.

var (
	// ErrRegular is wrapped by the error for a term that counts, and for which no automaton was found.
	ErrRegular = errors.New("no automaton was found for it")

	errCounts    = errors.New("the term counts") // ends a probe
	errNonlinear = errors.New("a product needs a factor that is constant or provably takes finitely many values")
)

func noAutomaton(e *resolve.Expr) error {
	text := e.Text
	if text == "" && e.Symbol != nil {
		text = e.Symbol.Name
	}
	return parser.Errorf(e.Pos, "%s is regular, and %w", text, ErrRegular)
}

// undecided reports whether err says that a linear representation has no automaton, or none was found.
func undecided(err error) bool {
	_, infinite := errors.AsType[*regular.InfiniteValuesError](err)
	return infinite || errors.Is(err, regular.ErrTooManyStates)
}

// lacksAutomaton reports whether err says that a term which counts, or a product beside it, has no automaton.
func lacksAutomaton(err error) bool {
	return errors.Is(err, ErrRegular) || errors.Is(err, errNonlinear)
}

// attempt returns the error with which work aborts.
func attempt(work func()) (err error) {
	defer abort.Catch(&err)
	work()
	return nil
}

// try does some work on a copy of l, which it keeps unless that aborts.
func (l *lowering) try(work func(*lowering)) error {
	trial := *l
	trial.tracks, trial.values, trial.taken = maps.Clone(l.tracks), maps.Clone(l.values), maps.Clone(l.taken)
	trial.shared, trial.ranges = maps.Clone(l.shared), maps.Clone(l.ranges)
	err := attempt(func() { work(&trial) })
	if err == nil {
		*l = trial
	}
	return err
}

// mayCount reports whether e has a part that may have no automaton.
func (env Env) mayCount(e *resolve.Expr) bool {
	return e != nil && !env.Plain && e.Contains(func(x *resolve.Expr) bool {
		if x.Op == resolve.Sum || x.Op == resolve.Some {
			from, to := x.Args[0].Value, x.Args[1].Value
			return from == nil || to == nil || new(big.Int).Sub(to, from).Cmp(integer(resolve.MaxSumTerms)) >= 0
		}
		return x.Op == resolve.Count || x.Op == resolve.Apply && env.function(x) != nil && env.function(x).counts
	})
}

// counting aborts at a term that has no automaton as it stands.
func (l *lowering) counting(e *resolve.Expr) {
	switch {
	case l.probing:
		abort.Fail(errCounts)
	case l.statement.Strings || l.Plain:
		abort.Fail(parser.Errorf(e.Pos, "%s cannot count in a formula about strings, or in the sentence of a least solution", e.Text).
			WithHint("there the bounds of a sum must be constants, or differ by a constant"))
	}
	abort.Fail(noAutomaton(e))
}

// apart lowers what comes next on its own, whatever term is being probed, until restore is called.
func (l *lowering) apart() (restore func()) {
	probing := l.probing
	l.probing = false
	return func() { l.probing = probing }
}

// probe lowers e, unless it counts or multiplies two unbounded terms. Its formulas and its arguments may.
func (l *lowering) probe(e *resolve.Expr) (v value, ok bool) {
	err := l.try(func(l *lowering) {
		defer l.apart()()
		l.probing = true
		v = l.term(e)
	})
	if !errors.Is(err, errCounts) && !errors.Is(err, errNonlinear) {
		abort.Check(err)
	}
	return v, err == nil
}

// lift returns a term that may count, if it does not after all, or an automaton is found for the whole of it.
func (l *lowering) lift(e *resolve.Expr) (v value, ok bool) {
	if !l.counts || l.probing || l.tried != nil && l.tried.Expr == e || !l.mayCount(e) {
		return v, false
	} else if v, ok = l.probe(e); ok {
		return v, true
	}
	return l.whole(e)
}

// liftSides is lift for a comparison. If a side counts, it returns their difference and 0.
func (l *lowering) liftSides(e *resolve.Expr) (x, y value, ok bool) {
	if !l.counts || !l.mayCount(e) {
		return x, y, false
	}
	if x, ok = l.probe(e.Args[0]); ok {
		if y, ok = l.probe(e.Args[1]); ok {
			return x, y, true
		}
	}
	x, ok = l.whole(difference(e))
	return x, constant(new(big.Int)), ok
}

// whole returns a term that counts, if an automaton is found for it.
func (l *lowering) whole(e *resolve.Expr) (v value, ok bool) {
	err := l.try(func(l *lowering) {
		r := l.around(e)
		x := l.series(e, r)
		v, ok = l.automatic(e, r.where(x.defined), x.Representation)
	})
	if !errors.Is(err, ErrRegular) {
		abort.Check(err)
	}
	return v, ok
}

// around returns the tracks that e reads, where the hypotheses can hold.
func (l *lowering) around(e *resolve.Expr) (r region) {
	for _, x := range e.Free() {
		v := l.term(x)
		for _, name := range merge(v.linear.Vars(), v.close(presburger.Bool(true)).Free()) {
			if !slices.Contains(r.vars, name) && !slices.Contains(v.helpers, name) {
				r = r.with([]presburger.Var{name}, v.num)
			}
		}
	}
	r.holds = project(presburger.And(l.path...), r.vars...)
	return r
}

// automatic returns g as a value that is defined on r, if it finds an automaton: a DFAO, or else a graph.
func (l *lowering) automatic(e *resolve.Expr, r region, g *regular.Representation) (value, bool) {
	domain, args := l.forward(r), r.args()
	if len(args) == 0 {
		v := constant(g.Value(nil).Num())
		v.side = v.and(r.holds)
		return v, true
	}
	g = l.only(r, g)
	finite := !slices.ContainsFunc(r.positions(r.vars), func(t int) bool { return unbounded(domain, t, r.tracks[t].Zero(), false) })
	tabulate, limit := (*regular.Representation).DFAO, maxStates
	if finite {
		tabulate, limit = (*regular.Representation).Tabulate, maxSearchStates
	}
	// On finitely many tuples every term has a DFAO, which may be huge. Unless it is 0, those of its operands are the better choice.
	if finite && (e.Op == resolve.Add || e.Op == resolve.Sub) {
		if !abort.Must(g.IsZero(l.ctx)) {
			limit >>= 5
		} else {
			g = abort.Must(regular.Combine(l.ctx, g.Alphabet()))
		}
	}
	a, err := tabulate(g, l.ctx, limit)
	if err == nil && !slices.ContainsFunc(a.Values, func(c *big.Rat) bool { return tooWide(c.Num()) }) {
		all := r.positions(r.vars)
		d := abort.Must(automaton.Product(l.ctx, g.Alphabet(), func(outputs []int32) int32 {
			if outputs[1] != 1 {
				return automaton.Undefined
			}
			return int32(a.Values[outputs[0]].Num().Int64())
		}, automaton.Factor{DFAO: a.DFAO, Tracks: all}, automaton.Factor{DFAO: domain.DFAO(), Tracks: all}))
		if r.tracks[0].Order() == presburger.LSD {
			d = abort.Must(d.Reverse(l.ctx))
		}
		return value{wordTerm: leaf(e.Text, presburger.Lookup{Word: &presburger.Word{Name: "count", Tracks: r.tracks, DFAO: d}, Args: args})}, true
	} else if !undecided(err) {
		abort.Check(err)
	}
	if pump, infinite := errors.AsType[*regular.InfiniteValuesError](err); l.searching || limit < maxSearchStates || infinite && l.outgrows(r.tracks[0], g, pump) {
		return value{}, false
	}
	graph, ok := l.graphByRows(r, g)
	if !ok && len(args) == 1 {
		graph, ok = l.graphByTerms(r, g)
	}
	if !ok {
		return value{}, false
	}
	s := l.slot(r.tracks[0], map[bool]interval{true: naturals()}[graph.Below == nil], e.Pos)
	return s.defined(s.where(func(y presburger.Term) presburger.Formula { return presburger.And(r.holds, graph.Holds(args, y)) })), true
}
