package check

import (
	"math/big"
	"slices"
)

// An element is a real number, as a polynomial in the generator of a field, from the constant term up. It is never changed once made.
type element []*big.Rat

func rational(c *big.Int) element { return element{new(big.Rat).SetInt(c)} }

// plus returns x + k*y.
func (x element) plus(k *big.Rat, y element) element {
	sum := slices.Clone(x)
	for i, c := range y {
		if c = new(big.Rat).Mul(k, c); i < len(x) {
			sum[i] = c.Add(c, x[i])
		} else {
			sum = append(sum, c)
		}
	}
	return sum
}

func (x element) add(y element) element   { return x.plus(big.NewRat(1, 1), y) }
func (x element) minus(y element) element { return x.plus(big.NewRat(-1, 1), y) }

// A field has a monic polynomial, and an interval of positive numbers that holds a root of it, the generator.
// Nothing relies on the polynomial being irreducible, except that sign ends.
type field struct {
	budget     *budget
	polynomial element
	low, high  *big.Rat
}

func newField(b *budget, polynomial element, low *big.Int) *field {
	f := &field{b, polynomial, new(big.Rat).SetInt(low), big.NewRat(1, 1)}
	for _, c := range polynomial {
		f.high.Add(f.high, new(big.Rat).Abs(c))
	}
	require(len(polynomial) > 1 && polynomial[len(polynomial)-1].Cmp(big.NewRat(1, 1)) == 0, "the polynomial of the field is not monic")
	require(low.Sign() > 0 && least(polynomial, f.low, f.low).Sign() < 0, "the polynomial of the field is not negative where its root is said to be above")
	return f
}

// least returns a lower bound of x on an interval of positive numbers, or an upper one if the ends are swapped.
func least(x element, low, high *big.Rat) *big.Rat {
	value := new(big.Rat)
	for _, c := range slices.Backward(x) {
		if value.Sign() > 0 {
			value.Mul(value, low)
		} else {
			value.Mul(value, high)
		}
		value.Add(value, c)
	}
	return value
}

// sign narrows the interval until x has one sign on it.
func (f *field) sign(x element) int {
	for slices.ContainsFunc(x, func(c *big.Rat) bool { return c.Sign() != 0 }) {
		if least(x, f.low, f.high).Sign() > 0 {
			return 1
		} else if least(x, f.high, f.low).Sign() < 0 {
			return -1
		}
		if f.budget.check(0); f.low.Denom().BitLen() > 4*maxBits {
			giveUp("a number is too close to 0")
		}
		middle := new(big.Rat).Add(f.low, f.high)
		if middle.Mul(middle, big.NewRat(1, 2)); least(f.polynomial, middle, middle).Sign() < 0 {
			f.low = middle
		} else {
			f.high = middle
		}
	}
	return 0
}

// times returns x*y.
func (f *field) times(x, y element) (product element) {
	for _, c := range slices.Backward(x) {
		product = slices.Insert(product, 0, new(big.Rat)).plus(c, y)
		for top := len(product) - 1; top >= len(f.polynomial)-1; top-- {
			shift := top + 1 - len(f.polynomial)
			product = append(product[:shift:shift], product[shift:].plus(new(big.Rat).Neg(product[top]), f.polynomial)...)[:top]
		}
	}
	if slices.ContainsFunc(product, func(c *big.Rat) bool { return c.Num().BitLen()+c.Denom().BitLen() > 16*maxBits }) {
		giveUp("a number has too many digits")
	}
	return product
}

// divide returns the quotient of a polynomial by X - root, and the remainder, which is its value there.
func (f *field) divide(polynomial []element, root element) (quotient []element, value element) {
	for _, c := range slices.Backward(polynomial) {
		value = f.times(value, root).add(c)
		quotient = slices.Insert(quotient, 0, value)
	}
	return quotient[min(1, len(quotient)):], value
}

// stable reports whether all the complex roots of a polynomial are inside the unit circle, by the test of Schur and Cohn.
func (f *field) stable(p []element) bool {
	for last := len(p) - 1; last > 0; last-- {
		next := make([]element, last)
		for i := range next {
			next[i] = f.times(p[last], p[i+1]).minus(f.times(p[0], p[last-1-i]))
		}
		if p = next; f.sign(p[last-1]) <= 0 {
			return false
		}
	}
	return true
}

// coefficients returns a list of integers as a polynomial.
func (n *node) coefficients() (p []element) {
	for _, c := range n.integers() {
		p = append(p, rational(c))
	}
	return p
}

// quotient returns the value of a real.
func (f *field) quotient(n *node) element {
	require(n.args[1].integer().Sign() > 0, "a denominator is not positive")
	return f.times(element{new(big.Rat).SetFrac(big.NewInt(1), n.args[1].integer())}, slices.Concat(n.args[0].coefficients()...))
}

// number returns the value of a real, and checks the polynomial that may come with it.
func (f *field) number(n *node) element {
	x := f.quotient(n)
	if len(n.args) > 2 {
		_, value := f.divide(n.args[2].coefficients(), x)
		require(f.sign(value) == 0 && slices.ContainsFunc(n.args[2].integers(), func(c *big.Int) bool { return c.Sign() != 0 }), "a number is no root of its polynomial")
	}
	return x
}
