package check

import (
	"cmp"
	"slices"
)

// A variable ranges over the naturals if it is even, and over the integers if it is odd.
// Its next bits say in which numeration its track is written, which never changes what a formula means.
type variable int64

const (
	natural variable = iota
	integer
)

func (s *system) fresh(domain variable) variable {
	s.budget.variables++
	return 2*(s.budget.variables*maxSystems+s.index) + domain
}

// of returns the numeration of v.
func (s *system) of(v variable) *system { return s.budget.systems[v/2%maxSystems] }

// near returns the numeration of the oldest variable of the forms, or else s.
func (s *system) near(forms ...linear) *system {
	var vars []variable
	for _, l := range forms {
		vars = merged(vars, l.vars())
	}
	if len(vars) == 0 {
		return s
	}
	return s.of(vars[0])
}

func (s *system) several(count int, domain variable) (vars []variable) {
	for range count {
		vars = append(vars, s.fresh(domain))
	}
	return vars
}

// A relation is a set of assignments. It has a track for each of its variables, and leaves other
// variables free. Its automaton reads a letter of signs (1 for negative; 0 is never negative), and
// then the magnitudes, most significant digit first. It accepts every padding of the assignments in
// the set and nothing else, is reduced, and never re-enters its start state.
type relation struct {
	vars []variable // increasing
	automaton
}

func constantly(holds bool) *relation {
	if holds {
		return &relation{automaton: automaton{[][]edge{{{0, 1}}, {{0, 1}}}, []bool{false, true}}}
	}
	return &relation{automaton: automaton{[][]edge{nil}, []bool{false}}}
}

func (r *relation) empty() bool { return len(r.rows[0]) == 0 }

// bytes returns the memory that r takes.
func (r *relation) bytes() (size int64) {
	for q := 0; r != nil && q < len(r.rows); q++ {
		size += 32 + 16*int64(cap(r.rows[q]))
	}
	return size
}

func merged[T cmp.Ordered](a, b []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

func without(a, b []variable) []variable {
	return slices.DeleteFunc(slices.Clone(a), func(v variable) bool { return slices.Contains(b, v) })
}

// A slot is the place of a track in a letter.
type slot struct {
	shift int
	mask  letter
}

func (f slot) digit(l letter) letter { return l >> f.shift & f.mask }

// layout returns the slot of each variable.
func (s *system) layout(vars []variable) []slot {
	slots, shift := make([]slot, len(vars)), 0
	for i, v := range vars {
		width := s.of(v).width
		if slots[i], shift = (slot{shift, 1<<width - 1}), shift+width; shift > 64 {
			giveUp("too many variables at once")
		}
	}
	return slots
}

// relabel copies a, whose tracks are named by from, moving each digit to its place in to, if it has one.
func (s *system) relabel(a automaton, from, to []variable) automaton {
	move, rows := s.mover(from, to), make([][]edge, len(a.rows))
	for q, row := range a.rows {
		rows[q] = make([]edge, len(row))
		for i, e := range row {
			rows[q][i] = edge{move(e.letter), e.to}
		}
	}
	return automaton{rows, a.accept}
}

// mover returns the function that moves each digit of a letter over from to its place in to, if it has one. The other places get 0.
func (s *system) mover(from, to []variable) func(letter) letter {
	var sources, targets []slot
	slots := s.layout(to)
	for i, f := range s.layout(from) {
		if place := slices.Index(to, from[i]); place >= 0 {
			sources, targets = append(sources, f), append(targets, slots[place])
		}
	}
	return func(l letter) (moved letter) {
		for i, f := range sources {
			moved |= f.digit(l) << targets[i].shift
		}
		return moved
	}
}

// mask returns the bits of a letter over vars that belong to the variables which pass the test.
func (s *system) mask(vars []variable, test func(variable) bool) (bits letter) {
	for i, f := range s.layout(vars) {
		if test(vars[i]) {
			bits |= f.mask << f.shift
		}
	}
	return bits
}

// A template is a relation with its variables in the order of their arguments.
type template struct {
	params []variable
	*relation
}

// instance puts distinct variables in the place of the parameters.
func (s *system) instance(t template, args ...variable) *relation {
	names := make([]variable, len(t.vars))
	for i, v := range t.vars {
		if names[i] = args[slices.Index(t.params, v)]; s.of(names[i]) != s.of(v) {
			giveUp("a variable is read in two numerations")
		}
	}
	vars := merged(names, nil)
	a := s.relabel(t.automaton, names, vars)
	naturals := s.mask(vars, func(v variable) bool { return v%2 == natural })
	a.rows[0] = slices.DeleteFunc(a.rows[0], func(e edge) bool { return e.letter&naturals != 0 })
	for _, row := range a.rows {
		slices.SortFunc(row, compareEdges)
	}
	return &relation{vars, reduce(s.budget, a)}
}

// and returns the intersection of a and b.
func (s *system) and(a, b *relation) *relation {
	switch {
	case a.empty() || len(b.vars) == 0 && !b.empty():
		return a
	case b.empty() || len(a.vars) == 0:
		return b
	}
	return s.product(a, b, &inequality{op: "="})
}

// product runs a, b and a linear constraint side by side. Rows are joined on the shared tracks.
func (s *system) product(a, b *relation, c *inequality) *relation {
	vars := merged(a.vars, b.vars)
	left, right := s.relabel(a.automaton, a.vars, vars), s.relabel(b.automaton, b.vars, vars)
	shared := s.mask(vars, func(v variable) bool { return slices.Contains(a.vars, v) && slices.Contains(b.vars, v) })
	byShared := func(e, f edge) int { return cmp.Compare(e.letter&shared, f.letter&shared) }
	for _, row := range right.rows {
		slices.SortFunc(row, byShared)
	}
	type state struct {
		p, q int32
		carry
	}
	return &relation{vars, reduce(s.budget, explore(s.budget, state{}, func(at state, emit func(letter, state)) bool {
		step, row := s.stepper(c, at.carry, at.p == 0), right.rows[at.q]
		for _, e := range left.rows[at.p] {
			s.budget.check(0)
			i, _ := slices.BinarySearchFunc(row, e, byShared)
			for ; i < len(row) && (row[i].letter^e.letter)&shared == 0; i++ {
				l := e.letter | row[i].letter
				if next, ok := step(l); ok {
					emit(l, state{e.to, row[i].to, next})
				}
			}
		}
		return left.accept[at.p] && right.accept[at.q] && c.accepts(at.carry)
	}))}
}

// or returns the union of the parts.
func (s *system) or(parts ...*relation) *relation {
	var vars []variable
	for _, r := range parts {
		vars = merged(vars, r.vars)
	}
	all := automaton{[][]edge{nil}, []bool{false}}
	for _, r := range parts {
		r = s.and(r, s.domain(without(vars, r.vars)...))
		a := s.relabel(r.automaton, r.vars, vars)
		all.rows[0] = append(all.rows[0], a.shift(len(all.rows))...)
		all.rows, all.accept = append(all.rows, a.rows...), append(all.accept, a.accept...)
	}
	return &relation{vars, determinize(s.budget, all)}
}

// andNot returns the assignments of a that are not in b.
func (s *system) andNot(a, b *relation) *relation {
	a = s.and(a, s.domain(without(b.vars, a.vars)...))
	if a.empty() || b.empty() {
		return a
	}
	right := s.relabel(b.automaton, b.vars, a.vars) // still sorted, as the tracks keep their order
	shared := s.mask(a.vars, func(v variable) bool { return slices.Contains(b.vars, v) })
	dead := int32(len(right.rows))
	right.rows = append(right.rows, nil)
	return &relation{a.vars, reduce(s.budget, explore(s.budget, [2]int32{}, func(at [2]int32, emit func(letter, [2]int32)) bool {
		row := right.rows[at[1]]
		for _, e := range a.rows[at[0]] {
			next := [2]int32{e.to, dead}
			if i, ok := slices.BinarySearchFunc(row, e.letter&shared, func(f edge, l letter) int { return cmp.Compare(f.letter, l) }); ok {
				next[1] = row[i].to
			}
			emit(e.letter, next)
		}
		return a.accept[at[0]] && (at[1] == dead || !b.accept[at[1]])
	}))}
}

func (s *system) not(r *relation) *relation { return s.andNot(constantly(true), r) }

// xor returns the assignments on which a and b differ.
func (s *system) xor(a, b *relation) *relation { return s.or(s.andNot(a, b), s.andNot(b, a)) }

func (s *system) equal(a, b *relation) bool { return s.andNot(a, b).empty() && s.andNot(b, a).empty() }

// exists projects the hidden variables away.
func (s *system) exists(r *relation, hidden ...variable) *relation {
	vars := without(r.vars, hidden)
	switch {
	case len(vars) == len(r.vars):
		return r
	case len(vars) == 0 || r.empty():
		return constantly(!r.empty())
	}
	return &relation{vars, determinize(s.budget, s.relabel(r.automaton, r.vars, vars).closed())}
}

// unbounded reports whether v takes infinitely many values in r:
// whether some cycle can be reached after a nonzero digit of v.
func (s *system) unbounded(r *relation, v variable) bool {
	track := slices.Index(r.vars, v)
	if track < 0 {
		return !r.empty()
	}
	f, open, closed := s.layout(r.vars)[track], make([]bool, len(r.rows)), make([]bool, len(r.rows))
	var cyclic func(e edge) bool
	cyclic = func(e edge) bool {
		if open[e.to] {
			return !closed[e.to]
		}
		open[e.to] = true
		closed[e.to] = !slices.ContainsFunc(r.rows[e.to], cyclic)
		return !closed[e.to]
	}
	return slices.ContainsFunc(r.rows[1:], func(row []edge) bool {
		return slices.ContainsFunc(row, func(e edge) bool { return f.digit(e.letter) != 0 && cyclic(e) })
	})
}
