package certificate_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/check"
	"github.com/certify/certify/certify/internal/tests/scripttest"
	"github.com/certify/certify/specs"
)

func record(t *testing.T, script string) (*certify.Certificate, []certify.Result) {
	s := scripttest.Session(t, certify.Options{Record: true, KeepGoing: true, Bundled: specs.FS()})
	results := scripttest.Run(t, s, script)
	return s.Certificate(), results
}

func text(t *testing.T, c *certify.Certificate) []byte {
	var b bytes.Buffer
	_, err := c.WriteTo(&b)
	require.NoError(t, err)
	return b.Bytes()
}

// checked counts as verified only what a command asserts, and not the automata of definitions and lemmas.
func checked(t *testing.T, c *certify.Certificate) (summary check.Summary, printed string) {
	automata := 0
	summary, err := check.Run(t.Context(), text(t, c), check.Limits{}, func(f check.Finding) {
		require.NotEqual(t, check.Rejected, f.Status, "%v", f)
		if f.Status == check.Verified && slices.Contains([]string{"word", "predicate", "def", "lemma"}, f.Command) {
			automata++
		}
		printed += f.String() + "\n"
	})
	require.NoError(t, err, "%s", text(t, c))
	summary.Verified -= automata
	return summary, printed
}

// replay runs an export as the Walnut script that it is, and compares each verdict with the comment above it.
func replay(t *testing.T, c *certify.Certificate) (verdicts int, omitted []string) {
	home := t.TempDir()
	omitted, err := c.ExportWalnut(t.Context(), home)
	require.NoError(t, err)
	script, err := os.ReadFile(filepath.Join(home, "Command Files", "proof.txt"))
	require.NoError(t, err)
	lines := strings.Split(string(script), "\n")
	plain := regexp.MustCompile(`^(|#.*|(eval|def) \w+ "\?[^"%]*";|reg \w+ \w+ "[01*]+";)$`)
	for _, line := range lines {
		require.Regexp(t, plain, line)
	}
	for _, r := range scripttest.Run(t, scripttest.Session(t, certify.Options{Home: home}), string(script)) {
		line := lines[r.Line-1]
		require.Equal(t, certify.OK, r.Status, "%s\n%s", line, r.Message)
		require.Equal(t, r.Command == "eval", r.Verdict != nil, line)
		if r.Verdict != nil {
			require.Equal(t, "# expect "+strings.ToUpper(fmt.Sprint(*r.Verdict)), lines[r.Line-2], "%s\n\n%s", line, script)
			verdicts++
		}
	}
	return verdicts, omitted
}

// decided counts the commands that assert something.
func decided(results []certify.Result) (count int) {
	for _, r := range results {
		if r.Verdict != nil && r.Command != "observe" && r.Command != "contradict" || slices.Contains([]string{"sequence", "table", "range", "limits"}, r.Command) {
			count++
		}
	}
	return count
}

func TestBothRoutesCoverWholeScripts(t *testing.T) {
	for name, c := range map[string]struct {
		script string
		extra  int // statements besides one for each command: a legend, a table cut short
		given  int
		prints string
	}{
		"order 4": {"load specs/r4_eps.wal;", 0, 4, "first at n = 4096"},
		"order 5": {"load specs/r5_eps.wal;", 1, 1, "U_legend is true"},
		"Thue-Morse": {`prove overlap_free "~Ei,n n>=1 & (At t<=n => T[i+t] = T[i+t+n])";
			def same "Ak k<n => T[i+k]=T[j+k]"; eval overlap "Ei,n n>=1 & $same(i,i+n,n+1)";`, 0, 0, "T is the fixed point of [0 -> 0 1, 1 -> 1 0]"},
		"Fibonacci": {`base msd_fib; prove no_fourth "~Ei,n n>=1 & (At t<3*n => F[i+t] = F[i+t+n])";
			base msd_2; eval cube "?msd_fib Ei,n n>=1 & At t<2*n => F[i+t]=F[i+t+n]";`, 0, 1, "given msd_fib"},
		"reg and combine": {`reg odd msd_2 "0*(10*10*)*10*"; reg last {0,1} "(0|1)*1"; combine W odd=1; combine V odd=2 odd=3;
			eval same "An W[n]=T[n] & V[n]=3*T[n]"; eval parity "An $last(n) <=> Ek n=2*k+1"; inf odd;`, 0, 0, "W[n] = (if $odd(n) then 1 else 0)"},
		"a regex that depends on padding": {`reg r msd_2 "01"; combine W r; prove zero "W[1]=@0 & $r(1)";`, 0, 1, "W is the output"},
		"Walnut's subtraction": {`eval a "An n-1<n"; eval b "An T[n]-1<=0 & 2-3<0"; eval c "Ex x=0 & 0*(x-5)=0"; prove d "An n-1<n";
			eval e "An ~(T[n-1]=@0) => (n=0 | T[n-1]=@1)"; eval f "En T[n<5]=@1 & n=7"; eval absorbed "1=1 | z=3";`, 0, 0, "a is false: An n -. 1 < n"},
		"a power of a morphism": {`morphic W "0->10 1->01" from 0; prove p "W[0]=0";`, 0, 1, "fixed point of a power of [0 -> 1 0, 1 -> 0 1]"},
		"Hofstadter":            {`base msd_fib; sequence G(n) [0] "n - G(G(n-1))"; prove slow "An G(n+1) - G(n) <= 1"; eval graph "?msd_fib $G(4,3)";`, 0, 1, "$G(n, y) means G(n) = y"},
		"negative values": {`sequence b(n) [2] "b(n-1) - 1"; let f(x, y) "b(x) + 2*y"; let g(n) "f(n-3, 1) % _3";
			prove mixed "An f(n-2, n) >= n"; range g; range b; table g from 2 digits 2; prove table_is_cut "An (n>=2 & n<4) => g[n] = g(n)"; limits b;`, 0, 0, "liminf -1 and"},
		"lsd": {`base lsd_3; word G[n] "n % 4"; table G from 1; let h(n) "n/2"; limits h along "$power(n)"; refute r "Ax,y G[x] + h(y) < 9";`, 0, 0, "first at x = 0, y = 18"},
		"redefinitions": {`for r = 2..3; base msd_r; word Area[n] "n % r"; prove c{r} "An .Area[r*n] = 0"; end;
			eval back "?msd_2 Eh1,z h1+z=3 & T[z]=1"; macro twice "%0+%0"; eval m "Ex #twice(x)=4";`, 0, 0, "what follows is in msd_2"},
	} {
		t.Run(name, func(t *testing.T) {
			certificate, results := record(t, c.script)
			scripttest.AllOK(t, results)
			assert.Empty(t, certificate.Omissions())
			summary, printed := checked(t, certificate)
			assert.Equal(t, check.Summary{Verified: decided(results) + c.extra, Given: c.given}, summary, printed)
			assert.Contains(t, printed, c.prints)
			verdicts, omitted := replay(t, certificate)
			assert.GreaterOrEqual(t, verdicts, summary.Verified)
			assert.Empty(t, omitted)
			again, _ := record(t, c.script)
			assert.Equal(t, string(text(t, certificate)), string(text(t, again)))
		})
	}
}

func TestWhatIsNotCoveredIsSaid(t *testing.T) {
	for script, reason := range map[string]string{
		`eval e "Ex,y (?msd_2 x=3) & (?lsd_3 y=4)";`:           "mixes the numerations msd_2 and lsd_3",
		`eval e "Ex x=3 & F[x]=0";`:                            "mixes the numerations msd_2 and msd_fib",
		"def e \"`(x=3)\";":                                    "reverses",
		`def p "x<3"; test p 2;`:                               "no such statement",
		`eval m n "i<n";`:                                      "matrices",
		`reg r {0,1} "1"; eval e "Ex $r(x)";`:                  "depends on the padding",
		`reg r msd_2 "01"; combine W r; eval e "W[1]=@1";`:     "depends on the padding",
		`prove p "An nothing(n) = 0";`:                         "in error",
		`prove c "Ey,v y=0 & (?msd_neg_2 v<1)";`:               "least",
		`base msd_neg_2; refute p "Ax x < 5";`:                 "least",
		`base msd_neg_2; let f(n) "n % 2"; table f;`:           "negative numbers",
		`reg r {-1,0} "0*"; prove p "Ex $r(x)"; eval e "1=1";`: "",
	} {
		c, _ := record(t, script)
		require.Len(t, c.Omissions(), 1, script)
		assert.Contains(t, c.Omissions()[0], reason)
		summary, _ := checked(t, c)
		assert.Equal(t, 1, summary.NotChecked, script)
		_, omitted := replay(t, c)
		assert.NotEmpty(t, omitted, script)
	}
}

func TestSeveralNumerations(t *testing.T) {
	c, results := record(t, `reg link msd_4 msd_2 "([0,0]|[1,1])*";
		eval total "Ax Ey $link(y,x)";
		def big "?msd_4 Ex $link(y,x) & (?msd_2 x>5) & T[x]=@1";
		eval some "?msd_4 Ey $big(y) & y<30";
		refute both "Ax,y T[x] + F[y] < 2";
		prove below "Ax Ey (?msd_neg_2 y<0) & (?msd_2 x>=0)";
		prove many "Ix,y T[x] = F[y]";
		base msd_4; word B[n] "if $big(n) then 1 else 0"; table B;`)
	scripttest.AllOK(t, results)
	summary, printed := checked(t, c)
	assert.Equal(t, check.Summary{Verified: decided(results), Given: 2}, summary, printed)
	assert.Contains(t, printed, "A(x in msd_2),(y in msd_fib) T[x] + F[y] < 2; first at x = 1, y = 1")
	verdicts, omitted := replay(t, c)
	assert.Equal(t, 2, verdicts, "one numeration at a time is exported")
	assert.Len(t, omitted, 4)
}

// Plain subsets would not finish on most of these.
func TestHardQuantifiersGetLemmas(t *testing.T) {
	const words = `morphism m "0->01 1->12 2->23 3->30"; promote P m; morphism c "0->0 1->1 2->0 3->0"; image W c P;`
	for _, script := range []string{
		`def p "At t<n => W[i+t]=W[j+t]";`,
		`def p "~Et n>t & W[t+i]!=W[j+t]";`,
		`def p "At t>=n | W[i+t]=W[i+n+t]";`,
		`def p "At t<=n-1 => W[i+t]=W[i+2*n-1-t]";`,
		`def p "Au,v (u>=i & u<i+n & u+j=v+i) => W[u]=W[v]";`,
		`def p "An T[n]=T[n+a] | T[n]=T[n+b] | T[n]=T[n+c]";`,
		`base msd_trib; refute p "Ai,n n>=1 => Et t<2*n & TR[i+t] != TR[i+n+t]";`,
		`base msd_trib; let f(n) "min(j: j>0 & At t<n-2 => TR[t] = TR[j+t] & TR[j+t] = TR[2*j+t])"; prove p "f(0) = 1 & An f(n) >= 1";`,
	} {
		t.Run(script, func(t *testing.T) {
			t.Parallel()
			c, results := record(t, words+script)
			scripttest.AllOK(t, results)
			summary, printed := checked(t, c)
			assert.Zero(t, summary.NotChecked, printed)
			assert.Contains(t, printed, "verified     lemma")
			again, _ := record(t, words+script)
			assert.Equal(t, text(t, c), text(t, again))
		})
	}
}

func TestRandomExpressionsAreVerifiedAndPrintedRight(t *testing.T) {
	g := generator{Rand: rand.New(rand.NewPCG(16, 2))}
	var expression func(depth int) string
	expression = func(depth int) string {
		if depth == 0 {
			return g.pick("0", "1", "2", ".", "[0-1]", "[^1]", "()", "#", "@", "7")
		}
		return strings.NewReplacer("x", expression(depth-1), "y", expression(g.IntN(depth))).Replace(g.pick("xy", "xy", "(x|y)", "(x&y)", "(~(x))", "(x)*", "(x)+", "(x)?"))
	}
	script := ""
	for range 150 {
		script += fmt.Sprintf(`reg r %s "%s";`, g.pick("msd_3", "lsd_3"), expression(g.IntN(5)))
	}
	c, results := record(t, script)
	scripttest.AllOK(t, results)
	_, printed := checked(t, c)
	patterns := regexp.MustCompile(`(?m)^verified     \$r holds .* match (.*)$`).FindAllStringSubmatch(printed, -1)
	require.Len(t, patterns, 150)
	s := scripttest.Session(t, certify.Options{})
	for i, pattern := range patterns {
		again := scripttest.Holds(t, s, fmt.Sprintf(`reg r msd_3 "%s";`, pattern[1]))
		assert.True(t, again.Relation.DFA.Equal(results[i].Relation.DFA), "%s is printed as %s", results[i].Formula, pattern[1])
	}
}

func TestAFailedClaimStaysFailed(t *testing.T) {
	c, _ := record(t, `prove wrong "An n < 10**24"; let f(n) "n % 3"; range f = {0, 1};`)
	summary, printed := checked(t, c)
	assert.Equal(t, check.Summary{Verified: 2, Failed: 2}, summary)
	assert.Contains(t, printed, "wrong is false: An n < 10**24; first at n = 1000000000000000000000000")
	assert.Contains(t, printed, "are {0, 1, 2}")
}

func TestTheAuditChecksInFull(t *testing.T) {
	if testing.Short() {
		t.Skip("runs and checks the whole audit")
	}
	report, err := certify.Audit(t.Context(), specs.Audit(false), certify.Options{Record: true, Bundled: specs.FS()})
	require.NoError(t, err)
	statements := 0
	for _, run := range report.Runs {
		statements += decided(run.Results)
	}
	summary, _ := checked(t, report.Certificate)
	assert.Zero(t, summary.NotChecked+summary.Failed)
	assert.GreaterOrEqual(t, summary.Verified, statements)
}

// A generator writes random sentences, in the spec language or in Walnut's part of it.
type generator struct {
	*rand.Rand
	walnut bool
	word   string
}

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g generator) term(depth int) string {
	if depth == 0 {
		return g.pick("x", "y", "x", "y", "0", "1", "2", "5")
	}
	x, y := g.term(depth-1), g.term(g.IntN(depth))
	forms := []string{"(%s + %s)", "(%s - %s)", "(%s - %s)", "(2*%s - %s)", "(%s/2 + %s)", "(%s + " + g.word + "[x+%s])"}
	if !g.walnut {
		forms = append(forms, "(f(%s) - %s)", "(if %s < 3 then %s else _2)", "(%s %% 3 * %s)", "sum(j=0..1, f(%s - j) + %s)", "(%s / _2 + %s)")
	}
	return fmt.Sprintf(g.pick(forms...), x, y)
}

func (g generator) formula(depth int) string {
	switch {
	case depth == 0:
		return g.term(g.IntN(3)) + g.pick("=", "!=", "<", "<=", ">", ">=") + g.term(g.IntN(2))
	case g.IntN(4) == 0:
		return "~(" + g.formula(depth-1) + ")"
	}
	return "(" + g.formula(depth-1) + ") " + g.pick("&", "|", "^", "=>", "<=>") + " (" + g.formula(g.IntN(depth)) + ")"
}

// TestRandomSentences has the engine, the checker and the Walnut script decide the same sentences.
func TestRandomSentences(t *testing.T) {
	for i, c := range []struct {
		base, word string
		sentences  int
	}{{"msd_2", "T", 100}, {"lsd_2", "W", 30}, {"msd_3", "W", 30}, {"msd_fib", "F", 12}, {"msd_neg_2", "W", 20}, {"msd_neg_fib", "W", 20}} {
		t.Run(c.base, func(t *testing.T) {
			g := generator{Rand: rand.New(rand.NewPCG(uint64(i), 6)), word: c.word}
			script := fmt.Sprintf(`base %s; let f(n) "if n > 2 then n/2 else 1 - n"; word W[n] "n %% 3";`, c.base)
			for range c.sentences {
				g.walnut = g.IntN(2) == 0
				keyword := map[bool]string{true: "eval", false: "prove"}[g.walnut]
				script += fmt.Sprintf("\n%s s \"%sx %sy (x >= %d & y = y) %s (%s)\";", keyword, g.pick("A", "E"), g.pick("A", "E"), g.IntN(3), g.pick("&", "=>"), g.formula(g.IntN(3)))
			}
			certificate, results := record(t, script)
			verdicts := map[bool]int{}
			for _, r := range results {
				if r.Verdict != nil {
					verdicts[*r.Verdict]++
				}
			}
			assert.Greater(t, min(verdicts[true], verdicts[false]), c.sentences/8)
			summary, printed := checked(t, certificate)
			require.Equal(t, verdicts[true]+verdicts[false], summary.Verified, printed)
			if replayed, _ := replay(t, certificate); !strings.Contains(c.base, "neg") {
				assert.GreaterOrEqual(t, replayed, summary.Verified)
			}
		})
	}
}
