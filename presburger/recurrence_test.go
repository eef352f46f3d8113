package presburger

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton"
)

// requirePlaceValues checks an msd numeration of the naturals against greedy
// expansions in the given places, which increase. With Validate, which shows
// that the automata are right for the valid strings in radix order, that pins n down.
func requirePlaceValues(t *testing.T, n *Numeration, places []int) {
	t.Helper()
	require.NoError(t, n.Validate(t.Context()))
	top, places := places[len(places)-1], places[:len(places)-1]
	largest := 0
	for value := range top {
		var word []automaton.Letter
		for _, place := range slices.Backward(places) {
			word, largest, value = append(word, automaton.Letter(value/place)), max(largest, value/place), value%place
		}
		require.True(t, n.Valid().Accepts(word), "%s rejects %v", n.Name(), word)
	}
	var count func(q automaton.State, length int) int
	count = func(q automaton.State, length int) (strings int) {
		if length == 0 && n.Valid().Accepting(q) {
			return 1
		}
		for _, to := range n.Valid().Edges(q) {
			if length > 0 {
				strings += count(to, length-1)
			}
		}
		return strings
	}
	require.Equal(t, top, count(0, len(places)), n.Name())
	require.Len(t, n.Digits(), largest+1, n.Name())
}

func TestClassic(t *testing.T) {
	for name, places := range map[string][]int{
		"fib": {1, 2, 3, 5, 8, 13, 21, 34, 55}, "trib": {1, 2, 4, 7, 13, 24, 44, 81}, "pell": {1, 2, 5, 12, 29, 70, 169}, "neg_fib": nil,
	} {
		for _, order := range []Order{MSD, LSD} {
			n, err := Classic(t.Context(), name, order)
			require.NoError(t, err)
			require.Equal(t, []string{MSD: "msd_", LSD: "lsd_"}[order]+name, n.Name())
			require.NoError(t, n.Validate(t.Context()))
			if order == MSD && places != nil {
				requirePlaceValues(t, n, places)
			}
		}
	}
	_, err := Classic(t.Context(), "lucas", MSD)
	require.Error(t, err)
}

func TestNegativeFibonacciValues(t *testing.T) {
	n, err := Classic(t.Context(), "neg_fib", LSD)
	require.NoError(t, err)
	for i, place := range []int64{1, -1, 2, -3, 5, -8, 13} {
		value, err := n.Decode(t.Context(), append(make([]int, i), 1))
		require.NoError(t, err)
		assert.Equal(t, place, value.Int64())
	}
}

func TestOstrowski(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	terms := func(n int) []int {
		a := make([]int, n)
		for i := range a {
			a[i] = 1 + rng.IntN(3)
		}
		return a
	}
	for range 25 {
		preperiod, period := terms(rng.IntN(3)), terms(1+rng.IntN(3))
		def, err := Ostrowski(t.Context(), fmt.Sprint("msd_", preperiod, period), append([]int{0}, preperiod...), period)
		require.NoError(t, err)
		n, err := Custom(t.Context(), def)
		require.NoError(t, err)
		denominators := []int{0, 1}
		for _, a := range slices.Concat(preperiod, period, period, period)[:len(preperiod)+len(period)+2] {
			denominators = append(denominators, a*denominators[len(denominators)-1]+denominators[len(denominators)-2])
		}
		requirePlaceValues(t, n, slices.Compact(denominators[1:]))
	}
	for _, period := range [][]int{{}, {0}, {1, -2}, {1001}} {
		_, err := Ostrowski(t.Context(), "msd_x", nil, period)
		require.Error(t, err)
	}
}

func BenchmarkClassic(b *testing.B) {
	for _, name := range []string{"fib", "trib", "pell"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, err := Classic(b.Context(), name, MSD)
				require.NoError(b, err)
			}
		})
	}
}
