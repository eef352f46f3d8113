package subset

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// randomNFA returns an NFA in which some letters act alike and some are unused.
func randomNFA(r *rand.Rand, states int, size table.Letter) *NFA {
	w, used, degree := NewWriter(work.Unlimited(), size), 2+r.IntN(2), 1+r.Float64()
	for range states {
		var letters []table.Letter
		var next []State
		for range int(degree*float64(used) + r.Float64()) {
			l, to := table.Letter(r.IntN(used))*(size/4), State(r.IntN(states))
			if letters, next = append(letters, l), append(next, to); l == 0 {
				letters, next = append(letters, size-1), append(next, to)
			}
		}
		w.Add(r.Int32N(4)/3, letters, next)
	}
	return w.NFA([]State{0, State(r.IntN(states))})
}

// textbook is the subset construction with maps and slices.
func textbook(n *NFA) *table.Table {
	m := work.Unlimited()
	w := table.NewWriter(m, n.Size, false)
	var sets [][]State
	number := map[string]State{}
	add := func(s []State) State {
		s = slices.Compact(slices.Sorted(slices.Values(s)))
		if _, ok := number[fmt.Sprint(s)]; !ok {
			number[fmt.Sprint(s)], sets = State(len(sets)), append(sets, s)
		}
		return number[fmt.Sprint(s)]
	}
	add(n.Starts)
	for i := 0; i < len(sets); i++ {
		var out int32
		var letters []table.Letter
		var next []State
		targets := map[table.Letter][]State{}
		for _, q := range sets[i] {
			out |= n.Out[q]
			labels, row := n.Row(q)
			for j, to := range row {
				letters, targets[n.Letter(labels[j])] = append(letters, n.Letter(labels[j])), append(targets[n.Letter(labels[j])], to)
			}
		}
		letters = slices.Compact(slices.Sorted(slices.Values(letters)))
		for _, l := range letters {
			next = append(next, add(targets[l]))
		}
		w.Add(out, letters, next)
	}
	return table.Minimize(m, w.Table(), true)
}

func TestEveryMethodAgreesWithTheTextbook(t *testing.T) {
	methods := map[string]func(*work.Meter, *NFA) *table.Table{
		"subsets": Subsets, "double reversal": DoubleReversal, "learning": LearnDirectly,
		"saturated": func(m *work.Meter, n *NFA) *table.Table { return Subsets(m, n.saturated(m)) },
	}
	m := work.Unlimited()
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 1))
		n := randomNFA(r, 1+r.IntN(22), []table.Letter{4, 16, 1 << 40}[r.IntN(3)])
		want := textbook(n)
		require.True(t, want.Equal(n.Expand(m, Subsets(m, n))), "seed %d", seed)
		if small := n.Reduce(m); small.States() > 0 {
			for name, method := range methods {
				require.True(t, want.Equal(small.Expand(m, method(m, small))), "%s, seed %d", name, seed)
			}
		}
	}
}

// lastButK accepts the words whose letter k from the end is 1. Its DFA has 2^k states.
// With slack, as many states again guess at other things, which multiplies the sets and not the languages.
func lastButK(k int, slack bool) *NFA {
	w := NewWriter(work.Unlimited(), 2)
	if w.Add(0, []table.Letter{0, 1, 1}, []State{0, 0, 1}); slack {
		w.n.addEdge(0, State(k+1))
		w.n.first[1]++
	}
	for q := 1; q < k; q++ {
		w.Add(0, []table.Letter{0, 1}, []State{State(q + 1), State(q + 1)})
	}
	w.Add(1, nil, nil)
	for q := k + 1; slack && q < 2*k+3; q++ {
		w.Add(0, []table.Letter{0, 1, 1}, []State{State(q + 1), State(q + 1), 1})
	}
	w.Add(0, []table.Letter{1}, []State{1})
	return w.NFA([]State{0})
}

// These are large enough for several blocks of tests, and sets of several chunks.
func TestLargerAutomata(t *testing.T) {
	m := work.Unlimited()
	ring := NewWriter(m, 2)
	for q := range State(300) {
		ring.Add(int32(max(1-q, 0)), []table.Letter{0, 1}, []State{(q + 1) % 300, q})
	}
	inputs := []*NFA{lastButK(9, true), ring.NFA([]State{0})}
	for seed := range uint64(6) {
		inputs = append(inputs, randomNFA(rand.New(rand.NewPCG(seed, 2)), 36, 4))
	}
	for i, n := range inputs {
		n = n.Trim(m).Sorted(m)
		want := Subsets(m, n)
		require.True(t, want.Equal(LearnDirectly(m, n)), "input %d", i)
	}
	n := lastButK(16, false).Trim(m) // enough sets to prefetch, and to start again
	require.Equal(t, 1<<16, SaturatedSubsets(m, n).States())
}

// explored runs the subset construction in batches that are worth a core each, and converts the sets before those that it is told to.
func explored(m *work.Meter, n *NFA, converts func() bool) *table.Table {
	e := newExplorer(m, n)
	for e.done < len(e.index.sets) {
		if converts() {
			e.convert()
		}
		e.regret, e.perSet = math.Inf(-1), batchTicks/3
		e.advance()
	}
	return e.w.Table()
}

// The start set of a word's factors has every state, and most later sets have one.
func TestADenseStartDoesNotMakeEverySetAVector(t *testing.T) {
	const length = 20_000
	r, m := rand.New(rand.NewPCG(1, 8)), work.Unlimited()
	w, starts := NewWriter(m, 2), []State{}
	for q := range State(length) {
		w.Add(1, []table.Letter{table.Letter(r.IntN(2))}, []State{q + 1})
		starts = append(starts, q)
	}
	w.Add(1, nil, nil)
	e, sliced := newExplorer(m, w.NFA(starts)), false
	for e.done < len(e.index.sets) {
		e.advance()
		sliced = sliced || e.sliced
		require.Less(t, e.index.held, int64(1000*length))
	}
	require.True(t, sliced)
}

func TestSlicesAndCoresChangeNoNumber(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 6))
		n := randomNFA(r, 1+r.IntN(20), 4)
		for range r.IntN(3) * 70 { // idle states, to spread the others over several words
			n.endRow(work.Unlimited(), 0)
		}
		var order []State
		number := make([]State, n.States())
		for i, q := range r.Perm(n.States()) {
			order, number[q] = append(order, State(q)), State(i)
		}
		n = n.renumber(work.Unlimited(), order, number)
		want := explored(work.Unlimited(), n, func() bool { return false })
		require.True(t, textbook(n).Equal(table.Minimize(work.Unlimited(), want, true)), "seed %d", seed)
		for _, odds := range []int{2, 20} {
			converts := func() bool { return r.IntN(odds) == 0 }
			got, err := work.Run(t.Context(), func(m *work.Meter) *table.Table { return explored(m, n, converts) })
			require.NoError(t, err)
			require.True(t, want.Equal(got), "seed %d", seed)
		}
	}
}

func TestTransposing(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 7))
	var before [64]uint64
	for i := range before {
		before[i] = r.Uint64()
	}
	after := before
	transpose(&after)
	for k := range 64 * 64 {
		require.Equal(t, before[k/64]>>(k%64)&1, after[k%64]>>(k/64)&1)
	}
}

func TestLearningWithNoLabels(t *testing.T) {
	w := NewWriter(work.Unlimited(), 1<<20)
	w.Add(1, nil, nil)
	require.Equal(t, []int32{1}, LearnDirectly(work.Unlimited(), w.NFA([]State{0})).Out)
}

func TestTheWaysOfSteppingAgree(t *testing.T) {
	r, m := rand.New(rand.NewPCG(3, 3)), work.Unlimited()
	n := randomNFA(r, 40_000, 16).Sorted(m)
	step := newStepper(m, n)
	for _, members := range []int{1, 3, 100, 20_000} { // merged by sorting, by tracking, and by scanning
		states, want := make([]State, members), make([][]State, n.Labels)
		for i := range states {
			states[i] = State(r.IntN(n.States()))
			labels, next := n.Row(states[i])
			for j, to := range next {
				want[labels[j]] = append(want[labels[j]], to)
			}
		}
		got := make([]set, n.Labels)
		for _, mv := range step.successors(newSet(states)) {
			got[mv.label] = slices.Clone(mv.to)
		}
		for label := range Label(n.Labels) {
			require.True(t, slices.Equal(newSet(want[label]), got[label]))
			require.True(t, slices.Equal(got[label], step.successor(newSet(states), label)))
		}
	}
}

func accepts(t *table.Table, word []Label) bool {
	var q State
	for _, label := range word {
		if q = t.Step(q, table.Letter(label)); q == table.Dead {
			return false
		}
	}
	return t.Out[q] != 0
}

func TestAntichainsRejectEveryWrongGuess(t *testing.T) {
	m := work.Unlimited()
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 4))
		n := randomNFA(r, 4+r.IntN(16), 4).Reduce(m)
		if n.States() == 0 {
			continue
		}
		right := Subsets(m, n)
		wrong, q := right.WithOutputs(func(out int32) int32 { return out }), r.IntN(right.States())
		wrong.Out[q] = 1 - wrong.Out[q]
		require.Nil(t, Antichains(m, n)(right))
		backward := func(guess *table.Table) ([][]Label, error) {
			return work.Run(t.Context(), func(m *work.Meter) [][]Label { return mirrorShortfall(m, n, guess) })
		}
		words, _ := backward(right)
		require.Nil(t, words)
		found := [][][]Label{Antichains(m, n)(wrong)}
		if wrong.Out[q] == 1 {
			merged, order := Simulation(m, n)
			plain, _ := shortfall(m, n, newStepper(m, n), nil, wrong, math.MaxInt)
			simulated, _ := shortfall(m, merged, newStepper(m, merged), order, wrong, math.MaxInt)
			found = append(found, plain, simulated)
			if words, err := backward(wrong); err == nil { // it withdraws from a few
				found = append(found, words)
			}
		}
		for _, words := range found {
			require.NotEmpty(t, words, "seed %d", seed)
			require.NotEqual(t, accepts(right, words[0]), accepts(wrong, words[0]), "seed %d", seed)
		}
	}
}

func TestSimulationIsTheGreatest(t *testing.T) {
	m := work.Unlimited()
	for seed := range uint64(60) {
		n := randomNFA(rand.New(rand.NewPCG(seed, 5)), 2+int(seed), 4).Trim(m).Sorted(m)
		if n.States() == 0 {
			continue
		}
		lost := map[[2]State]bool{}
		answers := func(p, q State) bool {
			labels, next := n.Row(q)
			own, targets := n.Row(p)
			for i, to := range next {
				answered := false
				for j, answer := range targets {
					answered = answered || own[j] == labels[i] && !lost[[2]State{answer, to}]
				}
				if !answered {
					return false
				}
			}
			return n.Out[p] >= n.Out[q]
		}
		for before := -1; before < len(lost); {
			before = len(lost)
			for pair := range State(n.States() * n.States()) {
				if p, q := pair/State(n.States()), pair%State(n.States()); !answers(p, q) {
					lost[[2]State{p, q}] = true
				}
			}
		}
		for p, below := range simulated(m, n) {
			for q := range State(n.States()) {
				if below.has(q) == lost[[2]State{State(p), q}] {
					t.Fatalf("seed %d: states %d and %d", seed, p, q)
				}
			}
		}
	}
}

func BenchmarkSubsets(b *testing.B) {
	for _, k := range []int{16, 19} {
		n := lastButK(k, false)
		b.Run(fmt.Sprint(1<<k), func(b *testing.B) {
			for b.Loop() {
				Subsets(work.Unlimited(), n)
			}
		})
	}
}
