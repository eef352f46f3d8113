package presburger

import (
	"cmp"
	"math/big"
	"slices"
	"strings"
)

// A Var names a variable.
type Var string

// A Term is a linear combination of variables plus a constant, over the exact
// integers. It is immutable, and the zero Term is 0. A variable stays in a term
// when its coefficient becomes 0, so that 0*x = y has two tracks.
type Term struct {
	monomials []monomial // by name
	offset    *big.Int   // nil is 0
}

type monomial struct {
	name        Var
	coefficient *big.Int
}

// Variable returns the term v.
func Variable(v Var) Term { return Term{monomials: []monomial{{v, big.NewInt(1)}}} }

// Constant returns the term c.
func Constant(c *big.Int) Term { return Term{offset: new(big.Int).Set(c)} }

// Int returns the term c.
func Int(c int64) Term { return Term{offset: big.NewInt(c)} }

// Offset returns the constant part of t.
func (t Term) Offset() *big.Int {
	if t.offset == nil {
		return new(big.Int)
	}
	return new(big.Int).Set(t.offset)
}

// Constant returns t's value, if it has no variables.
func (t Term) Constant() (*big.Int, bool) { return t.Offset(), len(t.monomials) == 0 }

// Vars returns t's variables in ASCII order.
func (t Term) Vars() []Var {
	vars := make([]Var, len(t.monomials))
	for i, m := range t.monomials {
		vars[i] = m.name
	}
	return vars
}

// Coefficient returns the coefficient of v.
func (t Term) Coefficient(v Var) *big.Int {
	if i, ok := t.find(v); ok {
		return new(big.Int).Set(t.monomials[i].coefficient)
	}
	return new(big.Int)
}

func (t Term) find(v Var) (int, bool) {
	return slices.BinarySearchFunc(t.monomials, v, func(m monomial, v Var) int { return cmp.Compare(m.name, v) })
}

// Plus returns t + u.
func (t Term) Plus(u Term) Term {
	sum := Term{slices.Clone(t.monomials), t.Offset()}
	sum.offset.Add(sum.offset, u.Offset())
	for _, m := range u.monomials {
		if i, ok := sum.find(m.name); ok {
			sum.monomials[i].coefficient = new(big.Int).Add(sum.monomials[i].coefficient, m.coefficient)
		} else {
			sum.monomials = slices.Insert(sum.monomials, i, m)
		}
	}
	return sum
}

// Minus returns t - u.
func (t Term) Minus(u Term) Term { return t.Plus(u.Times(big.NewInt(-1))) }

// Times returns c*t.
func (t Term) Times(c *big.Int) Term {
	product := Term{slices.Clone(t.monomials), t.Offset()}
	product.offset.Mul(product.offset, c)
	for i, m := range t.monomials {
		product.monomials[i].coefficient = new(big.Int).Mul(m.coefficient, c)
	}
	return product
}

// variable returns the variable that t is, if it is one.
func (t Term) variable() (Var, bool) {
	if len(t.monomials) == 1 && isInt(t.monomials[0].coefficient, 1) && (t.offset == nil || t.offset.Sign() == 0) {
		return t.monomials[0].name, true
	}
	return "", false
}

// natural reports whether t is evidently not negative when its variables are not.
func (t Term) natural() bool {
	return t.Offset().Sign() >= 0 && !slices.ContainsFunc(t.monomials, func(m monomial) bool { return m.coefficient.Sign() < 0 })
}

func isInt(x *big.Int, c int64) bool { return x.IsInt64() && x.Int64() == c }

// String writes t as a formula would, with its positive parts first.
func (t Term) String() string {
	var plus, minus []string
	add := func(c *big.Int, name Var) {
		text := new(big.Int).Abs(c).String()
		switch {
		case name == "":
		case text == "1":
			text = string(name)
		default:
			text += "*" + string(name)
		}
		if c.Sign() < 0 {
			minus = append(minus, text)
		} else {
			plus = append(plus, text)
		}
	}
	for _, m := range t.monomials {
		add(m.coefficient, m.name)
	}
	if offset := t.Offset(); offset.Sign() != 0 {
		add(offset, "")
	}
	if plus == nil {
		plus = []string{"0"}
	}
	return strings.Join(append([]string{strings.Join(plus, "+")}, minus...), "-")
}
