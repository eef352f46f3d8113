package lower

import (
	"math/big"

	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// In Walnut's semantics a term with a variable in it is ordinary: it and each
// of its parts must lie in the domain. Only a subtraction can leave that. Its
// condition stays pending for as long as a later one would imply it.

// settle adds v's pending condition to its side.
func (l *lowering) settle(v value) value {
	if v.pending {
		v.side, v.pending = v.and(atLeast(v.num, v.linear, new(big.Int))), false
	}
	return v
}

// ordinary returns "x op y", where at least one of them is ordinary.
func (l *lowering) ordinary(e *parser.Binary, x, y value) value {
	n := l.system(e)
	switch {
	case e.Op == parser.Mul && !x.tabular() && !y.tabular():
		fail(parser.Errorf(e.OpPos, "a product needs a constant or a word on one side"))
	case e.Op == parser.Div && !y.tabular():
		fail(parser.Errorf(e.OpPos, "a divisor must be a constant or a word"))
	case e.Op == parser.Mul && isZero(x):
		return l.vanish(x, l.read(y, n, e.Y))
	case e.Op == parser.Mul && isZero(y):
		return l.vanish(y, l.read(x, n, e.X))
	}
	within := naturals()
	if n.Signed() {
		within = interval{}
	}
	switch {
	case x.table != nil:
		y = l.settle(l.read(y, n, e.Y))
		return l.split(n, l.outputsIn(n, x, e.X), within, e, y.side, func(c value) value { return l.operate(e, n, c, y.alone()) })
	case y.table != nil:
		x = l.settle(l.read(x, n, e.X))
		f := l.outputsIn(n, y, e.Y)
		if e.Op == parser.Div {
			l.refuseZero(f, e)
		}
		return l.split(n, f, within, e, x.side, func(c value) value { return l.operate(e, n, x.alone(), c) })
	}

	x, y = l.operand(x, n, e.X), l.operand(y, n, e.Y)
	switch e.Op {
	case parser.Mul: // by a positive constant, which keeps the sign
		v := l.operate(e, n, x, y)
		v.pending = x.pending || y.pending
		return v
	case parser.Sub: // if x-y is not negative, nor is x
		v := l.operate(e, n, x, l.settle(y))
		v.pending = !n.Signed() && !l.nonNegative(n, v.linear)
		return v
	case parser.Div:
		if c, _ := y.constant(); !n.Signed() && c.Sign() != 0 { // a natural quotient implies the condition
			q := l.divide(e, n, x.linear, c, naturals())
			q.side = q.with(x.side).with(y.side)
			return q
		}
	}
	return l.operate(e, n, l.settle(x), l.settle(y))
}

func isZero(v value) bool {
	c, ok := v.constant()
	return ok && c.Sign() == 0
}

// vanish returns 0 times v. The conditions of v go, and its variables stay as tracks.
func (l *lowering) vanish(zero, v value) value {
	for _, name := range v.close(equal(v.num, v.linear, v.linear)).Free() {
		if b := l.bindingOf(name); b != nil {
			zero.side = zero.and(l.keepTrack(b))
		}
	}
	return zero
}

// operand reads v in n, for an operator whose other operand is ordinary.
func (l *lowering) operand(v value, n *presburger.Numeration, e parser.Expr) value {
	if c, ok := v.constant(); ok && c.Sign() < 0 && !n.Signed() {
		fail(parser.Errorf(e.Info().Pos, "%s has no negative numbers, and this is %s", n.Name(), c).
			WithHint("terms are exact integers in prove and let"))
	}
	return l.read(v, n, e)
}

// outputsIn returns the outputs of a table as constants of n.
func (l *lowering) outputsIn(n *presburger.Numeration, v value, e parser.Expr) *factor {
	f, ok := l.factor(v)
	if !ok {
		fail(parser.Errorf(e.Info().Pos, "%s has more than %d outputs, too many to meet a variable", e.Info().Text, MaxFactorValues))
	}
	if c := l.refuse(f, func(c *big.Int) bool { return c.Sign() < 0 && !n.Signed() }); c != nil {
		fail(parser.Errorf(e.Info().Pos, "%s has no negative numbers, and %s can be %s", n.Name(), e.Info().Text, c).
			WithHint("terms are exact integers in prove and let"))
	}
	return f
}

// compareOrdinary returns "x op y", where at least one of them is ordinary.
func (l *lowering) compareOrdinary(e *parser.Binary, x value, op presburger.Op, y value) presburger.Formula {
	n := l.system(e)
	cases := func(word, other value, wordText, otherText parser.Expr, compare func(c, t presburger.Term) presburger.Formula) presburger.Formula {
		other = l.settle(l.read(other, n, otherText))
		f := l.outputsIn(n, word, wordText)
		var all []presburger.Formula
		for _, c := range f.cases {
			all = append(all, presburger.And(f.is(c), compare(presburger.Constant(c), other.linear)))
		}
		return f.with(other.side).close(presburger.Or(all...))
	}
	switch {
	case x.table != nil:
		return cases(x, y, e.X, e.Y, func(c, t presburger.Term) presburger.Formula { return presburger.Compare(n, c, op, t) })
	case y.table != nil:
		return cases(y, x, e.Y, e.X, func(c, t presburger.Term) presburger.Formula { return presburger.Compare(n, t, op, c) })
	}
	x, y = l.operand(x, n, e.X), l.operand(y, n, e.Y)
	// The greater side is not negative if the lesser is not.
	switch op {
	case presburger.Eq:
		if x.pending {
			y = l.settle(y)
		}
	case presburger.Gt, presburger.Ge:
		y = l.settle(y)
	case presburger.Lt, presburger.Le:
		x = l.settle(x)
	default:
		x, y = l.settle(x), l.settle(y)
	}
	return x.with(y.side).close(presburger.Compare(n, x.linear, op, y.linear))
}
