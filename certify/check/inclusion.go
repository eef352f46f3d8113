package check

import (
	"math/bits"
	"slices"
)

// included reports whether each string of a is a string of b. Either may be nondeterministic.
// Which end is the better one to start from is not known, so it takes turns, and stops when either search does.
func included(budget *budget, a, b automaton) bool {
	searches := []*search{newSearch(a, b), newSearch(a.mirror(), b.mirror())}
	for {
		next := slices.MinFunc(searches, func(s, t *search) int { return int(max(-1, min(s.work-t.work, 1))) })
		if budget.check(searches[0].bytes + searches[1].bytes); next.failed || !next.step() {
			return !next.failed
		}
	}
}

// mirror returns an automaton for the letter 0 and then the reversal of a string of a.
func (a automaton) mirror() automaton {
	m := automaton{make([][]edge, len(a.rows)+1), make([]bool, len(a.rows)+1)}
	for q, row := range a.rows {
		for _, e := range row {
			m.rows[e.to+1] = append(m.rows[e.to+1], edge{e.letter, int32(q + 1)})
		}
		if a.accept[q] {
			m.rows[0] = append(m.rows[0], edge{0, int32(q + 1)})
		}
	}
	m.accept[1] = true
	return m
}

// A search looks for a string of a that b lacks, among the pairs of a state of a and the set of states that b has on the same string.
// What a set misses its subsets miss too, so only the minimal sets are followed (De Wulf, Doyen, Henzinger and Raskin, CAV 2006).
type search struct {
	a, b    automaton
	minimal [][]*pair // by state of a
	waiting [][]*pair // by the size of the set, as small ones make most others needless
	work    int64
	bytes   int
	failed  bool
}

type pair struct {
	state int32
	set   []uint64 // bits; nil once a subset has been found
}

func newSearch(a, b automaton) *search {
	s := &search{a: a, b: b, minimal: make([][]*pair, len(a.rows)), waiting: make([][]*pair, len(b.rows)+1)}
	start := make([]uint64, len(b.rows)/64+1)
	start[0] = 1
	s.add(0, start)
	return s
}

func (s *search) subset(x, y []uint64) bool {
	for i, word := range x {
		if s.work++; word&^y[i] != 0 {
			return false
		}
	}
	return true
}

func (s *search) add(state int32, set []uint64) {
	if slices.ContainsFunc(s.minimal[state], func(p *pair) bool { return s.subset(p.set, set) }) {
		return
	}
	s.minimal[state] = slices.DeleteFunc(s.minimal[state], func(p *pair) bool {
		if s.subset(set, p.set) {
			p.set, s.bytes = nil, s.bytes-8*len(set)
		}
		return p.set == nil
	})
	p, size := &pair{state, set}, 0
	for _, word := range set {
		size += bits.OnesCount64(word)
	}
	s.minimal[state], s.waiting[size], s.bytes = append(s.minimal[state], p), append(s.waiting[size], p), s.bytes+64+8*len(set)
}

// step follows one pair, and reports whether there was one left.
func (s *search) step() bool {
	size := slices.IndexFunc(s.waiting, func(pairs []*pair) bool { return len(pairs) > 0 })
	if size < 0 {
		return false
	}
	p := s.waiting[size][0]
	if s.waiting[size], s.work = s.waiting[size][1:], s.work+int64(size); p.set == nil {
		return true
	}
	images, accepted := map[letter][]uint64{}, false
	for _, e := range s.a.rows[p.state] {
		images[e.letter] = make([]uint64, len(p.set))
	}
	for i, word := range p.set {
		for ; word != 0; word &= word - 1 {
			q := 64*i + bits.TrailingZeros64(word)
			accepted, s.work = accepted || s.b.accept[q], s.work+8*int64(len(s.b.rows[q]))
			for _, e := range s.b.rows[q] {
				if image := images[e.letter]; image != nil {
					image[e.to/64] |= 1 << (e.to % 64)
				}
			}
		}
	}
	s.failed = s.a.accept[p.state] && !accepted
	for _, e := range s.a.rows[p.state] {
		s.add(e.to, images[e.letter])
	}
	return true
}
