package check

import (
	"maps"
	"math/big"
	"slices"
)

// This file gives a meaning to the terms that count: a count, a sum whose bounds do not differ by a constant, and a function made of them.
// Such a term is a series. It enters a formula once it, or a larger term around it, is found to have an automaton where the premises hold.

// These travel as panics.
type (
	counts  struct{} // a term that is being probed counts
	noGraph struct{} // no automaton within the present number of states was found for a term
)

// The states that a search for an automaton may have at first, at most for a graph, and at most.
const firstStates, graphStates, maxStates = 1 << 8, 1 << 14, 1 << 20

// succeeds reports whether work ends without a panic of type T.
func succeeds[T any](work func()) (ok bool) {
	defer rescue(func(T) {})
	work()
	return true
}

// persist does the work on an item again, with more states for each search, for as long as one of them fails.
func (b *budget) persist(work func()) {
	held, frames := b.held, b.frames
	for b.states, b.starved = firstStates, false; !succeeds[noGraph](work); b.states, b.starved, b.held, b.frames = b.states*8, false, held, frames {
		if !b.starved {
			giveUp("no automaton was found for a term that counts")
		}
	}
}

// counting is called at a term that has no automaton as it stands.
func (env scope) counting() {
	if env.probing {
		panic(counts{})
	}
	panic(noGraph{})
}

// probe returns the value of t unless it counts, or multiplies two unbounded terms. Its formulas and its arguments may.
func (s *system) probe(t *node, env scope) (v value, ok bool) {
	env.probing = true
	ok = succeeds[counts](func() { v = s.term(t, env) })
	return v, ok
}

// lift returns the value of t if it does not count, or an automaton is found for the whole of it.
func (s *system) lift(t *node, env scope) (v value, ok bool) {
	if v, ok = s.probe(t, env); ok {
		return v, true
	}
	var vars []variable
	t.contains(func(n *node) bool {
		if n.kind == nameToken {
			vars = merged(vars, env.names[n.text].vars())
		}
		return false
	})
	ok = succeeds[noGraph](func() {
		region := s.reached(s.domain(vars...), env)
		region = s.exists(region, without(region.vars, vars)...)
		x, defined := s.series(t, env, s.domain(vars...))
		v = s.automatic(x, s.and(region, defined))
	})
	return v, ok
}

func anyValue(*big.Int) bool { return true }

// tabulated returns the value on a region that has the given values on disjoint sets, and 0 on the rest.
func (s *system) tabulated(region *relation, values []*big.Int, sets []*relation) value {
	y := s.fresh(integer)
	cases := []*relation{s.and(s.andNot(region, s.or(sets...)), s.constant(y, new(big.Int)))}
	for i, c := range values {
		cases = append(cases, s.and(sets[i], s.constant(y, c)))
	}
	return helper(y, s.or(cases...))
}

// automatic returns x as a value on a region. If its rows are too many, it builds the automaton of x - y + 1 = 1
// from ever larger rows. That is right as far as it goes, so it is the graph once it has a y for every assignment.
func (s *system) automatic(x series, region *relation) (v value) {
	most := graphStates
	tabulate := func() {
		values, sets := s.levels(x, most, func(v vector) vector { return v }, anyValue)
		v = s.tabulated(region, values, sets)
	}
	if x = s.multiply(indicator(region), x); succeeds[noGraph](tabulate) {
		return v
	}
	// On finitely many assignments, the rank may be high and the entries long, but more states are sure to do.
	finite := !slices.ContainsFunc(region.vars, func(v variable) bool { return s.unbounded(region, v) })
	if finite && s.budget.states < graphStates && slices.ContainsFunc(slices.Collect(maps.Values(s.lattice(x.start, x.rows))), func(row vector) bool { return row.dot(x.final).Sign() != 0 }) {
		panic(noGraph{})
	}
	if x, most = s.minimal(x), maxStates; (len(x.rows) > 16 || !s.endless(x)) && succeeds[noGraph](tabulate) {
		return v
	}
	y := s.fresh(integer)
	pairs := s.and(region, s.domain(y))
	gap := s.minimal(plus(s.multiply(indicator(pairs), x), big.NewInt(-1), s.counted(plain(y.linear().offset(-1)), pairs)))
	for bits := 1; bits < maxBits; bits += 1 + bits/4 {
		_, sets := s.levels(gap, graphStates, func(v vector) vector {
			for _, c := range v {
				if c.BitLen() > bits {
					return nil
				}
			}
			return v
		}, func(c *big.Int) bool { return c.Cmp(one()) == 0 })
		if len(sets) > 0 && s.andNot(region, s.exists(sets[0], y)).empty() {
			return helper(y, sets[0])
		}
	}
	panic(noGraph{})
}

// counted returns a value as a series on a region: the naturals below it, less those below its negative.
func (s *system) counted(v value, region *relation) series {
	if v.known() {
		return plus(series{}, v.constant, indicator(region))
	}
	z := s.fresh(natural)
	below := func(v value) series {
		return s.total(indicator(s.and(region, s.compare(plain(z.linear()), "<", v))), z)
	}
	return plus(below(v), big.NewInt(-1), below(v.times(big.NewInt(-1))))
}

// series returns t on all the assignments of its variables, which are the region, and where it is defined. It means nothing elsewhere, or where a premise fails.
func (s *system) series(t *node, env scope, region *relation) (x series, defined *relation) {
	defer s.budget.leave(s.budget.enter(), &defined)
	if v, ok := s.probe(t, env); ok {
		return s.counted(v, region), s.exists(v.where, v.helpers...)
	}
	switch t.text {
	case "+", "-", "*":
		x, first := s.series(t.args[0], env, region)
		y, second := s.series(t.args[1], env, region)
		if t.is("*") {
			return s.minimal(s.multiply(s.minimal(x), s.minimal(y))), s.and(first, second)
		}
		return plus(x, big.NewInt(map[string]int64{"+": 1, "-": -1}[t.text]), y), s.and(first, second)
	case "/", "%":
		if c, ok := s.probe(t.args[1], env); ok && c.known() && c.constant.Sign() != 0 {
			x, defined = s.series(t.args[0], env, region)
			return s.divided(x, c.constant, t.is("%")), defined
		}
	case "if":
		test := s.formula(t.args[0], env, true)
		x, first := s.series(t.args[1], env.operand(t, 1), region)
		y, second := s.series(t.args[2], env.operand(t, 2), region)
		x, y = s.multiply(indicator(s.and(region, test)), x), s.multiply(indicator(s.andNot(region, test)), y)
		return plus(x, one(), y), s.or(s.and(first, test), s.andNot(second, test))
	case "count":
		inner, vars := s.declare(env, t.args[0])
		solutions := s.and(s.formula(t.args[1], inner, true), s.domain(vars...))
		defined = s.finite(solutions, vars)
		return s.total(indicator(s.and(s.and(region, defined), solutions)), vars...), defined
	case "sum":
		j, within, inner, ends := s.span(t, env)
		x, defined = s.series(t.args[3], inner, s.and(region, s.domain(j)))
		return s.total(s.multiply(indicator(s.and(region, within)), s.minimal(x)), j), s.andNot(ends, s.exists(s.andNot(within, defined), j))
	case "apply":
		x, domain := t.definition.series()
		ys, links := s.several(len(domain.params), integer), region
		for i, arg := range t.args[1:] {
			links = s.and(links, s.graph(s.term(arg, env), ys[i]))
		}
		x.vars = ys
		return s.total(s.multiply(indicator(links), x), ys...), s.exists(s.and(links, s.instance(domain, ys...)), ys...)
	}
	panic(noGraph{})
}

// span gives the index of a sum a variable, and returns its range, the scope of the body, and where the bounds are defined.
func (s *system) span(t *node, env scope) (j variable, within *relation, inner scope, ends *relation) {
	j = s.fresh(integer)
	first, last := s.term(t.args[0], env), s.term(t.args[1], env)
	within = s.and(s.compare(first, "<=", plain(j.linear())), s.compare(plain(j.linear()), "<=", last))
	return j, within, env.given(within).with(t.args[2].args[0].text, j.linear()), s.and(s.exists(first.where, first.helpers...), s.exists(last.where, last.helpers...))
}

// divided returns x/c, or x%c. The rows modulo c are finitely many, which gives the remainder, and c divides the first rows of what is left.
func (s *system) divided(x series, c *big.Int, remainder bool) series {
	x = s.minimal(x)
	values, sets := s.levels(x, maxStates, func(v vector) vector {
		reduced := vector{}
		for i, entry := range v {
			reduced.add(new(big.Int).Mod(entry, c), vector{i: one()})
		}
		return reduced
	}, anyValue)
	var rest series
	for i, value := range values {
		if value = new(big.Int).Mod(value, c); c.Sign() < 0 && value.Sign() > 0 {
			value.Add(value, c)
		}
		rest = plus(rest, value, indicator(sets[i]))
	}
	if remainder {
		return rest
	}
	x = s.minimal(plus(x, big.NewInt(-1), rest))
	for _, v := range x.start {
		for i := range v {
			v[i] = new(big.Int).Quo(v[i], c)
		}
	}
	return x
}

// series returns a function that counts, with a track for each parameter in order, and its domain.
func (d *definition) series() (series, template) {
	if d.domain.relation != nil {
		return d.counted, d.domain
	}
	s, it := d.system, d.item()
	if it.is("let") {
		env, vars := s.declare(scope{}, it.args[1], integer)
		d.counted, d.domain.relation = s.series(it.args[2], env, s.domain(vars...))
		d.counted, d.domain.params = s.minimal(d.counted), vars
	} else {
		d.counted, d.domain = s.matrices(it.member(d.key))
	}
	s.budget.keep(d, int64(len(d.counted.rows)*len(d.counted.rows)*edgeBytes))
	return d.counted, d.domain
}

// matrices returns the series that is the hint of a regular sequence from its first index on, and 0 below that.
func (s *system) matrices(m member) (series, template) {
	n, hint := s.fresh(integer), m.automata[0].args
	x := series{[]variable{n}, fan{}, make([]fan, len(hint[0].args)), vector{}}
	require(len(hint[1].args) == len(x.rows), "the vectors have different lengths")
	for i := range x.rows {
		x.rows[i] = fan{}
		x.start.add(0, hint[0].args[i].integer(), vector{int32(i): one()})
		x.final.add(hint[1].args[i].integer(), vector{int32(i): one()})
	}
	for _, entry := range hint[2:] {
		e := entry.integers()
		fits := func(i, limit int) bool { return e[i].Sign() >= 0 && e[i].Cmp(big.NewInt(int64(limit))) < 0 }
		require(len(e) == 4 && fits(0, s.radix) && fits(1, len(x.rows)) && fits(2, len(x.rows)), "an entry is outside the matrices")
		x.rows[e[1].Int64()].add(letter(e[0].Int64()), e[3], vector{int32(e[2].Int64()): one()})
	}
	require(s.next(x.rows, x.start[0])[0].key() == x.start[0].key(), "a leading zero changes the first row")
	return s.minimal(s.multiply(indicator(s.where(n, ">=", m.from)), x)), template{[]variable{n}, constantly(true)}
}

// hinted returns the graph of a let of one argument. Its automata are proved to be that on the naturals.
func (s *system) hinted(it *item, d *definition) template {
	x, domain := d.series()
	n, y := domain.params[0], s.fresh(integer)
	naturals := s.and(s.where(n, ">=", new(big.Int)), domain.relation)
	guess := helper(y, s.and(naturals, s.instance(s.guess(member{from: new(big.Int), automata: it.args[3:]}), n, y)))
	other := s.fresh(integer)
	require(s.andNot(naturals, s.exists(guess.where, y)).empty() && s.compare(guess, "<", helper(other, s.graph(guess, other))).empty(), "the automaton of %s is no function", d.name)
	require(len(s.minimal(plus(s.multiply(indicator(naturals), x), big.NewInt(-1), s.counted(guess, naturals))).rows) == 0, "the automaton of %s has a wrong value", d.name)
	return template{[]variable{n, y}, s.or(guess.where, s.graph(s.automatic(x, s.andNot(s.and(s.domain(n), domain.relation), naturals)), y))}
}

// endless reports whether it can show that x has infinitely many values. If it had not, the matrix M of any word
// would have finite order, so in d dimensions M^d = M^(d+L), where L is the least multiple of 1 to 2d. That is tried modulo a prime.
func (s *system) endless(x series) bool {
	const prime = 1<<31 - 1
	d, order := len(x.rows), one()
	for i := range int64(2 * d) {
		order.Mul(order, big.NewInt((i+1)/new(big.Int).GCD(nil, nil, order, big.NewInt(i+1)).Int64()))
	}
	times := func(a, b []int64) []int64 {
		s.budget.check(8 * d * d * edgeBytes)
		c := make([]int64, d*d)
		for i := range c {
			for k := range d {
				c[i] = (c[i] + a[i/d*d+k]*b[k*d+i%d]) % prime
			}
		}
		return c
	}
	power := func(m []int64, n *big.Int) []int64 {
		p := m
		for i := n.BitLen() - 2; i >= 0; i-- {
			if p = times(p, p); n.Bit(i) == 1 {
				p = times(p, m)
			}
		}
		return p
	}
	letters := map[letter][]int64{}
	for i, row := range x.rows {
		for l, v := range row {
			if letters[l] == nil {
				s.budget.check(len(letters) * d * d * 8)
				letters[l] = make([]int64, d*d)
			}
			for j, c := range v {
				letters[l][i*d+int(j)] = new(big.Int).Mod(c, big.NewInt(prime)).Int64()
			}
		}
	}
	var words [][]int64
	for _, l := range slices.Sorted(maps.Keys(letters)) {
		words = append(words, letters[l])
	}
	for i := 0; i < len(words) && i < firstStates; i++ {
		early := power(words[i], big.NewInt(int64(d)))
		if !slices.Equal(early, times(early, power(words[i], order))) {
			return true
		}
		for j := 0; j < len(letters) && len(words) < firstStates; j++ {
			words = append(words, times(words[i], words[j]))
		}
	}
	return false
}
