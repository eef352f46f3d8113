package subset

import (
	"slices"

	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// OnTheFly is the subset construction with minimization along the way (Nicol and
// Frohme, Deconstructing Subset Construction). Sets are compared by simulation, and
// a set that lies between one set of a merged state and the union of them all has
// that state's language, so it is never explored. It wins when the DFA is too
// large to learn and simulation is rich. n must be trim and sorted, with the outputs 0 and 1.
func OnTheFly(m *work.Meter, n *NFA) *table.Table {
	if n.States() > maxSimulated {
		m.Check(work.ErrDeclined)
	}
	n, order := Simulation(m, n)
	c := &convex{m: m, n: n, closure: newClosure(m, n, order), index: newSetIndex(m), least: newTries(m, 1)}
	c.accepting, c.letters = n.accepting(m), make([]table.Letter, n.Labels)
	for label := range c.letters {
		c.letters[label] = table.Letter(label)
	}
	step := newStepper(m, n)
	c.state(newSet(n.Starts))
	for explored, due := 0, 256; len(c.open) > 0; explored++ {
		if explored == due {
			due += 256 + c.merge()/2
		}
		q := c.open[len(c.open)-1] // depth first, which closes cycles early
		c.open = c.open[:len(c.open)-1]
		row := work.Make[State](m, n.Labels)
		for label := range row {
			row[label] = table.Dead
		}
		for _, mv := range step.successors(c.index.sets[q]) {
			row[mv.label] = c.state(mv.to)
		}
		c.rows[q] = row
	}
	t, _ := c.table()
	return table.Minimize(m, t, true)
}

// convex is a partly explored subset automaton whose states may have been merged.
type convex struct {
	m         *work.Meter
	n         *NFA
	closure   *closure
	accepting bitmap
	letters   []table.Letter

	index  *setIndex
	same   []State   // by set: an earlier one that it was merged with, or itself
	rows   [][]State // by set; nil until explored, and once merged
	unions []bitmap  // by set: the closures of all that were merged with it; nil if none was
	least  *tries    // merged sets
	open   []State
}

func (c *convex) find(q State) State {
	for c.same[q] != q {
		q, c.same[q] = c.same[q], c.same[c.same[q]]
	}
	return q
}

// state returns a state with the language of s, which is new if none is known to have it.
func (c *convex) state(s set) State {
	s = c.closure.load(s)
	covers := func(q State) bool { return s.within(c.unions[c.find(q)]) }
	if q := c.least.find(0, c.closure.bitmap, covers); q >= 0 {
		return q
	}
	q := c.index.add(s)
	if int(q) == len(c.same) {
		c.same, c.open = work.Append(c.m, c.same, q), work.Append(c.m, c.open, q)
		c.rows, c.unions = work.Append(c.m, c.rows, nil), work.Append(c.m, c.unions, nil)
	}
	return q
}

// table returns the automaton so far, with the sets of its states. An unexplored state has an output of its own.
func (c *convex) table() (*table.Table, []State) {
	number, sets := work.Make[State](c.m, len(c.same)), []State(nil)
	for q, same := range c.same {
		if number[q] = number[same]; int(same) == q {
			number[q], sets = State(len(sets)), append(sets, State(q))
		}
	}
	w := table.NewWriter(c.m, table.Letter(c.n.Labels), true)
	w.Expect(len(sets), 0)
	for _, q := range sets {
		out, row := c.n.output(c.index.sets[q], c.accepting), slices.Clone(c.rows[q])
		if row == nil {
			out = 2 + int32(q)
		}
		for label, to := range row {
			if to != table.Dead {
				row[label] = number[to]
			}
		}
		w.Add(out, c.letters[:len(row)], row)
	}
	return w.Table(), sets
}

// merge joins the states that are equivalent whatever the unexplored ones do, and returns how many there were.
func (c *convex) merge() int {
	t, sets := c.table()
	first := map[State]State{}
	for i, class := range table.Classes(c.m, t) {
		q := sets[i]
		leader, ok := first[class]
		if !ok {
			first[class] = q
			continue
		}
		union := c.union(leader)
		if c.unions[q] == nil {
			c.absorb(union, q, leader)
		}
		for j, chunk := range c.unions[q] {
			union[j] |= chunk
		}
		c.same[q], c.rows[q], c.unions[q] = leader, nil, nil
	}
	c.m.Release(t.Bytes())
	return len(sets)
}

func (c *convex) union(q State) bitmap {
	if c.unions[q] == nil {
		c.unions[q] = work.Make[uint32](c.m, chunks(c.n.States()))
		c.absorb(c.unions[q], q, q)
	}
	return c.unions[q]
}

// absorb records that set q has the language of leader, whose union is given.
func (c *convex) absorb(union bitmap, q, leader State) {
	s := c.index.sets[q]
	c.closure.load(s)
	for j, chunk := range c.closure.bitmap {
		union[j] |= chunk
	}
	if c.least.find(0, c.closure.bitmap, func(other State) bool { return c.find(other) == leader }) < 0 {
		c.least.insert(0, s, leader)
	}
}
