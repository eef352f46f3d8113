package certificate

import (
	"fmt"
	"maps"
	"math/big"
	"regexp"
	"slices"
	"strings"
)

// formula writes f in Walnut's syntax, first defining the predicates that it needs.
// The free variables of the text are exactly those of f, as Walnut's quantifiers demand.
func (s *script) formula(f *form) string {
	switch f.op {
	case "not":
		return "~(" + s.formula(f.args[0]) + ")"
	case "and", "or", "xor", "=>", "<=>":
		free, parts := f.free(), make([]string, len(f.args))
		defer s.keepFloors()()
		for i, arg := range f.args {
			if i > 0 && (f.op == "and" || f.op == "=>") {
				s.assume(f.args[i-1])
			}
			if parts[i] = s.operand(arg); len(free) > 0 && len(arg.free()) == 0 {
				// A bare truth value would absorb its neighbours, and their variables.
				parts[i] = fmt.Sprintf("(%s <=> %s=%[2]s)", parts[i], free[0])
			}
		}
		return strings.Join(parts, " "+symbol(f.op)+" ")
	case "exists", "forall":
		defer s.keepFloors()()
		maps.DeleteFunc(s.floors, func(v string, _ *big.Int) bool { return slices.Contains(f.binds, v) })
		free := f.args[0].free()
		vars := slices.DeleteFunc(slices.Clone(f.binds), func(v string) bool { return !slices.Contains(free, v) })
		if len(vars) == 0 {
			return s.formula(f.args[0])
		}
		return symbol(f.op) + strings.Join(vars, ",") + " " + s.formula(f.args[0])
	case "infinitely": // Walnut's own I is wrong under other variables
		bound := s.helper()
		var larger []*form
		for _, v := range f.binds {
			larger = append(larger, compound(">", variable(v), variable(bound)))
		}
		return s.formula(quantify("forall", []string{bound}, quantify("exists", f.binds, connect("and", connect("or", larger...), f.args[0]))))
	}
	var text string
	if f.op == "call" {
		v, args := s.arguments(f.args)
		call := s.graphOf(f.def).call(s.naturals(&v, args)...)
		text = v.satisfy(call)
	} else {
		v := s.combine(f.args[0], -1, f.args[1])
		text = v.satisfy(v.compare(f.op))
	}
	return mention(unmentioned(f.free(), text), text)
}

// keepFloors lets the floors be changed until the function that it returns is called.
func (s *script) keepFloors() (restore func()) {
	outer := s.floors
	s.floors = map[string]*big.Int{}
	maps.Copy(s.floors, outer)
	return func() { s.floors = outer }
}

// assume notes the conjuncts v >= c of a hypothesis. They spare calls such as f(v-1) a case for negative arguments.
func (s *script) assume(f *form) {
	switch {
	case f.op == "and":
		for _, arg := range f.args {
			s.assume(arg)
		}
	case f.op == ">=" && f.args[0].name != "":
		if c := fold(f.args[1]); c != nil && c.Sign() > 0 {
			s.floors[f.args[0].name] = c
		}
	}
}

// mention gives each variable a track in a formula, by setting it equal to itself.
func mention(vars []string, text string) string {
	for _, v := range vars {
		text = fmt.Sprintf("%s=%[1]s & %s", v, text)
	}
	return text
}

// unmentioned returns the variables that a text, in which only helpers are bound, does not name.
func unmentioned(vars []string, text string) []string {
	tokens := variableToken.FindAllString(text, -1)
	return slices.DeleteFunc(slices.Clone(vars), func(v string) bool { return slices.Contains(tokens, v) })
}

// variableToken matches the variables of an atom, and its predicates with their $.
var variableToken = regexp.MustCompile(`\$?[A-Za-z]\w*`)

// operand is formula, in parentheses unless it is one comparison or call.
func (s *script) operand(f *form) string {
	text := s.formula(f)
	if strings.Contains(text, " ") {
		return "(" + text + ")"
	}
	return text
}

// graphOf returns the predicate that stands for d.
func (s *script) graphOf(d *definition) *graph {
	if d.builtIn() {
		key := s.system.Name() + " power"
		if s.subterms[key] == nil {
			name := s.unique("power")
			fmt.Fprintf(&s.text, "reg %s %s \"0*10*\";\n", name, s.system.Name())
			s.subterms[key] = &graph{predicate: predicate{name: name}}
		}
		return s.subterms[key]
	}
	if s.graphs[d] == nil {
		refuse("it uses %s, which the script does not cover", d.name)
	}
	return s.graphs[d]
}

// substitute puts terms in the place of free variables, and renames the bound ones.
func (s *script) substitute(f *form, terms map[string]*form) *form {
	if t := terms[f.name]; t != nil {
		return t
	}
	g := f.mapped(func(arg *form) *form { return s.substitute(arg, terms) })
	if f.binds != nil {
		inner := map[string]*form{}
		maps.Copy(inner, terms)
		g.binds = nil
		for _, v := range f.binds {
			g.binds = append(g.binds, s.helper())
			inner[v] = variable(g.binds[len(g.binds)-1])
		}
		last := len(f.args) - 1
		g.args[last] = s.substitute(f.args[last], inner)
	}
	return g
}

// maxSummands is the longest sum that is written out.
const maxSummands = 1 << 12

// unroll writes a sum out.
func (s *script) unroll(f *form) *form {
	from, span := s.term(f.args[0]), s.combine(f.args[1], -1, f.args[0])
	if len(span.factors)+len(span.conditions) > 0 || span.constant.Cmp(big.NewInt(maxSummands)) > 0 {
		refuse("the bounds of a sum do not differ by a small constant")
	}
	total := small(0)
	for i := new(big.Int); i.Cmp(span.constant) <= 0; i.Add(i, big.NewInt(1)) {
		summand := s.substitute(f.args[2], map[string]*form{f.binds[0]: from.plus(i, number(big.NewInt(1))).form()})
		if i.Sign() > 0 {
			summand = compound("+", total, summand)
		}
		total = summand
	}
	return total
}
