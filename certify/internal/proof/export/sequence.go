package export

import (
	"fmt"
	"math/big"

	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/proof/certificate"
	"github.com/certify/certify/certify/internal/sequences/definition"
	"github.com/certify/certify/certify/internal/store/library"
)

// sequences defines the guesses of a command, and puts their obligations, which docs/trust.md lists.
func (s *script) sequences(e *certificate.Sequences) {
	for i, m := range e.Members {
		start := fmt.Sprintf("%s starts [%s] at %v", m.Self.Name, numeral.List(m.Initial), m.From)
		if e.Least {
			s.paragraph("%s and is the least sequence of naturals with %s", start, text(m.Body.Expr))
		} else {
			s.paragraph("%s and goes on with %s(%s) = %s", start, m.Self.Name, m.N.Text, text(m.Body.Expr))
		}
		s.entry = m.Self.Name
		s.definitions[m.Self] = meaning{graph: s.guess(e.Hints[i])}
	}
	for _, m := range e.Members {
		s.entry = m.Self.Name
		n, vars := m.N.Expr(), []*resolve.Var{m.N}
		here := m.Self.At(n)
		var initial []*resolve.Expr
		if m.From.Sign() > 0 {
			initial = append(initial, forAll(vars, implies(less(n, resolve.Number(m.From)), equal(here, resolve.Int(0)))))
		}
		for i, c := range m.Initial {
			initial = append(initial, equal(m.Self.At(resolve.Number(new(big.Int).Add(m.From, big.NewInt(int64(i))))), resolve.Number(c)))
		}
		// Each call has its own helper, so the comparisons say that there is a value, and that there are not two.
		s.decide("_function", true, forAll(vars, and(resolve.Defined(here), not(less(here, here)))))
		s.decide("_initial", true, and(initial...))
		if e.Least {
			s.proveLeast(m)
			continue
		}
		s.decide("_rule", true, forAll(vars, implies(m.Ruled(n), m.Obeys())))
		s.decide("_descent", true, forAll(vars, implies(m.Ruled(n), not(resolve.Anywhere(e.Ahead(m), resolve.Site.Reached)))))
	}
	first := e.Members[0]
	s.entry = first.Self.Name
	if cycle := e.Circular(func(f *resolve.Expr) *resolve.Expr { return s.predicate("_calls", f, first.N) }); cycle != nil {
		s.decide("_circular", false, exists([]*resolve.Var{first.N}, cycle))
	}
}

// guess writes the automata of a sequence to the library, and returns its graph.
func (s *script) guess(d *certificate.Definition) *graph {
	s.comment("The verdicts that follow prove that it is the guess in")
	above := predicate{name: s.store(library.Predicate, s.entry, d.Automata[0])}
	if len(d.Automata) == 1 {
		return &graph{above, new(big.Int)}
	}
	below := predicate{name: s.store(library.Predicate, s.entry+"_below", d.Automata[1])}
	s.comment("y - z = %s(n)", s.entry)
	vars := []*resolve.Var{s.unbound("n"), s.unbound("y"), s.unbound("z")}
	n, y, z, zero := vars[0].Expr(), vars[1].Expr(), vars[2].Expr(), resolve.Int(0)
	return &graph{predicate: s.def(s.entry+"_signed", vars, or(and(above.call(n, y), equal(z, zero)), and(below.call(n, z), equal(y, zero))))}
}

// proveLeast shows that the guess is a solution, and that each lesser value is ruled out by the terms before it.
func (s *script) proveLeast(m *definition.Member) {
	n, value := m.N.Expr(), s.unbound("m")
	s.decide("_natural", true, forAll([]*resolve.Var{m.N}, atLeast(m.Self.At(n), resolve.Int(0))))
	s.decide("_sentence", true, m.Body.Expr)
	var cases []*resolve.Expr
	for _, c := range definition.Clauses(m.Body.Expr) {
		s.comment("With %v as the term at %v, the terms up to there show that this fails: %s", value, m.N, text(c.Parts[len(c.Parts)-1]))
		cases = append(cases, s.predicate("_rules_out", c.RulesOut(m.Self, n, value.Expr(), true), m.N, value))
	}
	s.decide("_least", true, forAll([]*resolve.Var{m.N, value}, implies(and(m.Ruled(n), less(value.Expr(), m.Self.At(n))), or(cases...))))
}

// predicate defines f, whose free variables are among vars, and returns the call of it.
func (s *script) predicate(suffix string, f *resolve.Expr, vars ...*resolve.Var) *resolve.Expr {
	own, f := s.open(vars, f)
	p := s.def(s.entry+suffix, own, s.formula(f))
	call := resolve.New(resolve.Call, terms(vars)...)
	call.Symbol = &resolve.Symbol{Name: p.name}
	s.definitions[call.Symbol] = meaning{graph: &graph{predicate: p}}
	return call
}
