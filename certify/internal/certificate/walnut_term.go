package certificate

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// Walnut has only naturals, and pays for each track with a factor of the base. So a term that is not
// linear becomes a predicate of its own, and sums are taken two calls at a time.

// A graph is the predicate of a term. Its last argument is the value plus shift;
// if shift is nil, the value is the difference of its last two, one of which is 0.
type graph struct {
	predicate
	shift *big.Int
}

// result returns new variables for the last arguments of g, and the value that they stand for.
func (g *graph) result(fresh func() string) value {
	y := fresh()
	if g.shift != nil {
		return value{linear: unknown(y).minus(number(g.shift)), helpers: []string{y}}
	}
	z := fresh()
	return value{linear: unknown(y).minus(unknown(z)), helpers: []string{y, z}}
}

func (s *script) call(g *graph, args []string) value {
	v := g.result(s.helper)
	v.conditions = []string{g.call(slices.Concat(args, v.helpers)...)}
	return v
}

// A branch is the value of a term where a formula, if there is one, holds.
type branch struct {
	guard string
	value
}

// graph defines the predicate of the term t. A lower bound that it takes from the engine is put to Walnut too.
func (s *script) graph(name string, vars []string, t *form, branches []branch) *graph {
	equals := func(target linear) string {
		parts := []string{"0=1"}
		for i, b := range branches {
			text := b.satisfy(b.minus(target).compare("="))
			if b.guard != "" {
				text = "(" + b.guard + ") & (" + text + ")"
			}
			if len(branches) > 1 {
				text = "(" + text + ")"
			}
			parts = append(parts[:i], text)
		}
		return strings.Join(parts, " | ")
	}
	complete := func(vars []string, body string) string {
		if len(branches) == 1 && branches[0].guard == "" {
			return mention(unmentioned(vars, body), body)
		}
		return mention(vars, "("+body+")") // a guard without variables may absorb a branch
	}
	g := &graph{shift: new(big.Int)}
	if slices.ContainsFunc(branches, func(b branch) bool { return !b.rising() }) {
		if g.shift = s.oracle.shift(t); g.shift != nil {
			gap := s.helper()
			s.comment("%s is never below %v", stated(t), new(big.Int).Neg(g.shift))
			below := number(big.NewInt(-1)).minus(number(g.shift)).minus(unknown(gap))
			s.eval(name+"_bound", false, exists(append(t.free(), gap), complete(append(t.free(), gap), equals(below))))
		}
	} else {
		for _, b := range branches {
			if least := new(big.Int).Neg(b.constant); least.Cmp(g.shift) > 0 {
				g.shift = least
			}
		}
	}
	last := "" // the value is named z, zz or so, which usually puts its track last
	y := g.result(func() string {
		for last += "z"; s.users[last]; last += "z" {
		}
		return last
	})
	body := equals(y.linear)
	if g.shift == nil {
		body = fmt.Sprintf("(%s) & (%s=0 | %s=0)", body, y.helpers[0], y.helpers[1])
	}
	s.comment("%s = %s", stated(y.form()), stated(t))
	all := slices.Concat(vars, y.helpers)
	g.predicate = s.def(name, all, complete(all, body))
	return g
}

// named returns the value of t as one call, defining its predicate the first time.
func (s *script) named(t *form, branches func() []branch) value {
	key, vars := s.system.Name()+" "+t.list()+t.infix(s.exported), t.free()
	for _, v := range vars {
		key += " " + s.floors[v].String()
	}
	if s.subterms[key] == nil {
		s.subterms[key] = s.graph(s.item+"_part", vars, t, branches())
	}
	return s.call(s.subterms[key], vars)
}

// narrow returns the value of t with at most one call.
func (s *script) narrow(t *form, v value) value {
	if len(v.conditions) < 2 {
		return v
	}
	return s.named(t, func() []branch { return []branch{{value: v}} })
}

// combine returns x + k*y.
func (s *script) combine(x *form, k int64, y *form) value {
	v, w := s.term(x), s.term(y)
	if len(v.conditions) > 0 && len(w.conditions) > 0 {
		v, w = s.narrow(x, v), s.narrow(y, w)
	}
	v.linear = v.plus(big.NewInt(k), w.linear)
	return v.also(w)
}

func (s *script) term(t *form) value {
	if c := fold(t); c != nil {
		return value{linear: number(c)}
	}
	switch t.op {
	case "":
		return value{linear: unknown(t.name)}
	case "+":
		return s.combine(t.args[0], 1, t.args[1])
	case "-":
		return s.combine(t.args[0], -1, t.args[1])
	case "monus":
		v := s.combine(t.args[0], -1, t.args[1])
		if len(v.factors) == 0 { // a truth value would absorb the atom
			return v.also(s.natural(v.linear))
		}
		return v.also(value{conditions: []string{v.compare(">=")}})
	case "sum":
		return s.sum(t)
	case "apply", "index":
		return s.apply(t)
	case "*":
		for i, factor := range t.args {
			if c := fold(factor); c != nil {
				return s.term(t.args[1-i]).times(c)
			}
		}
	}
	return s.named(t, func() []branch { return s.branches(t) })
}

// branches returns the cases of t.
func (s *script) branches(t *form) (branches []branch) {
	if t.op == "if" {
		test := s.formula(t.args[0])
		return []branch{{test, s.term(t.args[1])}, {"~(" + test + ")", s.term(t.args[2])}}
	}
	if fold(t) != nil || !slices.Contains([]string{"*", "/", "%", "**"}, t.op) || t.op == "*" && (fold(t.args[0]) != nil || fold(t.args[1]) != nil) {
		return []branch{{value: s.term(t)}}
	}
	x, y := t.args[0], t.args[1]
	if c := fold(y); c != nil && t.op != "**" {
		return []branch{{value: s.divide(s.narrow(x, s.term(x)), c, t.op == "%")}}
	}
	values := s.oracle.values(y)
	if values == nil && t.op == "*" {
		x, y = y, x
		values = s.oracle.values(y)
	}
	if values == nil || t.op == "**" {
		refuse("%s is not linear", stated(t))
	}
	factor, other := s.narrow(y, s.term(y)), s.narrow(x, s.term(x))
	var others []string
	for _, c := range values {
		difference := factor.minus(number(c))
		others = append(others, difference.compare("!="))
		b := branch{factor.satisfy(difference.compare("=")), other.times(c)}
		if t.op != "*" {
			b.value = s.divide(other, c, t.op == "%")
		}
		branches = append(branches, b)
	}
	s.comment("%s takes no value but %s", stated(y), strings.Join(decimals(values), ", "))
	stray := factor.satisfy(others...)
	s.eval(s.item+"_cases", false, exists(y.free(), mention(unmentioned(y.free(), stray), stray)))
	return branches
}

// natural returns l as a helper, which exists only if l is not negative.
func (s *script) natural(l linear) value {
	h := s.helper()
	return value{unknown(h), []string{h}, []string{l.minus(unknown(h)).compare("=")}}
}

// divide returns the quotient of x by c, rounded down, or the remainder.
func (s *script) divide(x value, c *big.Int, remainder bool) value {
	sign, size := big.NewInt(int64(c.Sign())), new(big.Int).Abs(c)
	x = x.times(sign)
	quotient := &graph{}
	if x.rising() {
		quotient.shift = new(big.Int)
		if x.constant.Sign() < 0 && c.Sign() != 0 {
			quotient.shift.Neg(quotient.shift.Div(x.constant, size))
		}
	}
	q, r := quotient.result(s.helper), s.helper()
	division := value{q.linear, append(q.helpers, r), []string{x.minus(q.scaled(size)).minus(unknown(r)).compare("="), r + "<" + size.String()}}
	if quotient.shift == nil {
		division.conditions = append(division.conditions, fmt.Sprintf("(%s=0 | %s=0)", q.helpers[0], q.helpers[1]))
	}
	if remainder {
		division.linear = unknown(r).scaled(sign)
	}
	return division.also(x)
}

// arguments returns the linear forms of terms, and their helpers and conditions together.
func (s *script) arguments(terms []*form) (all value, args []linear) {
	for _, t := range terms {
		v := s.narrow(t, s.term(t))
		all, args = all.also(v), append(args, v.linear)
	}
	return all, args
}

// naturals writes arguments so that a call is false where one is negative. It may add to v.
func (s *script) naturals(v *value, args []linear) []string {
	texts := make([]string, len(args))
	for i, l := range args {
		switch {
		case l.natural(nil):
			texts[i] = l.side(1)
		case l.rising() && len(l.factors) > 0:
			texts[i] = l.side(1) + "-" + l.side(-1)
		default:
			h := s.natural(l)
			*v, texts[i] = v.also(h), h.side(1)
		}
	}
	return texts
}

// apply returns the value of a word or a function. A function has values at negative arguments too.
func (s *script) apply(t *form) value {
	v, args := s.arguments(t.args)
	direct := func(v value) value {
		texts := s.naturals(&v, args)
		result := s.call(s.graphOf(t.def), texts)
		v.linear = result.linear
		return v.also(result)
	}
	var forms, tests []*form
	for _, l := range args {
		if forms = append(forms, l.form()); !l.natural(s.floors) {
			tests = append(tests, compound(">=", l.form(), small(0)))
		}
	}
	if t.op == "index" || len(tests) == 0 {
		return direct(v)
	}
	result := s.named(t.def.at(forms...), func() []branch {
		body := small(0)
		if t.def.kind == "let" {
			terms := map[string]*form{}
			for i, param := range t.def.vars {
				terms[param] = forms[i]
			}
			body = s.substitute(t.def.body, terms)
		}
		return []branch{{value: direct(value{})}, {s.formula(not(connect("and", tests...))), s.narrow(body, s.term(body))}}
	})
	v.linear = result.linear
	return v.also(result)
}

// sum adds up its body. A call that every summand passes to another call is made once, afterwards.
func (s *script) sum(t *form) value {
	var inner value
	var hoist func(f *form, inCall bool) *form
	hoist = func(f *form, inCall bool) *form {
		switch {
		case f.op == "apply" && inCall && !slices.Contains(f.free(), t.binds[0]):
			v := s.narrow(f, s.term(f))
			inner = inner.also(v)
			return v.form()
		case f.op == "apply" || f.op == "+" || f.op == "-" || f.op == "*" && !inCall:
			return f.mapped(func(arg *form) *form { return hoist(arg, inCall || f.op == "apply") })
		}
		return f
	}
	if span := fold(compound("-", t.args[1], t.args[0])); span != nil && span.Sign() >= 0 {
		t = &form{op: "sum", binds: t.binds, args: []*form{t.args[0], t.args[1], hoist(t.args[2], false)}}
	}
	unrolled := s.unroll(t)
	total := s.narrow(unrolled, s.term(unrolled))
	inner.linear = total.linear
	return inner.also(total)
}
