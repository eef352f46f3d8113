package table

import (
	"math/bits"

	"github.com/certify/certify/automaton/internal/work"
)

// A Refiner splits classes of states by hashes, in rounds, as Moore's algorithm
// does. It never parts states with equal hashes, but it may stop early or let two
// hashes collide, so its caller must check the outcome.
type Refiner struct {
	m         *work.Meter
	class     []State // by state: the first member of its class, plus base
	base      State
	allowance int // states still to be hashed: O(log n) times each

	slots  []slot // a hash, and the first state that has it
	shared []bool // by first member: the class has another
	begun  bool
}

// NewRefiner returns a refiner that keeps in class[q] the first member of q's class, plus base.
func NewRefiner(m *work.Meter, class []State, base State) *Refiner {
	n := len(class)
	return &Refiner{
		m: m, class: class, base: base, allowance: n * (2*bits.Len(uint(n)) + 8),
		slots: work.Make[slot](m, slotsFor(n)), shared: work.Make[bool](m, n),
	}
}

// Split gives the open states, which ascend, one class for each of their hashes. It returns
// those whose classes may split further, in place, or none if the rounds are over.
func (r *Refiner) Split(open []State, hashes []uint64) []State {
	var index Index
	index.use(r.slots[:slotsFor(len(open))])
	changed := !r.begun
	if r.begun {
		clear(index.slots)
	}
	r.begun = true
	for i, q := range open {
		if i%prefetched == 0 {
			index.prefetch(hashes[i:min(i+prefetched, len(open))])
			r.m.Tick(4 * prefetched)
		}
		s := index.probe(hashes[i])
		if s.id == 0 {
			*s = slot{uint32(hashes[i]), uint32(hashes[i] >> 32), q + 1}
		}
		leader := s.id - 1
		r.shared[leader] = leader != q
		changed = changed || r.class[q] != leader+r.base
		r.class[q] = leader + r.base
	}
	if r.allowance -= len(open); !changed || r.allowance < 0 {
		return nil
	}
	still := open[:0]
	for _, q := range open {
		if r.shared[r.class[q]-r.base] {
			still = append(still, q)
		}
	}
	return still
}
