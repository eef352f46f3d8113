package lower

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// term lowers a term.
func (l *lowering) term(e *resolve.Expr) value { return l.operand(e, false) }

// operand lowers a term. If guarded is set, the caller gives up wherever the value is negative, so a Monus need not.
func (l *lowering) operand(e *resolve.Expr, guarded bool) (v value) {
	abort.Check(l.ctx.Err())
	if lifted, ok := l.lift(e); ok {
		return lifted
	}
	switch {
	case e.Op == resolve.Count:
		l.counting(e)
	case e.Value != nil:
		v = constant(e.Value)
		for _, x := range e.Free() { // 0*x has a track for x
			if t := l.term(x); t.num != nil {
				v.side = v.with(t.side).and(keepTrack(t.num, t.linear))
			}
		}
	case e.Op == resolve.Variable:
		var fixed bool
		if v, fixed = l.values[e.Var]; !fixed {
			v = value{linear: l.tracks[e.Var], num: cmp.Or(e.Num, e.Var.Num)}
		}
	case e.Op == resolve.Index:
		v = l.index(e)
	case e.Op == resolve.Apply:
		v = l.application(e)
	case e.Op == resolve.If:
		v = l.conditional(e)
	case e.Op == resolve.Sum:
		v = l.sum(e)
	case e.Op == resolve.Least, e.Op == resolve.Greatest:
		v = l.extremum(e)
	case e.Op == resolve.Where:
		v = l.term(e.Last())
		v.side = v.and(l.formula(e.Args[0]).Formula)
	case e.Op == resolve.Invalid:
		abort.Fail(e.Fault)
	default:
		// If x-y or x/y is a natural, and y is one, then so is x.
		x, y := e.Args[0], e.Args[1]
		v = l.arithmetic(e, l.operand(x, (e.Op == resolve.Monus || isNaturalQuotient(e)) && y.Natural()), l.term(y))
		if e.Op == resolve.Monus && !guarded {
			n := l.common(e, v)
			if v = l.read(v, n, e); !l.nonNegative(n, v.linear) {
				v.side = v.and(atLeast(n, v.linear, new(big.Int)))
			}
		}
	}
	if e.Within != nil {
		l.refuseNegative(e, v)
	}
	return v
}

// isNaturalQuotient reports whether e divides a natural by a constant, so that its helper can be a natural.
func isNaturalQuotient(e *resolve.Expr) bool {
	return e.Op == resolve.Div && e.Args[1].Value != nil && e.Natural()
}

// refuseNegative fails if v, the value of e, can be negative.
func (l *lowering) refuseNegative(e *resolve.Expr, v value) {
	var problem string
	if c, ok := v.constant(); ok && c.Sign() < 0 {
		problem = "this is " + c.String()
	} else if f, ok := l.factor(v); ok {
		if c := l.refuse(f, func(c *big.Int) bool { return c.Sign() < 0 }); c != nil {
			problem = e.Text + " can be " + c.String()
		}
	}
	if problem != "" {
		abort.Fail(parser.Errorf(e.Pos, "%s has no negative numbers, and %s", e.Within.Name(), problem).WithHint("terms are exact integers in prove and let"))
	}
}

// arithmetic returns "x op y", for the operator e. A Monus is a plain difference here.
func (l *lowering) arithmetic(e *resolve.Expr, x, y value) value {
	a, aOK := x.constant()
	b, bOK := y.constant()
	switch {
	case aOK && bOK:
		c, err := e.Op.Written().Fold(a, b)
		abort.Check(abort.At(e.OpPos, err))
		return value{linear: presburger.Constant(c), side: x.with(y.side)}
	case e.Op == resolve.Pow:
		abort.Fail(parser.Errorf(e.OpPos, "** needs a constant on each side").WithHint("$power(p) says that p is a power of the base"))
	case l.joinable(x, y):
		return l.combine(e, x, y)
	}
	return l.integers(e, l.common(e, x, y), x, y)
}

// integers returns "x op y" as a linear form in n.
func (l *lowering) integers(e *resolve.Expr, n *presburger.Numeration, x, y value) value {
	left, right := e.Args[0], e.Args[1]
	if x.wordTerm == nil {
		x = l.read(x, n, left)
	}
	if y.wordTerm == nil {
		y = l.read(y, n, right)
	}
	_, xOK := x.constant()
	_, yOK := y.constant()
	additive := e.Op.Written() == parser.Add || e.Op.Written() == parser.Sub
	var f *factor
	switch {
	case additive && l.statement.Strings && (x.few() || y.few()): // a track for the output might not fit beside the others
		f = &factor{value: x, first: x.few()}
		if !f.first {
			f.value = y
		}
		f.cases = f.wordTerm.outputs
	case additive, yOK, xOK && e.Op == resolve.Mul:
		return l.operate(e, n, l.read(x, n, left), l.read(y, n, right))
	case e.Op == resolve.Mul:
		var ok bool
		if f, ok = l.factor(x, y); !ok {
			abort.Fail(parser.Errorf(e.OpPos, "%w (at most %d), and neither %s nor %s does", errNonlinear, MaxFactorValues, left.Text, right.Text))
		}
	default:
		var ok bool
		if f, ok = l.factor(y); !ok {
			abort.Fail(parser.Errorf(e.OpPos, "the divisor %s is not constant, and does not provably take finitely many values (at most %d)",
				right.Text, MaxFactorValues))
		}
		l.refuseZero(f, e)
		f.first = false
	}
	if f.first {
		y = l.read(y, n, right)
		return l.split(n, f, e, y.side, func(c value) value { return l.operate(e, n, c, y.alone()) })
	}
	x = l.read(x, n, left)
	return l.split(n, f, e, x.side, func(c value) value { return l.operate(e, n, x.alone(), c) })
}

// operate returns "x op y" for linear forms. A product has a constant factor,
// and a divisor is constant.
func (l *lowering) operate(e *resolve.Expr, n *presburger.Numeration, x, y value) value {
	v := value{side: x.with(y.side)}
	if x.num != nil || y.num != nil {
		v.num = n
	}
	c, isConstant := y.constant()
	switch {
	case e.Op == resolve.Add:
		v.linear = x.linear.Plus(y.linear)
	case e.Op == resolve.Sub, e.Op == resolve.Monus:
		v.linear = x.linear.Minus(y.linear)
	case e.Op == resolve.Mul && isConstant:
		v.linear = x.linear.Times(c)
	case e.Op == resolve.Mul:
		v.linear = y.linear.Times(x.linear.Offset())
	case c.Sign() == 0:
		abort.Fail(parser.Errorf(e.OpPos, "division by zero"))
	default:
		q := l.divide(e, n, x.linear, c)
		q.side = q.with(v.side)
		return q
	}
	return v
}

// divide returns t/c or t%c. The quotient is rounded down, so the remainder has the sign of c.
func (l *lowering) divide(e *resolve.Expr, n *presburger.Numeration, t presburger.Term, c *big.Int) value {
	var within interval
	if isNaturalQuotient(e) {
		within = naturals()
	}
	key := fmt.Sprintf("%s %s %s %s %t", n.Name(), t, e.Op, c, isNaturalQuotient(e))
	return l.share(key, func() value { return l.newDivision(e, n, t, c, within) })
}

// newDivision is undefined where the quotient is outside within.
func (l *lowering) newDivision(e *resolve.Expr, n *presburger.Numeration, t presburger.Term, c *big.Int, within interval) value {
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
	if e.Op == resolve.Div {
		return q.defined(exists(r.helpers, definition))
	}
	r.linear = r.linear.Times(sign)
	return r.defined(exists(q.helpers, definition))
}

// extremum lowers min(x: F) to the h for which F holds at h, and at nothing below it. max is the mirror image.
func (l *lowering) extremum(e *resolve.Expr) value {
	names, unbind := l.bind(e.Vars)
	defer unbind()
	n, f := e.Vars[0].Num, l.formula(e.Last()).Formula
	if !l.statement.Strings && !l.reversed { // it is used twice, and the order is best added to a minimal automaton
		relation, vars, err := l.Compiler.Compile(l.ctx, f)
		var args []presburger.Term
		for _, v := range abort.Must(vars, err) {
			args = append(args, presburger.Variable(v))
		}
		if args != nil {
			f = presburger.Call(&presburger.Relation{Name: e.Last().Text, Tracks: relation.Tracks, DFA: relation.DFA}, args...)
		}
	}
	s, beyond := l.slot(n, l.bounds(n, presburger.Variable(names[0])), e.Pos), presburger.Lt
	if e.Op == resolve.Greatest {
		beyond = presburger.Gt
	}
	some := func(op presburger.Op) presburger.Formula {
		return presburger.Exists(names, presburger.And(presburger.Compare(n, presburger.Variable(names[0]), op, s.linear), f))
	}
	return s.defined(presburger.And(some(presburger.Eq), presburger.Not(some(beyond))))
}

// conditional lowers a chain of ifs to one slot. Only the branch that is taken need be defined.
func (l *lowering) conditional(e *resolve.Expr) value {
	var (
		conditions []condition
		branches   []value
	)
	l.walkChain(e, func(link *resolve.Expr) condition {
		conditions = append(conditions, l.formula(link.Args[0]))
		return conditions[len(conditions)-1]
	}, func(branch *resolve.Expr) {
		branches = append(branches, l.term(branch))
	})

	// The numeration is known only now, and each branch has its bounds under its own hypotheses.
	n := l.common(e, branches...)
	var ranges []interval
	l.walkChain(e, func(*resolve.Expr) condition { return conditions[len(ranges)] }, func(branch *resolve.Expr) {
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
func (l *lowering) walkChain(e *resolve.Expr, test func(*resolve.Expr) condition, branch func(*resolve.Expr)) {
	c := test(e)
	retract := l.assume(c.Formula, c.ifTrue)
	branch(e.Args[1])
	retract()
	defer l.assume(presburger.Not(c.Formula), c.ifFalse)()
	if next := e.Last(); next.Op == resolve.If {
		l.walkChain(next, test, branch)
	} else {
		branch(next)
	}
}
