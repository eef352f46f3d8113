package parser

import (
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// A formulaLexer cuts a formula into tokens. It follows the brackets, because
// they bound the scope of a ?system, and it tells the keywords if, then, else,
// sum, mex, min, max and count from names: they are keywords only where Walnut
// could not read a variable.
type formulaLexer struct {
	tokenStream
	constant bool      // a constant expression: A, E and I start names
	systems  []*System // in force at each token
	frames   []frame   // the whole formula, then each open bracket or if
	operand  bool      // the last token ends an operand
}

type frame struct {
	depth    int // of its start
	prefixes int // the prefix operators before the operand being read
	system   *System
}

func lexFormula(t Text, constant bool) (*formulaLexer, *Error) {
	guess := len(t.value)*2/3 + 1
	l := &formulaLexer{constant: constant, frames: make([]frame, 1, 8), systems: make([]*System, 0, guess)}
	l.text, l.tokens = t, make([]token, 0, guess)
	for i := skipSpace(t.value, 0); i < len(t.value); i = skipSpace(t.value, i) {
		var err *Error
		if i, err = l.scan(i); err != nil {
			return nil, err
		}
	}
	return l, nil
}

// scan reads the token at i and returns its end.
func (l *formulaLexer) scan(i int) (int, *Error) {
	s := l.text.value
	switch c := s[i]; {
	case isLetter(c):
		return l.name(i)
	case isDigit(c):
		return l.emit(atomToken, i, digitsEnd(s, i))
	case strings.HasPrefix(s[i:], ".."):
		return l.emit(signToken, i, i+2)
	case c == '$' || c == '.':
		return l.marked(i)
	case c == '@':
		digits := skipSpace(s, i+1)
		if digits < len(s) && (s[digits] == '-' || s[digits] == '+') {
			digits = skipSpace(s, digits+1)
		}
		if digitsEnd(s, digits) == digits {
			return 0, Errorf(l.text.Pos(i), "expected a number after @").WithHint("an output is written @1 or @-1")
		}
		return l.emit(atomToken, i, digitsEnd(s, digits))
	case c == '?':
		return l.system(i)
	case strings.IndexByte("()[],:", c) >= 0:
		return l.emit(signToken, i, i+1)
	case c == '~' || c == '`' || c == '_' || !l.operand && (c == '-' || c == '+' && l.constant):
		return l.emit(prefixToken, i, i+1)
	case c == '#':
		return 0, strayCharacter(l.text, i).WithHint("inside quotes a comment needs a line of its own; a macro is used as #name(...)")
	}
	for n := min(3, len(s)-i); n > 0; n-- {
		if operators[spelled(s[i:i+n])].infix {
			return l.emit(infixToken, i, i+n)
		}
	}
	if s[i] == '!' {
		return 0, strayCharacter(l.text, i).WithHint("negation is written ~")
	}
	return 0, strayCharacter(l.text, i)
}

func (l *formulaLexer) name(i int) (int, *Error) {
	s := l.text.value
	end := nameEnd(s, i)
	name, next := s[i:end], l.peek(end)
	switch {
	case l.constant:
		return l.emit(atomToken, i, end)
	case strings.IndexByte("AEI", s[i]) >= 0 && (len(name) > 1 || next != '('):
		return l.quantifier(i)
	case l.operand && (name == "then" || name == "else"),
		name == "if" && l.startsCondition(end),
		(name == "sum" || name == "mex") && next == '(' && l.binds(skipSpace(s, end)+1, '='),
		(name == "min" || name == "max") && next == '(' && l.binds(skipSpace(s, end)+1, ':'),
		name == "count" && next == '(' && l.bindsAll(skipSpace(s, end)+1):
		return l.emit(keywordToken, i, end)
	case next == '[':
		return l.emit(wordToken, i, end)
	case next == '(':
		return l.emit(calleeToken, i, end)
	}
	return l.emit(atomToken, i, end)
}

// peek returns the first character from i on that is not a space, or 0.
func (l *formulaLexer) peek(i int) byte {
	if i = skipSpace(l.text.value, i); i < len(l.text.value) {
		return l.text.value[i]
	}
	return 0
}

// startsCondition reports whether an operand starts at i, after any ?system.
func (l *formulaLexer) startsCondition(i int) bool {
	s := l.text.value
	for l.peek(i) == '?' {
		i = nameEnd(s, skipSpace(s, skipSpace(s, i)+1))
	}
	c := l.peek(i)
	if c == '-' { // if -n < 0 then ..., against the variable in if-1 = n
		return strings.Contains(s[i:], "then") && strings.Contains(s[i:], "else")
	}
	return isNamePart(c) || strings.IndexByte("($@~`.", c) >= 0
}

// binds reports whether a name and then the sign stand at i.
func (l *formulaLexer) binds(i int, sign byte) bool {
	return isLetter(l.peek(i)) && l.peek(nameEnd(l.text.value, skipSpace(l.text.value, i))) == sign
}

// bindsAll reports whether names with commas between them, and then a colon, stand at i.
func (l *formulaLexer) bindsAll(i int) bool {
	for s := l.text.value; l.binds(i, ','); {
		i = skipSpace(s, nameEnd(s, skipSpace(s, i))) + 1
	}
	return l.binds(i, ':')
}

// marked reads $p, or a word or a function whose name follows a dot.
func (l *formulaLexer) marked(i int) (int, *Error) {
	s := l.text.value
	if !isLetter(l.peek(i + 1)) {
		return 0, strayCharacter(l.text, i)
	}
	end := nameEnd(s, skipSpace(s, i+1))
	switch next := l.peek(end); {
	case next == '(':
		return l.emit(calleeToken, i, end)
	case s[i] == '$':
		return 0, Errorf(l.text.Pos(end), "expected ( after %s", quote(s[i:end])).WithHint("a predicate is called as $p(x,y), and a word is read as W[n]")
	case next == '[':
		return l.emit(wordToken, i, end)
	}
	return 0, Errorf(l.text.Pos(end), "expected [ or ( after %s", quote(s[i:end]))
}

// quantifier reads a quantifier and its variables as one token.
func (l *formulaLexer) quantifier(i int) (int, *Error) {
	s := l.text.value
	for end := i + 1; ; end = skipSpace(s, end) + 1 {
		from := skipSpace(s, end)
		if c := l.peek(from); !isLetter(c) || strings.IndexByte("AEI", c) >= 0 {
			err := Errorf(l.text.Pos(from), "expected a variable after %s", quote(s[i:end]))
			if isLetter(c) && from > i+1 {
				return 0, err.WithHint("a variable cannot start with A, E or I")
			}
			return 0, l.readAsQuantifier(err, i)
		}
		if end = nameEnd(s, from); l.peek(end) != ',' {
			return l.emit(prefixToken, i, end)
		}
	}
}

// readAsQuantifier adds the hint that the name at i was taken for a quantifier.
func (l *formulaLexer) readAsQuantifier(err *Error, i int) *Error {
	end := nameEnd(l.text.value, i)
	name := l.text.value[i:end]
	if l.peek(end) == '[' {
		return err.WithHint("%s was read as the quantifier %c; a word whose name starts with A, E or I is written .%s[...]", name, name[0], name)
	}
	if l.peek(end) == '(' {
		return err.WithHint("%s was read as the quantifier %c; a function whose name starts with A, E or I is written .%s(...)", name, name[0], name)
	}
	return err.WithHint("%s was read as the quantifier %c; a variable cannot start with A, E or I", name, name[0])
}

func (l *formulaLexer) system(i int) (int, *Error) {
	s := l.text.value
	from := skipSpace(s, i+1)
	end := nameEnd(s, from)
	if end == from {
		return 0, Errorf(l.text.Pos(i), "expected a numeration after ?").WithHint("for instance ?msd_2 or ?lsd_fib")
	}
	// A base ends at its last digit, so ?msd_3Ax needs no space.
	if _, base := splitSystem(s[from:end]); base != "" && isDigit(base[0]) {
		end = digitsEnd(s, end-len(base))
	}
	l.top().system = &System{l.text.Pos(i), SystemName(s[from:end])}
	return end, nil
}

// splitSystem returns the order that a name starts with, or msd, and the rest.
func splitSystem(name string) (order, base string) {
	if strings.HasPrefix(name, "msd") || strings.HasPrefix(name, "lsd") {
		return name[:3], strings.TrimPrefix(name[3:], "_")
	}
	return "msd", name
}

// SystemName writes out the short form of a numeration: 3 and msd3 are msd_3,
// fib is msd_fib, and lsd is lsd_2. A full name is returned as it is.
func SystemName(name string) string {
	order, base := splitSystem(name)
	if name == order {
		base = "2"
	}
	return order + "_" + base
}

func (l *formulaLexer) top() *frame { return &l.frames[len(l.frames)-1] }

// emit adds a token and follows the nesting. The grammar checks that brackets match.
func (l *formulaLexer) emit(kind lexer.TokenType, from, to int) (int, *Error) {
	top, text := l.top(), l.text.value[from:to]
	l.systems = append(l.systems, top.system)
	l.operand = kind == atomToken || text == ")" || text == "]"
	switch nested := len(l.frames) > 1; {
	case kind == infixToken:
		top.prefixes = 0
	case kind == prefixToken:
		top.prefixes++
	case kind != signToken && kind != keywordToken:
	case text == "(" || text == "[" || text == "if":
		l.frames = append(l.frames, frame{depth: top.depth + top.prefixes + 1, system: top.system})
	case text == "," && nested:
		top.prefixes, top.system = 0, l.frames[len(l.frames)-2].system
	case text == "else" && nested:
		l.frames = l.frames[:len(l.frames)-1]
		l.top().prefixes++
		l.top().system = top.system
	case l.operand && nested:
		l.frames = l.frames[:len(l.frames)-1]
	}
	if l.top().depth+l.top().prefixes > MaxNesting {
		return 0, tooDeep(l.text.Pos(from))
	}
	return to, l.add(kind, from, to)
}
