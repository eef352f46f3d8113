package subset

import (
	"math"
	"math/bits"

	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// Subsets is the plain subset construction. It wins when the minimal DFA is not much smaller than its result.
func Subsets(m *work.Meter, n *NFA) *table.Table {
	return explore(m, n, manySubsets, math.MaxInt).Minimal(true)
}

// SaturatedSubsets is Subsets for a trim n with the outputs 0 and 1. If n is small and its sets are many,
// it starts again with sets that are closed under simulation, which are often several times fewer.
func SaturatedSubsets(m *work.Meter, n *NFA) *table.Table {
	const (
		small = 1 << 22 // states times edges, which bounds the work of a simulation and the edges that it adds
		most  = 1 << 15 // sets, which cost about as much
	)
	if int64(n.States())*int64(n.Edges()) > small {
		return Subsets(m, n)
	} else if w := explore(m, n, manySubsets, most); w != nil {
		return w.Minimal(true)
	}
	return Subsets(m, n.Sorted(m).saturated(m))
}

// DoubleReversal is Brzozowski's method. It wins when the mirror language has a small DFA.
// The outputs of n must be 0 and 1.
func DoubleReversal(m *work.Meter, n *NFA) *table.Table {
	mirror := explore(m, n.Reverse(m), manyMirrorSubsets, math.MaxInt).Minimal(true)
	return explore(m, n.overLabels(m, mirror).Reverse(m), manyMirrorSubsets, math.MaxInt).Table()
}

// overLabels returns t, a table over n's labels, as an NFA with n's spelling.
func (n *NFA) overLabels(m *work.Meter, t *table.Table) *NFA {
	r := newNFA(n.Spelling)
	r.Starts = []State{0}
	r.reserve(m, t.Edges)
	for q, out := range t.Out {
		for l, to := range t.All(State(q)) {
			r.addEdge(Label(l), to)
		}
		r.endRow(m, out)
	}
	return r
}

// The number of sets, beyond a few for each state, at which another method is likelier to win.
// Subsets blow up far more often in the direction that a formula is written in than in the other.
const (
	manySubsets       = 1 << 10
	manyMirrorSubsets = 1 << 14
)

func (n *NFA) accepting(m *work.Meter) bitmap {
	b := bitmap(work.Make[uint32](m, chunks(n.States())))
	for q, out := range n.Out {
		if out != 0 {
			b[q>>5] |= 1 << (q & 31)
		}
	}
	return b
}

// output returns the output of the first accepting member of s, or 0.
func (n *NFA) output(s set, accepting bitmap) int32 {
	for _, e := range s {
		if chunk := accepting[e>>32] & uint32(e); chunk != 0 {
			return n.Out[int(e>>32)<<5|bits.TrailingZeros32(chunk)]
		}
	}
	return 0
}
