package terms

import (
	"math/big"
	"strconv"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/parser"
)

// maxUnrolled bounds the summands that are written out; further sums are loops.
const maxUnrolled = 1 << 14

type compiler struct {
	scope    Scope
	m        *machine
	bound    map[*resolve.Var]linear // a variable, or the index of a sum that is written out
	atoms    int
	unrolled int64
}

// bind gives v a new slot, and returns the slot.
func (c *compiler) bind(v *resolve.Var) int {
	m, slot := c.m, len(c.m.slots)
	m.slots = append(m.slots, 0)
	c.bound[v] = c.atom(func() int64 { return m.slots[slot] }).linear()
	return slot
}

// atom returns an atom that is equal to no other.
func (c *compiler) atom(eval term) *atom {
	c.atoms++
	return &atom{key: "#" + strconv.Itoa(c.atoms), eval: eval}
}

// term compiles a term.
func (c *compiler) term(e *resolve.Expr) term { return c.m.closure(c.linear(e)) }

func (c *compiler) linear(e *resolve.Expr) linear {
	switch {
	case e.Value != nil:
		return constant(e.Value)
	case e.Op == resolve.Variable:
		return c.bound[e.Var]
	case e.Op == resolve.If:
		return c.choice(e)
	case e.Op == resolve.Where:
		m, holds, value := c.m, c.condition(e.Args[0]), c.term(e.Last())
		return c.atom(func() int64 {
			m.undefined = !holds() || m.undefined
			return value()
		}).linear()
	case e.Op == resolve.Sum:
		return c.sum(e)
	case e.Op == resolve.Least, e.Op == resolve.Greatest:
		return c.atom(c.extremum(e)).linear()
	case e.Op == resolve.Count:
		return c.atom(c.count(e)).linear()
	case e.Op == resolve.Apply && e.Symbol.Root != nil:
		return c.atom(c.m.apply(func(x []int64) (int64, error) { return FloorRoot(e.Symbol.Root, x[0]) }, []term{c.term(e.Last())})).linear()
	case e.Op == resolve.Apply && len(e.Args) == 1:
		return c.unaryCall(e)
	case e.Symbol != nil:
		return c.atom(c.call(e)).linear()
	case e.Op == resolve.Invalid:
		abort.Fail(e.Fault)
	}
	return c.arithmetic(e)
}

func (c *compiler) arithmetic(e *resolve.Expr) linear {
	x, y := c.linear(e.Args[0]), c.linear(e.Args[1])
	switch {
	case x.isConstant() && y.isConstant():
		value, err := e.Op.Written().Fold(x.constant, y.constant)
		return constant(abort.Must(value, abort.At(e.OpPos, err)))
	case e.Op == resolve.Add:
		return total(x, y)
	case e.Op == resolve.Sub:
		return x.minus(y)
	case e.Op == resolve.Mul && x.isConstant():
		return y.times(x.constant)
	case e.Op == resolve.Mul && y.isConstant():
		return x.times(y.constant)
	}
	// A large constant is divided in advance, so that it may cancel further out.
	op, whole := e.Op.Written(), new(big.Int)
	if (op == parser.Div || op == parser.Mod) && y.isConstant() && y.constant.Sign() > 0 && x.constant.BitLen() > 32 {
		if x = x.minus(y.times(whole.Div(x.constant, y.constant))); op == parser.Mod {
			whole.SetInt64(0)
		}
	}
	a := c.atom(c.m.operation(op, x, y))
	a.key = "(" + x.key() + ")" + string(e.Op) + "(" + y.key() + ")"
	return total(a.linear(), constant(whole))
}

// operation returns x op y for a product, quotient, remainder or power.
func (m *machine) operation(op parser.Op, x, y linear) term {
	left, right := m.closure(x), m.closure(y)
	wideLeft, wideRight := m.wideClosure(x), m.wideClosure(y)
	switch {
	case op == parser.Pow || !x.constant.IsInt64() || !y.constant.IsInt64():
		return func() int64 {
			a, b := wideLeft(), wideRight()
			if op != parser.Mul && op != parser.Pow && b.Sign() == 0 {
				m.undefined = true
				return 0
			}
			value, err := op.Fold(a, b)
			if err != nil {
				return m.fail(err)
			}
			return m.narrow(value)
		}
	case op == parser.Mul:
		return func() int64 { return m.mul(left(), right()) }
	case op == parser.Div:
		return func() int64 { q, _ := m.divide(left(), right()); return q }
	}
	return func() int64 { _, r := m.divide(left(), right()); return r }
}

// wideClosure computes l, whose constant may have any size.
func (m *machine) wideClosure(l linear) func() *big.Int {
	rest := m.closure(l.variablePart())
	return func() *big.Int { return new(big.Int).Add(l.constant, big.NewInt(rest())) }
}

func (c *compiler) choice(e *resolve.Expr) linear {
	holds, x, y := c.condition(e.Args[0]), c.linear(e.Args[1]), c.linear(e.Args[2])
	shared := constant(new(big.Int))
	if !x.constant.IsInt64() && !y.constant.IsInt64() {
		shared = constant(y.constant) // it may cancel further out
	}
	then, otherwise := c.m.closure(x.minus(shared)), c.m.closure(y.minus(shared))
	return total(shared, c.atom(func() int64 {
		if holds() {
			return then()
		}
		return otherwise()
	}).linear())
}

func (c *compiler) sum(e *resolve.Expr) linear {
	from, to := c.linear(e.Args[0]), c.linear(e.Args[1])
	if span := to.minus(from); from.isConstant() && span.isConstant() && span.constant.Cmp(big.NewInt(maxUnrolled-c.unrolled)) < 0 {
		var summands []linear
		for j := new(big.Int); j.Cmp(span.constant) <= 0; j = new(big.Int).Add(j, big.NewInt(1)) {
			c.unrolled++
			c.bound[e.Vars[0]] = total(from, constant(j))
			summands = append(summands, c.linear(e.Last()))
		}
		return total(summands...)
	}
	m, first, last, slot := c.m, c.m.closure(from), c.m.closure(to), c.bind(e.Vars[0])
	body := c.term(e.Last())
	return c.atom(func() int64 {
		var sum int64
		for j, end := first(), last(); j <= end && m.step(); j = m.add(j, 1) {
			m.slots[slot] = j
			sum = m.add(sum, body())
		}
		return sum
	}).linear()
}

// unaryCall compiles f(t) so that it can join a window.
func (c *compiler) unaryCall(e *resolve.Expr) linear {
	f, arg, name := abort.Must(c.scope.Func(e)), c.linear(e.Last()), e.Symbol.Name
	offset := constant(new(big.Int))
	if o := c.scope.Origin; o != nil && o.Function == e.Symbol {
		var at *big.Int
		f, at, offset.constant = o.near(arg.constant, f)
		arg, name = arg.minus(constant(at)), name+"@"+at.String()
	}
	a := &atom{key: name + "(" + arg.key() + ")", eval: c.m.apply(f, []term{c.m.closure(arg)})}
	if arg.constant.BitLen() < 32 {
		a.f, a.base, a.offset = f, arg.variablePart(), arg.constant.Int64()
		a.family = name + "(" + a.base.key() + ")"
	}
	return total(a.linear(), offset)
}

func (c *compiler) call(e *resolve.Expr) term {
	f, args := abort.Must(c.scope.Func(e)), make([]term, len(e.Args))
	for i, arg := range e.Args {
		args[i] = c.term(arg)
	}
	return c.m.apply(f, args)
}

// apply calls f on args, unless one of them is undefined.
func (m *machine) apply(f Func, args []term) term {
	values := make([]int64, len(args))
	return func() int64 {
		outer := m.undefined
		m.undefined = false
		for i, arg := range args {
			values[i] = arg()
		}
		if m.undefined {
			return 0
		}
		m.undefined = outer
		return m.call(f, values)
	}
}
