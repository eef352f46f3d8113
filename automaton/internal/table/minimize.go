package table

import (
	"slices"

	"github.com/certify/certify/automaton/internal/work"
)

// A partition gives state q the class p[q+1], which is one of the class's
// members plus 1. Dead, and the states that are dropped, have class 0.
type partition []State

// Minimize returns the minimal table with t's outputs and gaps, numbered breadth-first.
// If trim is set, output 0 means rejection, and states that can only reject become gaps.
//
// It takes O(m log n) time: Moore's rounds, which are much quicker on the
// shallow automata of this field, run for at most that long, and Hopcroft's
// algorithm takes over if they have not reached a congruence.
func Minimize(m *work.Meter, t *Table, trim bool) *Table {
	return minimize(m, t, trim, func(p partition) *Table { return p.quotient(m, t) })
}

func minimize(m *work.Meter, t *Table, trim bool, quotient func(partition) *Table) *Table {
	states := survivors(m, t, trim)
	if len(states) == 0 || states[0] != 0 {
		return Loop(m, t.Size, 0, false)
	}
	return quotient(refine(m, t, states, trim))
}

func refine(m *work.Meter, t *Table, states []State, trim bool) partition {
	if p := moore(m, t, states); p.congruent(m, t) {
		return p
	}
	return hopcroft(m, t, survivors(m, t, trim))
}

func survivors(m *work.Meter, t *Table, trim bool) []State {
	var live []bool
	if trim {
		live = Live(m, t.Out, func(q State) []State {
			_, next := t.Row(q)
			return next
		})
	}
	states := work.Make[State](m, t.States())[:0]
	for q := range State(t.States()) {
		if !trim || live[q] {
			states = append(states, q)
		}
	}
	return states
}

// moore refines the partition by output, using hashes of rows, so it may merge too much. It consumes open.
func moore(m *work.Meter, t *Table, open []State) partition {
	p := partition(work.Make[State](m, t.States()+1))
	hashes := work.Make[uint64](m, len(open))
	for i, q := range open {
		hashes[i] = uint64(uint32(t.Out[q]))
	}
	var weights []uint64
	if t.Dense() {
		weights = work.Make[uint64](m, t.Size)
		for l := range weights {
			weights[l] = weight(Letter(l))
		}
	}
	hashRows := func(lo, hi int) {
		for i := lo; i < hi; i++ {
			hashes[i] = p.hash(t, open[i], weights)
		}
	}
	refiner := NewRefiner(m, p[1:], 1)
	for open = refiner.Split(open, hashes); len(open) > 0; open = refiner.Split(open, hashes) {
		m.Parallel(len(open), t.rowCost(), hashRows)
	}
	return p
}

func weight(l Letter) uint64 { return Mix(Mix(uint64(l))) | 1 }

// hash is linear in the classes of q's targets, so that a gap adds nothing in either layout.
func (p partition) hash(t *Table, q State, weights []uint64) uint64 {
	letters, next := t.Row(q)
	h := uint64(p[q+1]) * 0xc2b2ae3d27d4eb4f
	if weights != nil {
		weights = weights[:len(next)]
		for l, to := range next {
			h += weights[l] * uint64(p[to+1])
		}
		return h
	}
	for i, to := range next {
		h += weight(letters[i]) * uint64(p[to+1])
	}
	return h
}

// congruent checks, exactly, that each state behaves as its class's leader does.
func (p partition) congruent(m *work.Meter, t *Table) bool {
	for q := range State(t.States()) {
		leader := p[q+1] - 1
		if leader == Dead || leader == q {
			continue
		}
		m.Tick(t.rowCost())
		if t.Out[q] != t.Out[leader] || !p.sameRow(t, q, leader) {
			return false
		}
	}
	return true
}

func (p partition) sameRow(t *Table, q, r State) bool {
	aLetters, a := t.Row(q)
	bLetters, b := t.Row(r)
	if t.Dense() {
		for l, to := range a {
			if p[to+1] != p[b[l]+1] {
				return false
			}
		}
		return true
	}
	for i, j := 0, 0; ; i, j = i+1, j+1 {
		for i < len(a) && p[a[i]+1] == 0 {
			i++
		}
		for j < len(b) && p[b[j]+1] == 0 {
			j++
		}
		if i == len(a) || j == len(b) {
			return i == len(a) && j == len(b)
		}
		if aLetters[i] != bLetters[j] || p[a[i]+1] != p[b[j]+1] {
			return false
		}
	}
}

// quotient returns the table of p's reachable classes, numbered breadth-first.
func (p partition) quotient(m *work.Meter, t *Table) *Table {
	const unseen = Dead - 1
	number := work.Make[State](m, len(p))
	number[0] = Dead
	classes, slots := 0, 0
	for q := range State(t.States()) {
		if p[q+1] == q+1 {
			_, next := t.Row(q)
			number[q+1], classes, slots = unseen, classes+1, slots+len(next)
		}
	}
	w := NewWriter(m, t.Size, t.Dense())
	w.Expect(classes, slots)
	queue := append(work.Make[State](m, classes)[:0], p[1]-1)
	number[p[1]] = 0
	var row []State
	for i := 0; i < len(queue); i++ {
		letters, next := t.Row(queue[i])
		row = work.Grow(m, row[:0], len(next))[:len(next)]
		for j, to := range next {
			row[j] = p[to+1]
		}
		for j, class := range row {
			if number[class] == unseen {
				number[class] = State(len(queue))
				queue = append(queue, class-1)
			}
			row[j] = number[class]
		}
		w.Add(t.Out[queue[i]], letters, row)
	}
	return w.Table()
}

// compact turns t, which is dense and numbered breadth-first, into its quotient. The first
// members of the classes are then in breadth-first order too, so rows only move down.
func (p partition) compact(m *work.Meter, t *Table) {
	number := work.Make[State](m, len(p)) // by class, plus 1
	var kept []State
	for q := range State(t.States()) {
		if class := p[q+1]; class != 0 && number[class] == 0 {
			kept = work.Append(m, kept, q)
			number[class] = State(len(kept))
		}
	}
	if len(kept) == t.States() {
		return
	}
	for i, class := range p {
		p[i] = number[class] - 1
	}
	t.Edges = 0
	for q, old := range kept {
		row := t.denseRow(State(q))
		for l, to := range t.denseRow(old) {
			row[l] = p[to+1]
			t.Edges += 1 - int(uint32(row[l])>>31)
		}
		t.Out[q] = t.Out[old]
		m.Tick(len(row))
	}
	last := (len(kept) - 1) >> t.shift
	clear(t.blocks[last+1:])
	t.Out, t.blocks = fitted(t.Out[:len(kept)]), t.blocks[:last+1]
	t.blocks[last] = fitted(t.blocks[last][:(len(kept)-last<<t.shift)*len(t.letters)])
}

// fitted returns s, or a copy if most of its array is spare.
func fitted[T any](s []T) []T {
	if cap(s) > 4*len(s) {
		return slices.Clone(s)
	}
	return s
}
