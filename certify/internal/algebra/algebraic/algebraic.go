// Package algebraic does exact arithmetic on real algebraic numbers, within one field at a time.
//
// A number is a polynomial in the generator of its field. In a quadratic field that is a square root, so the golden ratio
// is 1/2 + x/2 with x² = 5, and is written (1+sqrt(5))/2. In a field of higher degree it is a Pisot number, or a sum of two square roots.
package algebraic

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify/certify/certify/internal/algebra/poly"
)

// A Number is never changed once it is made. The zero value is 0.
type Number struct {
	field *field // nil if it is rational
	poly  poly.Poly
}

// A field has the irreducible monic polynomial of its generator, which is its only root above low.
type field struct {
	modulus poly.Poly
	low     *big.Int
	root    *big.Rat // the generator, rounded down to rootBits
}

const rootBits = 64

func newField(modulus poly.Poly, low *big.Int) *field {
	f := &field{modulus: modulus, low: low}
	f.root = f.generator(rootBits)
	return f
}

// generator returns the generator, rounded down to so many bits after the point.
func (f *field) generator(bits uint) *big.Rat {
	unit := new(big.Int).Lsh(big.NewInt(1), bits)
	if f.modulus.Degree() == 2 {
		square := new(big.Int).Lsh(f.modulus[0].Num(), 2*bits)
		return new(big.Rat).SetFrac(square.Sqrt(square.Neg(square)), unit)
	}
	root, low := new(big.Int), new(big.Int).Lsh(f.low, bits)
	for i := int(bits) + f.modulus.Bound(big.NewRat(1, 1)).Num().BitLen(); i >= 0; i-- {
		if root.SetBit(root, i, 1); root.Cmp(low) > 0 && f.modulus.At(new(big.Rat).SetFrac(root, unit)).Sign() > 0 {
			root.SetBit(root, i, 0)
		}
	}
	return new(big.Rat).SetFrac(root, unit)
}

func (f *field) number(p poly.Poly) Number {
	if p.Degree() < 1 {
		f = nil
	}
	return Number{f, p}
}

// Rat returns r, which must not be changed afterwards.
func Rat(r *big.Rat) Number { return Number{poly: poly.New(r)} }

// Big returns n.
func Big(n *big.Int) Number { return Rat(new(big.Rat).SetInt(n)) }

// Int returns n.
func Int(n int64) Number { return Rat(big.NewRat(n, 1)) }

// Sqrt returns the square root of r >= 0. It finds the square factors of primes up to 2^16, so
// the roots of two numbers whose quotient is the square of a larger prime may not be [Compatible].
func Sqrt(r *big.Rat) Number {
	d, factor := new(big.Int).Mul(r.Num(), r.Denom()), big.NewInt(1)
	var quotient, rest big.Int
	for p := int64(2); p < 1<<16 && d.Cmp(big.NewInt(p*p)) >= 0; {
		if quotient.QuoRem(d, big.NewInt(p*p), &rest); rest.Sign() == 0 {
			d.Set(&quotient)
			factor.Mul(factor, big.NewInt(p))
		} else {
			p++
		}
	}
	scale := Rat(new(big.Rat).SetFrac(factor, r.Denom()))
	if root := new(big.Int).Sqrt(d); rest.Mul(root, root).Cmp(d) == 0 {
		return scale.Mul(Big(root))
	}
	return scale.Mul(Number{newField(poly.Ints(0, 0, 1).Add(Big(d).Neg().poly), big.NewInt(1)), poly.Ints(0, 1)})
}

// Pisot returns the root above 1 of a monic polynomial over the integers, if it has one, and its other roots are between 0 and 1 in size.
func Pisot(p poly.Poly) (_ Number, ok bool) {
	if p.Degree() < 1 || p[0].Sign() == 0 || p.At(big.NewRat(1, 1)).Sign() >= 0 {
		return Number{}, false
	}
	if denominator, _ := p.Integers(); denominator.BitLen() > 1 || p.Inside(big.NewRat(1<<20-1, 1<<20)) != p.Degree()-1 {
		return Number{}, false
	}
	switch p.Degree() {
	case 1:
		return Rat(p[0]).Neg(), true
	case 2:
		half := Rat(p[1]).Quo(Int(2))
		return Sqrt(half.Mul(half).Sub(Rat(p[0])).Rational()).Sub(half), true
	}
	// The roots of a factor would multiply to an integer between 0 and 1 in size, so there is none.
	return Number{newField(p, big.NewInt(1)), poly.Ints(0, 1)}, true
}

// Compatible reports whether the numbers have one field. Arithmetic on others panics.
func Compatible(numbers ...Number) bool {
	i := slices.IndexFunc(numbers, func(x Number) bool { return x.field != nil })
	return !slices.ContainsFunc(numbers, func(x Number) bool {
		return x.field != nil && x.field != numbers[i].field && !x.field.modulus.Equal(numbers[i].field.modulus)
	})
}

// Unite moves the numbers into one field, if they have one, or are in two quadratic ones.
func Unite(numbers ...*Number) bool {
	var fields []Number // their generators
	for _, x := range numbers {
		if !slices.ContainsFunc(fields, func(g Number) bool { return Compatible(*x, g) }) && x.field != nil {
			fields = append(fields, Number{x.field, poly.Ints(0, 1)})
		}
	}
	if len(fields) != 2 || fields[0].field.modulus.Degree()+fields[1].field.modulus.Degree() != 4 {
		return len(fields) < 2
	}
	// With t = sqrt(a) + sqrt(b), (t² - a - b)² = 4ab, and sqrt(a) = (t + (a-b)/t)/2.
	a, b := fields[0].Pow(2), fields[1].Pow(2)
	if Sqrt(a.Mul(b).Rational()).field == nil {
		return false
	}
	square := poly.Ints(0, 0, 1).Add(a.Add(b).Neg().poly)
	t := Number{newField(square.Mul(square).Add(a.Mul(b).Mul(Int(-4)).poly), new(big.Int).Add(fields[0].Floor(), fields[1].Floor())), poly.Ints(0, 1)}
	first := t.Add(a.Sub(b).Quo(t)).Quo(Int(2))
	for _, x := range numbers {
		if Compatible(*x, fields[0]) {
			*x = first.In(x.poly)
		} else {
			*x = t.Sub(first).In(x.poly)
		}
	}
	return true
}

func (x Number) common(y Number) *field {
	if !Compatible(x, y) {
		panic(fmt.Sprintf("algebraic: %v and %v are in different fields", x, y))
	} else if x.field == nil {
		return y.field
	}
	return x.field
}

// Coefficients returns x as a polynomial in the generator of its field.
func (x Number) Coefficients() poly.Poly { return x.poly }

// Field returns the polynomial of that generator, which is its only root above low, or nil if x is rational.
func (x Number) Field() (modulus poly.Poly, low *big.Int) {
	if x.field == nil {
		return nil, nil
	}
	return x.field.modulus, x.field.low
}

// Rational returns x, or nil if it is irrational.
func (x Number) Rational() *big.Rat {
	if x.field != nil {
		return nil
	}
	return x.poly.Coefficient(0)
}

// Add returns x + y.
func (x Number) Add(y Number) Number { return x.common(y).number(x.poly.Add(y.poly)) }

// Neg returns -x.
func (x Number) Neg() Number {
	p := make(poly.Poly, len(x.poly))
	for i, c := range x.poly {
		p[i] = new(big.Rat).Neg(c)
	}
	return Number{x.field, p}
}

// Sub returns x - y.
func (x Number) Sub(y Number) Number { return x.Add(y.Neg()) }

// Mul returns x·y.
func (x Number) Mul(y Number) Number {
	f, p := x.common(y), x.poly.Mul(y.poly)
	if f != nil && len(p) >= len(f.modulus) {
		_, p = p.DivMod(f.modulus)
	}
	return f.number(p)
}

// Pow returns x to the power n >= 0.
func (x Number) Pow(n int) Number {
	if n == 0 {
		return Int(1)
	} else if n%2 == 1 {
		return x.Pow(n - 1).Mul(x)
	}
	return x.Mul(x).Pow(n / 2)
}

// Quo returns x/y, for y other than 0.
func (x Number) Quo(y Number) Number {
	m := y.Polynomial() // m[0] + y·m[1:](y) = 0
	return x.Mul(y.In(m[1:])).Mul(Rat(new(big.Rat).Inv(m[0]))).Neg()
}

// In returns p(x).
func (x Number) In(p poly.Poly) (value Number) {
	for _, c := range slices.Backward(p) {
		value = value.Mul(x).Add(Rat(c))
	}
	return value
}

// Polynomial returns the minimal one of x, with coprime integers for coefficients.
func (x Number) Polynomial() poly.Poly {
	monic := poly.Relation(func(i int) []*big.Rat { return x.Pow(i).poly })
	denominator, _ := monic.Integers()
	return monic.Scale(new(big.Rat).SetInt(denominator))
}

// near returns a fraction that satisfies enough, with a bound on its distance from x, which is irrational.
func (x Number) near(enough func(value, distance *big.Rat) bool) *big.Rat {
	slope := x.poly.Derivative().Bound(new(big.Rat).Add(x.field.root, big.NewRat(1, 1)))
	for bits, root := uint(rootBits), x.field.root; ; bits, root = 2*bits, x.field.generator(2*bits) {
		distance := new(big.Rat).SetFrac(slope.Num(), new(big.Int).Lsh(slope.Denom(), bits))
		if value := x.poly.At(root); enough(value, distance) {
			return value
		}
	}
}

// Sign returns -1, 0 or 1.
func (x Number) Sign() int {
	switch {
	case x.field == nil:
		return x.poly.Coefficient(0).Sign()
	case x.field.modulus.Degree() > 2:
		return x.near(func(value, distance *big.Rat) bool { return new(big.Rat).Abs(value).Cmp(distance) > 0 }).Sign()
	}
	// Of a + b·sqrt(d), the part with the greater square decides.
	a, b := new(big.Int).Mul(x.poly[0].Num(), x.poly[1].Denom()), new(big.Int).Mul(x.poly[1].Num(), x.poly[0].Denom())
	if a.Mul(a, a).CmpAbs(b.Mul(b.Mul(b, b), x.field.modulus[0].Num())) > 0 {
		return x.poly[0].Sign()
	}
	return x.poly[1].Sign()
}

// Cmp returns the sign of x - y.
func (x Number) Cmp(y Number) int {
	if x.field == nil && y.field == nil {
		return x.Rational().Cmp(y.Rational())
	}
	return x.Sub(y).Sign()
}

// Equal reports whether x and y, which need not be [Compatible], are one number.
func (x Number) Equal(y Number) bool {
	if Compatible(x, y) {
		return x.poly.Equal(y.poly)
	}
	if x.field.modulus.Degree()+y.field.modulus.Degree() == 4 {
		return x.Polynomial().Equal(y.Polynomial()) && x.poly[1].Sign() == y.poly[1].Sign()
	}
	return x.String() == y.String()
}

// Floor returns the greatest integer that is at most x.
func (x Number) Floor() *big.Int {
	floor := func(r *big.Rat) *big.Int { return new(big.Int).Div(r.Num(), r.Denom()) }
	if x.field == nil {
		return floor(x.Rational())
	}
	return floor(x.near(func(value, distance *big.Rat) bool {
		return floor(new(big.Rat).Sub(value, distance)).Cmp(floor(new(big.Rat).Add(value, distance))) == 0
	}))
}

// Decimal returns x, rounded to the nearest number with so many digits after the point.
func (x Number) Decimal(digits int) string {
	unit := Int(10).Pow(digits)
	return Big(x.Mul(unit).Add(Rat(big.NewRat(1, 2))).Floor()).Quo(unit).Rational().FloatString(digits)
}

// String writes x exactly: as 2/3, as (5+sqrt(5))/2, or as "the root of x^3 - 2 between 1.259921 and 1.259922".
func (x Number) String() string {
	if x.field == nil {
		return x.Rational().RatString()
	} else if x.field.modulus.Degree() > 2 {
		return x.isolated()
	}
	denominator, c := x.poly.Integers()
	text := strings.TrimPrefix(fmt.Sprintf("%v*sqrt(%v)", new(big.Int).Abs(c[1]), new(big.Int).Neg(x.field.modulus[0].Num())), "1*")
	switch sign := map[int]string{1: "+", -1: "-"}[c[1].Sign()]; {
	case c[0].Sign() == 0:
		text = strings.TrimPrefix(sign, "+") + text
	case c[0].Sign() < 0 && sign == "+":
		text += c[0].String()
	default:
		text = c[0].String() + sign + text
	}
	if denominator.BitLen() == 1 {
		return text
	} else if c[0].Sign() != 0 {
		text = "(" + text + ")"
	}
	return text + "/" + denominator.String()
}

// isolated finds an interval around x on which the derivative of its polynomial cannot reach 0.
func (x Number) isolated() string {
	p := x.Polynomial()
	if p.Degree() == 2 { // its own field writes it better
		middle := Rat(p[1]).Quo(Rat(p[2])).Quo(Int(-2))
		return middle.Add(Sqrt(x.Sub(middle).Pow(2).Rational()).Mul(Int(int64(x.Cmp(middle))))).String()
	}
	for digits := 6; ; digits += 3 {
		width := Int(1).Quo(Int(10).Pow(digits))
		low := Big(x.Quo(width).Floor()).Mul(width).Rational()
		drift := p.Derivative().Derivative().Bound(new(big.Rat).Add(new(big.Rat).Abs(low), width.Rational()))
		if slope := p.Derivative().At(low); slope.Abs(slope).Cmp(drift.Mul(drift, width.Rational())) > 0 {
			return fmt.Sprintf("the root of %v between %s and %s", p, low.FloatString(digits), Rat(low).Add(width).Decimal(digits))
		}
	}
}
