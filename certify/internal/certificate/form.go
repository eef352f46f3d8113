package certificate

import (
	"math"
	"math/big"
	"slices"
	"strings"
)

// A form is a term or a formula of the certificate format. It is never changed once made.
type form struct {
	op    string   // the head of the list; empty for a constant or a variable
	value *big.Int // of a constant
	name  string   // of a variable
	binds []string // the variables of a quantifier or a sum, bound in the last argument
	def   *definition
	args  []*form
}

func constant(c *big.Int) *form                  { return &form{value: c} }
func small(c int64) *form                        { return constant(big.NewInt(c)) }
func variable(name string) *form                 { return &form{name: name} }
func compound(op string, args ...*form) *form    { return &form{op: op, args: args} }
func (d *definition) at(args ...*form) *form     { return &form{op: d.use(), def: d, args: args} }
func truth() *form                               { return compound("=", small(0), small(0)) }
func not(f *form) *form                          { return compound("not", f) }
func implies(hypothesis, conclusion *form) *form { return compound("=>", hypothesis, conclusion) }

func variables(names []string) []*form {
	forms := make([]*form, len(names))
	for i, name := range names {
		forms[i] = variable(name)
	}
	return forms
}

func quantify(op string, vars []string, body *form) *form {
	if len(vars) == 0 {
		return body
	}
	return &form{op: op, binds: vars, args: []*form{body}}
}

// connect joins any number of formulas by "and" or by "or".
func connect(op string, parts ...*form) *form {
	switch {
	case len(parts) == 1:
		return parts[0]
	case len(parts) > 1:
		return compound(op, parts...)
	case op == "and":
		return truth()
	}
	return not(truth())
}

func (f *form) contains(test func(*form) bool) bool {
	return test(f) || slices.ContainsFunc(f.args, func(arg *form) bool { return arg.contains(test) })
}

// free returns the free variables in ASCII order.
func (f *form) free() []string {
	if f.name != "" {
		return []string{f.name}
	}
	var names []string
	for i, arg := range f.args {
		for _, name := range arg.free() {
			if i < len(f.args)-1 || !slices.Contains(f.binds, name) {
				names = append(names, name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// mapped returns f with change applied to each argument.
func (f *form) mapped(change func(*form) *form) *form {
	g := *f
	g.args = make([]*form, len(f.args))
	for i, arg := range f.args {
		g.args[i] = change(arg)
	}
	return &g
}

// list writes f as a certificate does.
func (f *form) list() string {
	switch {
	case f.value != nil:
		return f.value.String()
	case f.op == "":
		return f.name
	}
	parts := []string{f.op}
	if f.def != nil {
		parts = append(parts, f.def.name)
	}
	for i, arg := range f.args {
		if f.binds != nil && i == len(f.args)-1 {
			parts = append(parts, list(f.binds...))
		}
		parts = append(parts, arg.list())
	}
	return list(parts...)
}

func list(parts ...string) string { return "(" + strings.Join(parts, " ") + ")" }

// infix writes f in the syntax of a spec, naming each definition as told. Both subtractions become a minus.
func (f *form) infix(name func(*definition) string) string {
	if f.op == "" {
		return strings.Replace(f.list(), "-", "_", 1)
	}
	texts, operands := make([]string, len(f.args)), make([]string, len(f.args))
	for i, arg := range f.args {
		texts[i] = arg.infix(name)
		if operands[i] = texts[i]; !f.holdsBare(i) {
			operands[i] = "(" + texts[i] + ")"
		}
	}
	switch f.op {
	case "apply":
		return name(f.def) + "(" + strings.Join(texts, ", ") + ")"
	case "call":
		return "$" + name(f.def) + "(" + strings.Join(texts, ", ") + ")"
	case "index":
		return name(f.def) + "[" + strings.Join(texts, "][") + "]"
	case "if":
		return "if " + operands[0] + " then " + operands[1] + " else " + operands[2]
	case "sum":
		return "sum(" + f.binds[0] + "=" + operands[0] + ".." + operands[1] + ", " + texts[2] + ")"
	case "not":
		return "~" + operands[0]
	case "exists", "forall", "infinitely":
		return symbol(f.op) + strings.Join(f.binds, ",") + " " + operands[0]
	}
	return strings.Join(operands, " "+symbol(f.op)+" ")
}

// level says how tightly f binds.
func (f *form) level() int {
	for level, ops := range [...]string{"and or xor => <=> exists forall infinitely if", "= != < <= > >= not", "+ - monus", "* / %", "**"} {
		if slices.Contains(strings.Fields(ops), f.op) {
			return level
		}
	}
	return math.MaxInt
}

// holdsBare reports whether an argument of f needs no parentheses.
func (f *form) holdsBare(i int) bool {
	outer, inner := f.level(), f.args[i].level()
	switch {
	case f.op == "sum":
		return inner > 0
	case f.binds != nil:
		return true
	}
	return inner > outer && (f.op != "not" || f.args[i].def != nil) || i == 0 && inner == outer && (f.op == "+" || f.op == "-")
}

// symbol returns an operator as Walnut writes it.
func symbol(op string) string {
	for _, o := range spellings() {
		if o.head == op {
			return o.op.String()
		}
	}
	return op
}
