package lower

import (
	"errors"
	"iter"
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/algebra/regular"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/sequences/guess"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// This file looks for the graph of a linear representation g on a region, with values in the numeration of the first track.

// The limits of the two searches, each about a tenth of a second.
const (
	graphWork  = 1 << 22
	graphTerms = 1 << 14
)

// outgrows reports whether g, on some words where it has infinitely many values, seems not to keep pace with the numbers
// of their length, as a synchronized function would. That only spares a search.
func (l *lowering) outgrows(n *presburger.Numeration, g *regular.Representation, pump *regular.InfiniteValuesError) bool {
	codec := abort.Must(numeral.NewCodec(l.ctx, n))
	var values, paces [2]*big.Rat
	for i, turns := range []int{12, 132} {
		word := slices.Concat(pump.Prefix, slices.Repeat(pump.Loop, turns), pump.Suffix)
		place, err := codec.Number(append([]int64{1}, make([]int64, len(word))...))
		if values[i] = g.Value(word); err != nil || values[i].Sign() == 0 {
			return false
		}
		paces[i] = new(big.Rat).Quo(values[i].Abs(values[i]), new(big.Rat).SetInt(place))
	}
	exceeds := func(x, y *big.Rat) bool { return x.Cmp(new(big.Rat).Mul(y, ratio(3))) > 0 }
	return exceeds(values[1], values[0]) && (exceeds(paces[0], paces[1]) || exceeds(paces[1], paces[0]))
}

// graphByRows builds the automata of g - y = 0 and g + y = 0, which are right as far as they go, until they cover the region.
func (l *lowering) graphByRows(r region, g *regular.Representation) (Graph, bool) {
	n := r.tracks[0]
	y := l.helper(n, parser.Pos{})
	pairs, size := r.with([]presburger.Var{y}, n), value{linear: presburger.Variable(y), num: n}
	var searches [2]func() (*automaton.DFA, error, bool)
	for i, side := range []region{pairs, pairs.where(atLeast(n, size.linear, integer(1)))} {
		gap := l.plus(ratio(1), l.total(side, side, g, r.vars), ratio(int64(2*i-1)), l.counted(new(resolve.Expr), size, side).Representation)
		next, stop := iter.Pull2(l.plus(ratio(1), gap, ratio(1), l.total(side, side, nil, nil)).Ones(l.ctx, graphWork/2))
		defer stop() // both run until the end
		searches[i] = next
	}
	var halves [2]*presburger.Relation
	for going := true; going; {
		going = false
		for i, next := range searches {
			if d, err, ok := next(); ok && !undecided(err) {
				d = abort.Must(numeral.Forward(l.ctx, abort.Must(d, err), n.Order()))
				halves[i], going = &presburger.Relation{Name: "count", Tracks: pairs.tracks, DFA: d}, true
			}
		}
		covered := presburger.Or(presburger.Call(halves[0], pairs.args()...), presburger.Call(halves[1], pairs.args()...))
		if going && !l.satisfiable(presburger.And(r.holds, presburger.Not(project(covered, r.vars...)))) {
			if halves[1].DFA.Empty() {
				halves[1] = nil
			}
			return Graph{halves[0], halves[1]}, true
		}
	}
	return Graph{}, false
}

// graphByTerms guesses from the first terms of g, which has one track. It keeps a guess that has one value for each n, and equals g.
func (l *lowering) graphByTerms(r region, g *regular.Representation) (Graph, bool) {
	n, codec := r.tracks[0], abort.Must(numeral.NewCodec(l.ctx, r.tracks[0]))
	var terms []int64
	for size := 1 << 8; size <= graphTerms; size *= 4 {
		for len(terms) < size {
			code, err := codec.Code(int64(len(terms)))
			var word []automaton.Letter
			for _, digit := range codec.Digits(nil, code) {
				word = append(word, automaton.Letter(digit))
			}
			term := g.Value(word).Num()
			if terms = append(terms, term.Int64()); err != nil || !term.IsInt64() {
				return Graph{}, false
			}
		}
		candidate, err := guess.FitPrefix(l.ctx, n, terms, size/4)
		if errors.Is(err, guess.ErrNoAutomaton) {
			continue
		}
		above, below, err := abort.Must(candidate, err).Graph(l.ctx, l.Compiler)
		graph := abort.Must(Graph{above, below}, err)
		if all := (region{r.vars, r.tracks, presburger.Bool(true)}); !l.satisfiable(graph.NotFunction(r.args()[0])) {
			f := l.Sequence("count", graph)
			guessed := l.counted(new(resolve.Expr), l.apply(f, []value{{linear: r.args()[0], num: n}}, parser.Pos{}), all)
			if abort.Must(l.plus(ratio(1), g, ratio(-1), guessed.Representation).IsZero(l.ctx)) {
				return graph, true
			}
		}
	}
	return Graph{}, false
}
