package check

import (
	"math/big"
	"slices"
)

// formula returns the assignments under which f has the wanted truth value.
// Negations are pushed inward, so that only atoms and quantifiers are complemented.
func (s *system) formula(f *node, env scope, want bool) (r *relation) {
	defer s.budget.leave(s.budget.enter(), &r)
	env.probing = false
	have := true // the truth value that f has on r
	switch f.text {
	case "not":
		return s.formula(f.args[0], env, !want)
	case "and", "or", "=>":
		conjunction := (f.text == "and") == want
		var parts []*relation
		for _, part := range operands(f, env, want, conjunction) {
			parts = append(parts, s.formula(part.node, part.scope, part.want))
		}
		if conjunction {
			return s.all(parts)
		}
		return s.or(parts...)
	case "xor", "<=>":
		r, have = s.xor(s.formula(f.args[0], env, true), s.formula(f.args[1], env, true)), f.text == "xor"
	case "exists", "forall":
		r, have = s.witnessed(f, env), f.is("exists")
	case "infinitely":
		inner, vars := s.declare(env, f.args[0])
		r, have = s.finite(s.formula(f.args[1], inner, true), vars), false
	case "call":
		r = s.apply(f.definition.get(), f.args[1:], env)
	default:
		r = s.comparing(f, env)
	}
	if have != want {
		return s.not(r)
	}
	return r
}

// witnessed returns the assignments under which an exists is true, or a forall false.
func (s *system) witnessed(f *node, env scope) *relation {
	inner, vars := s.declare(env, f.args[0])
	if len(f.args) == 2 {
		return s.exists(s.formula(f.args[1], inner, f.is("exists")), vars...)
	}
	some, outside := s.cited(f, env)
	if outside.empty() {
		return some
	}
	return s.or(some, s.exists(s.and(outside, s.formula(f.args[1], inner, f.is("exists"))), vars...))
}

// comparing returns the assignments under which a comparison holds. If a side counts, their difference may still have an automaton.
func (s *system) comparing(f *node, env scope) *relation {
	if f.counts {
		x, first := s.probe(f.args[0], env)
		if y, second := s.probe(f.args[1], env); first && second {
			return s.compare(x, f.text, y)
		} else if difference, ok := s.lift(&node{kind: list, text: "-", args: f.args, counts: true}, env); ok {
			return s.compare(difference, f.text, plain(number(new(big.Int))))
		}
	}
	return s.compare(s.term(f.args[0], env), f.text, s.term(f.args[1], env))
}

// finite returns the assignments of the other variables under which vars have finitely many values in r: some bound is exceeded, in size, by none.
func (s *system) finite(r *relation, vars []variable) *relation {
	bounded := constantly(true)
	for _, v := range vars {
		bound, larger := s.of(v).fresh(natural), constantly(false)
		for _, sign := range []int64{1, -1} {
			larger = s.or(larger, s.exists(s.constrain(r, constantly(true), bound.linear().plus(big.NewInt(sign), v.linear()), "<"), vars...))
		}
		bounded = s.and(bounded, s.exists(s.not(larger), bound))
	}
	return bounded
}

// An operand is a formula in its scope, with the truth value that is wanted of it.
type operand struct {
	*node
	scope
	want bool
}

// operands flattens f, read as wanted, into those of one conjunction or one disjunction.
func operands(f *node, env scope, want, conjunction bool) (parts []operand) {
	if f.is("not") {
		return operands(f.args[0], env, !want, conjunction)
	}
	if !f.is("and") && !f.is("or") && !f.is("=>") || (f.is("and") == want) != conjunction {
		return []operand{{f, env, want}}
	}
	for i, arg := range f.args {
		parts = append(parts, operands(arg, env.operand(f, i), want != (f.is("=>") && i == 0), conjunction)...)
	}
	return parts
}

// all intersects the parts, each time taking one that adds the fewest variables.
func (s *system) all(parts []*relation) *relation {
	r := constantly(true)
	for len(parts) > 0 {
		next := slices.MinFunc(parts, func(a, b *relation) int { return len(without(a.vars, r.vars)) - len(without(b.vars, r.vars)) })
		i := slices.Index(parts, next)
		r, parts = s.and(r, next), slices.Delete(parts, i, i+1)
	}
	return r
}

// where returns the relation v op c.
func (s *system) where(v variable, op string, c *big.Int) *relation {
	return s.compare(plain(v.linear()), op, plain(number(c)))
}
