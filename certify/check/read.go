package check

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

type kind uint8

const (
	list kind = iota // as a token, its opening parenthesis
	integerToken
	nameToken
	stringToken
	operatorToken
	closing
	endOfText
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
	counts       bool        // it may have a part that counts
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
	if n.kind != integerToken || err != nil || value < low || value > high {
		n.expect(false, "expected an integer from %d to %d", low, high)
	}
	return value
}

// A position is a place in a text.
type position struct {
	source io.ReaderAt
	offset int64
}

// A reader turns a text into trees, one item at a time.
type reader struct {
	position
	input        *bufio.Reader
	line, column int
	size, room   int64 // the memory that the item takes so far, and the most that it may take
}

func newReader(p position) *reader {
	return &reader{position: p, input: bufio.NewReader(io.NewSectionReader(p.source, p.offset, math.MaxInt64-p.offset)), line: 1, column: 1}
}

// peek returns the next byte, or -1 at the end of the text.
func (r *reader) peek() rune {
	next, err := r.input.Peek(1)
	if err == nil {
		return rune(next[0])
	}
	(&node{line: r.line, column: r.column}).expect(err == io.EOF, "%v", err)
	return -1
}

// take returns the byte that peek has seen, and moves past it.
func (r *reader) take() byte {
	c, _ := r.input.ReadByte()
	if r.offset, r.column = r.offset+1, r.column+1; c == '\n' {
		r.line, r.column = r.line+1, 1
	}
	return c
}

func isDigit(c rune) bool    { return '0' <= c && c <= '9' }
func isLetter(c rune) bool   { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }
func isWord(c rune) bool     { return isDigit(c) || isLetter(c) || c == '_' }
func isOperator(c rune) bool { return strings.ContainsRune("-+*/%<=>!", c) }

// more skips white space and comments, and reports whether any text is left.
func (r *reader) more() bool {
	for comment := false; ; r.take() {
		c := r.peek()
		comment = c == ';' || comment && c != '\n'
		if c < 0 || !comment && c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c >= 0
		}
	}
}

func (r *reader) token() *node {
	more := r.more()
	n := &node{kind: endOfText, line: r.line, column: r.column}
	if !more {
		return n
	}
	text := append(make([]byte, 0, 32), r.take())
	takeWhile := func(test func(rune) bool) {
		for len(text) <= maxToken && test(r.peek()) {
			text = append(text, r.take())
		}
	}
	valid := true
	switch c := rune(text[0]); {
	case c == '(':
		n.kind, text = list, nil
	case c == ')':
		n.kind = closing
	case isDigit(c) || c == '-' && isDigit(r.peek()):
		takeWhile(isDigit)
		n.kind, valid = integerToken, !isWord(r.peek())
	case isLetter(c):
		takeWhile(isWord)
		n.kind = nameToken
	case isOperator(c):
		takeWhile(isOperator)
		n.kind = operatorToken
	case c == '"':
		escaped, closed := false, false
		takeWhile(func(c rune) bool {
			if closed || c < ' ' || c > '~' {
				return false
			}
			escaped, closed = !escaped && c == '\\', !escaped && c == '"'
			return true
		})
		n.kind, valid = stringToken, closed
	default:
		valid = false
	}
	n.text = string(text)
	n.expect(len(text) <= maxToken, "a token is longer than %d bytes", maxToken)
	if !valid {
		n.expect(false, "unexpected %+q", n.text[:1])
	}
	return n
}

// inside yields the tokens up to the end of the list n. The caller reads any inner list to its end.
func (r *reader) inside(n *node) iter.Seq[*node] {
	return func(yield func(*node) bool) {
		for t := r.token(); t.kind != closing; t = r.token() {
			n.expect(t.kind != endOfText, "this list is never closed: the file is cut short")
			if !yield(t) {
				return
			}
		}
	}
}

// fits charges the item for so many bytes, and reports whether it still has room.
func (r *reader) fits(bytes int) bool {
	r.size += int64(bytes)
	return r.size <= r.room
}

// item returns the next tree. If that outgrows the room, only its top level is sure to be whole.
func (r *reader) item(room int64) *node {
	r.size, r.room = 0, room
	n := r.token()
	n.expect(n.kind != closing, "unexpected )")
	r.tree(n, 1)
	return n
}

// tree reads the rest of what starts with the token n.
func (r *reader) tree(n *node, depth int) {
	if n.kind != list {
		return
	}
	n.expect(depth <= maxDepth, "lists nest more than %d deep", maxDepth)
	for arg := range r.inside(n) {
		r.tree(arg, depth+1)
		if r.fits(nodeBytes+copies*len(arg.text)) || depth == 1 && len(n.args) < 16 { // no item has so many
			n.args = append(n.args, arg)
		}
		if len(n.args) == 2 && n.args[0].text == "automaton" && (arg.kind == integerToken || arg.kind == list && len(arg.args) > 0) {
			r.automaton(n)
			return
		}
	}
}

// automaton reads the states of n into a listing, since a tree would take ten times the memory.
// The numeration is not known here. So a digit gets all the bits that it can have, and the greatest
// digit of each track is added to n.args, for the resolver to judge.
func (r *reader) automaton(n *node) {
	l, tracks := &listing{}, len(n.args[1].args)
	if n.args[1].expect(tracks <= 64, "too many tracks"); tracks == 0 {
		tracks = n.args[1].between(1, 64)
	}
	l.tracks = make([]*system, tracks)
	states, topTarget := 0, &node{kind: integerToken, text: "0"}
	topDigits := slices.Repeat([]*node{topTarget}, tracks)
	bounded := func(t *node, high int, top **node) int {
		value := t.between(0, high)
		if value > (*top).between(0, high) {
			*top = t
		}
		return value
	}
	for state := range r.inside(n) {
		state.expect(state.kind == list, "expected a state")
		var row []edge
		var output *node
		for t := range r.inside(state) {
			if output == nil {
				output = t
				t.between(math.MinInt32, math.MaxInt32)
				continue
			}
			e, count, start := edge{}, 0, r.offset
			t.expect(t.kind == list, "expected a transition")
			for number := range r.inside(t) {
				if count++; count <= tracks {
					e.letter |= letter(bounded(number, maxRadix-1, &topDigits[count-1])) << ((count - 1) * (64 / tracks))
				} else {
					e.to = int32(bounded(number, math.MaxInt32, &topTarget))
				}
			}
			t.expect(count == tracks+1, "expected %d digits and a target", tracks)
			if r.fits(edgeBytes/2 + copies*int(r.offset-start)) {
				row = append(row, e)
			}
		}
		state.expect(output != nil, "expected a state")
		slices.SortFunc(row, compareEdges)
		for i := 1; i < len(row); i++ {
			state.expect(row[i-1].letter != row[i].letter, "two transitions have the same digits")
		}
		if states++; r.fits(stateBytes) {
			l.rows, l.outputs = append(l.rows, row), append(l.outputs, int32(output.between(math.MinInt32, math.MaxInt32)))
		}
	}
	n.expect(states > 0, "expected a state")
	topTarget.between(0, states-1)
	n.args, n.listing = append(n.args, topDigits...), l
}
