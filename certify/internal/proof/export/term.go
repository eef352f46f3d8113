package export

import (
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/presburger"
)

// term translates t, first defining the predicates that it needs.
func (s *script) term(t *resolve.Expr) value {
	abort.Check(s.ctx.Err())
	if byCases(t) {
		return s.named(t, func() []branch { return s.branches(t) })
	}
	switch t.Op {
	case resolve.Constant:
		return value{Term: presburger.Constant(t.Value)}
	case resolve.Variable:
		return value{Term: linear(t.Var)}
	case resolve.Add:
		return s.combine(t.Args[0], 1, t.Last())
	case resolve.Sub:
		return s.combine(t.Args[0], -1, t.Last())
	case resolve.Monus:
		v := s.combine(t.Args[0], -1, t.Last())
		return v.also(value{conditions: []*resolve.Expr{s.compare(v.Term, resolve.Ge)}})
	case resolve.Mul:
		i := slices.IndexFunc(t.Args, isConstant)
		return s.term(t.Args[1-i]).times(t.Args[i].Value)
	case resolve.Sum:
		return s.sum(t)
	case resolve.Count:
		refuse("Walnut cannot count in a formula")
	}
	return s.apply(t)
}

func isConstant(t *resolve.Expr) bool { return t.Value != nil }

// byCases reports whether t is not linear in its operands.
func byCases(t *resolve.Expr) bool {
	return slices.Contains([]resolve.Op{resolve.If, resolve.Least, resolve.Greatest, resolve.Div, resolve.Mod, resolve.Pow}, t.Op) || t.Op == resolve.Mul && !slices.ContainsFunc(t.Args, isConstant)
}

// narrowed is term, with at most one call.
func (s *script) narrowed(t *resolve.Expr) value { return s.narrow(t, s.term(t)) }

// combine returns x + k*y.
func (s *script) combine(x *resolve.Expr, k int64, y *resolve.Expr) value {
	v, w := s.term(x), s.term(y)
	if len(v.conditions) > 0 && len(w.conditions) > 0 {
		v, w = s.narrow(x, v), s.narrow(y, w)
	}
	v.Term = v.Plus(w.Times(big.NewInt(k)))
	return v.also(w)
}

// branches returns the cases of t.
func (s *script) branches(t *resolve.Expr) (branches []branch) {
	switch {
	case !byCases(t):
		return []branch{{value: s.term(t)}}
	case t.Op == resolve.If:
		test := s.formula(t.Args[0])
		return []branch{{test, s.term(t.Args[1])}, {not(test), s.term(t.Last())}}
	case t.Op == resolve.Least, t.Op == resolve.Greatest:
		best, other := s.helper(), s.helper()
		at := func(v *resolve.Var) *resolve.Expr {
			return s.formula(s.instance(t.Last(), map[*resolve.Var]*resolve.Expr{t.Vars[0]: v.Expr()}))
		}
		better := resolve.New(map[resolve.Op]resolve.Op{resolve.Least: resolve.Lt, resolve.Greatest: resolve.Gt}[t.Op], other.Expr(), best.Expr())
		return []branch{{value: value{linear(best), []*resolve.Var{best}, []*resolve.Expr{at(best), not(exists([]*resolve.Var{other}, and(better, at(other))))}}}}
	case t.Op != resolve.Pow && isConstant(t.Last()):
		return []branch{{value: s.operate(s.narrowed(t.Args[0]), t.Op, t.Last().Value)}}
	}
	x, y := t.Args[0], t.Last()
	values := s.values(y)
	if values == nil && t.Op == resolve.Mul {
		x, y, values = y, x, s.values(x)
	}
	if values == nil || t.Op == resolve.Pow {
		refuse("%s is not linear", text(t))
	}
	factor, other := s.narrowed(y), s.narrowed(x)
	var stray []*resolve.Expr
	for _, c := range values {
		difference := factor.Minus(presburger.Constant(c))
		stray = append(stray, s.compare(difference, resolve.Ne))
		branches = append(branches, branch{factor.satisfy(s.compare(difference, resolve.Eq)), s.operate(other, t.Op, c)})
	}
	s.comment("%s takes no value but %s", text(y), numeral.List(values))
	s.eval(s.entry+"_cases", false, exists(free(y), factor.satisfy(stray...)))
	return branches
}

// operate returns the product of x and c, their quotient rounded down, or the remainder.
func (s *script) operate(x value, op resolve.Op, c *big.Int) value {
	if op == resolve.Mul {
		return x.times(c)
	}
	sign, size := big.NewInt(int64(c.Sign())), new(big.Int).Abs(c)
	x = x.times(sign)
	var shift *big.Int
	if !has(x.Term, -1) {
		if shift = new(big.Int); x.Offset().Sign() < 0 { // then c is not 0
			shift.Neg(shift.Div(x.Offset(), size))
		}
	}
	q, r := slot(shift, s.helper), s.helper()
	division := s.compare(x.Minus(q.Times(size)).Minus(linear(r)), resolve.Eq)
	v := value{q.Term, []*resolve.Var{r}, []*resolve.Expr{division, less(r.Expr(), resolve.Number(size))}}
	if op == resolve.Mod {
		v.Term = linear(r).Times(sign)
	}
	return v.also(q).also(x)
}

// arguments returns the linear forms of terms, and their helpers and conditions together.
func (s *script) arguments(terms []*resolve.Expr) (all value, args []presburger.Term) {
	for _, t := range terms {
		v := s.narrowed(t)
		all, args = all.also(v), append(args, v.Term)
	}
	return all, args
}

// apply returns the value of a word or a function. At a negative argument a sequence is 0, and a let is what its body says.
func (s *script) apply(t *resolve.Expr) value {
	d := s.definitionOf(t.Symbol)
	v, args := s.arguments(t.Args)
	direct := func() (sides value) {
		result := s.call(d.graph, s.naturals(&sides, args))
		sides.Term = result.Term
		return sides.also(result)
	}
	var trees, tests []*resolve.Expr
	for i, l := range args {
		if trees = append(trees, s.tree(l)); t.Op == resolve.Apply && !natural(l, s.floors) {
			tests = append(tests, atLeast(trees[i], resolve.Int(0)))
		}
	}
	var result value
	if tests == nil {
		result = direct()
	} else {
		result = s.named(t.Symbol.At(trees...), func() []branch {
			body := resolve.Int(0)
			if d.let != nil {
				actual := map[*resolve.Var]*resolve.Expr{}
				for i, param := range d.let.Vars {
					actual[param] = trees[i]
				}
				body = s.instance(d.let.Body, actual)
			}
			return []branch{{value: direct()}, {s.formula(not(and(tests...))), s.narrowed(body)}}
		})
	}
	v.Term = result.Term
	return v.also(result)
}

// maxSummands is the longest sum that is written out.
const maxSummands = 1 << 12

// indices returns the values that the index of a Sum or a Some takes.
func (s *script) indices(e *resolve.Expr) (all []*resolve.Expr) {
	from, span := s.term(e.Args[0]), s.combine(e.Args[1], -1, e.Args[0])
	last := s.tree(span.Term).Value
	if last == nil || len(span.conditions) > 0 || last.Cmp(big.NewInt(maxSummands)) > 0 {
		refuse("the bounds of a sum do not differ by a small constant")
	}
	for i := int64(0); last.Sign() >= 0 && i <= last.Int64(); i++ {
		all = append(all, s.tree(from.Plus(presburger.Int(i))))
	}
	return all
}

// unroll returns body at each value of the index of e.
func (s *script) unroll(e, body *resolve.Expr) (all []*resolve.Expr) {
	for _, index := range s.indices(e) {
		all = append(all, s.instance(body, map[*resolve.Var]*resolve.Expr{e.Vars[0]: index}))
	}
	return all
}

// sum adds up its body. A call that every summand passes to another call is made once, outside the sum.
func (s *script) sum(t *resolve.Expr) (outside value) {
	if s.indices(t) == nil {
		return value{}
	}
	var hoist func(e *resolve.Expr, inCall bool) *resolve.Expr
	hoist = func(e *resolve.Expr, inCall bool) *resolve.Expr {
		switch {
		case e.Op == resolve.Apply && inCall && !e.Mentions(t.Vars...):
			v := s.narrowed(e)
			outside = outside.also(v)
			return s.tree(v.Term)
		case e.Op == resolve.Apply, e.Op == resolve.Add, e.Op == resolve.Sub, e.Op == resolve.Mul && !inCall:
			return e.Map(func(arg *resolve.Expr) *resolve.Expr { return hoist(arg, inCall || e.Op == resolve.Apply) })
		}
		return e
	}
	summands := s.unroll(t, hoist(t.Last(), false))
	total := summands[0]
	for _, summand := range summands[1:] {
		total = plus(total, summand)
	}
	v := s.narrowed(total)
	outside.Term = v.Term
	return outside.also(v)
}
