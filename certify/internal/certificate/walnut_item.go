package certificate

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/library"
	"github.com/certify/certify/presburger"
)

// stated writes a form with the names of the spec.
func stated(f *form) string { return f.infix(func(d *definition) string { return d.name }) }

// decide asks Walnut for the truth of a sentence.
func (s *script) decide(name string, want bool, sentence *form) {
	s.eval(name, want, s.formula(sentence))
}

func (s *script) definition(d *definition) {
	args := strings.Join(d.vars, ", ")
	switch d.kind {
	case "predicate":
		s.paragraph("$%s is given, in", d.name)
		s.register(d, &graph{predicate: predicate{name: s.store(library.Predicate, d.name, d.automata[0])}})
	case "word":
		s.paragraph("%s is given, in", d.name)
		s.word(d)
	case "def":
		s.paragraph("$%s(%s) means %s", d.name, args, stated(d.body))
		s.register(d, &graph{predicate: s.def(d.name, d.vars, s.formula(d.body))})
	case "let":
		s.paragraph("%s(%s) = %s", d.name, args, stated(d.body))
		s.register(d, s.graph(d.name, d.vars, d.body, s.branches(d.body)))
	case "defword":
		s.paragraph("%s[%s] = %s", d.name, args, stated(d.body))
		body := orZero(d.body)
		s.register(d, s.graph(d.name, d.vars, body, s.branches(body)))
	case "sequence":
		s.sequence(d)
	case "table":
		s.table(d)
	}
}

func (s *script) register(d *definition, g *graph) {
	s.graphs[d], s.oracle.objects[g.name] = g, d.object
}

// orZero returns t where it is defined, and 0 elsewhere.
func orZero(t *form) *form {
	var partial func(f *form) bool
	partial = func(f *form) bool {
		return f.op == "index" || f.op == "monus" || f.op == "apply" && f.def.kind == "let" && f.def.body.contains(partial)
	}
	if !t.contains(partial) {
		return t
	}
	return compound("if", compound("=", t, t), t, small(0))
}

// word writes the automaton of d to the library, and defines its graph.
func (s *script) word(d *definition) {
	name, l := s.store(library.Word, d.name, d.automata[0]), d.automata[0]
	vars := make([]string, len(l.digits))
	for i := range vars {
		vars[i] = s.helper()
	}
	var branches []branch
	for _, output := range l.Outputs() {
		if output != automaton.Undefined {
			guard := fmt.Sprintf("%s[%s]=@%d", name, strings.Join(vars, "]["), output)
			branches = append(branches, branch{guard, value{linear: number(big.NewInt(int64(output)))}})
		}
	}
	s.register(d, s.graph(name+"_is", vars, d.at(variables(vars)...), branches))
}

func (s *script) sequence(d *definition) {
	n := variable(d.vars[0])
	s.paragraph("%s starts [%s] and goes on with %[1]s(%[3]s) = %s", d.name, strings.Join(decimals(d.initial), " "), n.name, stated(d.body))
	s.comment("The next four verdicts prove that it is the guess in")
	g := &graph{predicate: predicate{name: s.store(library.Predicate, d.name, d.automata[0])}, shift: new(big.Int)}
	if len(d.automata) > 1 {
		below := s.store(library.Predicate, d.name+"_below", d.automata[1])
		s.comment("y - z = %s(n)", d.name)
		g = &graph{predicate: s.def(d.name+"_signed", []string{"n", "y", "z"}, fmt.Sprintf("($%s(n,y) & z=0) | ($%s(n,z) & y=0)", g.name, below))}
	}
	s.register(d, g)
	var initial []*form
	for i, c := range d.initial {
		initial = append(initial, compound("=", d.at(small(int64(i))), constant(c)))
	}
	here := d.at(n)
	later := func(f *form) *form {
		return quantify("forall", d.vars, implies(startingAt(n.name, big.NewInt(int64(len(d.initial)))), f))
	}
	// Each call has its own helper, so the comparisons say that there is a value, and that there are not two.
	s.decide(d.name+"_function", true, quantify("forall", d.vars, connect("and", compound("=", here, here), not(compound("<", here, here)))))
	s.decide(d.name+"_initial", true, connect("and", initial...))
	s.decide(d.name+"_rule", true, later(compound("=", here, d.body)))
	s.decide(d.name+"_descent", true, later(connect("and", s.descends(d, d.body)...)))
}

// descends returns the conditions under which evaluating f asks for the sequence d only below its variable.
func (s *script) descends(d *definition, f *form) (conditions []*form) {
	under := func(guard *form, inner []*form) []*form {
		if len(inner) == 0 {
			return nil
		}
		return []*form{implies(guard, connect("and", inner...))}
	}
	switch f.op {
	case "sum":
		conditions = s.descends(d, s.unroll(f))
	case "exists", "forall", "infinitely":
		f = s.substitute(f, nil) // so that no bound variable hides the sequence's
		if inner := s.descends(d, f.args[0]); len(inner) > 0 {
			conditions = []*form{quantify("forall", f.binds, connect("and", inner...))}
		}
	case "if":
		conditions = slices.Concat(s.descends(d, f.args[0]), under(f.args[0], s.descends(d, f.args[1])), under(not(f.args[0]), s.descends(d, f.args[2])))
	case "and", "or", "=>":
		for _, arg := range slices.Backward(f.args) {
			guard := arg
			if f.op == "or" {
				guard = not(arg)
			}
			conditions = append(s.descends(d, arg), under(guard, conditions)...)
		}
	default:
		for _, arg := range f.args {
			conditions = append(conditions, s.descends(d, arg)...)
		}
		if f.def == d {
			conditions = append(conditions, not(compound(">=", f.args[0], variable(d.vars[0]))))
		}
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(conditions, func(c *form) bool {
		repeated := seen[c.list()]
		seen[c.list()] = true
		return repeated
	})
}

func (s *script) table(d *definition) {
	s.paragraph("the table of %s from %v, in", stated(d.body), d.from)
	s.word(d)
	output, covered := d.at(variables(d.vars)...), startingAt(d.vars[0], d.from)
	sentence := connect("and", implies(covered, compound("=", output, orZero(d.body))), implies(not(covered), compound("=", output, small(0))))
	if d.digits > 0 {
		for _, v := range d.vars {
			sentence = implies(compound("<", variable(v), constant(s.place(d.digits))), sentence)
		}
	}
	s.decide(d.name+"_table", true, quantify("forall", d.vars, sentence))
}

// place returns the least number with more than the given number of digits.
func (s *script) place(digits int) *big.Int {
	written := append([]int{slices.Index(s.system.Digits(), 1)}, slices.Repeat([]int{s.system.Zero()}, digits)...)
	if s.system.Order() == presburger.LSD {
		slices.Reverse(written)
	}
	return must(s.system.Decode(s.ctx, written))
}

func (s *script) claim(c *claim) {
	s.paragraph("%s: %s", c.name, stated(c.body))
	s.decide(c.name, c.verdict, c.body)
	if len(c.witness) == 0 {
		return
	}
	var vars []string
	example, wanted := c.body, c.verdict
	for len(vars) < len(c.witness) {
		if example.op == "not" {
			example, wanted = example.args[0], !wanted
			continue
		}
		if slices.ContainsFunc(example.binds, func(v string) bool { return slices.Contains(vars, v) }) {
			example = s.substitute(example, nil)
		}
		vars, example = append(vars, example.binds...), example.args[0]
	}
	if !wanted {
		example = not(example)
	}
	var equal, smaller []*form
	for i, value := range c.witness {
		smaller = append(smaller, connect("and", append(slices.Clone(equal), compound("<", variable(vars[i]), constant(value)))...))
		equal = append(equal, compound("=", variable(vars[i]), constant(value)))
	}
	s.comment("first at %s", stated(connect("and", equal...)))
	s.decide(c.name+"_there", true, quantify("exists", vars, connect("and", append(equal, example)...)))
	s.decide(c.name+"_earlier", false, quantify("exists", vars, connect("and", connect("or", smaller...), example)))
}

func (s *script) measure(m *measure) {
	s.paragraph("%s of %s where %s: %s", m.kind, stated(m.term), stated(m.where), strings.Join(decimals(m.numbers), " "))
	sometimes := func(op string, f *form) *form { return quantify(op, m.vars, connect("and", m.where, f)) }
	bound := s.helper()
	b := variable(bound)
	switch m.kind {
	case "range":
		var equal, taken []*form
		for _, c := range m.numbers {
			equal = append(equal, compound("=", m.term, constant(c)))
			taken = append(taken, sometimes("exists", equal[len(equal)-1]))
		}
		s.decide(m.name+"_within", false, sometimes("exists", connect("and", compound("=", m.term, m.term), not(connect("or", equal...)))))
		s.decide(m.name+"_attained", true, connect("and", taken...))
	case "infinite":
		beyond := connect("or", compound(">", m.term, b), compound("<", compound("+", m.term, b), small(0)))
		s.decide(m.name+"_infinite", true, quantify("forall", []string{bound}, sometimes("exists", beyond)))
	case "limits":
		for end, name := range []string{"_liminf", "_limsup"} {
			inner := compound("*", constant(m.numbers[2*end+1]), m.term)
			outer := compound("*", constant(m.numbers[2*end]), variable(m.vars[0]))
			if end == 0 {
				inner, outer = outer, inner
			}
			slack := constant(s.oracle.slack(m, inner, outer))
			s.decide(m.name+name+"_never_passed", false, sometimes("infinitely", compound(">", inner, compound("+", outer, slack))))
			s.decide(m.name+name+"_approached", true, sometimes("infinitely", compound(">", compound("+", inner, slack), outer)))
		}
	}
}
