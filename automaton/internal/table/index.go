package table

import (
	"math/bits"

	"github.com/certify/certify/automaton/internal/work"
)

// An Index numbers 64-bit keys in order of first appearance, by open addressing.
type Index struct {
	Keys []uint64 // by number

	m     *work.Meter
	slots []slot
	shift uint

	// When the keys have few bits and many are in use, an array by key is smaller and quicker than the slots.
	keyBits int
	direct  []State // by key: its number plus 1
}

// A slot packs into 12 bytes. id is the key's number plus 1, so that 0 is empty.
type slot struct {
	lo, hi uint32
	id     State
}

// NewIndex returns an empty index with room for about n keys.
func NewIndex(m *work.Meter, n int) *Index {
	return NewNarrowIndex(m, n, 64)
}

// NewNarrowIndex is NewIndex for keys of the given number of bits.
func NewNarrowIndex(m *work.Meter, n, keyBits int) *Index {
	x := &Index{m: m, keyBits: keyBits, Keys: work.Make[uint64](m, n)[:0]}
	x.resize(slotsFor(n))
	return x
}

func slotsFor(keys int) int { return 1 << bits.Len(uint(max(keys+keys/2, 8))) }

func (x *Index) resize(size int) {
	old := len(x.slots)
	x.slots = nil
	x.m.Release(12 * int64(old))
	if x.keyBits <= min(bits.Len(uint(size))+3, 32) {
		x.direct = work.Make[State](x.m, uint64(1)<<x.keyBits)
		for id, key := range x.Keys {
			x.direct[key] = State(id + 1)
		}
		return
	}
	x.use(work.Make[slot](x.m, size))
	for id, key := range x.Keys {
		if id%prefetched == 0 {
			x.prefetch(x.Keys[id:min(id+prefetched, len(x.Keys))])
		}
		*x.probe(key) = slot{uint32(key), uint32(key >> 32), State(id + 1)}
		x.m.Tick(1)
	}
}

// use makes some empty slots those of x. Their number is a power of two.
func (x *Index) use(slots []slot) {
	x.slots, x.shift = slots, uint(64-bits.TrailingZeros(uint(len(slots))))
}

// Mix scrambles the bits of h.
func Mix(h uint64) uint64 {
	hi, lo := bits.Mul64(h^0x9e3779b97f4a7c15, 0xd6e8feb86659fd93)
	return hi ^ lo
}

func (x *Index) probe(key uint64) *slot {
	for i := x.home(key); ; i = (i + 1) & uint64(len(x.slots)-1) {
		if s := &x.slots[i]; s.lo == uint32(key) && s.hi == uint32(key>>32) || s.id == 0 {
			return s
		}
	}
}

func (x *Index) home(key uint64) uint64 {
	return (key ^ key>>29) * 0x9e3779b97f4a7c15 >> (x.shift & 63)
}

// prefetched is how many keys are worth fetching ahead.
const prefetched = 64

// prefetch reads the first slot of each key. These reads do not depend on each
// other, so their cache misses overlap, which those of a search cannot.
//
//go:noinline
func (x *Index) prefetch(keys []uint64) (sum State) {
	const cached = 1 << 15 // slots
	if len(x.slots) > cached {
		for _, key := range keys {
			sum += x.slots[x.home(key)].id
		}
	}
	return sum
}

// FindAll sets numbers[i] to Find(keys[i]).
func (x *Index) FindAll(keys []uint64, numbers []State) {
	if direct := x.direct; direct != nil {
		for i, key := range keys {
			numbers[i] = direct[key] - 1
		}
		return
	}
	for i, key := range keys {
		if i%prefetched == 0 {
			x.prefetch(keys[i:min(i+prefetched, len(keys))])
		}
		numbers[i] = x.probe(key).id - 1
	}
}

// Find returns the number of key, or Dead. Goroutines may call it at once.
func (x *Index) Find(key uint64) State {
	if x.direct != nil {
		return x.direct[key] - 1
	}
	return x.probe(key).id - 1
}

// Add returns the number of key, giving it the next one if it is new.
func (x *Index) Add(key uint64) State {
	if x.direct != nil {
		if x.direct[key] == 0 {
			x.direct[key] = State(x.number(key))
		}
		return x.direct[key] - 1
	}
	s := x.probe(key)
	if s.id != 0 {
		return s.id - 1
	}
	n := x.number(key)
	*s = slot{uint32(key), uint32(key >> 32), State(n)}
	if 3*n > 2*len(x.slots) {
		x.resize(2 * len(x.slots))
	}
	return State(n - 1)
}

// number appends a new key, and returns how many there are.
func (x *Index) number(key uint64) int {
	x.Keys = work.Append(x.m, x.Keys, key)
	x.m.States(len(x.Keys))
	return len(x.Keys)
}

// Free drops the keys, and returns the memory that they took.
func (x *Index) Free() int64 {
	bytes := 8*int64(cap(x.Keys)) + 12*int64(cap(x.slots)) + 4*int64(cap(x.direct))
	x.Keys, x.slots, x.direct = nil, nil, nil
	return bytes
}
