package work

import (
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAnyOfTheGoroutinesEndsTheComputation(t *testing.T) {
	for failing := range 3 {
		var returned atomic.Int32
		_, err := Run(t.Context(), func(m *Meter) bool {
			Together(3, func(i int) {
				defer returned.Add(1)
				if i == failing {
					m.Helper().Check(ErrMemory)
				}
			})
			return true
		})
		require.ErrorIs(t, err, ErrMemory)
		require.EqualValues(t, 3, returned.Load())
	}
}

func TestALimitHoldsForEachComputation(t *testing.T) {
	ctx := WithLimit(t.Context(), 10*quantum)
	spend := func(quanta int) error {
		_, err := Run(ctx, func(m *Meter) bool {
			for range quanta {
				m.Tick(quantum)
			}
			return true
		})
		return err
	}
	require.NoError(t, spend(8))
	require.ErrorIs(t, spend(14), ErrTooLarge)
	require.NoError(t, spend(8))
}
