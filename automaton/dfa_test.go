package automaton

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func reversed(word []Letter) []Letter {
	word = slices.Clone(word)
	slices.Reverse(word)
	return word
}

// acceptsPadded reports whether d accepts word under some padding with the letter 0.
func acceptsPadded(d *DFA, word []Letter, trailing bool) bool {
	if trailing {
		word = reversed(word)
	}
	for len(word) > 0 && word[0] == 0 {
		word = word[1:]
	}
	for range d.States() + 1 {
		if !trailing && d.Accepts(word) || trailing && d.Accepts(reversed(word)) {
			return true
		}
		word = append([]Letter{0}, word...)
	}
	return false
}

func TestOperationsAgreeWithBruteForce(t *testing.T) {
	ctx := t.Context()
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 3))
		a, length, density := must(NewAlphabet(2)), 7, 0.8
		if seed%3 == 0 {
			a, length, density = must(NewAlphabet(3, 4)), 2, 0.15
		}
		b := randomBuilder(r, a, 1+r.IntN(5), density)
		start := State(r.IntN(b.States()))
		d, w, e := b.DFA(start), b.DFAO(start), randomBuilder(r, a, 3, density).DFA(0)
		minimal, complement, mirror := must(d.Minimize(ctx)), must(d.Complement(ctx)), must(d.Reverse(ctx))
		leading, trailing, union := must(d.PadLeading(ctx, 0)), must(d.PadTrailing(ctx, 0)), must(Union(ctx, d, e))
		small, backward, complete, nfa := must(w.Minimize(ctx)), must(w.Reverse(ctx)), must(w.Complete(ctx, 9)), b.NFA(start)
		var first []Letter
		long := false
		eachWord(a, length, func(word []Letter) {
			in, out := d.Accepts(word), w.Output(w.Run(word))
			want := []bool{in, in, !in, in, acceptsPadded(d, word, false), acceptsPadded(d, word, true), in || e.Accepts(word), true, true, true}
			got := []bool{
				minimal.Accepts(word), nfa.Accepts(word), complement.Accepts(word), mirror.Accepts(reversed(word)),
				leading.Accepts(word), trailing.Accepts(word), union.Accepts(word),
				small.Output(small.Run(word)) == out, backward.Output(backward.Run(reversed(word))) == out,
				complete.Output(complete.Run(word)) == out || out == Undefined && complete.Output(complete.Run(word)) == 9,
			}
			if !slices.Equal(want, got) {
				t.Fatalf("seed %d, word %v: want %v, got %v", seed, word, want, got)
			}
			if long = long || in && len(word) >= d.States(); in && first == nil {
				first = word
			}
		})
		if least, ok := d.Least(); first != nil || length >= d.States() {
			require.Equal(t, first != nil, ok, "seed %d", seed)
			require.Equal(t, first, least, "seed %d", seed)
			require.Equal(t, !ok, d.Empty(), "seed %d", seed)
		}
		if long || length >= 2*d.States() {
			require.Equal(t, long, d.Infinite(), "seed %d", seed)
		}
	}
}

// fromTheEnd accepts the words with a 1 at k letters from the end, or any 1 at all if absorbed is set.
func fromTheEnd(k State, absorbed bool) *NFA {
	b := NewBuilder(must(NewAlphabet(2)))
	for q := range k + 1 {
		b.AddState(bit(q == k || absorbed && q > 0))
	}
	b.AddEdge(0, 1, 1)
	for l := range Letter(2) {
		b.AddEdge(0, l, 0)
		for q := State(1); q < k; q++ {
			b.AddEdge(q, l, q+1)
		}
		if absorbed {
			b.AddEdge(k, l, k)
		}
	}
	return b.NFA(0)
}

func TestTheRaceGetsPastABlowUpWhateverTheCoresAndHint(t *testing.T) {
	for _, budget := range []Budget{{Jobs: 1}, {Jobs: 2}, {Hint: Subsets}, {Hint: learning}} {
		dfa, method, err := fromTheEnd(60, true).Race(WithBudget(t.Context(), budget))
		require.NoError(t, err)
		require.NotEqual(t, Subsets, method)
		require.True(t, dfa.Equal(must(fromTheEnd(1, true).Determinize(t.Context()))))
	}
}

func TestLimitsEndTheRace(t *testing.T) {
	_, err := fromTheEnd(60, false).Determinize(WithBudget(t.Context(), Budget{Memory: 1}))
	require.ErrorIs(t, err, ErrMemory)

	ctx, cancel := context.WithCancel(t.Context())
	_, _, err = fromTheEnd(60, false).Race(ctx, Entrant{Build: func(context.Context) (*DFA, error) {
		cancel()
		return nil, nil
	}})
	require.ErrorIs(t, err, context.Canceled)
}

func TestAlphabetLimits(t *testing.T) {
	_, err := NewAlphabet(slices.Repeat([]int{2}, 63)...)
	require.ErrorContains(t, err, "2^62")
	a := must(NewAlphabet(slices.Repeat([]int{2}, 62)...))
	digits := slices.Repeat([]int{1, 0}, 31)
	require.Equal(t, digits, a.Digits(a.Letter(digits...)))
}
