package subset

import (
	"math"
	"math/bits"

	"github.com/certify/certify/automaton/internal/work"
)

// A stepper computes the successors of a set on all labels at once, 32 targets at a time.
//
// The bit vectors of all labels lie end to end, so an edge is one entry of a
// set over that long vector. The entries are merged in a scratch copy of the
// vector, or by sorting when they are too few to pay for a pass over it.
type stepper struct {
	m     *work.Meter
	shift uint     // log2 of the chunks of one label
	first []int    // by state: where its entries start, and the end
	rows  []uint64 // entries
	mean  int      // entries of a state
	slots int      // chunks of all labels

	scratch bitmap
	touched []uint64 // a bit for each chunk of scratch
	entries set
	moves   []move
}

// A move is the successor of a set on one label.
type move struct {
	label Label
	to    set
}

func newStepper(m *work.Meter, n *NFA) *stepper {
	s := &stepper{m: m, shift: uint(bits.Len(uint(max(chunks(n.States()), 1) - 1)))}
	if s.slots = n.Labels << s.shift; n.Labels > min(math.MaxUint32, math.MaxInt)>>s.shift {
		m.Check(work.ErrTooLarge)
	}
	s.first, s.rows = work.Make[int](m, n.States()+1), work.Make[uint64](m, n.Edges())[:0]
	for q := range n.States() {
		labels, next := n.Row(State(q))
		m.Tick(len(next) + 1)
		for i, to := range next {
			e := uint64(labels[i])<<s.shift<<32 + entry(to)
			if last := len(s.rows) - 1; i > 0 && s.rows[last]>>32 == e>>32 {
				s.rows[last] |= e
			} else {
				s.rows = append(s.rows, e)
			}
		}
		s.first[q+1] = len(s.rows)
	}
	s.mean = len(s.rows)/max(n.States(), 1) + 1
	return s
}

// on returns a stepper with the same rows, for another goroutine.
func (s *stepper) on(m *work.Meter) *stepper {
	return &stepper{m: m, shift: s.shift, first: s.first, rows: s.rows, mean: s.mean, slots: s.slots}
}

// successors returns the nonempty successors of from, by ascending label. They last until the next call.
func (s *stepper) successors(from set) []move {
	load := from.size() * s.mean
	s.m.Tick(load + 16)
	switch {
	case s.slots <= load:
		s.mergeAndScan(from)
	case s.slots <= 512*load:
		s.mergeAndTrack(from)
	default:
		s.entries = s.entries[:0]
		for q := range from.all() {
			s.entries = append(s.entries, s.row(q)...)
		}
		s.entries = s.entries.normalize()
	}
	s.moves = s.moves[:0]
	entries, shift := s.entries, (32+s.shift)&63
	for lo, hi := 0, 0; lo < len(entries); lo = hi {
		label := entries[lo] >> shift
		for ; hi < len(entries) && entries[hi]>>shift == label; hi++ {
			entries[hi] -= label << shift
		}
		s.moves = append(s.moves, move{Label(label), entries[lo:hi]})
	}
	return s.moves
}

// successor returns the successor of from on one label. It lasts until the next call.
func (s *stepper) successor(from set, label Label) set {
	s.entries = s.entries[:0]
	for q := range from.all() {
		for _, e := range s.row(q) {
			if e>>32>>s.shift == uint64(label) {
				s.entries = append(s.entries, e-uint64(label)<<s.shift<<32)
			}
		}
		s.m.Tick(s.mean)
	}
	return s.entries.normalize()
}

func (s *stepper) row(q State) []uint64 { return s.rows[s.first[q]:s.first[q+1]] }

func (s *stepper) vector() bitmap {
	if s.scratch == nil {
		s.scratch, s.touched = work.Make[uint32](s.m, s.slots), work.Make[uint64](s.m, s.slots/64+1)
	}
	return s.scratch
}

func (s *stepper) mergeAndScan(from set) {
	scratch := s.vector()
	for q := range from.all() {
		scratch.add(s.row(q))
	}
	entries, n := work.Grow(s.m, s.entries[:0], len(scratch))[:len(scratch)], 0
	for i, chunk := range scratch {
		entries[n] = uint64(i)<<32 | uint64(chunk)
		n += int((uint64(chunk) + 1<<32 - 1) >> 32) // 1 unless chunk is 0, with no branch
	}
	clear(scratch)
	s.entries = entries[:n]
}

func (s *stepper) mergeAndTrack(from set) {
	scratch := s.vector()
	touched := s.touched
	for q := range from.all() {
		for _, e := range s.row(q) {
			scratch[e>>32] |= uint32(e)
			touched[e>>38] |= 1 << (e >> 32 & 63)
		}
	}
	s.entries = scratch.drain(touched, s.entries[:0])
}

// drain moves the touched chunks of b to the end of entries.
func (b bitmap) drain(touched []uint64, entries set) set {
	for w, word := range touched {
		for ; word != 0; word &= word - 1 {
			i := w<<6 | bits.TrailingZeros64(word)
			entries = append(entries, uint64(i)<<32|uint64(b[i]))
			b[i] = 0
		}
	}
	clear(touched)
	return entries
}
