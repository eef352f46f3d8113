package check

import (
	"math/big"
	"slices"
	"strconv"
)

// A value is the meaning of a term: a linear form in its free variables and in helpers.
// Where the term is defined, exactly one choice of the helpers is in where; elsewhere none is.
type value struct {
	linear
	where   *relation
	helpers []variable
}

func plain(l linear) value { return value{l, constantly(true), nil} }

// helper is the value of h in r.
func helper(h variable, r *relation) value { return value{h.linear(), r, []variable{h}} }

// known reports whether x is a constant that is always defined.
func (x value) known() bool { return len(x.factors) == 0 && len(x.where.vars) == 0 && !x.where.empty() }

func (x value) times(k *big.Int) value { return value{x.linear.times(k), x.where, x.helpers} }

// graph returns the relation x = v.
func (s *system) graph(x value, v variable) *relation {
	return s.exists(s.constrain(x.where, constantly(true), x.minus(v.linear()), "="), x.helpers...)
}

// narrow leaves x with at most one helper, so that long sums are made two terms at a time.
func (s *system) narrow(x value) value {
	if len(x.helpers) < 2 {
		return x
	}
	part, h := number(new(big.Int)), s.near(x.linear).fresh(integer)
	for _, v := range x.helpers {
		if factor := x.factors[v]; factor != nil {
			part = part.plus(factor, v.linear())
		}
	}
	return value{x.minus(part).plus(big.NewInt(1), h.linear()), s.graph(value{part, x.where, x.helpers}, h), []variable{h}}
}

// add returns x + k*y.
func (s *system) add(x value, k int64, y value) value {
	if len(x.helpers) > 0 && len(y.helpers) > 0 {
		x, y = s.narrow(x), s.narrow(y)
	}
	return value{x.plus(big.NewInt(k), y.linear), s.and(x.where, y.where), slices.Concat(x.helpers, y.helpers)}
}

// compare returns the assignments for which x and y are defined and x op y.
func (s *system) compare(x value, op string, y value) *relation {
	x, y = s.narrow(x), s.narrow(y)
	return s.exists(s.constrain(x.where, y.where, x.minus(y.linear), op), slices.Concat(x.helpers, y.helpers)...)
}

// apply puts terms in the place of the first parameters of t, and results in that of the rest.
func (s *system) apply(t template, terms []*node, env scope, results ...variable) *relation {
	args := make([]value, len(terms))
	env.probing = false
	for i, term := range terms {
		args[i] = s.narrow(s.term(term, env))
	}
	return s.substitute(t, args, results)
}

// on puts linear forms in the place of the parameters of t.
func (s *system) on(t template, forms ...linear) *relation {
	var args []value
	for _, l := range forms {
		args = append(args, plain(l))
	}
	return s.substitute(t, args, nil)
}

func (s *system) substitute(t template, args []value, results []variable) *relation {
	vars := make([]variable, len(args))
	for i, x := range args {
		var ok bool
		if vars[i], ok = x.variable(); !ok || slices.Contains(vars[:i], vars[i]) || s.of(vars[i]) != s.of(t.params[i]) {
			vars[i] = s.of(t.params[i]).fresh(integer)
		}
	}
	r := s.instance(t, slices.Concat(vars, results)...)
	for i, x := range args {
		hidden := x.helpers
		if v, ok := x.variable(); !ok || v != vars[i] {
			hidden = append([]variable{vars[i]}, hidden...)
		}
		r = s.exists(s.constrain(x.where, r, x.minus(vars[i].linear()), "="), hidden...)
	}
	return r
}

func (s *system) term(t *node, env scope) (result value) {
	defer s.budget.leave(s.budget.enter(), &result.where)
	switch t.kind {
	case integerToken:
		return plain(number(t.integer()))
	case nameToken:
		return plain(env.names[t.text])
	}
	if t.counts && !env.probing {
		if v, ok := s.lift(t, env); ok {
			return v
		}
	}
	switch t.text {
	case "count":
		env.counting()
	case "apply", "index":
		var graph template
		if !succeeds[noGraph](func() { graph = t.definition.get() }) {
			env.counting()
		}
		h := s.of(graph.params[len(t.args)-1]).fresh(integer)
		return helper(h, s.apply(graph, t.args[1:], env, h))
	case "if":
		test := s.formula(t.args[0], env, true)
		yes, no := s.term(t.args[1], env.operand(t, 1)), s.term(t.args[2], env.operand(t, 2))
		h := s.near(yes.linear, no.linear).fresh(integer)
		return helper(h, s.or(s.and(s.graph(yes, h), test), s.andNot(s.graph(no, h), test)))
	case "sum":
		return s.sum(t, env)
	case "min", "max":
		solutions, x := s.solutions(t, env)
		h := s.of(x).fresh(integer)
		return helper(h, s.andNot(s.graph(helper(x, solutions), h), s.beaten(t, solutions, x, h)))
	}
	x, y := s.term(t.args[0], env), s.term(t.args[1], env)
	switch t.text {
	case "+":
		return s.add(x, 1, y)
	case "-":
		return s.add(x, -1, y)
	case "monus":
		x = s.add(x, -1, y)
		return value{x.linear, s.constrain(x.where, constantly(true), x.linear, ">="), x.helpers}
	case "**":
		bits := new(big.Int).Mul(y.constant, big.NewInt(int64(x.constant.BitLen()-1))) // the power has more, and at most twice as many
		if !x.known() || !y.known() || y.constant.Sign() < 0 || bits.Cmp(big.NewInt(maxBits)) > 0 {
			giveUp("%v is not a power of small constants", t)
		}
		return plain(number(new(big.Int).Exp(x.constant, y.constant, nil)))
	case "*":
		if x.known() {
			return y.times(x.constant)
		}
	}
	for _, within := range []scope{{}, env} { // the premises are consulted only if they must be
		if t.is("*") {
			if v, ok := s.near(x.linear).cases(y, within, x.times); ok {
				return v
			}
			if v, ok := s.near(y.linear).cases(x, within, y.times); ok {
				return v
			}
		} else if v, ok := s.near(x.linear).cases(y, within, func(c *big.Int) value { return s.near(x.linear).divide(x, c, t.is("%")) }); ok {
			return v
		}
	}
	if env.probing || t.counts || s.budget.starved {
		env.counting()
	}
	giveUp("%v is not linear", t)
	return value{}
}

// solutions returns the relation that the formula of a min or a max holds, with a new variable for the one that it binds.
func (s *system) solutions(t *node, env scope) (*relation, variable) {
	inner, vars := s.declare(env, t.args[0])
	return s.formula(t.args[1], inner, true), vars[0]
}

// beaten returns the relation that some solution x is less than v or, if t is a max, greater.
func (s *system) beaten(t *node, solutions *relation, x, v variable) *relation {
	return s.compare(helper(x, solutions), map[string]string{"min": "<", "max": ">"}[t.text], plain(v.linear()))
}

// cases returns f(y) if y takes finitely many values where the scope is evaluated. Elsewhere the result may be wrong.
func (s *system) cases(y value, env scope, f func(*big.Int) value) (value, bool) {
	if y.known() {
		return f(y.constant), true
	}
	v, h := s.near(y.linear).fresh(integer), s.fresh(integer)
	graph := s.graph(y, v)
	values, finite := s.values(s.reached(graph, env), v)
	union := constantly(false)
	for _, c := range values {
		union = s.or(union, s.and(s.exists(s.and(graph, s.constant(v, c)), v), s.graph(f(c), h)))
	}
	return helper(h, union), finite
}

// divide returns the quotient of x by c, rounded down, or the remainder.
func (s *system) divide(x value, c *big.Int, remainder bool) value {
	q, r, sign := s.fresh(integer), s.fresh(integer), big.NewInt(int64(c.Sign()))
	if x.known() && c.Sign() != 0 {
		floor := new(big.Int).Div(new(big.Int).Mul(x.constant, sign), new(big.Int).Abs(c))
		if remainder {
			return plain(x.minus(number(c).times(floor)))
		}
		return plain(number(floor))
	}
	size, zero := plain(r.linear().times(sign)), plain(number(new(big.Int)))
	small := s.and(s.compare(size, ">=", zero), s.compare(size, "<", plain(number(c).times(sign))))
	both := s.compare(x, "=", value{r.linear().plus(c, q.linear()), small, nil})
	if remainder {
		q, r = r, q
	}
	return helper(q, s.exists(both, r))
}

// indices returns the first value of the index of a sum, the number of its values, and the scope of
// the body. Unless the bounds are plain, the first value is a helper, which a premise ties to them.
func (s *system) indices(t *node, env scope) (first value, count int64, inner scope) {
	first, last := s.term(t.args[0], env), s.term(t.args[1], env)
	span := s.add(last, -1, first)
	spans := []*big.Int{span.constant}
	if !span.known() {
		v := s.fresh(integer)
		spans, _ = s.values(s.graph(span, v), v)
		first = helper(v, s.and(s.graph(first, v), s.exists(last.where, last.helpers...)))
		env = env.given(first.where)
	}
	if len(spans) != 1 || spans[0].Cmp(big.NewInt(maxCases)) > 0 {
		env.counting()
	}
	if spans[0].Sign() >= 0 {
		count = spans[0].Int64() + 1
	}
	return first, count, env
}

// sum adds up its body. An inner call that is the same in every summand, as g(n) is in f(g(n)-j),
// is first replaced by a variable, and put back once the sum is made.
func (s *system) sum(t *node, env scope) value {
	first, count, inner := s.indices(t, env)
	index := t.args[2].args[0].text
	var named []variable
	var graphs []*relation
	var hoist func(t *node, inCall bool) *node
	hoist = func(t *node, inCall bool) *node {
		call := t.is("apply") || t.is("index")
		if call && inCall && !t.contains(func(n *node) bool { return n.kind == nameToken && n.text == index }) {
			v := s.fresh(integer)
			name := strconv.FormatInt(int64(v), 10) // no name in a certificate starts with a digit
			named, graphs, inner = append(named, v), append(graphs, s.graph(s.term(t, env), v)), inner.with(name, v.linear())
			return &node{kind: nameToken, text: name}
		}
		if !call && !t.is("+") && !t.is("-") && (inCall || !t.is("*")) {
			return t
		}
		clone := *t
		clone.args = nil
		for _, arg := range t.args {
			clone.args = append(clone.args, hoist(arg, inCall || call))
		}
		return &clone
	}
	total := plain(number(new(big.Int)))
	if count == 0 {
		return first.times(total.constant)
	}
	body, held := hoist(t.args[3], false), s.budget.held
	for j := range count {
		total = s.add(total, 1, s.term(body, inner.with(index, first.offset(j))))
		s.budget.held = held + total.where.bytes()
	}
	for i, v := range named {
		total = s.narrow(total)
		total.where = s.exists(s.and(graphs[i], total.where), v)
	}
	return s.add(total, 0, first)
}
