package terms

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/certify/certify/parser"
)

func (c *compiler) condition(e parser.Expr) (condition, error) {
	switch e := parser.Unparen(e).(type) {
	case *parser.Call:
		value, err := c.call(e, e.Args)
		return c.m.atomic(func() bool { return value() != 0 }), err
	case *parser.Binary:
		if e.Op.IsComparison() {
			return c.comparison(e)
		}
		return c.connective(e)
	case *parser.Unary:
		if e.Op == parser.Not {
			holds, err := c.condition(e.X)
			return func() bool { return !holds() }, err
		}
	}
	holds, err := c.delegate(e)
	if holds != nil || err != nil {
		return holds, err
	}
	if q, ok := parser.Unparen(e).(*parser.Quantifier); ok && q.Op != parser.Infinitely {
		return c.quantifier(q, q.Vars)
	}
	return nil, parser.Errorf(e.Info().Pos, "this condition cannot be computed from terms")
}

// atomic makes holds false where one of its terms is undefined.
func (m *machine) atomic(holds condition) condition {
	return func() bool {
		outer := m.undefined
		m.undefined = false
		verdict := holds() && !m.undefined
		m.undefined = outer
		return verdict
	}
}

func (c *compiler) comparison(e *parser.Binary) (condition, error) {
	x, y, err := c.pair(e.X, e.Y)
	if err != nil {
		return nil, err
	}
	// The verdicts for less, equal and greater.
	verdicts := map[parser.Op][3]bool{
		parser.Eq: {false, true, false}, parser.Ne: {true, false, true},
		parser.Lt: {true, false, false}, parser.Le: {true, true, false},
		parser.Gt: {false, false, true}, parser.Ge: {false, true, true},
	}[e.Op]
	d := x.minus(y)
	left, right := c.m.closure(d.variablePart()), new(big.Int).Neg(d.constant)
	if !right.IsInt64() {
		return c.m.atomic(func() bool { left(); return verdicts[1-right.Sign()] }), nil
	}
	bound := right.Int64()
	return c.m.atomic(func() bool { return verdicts[1+cmp.Compare(left(), bound)] }), nil
}

func (c *compiler) connective(e *parser.Binary) (condition, error) {
	p, err := c.condition(e.X)
	if err != nil {
		return nil, err
	}
	q, err := c.condition(e.Y)
	switch e.Op {
	case parser.And:
		return func() bool { return p() && q() }, err
	case parser.Or:
		return func() bool { return p() || q() }, err
	case parser.Implies:
		return func() bool { return !p() || q() }, err
	case parser.Xor:
		return func() bool { return p() != q() }, err
	}
	return func() bool { return p() == q() }, err
}

// delegate returns the scope's predicate for e, or nil if it has none.
func (c *compiler) delegate(e parser.Expr) (condition, error) {
	if c.scope.Condition == nil {
		return nil, nil
	}
	var (
		vars    []string
		args    []term
		indices = map[string]*big.Int{}
	)
	for _, b := range slices.Backward(c.bound) {
		switch {
		case indices[b.name] != nil || slices.Contains(vars, b.name) || !mentions(e, b.name):
		case b.value.isConstant():
			indices[b.name] = b.value.constant
		default:
			vars, args = append(vars, b.name), append(args, c.m.closure(b.value))
		}
	}
	f, err := c.scope.Condition(e, vars, indices)
	if f == nil || err != nil {
		return nil, err
	}
	value := c.m.apply(f, args)
	return c.m.atomic(func() bool { return value() != 0 }), nil
}

// mentions reports whether a variable of this name occurs in e, free or not.
func mentions(e parser.Expr, name string) bool {
	found := false
	parser.Inspect(e, func(e parser.Expr) bool {
		v, ok := e.(*parser.Variable)
		found = found || ok && v.Name == name
		return !found
	})
	return found
}
