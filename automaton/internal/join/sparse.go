package join

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// A sparseJoin chooses the digits of a joint letter one operand at a time. Each
// operand offers only the edges that agree with the digits chosen so far, so
// the cost follows the live edges. Every track must be read by an operand that is not negated.
type sparseJoin struct {
	*Join
	fields []field // by joint track
	stages []stage

	partial, spare []choice
	letters        []table.Letter
	next           []table.State
}

// A field is where a track's digit sits in a packed assignment, and its weight in some letter.
type field struct {
	shift  uint
	mask   uint64
	weight uint64
}

// A choice is a partly chosen edge: digits, their part of the kept letter, and the targets so far.
type choice struct {
	digits, letter, tuple uint64
}

// A stage is an operand's turn to choose.
type stage struct {
	*part
	known []field // the tracks chosen before it, weighted to form a key
	keys  uint64
	fresh bool    // it chooses some track; if not, the key is its letter
	menus []*menu // by state, built on demand
}

// A menu is a state's edges, grouped by key.
type menu struct {
	choices []choice
	keys    []uint64 // ascending, by choice; nil if first is set
	first   []int32  // by key
}

func newSparseJoin(j *Join, keep int) *sparseJoin {
	s := &sparseJoin{Join: j}
	shift, weight := 0, uint64(1)
	for track, r := range j.radices {
		if track == keep {
			weight = 0
		}
		width := bits.Len(uint(r - 1))
		s.fields = append(s.fields, field{uint(shift), 1<<width - 1, weight})
		shift, weight = shift+width, weight*uint64(r)
	}
	if shift > 64 {
		j.m.Check(work.ErrTooLarge)
	}
	chosen, placed := make([]bool, len(j.radices)), make([]bool, len(j.parts))
	for range j.parts {
		best, least := -1, 0.0
		for i := range j.parts {
			if f, ok := j.fanOut(&j.parts[i], chosen); ok && !placed[i] && (best < 0 || f < least) {
				best, least = i, f
			}
		}
		placed[best] = true
		s.stages = append(s.stages, s.newStage(&j.parts[best], chosen))
	}
	return s
}

// fanOut estimates by what factor p multiplies the choices. A negated operand can only filter.
func (j *Join) fanOut(p *part, chosen []bool) (factor float64, ready bool) {
	if p.Negated {
		return 1, !slices.ContainsFunc(p.Tracks, func(track int) bool { return !chosen[track] })
	}
	factor = float64(p.Table.Edges) / float64(p.Table.States())
	for _, track := range p.Tracks {
		if chosen[track] {
			factor /= float64(j.radices[track])
		}
	}
	return factor, true
}

func (s *sparseJoin) newStage(p *part, chosen []bool) stage {
	st := stage{part: p, keys: 1}
	for _, track := range p.Tracks {
		if !chosen[track] {
			st.fresh = true
			continue
		}
		f := s.fields[track]
		st.known = append(st.known, field{f.shift, f.mask, st.keys})
		st.keys *= uint64(s.radices[track])
	}
	for _, track := range p.Tracks {
		chosen[track] = true
	}
	if st.fresh {
		st.menus = work.Make[*menu](s.m, p.Table.States())
	}
	return st
}

func (st *stage) key(digits uint64) (key uint64) {
	for _, f := range st.known {
		key += (digits >> (f.shift & 63) & f.mask) * f.weight
	}
	return key
}

func (s *sparseJoin) row(id int) ([]table.Letter, []table.State) {
	tuple := s.tuples.Keys[id]
	s.partial = append(s.partial[:0], choice{})
	for i := range s.stages {
		st := &s.stages[i]
		switch q := st.state(tuple); {
		case st.fresh:
			s.extend(st, q)
		case q != table.Dead:
			s.filter(st, q)
		}
		s.m.Tick(2*len(s.partial) + 1)
	}
	n := len(s.partial)
	s.letters, s.next = work.Grow(s.m, s.letters[:0], n)[:n], work.Grow(s.m, s.next[:0], n)[:n]
	for i, c := range s.partial {
		s.letters[i], s.next[i] = table.Letter(c.letter), s.tuples.Add(c.tuple)
	}
	return s.letters, s.next
}

func (s *sparseJoin) filter(st *stage, q table.State) {
	kept := s.partial[:0]
	for _, c := range s.partial {
		if to := st.Table.Step(q, table.Letter(st.key(c.digits))); to != st.fatal {
			c.tuple |= st.pack(to)
			kept = append(kept, c)
		}
	}
	s.partial = kept
}

func (s *sparseJoin) extend(st *stage, q table.State) {
	if len(s.partial) == 0 {
		return
	}
	if st.menus[q] == nil {
		st.menus[q] = s.newMenu(st, q)
	}
	offer, out := st.menus[q], s.spare[:0]
	for _, c := range s.partial {
		matches := offer.matching(st.key(c.digits))
		out = work.Grow(s.m, out, len(matches))
		for _, e := range matches {
			out = append(out, choice{c.digits | e.digits, c.letter + e.letter, c.tuple | e.tuple})
		}
		s.m.Tick(len(matches) + 1)
	}
	s.partial, s.spare = out, s.partial
}

func (m *menu) matching(key uint64) []choice {
	if m.first != nil {
		return m.choices[m.first[key]:m.first[key+1]]
	}
	lo, _ := slices.BinarySearch(m.keys, key)
	hi := lo
	for hi < len(m.keys) && m.keys[hi] == key {
		hi++
	}
	return m.choices[lo:hi]
}

func (s *sparseJoin) newMenu(st *stage, q table.State) *menu {
	var known uint64
	for _, f := range st.known {
		known |= f.mask << f.shift
	}
	edges := s.spare[:0]
	for l, to := range st.Table.All(q) {
		if c, ok := s.decode(st.Tracks, uint64(l), known); ok {
			c.tuple = st.pack(to)
			edges = work.Append(s.m, edges, c)
		}
	}
	s.spare = edges
	s.m.Tick(8 * len(edges))
	m := &menu{choices: work.Make[choice](s.m, len(edges))}
	if st.keys > uint64(4*len(edges)+16) {
		copy(m.choices, edges)
		slices.SortFunc(m.choices, func(a, b choice) int { return cmp.Compare(st.key(a.digits), st.key(b.digits)) })
		m.keys = work.Make[uint64](s.m, len(edges))
		for i, c := range m.choices {
			m.keys[i] = st.key(c.digits)
		}
		return m
	}
	m.first = work.Make[int32](s.m, int(st.keys)+2)
	for _, c := range edges {
		m.first[st.key(c.digits)+2]++
	}
	for key := 2; key < len(m.first); key++ {
		m.first[key] += m.first[key-1]
	}
	for _, c := range edges {
		at := &m.first[st.key(c.digits)+1]
		m.choices[*at] = c
		*at++
	}
	return m
}

// decode spreads an operand's letter over the joint tracks. Only tracks outside
// known add to the kept letter. It fails if a repeated track gets two digits.
func (s *sparseJoin) decode(tracks []int, letter, known uint64) (c choice, ok bool) {
	var seen uint64
	for _, track := range tracks {
		f, radix := s.fields[track], uint64(s.radices[track])
		digit, place := letter%radix, f.mask<<f.shift
		letter /= radix
		switch {
		case seen&place != 0 && c.digits&place != digit<<f.shift:
			return c, false
		case (seen|known)&place == 0:
			c.letter += digit * f.weight
		}
		c.digits |= digit << f.shift
		seen |= place
	}
	return c, true
}
