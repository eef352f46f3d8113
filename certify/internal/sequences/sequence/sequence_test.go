package sequence_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/internal/tests/scripttest"
)

func TestRandomRulesAgreeWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, base := range []string{"msd_2", "lsd_2", "msd_3", "msd_fib", "msd_neg_2"} {
		var terms []int
		a := func(n int) int {
			if n < 0 {
				return 0
			}
			return terms[n]
		}
		back, c, at := 1+random.IntN(2), random.IntN(5)-2, 3+random.IntN(40)
		setup := fmt.Sprintf(`base %s; param b = %d; param c = %d; param k = %d; let f(x, y) "x - y"; let g(x) "x%%2 - 1";`, base, back, c, at)
		for _, rule := range []struct {
			text string
			term func(n int) int
		}{
			{"a(n-b) + c", func(n int) int { return a(n-back) + c }},
			{"c - a(n-b)", func(n int) int { return c - a(n-back) }},
			{"a(n-1) + g(n+b)", func(n int) int { return a(n-1) + (n+back)%2 - 1 }},
			{"a(n-1) + f(n-k, n-k-b)", func(n int) int { return a(n-1) + back }},
			{"if n = k then c else a(n-b)", func(n int) int { return map[bool]int{true: c, false: a(n - back)}[n == at] }},
			{"max(a(n-1) - 1, c)", func(n int) int { return max(a(n-1)-1, c) }},
			{"n/2 + c", func(n int) int { return n/2 + c }},
		} {
			terms = []int{random.IntN(4), random.IntN(4) - 1}[:1+random.IntN(2)]
			script := fmt.Sprintf(`%s sequence a(n) %v "%s"; values a to 200;`, setup, terms, rule.text)
			for len(terms) <= 200 {
				terms = append(terms, rule.term(len(terms)))
			}
			t.Run(base+"/"+rule.text, func(t *testing.T) {
				r := scripttest.Holds(t, scripttest.Session(t, certify.Options{}), script)
				assert.Equal(t, fmt.Sprint(terms), fmt.Sprint(r.Values), script)
			})
		}
	}
}

func TestTheCheckerAcceptsASequenceInANegativeBase(t *testing.T) {
	for _, base := range []string{"msd_neg_2", "lsd_neg_2", "msd_neg_3"} {
		results := scripttest.Run(t, scripttest.Session(t, certify.Options{Check: true}), "base "+base+`;
			sequence a(n) [1] "a(n-1) - 1"; prove closed "An a(n) = (if n<0 then 0 else 1-n)";`)
		scripttest.AllOK(t, results)
		for _, r := range results[len(results)-2:] {
			assert.Equal(t, "verified", r.Judgement, "%s: %s", base, r.Command)
		}
	}
}

func TestRestartsAndWords(t *testing.T) {
	for definition, closed := range map[string]string{
		`[5000] "a(n-1) - 1"`:                            "5000 - n",
		`[(10**20)] "a(n-1) + 1"`:                        "n + 10**20",
		`[0] "if n = 10**6 then a(n-1) else a(n-1) + 1"`: "(if n < 10**6 then n else n - 1)",
		`[0] "a(n-1) + T[n] - T[n-1]"`:                   "T[n]",
		`[0] "if $power(n) then 1 else a(n-1) - a(n-1)"`: "(if $power(n) then 1 else 0)",
	} {
		r := scripttest.Last(t, scripttest.Session(t, certify.Options{}), fmt.Sprintf(`sequence a(n) %s; prove closed "An a(n) = %s";`, definition, closed))
		assert.Equal(t, certify.OK, r.Status, "%s: %v", definition, r.Witness)
	}
}

// The digit sum 109 first occurs at 37 digits, which are 74 bits.
func TestStatesThatAreFirstMetFarOut(t *testing.T) {
	scripttest.Holds(t, scripttest.Session(t, certify.Options{}), `base msd_4;
		sequence a(n) [0] "n + (a(n/4) - n/4 + n%4) % 110"; prove last "a(4**36 - 1) = 4**36 + 107";`)
}

func TestRulesWithNoSequence(t *testing.T) {
	for _, c := range []struct {
		definition string
		status     certify.Status
		message    string
	}{
		{`[0] "a(2*n - 9)"`, certify.Error, "at n = 9 the rule calls a at 2*n - 9"},
		{`[0 2] "a(a(n-1))"`, certify.Error, "at n = 2 the rule calls a at 2"},
		{`[0] "a(n-1) + T[n-2]"`, certify.Error, "no value at n = 1"},
		{`[0] "T[5-n]"`, certify.Error, "no value at n = 6"},
		{`[1] "2*a(n-1)"`, certify.Unknown, "at n = 63 a value does not fit"},
	} {
		r := scripttest.Last(t, scripttest.Session(t, certify.Options{}), "sequence a(n) "+c.definition+";")
		assert.Equal(t, c.status, r.Status, c.definition)
		assert.Contains(t, r.Message, c.message)
	}
}

func TestAConjectureExtendsItsTerms(t *testing.T) {
	terms := make([]int, 256)
	for n := range terms {
		terms[n] = n - n/4
	}
	file := filepath.ToSlash(scripttest.Folder(t, map[string]string{"terms.txt": fmt.Sprint(terms)})) + "/terms.txt"
	r := scripttest.Holds(t, scripttest.Session(t, certify.Options{}), fmt.Sprintf(`guess g %q; prove closed "An g(n) = n - n/4";`, file))
	require.Equal(t, []string{"g"}, r.Conjectures)
}
