package automaton

import (
	"cmp"
	"context"
	"slices"

	"github.com/certify/certify/automaton/internal/subset"
	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// A Builder collects states and edges in any order. Its methods panic on a
// state that was not added or a letter outside the alphabet.
type Builder struct {
	alphabet Alphabet
	outputs  []int32
	edges    []builderEdge
	first    []int // by state, while edges is sorted and free of repeats; otherwise nil
}

type builderEdge struct {
	letter   Letter
	from, to State
}

// NewBuilder returns a builder with no states.
func NewBuilder(a Alphabet) *Builder { return &Builder{alphabet: a} }

// States returns the number of states so far.
func (b *Builder) States() int { return len(b.outputs) }

// AddState adds a state. In a DFA or NFA it accepts if output is not 0.
func (b *Builder) AddState(output int32) State {
	b.outputs, b.first = append(b.outputs, output), nil
	return State(len(b.outputs) - 1)
}

// SetOutput changes the output of q.
func (b *Builder) SetOutput(q State, output int32) { b.outputs[q] = output }

// AddEdge adds an edge. Its states may be added later. An edge to Dead is no edge.
func (b *Builder) AddEdge(from State, l Letter, to State) {
	if to == Dead {
		return
	}
	if len(b.edges) == cap(b.edges) { // append would grow a large slice by a quarter, and so copy it five times over
		b.edges = slices.Grow(b.edges, len(b.edges))
	}
	b.edges, b.first = append(b.edges, builderEdge{l, from, to}), nil
}

// sort groups the edges by state, orders each row and drops repeats.
func (b *Builder) sort() {
	if b.first != nil {
		return
	}
	size := b.alphabet.Size()
	end := make([]int, len(b.outputs)+1)
	for _, e := range b.edges {
		if e.letter >= size || e.to < 0 || int(e.to) >= len(b.outputs) {
			panic("automaton: an edge has an unknown letter or target")
		}
		end[e.from+1]++
	}
	for q := range b.outputs {
		end[q+1] += end[q]
	}
	grouped := b.edges
	inOrder := slices.IsSortedFunc(b.edges, func(x, y builderEdge) int { return cmp.Compare(x.from, y.from) })
	if inOrder {
		end = end[1:]
	} else {
		grouped = make([]builderEdge, len(b.edges))
		for _, e := range b.edges {
			grouped[end[e.from]] = e
			end[e.from]++
		}
	}
	b.edges, b.first = grouped[:0], make([]int, len(b.outputs)+1)
	lo := 0
	for q := range b.outputs {
		row := grouped[lo:end[q]]
		slices.SortFunc(row, func(x, y builderEdge) int {
			return cmp.Or(cmp.Compare(x.letter, y.letter), cmp.Compare(x.to, y.to))
		})
		b.edges = append(b.edges, slices.Compact(row)...)
		b.first[q+1], lo = len(b.edges), end[q]
	}
}

// Deterministic reports whether no state has two targets for a letter.
func (b *Builder) Deterministic() bool {
	b.sort()
	for i := 1; i < len(b.edges); i++ {
		if b.edges[i].from == b.edges[i-1].from && b.edges[i].letter == b.edges[i-1].letter {
			return false
		}
	}
	return true
}

// rows passes each state to add, with the numbers of 0 and start swapped.
func (b *Builder) rows(start State, add func(int32, []Letter, []State)) {
	b.sort()
	swap := func(q State) State {
		switch q {
		case 0:
			return start
		case start:
			return 0
		}
		return q
	}
	var letters []Letter
	var next []State
	for q := range State(len(b.outputs)) {
		letters, next = letters[:0], next[:0]
		for _, e := range b.edges[b.first[swap(q)]:b.first[swap(q)+1]] {
			letters, next = append(letters, e.letter), append(next, swap(e.to))
		}
		add(b.outputs[swap(q)], letters, next)
	}
}

// DFAO returns the automaton as built, except that start and 0 swap numbers. It panics unless b is deterministic.
func (b *Builder) DFAO(start State) *DFAO {
	if !b.Deterministic() {
		panic("automaton: the edges are not deterministic")
	}
	size := b.alphabet.Size()
	w := table.NewWriter(work.Unlimited(), size, table.ShouldBeDense(size, len(b.outputs), len(b.edges)))
	w.Expect(len(b.outputs), len(b.edges))
	b.rows(start, w.Add)
	return &DFAO{machine{b.alphabet, w.Table()}}
}

// DFA is like DFAO, with every nonzero output accepting.
func (b *Builder) DFA(start State) *DFA {
	return &DFA{machine: b.DFAO(start).Map(func(out int32) int32 { return bit(out != 0) }).machine}
}

// NFA returns the automaton as built, with every nonzero output accepting.
func (b *Builder) NFA(starts ...State) *NFA { return b.nfa(work.Unlimited(), starts) }

// Determinize is NFA and then [NFA.Determinize], both within the budget.
func (b *Builder) Determinize(ctx context.Context, starts ...State) (*DFA, error) {
	n, err := work.Run(ctx, func(m *work.Meter) *NFA { return b.nfa(m, starts) })
	if err != nil {
		return nil, err
	}
	return n.Determinize(ctx)
}

func (b *Builder) nfa(m *work.Meter, starts []State) *NFA {
	w := subset.NewWriter(m, b.alphabet.Size())
	b.rows(0, func(out int32, letters []Letter, next []State) { w.Add(bit(out != 0), letters, next) })
	return &NFA{b.alphabet, w.NFA(slices.Clone(starts))}
}

// Generate returns the minimal DFA of an automaton that is given one state at a time,
// with no copy of its edges in between. visit is called for 0, 1, 2... up to the greatest
// target so far. It adds q's edges in letter order, and reports whether q accepts.
func Generate(ctx context.Context, a Alphabet, visit func(q State, add func(Letter, State)) bool) (*DFA, error) {
	const callerBytes = 128 // what visit is likely to keep for a state
	return newDFA(ctx, a, func(m *work.Meter) *table.Table {
		w := table.NewWriter(m, a.Size(), false)
		var letters []Letter
		var next []State
		var last State
		add := func(l Letter, to State) {
			letters, next, last = work.Append(m, letters, l), work.Append(m, next, to), max(last, to)
			m.Tick(1)
		}
		for q := State(0); q <= last; q++ {
			letters, next = letters[:0], next[:0]
			accept := visit(q, add)
			w.Add(bit(accept), letters, next)
			m.Reserve(callerBytes)
			m.Tick(callerBytes)
			m.States(int(q))
		}
		return w.Minimal(true)
	})
}
