package presburger

import "slices"

// This file respells a bounded quantifier that was written with a variable for each index, and equations between them:
//
//	Ex,y x+y+1=n & W[i+x]!=W[j+y]                      becomes   Ey y<n & W[i+n-y-1]!=W[j+y]
//	Eu,v i<=u & u<i+n & v<j+n & u+j=v+i & W[u]!=W[v]   becomes   Ev j<=v & v<j+n & W[v+i-j]!=W[v]
//
// Induction (induction.go) needs the bound in sight, and learns least when nothing else reads the bound's variables.
// A sum is otherwise never substituted into an index, since each variable there multiplies the states of its DFAO.

// maxIndexWidth is the most variables that respelling may leave in an index or a constraint.
const maxIndexWidth = 3

// byOffset returns b with one bound variable, which has an upper bound, if b compares words at several and its equations allow that. Otherwise it returns b.
func (r *run) byOffset(b *block) *block {
	compares := func(p clause) bool { return readsWords(p) && len(except(b.bound, p.free())) < len(b.bound)-1 }
	signed := func(v *variable) bool { return !v.numeration.ranked() }
	if len(b.vars) == 0 || !slices.ContainsFunc(b.parts, compares) || slices.ContainsFunc(merged(b.bound, b.vars), signed) {
		return b
	}
	one := b
	for one != nil && len(one.bound) > 1 {
		one = r.withoutEquation(one)
	}
	if one == nil {
		return b
	}
	// Counting from a lower bound may narrow an index.
	t := one.bound[0]
	for _, p := range one.parts {
		if l, ok := p.inequality(); ok && isInt(l.coefficient(t), -1) {
			offset := r.helper(t.numeration)
			start, _ := l.solve(t)
			shifted := r.replaced(one, t, start.minus(variableLinear(offset).negative()), offset)
			if shifted != nil && widest(shifted) < widest(one) {
				one = shifted
				break
			}
		}
	}
	bounds := func(p clause) bool {
		l, ok := p.inequality()
		return ok && l.coefficient(one.bound[0]).Sign() > 0
	}
	if widest(one) > maxIndexWidth || !slices.ContainsFunc(one.parts, bounds) {
		return b
	}
	return one
}

// withoutEquation returns b with a bound variable fewer, by solving an equation for it, or else nil.
func (r *run) withoutEquation(b *block) *block {
	for _, p := range b.parts {
		if l, ok := p.equation(); ok {
			for _, v := range b.bound {
				if value, unit := l.solve(v); unit {
					return r.replaced(b, v, value)
				}
			}
		}
	}
	return nil
}

// replaced returns b with value for its bound variable v, and without the inequalities that others imply. The values of the fresh
// variables must reach all that b allows for v. It returns nil if that needs further variables, or leaves no quantifier.
func (r *run) replaced(b *block, v *variable, value linear, fresh ...*variable) *block {
	bound := append(except(b.bound, []*variable{v}), fresh...)
	var parts []clause
	for _, p := range append(r.substituteAll(b.parts, v, value), inDomain(v.numeration, value)) {
		if quantified(p) {
			return nil
		}
		if !slices.ContainsFunc(parts, func(q clause) bool { return stronger(q, p) }) {
			parts = append(slices.DeleteFunc(parts, func(q clause) bool { return stronger(p, q) }), p)
		}
	}
	c := r.exists(bound, parts...)
	if result, ok := c.node.(*block); ok && !c.negated && len(result.bound) > 0 {
		return result
	}
	return nil
}

// stronger reports whether p and q are inequalities over the naturals, and p evidently implies q.
func stronger(p, q clause) bool {
	l, first := p.inequality()
	m, second := q.inequality()
	return first && second && l.minus(m).natural()
}
