package check

import (
	"cmp"
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// The levels at which forms bind, loosest first. A form that is looser than its place is printed
// in parentheses, so different connectives never meet without them.
const (
	connective = iota
	comparison
	addition
	multiplication
	exponent
	atom
)

// String writes a term or a formula in the syntax of a spec.
func (n *node) String() string { return n.infix(connective) }

func joined(nodes []*node, separator string, level int) string {
	texts := make([]string, len(nodes))
	for i, n := range nodes {
		texts[i] = n.infix(level)
	}
	return strings.Join(texts, separator)
}

func (n *node) infix(place int) string {
	level, text, args := atom, n.text, n.args
	binary := func(op string, l int) {
		level, text = l, args[0].infix(l)+" "+op+" "+args[1].infix(l+1)
	}
	head := n.text
	if n.kind != list {
		head = "token"
	}
	switch head {
	case "token":
		if text[0] == '-' {
			level = multiplication
		} else if n.definition != nil {
			text = "(" + text + " in " + n.definition.name + ")"
		}
	case "+", "-":
		binary(head, addition)
	case "monus":
		binary("-.", addition)
	case "*", "/", "%":
		binary(head, multiplication)
	case "**":
		level, text = exponent, joined(args, "**", atom)
	case "if":
		level, text = connective, fmt.Sprintf("if %v then %s else %s", args[0], args[1].infix(addition), args[2].infix(addition))
	case "sum":
		text = fmt.Sprintf("sum(%v=%s..%s, %v)", args[2].args[0], args[0].infix(addition), args[1].infix(addition), args[3])
	case "min", "max", "count":
		text = fmt.Sprintf("%s(%s: %v)", head, joined(args[0].args, ",", atom), args[1])
	case "apply":
		text = args[0].text + "(" + joined(args[1:], ", ", connective) + ")"
	case "call":
		text = "$" + args[0].text + "(" + joined(args[1:], ", ", connective) + ")"
	case "index":
		text = args[0].text + "[" + joined(args[1:], "][", connective) + "]"
	case "not":
		text = "~" + args[0].infix(atom)
	case "and", "or", "xor", "=>", "<=>":
		symbol := strings.NewReplacer("and", "&", "xor", "^", "or", "|").Replace(head)
		level, text = connective, joined(args, " "+symbol+" ", comparison)
	case "exists", "forall", "infinitely":
		symbol := strings.NewReplacer("exists", "E", "forall", "A", "infinitely", "I").Replace(head)
		level, text = connective, fmt.Sprintf("%s%s %v", symbol, joined(args[0].args, ",", atom), args[1])
	default:
		level, text = comparison, joined(args, " "+head+" ", addition)
	}
	if level < place {
		return "(" + text + ")"
	}
	return text
}

// statement says in words and symbols what an item defines or asserts.
func (it *item) statement() string {
	args, name := it.args, it.args[0].text
	vars := func(separator string) string { return joined(args[1].args, separator, atom) }
	switch it.text {
	case "spec":
		return quoted(args[0])
	case "failed":
		return quoted(args[0]) + " did not come out as its spec states"
	case "unchecked", "remark":
		return quoted(args[0]) + ": " + quoted(args[1])
	case "use":
		return "what follows is in " + name
	case "numeration":
		if len(args) == 3 {
			return fmt.Sprintf("%s is base %v, read from the %v", name, args[2], args[1])
		}
		if len(args) > 5 {
			return fmt.Sprintf("%s writes the integers with the strings of digits below %v that this accepts from the %v%s\nbeside the n-th of them in radix order, this accepts the string for n%s\nand this the string for -n%s",
				name, args[2], args[1], args[3].listing.show(), args[5].listing.show(), args[6].listing.show())
		}
		return fmt.Sprintf("%s writes n as the n-th string of digits below %v, in radix order, that this accepts from the %v%s", name, args[2], args[1], args[3].listing.show())
	case "lemma":
		return fmt.Sprintf("lemma %s(%s): %v", name, vars(", "), args[2]) + size(args[3])
	case "predicate":
		if len(args) > 2 {
			return fmt.Sprintf("$%s holds where the digits%s, padded to some length, match %s", name, args[1].numerations(), args[2].pattern())
		}
		return "$" + name + " holds where this has a nonzero output" + args[1].numerations() + args[1].listing.show()
	case "word":
		if len(args) > 2 {
			return name + " is " + args[2].origin()
		}
		return name + " is the output" + args[1].numerations() + " of" + args[1].listing.show()
	case "def":
		text := fmt.Sprintf("$%s(%s) means %v", name, vars(", "), args[2])
		if len(args) > 3 {
			text += size(args[3])
		}
		return text
	case "let":
		return fmt.Sprintf("%s(%s) = %v", name, vars(", "), args[2])
	case "defword":
		return fmt.Sprintf("%s[%s] = %s where that is defined, else 0", name, vars("]["), args[2].infix(addition))
	case "sequence":
		return fmt.Sprintf("one sequence starts [%s] and goes on with %s(%s) = %v", joined(args[2].args, " ", connective), name, vars(""), args[3])
	case "least":
		return fmt.Sprintf("%s is the lexicographically least sequence of naturals that is 0 below %v, starts [%s] there, and has %v", name, args[1], joined(args[2].args, " ", connective), args[3])
	case "sequences":
		text := "these rules have one solution"
		for _, m := range it.members() {
			text += fmt.Sprintf("\n%s is 0 below %v, starts [%s] there, and goes on with %[1]s(%[4]v) = %v", m.self.name, m.from, joined(m.initial.args, " ", connective), m.vars.args[0], m.body)
		}
		return text
	case "table":
		text := fmt.Sprintf("%s[%s] = %s where %v >= %v and that is defined, else 0", name, vars("]["), args[2].infix(addition), args[1].args[0], args[3])
		if args[4].integer().Sign() > 0 {
			text += fmt.Sprintf(", up to %v digits only", args[4])
		}
		return text + args[5].listing.show()
	case "range":
		return fmt.Sprintf("for %s with %v, the values of %v are {%s}", vars(", "), args[2], args[3], joined(args[4].args, ", ", connective))
	case "infinite":
		return fmt.Sprintf("for %s with %v, the values of %v are infinitely many", vars(", "), args[2], args[3])
	case "floor":
		return fmt.Sprintf("%s(n) = floor(n * %s) for n >= 0, and 0 below%s", name, args[1].generator(), args[1].legend())
	case "recurrences", "closed", "recurrent":
		return it.relationsStatement()
	case "bounds":
		return it.boundsStatement()
	case "limits":
		if g := args[3]; g.is("growth") {
			return fmt.Sprintf("for %s with %v, %s / %[1]s has liminf %[4]s and limsup %s%s%s", vars(""), args[2], args[4].infix(atom), g.real(args[5]), g.real(args[6]), g.ends(args[7:9]), g.legend())
		}
		return fmt.Sprintf("for %s with %v, %s / %[1]s has liminf %[4]v/%v and limsup %v/%v", vars(""), args[2], args[3].infix(atom), args[4], args[5], args[6], args[7])
	}
	text, witness := fmt.Sprintf("%v is %v: %v", args[0], args[1], args[2]), it.witness()
	lists, _, _ := leading(args[2], args[1].text == "true", len(witness))
	separator := "; first at "
	for _, list := range lists {
		for i := 0; i < len(list.args) && len(witness) > 0; i++ {
			text, separator, witness = fmt.Sprintf("%s%s%v = %v", text, separator, list.args[i].text, witness[0]), ", ", witness[1:]
		}
	}
	return text
}

func (it *item) boundsStatement() string {
	g, sum := it.args[3], it.args[4].args
	var parts []string
	for _, summand := range sum[1:] {
		parts = append(parts, strings.TrimPrefix(fmt.Sprintf("(%s) * %s", g.real(summand.args[0]), summand.args[1].infix(atom)), "(1) * "))
	}
	text := strings.TrimSuffix(fmt.Sprintf("%v, for %v with %v, is %s + (%s)", it.args[0], it.args[1].args[0], it.args[2], strings.Join(parts, " + "), g.real(sum[0])), " + (0)")
	text += g.ends(it.args[5:7])
	if within := it.args[7:]; len(within) > 0 {
		text += fmt.Sprintf("\nit is strictly between %s and %s", g.real(within[0]), g.real(within[1]))
		if len(within) > 2 {
			text += fmt.Sprintf(" below %v, and not there", within[2])
		}
	}
	return text + g.legend()
}

// ends writes an infimum and a supremum, in the field of the growth n.
func (n *node) ends(ends []*node) (text string) {
	for i, end := range ends {
		switch name := []string{"inf", "sup"}[i]; end.text {
		case "attained":
			text += fmt.Sprintf("\nits %s is %s, first attained at %v", name, n.real(end.args[0]), end.args[1])
		case "approached":
			text += fmt.Sprintf("\nits %s is %s, not attained", name, n.real(end.args[0]))
		case "unbounded":
			text += fmt.Sprintf("\nits %s is infinite", name)
		}
	}
	return text
}

// generator names that of the field of the growth n, and legend explains the name if it must.
func (n *node) generator() string {
	if c := n.args[0].args; len(c) == 3 && c[1].text == "0" {
		return fmt.Sprintf("sqrt(%v)", new(big.Int).Neg(c[0].integer()))
	}
	if c := n.args[0].args; len(c) == 2 {
		return new(big.Int).Neg(c[0].integer()).String()
	}
	return "x"
}

func (n *node) legend() string {
	if n.generator() != "x" {
		return ""
	}
	return fmt.Sprintf("\nhere x is a root above %v of %s", n.args[1], n.args[0].polynomial("x"))
}

// real writes a number in the field of the growth n.
func (n *node) real(x *node) string {
	if len(x.args) > 2 {
		return x.quotient(n.generator()) + " (a root of " + x.args[2].polynomial("y") + ")"
	}
	return x.quotient(n.generator())
}

// quotient writes a real, given the name of its generator.
func (n *node) quotient(generator string) string {
	text := n.args[0].polynomial(generator)
	if n.args[1].text == "1" {
		return text
	} else if len(n.args[0].args) > 1 {
		text = "(" + text + ")"
	}
	return text + "/" + n.args[1].text
}

// polynomial writes a list of coefficients, from the constant term up.
func (n *node) polynomial(x string) string {
	var terms []string
	for i, c := range n.integers() {
		if c.Sign() != 0 {
			terms = append(terms, c.String()+[]string{"", "*" + x, fmt.Sprintf("*%s^%d", x, i)}[min(i, 2)])
		}
	}
	text := strings.NewReplacer(" + -1*", " - ", " + 1*", " + ", " + -", " - ").Replace(" + " + cmp.Or(strings.Join(terms, " + "), "0"))
	return strings.TrimPrefix(text[1:2], "+") + text[3:]
}

// quoted keeps a string of the certificate in quotes and on one line, so that it cannot pass for a finding.
func quoted(n *node) string { return strconv.QuoteToASCII(n.unquoted()) }

func (n *node) unquoted() string {
	text, _ := strconv.Unquote(n.text)
	return text
}

// origin describes the source of a word.
func (n *node) origin() (text string) {
	rules := func(m *node) string {
		var texts []string
		for _, rule := range m.args {
			texts = append(texts, rule.args[0].text+" -> "+joined(rule.args[1:], " ", connective))
		}
		return "[" + strings.Join(texts, ", ") + "]"
	}
	if len(n.args[2].args) > 0 {
		text = "the image under " + rules(n.args[2]) + " of "
	}
	if n.is("image") {
		return fmt.Sprintf("%sthe word whose letter %v is %v", text, n.args[0].args[0], n.args[1])
	}
	start, of := int32(n.args[0].integer().Int64()), rules(n.args[1])
	if image := n.args[1].morphism()[start]; len(image) == 0 || image[0] != start {
		of = "a power of " + of
	}
	return fmt.Sprintf("%sthe fixed point of %s that starts with %d", text, of, start)
}

// pattern writes a regular expression.
func (n *node) pattern() string {
	var parts []string
	for _, arg := range n.args {
		if !n.is("letters") {
			parts = append(parts, arg.pattern())
		} else if digits := joined(arg.args, ",", connective); len(digits) == 1 {
			parts = append(parts, digits)
		} else {
			parts = append(parts, "["+digits+"]")
		}
	}
	switch text := strings.Join(parts, map[string]string{"letters": "|", "union": "|", "intersect": "&"}[n.text]); {
	case n.is("any"):
		return "."
	case len(parts) == 0 && !n.is("concat"):
		return "#"
	case n.is("complement"):
		return "(~(" + text + "))"
	case len(parts) == 1:
		return text + map[string]string{"star": "*", "plus": "+", "optional": "?"}[n.text]
	default:
		return "(" + text + ")"
	}
}

// numerations names those of the tracks of an automaton, if it does.
func (n *node) numerations() string {
	if len(n.args) == 0 {
		return ""
	}
	return " in " + joined(n.args, " and ", atom)
}

func size(automaton *node) string {
	return fmt.Sprintf("\nits automaton, with %d states, is right", len(automaton.listing.rows))
}

// show writes an automaton, one state a line.
func (l *listing) show() string {
	var text strings.Builder
	for q, row := range l.rows {
		fmt.Fprintf(&text, "\n  state %d, output %d:", q, l.outputs[q])
		for _, e := range row {
			separator := " "
			for _, s := range l.tracks {
				fmt.Fprint(&text, separator, e.letter&(1<<s.width-1))
				separator, e.letter = ",", e.letter>>s.width
			}
			fmt.Fprintf(&text, "->%d", e.to)
		}
	}
	return text.String()
}
