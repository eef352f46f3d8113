package check

import (
	"math/big"
	"slices"
)

// A system is a numeration, and the place where relations over it are made.
// The number n is written as the n-th valid string in radix order; in base k every string is valid.
type system struct {
	budget       *budget
	radix, width int      // the number of digits, and of bits to hold one
	order        order    // of the certificate's automata
	universe     variable // the domain of quantifiers: integer if negative numbers are written too; automata are then converted to signs and magnitudes
	valid        automaton
	adder        template            // x + y = z on the integers; unset in base k
	signed       template            // if the universe is the integers: the string of rank w writes x
	comparisons  map[string]template // x op y, made from the adder
	index        variable            // in budget.systems
	power        *definition         // of the built-in predicate
}

// alternating returns the relation: the base-k digits of w are the base -k digits of x.
// That is, x is the part of w in the even places, less the part in the odd places.
func (s *system) alternating() template {
	w, x := s.fresh(natural), s.fresh(integer)
	even, odd := s.fresh(natural), s.fresh(natural)
	parts := automaton{[][]edge{{{0, 1}, {0, 2}}, nil, nil}, []bool{false, false, true}} // in state 1, an even place is next
	for d := range letter(s.radix) {
		parts.rows[1] = append(parts.rows[1], edge{d | d<<s.width, 2})
		parts.rows[2] = append(parts.rows[2], edge{d | d<<(2*s.width), 1})
	}
	return template{[]variable{w, x}, s.graph(value{even.linear().minus(odd.linear()), &relation{[]variable{w, even, odd}, determinize(s.budget, parts.closed())}, []variable{even, odd}}, x)}
}

// domain returns all the assignments of vars.
func (s *system) domain(vars ...variable) *relation {
	type state struct {
		q         int32
		minusZero bool
	}
	all := constantly(true)
	for _, v := range vars {
		s := s.of(v)
		all = s.and(all, &relation{[]variable{v}, reduce(s.budget, explore(s.budget, state{}, func(at state, emit func(letter, state)) bool {
			for _, e := range s.valid.rows[at.q] {
				emit(e.letter, state{e.to, at.minusZero && e.letter == 0})
				if at.q == 0 && v%2 == integer {
					emit(1, state{e.to, true})
				}
			}
			return s.valid.accept[at.q] && !at.minusZero
		}))})
	}
	return all
}

// count returns the number of valid strings of length n from state q.
// From state 1, which follows the sign, that is the least number of more than n digits.
func (s *system) count(n int, q int32) *big.Int {
	table := s.budget.counts[s]
	for length := len(table); length <= n; length++ {
		if s.budget.check(length * (length*s.width/16 + 96) * len(s.valid.rows)); length > maxBits {
			giveUp("a number has too many digits")
		}
		counts := make([]*big.Int, len(s.valid.rows))
		for p, row := range s.valid.rows {
			counts[p] = new(big.Int)
			if length == 0 && s.valid.accept[p] {
				counts[p].SetInt64(1)
			}
			for i := 0; length > 0 && i < len(row); i++ {
				counts[p].Add(counts[p], table[length-1][row[i].to])
			}
		}
		table = append(table, counts)
	}
	s.budget.counts[s] = table
	return table[n][q]
}

// constant returns the relation v = c, where c is in the domain of v.
func (s *system) constant(v variable, c *big.Int) *relation {
	s = s.of(v)
	rank, length := new(big.Int).Abs(c), 0
	for s.count(length, 1).Cmp(rank) <= 0 {
		length++
	}
	a := automaton{[][]edge{{{0, 1}}, {{0, 1}}}, make([]bool, length+2)}
	if c.Sign() < 0 {
		a.rows[0][0].letter = 1
	}
	for q := int32(1); length > 0; length-- {
		row := s.valid.rows[q]
		for ; s.count(length-1, row[0].to).Cmp(rank) <= 0; row = row[1:] {
			rank.Sub(rank, s.count(length-1, row[0].to))
		}
		last := len(a.rows) - 1
		a.rows[last] = append(a.rows[last], edge{row[0].letter, int32(last + 1)})
		a.rows, q = append(a.rows, nil), row[0].to
	}
	a.accept[len(a.rows)-1] = true
	return &relation{[]variable{v}, a}
}

// decode returns the number whose valid representation is digits.
func (s *system) decode(digits []letter) *big.Int {
	rank, q := new(big.Int), int32(1)
	for i, d := range digits {
		row := s.valid.rows[q]
		for ; row[0].letter != d; row = row[1:] {
			rank.Add(rank, s.count(len(digits)-i-1, row[0].to))
		}
		q = row[0].to
	}
	return rank
}

// values returns, in increasing order, the values that v takes in r, or false if they are infinitely many.
func (s *system) values(r *relation, v variable) (values []*big.Int, finite bool) {
	if s.unbounded(r, v) {
		return nil, false
	}
	r = s.exists(r, without(r.vars, []variable{v})...)
	var walk func(q int32, negative bool, digits []letter)
	walk = func(q int32, negative bool, digits []letter) {
		if r.accept[q] {
			n := s.of(v).decode(digits)
			if negative {
				n.Neg(n)
			}
			if values = append(values, n); len(values) > maxCases {
				giveUp("a term takes too many values")
			}
		}
		for _, e := range r.rows[q] {
			if e.letter != 0 || len(digits) > 0 {
				walk(e.to, negative, append(digits, e.letter))
			}
		}
	}
	for _, sign := range r.rows[0] {
		walk(sign.to, sign.letter == 1, nil)
	}
	slices.SortFunc(values, (*big.Int).Cmp)
	return values, true
}

// useBase makes every string valid.
func (s *system) useBase() {
	s.valid = automaton{[][]edge{{{0, 1}}, nil}, []bool{false, true}}
	for d := range letter(s.radix) {
		s.valid.rows[1] = append(s.valid.rows[1], edge{d, 1})
	}
	if s.universe == integer {
		s.signed = s.alternating()
	}
}

// useSigns proves that two automata pair the strings with the integers one to one. Each reads a magnitude, and the string for it or for its negative.
func (s *system) useSigns(above, below *listing) {
	w, v, x, y := s.fresh(natural), s.fresh(natural), s.fresh(integer), s.fresh(integer)
	writes := func(l *listing, sign int64) *relation {
		return s.graph(helper(y, s.instance(s.ranks(l, nonzero, true), y, w)).times(big.NewInt(sign)), x)
	}
	r := s.or(writes(above, 1), writes(below, -1))
	s.signed = template{[]variable{w, x}, r}
	require(s.not(s.exists(r, w)).empty() && s.not(s.exists(r, x)).empty(), "some integer has no string, or some string no integer")
	require(s.constrain(r, s.instance(s.signed, v, x), v.linear().minus(w.linear()), "<").empty() &&
		s.constrain(r, s.instance(s.signed, w, y), x.linear().minus(y.linear()), "<").empty(), "some integer has two strings, or some string two integers")
}

// useAdder proves that adder is addition, by induction on its second argument along the radix
// order of the valid strings, and extends it to the integers.
func (s *system) useAdder(valid, adder *listing) {
	s.valid = s.padded(valid, nonzero, true)
	require(len(s.valid.rows) > 1 && s.valid.accept[1], "0 has no representation")
	x, y, z, u := s.fresh(natural), s.fresh(natural), s.fresh(natural), s.fresh(natural)
	require(s.unbounded(s.domain(x), x), "only finitely many strings are valid")

	const signs, tied, smaller = 0, 1, 2
	order := explore(s.budget, signs, func(q int, emit func(letter, int)) bool {
		if q == signs {
			emit(0, tied)
			return false
		}
		for d := range letter(s.radix) {
			for e := range letter(s.radix) {
				if q == smaller || d < e {
					emit(d|e<<s.width, smaller)
				} else if d == e {
					emit(d|e<<s.width, tied)
				}
			}
		}
		return q == smaller
	})
	less := template{[]variable{x, y}, s.and(&relation{[]variable{x, y}, order}, s.domain(x, y))}
	next := template{less.params, s.andNot(less.relation, s.exists(s.and(s.instance(less, x, u), s.instance(less, u, y)), u))}
	add := s.ranks(adder, nonzero, true)
	via := func(a, b *relation) *relation { return s.exists(s.and(a, b), u) }
	equal := s.not(s.or(s.instance(less, x, z), s.instance(less, z, x)))
	require(s.equal(via(s.instance(add, x, u, z), s.constant(u, new(big.Int))), equal), "the adder breaks x + 0 = x")
	require(s.equal(via(s.instance(next, y, u), s.instance(add, x, u, z)), via(s.instance(add, x, y, u), s.instance(next, u, z))),
		"the adder breaks x + (y+1) = (x+y) + 1")

	// If x + y = z, one of the magnitudes is the sum of the others, and the signs tell which.
	x, y, z = s.fresh(integer), s.fresh(integer), s.fresh(integer)
	minusX, minusY, minusZ := letter(1), letter(1)<<s.width, letter(1)<<(2*s.width)
	signed := func(magnitudes *relation, signs letter) *relation {
		magnitudes.rows[0] = []edge{{signs, 1}, {signs ^ minusX ^ minusY ^ minusZ, 1}}
		return magnitudes
	}
	sum := s.or(signed(s.instance(add, x, y, z), 0), signed(s.instance(add, y, z, x), minusY), signed(s.instance(add, x, z, y), minusX))
	s.adder, s.comparisons = template{[]variable{x, y, z}, s.and(sum, s.domain(x, y, z))}, map[string]template{}
}
