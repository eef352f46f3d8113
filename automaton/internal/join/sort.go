package join

import (
	"cmp"
	"slices"

	"github.com/certify/certify/automaton/internal/table"
)

// A sorter puts the edges of a row in letter order, reusing its scratch space.
type sorter struct {
	packed []uint64
	edges  []edge
}

type edge struct {
	letter table.Letter
	to     table.State
}

func (s *sorter) sort(size table.Letter, letters []table.Letter, next []table.State) {
	switch {
	case slices.IsSorted(letters):
	case size <= 1<<32:
		s.packed = s.packed[:0]
		for i, l := range letters {
			s.packed = append(s.packed, uint64(l)<<32|uint64(uint32(next[i])))
		}
		slices.Sort(s.packed)
		for i, p := range s.packed {
			letters[i], next[i] = table.Letter(p>>32), table.State(uint32(p))
		}
	default:
		s.edges = s.edges[:0]
		for i, l := range letters {
			s.edges = append(s.edges, edge{l, next[i]})
		}
		slices.SortFunc(s.edges, func(a, b edge) int { return cmp.Compare(a.letter, b.letter) })
		for i, e := range s.edges {
			letters[i], next[i] = e.letter, e.to
		}
	}
}
