package lower

import (
	"fmt"
	"math/big"

	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// sum lowers sum(j=a..b, t), where b-a is a constant.
func (l *lowering) sum(e *parser.Sum) value {
	from, to := l.settle(l.term(e.From)), l.settle(l.term(e.To))
	n := l.common(e, from, to)
	from, to = l.read(from, n, e.From), l.read(to, n, e.To)
	count := l.countTerms(e, to.linear.Minus(from.linear))

	// The helpers of the bounds are in scope throughout the body.
	ends := from.with(to.side)
	if len(ends.conditions) > 0 {
		defer l.assume(presburger.And(ends.conditions...), nil)()
	}
	index := &binding{}
	defer l.bind(e.Var.Text, index)()
	lowerAt := func(i int, t parser.Expr) value {
		index.alias = &value{linear: from.linear.Plus(presburger.Int(int64(i))), num: from.num, integer: from.integer}
		return l.settle(l.term(t))
	}

	total, ok := l.windowSum(e, count, lowerAt)
	if !ok {
		total = l.addUp(e, 0, count, lowerAt)
	}
	total.side = total.with(ends)
	for _, v := range from.linear.Vars() { // a body need not mention the index
		total.side = total.and(equal(n, presburger.Variable(v), presburger.Variable(v)))
	}
	return total
}

// countTerms returns the number of terms of a sum whose bounds differ by span.
func (l *lowering) countTerms(e *parser.Sum, span presburger.Term) int {
	for _, v := range span.Vars() {
		if span.Coefficient(v).Sign() != 0 {
			fail(parser.Errorf(e.From.Info().Pos, "the bounds of a sum must be constants, or differ by a constant"))
		}
	}
	if span.Offset().Sign() < 0 {
		return 0
	}
	if span.Offset().Cmp(integer(MaxSumTerms-l.sumTerms)) >= 0 {
		fail(parser.Errorf(e.Pos, "the sums of a formula are limited to %d terms in all", MaxSumTerms))
	}
	count := int(span.Offset().Int64()) + 1
	l.sumTerms += count
	return count
}

// addUp adds the terms from lo up to hi by halves. Each partial sum hides its
// helpers behind a new one, so that no automaton has more than three of them.
func (l *lowering) addUp(e *parser.Sum, lo, hi int, lowerAt func(int, parser.Expr) value) value {
	switch hi - lo {
	case 0:
		return constant(new(big.Int))
	case 1:
		return lowerAt(lo, e.Body)
	}
	plus := &parser.Binary{Node: e.Node, Op: parser.Add, OpPos: e.Pos, X: e.Body, Y: e.Body}
	middle := (lo + hi) / 2
	v := l.arithmetic(plus, exactly(l.addUp(e, lo, middle, lowerAt)), l.addUp(e, middle, hi, lowerAt))
	if v.num == nil || len(v.helpers) < 2 {
		return v
	}
	s := l.slot(v.num, l.bounds(v.num, v.linear), e.Pos)
	return exactly(s.defined(s.is(v)))
}

// windowSum lowers a sum of one function along an arithmetic progression to a
// single call of its window function. That is a relation on two tracks,
// whatever the argument, and is kept for later formulas.
func (l *lowering) windowSum(e *parser.Sum, count int, lowerAt func(int, parser.Expr) value) (value, bool) {
	call, ok := parser.Unparen(e.Body).(*parser.Apply)
	if !ok || !l.exact || count < 2 || len(call.Args) != 1 {
		return value{}, false
	}
	step := slope(call.Args[0], e.Var.Text, func(t parser.Expr) (*big.Int, bool) { return lowerAt(0, t).number() })
	if step == nil || step.Sign() == 0 {
		return value{}, false
	}
	f := l.function(call)
	checkArity(call.Name, len(f.Tracks), 1, call.Pos)
	greatest := 0
	if step.Sign() > 0 {
		greatest = count - 1
	}
	arg := l.read(lowerAt(greatest, call.Args[0]), f.Tracks[0], call.Args[0])
	l.rule.record(l, f, arg)
	return l.apply(f.window(count, new(big.Int).Abs(step)), []value{arg}, call.Pos), true
}

// slope returns the coefficient of the name j in e, or nil if e is not evidently linear in j.
func slope(e parser.Expr, j string, number func(parser.Expr) (*big.Int, bool)) *big.Int {
	if !mentions(e, j) {
		return new(big.Int)
	}
	var x, y *big.Int
	op := parser.Sub
	switch e := parser.Unparen(e).(type) {
	case *parser.Variable:
		return integer(1)
	case *parser.Unary:
		x, y = new(big.Int), slope(e.X, j, number)
	case *parser.Binary:
		op = e.Op
		factor, rest := e.X, e.Y
		if mentions(factor, j) {
			factor, rest = rest, factor
		}
		if op == parser.Add || op == parser.Sub {
			x, y = slope(e.X, j, number), slope(e.Y, j, number)
		} else if op == parser.Mul && !mentions(factor, j) {
			if c, ok := number(factor); ok {
				x, y = c, slope(rest, j, number)
			}
		}
	}
	if x == nil || y == nil {
		return nil
	}
	return must(op.Fold(x, y))
}

func mentions(e parser.Expr, name string) (found bool) {
	parser.Inspect(e, func(e parser.Expr) bool {
		v, ok := e.(*parser.Variable)
		found = found || ok && v.Name == name
		return !found
	})
	return found
}

// window returns the function f(x) + f(x-step) + ..., with count terms. It is
// built by doubling, so it takes O(log count) automata.
func (f *Function) window(count int, step *big.Int) *Function {
	if count == 1 {
		return f
	}
	name := fmt.Sprintf("%s_sum%d_step%s", f.Name, count, step)
	if w := f.windows[name]; w != nil {
		return w
	}
	head := count / 2
	if count%2 == 1 {
		head = count - 1
	}
	w := f.env.newFunction(name, f.Tracks, f.Numeration)
	w.body = func(l *lowering, args []value) value {
		shifted := args[0]
		shifted.linear = shifted.linear.Minus(presburger.Int(int64(head)).Times(step))
		x := l.linearIn(f.Numeration, l.apply(f.window(head, step), args, parser.Pos{}))
		y := l.linearIn(f.Numeration, l.apply(f.window(count-head, step), []value{shifted}, parser.Pos{}))
		return l.operate(&parser.Binary{Op: parser.Add}, f.Numeration, x, y)
	}
	f.windows[name] = w
	return w
}

// linearIn is read, for a value that has no text.
func (l *lowering) linearIn(n *presburger.Numeration, v value) value {
	return l.read(v, n, &parser.Paren{})
}
