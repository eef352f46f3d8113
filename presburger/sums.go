package presburger

import (
	"context"
	"math/big"
	"slices"
)

// This file gives a variable of its own to a sum within an index, under a bounded quantifier:
//
//	Et t<2*n & W[i+t]!=W[i+n+t]   becomes   Em,l m=i+n & l=2*n & $G(i,m,l),   where G is Et t<l & W[i+t]!=W[m+t]
//
// G has none of the carries of the sum, so its NFA is smaller, and formulas about squares, cubes, borders and periods all
// share it. But it answers a more general question, whose automaton may be far larger. So it races the formula as written.

// summedBlock compiles b, in a race with its form with a named sum if it has one.
func (r *run) summedBlock(ctx context.Context, b *block) (factor, error) {
	usual := func(ctx context.Context) (factor, error) { return r.guardedBlock(ctx, b) }
	if len(b.bound) != 1 || !b.bound[0].numeration.ranked() {
		return usual(ctx)
	}
	t := b.bound[0]
	at := slices.IndexFunc(b.parts, func(p clause) bool {
		bound, ok := p.inequality()
		return ok && bound.coefficient(t).Sign() > 0 && len(bound.vars) > 1
	})
	index, ok := summedIndex(b, t, b.vars)
	if at < 0 || !ok {
		return usual(ctx)
	}
	sum := index.substitute(t, constantLinear(0))
	sum = sum.minus(linear{offset: sum.offset})
	bound, _ := b.parts[at].inequality()
	body := r.exists(nil, slices.Delete(slices.Clone(b.parts), at, at+1)...)
	m, l := r.helper(t.numeration), r.helper(t.numeration)
	if named := r.withSum(body, sum, variableLinear(m)); named == body || len(named.free()) > len(body.free()) {
		return usual(ctx)
	}
	named := shortcut[factor]{method: "named sums", lead: 4, compute: func(ctx context.Context) (factor, bool, error) {
		beyond, err := r.leastBeyond(ctx, bound, t, l)
		if err != nil {
			return factor{}, false, err
		}
		var cases []clause
		for _, value := range []linear{variableLinear(m), constantLinear(-1).minus(variableLinear(m))} { // the sum may be negative
			definition := compare(value, Eq, sum)
			if _, possible := definition.equation(); !possible {
				continue
			}
			g := r.exists(b.bound, compare(variableLinear(t), Lt, variableLinear(l)), r.withSum(body, sum, value))
			dfa, err := r.automatonOf(ctx, g.free(), g)
			if err != nil {
				return factor{}, false, err
			}
			cases = append(cases, r.exists([]*variable{m, l}, beyond.source, definition, applied("general", dfa, g.free()...).source))
		}
		f, err := r.factor(ctx, r.or(cases...))
		return f, true, err
	}}
	return raceFactor(ctx, b, named, usual)
}

// summedIndex returns an index within n that has t, with the coefficient 1 or -1, and otherwise several of the free variables.
func summedIndex(n node, t *variable, free []*variable) (linear, bool) {
	if test, ok := n.(*wordTest); ok {
		for _, l := range test.lookups {
			for _, arg := range l.args {
				if _, unit := arg.solve(t); unit && len(arg.vars) > 2 && len(except(arg.vars, free)) == 1 {
					return arg, true
				}
			}
		}
	}
	for _, part := range partsOf(n) {
		if index, ok := summedIndex(part.node, t, free); ok {
			return index, true
		}
	}
	return linear{}, false
}

// withSum returns c with value in place of sum, in each index and constraint that has all its terms or all their negations.
func (r *run) withSum(c clause, sum, value linear) clause {
	if len(except(sum.vars, c.free())) > 0 {
		return c
	}
	changed := false
	replace := func(l linear) linear {
		for _, sign := range []int64{1, -1} {
			if rest := l.plus(big.NewInt(-sign), sum); !slices.ContainsFunc(rest.vars, func(v *variable) bool { return slices.Contains(sum.vars, v) }) {
				changed = true
				return rest.plus(big.NewInt(sign), value)
			}
		}
		return l
	}
	var result clause
	switch n := c.node.(type) {
	case *constraint:
		result = constrain(replace(n.linear), n.equal)
	case *wordTest:
		result.node = n.withArguments(replace)
	}
	if changed {
		return result.negatedIf(c.negated)
	}
	return r.withParts(c, func(parts []clause, i int) clause { return r.withSum(parts[i], sum, value) })
}
