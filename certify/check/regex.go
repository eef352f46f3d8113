package check

import "slices"

// regex proves that the automaton of a predicate accepts exactly the strings that its expression matches.
// Here an automaton first reads the letter 0, as a relation reads its signs, and so it may have several initial states.
func (s *system) regex(it *item) {
	l := it.args[1].listing
	vars, letters := l.variables(), []edge{{0, 2}}
	for track, f := range s.layout(vars) {
		var wider []edge
		for d := range letter(l.tracks[track].radix) {
			s.budget.check(len(wider) * edgeBytes)
			for _, e := range letters {
				wider = append(wider, edge{e.letter | d<<f.shift, e.to})
			}
		}
		letters = wider
	}
	require(s.equal(&relation{vars, reduce(s.budget, l.strings())}, s.matches(it.args[2], vars, letters)), "the automaton and the expression differ on some string")
}

// matches returns the strings of an expression, given a transition for each letter.
func (s *system) matches(e *node, vars []variable, letters []edge) (r *relation) {
	defer s.budget.leave(s.budget.enter(), &r)
	one := func(letters []edge) automaton {
		return automaton{[][]edge{{{0, 1}}, slices.Clone(letters), nil}, []bool{false, false, true}}
	}
	a := automaton{[][]edge{{{0, 1}}, nil}, []bool{false, e.is("concat") || e.is("star") || e.is("optional")}}
	switch e.text {
	case "any":
		a = one(letters)
	case "letters":
		a = one(nil)
		for _, digits := range e.args {
			var l letter
			require(len(digits.args) == len(vars), "a letter has the wrong number of digits")
			for track, f := range s.layout(vars) {
				d := digits.args[track].integer()
				require(d.IsUint64() && d.Uint64() <= uint64(f.mask), "%v is not a digit", d)
				l |= letter(d.Uint64()) << f.shift
			}
			a.rows[1] = append(a.rows[1], edge{l, 2})
		}
	case "intersect":
		return s.and(s.matches(e.args[0], vars, letters), s.matches(e.args[1], vars, letters))
	case "complement":
		return s.andNot(s.matches(&node{text: "star", args: []*node{{text: "any"}}}, vars, letters), s.matches(e.args[0], vars, letters))
	default:
		for _, arg := range e.args {
			b := s.matches(arg, vars, letters).automaton
			if e.is("star") || e.is("plus") {
				b.follow(b.rows[0])
			}
			if starts := b.shift(len(a.rows)); e.is("concat") {
				a.follow(starts)
				clear(a.accept)
			} else {
				a.rows[0] = append(a.rows[0], starts...)
			}
			a.rows, a.accept = append(a.rows, b.rows...), append(a.accept, b.accept...)
		}
	}
	return &relation{vars, determinize(s.budget, a)}
}

// follow lets each transition into an accepting state lead to the targets of starts too.
func (a automaton) follow(starts []edge) {
	for q, row := range a.rows {
		for _, e := range row {
			for i := 0; a.accept[e.to] && i < len(starts); i++ {
				a.rows[q] = append(a.rows[q], edge{e.letter, starts[i].to})
			}
		}
	}
}
