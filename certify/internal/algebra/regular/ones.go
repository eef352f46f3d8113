package regular

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/certify/certify/automaton"
)

// Ones yields ever larger DFAs that accept only words at which r is 1. It ends when one accepts
// them all, or with an ErrTooManyStates after so many multiplications.
//
// The states are the rows v·M_x, the smallest first. That suits f(n) - y + 1 if f is synchronized and has bounded differences.
// The rows from which y can still become f(n) are then finitely many, so they all come in time, and each n has its y.
func (r *Representation) Ones(ctx context.Context, work int) iter.Seq2[*automaton.DFA, error] {
	return func(yield func(*automaton.DFA, error) bool) {
		r, err := r.Minimize(ctx)
		if err == nil {
			err = r.ones(ctx, work, func(d *automaton.DFA) bool { return yield(d, nil) })
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

func (r *Representation) ones(ctx context.Context, work int, yield func(*automaton.DFA) bool) error {
	states, adder := rowTable{numbers: map[string]int32{}}, newAdder(r.Dimension())
	states.number(r.start)
	edges, waiting := map[int32][]arrival{}, [][]int32{{0}} // waiting is by the exponent of the largest entry
	for offer := 32; ; {
		least := slices.IndexFunc(waiting, func(level []int32) bool { return len(level) > 0 })
		if len(edges) == offer || least < 0 || work < 0 {
			b, err := automaton.Explore(ctx, r.alphabet, []int32{0}, func(q int32, edge func(automaton.Letter, int32)) int32 {
				for _, e := range edges[q] {
					if _, known := edges[e.from]; known {
						edge(e.letter, e.from)
					}
				}
				if dot(states.row(q), r.final).equal(integer(1)) {
					return 1
				}
				return 0
			})
			if err != nil {
				return err
			}
			if d, err := b.DFA(0).Minimize(ctx); err != nil || !yield(d) || least < 0 {
				return err
			} else if offer *= 2; work < 0 {
				return ErrTooManyStates
			}
		}
		q := waiting[least][0]
		waiting[least], edges[q] = waiting[least][1:], nil
		for l, terms := range r.matrices.products(states.row(q)) {
			next := adder.sum(terms...)
			if work -= len(terms)*len(next) + entryBytes; len(next) == 0 {
				continue
			}
			to, isNew := states.number(next)
			if edges[q] = append(edges[q], arrival{to, l}); isNew {
				level := exponent(next)
				waiting = append(waiting, make([][]int32, max(level+1-len(waiting), 0))...)
				waiting[level] = append(waiting[level], to)
			}
		}
		if err := automaton.CheckBudget(ctx, entryBytes*int64(len(edges[q]))); err != nil {
			return err
		}
	}
}

// exponent returns the bits of the largest entry of u, before the point.
func exponent(u vector) (bits int) {
	for _, e := range u {
		if x := e.value; x.large != nil {
			bits = max(bits, x.large.Num().BitLen()-x.large.Denom().BitLen()+1)
		} else {
			bits = max(bits, math.Ilogb(float64(x.num)/float64(x.den()))+1)
		}
	}
	return bits
}
