package automaton_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton"
)

func TestExploreNumbersStartsFirstThenBreadthFirst(t *testing.T) {
	a, err := automaton.NewAlphabet(2)
	require.NoError(t, err)
	b, err := automaton.Explore(t.Context(), a, []int{3, 0, 3}, func(r int, edge func(automaton.Letter, int)) int32 {
		edge(0, 2*r%5)
		edge(1, (2*r+1)%5)
		return int32(r)
	})
	require.NoError(t, err)
	d := b.DFAO(0)
	var outputs []int32
	for q := range automaton.State(d.States()) {
		outputs = append(outputs, d.Output(q))
	}
	require.Equal(t, []int32{3, 0, 1, 2, 4}, outputs)
	require.Equal(t, int32(0b11_101%5), d.Output(d.Run([]automaton.Letter{1, 0, 1})))
}

func TestExploreStopsAtLimits(t *testing.T) {
	a, err := automaton.NewAlphabet(1)
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	endless := func(n int, edge func(automaton.Letter, int)) int32 {
		if edge(0, n+1); n == 100 {
			cancel()
		}
		return 0
	}
	_, err = automaton.Explore(ctx, a, []int{0}, endless)
	require.ErrorIs(t, err, context.Canceled)
	_, err = automaton.Explore(automaton.WithBudget(t.Context(), automaton.Budget{Memory: 32 << 20}), a, []int{0}, endless)
	require.ErrorIs(t, err, automaton.ErrMemory)
}
