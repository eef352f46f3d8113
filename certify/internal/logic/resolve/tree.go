package resolve

import (
	"math/big"
	"slices"

	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// An Op is the kind of an [Expr]. Where a certificate has the form, the value is its name there.
type Op string

// The terms. Each is an exact integer, or is undefined. An undefined term makes
// every term around it undefined, except in the branch that an If does not take.
const (
	Constant Op = "constant" // Value
	Variable Op = "variable" // Var
	Add      Op = "+"
	Sub      Op = "-"
	Monus    Op = "monus" // a difference that is undefined where it would be negative
	Mul      Op = "*"
	Div      Op = "/" // rounded down
	Mod      Op = "%"
	Pow      Op = "**"
	If       Op = "if"    // a formula and two terms
	Where    Op = "where" // a formula and a term, which is undefined where the formula is false
	Sum      Op = "sum"   // the first and last value of Vars[0], and the summand
	Least    Op = "min"   // the least value of Vars[0] at which a formula holds, if there is one
	Greatest Op = "max"
	Count    Op = "count"   // the number of values of Vars at which a formula holds, if that is finite
	Index    Op = "index"   // the output of Symbol, undefined outside its domain
	Apply    Op = "apply"   // the value of Symbol
	Invalid  Op = "invalid" // a summand that could not be resolved: Fault, unless the sum is empty
)

// The formulas. A comparison or a Call with an undefined term is false.
const (
	Eq         Op = "="
	Ne         Op = "!="
	Lt         Op = "<"
	Le         Op = "<="
	Gt         Op = ">"
	Ge         Op = ">="
	Call       Op = "call" // Symbol holds of the arguments; false outside its domain
	Not        Op = "not"
	Reverse    Op = "reverse" // the formula, with its variables read in the other order
	And        Op = "and"
	Or         Op = "or"
	Xor        Op = "xor"
	Implies    Op = "=>"
	Iff        Op = "<=>"
	Exists     Op = "exists"
	ForAll     Op = "forall"
	Infinitely Op = "infinitely"
	Some       Op = "some" // like Sum, but the disjunction of a formula
)

// operators gives each Op that is written as an operator.
var operators = [...]Op{
	parser.Pow: Pow, parser.Mul: Mul, parser.Div: Div, parser.Mod: Mod, parser.Add: Add, parser.Sub: Sub,
	parser.Eq: Eq, parser.Ne: Ne, parser.Lt: Lt, parser.Le: Le, parser.Gt: Gt, parser.Ge: Ge,
	parser.Not: Not, parser.Reversal: Reverse, parser.And: And, parser.Or: Or, parser.Xor: Xor, parser.Implies: Implies, parser.Iff: Iff,
	parser.Exists: Exists, parser.ForAll: ForAll, parser.Infinitely: Infinitely,
}

// Written returns the operator by which a spec writes op, or 0 if there is none.
func (op Op) Written() parser.Op {
	if op == Monus {
		return parser.Sub
	}
	return parser.Op(max(slices.Index(operators[:], op), 0))
}

// Holds reports whether the comparison "x op y" is true when x-y has the given sign.
func (op Op) Holds(sign int) bool {
	return slices.Contains([][]Op{{Lt, Le, Ne}, {Le, Eq, Ge}, {Ne, Ge, Gt}}[sign+1], op)
}

// An Expr is a resolved term or formula. It is never changed once it is returned, so trees share subtrees.
type Expr struct {
	Op   Op
	Args []*Expr

	Value  *big.Int // of a Constant, and of arithmetic on constants
	Var    *Var     // of a Variable
	Vars   []*Var   // bound in the last argument
	Symbol *Symbol  // of an Index, an Apply or a Call

	// Num is the numeration that a Variable is read in, or the one in force at an operator on terms.
	// The operator works in Num if it is Pinned, and otherwise in the numeration that its operands bring.
	Num    *presburger.Numeration
	Pinned bool

	// What Walnut's meaning adds to a node.
	Fill   bool                   // this operator on words gives 0 where one of them has a gap
	Within *presburger.Numeration // it is an error if this operand can be negative, as no number of Within is
	Digits *presburger.Numeration // this argument is written in Digits, whatever its track reads

	// Fault is an error that only automata can confirm: of an Invalid, and of a
	// quantifier with an idle variable unless its body is a truth value.
	Fault error

	Text       string // as written; empty for a node that nobody wrote
	Pos, OpPos parser.Pos
}

// A Var is a variable. Two that share a name are distinct, so no substitution captures one.
type Var struct {
	parser.Name
	// Num is the numeration of its track. The index of a sum has no track, and Num serves if it needs one.
	Num *presburger.Numeration
	// Integer says that it may be negative whatever Num is: it is an index, or a parameter of a function.
	Integer bool
}

// A Symbol is the word, predicate or function that a name stands for.
type Symbol struct {
	Name     string
	Tracks   []*presburger.Numeration // of the arguments; nil if any will do
	Word     *presburger.Word
	Relation *presburger.Relation
	Function Function // nil for the sequence that is being defined, and for one that only has terms
	Root     *big.Int // the function is floor(x·sqrt(Root)) on the naturals, and 0 below
	BuiltIn  bool     // it is $power, which no definition has hidden
}

// A Function is whatever the later stages make of a let or a sequence.
type Function interface {
	// Result returns the numeration of its value.
	Result() *presburger.Numeration
}

// Number returns the constant c.
func Number(c *big.Int) *Expr { return &Expr{Op: Constant, Value: c} }

// Int returns the constant c.
func Int(c int64) *Expr { return Number(big.NewInt(c)) }

// Expr returns v as a term that is read in its own numeration.
func (v *Var) Expr() *Expr { return &Expr{Op: Variable, Var: v, Num: v.Num, Pos: v.Pos} }

// New returns a node with at least one argument. It takes its position from
// the first, and works in the numeration of the first that has one.
func New(op Op, args ...*Expr) *Expr {
	e := &Expr{Op: op, Args: args, Pos: args[0].Pos, OpPos: args[0].Pos}
	if i := slices.IndexFunc(args, func(arg *Expr) bool { return arg.Num != nil }); i >= 0 {
		e.Num = args[i].Num
	}
	return e
}

// Join returns the And or the Or of any number of formulas.
func Join(op Op, parts ...*Expr) *Expr {
	switch {
	case len(parts) == 1:
		return parts[0]
	case len(parts) > 1:
		return New(op, parts[0], Join(op, parts[1:]...))
	case op == And:
		return New(Eq, Int(0), Int(0))
	}
	return New(Ne, Int(0), Int(0))
}

// Quantify returns body under a quantifier, or body itself if there are no variables.
func Quantify(op Op, vars []*Var, body *Expr) *Expr {
	if len(vars) == 0 {
		return body
	}
	e := New(op, body)
	e.Vars = vars
	return e
}

// Defined returns the formula that holds where t has a value.
func Defined(t *Expr) *Expr { return New(Eq, t, t) }

// Indicator returns the term that is 1 where f holds and 0 elsewhere.
func Indicator(f *Expr) *Expr { return New(If, f, Int(1), Int(0)) }

// At returns s applied to arguments.
func (s *Symbol) At(args ...*Expr) *Expr {
	e := New(Apply, args...)
	switch e.Symbol = s; {
	case s.Word != nil:
		e.Op = Index
	case s.Relation != nil:
		e.Op = Call
	}
	return e
}

// Generic returns a new parameter for each argument of s, and s applied to them.
func (s *Symbol) Generic() ([]*Var, *Expr) {
	vars, args := make([]*Var, len(s.Tracks)), make([]*Expr, len(s.Tracks))
	for i, n := range s.Tracks {
		vars[i] = &Var{Name: parser.Name{Text: "n"}, Num: n, Integer: true}
		if len(vars) > 1 {
			vars[i].Text = "x" + big.NewInt(int64(i+1)).String()
		}
		args[i] = vars[i].Expr()
	}
	return vars, s.At(args...)
}

// Last returns the last argument: the body of a quantifier or a sum.
func (e *Expr) Last() *Expr { return e.Args[len(e.Args)-1] }

// Contains reports whether test holds of e or of a node beneath it. Nodes are tried outermost first, from left to right.
func (e *Expr) Contains(test func(*Expr) bool) bool {
	return test(e) || slices.ContainsFunc(e.Args, func(arg *Expr) bool { return arg.Contains(test) })
}

// Mentions reports whether one of the variables occurs in e.
func (e *Expr) Mentions(vars ...*Var) bool {
	return e.Contains(func(x *Expr) bool { return x.Var != nil && slices.Contains(vars, x.Var) })
}

// Natural reports whether e is evidently never negative.
func (e *Expr) Natural() bool {
	signed := func(x *Expr) bool { return !x.Natural() }
	switch {
	case e.Value != nil:
		return e.Value.Sign() >= 0
	case e.Op == Variable:
		return !e.Var.Integer && !e.Num.Signed()
	case e.Op == Count:
		return true
	case e.Op == Least, e.Op == Greatest:
		return !e.Vars[0].Num.Signed()
	case e.Op == Add, e.Op == Mul, e.Op == Div:
		return !slices.ContainsFunc(e.Args, signed)
	case e.Op == Mod, e.Op == Where, e.Op == If:
		return !slices.ContainsFunc(e.Args[1:], signed)
	}
	return e.Op == Monus || e.Within != nil
}

// IsFormula reports whether e is a formula rather than a term.
func (e *Expr) IsFormula() bool {
	op := e.Op.Written()
	return op != 0 && !op.IsArithmetic() || e.Op == Call || e.Op == Some
}

// Partial reports whether e has a part that may be undefined.
func (e *Expr) Partial() bool {
	return e.Contains(func(x *Expr) bool { return slices.Contains([]Op{Index, Apply, Least, Greatest, Count}, x.Op) })
}

// Uses reports whether one of the symbols occurs in e.
func (e *Expr) Uses(symbols ...*Symbol) bool {
	return e.Contains(func(x *Expr) bool { return x.Symbol != nil && slices.Contains(symbols, x.Symbol) })
}

// Free returns the first occurrence of each variable that e does not bind.
func (e *Expr) Free() (free []*Expr) {
	seen := map[*Var]bool{}
	e.Contains(func(x *Expr) bool {
		for _, v := range x.Vars {
			seen[v] = true
		}
		if x.Var != nil && !seen[x.Var] {
			seen[x.Var], free = true, append(free, x)
		}
		return false
	})
	return free
}

// Map returns a copy of e with change applied to each argument.
func (e *Expr) Map(change func(*Expr) *Expr) *Expr {
	f := *e
	f.Args = make([]*Expr, len(e.Args))
	for i, arg := range e.Args {
		f.Args[i] = change(arg)
	}
	return &f
}

// Substitute returns e with terms in the place of variables.
func (e *Expr) Substitute(terms map[*Var]*Expr) *Expr {
	if t := terms[e.Var]; t != nil {
		return t
	}
	return e.Map(func(arg *Expr) *Expr { return arg.Substitute(terms) })
}
