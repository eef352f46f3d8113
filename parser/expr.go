package parser

import (
	"math/big"
	"slices"
)

// An Expr is a formula or a term: one of *Number, *Letter, *Variable, *Paren,
// *Unary, *Binary, *Quantifier, *Index, *Call, *Apply, *If, *Sum, *Mex, *Extremum and *Count.
//
// Trees are well sorted: connectives and quantifiers have formulas under them,
// comparisons and arithmetic have terms. Only an argument of an Index or a Call
// may be either; [IsFormula] tells which.
type Expr interface {
	// Info returns what every node has.
	Info() *Node
}

// A Node is the part common to all expressions.
type Node struct {
	Pos  Pos    // where the expression starts; for the text of a macro, where the macro is used
	Text string // the expression as written, with macros expanded
	// System is the ?system in force at the node's operator, name or number,
	// or nil where the formula has named none.
	System *System
}

// Info returns n.
func (n *Node) Info() *Node { return n }

// A System names a numeration. Short forms are written out: 3 and msd3 are
// msd_3, fib is msd_fib, lsd is lsd_2.
type System struct {
	Pos  Pos
	Name string // always starts with msd_ or lsd_; what follows may be a parameter
}

// A Name is an identifier.
type Name struct {
	Pos  Pos
	Text string
}

// String returns the identifier.
func (n Name) String() string { return n.Text }

type (
	// A Number is a decimal constant, never negative.
	Number struct {
		Node
		Value *big.Int
	}

	// A Letter is an output constant, such as @1 or @-1.
	Letter struct {
		Node
		Value int32
	}

	// A Variable is a name standing alone: a variable, a parameter or the index of a Sum.
	Variable struct {
		Node
		Name string
	}

	// A Paren is (X).
	Paren struct {
		Node
		X Expr
	}

	// A Unary is a Neg, a Not or a Reversal.
	Unary struct {
		Node
		Op Op
		X  Expr
	}

	// A Binary is arithmetic, a comparison or a connective.
	Binary struct {
		Node
		Op    Op
		OpPos Pos
		X, Y  Expr
	}

	// A Quantifier is an Exists, a ForAll or an Infinitely.
	Quantifier struct {
		Node
		Op   Op
		Vars []Name
		Body Expr
	}

	// An Index is the term W[i][j]: the output of a word.
	Index struct {
		Node
		Name string
		Args []Expr
	}

	// A Call is the formula $p(x, y).
	Call struct {
		Node
		Name string
		Args []Expr
	}

	// An Apply is the term f(x, y): the value of a sequence or a let.
	Apply struct {
		Node
		Name string
		Args []Expr
	}

	// An If is the term "if Cond then Then else Else".
	If struct {
		Node
		Cond, Then, Else Expr
	}

	// A Sum is the term sum(Var=From..To, Body).
	Sum struct {
		Node
		Var            Name
		From, To, Body Expr
	}

	// A Mex is the term mex(Var=From..To, Args...). Without the range it is an Apply.
	Mex struct {
		Node
		Var      Name
		From, To Expr
		Args     []Expr
	}

	// An Extremum is the term min(Var: Body) or max(Var: Body).
	Extremum struct {
		Node
		Max  bool
		Var  Name
		Body Expr
	}

	// A Count is the term count(Vars...: Body).
	Count struct {
		Node
		Vars []Name
		Body Expr
	}
)

// An Op is an operator.
type Op uint8

// The operators.
const (
	Pow        Op = iota + 1 // **
	Neg                      // _, or - before an operand
	Mul                      // *
	Div                      // /
	Mod                      // %
	Add                      // +
	Sub                      // -
	Eq                       // =
	Ne                       // !=
	Lt                       // <
	Le                       // <=
	Gt                       // >
	Ge                       // >=
	Not                      // ~
	Reversal                 // `
	And                      // &
	Or                       // |
	Xor                      // ^
	Implies                  // =>
	Iff                      // <=>
	Exists                   // E
	ForAll                   // A
	Infinitely               // I
)

// An operator is the grammar of an Op.
type operator struct {
	spelling string
	level    int
	infix    bool
	operands sort
	result   sort
}

var operators = [...]operator{
	Pow: {"**", powerLevel, true, termSort, termSort},
	Neg: {"_", negLevel, false, termSort, termSort},
	Mul: {"*", productLevel, true, termSort, termSort},
	Div: {"/", productLevel, true, termSort, termSort},
	Mod: {"%", productLevel, true, termSort, termSort},
	Add: {"+", sumLevel, true, termSort, termSort},
	Sub: {"-", sumLevel, true, termSort, termSort},

	Eq: {"=", comparisonLevel, true, termSort, formulaSort},
	Ne: {"!=", comparisonLevel, true, termSort, formulaSort},
	Lt: {"<", comparisonLevel, true, termSort, formulaSort},
	Le: {"<=", comparisonLevel, true, termSort, formulaSort},
	Gt: {">", comparisonLevel, true, termSort, formulaSort},
	Ge: {">=", comparisonLevel, true, termSort, formulaSort},

	Not:        {"~", notLevel, false, formulaSort, formulaSort},
	Reversal:   {"`", notLevel, false, formulaSort, formulaSort},
	And:        {"&", connectiveLevel, true, formulaSort, formulaSort},
	Or:         {"|", connectiveLevel, true, formulaSort, formulaSort},
	Xor:        {"^", connectiveLevel, true, formulaSort, formulaSort},
	Implies:    {"=>", impliesLevel, true, formulaSort, formulaSort},
	Iff:        {"<=>", iffLevel, true, formulaSort, formulaSort},
	Exists:     {"E", quantifierLevel, false, formulaSort, formulaSort},
	ForAll:     {"A", quantifierLevel, false, formulaSort, formulaSort},
	Infinitely: {"I", quantifierLevel, false, formulaSort, formulaSort},
}

// spelled returns the operator that is written as text, or 0.
func spelled(text string) Op {
	return Op(max(0, slices.IndexFunc(operators[:], func(o operator) bool { return o.spelling == text })))
}

// String returns the operator as it is written.
func (op Op) String() string { return operators[op].spelling }

// IsArithmetic reports whether op makes a term of terms.
func (op Op) IsArithmetic() bool { return operators[op].result == termSort }

// IsComparison reports whether op makes a formula of terms.
func (op Op) IsComparison() bool { return operators[op].level == comparisonLevel }

// IsFormula reports whether e is a formula rather than a term.
func IsFormula(e Expr) bool {
	switch e := Unparen(e).(type) {
	case *Unary:
		return !e.Op.IsArithmetic()
	case *Binary:
		return !e.Op.IsArithmetic()
	case *Quantifier, *Call:
		return true
	}
	return false
}

// Unparen returns e without the parentheses around it.
func Unparen(e Expr) Expr {
	for {
		p, ok := e.(*Paren)
		if !ok {
			return e
		}
		e = p.X
	}
}

// Inspect calls visit on e and, if that returns true, inspects the children of e from left to right.
func Inspect(e Expr, visit func(Expr) bool) {
	if !visit(e) {
		return
	}
	for _, child := range children(e) {
		Inspect(child, visit)
	}
}

func children(e Expr) []Expr {
	switch e := e.(type) {
	case *Paren:
		return []Expr{e.X}
	case *Unary:
		return []Expr{e.X}
	case *Binary:
		return []Expr{e.X, e.Y}
	case *Quantifier:
		return []Expr{e.Body}
	case *Index:
		return e.Args
	case *Call:
		return e.Args
	case *Apply:
		return e.Args
	case *If:
		return []Expr{e.Cond, e.Then, e.Else}
	case *Sum:
		return []Expr{e.From, e.To, e.Body}
	case *Mex:
		return append([]Expr{e.From, e.To}, e.Args...)
	case *Extremum:
		return []Expr{e.Body}
	case *Count:
		return []Expr{e.Body}
	}
	return nil
}
