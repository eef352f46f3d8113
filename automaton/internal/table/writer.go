package table

import (
	"math/bits"

	"github.com/certify/certify/automaton/internal/work"
)

const (
	// narrow alphabets are always dense: a row is half a cache line.
	narrow = 8
	// sparseCost is the size of a sparse edge, in dense slots.
	sparseCost = 3
	// blockBits is log2 of the slots in a block of dense rows, roughly. Only the first block grows by copying.
	blockBits = 18
)

// A Writer builds a table row by row.
type Writer struct {
	m *work.Meter
	t Table

	last      State // the greatest target so far
	unordered bool  // the states are not numbered breadth-first
}

// NewWriter returns a writer over size letters. dense is a guess at the
// layout, which costs a copy if it is wrong.
func NewWriter(m *work.Meter, size Letter, dense bool) *Writer {
	w := &Writer{m: m, t: Table{Size: size}}
	if !dense && size > narrow {
		w.t.first = append(make([]int, 0, 32), 0)
		return w
	}
	w.t.letters = work.Make[Letter](m, size)
	w.t.blocks, w.t.shift = make([][]State, 1), uint(max(blockBits-bits.Len64(uint64(size-1)), 0))
	for l := range w.t.letters {
		w.t.letters[l] = Letter(l)
	}
	return w
}

// Expect makes room for a table of known size.
func (w *Writer) Expect(states, edges int) {
	t := &w.t
	t.Out = work.Grow(w.m, t.Out, states)
	if t.Dense() {
		t.blocks[0] = work.Grow(w.m, t.blocks[0], min(states, 1<<t.shift)*int(t.Size))
		return
	}
	t.first = work.Grow(w.m, t.first, states)
	t.next = work.Grow(w.m, t.next, edges)
	t.letters = work.Grow(w.m, t.letters, edges)
}

// Add appends a state. The letters ascend; Dead targets are left out.
func (w *Writer) Add(out int32, letters []Letter, next []State) {
	t := &w.t
	last, gaps, unordered := w.last, 0, w.last < State(len(t.Out))
	for _, to := range next {
		gaps += int(uint32(to) >> 31)
		if to > last {
			last, unordered = to, unordered || to > last+1
		}
	}
	w.last, w.unordered = last, w.unordered || unordered
	t.Out, t.Edges = work.Append(w.m, t.Out, out), t.Edges+len(next)-gaps
	w.m.Tick(len(next) + 1)
	if t.Dense() {
		row := w.newRow()
		if len(next) == len(row) {
			copy(row, next)
		} else {
			for l := range row {
				row[l] = Dead
			}
			for i, to := range next {
				row[letters[i]] = to
			}
		}
		return
	}
	t.next = work.Grow(w.m, t.next, len(next))
	t.letters = work.Grow(w.m, t.letters, len(next))
	for i, to := range next {
		if to != Dead {
			t.letters, t.next = append(t.letters, letters[i]), append(t.next, to)
		}
	}
	t.first = work.Append(w.m, t.first, t.Edges)
}

func (w *Writer) newRow() []State {
	t := &w.t
	size, full := len(t.letters), len(t.letters)<<t.shift
	if len(t.blocks[len(t.blocks)-1]) == full {
		t.blocks = append(t.blocks, work.Make[State](w.m, full)[:0])
	}
	block := &t.blocks[len(t.blocks)-1]
	at := len(*block)
	*block = work.Grow(w.m, *block, size)[:at+size]
	return (*block)[at:]
}

// Minimal is Minimize of what was written. It reuses the rows if they are dense and numbered breadth-first.
func (w *Writer) Minimal(trim bool) *Table {
	return minimize(w.m, &w.t, trim, func(p partition) *Table {
		if w.unordered || !w.t.Dense() {
			return p.quotient(w.m, &w.t)
		}
		p.compact(w.m, &w.t)
		return w.Table()
	})
}

// Table returns what was written, in the layout that its density calls for.
func (w *Writer) Table() *Table {
	t := &w.t
	if ShouldBeDense(t.Size, t.States(), t.Edges) == t.Dense() {
		return t
	}
	other := NewWriter(w.m, t.Size, !t.Dense())
	other.Expect(t.States(), t.Edges)
	for q, out := range t.Out {
		letters, next := t.Row(State(q))
		other.Add(out, letters, next)
	}
	return &other.t
}

// ShouldBeDense reports whether a table of this shape is stored densely.
func ShouldBeDense(size Letter, states, edges int) bool {
	return size <= narrow || size <= sparseCost*Letter(edges)/Letter(states)
}

// Loop returns the table of one state with the given output, which loops on every letter if total is set.
func Loop(m *work.Meter, size Letter, out int32, total bool) *Table {
	w := NewWriter(m, size, total)
	if total {
		w.Add(out, w.t.letters, work.Make[State](m, size))
	} else {
		w.Add(out, nil, nil)
	}
	return w.Table()
}

// Complete returns t with its gaps leading to a new last state, which has the output fill.
func Complete(m *work.Meter, t *Table, fill int32) *Table {
	n := t.States()
	if Letter(t.Edges/n) == t.Size {
		return t
	}
	w := NewWriter(m, t.Size, true)
	w.Expect(n+1, 0)
	row := work.Make[State](m, t.Size)
	for q := range State(n + 1) {
		for l := range row {
			row[l] = State(n)
		}
		out := fill
		if int(q) < n {
			out = t.Out[q]
			for l, to := range t.All(q) {
				row[l] = to
			}
		}
		w.Add(out, w.t.letters, row)
	}
	return w.Table()
}
