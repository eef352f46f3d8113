package check

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// A letter holds one digit for each track, in bit fields of equal width, first track lowest.
type letter uint64

type edge struct {
	letter letter
	to     int32
}

// An automaton lists the transitions that exist; the others reject. It starts in state 0.
type automaton struct {
	rows   [][]edge
	accept []bool
}

func compareEdges(e, f edge) int {
	if e.letter != f.letter {
		return cmp.Compare(e.letter, f.letter)
	}
	return cmp.Compare(e.to, f.to)
}

// explore builds the automaton whose states are the values reachable from start.
// visit emits the transitions of a state, and reports whether it accepts. Rows come out sorted.
func explore[S comparable](b *budget, start S, visit func(s S, emit func(letter, S)) bool) automaton {
	var a automaton
	var row []edge
	index, queue, edges := map[S]int32{start: 0}, []S{start}, 0
	emit := func(l letter, s S) {
		to, ok := index[s]
		if !ok {
			to = int32(len(queue))
			index[s], queue = to, append(queue, s)
		}
		row = append(row, edge{l, to})
		if edges++; edges%1024 == 0 {
			b.check(edges*edgeBytes + len(queue)*stateBytes)
		}
	}
	for len(a.rows) < len(queue) {
		b.check(0)
		row = row[:0]
		a.accept = append(a.accept, visit(queue[len(a.rows)], emit))
		slices.SortFunc(row, compareEdges)
		a.rows = append(a.rows, slices.Clone(row))
	}
	return a
}

// refine splits the classes until states of one class cannot be told apart (Moore's algorithm).
// It returns one state of each class. Rows must be sorted and deterministic.
func refine(b *budget, rows [][]edge, class []int32) (members []int32) {
	var key []byte
	next := make([]int32, len(rows))
	for {
		b.check(0)
		before := len(members)
		members = members[:0]
		index := make(map[string]int32, before)
		for q, row := range rows {
			key = binary.AppendVarint(key[:0], int64(class[q]))
			for _, e := range row {
				key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(e.letter)), uint64(uint32(class[e.to])))
			}
			c, ok := index[string(key)]
			if !ok {
				c = int32(len(members))
				index[string(key)], members = c, append(members, int32(q))
			}
			next[q] = c
		}
		copy(class, next)
		if len(members) == before {
			return members
		}
	}
}

// reduce consumes a deterministic automaton. It drops the states that lead to no acceptance
// and merges equivalent ones, except that the start state is never merged.
func reduce(b *budget, a automaton) automaton {
	live := slices.Clone(a.accept)
	for changed := true; changed; {
		b.check(0)
		changed = false
		for q, row := range slices.Backward(a.rows) {
			if !live[q] && slices.ContainsFunc(row, func(e edge) bool { return live[e.to] }) {
				live[q], changed = true, true
			}
		}
	}
	class := make([]int32, len(a.rows))
	for q, row := range a.rows {
		a.rows[q] = slices.DeleteFunc(row, func(e edge) bool { return !live[e.to] })
		if a.accept[q] {
			class[q] = 1
		}
	}
	class[0] = 2
	members := refine(b, a.rows, class)
	return explore(b, class[0], func(c int32, emit func(letter, int32)) bool {
		for _, e := range a.rows[members[c]] {
			emit(e.letter, class[e.to])
		}
		return a.accept[members[c]]
	})
}

// determinize is the subset construction, for an automaton whose start state is not re-entered.
func determinize(b *budget, a automaton) automaton {
	var edges []edge
	var set []int32
	var key []byte
	size := 0
	return reduce(b, explore(b, "\x00\x00\x00\x00", func(subset string, emit func(letter, string)) (accept bool) {
		size += 4 * len(subset) // the subsets still queued take room too
		b.check(size)
		edges = edges[:0]
		for packed := []byte(subset); len(packed) > 0; packed = packed[4:] {
			q := binary.LittleEndian.Uint32(packed)
			edges, accept = append(edges, a.rows[q]...), accept || a.accept[q]
		}
		slices.SortFunc(edges, compareEdges)
		for rest := slices.Compact(edges); len(rest) > 0; {
			l := rest[0].letter
			for set = set[:0]; len(rest) > 0 && rest[0].letter == l; rest = rest[1:] {
				set = append(set, rest[0].to)
			}
			key = key[:0]
			for _, q := range set {
				key = binary.LittleEndian.AppendUint32(key, uint32(q))
			}
			emit(l, string(key))
		}
		return accept
	}))
}

// closed repairs the padding of a, in place: what follows the first letter may then have lost some leading zeros.
func (a automaton) closed() automaton {
	seen := map[edge]bool{}
	for i := 0; i < len(a.rows[0]); i++ {
		first := a.rows[0][i]
		for _, e := range a.rows[first.to] {
			if next := (edge{first.letter, e.to}); e.letter == 0 && !seen[next] {
				seen[next], a.rows[0] = true, append(a.rows[0], next)
			}
		}
	}
	return a
}

// shift adds to the target of each transition, in place, and returns the first row.
func (a automaton) shift(by int) []edge {
	for _, row := range a.rows {
		for i := range row {
			row[i].to += int32(by)
		}
	}
	return a.rows[0]
}
