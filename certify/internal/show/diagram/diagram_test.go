package diagram

import (
	"encoding/xml"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/presburger"
)

// randomWord returns a word in base k with about a tenth of its transitions missing.
func randomWord(t *testing.T, random *rand.Rand, states, k int) *presburger.Word {
	t.Helper()
	base, err := presburger.Base(k, presburger.MSD)
	require.NoError(t, err)
	alphabet, err := automaton.NewAlphabet(k)
	require.NoError(t, err)
	b := automaton.NewBuilder(alphabet)
	for range states {
		b.AddState(random.Int32N(3))
	}
	for q := range automaton.State(states) {
		for l := range alphabet.Size() {
			if random.IntN(10) > 0 {
				b.AddEdge(q, l, automaton.State(random.IntN(states)))
			}
		}
	}
	return &presburger.Word{Name: "W", Tracks: []*presburger.Numeration{base}, DFAO: b.DFAO(0)}
}

func drawn(t *testing.T, w *presburger.Word, r *presburger.Relation) string {
	t.Helper()
	g, err := New(w, r)
	require.NoError(t, err)
	svg, err := g.SVG(t.Context())
	require.NoError(t, err)
	return svg
}

func TestArrowsShowTheTransitions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for states := 1; states <= 14; states++ {
		w := randomWord(t, random, states, 2+states%4)
		g, err := newGraph(w.Name, w.Tracks, w.DFAO)
		require.NoError(t, err)
		centres, routes, err := g.layOut(t.Context())
		require.NoError(t, err)
		for q, p := range centres {
			for _, other := range centres[:q] {
				assert.GreaterOrEqual(t, length(p-other), spacing)
			}
		}
		shown := map[[2]int]automaton.State{}
		for i, r := range routes {
			a := g.arrows[i]
			assert.InDelta(t, radius, length(r.curve[0]-centres[a.from]), 1e-6)
			assert.InDelta(t, radius, length(r.curve[3]-centres[a.to]), 1e-6)
			for _, digit := range digitsOf(t, strings.Join(a.lines(), "")) {
				shown[[2]int{a.from, digit}] = automaton.State(a.to)
			}
		}
		want := map[[2]int]automaton.State{}
		for q := range states {
			for l, to := range w.DFAO.Edges(automaton.State(q)) {
				want[[2]int{q, int(l)}] = to
			}
		}
		assert.Equal(t, want, shown)
	}
}

// randomRelation returns a predicate on three tracks of base k, whose states have a few successors each.
func randomRelation(t *testing.T, random *rand.Rand, states, k, successors int) *presburger.Relation {
	t.Helper()
	base, err := presburger.Base(k, presburger.MSD)
	require.NoError(t, err)
	tracks := []*presburger.Numeration{base, base, base}
	alphabet, err := presburger.Alphabet(tracks)
	require.NoError(t, err)
	b := automaton.NewBuilder(alphabet)
	for range states {
		b.AddState(random.Int32N(2))
	}
	for q := range automaton.State(states) {
		targets := random.Perm(states)[:successors]
		for l := range alphabet.Size() {
			b.AddEdge(q, l, automaton.State(targets[random.IntN(successors)]))
		}
	}
	return &presburger.Relation{Tracks: tracks, DFA: b.DFA(0)}
}

func TestNoLabelLiesOnAStateOrOnAnother(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for _, c := range []struct{ states, base, successors int }{{1, 4, 1}, {2, 8, 2}, {4, 5, 4}, {14, 2, 6}, {14, 3, 5}, {31, 2, 4}, {31, 3, 8}, {100, 2, 7}} {
		g, err := New(nil, randomRelation(t, random, c.states, c.base, c.successors))
		require.NoError(t, err)
		centres, routes, err := g.layOut(t.Context())
		require.NoError(t, err, "%+v", c)
		for i, r := range routes {
			require.InDelta(t, 0, length(r.label.high-r.label.low-g.arrows[i].labelSize()), 1e-6)
			for _, other := range routes[:i] {
				require.False(t, r.label.overlaps(other.label), "%+v", c)
			}
			for _, centre := range centres {
				require.Greater(t, r.label.distance(centre), radius, "%+v", c)
			}
		}
	}
}

func TestSVGIsWellFormedAndRepeatable(t *testing.T) {
	w := randomWord(t, rand.New(rand.NewPCG(2, 2)), 7, 3)
	w.Name = `</title><script>alert("x")</script>&`
	svg := drawn(t, w, nil)
	var parsed struct {
		Title   string     `xml:"title"`
		Circles []struct{} `xml:"circle"`
		Texts   []string   `xml:"text"`
	}
	require.NoError(t, xml.Unmarshal([]byte(svg), &parsed))
	assert.Equal(t, w.Name, parsed.Title)
	assert.Len(t, parsed.Circles, 7)
	assert.Contains(t, parsed.Texts, "6/"+strconv.Itoa(int(w.DFAO.Output(6))))
	assert.NotContains(t, svg, "NaN")

	assert.Equal(t, svg, drawn(t, w, nil))
}

func TestAcceptingStatesHaveTwoCircles(t *testing.T) {
	tracks := []*presburger.Numeration{presburger.DigitSet([]int{-1, 1}), presburger.DigitSet([]int{0, 5})}
	alphabet, err := presburger.Alphabet(tracks)
	require.NoError(t, err)
	b := automaton.NewBuilder(alphabet)
	b.AddEdge(b.AddState(0), alphabet.Letter(0, 1), b.AddState(1))
	svg := drawn(t, nil, &presburger.Relation{Tracks: tracks, DFA: b.DFA(0)})
	assert.Equal(t, 3, strings.Count(svg, "<circle"))
	assert.Contains(t, svg, ">[-1,5]<")
}

func TestLargeAutomataAreRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	_, err := New(randomWord(t, random, maxStates+1, 2), nil)
	require.ErrorContains(t, err, "101 states are too many")
	_, err = New(randomWord(t, random, 50, 40), nil)
	require.ErrorContains(t, err, "too many transitions")
}
