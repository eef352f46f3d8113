package work

import (
	"testing"

	"github.com/stretchr/testify/require"
)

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
