package check

import (
	"math/big"
	"slices"
)

// This file bounds a real linear form on a relation, by arithmetic on the paths of its automaton. docs/trust.md has the argument.

// maxTracks bounds the variables of such a form.
const maxTracks = 8

// A growth splits the worth of a digit at position transient + j*period + r into a*rate^j and a rest that tends to 0.
// All worths are multiplied by scale, which is positive, so that nothing need be divided.
type growth struct {
	*system
	*field
	transient, period int
	rate, scale       element
	filter            []element // applied to the worths at every period from a position on, it gives a
	stretch           element   // the rest is divided by this with each period; nil if it is not one power
}

// growth proves the hint that the counts of valid strings obey a recurrence whose roots, but for the rate, are inside the unit circle.
// The counts of one length are a linear function of those of the last, so one instance of the recurrence implies all the later ones.
func (s *system) growth(n *node) *growth {
	f := newField(s.budget, slices.Concat(n.args[0].coefficients()...), n.args[1].integer())
	g := &growth{system: s, field: f, transient: n.args[2].between(0, maxBits), period: n.args[3].between(1, maxBits), rate: f.number(n.args[5])}
	recurrence := n.args[4].integers()
	require(len(recurrence) > 1 && recurrence[len(recurrence)-1].Cmp(big.NewInt(1)) == 0, "the recurrence is not monic")
	for q := 1; q < len(s.valid.rows); q++ {
		sum := new(big.Int)
		for i, c := range recurrence {
			sum.Add(sum, new(big.Int).Mul(c, s.count(g.transient+i*g.period, int32(q))))
		}
		require(sum.Sign() == 0, "the valid strings do not obey the recurrence")
	}
	filter, value := f.divide(n.args[4].coefficients(), g.rate)
	require(f.sign(value) == 0 && f.sign(g.rate.minus(rational(big.NewInt(1)))) > 0 && f.stable(filter), "the rate is not the one root outside the unit circle")
	_, g.scale = f.divide(filter, g.rate)
	if g.filter = filter; len(filter) == 1 {
		g.stretch = g.rate // there is no rest, and any number above 1 serves
	} else if len(filter) == 2 && recurrence[0].Sign() > 0 {
		g.stretch = element{}.plus(new(big.Rat).SetFrac(big.NewInt(1), recurrence[0]), g.rate)
	}
	return g
}

// A column is all that the worth of a transition depends on, but for whole periods.
type column struct {
	signs, digits  letter
	valid          [maxTracks]int32 // the states of the test for valid strings, which are 0 at the signs
	position       int
	wraps, started bool // the digits before it are a period further up; one of them is not 0
}

// A network is the automaton of a relation, with indices of columns for letters. Each assignment has a path, and every path is one.
type network struct {
	*growth
	automaton
	vars    []variable
	columns []column
}

func (g *growth) network(r *relation) *network {
	if len(r.vars) > maxTracks {
		giveUp("a sum has too many terms")
	}
	type state struct {
		q, left int32 // left digits follow, and whole periods
		column        // of which only signs, valid and started are set
	}
	w, index := &network{growth: g, vars: r.vars}, map[column]letter{}
	transient, b := int32(g.transient), g.system.budget
	w.automaton = reduce(b, explore(b, state{left: transient + 1}, func(at state, emit func(letter, state)) bool {
		for _, position := range []int32{at.left - 1, at.left + int32(g.period) - 1} {
			if position < 0 || position >= at.left && at.left != transient {
				continue
			}
			for _, e := range r.rows[at.q] {
				c, next := at.column, state{e.to, position, at.column}
				if c.position, c.wraps = int(position), position >= at.left; at.q == 0 {
					c.signs, next.signs = e.letter, e.letter
				} else {
					c.digits, next.started = e.letter, at.started || e.letter != 0
				}
				for t := range r.vars {
					row := g.valid.rows[at.valid[t]]
					next.valid[t] = row[slices.IndexFunc(row, func(e edge) bool { return e.letter == g.digit(c.digits, t) })].to
				}
				if _, ok := index[c]; !ok {
					index[c], w.columns = letter(len(w.columns)), append(w.columns, c)
				}
				emit(index[c], next)
			}
		}
		return at.left == 0 && r.accept[at.q]
	}))
	return w
}

// A form is a constant plus multiples of variables.
type form struct {
	constant element
	factors  map[variable]element
}

// weights returns what each column adds to a form: the part that grows, and the rest.
func (w *network) weights(f form) (dominant, rest []element) {
	for _, c := range w.columns {
		var a, whole element
		for t, v := range w.vars {
			var worths []element // a digit is worth the valid strings that have a smaller one in its place
			for i := range w.filter {
				sum := new(big.Int)
				for _, e := range w.valid.rows[c.valid[t]] {
					if e.letter < w.digit(c.digits, t) {
						sum.Add(sum, w.count(c.position+i*w.period, e.to))
					}
				}
				worths = append(worths, rational(sum))
			}
			factor := element{}.plus(big.NewRat(1-2*int64(w.digit(c.signs, t)), 1), f.factors[v])
			whole = whole.add(w.times(factor, w.times(w.scale, worths[0])))
			for i, worth := range worths {
				a = a.add(w.times(factor, w.times(w.filter[i], worth)))
			}
		}
		if c.position < w.transient {
			a = whole
		}
		dominant, rest = append(dominant, a), append(rest, whole.minus(a))
	}
	return dominant, rest
}

// A label is a path, with its value.
type label struct {
	state, length, periods int
	value                  element
	before                 *label
}

// relax returns the greatest value with which each state is reached (Bellman and Ford), or nil once a new best path meets stop.
// It takes shorter paths first, and step must not give a longer one more.
func (w *network) relax(queue []*label, rows [][]edge, step func(*label, edge) element, stop func(*label) bool) []*label {
	best := make([]*label, len(rows))
	for _, l := range queue {
		best[l.state] = l
	}
	for made := 0; len(queue) > 0; queue = queue[1:] {
		l := queue[0]
		if w.system.budget.check(made * stateBytes); best[l.state] != l && best[l.state].length == l.length {
			continue
		} else if stop(l) {
			return nil
		}
		for _, e := range rows[l.state] {
			next := &label{int(e.to), l.length + 1, l.periods, step(l, e), l}
			if w.columns[e.letter].wraps {
				next.periods++
			}
			if best[e.to] == nil || w.sign(next.value.minus(best[e.to].value)) > 0 {
				best[e.to], queue, made = next, append(queue, next), made+1
			}
		}
	}
	return best
}

// cyclic reports whether the transitions that pass a test have a cycle.
func (w *network) cyclic(rows [][]edge, test func(from int, e edge) bool) bool {
	open, closed := make([]bool, len(rows)), make([]bool, len(rows))
	var leads func(q int) bool
	leads = func(q int) bool {
		if !open[q] {
			open[q] = true
			closed[q] = !slices.ContainsFunc(rows[q], func(e edge) bool { return test(q, e) && leads(int(e.to)) })
		}
		return !closed[q]
	}
	for q := range rows {
		if leads(q) {
			return true
		}
	}
	return false
}

// losses returns the greatest dominant part with which each state is reached, and by how much a transition falls short of that.
// It returns nil if a cycle gains, since that then gains more each time, and the form has no upper bound.
func (w *network) losses(dominant []element) (potentials []*label, loss func(from int, e edge) element) {
	step := func(l *label, e edge) element {
		if w.columns[e.letter].wraps {
			return w.times(l.value, w.rate).add(dominant[e.letter])
		}
		return l.value.add(dominant[e.letter])
	}
	potentials = w.relax([]*label{{}}, w.rows, step, func(l *label) bool {
		k := l.before
		for k != nil && k.state != l.state {
			k = k.before
		}
		return k != nil
	})
	return potentials, func(from int, e edge) element { return potentials[e.to].value.minus(step(potentials[from], e)) }
}

// level reports whether a form has an upper bound, and has a lower one too on infinitely many assignments.
func (w *network) level(f form) bool {
	dominant, _ := w.weights(f)
	potentials, loss := w.losses(dominant)
	return potentials != nil && w.cyclic(w.rows, func(q int, e edge) bool { return w.columns[e.letter].started && w.sign(loss(q, e)) == 0 })
}

// A height says how the supremum of a form compares with 0.
type height int

const (
	below height = iota
	approached
	attained
	above
	unbounded
)

// height searches up from the last digit. After j periods, a label has the value so far times stretch^j.
func (w *network) height(f form) height {
	dominant, rest := w.weights(f)
	potentials, loss := w.losses(dominant)
	if potentials == nil {
		return unbounded
	} else if w.stretch == nil {
		giveUp("its numeration has no quadratic growth")
	}
	var ends []*label
	back := make([][]edge, len(w.rows))
	for q, row := range w.rows {
		for _, e := range row {
			back[e.to] = append(back[e.to], edge{e.letter, int32(q)})
		}
		if w.accept[q] {
			ends = append(ends, &label{state: q, value: w.times(w.scale, f.constant).add(potentials[q].value)})
		}
	}
	lossOf := func(q int, e edge) element { return loss(int(e.to), edge{e.letter, int32(q)}) }
	units := []element{rational(big.NewInt(1))}
	step := func(l *label, e edge) element {
		for len(units) <= l.periods {
			units = append(units, w.times(units[len(units)-1], w.times(w.rate, w.stretch)))
		}
		value := l.value.add(rest[e.letter]).minus(w.times(units[l.periods], lossOf(l.state, e)))
		if w.columns[e.letter].wraps {
			return w.times(value, w.stretch)
		}
		return value
	}
	switch best := w.relax(ends, back, step, func(l *label) bool { return l.state == 0 && w.sign(l.value) > 0 }); {
	case best == nil:
		return above
	case best[0] != nil && w.sign(best[0].value) == 0:
		return attained
	case w.cyclic(back, func(q int, e edge) bool {
		return w.sign(lossOf(q, e)) == 0 && w.sign(step(best[q], e).minus(best[e.to].value)) == 0
	}):
		return approached
	}
	return below
}

// digit returns that of a track, in a letter of one numeration.
func (g *growth) digit(l letter, track int) letter { return l >> (track * g.width) & (1<<g.width - 1) }
