package regular

import (
	"context"
	"slices"

	"github.com/certify/certify/automaton"
)

// LeastNonzero returns the least word whose value is not 0, if there is one: the shortest,
// then the one whose first track is lexicographically least, then its second, and so on.
//
// Some word in a set X·Y has a nonzero value exactly when the span of the rows v·M_x is not orthogonal to
// that of the columns M_y·w. So digits are chosen one at a time, and the cost is polynomial in the length.
func (r *Representation) LeastNonzero(ctx context.Context) (word []automaton.Letter, found bool, err error) {
	if zero, err := r.IsZero(ctx); err != nil || zero {
		return nil, false, err
	}
	t, err := r.transpose(ctx)
	if err != nil {
		return nil, false, err
	}
	// columns[i] spans the M_y·w for the y that may follow the first i letters.
	columns := [][]vector{{r.final}}
	meets := func(u vector, i int) bool {
		return slices.ContainsFunc(columns[i], func(w vector) bool { return !dot(u, w).isZero() })
	}
	for !meets(r.start, 0) {
		longer, err := t.step(ctx, columns[0], 1, 0)
		if err != nil {
			return nil, false, err
		}
		columns, word = slices.Insert(columns, 0, longer), append(word, 0)
	}
	// The tracks that are settled are the remainder of a letter modulo weight.
	weight := automaton.Letter(1)
	for track, radix := range r.alphabet.Radices() {
		for i := len(word) - 1; i > 0 && track > 0; i-- {
			if columns[i], err = t.step(ctx, columns[i+1], weight, word[i]); err != nil {
				return nil, false, err
			}
		}
		rows, wider := []vector{r.start}, weight*automaton.Letter(radix)
		for i := range word {
			for ; ; word[i] += weight {
				next, err := r.step(ctx, rows, wider, word[i])
				if err != nil {
					return nil, false, err
				}
				if slices.ContainsFunc(next, func(u vector) bool { return meets(u, i+1) }) {
					rows = next
					break
				}
			}
		}
		weight = wider
	}
	return word, true, nil
}

// IsZero reports whether every row v·M_x is orthogonal to w. One prime usually suffices to see that they are not.
func (r *Representation) IsZero(ctx context.Context) (bool, error) {
	p := firstPrime(ctx)
	b, err := spanModulo(ctx, p, []vector{r.start}, r.matrices)
	if err != nil {
		return false, err
	}
	if w, ok := p.reduce(r.final); ok && b != nil && !b.orthogonal(w) {
		return false, nil
	}
	s, err := span(ctx, []vector{r.start}, r.matrices)
	return err == nil && len(r.restrict(s).final) == 0, err
}

// step returns a basis of the span of the u·M_a, for u in rows and the letters a with the given remainder.
func (r *Representation) step(ctx context.Context, rows []vector, modulus, remainder automaton.Letter) ([]vector, error) {
	var images []vector
	adder := newAdder(r.Dimension())
	for _, u := range rows {
		for l, terms := range r.matrices.products(u) {
			if l%modulus != remainder {
				continue
			}
			images = append(images, slices.Clone(adder.sum(terms...)))
			if err := automaton.CheckBudget(ctx, entryBytes*int64(len(adder.result))); err != nil {
				return nil, err
			}
		}
	}
	if len(images) <= 1 {
		return images, nil
	}
	return echelonForm(ctx, r.Dimension(), images)
}
