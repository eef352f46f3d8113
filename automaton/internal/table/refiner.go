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

	index   *Index
	leaders []State // by number in index
	shared  []bool  // by first member: the class has another
}

// NewRefiner returns a refiner that keeps in class[q] the first member of q's class, plus base.
func NewRefiner(m *work.Meter, class []State, base State) *Refiner {
	n := len(class)
	return &Refiner{
		m: m, class: class, base: base, allowance: n * (2*bits.Len(uint(n)) + 8),
		index: NewIndex(m, n), leaders: work.Make[State](m, n), shared: work.Make[bool](m, n),
	}
}

// Split gives the open states, which ascend, one class for each of their hashes. It returns
// those whose classes may split further, in place, or none if the rounds are over.
func (r *Refiner) Split(open []State, hashes []uint64) []State {
	changed := len(r.index.Keys) == 0 // in the first round
	r.index.Reset(len(open))
	for i, q := range open {
		if i%prefetched == 0 {
			r.index.prefetch(hashes[i:min(i+prefetched, len(open))])
			r.m.Tick(4 * prefetched)
		}
		known := len(r.index.Keys)
		id := r.index.Add(hashes[i])
		if int(id) == known {
			r.leaders[id] = q
		}
		leader := r.leaders[id]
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
