package format

import (
	"bytes"
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton"
)

// FuzzRead gives every reader the same text. Each must refuse it at a place
// inside the text, or return something that survives being written and read again.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		"msd_2 {0,-1}\n1 1\n* -1 -> 0 1\n0 0\n0 0 -> 1 # end",
		"# c\r\n{2}\r\n0 - 7\r\n2 \u2192 0", "true", "0\n1,0->[a]\n[a]",
		"{0,1}\n0\n* -> 0 / 1", "0->01, [-1]->[12]0 1->", "\x1f\x8b\x08",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		ctx := automaton.WithBudget(t.Context(), automaton.Budget{Memory: 1 << 28})
		ok := func(err error) bool {
			if e, placed := errors.AsType[*Error](err); placed {
				require.True(t, e.Line >= 1 && e.Column >= 1 && e.Offset <= len(text), "%+v", e)
			} else if err != nil {
				require.ErrorIs(t, err, automaton.ErrMemory)
			}
			return err == nil
		}
		if bytes.Count(text, []byte("*")) > 4 {
			t.Skip("many wildcards make a slow input")
		}
		if once, err := rewrite(ctx, text); ok(err) {
			if twice, err := rewrite(ctx, []byte(once)); !errors.Is(err, automaton.ErrMemory) {
				require.NoError(t, err)
				require.Equal(t, once, twice)
			}
		}
		if file, err := ReadBA(ctx, text); ok(err) {
			require.NotEmpty(t, file.NFA().Starts())
		}
		if transducer, err := ReadTransducer(ctx, text, bases); ok(err) {
			require.Less(t, transducer.Start, len(transducer.States))
		}
		if m, err := ReadMorphism(text); ok(err) {
			again, err := ReadMorphism([]byte(m.String()))
			require.NoError(t, err)
			require.Equal(t, m, again)
		}
		if unzipped, err := gunzip(ctx, text, 1<<20); err == nil {
			require.LessOrEqual(t, len(unzipped), max(len(text), 1<<20))
		}
	})
}
