// Package limits finds how far synchronized functions can go: the limits and extremes of f(n)/n,
// and the bounds of a term such as n·sqrt(2) - f(n). The answers are exact algebraic numbers.
//
// The values of such a term are the weights of the paths of an automaton, once each digit is given its worth (graph.go).
// That is a·λ^j, for the Pisot number λ of the numeration and the position j, plus a rest that shrinks (growth.go).
// So the extremes are discounted best paths, which follow a lasso, and are found in exact arithmetic (search.go).
//
// In the Fibonacci numeration Hofstadter's G(n) is written as n is, less the last digit, and a carry. Each 1 of n, at place F(j+2), adds
// F(j+1) - r·F(j+2) to G(n) - r·n. The dominant parts cancel for r = 1/φ, which is thus the limit of G(n)/n. The rests are the powers
// of -1/φ, and the greatest sum has a 1 at every other place: a geometric series, whose value is not attained.
package limits

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/algebra/algebraic"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/resolve"
)

var (
	// ErrFinite says that there are too few n for a limit to exist.
	ErrFinite = errors.New("the ratio has a value at finitely many n >= 1 only")
	// ErrEmpty says that there is no n at all.
	ErrEmpty = errors.New("the term has no value there")
	// ErrUndecided says that the answer is beyond these methods.
	ErrUndecided = errors.New("no exact answer was found")
)

// An End is an infimum or a supremum.
type End struct {
	Infinite int // its sign, or 0 if it is Value
	Value    algebraic.Number
	Attained bool
	At       *big.Int // the least n at which it is
}

// String returns the value, "infinity" or "-infinity".
func (e *End) String() string {
	if e.Infinite != 0 {
		return "-infinity"[(e.Infinite+1)/2:]
	}
	return e.Value.String()
}

// reaches reports whether some value, of those that e is the supremum of, is at least the bound.
func (e *End) reaches(bound algebraic.Number) bool {
	order := e.Value.Cmp(bound)
	return e.Infinite != 0 || order > 0 || order == 0 && e.Attained
}

func (e *End) times(sign int64) *End {
	if e == nil {
		return nil
	}
	return &End{e.Infinite * int(sign), e.Value.Mul(algebraic.Int(sign)), e.Attained, e.At}
}

// Extremes are those of a ratio or of a sum. Each pair has the lower one first, and all the numbers are in one field.
type Extremes struct {
	*Growth
	Ends [2]*End // the infimum and the supremum; nil where that of a ratio was not found

	Limits [2]algebraic.Number // of a ratio

	Sum     *resolve.Real
	Within  []algebraic.Number // empty, or a pair
	Escape  *big.Int           // the least n at which the sum is not strictly between those, if there is one
	Outside algebraic.Number   // the sum there
}

// OfRatio returns the extremes of term/n over the n, the parameter of where, at which where holds and the term is defined. They must be positive.
func OfRatio(ctx context.Context, env lower.Env, where *resolve.Statement, term *resolve.Expr) (_ *Extremes, err error) {
	defer abort.Catch(&err)
	g := newGraph(ctx, env, where, []*resolve.Expr{term})
	ratios := &Extremes{Growth: g.Growth}
	for i, sign := range []int64{-1, 1} {
		r, ok := g.slope(sign)
		if ratios.Limits[i] = r.Mul(algebraic.Int(sign)); !ok {
			return nil, ErrFinite
		} else if g.Exact {
			ratios.Ends[i] = g.greatestRatio(sign, r).times(sign)
		} else if !confirm(ctx, env, where, resolve.New(resolve.Mul, resolve.Int(sign), term), r.Rational()) {
			return nil, fmt.Errorf("%w in a numeration with an order of its own: the %s seems to be %s...", ErrUndecided, []string{"liminf", "limsup"}[i], ratios.Limits[i].Decimal(12)) //nolint:revive,staticcheck // the dots are part of the number
		}
	}
	return ratios, nil
}

// greatestRatio returns the supremum of sign·y/n, given its upper limit r. One that is greater is a maximum.
func (g *graph) greatestRatio(sign int64, r algebraic.Number) *End {
	for {
		excess := form{factors: []algebraic.Number{r.Neg(), algebraic.Int(sign)}}
		most := g.supremum(excess)
		switch {
		case most == nil:
			return nil
		case !most.reaches(algebraic.Int(0)):
			return &End{Value: r}
		case !most.Attained:
			most.Value = most.Value.Quo(algebraic.Int(2))
		}
		path := g.least(excess, most.Value)
		if most.Value.Sign() == 0 {
			return &End{Value: r, Attained: true, At: g.number(0, path)}
		}
		r = algebraic.Rat(new(big.Rat).SetFrac(g.number(1, path), g.number(0, path))).Mul(algebraic.Int(sign))
	}
}

// maxErrorBits bounds the search for the b of confirm.
const maxErrorBits = 256

// confirm decides by automata that p/q is the upper limit of term/n: for some b, q·term - p·n is finitely often above b, and infinitely often above -b.
func confirm(ctx context.Context, env lower.Env, where *resolve.Statement, term *resolve.Expr, limit *big.Rat) bool {
	if limit == nil {
		return false
	}
	excess := resolve.New(resolve.Sub, resolve.New(resolve.Mul, resolve.Number(limit.Denom()), term), resolve.New(resolve.Mul, resolve.Number(limit.Num()), where.Params[0].Expr()))
	often := func(b *big.Int) bool {
		above := resolve.New(resolve.And, where.Expr, resolve.New(resolve.Gt, excess, resolve.Number(b)))
		return abort.Must(env.Holds(ctx, where.With(resolve.Quantify(resolve.Infinitely, where.Params, above))))
	}
	for bits := uint(1); bits <= maxErrorBits; bits *= 2 {
		if b := new(big.Int).Lsh(limit.Denom(), bits); !often(b) && often(new(big.Int).Neg(b)) {
			return true
		}
	}
	return false
}

// OfSum returns the extremes of a sum over the n, the parameter of where, at which where holds and the sum is defined.
func OfSum(ctx context.Context, env lower.Env, where *resolve.Statement, sum resolve.Real, within []algebraic.Number) (_ *Extremes, err error) {
	defer abort.Catch(&err)
	n := where.Params[0]
	isN := func(t *resolve.Expr) bool { return t.Var == n }
	g := newGraph(ctx, env, where, slices.DeleteFunc(slices.Clone(sum.Terms), isN))
	if !g.Exact {
		return nil, fmt.Errorf("%w: bounds needs a numeration of the naturals in radix order, and %s is not one", ErrUndecided, n.Num.Name())
	} else if len(g.starts) == 0 {
		return nil, ErrEmpty
	}
	sum.Factors = slices.Clone(sum.Factors)
	x, numbers := &Extremes{Growth: g.Growth, Sum: &sum, Within: slices.Clone(within)}, []*algebraic.Number{&sum.Constant, &g.Rate}
	for _, list := range [][]algebraic.Number{sum.Factors, x.Within, g.filter} {
		for i := range list {
			numbers = append(numbers, &list[i])
		}
	}
	if !algebraic.Unite(numbers...) {
		return nil, fmt.Errorf("%w: the square roots need too large a field, beside that of %s, which grows by %v", ErrUndecided, n.Num.Name(), g.Rate)
	}
	f := form{constant: sum.Constant, factors: make([]algebraic.Number, 1)}
	for i, t := range sum.Terms {
		if isN(t) {
			f.factors[0] = f.factors[0].Add(sum.Factors[i])
		} else {
			f.factors = append(f.factors, sum.Factors[i])
		}
	}
	for i, outward := range []form{f.neg(), f} {
		sign, end := int64(2*i-1), g.supremum(outward)
		if end == nil {
			return nil, fmt.Errorf("%w in a field of degree %d: the %s seems to be about %s",
				ErrUndecided, g.Recurrence.Degree(), []string{"infimum", "supremum"}[i], g.estimate(outward).Mul(algebraic.Int(sign)).Decimal(6))
		} else if end.Attained {
			end.At = g.number(0, g.least(outward, end.Value))
		}
		if x.Ends[i] = end.times(sign); within == nil {
			continue
		}
		if bound := x.Within[i].Mul(algebraic.Int(sign)); end.reaches(bound) {
			if path := g.least(outward, bound); x.Escape == nil || g.number(0, path).Cmp(x.Escape) < 0 {
				x.Escape, x.Outside = g.number(0, path), g.value(f, path)
			}
		}
	}
	return x, nil
}

// estimate returns the greatest value of a form on the numbers of up to some 40 periods more than the shortest.
func (g *graph) estimate(f form) algebraic.Number {
	t := g.newTable(f)
	for t.grow() == nil {
	}
	for range 40 {
		t.grow()
	}
	return t.grow().value
}
