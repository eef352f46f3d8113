package render

import (
	"html"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
)

func view(t *testing.T, r certify.Result) View {
	t.Helper()
	v, err := NewView(t.Context(), r)
	require.NoError(t, err)
	return v
}

func TestViews(t *testing.T) {
	results := run(t, `sequence h(n) [0 0] "h(n-2) + 1"; let odd(n) "n%2"; table odd from 0; draw T; prove no "An n<5"; help prove; prove bad "An n<";`)
	assertInOrder(t, view(t, results[0]).HTML, "derived", "h(n-2)", "states")
	assertInOrder(t, view(t, results[0]).Plot, "<svg xmlns", "<polyline")
	assert.Empty(t, view(t, results[1]).HTML)
	assertInOrder(t, view(t, results[2]).HTML, "DFAO for odd", "<table>")
	for _, r := range results[2:4] {
		v := view(t, r)
		svg, err := v.Drawing(t.Context())
		require.NoError(t, err)
		assert.Contains(t, svg, ">1/1<")
		assert.Contains(t, v.DOT, `label="1/1"`)
		assert.NotContains(t, v.HTML, "svg")
	}
	assertInOrder(t, view(t, results[4]).HTML, "FAILED", "<math>", "false at n = 5")
	assertInOrder(t, view(t, results[5]).HTML, "<pre", "prove")
	assertInOrder(t, view(t, results[6]).HTML, "ERROR", "a.wal:1:", "^")
}

func TestViewsOfCountingAndOfMorphicWords(t *testing.T) {
	results := run(t, `sequence s(n) [0] "s(n/2) + n%2"; recurrences s; closed s "1*"; matrices s;
		morphic W "0->01 1->0"; base msd_W; recurrences W; bounds b "n*sqrt(5)/2 - floor(n*sqrt(5)/2)";`)
	tags := regexp.MustCompile(`<[^>]*>`)
	for i, want := range map[int]string{1: "s(2n) = s(n)", 2: "s(2m − 1) = m for m ≥ 0", 3: "of rank 2# A minimal", 4: "2 states", 6: "W(⟨x ", 7: "n⋅5/2−floor(n⋅5/2)"} {
		assert.Contains(t, tags.ReplaceAllString(view(t, results[i]).HTML, ""), want)
	}
	assert.Contains(t, report(t, "", results), "2<sup><var>m</var></sup>")
}

func TestProse(t *testing.T) {
	plain := strings.NewReplacer("<var>", "[", "</var>", "]", `<span class="radicand">`, "", "</span>", "")
	for text, want := range map[string]string{
		"a(5*3^(k-1) - 1) <= eps_4(2*n)":              "[a](5⋅3<sup>[k]−1</sup> − 1) ≤ [ε]<sub>4</sub>(2[n])",
		"2**3*n + 2^3*n - 1/2*n-sqrt(5)":              "2<sup>3</sup>⋅[n] + 2<sup>3</sup>⋅[n] − 1/2⋅[n]−√5",
		"a is r-regular, as a sum of Stern's, by E15": "[a] is [r]-regular, as a sum of Stern&#39;s, by E15",
		"Thue-Morse at no_cube, order-4":              "Thue-Morse at no_cube, order-4",
		"x^(<b>) <i>":                                 "[x]<sup>&lt;[b]&gt;</sup> &lt;[i]&gt;",
	} {
		assert.Equal(t, want, plain.Replace(string(prose(text))))
	}
}

func TestViewQualifiesAVerdictAndEscapesText(t *testing.T) {
	v := view(t, certify.Result{Command: "prove", Status: certify.OK, Verdict: new(true), Name: hostile, Formula: hostile,
		Warnings: []string{"a warning " + hostile}, Basis: []string{"a basis " + hostile}, Notes: []string{"a note " + hostile}})
	assertInOrder(t, v.HTML, "proved", "a basis", "a warning", "a note")
	assert.NotContains(t, v.HTML, "<script")
}

func TestMathReadsAsTheEngineDoes(t *testing.T) {
	tags := regexp.MustCompile(`<[^>]*>`)
	for formula, want := range map[string]string{
		"An,m n>=1 => Et t<n & T[t]!=@0": "∀n,m:n≥1⇒∃t:t<n∧T[t]≠0",
		"x=1 | y=1 & z=1":                "(x=1∨y=1)∧z=1",
		"x=1 => y=1 => z=1":              "(x=1⇒y=1)⇒z=1",
		"~x=1 & $p(x)":                   "¬(x=1)∧p(x)",
		"2*n/3 + n%2 = 2*3":              "⌊2n/3⌋+(nmod2)=2⋅3",
		"floor(n*(1+sqrt(5))/2) + n/2":   "floor(n⋅(1+5)/2)+⌊n/2⌋", // the root is a tag
		"ceil(n/2)":                      "ceil(n/2)",
		"floor(a(n/2)/3 + T[n/2])":       "floor(a(⌊n/2⌋)/3+T[⌊n/2⌋])",
		"count(i, j: i+j=n)":             "#{i,j:i+j=n}",
		"2*_3 - eps0(n)":                 "2(−3)−ε0(n)",
		"1 + if n=0 then 1 else 2 + n":   "1+(ifn=0then1else2+n)",
		"2*sum(j=0..3, a(j)+1)":          "2(∑j=03(a(j)+1))",
		"?msd_fib In n>max(x: x<3)":      "inmsd_fib:∃∞n:n>max{x:x<3}",
		"x=1 & (?lsd_2 y=1)":             "",
		"`$p(x)":                         "",
		"<b>":                            "",
	} {
		assert.Equal(t, want, html.UnescapeString(tags.ReplaceAllString(string(mathML(formula, false)), "")), formula)
	}
	assert.Empty(t, mathOf(certify.Result{Command: "limits", Formula: "1*0"}), "a regular expression is no product")
}

func TestIrrationalLimitsCanBePlotted(t *testing.T) {
	assert.InDelta(t, 3.618034, approximate("(5+sqrt(5))/2"), 1e-6)
	assert.InDelta(t, 0.828427, approximate("-2+2*sqrt(2)"), 1e-6)
	assert.True(t, math.IsNaN(approximate("infinity")))
}
