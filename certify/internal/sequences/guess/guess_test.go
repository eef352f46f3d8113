package guess

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/presburger"
)

func base(t *testing.T, k int) *presburger.Numeration {
	t.Helper()
	n, err := presburger.Base(k, presburger.MSD)
	require.NoError(t, err)
	return n
}

// randomSequence returns slope·n/2 plus the output of a random DFAO, and a rule
// for it that depends on two earlier terms being right.
func randomSequence(random *rand.Rand, k int64) (func(int64) int64, Rule) {
	states := 2 + random.IntN(4)
	next, outputs, slope := make([][]int, states), make([]int64, states), random.Int64N(8)
	for q := range next {
		for range k {
			next[q] = append(next[q], random.IntN(states))
		}
		outputs[q] = random.Int64N(5) - 1
	}
	var run func(n int64) int
	run = func(n int64) int {
		if n == 0 {
			return 0
		}
		return next[run(n/k)][n%k]
	}
	a := func(n int64) int64 { return slope*n/2 + outputs[run(n)] }
	return a, func(past Term) (Term, error) {
		return func(n int64) (int64, error) {
			if n == 0 {
				return a(0), nil
			}
			near, err := past(n - 1)
			far, farErr := past(n / 3)
			return a(n) + near - a(n-1) + far - a(n/3), errors.Join(err, farErr)
		}, nil
	}
}

// firstMismatch returns the first of some near and far n at which c is not a, or -1.
func firstMismatch(t *testing.T, c *Candidate, a func(int64) int64) int64 {
	t.Helper()
	positive, negative, err := c.Graph(t.Context(), presburger.NewCompiler(presburger.Options{}))
	require.NoError(t, err)
	sides := map[int64]*numeral.Function{}
	for sign, graph := range map[int64]*presburger.Relation{1: positive, -1: negative} {
		if graph != nil {
			sides[sign], err = numeral.NewFunction(t.Context(), graph)
			require.NoError(t, err)
		}
	}
	for n := int64(0); n < 1<<50; n += 1 + n/50 {
		var values []int64
		for sign, side := range sides {
			if y, ok, _ := side.At([]int64{n}); ok {
				values = append(values, sign*y)
			}
		}
		if len(values) != 1 || values[0] != a(n) {
			return n
		}
	}
	return -1
}

func TestLearnsRandomSequences(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 40 {
		k := []int{2, 3, 4, 5, 8}[trial%5]
		a, rule := randomSequence(random, int64(k))
		l, err := NewLearner(t.Context(), base(t, k), rule, Thorough)
		require.NoError(t, err)
		for {
			c, err := l.Next()
			require.NoError(t, err, "trial %d", trial)
			n := firstMismatch(t, c, a)
			if n < 0 {
				break
			}
			require.NoError(t, l.Refute(big.NewInt(n)))
		}
	}
}

// farRule is rule on big numbers, which here all fit in 63 bits.
func farRule(rule Rule) FarRule {
	return func(past BigTerm, first *big.Int) (func(int64) (*big.Int, error), error) {
		next, err := rule(func(n int64) (int64, error) {
			value, err := past(big.NewInt(n))
			return cmp.Or(value, first).Int64(), err
		})
		return func(i int64) (*big.Int, error) {
			value, err := next(first.Int64() + i)
			return big.NewInt(value), err
		}, err
	}
}

// Cached blocks and parts, far blocks and predicted terms must give what the plain pass gives from true terms.
func TestShortcutsAgreeWithThePlainPass(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 10 {
		a, rule := randomSequence(random, 4)
		direct := func(Term) (Term, error) { return func(n int64) (int64, error) { return a(n), nil }, nil }
		build := func(rule Rule, cache caching, near int) *automaton.DFAO {
			l, err := NewLearner(t.Context(), base(t, 4), rule, Thorough)
			require.NoError(t, err)
			p, err := newPass(l.spelling, l.table, rule, farRule(rule), 5, cache)
			require.NoError(t, err)
			p.nearBits = near
			require.NoError(t, p.run())
			c, err := p.candidate()
			require.NoError(t, err)
			return c.marks
		}
		plain := build(direct, cacheNothing, nearBits)
		for _, near := range []int{nearBits, 10} {
			assert.True(t, plain.Equal(build(rule, cacheBlocks, near)))
			assert.True(t, plain.Equal(build(rule, cacheParts, near)))
		}
	}
}

func TestFit(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for range 10 {
		a, _ := randomSequence(random, 2)
		terms := make([]int64, 40000)
		for n := range terms {
			terms[n] = a(int64(n))
		}
		c, err := Fit(t.Context(), base(t, 2), terms)
		require.NoError(t, err)
		assert.EqualValues(t, -1, firstMismatch(t, c, a))

		for n := range terms {
			terms[n] = random.Int64N(2)
		}
		_, err = Fit(t.Context(), base(t, 2), terms[:2000])
		assert.ErrorIs(t, err, ErrNoAutomaton)
	}
}

func TestASearchEnds(t *testing.T) {
	squares := func(Term) (Term, error) { return func(n int64) (int64, error) { return n * n / 1000, nil }, nil }
	l, err := NewLearner(t.Context(), base(t, 2), squares, Brief)
	require.NoError(t, err)
	_, err = l.Next()
	require.ErrorIs(t, err, ErrNoAutomaton)

	ctx, cancel := context.WithCancel(t.Context())
	l, err = NewLearner(ctx, base(t, 2), squares, Thorough)
	require.NoError(t, err)
	cancel()
	_, err = l.Next()
	assert.ErrorIs(t, err, context.Canceled)
}
