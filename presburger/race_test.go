package presburger

import (
	"context"
	"math/big"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton"
)

// racedFormula returns a random formula. Some have the shapes that induction and a search need.
func racedFormula(g *generator) Formula {
	x, y, u := Variable("x"), Variable("y"), Variable("t")
	body := g.formula([]Var{"x", "t"}, g.IntN(2)).Formula
	switch g.IntN(4) {
	case 0:
		return g.formula([]Var{"x", "y"}, 3).Formula
	case 1:
		return Exists([]Var{"x", "t"}, And(body, g.atom([]Var{"x", "t"}).Formula))
	case 2:
		index := []Term{x.Plus(u), x.Plus(y).Minus(u)}[g.IntN(2)].Plus(Int(g.Int64N(2)))
		body = Outputs(func(o []int32) bool { return o[0] < o[1] }, Lookup{g.word, []Term{index}}, Lookup{g.word, []Term{u}})
	}
	bound := Compare(g.n, u.Times(big.NewInt(1+g.Int64N(2))), []Op{Lt, Le}[g.IntN(2)], y.Plus(Int(g.Int64N(3)-1)))
	return Exists([]Var{"t"}, And(bound, body))
}

// plainIfSmall compiles f by the plain route, or returns nil if a step is so large that some method could not take it alone.
func plainIfSmall(t *testing.T, f Formula) *Relation {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	relation, _, err := NewCompiler(Options{Plain: true}).Compile(WithTrace(ctx, func(s Step) {
		if s.States > 60 {
			cancel()
		}
	}), f)
	if ctx.Err() != nil {
		return nil
	}
	require.NoError(t, err)
	return relation
}

// The hinted method starts first, and on synctest's clock its head start never ends. So it answers unless it withdraws.
func TestEveryMethodAgreesWithThePlainRoute(t *testing.T) {
	answers := map[automaton.Method]int{
		automaton.Subsets: 0, automaton.DoubleReversal: 0,
		"learning, verified by antichains": 0, "learning, verified by induction": 0, "search": 0,
	}
	eachNumeration(t, func(t *testing.T, n *Numeration) {
		for seed := range uint64(120) {
			f := racedFormula(newGenerator(t, seed, n, false))
			want := plainIfSmall(t, f)
			if want == nil {
				continue
			}
			synctest.Test(t, func(t *testing.T) {
				for method := range answers {
					ctx := WithTrace(automaton.WithBudget(t.Context(), automaton.Budget{Hint: method, Memory: 256 << 20}), func(s Step) {
						if s.Method == string(method) {
							answers[method]++
						}
					})
					got, _, err := NewCompiler(Options{}).Compile(ctx, f)
					require.NoError(t, err, "%s, seed %d: %v", method, seed, f)
					require.True(t, want.DFA.Equal(got.DFA), "%s, seed %d: %v", method, seed, f)
				}
			})
		}
	})
	t.Log(answers)
	for method, count := range answers {
		assert.Greater(t, count, 30, method)
	}
}
