package automaton

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func randomBuilder(r *rand.Rand, a Alphabet, states int, density float64) *Builder {
	b := NewBuilder(a)
	for q := range State(states) {
		b.AddState(r.Int32N(3))
		for l := range a.Size() {
			if r.Float64() < density {
				b.AddEdge(q, l, State(r.IntN(states)))
			}
		}
	}
	return b
}

// A randomJoin has some random automata on random tracks of an alphabet.
type randomJoin struct {
	joint    Alphabet
	operands []Operand
}

// newRandomJoin makes joins that are dense, sparse, and too large for one tuple, by turns.
func newRandomJoin(seed uint64) randomJoin {
	r := rand.New(rand.NewPCG(seed, 1))
	j := randomJoin{joint: must(NewAlphabet([][]int{{2, 2, 2}, {3, 1, 2}, {7, 9, 5}, {40, 30}}[seed%4]...))}
	count, states := 1+r.IntN(4), 4
	if seed%16 == 0 {
		count = 30
	}
	for range count {
		var tracks, radices []int
		for range r.IntN(3) {
			track := r.IntN(j.joint.Tracks())
			tracks, radices = append(tracks, track), append(radices, j.joint.Radix(track))
		}
		b := randomBuilder(r, must(NewAlphabet(radices...)), 1+r.IntN(states), []float64{0.1, 0.6, 1}[r.IntN(3)])
		if o := (Operand{b.DFA(0), tracks, r.IntN(3) == 0}); len(j.operands) < 3 {
			j.operands = append(j.operands, o)
		} else {
			j.operands = append(j.operands, j.operands[r.IntN(3)])
		}
	}
	return j
}

// textbook builds the product letter by letter. Only the first keep tracks are written.
func (j randomJoin) textbook(keep int) *Builder {
	kept := Alphabet{j.joint.radices[:keep]}
	b := NewBuilder(kept)
	tuples := [][]State{make([]State, len(j.operands))}
	for id := 0; id < len(tuples); id++ {
		accepts := true
		for i, o := range j.operands {
			accepts = accepts && o.DFA.Accepting(tuples[id][i]) != o.Negated
		}
		b.AddState(bit(accepts))
		for l := range j.joint.Size() {
			var next []State
			for i, o := range j.operands {
				var digits []int
				for _, track := range o.Tracks {
					digits = append(digits, j.joint.Digit(l, track))
				}
				next = append(next, o.DFA.Step(tuples[id][i], o.DFA.Alphabet().Letter(digits...)))
			}
			to := slices.IndexFunc(tuples, func(t []State) bool { return slices.Equal(t, next) })
			if to < 0 {
				to, tuples = len(tuples), append(tuples, next)
			}
			b.AddEdge(State(id), l%kept.Size(), State(to))
		}
	}
	return b
}

func TestJoinsAgreeWithTheTextbookProduct(t *testing.T) {
	ctx := t.Context()
	for seed := range uint64(300) {
		j := newRandomJoin(seed)
		want := must(j.textbook(j.joint.Tracks()).DFA(0).Minimize(ctx))
		require.True(t, want.Equal(must(Intersect(ctx, j.joint, j.operands...))), "seed %d", seed)
		require.Equal(t, want.Empty(), must(Disjoint(ctx, j.joint, j.operands...)), "seed %d", seed)

		examples := must(Examples(ctx, j.joint, 20, j.operands...))
		require.Equal(t, want.Empty(), examples == nil, "seed %d", seed)
		for _, word := range examples {
			require.True(t, want.Accepts(word), "seed %d", seed)
		}

		projected := must(must(Project(ctx, j.joint, 1, nil, j.operands...)).Determinize(ctx))
		require.True(t, projected.Equal(must(j.textbook(1).NFA(0).Determinize(ctx))), "seed %d", seed)
	}
}

func TestExamplesOnWhichTwoOperandsDiffer(t *testing.T) {
	ctx, found := t.Context(), map[bool]int{}
	for seed := range uint64(400) {
		j := newRandomJoin(seed)
		if len(j.operands) < 2 {
			continue
		}
		a, b, rest := j.operands[0], j.operands[1], j.operands[2:]
		only := func(a, b Operand) *DFA {
			b.Negated = !b.Negated
			return must(Intersect(ctx, j.joint, append([]Operand{a, b}, rest...)...))
		}
		want := must(Union(ctx, only(a, b), only(b, a)))
		examples := must(ExamplesWhere(ctx, j.joint, 20, func(accepts []bool) bool { return accepts[0] != accepts[1] }, j.operands[:2], rest...))
		require.Equal(t, want.Empty(), examples == nil, "seed %d", seed)
		for _, word := range examples {
			require.True(t, want.Accepts(word), "seed %d", seed)
		}
		found[examples != nil]++
	}
	require.Greater(t, min(found[true], found[false]), 30)
}

// eachWord calls f on all words of up to the given length, by length and then by letter.
func eachWord(a Alphabet, length int, f func([]Letter)) {
	for queue := [][]Letter{{}}; len(queue) > 0; queue = queue[1:] {
		f(queue[0])
		for l := Letter(0); l < a.Size() && len(queue[0]) < length; l++ {
			queue = append(queue, append(slices.Clip(queue[0]), l))
		}
	}
}

func TestProductOfManyWords(t *testing.T) {
	r, a := rand.New(rand.NewPCG(2, 2)), must(NewAlphabet(2))
	distinct := []*DFAO{randomBuilder(r, a, 9, 1).DFAO(0), randomBuilder(r, a, 9, 0.95).DFAO(3)}
	weigh := func(outputs []int32) (sum int32) {
		for i, out := range outputs {
			sum += int32(i+1) * out
		}
		return sum
	}
	var factors []Factor
	for i := range 40 {
		factors = append(factors, Factor{distinct[i%2], []int{i % 3 / 2}})
	}
	joint := must(NewAlphabet(2, 2))
	product := must(Product(t.Context(), joint, weigh, factors...))
	eachWord(joint, 4, func(word []Letter) {
		var outputs []int32
		for _, f := range factors {
			var q State
			for _, l := range word {
				q = f.DFAO.Step(q, Letter(joint.Digit(l, f.Tracks[0])))
			}
			outputs = append(outputs, f.DFAO.Output(q))
		}
		want := Undefined
		if !slices.Contains(outputs, Undefined) {
			want = weigh(outputs)
		}
		require.Equal(t, want, product.Output(product.Run(word)))
	})
}

// residues returns the DFA of the binary multiples of n.
func residues(n State) *DFA {
	return must(Generate(context.Background(), must(NewAlphabet(2)), func(q State, add func(Letter, State)) bool {
		add(0, 2*q%n)
		add(1, (2*q+1)%n)
		return q == 0
	}))
}

func TestLargeProductsAreTheSameOnAnyNumberOfCores(t *testing.T) {
	joint, operands := must(NewAlphabet(2, 2, 2, 2, 2, 2)), []Operand{{DFA: residues(199), Tracks: []int{0}}, {DFA: residues(201), Tracks: []int{5}}}
	one := must(Intersect(WithBudget(t.Context(), Budget{Jobs: 1}), joint, operands...))
	require.Equal(t, 199*201, one.States())
	require.True(t, one.Equal(must(Intersect(t.Context(), joint, operands...))))
}

func TestAnOperandMustFitItsTracks(t *testing.T) {
	_, err := Intersect(t.Context(), must(NewAlphabet(3)), Operand{DFA: residues(3), Tracks: []int{0}})
	require.ErrorContains(t, err, "cannot read tracks")
}

func BenchmarkIntersect(b *testing.B) {
	for _, n := range []State{101, 1001, 10_001} {
		operands := []Operand{{DFA: residues(n), Tracks: []int{0}}, {DFA: residues(999), Tracks: []int{1}}}
		b.Run(fmt.Sprint(999*n), func(b *testing.B) {
			for b.Loop() {
				must(Intersect(b.Context(), must(NewAlphabet(2, 2)), operands...))
			}
		})
	}
}
