package check

import (
	"math/big"
	"slices"
)

// extremes are the assignments that a limits or a bounds is about: n, and a variable for each term.
type extremes struct {
	*growth
	n      variable
	all    *relation
	remark string
}

func (s *system) extremes(it *item, terms ...*node) (x extremes, ys []variable) {
	env, vars := s.declare(scope{}, it.args[1])
	wanted := s.and(s.domain(vars[0]), s.formula(it.args[2], env, true))
	x = extremes{growth: s.growth(it.args[3]), n: vars[0], all: wanted}
	for i, t := range terms {
		ys = append(ys, s.fresh(integer))
		x.all = s.and(x.all, s.graph(s.term(t, env), ys[i]))
	}
	if !s.andNot(wanted, s.exists(x.all, ys...)).empty() {
		x.remark = "it is undefined at some of these values, which are skipped"
	}
	return x, ys
}

// part returns the network of the assignments with n op c.
func (x extremes) part(op string, c *big.Int) *network {
	return x.network(x.and(x.all, x.where(x.n, op, c)))
}

// outward returns minus f for the lower end, which is 0, and f for the upper end.
func (f form) outward(end int) form {
	sign := big.NewRat(int64(2*end-1), 1)
	g := form{element{}.plus(sign, f.constant), map[variable]element{}}
	for v, c := range f.factors {
		g.factors[v] = element{}.plus(sign, c)
	}
	return g
}

// attains proves that the supremum of f is 0, and that n is the first to give it.
func (x extremes) attains(whole *network, f form, n *big.Int) {
	require(whole.height(f) == attained, "an extreme is wrong, or is not attained")
	require(x.part("=", n).height(f) == attained && x.part("<", n).height(f) < attained, "an extreme is not first attained at %v", n)
}

// ratios proves a limits. If y - r*n is level, then r is the upper limit of y/n.
func (s *system) ratios(it *item) (remark string) {
	x, ys := s.extremes(it, it.args[4])
	x.all = s.and(x.all, s.where(x.n, ">", new(big.Int)))
	whole := x.network(x.all)
	for i, end := range it.args[7:9] {
		excess := func(r *node) form {
			return form{factors: map[variable]element{ys[0]: rational(big.NewInt(1)), x.n: element{}.minus(x.number(r))}}.outward(i)
		}
		require(whole.level(excess(it.args[5+i])), "a limit is wrong")
		switch end.text {
		case "attained":
			x.attains(whole, excess(end.args[0]), end.args[1].integer())
		case "approached":
			require(whole.level(excess(end.args[0])) && whole.height(excess(end.args[0])) < attained, "an extreme is wrong, or is attained")
		default:
			require(end.is("unstated"), "the ratio is bounded")
		}
	}
	return x.remark
}

// bounds proves the extremes of a sum and, if there are two more numbers, that it stays strictly between them, or where it first does not.
func (s *system) bounds(it *item) (remark string) {
	var terms []*node
	summands := it.args[4].args[1:]
	for _, summand := range summands {
		terms = append(terms, summand.args[1])
	}
	x, ys := s.extremes(it, terms...)
	whole, factors := x.network(x.all), map[variable]element{}
	for i, y := range ys {
		factors[y] = x.number(summands[i].args[0])
	}
	excess := func(end int, over element) form {
		return form{x.number(it.args[4].args[0]).minus(over), factors}.outward(end)
	}
	for i, end := range it.args[5:7] {
		switch end.text {
		case "attained":
			x.attains(whole, excess(i, x.number(end.args[0])), end.args[1].integer())
		case "approached":
			require(whole.height(excess(i, x.number(end.args[0]))) == approached, "an extreme is wrong, or is attained")
		case "unbounded":
			require(whole.height(excess(i, nil)) == unbounded, "the sum is bounded")
		}
	}
	within := it.args[7:]
	inside := func(w *network) bool {
		return w.height(excess(0, x.number(within[0]))) < attained && w.height(excess(1, x.number(within[1]))) < attained
	}
	if len(within) == 2 {
		require(inside(whole), "the sum leaves the interval")
	} else if len(within) == 3 {
		require(inside(x.part("<", within[2].integer())) && !inside(x.part("=", within[2].integer())), "the sum does not first leave the interval there")
	}
	return x.remark
}

// floor proves that a guess has a value y for each n, and that each has y <= n*sqrt(d) < y+1.
func (s *system) floor(it *item) {
	guess, n, y := it.definition.build(it), s.fresh(natural), s.fresh(integer)
	all, one := s.instance(guess, n, y), rational(big.NewInt(1))
	require(s.not(s.exists(all, y)).empty(), "the automaton has no value for some n")
	whole := s.growth(it.args[1]).network(all)
	gap := map[variable]element{n: whole.times(one, slices.Insert(one, 0, new(big.Rat))), y: element{}.minus(one)}
	require(whole.height(form{nil, gap}.outward(0)) <= attained && whole.height(form{element{}.minus(one), gap}) < attained, "the automaton has a wrong value")
}
