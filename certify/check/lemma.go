package check

import (
	"math/big"
	"slices"
)

// A lemma is a quantified formula with its automaton. The subset construction that would find
// that automaton may explode, but to confirm it takes only products and one of two searches.

// lemma proves that the automaton of a lemma accepts exactly where its formula holds.
func (s *system) lemma(it *item) {
	f := it.args[2]
	require(f.is("exists") || f.is("forall"), "its formula has no quantifier")
	env, params := s.declare(scope{}, it.args[1])
	env, bound := s.declare(env, f.args[0])
	some := s.listed(it, params) // where the bound variables are said to have a witness
	if f.is("forall") {
		some = s.not(some)
	}
	if len(it.args) > 4 {
		s.induction(template{params, some}, f, env, it.args[4].text, bound)
		return
	}
	body := s.and(s.formula(f.args[1], env, f.is("exists")), s.domain(params...))
	some = s.and(some, s.domain(params...)) // a relation may lack the variables that it leaves free, and the search compares strings
	require(s.andNot(body, some).empty(), "the automaton misses a witness")
	require(included(s.budget, some.automaton, s.relabel(body.automaton, body.vars, params).closed()), "the automaton claims a witness that does not exist")
}

// induction confirms where a body has a witness, by induction on the parameter l. The conjuncts that mention l form a guard, such as t < l,
// which must not shrink as l grows. So there is a witness at l+1 if there is one at l, or among the values that the guard has just let in.
func (s *system) induction(some template, f *node, env scope, name string, bound []variable) {
	l, ok := env.names[name].variable()
	require(ok && l%2 == natural && slices.Contains(some.params, l), "%s is not a natural parameter", name)
	var guards, later, rest []*relation
	for _, part := range operands(f.args[1], env, f.is("exists"), true) {
		part.premise = nil
		if r := s.formula(part.node, part.scope, part.want); slices.Contains(r.vars, l) {
			guards, later = append(guards, r), append(later, s.formula(part.node, part.with(name, l.linear().offset(1)), part.want))
		} else {
			rest = append(rest, r)
		}
	}
	guard, next, zero := s.all(guards), s.all(later), s.constant(l, new(big.Int))
	within := func(r *relation) *relation { return s.exists(s.all(append([]*relation{r}, rest...)), bound...) }
	args := make([]linear, len(some.params))
	for i, v := range some.params {
		if args[i] = v.linear(); v == l {
			args[i] = args[i].offset(1)
		}
	}
	require(s.andNot(guard, next).empty(), "the guard shrinks as %s grows", name)
	require(s.equal(s.and(some.relation, zero), within(s.and(guard, zero))), "the automaton is wrong at %s = 0", name)
	require(s.equal(s.on(some, args...), s.or(some.relation, within(s.andNot(next, guard)))), "the automaton is wrong from %s to %[1]s + 1", name)
}

// cited returns where the quantified formula f has a witness, by the lemma of which it is said to be an instance.
// It also returns where an argument is outside the domain of that lemma, which then says nothing.
func (s *system) cited(f *node, env scope) (some, outside *relation) {
	by := f.args[2]
	lemma, its, t := by.definition.item(), scope{}, by.definition.get()
	args := make([]linear, len(t.params))
	outside = constantly(false)
	for i, param := range lemma.args[1].args {
		var ok bool
		args[i], ok = by.args[i+1].linear(env)
		require(ok, "%v is not a linear form", by.args[i+1])
		if its = its.with(param.text, args[i]); t.params[i]%2 == natural {
			outside = s.or(outside, s.constrain(constantly(true), constantly(true), args[i], "<"))
		}
	}
	require(lemma.system == s && s.alike(f, lemma.args[2], env, its), "%v is not an instance of %s", f, by.definition.name)
	if some = s.on(t, args...); f.is("forall") {
		some = s.andNot(s.not(some), outside)
	}
	return some, outside
}

// alike reports whether two trees are the same, but for their hints, the names of their bound variables, and how their linear forms are written.
func (s *system) alike(a, b *node, left, right scope) bool {
	x, first := a.linear(left)
	if y, second := b.linear(right); first || second {
		return first && second && len(x.minus(y).factors) == 0 && x.constant.Cmp(y.constant) == 0
	}
	unhinted := func(n *node) []*node {
		return slices.DeleteFunc(slices.Clone(n.args), func(arg *node) bool { return arg.is("by") })
	}
	return a.text == b.text && a.definition == b.definition && slices.EqualFunc(unhinted(a), unhinted(b), func(p, q *node) bool {
		if !p.is("") {
			return a.definition != nil && p == a.args[0] || s.alike(p, q, left, right)
		}
		return slices.EqualFunc(p.args, q.args, func(u, v *node) bool { // a list of variables
			both := s.fresh(integer).linear()
			left, right = left.with(u.text, both), right.with(v.text, both)
			return u.definition == v.definition
		})
	})
}

// linear returns the linear form that t is, if it has only variables, constants, sums and multiples.
func (n *node) linear(env scope) (linear, bool) {
	switch {
	case n.kind == integerToken:
		return number(n.integer()), true
	case n.kind == nameToken:
		return env.names[n.text], true
	case !n.is("+") && !n.is("-") && !n.is("*"):
		return linear{}, false
	}
	x, first := n.args[0].linear(env)
	y, second := n.args[1].linear(env)
	switch {
	case !first || !second:
		return linear{}, false
	case n.is("+"):
		return x.plus(big.NewInt(1), y), true
	case n.is("-"):
		return x.minus(y), true
	case len(x.factors) == 0:
		return y.times(x.constant), true
	}
	return x.times(y.constant), len(y.factors) == 0
}
