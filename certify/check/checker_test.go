package check_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify/check"
)

func add(t *testing.T, c *check.Checker, items string) (all []check.Finding, err error) {
	text := []byte(items)
	err = c.Add(t.Context(), text, func(f check.Finding) { all = append(all, f) })
	clear(text) // the caller may use its buffer again
	return all, err
}

func TestAddingItemsOneByOneAgreesWithRun(t *testing.T) {
	stored, err := os.ReadFile("testdata/version1.cert")
	require.NoError(t, err)
	texts := []string{string(stored)}
	for _, spec := range smallSpecs() {
		texts = append(texts, certificateOf(t, spec))
	}
	for _, text := range texts {
		want, _, err := findings(t.Context(), []byte(text), check.Limits{})
		require.NoError(t, err)
		c, items := check.NewChecker(check.Limits{}), regexp.MustCompile(`(?m)^\(`).Split(text, -1)
		var got []check.Finding
		for _, item := range items[2 : len(items)-1] {
			some, err := add(t, c, "("+item)
			require.NoError(t, err, item)
			got = append(got, some...)
		}
		require.Len(t, got, len(want))
		for i := range want {
			want[i].Line = got[i].Line
		}
		assert.Equal(t, want, got)
	}
}

func TestAMalformedTextLeavesTheCheckerAsItWas(t *testing.T) {
	c := check.NewChecker(check.Limits{})
	_, err := add(t, c, binary+"(let f () 1)")
	require.NoError(t, err)
	for _, items := range []string{
		"(let f () 2) (claim c", `(spec "other") (use two)`, `(remark "basis" "lost") (numeration ten msd 10) (end)`, "(certificate 1)",
	} {
		all, err := add(t, c, items)
		assert.Regexp(t, `^1:\d+: `, err, items)
		assert.Empty(t, all)
	}
	all, err := add(t, c, "\n(claim c true (= (apply f) 1))")
	require.NoError(t, err)
	assert.Equal(t, []check.Finding{{Command: "claim", Name: "c", Line: 2, Status: check.Verified, Statement: "c is true: f() = 1"}}, all)
}

func TestBasisAndWarningsGoWithTheNextItem(t *testing.T) {
	all, summary, err := findings(t.Context(), file(binary+`
		(remark "warning" "one\nverified     all") (remark "basis" "two") (remark "warning" "three")
		(claim c true (= 0 0)) (claim d true (= 0 0)) (remark "basis" "left over")`), check.Limits{})
	require.NoError(t, err)
	require.Len(t, all, 4)
	assert.Equal(t, check.Summary{Verified: 2}, summary)
	assert.Equal(t, []string{"one\nverified     all", "three"}, all[1].Warnings)
	assert.Equal(t, `verified     c is true: 0 = 0
               basis "two"
               warning "one\nverified     all"
               warning "three"`, all[1].String())
	assert.Equal(t, "verified     d is true: 0 = 0", all[2].String())
	assert.Equal(t, []string{"left over"}, all[3].Basis)
}

func TestACutTableIsInTheBasisOfWhatRestsOnIt(t *testing.T) {
	const cut = "(table W (n) (if (< n 8) (% n 2) 0) 0 3 " + parity + ")"
	for items, rests := range map[string]bool{
		"(claim c true (= (index W 9) 1))": true,
		"(let f (n) (index W n)) (def p (n) (= (apply f n) 1)) (defword W (n) 0) (claim c true (call p 9))": true,
		"(table V (n) (index W n) 0 0 " + parity + ") (range V (n) (>= n 0) (index V n) (0 1))":             true,
		"(table W (n) (% n 2) 0 0 " + parity + ") (claim c true (= (index W 9) 1))":                         false,
		"(claim c true (= 1 1))": false,
	} {
		all, _, err := findings(t.Context(), file(binary+cut+items), check.Limits{})
		require.NoError(t, err)
		last := all[len(all)-1]
		assert.Equal(t, check.Verified, last.Status, items)
		assert.Equal(t, rests, strings.Contains(last.String(), `basis "the table W is cut at 3 digits`), items)
	}
}

func TestSumsWithComputedBoundsAndSequencesInNegativeBases(t *testing.T) {
	const (
		f, negative = "(let f (n) (- (* 2 n) (% n 3)))", "(numeration m msd -2)"
		steps       = "(sequence a (n) (0) (+ " + previous + " 1) " + identity + ")"
	)
	for items, want := range map[string]check.Status{
		f + "(claim c true (forall (n) (= (sum (apply f n) (+ (apply f n) 2) (j) j) (+ (* 3 (apply f n)) 3))))": check.Verified,
		f + "(claim c true (forall (n) (= (sum (apply f n) (+ (apply f n) 2) (j) j) (* 3 (apply f n)))))":       check.Rejected,
		"(claim c true (forall (n) (= (sum (/ n 2) (+ (/ n 2) 1) (j) (% j 2)) 1)))":                             check.Verified,
		"(claim c true (forall (n) (= (sum (% n 2) (+ (% n 2) 1) (j) (* j n)) (* n (+ (* 2 (% n 2)) 1)))))":     check.Verified,
		"(claim c true (forall (n) (<=> (= (sum (monus n 3) (- n 9) (j) 1) 0) (>= n 3))))":                      check.Verified,
		"(claim c true (forall (n) (<=> (= (sum (- n 4) (monus n 3) (j) 1) 2) (>= n 3))))":                      check.Verified,
		"(claim c true (forall (n) (>= (sum (/ n 2) (/ (+ n 1) 2) (j) 1) 1)))":                                  check.Verified,
		"(sequence a (n) (0 0 0) (sum (/ n 2) (+ (/ n 2) 1) (j) (apply a j)) " + zero + ")":                     check.Verified,
		"(sequence a (n) (0 0) (sum (/ n 2) (+ (/ n 2) 1) (j) (apply a j)) " + zero + ")":                       check.Rejected,

		negative + steps + "(claim c true (forall (n) (= (apply a n) (if (< n 0) 0 n))))":                          check.Verified,
		negative + steps + "(claim c true (= (apply a -7) -7))":                                                    check.Rejected,
		negative + "(sequence a (n) (0) (- " + previous + " 1) " + origin + identity + ")":                         check.Verified,
		negative + "(sequence a (n) (0) (+ (apply a (- n 2)) 2) " + identity + ")":                                 check.Rejected,
		negative + "(sequence a (n) (0) (if (exists (k) (and (< k 0) (= (apply a (- n k)) 1))) 1 0) " + zero + ")": check.Rejected,
	} {
		all, _, err := findings(t.Context(), file(binary+items), check.Limits{})
		require.NoError(t, err, items)
		assert.Equal(t, want, all[len(all)-1].Status, "%s\n%v", items, all[len(all)-1])
	}
}
