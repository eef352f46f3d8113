package table

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton/internal/work"
)

// Keys of 4 bits are indexed directly from the start, those of 16 part way, and those of 63 never.
func TestIndexAgreesWithAMap(t *testing.T) {
	for _, keyBits := range []int{4, 16, 63} {
		r := rand.New(rand.NewPCG(1, uint64(keyBits)))
		index, want := NewNarrowIndex(work.Unlimited(), 0, keyBits), map[uint64]State{}
		var keys []uint64
		for range 40_000 {
			key := r.Uint64() >> (64 - keyBits)
			if _, ok := want[key]; !ok {
				want[key] = State(len(want))
			}
			require.Equal(t, want[key], index.Add(key))
			keys = append(keys, key, key^1)
		}
		require.Equal(t, keyBits < 63, index.direct != nil)
		numbers := make([]State, len(keys))
		index.FindAll(keys, numbers)
		for i, key := range keys {
			number, ok := want[key]
			if !ok {
				number = Dead
			}
			require.Equal(t, number, numbers[i])
		}
	}
}
