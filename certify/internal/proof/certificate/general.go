package certificate

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/certify/certify/certify/internal/logic/resolve"
)

// A general is a quantified formula with parameters in the place of some of its sums, and the arguments that give it back.
//
//	At t < 3*n => T[i+t] = T[i+n+t]   is   At t < x1 => T[i+t] = T[x2+t]   at x1 = 3*n and x2 = i+n
//
// The second has fewer additions. And x1 occurs only as a bound, so the checker can use induction on it.
type general struct {
	formula   *resolve.Expr
	params    []*resolve.Var
	args      []*resolve.Expr
	induction *resolve.Var // or nil
}

func freeIn(e *resolve.Expr) (vars []*resolve.Var) {
	for _, x := range e.Free() {
		vars = append(vars, x.Var)
	}
	return vars
}

// inductive returns the general form of a quantifier whose variables have an upper bound, or nil. It has as few parameters as it can.
func inductive(e *resolve.Expr) *general {
	bound := upperBound(e.Last(), e.Op == resolve.Exists, e.Vars)
	if bound == nil {
		return nil
	}
	plain, grouped := generalize(e, bound, false), generalize(e, bound, true)
	if len(grouped.params) <= len(plain.params) {
		return grouped
	}
	return plain
}

// upperBound returns the sum that limits one of vars from above, in a conjunct of f or, unless want, of its negation.
func upperBound(f *resolve.Expr, want bool, vars []*resolve.Var) *resolve.Expr {
	switch f.Op {
	case resolve.Not:
		return upperBound(f.Last(), !want, vars)
	case resolve.And, resolve.Or, resolve.Implies:
		for i := 0; i < len(f.Args) && (f.Op == resolve.And) == want; i++ {
			if bound := upperBound(f.Args[i], want != (f.Op == resolve.Implies && i == 0), vars); bound != nil {
				return bound
			}
		}
	case resolve.Lt, resolve.Le, resolve.Gt, resolve.Ge:
		small, large := f.Args[0], f.Args[1]
		if f.Op.Holds(1) == want {
			small, large = large, small
		}
		for want && (large.Op == resolve.Monus || large.Op == resolve.Div && large.Last().Value != nil && large.Last().Value.Sign() > 0) {
			large = large.Args[0]
		}
		parts, _ := summands(large, big.NewInt(1))
		if small.Mentions(vars...) && !large.Mentions(vars...) && slices.ContainsFunc(parts, summand.positive) {
			return large
		}
	}
	return nil
}

// A summand is a multiple of a variable, or a constant if that is nil.
type summand struct {
	factor *big.Int
	*resolve.Var
}

func (s summand) positive() bool { return s.Var != nil && s.factor.Sign() > 0 }

// summands returns those of k times e, if that has only variables, constants, sums and multiples.
func summands(e *resolve.Expr, k *big.Int) ([]summand, bool) {
	switch e.Op {
	case resolve.Constant:
		return []summand{{factor: new(big.Int).Mul(k, e.Value)}}, true
	case resolve.Variable:
		return []summand{{k, e.Var}}, true
	case resolve.Add, resolve.Sub:
		x, first := summands(e.Args[0], k)
		if e.Op == resolve.Sub {
			k = new(big.Int).Neg(k)
		}
		if y, second := summands(e.Args[1], k); first && second {
			return append(x, y...), true
		}
	case resolve.Mul:
		for i, c := range e.Args {
			if c.Op == resolve.Constant {
				return summands(e.Args[1-i], new(big.Int).Mul(k, c.Value))
			}
		}
	}
	return nil, false
}

func total(parts []summand) (sum *resolve.Expr) {
	for _, s := range parts {
		x := resolve.Number(s.factor)
		if s.Var != nil && s.factor.Cmp(big.NewInt(1)) == 0 {
			x = s.Expr()
		} else if s.Var != nil {
			x = resolve.New(resolve.Mul, x, s.Expr())
		}
		if sum != nil {
			x = resolve.New(resolve.Add, sum, x)
		}
		sum = x
	}
	return sum
}

// generalize gives a parameter to the positive multiples of free variables in the bound, unless that is nil, and in each other sum if grouped.
// A variable that occurs only in the bound is that parameter itself.
func generalize(e, bound *resolve.Expr, grouped bool) *general {
	g, free := &general{}, freeIn(e)
	sums, named := map[*resolve.Var]*resolve.Expr{}, map[string]*resolve.Var{}
	fresh := func(sum *resolve.Expr) *resolve.Var {
		v := &resolve.Var{Name: free[0].Name, Num: free[0].Num}
		for i := len(sums) + 1; v.Text == free[0].Text || named[v.Text] != nil || e.Contains(func(x *resolve.Expr) bool {
			return slices.ContainsFunc(append(slices.Clip(x.Vars), x.Var), func(u *resolve.Var) bool { return u != nil && u.Text == v.Text })
		}); i++ {
			v.Text = "x" + strconv.Itoa(i)
		}
		sums[v], named[v.Text] = sum, v
		return v
	}
	var change func(x *resolve.Expr) *resolve.Expr
	change = func(x *resolve.Expr) *resolve.Expr {
		parts, linear := summands(x, big.NewInt(1))
		if !linear {
			return x.Map(change)
		}
		rest := slices.DeleteFunc(slices.Clone(parts), func(s summand) bool { return s.positive() && slices.Contains(free, s.Var) })
		parts = slices.DeleteFunc(parts, func(s summand) bool { return slices.Contains(rest, s) })
		sum := total(parts)
		switch {
		case x == bound && g.induction == nil:
			for _, s := range parts {
				if occurrences(e, s.Var) == 1 {
					g.induction = s.Var
					return x
				}
			}
			g.induction = fresh(sum)
			return total(append([]summand{{big.NewInt(1), g.induction}}, rest...))
		case !grouped || sum == nil || sum.Op == resolve.Variable:
			return x
		case named[tree(sum)] == nil:
			named[tree(sum)] = fresh(sum)
		}
		return total(append([]summand{{big.NewInt(1), named[tree(sum)]}}, rest...))
	}
	g.formula = e.Map(change)
	for _, v := range freeIn(g.formula) {
		if g.params, g.args = append(g.params, v), append(g.args, v.Expr()); sums[v] != nil {
			g.args[len(g.args)-1] = sums[v]
		}
	}
	return g
}

func occurrences(e *resolve.Expr, v *resolve.Var) (count int) {
	e.Contains(func(x *resolve.Expr) bool {
		if x.Var == v {
			count++
		}
		return false
	})
	return count
}
