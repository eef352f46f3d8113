package presburger

import (
	"slices"
)

const (
	// wideAlphabet is the number of letters from which sparseness matters more than states. A disjunction
	// so wide is not built on its own: it is dense, where its alternatives within their context may be sparse.
	wideAlphabet = 1000
	// maxCases bounds how many alternatives one conjunction is multiplied out into.
	maxCases = 64
)

// exists returns the clause that some values of bound satisfy all the parts, rewritten:
// nested conjunctions are flattened, equations are substituted away, and
// quantifiers move into disjunctions.
func (r *run) exists(bound []*variable, parts ...clause) clause {
	return r.rewrite(bound, parts, maxCases)
}

// or returns the disjunction of the clauses.
func (r *run) or(alternatives ...clause) clause {
	return r.exists(nil, negations(alternatives)...).not()
}

func (r *run) rewrite(bound []*variable, parts []clause, cases int) clause {
	b := &block{bound: slices.Clone(bound)}
	for changed := true; changed; {
		b.parts = nil
		for _, p := range parts {
			inner, ok := p.node.(*block)
			switch {
			case ok && !p.negated:
				if len(inner.bound) > 0 {
					inner = r.apart(inner, slices.Concat(b.bound, freeOf(parts)))
				}
				b.bound, b.parts = append(b.bound, inner.bound...), append(b.parts, inner.parts...)
			case ok && len(inner.parts) == 0:
				return constantClause(false)
			default:
				b.parts = append(b.parts, p)
			}
		}
		parts, changed = r.substituteOne(b)
	}
	all := freeOf(b.parts)
	b.vars = except(all, b.bound)
	b.bound = except(all, b.vars)
	for i, p := range b.parts {
		alternatives, ok := p.disjuncts()
		if !ok {
			continue
		}
		alone := len(b.parts) == 1 && len(b.bound) > 0
		if alone || len(b.parts) > 1 && len(alternatives) <= cases && width(p.free()) >= wideAlphabet && b.constrains(i) {
			for j, a := range alternatives {
				alternatives[j] = r.rewrite(b.bound, slices.Replace(slices.Clone(b.parts), i, i+1, a), cases/len(alternatives))
			}
			return r.rewrite(nil, negations(alternatives), 0).not()
		}
	}
	if len(b.parts) == 1 && len(b.bound) == 0 {
		return b.parts[0]
	}
	return clause{node: b}
}

// withParts returns c rewritten with each part in turn replaced, or c itself if none changes. replace sees the earlier replacements.
func (r *run) withParts(c clause, replace func(parts []clause, i int) clause) clause {
	parts := slices.Clone(partsOf(c.node))
	for i := range parts {
		parts[i] = replace(parts, i)
	}
	if slices.Equal(parts, partsOf(c.node)) {
		return c
	}
	if b, ok := c.node.(*block); ok {
		return r.exists(b.bound, parts...).negatedIf(c.negated)
	}
	return exclusiveOr(parts[0], parts[1]).negatedIf(c.negated)
}

// exclusiveOr returns the clause that exactly one of a and b holds.
func exclusiveOr(a, b clause) clause {
	for range 2 {
		if constant, ok := a.node.(*block); ok && len(constant.parts) == 0 {
			return b.negatedIf(!a.negated)
		}
		a, b = b, a
	}
	return clause{node: &parity{a, b}}
}

// apart returns b with new variables for those of its bound ones that are taken.
// That happens once a disjunction is multiplied out, as each case has a copy of the quantifiers beside it.
func (r *run) apart(b *block, taken []*variable) *block {
	for i, v := range b.bound {
		if slices.Contains(taken, v) {
			fresh := r.helper(v.numeration)
			b = &block{slices.Replace(slices.Clone(b.bound), i, i+1, fresh), r.substituteAll(b.parts, v, variableLinear(fresh)), b.vars}
		}
	}
	return b
}

// constrains reports whether b has a quantifier, or a part besides the ith that may be sparse.
func (b *block) constrains(i int) bool {
	for j, p := range b.parts {
		if j != i && !p.negated {
			return true
		}
	}
	return len(b.bound) > 0
}

func freeOf(parts []clause) []*variable {
	lists := make([][]*variable, len(parts))
	for i, p := range parts {
		lists[i] = p.free()
	}
	return merged(lists...)
}

// substituteOne looks for an equation that gives a bound variable a value which
// costs nothing to put in its place, and returns b's parts with that done.
func (r *run) substituteOne(b *block) ([]clause, bool) {
	for i, p := range b.parts {
		l, ok := p.equation()
		if !ok {
			continue
		}
		for _, v := range l.vars {
			if !slices.Contains(b.bound, v) {
				continue
			}
			value, ok := l.solve(v)
			if !ok || !substitutable(b.parts, i, v, value) {
				continue
			}
			parts := r.substituteAll(b.parts, v, value)
			parts[i] = inDomain(v.numeration, value)
			return parts, true
		}
	}
	return nil, false
}

// substitutable reports whether value can replace v, which parts[defining] defines. A variable
// always can, and a constant wherever it is not needed as a track. A sum goes only into
// constraints, and only if none gets wider than the widest that there was.
func substitutable(parts []clause, defining int, v *variable, value linear) bool {
	if value.variable() != nil {
		return true
	}
	widest := 0
	for _, p := range parts {
		if p.mentions(v) {
			widest = max(widest, len(p.free()))
		}
	}
	for i, p := range parts {
		if i == defining || !p.mentions(v) {
			continue
		}
		switch n := p.node.(type) {
		case *application:
			return false
		case *constraint:
			if len(n.substitute(v, value).vars) > widest {
				return false
			}
		default:
			if len(value.vars) > 0 {
				return false
			}
		}
	}
	return true
}

func (r *run) substituteAll(parts []clause, v *variable, value linear) []clause {
	result := make([]clause, len(parts))
	for i, p := range parts {
		result[i] = r.substitute(p, v, value)
	}
	return result
}

// substitute returns c with value in place of v. It is equivalent where value is in v's domain.
func (r *run) substitute(c clause, v *variable, value linear) clause {
	if !c.mentions(v) {
		return c
	}
	var result clause
	switch n := c.node.(type) {
	case *constraint:
		result = constrain(n.substitute(v, value), n.equal)
	case *application:
		args := make([]linear, len(n.args))
		for i, arg := range n.args {
			args[i] = variableLinear(arg).substitute(v, value)
		}
		result = r.apply(*n, numerations(n.args), args)
	case *wordTest:
		result.node = n.withArguments(func(arg linear) linear { return arg.substitute(v, value) })
	case *parity:
		result.node = &parity{r.substitute(n.left, v, value), r.substitute(n.right, v, value)}
	case *block:
		n = r.apart(n, value.vars)
		result = r.exists(n.bound, r.substituteAll(n.parts, v, value)...)
	}
	result.negated = result.negated != c.negated
	return result
}

// apply returns a's automaton applied to args, with a bound variable for each that is compound.
func (r *run) apply(a application, tracks []*Numeration, args []linear) clause {
	var helpers []*variable
	var definitions []clause
	a.args, helpers, definitions = r.name(tracks, args)
	return r.exists(helpers, append(definitions, clause{node: &a})...)
}

// name gives each argument a variable, and returns the new ones with their definitions.
func (r *run) name(tracks []*Numeration, args []linear) (vars, helpers []*variable, definitions []clause) {
	for i, arg := range args {
		v := arg.variable()
		if v == nil {
			v = r.helper(tracks[i])
			helpers, definitions = append(helpers, v), append(definitions, constrain(variableLinear(v).minus(arg), true))
		}
		vars = append(vars, v)
	}
	return vars, helpers, definitions
}
