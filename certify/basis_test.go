package certify_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/check"
	"github.com/certify/certify/certify/internal/tests/scripttest"
	"github.com/certify/certify/certify/render"
	"github.com/certify/certify/specs"
)

// last runs a script whose earlier commands succeed, and returns its last result.
func last(t *testing.T, options certify.Options, script string) certify.Result {
	t.Helper()
	return scripttest.Last(t, scripttest.Session(t, options), script)
}

func TestVerdictsThatDependOnOneReadingOfAFormula(t *testing.T) {
	for script, want := range map[string]bool{
		`prove p "An sum(j=n..n+1, T[j>=0]) = 2*T[n]";`:                                   false,
		`prove p "An sum(j=n..n+1, T[j>=0]) = T[n] + T[n+1]";`:                            true,
		`prove p "sum(j=0..3, T[j>=0]) = 2";`:                                             true,
		`eval p "sum(j=0..1, j-4) = -7";`:                                                 true,
		`eval p "Ax 0*x-1 < 3";`:                                                          true,
		`eval p "Ax 0*(x+T[x-1])=0";`:                                                     true,
		`eval p "Ax x>=1 => sum(j=0..2, j*x-1) = 3*x-3";`:                                 true,
		`eval p "Ax sum(j=x..x+1, j-1) >= 0";`:                                            false,
		`eval p "Ix,y x=1 & (0=0 | y=2)";`:                                                true,
		`morphism f "0->01 1->0"; promote W f; eval p "W[3]+1=0";`:                        true,
		`morphism f "0->01 1->0"; promote W f; eval p "En n=0 & W[n-1]+1=0";`:             false,
		`reg twin {0,1,2} {0,1,2} "([0,0]|[1,1]|[2,2])*"; eval p "?msd_3 Ax $twin(x,x)";`: true,
		`let f(n) "n%3"; let g(n) "sum(j=f(n)..f(n)+1, j)"; prove p "g(_1) = 5";`:         true,
		`sequence a(n) [0] "a(n-1) + T[n>=0]"; prove p "a(4) = 3";`:                       true,
	} {
		r := last(t, certify.Options{Check: true}, script)
		require.NotNil(t, r.Verdict, "%s: %s", script, r.Message)
		assert.Equal(t, want, *r.Verdict, script)
		assert.Equal(t, "verified", r.Judgement, "%s: %s", script, r.Message)
	}
}

func TestARepeatedVariableOnBareTracksNeedsNoNumeration(t *testing.T) {
	const twin = `reg twin {0,1,2} {0,1,2} "([0,0]|[1,1]|[2,2])*"; reg apart {0,1,2} {0,1,2} "([0,0]|[1,2])*"; alphabet W {0,1,2} {0,1,2} $twin;`
	for formula, want := range map[string]bool{"Ax $twin(x,x)": true, "Ax $apart(x,x)": false, "Ex $apart(x,x)": true, "Ax,y $twin(x,x) & $twin(y,y)": true} {
		r := last(t, certify.Options{}, twin+`eval e "`+formula+`";`)
		require.NotNil(t, r.Verdict, "%s: %s", formula, r.Message)
		assert.Equal(t, want, *r.Verdict, formula)
	}
}

func TestASequenceIsZeroBelowZeroInANegativeBase(t *testing.T) {
	for _, base := range []string{"msd_neg_2", "lsd_neg_2", "msd_neg_3"} {
		s := scripttest.Session(t, certify.Options{})
		scripttest.Holds(t, s, "base "+base+`;
			sequence a(n) [0] "a(n-1) + 1";
			refute below "a(-7) = 1";
			prove zero "An n<0 => a(n) = 0";
			sequence b(n) [0] "b(n-1) + (if n=1000000 then b(-7) else 1)";
			prove above "b(1000000) = 999999";
			sequence c(n) [2 2 1] "c(n-1) + n%2";`)
		assert.Equal(t, "[2 2 1 2 2 3 3 4]", fmt.Sprint(scripttest.Holds(t, s, "values c to 7;").Values), base)
	}
}

// Each script ends in a command that succeeds, and whose reader needs to be told something.
var caveats = []struct{ script, warning, basis string }{
	{`let f(n) "if n>=100 then 1 else 0"; table f digits 3; prove p "An f[n] = 0";`, "", "cut at digit 3, and differs from the true one first at 100"},
	{`let f(n) "if n>=100 then 1 else 0"; table f digits 3; def z "f[n]=0"; combine Z z; let g(n) "Z[n]"; range g = {1};`, "", "cut at digit 3"},
	{`let f(n) "if n<2 then 7 else 0"; table f from 2; prove p "An f[n] = 0";`, "", "a table from 2"},
	{`let f(n) "if n<2 then 7 else 0"; table f from 2; minimize G f; prove p "An G[n] = 0";`, "", "a table from 2"},
	{`morphism f "0->01 1->0"; promote W f; prove p "~Ei,n n>=1 & At t<2*n => W[i+t]=W[i+n+t]";`, "W[i+t] is undefined at i = 0, n = 2, t = 3", "not uniform"},
	{`morphism f "0->01 1->0"; promote W f; eval p "~Ei,n n>=1 & At t<2*n => W[i+t]=W[i+n+t]";`, "W[i+t] is undefined", "not uniform"},
	{`morphism f "0->01 1->0"; promote W f; minimize V W; prove p "V[3]=0";`, "", "W, which has gaps that may have become 0, first at 3"},
	{`morphism f "0->10 1->01"; promote W f; prove p "W[0]=0";`, "", "not a fixed point"},
	{`word G[n] "T[n-1000] + 1"; prove p "An n<1000 => G[n] = 0";`, "", "has 0 where its term is undefined, first at 0"},
	{`let f(n) "T[n-3] + 1"; table f; prove p "f[2] = 0";`, "", "has 0 where its term is undefined"},
	{`prove p "An n<100 => (T[n-100]=0 <=> T[n-100]=1)";`, "T[n-100] is undefined at n = 0", ""},
	{`refute p "An T[n-1] < 2" at n = 0;`, "T[n-1] is undefined at n = 0", ""},
	{`let f(n) "if T[n-1]=0 then 1 else 2"; prove p "f(0) = 2";`, "f(0) reads an undefined term", ""},
	{`sequence a(n) [0] "a(n-1) + (if T[n-3]<2 then 1 else 0)"; prove p "a(2) = 0";`, "", "in the definition of a, T[n-3] is undefined at n = 1"},
	{`prove p "An (n<0 => n=7) & (n<0 => n=8)";`, "vacuously true", ""},
	{`let g(n) "if n%2=0 then n else T[-1]"; limits g = 1, 1;`, "infinitely many n, first at 1", ""},
	{`let g(n) "if n=4 then T[-1] else 1"; range g = {1};`, "undefined term at 4", ""},
	{`prove p "An sum(j=3..1, nosuch(j,zz)) = 0";`, "there is no function named nosuch", ""},
	{`prove p "An sum(j=n+1..n, zz) = 0";`, "zz is a free variable", ""},
	{`prove p "An n/2 >= 9/10*n";`, "9/10 is 0", ""},
	{`param u = 9; param v = 10; prove p "An n/2 >= n*(u/v)";`, "u/v is 0", ""},
	{`let f(n) "9/10*n"; prove p "An n/2 >= f(n)";`, "", "in the definition of f, 9/10 is 0"},
	{`param c = 9/10; param d = c; prove p "An n/2 >= d*n";`, "", "in the definition of c, 9/10 is 0"},
	{`param r = 2; param r = 3; prove p "r = 2";`, "", "r is 2: its first value wins"},
	{`let g(n) "n%2"; word g[n] "n%3"; range g = {0, 1};`, "read as the function, not as the word", ""},
	{`let g(n) "n%2"; word g[n] "n%3"; table g; prove p "g[2] = 0";`, "", "the table replaces the word g"},
	{`param r = 2; param r = 3; base msd_r; prove p "An ($power(n) & n>1) => n%2=0";`, "", "r is 2: its first value wins"},
	{`param r = 2; param r = 3; for i = 2..r; prove p "i<3"; end;`, "", "r is 2: its first value wins"},
	{`param q = 3; prove p "An (1-1/q)*n >= n";`, "1/q is 0", ""},
	{`param u = 2; param v = 3; prove p "An n/(v/u) = n";`, "v/u is 1", ""},
	{`prove p "An T[n] >= (1+2)/2**3";`, "(1+2)/2**3 is 0", ""},
	{`let g(n) "if n<0 then 7 else 1"; range g from -3 = {1};`, "from -3 is from 0", ""},
	{`morphism f "0->01 1->0"; promote W f; eval p "En W[n]+1=0";`, "gives 0 in its gaps", "not uniform"},
	{`morphism f "0->01 1->0"; promote W f; transduce X RUNSUM2 W; prove p "X[0]=0";`, "", "skips the gaps of W"},
	{`morphism f "0->10 1->01"; promote W f; def one "W[n]=1"; prove p "An $one(n)";`, "", "the output of W depends on the padding"},
	{`param m = -3; prove p "{m}**2 = -9";`, "pasted without brackets", ""},
	{`macro square "%0**2"; prove p "#square(-3) = -9";`, "pasted without brackets", ""},
}

func TestACaveatShowsWhereverItsResultDoes(t *testing.T) {
	for _, c := range caveats {
		s := scripttest.Session(t, certify.Options{Record: true})
		results := scripttest.Run(t, s, c.script)
		scripttest.AllOK(t, results)
		r := results[len(results)-1]
		assert.Contains(t, strings.Join(r.Warnings, "\n"), c.warning, c.script)
		assert.Contains(t, strings.Join(r.Basis, "\n"), c.basis, c.script)
		assert.Equal(t, [2]bool{c.warning == "", c.basis == ""}, [2]bool{r.Warnings == nil, r.Basis == nil}, c.script)

		var line, page, certificate bytes.Buffer
		require.NoError(t, render.NewPrinter(&line, io.Discard, render.Options{}).Print(r))
		require.NoError(t, render.Report(&page, "", results[len(results)-1:]))
		encoded, err := json.Marshal(r)
		require.NoError(t, err)
		_, err = s.Certificate().WriteTo(&certificate)
		require.NoError(t, err)
		var finding check.Finding
		_, err = check.Run(t.Context(), certificate.Bytes(), check.Limits{}, func(f check.Finding) { finding = f })
		require.NoError(t, err)
		require.Equal(t, check.Verified, finding.Status, "%s: %v", c.script, finding)
		require.Equal(t, 1, strings.Count(line.String(), "\n"))
		for _, shown := range []string{line.String(), html.UnescapeString(page.String()), string(encoded), finding.String()} {
			assert.Contains(t, shown, c.warning, c.script)
			assert.Contains(t, shown, c.basis, c.script)
		}

		strict := scripttest.Run(t, scripttest.Session(t, certify.Options{Strict: true}), c.script)
		assert.Equal(t, certify.Failed, strict[len(results)-1].Status, c.script)
		assert.Equal(t, r.Verdict, strict[len(results)-1].Verdict, c.script)
	}
}

func TestASoundClaimHasNoCaveat(t *testing.T) {
	dir := scripttest.Folder(t, map[string]string{"defaults.wal": "param r = 4;"})
	for _, script := range []string{
		`prove p "An n>=100 => T[n-100] <= 1";`,
		`eval p "An T[n-1] <= 1 | T[n<5]=2";`,
		`eval p "?msd_fib An F[n]+F[n+1] < 2";`,
		`let f(n) "if n<2 then 7 else 0"; table f from 2; prove p "An n>=2 => f[n] = 0"; range f from 2;`,
		`let f(n) "0"; table f from 2 digits 3; prove p "An f[n] = 0";`,
		`let f(n) "n%2"; table f; table f; range f; limits f;`,
		`let f(n) "n + T[n-9]"; limits f = 1, 1; prove p "An n>8 => f(n) >= n";`,
		`word G[n] "if n>0 then T[n-1] else 0"; prove p "An G[n] < 2";`,
		`morphism f "0->01 1->10"; promote W f; minimize V W; prove p "An V[n] = T[n]";`,
		`param r = 5; param h = r/2; prove p "An h = r/2 & 10/5*n = 2*n & n*9/10 <= n & (r+2)/2 = 3";`,
		`param r = 2; param r = 2; load "` + dir + `/defaults.wal"; prove p "r = 2";`,
		`param m = -3; prove p "m**2 = 9 & ({m})**2 = 9 & -3**2 = -9 & {m}**3 = -27";`,
		`prove p "An sum(j=3..1, T[n-j]) = 0";`,
		`prove p "An T[n<5]=1 => n<5";`,
		`sequence a(n) [0] "a(n-1) - 1"; prove p "An a(n) + n = 0";`,
	} {
		for _, r := range scripttest.Run(t, scripttest.Session(t, certify.Options{Strict: true, Check: true}), script) {
			assert.Equal(t, certify.OK, r.Status, "%s: %s", script, r.Message)
			assert.Empty(t, append(r.Warnings, r.Basis...), script)
		}
	}
}

func TestTheBasisOutlivesItsRun(t *testing.T) {
	home := scripttest.Folder(t, map[string]string{"Automata Library/small.txt": "msd_2\n0 1\n0 -> 0\n"})
	for _, c := range []struct{ first, second, basis string }{
		{`word T[n] "0";`, `prove p "An T[n]=0";`, "T is read from the file Word Automata Library/T.txt, and is not the built-in word"},
		{`word T[n] "T[2*n]";`, `prove p "T[1]=1";`, ""},
		{`def power "n=3";`, `prove p "$power(3)";`, "hides the built-in $power"},
		{`def small "n<9";`, `prove p "$small(3)";`, "of the output folder, which hides a different one"},
		{`def m "?msd_fib F[n]=@1 & T[n]=@1";`, `prove p "En $m(n)";`, "reads one track in two numerations"},
		{`sequence a(n) [0] "a(n-1) - 1";`, `prove p "An,y $a(n,y) => y=0";`, "$a leaves out the n at which a(n) is negative"},
		{`def small "n=0";`, `prove p "$small(0)";`, ""},
		{`let f(n) "if n>99 then 1 else 0"; table f digits 3; def z "f[n]=0";`, `prove p "An $z(n)";`, "cut at digit 3"},
	} {
		options := certify.Options{Out: t.TempDir(), Home: home}
		scripttest.Holds(t, scripttest.Session(t, options), c.first)
		r := scripttest.Holds(t, scripttest.Session(t, options), c.second)
		assert.Contains(t, strings.Join(r.Basis, "\n"), c.basis, c.first)
		assert.Equal(t, c.basis == "", r.Basis == nil, c.first)
	}
}

func TestTheMainSpecsPassStrictAndChecked(t *testing.T) {
	for _, file := range []string{"specs/r4_eps.wal", "specs/r5_eps.wal"} {
		s := scripttest.Session(t, certify.Options{Strict: true, Check: true, Bundled: specs.FS()})
		for r := range s.RunFile(t.Context(), file) {
			require.Equal(t, certify.OK, r.Status, "%s:%d: %s", r.File, r.Line, r.Message)
			if r.Verdict != nil {
				assert.Equal(t, "verified", r.Judgement, r.Name)
			}
		}
	}
}

func TestCheckLeavesAClaimThatItCannotStateUnknown(t *testing.T) {
	results := scripttest.Run(t, scripttest.Session(t, certify.Options{Check: true}), `values T; eval e "Ex,y (?msd_2 x=3) & (?lsd_3 y=4)"; prove p "An n<3";`)
	require.Len(t, results, 3)
	assert.Equal(t, []certify.Status{certify.OK, certify.Unknown, certify.Failed}, []certify.Status{results[0].Status, results[1].Status, results[2].Status})
	assert.Contains(t, results[1].Message, "mixes the numerations")
	require.Error(t, results[1].Err())
}

// A countdown is a context whose time runs out after so many looks at it.
type countdown struct {
	context.Context //nolint:containedctx // it is one
	looks           atomic.Int64
}

func (c *countdown) Err() error {
	if c.looks.Add(-1) < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestALimitMetAfterTheVerdictIsSaid(t *testing.T) {
	said := map[string]bool{}
	for looks := range int64(150) {
		for _, script := range []string{`refute p "An 5*n != 35";`, `refute p "An 5*n != 35" at n = 7;`, `prove p "An ~(T[n-5] = 2)";`} {
			ctx := &countdown{Context: t.Context()}
			ctx.looks.Store(looks)
			r := slices.Collect(scripttest.Session(t, certify.Options{}).Run(ctx, "", []byte(script)))[0]
			require.Contains(t, []certify.Status{certify.OK, certify.Failed, certify.Unknown}, r.Status, r.Message)
			if r.Status == certify.OK && !*r.Verdict && r.Witness == nil {
				require.NotContains(t, script, " at ")
				require.Len(t, r.Notes, 1)
			}
			for _, text := range slices.Concat(r.Notes, r.Warnings, []string{r.Message}) {
				said[text] = true
			}
		}
	}
	assert.True(t, said["p has its verdict but no witness: the time limit was reached while the least one was sought"])
	assert.True(t, said["the sentence is false, but the time limit was reached before its least counterexample was found"])
	assert.True(t, said["a limit was reached before it was known whether it reads an undefined term"])
}

func TestValuesAreInJSONAsDecimalsToo(t *testing.T) {
	for script, want := range map[string]string{
		`let f(n) "2**60+1+n%2"; range f;`:  `"decimals":["1152921504606846977","1152921504606846978"]`,
		`let f(n) "T[n-1]"; values f to 1;`: `"values":[null,0],"decimals":["undefined","0"]`,
		`let f(n) "T[-1]"; range f;`:        `"values":[],"decimals":[]`,
	} {
		encoded, err := json.Marshal(last(t, certify.Options{}, script))
		require.NoError(t, err)
		assert.Contains(t, string(encoded), want)
	}
}

func TestAbsMinAndMax(t *testing.T) {
	for _, base := range []string{"msd_2", "lsd_3", "msd_fib"} {
		scripttest.Holds(t, scripttest.Session(t, certify.Options{Check: true}), "base "+base+`;
			prove distance "Ax,y (x>=y => abs(x-y) = x-y) & (x<y => abs(x-y) = y-x)";
			prove both "Ax,y min(x,y) + max(x,y) = x+y & min(x,y) <= x & max(x,y,3) >= y & max(x,y,3) >= 3";
			prove constants "abs(-3) = 3 & min(4,-1,2) = -1 & max(abs(-7), 2) = 7";
			sequence a(n) [0] "min(a(n-1) + 1, 5)";
			range a = {0, 1, 2, 3, 4, 5};
			terms t(n) [0] "max(t(n-1), abs(3-n))";
			observe o "t(n) = max(2, n-3)" over n = 1..50;
			let abs(n) "7";
			prove hidden "abs(1) = 7";`)
	}
	for script, want := range map[string]bool{
		`eval e "Ax,y abs(x-y) = abs(y-x)";`:       true,
		`eval e "Ex max(T[x-1], 5) = 5 & x=0";`:    false,
		`eval e "Ex min(5, T[x-1], x) < 9 & x=0";`: false,
	} {
		assert.Equal(t, want, *last(t, certify.Options{Check: true}, script).Verdict, script)
	}
	for script, want := range map[string]string{
		`prove p "abs(1,2)=1";`: "abs takes 1 argument, not 2",
		`prove p "min(1)=1";`:   "min takes 2 arguments or more",
		`prove p "` + strings.Repeat("abs(", 30) + "1" + strings.Repeat(")", 30) + `=1";`: "written out, this abs has more than",
	} {
		assert.Contains(t, last(t, certify.Options{}, script).Message, want)
	}
}
