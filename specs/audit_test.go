package specs_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/specs"
)

func TestAudit(t *testing.T) {
	report, err := certify.Audit(t.Context(), specs.Audit(false), certify.Options{Bundled: specs.FS()})
	require.NoError(t, err)
	for _, run := range report.Runs {
		requireClean(t, run.Results)
	}
	require.Equal(t, certify.OK, report.Status())
	byLabel := map[string]certify.Finding{}
	for _, f := range report.Findings {
		require.NotContains(t, byLabel, f.Label)
		assert.NotEmpty(t, f.Printed, "%s is not in labels.wal, or its spec does not load that", f.Label)
		byLabel[f.Label] = f
	}

	t.Run("outcomes", func(t *testing.T) {
		for outcome, labels := range map[certify.Outcome][]string{
			certify.Proved: {
				"prop:dyadic", "thm:r2", "thm:r3", "cor:r3regular", "thm:r4", "thm:r4eps", "thm:r5", "thm:r5eps",
				"thm:ratio2/i", "thm:ratio3", "thm:ratio4", "thm:ratio5", "prop:palindromic",
				"sec:open/6, s=3 least", "sec:open/6, s=3 regular", "sec:open/6, s=3 second",
			},
			certify.OnTerms: {"tab:golomb_meta", "conj:golomb_return", "conj:prefix", "conj:domination"},
			certify.Beyond:  {"thm:global_run", "thm:structural_regularity", "lem:subdiag", "thm:ratio2/ii", "thm:AS"},
		} {
			for _, label := range labels {
				assert.Equal(t, outcome, byLabel[label].Outcome, label)
			}
		}
		assert.Equal(t, "decided for r = 2..12", byLabel["thm:global_run/least"].Scope)
		assert.Equal(t, "decided for r = 2..12", byLabel["sec:open/3"].Scope)
		assert.Contains(t, strings.Join(byLabel["sec:open/3"].Basis, ""), "Hardy's Tauberian theorem")
		assert.Equal(t, "decided for r = 2..5", byLabel["lem:subdiag"].Scope)
		assert.Equal(t, "decided for r = 5..12; on terms for r = 5..200", byLabel["conj:domination"].Scope)
	})

	t.Run("errata", func(t *testing.T) {
		first := map[string]string{}
		for _, f := range slices.Backward(report.Findings) {
			assert.Equal(t, f.Erratum != "", f.Outcome == certify.Refuted, f.Label)
			first[f.Erratum] = f.Counterexample
		}
		delete(first, "")
		assert.Equal(t, map[string]string{
			"E1": "n = 4096", "E2": "n = 3", "E3": "k = 2", "E4": "m = 4", "E5": "", "E6": "", "E7": "n = 2, m = 1",
			"E8": "n = 12", "E9": "k = 19", "E10": "n = 3", "E11": "m = 3", "E12": "k = 2", "E13": "n = 14",
			"E14": "m = 5", "E15": "m = 4", "E16": "k = 4, n = 86", "E17": "n = 3", "E19": "m = 1",
		}, first)
	})

	t.Run("every theorem of the paper", func(t *testing.T) {
		environment := regexp.MustCompile(
			`\\begin\{(?:theorem|lemma|proposition|corollary|definition|conjecture|remark)\}(?:\[.*\])?\\label\{([^}]+)\}`)
		theorems := environment.FindAllStringSubmatch(paper(t), -1)
		assert.Len(t, theorems, 44)
		for _, theorem := range theorems {
			assert.True(t, slices.ContainsFunc(report.Findings, func(f certify.Finding) bool {
				label, _, _ := strings.Cut(f.Label, "/")
				return label == theorem[1]
			}), theorem[1])
		}
	})
}

func TestEverySpecIsInTheAudit(t *testing.T) {
	load, reached := regexp.MustCompile(`load (\w+\.wal);`), map[string]bool{"kimberling.wal": true} // an audit of its own
	for queue := specs.Audit(true); len(queue) > 0; queue = queue[1:] {
		name := strings.TrimPrefix(queue[0], "specs/")
		reached[name] = true
		for _, loaded := range load.FindAllStringSubmatch(read(t, name), -1) {
			queue = append(queue, loaded[1])
		}
	}
	for _, name := range scripts(t) {
		assert.True(t, reached[name], name)
	}
	assert.Subset(t, specs.Audit(true), specs.Audit(false))
}

func TestKimberlingsConjectures(t *testing.T) {
	report, err := certify.Audit(t.Context(), []string{"specs/kimberling.wal"}, certify.Options{Bundled: specs.FS(), Strict: true})
	require.NoError(t, err)
	require.Equal(t, certify.OK, report.Status())
	outcomes := map[certify.Outcome]int{}
	for _, f := range report.Findings {
		outcomes[f.Outcome]++
	}
	assert.Equal(t, map[certify.Outcome]int{certify.Proved: 52, certify.Refuted: 13}, outcomes)
}
