package terms

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/certify/certify/parser"
)

// maxUnrolled bounds the summands that are written out; further sums are loops.
const maxUnrolled = 1 << 14

type compiler struct {
	scope    Scope
	m        *machine
	bound    []binding // innermost last
	atoms    int
	unrolled int64
}

// A binding is a variable, or the index of a sum that is written out.
type binding struct {
	name  string
	value linear
}

// bindVariable gives name a new slot, and returns the slot.
func (c *compiler) bindVariable(name string) int {
	m, slot := c.m, len(c.m.slots)
	m.slots = append(m.slots, 0)
	c.bound = append(c.bound, binding{name, c.atom(func() int64 { return m.slots[slot] }).linear()})
	return slot
}

func (c *compiler) unbind() { c.bound = c.bound[:len(c.bound)-1] }

// atom returns an atom that is equal to no other.
func (c *compiler) atom(eval term) *atom {
	c.atoms++
	return &atom{key: "#" + strconv.Itoa(c.atoms), eval: eval}
}

// argument compiles a term, or a formula as 0 or 1.
func (c *compiler) argument(e parser.Expr) (term, error) {
	if !parser.IsFormula(e) {
		l, err := c.linear(e)
		if err != nil {
			return nil, err
		}
		return c.m.closure(l), nil
	}
	holds, err := c.condition(e)
	return func() int64 {
		if holds() {
			return 1
		}
		return 0
	}, err
}

func (c *compiler) linear(e parser.Expr) (linear, error) {
	switch e := parser.Unparen(e).(type) {
	case *parser.Number:
		return constant(e.Value), nil
	case *parser.Letter:
		return constant(big.NewInt(int64(e.Value))), nil
	case *parser.Variable:
		return c.variable(e)
	case *parser.Unary:
		x, err := c.linear(e.X)
		if err != nil {
			return linear{}, err
		}
		return x.times(big.NewInt(-1)), nil
	case *parser.Binary:
		return c.binary(e)
	case *parser.If:
		return c.choice(e)
	case *parser.Sum:
		return c.sum(e)
	case *parser.Apply:
		if len(e.Args) == 1 && !parser.IsFormula(e.Args[0]) {
			return c.unaryCall(e)
		}
		value, err := c.call(e, e.Args)
		return c.atom(value).linear(), err
	case *parser.Index:
		value, err := c.call(e, e.Args)
		return c.atom(value).linear(), err
	}
	return linear{}, parser.Errorf(e.Info().Pos, "expected a term")
}

func (c *compiler) variable(e *parser.Variable) (linear, error) {
	for _, b := range slices.Backward(c.bound) {
		if b.name == e.Name {
			return b.value, nil
		}
	}
	if c.scope.Param != nil {
		if value, ok := c.scope.Param(e.Name); ok {
			return constant(value), nil
		}
	}
	return linear{}, parser.Errorf(e.Pos, "%s is neither a variable here nor a parameter", e.Name)
}

func (c *compiler) pair(left, right parser.Expr) (x, y linear, err error) {
	if x, err = c.linear(left); err == nil {
		y, err = c.linear(right)
	}
	return x, y, err
}

func (c *compiler) binary(e *parser.Binary) (linear, error) {
	x, y, err := c.pair(e.X, e.Y)
	switch {
	case err != nil:
		return linear{}, err
	case x.isConstant() && y.isConstant():
		value, err := e.Op.Fold(x.constant, y.constant)
		if err != nil {
			return linear{}, parser.Errorf(e.OpPos, "%w", err)
		}
		return constant(value), nil
	case e.Op == parser.Add:
		return total(x, y), nil
	case e.Op == parser.Sub:
		return x.minus(y), nil
	case e.Op == parser.Mul && x.isConstant():
		return y.times(x.constant), nil
	case e.Op == parser.Mul && y.isConstant():
		return x.times(y.constant), nil
	}
	a := c.atom(c.m.operation(e.Op, x, y))
	a.key = "(" + x.key() + ")" + e.Op.String() + "(" + y.key() + ")"
	return a.linear(), nil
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

func (c *compiler) choice(e *parser.If) (linear, error) {
	holds, err := c.condition(e.Cond)
	if err != nil {
		return linear{}, err
	}
	x, y, err := c.pair(e.Then, e.Else)
	if err != nil {
		return linear{}, err
	}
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
	}).linear()), nil
}

func (c *compiler) sum(e *parser.Sum) (linear, error) {
	from, to, err := c.pair(e.From, e.To)
	if err != nil {
		return linear{}, err
	}
	if from.isConstant() && to.isConstant() {
		span := new(big.Int).Sub(to.constant, from.constant)
		if span.Sign() < 0 {
			return constant(new(big.Int)), nil
		}
		if span.Cmp(big.NewInt(maxUnrolled-c.unrolled)) < 0 {
			return c.unroll(e, from.constant, span.Int64()+1)
		}
	}
	m, first, last := c.m, c.m.closure(from), c.m.closure(to)
	slot := c.bindVariable(e.Var.Text)
	defer c.unbind()
	body, err := c.argument(e.Body)
	return c.atom(func() int64 {
		var sum int64
		for j, end := first(), last(); j <= end && m.step(); j = m.add(j, 1) {
			m.slots[slot] = j
			sum = m.add(sum, body())
		}
		return sum
	}).linear(), err
}

func (c *compiler) unroll(e *parser.Sum, from *big.Int, count int64) (linear, error) {
	c.unrolled += count
	summands := make([]linear, count)
	for j := range count {
		c.bound = append(c.bound, binding{e.Var.Text, constant(new(big.Int).Add(from, big.NewInt(j)))})
		summand, err := c.linear(e.Body)
		c.unbind()
		if err != nil {
			return linear{}, err
		}
		summands[j] = summand
	}
	return total(summands...), nil
}

// unaryCall compiles f(t) so that it can join a window.
func (c *compiler) unaryCall(e *parser.Apply) (linear, error) {
	f, err := c.scope.Resolve(e)
	if err != nil {
		return linear{}, err
	}
	arg, err := c.linear(e.Args[0])
	if err != nil {
		return linear{}, err
	}
	offset := constant(new(big.Int))
	if o := c.scope.Origin; o != nil && o.Function == e.Name {
		arg, offset = arg.minus(constant(o.At)), constant(o.Value)
	}
	a := &atom{key: e.Name + "(" + arg.key() + ")", eval: c.m.apply(f, []term{c.m.closure(arg)})}
	if arg.constant.BitLen() < 32 {
		a.f, a.base, a.offset = f, arg.variablePart(), arg.constant.Int64()
		a.family = e.Name + "(" + a.base.key() + ")"
	}
	return total(a.linear(), offset), nil
}

func (c *compiler) call(e parser.Expr, args []parser.Expr) (term, error) {
	f, err := c.scope.Resolve(e)
	if err != nil {
		return nil, err
	}
	compiled := make([]term, len(args))
	for i, arg := range args {
		if compiled[i], err = c.argument(arg); err != nil {
			return nil, err
		}
	}
	return c.m.apply(f, compiled), nil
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
