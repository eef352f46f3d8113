package render

import (
	"html/template"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/internal/show/command"
	"github.com/certify/certify/parser"
)

// mathOf sets the formula of r as MathML. It returns nothing for a formula that mathematics has no sure notation for.
func mathOf(r certify.Result) template.HTML {
	logical := []command.Claim{command.Proves, command.Refutes, command.Answers, command.Observes, command.Contradicts}
	switch {
	case slices.Contains(logical, r.Traits().Claim) || shownAs(r, command.Function):
		return mathML(r.Formula, false)
	case shownAs(r, command.Bounds):
		return mathML(r.Formula, true)
	}
	return "" // its formula may be a regular expression, or the rules of several sequences
}

// mathML sets a formula or a term. Browsers break no line inside a math element, so there is one for each piece of a line.
func mathML(text string, exact bool) template.HTML {
	src := parser.NewSource("", text)
	e, err := parser.ParseFormula(src, nil)
	if err != nil {
		e, err = parser.ParseTerm(src, nil)
	}
	leading := regexp.MustCompile(`^\s*\?(\w+)\s`).FindStringSubmatch(text)
	if err != nil || strings.Contains(text, "`") || strings.Count(text, "?") > len(leading)/2 {
		return ""
	}
	m := typesetter{exact: exact}
	set := m.expr(e)
	if leading != nil {
		set = word("in") + "<mtext>" + leading[1] + "</mtext>" + colon + set
	}
	if m.failed {
		return ""
	}
	// The parser admits only letters, digits and _ in a name, so nothing needs escaping.
	return template.HTML("<math>" + strings.ReplaceAll(set, breakable, "</math><wbr><math>") + "</math>")
}

const (
	breakable = "\n" // marks where a line may break
	comma     = `<mo form="infix">,</mo>` + breakable
	colon     = `<mo lspace="0" rspace=".4em">:</mo>` + breakable
)

// A typesetter adds brackets wherever the usual reading differs from Walnut's,
// in which & and | bind equally, => groups to the left, and / rounds down.
type typesetter struct {
	exact  bool // in bounds, floor and ceil, where / may not round
	failed bool // there is a node without a notation
}

func (m *typesetter) expr(e parser.Expr) string {
	defer func(outer bool) { m.exact = outer }(m.exact)
	m.exact = dividesExactly(e, m.exact)
	switch e := e.(type) {
	case *parser.Number:
		return "<mn>" + e.Value.String() + "</mn>"
	case *parser.Letter:
		return "<mn>" + strings.Replace(strconv.Itoa(int(e.Value)), "-", "−", 1) + "</mn>"
	case *parser.Variable:
		return identifier(e.Name)
	case *parser.Paren:
		return fenced("(", m.expr(e.X), ")")
	case *parser.Unary:
		_, compound := e.X.(*parser.Binary)
		return prefix(e.Op) + m.operand(e.X, compound || isIf(e.X))
	case *parser.Binary:
		return m.binary(e)
	case *parser.Quantifier:
		return prefix(e.Op) + m.binding(e.Vars, e.Body)
	case *parser.Count:
		return tight("#") + fenced("{", m.binding(e.Vars, e.Body), "}")
	case *parser.Index:
		set := identifier(e.Name)
		for _, arg := range e.Args {
			set += fenced("[", m.expr(arg), "]")
		}
		return set
	case *parser.Call:
		return identifier(e.Name) + fenced("(", m.list(e.Args), ")")
	case *parser.Apply:
		if e.Name == "sqrt" && m.exact {
			return "<msqrt>" + unbroken(m.list(e.Args)) + "</msqrt>"
		}
		return identifier(e.Name) + fenced("(", m.list(e.Args), ")")
	case *parser.If:
		return word("if") + m.expr(e.Cond) + gap + word("then") + m.operand(e.Then, isIf(e.Then)) + gap + word("else") + m.expr(e.Else)
	case *parser.Sum:
		_, compound := e.Body.(*parser.Binary)
		return m.ranging(`<mo>∑</mo>`, e.Var, e.From, e.To) + m.operand(e.Body, compound || isIf(e.Body))
	case *parser.Mex:
		return m.ranging("<mi>mex</mi>", e.Var, e.From, e.To) + fenced("{", m.list(e.Args), "}")
	case *parser.Extremum:
		name := map[bool]string{true: "max", false: "min"}[e.Max]
		return identifier(name) + fenced("{", m.binding([]parser.Name{e.Var}, e.Body), "}")
	}
	m.failed = true
	return ""
}

// dividesExactly reports whether / is exact directly within e, given whether it is around e.
// In an index, an argument or a condition it rounds again.
func dividesExactly(e parser.Expr, around bool) bool {
	switch e := e.(type) {
	case *parser.Paren, *parser.Unary, *parser.Binary:
		return around
	case *parser.Apply:
		return e.Name == "floor" || e.Name == "ceil" || around && e.Name == "sqrt"
	}
	return false
}

func (m *typesetter) binding(vars []parser.Name, body parser.Expr) string {
	names := make([]string, len(vars))
	for i, v := range vars {
		names[i] = identifier(v.Text)
	}
	return strings.Join(names, comma) + colon + m.expr(body)
}

func (m *typesetter) binary(e *parser.Binary) string {
	x, y := m.operand(e.X, m.needsBrackets(e.Op, e.X, false)), m.operand(e.Y, m.needsBrackets(e.Op, e.Y, true))
	_, coefficient := e.X.(*parser.Number)
	switch {
	case e.Op == parser.Pow:
		return "<msup>" + unbroken(x) + unbroken(m.expr(parser.Unparen(e.Y))) + "</msup>"
	case e.Op == parser.Div && m.exact:
		return x + tight("/") + y
	case e.Op == parser.Div:
		return fenced("⌊", x+tight("/")+y, "⌋")
	case e.Op == parser.Mod:
		return x + gap + word("mod") + y
	case e.Op == parser.Mul && coefficient && (strings.HasPrefix(y, "<mi>") || strings.HasPrefix(y, "<msub>") || strings.HasPrefix(y, tight("("))):
		return x + y
	case !e.Op.IsArithmetic() && !e.Op.IsComparison():
		return x + `<mo lspace=".45em" rspace=".45em" stretchy="false">` + symbol(e.Op) + "</mo>" + breakable + y
	}
	return x + `<mo form="infix">` + symbol(e.Op) + "</mo>" + breakable + y
}

// needsBrackets reports whether an operand of op that was written without brackets would be misread without them.
func (m *typesetter) needsBrackets(op parser.Op, operand parser.Expr, right bool) bool {
	multiplies := op.IsArithmetic() && op != parser.Add && op != parser.Sub
	switch e := operand.(type) {
	case *parser.If:
		return true
	case *parser.Sum:
		return multiplies
	case *parser.Unary:
		return e.Op == parser.Neg && op.IsArithmetic() && (right || multiplies)
	case *parser.Binary:
		switch {
		case op.IsArithmetic():
			return e.Op == parser.Mod || op == parser.Mod && e.Op == parser.Mul || op == parser.Pow
		case e.Op.IsArithmetic() || e.Op.IsComparison():
			return false
		case op == parser.Implies || op == parser.Iff:
			return e.Op == parser.Implies || e.Op == parser.Iff
		}
		return e.Op != op
	}
	return false
}

func isIf(e parser.Expr) bool {
	_, ok := e.(*parser.If)
	return ok
}

func (m *typesetter) operand(e parser.Expr, brackets bool) string {
	if brackets {
		return fenced("(", m.expr(e), ")")
	}
	return m.expr(e)
}

func (m *typesetter) list(args []parser.Expr) string {
	set := make([]string, len(args))
	for i, arg := range args {
		set[i] = m.expr(arg)
	}
	return strings.Join(set, comma)
}

func (m *typesetter) ranging(operator string, v parser.Name, from, to parser.Expr) string {
	return "<msubsup>" + operator + unbroken(identifier(v.Text)+"<mo>=</mo>"+m.expr(from)) + unbroken(m.expr(to)) + "</msubsup>"
}

const gap = `<mspace width=".3em"></mspace>`

func word(text string) string               { return "<mtext>" + text + "</mtext>" + gap }
func tight(text string) string              { return `<mo lspace="0" rspace="0" stretchy="false">` + text + "</mo>" }
func fenced(left, set, right string) string { return tight(left) + set + tight(right) }
func unbroken(set string) string {
	return "<mrow>" + strings.ReplaceAll(set, breakable, "") + "</mrow>"
}

func prefix(op parser.Op) string {
	if op == parser.Infinitely {
		return "<msup>" + tight("∃") + "<mi>∞</mi></msup>"
	}
	return tight(symbol(op))
}

func symbol(op parser.Op) string {
	return map[parser.Op]string{
		parser.Neg: "−", parser.Mul: "⋅", parser.Add: "+", parser.Sub: "−",
		parser.Eq: "=", parser.Ne: "≠", parser.Lt: "&lt;", parser.Le: "≤", parser.Gt: "&gt;", parser.Ge: "≥",
		parser.Not: "¬", parser.And: "∧", parser.Or: "∨", parser.Xor: "⊕", parser.Implies: "⇒", parser.Iff: "⇔",
		parser.Exists: "∃", parser.ForAll: "∀",
	}[op]
}

// identifier sets the name of a Greek letter as that letter, and final digits as a subscript.
func identifier(name string) string {
	stem, index := splitIndex(name)
	if letter := greek(stem); letter != "" {
		stem = letter
	}
	if index == "" {
		return "<mi>" + stem + "</mi>"
	}
	return "<msub><mi>" + stem + "</mi><mn>" + index + "</mn></msub>"
}

// splitIndex splits the final digits off a name: eps0 and eps_0 are both eps and 0.
func splitIndex(name string) (stem, index string) {
	stem = strings.TrimRight(name, "0123456789")
	if index = name[len(stem):]; index != "" {
		stem = strings.TrimSuffix(stem, "_")
	}
	return stem, index
}

// greek returns the Greek letter that has the name, if LaTeX has a command for it, or "".
func greek(name string) string {
	const table = " alpha α beta β gamma γ delta δ eps ε epsilon ε zeta ζ eta η theta θ iota ι kappa κ lambda λ mu μ nu ν xi ξ pi π" +
		" rho ρ sigma σ tau τ upsilon υ phi φ chi χ psi ψ omega ω" +
		" Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ Phi Φ Psi Ψ Omega Ω"
	for pair := range slices.Chunk(strings.Fields(table), 2) {
		if pair[0] == name {
			return pair[1]
		}
	}
	return ""
}
