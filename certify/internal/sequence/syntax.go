package sequence

import (
	"math/big"

	"github.com/certify/certify/parser"
)

// The functions of this file build syntax that errors place at an existing expression.

func number(at parser.Expr, value *big.Int) parser.Expr {
	return &parser.Number{Node: *at.Info(), Value: value}
}

func variable(at parser.Expr, name string) parser.Expr {
	return &parser.Variable{Node: *at.Info(), Name: name}
}

func names(at parser.Expr, texts []string) []parser.Name {
	list := make([]parser.Name, len(texts))
	for i, text := range texts {
		list[i] = parser.Name{Pos: at.Info().Pos, Text: text}
	}
	return list
}

func binary(x parser.Expr, op parser.Op, y parser.Expr) parser.Expr {
	node := *x.Info()
	return &parser.Binary{Node: node, Op: op, OpPos: node.Pos, X: &parser.Paren{Node: node, X: x}, Y: &parser.Paren{Node: node, X: y}}
}

func not(x parser.Expr) parser.Expr {
	return &parser.Unary{Node: *x.Info(), Op: parser.Not, X: &parser.Paren{Node: *x.Info(), X: x}}
}

func choice(cond, then, otherwise parser.Expr) parser.Expr {
	return &parser.If{Node: *cond.Info(), Cond: cond, Then: then, Else: otherwise}
}

// indicator returns the term that is 1 where e holds and 0 elsewhere.
func indicator(e parser.Expr) parser.Expr {
	return choice(e, number(e, big.NewInt(1)), number(e, new(big.Int)))
}

// callsOf returns the calls of the named function in e, outermost first.
func callsOf(e parser.Expr, name string) []*parser.Apply {
	var calls []*parser.Apply
	parser.Inspect(e, func(e parser.Expr) bool {
		if call, ok := e.(*parser.Apply); ok && call.Name == name {
			calls = append(calls, call)
		}
		return true
	})
	return calls
}
