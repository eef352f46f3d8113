package guess

import (
	"cmp"
	"math"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/numeral"
)

// A prefix is the leading digits of some values of n.
type prefix struct {
	code  numeral.Code
	valid automaton.State // of the test for valid representations
}

// A branch is the leading digits of some values of y, with the tree or the
// state that reads the rest.
type branch struct {
	y  numeral.Code
	to int32
}

// A spelling writes the terms of a sequence as digits and a mark.
type spelling struct {
	*numeral.Codec
	// palette lists, in increasing order, the values that are written as a mark alone.
	// A bounded sequence then costs the same however large its values are.
	palette []int64
}

func (s *spelling) spell(value int64) (numeral.Code, mark, error) {
	if s.palette != nil {
		if i, ok := slices.BinarySearch(s.palette, value); ok {
			return 0, inPalette + mark(i), nil
		}
	}
	if value >= 0 || s.Numeration.Signed() {
		code, err := s.Code(value)
		return code, above, err
	}
	if value == math.MinInt64 {
		return 0, 0, numeral.ErrTooLong
	}
	code, err := s.Code(-value)
	return code, below, err
}

func (s *spelling) read(code numeral.Code, m mark) (int64, error) {
	if m >= inPalette {
		return s.palette[m-inPalette], nil
	}
	value, err := s.Value(code)
	if m == below {
		value = -value
	}
	return value, err
}

// A residualBuilder turns the block of terms under a prefix of n into trees.
type residualBuilder struct {
	*spelling
	store *residualStore
	// term returns a(n). Within a block it is asked for the longest n in increasing order.
	term   func(n int64) (int64, error)
	steps  [][]automaton.State // of the test for valid representations
	leaves []tree              // by mark
	levels []level
}

// A level is the scratch space of one depth.
type level struct {
	arcs     []arc
	edges    []edge
	branches []branch
}

// An arc is an edge of the tree under the prefix y.
type arc struct {
	y numeral.Code
	edge
}

func newResidualBuilder(s *spelling, term func(int64) (int64, error)) *residualBuilder {
	v := &residualBuilder{spelling: s, store: newResidualStore(), term: term}
	for m := range inPalette + mark(len(s.palette)) {
		v.leaves = append(v.leaves, v.store.intern([]edge{{in: end, to: m}}))
	}
	return v
}

// successors returns the states of the test for valid representations after q, by digit.
func (s *residualBuilder) successors(q automaton.State) []automaton.State {
	for len(s.steps) <= int(q) {
		row := make([]automaton.State, s.Radix)
		for digit := range s.Radix {
			row[digit] = s.Next(automaton.State(len(s.steps)), digit)
		}
		s.steps = append(s.steps, row)
	}
	return s.steps[q]
}

// build returns the residual of (p, y), cut off at depth, for each y that makes
// it nonempty, in the order of y. The result is valid until the next call.
func (s *residualBuilder) build(p prefix, depth int) ([]branch, error) {
	return s.assemble(p, depth, s.build)
}

// assemble is build, with another source for the residuals under each longer prefix.
func (s *residualBuilder) assemble(p prefix, depth int, part func(prefix, int) ([]branch, error)) ([]branch, error) {
	for len(s.levels) <= depth {
		s.levels = append(s.levels, level{})
	}
	if p.code >= math.MaxInt64/s.Radix {
		return nil, numeral.ErrTooLong
	}
	arcs := s.levels[depth].arcs[:0]
	arcs = append(arcs, arc{}) // a place for the acceptance of p itself
	for digit, valid := range s.successors(p.valid) {
		child := prefix{p.code*s.Radix + int64(digit), valid}
		switch {
		case valid == automaton.Dead:
		case depth > 1:
			branches, err := part(child, depth-1)
			if err != nil {
				return nil, err
			}
			for _, b := range branches {
				arcs = append(arcs, arc{b.y / s.Radix, edge{int32(digit), int32(b.y % s.Radix), b.to}})
			}
		case s.Complete(valid):
			y, m, err := s.spelled(child.code)
			if err != nil {
				return nil, err
			}
			arcs = append(arcs, arc{y / s.Radix, edge{int32(digit), int32(y % s.Radix), s.leaves[m]}})
		}
	}
	s.levels[depth].arcs = arcs
	if !s.Complete(p.valid) {
		return s.gather(&s.levels[depth], arcs[1:]), nil
	}
	y, m, err := s.spelled(p.code)
	arcs[0] = arc{y, edge{in: end, to: m}}
	return s.gather(&s.levels[depth], arcs), err
}

func (s *residualBuilder) spelled(code numeral.Code) (numeral.Code, mark, error) {
	n, err := s.Value(code)
	if err != nil {
		return 0, 0, err
	}
	value, err := s.term(n)
	if err != nil {
		return 0, 0, err
	}
	return s.spell(value)
}

// gather makes one tree of the arcs of each y.
func (s *residualBuilder) gather(l *level, arcs []arc) []branch {
	for i := 1; i < len(arcs); i++ {
		if arcs[i].y < arcs[i-1].y {
			slices.SortStableFunc(arcs, func(a, b arc) int { return cmp.Compare(a.y, b.y) })
			break
		}
	}
	l.branches = l.branches[:0]
	for i := 0; i < len(arcs); {
		y := arcs[i].y
		for l.edges = l.edges[:0]; i < len(arcs) && arcs[i].y == y; i++ {
			l.edges = append(l.edges, arcs[i].edge)
		}
		l.branches = append(l.branches, branch{y, s.store.intern(l.edges)})
	}
	return l.branches
}
