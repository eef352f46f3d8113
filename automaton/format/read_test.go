package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton"
)

var errNoSuchName = errors.New("no such numeration")

func bases(name string) ([]int, error) {
	switch name {
	case "msd_2":
		return []int{0, 1}, nil
	case "msd_10":
		return []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, nil
	}
	return nil, errNoSuchName
}

// lines turns each / into a line break.
func lines(s string) []byte { return []byte(strings.ReplaceAll(s, "/", "\n")) }

// rewrite reads a word and writes it again.
func rewrite(ctx context.Context, text []byte) (string, error) {
	f, err := Read(ctx, text, bases)
	if err != nil {
		return "", err
	}
	d, err := f.DFAO(ctx)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = WriteDFAO(&out, f.Tracks, d)
	return out.String(), err
}

func TestRead(t *testing.T) {
	const plain = "msd_2//0 0/0 -> 0/1 -> 1//1 -5/0 -> 1/"
	for name, c := range map[string]struct{ text, want string }{
		"as written":       {plain, plain},
		"no final newline": {"msd_2/0 0/0->0/1->1/1 -5/0->1", plain},
		"CRLF and CR":      {"msd_2\r/0 0\r0 -> 0\r/1 -> 1\r1 -5\r/0 -> 1\r/", plain},
		"comments":         {"# a -> b/ msd_2 # base/0 0 # 1 -> 2/0 -> 0#/1 -> 1/\t#/1 -5/0 -> 1", plain},
		"signs and zeros":  {"msd_2/00 +0/+0 -> 0/01 -> 1/1 - 5/-0 -> 001", plain},
		"typography":       {"msd_2/0\u00a00/0 \u2192 0/1 -> 1/1 \u22125/0 -> 1", plain},
		"start is not 0":   {"msd_2/1 0/1 -> 0/0 -> 1/0 -5/0 -> 0", plain},
		"repeated line":    {"msd_2/0 0/0 -> 0 0/0 -> 0/1 -> 1/1 -5/0 -> 1", plain},
		"wildcards":        {"{1,-1,1}msd_2/0 1/* * -> 0", "{1, -1}  msd_2//0 1/1 0 -> 0/-1 0 -> 0/1 1 -> 0/-1 1 -> 0/"},
		"set after a name": {"msd_2 { 2 }/0 1/*2->0", "msd_2{2} //0 1/0 2 -> 0/1 2 -> 0/"},
		"extreme outputs":  {"msd_2/0 2147483647/1 -2147483648", "msd_2//0 2147483647//1 -2147483648/"},
		"true":             {"# yes/true/", "true"},
		"false":            {"false", "false"},
		// On 1 the only paths reject: the output is 0, not undefined.
		"nondeterministic": {"msd_2/0 0/0 -> 1/* -> 2/1 1/2 0", "msd_2//0 0/0 -> 1/1 -> 2//1 1//2 0/"},
	} {
		got, err := rewrite(t.Context(), lines(c.text))
		require.NoError(t, err, name)
		assert.Equal(t, string(lines(c.want)), got, name)
	}
}

func TestReadErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":                            "1:1: expected a header, true or false, found the end of the text",
		"msd_2":                       "1:6: expected a state, found the end of the text",
		"msd_2 fob/0 0":               "1:7: no such numeration",
		"{0,1/0 0":                    "1:5: expected ',' or '}', found the end of the line",
		"{}/0 0":                      "1:2: expected a digit, found '}'",
		"msd_2, msd_2":                "1:6: expected a numeration such as msd_2 or a set such as {0, 1}, found ','",
		"msd_2/0 -> 0":                "2:1: a transition comes before the first state",
		"msd_2/0":                     "2:2: expected the state's output, found the end of the text",
		"msd_2/0 0 0":                 "2:5: expected the end of the line, found '0'",
		"msd_2/0 0/0 1":               "3:1: state 0 is declared twice",
		"msd_2 msd_2/0 0/1 -> 0":      "3:3: the transition has 1 digits, but the header has 2 tracks",
		"msd_2/0 0/1 1 -> 0":          "3:3: expected '->' after one digit for each track, found '1'",
		"msd_2/0 0/1 ->":              "3:5: expected a state, found the end of the text",
		"msd_2/0 0/1 -> 1":            "3:6: state 1 is never declared",
		"msd_2/0 0/2 0":               "3:1: there is a state 2 but no state 1: states are numbered from 0 without gaps",
		"msd_2/0 0/1 -> 2000000000":   "3:6: there can be no state 2000000000: states are numbered from 0 without gaps",
		"msd_2/0 2147483648":          "2:3: the number is too large: the limit is 2147483647",
		"msd_2/0 0/0 -> 0 1/1 2":      "4:3: this output is neither 0 nor 1, but the automaton is not deterministic",
		strings.Repeat("{0} ", 65):    "1:257: too many tracks: the limit is 64",
		strings.Repeat("msd_10 ", 20): "1:1: the header has too many letters",
		strings.Repeat("msd_10 ", 9) + "/0 0/* * * * * * * * * -> 0": "3:1: the wildcards stand for more than 33554432 transitions",
	} {
		_, err := rewrite(t.Context(), lines(text))
		require.EqualError(t, err, want, text)
	}
	_, err := Read(t.Context(), lines("fob/0 0"), bases)
	require.ErrorIs(t, err, errNoSuchName)
}

func TestReadLeavesOutForeignDigits(t *testing.T) {
	for text, want := range map[string]string{
		"msd_2\r/0 0\r\u00a02 -> 0/-1 -> 0": "3:2: 2 is not a digit of track 1, which is msd_2",
		"msd_2 {0,2}/0 0/* 1 -> 0":          "3:3: 1 is not a digit of track 2, which is {0, 2}",
	} {
		f, err := Read(t.Context(), lines(text), bases)
		require.NoError(t, err)
		require.EqualError(t, f.Warning, want)
		d, err := f.DFAO(t.Context())
		require.NoError(t, err)
		assert.Zero(t, d.Transitions())
	}
}

func TestReadKeepsComments(t *testing.T) {
	f, err := Read(t.Context(), lines("# first /msd_2/#second/0 0"), bases)
	require.NoError(t, err)
	assert.Equal(t, []string{"first", "second"}, f.Comments)
}

func TestReadObeysLimits(t *testing.T) {
	text := lines(strings.Repeat("msd_10 ", 7) + "/0 0/* * * * * * * -> 0")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Read(ctx, text, bases)
	require.ErrorIs(t, err, context.Canceled)
	_, err = Read(automaton.WithBudget(t.Context(), automaton.Budget{Memory: 32 << 20}), text, bases)
	require.ErrorIs(t, err, automaton.ErrMemory)
}

var twoTracks = []Track{{Name: "msd_2", Digits: []int{0, 1}}, {Digits: []int{3, -1, 0}}}

func randomWord(tb testing.TB, rng *rand.Rand, states int) *automaton.DFAO {
	tb.Helper()
	a, err := automaton.NewAlphabet(2, 3)
	require.NoError(tb, err)
	b := automaton.NewBuilder(a)
	for range states {
		q := b.AddState(rng.Int32N(3) - 1)
		for l := range a.Size() {
			if rng.IntN(4) > 0 {
				b.AddEdge(q, l, automaton.State(rng.IntN(states)))
			}
		}
	}
	return b.DFAO(0)
}

func TestRoundTrip(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		want := randomWord(t, rng, 1+rng.IntN(12))
		var text bytes.Buffer
		require.NoError(t, WriteDFAO(&text, twoTracks, want))
		f, err := Read(t.Context(), text.Bytes(), bases)
		require.NoError(t, err)
		got, err := f.DFAO(t.Context())
		require.NoError(t, err)
		require.Equal(t, twoTracks, f.Tracks)
		require.True(t, want.Equal(got), text.String())
	}
}

func TestWriteRefusesAnotherAlphabet(t *testing.T) {
	d := randomWord(t, rand.New(rand.NewPCG(1, 1)), 1)
	require.Error(t, WriteDFAO(&bytes.Buffer{}, twoTracks[:1], d))
	require.Error(t, WriteDotDFAO(&bytes.Buffer{}, "", []Track{twoTracks[1], twoTracks[0]}, d))
}

func TestWriteDot(t *testing.T) {
	f, err := Read(t.Context(), lines("msd_2 {-1}/0 0/* -1 -> 1/1 7/1 -1 -> 0"), bases)
	require.NoError(t, err)
	word, err := f.DFAO(t.Context())
	require.NoError(t, err)
	var out strings.Builder
	require.NoError(t, WriteDotDFAO(&out, `a"\N&`, f.Tracks, word))
	assert.Equal(t, `digraph G {
  label="a\"\\N&amp;";
  rankdir=LR;
  start [shape=point];
  start -> 0;
  0 [shape=circle, label="0/0"];
  1 [shape=circle, label="1/7"];
  0 -> 1 [label="[0,-1], [1,-1]"];
  1 -> 0 [label="[1,-1]"];
}
`, out.String())

	predicate, err := f.DFA(t.Context())
	require.NoError(t, err)
	out.Reset()
	require.NoError(t, WriteDotDFA(&out, "", f.Tracks, predicate))
	assert.Contains(t, out.String(), "0 [shape=circle];\n  1 [shape=doublecircle];")
}

// BenchmarkRead reads files of about 0.2, 2 and 20 million lines.
func BenchmarkRead(b *testing.B) {
	for _, states := range []int{30_000, 300_000, 3_000_000} {
		var text bytes.Buffer
		require.NoError(b, WriteDFAO(&text, twoTracks, randomWord(b, rand.New(rand.NewPCG(1, 1)), states)))
		b.Run(fmt.Sprint("states=", states), func(b *testing.B) {
			b.SetBytes(int64(text.Len()))
			for b.Loop() {
				f, err := Read(b.Context(), text.Bytes(), bases)
				require.NoError(b, err)
				_, err = f.DFAO(b.Context())
				require.NoError(b, err)
			}
		})
	}
}
