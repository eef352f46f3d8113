package certify_test

import (
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
)

// auditScripts audits the scripts as the bundled specs a.wal, b.wal and so on.
func auditScripts(t *testing.T, options certify.Options, scripts ...string) *certify.AuditReport {
	t.Helper()
	bundle := fstest.MapFS{}
	var files []string
	for i, script := range scripts {
		name := string(rune('a'+i)) + ".wal"
		bundle[name], files = &fstest.MapFile{Data: []byte(script)}, append(files, "specs/"+name)
	}
	options.Bundled = bundle
	report, err := certify.Audit(t.Context(), files, options)
	require.NoError(t, err)
	return report
}

func TestAuditOutcomes(t *testing.T) {
	const (
		statement = `statement "s" "words";`
		instance  = `statement "s" "words" at r;`
		erratum   = `erratum E1 "s" "words" "right";`
		truth     = `prove p "An n<n+1";`
		sample    = `observe o "n<10" over n = 0..9;`
	)
	for name, c := range map[string]struct {
		script  string
		outcome certify.Outcome
		status  certify.Status
		detail  string // the scope, then the counterexample
	}{
		"proved":           {statement + truth, certify.Proved, certify.OK, ""},
		"no evidence":      {statement + `let f(n) "n"; eval e "1=1";`, certify.Unsettled, certify.Failed, ""},
		"one claim fails":  {statement + truth + `prove q "An n<9";`, certify.Unsettled, certify.Failed, ""},
		"cut short":        {statement + truth + `prove q "An f(n)=0";`, certify.Unsettled, certify.Error, ""},
		"partly on terms":  {statement + truth + sample, certify.OnTerms, certify.OK, "on terms for n = 0..9"},
		"terms disagree":   {statement + `observe o "n<9" over n = 0..9;`, certify.Unsettled, certify.Failed, ""},
		"too deep":         {statement + `terms f(n) "f(n+1)"; observe o "f(n)=0" over n = 0..0;`, certify.Unsettled, certify.Unknown, ""},
		"beyond":           {`beyond "s" "words" "why";` + truth, certify.Beyond, certify.OK, ""},
		"some orders":      {`for r = 2..4;` + instance + truth + `end; param r = 7;` + instance + truth, certify.Beyond, certify.OK, "decided for r = 2..4, 7"},
		"order and plain":  {statement + truth + `param r = 2;` + instance + truth, certify.Beyond, certify.OK, "decided for r = 2"},
		"order on terms":   {`param r = 2;` + instance + truth + sample, certify.OnTerms, certify.OK, "on terms for n = 0..9"},
		"orders and terms": {statement + sample + `param r = 2;` + instance + truth, certify.OnTerms, certify.OK, "decided for r = 2; on terms for n = 0..9"},
		"refuted":          {erratum + truth + `refute q "An n<9";`, certify.Refuted, certify.OK, "n = 9"},
		"contradicted":     {erratum + `contradict c "n<5" over n = 0..9 at n = 5;`, certify.Refuted, certify.OK, "n = 5"},
		"elsewhere":        {erratum + `contradict c "n<5" over n = 0..9 at n = 6;`, certify.Unsettled, certify.Failed, ""},
		"not contradicted": {erratum + `contradict c "n<10" over n = 0..9;`, certify.Unsettled, certify.Failed, ""},
		"not refuted":      {erratum + truth, certify.Unsettled, certify.Failed, ""},
	} {
		t.Run(name, func(t *testing.T) {
			report := auditScripts(t, certify.Options{}, c.script)
			require.Len(t, report.Findings, 1)
			f := report.Findings[0]
			assert.Equal(t, c.outcome, f.Outcome, f.Reason)
			assert.Equal(t, c.detail, f.Scope+f.Counterexample)
			assert.Equal(t, c.status, report.Status())
		})
	}
}

func TestAuditNeverProvesFromAGuess(t *testing.T) {
	heading := certify.Result{Status: certify.OK, Label: "s", Heading: &certify.Heading{Label: "s"}}
	claim := certify.Result{Status: certify.OK, Label: "s", Command: "refute", Conjectures: []string{"g"}}
	assert.Equal(t, certify.OnTerms, certify.Findings([]certify.Result{heading, claim})[0].Outcome)
	heading.Heading.Erratum = "E1"
	assert.Equal(t, certify.Unsettled, certify.Findings([]certify.Result{heading, claim})[0].Outcome)
}

func TestAuditKeepsSpecsApartAndInOrder(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("specs", 0o750))
	require.NoError(t, os.WriteFile("specs/a.wal", []byte("not a spec"), 0o600))
	for _, jobs := range []int{1, 3} {
		out := t.TempDir()
		report := auditScripts(t, certify.Options{Jobs: jobs, Out: out},
			`param r = 2; statement "x" "words" at r; def p "n<r"; prove c "r=2"; statement "y" "no claim";`,
			`prove c "1=1"; param r = 3; statement "x" "words" at r; def p "n<r"; prove c "r=3";`)
		require.Len(t, report.Findings, 2)
		assert.Equal(t, "decided for r = 2..3", report.Findings[0].Scope)
		assert.Equal(t, certify.Unsettled, report.Findings[1].Outcome)
		assert.Equal(t, "specs/b.wal", report.Runs[1].Results[0].File)
		assert.FileExists(t, filepath.Join(out, "a", "Automata Library", "p.txt"))
		assert.FileExists(t, filepath.Join(out, "b", "Automata Library", "p.txt"))
	}
	_, err := certify.Audit(t.Context(), []string{"specs/a.wal"}, certify.Options{Bundled: fstest.MapFS{}})
	assert.ErrorContains(t, err, "no bundled spec specs/a.wal")
}
