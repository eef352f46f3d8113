package check

import (
	"math/big"
	"slices"
)

// A listing is an automaton as a certificate writes it. Its rows are sorted.
type listing struct {
	tracks  []*system // which the resolver fills in
	order   order
	rows    [][]edge
	outputs []int32
}

// An order is the end at which a listing starts reading.
type order bool

const msd, lsd order = false, true

func nonzero(output int32) bool { return output != 0 }

// variables returns a new natural variable for each track.
func (l *listing) variables() (vars []variable) {
	for _, s := range l.tracks {
		vars = append(vars, s.fresh(natural))
	}
	return vars
}

// strings returns an automaton for the letter 0 and then a string on which l has a nonzero output.
func (l *listing) strings() automaton {
	a := automaton{[][]edge{{{0, 1}}}, []bool{false}}
	for q, row := range l.rows {
		a.rows, a.accept = append(a.rows, slices.Clone(row)), append(a.accept, l.outputs[q] != 0)
	}
	automaton{rows: a.rows[1:]}.shift(1)
	return a
}

// exact reports whether l accepts valid strings only, and with any padding if with some. It may fail if l is not minimal.
func (s *system) exact(l *listing) bool {
	for q, row := range l.rows {
		zero := len(row) > 0 && row[0].letter == 0
		if l.order == lsd && (l.outputs[q] != 0) != (zero && l.outputs[row[0].to] != 0) ||
			l.order == msd && q == 0 && (len(row) > 0 || l.outputs[0] != 0) && (!zero || row[0].to != 0) {
			return false
		}
	}
	vars := l.variables()
	return s.andNot(&relation{vars, s.padded(l, nonzero, true)}, s.domain(vars...)).empty()
}

// padded turns the strings on which l has a wanted output into the automaton of a relation on
// the naturals, valid or not. If anyPadding is false, strings with leading zeros are ignored.
func (s *system) padded(l *listing, wanted func(int32) bool, anyPadding bool) automaton {
	const zeros, offset = 1, 2 // state 0 reads the signs, state 1 the leading zeros, and l's states follow
	a := automaton{make([][]edge, offset+len(l.rows)), make([]bool, offset+len(l.rows))}
	var starts []int
	for q, row := range l.rows {
		start, final := q == 0, wanted(l.outputs[q])
		for _, e := range row {
			from, to := int32(q), e.to
			if l.order == lsd {
				from, to = to, from
			}
			a.rows[from+offset] = append(a.rows[from+offset], edge{e.letter, to + offset})
		}
		if l.order == lsd {
			start, final = final, start
		}
		if a.accept[q+offset] = final; start {
			starts = append(starts, q+offset)
		}
	}
	a.rows[0], a.rows[zeros] = []edge{{0, zeros}}, []edge{{0, zeros}}
	for _, q := range starts {
		a.accept[zeros] = a.accept[zeros] || a.accept[q]
		for _, e := range a.rows[q] {
			if anyPadding || e.letter != 0 {
				a.rows[zeros] = append(a.rows[zeros], e)
			}
		}
	}
	return determinize(s.budget, a.closed())
}

// ranks is padded, cut down to valid representations, as a relation on their ranks in radix order.
func (s *system) ranks(l *listing, wanted func(int32) bool, anyPadding bool) template {
	vars := l.variables()
	return template{vars, s.and(&relation{slices.Clone(vars), s.padded(l, wanted, anyPadding)}, s.domain(vars...))}
}

// load is ranks, as a relation on the universe.
func (s *system) load(l *listing, wanted func(int32) bool, anyPadding bool) template {
	t := s.ranks(l, wanted, anyPadding)
	vars, r := t.params, t.relation
	for i, track := range l.tracks {
		if digits := vars[i]; track.universe == integer {
			vars[i] = track.fresh(integer)
			r = s.exists(s.and(r, s.instance(track.signed, digits, vars[i])), digits)
		}
	}
	return template{vars, r}
}

// outputs returns the graph of the word l, with the output last.
func (s *system) outputs(l *listing) template {
	var vars []variable
	for _, track := range l.tracks {
		vars = append(vars, track.fresh(track.universe))
	}
	y, graph := s.fresh(integer), constantly(false)
	for _, output := range slices.Compact(slices.Sorted(slices.Values(l.outputs))) {
		inputs := s.load(l, func(o int32) bool { return o == output }, false)
		graph = s.or(graph, s.and(s.instance(inputs, vars...), s.constant(y, big.NewInt(int64(output)))))
	}
	return template{append(vars, y), graph}
}
