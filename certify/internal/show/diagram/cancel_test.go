package diagram

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestDrawingStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	w := randomWord(t, rand.New(rand.NewPCG(3, 3)), 40, 3)
	g, err := newGraph(w.Name, w.Tracks, w.DFAO)
	require.NoError(t, err)
	centres := place(ctx, g)
	require.Equal(t, newPlacement(g).centres, centres)
	routes, _ := routeArrows(ctx, g, centres)
	require.Equal(t, make([]route, len(g.arrows)), routes)
	_, err = g.SVG(ctx)
	require.ErrorIs(t, err, context.Canceled)
}
