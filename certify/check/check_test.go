package check_test

import (
	"context"
	"fmt"
	"go/build"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify/check"
)

func file(items string) []byte { return []byte("(certificate 1)\n" + items + "\n(end)\n") }

func findings(ctx context.Context, text []byte, limits check.Limits) (all []check.Finding, summary check.Summary, err error) {
	summary, err = check.Run(ctx, text, limits, func(f check.Finding) { all = append(all, f) })
	return all, summary, err
}

func TestImportsOnlyTheStandardLibrary(t *testing.T) {
	pkg, err := build.ImportDir(".", 0)
	require.NoError(t, err)
	require.NotEmpty(t, pkg.Imports)
	require.Empty(t, pkg.IgnoredGoFiles, "a file for another system would escape this test")
	for _, path := range pkg.Imports {
		imported, err := build.Import(path, ".", build.FindOnly)
		require.NoError(t, err)
		assert.True(t, imported.Goroot, path)
	}
}

// TestVersion1StaysReadable guards the format: version1.cert must never be edited.
func TestVersion1StaysReadable(t *testing.T) {
	text, err := os.ReadFile("testdata/version1.cert")
	require.NoError(t, err)
	want, err := os.ReadFile("testdata/version1.txt")
	require.NoError(t, err)
	var printed strings.Builder
	summary, err := check.Run(t.Context(), text, check.Limits{}, func(f check.Finding) { fmt.Fprintln(&printed, f) })
	require.NoError(t, err)
	assert.Equal(t, check.Summary{Verified: 13, Given: 4, Failed: 1, NotChecked: 1}, summary)
	assert.Equal(t, string(want), printed.String())
}

const (
	binary = "(numeration two msd 2)"

	// Guesses for y = a(n).
	identity = "(automaton 2 (1 (0 0 0) (1 1 0)))"
	half     = "(automaton 2 (1 (0 0 0) (1 0 1)) (1 (0 1 0) (1 1 1)))"
	zero     = "(automaton 2 (1 (0 0 0) (1 0 0)))"
	anything = "(automaton 2 (1 (0 0 0) (1 0 0) (0 1 0) (1 1 0)))"
	origin   = "(automaton 2 (1 (0 0 0)))"

	previous = "(apply a (- n 1))"
	parity   = "(automaton 1 (0 (0 0) (1 1)) (1 (0 0) (1 1)))"
)

// TestJudgements looks at the last item of each text.
func TestJudgements(t *testing.T) {
	const verified, rejected, notChecked = check.Verified, check.Rejected, check.NotChecked
	for _, c := range []struct {
		items   string
		status  check.Status
		message string
	}{
		{"(sequence a (n) (0) (+ " + previous + " 1) " + identity + ")", verified, ""},
		{"(sequence a (n) (0 0) (+ (apply a (- n 2)) 1) " + half + ")", verified, ""},
		{"(sequence a (n) (0) (- " + previous + " 1) " + origin + identity + ")", verified, ""},
		{"(sequence a (n) (0) " + previous + origin + ")", rejected, "no value"},
		{"(sequence a (n) (0) (* 0 (min (k) (= (apply a k) 0)))" + zero + ")", verified, ""},
		{"(sequence a (n) (0) (* 0 (min (k) (= (apply a k) n)))" + identity + ")", rejected, "breaks the rule"},
		{"(sequence a (n) (0) (min (k) (= (apply a k) n))" + identity + ")", rejected, "not always smaller"},
		{"(sequence a (n) (0) (+ 1 (max (k) (< (apply a k) n)))" + identity + ")", rejected, "not always smaller"},
		{"(sequences (rule a (n) 0 () (apply b n)" + identity + ") (rule b (n) 1 () (+ " + previous + " 1)" + identity + "))", verified, ""},
		{"(sequences (rule a (n) 0 () (apply b n)" + identity + ") (rule b (n) 0 () (apply a n)" + identity + "))", rejected, "in a cycle"},
		{"(sequences (rule a (n) 0 () (apply b n)" + zero + ") (rule b (n) 0 () (apply c n)" + zero + ") (rule c (n) 0 () (if (= n 99) (apply a n) 0)" + zero + "))", rejected, "in a cycle"},
		{"(sequences (rule a (n) 0 () (apply b (+ n 1))" + zero + ") (rule b (n) 0 () 0" + zero + "))", rejected, "sometimes greater"},
		{"(sequences (rule a (n) 0 () 0" + zero + ") (rule b (n) 0 () 0" + identity + "))", rejected, "breaks the rule"},
		{"(sequences (rule a (n) 2 (3) n" + identity + "))", rejected, "another value at 2"},
		{"(least a 0 () (forall (n) (< (apply a n) (apply a (+ n 1))))" + identity + ")", verified, ""},
		{"(least a 0 () (forall (n) (<= (apply a n) (apply a (+ n 1))))" + identity + ")", rejected, "not ruled out"},
		{"(least a 0 () (forall (n) (< (apply a n) (apply a (+ n 1))))" + half + ")", rejected, "breaks the sentence"},
		{"(least a 0 () (forall (n) (or (= n 1000000) (= (apply a n) n)))" + identity + ")", rejected, "not ruled out"},
		{"(least a 0 () (forall (n) (<= (apply a n) 0))" + origin + identity + ")", rejected, "negative value"},
		{"(least a 0 () (forall (n) (= (apply a (apply a n)) n))" + identity + ")", verified, ""},
		// These have lesser solutions, which differ from the guess in a later term too.
		{"(least a 0 () (forall (n) (or (= n 0) (>= (+ (apply a n) (apply a (+ n 1))) (+ n (+ n 1)))))" + identity + ")", rejected, "not ruled out"},
		{"(least a 0 () (forall (n) (exists (k) (= (apply a k) n)))" + identity + ")", rejected, "not ruled out"},
		{"(claim c true (forall (n) (= (min (x) (> x n)) (+ (max (x) (<= x n)) 1))))", verified, ""},
		{"(claim c true (>= (max (x) (> x 0)) 0))", rejected, "is false"},
		{"(sequence a (n) (0) " + previous + anything + ")", rejected, "two values"},
		{"(sequence a (n) (1) " + previous + zero + ")", rejected, "another value at 0"},
		{"(sequence a (n) (0) (if (= n 1000000000000000000000000) 1 " + previous + ") " + zero + ")", rejected, "breaks the rule"},
		{"(sequence a (n) (0) (monus " + previous + " 1) " + zero + ")", rejected, "breaks the rule"},
		{"(sequence a (n) (0) (apply a n) " + identity + ")", rejected, "a(n) is not always smaller"},
		{"(sequence a (n) (0) (sum 0 1 (j) (apply a (- n j))) " + zero + ")", rejected, "not always smaller"},
		{"(sequence a (n) (0) (if (> n 5) (apply a 5) 0) " + zero + ")", verified, ""},
		{"(sequence a (n) (0) (if (> n 5) 0 (apply a 5)) " + zero + ")", rejected, "not always smaller"},
		{"(sequence a (n) (0) (if (exists (k) (and (< k n) (= (apply a k) 1))) 1 0) " + zero + ")", verified, ""},
		{"(sequence a (n) (0) (if (exists (k) (and (= (apply a k) 1) (< k n))) 1 0) " + zero + ")", rejected, "not always smaller"},
		{"(sequence a (n) (0) (if (forall (k) (or (< k n) (= (apply a k) 0))) 0 1) " + zero + ")", rejected, "not always smaller"},
		{"(sequence a (n) (0) (if (exists (n) (= (apply a (- n 1)) 1)) 1 0) " + zero + ")", rejected, "not always smaller"},
		{"(sequence a (n) (1) " + previous + zero + ") (let b (n) (apply a n)) (claim c true (= (apply b 0) 0))", notChecked, "rests on b"},
		{"(sequence a (n) (0) (+ " + previous + " 1) " + identity + ") (claim c true (= (apply a -4) 0))", verified, ""},

		{"(claim c true (forall (n) (exists (m) (> m n))))", verified, ""},
		{"(claim c true (exists (m) (forall (n) (> m n))))", rejected, "the sentence is false"},
		{"(claim c false (forall (n) (< n 4096)) (4096))", verified, ""},
		{"(claim c false (forall (n) (< n 4096)) (4097))", rejected, "smaller values"},
		{"(claim c false (forall (n) (< n 4096)) (4095))", rejected, "do not bear it out"},
		{"(claim c false (not (exists (x) (exists (y) (= (+ (* 3 x) (* 5 y)) 22)))) (4 2))", verified, ""},
		{"(claim c true (exists (x y) (> (+ x y) 3)) (0 5))", rejected, "smaller values"},
		{"(claim c true (forall (x) (>= x 0)) (0))", rejected, "no variables"},
		{"(claim c true (infinitely (p) (call power p)))", verified, ""},
		{"(claim c false (exists (y) (infinitely (x) (< x y))))", verified, ""},
		{"(claim c true (= (** 2 70) 1180591620717411303424))", verified, ""},
		{"(claim c true (forall (n) (>= (* n n) n)))", notChecked, "n * n is not linear"},
		{"(claim c true (forall (i n) (=> (< i 3) (<= (* i n) (* 2 n)))))", verified, ""},
		{"(claim c true (forall (i n) (or (> i 3) (<= (* i n) (* 2 n)))))", rejected, "the sentence is false"},
		{"(claim c true (forall (n) (= (if (> n 1) n (* n n)) n)))", verified, ""},
		{"(claim c true (forall (n) (> (** 2 n) n)))", notChecked, "not a power"},
		{"(claim c true (forall (n) (>= (sum 0 n (j) j) n)))", notChecked, "no automaton was found"},
		{"(claim c true (forall (n) (= (sum (- n 2) n (j) j) (- (* 3 n) 3))))", verified, ""},

		// A predicate is read under any padding, a word under none.
		{"(predicate p (automaton 1 (0 (0 1)) (0 (1 2)) (1))) (claim c true (forall (n) (<=> (call p n) (= n 1))))", verified, ""},
		{"(word W (automaton 1 (5 (0 1) (1 2)) (6 (1 1)) (7))) (claim c true (and (= (index W 0) 5) (= (index W 1) 7) (not (> (index W 2) 0))))", verified, ""},
		{thueMorse + "(defword G (n) (+ (index T (- n 1)) 1)) (claim c true (and (= (index G 0) 0) (= (index G 2) 2)))", verified, ""},
		{"(numeration m msd -2) (predicate p (automaton 1 (0 (1 1)) (0 (1 2)) (1))) (claim c true (forall (n) (<=> (call p n) (= n -1))))", verified, ""},
		{"(numeration m lsd -3) (claim c true (and (call power -27) (call power 9) (not (call power 3)) (infinitely (x) (< x 0))))", verified, ""},

		{"(table W (n) (% n 2) 0 0 " + parity + ")", verified, "no two of its states"},
		{"(table W (n) (% n 2) 2 0 " + parity + ")", rejected, "another output"},
		{"(table W (n) (if (< n 8) (% n 2) 0) 0 3 " + parity + ")", verified, "no two of its states"},
		{"(table W (n) (if (< n 8) (% n 2) 0) 0 4 " + parity + ")", rejected, "another output"},
		{"(table W (n) 0 0 0 (automaton 1 (0 (0 0) (1 1)) (0 (0 0) (1 1))))", verified, ""},
		{"(table W (n) 0 0 0 (automaton 1 (0 (0 0))))", rejected, "another output"},
		{"(range f (n) (>= n 0) (- (% n 3) 1) (-1 0 1))", verified, ""},
		{"(range f (n) (>= n 0) (- (% n 3) 1) (-1 0))", rejected, "its values are [-1 0 1]"},
		{"(range f (n) (>= n 0) (/ n 3) (0 1))", rejected, "infinitely many"},
		{"(infinite f (n) (>= n 0) (/ n -3))", verified, ""},
		{"(infinite f (n) (< n 9) n)", rejected, "its values are"},
		{"(limits f (n) (>= n 1) (if (= (% n 2) 0) (/ n 3) (+ n 100)) 1 3 1 1)", verified, ""},
		{"(limits f (n) (call power n) (if (= (% n 2) 0) (/ n 3) n) 1 3 1 3)", verified, ""},
		{"(limits f (n) (>= n 1) (/ n 3) 1 4 1 3)", notChecked, "confirms 1/4"},
		{"(limits f (n) (>= n 1) (/ n 3) 1 3 1 4)", notChecked, "confirms 1/4"},
		{"(limits f (n) (< n 9) n 1 1 1 1)", notChecked, "confirms 1/1"},
		{"(limits f (n) (>= n 1) (monus n (* n (% n 3))) 0 1 1 1)", rejected, "undefined infinitely often"},

		{ternary(), check.Given, ""},
		{strings.Replace(ternary(), "(1 1 2 0)", "(1 1 1 0)", 1), rejected, "x + (y+1)"},
		{strings.Replace(ternary(), "(1 0 1 0)", "(1 0 2 0)", 1), rejected, "x + 0"},
		{strings.Replace(ternary(), "(1 (0 0) (1 0) (2 0))", "(1 (0 0))", 1), rejected, "finitely many"},
		{strings.Replace(ternary(), "(1 (0 0) (1 0) (2 0))", "(0 (1 1)) (1 (0 1))", 1), rejected, "0 has no"},
		{strings.Replace(ternary(), "(1 1 2 0)", "", 1) + "(claim c true (= 0 0))", notChecked, "rests on three"},
		{`(unchecked "test p" "why")`, notChecked, ""},
		{`(failed "prove p")`, check.Failed, ""},
	} {
		all, _, err := findings(t.Context(), file(binary+c.items), check.Limits{})
		require.NoError(t, err, c.items)
		last := all[len(all)-1]
		assert.Equal(t, c.status, last.Status, "%s\n%v", c.items, last)
		assert.Contains(t, last.Message, c.message, c.items)
		assert.Equal(t, c.message == "", last.Message == "", "%s\n%v", c.items, last)
	}
}

func TestMalformedFilesAreRejected(t *testing.T) {
	for text, want := range map[string]string{
		"":                          "1:1: not a certificate",
		"prove p \"1=1\";":          "1:1: not a certificate",
		"(certificate 3)\n(end)":    "1:1: this checker reads only versions 1 and 2 of the format",
		"(certificate 1)\n":         "2:1: no (end): the file is cut short",
		"(certificate 1)\n (spec ":  "2:2: this list is never closed: the file is cut short",
		"(certificate 1))":          "1:16: unexpected )",
		"(certificate 1) é (end)":   `1:17: unexpected "\xc3"`,
		strings.Repeat("(", 20_000): "1:10001: lists nest more than 10000 deep",
	} {
		all, _, err := findings(t.Context(), []byte(text), check.Limits{})
		assert.EqualError(t, err, want)
		assert.Empty(t, all)
	}
	for items, want := range map[string]string{
		"(end)":                                                       "expected an item",
		"(claim c maybe (= 0 0))":                                     "expected true or false",
		"(claim c true (= n 0))":                                      "n is not bound",
		"(claim c true (+ 0 0))":                                      "expected a formula",
		"(claim c true (= 0))":                                        "wrong number of arguments",
		"(claim c true (= (apply f 0) 0))":                            "f is not defined",
		"(let f (n) (apply f n))":                                     "f is not defined",
		"(let f (n n) n)":                                             "expected a new variable",
		"(let f (An) 0)":                                              "expected a new variable",
		"(let f (n) (sum j 2 (j) 0))":                                 "j is not bound",
		"(let f (n) n) (let g () (apply f))":                          "f takes 1 arguments",
		"(word W (automaton 1 (0 (2 0))))":                            "expected an integer from 0 to 1",
		"(word W (automaton 1 (0 (0 1))))":                            "expected an integer from 0 to 0",
		"(word W (automaton 1 (0 (0 0 0))))":                          "expected 1 digits and a target",
		"(word W (automaton 1 (0 (0 0)(0 0))))":                       "two transitions have the same digits",
		"(sequence a (n) () 0 " + parity + ")":                        "expected 2 tracks",
		"(limits f (n) (= 0 0) n 1 0 1 1)":                            "denominator",
		"(word W " + parity + " (fixed 0 (morphism (0)) (morphism)))": "expected a letter and its image",
		"(word W " + parity + " (fixed 0 (morphism (0 0) (0 1)) (morphism)))": "a letter has two images",
		"(claim c true (exists ((x three)) (= x x)))":                         "no such numeration",
		"(claim c true (exists (x) (= x x) (by l)))":                          "l is not defined",
		"(use three)":                          "no such numeration",
		`(spec "next") (claim c true (= 0 0))`: "no such numeration",
		"(numeration one msd 1)":               "expected a base",
		"(numeration m msd -2) (table W (n) 0 0 0 " + parity + ")":                   "a negative base has no table",
		"(let f (n) n) (numeration ten msd 10) (infinite g (n) (= 0 0) (apply f n))": "f is not defined in this numeration",
	} {
		all, _, err := findings(t.Context(), file(binary+items), check.Limits{})
		assert.ErrorContains(t, err, want, items)
		assert.Empty(t, all)
	}
}

func TestLimitsLeaveAStepNotChecked(t *testing.T) {
	text := file(binary + "(claim wide true (forall (x) (exists (y) (= y (* 100003 x))))) (claim small true (exists (x) (> x 1)))")
	all, summary, err := findings(t.Context(), text, check.Limits{Memory: 1 << 20})
	require.NoError(t, err)
	assert.Equal(t, check.Summary{Verified: 1, NotChecked: 1}, summary)
	assert.Contains(t, all[1].Message, "memory")

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, summary, err = findings(ended, text, check.Limits{})
	require.NoError(t, err)
	assert.Equal(t, check.Summary{NotChecked: 2}, summary)
}

func TestStatementsAreUnambiguous(t *testing.T) {
	for form, want := range map[string]string{
		"(= (- x (- y 1)) (- (- x y) 1))":                        "x - (y - 1) = x - y - 1",
		"(= (* (+ x 1) -2) (/ x (* 2 (** -2 2))))":               "(x + 1) * (-2) = x / (2 * (-2)**2)",
		"(or (and (= x 0) (= y 0)) (not (< (monus x 1) y)))":     "(x = 0 & y = 0) | ~(x -. 1 < y)",
		"(=> (=> (= x 0) (= y 0)) (xor (= x 1) (= y 1)))":        "(x = 0 => y = 0) => (x = 1 ^ y = 1)",
		"(and (exists (u v) (= u x)) (call power y))":            "(Eu,v u = x) & $power(y)",
		"(= (+ (if (= x 0) 1 2) 3) (sum 0 (+ 1 1) (j) (- x j)))": "(if x = 0 then 1 else 2) + 3 = sum(j=0..1 + 1, x - j)",
	} {
		all, _, err := findings(t.Context(), file(binary+"(def p (x y) "+form+")"), check.Limits{})
		require.NoError(t, err)
		assert.Equal(t, "$p(x, y) means "+want, all[1].Statement)
	}
}

func TestAStringCannotForgeAFinding(t *testing.T) {
	all, _, err := findings(t.Context(), file(`(remark "x\nverified     everything" "\x1b[2K")`), check.Limits{})
	require.NoError(t, err)
	assert.Equal(t, `remark       "x\nverified     everything": "\x1b[2K"`, all[0].String())
}
