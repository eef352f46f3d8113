package coq

import (
	"fmt"
	"slices"
	"strings"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/sequences/definition"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// least states and proves the lexicographically least solution of a sentence, by Rules.least_solution.
func (d *development) least(own *group, m member) {
	const n = "n'"
	s := d.open()
	_, index := s.bind(nil, &resolve.Var{Name: parser.Name{Text: "n"}})
	parts := append(d.start(m), quantify(resolve.ForAll, index, natural(m.at(index[0]))), s.formula(m.Body.Expr))
	earlier, name, sentence := groupsOf(parts...), m.head, and(parts...)
	prefix, bound := assuming(earlier)
	solution := d.stated(name+"_solution", own, parts).head
	words := strings.Fields(solution)
	property := call(words[0], words[1:len(words)-1]...)
	m.groups = append(slices.Clip(earlier), own)
	own.definition = d.declare(name+"_definition", m.groups, "", "Prop", "lex_least "+property+" "+name).head

	m.believe(func(index []string) string { return call(name+"'graph", index...) })
	solves := fmt.Sprintf("(fun %s %[1]s'graph => %s)", name, d.establish(sentence))

	d.focus(s.statement, m, n)
	m.facts = func(x []string) []fact {
		facts := []fact{d.below(m, x[0], n, call("before'", x[0])), d.sameAt(m, x[0], n)}
		if d.context != nil {
			return append([]fact{*d.context}, facts...)
		}
		return facts
	}
	guessed := fact{literal{m.guess, []string{n, "y'"}, true}, "guessed'"}
	bounded := d.establish(binary(resolve.Le, variable("y'", nil), variable(m.track(n), nil)), guessed, d.entailed(sentence, "solves'"))

	follows := d.proposition(m.follows(n))
	statement := fmt.Sprintf("(exists %s, %s) /\\ forall %[1]s, %[2]s -> forall %[3]s, %[4]s", name, own.definition, n, follows)
	lemma := d.auxiliary(name+"'least", earlier, nil, statement, call("R.least_solution", property, d.relation(m), constant(m.From).track(), d.total(m), solves,
		"(fun _ solves' => proj1 solves')", "eq_refl", fmt.Sprintf("(fun %s solves' %s before' y' guessed' => %s)", name, n, bounded)))(nil)
	m.believe(d.auxiliary(name+"'follows", m.groups, []string{n}, follows, call("proj2", lemma, name, own.hypothesis(), n)))
	d.theorem(name+"_exists", prefix+"exists "+name+", "+own.definition, introducing(bound, "exact "+call("proj1", lemma)))
}

// maxExceptions is the number of indices whose lesser values are ruled out one index at a time.
const maxExceptions = 8

// focus gives each clause of the sentence the values of its variables at which it rules out a lesser term at the
// index, as the engine finds them. Elsewhere the clause calls unknown terms, whose automata would be dense.
func (d *development) focus(s *statement, m member, index string) {
	fresh := func(name string) *resolve.Var { return &resolve.Var{Name: parser.Name{Text: name}, Num: d.system} }
	n, less := fresh("n'"), fresh("m'")
	env := lower.Env{Compiler: d.compiler, Base: d.system}
	// compiled returns a formula as one call of its automaton.
	compiled := func(f *resolve.Expr, vars ...*resolve.Var) *resolve.Expr {
		tracks := slices.Repeat([]*presburger.Numeration{d.system}, len(vars))
		var names []presburger.Var
		var args []*resolve.Expr
		for _, v := range vars {
			names, args = append(names, presburger.Var(v.Text)), append(args, v.Expr())
		}
		r := abort.Must(d.compiler.CompileOver(d.ctx, abort.Must(env.Formula(d.ctx, m.Body.With(f, vars...))), names, tracks))
		return (&resolve.Symbol{Name: "part", Tracks: tracks, Relation: r}).At(args...)
	}

	clauses := definition.Clauses(m.Body.Expr)
	vars, found := make([][]*resolve.Var, len(clauses)), make([][]*resolve.Expr, len(clauses))
	for i, c := range clauses {
		vars[i] = []*resolve.Var{n, less}
		for j := range c.Vars {
			vars[i] = append(vars[i], fresh(fmt.Sprint("v'", j)))
		}
	}
	open := compiled(resolve.New(resolve.And, m.Ruled(n.Expr()), resolve.New(resolve.Lt, less.Expr(), m.Self.At(n.Expr()))), n, less)
	narrow := func(at *resolve.Expr, inner bool) {
		for i, c := range clauses {
			if inner && (!c.Nested(m.Self) || open.Symbol.Relation.DFA.Empty()) {
				continue
			}
			broken, renamed := c.RulesOut(m.Self, at, less.Expr(), inner), map[*resolve.Var]*resolve.Expr{}
			for j, v := range c.Vars {
				renamed[v] = vars[i][2+j].Expr()
			}
			if len(c.Vars) > 0 {
				broken = broken.Last().Substitute(renamed)
			}
			there := compiled(resolve.Join(resolve.And, open, resolve.New(resolve.Eq, n.Expr(), at), broken), vars[i]...)
			found[i] = append(found[i], there)
			open = compiled(resolve.New(resolve.And, open, resolve.New(resolve.Not, resolve.Quantify(resolve.Exists, vars[i][2:], there))), n, less)
		}
	}
	// As in package sequence, the last step alone would do, and those before it cost far less.
	narrow(n.Expr(), false)
	for range maxExceptions {
		if first := abort.Must(env.Least(d.ctx, m.Body.With(open, n, less))); len(first) > 0 {
			narrow(resolve.Number(first[0]), true)
		}
	}
	narrow(n.Expr(), true)

	for i, c := range clauses {
		conclusion, tracks := c.Parts[len(c.Parts)-1], []string{index, m.track(index)}
		if s.nodes[conclusion] == nil { // Clauses moved a negation through an Exists
			conclusion = conclusion.Last()
		}
		for _, v := range c.Vars {
			tracks = append(tracks, s.vars[v].text)
		}
		dfa := compiled(resolve.Join(resolve.Or, found[i]...), vars[i]...).Symbol.Relation.DFA
		s.nodes[conclusion].focus = &literal{d.onIntegers(dfa), tracks, true}
	}
}
