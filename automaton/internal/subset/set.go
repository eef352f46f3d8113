package subset

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// A set of states is the nonzero 32-bit chunks of its bit vector, in order,
// each under its index: index<<32 | chunk. It is small whether it has few
// members or many, and equal sets are equal slices.
type set []uint64

// A bitmap is a set of states with constant-time access to a chunk.
type bitmap []uint32

func chunks(states int) int { return (states + 31) / 32 }

func entry(q State) uint64 { return uint64(q>>5)<<32 | 1<<(q&31) }

func newSet(states []State) set {
	s := make(set, len(states))
	for i, q := range states {
		s[i] = entry(q)
	}
	return s.normalize()
}

// normalize sorts entries and merges those of one index, in place.
func (s set) normalize() set {
	slices.Sort(s)
	merged := s[:0]
	for _, e := range s {
		if last := len(merged) - 1; last >= 0 && merged[last]>>32 == e>>32 {
			merged[last] |= e
		} else {
			merged = append(merged, e)
		}
	}
	return merged
}

func (s set) all() iter.Seq[State] {
	return func(yield func(State) bool) {
		for _, e := range s {
			for chunk := uint32(e); chunk != 0; chunk &= chunk - 1 {
				if !yield(State(e>>32)<<5 | State(bits.TrailingZeros32(chunk))) {
					return
				}
			}
		}
	}
}

func (s set) meets(b bitmap) bool {
	for _, e := range s {
		if b[e>>32]&uint32(e) != 0 {
			return true
		}
	}
	return false
}

func (b bitmap) add(s set) {
	for _, e := range s {
		b[e>>32] |= uint32(e)
	}
}

func (b bitmap) has(q State) bool { return b[q>>5]>>(q&31)&1 != 0 }

func (s set) size() (members int) {
	for _, e := range s {
		members += bits.OnesCount32(uint32(e))
	}
	return members
}

func (b bitmap) size() (members int) {
	for _, chunk := range b {
		members += bits.OnesCount32(chunk)
	}
	return members
}

func (b bitmap) all() iter.Seq[State] {
	return func(yield func(State) bool) {
		for i, chunk := range b {
			for ; chunk != 0; chunk &= chunk - 1 {
				if !yield(State(i<<5 | bits.TrailingZeros32(chunk))) {
					return
				}
			}
		}
	}
}

// set appends the entries of b to s.
func (b bitmap) set(s set) set {
	for i, chunk := range b {
		if chunk != 0 {
			s = append(s, uint64(i)<<32|uint64(chunk))
		}
	}
	return s
}

func (s set) hash() uint64 {
	h := uint64(len(s))
	for _, e := range s {
		h = (bits.RotateLeft64(h, 23) ^ e) * 0x9e3779b97f4a7c15
	}
	return table.Mix(h)
}

// tag returns half of the hash.
func (s set) tag() uint64 { return s.hash() >> 32 }

// An arena holds many sets in a few large blocks, which are never moved.
type arena struct {
	m    *work.Meter
	free []uint64
	held int64
}

// release announces that the sets are no longer needed.
func (a *arena) release() { a.m.Release(a.held) }

func (a *arena) store(s set) set {
	const smallest, largest = 1 << 7, 1 << 20
	if len(s) > len(a.free) {
		size := min(int(a.held/8)/4, largest) // a quarter more each time, so little is left unused
		a.free = work.Make[uint64](a.m, max(size, smallest, len(s)))
		a.held += 8 * int64(len(a.free))
	}
	stored := a.free[:len(s):len(s)]
	a.free = a.free[len(s):]
	copy(stored, s)
	return stored
}

// A setIndex numbers sets in order of first appearance.
type setIndex struct {
	arena
	sets  []set
	slots []uint64 // a set's tag, over its number plus 1
}

func newSetIndex(m *work.Meter) *setIndex {
	return &setIndex{arena: arena{m: m}, slots: make([]uint64, 64)}
}

// add returns the number of s, storing a copy if it is new.
func (x *setIndex) add(s set) State { return x.addTagged(s, s.tag()) }

// prefetch reads the set in the first slot of each tag. A search misses the cache on the slot, on the slice and on its
// entries, one after another. Here the reads for different tags do not depend on each other, so their misses overlap.
//
//go:noinline
func (x *setIndex) prefetch(tags []uint64) (sum uint64) {
	const cached = 1 << 13 // sets
	if len(x.sets) < cached {
		return 0
	}
	mask := uint64(len(x.slots) - 1)
	for _, tag := range tags {
		sum += x.slots[tag&mask]
	}
	for _, tag := range tags {
		if s := x.sets[max(uint32(x.slots[tag&mask]), 1)-1]; len(s) > 0 {
			sum += s[0]
		}
	}
	return sum
}

// find returns the number of s, or Dead and the slot for it. Goroutines may call it at once.
func (x *setIndex) find(s set, tag uint64) (State, uint64) {
	mask := uint64(len(x.slots) - 1)
	i := tag & mask
	for ; x.slots[i] != 0; i = (i + 1) & mask {
		if slot := x.slots[i]; slot>>32 == tag && slices.Equal(x.sets[uint32(slot)-1], s) {
			break
		}
	}
	return State(uint32(x.slots[i])) - 1, i
}

func (x *setIndex) addTagged(s set, tag uint64) State {
	known, i := x.find(s, tag)
	if known != table.Dead {
		return known
	}
	x.sets = work.Append(x.m, x.sets, x.store(s))
	n := len(x.sets)
	x.m.States(n)
	x.slots[i] = tag<<32 | uint64(n)
	if 2*n > len(x.slots) {
		x.grow()
	}
	return State(n - 1)
}

func (x *setIndex) grow() {
	old := x.slots
	x.slots = work.Make[uint64](x.m, 2*len(old))
	mask := uint64(len(x.slots) - 1)
	for _, slot := range old {
		if slot != 0 {
			i := slot >> 32 & mask
			for x.slots[i] != 0 {
				i = (i + 1) & mask
			}
			x.slots[i] = slot
			x.m.Tick(1)
		}
	}
	x.m.Release(8 * int64(len(old)))
}
