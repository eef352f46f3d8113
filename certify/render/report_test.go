package render

import (
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
)

const smallPaper = `
sequence h(n) [0 0] "h(n-2) + 1";
limits h;
labels "thm:2" "Theorem 2", "thm:3" "Theorem 3", "thm:3/remark" "Remark 3";
let odd(n) "n - 2*h(n)";
statement "thm:1" "halves are small";
prove small "An h(n) <= n";
erratum E10 "thm:3/remark" "halves are exact" "they round down";
refute exact "An 2*h(n) = n";
erratum E2 "thm:2/ii" "halves are below nine" "they grow";
refute nine "An h(n) < 9";
beyond "thm:4" "halves are pretty" "it is a matter of taste";
table odd from 0;
`

func report(t *testing.T, title string, results []certify.Result) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.html")
	require.NoError(t, WriteReport(path, title, results))
	page, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(page)
}

func assertInOrder(t *testing.T, text string, parts ...string) {
	t.Helper()
	rest := text
	for _, part := range parts {
		var found bool
		_, rest, found = strings.Cut(rest, part)
		require.True(t, found, "%q is missing or out of order in\n%s", part, text)
	}
}

func TestReport(t *testing.T) {
	page := report(t, "halves", run(t, smallPaper))
	assertInOrder(t, page, "<h1>halves</h1>", "<b>1</b> proved", "<b>2</b> refuted",
		`id="errata"`, "E2", "Theorem 2 <small>thm:2/ii", "<var>n</var> = 18", "they grow", "Evidence", "<math>", "E10", "Remark 3",
		`id="statements"`, "thm:1", "Not proved in full: beyond this logic", "a matter of taste",
		`id="growth"`, "<polyline", ">1/2<",
		`id="tables"`, "DFAO for odd", "<svg",
		`id="claims"`, "h(n-2)", "n - 2*h(n)", "An h(n) &lt;= n")
	for _, absent := range []string{"<script", "src=", "url(", `href="http`, "NaN", `id="problems"`} {
		assert.NotContains(t, page, absent)
	}
}

func TestALongReportFoldsItsEvidence(t *testing.T) {
	assert.Contains(t, report(t, "", run(t, smallPaper)), `class="part" open`)
	page := report(t, "", run(t, smallPaper+`for k = 1..120; prove p "An n<n+k"; end;`))
	assert.Contains(t, page, `class="part"`)
	assert.NotContains(t, page, `class="part" open`)
}

func TestReportPutsProblemsFirst(t *testing.T) {
	page := report(t, "", run(t, `refute a "An n<3"; prove b "An n<5"; prove c "An n<";`))
	assertInOrder(t, page, "<b>0</b> proved", "<b>1</b> failed", `id="problems"`, "FAILED", "false at n = 5", "ERROR", `id="errata"`, "n = 3")
}

func TestDefinitionsGoWithTheClaimsThatFollow(t *testing.T) {
	page := report(t, "", run(t, `for r = 2..3; let f{r}(n) "r*n"; statement "thm" "grows" at r; prove up "An f{r}(n) >= n"; end;
		def unused "x<2"; draw unused;`))
	assertInOrder(t, page, `id="claims"`, "r = 2", ">f2", "An f2", "r = 3", ">f3", "An f3", "x&lt;2", `id="automata"`, "<svg")
}

func TestReportEscapesText(t *testing.T) {
	table := chain(t, hostile, 2, certify.Table{Parts: []string{hostile}})
	page := report(t, hostile, []certify.Result{
		{Command: "erratum", Status: certify.OK, Label: hostile, Heading: &certify.Heading{Label: hostile, Printed: hostile, Text: hostile, Erratum: hostile, Correction: hostile}},
		{Command: "refute", Status: certify.OK, Verdict: new(false), Label: hostile, Name: hostile, File: hostile, Formula: hostile,
			Comment: hostile, Message: hostile, Text: hostile, Warnings: []string{hostile}},
		table,
	})
	assert.NotContains(t, page, "<script")
	assert.Contains(t, page, "&lt;script&gt;")
	assert.Equal(t, strings.Count(page, "<title>"), strings.Count(page, "</title>"))
}

func TestPlotFollowsTheSequence(t *testing.T) {
	all := plots(t.Context(), run(t, smallPaper))
	require.Len(t, all, 1)
	p := all[0]
	number := func(text string) float64 {
		x, err := strconv.ParseFloat(text, 64)
		require.NoError(t, err)
		return x
	}
	// Read the picture as a person would, from the marks on its axes.
	top, bottom := p.Rows[len(p.Rows)-1], p.Rows[0]
	value := func(y string) float64 {
		return number(bottom.Text) + (number(top.Text)-number(bottom.Text))*(number(y)-number(bottom.At))/(number(top.At)-number(bottom.At))
	}
	assert.InDelta(t, 0.5, value(p.Limits[0].At), 1e-4)
	for point := range strings.FieldsSeq(p.Points) {
		x, y, _ := strings.Cut(point, ",")
		decades := (number(x) - number(p.Columns[0].At)) / (plotRight - plotLeft) * float64(len(p.Columns)-1)
		n := math.Round(math.Pow(10, number(p.Columns[0].Text)+decades))
		require.InDelta(t, math.Floor(n/2)/n, value(y), 1e-4, "n = %v", n)
	}
}

func TestAudit(t *testing.T) {
	results := run(t, smallPaper+`statement "thm:5" "halves are even"; prove even "An h(n)%2 = 0";`)
	var out, errs strings.Builder
	require.NoError(t, Audit(&out, &errs, &certify.AuditReport{
		Runs: []certify.AuditRun{{Results: results}}, Findings: certify.Findings(results),
	}, Options{}))
	assertInOrder(t, strings.Join(strings.Fields(out.String()), " "),
		"proved thm:1 halves are small", "beyond this logic thm:4", "why: it is a matter of taste",
		"refuted E2 Theorem 2 [thm:2/ii]", "counterexample: ", "n = 18", "correction: they grow", "refuted E10", "unsettled thm:5",
		"5 statements: 1 proved, 2 refuted, 1 beyond this logic, 1 unsettled")
	assertInOrder(t, errs.String(), "FAILED", "a.wal:14 even", "false at n = 2")
}
