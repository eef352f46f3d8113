package subset

import (
	"math/bits"

	"github.com/certify/certify/automaton/internal/work"
)

// lanes is how many sets a slicer takes at once.
const lanes = 64

// A slicer computes the successors of 64 sets at once, which are plain bit vectors. It transposes them into a word
// for each state, with a bit for each set. An edge is then one OR for all 64, however many members they have.
// That wins once a set holds more than about one state in thirty, as those of a reversed automaton do.
type slicer struct {
	m         *work.Meter
	n         *NFA
	words     int        // of a vector
	edges     [][]uint64 // by label
	accepting []uint64

	from, to []uint64 // by state
	vectors  []uint64 // by lane and word
	moves    []move
}

// sliceCost returns the ticks that a slicer takes for all successors of 64 sets, or -1 if those would take too much room.
func sliceCost(n *NFA) int {
	const most = 1 << 16 // words, for one set
	words := (n.States() + 63) / 64
	if words == 0 || n.Labels > most/words {
		return -1
	}
	return n.Edges()/2 + 2*lanes*words*n.Labels
}

func newSlicer(m *work.Meter, n *NFA) *slicer {
	s := &slicer{n: n, words: (n.States() + 63) / 64, edges: n.byLabel(m)}
	s.accepting = work.Make[uint64](m, s.words)
	for q, out := range n.Out {
		if out != 0 {
			s.accepting[q/64] |= 1 << (q % 64)
		}
	}
	return s
}

// on returns a copy of s with scratch space of its own.
func (s slicer) on(m *work.Meter) *slicer {
	size := lanes * s.words
	s.m, s.from, s.to, s.vectors = m, work.Make[uint64](m, size), work.Make[uint64](m, size), work.Make[uint64](m, size)
	return &s
}

// vectorOf returns the vector of a set, in buffer if that has room.
func (s *slicer) vectorOf(list set, buffer []uint64) []uint64 {
	vector := append(buffer[:0], make([]uint64, s.words)...)
	for _, e := range list {
		vector[e>>33] |= uint64(uint32(e)) << (e >> 32 & 1 * 32)
	}
	return vector
}

// listOf is the inverse of vectorOf.
func listOf(vector []uint64, buffer set) set {
	list := buffer[:0]
	for i := range uint64(2 * len(vector)) {
		if chunk := uint32(vector[i/2] >> (i % 2 * 32)); chunk != 0 {
			list = append(list, i<<32|uint64(chunk))
		}
	}
	return list
}

// measureVector returns the size of a vector's set, and the entries of its list.
func measureVector(vector []uint64) (members, entries int) {
	for _, word := range vector {
		members += bits.OnesCount64(word)
		entries += int(min(word>>32, 1) + min(word<<32, 1))
	}
	return members, entries
}

// load takes up to 64 vectors.
func (s *slicer) load(vectors []set) {
	clear(s.from)
	for lane, vector := range vectors {
		for w, word := range vector {
			s.from[w*lanes+lane] = word
		}
	}
	for w := range s.words {
		transpose((*[lanes]uint64)(s.from[w*lanes:]))
	}
}

// successors returns the nonempty successors on one label of the loaded vectors, each with its lane for a label.
// They last until the next call.
func (s *slicer) successors(label Label) []move {
	from, to, words := s.from, s.to, s.words
	clear(to)
	var occupied uint64
	for _, e := range s.edges[label] {
		word := from[e>>32]
		to[uint32(e)] |= word
		occupied |= word
	}
	for w := range words {
		block := (*[lanes]uint64)(to[w*lanes:])
		transpose(block)
		column := s.vectors[w:]
		for lane, word := range block {
			column[lane*words] = word
		}
	}
	s.moves = s.moves[:0]
	for ; occupied != 0; occupied &= occupied - 1 {
		lane := bits.TrailingZeros64(occupied)
		s.moves = append(s.moves, move{Label(lane), s.vectors[lane*words:][:words]})
	}
	s.m.Tick(len(s.edges[label])/2 + 2*lanes*words)
	return s.moves
}

// output returns the output of the first accepting member of a vector, or 0.
func (s *slicer) output(vector []uint64) int32 {
	for w, word := range vector {
		if word &= s.accepting[w]; word != 0 {
			return s.n.Out[w*64+bits.TrailingZeros64(word)]
		}
	}
	return 0
}

// transpose exchanges bit j of word i with bit i of word j (Hacker's Delight, section 7-3).
// Its six rounds go three at a time, on eight words that stay in registers.
func transpose(x *[64]uint64) {
	const m32, m16, m8 = 0x00000000ffffffff, 0x0000ffff0000ffff, 0x00ff00ff00ff00ff
	for i := range 8 {
		a, e := exchange(x[i], x[i+32], 32, m32)
		b, f := exchange(x[i+8], x[i+40], 32, m32)
		c, g := exchange(x[i+16], x[i+48], 32, m32)
		d, h := exchange(x[i+24], x[i+56], 32, m32)
		a, c = exchange(a, c, 16, m16)
		b, d = exchange(b, d, 16, m16)
		x[i], x[i+8] = exchange(a, b, 8, m8)
		x[i+16], x[i+24] = exchange(c, d, 8, m8)
		e, g = exchange(e, g, 16, m16)
		f, h = exchange(f, h, 16, m16)
		x[i+32], x[i+40] = exchange(e, f, 8, m8)
		x[i+48], x[i+56] = exchange(g, h, 8, m8)
	}
	const m4, m2, m1 = 0x0f0f0f0f0f0f0f0f, 0x3333333333333333, 0x5555555555555555
	for i := 0; i < 57; i += 8 {
		y := (*[8]uint64)(x[i:])
		a, e := exchange(y[0], y[4], 4, m4)
		b, f := exchange(y[1], y[5], 4, m4)
		c, g := exchange(y[2], y[6], 4, m4)
		d, h := exchange(y[3], y[7], 4, m4)
		a, c = exchange(a, c, 2, m2)
		b, d = exchange(b, d, 2, m2)
		y[0], y[1] = exchange(a, b, 1, m1)
		y[2], y[3] = exchange(c, d, 1, m1)
		e, g = exchange(e, g, 2, m2)
		f, h = exchange(f, h, 2, m2)
		y[4], y[5] = exchange(e, f, 1, m1)
		y[6], y[7] = exchange(g, h, 1, m1)
	}
}

// exchange swaps the bits of b in mask with those of a that are shift places higher.
func exchange(a, b uint64, shift uint, mask uint64) (uint64, uint64) {
	differ := (a>>shift ^ b) & mask
	return a ^ differ<<shift, b ^ differ
}
