package table

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton/internal/work"
)

// randomTable returns a table whose states are copies of a few, so that many are equivalent.
func randomTable(r *rand.Rand, size Letter, states, kinds int) *Table {
	w := NewWriter(work.Unlimited(), size, r.IntN(2) == 0)
	seed, density := r.Uint64(), r.Float64()
	for q := range states {
		kind := rand.New(rand.NewPCG(seed, uint64(q%kinds)))
		var letters []Letter
		var next []State
		for l := range size {
			if kind.Float64() < density {
				letters, next = append(letters, l), append(next, State(kind.IntN(kinds)+kinds*r.IntN(states/kinds)))
			}
		}
		w.Add(kind.Int32N(3), letters, next)
	}
	return w.Table()
}

// distinguishable marks the pairs of states that some word tells apart, by the textbook's table filling.
func distinguishable(t *Table) [][]bool {
	apart := make([][]bool, t.States())
	for p := range apart {
		for q := range t.States() {
			apart[p] = append(apart[p], t.Out[p] != t.Out[q])
		}
	}
	for changed := true; changed; {
		changed = false
		for p := range State(t.States()) {
			for q := range State(t.States()) {
				for l := Letter(0); l < t.Size && !apart[p][q]; l++ {
					if a, b := t.Step(p, l), t.Step(q, l); (a == Dead) != (b == Dead) || a != Dead && b != Dead && apart[a][b] {
						apart[p][q], changed = true, true
					}
				}
			}
		}
	}
	return apart
}

func TestRefinementsAgreeWithTableFilling(t *testing.T) {
	r, m := rand.New(rand.NewPCG(1, 1)), work.Unlimited()
	for range 300 {
		kinds := 1 + r.IntN(8)
		table := randomTable(r, []Letter{1, 2, 3, 20}[r.IntN(4)], kinds*(1+r.IntN(4)), kinds)
		apart := distinguishable(table)
		for _, p := range []partition{moore(m, table, survivors(m, table, false)), hopcroft(m, table, survivors(m, table, false))} {
			require.True(t, p.congruent(m, table))
			for a := range apart {
				for b := range apart {
					if apart[a][b] != (p[a+1] != p[b+1]) {
						t.Fatalf("states %d and %d of %+v", a, b, table)
					}
				}
			}
		}
		trimmed := hopcroft(m, table, survivors(m, table, true))
		if trimmed[1] != 0 {
			require.True(t, trimmed.quotient(m, table).Equal(Minimize(m, table, true)))
		}
	}
}

func TestCompactingInPlaceAgreesWithCopying(t *testing.T) {
	r, m := rand.New(rand.NewPCG(3, 3)), work.Unlimited()
	for i := range 200 {
		table := randomTable(r, []Letter{2, 20}[r.IntN(2)], 12, 4)
		if i%4 > 0 { // numbered breadth-first, with nothing merged
			same := make(partition, table.States()+1)
			for q := range same {
				same[q] = State(q)
			}
			table = same.quotient(m, table)
		}
		w := NewWriter(m, table.Size, true)
		w.t.shift = uint(r.IntN(3)) // several blocks
		for q, out := range table.Out {
			letters, next := table.Row(State(q))
			w.Add(out, letters, next)
		}
		require.False(t, i%4 > 0 && w.unordered)
		trim := r.IntN(2) == 0
		want, got := Minimize(m, table, trim), w.Minimal(trim)
		require.Equal(t, want.Out, got.Out)
		require.Equal(t, want.Edges, got.Edges)
		for q := range State(want.States()) {
			require.Equal(t, maps.Collect(want.All(q)), maps.Collect(got.All(q)))
		}
	}
}

func TestAPartitionThatMergesTooMuchIsNotACongruence(t *testing.T) {
	r, m := rand.New(rand.NewPCG(2, 2)), work.Unlimited()
	for range 100 {
		table := Minimize(m, randomTable(r, []Letter{2, 40}[r.IntN(2)], 8, 8), false)
		if table.States() > 1 {
			p := moore(m, table, survivors(m, table, false))
			p[2+r.IntN(table.States()-1)] = 1
			require.False(t, p.congruent(m, table))
		}
	}
}

// cycle returns a table of n*copies states in a ring, which accepts the multiples of n. Moore needs n rounds for it.
// It runs backward through the numbers, so sweeps cannot find its live states either.
func cycle(n, copies int) *Table {
	w := NewWriter(work.Unlimited(), 1, true)
	for q := range n * copies {
		w.Add(int32(max(1-q%n, 0)), []Letter{0}, []State{State((q + n*copies - 1) % (n * copies))})
	}
	return w.Table()
}

func TestDeepAutomataAreMinimized(t *testing.T) {
	require.Equal(t, 5000, Minimize(work.Unlimited(), cycle(5000, 3), true).States())
}

func BenchmarkMinimize(b *testing.B) {
	for _, n := range []int{100_000, 1_000_000, 10_000_000} {
		for name, table := range map[string]*Table{"shallow": randomTable(rand.New(rand.NewPCG(0, 3)), 4, n, n/2), "deep": cycle(n/2, 2)} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				m := work.Unlimited()
				for b.Loop() {
					Minimize(m, table, true)
				}
				b.ReportMetric(float64(m.Ticks())/float64(b.N*n), "steps/state") // which no cache affects
			})
		}
	}
}
