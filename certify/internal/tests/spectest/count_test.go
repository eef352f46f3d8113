package spectest_test

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/check"
	"github.com/certify/certify/certify/internal/tests/scripttest"
)

// A counting is a term in one variable, written @, with its meaning.
type counting struct {
	text  string
	value func(n int) int
}

func (c counting) at(variable string) string { return strings.ReplaceAll(c.text, "@", variable) }

// randomCounting draws a term. Its function f is the rule of countingPrelude, and g a let that has values below 0.
func randomCounting(r *rand.Rand, depth int) counting {
	a, b, m := 1+r.IntN(2), r.IntN(5)-2, 2+r.IntN(2)
	linear := counting{fmt.Sprintf("(%d*@+(%d))", a, b), func(n int) int { return a*n + b }}
	if depth == 0 {
		return []counting{
			{"sum(j=1..@, " + strconv.Itoa(b) + ")", func(n int) int { return max(n, 0) * b }},
			{"f(" + linear.text + ")", func(n int) int { return bits.OnesCount(uint(max(a*n+b, 0))) }},
			{"g(" + linear.text + ")", func(n int) int { return (max(a*n+b+3, 0) + 1) / 2 }},
			{fmt.Sprintf("count(x, y: x+%d*y = %s)", m, linear.text), func(n int) int { return (max(a*n+b, -1) + m) / m }},
		}[r.IntN(4)]
	}
	x, y, index := randomCounting(r, depth-1), randomCounting(r, r.IntN(depth)), "i"+strconv.Itoa(depth)
	floored := func(v int) int { return (v%m + m) % m }
	over := func(from, to int, term func(int) int) (total int) {
		for i := from; i <= to; i++ {
			total += term(i)
		}
		return total
	}
	return []counting{
		{"(" + x.text + " - " + y.text + ")", func(n int) int { return x.value(n) - y.value(n) }},
		{"(" + x.text + " * " + linear.text + ")", func(n int) int { return x.value(n) * linear.value(n) }},
		{fmt.Sprintf("(%s %% (-%d))", x.text, m), func(n int) int { return -floored(-x.value(n)) }},
		{fmt.Sprintf("(%s / %d)", x.text, m), func(n int) int { return (x.value(n) - floored(x.value(n))) / m }},
		{fmt.Sprintf("(if @%%%d = 0 then %s else %s)", m, x.text, y.text), func(n int) int { return []int{x.value(n), y.value(n)}[min(floored(n), 1)] }},
		{fmt.Sprintf("sum(%s=%d..@, %s)", index, b, x.at(index)), func(n int) int { return over(b, n, x.value) }},
		{fmt.Sprintf("count(%s: %[1]s < @ & %s %% 2 = 0)", index, x.at(index)), func(n int) int { return over(0, n-1, func(i int) int { return 1 - x.value(i)&1 }) }},
	}[r.IntN(7)]
}

const countingPrelude = `sequence f(n) [0] "f(n/2) + n%2"; let g(n) "count(i: 2*i < n+3)";`

func TestCountsAndSumsAgreeWithBruteForceAndTheChecker(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for _, base := range []string{"msd_2", "lsd_2"} {
		s := scripttest.Session(t, certify.Options{Check: true})
		scripttest.Holds(t, s, "base "+base+";"+countingPrelude)
		for round := range 10 {
			c := randomCounting(r, 1+round%2)
			script := fmt.Sprintf(`let h(n) "%s"; values h from -2 to 40;`, c.at("n"))
			for i, got := range scripttest.Holds(t, s, script).Values {
				require.EqualValues(t, c.value(i-2), got.Int64(), "%s at %d", script, i-2)
			}
			// The first n at which it differs from its value at 0, and the first at which it exceeds that.
			for op, fails := range map[string]func(n int) bool{"=": func(n int) bool { return c.value(n) != c.value(0) }, "<=": func(n int) bool { return c.value(n) > c.value(0) }} {
				for n := range 30 {
					if fails(n) {
						claim := scripttest.Holds(t, s, fmt.Sprintf(`refute c "An %s %s %d" at n = %d;`, c.at("n"), op, c.value(0), n))
						assert.Equal(t, "verified", claim.Judgement, script)
						break
					}
				}
			}
			assert.Equal(t, "verified", scripttest.Holds(t, s, `recurrences h; closed h "1(10)*";`).Judgement, script)
		}
	}
}

func TestCountingOutcomes(t *testing.T) {
	for script, want := range map[string]string{
		`refute c "An f(2*n) = f(n) + (if n>=10**20 then f(n) else 0)";`:              "ok verified n = 100000000000000000000",
		`refute c "Am,n (m>=3 | n>=50) => f(m+n) = f(m) + f(n)";`:                     "ok verified m = 1, n = 51",
		`refute c "Am,n f(m+n) >= f(m)";`:                                             "ok verified m = 3, n = 1",
		`prove c "En f(n) = 7 & n%5 = 0";`:                                            "ok verified n = 375",
		`prove c "An f(n) <= n";`:                                                     "unknown .*only identities are decided",
		`prove c "Ap $power(p) => f(p) < 2";`:                                         "ok verified",
		`prove c "An sum(i=1..n, i*i) = n*(n+1)*(2*n+1)/6";`:                          "ok verified",
		`prove c "sum(i=0..10**20, T[i]) = 5*10**19";`:                                "ok verified",
		`let h(n) "count(i: i>n & n%2=1)"; prove c "An h(n) = 0";`:                    "failed verified n = 1",
		`prove c "An sum(i=0..n, T[i-1]) >= 0";`:                                      "failed verified n = 0",
		`range f = infinite;`:                                                         "ok verified",
		`table f;`:                                                                    "error .*infinitely many values",
		`limits f;`:                                                                   "unknown .*f is regular",
		`prove c "$f(1,1)";`:                                                          "unknown .*no predicate",
		`let h(n) "count(i: i<n & n%2=0) - count(i: i<n & n%3=0)"; limits h = -1, 1;`: "ok verified",
		`let h(a,b) "count(i: i<a & i<b & T[i]=0)"; prove c "Aa,b h(a,b) <= b";`:      "ok verified",
		`eval e n "i<n & T[i]=0"; prove c "An e(2*n) = n";`:                           "ok verified",
		`eval g n "i<n"; prove c "g(0) = 2";`:                                         "ok verified",
		`sequence h(n) [0] "h(n-1) + f(n)"; prove c "An h(n) = sum(i=0..n, f(i))";`:   "ok verified",
		`sequence h(n) from 1 "n*f(n)"; prove c "h(7) = 21";`:                         "ok verified",
		`sequence u(n) [1] "u(n/2) + v(n/2)" and v(n) [0] "u(n) - v(n/2) + n%2";`:     "ok verified",
		`sequence h(n) [1] "h(n/2) + h(n) - h(n/2)";`:                                 "error .*not below",
		`sequence h(n) [1] "sum(i=0..n, h(i))";`:                                      "error .*not below",
		`sequence h(n) [0] "n - h(h(n-1))";`:                                          "unknown .*no automaton was found",
		`sequence h(n) least "An h(n) >= count(i: i<n & h(i)=0)";`:                    "error",
		`base msd_neg_2; prove c "An count(i: 0<i & i<n) <= n*n";`:                    "error .*numeration of the naturals",
		`base msd_fib; let h(n) "sum(i=0..n, i)"; closed h "1(00)*";`:                 "ok verified",
		`base msd_trib; let h(n) "count(i: i<n & TR[i]=1)"; closed h "10*";`:          "ok verified",
		`base msd_fib; let h(n) "n"; closed h "1*";`:                                  "error .*11 is no number",
		`refute c "An,m f(m)+2*n<3" at n=1, m=1;`:                                     "unknown .*least counterexample only among",
		`refute c "An,m f(m)+2*n<2" at n=0, m=3;`:                                     "ok verified",
		`let v(n) "T[n-1]"; closed v "1*";`:                                           "error 0 writes a number at which v has no value",
		`let z(n) "f(n) - f(2*n)"; matrices z;`:                                       "ok .*is 0 and has no matrices",
		`closed f "12*";`:                                                             "error .*no digit 2",
		`closed f "1*0*";`:                                                            "error .*one star",
		`observe c "count(i, j: i<j & j<n) = n*(n-1)/2" over n = 0..9;`:               "ok",
	} {
		t.Run(script, func(t *testing.T) {
			t.Parallel()
			r := scripttest.Last(t, scripttest.Session(t, certify.Options{Check: true}), countingPrelude+script)
			assert.Regexp(t, "^"+want, strings.Join(strings.Fields(fmt.Sprint(r.Status, " ", r.Judgement, " ", r.Witness, " ", r.Message)), " "))
		})
	}
}

func TestWhatCannotBeDecidedIsNotCalledUndefined(t *testing.T) {
	r := scripttest.Holds(t, scripttest.Session(t, certify.Options{}), countingPrelude+`prove w "En T[f(n)]=1";`)
	assert.Equal(t, []string{"it is not known whether it reads an undefined term"}, r.Warnings)
}

// Each number in these hints and answers is changed in turn.
func TestTheCheckerRefusesOtherCounts(t *testing.T) {
	s := scripttest.Session(t, certify.Options{Record: true})
	scripttest.Holds(t, s, countingPrelude+`prove c "An g(n) <= n+2"; recurrences f; let h(n) "sum(i=0..n, f(i))"; closed h "10*";
		base msd_trib; closed TR "(100)*"; let u(n) "n"; closed u "10*";`)
	var whole strings.Builder
	_, err := s.Certificate().WriteTo(&whole)
	require.NoError(t, err)
	text, changes := whole.String(), 0
	passes := func(text string) bool {
		summary, err := check.Run(t.Context(), []byte(text), check.Limits{}, func(check.Finding) {})
		return err == nil && summary.Rejected+summary.NotChecked == 0
	}
	require.True(t, passes(text))
	for _, part := range regexp.MustCompile(`\(matrices.*|\(let g .*\n(.*)|\(relation \([\d ]*\)(.*)|\(power 1(.*)|\(recurrent .*\(\) (.*)`).FindAllStringSubmatchIndex(text, -1) {
		for i := 2; i < len(part); i += 2 {
			if part[i] >= 0 {
				part[0], part[1] = part[i], part[i+1]
			}
		}
		for _, at := range regexp.MustCompile(`-?\d+\)|\(-?\d+ `).FindAllStringIndex(text[part[0]:part[1]], -1) {
			token := text[part[0]+at[0] : part[0]+at[1]]
			digits := strings.Trim(token, "() ")
			n, _ := strconv.Atoi(digits)
			changes++
			assert.False(t, passes(text[:part[0]+at[0]]+strings.Replace(token, digits, strconv.Itoa(n^1), 1)+text[part[0]+at[1]:]), "%s in %s", token, text[part[0]:part[1]])
		}
	}
	assert.Greater(t, changes, 25)
	assert.False(t, passes(strings.Replace(text, "(end)", "(infinite u (n) (>= n 0) (index TR n))\n(end)", 1)))
}
