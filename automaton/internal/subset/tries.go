package subset

import "github.com/certify/certify/automaton/internal/work"

// tries are collections of sets that can be searched for a subset of a given set.
// A set is a path of its entries, so a search leaves a branch at the first entry that does not fit.
type tries struct {
	m     *work.Meter
	roots []int32
	nodes []trieNode // 0 is none
	stack []int32
}

// A path ends in a node with the entry 0.
type trieNode struct {
	entry          uint64
	child, sibling int32
}

func newTries(m *work.Meter, count int) *tries {
	return &tries{m: m, roots: work.Make[int32](m, count), nodes: make([]trieNode, 1)}
}

// within reports whether a set of trie i lies within b.
func (t *tries) within(i State, b bitmap) bool {
	stack, found, steps := append(t.stack[:0], t.roots[i]), false, 0
	for len(stack) > 0 && !found {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for at != 0 {
			node := &t.nodes[at]
			steps++
			switch {
			case uint32(node.entry)&^b[node.entry>>32] != 0:
				at = node.sibling
			case node.entry != 0:
				stack, at = append(stack, node.sibling), node.child
			default:
				found, at = true, 0
			}
		}
	}
	t.stack = stack
	t.m.Tick(2 * steps)
	return found
}

func (t *tries) insert(i State, s set) {
	t.nodes = work.Grow(t.m, t.nodes, len(s)+1)
	if len(t.nodes)+len(s) >= 1<<31-1 {
		t.m.Check(work.ErrTooLarge)
	}
	link := &t.roots[i]
	for _, e := range s {
		at := link
		for *at != 0 && t.nodes[*at].entry != e {
			at = &t.nodes[*at].sibling
		}
		if *at == 0 { // last, as the sets that came first are the likeliest to be found
			*at = int32(len(t.nodes))
			t.nodes = append(t.nodes, trieNode{entry: e})
		}
		link = &t.nodes[*at].child
	}
	t.nodes = append(t.nodes, trieNode{sibling: *link})
	*link = int32(len(t.nodes) - 1)
}
