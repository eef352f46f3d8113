package check

import (
	"bytes"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
)

type kind uint8

const (
	list kind = iota
	integerToken
	nameToken
	stringToken
	operatorToken
)

// A node is a token or a list. Once a list is known to be a form such as (+ x 1),
// its head moves from args to text.
type node struct {
	kind         kind
	text         string
	args         []*node
	line, column int
	definition   *definition // what the form names or, for an item, defines
	listing      *listing    // of an automaton
}

func (n *node) is(head string) bool { return n.kind == list && n.text == head }

func (n *node) contains(test func(*node) bool) bool {
	return test(n) || slices.ContainsFunc(n.args, func(arg *node) bool { return arg.contains(test) })
}

func (n *node) integer() *big.Int {
	value, _ := new(big.Int).SetString(n.text, 10)
	return value
}

func (n *node) integers() (values []*big.Int) {
	for _, arg := range n.args {
		values = append(values, arg.integer())
	}
	return values
}

// A syntaxError says why a text is not a certificate.
type syntaxError struct{ error }

// expect abandons the reading, blaming n, unless ok.
func (n *node) expect(ok bool, format string, args ...any) {
	if !ok {
		panic(syntaxError{fmt.Errorf("%d:%d: %s", n.line, n.column, fmt.Sprintf(format, args...))})
	}
}

// between returns the integer that n is, which must lie in the range.
func (n *node) between(low, high int) int {
	value, err := strconv.Atoi(n.text)
	n.expect(n.kind == integerToken && err == nil && low <= value && value <= high, "expected an integer from %d to %d", low, high)
	return value
}

// read returns the top-level lists of a text, and a node that stands at its end.
func read(text []byte) (lists []*node, end *node) {
	tokens := regexp.MustCompile(`^(?:(-?[0-9]+)\b|([A-Za-z]\w*)|("(?:[ !#-\[\]-~]|\\[ -~])*")|([-+*/%<=>!]+))`)
	open, line, lineStart := []*node{{}}, 1, 0
	for i := 0; ; i++ {
		n, top := &node{line: line, column: i - lineStart + 1}, open[len(open)-1]
		if i == len(text) {
			top.expect(len(open) == 1, "this list is never closed: the file is cut short")
			return top.args, n
		}
		switch text[i] {
		case ' ', '\t', '\r':
		case '\n':
			line, lineStart = line+1, i+1
		case ';':
			comment, _, _ := bytes.Cut(text[i:], []byte("\n"))
			i += len(comment) - 1
		case '(':
			n.expect(len(open) <= maxDepth, "lists nest more than %d deep", maxDepth)
			top.args, open = append(top.args, n), append(open, n)
		case ')':
			n.expect(len(open) > 1, "unexpected )")
			open = open[:len(open)-1]
		default:
			rest := text[i:] // matching takes time in proportion to the text that it is given
			if end := bytes.IndexAny(rest, " \n()"); end > 0 && rest[0] != '"' {
				rest = rest[:end]
			}
			match := tokens.FindSubmatch(rest)
			n.expect(match != nil, "unexpected %+q", text[i:i+1])
			n.kind, n.text = integerToken+kind(slices.IndexFunc(match[1:], func(m []byte) bool { return m != nil })), string(match[0])
			n.expect(len(n.text) <= maxToken, "a token is longer than %d bytes", maxToken)
			top.args = append(top.args, n)
			i += len(n.text) - 1
		}
	}
}
