package presburger

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton"
)

// hinted calls f where the method starts first and is never overtaken, and returns how many steps it answered.
func hinted(t *testing.T, method automaton.Method, f func(context.Context)) (answers int) {
	synctest.Test(t, func(t *testing.T) {
		f(WithTrace(automaton.WithBudget(t.Context(), automaton.Budget{Hint: method}), func(s Step) {
			if s.Method == string(method) {
				answers++
			}
		}))
	})
	return answers
}

// answersAsPlain checks a method against the plain route, unless f is too large for that, and returns how many steps it answered.
func answersAsPlain(t *testing.T, c *Compiler, method automaton.Method, f Formula) int {
	want := plainIfSmall(t, f)
	if want == nil {
		return 0
	}
	var got *Relation
	var err error
	answers := hinted(t, method, func(ctx context.Context) { got, _, err = c.Compile(ctx, f) })
	require.NoError(t, err, "%v", f)
	require.True(t, want.DFA.Equal(got.DFA), "%v", f)
	return answers
}

func TestSmallValuesAgreeWithAutomata(t *testing.T) {
	verdicts := map[verdict]int{}
	eachNumeration(t, func(t *testing.T, n *Numeration) {
		names, tracks := []Var{"x", "y"}, []*Numeration{n, n}
		for seed := range uint64(150) {
			g := newGenerator(t, seed, n, seed%3 == 0)
			f := And(g.formula(names, 1+g.IntN(3)).Formula, g.formula(names, g.IntN(2)).Formula)
			if plainIfSmall(t, f) == nil {
				continue
			}
			r := NewCompiler(Options{}).start()
			vars := []*variable{r.helper(n), r.helper(n)}
			c, err := r.translateOver(t.Context(), f, names, vars, nil)
			require.NoError(t, err)
			v, witness, err := r.tryValues(t.Context(), vars, []clause{c}, 1<<16)
			require.NoError(t, err)
			if verdicts[v]++; v == maybe {
				continue
			}
			want, err := NewCompiler(Options{Plain: true}).CompileOver(t.Context(), f, names, tracks)
			require.NoError(t, err)
			require.Equal(t, v == no, want.DFA.Empty(), "seed %d: %v", seed, f)
			if v == no {
				continue
			}
			word, _ := g.spell(witness...)
			require.True(t, want.DFA.Accepts(word), "seed %d: %v at %v", seed, f, witness)

			least, _, err := NewCompiler(Options{Plain: true}).Least(t.Context(), f, names, tracks)
			require.NoError(t, err)
			got, done, err := r.leastByValues(t.Context(), f, names, tracks)
			require.NoError(t, err)
			require.True(t, done)
			require.Equal(t, fmt.Sprint(least), fmt.Sprint(got), "seed %d: %v", seed, f)
		}
	})
	require.Greater(t, min(verdicts[yes], verdicts[no]), 100, verdicts)
}

// Numbers near the limits of a probe must give the right verdict or none.
func TestSmallValuesDoNotOverflow(t *testing.T) {
	n, x, y := mustBase(t, 2, MSD), Variable("x"), Variable("y")
	for _, shifts := range [][2]uint{{19, 15}, {19, 35}, {0, 35}, {0, 36}, {21, 3}, {64, 0}, {0, 64}} {
		a, c := new(big.Int).Lsh(big.NewInt(1), shifts[0]), new(big.Int).Lsh(big.NewInt(1), shifts[1])
		f := And(Compare(n, x, Gt, Constant(c)), Compare(n, y, Gt, x.Times(a)))
		r := NewCompiler(Options{}).start()
		part, vars, err := r.translate(t.Context(), f, []Var{"x", "y"})
		require.NoError(t, err)
		v, witness, err := r.tryValues(t.Context(), vars, []clause{part}, 1<<10)
		require.NoError(t, err)
		require.NotEqual(t, no, v, shifts)
		if v == yes {
			require.Positive(t, big.NewInt(witness[0]).Cmp(c), shifts)
			require.Positive(t, big.NewInt(witness[1]).Cmp(new(big.Int).Mul(a, big.NewInt(witness[0]))), shifts)
		}
	}
}

// consecutive says that the variables are, in order, consecutive places of an odd digit sum in base n.
func consecutive(t *testing.T, n *Numeration, names []Var) Formula {
	images := make([][]int, 2)
	for d := range n.digits {
		images[0], images[1] = append(images[0], d%2), append(images[1], 1-d%2)
	}
	word := &Word{"W", []*Numeration{n}, addressing(t, images, func(letter int) int32 { return int32(letter) })}
	odd := func(v Var) Formula {
		return Outputs(func(o []int32) bool { return o[0] == 1 }, Lookup{word, []Term{Variable(v)}})
	}
	u := Variable("t")
	between := []Formula{Compare(n, Variable(names[0]), Lt, u), Compare(n, u, Lt, Variable(names[len(names)-1])), odd("t")}
	var parts []Formula
	for i, v := range names {
		if parts, between = append(parts, odd(v)), append(between, Compare(n, u, Ne, Variable(v))); i > 0 {
			parts = append(parts, Compare(n, Variable(names[i-1]), Lt, Variable(v)))
		}
	}
	return And(append(parts, Not(Exists([]Var{"t"}, And(between...))))...)
}

func TestMoreVariablesThanAnAlphabetHasRoomFor(t *testing.T) {
	n := mustBase(t, 4, MSD)
	var names []Var
	var want []*big.Int
	for x := int64(51); len(names) < 33; x++ {
		if sum := x%4 + x/4%4 + x/16%4 + x/64; sum%2 == 1 {
			names, want = append(names, Var(fmt.Sprint("y", len(names)))), append(want, big.NewInt(x))
		}
	}
	f, first, last := consecutive(t, n, names), Variable(names[0]), Variable(names[len(names)-1])
	c := NewCompiler(Options{})
	least, _, err := c.Least(t.Context(), And(f, Compare(n, first, Gt, Int(50))), names, slices.Repeat([]*Numeration{n}, len(names)))
	require.NoError(t, err)
	require.Equal(t, fmt.Sprint(want), fmt.Sprint(least))
	spread, err := c.Decide(t.Context(), Exists(names, And(f, Compare(n, last, Gt, first.Plus(Int(100))))))
	require.NoError(t, err)
	require.False(t, spread)
}

func TestUnfoldingAgreesWithThePlainRoute(t *testing.T) {
	answers := 0
	eachNumeration(t, func(t *testing.T, n *Numeration) {
		for seed := range uint64(60) {
			g, c := newGenerator(t, seed, n, false), NewCompiler(Options{})
			for range 1 + g.IntN(2) { // the second definition may call the first
				f := And(g.formula([]Var{"x", "y"}, g.IntN(3)).Formula, Compare(n, Variable("x"), Op(g.IntN(6)), Variable("y")))
				if small := plainIfSmall(t, f); small != nil && len(small.Tracks) == 2 {
					var err error
					g.table, _, err = c.Compile(t.Context(), f)
					require.NoError(t, err)
				}
			}
			vars := []Var{"x", "t"}
			call := Call(g.table, g.term(vars), g.term(vars))
			f := Exists(vars[1:], And([]Formula{call, Not(call)}[g.IntN(2)], g.formula(vars, g.IntN(2)).Formula))
			answers += answersAsPlain(t, c, "unfolded definitions", f)
		}
	})
	require.Greater(t, answers, 100)
}

func TestADefinitionHoldsOnlyInItsOwnNumeration(t *testing.T) {
	two, negative, c := mustBase(t, 2, MSD), mustBase(t, -2, MSD), NewCompiler(Options{})
	x, y := Variable("x"), Variable("y")
	less, _, err := c.Compile(t.Context(), Compare(two, x.Plus(Int(2)), Lt, y))
	require.NoError(t, err)
	reread := &Relation{Tracks: []*Numeration{negative, negative}, DFA: less.DFA}
	require.Zero(t, answersAsPlain(t, c, "unfolded definitions", Exists([]Var{"x"}, Call(reread, x, y))))
	require.Positive(t, answersAsPlain(t, c, "unfolded definitions", Exists([]Var{"x"}, Call(less, x, y))))

	// This has the same automaton as what it calls, and must not be unfolded for ever.
	same, _, err := c.Compile(t.Context(), Call(reread, x, y))
	require.NoError(t, err)
	answersAsPlain(t, c, "unfolded definitions", Exists([]Var{"y"}, Call(same, x, y)))
}

func TestGuardsAgreeWithThePlainRoute(t *testing.T) {
	answers := 0
	eachNumeration(t, func(t *testing.T, n *Numeration) {
		for seed := range uint64(60) {
			g, vars := newGenerator(t, seed, n, false), []Var{"x", "y"}
			x, y, bound := Variable("x"), Variable("y"), Int(g.Int64N(9))
			guard := []Formula{
				Compare(n, y, Lt, bound), And(Compare(n, x, Le, y), Compare(n, y, Lt, bound)),
				Compare(n, x.Plus(x), Eq, y.Plus(bound)), Or(Compare(n, x, Eq, bound), Compare(n, x, Eq, y)),
			}[g.IntN(4)]
			f := And(guard, []Formula{racedFormula(g), Not(racedFormula(g)), g.formula(vars, 2).Formula}[g.IntN(3)])
			answers += answersAsPlain(t, NewCompiler(Options{}), "guards moved inward", Exists(vars[:g.IntN(2)], f))
		}
	})
	require.Greater(t, answers, 100)
}

func TestNamedSumsAgreeWithThePlainRoute(t *testing.T) {
	answers := 0
	x, y, u := Variable("x"), Variable("y"), Variable("t")
	eachNumeration(t, func(t *testing.T, n *Numeration) {
		for seed := range uint64(40) {
			g := newGenerator(t, seed, n, false)
			near := func(u Term) Term { return u.Plus(Int(g.Int64N(3) - 1)) }
			sum := []Term{x.Plus(y), x.Minus(y), y.Minus(x.Plus(x))}[g.IntN(3)]
			index := near([]Term{sum.Plus(u), sum.Minus(u), u.Minus(sum)}[g.IntN(3)])
			body := Outputs(func(o []int32) bool { return o[0] < o[1] }, Lookup{g.word, []Term{index}}, Lookup{g.word, []Term{u}})
			side := Compare(n, near(sum), Op(g.IntN(6)), u)
			body = []Formula{body, Not(body), Or(body, side), Xor(body, side)}[g.IntN(4)]
			bound := Compare(n, u.Times(big.NewInt(1+g.Int64N(2))), Lt, near([]Term{y, x.Minus(y)}[g.IntN(2)]))
			answers += answersAsPlain(t, NewCompiler(Options{}), "named sums", Exists([]Var{"t"}, And(bound, body)))
		}
	})
	require.Greater(t, answers, 60)
}

func TestSplittingByOrderAgreesWithThePlainRoute(t *testing.T) {
	split := 0
	for seed := range uint64(60) {
		n := mustBase(t, []int{2, 2, -2}[seed%3], Order(seed%2))
		g, names := newGenerator(t, seed, n, false), []Var{"a", "b", "c", "d"}
		near := func(v Var) Term { return Variable(v).Plus(Int(g.Int64N(8)/6 - g.Int64N(8)/7)) }
		u := Variable("t")
		var order, places []Formula
		for i, v := range names {
			if places = append(places, Compare(n, u, []Op{Eq, Eq, Eq, Lt}[g.IntN(4)], near(v))); i > 0 && g.IntN(10) > 0 {
				order = append(order, Compare(n, Variable(names[i-1]), []Op{Lt, Lt, Le, Eq}[g.IntN(4)], near(v)))
			}
		}
		own := g.atom([]Var{"t"}).Formula
		inner := Exists([]Var{"t"}, And(Compare(n, near("a"), Lt, u), Compare(n, u, Le, near("d")),
			[]Formula{And(own, Not(Or(places...))), Xor(own, Or(places...))}[g.IntN(2)]))
		f := And(append(order, []Formula{Not(inner), Xor(inner, g.atom(names[:1]).Formula)}[g.IntN(2)])...)
		requireSameAsPlain(t, f)
		r := NewCompiler(Options{}).start()
		c, _, err := r.translate(t.Context(), f, names)
		require.NoError(t, err)
		if r.splitByOrder(t.Context(), c, nil) != c {
			split++
		}
	}
	require.Greater(t, split, 15)
}

func TestRespellingAgreesWithThePlainRoute(t *testing.T) {
	n, respelled := mustBase(t, 2, MSD), 0
	word := &Word{"T", []*Numeration{n}, addressing(t, [][]int{{0, 1}, {1, 0}}, func(letter int) int32 { return int32(letter) })}
	a, b, m, x, y := Variable("a"), Variable("b"), Variable("m"), Variable("x"), Variable("y")
	for seed := range uint64(40) {
		g := newGenerator(t, seed, n, false)
		near := func(u Term) Term { return u.Plus(Int(g.Int64N(3) - 1)) }
		sides := [][2]Term{{x.Plus(y), m}, {x.Plus(b), y.Plus(a)}, {x.Plus(y), a.Plus(b).Plus(m)}, {x.Plus(x), y.Plus(a)}}[g.IntN(4)]
		parts := []Formula{
			Compare(n, sides[0], Eq, near(sides[1])),
			Outputs(func(o []int32) bool { return o[0] < o[1] }, Lookup{word, []Term{x}}, Lookup{word, []Term{near(y)}}),
		}
		for _, bound := range [][2]Term{{b, y}, {y, b.Plus(m)}, {a, x}, {x, a.Plus(m)}} {
			if g.IntN(4) > 0 {
				parts = append(parts, Compare(n, near(bound[0]), Le, bound[1]))
			}
		}
		f, r := Exists([]Var{"x", "y"}, And(parts...)), NewCompiler(Options{}).start()
		c, _, err := r.translate(t.Context(), f, f.Free())
		require.NoError(t, err)
		if whole, ok := c.node.(*block); ok && r.byOffset(whole) != whole {
			requireSameAsPlain(t, f)
			respelled++
		}
	}
	require.Greater(t, respelled, 20)
}

func TestASumOfUnconstrainedVariablesIsKeptWhole(t *testing.T) {
	bound := []Var{"x", "y", "z"}
	for seed := range uint64(24) {
		n := mustBase(t, []int{2, 3, -2}[seed%3], Order(seed%2))
		g := newGenerator(t, seed, n, false)
		sum := Int(g.Int64N(5))
		for _, v := range bound {
			sum = sum.Plus(Variable(v).Times(big.NewInt(2 + g.Int64N(6))))
		}
		f, projections := Exists(bound, Compare(n, Variable("n"), Eq, sum)), 0
		requireSameAsPlain(t, f)
		_, _, err := NewCompiler(Options{}).Compile(WithTrace(t.Context(), func(s Step) {
			if strings.HasPrefix(s.Formula, "(E") && s.Method != "product" {
				projections++
			}
		}), f)
		require.NoError(t, err)
		require.Equal(t, 1, projections, "%v", f)
	}
}
