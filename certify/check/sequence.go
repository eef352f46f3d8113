package check

import (
	"math/big"
	"slices"
)

// A member is one of the sequences that an item defines.
type member struct {
	self                *definition
	from                *big.Int
	vars, initial, body *node // a least has no vars
	automata            []*node
}

func (it *item) members() (members []member) {
	for _, p := range it.parts() {
		switch a := p.args; p.text {
		case "sequence":
			members = append(members, member{p.definition, new(big.Int), a[1], a[2], a[3], a[4:]})
		case "rule", "regular":
			members = append(members, member{p.definition, a[2].integer(), a[1], a[3], a[4], a[5:]})
		default:
			members = append(members, member{p.definition, a[1].integer(), nil, a[2], a[3], a[4:]})
		}
	}
	return members
}

// member returns the one that defines a key.
func (it *item) member(k key) member {
	members := it.members()
	return members[slices.IndexFunc(members, func(m member) bool { return m.self.key == k })]
}

// start returns the first index whose term is not given.
func (m member) start() *big.Int {
	return new(big.Int).Add(m.from, big.NewInt(int64(len(m.initial.args))))
}

// guess returns the graph that the automata of a sequence give from its first index on, with the value 0 below that.
func (s *system) guess(m member) template {
	n, y, size := s.fresh(integer), s.fresh(integer), s.fresh(integer)
	graph := s.instance(s.load(m.automata[0].listing, nonzero, true), n, y)
	if len(m.automata) > 1 {
		below := s.instance(s.load(m.automata[1].listing, nonzero, true), n, size)
		graph = s.or(graph, s.graph(helper(size, below).times(big.NewInt(-1)), y))
	}
	before := s.where(n, "<", m.from)
	return template{[]variable{n, y}, s.or(s.and(before, s.constant(y, new(big.Int))), s.andNot(graph, before))}
}

// at returns the value of a sequence at a number, or at a variable.
func (s *system) at(m member, l linear) value { return s.term(m.call("n"), scope{}.with("n", l)) }

// call returns the term for the sequence at a variable.
func (m member) call(variable string) *node {
	return &node{kind: list, text: "apply", args: []*node{{kind: nameToken, text: m.self.name}, {kind: nameToken, text: variable}}, definition: m.self, counts: m.self.counts}
}

// sequences proves that the guesses are the sequences that the item defines. Meanwhile its definitions stand for the guesses.
func (s *system) sequences(it *item) {
	members, n := it.members(), s.fresh(natural)
	for _, m := range members {
		if !m.self.counts { // a series is a total function
			guess := m.self.build(it)
			require(s.not(s.exists(guess.relation, guess.params[1])).empty(), "the automaton has no value for some n")
			require(s.compare(s.at(m, n.linear()), "<", s.at(m, n.linear())).empty(), "the automaton has two values for some n")
		}
		held := s.budget.held
		for i, c := range m.initial.integers() {
			s.budget.held = held
			index := number(m.from).offset(int64(i))
			require(!s.compare(s.at(m, index), "=", plain(number(c))).empty(), "the automaton has another value at %v", index.constant)
		}
	}
	if it.is("least") {
		if members[0].body.contains(func(n *node) bool { return n.is("count") }) {
			giveUp("its sentence counts")
		}
		s.least(members[0], n)
		return
	}
	// needs[i][j] holds at the n at which rule i calls sequence j there.
	needs := make([][]*relation, len(members))
	for i, m := range members {
		env, later := scope{}.with(m.vars.args[0].text, n.linear()), s.where(n, ">=", m.start())
		env = env.given(later)
		obeys := &node{kind: list, text: "=", args: []*node{m.call(m.vars.args[0].text), m.body}, counts: m.self.counts || m.body.counts}
		if m.self.counts {
			obeys.text = "-"
			x, defined := s.series(obeys, env, s.domain(n))
			require(s.andNot(later, defined).empty() && len(s.minimal(s.multiply(indicator(later), x)).rows) == 0, "the matrices break the rule")
		} else {
			require(s.andNot(later, s.formula(obeys, env, true)).empty(), "the automaton breaks the rule")
		}
		needs[i] = slices.Repeat([]*relation{constantly(false)}, len(members))
		for j, callee := range members {
			held := s.budget.held
			s.calls(m.body, env, callee.self, func(call *node, env scope) {
				s.budget.held = held + needs[i][j].bytes()
				argument := s.term(call.args[1], env)
				if callee.start().Cmp(m.start()) > 0 { // its given terms are at hand
					argument.where = s.constrain(argument.where, constantly(true), argument.minus(number(callee.start())), ">=")
				}
				calledAt := func(op string) *relation {
					r := s.reached(s.and(later, s.compare(argument, op, plain(n.linear()))), env)
					return s.exists(r, without(r.vars, []variable{n})...)
				}
				if i == j {
					require(calledAt(">=").empty(), "the argument of %v is not always smaller", call)
				} else {
					require(calledAt(">").empty(), "the argument of %v is sometimes greater", call)
					needs[i][j] = s.or(needs[i][j], calledAt("="))
				}
			})
		}
	}
	for k := range needs { // Warshall's algorithm
		require(needs[k][k].empty(), "at some n the rules call each other in a cycle")
		for i := k + 1; i < len(needs); i++ {
			for j := k + 1; j < len(needs); j++ {
				needs[i][j] = s.or(needs[i][j], s.and(needs[i][k], needs[k][j]))
			}
		}
	}
}

// calls visits each call of f in t, with its scope.
func (s *system) calls(t *node, env scope, f *definition, visit func(call *node, env scope)) {
	if !t.contains(func(n *node) bool { return n.definition == f }) {
		return
	}
	for i, arg := range t.args {
		switch {
		case t.is("sum") && i == 3:
			var first value
			var count int64
			var inner scope
			if !succeeds[noGraph](func() { first, count, inner = s.indices(t, env) }) {
				_, _, inner, _ = s.span(t, env)
				s.calls(arg, inner, f, visit)
			}
			for j := range count {
				s.calls(arg, inner.with(t.args[2].args[0].text, first.offset(j)), f, visit)
			}
		case slices.ContainsFunc([]string{"exists", "forall", "infinitely", "min", "max", "count"}, t.is) && i == 1:
			inner, vars := s.declare(env, t.args[0])
			if t.is("min") && s.universe == natural { // it stops at its value
				solutions, x := s.solutions(t, env)
				inner = inner.given(s.not(s.beaten(t, solutions, x, vars[0])))
			}
			s.calls(arg, inner, f, visit)
		default:
			s.calls(arg, env.operand(t, i), f, visit)
		}
	}
	if t.definition == f {
		visit(t, env)
	}
}
