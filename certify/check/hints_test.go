package check_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify/check"
)

func passes(t *testing.T, text string) bool {
	_, summary, err := findings(t.Context(), []byte(text), check.Limits{})
	return err == nil && summary.Rejected+summary.NotChecked == 0
}

// The engine's automata for random quantifiers are offered as lemmas, for their own formulas and for others.
func TestALemmaIsVerifiedExactlyIfItsAutomatonIsRight(t *testing.T) {
	r := rand.New(rand.NewPCG(16, 1))
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	def := regexp.MustCompile(`\(def p (.*) (\(automaton (?s:.*))\)\n\n\(end`)
	outcomes := map[string]int{}
	for range 60 {
		base, quantifier := pick("msd_2", "lsd_2", "msd_3", "msd_fib"), pick("Et %s & %s", "At (%s) => %s")
		guard := pick("t<n", "t<=n", "2*t<n+1", "t<n & t>=1", "t=n", "t>n", "t<n-1")
		var prelude string
		var formulas, automata []string
		for range 2 {
			body := pick("W[i+t]=W[t]", "W[i+t]=0", "W[i]!=W[2*t]", "W[i+t]=W[t+n]", "i=2*t", "i<=t")
			text := certificateOf(t, fmt.Sprintf(`base %s; word W[n] "(n/2) %% 3"; def p "`+quantifier+`";`, base, guard, body))
			at := def.FindStringSubmatchIndex(text)
			formula := regexp.MustCompile(` \(by [^()]*(\([^()]*\)[^()]*)*\)`).ReplaceAllString(text[at[2]:at[3]], "")
			prelude, formulas, automata = text[:at[0]], append(formulas, formula), append(automata, text[at[4]:at[5]])
		}
		for _, automaton := range automata {
			right := automaton == automata[0]
			lemma := fmt.Sprintf("%s(lemma p %s %s", prelude, formulas[0], automaton)
			require.Equal(t, right, passes(t, lemma+")(end)"), lemma)
			byInduction := passes(t, lemma+" n)(end)")
			if grows := strings.Contains(guard, "t<") && !strings.Contains(formulas[0], "(+ t n)"); grows || !right {
				require.Equal(t, right, byInduction, lemma)
			}
			outcomes[fmt.Sprint(right, byInduction)]++
		}
	}
	assert.Greater(t, min(outcomes["true true"], outcomes["true false"], outcomes["false false"]), 10, outcomes)
}

func TestALemmaThatHoldsNowhereOrEverywhere(t *testing.T) {
	const nowhere, everywhere = "(automaton 1 (0))", "(automaton 1 (1 (0 0) (1 0)))"
	for _, numeration := range []string{"msd 2", "lsd 2", "msd -2", "lsd -2"} {
		for _, quantifier := range []string{"exists", "forall"} {
			for body, right := range map[string]string{"(< x x)": nowhere, "(= x x)": everywhere, "(= x 1)": "", "(!= x 1)": "", "(= 0 1)": nowhere} {
				for _, automaton := range []string{nowhere, everywhere} {
					items := fmt.Sprintf("(numeration k %s) (lemma l (x) (%s (y) %s) %s)", numeration, quantifier, body, automaton)
					assert.Equal(t, automaton == right, passes(t, string(file(items))), items)
				}
			}
		}
	}
}

func TestAQuantifierMustBeAnInstanceOfItsLemma(t *testing.T) {
	const (
		less  = "(automaton 2 (0 (0 0 0) (1 1 0) (0 1 1)) (1 (0 0 1) (0 1 1) (1 0 1) (1 1 1)))"
		lemma = "(lemma l (a b) (exists (t) (and (< t b) (= t a))) " + less + " b)"
	)
	for claim, want := range map[string]check.Status{
		"true (forall (n) (exists (u) (and (< u (+ n 1)) (= u n)) (by l n (+ 1 n))))":                check.Verified,
		"true (forall (n) (exists (u) (and (< u (* 2 n)) (= u n)) (by l n (+ 1 (* 2 n)))))":          check.Rejected,
		"true (forall (n) (exists (u) (and (< u n) (= u n)) (by l n (+ n 1))))":                      check.Rejected,
		"true (forall (n) (exists (u) (and (< n (+ n 1)) (= u n)) (by l n (+ n 1))))":                check.Rejected,
		"true (forall (n) (forall (u) (and (< u (+ n 1)) (= u n)) (by l n (+ n 1))))":                check.Rejected,
		"true (forall (n) (exists (u) (or (< u (+ n 1)) (= u n)) (by l n (+ n 1))))":                 check.Rejected,
		"true (forall (t) (exists (t) (and (< t (+ t 1)) (= t t)) (by l t (+ t 1))))":                check.Rejected,
		"true (forall (n) (exists (u) (and (< u (+ n 1)) (= u (/ n 1))) (by l (/ n 1) (+ n 1))))":    check.Rejected,
		"true (forall (n) (<=> (>= n 3) (exists (u) (and (< u n) (= u (- n 3))) (by l (- n 3) n))))": check.Verified,
		"true (forall (n) (<=> (>= n 9) (exists (u) (and (< u (- n 8)) (= u 0)) (by l 0 (- n 8)))))": check.Verified,
		"true (forall (n) (exists ((u minus)) (and (< u (+ n 1)) (= u n)) (by l n (+ n 1))))":        check.Rejected,
	} {
		all, _, err := findings(t.Context(), file("(numeration minus msd -2)"+binary+lemma+"(claim c "+claim+")"), check.Limits{})
		require.NoError(t, err, claim)
		assert.Equal(t, want, all[len(all)-1].Status, "%s\n%v", claim, all)
	}
	// Where an argument is negative the lemma says nothing, and a forall may still fail.
	all := "(lemma m (a) (forall (t) (>= (+ t a) 0)) (automaton 1 (1 (0 0) (1 0))))"
	assert.True(t, passes(t, string(file(binary+all+"(claim c true (forall (n) (<=> (>= n 5) (forall (t) (>= (+ t (- n 5)) 0) (by m (- n 5))))))"))))
}

// Each number in these automata, morphisms and expressions is changed in turn.
func TestEachKindOfHintIsRefusedOnceChanged(t *testing.T) {
	for name, c := range map[string]struct{ spec, part string }{
		"induction":     {`base msd_trib; prove p "~Ei,n n>=1 & At t<3*n => TR[i+t] = TR[i+n+t]";`, `\(lemma (?s:.*) x1\)`},
		"inclusion":     {`def p "Ex,y n = 97*x + 101*y"; `, `\(lemma (?s:.*?)\)\)\)\n\(`},
		"def":           {`def p "?lsd_2 PR[n] = PR[n+1]";`, `\(automaton 1(?s:[^a-z]*)\(end`},
		"negative base": {`def p "?msd_neg_2 x < 2";`, `\(automaton 1(?s:.*)`},
		"signs":         {`def p "?lsd_neg_fib x < 2";`, `\(automaton 2(?s:.*)\(def`},
		"built-in":      {`prove p "RS[0] = 0";`, `\(word (?s:.*)\)\)\)\n\(claim`},
		"image":         {`morphism h "0->01 1->00"; image W h T;`, `\(word W(?s:.*)`},
		"morphic image": {`morphic V "0->01 1->0" image "0->1 1->00";`, `\(word V(?s:.*)`},
		"reg":           {`reg r msd_2 "0*1(01)+&~(.*11)";`, `\(automaton(?s:.*?)\(intersect`},
		"mixed reg":     {`reg r msd_3 msd_2 "([0,0]|[2,1][1,0])*";`, `\(predicate(?s:.*)`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			text := certificateOf(t, c.spec)
			require.True(t, passes(t, text))
			part := regexp.MustCompile(c.part).FindStringIndex(text)
			require.NotNil(t, part, text)
			numbers := regexp.MustCompile(`[( ]\d+`).FindAllStringIndex(text[part[0]:part[1]], -1)
			require.Greater(t, len(numbers), 10)
			for i := 0; i < len(numbers); i += 1 + len(numbers)/30 {
				start, end := part[0]+numbers[i][0]+1, part[0]+numbers[i][1]
				n, _ := strconv.Atoi(text[start:end])
				assert.False(t, passes(t, text[:start]+strconv.Itoa(n^1)+text[end:]), "after %s", text[max(0, start-60):start])
			}
		})
	}
}

func TestAnExampleMustBearTheClaimOut(t *testing.T) {
	const sentence = "(exists (x) (not (forall (y) (or (!= (* 2 x) y) (exists (t) (= (+ t 5) y))))))"
	for claim, want := range map[string]bool{
		"true " + sentence + " () (example (2 4))":     true,
		"true " + sentence + " () (example (3 6))":     false,
		"true " + sentence + " () (example (-1 -2))":   false,
		"true " + sentence + " () (example (2))":       false,
		"true " + sentence + " (2 4) (example (2 4))":  false,
		"false " + sentence + " () (example (3 6))":    false,
		"false (forall (x) (< x 5)) () (example (77))": true,
	} {
		assert.Equal(t, want, passes(t, string(file(binary+"(claim c "+claim+")"))), claim)
	}
	assert.Contains(t, certificateOf(t, `eval e "Ex x>5 & Ay y<x => T[x+y]=T[y+2*x] | y>0";`), "(example (")
}

func TestADefsAutomatonMustBeExact(t *testing.T) {
	fib, _, _ := strings.Cut(certificateOf(t, `base msd_fib; prove p "Ex x=1";`), "(claim")
	for items, want := range map[string]bool{
		binary + "(def p (x) (= x 1) (automaton 1 (0 (0 0) (1 1)) (1)))":                    true,
		binary + "(def p (x) (= x 1) (automaton 1 (0 (1 1)) (1)))":                          false,
		"(numeration l lsd 2) (def p (x) (= x 1) (automaton 1 (0 (1 1)) (1 (0 1))))":        true,
		"(numeration l lsd 2) (def p (x) (= x 1) (automaton 1 (0 (1 1)) (1)))":              false,
		fib[len("(certificate 2)"):] + "(def p (x) (>= x 0) (automaton 1 (1 (0 0) (1 0))))": false,
	} {
		assert.Equal(t, want, passes(t, string(file(items))), items)
	}
}
