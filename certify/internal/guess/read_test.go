package guess

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/parser"
)

func TestReadTerms(t *testing.T) {
	for text, want := range map[string][]int64{
		"# A000001\n0 5\n1 -6\n\n2\t7 # last": {5, -6, 7},
		"2 5\r\n3 6\r\n":                      {0, 0, 5, 6},
		"-1 9\n0 5\n1 6\n":                    {5, 6},
		"0,5\n1,6\n":                          {5, 6},
		"1, 2, −3, ...":                       {1, 2, -3},
		"[0, 1,\n 1, 2,\n 2, 3]":              {0, 1, 1, 2, 2, 3},
		"4\n5\n6\n":                           {4, 5, 6},
		"1 2 3\n4 5\n":                        {1, 2, 3, 4, 5},
	} {
		got, _, err := ReadTerms(parser.NewSource("b.txt", text))
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
}

func TestReadTermsRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"# nothing\n":                 "b.txt:1:1: the file holds no terms",
		"0 1\n1 x2\n":                 `b.txt:2:3: expected an integer, found "x2"`,
		"0 1\n1 1\n3 2\n":             "b.txt:3:1: expected the index 2, found 3",
		"0 1\n1 1\n2\n3 4\n":          "b.txt:3:1: expected an index and a term",
		"1, 99999999999999999999":     "b.txt:1:4: this term does not fit",
		"9999999999 1\n10000000000 1": "b.txt:1:1: the first index",
	} {
		_, _, err := ReadTerms(parser.NewSource("b.txt", text))
		assert.ErrorContains(t, err, want)
	}
}

func FuzzReadTerms(f *testing.F) {
	f.Add("# A000001\n1 5\n2 -6\n")
	f.Add("[0, 1,\n 1, ...]")
	f.Add("-3 1\n-2 1\n")
	f.Fuzz(func(t *testing.T, text string) {
		terms, first, err := ReadTerms(parser.NewSource("b.txt", text))
		if err != nil {
			assert.Regexp(t, `^b\.txt:\d+:\d+: `, err.Error())
		} else {
			assert.LessOrEqual(t, first, int64(len(terms)))
		}
	})
}
