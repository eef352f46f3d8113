package presburger

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton"
)

// projectionOf returns f, an existential formula with free variables, as one projection.
func projectionOf(t *testing.T, f Formula) (projection, bool) {
	r := NewCompiler(Options{}).start()
	c, _, err := r.translate(t.Context(), f, f.variables())
	require.NoError(t, err)
	b, ok := c.node.(*block)
	if !ok || c.negated || len(b.bound) == 0 || len(b.vars) == 0 {
		return projection{}, false
	}
	p := projection{run: r, hidden: b.bound, kept: b.vars}
	for _, part := range b.parts {
		f, err := r.factor(t.Context(), part)
		require.NoError(t, err)
		p.factors = append(p.factors, f)
	}
	p.kept = except(varsOf(p.factors), p.hidden)
	return p, len(p.kept) > 0 && len(except(p.hidden, varsOf(p.factors))) == 0
}

// Induction seldom wins on formulas this small, so it is run on its own.
func TestInductionAgreesWithDeterminization(t *testing.T) {
	ran := map[automaton.Method]int{}
	eachNumeration(t, func(t *testing.T, n *Numeration) {
		for seed := range uint64(20) {
			g := newGenerator(t, seed, n, false)
			i, l, u := Variable("i"), Variable("l"), Variable("t")
			bound := []Formula{
				Compare(n, u, Lt, l), Compare(n, u, Le, i), Not(Compare(n, u, Ge, l.Plus(Int(2)))), Compare(n, u.Times(big.NewInt(2)), Lt, l.Minus(Int(1))),
			}[seed%4]
			body := Outputs(func(o []int32) bool { return o[0] < o[1] }, Lookup{g.word, []Term{i.Plus(u)}}, Lookup{g.word, []Term{u}})
			switch seed / 4 % 3 {
			case 1:
				body = g.formula([]Var{"i", "t"}, 1).Formula
			case 2:
				backward := Lookup{g.word, []Term{i.Plus(l).Minus(u).Minus(Int(g.Int64N(2)))}}
				body = Outputs(func(o []int32) bool { return o[0] < o[1] }, backward, Lookup{g.word, []Term{u}})
			}
			p, ok := projectionOf(t, Exists([]Var{"t"}, And(bound, body)))
			if !ok {
				continue
			}
			nfa, err := p.nfa(t.Context())
			require.NoError(t, err)
			want, err := nfa.Determinize(t.Context())
			require.NoError(t, err)
			for _, e := range p.induction(nfa) {
				got, err := e.Build(t.Context())
				if want.Empty() && err != nil {
					continue // there is nothing to learn
				}
				require.NoError(t, err, "%s, seed %d", e.Method, seed)
				require.True(t, want.Equal(got), "%s, seed %d", e.Method, seed)
				ran[e.Method]++
			}
		}
	})
	require.Greater(t, ran["learning, verified by induction"], 50)
}

func TestInductionRejectsEveryWrongGuess(t *testing.T) {
	eachNumeration(t, func(t *testing.T, n *Numeration) {
		for seed := range uint64(10) {
			g := newGenerator(t, seed, n, false)
			p, ok := projectionOf(t, Exists([]Var{"t"}, And(Compare(n, Variable("t"), Lt, Variable("l")), Call(g.table, Variable("i"), Variable("t")))))
			if !ok || n.signed {
				continue
			}
			right, err := p.build(t.Context())
			require.NoError(t, err)
			flaws, err := p.flaws(t.Context(), right, p.factors[1], p.kept[1])
			require.NoError(t, err)
			require.Empty(t, flaws)

			point := And(Compare(n, Variable("i"), Eq, Int(g.Int64N(40))), Compare(n, Variable("l"), Eq, Int(g.Int64N(40)*g.Int64N(2))))
			wrong, _, err := NewCompiler(Options{}).Compile(t.Context(), Xor(value{right, []Var{"i", "l"}, []*Numeration{n, n}}.call("right"), point))
			require.NoError(t, err)
			flaws, err = p.flaws(t.Context(), wrong.DFA, p.factors[1], p.kept[1])
			require.NoError(t, err)
			require.NotEmpty(t, flaws, "seed %d", seed)
		}
	})
}

// factorEquality says that a word has the same l letters from i as from j. The word marks the numbers whose binary digits add up to 1 modulo m.
func factorEquality(t testing.TB, m automaton.State) Formula {
	n := mustBase(t, 2, MSD)
	b := automaton.NewBuilder(n.alphabet(1))
	for q := range m {
		b.AddState(0)
		b.AddEdge(q, 0, q)
		b.AddEdge(q, 1, (q+1)%m)
	}
	b.SetOutput(1, 1)
	w, u := &Word{"W", []*Numeration{n}, b.DFAO(0)}, Variable("t")
	same := Outputs(func(o []int32) bool { return o[0] == o[1] }, Lookup{w, []Term{Variable("i").Plus(u)}}, Lookup{w, []Term{Variable("j").Plus(u)}})
	return ForAll([]Var{"t"}, Implies(Compare(n, u, Lt, Variable("l")), same))
}

func TestAHardProjectionIsTheSameOnAnyNumberOfCores(t *testing.T) {
	var results []*automaton.DFA
	for jobs := 1; jobs <= 2; jobs++ {
		ctx := automaton.WithBudget(t.Context(), automaton.Budget{Jobs: jobs})
		relation, _, err := NewCompiler(Options{}).Compile(ctx, factorEquality(t, 5))
		require.NoError(t, err)
		results = append(results, relation.DFA)
	}
	require.Equal(t, 1876, results[0].States())
	require.True(t, results[0].Equal(results[1]))
}

func BenchmarkFactorEquality(b *testing.B) {
	for m := automaton.State(2); m <= 6; m += 2 {
		f := factorEquality(b, m)
		b.Run(fmt.Sprint(m), func(b *testing.B) {
			for b.Loop() {
				_, _, err := NewCompiler(Options{}).Compile(b.Context(), f)
				require.NoError(b, err)
			}
		})
	}
}
