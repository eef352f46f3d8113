package format

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReadMorphism(t *testing.T) {
	for text, want := range map[string]Morphism{
		"0->01 1->10":                   {0: {0, 1}, 1: {1, 0}},
		"# h/0 -> 01,1 -> 0 # end/":     {0: {0, 1}, 1: {0}},
		"0->[-1][12]3, 12->0 [-1] -> 1": {0: {-1, 12, 3}, 12: {0}, -1: {1}},
		"-1->0 0-> 1->00/2 ->/3->":      {-1: {0}, 0: {}, 1: {0, 0}, 2: {}, 3: {}},
	} {
		got, err := ReadMorphism(lines(text))
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
		again, err := ReadMorphism([]byte(got.String()))
		require.NoError(t, err, text)
		assert.Equal(t, want, again, text)
	}
	for text, want := range map[string]string{
		"":           "1:1: expected a rule such as 0 -> 01, found the end of the text",
		"a->ab":      "1:1: expected a letter, found 'a'",
		"0->01 0->1": "1:7: the letter 0 has two rules",
		"0->011->10": "1:4: rules must be separated by a space, a comma or a line break",
		"0->0 1":     "1:7: expected '->', found the end of the text",
		"0->[12":     "1:7: expected ']', found the end of the text",
	} {
		_, err := ReadMorphism(lines(text))
		require.EqualError(t, err, want, text)
	}
}
