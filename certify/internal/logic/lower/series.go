package lower

import (
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/algebra/regular"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// This file turns a term that counts into a linear representation. One construction serves for nearly
// everything: the sum of some factors over the solutions of a formula. A term t that has an automaton is
// count(y: y < t) - count(y: y < -t), and f(t) is the sum of f(y) over the one y with y = t.

// maxStates bounds a DFAO that comes from a linear representation.
const maxStates = 1 << 22

// A region is the tuples of some tracks at which a formula holds.
type region struct {
	vars   []presburger.Var
	tracks []*presburger.Numeration
	holds  presburger.Formula
}

func (r region) where(f ...presburger.Formula) region {
	r.holds = presburger.And(append(f, r.holds)...)
	return r
}

func (r region) with(vars []presburger.Var, tracks ...*presburger.Numeration) region {
	return region{slices.Concat(r.vars, vars), slices.Concat(r.tracks, tracks), r.holds}
}

func (r region) args() (terms []presburger.Term) {
	for _, v := range r.vars {
		terms = append(terms, presburger.Variable(v))
	}
	return terms
}

// positions returns those of vars among the tracks of r.
func (r region) positions(vars []presburger.Var) (at []int) {
	for _, v := range vars {
		at = append(at, slices.Index(r.vars, v))
	}
	return at
}

// A series is a term as a representation, which means nothing where the term is undefined or a hypothesis is false.
type series struct {
	*regular.Representation
	defined presburger.Formula
}

// forward returns the automaton of a region, most significant digit first.
func (l *lowering) forward(r region) *automaton.DFA {
	d := l.compile("", r.holds, r.vars, r.tracks).DFA
	for _, n := range r.tracks {
		if n.Signed() || n.Bare() || n.Zero() != 0 {
			abort.Fail(parser.Errorf(l.statement.Pos, "count, and a sum whose bounds do not differ by a constant, need a numeration of the naturals, and %s is not one", n.Name()))
		}
	}
	if len(r.tracks) == 0 {
		return automaton.Constant(d.Alphabet(), d.Accepting(0))
	}
	return abort.Must(numeral.Forward(l.ctx, d, r.tracks[0].Order()))
}

// total returns a function on outer: the sum of g over the tuples of inner that extend its argument. A nil g is 1.
func (l *lowering) total(outer, inner region, g *regular.Representation, reads []presburger.Var) *regular.Representation {
	var factors []regular.Factor
	if g != nil {
		factors = []regular.Factor{{Function: g, Tracks: inner.positions(reads)}}
	}
	return abort.Must(regular.Sum(l.ctx, l.forward(inner), inner.positions(outer.vars), factors...))
}

// only returns g on r, and 0 elsewhere.
func (l *lowering) only(r region, g *regular.Representation) *regular.Representation {
	return l.total(r, r, g, r.vars)
}

// plus returns a·x + b·y.
func (l *lowering) plus(a *big.Rat, x *regular.Representation, b *big.Rat, y *regular.Representation) *regular.Representation {
	return abort.Must(regular.Combine(l.ctx, x.Alphabet(), regular.Term{Coefficient: a, Function: x}, regular.Term{Coefficient: b, Function: y}))
}

func (l *lowering) scaled(a *big.Rat, x *regular.Representation) *regular.Representation {
	return abort.Must(regular.Combine(l.ctx, x.Alphabet(), regular.Term{Coefficient: a, Function: x}))
}

func ratio(c int64) *big.Rat { return big.NewRat(c, 1) }

// series returns e on the tracks of r, which has all its variables. The formula of r would only raise the rank, so it is left out.
func (l *lowering) series(e *resolve.Expr, r region) series {
	defer l.newShared()()
	r.holds = presburger.Bool(true)
	if v, ok := l.probe(e); ok {
		return l.counted(e, v, r)
	}
	switch e.Op {
	case resolve.Add, resolve.Sub, resolve.Mul:
		x, y := l.series(e.Args[0], r), l.series(e.Args[1], r)
		defined := presburger.And(x.defined, y.defined)
		if e.Op == resolve.Mul {
			return series{abort.Must(regular.Product(l.ctx, abort.Must(x.Minimize(l.ctx)), abort.Must(y.Minimize(l.ctx)))), defined}
		}
		return series{l.plus(ratio(1), x.Representation, ratio(map[resolve.Op]int64{resolve.Add: 1, resolve.Sub: -1}[e.Op]), y.Representation), defined}
	case resolve.Div, resolve.Mod:
		return l.division(e, r)
	case resolve.If:
		test := l.formula(e.Args[0])
		branch := func(c condition, e *resolve.Expr) series {
			defer l.assume(c.Formula, c.ifTrue)()
			x := l.series(e, r)
			return series{l.only(r.where(c.Formula), x.Representation), presburger.And(c.Formula, x.defined)}
		}
		x, y := branch(test, e.Args[1]), branch(test.not(), e.Args[2])
		return series{l.plus(ratio(1), x.Representation, ratio(1), y.Representation), presburger.Or(x.defined, y.defined)}
	case resolve.Count:
		names, unbind := l.bind(e.Vars)
		defer unbind()
		f := l.formula(e.Last()).Formula
		finite := presburger.Not(l.infinitely(e.Vars, names, f))
		return series{l.total(r, r.with(names, tracksOf(e.Vars)...).where(f, finite), nil, nil), finite}
	case resolve.Sum:
		j, done := l.span(e)
		defer done()
		inner := r.with(j.vars, j.tracks...).where(j.holds)
		x := l.series(e.Last(), inner)
		gap := presburger.Exists(j.vars, presburger.And(j.holds, presburger.Not(x.defined)))
		return series{l.total(r, inner, abort.Must(x.Minimize(l.ctx)), inner.vars), presburger.And(j.ends, presburger.Not(gap))}
	case resolve.Apply:
		return l.composition(e, r)
	}
	abort.Fail(noAutomaton(e))
	return series{}
}

// counted returns the series of v, the value of a term that has an automaton.
func (l *lowering) counted(e *resolve.Expr, v value, r region) series {
	if c, ok := v.constant(); ok {
		return series{l.scaled(new(big.Rat).SetInt(c), l.total(r, r, nil, nil)), v.close(presburger.Bool(true))}
	}
	n := l.common(e, v)
	if v.wordTerm != nil && len(r.tracks) > 0 {
		n = r.tracks[0]
	}
	v = l.read(v, n, e)
	y := l.helper(n, e.Pos)
	below := func(t presburger.Term) *regular.Representation {
		return l.total(r, r.with([]presburger.Var{y}, n).where(v.close(presburger.Compare(n, presburger.Variable(y), presburger.Lt, t))), nil, nil)
	}
	x := series{below(v.linear), v.close(presburger.Bool(true))}
	if !l.nonNegative(n, v.linear) {
		x.Representation = l.plus(ratio(1), x.Representation, ratio(-1), below(negated(v.linear)))
	}
	return x
}

// division returns x/c or x%c. The remainder has an automaton, and the quotient is (x - x%c)/c.
func (l *lowering) division(e *resolve.Expr, r region) series {
	divisor, ok := l.probe(e.Last())
	c, known := divisor.number()
	if !ok || !known || tooWide(c) {
		abort.Fail(noAutomaton(e))
	} else if c.Sign() == 0 {
		abort.Fail(parser.Errorf(e.OpPos, "division by zero"))
	}
	x, sign := l.series(e.Args[0], r), ratio(int64(c.Sign()))
	a, err := l.scaled(sign, x.Representation).Modulo(l.ctx, new(big.Int).Abs(c), maxStates)
	if undecided(err) {
		abort.Fail(noAutomaton(e))
	}
	outputs := abort.Must(a, err).DFAO.Map(func(i int32) int32 { return int32(a.Values[i].Num().Int64()) })
	remainder := l.scaled(sign, abort.Must(regular.FromDFAO(l.ctx, outputs)))
	if e.Op == resolve.Mod {
		return series{remainder, x.defined}
	}
	inverse := new(big.Rat).SetFrac(integer(1), c)
	return series{l.plus(inverse, x.Representation, new(big.Rat).Neg(inverse), remainder), x.defined}
}

// composition returns f(t, u), for a function that counts.
func (l *lowering) composition(e *resolve.Expr, r region) series {
	f := l.function(e)
	terms, sides := gather(l.applied(f, e))
	x := series{l.total(r, r.where(presburger.Bool(false)), nil, nil), presburger.Bool(false)}
	for _, s := range l.patterns(f, terms) {
		absolute := s.apply(terms)
		if !l.possible(sides.close(f.region(s, absolute))) {
			continue
		}
		var ys []presburger.Var
		links := []presburger.Formula{f.region(s, absolute)}
		for i, n := range f.Tracks {
			ys = append(ys, l.helper(n, e.Pos))
			links = append(links, equal(n, presburger.Variable(ys[i]), absolute[i]))
		}
		g := f.series(l.ctx, s)
		here := l.total(r, r.with(ys, f.Tracks...).where(sides.close(presburger.And(links...))), g.Representation, ys)
		x = series{l.plus(ratio(1), x.Representation, ratio(1), here), presburger.Or(x.defined, sides.close(presburger.And(links[0], presburger.Call(g.Domain, absolute...))))}
	}
	return x
}

// A span is the values of the index of a Sum or a Some, on a track of their own.
type span struct {
	region
	ends presburger.Formula // the bounds are defined
}

// span gives the index of e a track until done is called. Unless the index is a natural, the track counts up from its first value.
func (l *lowering) span(e *resolve.Expr) (_ span, done func()) {
	from, to := l.term(e.Args[0]), l.term(e.Args[1])
	n := l.common(e, from, to)
	from, to = l.read(from, n, e.Args[0]), l.read(to, n, e.Args[1])
	j := l.helper(n, e.Pos)
	index := value{linear: presburger.Variable(j), num: n}
	if !l.nonNegative(n, from.linear) {
		index.linear, index.side = index.linear.Plus(from.linear), from.side
	}
	ends := from.with(to.side)
	within := ends.close(presburger.And(presburger.Compare(n, from.linear, presburger.Le, index.linear), presburger.Compare(n, index.linear, presburger.Le, to.linear)))
	l.values[e.Vars[0]] = index
	return span{region{[]presburger.Var{j}, []*presburger.Numeration{n}, within}, ends.close(presburger.Bool(true))}, l.assume(within, nil)
}
