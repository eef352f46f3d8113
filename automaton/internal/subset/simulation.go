package subset

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// A Preorder gives each state the set of the others that it simulates.
// Their languages are within its own. nil is equality.
type Preorder []set

// maxSimulated keeps the bit matrix of a simulation within 2 GiB.
const maxSimulated = 1 << 17

// Simulation returns n's quotient by mutual simulation, with the simulation order on it.
// It takes a bit for each pair of states. The rows of n must be sorted.
func Simulation(m *work.Meter, n *NFA) (*NFA, Preorder) {
	below := simulated(m, n)
	class := slices.Repeat([]State{table.Dead}, n.States())
	var leaders []State
	for p := range State(n.States()) {
		if class[p] != table.Dead {
			continue
		}
		for q := range below[p].all() {
			if below[q].has(p) {
				class[q] = State(len(leaders))
			}
		}
		leaders = append(leaders, p)
		m.Tick(len(below[p]))
	}
	order, store := make(Preorder, len(leaders)), arena{m: m}
	var members set
	for i, p := range leaders {
		members = members[:0]
		for q := range below[p].all() {
			if leaders[class[q]] == q && q != p {
				members = append(members, entry(class[q]))
			}
		}
		m.Tick(8 * len(members))
		order[i] = store.store(members.normalize())
	}
	m.Release(4 * int64(n.States()) * int64(chunks(n.States())))
	return n.quotient(m, leaders, class), order
}

// simulated returns the greatest simulation: for each p, the states q such that p
// accepts if q does and can answer each move of q with a move that keeps this so.
func simulated(m *work.Meter, n *NFA) []bitmap {
	below := candidates(m, n)
	back := n.Reverse(m)
	stale := slices.Repeat([]bool{true}, n.States())
	answers := work.Make[uint32](m, chunks(n.States()))
	first := n.labelStarts(m)
	for again := true; again; {
		again = false
		for p := State(n.States()) - 1; p >= 0; p-- {
			if !stale[p] {
				continue
			}
			stale[p] = false
			if n.refine(m, p, below, answers, first) {
				again = true
				_, sources := back.Row(p)
				for _, source := range sources {
					stale[source] = true
				}
			}
		}
	}
	return below
}

// labelStarts returns, by state*Labels + label, where those edges start. The rows of n must be sorted.
func (n *NFA) labelStarts(m *work.Meter) []int32 {
	if n.Edges() >= math.MaxInt32 {
		m.Check(work.ErrTooLarge)
	}
	first := work.Make[int32](m, uint64(n.States())*uint64(n.Labels)+1)
	for q := range n.States() {
		labels, _ := n.Row(State(q))
		for _, label := range labels {
			first[q*n.Labels+int(label)+1]++
		}
	}
	for i := 1; i < len(first); i++ {
		first[i] += first[i-1]
	}
	return first
}

// refine drops from below[p] the states with a move that p cannot answer, and reports whether there were any.
func (n *NFA) refine(m *work.Meter, p State, below []bitmap, scratch bitmap, first []int32) (changed bool) {
	targets := func(q State, label int) []State {
		at := int(q)*n.Labels + label
		return n.next[first[at]:first[at+1]]
	}
	members := slices.Collect(below[p].all())
	m.Tick(len(scratch))
	for label := range n.Labels {
		own, kept := targets(p, label), members[:0]
		m.Tick(2 * len(members))
		var answers []bitmap
		if len(own) > 1 && 2*len(members) > len(scratch) {
			clear(scratch)
			for _, to := range own {
				for i, chunk := range below[to] {
					scratch[i] |= chunk
				}
			}
			answers = append(answers, scratch)
		} else {
			for _, to := range own {
				answers = append(answers, below[to])
			}
		}
		for _, q := range members {
			if answered(targets(q, label), answers) {
				kept = append(kept, q)
			} else {
				below[p][q>>5] &^= 1 << (q & 31)
				changed = true
			}
		}
		members = kept
	}
	return changed
}

func answered(moves []State, answers []bitmap) bool {
moves:
	for _, to := range moves {
		for _, a := range answers {
			if a.has(to) {
				continue moves
			}
		}
		return false
	}
	return true
}

// candidates returns for each state p those that pass none of the random tests which p fails.
// That removes most pairs, 32 at a time.
func candidates(m *work.Meter, n *NFA) []bitmap {
	tests, width := randomTests(m, n), chunks(n.States())
	byChunk := work.Make[[blockTests]uint32](m, width)
	for q, passed := range tests.blocks[0] {
		for w, word := range passed {
			for ; word != 0; word &= word - 1 {
				byChunk[q>>5][w*64+bits.TrailingZeros64(word)] |= 1 << (q & 31)
			}
		}
	}
	all, below := work.Make[uint32](m, uint64(n.States())*uint64(width)), work.Make[bitmap](m, n.States())
	m.Parallel(len(below), 32*width, func(lo, hi int) {
		var failed []uint8
		for p := lo; p < hi; p++ {
			failed = failed[:0]
			for i := range tests.count {
				if tests.blocks[0][p][i/64]>>(i%64)&1 == 0 {
					failed = append(failed, uint8(i))
				}
			}
			row := bitmap(all[p*width : (p+1)*width])
			for c := range row {
				left, passing := ^uint32(0), &byChunk[c]
				for i := 0; i < len(failed) && left != 0; i++ {
					left &^= passing[failed[i]]
				}
				row[c] = left
			}
			row[width-1] &= 1<<((n.States()-1)%32+1) - 1
			below[p] = row
		}
	})
	return below
}

// randomTests returns up to a block of distinct tests.
func randomTests(m *work.Meter, n *NFA) *suffixTests {
	tests, random := newSuffixTests(m, n), rand.New(rand.NewPCG(3, 4))
	found, seen := []bitmap{tests.test(0), tests.test(1)}, map[uint64]bool{}
	for try := 0; try < 4*blockTests && tests.count < blockTests && n.Labels > 0; try++ {
		after := found[len(found)-1]
		if random.IntN(4) == 0 {
			after = found[random.IntN(len(found))]
		}
		test := tests.before(Label(random.IntN(n.Labels)), after)
		if s := test.set(nil); len(s) > 0 && !seen[s.hash()] {
			seen[s.hash()], found = true, append(found, test)
			tests.add(test)
		}
	}
	return tests
}

// A closure is a set together with every state that one of its members simulates.
type closure struct {
	bitmap
	m      *work.Meter
	order  Preorder
	pruned set
}

func newClosure(m *work.Meter, n *NFA, order Preorder) *closure {
	return &closure{bitmap: make(bitmap, chunks(n.States())), m: m, order: order}
}

// load makes c the closure of s, and returns s without the states that others in it simulate.
// The result lasts until the next call.
func (c *closure) load(s set) set {
	clear(c.bitmap)
	c.m.Tick(len(c.bitmap)/8 + 4*len(s))
	if c.order == nil {
		c.add(s)
		return s
	}
	for q := range s.all() {
		if !c.has(q) {
			c.add(c.order[q])
			c.m.Tick(len(c.order[q]) + 2)
		}
	}
	c.pruned = c.pruned[:0]
	for _, e := range s {
		if e &^= uint64(c.bitmap[e>>32]); uint32(e) != 0 {
			c.pruned = append(c.pruned, e)
		}
	}
	c.add(s)
	return c.pruned
}

// saturated returns an NFA for n's language whose reachable sets hold every state that one of their members
// simulates. Sets that differ only in such states are then one. The rows of n must be sorted.
func (n *NFA) saturated(m *work.Meter) *NFA {
	n, order := Simulation(m, n)
	r := newNFA(n.Spelling)
	for _, q := range n.Starts {
		r.Starts = slices.AppendSeq(append(r.Starts, q), order[q].all())
	}
	for q, out := range n.Out {
		labels, next := n.Row(State(q))
		for i, to := range next {
			r.reserve(m, 1+order[to].size())
			r.addEdge(labels[i], to)
			for below := range order[to].all() {
				r.addEdge(labels[i], below)
			}
		}
		r.endRow(m, out)
	}
	return r.Sorted(m)
}
