package join

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton/internal/subset"
	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// A problem is the input of a join.
type problem struct {
	radices  []int
	operands []Operand
}

func size(radices []int) table.Letter {
	n := table.Letter(1)
	for _, r := range radices {
		n *= table.Letter(r)
	}
	return n
}

// randomProblem has up to three operands, whose tracks may repeat, and one more for each track that needs a reader.
func randomProblem(seed uint64) (p problem) {
	random, read := rand.New(rand.NewPCG(seed, 1)), map[int]bool{}
	for range 1 + random.IntN(3) {
		p.radices = append(p.radices, 1+random.IntN(4))
	}
	for range 1 + random.IntN(3) {
		o, letters := Operand{Negated: random.IntN(3) == 0}, table.Letter(1)
		for range 1 + random.IntN(3) {
			track := random.IntN(len(p.radices))
			o.Tracks, letters = append(o.Tracks, track), letters*table.Letter(p.radices[track])
			read[track] = read[track] || !o.Negated
		}
		w, states, live := table.NewWriter(work.Unlimited(), letters, true), 1+random.IntN(3), 0.5+random.Float64()
		for range states {
			all, next := make([]table.Letter, letters), slices.Repeat([]table.State{table.Dead}, int(letters))
			for l := range letters {
				if all[l] = l; random.Float64() < live {
					next[l] = table.State(random.IntN(states))
				}
			}
			w.Add(min(random.Int32N(3), 1), all, next)
		}
		o.Table = w.Table()
		p.operands = append(p.operands, o)
	}
	for track, r := range p.radices {
		if !read[track] {
			p.operands = append(p.operands, Operand{Table: table.Loop(work.Unlimited(), table.Letter(r), 1, true), Tracks: []int{track}})
		}
	}
	return p
}

// joins returns the join by each method that applies, whichever New would choose.
func (p problem) joins(keep int) map[string]*Join {
	s := New(work.Unlimited(), p.radices, keep, p.operands)
	s.dense, s.sparse = nil, newSparseJoin(s, keep)
	if slices.ContainsFunc(p.operands, func(o Operand) bool { return !o.Table.Dense() }) {
		return map[string]*Join{"sparse": s}
	}
	d := New(work.Unlimited(), p.radices, keep, p.operands)
	d.dense, d.sparse = newDenseJoin(d), nil
	return map[string]*Join{"sparse": s, "dense": d}
}

// naive returns the textbook product: complete, and not minimal.
func (p problem) naive() *table.Table {
	tuples, w := [][]table.State{make([]table.State, len(p.operands))}, table.NewWriter(work.Unlimited(), size(p.radices), true)
	for id := 0; id < len(tuples); id++ {
		out, letters, next := int32(1), []table.Letter{}, []table.State{}
		for i, o := range p.operands {
			if q := tuples[id][i]; (q != table.Dead && o.Table.Out[q] != 0) == o.Negated {
				out = 0
			}
		}
		for l := range size(p.radices) {
			to := p.step(tuples[id], l)
			n := slices.IndexFunc(tuples, func(known []table.State) bool { return slices.Equal(known, to) })
			if n < 0 {
				n, tuples = len(tuples), append(tuples, to)
			}
			letters, next = append(letters, l), append(next, table.State(n))
		}
		w.Add(out, letters, next)
	}
	return w.Table()
}

func (p problem) step(from []table.State, l table.Letter) []table.State {
	to := slices.Clone(from)
	for i, o := range p.operands {
		var own table.Letter
		for _, track := range slices.Backward(o.Tracks) {
			radix := table.Letter(p.radices[track])
			own = own*radix + l/size(p.radices[:track])%radix
		}
		if from[i] != table.Dead {
			to[i] = o.Table.Step(from[i], own)
		}
	}
	return to
}

func TestBothMethodsGiveTheNaiveProduct(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(500) {
		p := randomProblem(seed)
		naive := p.naive()
		want, empty := table.Minimize(work.Unlimited(), naive, true), !slices.Contains(naive.Out, 1)
		for method, j := range p.joins(len(p.radices)) {
			require.True(t, want.Equal(j.Table(All, true)), "%s, seed %d", method, seed)
			if !empty && slices.ContainsFunc(p.operands, func(o Operand) bool { return o.Negated }) {
				seen[method]++
			}
		}
		for method, j := range p.joins(0) {
			require.Equal(t, empty, j.Empty(), "%s, seed %d", method, seed)
		}
		for method, j := range p.joins(len(p.radices)) {
			words := j.Examples(All, 5)
			require.Equal(t, empty, len(words) == 0, "%s, seed %d", method, seed)
			for _, word := range words {
				var q table.State
				for _, l := range word {
					q = naive.Step(q, l)
				}
				require.NotZero(t, naive.Out[q], "%s, seed %d: %v", method, seed, word)
			}
		}
	}
	assert.Greater(t, min(seen["dense"], seen["sparse"]), 30, "products that have a negated operand and are not empty")
}

func TestHiddenTracksAreErasedFromTheNaiveProduct(t *testing.T) {
	m := work.Unlimited()
	minimal := func(n *subset.NFA) *table.Table { n = n.Trim(m); return n.Expand(m, subset.Subsets(m, n)) }
	for seed := range uint64(300) {
		p := randomProblem(seed)
		naive := p.naive()
		for keep := range p.radices {
			kept := size(p.radices[:keep])
			w := subset.NewWriter(m, kept)
			for q, out := range naive.Out {
				letters, next := naive.Row(table.State(q))
				erased := make([]table.Letter, len(letters))
				for i, l := range letters {
					erased[i] = l % kept
				}
				w.Add(out, erased, next)
			}
			want := minimal(w.NFA([]table.State{0}))
			for method, j := range p.joins(keep) {
				require.True(t, want.Equal(minimal(j.NFA())), "%s, seed %d, %d tracks kept", method, seed, keep)
			}
		}
	}
}

// With 35 ternary tracks, digits do not fit in bit fields, nor a letter in 32 bits.
func TestAWideJoinPermutesTracks(t *testing.T) {
	m, radices, mirror := work.Unlimited(), slices.Repeat([]int{3}, 35), make([]int, 35)
	for i := range mirror {
		mirror[i] = 34 - i
	}
	top := size(radices[1:])
	loop := func(letters ...table.Letter) *table.Table {
		w := table.NewWriter(m, 3*top, false)
		w.Add(1, letters, make([]table.State, len(letters)))
		return w.Table()
	}
	j := New(m, radices, 35, []Operand{{Table: loop(1, 2, 3, top), Tracks: mirror}, {Table: loop(2), Tracks: mirror, Negated: true}})
	got := j.Table(All, true)
	require.Equal(t, []int32{0, 1}, got.Out)
	letters, next := got.Row(0)
	assert.Equal(t, []table.Letter{1, top / 3, top, 2 * top}, letters)
	assert.Equal(t, []table.State{1, 1, 1, 0}, next)
}
