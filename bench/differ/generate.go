package main

import (
	"math/rand/v2"
	"slices"
	"strings"
)

// barePredicate defines the predicate that has no numeration. It takes any
// number of trailing zeros, which Walnut would not add.
const barePredicate = `reg bare {0,1} {0,1} "([0,0]|[0,1])*([1,1]|[1,0][0,0])*[0,0]*";` + "\n"

// prelude returns the commands that define, in one numeration, the words U and
// V, the two-track word W and the predicate p. Each name ends in the numeration's.
// The words are small, because Walnut takes a step for each of their states.
func prelude(system string) string {
	return strings.ReplaceAll(`reg odd_% % "[^1]*1([^1]*1[^1]*1)*[^1]*";
def one_% "?% $odd_%(n)";
def two_% "?% n=2 | n=3";
def less_% "?% m<n";
def p_% "?% m<n | m=n+1";
combine U_% one_%=1 two_%=2;
combine V_% two_%=-1 one_%=1;
combine W_% less_%=2 p_%=1;
`, "%", system)
}

// A generator writes random formulas. It keeps clear of the inputs on which
// Walnut is known to be wrong, which docs/walnut.md lists.
type generator struct {
	*rand.Rand
	system string   // in force
	vars   []string // that may be read in it
	other  *generator
	bare   bool // call a predicate whose tracks are bare sets
}

// A phrase is a formula or a term, with its free variables.
type phrase struct {
	text string
	free []string
}

// join fills a pattern with phrases.
func join(pattern string, parts ...phrase) phrase {
	var p phrase
	for _, part := range parts {
		pattern = strings.Replace(pattern, "%s", part.text, 1)
		p.free = append(p.free, part.free...)
	}
	slices.Sort(p.free)
	return phrase{pattern, slices.Compact(p.free)}
}

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) variable() phrase {
	v := g.pick(g.vars...)
	return phrase{v, []string{v}}
}

func (g *generator) constant() phrase {
	if strings.Contains(g.system, "neg") && g.IntN(3) == 0 {
		return phrase{text: g.pick("_1", "_2", "(2-7)")}
	}
	return phrase{text: g.pick("0", "1", "1", "2", "3", "5", "11", "(7/2)", "(2-3+5)")}
}

// term returns a term that holds a variable and is not a word.
func (g *generator) term(depth int) phrase {
	if depth <= 0 {
		return g.variable()
	}
	t := g.term(depth - 1)
	switch g.IntN(12) {
	case 0, 1, 2:
		return join(g.pick("(%s+%s)", "(%s-%s)"), t, g.constant())
	case 3:
		return join("(%s-%s)", g.constant(), t)
	case 4, 5, 6:
		return join(g.pick("(%s+%s)", "(%s-%s)"), t, g.term(g.IntN(depth)))
	case 7:
		return join(g.pick("(2*%s)", "(%s*3)", "(1*%s)"), t)
	case 8:
		if strings.Contains(g.system, "neg") {
			return join(g.pick("(%s/_2)", "(%s/2)", "(_2*%s)"), t)
		}
		return join(g.pick("(%s/2)", "(%s/3)"), t)
	case 9:
		return join("(_%s)", t)
	case 10:
		return join(g.pick("(%s+%s)", "(%s-%s)", "(%s*%s)"), g.index("U", 0), t)
	}
	return join(g.pick("(%s-%s)", "(%s*%s)", "(%s/(%s+1))"), t, g.index("U", 0))
}

func (g *generator) argument(depth int) phrase {
	switch g.IntN(12) {
	case 0:
		return g.constant()
	case 1:
		return join("%s"+g.relation()+"%s", g.variable(), g.constant())
	}
	return g.term(g.IntN(depth + 1))
}

func (g *generator) index(word string, depth int) phrase {
	if word == "W" {
		return join("W_"+g.system+"[%s][%s]", g.argument(depth), g.argument(0))
	}
	return join(word+"_"+g.system+"[%s]", g.argument(depth))
}

// word returns arithmetic on words.
func (g *generator) word() phrase {
	w := g.index(g.pick("U", "U", "V", "V", "W"), 1)
	switch g.IntN(8) {
	case 0:
		return join(g.pick("(%s+%s)", "(%s-%s)", "(%s*%s)"), w, g.index(g.pick("U", "V"), 0))
	case 1:
		return join(g.pick("(_%s)", "(%s-1)", "(@2*%s)", "(%s/_2)", "(1-%s)"), w)
	}
	return w
}

func (g *generator) relation() string { return g.pick("=", "=", "!=", "<", "<=", ">", ">=") }

func (g *generator) atom() phrase {
	compare := "%s" + g.relation() + "%s"
	if g.bare && g.IntN(4) == 0 {
		return join("$bare(%s, %s)", g.argument(1), g.argument(0))
	}
	switch g.IntN(10) {
	case 0, 1:
		if !strings.ContainsAny(g.system, "0123456789") { // or else Walnut may keep invalid representations
			compare = "~~(" + compare + ")"
		}
		if g.IntN(2) == 0 {
			return join(compare, g.word(), g.word())
		}
		f := join(compare, g.word(), phrase{text: g.pick("@0", "@1", "@-1", "2")})
		if len(f.free) > 1 { // or else Walnut may leave the tracks unsorted
			f.text = "(" + f.text + " & " + f.free[0] + "=" + f.free[0] + ")"
		}
		return f
	case 2:
		return join(compare, g.index("U", 1), g.term(g.IntN(2)))
	case 3, 4:
		return join("$p_"+g.system+"(%s, %s)", g.argument(1), g.argument(1))
	case 5, 6:
		return join(compare, g.term(g.IntN(3)), g.constant())
	}
	x, y := g.term(g.IntN(3)), g.term(g.IntN(2))
	if x.text == y.text && strings.Contains(g.system, "neg") { // Walnut gets ~(x>=x) wrong there
		y = g.constant()
	}
	return join(compare, x, y)
}

func (g *generator) formula(depth int) phrase {
	if g.other != nil && g.IntN(3) == 0 {
		return join("(?"+g.other.system+" %s)", g.other.formula(depth/2))
	}
	if depth == 0 {
		return g.atom()
	}
	f := g.formula(depth - 1)
	switch g.IntN(8) {
	case 0:
		return join("~%s", f)
	case 1, 2, 3:
		if len(f.free) == 0 {
			return f
		}
		v := g.pick(f.free...)
		f = join("("+g.pick("E", "A")+v+" %s)", f)
		f.free = slices.DeleteFunc(f.free, func(free string) bool { return free == v })
		return f
	}
	connective := "%s " + g.pick("&", "&", "|", "^", "=>", "<=>") + " %s"
	return join(g.pick(connective, "("+connective+")", "("+connective+")"), f, g.formula(g.IntN(depth)))
}

// randomFormula returns a formula in one of the systems. One in five also has
// another system, on variables of its own. With clash, every one has, on the same variables.
func randomFormula(r *rand.Rand, systems []string, clash bool) string {
	g := &generator{Rand: r, vars: []string{"x", "y", "z"}}
	g.system = g.pick(systems...)
	if !strings.HasSuffix(g.system, "_2") {
		g.vars = g.vars[:2]
	}
	if g.IntN(5) == 0 || clash {
		g.vars = g.vars[:2]
		g.other = &generator{Rand: r, system: g.pick(systems...), vars: []string{"u", "v"}}
		if clash {
			g.other.vars, g.bare = g.vars, strings.HasSuffix(g.system, "_2") && strings.HasSuffix(g.other.system, "_2")
		}
	}
	f := g.formula(g.IntN(4))
	for g.tooHard(f.text) {
		f = g.formula(g.IntN(4))
	}
	switch {
	case g.IntN(20) == 0:
		f = join("`(%s)", f)
	case g.IntN(12) == 0 && len(f.free) > 0 && g.other == nil:
		f = join("I"+strings.Join(f.free, ",")+" %s", f)
	}
	return "?" + g.system + " " + f.text
}

// tooHard reports whether Walnut is likely to take seconds. It gives each
// operator and constant of an atom a track, and its cost is exponential in those.
func (g *generator) tooHard(formula string) bool {
	limit := 6
	for _, wide := range []string{"trib", "pell", "neg_fib", "_4", "_5"} {
		if strings.Contains(g.system, wide) || strings.Contains(formula, wide) {
			limit = 3
		}
	}
	return slices.ContainsFunc(strings.FieldsFunc(formula, func(r rune) bool { return strings.ContainsRune("&|^", r) }), func(atom string) bool {
		cost := 0
		for _, operator := range "+-*/[" {
			cost += strings.Count(atom, string(operator))
		}
		return cost > limit
	})
}
