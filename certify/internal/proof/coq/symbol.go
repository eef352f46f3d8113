package coq

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify/certify/certify/internal/logic/resolve"
)

// A symbol is a function or a predicate of Coq. Exactly one of facts and suffices is set.
type symbol struct {
	head   string   // its name, with the sequences that it takes as arguments
	listed bool     // it takes its other arguments as one list
	groups []*group // the definitions of those sequences

	onNaturals      bool    // the spec's symbol is false or undefined at a negative argument
	domain          *symbol // where the spec's function has a value, if not everywhere
	totalOnNaturals bool    // the domain evidently holds of all naturals

	facts    func(args []string) []fact // about its value there
	suffices func(args []string, want bool) condition
}

// at returns the symbol applied to arguments.
func (s *symbol) at(args ...*node) *node {
	n := &node{op: resolve.Apply, args: args, symbol: s, text: strings.Join(append([]string{s.head}, tracks(args)...), " "), level: application}
	if s.listed {
		n.text = s.head + " " + list(tracks(args))
	}
	if s.suffices != nil {
		n.op = resolve.Call
	}
	return n
}

// track returns the track of the value of a function at the terms on other tracks.
func (s *symbol) track(args ...string) string { return s.at(variables(args)...).track() }

func variables(tracks []string) (all []*node) {
	for _, track := range tracks {
		all = append(all, variable(track, nil))
	}
	return all
}

func (d *development) symbolOf(s *resolve.Symbol) *symbol {
	if s.BuiltIn {
		return d.power(s)
	}
	if d.symbols[s] == nil {
		refuse("it uses %s, which is not exported", s.Name)
	}
	return d.symbols[s]
}

// A group is the sequences of one command. No term of Coq stands for them: whatever mentions them takes them as
// arguments, and a theorem assumes that they obey their definition.
type group struct {
	index      int
	members    []string
	definition string // the proposition that they obey it
}

// hypothesis names the proof of the definition.
func (g *group) hypothesis() string { return g.members[0] + "'obeys" }

// groupsOf returns the groups that the nodes depend on, each after those that it depends on itself.
func groupsOf(nodes ...*node) (groups []*group) {
	(&node{args: nodes}).contains(func(n *node) bool {
		if n.symbol != nil {
			groups = append(groups, n.symbol.groups...)
		}
		return false
	})
	slices.SortFunc(groups, func(g, h *group) int { return cmp.Compare(g.index, h.index) })
	return slices.Compact(groups)
}

// assuming returns the start of a statement about any sequences that obey the definitions, and the names that it binds.
func assuming(groups []*group) (prefix string, bound []string) {
	for _, g := range groups {
		prefix += fmt.Sprintf("forall %s, %s -> ", strings.Join(g.members, " "), g.definition)
		bound = append(append(bound, g.members...), g.hypothesis())
	}
	return prefix, bound
}

// introducing returns a script that names the variables and hypotheses of a statement, and then runs another.
func introducing(bound []string, script string) string {
	if len(bound) == 0 {
		return script
	}
	return "intros " + strings.Join(bound, " ") + ". " + script
}

// auxiliary adds a lemma about the groups and the parameters. It returns how to apply that to other arguments.
func (d *development) auxiliary(name string, groups []*group, params []string, statement, proof string) func(args []string) string {
	prefix, bound := assuming(groups)
	if len(params) > 0 {
		prefix += "forall " + strings.Join(params, " ") + " : Z, "
	}
	d.lemma(name, prefix+statement, introducing(slices.Concat(bound, params), "exact "+proof))
	return func(args []string) string { return call(name, slices.Concat(bound, args)...) }
}

// generalize makes a lemma of a fact about the value of s at params, and returns its instances.
func (d *development) generalize(name string, s *symbol, params []string, f fact) func(args []string) []fact {
	apply := d.auxiliary(name, s.groups, params, d.proposition(f.literal), f.proof)
	return func(args []string) []fact {
		return []fact{{f.renamed(append(slices.Clip(params), s.track(params...)), append(slices.Clip(args), s.track(args...))), apply(args)}}
	}
}

// declare adds a definition, whose first parameters are the sequences of the groups.
func (d *development) declare(name string, groups []*group, params, sort, body string) *symbol {
	var sequences []string
	for _, g := range groups {
		sequences = append(sequences, g.members...)
	}
	if name = d.names.definition(name); len(sequences) > 0 {
		params = " (" + strings.Join(sequences, " ") + " : Z -> Z)" + params
	}
	d.definition("%s%s : %s :=\n%s", name, params, sort, body)
	return &symbol{head: strings.Join(append([]string{name}, sequences...), " "), groups: groups}
}

func integerParams(params []*node) string {
	if len(params) == 0 {
		return ""
	}
	return " (" + strings.Join(tracks(params), " ") + " : Z)"
}

// name returns the identifier of a symbol that declare made.
func (s *symbol) name() string { return strings.Fields(s.head)[0] }

// apart runs the proof of a lemma, which cannot use the focus of the proof that needs it.
func (d *development) apart(k int, prove func()) {
	if k != d.k {
		refuse("it mixes the bases %d and %d", k, d.k)
	}
	defer func(outer *fact) { d.context = outer }(d.context)
	d.context = nil
	prove()
}

// function defines a total function. Its fact is proved when it is first needed.
func (d *development) function(name string, params []*node, body *node) *symbol {
	s, k := d.declare(name, groupsOf(body), integerParams(params), "Z", body.text), d.k
	var instances func([]string) []fact
	s.facts = func(args []string) []fact {
		d.apart(k, func() {
			if instances == nil {
				value := pinned(s.at(params...))
				instances = d.generalize(s.name()+"'graph", s, tracks(params), d.entailed(equal(body, value), call("@eq_refl Z", value.text)))
			}
		})
		return instances(args)
	}
	return s
}

// predicate defines a predicate. The condition for each truth value is proved when it is first needed.
func (d *development) predicate(name string, params []*node, body *node) *symbol {
	s, k := d.declare(name, groupsOf(body), integerParams(params), "Prop", body.text), d.k
	instances := map[bool]func([]string) condition{}
	s.suffices = func(args []string, want bool) condition {
		d.apart(k, func() {
			if instances[want] != nil {
				return
			}
			c, goal := d.suffices(body, want), s.at(params...)
			if !want {
				goal = not(goal)
			}
			apply := d.auxiliary(fmt.Sprint(s.name(), "'", want), s.groups, tracks(params), d.proposition(c.literal)+" -> "+goal.text, c.proof)
			instances[want] = func(args []string) condition { return condition{c.renamed(tracks(params), args), apply(args)} }
		})
		return instances[want](args)
	}
	return s
}

// let defines a partial function of variables that are at least floor. If its value can be computed, that is a total
// function, beside a predicate for the domain. Otherwise it is a predicate for the graph.
func (d *development) let(name string, floor *big.Int, vars []*resolve.Var, body *resolve.Expr) *symbol {
	var p, onNaturals partial
	inner, params := d.open(name).bind(floor, vars...)
	value := inner.term(body, &p)
	if last := len(p.helpers) - 1; last >= 0 {
		d.comment("The last argument of the next predicate is the value of %s.", name)
		if p.helpers[last] == value {
			p.helpers = p.helpers[:last]
			return d.predicate(name, append(params, value), p.satisfy())
		}
		y := inner.helper("y", nil)
		return d.predicate(name, append(params, y), p.satisfy(equal(y, value)))
	}
	s := d.function(name, params, value)
	if p.conditions != nil {
		inner, _ = d.open().bind(new(big.Int), vars...)
		inner.term(body, &onNaturals)
		s.domain, s.totalOnNaturals = d.predicate(s.name()+"_defined", params, p.satisfy()), onNaturals.conditions == nil
	}
	return s
}

// power returns the built-in predicate, whose automaton is checked by Rules.powers.
func (d *development) power(s *resolve.Symbol) *symbol {
	if d.powers[d.k] != nil {
		return d.powers[d.k]
	}
	h, n, m, k := d.onIntegers(s.Relation.DFA), variable("n'", nil), variable("m'", nil), integer(int64(d.k))
	at := func(x ...string) literal { return literal{h, x, true} }
	multiple := quantify(resolve.Exists, []*node{m}, and(binary(resolve.Lt, integer(0), m), equal(n, binary(resolve.Mul, k, m)), d.holds(at(m.text))))
	law := quantify(resolve.ForAll, []*node{n}, binary(resolve.Iff, d.holds(at(n.text)), binary(resolve.Or, equal(n, integer(1)), multiple)))
	name := "power'" + k.text
	proof := call("R.powers", k.text, lambda(n.text, d.answer(at(n.text))), "eq_refl", d.establish(law))
	fmt.Fprintf(&d.proofs, "\nDefinition %s := %s.\n", name, proof)
	d.powers[d.k] = &symbol{head: "is_power " + k.text, suffices: func(args []string, want bool) condition {
		return condition{literal{h, args, want}, call(map[bool]string{true: "proj1", false: "proj2"}[want], call(name, args...))}
	}}
	return d.powers[d.k]
}
