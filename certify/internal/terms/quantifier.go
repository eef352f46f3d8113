package terms

import (
	"slices"

	"github.com/certify/certify/parser"
)

// quantifier runs q over the natural numbers for the variables still open. The
// guard, which is the body of an E or the hypothesis of an A, must bound each.
func (c *compiler) quantifier(q *parser.Quantifier, open []parser.Name) (condition, error) {
	if len(open) == 0 {
		return c.condition(q.Body)
	}
	for i, v := range open {
		bound := upperBound(guard(q), v.Text, open)
		if bound == nil {
			continue
		}
		last, err := c.argument(bound.limit)
		if err != nil {
			return nil, err
		}
		slot := c.bindVariable(v.Text)
		inner, err := c.quantifier(q, slices.Delete(slices.Clone(open), i, i+1))
		c.unbind()
		return c.m.search(slot, last, bound.exact, q.Op == parser.Exists, inner), err
	}
	return nil, parser.Errorf(open[0].Pos, "nothing bounds %s, so this condition cannot be computed from terms", open[0].Text).
		WithHint("write it as E%[1]s %[1]s<n & ... or A%[1]s %[1]s<n => ...", open[0].Text)
}

// search tries the values from last down to 0, or last alone if it is exact,
// until body gives the verdict that is wanted.
func (m *machine) search(slot int, last term, exact, wanted bool, body condition) condition {
	var high int64
	defined := m.atomic(func() bool { high = last(); return true })
	return func() bool {
		if !defined() {
			return !wanted
		}
		for x := high; x >= 0 && (x == high || !exact) && m.step(); x-- {
			if m.slots[slot] = x; body() == wanted {
				return wanted
			}
		}
		return !wanted
	}
}

// guard returns the formula without which q ignores a value, or nil.
func guard(q *parser.Quantifier) parser.Expr {
	if q.Op == parser.Exists {
		return q.Body
	}
	if b, ok := parser.Unparen(q.Body).(*parser.Binary); ok && b.Op == parser.Implies {
		return b.X
	}
	return nil
}

// A ceiling is a term that a variable does not exceed, or that it equals.
type ceiling struct {
	limit parser.Expr
	exact bool
}

// upperBound finds a conjunct of e that bounds name by a term free of the open variables.
func upperBound(e parser.Expr, name string, open []parser.Name) *ceiling {
	b, ok := parser.Unparen(e).(*parser.Binary)
	if !ok {
		return nil
	}
	bounds := func(small, large parser.Expr) bool {
		v, ok := parser.Unparen(small).(*parser.Variable)
		return ok && v.Name == name && !slices.ContainsFunc(open, func(o parser.Name) bool { return mentions(large, o.Text) })
	}
	switch {
	case b.Op == parser.And:
		if first := upperBound(b.X, name, open); first != nil {
			return first
		}
		return upperBound(b.Y, name, open)
	case (b.Op == parser.Lt || b.Op == parser.Le || b.Op == parser.Eq) && bounds(b.X, b.Y):
		return &ceiling{b.Y, b.Op == parser.Eq}
	case (b.Op == parser.Gt || b.Op == parser.Ge || b.Op == parser.Eq) && bounds(b.Y, b.X):
		return &ceiling{b.X, b.Op == parser.Eq}
	}
	return nil
}
