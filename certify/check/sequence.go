package check

import "math/big"

// sequence proves that the guessed automata are the sequence that the initial values and the rule
// define. The definition being proved stands for the guess meanwhile.
func (s *system) sequence(it *item) {
	initial, rule, self := it.args[2].integers(), it.args[3], it.definition
	n, y, size := s.fresh(integer), s.fresh(integer), s.fresh(natural)
	zero := new(big.Int)
	guess := s.or(s.and(s.where(n, "<", zero), s.constant(y, zero)), s.instance(s.load(it.args[4].listing, nonzero, true), n, y))
	if len(it.args) > 5 {
		below := s.instance(s.load(it.args[5].listing, nonzero, true), n, size)
		guess = s.or(guess, s.graph(helper(size, below).times(big.NewInt(-1)), y))
	}
	self.template = template{[]variable{n, y}, guess}

	env, vars := s.declare(nil, it.args[1], natural)
	at := func(argument *node) value {
		return s.term(&node{kind: list, text: "apply", args: []*node{it.args[0], argument}, definition: self}, env)
	}
	here := it.args[1].args[0]
	require(s.not(s.exists(guess, y)).empty(), "the automaton has no value for some n")
	require(s.compare(at(here), "<", at(here)).empty(), "the automaton has two values for some n")
	for i, c := range initial {
		got := at(&node{kind: integerToken, text: big.NewInt(int64(i)).String()})
		require(!s.compare(got, "=", plain(number(c))).empty(), "the automaton has another value at %d", i)
	}
	later := s.where(vars[0], ">=", big.NewInt(int64(len(initial))))
	require(s.andNot(later, s.compare(at(here), "=", s.term(rule, env))).empty(), "the automaton breaks the rule")
	descent{s, self, vars[0]}.walk(rule, env, later)
}

// A descent shows that the rule at n asks for self only at arguments below n.
type descent struct {
	*system
	self *definition
	n    variable
}

// walk checks the calls in t, which is evaluated for the assignments in reached. Evaluation runs from
// left to right, and skips a branch that is not taken and the operands after one that settles a connective.
func (d descent) walk(t *node, env scope, reached *relation) {
	if !d.recursive(t) {
		return
	}
	switch t.text {
	case "sum":
		d.walk(t.args[0], env, reached)
		d.walk(t.args[1], env, reached)
		for _, j := range d.indices(t, env) {
			d.walk(t.args[3], env.with(t.args[2].args[0].text, j), reached)
		}
	case "exists", "forall", "infinitely":
		inner, _ := d.declare(env, t.args[0], natural)
		d.walk(t.args[1], inner, reached)
	case "if":
		d.walk(t.args[0], env, reached)
		for i, branch := range t.args[1:] {
			if d.recursive(branch) {
				d.walk(branch, env, d.and(reached, d.formula(t.args[0], env, i == 0)))
			}
		}
	default:
		for i, arg := range t.args {
			if i > 0 && (t.is("and") || t.is("or") || t.is("=>")) {
				reached = d.and(reached, d.formula(t.args[i-1], env, !t.is("or")))
			}
			d.walk(arg, env, reached)
		}
		if t.definition == d.self {
			ahead := d.compare(d.term(t.args[1], env), ">=", plain(d.n.linear()))
			require(d.and(reached, ahead).empty(), "the argument of %v is not always smaller", t)
		}
	}
}

func (d descent) recursive(t *node) bool {
	return t.contains(func(n *node) bool { return n.definition == d.self })
}
