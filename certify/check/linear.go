package check

import (
	"cmp"
	"maps"
	"math"
	"math/big"
	"slices"
	"strings"
)

// A linear is a constant plus nonzero multiples of variables. It is never changed once made.
type linear struct {
	factors  map[variable]*big.Int
	constant *big.Int
}

func number(c *big.Int) linear { return linear{constant: c} }

func (v variable) linear() linear {
	return linear{map[variable]*big.Int{v: big.NewInt(1)}, new(big.Int)}
}

func (l linear) vars() []variable { return slices.Sorted(maps.Keys(l.factors)) }

// plus returns l + k*m.
func (l linear) plus(k *big.Int, m linear) linear {
	add := func(x, y *big.Int) *big.Int {
		z := new(big.Int).Mul(k, y)
		if z.Add(z, cmp.Or(x, new(big.Int))).BitLen() > maxBits {
			giveUp("a number has too many digits")
		}
		return z
	}
	sum := linear{map[variable]*big.Int{}, add(l.constant, m.constant)}
	maps.Copy(sum.factors, l.factors)
	for v, factor := range m.factors {
		if sum.factors[v] = add(l.factors[v], factor); sum.factors[v].Sign() == 0 {
			delete(sum.factors, v)
		}
	}
	return sum
}

func (l linear) offset(c int64) linear   { return l.plus(big.NewInt(c), number(big.NewInt(1))) }
func (l linear) minus(m linear) linear   { return l.plus(big.NewInt(-1), m) }
func (l linear) times(k *big.Int) linear { return number(new(big.Int)).plus(k, l) }

// variable returns the variable that l consists of, if it is just that.
func (l linear) variable() (variable, bool) {
	if vars := l.vars(); len(vars) == 1 && l.constant.Sign() == 0 && l.factors[vars[0]].Cmp(big.NewInt(1)) == 0 {
		return vars[0], true
	}
	return 0, false
}

// holds reports whether x op 0, for an x of the given sign.
func holds(sign int, op string) bool {
	if op == "!=" {
		return sign != 0
	}
	return strings.IndexByte(op, "<=>"[sign+1]) >= 0
}

// constrain returns the assignments of both a and b for which l op 0.
func (s *system) constrain(a, b *relation, l linear, op string) *relation {
	switch {
	case a.empty() || b.empty():
		return constantly(false)
	case len(l.factors) == 0:
		return s.and(s.and(a, constantly(holds(l.constant.Sign(), op))), b)
	case slices.ContainsFunc(l.vars(), func(v variable) bool { return s.of(v) != s.near(l) }):
		return s.across(s.and(a, b), l, op)
	}
	if s = s.near(l); s.adder.relation != nil {
		return s.and(s.and(a, s.byAdders(l, op)), b)
	}
	if len(a.rows) < len(b.rows) {
		a, b = b, a
	}
	if l.constant.BitLen() > 6 { // a carry would have to count up to it
		c := s.fresh(integer)
		named := l.minus(number(l.constant)).plus(big.NewInt(1), c.linear())
		return s.exists(s.constrain(a, s.and(b, s.constant(c, l.constant)), named, op), c)
	}
	b = s.and(b, s.domain(without(l.vars(), merged(a.vars, b.vars))...))
	c := &inequality{op: op, bound: -l.constant.Int64()}
	vars := merged(a.vars, b.vars)
	for i, track := range s.layout(vars) {
		if factor := l.factors[vars[i]]; factor != nil {
			if factor.BitLen() > 32 {
				giveUp("a coefficient is too large")
			}
			c.tracks, c.factors = append(c.tracks, track), append(c.factors, factor.Int64())
			c.signs |= 1 << track.shift
		}
	}
	return s.product(a, b, c)
}

// across is constrain for a form that has variables of several numerations. It goes through the values of one that has finitely many.
func (s *system) across(r *relation, l linear, op string) *relation {
	for _, v := range l.vars() {
		if values, finite := s.values(r, v); finite {
			union := constantly(false)
			for _, c := range values {
				union = s.or(union, s.constrain(r, s.constant(v, c), l.plus(l.factors[v], number(c).minus(v.linear())), op))
			}
			return union
		}
	}
	giveUp("it compares numbers of two numerations")
	return nil
}

// An inequality, in base k, is: the sum of factors[i] times the number on tracks[i], op, bound.
type inequality struct {
	tracks  []slot
	factors []int64
	signs   letter // the bits of the first letter that matter
	op      string
	bound   int64
}

// A carry is the left side of an inequality on the digits read so far.
// It becomes ±settled once no further digits can bring it back to the bound.
type carry struct {
	signs letter
	sum   int64
}

const settled = math.MaxInt64

func (c *inequality) accepts(at carry) bool { return holds(cmp.Compare(at.sum, c.bound), c.op) }

// stepper returns the transitions from a carry; they fail where the inequality is settled false.
//
// Let up and down be the sums of the positive and of the negated negative weights. After m more
// digits a sum x has become at least (x-down)*k^m + down, so it never falls if x >= down.
func (s *system) stepper(c *inequality, at carry, first bool) func(letter) (carry, bool) {
	if first {
		return func(l letter) (carry, bool) { return carry{signs: l & c.signs}, true }
	}
	if len(c.tracks) == 0 || at.sum == settled || at.sum == -settled {
		return func(letter) (carry, bool) { return at, true }
	}
	var up, down int64
	weights := slices.Clone(c.factors)
	for i, track := range c.tracks {
		if track.digit(at.signs) == 1 {
			weights[i] = -weights[i]
		}
		up, down = up+max(weights[i], 0), down+max(-weights[i], 0)
	}
	above, below := holds(1, c.op), holds(-1, c.op)
	return func(l letter) (carry, bool) {
		sum := at.sum * int64(s.radix)
		for i, track := range c.tracks {
			sum += weights[i] * int64(track.digit(l))
		}
		switch {
		case sum >= down && sum > c.bound:
			return carry{sum: settled}, above
		case sum <= -up && sum < c.bound:
			return carry{sum: -settled}, below
		}
		return carry{at.signs, sum}, true
	}
}

// byAdders returns l op 0 in a numeration that has only its adder.
func (s *system) byAdders(l linear, op string) *relation {
	left := number(new(big.Int)) // the positive part of l
	if l.constant.Sign() > 0 {
		left = number(l.constant)
	}
	for v, factor := range l.factors {
		if factor.Sign() > 0 {
			left = left.plus(factor, v.linear())
		}
	}
	return s.relate(s.comparison(op), left, left.minus(l))
}

// comparison returns x op y, from the sign of the d for which y + d = x.
func (s *system) comparison(op string) template {
	if t, ok := s.comparisons[op]; ok {
		return t
	}
	x, y, d, size := s.fresh(integer), s.fresh(integer), s.fresh(integer), s.fresh(natural)
	zero, notNegative := s.constant(d, new(big.Int)), s.instance(template{[]variable{size}, s.domain(size)}, d)
	var allowed []*relation
	for i, r := range []*relation{s.not(notNegative), zero, s.andNot(notNegative, zero)} {
		if holds(i-1, op) {
			allowed = append(allowed, r)
		}
	}
	s.comparisons[op] = template{[]variable{x, y}, s.exists(s.and(s.instance(s.adder, y, d, x), s.or(allowed...)), d)}
	return s.comparisons[op]
}

// relate applies t to linear forms without negative parts, by naming each with a variable.
func (s *system) relate(t template, args ...linear) *relation {
	vars := make([]variable, len(args))
	for i, l := range args {
		var ok bool
		if vars[i], ok = l.variable(); !ok || slices.Contains(vars[:i], vars[i]) {
			vars[i] = s.fresh(integer)
		}
	}
	r := s.instance(t, vars...)
	for i, l := range args {
		if v, ok := l.variable(); !ok || v != vars[i] {
			r = s.exists(s.and(r, s.equation(l, vars[i])), vars[i])
		}
	}
	return r
}

// equation returns l = v, splitting l into two summands until they are variables or constants.
func (s *system) equation(l linear, v variable) *relation {
	vars := l.vars()
	if len(vars) == 0 {
		return s.constant(v, l.constant)
	}
	if x, ok := l.variable(); ok {
		return s.instance(s.comparison("="), x, v)
	}
	factor := l.factors[vars[0]]
	if len(vars) == 1 && l.constant.Sign() == 0 {
		factor = new(big.Int).Rsh(factor, 1)
	}
	part := vars[0].linear().times(factor)
	return s.relate(s.adder, part, l.minus(part), v.linear())
}
