package certify_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/internal/tests/scripttest"
)

// each joins n copies of a format, in which # counts from 0.
func each(n int, format, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.ReplaceAll(format, "#", fmt.Sprint(i))
	}
	return strings.Join(parts, separator)
}

// with returns the scripts that have their size in place of #.
func with(format string) func(int) string {
	return func(n int) string { return strings.ReplaceAll(format, "#", fmt.Sprint(n)) }
}

// The limits of docs/limits.md. A script of the stated size runs, and one of the next size is an error that says why.
func TestFixedLimits(t *testing.T) {
	for name, c := range map[string]struct {
		limit   int
		script  func(n int) string
		refusal string
		costly  bool // only the refusal is tried
	}{
		"command bytes": {1 << 20, func(n int) string { return `eval a "1=1` + strings.Repeat(" ", n-len(`eval a "1=1"`)) + `";` }, "1048576", false},
		"tokens": {100_000, func(n int) string {
			return `eval a "` + strings.Repeat("~", n%2+1) + "0=0" + strings.Repeat("+0", (n-4)/2) + `";`
		}, "100000", false},
		"brackets":  {1000, func(n int) string { return `eval a "` + strings.Repeat("(", n) + "1=1" + strings.Repeat(")", n) + `";` }, "1000", false},
		"negations": {1000, func(n int) string { return `eval a "` + strings.Repeat("~", n) + `1=1";` }, "1000", false},
		"macros": {100, func(n int) string {
			script := `macro m1 "1=1";`
			for i := 2; i <= n; i++ {
				script += fmt.Sprintf(`macro m%d "#m%d()";`, i, i-1)
			}
			return script + fmt.Sprintf(`eval a "#m%d()";`, n)
		}, "100", false},
		"turns": {1_000_000, with(`for i = 1..#; end;`), "1000000", false},
		"loops": {100, func(n int) string {
			return each(n, "for i# = 1..1;", " ") + `eval a "1=1";` + strings.Repeat("end;", n)
		}, "100", false},
		"constant bits":     {1 << 20, func(n int) string { return fmt.Sprintf(`prove a "2**%d > 0";`, n-1) }, "bits", false},
		"base":              {16_384, with(`def a "?msd_# x=1";`), "16384", false},
		"partial quotient":  {1000, with(`ost o [0] [#];`), "1000", true},
		"binary tracks":     {62, func(n int) string { return `def a "` + each(n, "x#=0", " & ") + `";` }, "2^62", false},
		"ternary tracks":    {39, func(n int) string { return `def a "?lsd_3 ` + each(n, "x#=1", " & ") + `";` }, "2^62", false},
		"decimal tracks":    {18, func(n int) string { return `def a "?msd_10 ` + each(n, "x#=0", " & ") + `";` }, "2^62", false},
		"terms of sums":     {10_000, with(`prove a "sum(i=1..9, i) + sum(i=10..#, i) > 0";`), "10000", false},
		"parameters":        {8, func(n int) string { return `let f(` + each(n, "x#", ",") + `) "x0";` }, "8", false},
		"factor values":     {1024, with(`let f(n, m) "(n%#)*m";`), "1024", false},
		"divisor values":    {1024, with(`let f(n, m) "m/(n%#+1)";`), "1024", false},
		"range values":      {65_536, with(`let f(n) "n%#"; range f;`), "65536", true},
		"values":            {1_000_000, with(`values T to #;`), "1000000", true},
		"regex letters":     {26, func(n int) string { return `reg r ` + each(n, "msd_2", " ") + ` ".";` }, "67108864", true},
		"regex complement":  {26, func(n int) string { return `reg r ` + each(n, "msd_2", " ") + ` "~()";` }, "67108864", true},
		"matrix entries":    {11_585, func(n int) string { return fmt.Sprintf(`eval m n "Ek n=%d*k";`, n|1) }, "268435456", true},
		"test strings":      {1_000_000, with(`def p "n<3"; test p #;`), "1000000", false},
		"drawn states":      {100, func(n int) string { return fmt.Sprintf(`def a "n=2**%d"; draw a;`, n-2) }, "at most 100", false},
		"drawn transitions": {5000, with(`def a "?msd_# n>=0"; draw a;`), "at most 5000", false},
	} {
		t.Run(name, func(t *testing.T) {
			run := func(n int) certify.Result {
				options := certify.Options{MaxMemory: 1 << 30}
				if strings.HasPrefix(name, "matrix") {
					options.Out = t.TempDir()
				}
				results := scripttest.Run(t, scripttest.Session(t, options), c.script(n)+" cls;")
				for _, r := range results {
					if r.Status != certify.OK {
						return r
					}
				}
				return results[len(results)-1]
			}
			if !c.costly {
				r := run(c.limit)
				assert.Equal(t, certify.OK, r.Status, "%.300s", r.Message)
			}
			r := run(c.limit + 1)
			assert.Equal(t, certify.Error, r.Status, "%.300s", r.Message)
			assert.Contains(t, r.Message, c.refusal)
		})
	}
}
