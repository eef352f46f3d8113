package sequence_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/internal/tests/scripttest"
)

// A call is the term of a member, so many places back.
type call struct{ member, back int }

// A member has one of two rules, by the parity of n: the sum of a constant and some calls, modulo 3.
type member struct {
	from     int
	initial  []int
	constant int
	calls    [2][]call
}

// term computes a member at n, or reports false if it needs its own value.
func term(system []member, known map[[2]int]int, i, n int) (value int, ok bool) {
	m, key := system[i], [2]int{i, n}
	if n < m.from {
		return 0, true
	} else if n < m.from+len(m.initial) {
		return m.initial[n-m.from], true
	} else if value, seen := known[key]; seen {
		return value, value >= 0
	}
	known[key], value = -1, m.constant
	for _, c := range m.calls[n%2] {
		x, ok := term(system, known, c.member, n-c.back)
		if value += x; !ok {
			return 0, false
		}
	}
	known[key] = value % 3
	return value % 3, true
}

func TestRandomSystemsAgreeWithBruteForce(t *testing.T) {
	random, outcomes := rand.New(rand.NewPCG(1, 2)), map[certify.Status]int{}
	for trial := range 60 {
		system, texts := make([]member, 2+random.IntN(2)), []string{}
		for i := range system {
			m := &system[i]
			m.from, m.initial, m.constant = random.IntN(3), []int{2, 1}[:random.IntN(3)], random.IntN(3)
			var rules [2]string
			for parity := range rules {
				rules[parity] = fmt.Sprint(m.constant)
				for range 1 + random.IntN(2) {
					c := call{random.IntN(len(system)), random.IntN(2)}
					if c.member == i {
						c.back = 1
					}
					m.calls[parity], rules[parity] = append(m.calls[parity], c), fmt.Sprintf("%s + f%d(n-%d)", rules[parity], c.member, c.back)
				}
			}
			texts = append(texts, fmt.Sprintf(`f%d(n) from %d %v "(if n%%2=0 then %s else %s) %% 3"`, i, m.from, m.initial, rules[0], rules[1]))
		}
		want, known, founded := make([][]int, len(system)), map[[2]int]int{}, true
		for n := range 200 {
			for i := range system {
				value, ok := term(system, known, i, n)
				want[i], founded = append(want[i], value), founded && ok
			}
		}
		script := fmt.Sprintf("base %s; sequence %s;", []string{"msd_2", "lsd_2", "msd_3"}[trial%3], strings.Join(texts, " and "))
		s := scripttest.Session(t, certify.Options{Check: true})
		r := scripttest.Last(t, s, script)
		if outcomes[r.Status]++; !founded {
			require.Equal(t, certify.Error, r.Status, script)
			assert.Contains(t, r.Message, "in a cycle", script)
			continue
		}
		require.Equal(t, "verified", r.Judgement, "%s %s", script, r.Message)
		for i := range system {
			assert.Equal(t, fmt.Sprint(want[i]), fmt.Sprint(scripttest.Holds(t, s, fmt.Sprintf("values f%d to 199;", i)).Values), script)
		}
	}
	assert.Greater(t, min(outcomes[certify.OK], outcomes[certify.Error]), 10, outcomes)
}

// leastPrefix returns the least list of so many terms below 4 that allows every index, by backtracking, or nil.
func leastPrefix(a []int, size int, allows func(a []int) bool) []int {
	if len(a) == size {
		return a
	}
	for x := range 4 {
		if next := append(slices.Clip(a), x); allows(next) {
			if all := leastPrefix(next, size, allows); all != nil {
				return all
			}
		}
	}
	return nil
}

func TestRandomSentencesAgreeWithBacktracking(t *testing.T) {
	random, outcomes := rand.New(rand.NewPCG(1, 3)), map[certify.Status]int{}
	for range 40 {
		back, c, k := 1+random.IntN(3), random.IntN(3), 2+random.IntN(2)
		// Each condition is on the last term of a list.
		conditions := []struct {
			text  string
			holds func(a []int, n int) bool
		}{
			{fmt.Sprintf("a(n) != a(n+%d)", back), func(a []int, n int) bool { return n < back || a[n] != a[n-back] }},
			{fmt.Sprintf("a(n) + a(n+1) != %d", c), func(a []int, n int) bool { return n < 1 || a[n]+a[n-1] != c }},
			{fmt.Sprintf("a(%d*n+1) != a(n)", k), func(a []int, n int) bool { return n%k != 1 || a[n] != a[n/k] }},
			{"(a(n)=0 ^ a(n+1)=0)", func(a []int, n int) bool { return n < 1 || a[n] == 0 != (a[n-1] == 0) }},
			{fmt.Sprintf("(n>=3 => a(n - a(n)) != %d)", c), func(a []int, n int) bool { return n < 3 || a[n-a[n]] != c }},
			{"(Ej j<=2 & a(n+j) >= 2)", func(a []int, n int) bool { return n < 2 || slices.Max(a[n-2:]) >= 2 }},
		}
		random.Shuffle(len(conditions), func(i, j int) { conditions[i], conditions[j] = conditions[j], conditions[i] })
		script := fmt.Sprintf(`base msd_%d; sequence a(n) least "An a(n)<4 & %s & %s";`, k, conditions[0].text, conditions[1].text)
		s := scripttest.Session(t, certify.Options{Check: true})
		r := scripttest.Last(t, s, script)
		if outcomes[r.Status]++; r.Status != certify.OK {
			require.Equal(t, certify.Unknown, r.Status, "%s %s", script, r.Message)
			require.Contains(t, r.Message, "dead end", script)
			continue
		}
		want := leastPrefix(nil, 100, func(a []int) bool { return conditions[0].holds(a, len(a)-1) && conditions[1].holds(a, len(a)-1) })
		assert.Equal(t, fmt.Sprint(want), fmt.Sprint(scripttest.Holds(t, s, "values a to 99;").Values), script)
	}
	assert.Greater(t, outcomes[certify.OK], 20, outcomes)
}

func TestFormsOfDefinition(t *testing.T) {
	for definition, closed := range map[string]string{
		`a(n) from 3 [7] "a(n-1) + 1"`:                                 "(if n<3 then 0 else n+4)",
		`a(n) from 2 "n"`:                                              "(if n<2 then 0 else n)",
		`a(n) from 10**20 [5] "a(n-1) + 1"`:                            "(if n<10**20 then 0 else n+5-10**20)",
		`a(n) [0] "if n = 10**6 then 0 else a(n-1) + 1"`:               "(if n<10**6 then n else n-10**6)",
		`a(n) [0] "min(k: a(k) = a(n-1)) + 0"`:                         "0",
		`a(n) [0] "max(k: 2*k<n & a(k)>=0) + 1"`:                       "(n+1)/2",
		`a(n) "if Ei,j 3*i+j = n+j+3 & j<2 & a(i-2)>=0 then 1 else 0"`: "(if n%3=0 then 1 else 0)",
		`a(n) "mex(k=n-2..n-1, a(k))"`:                                 "(n+1)%3",
		`a(n) "b(n+1)" and b(n) [4 5 6] "0" and c(n) "0"`:              "",
		`a(n) [0 0 0] "b(n)" and b(n) "if n=0 then a(2) else n"`:       "(if n<3 then 0 else n)",
		`a(n) [0] "max(x: x=0 | (x<n & a(x)=0))"`:                      "(if n<2 then 0 else 1)",
		`a(n) [0] "2*a(n/2)+1" and b(n) "0"`:                           "min(p: $power(p) & p>n) - 1",
		`a(n) [0] "if T[n]=1 then a(n - 1/T[n]) else 0"`:               "0",
		`a(n) [3] least "An a(n) != a(n+1)"`:                           "(if n=0 then 3 else 1-n%2)",
		`a(n) least "An a(n/3) >= n"`:                                  "3*n+2",
		`a(n) least "(Ai,j i<j => a(i)!=a(j)) & An a(n)!=n"`:           "n+1-2*(n%2)",
		`a(n) least "An a(n) < a(n+1) & In a(n)>0"`:                    "n",
	} {
		results := scripttest.Run(t, scripttest.Session(t, certify.Options{Check: true}), fmt.Sprintf(`sequence %s; prove closed "An a(n) = %s";`, definition, closed))
		if closed == "" {
			assert.Contains(t, results[0].Message, "at n = 2 the rule calls b at n+1, which is beyond n")
			continue
		}
		scripttest.AllOK(t, results)
		assert.Equal(t, "verified", results[0].Judgement, definition)
	}
}

func TestSearchesGoBelowZeroInANegativeBase(t *testing.T) {
	scripttest.Holds(t, scripttest.Session(t, certify.Options{Check: true}), `base msd_neg_2;
		sequence a(n) [0] "max(x: x>=-3 & x<0 & a(x)=0)"; prove closed "An n>0 => a(n) = -1";
		sequence b(n) [0] "if (Ex x>=-3 & x<0 & b(x)=0) then 1 else b(n)"; prove ones "An n>0 => b(n) = 1";
		observe low "min(x: x>=-1 & x<n+1) = -1" over n = 0..3;`)
}

func TestNothingIsProvedFromAGuess(t *testing.T) {
	for definition, want := range map[string]struct {
		status  certify.Status
		message string
	}{
		`a(n) least "An n!=10**15 => a(n)>=1"`:                                {certify.Unknown, "the last guess fails at n = 1000000000000000"},
		`a(n) least "An a(n) >= (if n=10**15 then 1 else 0)"`:                 {certify.Unknown, "the last guess fails at n = 1000000000000000"},
		`a(n) [0] "if n=10**15 then 1 else b(n)" and b(n) "a(n-1)"`:           {certify.Unknown, "the last guess fails at n = 1000000000000000"},
		`a(n) "b(n)" and b(n) "a(n)"`:                                         {certify.Error, "at n = 0 the rules call each other in a cycle"},
		`a(n) [0] "if n=10**15 then b(n) else a(n-1)+1" and b(n) "a(n)"`:      {certify.Error, "at n = 1000000000000000 the rules call each other in a cycle"},
		`a(n) "b(n)" and b(n) "c(n)" and c(n) "if n=10**15 then a(n) else 0"`: {certify.Error, "in a cycle"},
		`a(n) "if n=10**15 then b(n) else 0" and b(n) "a(n)+1"`:               {certify.Error, "in a cycle"},
		`a(n) [0] "min(x: x > a(n-1) & x < 9)"`:                               {certify.Error, "no value at n = 9"},
		`a(n) [-1] least "An a(n) = a(n)"`:                                    {certify.Error, "no initial value can be negative"},
		`a(n) least "An a(n)>0" and b(n) "0"`:                                 {certify.Error, "cannot go with and"},
		`a(n) "0" and a(n) "1"`:                                               {certify.Error, "a is defined twice"},
		`a(n) from -1 "0"`:                                                    {certify.Error, "cannot start below 0"},
	} {
		s := scripttest.Session(t, certify.Options{KeepGoing: true})
		results := scripttest.Run(t, s, `let a(n) "0"; let b(n) "0"; sequence `+definition+`; prove p "a(0)=a(0)"; prove q "b(0)=b(0)";`)
		assert.Equal(t, want.status, results[2].Status, definition)
		assert.Contains(t, results[2].Message, want.message, definition)
		assert.Equal(t, want.status, results[3].Status, "the older a is withdrawn: %s", definition)
		assert.Equal(t, strings.Contains(definition, "and b(n)"), results[4].Status != certify.OK, definition)
	}
}

func TestAdvice(t *testing.T) {
	for definition, want := range map[string]struct{ message, terms string }{
		`a(n) [0] "n - a(a(n-1))"`:                                       {"a is 0, 1, 1, 2, 3, 3, 4, 4, 5, 6, 6, 7, 8, 8, 9, 9, ...; the terms fit an automaton in msd_fib", "[19 19 20]"},
		`a(n) from 1 [1] "1 + a(n - a(a(n-1)))"`:                         {"slower than linearly, about like n^0.62", "[10 10 10]"},
		`a(n) [0] "a(n-1) + 2*n - 1 + (if n%97=0 then a(n-1)%7 else 0)"`: {"faster than linearly, about like n^2.0", "[900 961 1024]"},
		`a(n) [1] "2*a(n-1)"`:                                            {"faster than any power of n", "[1073741824 2147483648 4294967296]"},
		`b(n) [1] "n - a(b(n-1))" and a(n) [0] "n - b(a(n-1))"`:          {"try base msd_fib", "[19 19 20]"},
		`a(n) from 1 least "An n>=1 => a(n) < a(n+1) & a(a(n)) = 3*n"`:   {"try base msd_3", "[57 58 59]"},
		`a(n) least "An (Ek a(k) = n+1)"`:                                {"nothing bounds k", "[0 0 0]"},
	} {
		s := scripttest.Session(t, certify.Options{})
		r := scripttest.Last(t, s, "sequence "+definition+";")
		assert.Equal(t, certify.Unknown, r.Status, definition)
		assert.Contains(t, r.Message, want.message, definition)
		r = scripttest.Holds(t, s, "values a from 30 to 32;")
		assert.Equal(t, want.terms, fmt.Sprint(r.Values), definition)
		assert.Len(t, r.Basis, 1, definition)
		assert.Nil(t, scripttest.Holds(t, s, `let a(n) "n"; values a;`).Basis, definition)
	}
}
