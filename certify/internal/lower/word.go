package lower

import (
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// exactWord returns w as the exact semantics reads it: with a numeration on
// every track, and with the output of the unpadded input however that is padded.
func (l *lowering) exactWord(w *presburger.Word, e *parser.Index) *presburger.Word {
	tracks := l.typed(w.Tracks, e)
	if known := l.words[w]; known != nil && slices.Equal(known.Tracks, tracks) {
		return known
	}
	zeros := make([]int, len(tracks))
	for i, n := range tracks {
		zeros[i] = n.Zero()
	}
	d, zero := w.DFAO, w.DFAO.Alphabet().Letter(zeros...)
	if tracks[0].Order() == presburger.MSD {
		d = ignoreLeading(d, zero)
	} else {
		d = l.ignoreTrailing(d, zero)
	}
	l.words[w] = w
	if d != w.DFAO || !slices.Equal(tracks, w.Tracks) {
		l.words[w] = &presburger.Word{Name: w.Name, Tracks: tracks, DFAO: must(d.Minimize(l.ctx))}
	}
	return l.words[w]
}

// ignoreLeading gives d a new start state, which zeros do not leave.
func ignoreLeading(d *automaton.DFAO, zero automaton.Letter) *automaton.DFAO {
	if d.Step(0, zero) == 0 {
		return d
	}
	b := automaton.NewBuilder(d.Alphabet())
	for q := range automaton.State(d.States()) {
		b.AddState(d.Output(q))
	}
	start := b.AddState(d.Output(0))
	b.AddEdge(start, zero, start)
	for q := range automaton.State(d.States()) {
		for letter, to := range d.Edges(q) {
			b.AddEdge(q, letter, to)
			if q == 0 && letter != zero {
				b.AddEdge(start, letter, to)
			}
		}
	}
	return b.DFAO(start)
}

// ignoreTrailing pairs each state of d with the output after the last letter that is not zero.
func (l *lowering) ignoreTrailing(d *automaton.DFAO, zero automaton.Letter) *automaton.DFAO {
	steady := true
	for q := range automaton.State(d.States()) {
		to := d.Step(q, zero)
		steady = steady && to != automaton.Dead && d.Output(to) == d.Output(q)
	}
	if steady {
		return d
	}
	type pair struct {
		state  automaton.State
		output int32
	}
	b := automaton.NewBuilder(d.Alphabet())
	var pairs []pair
	ids := map[pair]automaton.State{}
	id := func(p pair) automaton.State {
		if _, ok := ids[p]; !ok {
			ids[p], pairs = b.AddState(p.output), append(pairs, p)
		}
		return ids[p]
	}
	start := id(pair{0, d.Output(0)})
	for from := start; int(from) < len(pairs); from++ {
		const bytesPerPair = 64
		if err := automaton.CheckBudget(l.ctx, int64(len(pairs))*bytesPerPair); err != nil {
			fail(err)
		}
		p := pairs[from]
		if p.state == automaton.Dead {
			b.AddEdge(from, zero, from)
			continue
		}
		b.AddEdge(from, zero, id(pair{d.Step(p.state, zero), p.output}))
		for letter, to := range d.Edges(p.state) {
			if letter != zero {
				b.AddEdge(from, letter, id(pair{to, d.Output(to)}))
			}
		}
	}
	return b.DFAO(start)
}

func hasGaps(d *automaton.DFAO) bool {
	for q := range automaton.State(d.States()) {
		var edges automaton.Letter
		for range d.Edges(q) {
			edges++
		}
		if edges < d.Alphabet().Size() {
			return true
		}
	}
	return false
}

// output returns the output of w at a point, or nil where it has none. The
// tracks of w share one order, and w ignores padding.
func (l *lowering) output(w *presburger.Word, point []*big.Int) *big.Int {
	digits, length := make([][]int, len(point)), 0
	for i, n := range w.Tracks {
		if point[i].Sign() < 0 && !n.Signed() {
			return nil
		}
		digits[i] = must(n.Encode(l.ctx, point[i]))
		length = max(length, len(digits[i]))
	}
	for i, n := range w.Tracks {
		padding := slices.Repeat([]int{n.Zero()}, length-len(digits[i]))
		if n.Order() == presburger.MSD {
			digits[i] = slices.Concat(padding, digits[i])
		} else {
			digits[i] = slices.Concat(digits[i], padding)
		}
	}
	input, column := make([]automaton.Letter, length), make([]int, len(point))
	for j := range input {
		for i := range column {
			column[i] = digits[i][j]
		}
		input[j] = w.DFAO.Alphabet().Letter(column...)
	}
	q := w.DFAO.Run(input)
	if q == automaton.Dead || w.DFAO.Output(q) == automaton.Undefined {
		return nil
	}
	return integer(int(w.DFAO.Output(q)))
}
