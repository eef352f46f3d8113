package subset

import (
	"math/bits"

	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// A test is the set of states from which some suffix is accepted. A set passes
// if it has one of them, so sets that a test parts have different languages.
// suffixTests stores them by state, 256 to a block, and puts a set to a whole block at once.
type suffixTests struct {
	m      *work.Meter
	n      *NFA
	edges  [][]uint64 // by label
	blocks [][]marks  // by block and state
	count  int

	trial    []marks  // by state: a block of tests that may be adopted
	from, to []uint64 // by state: scratch
}

// marks has a bit for each test of a block.
type marks [4]uint64

const blockTests = 256

// newSuffixTests returns the tests for the empty suffix, and for any suffix.
func newSuffixTests(m *work.Meter, n *NFA) *suffixTests {
	b := &suffixTests{m: m, n: n, edges: n.byLabel(m)}
	b.add(n.accepting(m))
	everything := b.newTest()
	for q := range n.States() {
		everything[q>>5] |= 1 << (q & 31)
	}
	b.add(everything)
	return b
}

func (b *suffixTests) newTest() bitmap { return make(bitmap, chunks(b.n.States())) }

func (b *suffixTests) add(test bitmap) {
	if b.count%blockTests == 0 {
		b.blocks = append(b.blocks, work.Make[marks](b.m, b.n.States()))
	}
	block, bit := b.blocks[b.count/blockTests], b.count%blockTests
	for q := range test.all() {
		block[q][bit/64] |= 1 << (bit % 64)
	}
	b.count++
}

func (b *suffixTests) test(i int) bitmap { return b.testOf(b.blocks[i/blockTests], i%blockTests) }

func (b *suffixTests) testOf(block []marks, i int) bitmap {
	test, word, bit := b.newTest(), i/64, i%64
	for q := range block {
		test[q>>5] |= uint32(block[q][word]>>bit&1) << (q & 31)
	}
	b.m.Tick(len(block))
	return test
}

// columns returns how many groups of 64 the tests make.
func (b *suffixTests) columns() int { return (b.count + 63) / 64 }

// propose puts in a slot of the trial block the 64 tests of a column, each with the mirror of word in front.
func (b *suffixTests) propose(slot int, word []Label, column int) {
	if n := b.n.States(); b.trial == nil {
		b.trial, b.from, b.to = work.Make[marks](b.m, n), work.Make[uint64](b.m, n), work.Make[uint64](b.m, n)
	}
	from, to, block := b.from, b.to, b.blocks[column/len(marks{})]
	for q := range from {
		from[q] = block[q][column%len(marks{})]
	}
	for _, label := range word {
		clear(to)
		for _, e := range b.edges[label] {
			to[e>>32] |= from[uint32(e)]
		}
		b.m.Tick((len(b.edges[label]) + len(to)) / 2)
		from, to = to, from
	}
	for q, passed := range from {
		b.trial[q][slot] = passed
	}
}

// adopt adds some tests of the trial block.
func (b *suffixTests) adopt(chosen marks) {
	for w, word := range chosen {
		for ; word != 0; word &= word - 1 {
			b.add(b.testOf(b.trial, 64*w+bits.TrailingZeros64(word)))
		}
	}
}

// before returns the test for label followed by after's suffix.
func (b *suffixTests) before(label Label, after bitmap) bitmap {
	test := b.newTest()
	for _, e := range b.edges[label] {
		test[e>>37] |= (after[uint32(e)>>5] >> (e & 31) & 1) << (e >> 32 & 31)
	}
	b.m.Tick(len(b.edges[label]) + len(test))
	return test
}

// passed returns the tests of a block that s passes.
func passed(block []marks, s set) marks {
	var a, b, c, d uint64
	for _, e := range s {
		base := int(e>>32) << 5
		for chunk := uint32(e); chunk != 0; chunk &= chunk - 1 {
			m := &block[base+bits.TrailingZeros32(chunk)]
			a, b, c, d = a|m[0], b|m[1], c|m[2], d|m[3]
		}
	}
	return marks{a, b, c, d}
}

// hash sums up the results of s in the blocks from lo up to hi. The hashes of disjoint ranges add up.
func (b *suffixTests) hash(s set, lo, hi int) (h uint64) {
	for i, block := range b.blocks[lo:hi] {
		part := table.Mix(uint64(lo + i))
		for _, word := range passed(block, s) {
			part = table.Mix(part ^ word)
		}
		h += part
	}
	return h
}

// parting returns a test, from the given one on, that only one of s and t passes, or -1.
func (b *suffixTests) parting(s, t set, from int) int {
	for i := from / blockTests; i < len(b.blocks); i++ {
		x, y := passed(b.blocks[i], s), passed(b.blocks[i], t)
		for w := range x {
			for differ := x[w] ^ y[w]; differ != 0; differ &= differ - 1 {
				if test := i*blockTests + w*64 + bits.TrailingZeros64(differ); test >= from {
					return test
				}
			}
		}
	}
	return -1
}
