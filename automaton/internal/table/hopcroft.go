package table

import "github.com/certify/certify/automaton/internal/work"

// hopcroft returns the coarsest congruence on the given states in O(m log n)
// time. Every first block is a splitter, which makes Hopcroft's rule of the
// smaller half right for partial automata (Béal and Crochemore).
func hopcroft(m *work.Meter, t *Table, states []State) partition {
	b := newBlocks(m, t, states)
	in := incoming(m, t, states)
	sources := make([][]State, in.labels) // by label: the states that it leads into the splitter
	var labels []State
	// A split gives the smaller half a new number, so this loop is the worklist.
	for splitter := 0; splitter < len(b.spans); splitter++ {
		span := b.spans[splitter]
		for _, q := range b.order[span.lo:span.hi] {
			edges := in.edges[in.first[q]:in.first[q+1]]
			m.Tick(4*len(edges) + 1)
			for _, e := range edges {
				if len(sources[e.label]) == 0 {
					labels = append(labels, e.label)
				}
				sources[e.label] = work.Append(m, sources[e.label], e.from)
			}
		}
		for _, label := range labels {
			b.split(sources[label])
			sources[label] = sources[label][:0]
		}
		labels = labels[:0]
	}
	p := partition(work.Make[State](m, t.States()+1))
	for _, q := range states {
		p[q+1] = b.order[b.spans[b.block[q]].lo] + 1
	}
	return p
}

type inEdge struct{ label, from State }

type inEdges struct {
	labels int
	first  []int
	edges  []inEdge
}

// incoming lists the edges out of the given states by target, with letters numbered compactly.
func incoming(m *work.Meter, t *Table, states []State) inEdges {
	first := work.Make[int](m, t.States()+2)
	for _, q := range states {
		for _, to := range t.All(q) {
			first[to+2]++
		}
		m.Tick(t.rowCost())
	}
	for q := 2; q < len(first); q++ {
		first[q] += first[q-1]
	}
	edges := work.Make[inEdge](m, first[len(first)-1])
	labels := NewIndex(m, 0)
	for _, q := range states {
		for l, to := range t.All(q) {
			edges[first[to+1]] = inEdge{labels.Add(uint64(l)), q}
			first[to+1]++
		}
		m.Tick(t.rowCost())
	}
	return inEdges{len(labels.Keys), first, edges}
}

// blocks is a refinable partition: each block is a span of order, with its marked states first.
type blocks struct {
	order   []State
	at      []int32 // by state: its place in order
	block   []int32 // by state
	spans   []span
	touched []int32
}

type span struct{ lo, marked, hi int32 }

// newBlocks partitions states by output.
func newBlocks(m *work.Meter, t *Table, states []State) *blocks {
	b := &blocks{
		order: work.Make[State](m, len(states)),
		at:    work.Make[int32](m, t.States()),
		block: work.Make[int32](m, t.States()),
		spans: work.Make[span](m, len(states)),
	}
	outputs := NewIndex(m, 0)
	for _, q := range states {
		b.block[q] = int32(outputs.Add(uint64(uint32(t.Out[q]))))
		b.spans[b.block[q]].hi++
	}
	b.spans = b.spans[:len(outputs.Keys)]
	var lo int32
	for i, s := range b.spans {
		b.spans[i] = span{lo, lo, lo}
		lo += s.hi
	}
	for _, q := range states {
		s := &b.spans[b.block[q]]
		b.order[s.hi], b.at[q] = q, s.hi
		s.hi++
	}
	return b
}

// split parts the given distinct states from the rest of their blocks.
func (b *blocks) split(states []State) {
	for _, q := range states {
		s := &b.spans[b.block[q]]
		if s.marked == s.lo {
			b.touched = append(b.touched, b.block[q])
		}
		other := b.order[s.marked]
		b.order[s.marked], b.order[b.at[q]] = q, other
		b.at[other], b.at[q] = b.at[q], s.marked
		s.marked++
	}
	for _, i := range b.touched {
		s := b.spans[i]
		small, large := span{s.lo, s.lo, s.marked}, span{s.marked, s.marked, s.hi}
		if small.hi-small.lo > large.hi-large.lo {
			small, large = large, small
		}
		b.spans[i] = large
		if small.lo < small.hi {
			for _, q := range b.order[small.lo:small.hi] {
				b.block[q] = int32(len(b.spans))
			}
			b.spans = append(b.spans, small)
		}
	}
	b.touched = b.touched[:0]
}
