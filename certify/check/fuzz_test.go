package check_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify/check"
)

// FuzzCertificate requires that any text is either refused with a position or judged item by item.
func FuzzCertificate(f *testing.F) {
	for _, spec := range smallSpecs() {
		f.Add([]byte(certificateOf(f, spec)))
	}
	f.Add(file(ternary() + prelude + "(range f (n) (< n 4) (* (apply f n) (% n 2)) (-1 0 6))"))
	f.Add(file(`(numeration m lsd -2) (def p (x) (call power x)) (claim c true (exists (x) (call p x)) (1)) (failed "c") (unchecked "a" "b") (use m)`))
	f.Fuzz(func(t *testing.T, text []byte) {
		all, summary, err := findings(t.Context(), text, check.Limits{Timeout: 50 * time.Millisecond, Memory: 8 << 20})
		if err != nil {
			require.Regexp(t, `^\d+:\d+: `, err.Error())
			require.Empty(t, all)
			require.Zero(t, summary)
		}
		for _, finding := range all {
			require.Regexp(t, `^[ -~]+(\n {13}[ -~]+)*$`, finding.String(), "a finding is printable, and only its first line is at the margin")
		}
	})
}
