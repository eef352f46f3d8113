package parser_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/certify/certify/parser"
)

// requirePlaced checks that an error can be shown with its line and a caret.
func requirePlaced(t *testing.T, err error) {
	t.Helper()
	var fault *parser.Error
	require.ErrorAs(t, err, &fault)
	require.NotEmpty(t, fault.Message)
	require.Positive(t, fault.Pos.Column(), fault.Message)
	require.LessOrEqual(t, fault.Pos.Column(), len(fault.Pos.SourceLine())+1)
}

func FuzzScript(f *testing.F) {
	for _, cases := range []map[string]string{commandCases, errorCases} {
		for script := range cases {
			f.Add([]byte(script))
		}
	}
	f.Add([]byte("\xff\xfeq\x00u\x00i\x00t\x00;\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		src, err := parser.Decode("f", data)
		if err != nil {
			requirePlaced(t, err)
			return
		}
		commands, errs := scanAll(parser.NewScanner(src), newEnv(), 0)
		for _, err := range errs {
			requirePlaced(t, err)
		}
		for _, c := range commands {
			require.Contains(t, src.Text(), c.Head().Source)
		}
		if parser.Incomplete(src.Text()) {
			require.NotEmpty(t, errs, "an unfinished command was dropped")
		}
	})
}

func FuzzFormula(f *testing.F) {
	for _, seed := range []string{
		"?msd_fib Ai,n (n>0 & ~$p(i,n-1)) => `.EW[i][_n/2]=@-1 <=> 1=1 ^ x!=2**3",
		"x = if Ey y=x then sum(j=0..r-1, a(j)%2) else -1", "#or(a,b) & e{r}(n) ≤ 1\n# note\n", "Area-1=0",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		e, err := formula(text)
		if err != nil {
			requirePlaced(t, err)
			return
		}
		require.True(t, parser.IsFormula(e))
		again, err := formula(e.Info().Text)
		require.NoError(t, err)
		require.Equal(t, lisp(e), lisp(again), "the text of a tree does not give that tree")
	})
}

func FuzzRegex(f *testing.F) {
	for _, seed := range []string{"()|~0*&.@#+?", "[0,1][-1][^0 1-2][[0,0]-[1,1]]", "((0|"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, err := parser.ParseRegex(parser.NewSource("", text))
		if err != nil {
			requirePlaced(t, err)
			return
		}
		if len(text) < parser.MaxNesting {
			again, err := parser.ParseRegex(parser.NewSource("", "("+text+")"))
			require.NoError(t, err)
			require.Equal(t, regexLisp(r), regexLisp(again))
		}
	})
}
