package sequence

import (
	"context"

	"github.com/certify/certify/certify/internal/guess"
	"github.com/certify/certify/certify/internal/lower"
)

// Conjecture returns a sequence that starts with the given terms. It is proved
// to be a total function, and nothing is known of its later values. If the terms
// show no such automaton, the error is guess.ErrNoAutomaton.
func Conjecture(ctx context.Context, env lower.Env, name string, terms []int64) (*lower.Function, error) {
	candidate, err := guess.Fit(ctx, env.Base, terms)
	if err != nil {
		return nil, err
	}
	var graph lower.Graph
	if graph.Above, graph.Below, err = candidate.Graph(ctx, env.Compiler); err != nil {
		return nil, err
	}
	n := newArgument(env, "n")
	if fault, err := n.least(ctx, n.notFunction(graph)); err != nil {
		return nil, err
	} else if fault != nil {
		return nil, guess.ErrNoAutomaton
	}
	return env.Sequence(name, graph), nil
}
