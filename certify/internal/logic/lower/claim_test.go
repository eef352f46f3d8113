package lower_test

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// examples returns a world with the definitions that the tables below use.
func examples(t *testing.T) *world {
	t.Helper()
	w := newWorld(t, "msd_2")
	w.params["r"] = big.NewInt(4)
	w.word("F", w.numeration("msd_fib"), []int32{0, 1}, [][]int{{0, 1}, {0, -1}})
	w.word("L", w.numeration("lsd_2"), []int32{0, 1}, [][]int{{1, 1}, {0, 0}}) // the parity of the length
	w.word("M", w.numeration("msd_2"), []int32{0, 1}, [][]int{{1, 1}, {0, 0}})
	w.word("B", presburger.DigitSet([]int{0, 1}), []int32{0, 1}, [][]int{{0, 1}, {1, 0}})
	w.word("U", w.numeration("msd_2"), []int32{0, 1}, [][]int{{0, 1}, {1, -1}}) // undefined at 3
	w.sequence("a", "n/2+1")
	w.let("d", "n", "a(n+1)-a(n)")
	w.let("minus", "x y", "x-y")
	return w
}

func TestExactSentences(t *testing.T) {
	w := examples(t)
	for text, want := range map[string]bool{
		"An n-1 < n":                                            true,
		"a(_1)=0 & a(0)=1 & d(_1)=1 & d(_2)=0":                  true,
		"Ax,y minus(x-5, y-5) = x-y":                            true,
		"An T[n-1]=T[n-1]":                                      false,
		"An ~T[n-1]=2":                                          true,
		"An 0*T[n-1]=0":                                         false,
		"An (if n>0 then T[n-1] else 0) <= 1":                   true,
		"_7/2=_4 & _7%2=1 & 7%_2=_1 & 2**r=16":                  true,
		"An sum(j=1..9, j*d(a(n)-j)) >= sum(j=1..9, d(a(n)-j))": true,
		"An sum(j=1..9, d(a(n+j))) <= 9":                        true,
		"An (if n>4 then a(n-5) else 0) + a(n-5) = 2*a(n-5)":    true,
		"Er r=5":                                     true,
		"An sum(j=1..r, j*n) = 10*n":                 true,
		"An sum(j=n-2..n, j) = 3*n-3":                true,
		"An sum(j=n..n, if En n>j then 1 else 0)=1":  true,
		"An sum(j=1..0, n) = 0":                      true,
		"An sum(j=0..11, 2**j*T[n+j]) > n-n":         true,
		"An d(n)*n = (if n%2=1 then n else 0)":       true,
		"An (a(n+1)-a(n))*n <= n":                    true,
		"An n<5 => n*n<=16":                          true,
		"An,m m=a(n+2)-a(n) => m*n=n":                true,
		"An T[n]=1 => n/T[n]=n":                      true,
		"An F[n]=0 | F[n]=1":                         true,
		"F[4]=1":                                     true,
		"An B[n]=T[n]":                               true,
		"?lsd_2 An B[2*n]=B[n]":                      true,
		"En M[n]=0 & M[n]=1":                         false,
		"?lsd_2 En L[n]=0 & L[n]=1":                  false,
		"An n>0 => M[2*n]=1-M[n]":                    true,
		"?lsd_2 An n>0 => L[2*n]=1-L[n]":             true,
		"Ex U[3]=x":                                  false,
		"En n=3 & U[n]+1=0":                          false,
		"Ap $power(p) => $power(2*p) & ~$power(3*p)": true,
		"?msd_3 $power(81) & ~$power(0)":             true,
		"In T[n]=1":                                  true,
		"In n<5":                                     false,
		"In 1=1":                                     true,
		"Ay Ix x<y":                                  false,
		"An `(?lsd_2 n=6) <=> n=6":                   true,
		"?msd_neg_2 An Em m=_n":                      true,
		"An Em m=_n":                                 false,
	} {
		assert.Equal(t, want, w.prove(text).True, text)
	}
}

func TestExactErrors(t *testing.T) {
	w := examples(t)
	w.let("Ax", "n", "2*n")
	for text, want := range map[string]string{
		"An n=m":                            "test:1:6: m is a free variable",
		"An n=0 | n=1 & n=2":                "test:1:14: | is mixed with &",
		"An n=0 & n=1 ^ n=2":                "& is mixed with ^",
		"An n=0 => n=1 => n=2":              "test:1:15: => is chained",
		"An T[n]=F[n]":                      "test:1:11: n is read in two numerations, msd_2 and msd_fib",
		"An F[n+1]=0":                       "n+1 is read in two numerations",
		"?msd_3 An B[n]=0":                  "bare digits",
		"An,m T[n]=L[m]":                    "opposite orders",
		"An n*n>=0":                         "test:1:5: a product needs a factor",
		"An a(n)*a(n)>=0":                   "neither a(n) nor a(n)",
		"An,m n/m=0":                        "the divisor m",
		"An n/T[n]=0":                       "T[n] can be 0",
		"An n%0=0":                          "division by zero",
		"An 2**n>0":                         "** needs a constant",
		"An sum(j=0..n, j)=0":               "is regular, and no automaton was found",
		"sum(i=1..200, sum(j=1..200, 1))=0": "limited to 10000 terms",
		"a(1,2)=0":                          "a takes 1 argument, not 2",
		"An Area (n)<=n":                    "rea is quantified",
		"Ax Ax(x)<=x":                       "Ax is defined",
		"An T[n]*2**1000000*2**1000000>=0":  "more than 1048576 bits",
		"zz(1)=0":                           "test:1:1: zz is not found",
	} {
		_, _, err := w.lower(resolve.Exact, text)
		assert.ErrorContains(t, err, want, text)
		assert.ErrorAs(t, err, new(*parser.Error), text)
	}
}

func show(values []lower.Value) string {
	var shown []string
	for _, v := range values {
		shown = append(shown, fmt.Sprintf("%s=%v", v.Text, v.Value))
	}
	return strings.Join(shown, " ")
}

func TestVerdictExplains(t *testing.T) {
	w := examples(t)
	for _, c := range []struct{ text, witness, terms string }{
		{"An n>=5 => a(n)+d(n) < n-2", "n=5", "a(n)+d(n)=4 n-2=3 a(n)=3 d(n)=1"},
		{"Ay Ax x+y!=3 | y=0", "y=1 x=2", "x+y=3"},
		{"~En n>10**24 & n%2=1", "n=1000000000000000000000001", "n%2=1"},
		{"En 3*n=21", "n=7", "3*n=21"},
		{"An T[n-1]<2", "n=0", "T[n-1]=<nil>"},
		{"An (if n=2 then _1 else n)>=0", "n=2", "if n=2 then _1 else n=-1"},
		{"An n>=0", "", ""},
		{"En n<0", "", ""},
	} {
		v := w.prove(c.text)
		assert.Equal(t, c.witness, show(v.Witness), c.text)
		assert.Equal(t, c.terms, show(v.Terms), c.text)
	}
}

func TestVacuousHypothesis(t *testing.T) {
	w := examples(t)
	const whole = "nothing satisfies the hypothesis, so the sentence is vacuously true"
	for text, want := range map[string]string{
		"An T[n]=2 => n=0":                  whole,
		"An n>5 => Am m+n<3 => m=1":         whole,
		"An (n<0 => n=7) & (n<0 => n=8)":    whole,
		"(An n<0 => n=7) & (Am m<0 => m=8)": whole,
		"En n<0 => n=7":                     whole,
		"An n>5 => Am m+n<7 => m=0":         "",
		"An (n<0 => n=1) & (n>=0)":          "nothing satisfies the hypothesis n<0, so that part of the sentence is vacuously true",
		"An (r=3 => n=1) & (r=4 => n>=0)":   "",
		"An (n<0 => n=1) => n>=0":           "",
	} {
		v, warnings := w.review(text)
		assert.True(t, v.True, text)
		assert.Equal(t, want, strings.Join(warnings, "\n"), text)
	}
}

func TestUndefinedTerms(t *testing.T) {
	w := examples(t)
	w.let("before", "n", "T[n-1]")
	w.let("hidden", "n", "if T[n-3]=1 then 1 else 0")
	w.let("guarded", "n", "if n>0 then before(n) else 0")
	w.let("twice", "n", "hidden(n+1) + hidden(n+2)")
	w.predicates["p"] = &presburger.Relation{Tracks: w.words["T"].Tracks, DFA: w.builder(w.words["T"].Tracks, []int32{1}, [][]int{{0, 0}}).DFA(0)}
	for text, want := range map[string]string{
		"An T[n-1]<2":                                    "T[n-1] is undefined at n = 0",
		"An n>=1 => T[n-2]<2":                            "T[n-2] is undefined at n = 1",
		"An U[n]<2":                                      "U[n] is undefined at n = 3",
		"T[_1]=0":                                        "T[_1] is undefined",
		"Ai,j j>2 => ~(T[i-j]=2)":                        "T[i-j] is undefined at i = 0, j = 3",
		"An n>4 => Em T[n-m]=0":                          "T[n-m] is undefined at n = 5, m = 6",
		"An n>0 => sum(j=0..2, T[n-j]) < 4":              "T[n-j] is undefined at n = 1",
		"An T[T[n-1]+1]<2":                               "T[n-1] is undefined at n = 0",
		"An T[n-1]=2 & T[n-1]=3 => n<0+n":                "T[n-1] is undefined at n = 0",
		"An (n>2 => T[n-5]<2) & T[n-5]<2":                "T[n-5] is undefined at n = 0",
		"An ~(T[n<5]=2)":                                 "",
		"An ~$p(n-2) | n>=0+T[n]":                        "",
		"An ~$p(n-2)":                                    "$p(n-2) has a negative argument at n = 0",
		"An ~(before(n)=2)":                              "before(n) reads an undefined term at n = 0",
		"An n>0 => twice(n)<3":                           "twice(n) reads an undefined term at n = 1",
		"An `(?lsd_2 L[n-1]=0) | n>1":                    "L[n-1] is undefined at n = 0",
		"An ~(max(T[n-1], 0)=2)":                         "T[n-1] is undefined at n = 0",
		"An n>=1 => T[n-1]<2":                            "",
		"An n=0 | T[n-1]<2":                              "",
		"An T[n-1]<2 | n=0":                              "",
		"En T[n-1]=1 & n>0":                              "",
		"An (Ek n=k+1) => T[n-1]<2":                      "",
		"An T[n]=1 => T[n-1]<2":                          "",
		"An n<3 => U[n]<2":                               "",
		"An At t<=n => T[n-t]<2":                         "",
		"An T[a(n)-1]<2 & F[0]=0":                        "",
		"An sum(j=0..2, if n>=j then T[n-j] else 0) < 4": "",
		"An guarded(n-7)<2":                              "",
		"An n>1 => twice(n)<3":                           "",
		"An a(n-9)>=0 & ($power(n-1) | n>=0)":            "",
		"An,m n<m => (T[m-n]<2 => n<m)":                  "",
	} {
		_, warnings := w.review(text)
		warnings = slices.DeleteFunc(warnings, func(w string) bool { return strings.Contains(w, "vacuous") })
		assert.Equal(t, want, strings.Join(warnings, "\n"), text)
	}
}

func TestWalnutSentences(t *testing.T) {
	w := examples(t)
	for text, want := range map[string]bool{
		"An n-1<n":                false,
		"Ex,y,z x-y+z=1 & x<y":    false,
		"Ex,y,z x+z-y=1 & x<y":    true,
		"2-3<0":                   true,
		"Ax 0*(x-5)=0":            true,
		"Ex _x=x & x>0":           false,
		"En T[n]-1=_1":            true,
		"En n=3 & U[n]+1=0":       true,
		"En n=0 & U[n-1]+1=0":     false,
		"En,x n=3 & U[n]=x":       false,
		"?msd_neg_2 1+__2=3":      true,
		"Ix x<y":                  false,
		"Ix x>y":                  true,
		"Ex 1=1":                  true,
		"Ex 1=1 | z=3":            true,
		"En a(n-1)=0":             false,
		"An a(n)-a(n+2)=_1":       true,
		"En T[n<5]=@1 & n>4":      false,
		"An (T[n]-T[n])*n=0":      true,
		"Ex (?msd_fib x=3) & x=4": true,
	} {
		f, _, err := w.lower(resolve.Walnut, text)
		require.NoError(t, err, text)
		got, vars, err := w.Compiler.Compile(t.Context(), f)
		require.NoError(t, err, text)
		assert.Empty(t, vars, text)
		assert.Equal(t, want, got.DFA.Accepting(0), text)
	}
}

func TestWalnutErrorsAndWarnings(t *testing.T) {
	w := examples(t)
	for text, want := range map[string]string{
		"x=_1":             "no negative numbers",
		"T[n]-1=x":         "T[n]-1 can be -1",
		"T[n]/x=1":         "a divisor must be",
		"x/T[n]=1":         "division by zero",
		"x*y=1":            "a product needs",
		"T[T[n]]=1":        "whole argument",
		"T[@1]=1":          "the letter @1",
		"T[x<y]=1":         "exactly one free variable",
		"Ex y=1":           "x is quantified",
		"Ix 1=1":           "x is quantified",
		"x=1 & ?msd_3 x=1": "x is read in two numerations",
	} {
		_, _, err := w.lower(resolve.Walnut, text)
		assert.ErrorContains(t, err, want, text)
	}
	for text, want := range map[string]int{
		"x=1 | x=2 & x=3": 1, "x=1 => x=2 => x=3": 1, "T[n]=F[n]": 1, "F[n+1]=0": 1, "F[3]=0": 1, "Ix x>y & y=1": 1,
		"B[n]=F[n]": 0, "`(?lsd_2 x=1) & x=1": 0, "(Ex T[x]=1) & (Ex F[x]=1)": 0,
	} {
		_, s, err := w.lower(resolve.Walnut, text)
		require.NoError(t, err, text)
		assert.Len(t, s.Warnings, want, text)
	}
}

func TestZeroTimesKeepsTheTrack(t *testing.T) {
	w := examples(t)
	f, _, err := w.lower(resolve.Walnut, "0*x=y")
	require.NoError(t, err)
	_, vars, err := w.Compiler.Compile(t.Context(), f)
	require.NoError(t, err)
	assert.Equal(t, []presburger.Var{"x", "y"}, vars)
}

func TestRepeatedVariableOnBareTracksTakesTheNumerationInForce(t *testing.T) {
	w := examples(t)
	tracks := []*presburger.Numeration{w.words["B"].Tracks[0], w.words["B"].Tracks[0]}
	w.predicates["same"] = &presburger.Relation{Tracks: tracks, DFA: w.builder(tracks, []int32{1}, [][]int{{0, -1, -1, 0}}).DFA(0)}
	for text, want := range map[string]bool{"?lsd_2 $same(x,y)": true, "?lsd_2 $same(x,x)": false} {
		f, _, err := w.lower(resolve.Walnut, text)
		require.NoError(t, err)
		r, _, err := w.Compiler.Compile(t.Context(), f)
		require.NoError(t, err)
		assert.Equal(t, want, r.Tracks[0].Bare(), text)
	}
}
