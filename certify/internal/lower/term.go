package lower

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// term lowers a term.
func (l *lowering) term(e parser.Expr) value {
	if err := l.ctx.Err(); err != nil {
		fail(err)
	}
	switch e := e.(type) {
	case *parser.Number:
		return constant(e.Value)
	case *parser.Letter:
		return constant(integer(int(e.Value)))
	case *parser.Variable:
		return l.variable(e)
	case *parser.Paren:
		return l.term(e.X)
	case *parser.Unary:
		minus := &parser.Binary{Node: e.Node, Op: parser.Sub, OpPos: e.Pos, X: e, Y: e.X}
		return l.arithmetic(minus, constant(new(big.Int)), l.term(e.X))
	case *parser.Binary:
		return l.arithmetic(e, l.term(e.X), l.term(e.Y))
	case *parser.Index:
		return l.index(e)
	case *parser.Apply:
		return exactly(l.application(e))
	case *parser.If:
		return exactly(l.conditional(e))
	case *parser.Sum:
		return exactly(l.sum(e))
	}
	panic(fmt.Sprintf("lower: unexpected term %T", e))
}

func exactly(v value) value {
	v.integer = true
	return v
}

// arithmetic returns "x op y", for the operator e.
func (l *lowering) arithmetic(e *parser.Binary, x, y value) value {
	l.system(e) // an unknown numeration is an error even between constants
	exact := x.integer || y.integer || e.Op == parser.Mod
	var v value
	a, aOK := x.constant()
	b, bOK := y.constant()
	switch {
	case aOK && bOK:
		c, err := e.Op.Fold(a, b)
		if err != nil {
			fail(at(e.OpPos, err))
		}
		v = constant(c)
		v.side = x.with(y.side)
	case e.Op == parser.Pow:
		fail(parser.Errorf(e.OpPos, "** needs a constant on each side").
			WithHint("$power(p) says that p is a power of the base"))
	case l.joinable(x, y):
		v = l.combine(e, x, y, !l.exact && !exact)
	case l.exact || exact:
		v = l.integers(e, l.common(e, x, y), x, y)
	default:
		v = l.ordinary(e, x, y)
	}
	v.integer = exact
	return v
}

// integers returns "x op y" over the integers, with its variables in n.
func (l *lowering) integers(e *parser.Binary, n *presburger.Numeration, x, y value) value {
	x, y = l.settle(x), l.settle(y)
	if e.Op == parser.Add || e.Op == parser.Sub {
		return l.operate(e, n, l.read(x, n, e.X), l.read(y, n, e.Y))
	}
	if x.table == nil {
		x = l.read(x, n, e.X)
	}
	if y.table == nil {
		y = l.read(y, n, e.Y)
	}
	_, xOK := x.constant()
	_, yOK := y.constant()
	switch {
	case yOK || xOK && e.Op == parser.Mul:
		return l.operate(e, n, l.read(x, n, e.X), l.read(y, n, e.Y))
	case e.Op == parser.Mul:
		return l.product(e, n, x, y)
	}
	divisor, ok := l.factor(y)
	if !ok {
		fail(parser.Errorf(e.OpPos, "the divisor %s is not constant, and does not provably take finitely many values (at most %d)",
			e.Y.Info().Text, MaxFactorValues))
	}
	l.refuseZero(divisor, e)
	x = l.read(x, n, e.X)
	return l.split(n, divisor, interval{}, e, x.side, func(c value) value { return l.operate(e, n, x.alone(), c) })
}

// operate returns "x op y" for linear forms. A product has a constant factor,
// and a divisor is constant.
func (l *lowering) operate(e *parser.Binary, n *presburger.Numeration, x, y value) value {
	v := value{side: x.with(y.side)}
	if x.num != nil || y.num != nil {
		v.num = n
	}
	c, isConstant := y.constant()
	switch {
	case e.Op == parser.Add:
		v.linear = x.linear.Plus(y.linear)
	case e.Op == parser.Sub:
		v.linear = x.linear.Minus(y.linear)
	case e.Op == parser.Mul && isConstant:
		v.linear = x.linear.Times(c)
	case e.Op == parser.Mul:
		v.linear = y.linear.Times(x.linear.Offset())
	case c.Sign() == 0:
		fail(parser.Errorf(e.OpPos, "division by zero"))
	default:
		q := l.divide(e, n, x.linear, c, interval{})
		q.side = q.with(v.side)
		return q
	}
	return v
}

// divide returns t/c or t%c. The quotient is rounded down, so the remainder has
// the sign of c. It is undefined where the quotient is outside within.
func (l *lowering) divide(e *parser.Binary, n *presburger.Numeration, t presburger.Term, c *big.Int, within interval) value {
	key := fmt.Sprintf("%s %s %s %s %v", n.Name(), t, e.Op, c, within)
	return l.share(key, func() value { return l.newDivision(e, n, t, c, within) })
}

func (l *lowering) newDivision(e *parser.Binary, n *presburger.Numeration, t presburger.Term, c *big.Int, within interval) value {
	sign := integer(c.Sign())
	t, c = t.Times(sign), new(big.Int).Abs(c)
	dividend := l.bounds(n, t)
	if l.nonNegative(n, t) {
		dividend = dividend.meet(naturals())
	}
	largest := new(big.Int).Sub(c, integer(1))
	q := l.slot(n, dividend.over(c).meet(within), e.OpPos)
	r := l.slot(n, interval{new(big.Int), largest}, e.OpPos)
	small := presburger.Compare(n, r.linear, presburger.Le, presburger.Constant(largest))
	if n.Signed() {
		small = presburger.And(small, atLeast(n, r.linear, new(big.Int)))
	}
	division := q.where(func(q presburger.Term) presburger.Formula { return equal(n, t, q.Times(c).Plus(r.linear)) })
	definition := presburger.And(division, small)
	if e.Op == parser.Div {
		return q.defined(exists(r.helpers, definition))
	}
	r.linear = r.linear.Times(sign)
	return r.defined(exists(q.helpers, definition))
}

// conditional lowers a chain of ifs to one slot. Only the branch that is taken need be defined.
func (l *lowering) conditional(e *parser.If) value {
	var (
		conditions []condition
		branches   []value
	)
	l.walkChain(e, func(link *parser.If) condition {
		conditions = append(conditions, l.formula(link.Cond))
		return conditions[len(conditions)-1]
	}, func(branch parser.Expr) {
		branches = append(branches, l.settle(l.term(branch)))
	})

	// The numeration is known only now, and each branch has its bounds under its own hypotheses.
	n := l.common(e, branches...)
	var ranges []interval
	l.walkChain(e, func(*parser.If) condition { return conditions[len(ranges)] }, func(branch parser.Expr) {
		i := len(ranges)
		branches[i] = l.read(branches[i], n, branch)
		ranges = append(ranges, l.bounds(n, branches[i].linear))
	})

	s := l.slot(n, hull(ranges), e.Pos)
	definition := s.is(branches[len(conditions)])
	for i, c := range slices.Backward(conditions) {
		definition = presburger.Or(
			presburger.And(c.Formula, s.is(branches[i])),
			presburger.And(presburger.Not(c.Formula), definition))
	}
	return s.defined(definition)
}

// walkChain visits the conditions and the branches of e and of the ifs after
// its else, each under the hypotheses that lead to it.
func (l *lowering) walkChain(e *parser.If, test func(*parser.If) condition, branch func(parser.Expr)) {
	c := test(e)
	retract := l.assume(c.Formula, c.ifTrue)
	branch(e.Then)
	retract()
	defer l.assume(presburger.Not(c.Formula), c.ifFalse)()
	if next, ok := parser.Unparen(e.Else).(*parser.If); ok {
		l.walkChain(next, test, branch)
	} else {
		branch(e.Else)
	}
}
