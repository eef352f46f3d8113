package presburger

import (
	"context"
	"slices"

	"github.com/certify/certify/automaton"
)

// project returns the DFA on kept of the factors' conjunction, with hidden quantified away.
func (r *run) project(ctx context.Context, kept, hidden []*variable, factors []factor) (*automaton.DFA, error) {
	vars := slices.Concat(kept, hidden)
	operands, err := r.operands(ctx, vars, factors)
	if err != nil {
		return nil, err
	}
	tracks := numerations(vars)
	return cached(r.key("exists").number(len(kept)).tracks(tracks).operands(operands), func() (*automaton.DFA, error) {
		return step(ctx, described(hidden, factors), "race", func() (*automaton.DFA, error) {
			joint, err := Alphabet(tracks)
			if err != nil {
				return nil, err
			}
			nfa, err := automaton.Project(ctx, joint, len(kept), paddingOf(tracks[:len(kept)]), operands...)
			if err != nil {
				return nil, err
			}
			return nfa.Determinize(ctx)
		})
	})
}
