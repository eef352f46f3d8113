package presburger

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton"
)

// A sample is a random formula with its meaning on small numbers.
type sample struct {
	Formula
	holds func(map[Var]int64) bool
}

// A generator makes random formulas in one numeration.
type generator struct {
	*rand.Rand
	t       *testing.T
	n       *Numeration
	bounded bool // every quantifier ranges over at most reach values each side of 0, so holds can try them all
	word    *Word
	table   *Relation
	digits  map[int64][]int
}

const reach = 5

func newGenerator(t *testing.T, seed uint64, n *Numeration, bounded bool) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1)), t: t, n: n, bounded: bounded, digits: map[int64][]int{}}
	g.word = &Word{"W", []*Numeration{n}, g.machine(1, 3)}
	dfa, err := g.machine(2, 2).Where(t.Context(), func(out int32) bool { return out == 1 })
	require.NoError(t, err)
	g.table = &Relation{"r", []*Numeration{n, n}, dfa}
	return g
}

// machine returns a random DFAO that ignores padding, with a few gaps.
func (g *generator) machine(tracks int, outputs int32) *automaton.DFAO {
	const states = 3
	a := g.n.alphabet(tracks)
	b := automaton.NewBuilder(a)
	for q := range automaton.State(states) {
		b.AddState(g.Int32N(outputs))
		for l := range a.Size() {
			if q == 0 && l == 0 {
				b.AddEdge(0, 0, 0)
			} else if g.IntN(12) > 0 {
				b.AddEdge(q, l, automaton.State(g.IntN(states)))
			}
		}
	}
	if g.n.order == MSD {
		return b.DFAO(0)
	}
	reversed, err := b.DFAO(0).Reverse(g.t.Context())
	require.NoError(g.t, err)
	return reversed
}

// spell returns the word for some numbers, or false if one is outside the domain.
func (g *generator) spell(numbers ...int64) ([]automaton.Letter, bool) {
	var word []automaton.Letter
	weight := automaton.Letter(1)
	for _, x := range numbers {
		if x < 0 && !g.n.signed {
			return nil, false
		}
		if _, ok := g.digits[x]; !ok {
			digits, err := g.n.Encode(g.t.Context(), big.NewInt(x))
			require.NoError(g.t, err)
			if digits = slices.Clone(digits); g.n.order == MSD {
				slices.Reverse(digits)
			}
			g.digits[x] = digits
		}
		for i, d := range g.digits[x] {
			if i == len(word) {
				word = append(word, 0)
			}
			word[i] += weight * automaton.Letter(d)
		}
		weight *= automaton.Letter(len(g.n.digits))
	}
	if g.n.order == MSD {
		slices.Reverse(word)
	}
	return word, true
}

func evaluate(t Term, values map[Var]int64) int64 {
	sum := t.Offset().Int64()
	for _, m := range t.monomials {
		sum += m.coefficient.Int64() * values[m.name]
	}
	return sum
}

func (g *generator) term(vars []Var) Term {
	t := Variable(vars[g.IntN(len(vars))])
	for g.IntN(5) < 2 {
		t = t.Plus(Variable(vars[g.IntN(len(vars))]).Times(big.NewInt([]int64{1, 1, 1, -1, 2, 0}[g.IntN(6)])))
	}
	switch g.IntN(8) {
	case 0:
		return Int(g.Int64N(7))
	case 1, 2:
		return t.Plus(Int(g.Int64N(7) - 3))
	}
	return t
}

func (g *generator) atom(vars []Var) sample {
	x, y := g.term(vars), g.term(vars)
	switch g.IntN(5) {
	case 0:
		return sample{Call(g.table, x, y), func(v map[Var]int64) bool {
			word, ok := g.spell(evaluate(x, v), evaluate(y, v))
			return ok && g.table.DFA.Accepts(word)
		}}
	case 1:
		test := []func([]int32) bool{
			func(o []int32) bool { return o[0] == o[1] },
			func(o []int32) bool { return o[0] != automaton.Undefined && o[0] < o[1] },
		}[g.IntN(2)]
		at := func(n int64) int32 {
			if word, ok := g.spell(n); ok {
				return g.word.DFAO.Output(g.word.DFAO.Run(word))
			}
			return automaton.Undefined
		}
		return sample{Outputs(test, Lookup{g.word, []Term{x}}, Lookup{g.word, []Term{y}}), func(v map[Var]int64) bool {
			return test([]int32{at(evaluate(x, v)), at(evaluate(y, v))})
		}}
	}
	op := []Op{Eq, Eq, Eq, Ne, Lt, Le, Gt, Ge}[g.IntN(8)]
	return sample{Compare(g.n, x, op, y), func(v map[Var]int64) bool {
		d := evaluate(x, v) - evaluate(y, v)
		return [...]bool{d == 0, d != 0, d < 0, d <= 0, d > 0, d >= 0}[op]
	}}
}

func (g *generator) formula(vars []Var, depth int) sample {
	if depth == 0 {
		return g.atom(vars)
	}
	if g.IntN(5) < 2 {
		return g.quantified(vars, depth)
	}
	a, b := g.formula(vars, depth-1), g.formula(vars, g.IntN(depth))
	switch g.IntN(7) {
	case 0:
		return sample{Not(a.Formula), func(v map[Var]int64) bool { return !a.holds(v) }}
	case 1:
		return sample{Or(a.Formula, b.Formula), func(v map[Var]int64) bool { return a.holds(v) || b.holds(v) }}
	case 2:
		return sample{Implies(a.Formula, b.Formula), func(v map[Var]int64) bool { return !a.holds(v) || b.holds(v) }}
	case 3:
		return sample{Iff(a.Formula, b.Formula), func(v map[Var]int64) bool { return a.holds(v) == b.holds(v) }}
	}
	return sample{And(a.Formula, b.Formula), func(v map[Var]int64) bool { return a.holds(v) && b.holds(v) }}
}

func (g *generator) quantified(vars []Var, depth int) sample {
	name, all := []Var{"x", "y", "z", "t"}[g.IntN(4)], g.IntN(2) == 0
	body := g.formula(free(vars).with([]Var{name}), depth-1)
	guard := Bool(true)
	if g.bounded {
		guard = And(Compare(g.n, Variable(name), Le, Int(reach)), Compare(g.n, Variable(name), Ge, Int(-reach)))
	} else if g.IntN(2) == 0 {
		guard = Compare(g.n, Variable(name), Lt, g.term(vars))
	}
	f := Exists([]Var{name}, And(guard, body.Formula))
	if all {
		f = ForAll([]Var{name}, Implies(guard, body.Formula))
	}
	return sample{f, func(v map[Var]int64) bool {
		defer func(outer int64) { v[name] = outer }(v[name])
		for v[name] = g.least(); v[name] <= reach; v[name]++ {
			if body.holds(v) != all {
				return !all
			}
		}
		return all
	}}
}

func (g *generator) least() int64 {
	if g.n.signed {
		return -reach
	}
	return 0
}
