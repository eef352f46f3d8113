package limits_test

import (
	"fmt"
	"math"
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

var (
	fraction = regexp.MustCompile(`^\(?(.*?)\)?(?:/(\d+))?$`)
	summand  = regexp.MustCompile(`([+-]?)(\d*)\*?(?:sqrt\((\d+))?\)?`)
)

// approximately reads a number as results write it.
func approximately(text string) (x float64) {
	number := func(digits string) float64 {
		if x, err := strconv.ParseFloat(digits, 64); err == nil {
			return x
		}
		return 1
	}
	if strings.HasSuffix(text, "infinity") {
		return number(text)
	}
	parts := fraction.FindStringSubmatch(text)
	for _, m := range summand.FindAllStringSubmatch(parts[1], -1) {
		x += number(m[1]+"1") * number(m[2]) * math.Sqrt(number(m[3]))
	}
	return x / number(parts[2])
}

// The term is r*n - a*ones(n) + b*W[n+1] + c, where ones counts the 1s of a prefix. If r is a times their frequency it is bounded,
// and 50,000 letters come near its extremes. The checker must agree too.
func TestBoundsAgreeWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i, word := range []struct{ zero, one string }{
		{"01", "0"}, {"001", "0"}, {"011", "01"}, {"01", "011"}, {"0010", "00"}, {"01", "10"}, {"001", "00"}, {"010", "0101"},
	} {
		letters := "0"
		for len(letters) < 50000 {
			letters = strings.NewReplacer("0", word.zero, "1", word.one).Replace(letters)
		}
		s := scripttest.Session(t, certify.Options{Check: i%2 == 0})
		r := scripttest.Holds(t, s, fmt.Sprintf(`morphic W "0->%s 1->%s"; base msd_W; sequence ones(n) [0] "ones(n-1) + W[n-1]"; limits ones;`, word.zero, word.one))
		require.Equal(t, r.Liminf, r.Limsup)
		require.InDelta(t, float64(strings.Count(letters, "1"))/float64(len(letters)), approximately(r.Limsup), 1e-3)
		for round := range 5 {
			a, b, c, from, drift := random.IntN(7)-3, random.IntN(5)-2, random.IntN(3)-1, random.IntN(30), []int{0, 0, 0, 1, -1}[round]
			within := [2]int{-1 - random.IntN(20), 1 + random.IntN(20)}
			script := fmt.Sprintf(`bounds b "((%d)*(%s) + (%d)/100)*n - (%[1]d)*ones(n) + (%[4]d)*W[n+1] + (%d)/3" from %d within %d/7, %d/7;`,
				a, r.Limsup, drift, b, c, from, within[0], within[1])
			got := scripttest.Last(t, s, script)
			require.NotNil(t, got.Verdict, "%s: %s", script, got.Message)
			require.NotContains(t, got.Message, "check", script)
			ends, ats, escape, ones := [2]float64{math.Inf(1), math.Inf(-1)}, [2]int{}, "", 0
			for n := range 49999 {
				x := (float64(a)*approximately(r.Limsup)+float64(drift)/100)*float64(n) - float64(a*ones-b*int(letters[n+1]-'0')) + float64(c)/3
				if ones += int(letters[n] - '0'); n < from {
					continue
				}
				for j, sign := range []float64{-1, 1} {
					if sign*(x-ends[j]) > 1e-9 {
						ends[j], ats[j] = x, n
					}
					if escape == "" && sign*(7*x-float64(within[j])) > -1e-9 {
						escape = fmt.Sprint("n = ", n)
					}
				}
			}
			for j, end := range [][2]string{{got.Inf, got.InfAt}, {got.Sup, got.SupAt}} {
				switch gap := float64(2*j-1) * (approximately(end[0]) - ends[j]); {
				case drift == 2*j-1:
					assert.True(t, math.IsInf(gap, 1), script)
				case end[1] != "":
					assert.InDelta(t, 0, gap, 1e-8, script)
					assert.Equal(t, strconv.Itoa(ats[j]), end[1], script)
				default:
					assert.True(t, 0 < gap && gap < 0.3, "%s: %v", script, gap)
				}
			}
			if escape != "" || *got.Verdict {
				assert.Equal(t, escape, got.Witness.String(), script)
			}
		}
	}
}

func TestPublishedValues(t *testing.T) {
	const fib, longest = "base msd_fib;", `let longest(p) "max(n: Ei At t+p<n => %s[i+t]=%[1]s[i+t+p])"; limits longest;`
	for script, want := range map[string]string{
		fib + `sequence G(n) [0] "n - G(G(n-1))"; prove g "An G(n) = floor((n+1)*(sqrt(5)-1)/2)"; limits G = (sqrt(5)-1)/2;`:                 "(sqrt(5)-1)/2; 1 at 1",
		fib + `sequence a(n) "mex(k=0..n-1, a(k), a(k)+k)"; prove w "An a(n) = floor(n*(1+sqrt(5))/2)"; limits a;`:                           "(1+sqrt(5))/2; (1+sqrt(5))/2 at ",
		fib + `let p(n) "max(x: $power(x) & x<n)"; let q(n) "min(x: $power(x) & x>=n)"; sequence a(n) [0 1] "q(n) - a(n - p(n))"; limits a;`: "(1+sqrt(5))/2; (1+sqrt(5))/2 at ",
		fib + fmt.Sprintf(longest, "F"): "(5+sqrt(5))/2; (5+sqrt(5))/2 at ",
		fmt.Sprintf(longest, "T"):       "2; 2 at 1",
		`base msd_trib; sequence c(n) [0] "c(n-1) + (if TR[n-1]=0 then 1 else 0)"; limits c;`: "the root of x^3 + x^2 + x - 1 between 0.543689 and 0.543690;  at ",
	} {
		r := scripttest.Holds(t, scripttest.Session(t, certify.Options{Check: true, Strict: true}), script)
		assert.Equal(t, want, r.Limsup+"; "+r.Sup+" at "+r.SupAt, script)
	}
}

func TestFloorAgreesWithFloats(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for base, d := range map[string]int{"base msd_fib;": 5, "base lsd_pell;": 8, "ost r [0] [1 2]; base msd_r;": 3, `morphic W "0->011 1->01"; base msd_W;`: 2} {
		s := scripttest.Session(t, certify.Options{})
		scripttest.Holds(t, s, base)
		for round := range 6 {
			k := [5]int{random.IntN(5) - 2, random.IntN(3) - 1, random.IntN(5) - 2, random.IntN(9) - 4, 1 + random.IntN(3)}
			name, rounded := []string{"floor", "ceil"}[round%2], []func(float64) float64{math.Floor, math.Ceil}[round%2]
			term := fmt.Sprintf("%s(((%d)*n + ((%d)*n + (%d))*sqrt(%d) + (%d))/%d)", name, k[0], k[1], k[2], d, k[3], k[4])
			got := scripttest.Holds(t, s, `let f(n) "`+term+`"; values f from -5 to 40;`).Values
			for i, value := range got {
				n := i - 5
				want := rounded((float64(k[0]*n+k[3]) + float64(k[1]*n+k[2])*math.Sqrt(float64(d))) / float64(k[4]))
				require.Equal(t, int64(want), value.Int64(), "%s at %d", term, n)
			}
			scripttest.Holds(t, s, fmt.Sprintf(`observe same "%s = %v" over n = 40..40;`, term, got[len(got)-1]))
		}
	}
}

// Sugar is rewritten before the index of a mex is shifted, and must not take that for a natural.
func TestAnIndexThatMayBeNegative(t *testing.T) {
	scripttest.Holds(t, scripttest.Session(t, certify.Options{Check: true}), `base msd_fib;
		prove down "mex(k=-1..-1, floor(k*sqrt(5))+3) = 1"; refute up "An mex(k=n-1..n-1, ceil(-k*sqrt(5))-3) = 0" at n = 0;
		prove inner "mex(k=-1..-1, mex(j=k..k, j+1)) = 0";`)
}

func TestWhatIsRefused(t *testing.T) {
	for script, want := range map[string]string{
		`print "floor(10**20*sqrt(2))"; prove p "An floor(n*sqrt(2)) >= n";`:     "error: .* no automaton in msd_2.*base msd_pell",
		`morphic W "0->01 1->0001"; prove p "?msd_W An floor(n*sqrt(12)) >= n";`: `error: .*ost root \[0\] \[1 2\]`,
		`prove p "An n*sqrt(2) >= n";`:                                           "error: terms are integers",
		`print "floor(sqrt(2) + sqrt(3))";`:                                      "error: .*not in one quadratic field",
		`print "floor(sqrt(0-2))";`:                                              "error: sqrt needs",
		`print "floor(1/(sqrt(4)-2))";`:                                          "error: division by zero",
		`print "floor(sqrt(2)**1000000)";`:                                       "error: .*limited",
		`bounds b "(n/2)%3";`:                                                    "error: / is exact here.*floor",
		`print "floor(sqrt(5*65537*65537))";`:                                    "error: .*32 bits",
		`bounds b "1/n";`:                                                        "error: .*constant divisor",
		`bounds b "n - m";`:                                                      "error: .*one free variable",
		`bounds b "n" within 0, k;`:                                              "error: expected a finite constant",
		`bounds b "T[n] - n" = -infinity, 1;`:                                    "failed: expected -infinity and 1",
		`bounds b "T[n]" within -1, 2 fails at 1;`:                               "failed: .*expected to fail first at 1",
		`bounds b "T[n]" within -1, 1;`:                                          "failed: at n = 1 it is 1",
		`base msd_neg_2; bounds b "n%2";`:                                        "unknown: .*numeration of the naturals",
		`bounds b "?msd_trib TR[n]/2";`:                                          "unknown: .*degree 3: the infimum seems to be about 0.000000",
		`base msd_fib; let f(n) "n/2"; limits f = sqrt(2);`:                      `failed: expected sqrt\(2\)`,
	} {
		r := scripttest.Last(t, scripttest.Session(t, certify.Options{}), script)
		text := string(r.Status) + ": " + r.Message
		if r.Diagnostic != nil {
			text += " " + r.Diagnostic.Hint
		}
		assert.Regexp(t, want, text, script)
	}
}

// The changes are to extremes, limits, the places where they are attained, and hints.
func TestTheCheckerRefusesAnyOtherNumber(t *testing.T) {
	s := scripttest.Session(t, certify.Options{Record: true})
	scripttest.Holds(t, s, `base msd_fib; let G(n) "floor((n+1)*(sqrt(5)-1)/2)"; limits G;
		bounds near "G(n) - n*(sqrt(5)-1)/2"; bounds far "G(n) - n*sqrt(2)" within -10, 10 fails at 13;`)
	var whole strings.Builder
	_, err := s.Certificate().WriteTo(&whole)
	require.NoError(t, err)
	text, changes := whole.String(), 0
	passes := func(text string) bool {
		summary, err := check.Run(t.Context(), []byte(text), check.Limits{}, func(check.Finding) {})
		return err == nil && summary.Rejected+summary.NotChecked == 0
	}
	require.True(t, passes(text))
	for _, pattern := range []string{
		`\(apply G n\) \(real \((-?\d+)`, `\((?:attained|approached) \(real \((-?\d+)`, `\(attained \(real [^a]*?\) (\d+)\)`,
		`\(growth \((-?\d+)`, `\(growth \([^)]*\) \d+ \d+ (\d+)`, `\(growth \([^)]*\) \d+ \d+ \d+ \((\d+)`, ` (13)\)\n`, `\(floor [^\n]*\n[^\n]*\n  \((\d)`,
	} {
		for _, at := range regexp.MustCompile(pattern).FindAllStringSubmatchIndex(text, -1) {
			n, _ := strconv.Atoi(text[at[2]:at[3]])
			changes++
			assert.False(t, passes(text[:at[2]]+strconv.Itoa(n^1)+text[at[3]:]), "%s", text[at[0]:at[1]])
		}
	}
	assert.Greater(t, changes, 20)
	assert.False(t, passes(strings.Replace(text, "(approached (real (-1 1) 2))", "(unbounded)", 1)))
	assert.False(t, passes(strings.Replace(text, "(attained (real (1) 1) 1)", "(approached (real (1) 1))", 1)))
}
