package format

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReadTransducer(t *testing.T) {
	got, err := ReadTransducer(t.Context(), []byte("# sign\n{-1, 4}\n\n1\n* -> 0 / -2\n0\n4->1/3"), bases)
	require.NoError(t, err)
	assert.Equal(t, &Transducer{Start: 1, States: []map[int32]Move{{4: {1, 3}}, {-1: {0, -2}, 4: {0, -2}}}}, got)

	for text, want := range map[string]string{
		"{0} {0}\n0":                     "1:1: a transducer has one track, not 2",
		"{0}\n0\n1 -> 0 / 0":             "3:1: 1 is not a digit of track 1, which is {0}",
		"{0}\n0 1":                       "2:3: expected the end of the line, found '1'",
		"{0}\n0\n0 -> 0":                 "3:7: expected '/' and an output, found the end of the text",
		"{0}\n0\n0 -> 1 / 0":             "3:6: state 1 is never declared",
		"{0}\n0\n0 -> 0 / 0\n* -> 0 / 1": "4:1: state 0 has two transitions on 0",
	} {
		_, err := ReadTransducer(t.Context(), []byte(text), bases)
		require.EqualError(t, err, want, text)
	}
}
