package check

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// onNaturals returns the minimal series of the term of an item, where the formula holds if there is one. It is 0 where the term is undefined.
func (s *system) onNaturals(it *item, where, t *node) series {
	env, vars := s.declare(scope{}, it.args[1])
	region := s.domain(vars...)
	if where != nil {
		region = s.and(region, s.formula(where, env, true))
	}
	x, defined := s.series(t, env.given(region), s.domain(vars...))
	return s.minimal(s.multiply(indicator(s.and(region, defined)), x))
}

// after returns a row times the matrices of a list of digits, which has one for each track in turn.
func (s *system) after(x series, v vector, word *node, tracks int) vector {
	digits := word.integers()
	require(tracks > 0 && len(digits)%tracks == 0 && tracks*s.width <= 64, "a word has too few digits")
	for column := range slices.Chunk(digits, tracks) {
		var l letter
		for t, digit := range column {
			require(digit.Sign() >= 0 && digit.Cmp(big.NewInt(int64(s.radix))) < 0, "there is no digit %v", digit)
			l |= letter(digit.Int64()) << (t * s.width)
		}
		next := vector{}
		for i, c := range v {
			next.add(c, x.rows[i][l])
		}
		s.budget.check(0)
		v = next
	}
	return v
}

// recurrences proves the rank, the values and the relations. A relation holds after every string if it holds after each unit row.
func (s *system) recurrences(it *item) {
	x, basis, tracks := s.onNaturals(it, nil, it.args[2]), it.args[3].args, len(it.args[1].args)
	require(len(x.rows) == len(basis), "the rank is %d", len(x.rows))
	column := func(word *node) vector {
		c := vector{}
		for i := range int32(len(x.rows)) {
			c.add(s.after(x, vector{i: one()}, word, tracks).dot(x.final), vector{i: one()})
		}
		return c
	}
	var columns []vector
	for i, b := range basis {
		columns = append(columns, column(b.args[0]))
		require(x.start[0].dot(columns[i]).Cmp(b.args[1].integer()) == 0, "a value is wrong")
	}
	for _, relation := range it.args[4:] {
		require(len(relation.args[2].args) <= len(basis) && relation.args[1].integer().Sign() != 0, "a relation is too long, or says nothing")
		rest := vector{}.add(new(big.Int).Neg(relation.args[1].integer()), column(relation.args[0]))
		for i, c := range relation.args[2].integers() {
			rest.add(c, columns[i])
		}
		require(len(rest) == 0, "a relation is wrong")
	}
}

// closed proves the first values along some words, and then a recurrence or a sum of powers. The values obey a recurrence
// whose order is the rank. So whatever obeys one of order e agrees with them for ever, once it does rank + e times in a row.
func (s *system) closed(it *item) {
	x, initial := s.onNaturals(it, nil, it.args[2]), it.args[6].integers()
	var values []*big.Int
	row := s.after(x, x.start[0], it.args[3], 1)
	at := func(m int) *big.Int {
		for ; len(values) <= m; row = s.after(x, row, it.args[4], 1) {
			s.budget.check(len(values) * maxBits)
			values = append(values, s.after(x, row, it.args[5], 1).dot(x.final))
		}
		return values[m]
	}
	for m, c := range initial {
		require(at(m).Cmp(c) == 0, "a value is wrong")
	}
	if it.is("recurrent") {
		require(slices.ContainsFunc(it.args[7].integers(), func(c *big.Int) bool { return c.Sign() != 0 }), "the recurrence says nothing")
		for m := range x.rows {
			sum := new(big.Int)
			for i, c := range it.args[7].integers() {
				sum.Add(sum, c.Mul(c, at(m+i)))
			}
			require(sum.Sign() == 0, "the recurrence is wrong")
		}
		return
	}
	order := len(x.rows)
	for _, p := range it.args[7:] {
		order += p.args[2].between(0, maxBits) + 1
	}
	for m := len(initial); m < len(initial)+order; m++ {
		parts := map[string]element{"": element{}.minus(rational(at(m)))} // the rational one, and the multiple of each square root
		for _, p := range it.args[7:] {
			f := &field{budget: s.budget, polynomial: element{new(big.Rat).SetInt(new(big.Int).Neg(p.args[0].integer())), new(big.Rat), big.NewRat(1, 1)}}
			term := f.times(f.quotient(p.args[1]), rational(new(big.Int).Exp(big.NewInt(int64(m)), p.args[2].integer(), nil)))
			for range m {
				s.budget.check(0)
				term = f.times(term, f.quotient(p.args[3]))
			}
			term = term.add(element{new(big.Rat), new(big.Rat)})
			parts[""], parts[p.args[0].text] = parts[""].add(term[:1]), parts[p.args[0].text].add(term[1:])
		}
		for _, part := range parts {
			require(part[0].Sign() == 0, "the closed form is wrong at m = %d", m)
		}
	}
}

// relationsStatement writes a recurrences, a closed or a recurrent.
func (it *item) relationsStatement() string {
	args := it.args
	text := fmt.Sprintf("let f(w) be %v for the %s written w, from the most significant digit, or 0 if there is none", args[2], joined(args[1].args, ", ", atom))
	f := func(prefix string, word *node) string {
		var columns []string
		for column := range slices.Chunk(word.args, max(len(args[1].args), 1)) {
			columns = append(columns, joined(column, ",", atom))
		}
		return "f(" + strings.TrimSpace(prefix+strings.Join(columns, " ")) + ")"
	}
	if it.is("recurrences") {
		lines := []string{fmt.Sprintf("f has the rank %d, and for every string x", len(args[3].args))}
		for _, relation := range args[4:] {
			var terms []string
			for i, c := range relation.args[2].args[:min(len(relation.args[2].args), len(args[3].args))] {
				if c.text != "0" {
					terms = append(terms, c.text+"*"+f("x ", args[3].args[i].args[0]))
				}
			}
			lines = append(lines, fmt.Sprintf("%v*%s = %s", relation.args[1], f("x ", relation.args[0]), cmp.Or(strings.Join(terms, " + "), "0")))
		}
		for _, b := range args[3].args {
			lines = append(lines, fmt.Sprintf("%s = %v", f("", b.args[0]), b.args[1]))
		}
		return text + strings.NewReplacer("+ -1*", "- ", "+ -", "- ", "\n1*", "\n", " 1*", " ").Replace("\n"+strings.Join(lines, "\n"))
	}
	text += fmt.Sprintf("\nu(m) = f(%s (%s)^m %s) starts [%s], and ", joined(args[3].args, " ", atom), joined(args[4].args, " ", atom), joined(args[5].args, " ", atom), joined(args[6].args, " ", connective))
	if it.is("recurrent") {
		return text + "obeys the recurrence with the polynomial " + args[7].polynomial("x")
	}
	powers := []string{"0"}
	for _, p := range args[7:] {
		root := "sqrt(" + p.args[0].text + ")"
		powers = append(powers, fmt.Sprintf("(%s) * m^%v * (%s)^m", p.args[1].quotient(root), p.args[2], p.args[3].quotient(root)))
	}
	return text + "goes on as " + strings.Join(powers[min(1, len(powers)-1):], " + ")
}
