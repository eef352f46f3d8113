package presburger

import (
	"context"
	"fmt"

	"github.com/certify/certify/automaton"
)

// Classic returns a well-known numeration, constructed from its place values:
//
//	fib      1, 2, 3, 5, 8, ...
//	trib     1, 2, 4, 7, 13, ...
//	pell     1, 2, 5, 12, 29, ...
//	neg_fib  1, -1, 2, -3, 5, ..., for all the integers
func Classic(ctx context.Context, name string, order Order) (*Numeration, error) {
	fibonacci := &recurrence{period: []int{1}, tail: []int{1}, before: []int{1}}
	r, ok := map[string]*recurrence{
		"fib":     fibonacci,
		"trib":    {period: []int{1}, tail: []int{1, 1}, before: []int{1, 0}},
		"pell":    {period: []int{2}, tail: []int{1}, before: []int{0}},
		"neg_fib": {period: []int{-1}, tail: []int{1}, before: []int{0}, greedy: fibonacci},
	}[name]
	if !ok {
		return nil, fmt.Errorf("there is no classic numeration named %s", name)
	}
	def, err := r.definition(ctx, "msd_"+name)
	if err == nil && def.Signed {
		def.Less, err = alternatingOrder(ctx)
	}
	if err != nil {
		return nil, err
	}
	n, err := Custom(ctx, def)
	if err != nil || order == MSD {
		return n, err
	}
	return n.Opposite(ctx)
}

// alternatingOrder compares msd strings of bits whose places alternate in sign
// and each outweigh the lower ones: the first difference decides.
func alternatingOrder(ctx context.Context) (*automaton.DFA, error) {
	a, err := automaton.NewAlphabet(2, 2)
	if err != nil {
		return nil, err
	}
	// A state is the sign that x-y has if the input ends there.
	b, err := automaton.Explore(ctx, a, []int{0}, func(sign int, edge func(automaton.Letter, int)) int32 {
		for l := range a.Size() {
			if sign == 0 {
				edge(l, a.Digit(l, 0)-a.Digit(l, 1))
			} else {
				edge(l, -sign)
			}
		}
		return int32(max(-sign, 0))
	})
	if err != nil {
		return nil, err
	}
	return b.DFA(0), nil
}
