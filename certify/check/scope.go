package check

import "maps"

// A scope is the surroundings of a term or a formula.
type scope struct {
	names   map[string]linear
	premise *premise
	probing bool // see [system.probe]
}

// A premise is a formula that has a known truth value wherever the scope is evaluated, or a relation
// that holds there. The premises before it are in its own scope.
type premise struct {
	formula  *node
	scope    scope
	truth    bool
	relation *relation
}

func (env scope) with(name string, l linear) scope {
	names := map[string]linear{}
	maps.Copy(names, env.names)
	names[name] = l
	env.names = names
	return env
}

// given returns env with the premise that r holds.
func (env scope) given(r *relation) scope {
	env.premise = &premise{scope: env, relation: r}
	return env
}

// declare binds the names in a list to new variables. Unless a domain is given, each ranges over the universe of its numeration.
func (s *system) declare(env scope, list *node, domain ...variable) (scope, []variable) {
	vars := make([]variable, len(list.args))
	for i, name := range list.args {
		own := name.numeration(s)
		vars[i] = own.fresh(append(domain, own.universe)[0])
		env = env.with(name.text, vars[i].linear())
	}
	return env, vars
}

// numeration returns the one that is written with a variable, or else s.
func (n *node) numeration(s *system) *system {
	if n.definition != nil {
		return n.definition.system
	}
	return s
}

// operand returns the scope of n.args[i]. Evaluation runs from left to right, and skips a branch
// that is not taken and the operands after one that settles a connective.
func (env scope) operand(n *node, i int) scope {
	switch {
	case n.is("if") && i > 0:
		env.premise = &premise{n.args[0], env, i == 1, nil}
	case n.is("and") || n.is("or") || n.is("=>"):
		for _, earlier := range n.args[:i] {
			env.premise = &premise{earlier, env, !n.is("or"), nil}
		}
	}
	return env
}

// reached returns the assignments of r under which the scope is evaluated.
func (s *system) reached(r *relation, env scope) *relation {
	for p := env.premise; p != nil; p = p.scope.premise {
		if p.relation == nil {
			p.relation = s.formula(p.formula, p.scope, p.truth)
		}
		r = s.and(r, p.relation)
	}
	return r
}
