package resolve

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/algebra/algebraic"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// Limits on a Real.
const (
	maxRealTerms = 64
	maxRealBits  = 1 << 9 // of a coefficient
)

// A Real is a constant plus multiples of integer terms, with all its numbers in one quadratic field.
// It is what a term means inside floor, ceil and bounds, where / is exact and sqrt is allowed.
type Real struct {
	Constant algebraic.Number
	Factors  []algebraic.Number
	Terms    []*Expr
}

// Roots is a Scope that has automata for floor. In any other, floor can only be computed.
type Roots interface {
	// Root returns the function floor(x·sqrt(d)) of the naturals, in the numeration n.
	Root(ctx context.Context, d *big.Int, n *presburger.Numeration) (*Symbol, error)
}

// ResolveReal resolves a term with free variables as a Real. The statement is an integer term that is defined where the Real is.
func ResolveReal(ctx context.Context, scope Scope, base *presburger.Numeration, e parser.Expr) (*Statement, Real, error) {
	var sum Real
	s, err := resolveWith(ctx, scope, base, Open, e, nil, func(r *resolver) *Expr {
		sum = r.real(e)
		x := node(Constant, e)
		x.Value = new(big.Int)
		for _, t := range sum.Terms {
			x = New(Add, x, t)
		}
		return x
	})
	return s, sum, err
}

func (r *resolver) real(e parser.Expr) (sum Real) {
	switch e := parser.Unparen(e).(type) {
	case *parser.Unary:
		return r.real(e.X).times(algebraic.Int(-1))
	case *parser.Binary:
		if e.Op != parser.Mod {
			return r.realArithmetic(e, r.real(e.X), r.real(e.Y))
		}
	case *parser.Apply:
		if e.Name == "sqrt" && r.unhidden(e.Name) {
			abort.Check(CheckArity(e.Name, 1, len(e.Args), e.Pos))
			x := r.real(e.Args[0])
			if c := x.Constant.Rational(); x.Terms == nil && c != nil && c.Sign() >= 0 && c.Num().BitLen()+c.Denom().BitLen() <= 33 {
				return Real{Constant: algebraic.Sqrt(c)}
			}
			abort.Fail(parser.Errorf(e.Pos, "sqrt needs a rational constant that is not negative and has at most 32 bits, and %s is not one", e.Args[0].Info().Text))
		}
	}
	r.refuseRounding(e)
	t := r.exactTerms(e, e)[0]
	if t.Value != nil && t.Free() == nil {
		return Real{Constant: algebraic.Big(t.Value)}
	}
	return Real{Factors: []algebraic.Number{algebraic.Int(1)}, Terms: []*Expr{t}}
}

// refuseRounding refuses a / that would round down in the midst of exact ones. An index, an argument or a condition stands apart.
func (r *resolver) refuseRounding(e parser.Expr) {
	parser.Inspect(e, func(x parser.Expr) bool {
		switch x := x.(type) {
		case *parser.Binary:
			if x.Op == parser.Div {
				abort.Fail(parser.Errorf(x.OpPos, "/ is exact here, and %s needs integers", e.Info().Text).WithHint("write floor(%s) to round down", x.Text))
			}
		case *parser.Apply:
			return slices.Contains([]string{"abs", "min", "max"}, x.Name)
		case *parser.Index, *parser.Call:
			return false
		}
		return true
	})
}

func (r *resolver) realArithmetic(e *parser.Binary, x, y Real) (sum Real) {
	if !algebraic.Compatible(slices.Concat(x.Numbers(), y.Numbers())...) {
		abort.Fail(parser.Errorf(e.OpPos, "the square roots of %s are not in one quadratic field", e.Text))
	}
	switch power := y.Constant.Rational(); {
	case e.Op == parser.Add:
		sum = x.plus(y)
	case e.Op == parser.Sub:
		sum = x.plus(y.times(algebraic.Int(-1)))
	case e.Op == parser.Mul:
		sum = x.times(y.Constant)
		if y.Constant.Sign() == 0 && y.Terms != nil {
			sum = Real{}
		}
		for j, u := range y.Terms {
			if x.Constant.Sign() != 0 || x.Terms == nil {
				sum = sum.plus(Real{Factors: []algebraic.Number{x.Constant.Mul(y.Factors[j])}, Terms: []*Expr{u}})
			}
			for i, t := range x.Terms {
				product := New(Mul, t, u)
				product.Text, product.OpPos = fmt.Sprintf("(%s)*(%s)", t.Text, u.Text), e.OpPos
				sum = sum.plus(Real{Factors: []algebraic.Number{x.Factors[i].Mul(y.Factors[j])}, Terms: []*Expr{product}})
			}
		}
	case e.Op == parser.Div && y.Terms != nil:
		abort.Fail(parser.Errorf(e.OpPos, "/ is exact here, and needs a constant divisor"))
	case e.Op == parser.Div && y.Constant.Sign() == 0:
		abort.Fail(parser.Errorf(e.OpPos, "division by zero"))
	case e.Op == parser.Div:
		sum = x.times(algebraic.Int(1).Quo(y.Constant))
	case x.Terms != nil || y.Terms != nil || power == nil || !power.IsInt() || power.Sign() < 0:
		abort.Fail(parser.Errorf(e.OpPos, "** needs a constant, and a natural number for its exponent"))
	case power.Cmp(big.NewRat(int64(8*maxRealBits/x.bits()), 1)) > 0:
		abort.Fail(parser.Errorf(e.OpPos, "a coefficient is limited to %d bits here", maxRealBits))
	default:
		sum.Constant = x.Constant.Pow(int(power.Num().Int64()))
	}
	if len(sum.Terms) > maxRealTerms || sum.bits() > maxRealBits {
		abort.Fail(parser.Errorf(e.OpPos, "a sum is limited to %d terms here, and a coefficient to %d bits", maxRealTerms, maxRealBits))
	}
	return sum
}

// Numbers returns the factors of x, and then its constant.
func (x Real) Numbers() []algebraic.Number { return append(slices.Clip(x.Factors), x.Constant) }

func (x Real) bits() int {
	bits := 1
	for _, c := range x.Numbers() {
		for _, r := range c.Coefficients() {
			bits = max(bits, r.Num().BitLen(), r.Denom().BitLen())
		}
	}
	return bits
}

// times keeps a term whose factor becomes 0, since it may be undefined.
func (x Real) times(c algebraic.Number) Real {
	product := Real{Constant: x.Constant.Mul(c), Terms: x.Terms}
	for _, factor := range x.Factors {
		product.Factors = append(product.Factors, factor.Mul(c))
	}
	return product
}

func (x Real) plus(y Real) Real {
	sum := Real{x.Constant.Add(y.Constant), slices.Clone(x.Factors), slices.Clone(x.Terms)}
	for j, u := range y.Terms {
		if i := slices.IndexFunc(sum.Terms, u.same); i >= 0 {
			sum.Factors[i] = sum.Factors[i].Add(y.Factors[j])
		} else {
			sum.Factors, sum.Terms = append(sum.Factors, y.Factors[j]), append(sum.Terms, u)
		}
	}
	return sum
}

// same reports whether two trees are evidently equal.
func (e *Expr) same(f *Expr) bool {
	return e.Op == f.Op && e.Var == f.Var && e.Symbol == f.Symbol && e.Num == f.Num && e.Vars == nil && f.Vars == nil &&
		fmt.Sprint(e.Value) == fmt.Sprint(f.Value) && slices.EqualFunc(e.Args, f.Args, (*Expr).same)
}

// floor rewrites the floor of (u + v·sqrt(d))/q, where u and v are integer terms, as (u + floor(v·sqrt(d)))/q.
func (r *resolver) floor(e parser.Expr, x Real) *Expr {
	if x.Terms == nil {
		return Number(x.Constant.Floor())
	}
	var parts [2][]algebraic.Number
	var d *big.Int
	for _, c := range x.Numbers() {
		for i := range parts {
			parts[i] = append(parts[i], algebraic.Rat(c.Coefficients().Coefficient(i)))
		}
		if modulus, _ := c.Field(); modulus != nil {
			d = new(big.Int).Neg(modulus[0].Num())
		}
	}
	q := algebraic.Int(1)
	for _, c := range slices.Concat(parts[:]...) {
		q = q.Mul(algebraic.Big(c.Mul(q).Rational().Denom()))
	}
	// written adds part i, times q and a sign, to a sum, in which nil is 0. A term with the factor 0 stays in u.
	written := func(i int, sign int64, sum *Expr) *Expr {
		for j, t := range append(slices.Clip(x.Terms), Int(1)) {
			c := parts[i][j].Mul(q).Mul(algebraic.Int(sign)).Floor()
			if c.Sign() == 0 && (i == 1 || j == len(x.Terms) || x.Factors[j].Sign() != 0) {
				continue
			}
			op := Add
			if sum != nil && c.Sign() < 0 {
				op, c = Sub, new(big.Int).Neg(c)
			}
			if j == len(x.Terms) {
				t = Number(c)
			} else if c.Cmp(big.NewInt(1)) != 0 {
				t = New(Mul, Number(c), t)
			}
			if sum != nil {
				t = New(op, sum, t)
			}
			sum = t
		}
		return sum
	}
	var sum *Expr
	switch v := written(1, 1, nil); {
	case v == nil:
	case v.Op == Constant:
		sum = Number(algebraic.Sqrt(new(big.Rat).SetInt(d)).Mul(algebraic.Big(v.Value)).Floor())
	case v.Natural():
		sum = r.root(e, d).At(v)
	default: // v·sqrt(d) is an integer only at 0
		root := r.root(e, d)
		sum = New(If, New(Ge, v, Int(0)), root.At(v), New(Sub, Int(-1), root.At(written(1, -1, nil))))
	}
	sum = written(0, 1, sum)
	if q.Equal(algebraic.Int(1)) {
		return sum.Map(func(arg *Expr) *Expr { return arg }) // a copy, for the caller to name
	}
	return New(Div, sum, Number(q.Floor()))
}

// root returns the function floor(x·sqrt(d)) in the numeration in force at e.
func (r *resolver) root(e parser.Expr, d *big.Int) *Symbol {
	roots, ok := r.scope.(Roots)
	if !ok {
		return &Symbol{Name: "sqrt(" + d.String() + ")", Root: d}
	}
	s, err := roots.Root(r.ctx, d, r.inForce(e))
	return abort.Must(s, abort.At(e.Info().Pos, err))
}

// unhidden reports whether no definition has the name of a built-in function.
func (r *resolver) unhidden(name string) bool {
	_, err := r.scope.Symbol(r.ctx, Apply, name)
	return errors.Is(err, ErrNotFound)
}

// rounded resolves floor and ceil, and refuses a sqrt outside them. It returns nil for any other call.
func (r *resolver) rounded(e *parser.Apply) (x *Expr) {
	if !slices.Contains([]string{"floor", "ceil", "sqrt"}, e.Name) || !r.unhidden(e.Name) {
		return nil
	}
	abort.Check(CheckArity(e.Name, 1, len(e.Args), e.Pos))
	switch e.Name {
	case "floor":
		x = r.floor(e, r.real(e.Args[0]))
	case "ceil":
		if x = r.floor(e, r.real(e.Args[0]).times(algebraic.Int(-1))); x.Value != nil {
			x = Number(new(big.Int).Neg(x.Value))
		} else {
			x = New(Sub, Int(0), x)
		}
	default:
		abort.Fail(parser.Errorf(e.Pos, "terms are integers, and %s may not be one", e.Text).
			WithHint("sqrt can stand in a sum with constant factors inside floor, ceil or bounds, as in floor(n*sqrt(2))"))
	}
	x.Text, x.Pos, x.Num = e.Text, e.Pos, r.inForce(e)
	return x
}
