// Package join runs several automata side by side, each on its own choice of
// the tracks of a joint alphabet, and visits only the tuples of states that are reachable.
//
// Tuples are packed in 64 bits. Their successors are found in one of two ways:
// letter by letter when most letters are live (dense.go), or as a database
// joins relations when few are (sparse.go).
package join

import (
	"math/bits"

	"github.com/certify/certify/automaton/internal/subset"
	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// An Operand is one automaton of a join.
type Operand struct {
	Table   *table.Table
	Tracks  []int // the joint track that each of its own reads
	Negated bool  // it outputs 1 where Table outputs 0 or has a gap, and otherwise 0
	// Watched keeps the tuples on which a negated operand can only output 0, for an Output that may still want them.
	Watched bool
}

// Bits returns the room that the operand takes in a tuple.
func (o Operand) Bits() int { return bits.Len(uint(o.Table.States() - 1 + int(o.bias()))) }

// bias is added to a state in a tuple. A negated operand goes on when it is Dead, so that needs a number.
func (o Operand) bias() table.State {
	if o.Negated {
		return 1
	}
	return 0
}

// TupleBits is the room in a tuple.
const TupleBits = 63

// A part is an operand with its place in the tuple.
type part struct {
	Operand
	shift uint
	mask  uint64
	fatal table.State // the target that ends the tuple; none is below Dead
}

func (p *part) state(tuple uint64) table.State { return table.State(tuple>>p.shift&p.mask) - p.bias() }

func (p *part) pack(q table.State) uint64 { return uint64(q+p.bias()) << (p.shift & 63) }

// A Join is the product of some operands, with the tracks from keep on hidden.
type Join struct {
	m       *work.Meter
	radices []int
	size    table.Letter // of the alphabet of the kept tracks
	parts   []part
	outputs []int32
	tuples  *table.Index
	dense   *denseJoin
	sparse  *sparseJoin
}

// New prepares a join. The operands' bits must not add up to more than TupleBits.
func New(m *work.Meter, radices []int, keep int, operands []Operand) *Join {
	j := &Join{m: m, radices: radices, size: 1, outputs: make([]int32, len(operands))}
	for _, r := range radices[:keep] {
		j.size *= table.Letter(r)
	}
	var start uint64
	var shift uint
	largest := 0
	for _, o := range operands {
		p := part{Operand: o, shift: shift, mask: 1<<o.Bits() - 1, fatal: table.Dead}
		if o.Negated {
			if p.fatal = o.Table.Sink(); p.fatal == table.Dead || o.Watched {
				p.fatal = table.Dead - 1
			}
		}
		j.parts = append(j.parts, p)
		start |= p.pack(0)
		shift += uint(o.Bits())
		largest = max(largest, o.Table.States())
	}
	j.tuples = table.NewNarrowIndex(m, min(2*largest, 1<<16), int(shift))
	j.tuples.Add(start)
	if j.mostlyLive() {
		j.dense = newDenseJoin(j)
	} else {
		j.sparse = newSparseJoin(j, keep)
	}
	return j
}

// An Output computes a tuple's output from those of the operands.
type Output func(outputs []int32) int32

// All is the Output of an intersection: the first output if none is 0, and otherwise 0.
func All(outputs []int32) int32 {
	first := int32(1)
	for i := len(outputs) - 1; i >= 0; i-- {
		if first = outputs[i]; first == 0 {
			break
		}
	}
	return first
}

func (j *Join) output(id int, f Output) int32 {
	for i := range j.parts {
		p := &j.parts[i]
		var out int32
		if q := p.state(j.tuples.Keys[id]); q != table.Dead {
			out = p.Table.Out[q]
		}
		if p.Negated {
			out = 1 - out
		}
		j.outputs[i] = out
	}
	return f(j.outputs)
}

// row returns the edges of a tuple, in no particular order. Tuples must be visited in order.
func (j *Join) row(id int) ([]table.Letter, []table.State) {
	if j.dense != nil {
		return j.dense.row(id)
	}
	return j.sparse.row(id)
}

// Table builds the minimal table of the product. No track may be hidden. trim is as for table.Minimize.
func (j *Join) Table(f Output, trim bool) *table.Table {
	w := table.NewWriter(j.m, j.size, j.dense != nil)
	var order sorter
	for id := 0; id < len(j.tuples.Keys); id++ {
		letters, next := j.row(id)
		if j.dense == nil {
			order.sort(j.size, letters, next)
		}
		w.Add(j.output(id, f), letters, next)
	}
	j.m.Release(j.tuples.Free())
	return w.Minimal(trim)
}

// NFA builds the intersection, projected to the kept tracks.
func (j *Join) NFA() *subset.NFA {
	w := subset.NewWriter(j.m, j.size)
	for id := 0; id < len(j.tuples.Keys); id++ {
		letters, next := j.row(id)
		w.Add(j.output(id, All), letters, next)
	}
	return w.NFA([]table.State{0})
}

// Empty reports whether the intersection is empty. It stores no edges, and stops at the first accepted word.
func (j *Join) Empty() bool {
	for id, checked := 0, 0; id < len(j.tuples.Keys); id++ {
		for ; checked < len(j.tuples.Keys); checked++ {
			if j.output(checked, All) != 0 {
				return false
			}
		}
		j.row(id)
	}
	return true
}
