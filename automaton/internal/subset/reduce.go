package subset

import (
	"slices"

	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// Reduce returns a trim NFA for n's language that is usually much smaller: it merges labels that
// act alike, and states with the same future or the same past. The outputs of n must be 0 and 1.
func (n *NFA) Reduce(m *work.Meter) *NFA {
	for range 2 { // pasts, and then futures
		n = n.Trim(m).sortedReverse(m).mergeFutures(m)
	}
	return n.Sorted(m).mergeLabels(m)
}

// sortedReverse is Reverse with each row in order of label and target, and no edge twice.
func (n *NFA) sortedReverse(m *work.Meter) *NFA {
	lists := n.byLabel(m)
	r := n.emptyReverse(m)
	for label, edges := range lists {
		m.Tick(2*len(edges) + 1)
		for _, e := range edges {
			at := &r.first[uint32(e)+1]
			r.labels[*at], r.next[*at] = Label(label), State(e>>32)
			*at++
		}
	}
	m.Release(8 * int64(n.Edges()))
	kept, lo := 0, 0
	for q := range n.States() {
		for i := lo; i < r.first[q+1]; i++ {
			if i == lo || r.labels[i] != r.labels[kept-1] || r.next[i] != r.next[kept-1] {
				r.labels[kept], r.next[kept] = r.labels[i], r.next[i]
				kept++
			}
		}
		lo, r.first[q+1] = r.first[q+1], kept
	}
	r.labels, r.next = r.labels[:kept], r.next[:kept]
	return r
}

// signature returns the distinct edges of q, as label<<32 | class of the target, in order.
func (n *NFA) signature(q State, class []State, buffer []uint64) []uint64 {
	labels, next := n.Row(q)
	buffer = buffer[:0]
	for i, to := range next {
		buffer = append(buffer, uint64(labels[i])<<32|uint64(class[to]))
	}
	slices.Sort(buffer)
	return slices.Compact(buffer)
}

// Sorted returns n with each row in order of label and target, and no edge twice.
func (n *NFA) Sorted(m *work.Meter) *NFA {
	same := work.Make[State](m, n.States())
	for q := range same {
		same[q] = State(q)
	}
	return n.quotient(m, same, same)
}

// quotient is renumber with sorted rows, for a class that drops no state.
func (n *NFA) quotient(m *work.Meter, kept, class []State) *NFA {
	r := newNFA(n.Spelling)
	r.reserve(m, n.Edges())
	var row []uint64
	for _, q := range kept {
		row = n.signature(q, class, row)
		m.Tick(8 * len(row))
		for _, e := range row {
			r.addEdge(Label(e>>32), State(uint32(e)))
		}
		r.endRow(m, n.Out[q])
	}
	for _, q := range n.Starts {
		r.Starts = append(r.Starts, class[q])
	}
	slices.Sort(r.Starts)
	r.Starts = slices.Compact(r.Starts)
	return r
}

// mergeFutures returns n's quotient by bisimulation. The rows of n must be sorted. It refines by
// hashes and then checks, and merges nothing if O(log n) rounds have not found a bisimulation.
func (n *NFA) mergeFutures(m *work.Meter) *NFA {
	class, open := work.Make[State](m, n.States()), work.Make[State](m, n.States())
	for q := range open {
		open[q] = State(q)
	}
	hashes := work.Make[uint64](m, n.States())
	for q, out := range n.Out {
		hashes[q] = uint64(out)
	}
	refiner := table.NewRefiner(m, class, 0)
	met, run := work.Make[int](m, n.States()), 0 // by class: the last run of edges with one source and label that led to it
	for open = refiner.Split(open, hashes); len(open) > 0; open = refiner.Split(open, hashes) {
		for i, q := range open {
			labels, next := n.Row(q)
			hash := uint64(class[q])
			for j, to := range next {
				if j == 0 || labels[j] != labels[j-1] {
					run++
				}
				if c := class[to]; met[c] != run {
					met[c], hash = run, hash+table.Mix(uint64(labels[j])<<32|uint64(c))
				}
			}
			hashes[i] = hash
			m.Tick(2*len(next) + 1)
		}
	}
	var row, other []uint64
	var leaders []State
	for q, leader := range class {
		if leader == State(q) {
			leaders = append(leaders, leader)
			continue
		}
		row, other = n.signature(State(q), class, row), n.signature(leader, class, other)
		if m.Tick(16 * len(row)); n.Out[q] != n.Out[leader] || !slices.Equal(row, other) {
			return n
		}
	}
	if len(leaders) == n.States() {
		return n
	}
	for q, leader := range class {
		at, _ := slices.BinarySearch(leaders, leader)
		class[q] = State(at)
	}
	return n.renumber(m, leaders, class)
}

// mergeLabels gives one label to all that have the same edges, and none to those that have no edge.
// The rows of n must be sorted.
func (n *NFA) mergeLabels(m *work.Meter) *NFA {
	index := newSetIndex(m)
	defer index.release()
	merged := work.Make[Label](m, n.Labels)
	var letters [][]table.Letter
	for label, edges := range n.byLabel(m) {
		if merged[label] = -1; len(edges) == 0 {
			continue
		}
		id := index.add(edges)
		if int(id) == len(letters) {
			merged[label], letters = Label(id), append(letters, nil)
		}
		if n.letters == nil {
			letters[id] = append(letters[id], table.Letter(label))
		} else {
			letters[id] = append(letters[id], n.letters[label]...)
		}
	}
	if len(letters) == n.Labels || len(letters) == 0 {
		return n
	}
	r := newNFA(Spelling{n.Size, len(letters), letters})
	r.Starts = n.Starts
	for q, out := range n.Out {
		labels, next := n.Row(State(q))
		r.reserve(m, len(next))
		for i, to := range next {
			if merged[labels[i]] >= 0 {
				r.addEdge(merged[labels[i]], to)
			}
		}
		r.endRow(m, out)
	}
	return r
}

// byLabel returns the edges of each label, as source<<32 | target.
func (n *NFA) byLabel(m *work.Meter) [][]uint64 {
	counts := work.Make[int](m, n.Labels)
	for _, label := range n.labels {
		counts[label]++
	}
	all, lists := work.Make[uint64](m, n.Edges()), work.Make[[]uint64](m, n.Labels)
	for label, count := range counts {
		lists[label], all = all[:0:count], all[count:]
	}
	for q := range State(n.States()) {
		labels, next := n.Row(q)
		m.Tick(len(next) + 1)
		for i, to := range next {
			lists[labels[i]] = append(lists[labels[i]], uint64(q)<<32|uint64(to))
		}
	}
	return lists
}
