package check

import (
	"math/big"
	"slices"
)

// The names of an index and of a value that is tried there. No name in a certificate starts with a sign.
const here, tried = "#n", "#m"

// maxExceptions is the most indices that are taken one by one.
const maxExceptions = 8

// least proves that a total function g with the given terms is the lexicographically least solution of a sentence.
// It is a solution. And at each later n, for each natural m < g(n), the sentence is false of every sequence that starts
// g(0), ..., g(n-1), m. So no solution is less than g where the two first differ.
func (s *system) least(g member, n variable) {
	require(s.compare(s.at(g, n.linear()), "<", plain(number(new(big.Int)))).empty(), "the automaton has a negative value")
	require(s.formula(g.body, scope{}, false).empty(), "the automaton breaks the sentence")
	m := s.fresh(natural)
	open := s.and(s.where(n, ">=", g.start()), s.compare(plain(m.linear()), "<", s.at(g, n.linear())))
	ruledOut := func(index linear, k trial) *relation {
		env := scope{premise: &premise{relation: open}}.with(here, index).with(tried, m.linear())
		return s.surely(g.body, false, env, k)
	}
	// Each of these steps would be sound alone. The first costs least, and the last rules out most.
	open = s.andNot(open, ruledOut(n.linear(), trial{g.self, false, 0}))
	if indices, _ := s.values(open, n); len(indices) <= maxExceptions {
		for _, c := range indices {
			for _, few := range []int64{min(c.Int64(), maxExceptions) + 2, 0} {
				if there := s.and(open, s.constant(n, c)); !there.empty() {
					open = s.andNot(open, s.and(there, ruledOut(number(c), trial{g.self, true, few})))
				}
			}
		}
	}
	require(open.empty() || s.andNot(open, ruledOut(n.linear(), trial{g.self, true, 0})).empty(), "a lesser value is not ruled out")
}

// A trial knows a sequence below the index here, and takes the value tried for its term there.
// Unless inner is set, it does not know that term within the argument of another call.
type trial struct {
	self  *definition
	inner bool
	few   int64 // if positive, an outermost variable that needs a witness takes only the values below this
}

// rewrite returns t with the tried value in place. A call that is still made at that index or beyond is of an unknown term.
func (k trial) rewrite(t *node) *node {
	clone := *t
	if t.definition != k.self || k.inner {
		clone.args = slices.Clone(t.args)
		for i, arg := range t.args {
			clone.args[i] = k.rewrite(arg)
		}
	}
	if t.definition != k.self {
		return &clone
	}
	test := &node{text: "=", args: []*node{clone.args[1], {kind: nameToken, text: here}}}
	return &node{text: "if", args: []*node{test, {kind: nameToken, text: tried}, &clone}}
}

// surely returns assignments under which f has the wanted value, whatever the unknown terms are. This is Kleene's three-valued logic.
func (s *system) surely(f *node, want bool, env scope, k trial) (r *relation) {
	if !f.contains(func(n *node) bool { return n.definition == k.self }) {
		return s.formula(f, env, want)
	}
	defer s.budget.leave(s.budget.enter(), &r)
	switch f.text {
	case "not":
		return s.surely(f.args[0], !want, env, k)
	case "and", "or", "=>":
		var parts []*relation
		conjunction := f.is("and") == want
		for i, arg := range f.args {
			part := s.surely(arg, want != (f.is("=>") && i == 0), env, k)
			if parts = append(parts, part); conjunction {
				env.premise = &premise{scope: env, relation: part}
			}
		}
		if conjunction {
			return s.all(parts)
		}
		return s.or(parts...)
	case "xor", "<=>":
		same := f.is("<=>") == want
		both := func(first bool) *relation {
			return s.and(s.surely(f.args[0], first, env, k), s.surely(f.args[1], first == same, env, k))
		}
		return s.or(both(true), both(false))
	case "exists", "forall":
		few := k.few
		if k.few = 0; few > 0 && f.is("exists") == want && len(f.args[0].args) == 1 {
			var instances []*relation
			for c := range few {
				instances = append(instances, s.surely(f.args[1], want, env.with(f.args[0].args[0].text, number(big.NewInt(c))), k))
			}
			return s.or(instances...)
		}
		inner, vars := s.declare(env, f.args[0])
		if r = s.surely(f.args[1], want, inner, k); f.is("exists") == want {
			return s.exists(r, vars...)
		}
		return s.not(s.exists(s.not(r), vars...))
	}
	f, own := k.rewrite(f), s.fresh(integer)
	r = s.formula(f, env, want)
	s.calls(f, env, k.self, func(call *node, inner scope) {
		unknown := s.reached(s.compare(s.term(call.args[1], inner), ">=", plain(env.names[here])), inner)
		r = s.andNot(r, s.exists(unknown, slices.DeleteFunc(slices.Clone(unknown.vars), func(v variable) bool { return v <= own })...))
	})
	return r
}
