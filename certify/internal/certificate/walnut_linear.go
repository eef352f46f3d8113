package certificate

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
	"strings"
)

// A linear is a constant plus nonzero multiples of natural variables, by name.
type linear struct {
	factors  map[string]*big.Int
	constant *big.Int
}

func number(c *big.Int) linear { return linear{constant: c} }

func unknown(name string) linear {
	return linear{map[string]*big.Int{name: big.NewInt(1)}, new(big.Int)}
}

func (l linear) names() []string { return slices.Sorted(maps.Keys(l.factors)) }

// plus returns l + k*m.
func (l linear) plus(k *big.Int, m linear) linear {
	result := linear{map[string]*big.Int{}, new(big.Int).Mul(k, m.constant)}
	result.constant.Add(result.constant, l.constant)
	maps.Copy(result.factors, l.factors)
	for name, factor := range m.factors {
		c := new(big.Int).Mul(k, factor)
		result.factors[name] = c.Add(c, cmp.Or(l.factors[name], new(big.Int)))
	}
	maps.DeleteFunc(result.factors, func(_ string, c *big.Int) bool { return c.Sign() == 0 })
	return result
}

func (l linear) minus(m linear) linear    { return l.plus(big.NewInt(-1), m) }
func (l linear) scaled(k *big.Int) linear { return number(new(big.Int)).plus(k, l) }

// rising reports whether no variable lowers l, so that its constant is its least value.
func (l linear) rising() bool {
	return !slices.ContainsFunc(l.names(), func(name string) bool { return l.factors[name].Sign() < 0 })
}

// natural reports whether l is plainly not negative, when its variables are at least their floors.
func (l linear) natural(floors map[string]*big.Int) bool {
	least := number(l.constant)
	for name, factor := range l.factors {
		least = least.plus(factor, number(cmp.Or(floors[name], new(big.Int))))
	}
	return l.rising() && least.constant.Sign() >= 0
}

// side writes the part of l that has the given sign, as a sum of naturals.
func (l linear) side(sign int) string {
	var parts []string
	for _, name := range l.names() {
		if c := l.factors[name]; c.Sign() == sign {
			parts = append(parts, strings.TrimPrefix(new(big.Int).Abs(c).String()+"*"+name, "1*"))
		}
	}
	if l.constant.Sign() == sign {
		parts = append(parts, new(big.Int).Abs(l.constant).String())
	}
	return cmp.Or(strings.Join(parts, "+"), "0")
}

// compare writes l op 0 without a subtraction, which in Walnut would fail below 0.
func (l linear) compare(op string) string { return l.side(1) + op + l.side(-1) }

// form returns l as a term.
func (l linear) form() *form {
	var f *form
	add := func(c *big.Int, term func(size *big.Int) *form) {
		switch size := new(big.Int).Abs(c); {
		case c.Sign() < 0:
			f = compound("-", cmp.Or(f, small(0)), term(size))
		case f == nil:
			f = term(size)
		case c.Sign() > 0:
			f = compound("+", f, term(size))
		}
	}
	for _, name := range l.names() {
		add(l.factors[name], func(size *big.Int) *form {
			if size.Cmp(big.NewInt(1)) == 0 {
				return variable(name)
			}
			return compound("*", constant(size), variable(name))
		})
	}
	add(l.constant, constant)
	return f
}

// A value is a term in Walnut's terms: a linear form, and the conditions that fix its helpers.
type value struct {
	linear
	helpers    []string
	conditions []string
}

// also returns v with the helpers and the conditions of w.
func (v value) also(w value) value {
	return value{v.linear, slices.Concat(v.helpers, w.helpers), slices.Concat(v.conditions, w.conditions)}
}

func (v value) times(k *big.Int) value { return value{v.scaled(k), v.helpers, v.conditions} }

// satisfy writes that the term is defined and the atoms hold.
func (v value) satisfy(atoms ...string) string {
	return exists(v.helpers, strings.Join(slices.Concat(v.conditions, atoms), " & "))
}

func exists(vars []string, body string) string {
	if len(vars) == 0 {
		return body
	}
	return "E" + strings.Join(vars, ",") + " " + body
}
