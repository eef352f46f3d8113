package subset

import (
	"context"
	"math"
	"slices"

	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// maxWords is how many counterexamples a search collects.
const maxWords = 256

// Antichains returns a verifier that compares a guess with n itself, in both directions.
// One is a search of pairs of states. The other explores only the least sets
// that reach each state of the guess (De Wulf, Doyen, Henzinger and Raskin). Once that has cost about
// as much as a simulation would, two searches race: one compares sets by simulation (Abdulla and others),
// and one runs on the mirror images, whose least sets may be far fewer.
func Antichains(m *work.Meter, n *NFA) Verifier {
	step, allowance := newStepper(m, n), int(min(int64(n.States())*int64(n.Edges())/16, math.MaxInt/2))
	merged, order := n, Preorder(nil)
	return func(guess *table.Table) [][]Label {
		if words := excess(m, n, step, guess); words != nil {
			return words
		}
		start := m.Ticks()
		words, complete := shortfall(m, n, step, nil, guess, start+allowance)
		if allowance -= m.Ticks() - start; complete || words != nil {
			return words
		}
		forward := search(func(m *work.Meter) [][]Label {
			if order == nil && n.States() <= maxSimulated {
				merged, order = Simulation(m, n)
			}
			words, _ := shortfall(m, merged, newStepper(m, merged), order, guess, math.MaxInt)
			return words
		})
		backward := search(func(m *work.Meter) [][]Label { return mirrorShortfall(m, n, guess) })
		words, _, err := work.Race(m.Context(), 0, forward, backward)
		m.Check(err)
		return words
	}
}

func search(f func(*work.Meter) [][]Label) work.Entrant[[][]Label] {
	return work.Entrant[[][]Label]{Run: func(ctx context.Context) ([][]Label, error) { return work.Run(ctx, f) }}
}

// mirrorShortfall is a complete shortfall that reads words from their ends. It withdraws unless the mirror of t is small.
func mirrorShortfall(m *work.Meter, n *NFA, t *table.Table) [][]Label {
	const most = 1 << 10 // states
	mirror := explore(m, n.overLabels(m, t).Reverse(m), most, most)
	if mirror == nil {
		m.Check(work.ErrDeclined)
	}
	back := n.sortedReverse(m)
	words, _ := shortfall(m, back, newStepper(m, back), nil, mirror.Table(), math.MaxInt)
	for _, word := range words {
		slices.Reverse(word)
	}
	return words
}

// A visit is a state of a DFA with some of the NFA states that one word leads to.
type visit struct {
	set    set
	state  State
	label  Label
	parent int32
}

type visits []visit

func (v visits) word(at int32) []Label {
	var word []Label
	for ; v[at].parent >= 0; at = v[at].parent {
		word = append(word, v[at].label)
	}
	slices.Reverse(word)
	return word
}

// excess returns some words that n accepts and t does not, or nil if there are none.
func excess(m *work.Meter, n *NFA, step *stepper, t *table.Table) (words [][]Label) {
	accepting, width := n.accepting(m), chunks(n.States())
	seen := bitmap(work.Make[uint32](m, uint64(t.States()+1)*uint64(width)))
	store := arena{m: m}
	defer store.release()
	defer m.Release(4 * int64(len(seen)))
	queue := visits{{set: newSet(n.Starts), parent: -1}}
	var fresh set
	for at := int32(0); int(at) < len(queue) && len(words) < maxWords; at++ {
		v := queue[at]
		if (v.state == table.Dead || t.Out[v.state] == 0) && v.set.meets(accepting) {
			words = append(words, queue.word(at))
			continue
		}
		for _, mv := range step.successors(v.set) {
			to := v.state
			if to != table.Dead {
				to = t.Step(to, table.Letter(mv.label))
			}
			old := seen[int(to+1)*width:][:width]
			fresh = fresh[:0]
			for _, e := range mv.to {
				if e &^= uint64(old[e>>32]); uint32(e) != 0 {
					fresh = append(fresh, e)
				}
			}
			if len(fresh) > 0 {
				old.add(fresh)
				queue = work.Append(m, queue, visit{store.store(fresh), to, mv.label, at})
			}
		}
	}
	return words
}

// shortfall returns some words that t accepts and n does not. If it finds none and is complete, there are none.
// It stops when the meter passes deadline. Small sets go first, as they spare the most.
func shortfall(m *work.Meter, n *NFA, step *stepper, order Preorder, t *table.Table, deadline int) (words [][]Label, complete bool) {
	accepting, least, closure := n.accepting(m), newTries(m, t.States()), newClosure(m, n, order)
	store := arena{m: m}
	defer store.release()
	all := visits{{set: newSet(n.Starts), parent: -1}}
	queue := [][]int32{{0}} // by size of the set's closure
	start := m.Ticks()
	for size := 0; size < len(queue); {
		if len(queue[size]) == 0 {
			size++
			continue
		}
		if m.Ticks() > deadline || len(words) == maxWords {
			return words, false
		}
		at := queue[size][0]
		queue[size] = queue[size][1:]
		v := all[at]
		if t.Out[v.state] != 0 && !v.set.meets(accepting) {
			if words = append(words, all.word(at)); len(words) == 1 {
				deadline = min(deadline, 2*m.Ticks()-start+1<<16)
			}
			continue
		}
		if closure.load(v.set); least.within(v.state, closure.bitmap) {
			continue
		}
		least.insert(v.state, v.set)
		moves := step.successors(v.set)
		for label, to := range t.All(v.state) {
			for len(moves) > 0 && table.Letter(moves[0].label) < label {
				moves = moves[1:]
			}
			var s set
			if len(moves) > 0 && table.Letter(moves[0].label) == label {
				s = moves[0].to
			}
			if s = closure.load(s); least.within(to, closure.bitmap) {
				continue
			}
			k := closure.size()
			queue = append(queue, make([][]int32, max(k+1-len(queue), 0))...)
			queue[k], size = work.Append(m, queue[k], int32(len(all))), min(size, k)
			all = work.Append(m, all, visit{store.store(s), to, Label(label), at})
			m.States(len(all))
		}
	}
	return words, true
}
