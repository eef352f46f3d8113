package lower

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// An index runs through the values of the variable of a Sum or a Some.
type index struct {
	*lowering
	v     *resolve.Var
	first value
	count int
	ends  side // the bounds are defined
}

// indexOf starts on e, whose bounds differ by a constant. The helpers of the bounds are in scope until done is called.
func (l *lowering) indexOf(e *resolve.Expr) (j index, done func()) {
	from, to := l.term(e.Args[0]), l.term(e.Args[1])
	n := l.common(e, from, to)
	from, to = l.read(from, n, e.Args[0]), l.read(to, n, e.Args[1])
	span := to.linear.Minus(from.linear)
	if slices.ContainsFunc(span.Vars(), func(v presburger.Var) bool { return span.Coefficient(v).Sign() != 0 }) {
		r := l.rangeOf(value{linear: span, num: n, side: from.with(to.side)}, nil, 1)
		if !r.listed || len(r.values) != 1 {
			l.counting(e)
		}
		span = presburger.Constant(r.values[0])
	}
	j = index{lowering: l, v: e.Vars[0], first: from.alone(), ends: from.with(to.side)}
	switch {
	case l.counts && span.Offset().Cmp(integer(resolve.MaxSumTerms)) >= 0:
		l.counting(e)
	case span.Offset().Cmp(integer(resolve.MaxSumTerms-l.sumTerms)) >= 0:
		abort.Fail(resolve.TooManyTerms(e.Pos))
	case span.Offset().Sign() >= 0:
		j.count = int(span.Offset().Int64()) + 1
	}
	l.sumTerms += j.count
	retract := func() {}
	if len(j.ends.conditions) > 0 {
		retract = l.assume(presburger.And(j.ends.conditions...), nil)
	}
	for _, v := range from.linear.Vars() { // a body need not mention the index
		j.ends = j.ends.and(keepTrack(n, presburger.Variable(v)))
	}
	return j, retract
}

// at gives the index its value number i, counted from 0.
func (j index) at(i int) *lowering {
	j.values[j.v] = value{linear: j.first.linear.Plus(presburger.Int(int64(i))), num: j.first.num}
	return j.lowering
}

// some lowers the disjunction of a formula over an index.
func (l *lowering) some(e *resolve.Expr) presburger.Formula {
	defer l.newShared()()
	var f presburger.Formula
	err := l.try(func(l *lowering) {
		j, done := l.indexOf(e)
		defer done()
		parts := make([]presburger.Formula, j.count)
		for i := range parts {
			parts[i] = j.at(i).formula(e.Last()).Formula
		}
		f = j.ends.close(presburger.Or(parts...))
	})
	if !errors.Is(err, ErrRegular) {
		return abort.Must(f, err)
	}
	j, done := l.span(e)
	defer done()
	return presburger.Exists(j.vars, presburger.And(j.holds, l.formula(e.Last()).Formula))
}

// sum lowers sum(j=a..b, t).
func (l *lowering) sum(e *resolve.Expr) value {
	j, done := l.indexOf(e)
	defer done()
	total, ok := j.windowSum(e.Last())
	if !ok {
		plus := resolve.New(resolve.Add, e.Last(), e.Last())
		plus.Text, plus.Num = e.Text, e.Num
		total = j.addUp(plus, 0, j.count)
	}
	total.side = total.with(j.ends)
	return total
}

// addUp adds the terms from lo up to hi by halves. Each partial sum hides its
// helpers behind a new one, so that no automaton has more than three of them.
func (j index) addUp(plus *resolve.Expr, lo, hi int) value {
	switch hi - lo {
	case 0:
		return constant(new(big.Int))
	case 1:
		return j.at(lo).term(plus.Last())
	}
	middle := (lo + hi) / 2
	v := j.arithmetic(plus, j.addUp(plus, lo, middle), j.addUp(plus, middle, hi))
	if v.num == nil || len(v.helpers) < 2 {
		return v
	}
	s := j.slot(v.num, j.bounds(v.num, v.linear), plus.Pos)
	return s.defined(s.is(v))
}

// windowSum lowers a sum of one function along an arithmetic progression to a
// single call of its window function. That is a relation on two tracks,
// whatever the argument, and is kept for later formulas.
func (j index) windowSum(call *resolve.Expr) (value, bool) {
	if call.Op != resolve.Apply || j.function(call).counts || j.statement.Strings || j.count < 2 || len(call.Args) != 1 {
		return value{}, false
	}
	step := j.slope(call.Last())
	if step == nil || step.Sign() == 0 {
		return value{}, false
	}
	f, greatest := j.function(call), 0
	if step.Sign() > 0 {
		greatest = j.count - 1
	}
	arg := j.read(j.at(greatest).term(call.Last()), f.Tracks[0], call.Last())
	return j.apply(f.window(j.count, new(big.Int).Abs(step)), []value{arg}, call.Pos), true
}

// slope returns the coefficient of the index in e, or nil if e is not evidently linear in it.
func (j index) slope(e *resolve.Expr) *big.Int {
	var x, y *big.Int
	switch {
	case !e.Mentions(j.v):
		return new(big.Int)
	case e.Within != nil: // each value must be checked
	case e.Op == resolve.Variable:
		return integer(1)
	case e.Op == resolve.Add, e.Op == resolve.Sub:
		x, y = j.slope(e.Args[0]), j.slope(e.Args[1])
	case e.Op == resolve.Mul:
		if i := slices.IndexFunc(e.Args, func(factor *resolve.Expr) bool { return !factor.Mentions(j.v) }); i >= 0 {
			if c, ok := j.term(e.Args[i]).number(); ok {
				x, y = c, j.slope(e.Args[1-i])
			}
		}
	}
	if x == nil || y == nil {
		return nil
	}
	return abort.Must(e.Op.Written().Fold(x, y))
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
		return l.operate(&resolve.Expr{Op: resolve.Add}, f.Numeration, x, y)
	}
	f.windows[name] = w
	return w
}
