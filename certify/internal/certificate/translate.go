package certificate

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify/certify/certify/internal/library"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// An inexpressible says why a command has no counterpart in the format, or in Walnut.
// It travels as a panic up to attempt.
type inexpressible string

func refuse(format string, args ...any) { panic(inexpressible(fmt.Sprintf(format, args...))) }

// attempt calls work, and returns the reason if that refuses.
func attempt(work func()) (reason string) {
	defer func() {
		switch p := recover().(type) {
		case nil:
		case inexpressible:
			reason = string(p)
		default:
			panic(p)
		}
	}()
	work()
	return ""
}

type spelling struct {
	op   parser.Op
	head string
}

// spellings lists the operators that the format does not write as a spec does.
func spellings() []spelling {
	return []spelling{
		{parser.Sub, "-"}, {parser.Sub, "monus"}, {parser.And, "and"}, {parser.Or, "or"}, {parser.Xor, "xor"},
		{parser.Exists, "exists"}, {parser.ForAll, "forall"}, {parser.Infinitely, "infinitely"},
	}
}

func head(op parser.Op) string {
	for _, o := range spellings() {
		if o.op == op {
			return o.head
		}
	}
	return op.String()
}

// A translator copies the formulas of one command. A statement has one numeration, so it first
// collects the numerations that they read a variable in, and the names that they use.
type translator struct {
	*Recorder
	step   *Step
	walnut bool // Walnut's semantics, in place of the exact one
	bound  []string
	self   *definition // the sequence being defined

	systems  []*presburger.Numeration
	fallback *presburger.Numeration // for a statement that reads no variable in any
	named    []reference
}

// A reference is a form whose definition is filled in once the numeration is known.
type reference struct {
	*form
	object *library.Object // nil for the built-in power
}

// A shape is how Walnut's semantics sees a term. A compound term has the last shape of its operands.
type shape uint8

const (
	fixed    shape = iota // a constant
	output                // made of words and constants: an integer
	lone                  // a variable
	ordinary              // holds a variable: a natural, or undefined
	exact                 // holds something that Walnut lacks: an integer
)

func (t *translator) readIn(systems ...*presburger.Numeration) {
	for _, n := range systems {
		if !n.Bare() && !slices.ContainsFunc(t.systems, n.Same) {
			t.systems = append(t.systems, n)
		}
	}
}

// inForce returns the numeration in force at e.
func (t *translator) inForce(e parser.Expr) *presburger.Numeration {
	system := e.Info().System
	if system == nil {
		return t.step.Base
	}
	name := system.Name
	if order, rest, _ := strings.Cut(name, "_"); t.step.Params[rest] != nil {
		name = order + "_" + t.step.Params[rest].String()
	} else if param := t.step.Params[strings.TrimPrefix(rest, "neg_")]; param != nil {
		name = order + "_neg_" + param.String()
	}
	n, err := t.lookup(name)
	if err != nil {
		refuse("the numeration %s is no longer at hand", name)
	}
	return n
}

func (t *translator) binding(names []parser.Name, body func() *form) ([]string, *form) {
	outer := len(t.bound)
	defer func() { t.bound = t.bound[:outer] }()
	var vars []string
	for _, name := range names {
		if !slices.Contains(vars, name.Text) {
			vars = append(vars, name.Text)
		}
		if strings.ContainsAny(name.Text[:1], "AEI") {
			refuse("the variable %s starts like a quantifier", name)
		}
	}
	t.bound = append(t.bound, vars...)
	return vars, body()
}

func (t *translator) formula(e parser.Expr) *form {
	switch e := parser.Unparen(e).(type) {
	case *parser.Unary:
		if e.Op == parser.Reversal {
			refuse("it reverses a formula")
		}
		return not(t.formula(e.X))
	case *parser.Quantifier:
		vars, body := t.binding(e.Vars, func() *form { return t.formula(e.Body) })
		return quantify(head(e.Op), vars, body)
	case *parser.Call:
		return t.reference("call", library.Predicate, e.Name, e, e.Args)
	case *parser.Binary:
		if e.Op.IsComparison() {
			x, y, _ := t.operands(e, e.X, e.Y)
			return compound(head(e.Op), x, y)
		}
		x, y := t.formula(e.X), t.formula(e.Y)
		if x.op == head(e.Op) && (e.Op == parser.And || e.Op == parser.Or) {
			x.args = append(x.args, y) // x was made just now, and is not shared
			return x
		}
		return compound(head(e.Op), x, y)
	}
	panic(fmt.Sprintf("certificate: unexpected formula %T", e))
}

// operands copies the two terms under the operator e, which reads their variables in its numeration.
func (t *translator) operands(e, left, right parser.Expr) (x, y *form, s shape) {
	x, a := t.term(left)
	y, b := t.term(right)
	if a == lone || a == ordinary || b == lone || b == ordinary {
		t.readIn(t.inForce(e))
	}
	if s = max(a, b); s == lone {
		s = ordinary
	}
	return x, y, s
}

func (t *translator) arithmetic(e parser.Expr, op parser.Op, left, right parser.Expr) (*form, shape) {
	x, y, s := t.operands(e, left, right)
	switch {
	case op == parser.Mod:
		s = exact
	case !t.walnut || s != ordinary || t.inForce(e).Signed():
	case op == parser.Sub:
		return compound("monus", x, y), s
	case op == parser.Mul && (isZero(x) || isZero(y)): // Walnut drops the conditions of the other factor
		return unconditional(compound("*", x, y)), s
	}
	return compound(head(op), x, y), s
}

func isZero(f *form) bool {
	c := fold(f)
	return c != nil && c.Sign() == 0
}

// fold returns the value of a term that is made of constants, or else nil.
func fold(f *form) *big.Int {
	for op := parser.Pow; op <= parser.Sub; op++ {
		if f.op != op.String() {
			continue
		}
		if x, y := fold(f.args[0]), fold(f.args[1]); x != nil && y != nil {
			c, _ := op.Fold(x, y) // nil if it has no value
			return c
		}
	}
	return f.value
}

// unconditional makes every subtraction in f exact. f was made just now, and is not shared.
func unconditional(f *form) *form {
	f.contains(func(g *form) bool {
		if g.op == "monus" {
			g.op = "-"
		}
		return false
	})
	return f
}

func (t *translator) term(e parser.Expr) (*form, shape) {
	switch e := parser.Unparen(e).(type) {
	case *parser.Number:
		return constant(e.Value), fixed
	case *parser.Letter:
		return small(int64(e.Value)), fixed
	case *parser.Variable:
		if value := t.step.Params[e.Name]; value != nil && !slices.Contains(t.bound, e.Name) {
			return constant(value), fixed
		}
		return variable(e.Name), lone
	case *parser.Unary:
		f, s := t.arithmetic(e, parser.Sub, &parser.Number{Value: new(big.Int)}, e.X)
		if c := f.args[1].value; c != nil {
			f = constant(new(big.Int).Neg(c))
		}
		return f, s
	case *parser.Binary:
		return t.arithmetic(e, e.Op, e.X, e.Y)
	case *parser.Index:
		return t.reference("index", library.Word, e.Name, e, e.Args), output
	case *parser.Apply:
		return t.reference("apply", library.Function, e.Name, e, e.Args), exact
	case *parser.If:
		test := t.formula(e.Cond)
		x, y, _ := t.operands(e, e.Then, e.Else)
		return compound("if", test, x, y), exact
	case *parser.Sum:
		from, to, _ := t.operands(e, e.From, e.To)
		index, body := t.binding([]parser.Name{e.Var}, func() *form { return t.plainTerm(e.Body) })
		return &form{op: "sum", binds: index, args: []*form{from, to, body}}, exact
	}
	panic(fmt.Sprintf("certificate: unexpected term %T", e))
}

func (t *translator) plainTerm(e parser.Expr) *form {
	f, _ := t.term(e)
	return f
}

// reference copies the use of a predicate, a word or a function.
func (t *translator) reference(op string, kind library.Kind, name string, e parser.Expr, args []parser.Expr) *form {
	f := &form{op: op}
	for _, arg := range args {
		f.args = append(f.args, t.argument(arg))
	}
	if t.self != nil && op == "apply" && name == t.self.name {
		f.def = t.self
		return f
	}
	o := find(t.step.Used, kind, name)
	switch {
	case o != nil:
		if slices.ContainsFunc(tracksOf(o), (*presburger.Numeration).Bare) {
			if t.fallback = t.inForce(e); !t.walnut {
				t.readIn(t.fallback)
			}
		}
	case op == "call" && name == "power":
		t.readIn(t.inForce(e))
	default:
		refuse("%s is not in the record of the run", name)
	}
	return t.refer(f, o)
}

// refer notes that f names o.
func (t *translator) refer(f *form, o *library.Object) *form {
	if o != nil {
		t.readIn(tracksOf(o)...)
	}
	t.named = append(t.named, reference{f, o})
	return f
}

// argument copies an argument. A formula stands for its one variable, and is undefined where it is false.
func (t *translator) argument(e parser.Expr) *form {
	if !parser.IsFormula(e) {
		f, s := t.term(e)
		if t.walnut && s == fixed {
			t.readIn(t.inForce(parser.Unparen(e)))
		}
		return f
	}
	test := t.formula(e)
	vars := test.free()
	if len(vars) != 1 {
		refuse("an argument is a formula without exactly one variable")
	}
	return compound("if", test, variable(vars[0]), compound("monus", small(0), small(1)))
}

func find(objects []*library.Object, kind library.Kind, name string) *library.Object {
	for _, o := range objects {
		if o.Kind == kind && o.Name == name {
			return o
		}
	}
	return nil
}

func tracksOf(o *library.Object) []*presburger.Numeration {
	switch {
	case o.Relation != nil:
		return o.Relation.Tracks
	case o.Word != nil:
		return o.Word.Tracks
	}
	return append(slices.Clone(o.Function.Tracks), o.Function.Numeration)
}

// settle enters the numeration of the statement, and defines whatever it names that is not yet defined.
func (t *translator) settle() {
	switch len(t.systems) {
	case 0:
		t.enter(t.fallback)
	case 1:
		t.enter(t.systems[0])
	default:
		refuse("it mixes the numerations %s and %s", t.systems[0].Name(), t.systems[1].Name())
	}
	for _, ref := range t.named {
		ref.def = t.definitionOf(ref.object, t.walnut)
	}
	t.named = nil
}
