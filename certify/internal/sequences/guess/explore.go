package guess

import (
	"cmp"
	"errors"
	"slices"

	"github.com/certify/certify/automaton"
)

// errShallow says that the residuals were cut off too early to show the automaton.
var errShallow = errors.New("the blocks compared are too small")

// A state is a class of pairs of prefixes.
type state struct {
	tree  tree   // the residual of the first pair of the class
	edges []edge // to states, in order
	uses  int    // the number of edges that lead here
}

// A site is a prefix of n at which states were first met.
type site struct {
	prefix
	trees  []branch // every y that goes with the prefix, and its residual
	states []int32  // for each of them a new state, or merged
	frame  *frame   // nil unless the prefix is far
}

// merged stands for a state whose edges are found at another site.
const merged = -1

// An explorer builds an automaton breadth first, in increasing order of the
// prefixes of n. Two pairs of prefixes share a state if their residuals agree to
// the depth of the later one.
type explorer struct {
	*residualBuilder
	// enter is called before each residual is built, and returns its depth, which must not
	// increase from one prefix to the next.
	enter  func(p prefix) (depth int, err error)
	found  func(*site) // if not nil, it may put a new site in a frame
	frame  *frame      // of the site that is being expanded
	blocks *blockCache // nil if every block is computed
	states []state
	roots  []branch // the states of the empty prefix of n; several, if a(n) may be longer than n
	queue  []site

	// The states by their residuals cut off at the depth in use.
	depth  int
	byTree map[tree][]int32
}

// run explores until every state has its edges.
func (e *explorer) run() error {
	if err := e.prepare(prefix{}); err != nil {
		return err
	}
	trees, err := e.build(prefix{}, e.depth)
	if err != nil {
		return err
	}
	if len(trees) == 0 || trees[0].y != 0 {
		return errShallow
	}
	root := site{trees: slices.Clone(trees)}
	for _, b := range trees {
		q := e.add(b.to)
		e.roots, root.states = append(e.roots, branch{b.y, q}), append(root.states, q)
	}
	for e.queue = []site{root}; len(e.queue) > 0; e.queue = e.queue[1:] {
		parent := e.queue[0]
		e.frame, e.queue[0] = parent.frame, site{}
		for digit, valid := range e.successors(parent.valid) {
			if valid == automaton.Dead {
				continue
			}
			if err := e.expand(parent, int32(digit), valid); err != nil {
				return err
			}
		}
	}
	return nil
}

// prepare sets the depth for p, and readies byTree for it.
func (e *explorer) prepare(p prefix) error {
	depth, err := e.enter(p)
	if err != nil {
		return err
	}
	if depth != e.depth {
		e.depth, e.byTree = depth, map[tree][]int32{}
		for q, s := range e.states {
			if t, ok := e.store.cut(s.tree, depth); ok {
				e.byTree[t] = append(e.byTree[t], int32(q))
			}
		}
	}
	return nil
}

func (e *explorer) add(t tree) int32 {
	q := int32(len(e.states))
	e.states = append(e.states, state{tree: t})
	e.byTree[t] = append(e.byTree[t], q)
	return q
}

// expand finds the edges on one digit of n that leave the new states of parent.
func (e *explorer) expand(parent site, digit int32, valid automaton.State) error {
	child := site{prefix: prefix{parent.code*e.Radix + int64(digit), valid}}
	err := e.prepare(child.prefix)
	switch {
	case err != nil:
	case e.blocks != nil:
		child.trees, err = e.blocks.residuals(parent, child.prefix)
	default:
		child.trees, err = e.build(child.prefix, e.depth)
	}
	if err != nil {
		return err
	}
	known := len(e.states)
	child.states = slices.Repeat([]int32{merged}, len(child.trees))
	for i, b := range child.trees {
		at, ok := slices.BinarySearchFunc(parent.trees, b.y/e.Radix, func(b branch, y int64) int { return cmp.Compare(b.y, y) })
		if !ok {
			return errShallow // a pair that looked dead is alive
		}
		from := parent.states[at]
		if from == merged {
			continue
		}
		var to int32
		if matches := e.byTree[b.to]; len(matches) > 0 {
			to = slices.MaxFunc(matches, func(p, q int32) int { return cmp.Compare(e.states[p].uses, e.states[q].uses) })
		} else {
			to = e.add(b.to)
			child.states[i] = to
		}
		e.states[to].uses++
		e.states[from].edges = append(e.states[from].edges, edge{digit, int32(b.y % e.Radix), to})
	}
	if len(e.states) > known {
		if child.trees = slices.Clone(child.trees); e.found != nil {
			e.found(&child)
		}
		e.queue = append(e.queue, child)
	}
	return nil
}

// markOf returns the mark with which a tree accepts the empty word, or 0.
func (e *explorer) markOf(t tree) mark {
	if first := e.store.of(t)[0]; first.in == end {
		return first.to
	}
	return 0
}
