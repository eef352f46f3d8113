package render

import (
	"errors"
	"io"
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
)

// run returns the results of a script.
func run(t *testing.T, script string) []certify.Result {
	t.Helper()
	session, err := certify.NewSession(certify.Options{KeepGoing: true})
	require.NoError(t, err)
	var results []certify.Result
	for r := range session.Run(t.Context(), "a.wal", []byte(script)) {
		results = append(results, r)
	}
	return results
}

func printed(t *testing.T, options Options, results ...certify.Result) (out, errs string) {
	t.Helper()
	var o, e strings.Builder
	p := NewPrinter(&o, &e, options)
	for _, r := range results {
		require.NoError(t, p.Print(r))
	}
	require.NoError(t, p.Summary())
	return o.String(), e.String()
}

func at(name string, value int64) certify.Assignment {
	return certify.Assignment{{Name: name, Value: big.NewInt(value)}}
}

func TestLines(t *testing.T) {
	out, errs := printed(t, Options{},
		certify.Result{Command: "param", Name: "r", Status: certify.OK},
		certify.Result{Command: "sequence", Name: "a", Status: certify.OK, States: 34},
		certify.Result{Command: "statement", Status: certify.OK, Heading: &certify.Heading{Label: "thm:x", Text: "it grows", Param: "r", Value: big.NewInt(4)}},
		certify.Result{Command: "prove", Name: "grows", Status: certify.OK, Verdict: new(true), States: 1, Formula: "An a(n) <=\n   a(n+1)"},
		certify.Result{Command: "refute", Name: "printed", Status: certify.OK, Verdict: new(false), Witness: at("n", 4096), Terms: at("f(n)", 1)},
		certify.Result{Command: "prove", Name: "wrong", Status: certify.Failed, Verdict: new(false), Witness: at("n", 7)},
		certify.Result{Command: "refute", Name: "right", Status: certify.Failed, Verdict: new(true)},
		certify.Result{Command: "prove", Name: "hard", Status: certify.Unknown, Message: "out of time"},
		certify.Result{Command: "observe", Name: "seen", Status: certify.OK, Verdict: new(true), Message: "99 cases"},
		certify.Result{Command: "eval", Name: "q", Status: certify.OK, Verdict: new(false), Formula: "Ex x<0"},
		certify.Result{Command: "def", Name: "p", Status: certify.OK, States: 1, Variables: []string{"x", "y"},
			Steps: []certify.Step{{Formula: "x=y", Method: "subsets", States: 1, Elapsed: 1500 * time.Microsecond}}},
		certify.Result{Command: "range", Name: "f", Status: certify.OK, Values: []*big.Int{big.NewInt(-1), big.NewInt(2)}},
		certify.Result{Command: "limits", Name: "a", Status: certify.OK, Liminf: "9/19", Limsup: "19/36"},
		certify.Result{Command: "help", Status: certify.OK, Text: "two\n  lines\n"},
	)
	assert.Empty(t, errs)
	assert.Equal(t, `derived    a                    34 states

thm:x, r = 4: it grows
proved     grows                An a(n) <= a(n+1)
refuted    printed              at n = 4096, where f(n) = 1
FAILED     wrong                false at n = 7
FAILED     right                the sentence is true
UNKNOWN    hard                 out of time
on terms   seen                 99 cases
FALSE      q                    Ex x<0
          1 state    1.5 ms  x=y  [subsets]
def        p                    1 state over (x, y)
range      f                    {-1, 2}
limits     a                    liminf 9/19, limsup 19/36
two
  lines

1 proved, 1 refuted as expected, 1 checked on terms only, 2 failed, 1 unknown
`, out)
}

func TestOnlyAProofIsCalledProved(t *testing.T) {
	for _, r := range []certify.Result{
		{Command: "prove", Status: certify.OK, Verdict: new(true), Conjectures: []string{"G"}},
		{Command: "prove", Status: certify.Unknown},
		{Command: "prove", Status: certify.Error},
		{Command: "prove", Status: certify.Failed, Verdict: new(false)},
		{Command: "prove"},
		{Command: "observe", Status: certify.OK, Verdict: new(true)},
	} {
		out, _ := printed(t, Options{}, r)
		assert.Contains(t, out, "0 proved")
		assert.Equal(t, 1, strings.Count(out, "proved"), out)
	}
}

func TestColorAddsOnlyEscapes(t *testing.T) {
	r := certify.Result{Command: "prove", Name: "x", Status: certify.OK, Formula: "\x1b[2J\u202e1=1"}
	plain, _ := printed(t, Options{}, r)
	colored, _ := printed(t, Options{Color: true}, r)
	assert.NotContains(t, plain, "\x1b")
	assert.NotContains(t, plain, "\u202e")
	assert.Contains(t, colored, "\x1b[32mproved\x1b[0m")
	assert.Equal(t, plain, strings.NewReplacer("\x1b[32m", "", "\x1b[1m", "", "\x1b[0m", "").Replace(colored))
}

func TestRemarks(t *testing.T) {
	out, errs := printed(t, Options{}, certify.Result{
		Command: "def", File: "a.wal", Line: 2, Status: certify.Error, Message: "no word Q",
		Notes: []string{"bundled"}, Warnings: []string{"mixed"},
		Diagnostic: &certify.Diagnostic{File: "a.wal", Line: 3, Column: 7, Source: "\t\"é & Q[n]\"", Hint: "did you mean T?"},
	})
	assert.Empty(t, out)
	assert.Equal(t, "note: bundled\na.wal:2: warning: mixed\na.wal:3:7: error: no word Q\n"+
		"    \t\"é & Q[n]\"\n    \t     ^\nhint: did you mean T?\n", errs)
}

func TestCaretStaysUnderItsCharacter(t *testing.T) {
	for _, size := range []int{1, 50, excerptWidth, excerptWidth + 1, 400} {
		for column := 1; column <= size; column++ {
			text, indent := excerpt(strings.Repeat("x", column-1)+"!"+strings.Repeat("y", size-column), column)
			require.Equal(t, strings.Index(text, "!"), len(indent))
			require.LessOrEqual(t, len(text), excerptWidth+6)
		}
	}
	_, indent := excerpt("ab", 99)
	assert.Equal(t, "  ", indent)
}

func TestWriteErrorsAreReturned(t *testing.T) {
	full := errors.New("disk full")
	r, w := io.Pipe()
	require.NoError(t, r.CloseWithError(full))
	assert.ErrorIs(t, NewPrinter(w, w, Options{}).Print(certify.Result{Command: "prove", Status: certify.OK}), full)
}
