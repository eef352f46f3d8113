package presburger

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton"
)

func classicDefinition(tb testing.TB, name string, order Order) Definition {
	tb.Helper()
	n, err := Classic(tb.Context(), name, order)
	require.NoError(tb, err)
	def := Definition{Name: "x", Order: order, Digits: n.Digits(), Signed: n.Signed(), Valid: n.Valid()}
	def.Adder, err = n.Adder(tb.Context())
	require.NoError(tb, err)
	def.Less, err = n.Less(tb.Context())
	require.NoError(tb, err)
	return def
}

func loadAndValidate(tb testing.TB, def Definition) (*Numeration, error) {
	tb.Helper()
	n, err := Custom(tb.Context(), def)
	if err != nil {
		return nil, err
	}
	return n, n.Validate(tb.Context())
}

// withOneFault returns d with one transition or one accepting mark changed at random.
func withOneFault(rng *rand.Rand, d *automaton.DFA) *automaton.DFA {
	b, size := automaton.NewBuilder(d.Alphabet()), d.Alphabet().Size()
	state, letter := automaton.State(rng.IntN(d.States())), rng.Uint64N(uint64(size)+1)
	for q := range automaton.State(d.States()) {
		if b.AddState(0); d.Accepting(q) != (q == state && letter == uint64(size)) {
			b.SetOutput(q, 1)
		}
		for l := range size {
			if q == state && uint64(l) == letter {
				b.AddEdge(q, l, automaton.State(rng.IntN(d.States()+1)-1))
			} else {
				b.AddEdge(q, l, d.Step(q, l))
			}
		}
	}
	return b.DFA(0)
}

// TestValidateFindsEveryFault changes the automata at random. A change may pass only if it makes no difference.
func TestValidateFindsEveryFault(t *testing.T) {
	rng, rejected := rand.New(rand.NewPCG(1, 1)), 0
	for _, name := range []string{"fib", "pell", "neg_fib"} {
		for _, order := range []Order{MSD, LSD} {
			right := classicDefinition(t, name, order)
			for range 60 {
				def := right
				part := []**automaton.DFA{&def.Valid, &def.Less, &def.Adder, &def.Adder}[rng.IntN(4)]
				*part = withOneFault(rng, *part)
				n, err := loadAndValidate(t, def)
				if err != nil {
					rejected++
					continue
				}
				adder, err := n.Adder(t.Context())
				require.NoError(t, err)
				less, err := n.Less(t.Context())
				require.NoError(t, err)
				require.True(t, n.Valid().Equal(right.Valid) && adder.Equal(right.Adder) && less.Equal(right.Less), name)
			}
		}
	}
	require.Greater(t, rejected, 150)
}

func TestValidateSaysWhatFails(t *testing.T) {
	fib, signed := classicDefinition(t, "fib", MSD), classicDefinition(t, "neg_fib", MSD)
	binary, err := Base(2, MSD)
	require.NoError(t, err)
	binaryAdder, err := binary.Adder(t.Context())
	require.NoError(t, err)
	pairs, triples := fib.Less.Alphabet(), fib.Adder.Alphabet()
	// All even numbers in order, then all odd ones: a linear order with successors, but not that of the naturals.
	type parities struct{ x, y, order int }
	evensFirst, err := automaton.Explore(t.Context(), pairs, []parities{{}}, func(p parities, edge func(automaton.Letter, parities)) int32 {
		for l := range pairs.Size() {
			next := parities{pairs.Digit(l, 0), pairs.Digit(l, 1), p.order}
			if p.order == 0 {
				next.order = next.x - next.y
			}
			edge(l, next)
		}
		if p.x < p.y || p.x == p.y && p.order < 0 {
			return 1
		}
		return 0
	})
	require.NoError(t, err)
	for want, change := range map[string]func(*Definition){
		"its adder rejects 0 + 0 = 0":                           func(d *Definition) { d.Adder = automaton.Constant(triples, false) },
		"its adder accepts 1 + 0 = 0":                           func(d *Definition) { d.Adder = automaton.Constant(triples, true) },
		"accepts 10 + 0 = 10 but rejects 10 + 1 = 100":          func(d *Definition) { d.Adder = binaryAdder },
		"its order has 0 < 0":                                   func(d *Definition) { d.Less = automaton.Constant(pairs, true) },
		"its order has neither 1 < 0 nor 0 < 1":                 func(d *Definition) { d.Less = automaton.Constant(pairs, false) },
		"its order has 10 < 0, although":                        func(d *Definition) { d.Less = signed.Less },
		"its order has no number below 0":                       func(d *Definition) { d.Signed = true },
		"its order has infinitely many numbers between 0 and 1": func(d *Definition) { d.Less = evensFirst.DFA(0) },
	} {
		def := fib
		change(&def)
		_, err := loadAndValidate(t, def)
		require.ErrorContains(t, err, want)
	}
}

func BenchmarkValidate(b *testing.B) {
	def := classicDefinition(b, "trib", MSD)
	def.Less = nil
	for b.Loop() {
		_, err := loadAndValidate(b, def)
		require.NoError(b, err)
	}
}
