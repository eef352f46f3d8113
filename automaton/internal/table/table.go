// Package table stores deterministic transition tables and minimizes them.
//
// A table is dense (one slot for each state and letter) when that is no larger
// than listing its edges, and sparse otherwise, so the cost of every operation
// follows the edges that exist and not the size of the alphabet.
package table

import (
	"iter"
	"slices"
)

// A State numbers a state from 0, the start.
type State int32

// Dead is the target of a missing edge.
const Dead State = -1

// A Letter numbers a letter from 0.
type Letter uint64

// A Table is a partial deterministic automaton with an output in each state. It is immutable.
type Table struct {
	Size  Letter  // of the alphabet
	Out   []int32 // by state
	Edges int

	letters []Letter // dense: 0..Size-1; sparse: by edge, ascending within a row

	// Dense rows have Dead in their gaps. They lie in blocks of 1<<shift, so that a growing table is never copied.
	blocks [][]State
	shift  uint

	next  []State // sparse: by edge
	first []int   // sparse: where each row starts, and the end; nil if dense
}

// States returns the number of states.
func (t *Table) States() int { return len(t.Out) }

// Dense reports whether every row has a slot for every letter.
func (t *Table) Dense() bool { return t.first == nil }

// Bytes returns the memory that t occupies.
func (t *Table) Bytes() int64 {
	return 4*int64(cap(t.Out)+t.slots()) + 8*int64(cap(t.letters)+cap(t.first))
}

// Row returns the letters and targets of q, in letter order. A target may be Dead.
func (t *Table) Row(q State) ([]Letter, []State) {
	if t.first == nil {
		return t.letters, t.denseRow(q)
	}
	lo, hi := t.first[q], t.first[q+1]
	return t.letters[lo:hi], t.next[lo:hi]
}

func (t *Table) denseRow(q State) []State {
	block := int(q) >> (t.shift & 63)
	at := (int(q) - block<<(t.shift&63)) * len(t.letters)
	return t.blocks[block][at : at+len(t.letters)]
}

// slots returns the length of all rows together.
func (t *Table) slots() int {
	if t.first == nil {
		return len(t.Out) * len(t.letters)
	}
	return len(t.next)
}

// All yields the edges of q in letter order.
func (t *Table) All(q State) iter.Seq2[Letter, State] {
	return func(yield func(Letter, State) bool) {
		letters, next := t.Row(q)
		for i, to := range next {
			if to != Dead && !yield(letters[i], to) {
				return
			}
		}
	}
}

// Step returns the target of q on l.
func (t *Table) Step(q State, l Letter) State {
	if t.first == nil {
		return t.denseRow(q)[l]
	}
	letters, next := t.Row(q)
	if i, ok := slices.BinarySearch(letters, l); ok {
		return next[i]
	}
	return Dead
}

// WithOutputs returns a table with t's edges and other outputs.
func (t *Table) WithOutputs(f func(int32) int32) *Table {
	u := *t
	u.Out = make([]int32, len(t.Out))
	for q, out := range t.Out {
		u.Out[q] = f(out)
	}
	return &u
}

// Equal reports whether t and u are the same table. Equal tables have the same layout.
func (t *Table) Equal(u *Table) bool {
	return t.Size == u.Size && slices.Equal(t.Out, u.Out) && slices.Equal(t.next, u.next) &&
		slices.EqualFunc(t.blocks, u.blocks, slices.Equal) &&
		slices.Equal(t.first, u.first) && slices.Equal(t.letters, u.letters)
}

// Sink returns an accepting state that loops on every letter, or Dead.
func (t *Table) Sink() State {
	for q, out := range t.Out {
		_, next := t.Row(State(q))
		if out != 0 && Letter(len(next)) == t.Size &&
			!slices.ContainsFunc(next, func(to State) bool { return to != State(q) }) {
			return State(q)
		}
	}
	return Dead
}

// rowCost is the mean length of a row, at least 1.
func (t *Table) rowCost() int { return t.slots()/len(t.Out) + 1 }
