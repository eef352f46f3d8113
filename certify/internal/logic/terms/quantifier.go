package terms

import (
	"maps"
	"math"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/parser"
)

// quantifier compiles the search for values, one for each open variable, at which body has the wanted value.
// Comparisons that must then hold have to bound them.
func (c *compiler) quantifier(body *resolve.Expr, open []*resolve.Var, wanted bool) condition {
	if body.Op == resolve.Exists && wanted || body.Op == resolve.ForAll && !wanted {
		return c.quantifier(body.Last(), slices.Concat(open, body.Vars), wanted)
	}
	return c.solutions(body, open, wanted, nil)
}

// solutions is quantifier for the given variables alone. Unless visit is nil, it is called once at each solution, and none ends the search.
func (c *compiler) solutions(body *resolve.Expr, open []*resolve.Var, wanted bool, visit func()) condition {
	if len(open) == 0 {
		holds := c.condition(body)
		if visit == nil {
			return func() bool { return holds() == wanted }
		}
		return func() bool {
			if holds() == wanted {
				visit()
			}
			return false
		}
	}
	for i, v := range open {
		if span, bounded := c.span(body, wanted, v, open); bounded {
			key, slot := len(c.m.slots)-1, c.bind(v)
			if visit != nil {
				key = -1 // no value is tried twice
			}
			return c.m.search(key, slot, span, c.solutions(body, slices.Delete(slices.Clone(open), i, i+1), wanted, visit))
		}
	}
	abort.Fail(unbounded(open[0]).WithHint("write it as E%[1]s %[1]s<n & ... or A%[1]s %[1]s<n => ...", open[0].Text))
	return nil
}

func unbounded(v *resolve.Var) *parser.Error {
	return parser.Errorf(v.Pos, "nothing bounds %s, so %w", v.Text, ErrUnbounded)
}

// remembered is the number of witnesses that a search keeps.
const remembered = 1 << 14

// search tries the values of a span from the last down. It begins with the one that served when the slot key last had
// its present value: in "min(x: Ak k<n => a(k) != x)", the k that ruled out x at one n does so at the next.
func (m *machine) search(key, slot int, span span, found condition) condition {
	var witnesses []int64
	var unused int64
	try := func(x int64) bool { m.slots[slot] = x; return found() }
	return func() bool {
		low, high := span()
		last := &unused
		if key >= 0 && high > low+8 {
			if witnesses == nil {
				witnesses = make([]int64, remembered)
			}
			if last = &witnesses[uint64(m.slots[key])%remembered]; low <= *last && *last <= high && try(*last) {
				return true
			}
		}
		for x := high; x >= low && m.step(); x-- {
			if try(x) {
				*last = x
				return true
			}
		}
		return false
	}
}

// extremum compiles a Least or a Greatest.
func (c *compiler) extremum(e *resolve.Expr) term {
	if value := c.delegate(e); value != nil {
		return value
	}
	span, bounded := c.span(e.Last(), true, e.Vars[0], e.Vars)
	if !bounded && e.Op == resolve.Greatest {
		abort.Fail(unbounded(e.Vars[0]).WithHint("write it as max(%[1]s: %[1]s<n & ...)", e.Vars[0].Text))
	}
	if v := e.Vars[0]; v.Num.Signed() && !slices.ContainsFunc(bounds(e.Last(), true, v, e.Vars), func(b bound) bool { return !b.upper }) {
		abort.Fail(unbounded(v).WithHint("%s has negative numbers, so write %s>=0 or another lower bound", v.Num.Name(), v.Text))
	}
	m, slot := c.m, c.bind(e.Vars[0])
	holds := c.condition(e.Last())
	return func() int64 {
		low, high := span()
		x, step := low, int64(1)
		if e.Op == resolve.Greatest {
			x, step = high, -1
		}
		for ; low <= x && x <= high && m.step(); x += step {
			if m.slots[slot] = x; holds() {
				return x
			}
		}
		m.undefined = true
		return 0
	}
}

// count compiles a Count.
func (c *compiler) count(e *resolve.Expr) term {
	if value := c.delegate(e); value != nil {
		return value
	}
	var total int64
	all := c.solutions(e.Last(), e.Vars, true, func() { total++ })
	return func() int64 {
		total = 0
		all()
		return total
	}
}

// A span returns an interval that holds every solution, and perhaps more. It starts at 0 unless the
// variable's numeration has negative numbers, and something bounds it below.
type span func() (low, high int64)

// span returns the span of v where e has the wanted value, and whether it has an end.
func (c *compiler) span(e *resolve.Expr, wanted bool, v *resolve.Var, open []*resolve.Var) (_ span, bounded bool) {
	var ends []term
	var upper []bool
	floor := int64(0)
	for _, b := range bounds(e, wanted, v, open) {
		ends, upper, bounded = append(ends, c.term(b.end)), append(upper, b.upper), bounded || b.upper
		if !b.upper && v.Num.Signed() {
			floor = math.MinInt64 / 2
		}
	}
	m := c.m
	var low, high int64
	// An end that fails is left out, as the formula might not reach it. Only one upper end is needed.
	defined := m.atomic(func() bool {
		if low, high = floor, math.MaxInt64; m.err != nil {
			return false
		}
		var failure error
		for i, end := range ends {
			switch x := end(); {
			case m.err != nil:
				failure, m.err = m.err, nil
			case upper[i]:
				high = min(high, x)
			default:
				low = max(low, x)
			}
		}
		if bounded && high == math.MaxInt64 {
			m.err = failure
		}
		return true
	})
	return func() (int64, int64) {
		if !defined() {
			return 0, -1
		}
		return low, high
	}, bounded
}

// A bound is a term that a variable is at most, or at least. Where it is undefined there is no solution.
type bound struct {
	end   *resolve.Expr
	upper bool
}

// bounds returns those on v that follow from e having the wanted value.
func bounds(e *resolve.Expr, wanted bool, v *resolve.Var, open []*resolve.Var) (all []bound) {
	switch {
	case e.Op == known && wanted:
		return bounds(e.Last(), wanted, v, open)
	case e.Op == resolve.Not:
		return bounds(e.Last(), !wanted, v, open)
	case e.Op == resolve.And, e.Op == resolve.Or, e.Op == resolve.Implies:
		left, right := bounds(e.Args[0], wanted != (e.Op == resolve.Implies), v, open), bounds(e.Last(), wanted, v, open)
		if (e.Op == resolve.And) == wanted {
			return append(left, right...)
		}
		for upper, tighter := range map[bool]resolve.Op{true: resolve.Lt, false: resolve.Gt} {
			alike := func(b bound) bool { return b.upper == upper }
			if i, j := slices.IndexFunc(left, alike), slices.IndexFunc(right, alike); i >= 0 && j >= 0 {
				x, y := left[i].end, right[j].end // the looser of those that are defined
				loose := resolve.New(resolve.And, resolve.New(resolve.Eq, x, x), resolve.New(resolve.Not, resolve.New(tighter, x, y)))
				all = append(all, bound{resolve.New(resolve.If, loose, x, y), upper})
			}
		}
	case e.Op.Written().IsComparison() && (wanted || !e.Partial()):
		for i, side := range e.Args {
			if e.Op.Holds(1-2*i) != wanted {
				all = append(all, solve(resolve.New(resolve.Sub, side, e.Args[1-i]), v, open)...)
			}
		}
	}
	return all
}

// solve returns the bound on v, if there is one, that follows from d <= 0 when the other open variables are naturals.
func solve(d *resolve.Expr, v *resolve.Var, open []*resolve.Var) []bound {
	l, origin := line{slopes: map[*resolve.Var]*big.Rat{}}, map[*resolve.Var]*resolve.Expr{}
	for _, w := range open {
		l.slopes[w], origin[w] = new(big.Rat), resolve.Int(0)
	}
	unhelpful := func(w *resolve.Var) bool {
		sign := l.slopes[w].Sign()
		return w != v && (sign < 0 || sign > 0 && w.Num.Signed())
	}
	if !l.add(d, big.NewRat(1, 1)) || l.slopes[v].Sign() == 0 || slices.ContainsFunc(open, unhelpful) {
		return nil
	}
	// Then slope*v <= slack - d(0).
	slope, slack := l.slopes[v], new(big.Int).Neg(l.slack.Num())
	slack.Neg(slack.Div(slack, l.slack.Denom()))
	room := resolve.New(resolve.Mul, resolve.New(resolve.Sub, resolve.Number(slack), d.Substitute(origin)), resolve.Number(slope.Denom()))
	if slope.Num().BitLen() == 1 { // a product folds into the sum
		return []bound{{resolve.New(resolve.Mul, room, resolve.Number(slope.Num())), slope.Sign() > 0}}
	}
	return []bound{{resolve.New(resolve.Div, room, resolve.Number(slope.Num())), slope.Sign() > 0}}
}

// A line approximates a term: with each variable times its slope added to its value at 0, it errs by at most slack.
type line struct {
	slopes map[*resolve.Var]*big.Rat
	slack  big.Rat
}

// add adds a multiple of e. It reports false if e is not linear, but for rounding.
func (l *line) add(e *resolve.Expr, times *big.Rat) bool {
	by := func(c *big.Int) *big.Rat { return new(big.Rat).Mul(times, new(big.Rat).SetInt(c)) }
	switch {
	case !e.Mentions(slices.Collect(maps.Keys(l.slopes))...):
	case e.Op == resolve.Variable:
		l.slopes[e.Var].Add(l.slopes[e.Var], times)
	case e.Op == resolve.Add:
		return l.add(e.Args[0], times) && l.add(e.Last(), times)
	case e.Op == resolve.Sub:
		return l.add(e.Args[0], times) && l.add(e.Last(), new(big.Rat).Neg(times))
	case e.Op == resolve.Mul:
		i := slices.IndexFunc(e.Args, func(factor *resolve.Expr) bool { return factor.Value != nil })
		return i >= 0 && l.add(e.Args[1-i], by(e.Args[i].Value))
	case e.Last().Value == nil || e.Last().Value.Sign() == 0:
		return false
	case e.Op == resolve.Div:
		l.slack.Add(&l.slack, new(big.Rat).Abs(times))
		return l.add(e.Args[0], new(big.Rat).Quo(times, new(big.Rat).SetInt(e.Last().Value)))
	case e.Op == resolve.Mod && !e.Partial():
		l.slack.Add(&l.slack, new(big.Rat).Abs(by(e.Last().Value)))
	default:
		return false
	}
	return true
}
