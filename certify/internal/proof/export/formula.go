package export

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/resolve"
)

func not(f *resolve.Expr) *resolve.Expr        { return resolve.New(resolve.Not, f) }
func and(parts ...*resolve.Expr) *resolve.Expr { return resolve.Join(resolve.And, parts...) }
func or(parts ...*resolve.Expr) *resolve.Expr  { return resolve.Join(resolve.Or, parts...) }
func implies(p, q *resolve.Expr) *resolve.Expr { return resolve.New(resolve.Implies, p, q) }
func equal(x, y *resolve.Expr) *resolve.Expr   { return resolve.New(resolve.Eq, x, y) }
func less(x, y *resolve.Expr) *resolve.Expr    { return resolve.New(resolve.Lt, x, y) }
func atLeast(x, y *resolve.Expr) *resolve.Expr { return resolve.New(resolve.Ge, x, y) }
func plus(x, y *resolve.Expr) *resolve.Expr    { return resolve.New(resolve.Add, x, y) }

func exists(vars []*resolve.Var, f *resolve.Expr) *resolve.Expr {
	return resolve.Quantify(resolve.Exists, vars, f)
}

func forAll(vars []*resolve.Var, f *resolve.Expr) *resolve.Expr {
	return resolve.Quantify(resolve.ForAll, vars, f)
}

// formula translates f, first defining the predicates that it needs.
func (s *script) formula(f *resolve.Expr) *resolve.Expr {
	defer func(outer map[*resolve.Var]*big.Int) { s.floors = outer }(s.floors)
	switch f.Op {
	case resolve.And, resolve.Implies:
		hypothesis := s.formula(f.Args[0])
		s.assume(f.Args[0])
		return resolve.New(f.Op, hypothesis, s.formula(f.Last()))
	case resolve.Not, resolve.Or, resolve.Xor, resolve.Iff:
		return f.Map(s.formula)
	case resolve.Exists, resolve.ForAll:
		s.floors = maps.Clone(s.floors) // the body of a let may bind a name that its caller has
		maps.DeleteFunc(s.floors, func(v *resolve.Var, _ *big.Int) bool { return slices.Contains(f.Vars, v) })
		return f.Map(s.formula)
	case resolve.Infinitely: // Walnut's own I is wrong under other variables
		bound := s.helper()
		var larger []*resolve.Expr
		for _, v := range f.Vars {
			larger = append(larger, less(bound.Expr(), v.Expr()))
		}
		return s.formula(forAll([]*resolve.Var{bound}, exists(f.Vars, and(or(larger...), f.Last()))))
	case resolve.Some:
		return s.formula(or(slices.CompactFunc(s.unroll(f, f.Last()), func(p, q *resolve.Expr) bool { return text(p) == text(q) })...))
	case resolve.Call:
		v, args := s.arguments(f.Args)
		call := s.definitionOf(f.Symbol).call(s.naturals(&v, args)...)
		return v.satisfy(call)
	}
	v := s.combine(f.Args[0], -1, f.Last())
	return v.satisfy(s.compare(v.Term, f.Op))
}

// assume notes the conjuncts v >= c of a hypothesis. They spare calls such as f(v-1) a case for negative arguments.
func (s *script) assume(f *resolve.Expr) {
	switch {
	case f.Op == resolve.And:
		s.assume(f.Args[0])
		s.assume(f.Last())
	case f.Op == resolve.Ge && f.Args[0].Var != nil && f.Last().Value != nil && f.Last().Natural():
		s.floors = maps.Clone(s.floors)
		s.floors[f.Args[0].Var] = f.Last().Value
	}
}

// definitionOf returns what stands for a name in the script.
func (s *script) definitionOf(symbol *resolve.Symbol) meaning {
	if symbol.BuiltIn {
		key := s.system.Name() + " power"
		if s.parts[key] == nil {
			s.parts[key] = &graph{predicate: predicate{name: s.unique("power")}}
			fmt.Fprintf(&s.text, "reg %s %s \"0*10*\";\n", s.parts[key].name, s.system.Name())
		}
		return meaning{graph: s.parts[key]}
	}
	d, ok := s.definitions[symbol]
	if !ok {
		refuse("it uses %s, which the script does not cover", symbol.Name)
	}
	return d
}
