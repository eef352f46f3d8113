package subset

import (
	"slices"

	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// Reverse returns an NFA for the mirror image of n's language.
func (n *NFA) Reverse(m *work.Meter) *NFA {
	r := n.emptyReverse(m)
	for q := range State(n.States()) {
		labels, next := n.Row(q)
		m.Tick(2*len(next) + 1)
		for i, to := range next {
			at := &r.first[to+1]
			r.labels[*at], r.next[*at] = labels[i], q
			*at++
		}
	}
	return r
}

// emptyReverse returns the reverse of n with room for its edges. first[q+1] is where the next edge of q goes, and so ends up right.
func (n *NFA) emptyReverse(m *work.Meter) *NFA {
	r := &NFA{
		Spelling: n.Spelling,
		Out:      work.Make[int32](m, n.States()),
		first:    work.Make[int](m, n.States()+2),
		labels:   work.Make[Label](m, n.Edges()),
		next:     work.Make[State](m, n.Edges()),
	}
	for _, q := range n.Starts {
		r.Out[q] = 1
	}
	for q, out := range n.Out {
		if out != 0 {
			r.Starts = append(r.Starts, State(q))
		}
	}
	for _, to := range n.next {
		r.first[to+2]++
	}
	for q := 2; q < len(r.first); q++ {
		r.first[q] += r.first[q-1]
	}
	r.first = r.first[:n.States()+1]
	return r
}

// Trim returns n without the states that cannot reach acceptance.
func (n *NFA) Trim(m *work.Meter) *NFA {
	live := table.Live(m, n.Out, func(q State) []State { return n.next[n.first[q]:n.first[q+1]] })
	if !slices.Contains(live, false) {
		return n
	}
	number := work.Make[State](m, n.States())
	var kept []State
	for q := range number {
		if number[q] = table.Dead; live[q] {
			number[q], kept = State(len(kept)), work.Append(m, kept, State(q))
		}
	}
	return n.renumber(m, kept, number)
}

// renumber returns the NFA whose states have the rows of kept, with every target q replaced by number[q].
func (n *NFA) renumber(m *work.Meter, kept, number []State) *NFA {
	r := newNFA(n.Spelling)
	edges := 0
	for _, q := range kept {
		_, next := n.Row(q)
		for _, to := range next {
			edges += 1 - int(uint32(number[to])>>31)
		}
	}
	r.reserve(m, edges)
	for _, q := range kept {
		labels, next := n.Row(q)
		m.Tick(len(next) + 1)
		for i, to := range next {
			if number[to] != table.Dead {
				r.addEdge(labels[i], number[to])
			}
		}
		r.endRow(m, n.Out[q])
	}
	for _, q := range n.Starts {
		if number[q] != table.Dead {
			r.Starts = append(r.Starts, number[q])
		}
	}
	slices.Sort(r.Starts)
	r.Starts = slices.Compact(r.Starts)
	return r
}

// DropLeading returns an NFA that also accepts n's words with any of their leading zeros dropped.
func (n *NFA) DropLeading(m *work.Meter, zero table.Letter) *NFA {
	label := n.Label(zero)
	r := *n
	r.Starts = slices.Clone(n.Starts)
	seen := work.Make[bool](m, n.States())
	for _, q := range r.Starts {
		seen[q] = true
	}
	for i := 0; i < len(r.Starts); i++ {
		labels, next := n.Row(r.Starts[i])
		m.Tick(len(next) + 1)
		for j, to := range next {
			if labels[j] == label && !seen[to] {
				seen[to], r.Starts = true, append(r.Starts, to)
			}
		}
	}
	return &r
}

// DropTrailing returns an NFA that also accepts n's words with any of their trailing zeros dropped.
// A state takes the output of one that zeros lead to.
func (n *NFA) DropTrailing(m *work.Meter, zero table.Letter) *NFA {
	label := n.Label(zero)
	zeros := newNFA(n.Spelling)
	for q, out := range n.Out {
		labels, next := n.Row(State(q))
		zeros.reserve(m, len(next))
		for i, to := range next {
			if labels[i] == label {
				zeros.addEdge(label, to)
			}
		}
		zeros.endRow(m, out)
	}
	back := zeros.Reverse(m)
	r := *n
	r.Out = zeros.Out
	for queue := back.Starts; len(queue) > 0; queue = queue[1:] {
		_, sources := back.Row(queue[0])
		for _, q := range sources {
			if r.Out[q] == 0 {
				r.Out[q], queue = r.Out[queue[0]], append(queue, q)
			}
		}
	}
	return &r
}

// AddLeading returns an NFA that accepts n's words after any number of zeros.
func (n *NFA) AddLeading(m *work.Meter, zero table.Letter) *NFA {
	w := NewWriter(m, n.Size)
	var letters []table.Letter
	for q, out := range n.Out {
		labels, next := n.Row(State(q))
		letters = letters[:0]
		for _, label := range labels {
			letters = append(letters, n.Letter(label))
		}
		w.Add(out, letters, next)
	}
	starts := append(slices.Clone(n.Starts), State(n.States()))
	w.Add(0, slices.Repeat([]table.Letter{zero}, len(starts)), starts)
	return w.NFA(starts)
}

// Least returns the first accepted word, by length and then by letter.
func (n *NFA) Least(m *work.Meter) ([]table.Letter, bool) {
	back := n.Reverse(m)
	distance := work.Make[int32](m, n.States()) // to acceptance, plus 1; 0 is unreachable
	for _, q := range back.Starts {
		distance[q] = 1
	}
	for queue := back.Starts; len(queue) > 0; queue = queue[1:] {
		_, sources := back.Row(queue[0])
		m.Tick(len(sources) + 1)
		for _, q := range sources {
			if distance[q] == 0 {
				distance[q], queue = distance[queue[0]]+1, append(queue, q)
			}
		}
	}
	var left int32
	for _, q := range n.Starts {
		if d := distance[q]; d > 0 && (left == 0 || d < left) {
			left = d
		}
	}
	if left == 0 {
		return nil, false
	}
	word := []table.Letter{}
	for current := n.Starts; left > 1; left-- {
		best, reached := Label(n.Labels), []State(nil)
		for _, q := range current {
			labels, next := n.Row(q)
			for i, to := range next {
				if distance[to] != left-1 || labels[i] > best {
					continue
				}
				if labels[i] < best {
					best, reached = labels[i], reached[:0]
				}
				reached = append(reached, to)
			}
		}
		slices.Sort(reached)
		current, word = slices.Compact(reached), append(word, n.Letter(best))
	}
	return word, true
}
