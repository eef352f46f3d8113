package check_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/certify/certify/certify/check"
)

// TestStatedLimits tries the limits of docs/trust.md at the last size that passes, and at the next.
func TestStatedLimits(t *testing.T) {
	const decimal, malformed = "(numeration ten msd 10)", check.Status("malformed")
	format := func(text string) func(int) string { return func(n int) string { return fmt.Sprintf(text, n) } }
	for name, c := range map[string]struct {
		items  func(size int) string
		most   int
		beyond check.Status
	}{
		"a constant": {func(bits int) string {
			return fmt.Sprintf(decimal+"(claim c true (exists (x) (= x %v)))", new(big.Int).Lsh(big.NewInt(1), uint(bits-1)))
		}, 4096, check.NotChecked},
		"a power of 2":  {format("(claim c true (> (** 2 %d) 0))"), 4095, check.NotChecked},
		"a power of 10": {format("(claim c true (> (** 10 %d) 0))"), 1233, check.NotChecked},
		"a coefficient": {func(n int) string {
			return fmt.Sprintf("(claim c true (exists (x) (> (* %d x) 0)))", int64(1)<<32+int64(n))
		}, -1, check.NotChecked},
		"a range": {func(n int) string {
			return fmt.Sprintf("(range f (n) (< n %d) n (%s))", n, repeated(n, "# "))
		}, 65_536, check.NotChecked},
		"variables": {func(n int) string {
			return fmt.Sprintf(decimal+"(claim c true (exists (%s) (and %s)))", repeated(n, "x# "), repeated(n, "(= x# 0)"))
		}, 16, check.NotChecked},
		"the error of a limit": {format("(limits f (n) (>= n 1) (+ n %d) 1 1 1 1)"), 4095, check.NotChecked},
		"a base":               {format("(numeration k msd %d) (claim c true (exists (x) (> x 1)))"), 65_536, malformed},
		"nesting": {func(n int) string {
			return "(claim c true " + strings.Repeat("(not ", n-2) + "(= 0 0)" + strings.Repeat(")", n-1)
		}, 10_000, malformed},
		"a token": {func(n int) string { return "(claim " + strings.Repeat("c", n) + " true (= 0 0))" }, 65_536, malformed},
	} {
		for size, want := range map[int]check.Status{c.most: check.Verified, c.most + 1: c.beyond} {
			got := malformed
			if all, _, err := findings(t.Context(), file(binary+c.items(size)), check.Limits{}); err == nil {
				got = all[len(all)-1].Status
			}
			assert.Equal(t, want, got, "%s at %d", name, size)
		}
	}
}
