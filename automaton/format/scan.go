package format

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/certify/certify/automaton"
)

const (
	// pollInterval is how many items a reader handles between looks at its context and budget.
	pollInterval = 1 << 14
	// itemBytes estimates the memory that a state or a transition takes until the automaton is frozen.
	itemBytes = 32
)

// A scanner is a cursor in a text. Only offsets are kept; lines and columns are
// worked out when there is an error to report.
type scanner struct {
	text     []byte
	pos      int
	comments []string
	items    int64 // states and transitions made so far
}

// peek returns the next byte; the end of the text looks like the end of a line.
func (s *scanner) peek() byte {
	if s.pos < len(s.text) {
		return s.text[s.pos]
	}
	return '\n'
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }
func isDigit(c byte) bool   { return '0' <= c && c <= '9' }
func isSpace(c byte) bool   { return c == ' ' || c == '\t' || c == '\f' || c == '\v' }

func isNameByte(c byte) bool {
	return isDigit(c) || c == '_' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}

// Text pasted from a PDF has these in place of a space, a minus sign and an arrow.
const (
	noBreakSpace = "\u00a0"
	minusSign    = "\u2212"
	arrowSign    = "\u2192"
)

// skipSpace moves past the white space within a line.
func (s *scanner) skipSpace() {
	for {
		switch c := s.peek(); {
		case isSpace(c):
			s.pos++
		case c == noBreakSpace[0] && s.has(noBreakSpace):
			s.pos += len(noBreakSpace)
		default:
			return
		}
	}
}

func (s *scanner) has(token string) bool {
	end := s.pos + len(token)
	return end <= len(s.text) && s.text[s.pos] == token[0] && string(s.text[s.pos:end]) == token
}

// accept moves past token and the space after it, if token comes next.
func (s *scanner) accept(token string) bool {
	if !s.has(token) {
		return false
	}
	s.pos += len(token)
	s.skipSpace()
	return true
}

func (s *scanner) acceptArrow() bool { return s.accept("->") || s.accept(arrowSign) }

// atLineEnd reports whether nothing but a comment is left on the line.
func (s *scanner) atLineEnd() bool {
	c := s.peek()
	return isLineEnd(c) || c == '#'
}

// restOfLine moves to the end of the line and returns what it passed, trimmed.
func (s *scanner) restOfLine() []byte {
	start := s.pos
	for !isLineEnd(s.peek()) {
		s.pos++
	}
	return bytes.TrimSpace(s.text[start:s.pos])
}

// nextLine moves past line ends, white space and comments, and reports whether any text is left.
func (s *scanner) nextLine() bool {
	for s.skipSpace(); s.pos < len(s.text); s.skipSpace() {
		switch c := s.peek(); {
		case isLineEnd(c):
			s.pos++
		case c == '#':
			s.pos++
			s.comments = append(s.comments, string(s.restOfLine()))
		default:
			return true
		}
	}
	return false
}

func (s *scanner) endLine() error {
	if !s.atLineEnd() {
		return s.expected("the end of the line")
	}
	return nil
}

// integer reads a signed decimal number that fits an output, and the space after it.
func (s *scanner) integer(what string) (int, error) {
	start, sign, limit := s.pos, int64(1), int64(math.MaxInt32)
	if !isDigit(s.peek()) {
		if s.accept("-") || s.accept(minusSign) {
			sign, limit = -1, -math.MinInt32
		} else {
			s.accept("+")
		}
		if !isDigit(s.peek()) {
			s.pos = start
			return 0, s.expected(what)
		}
	}
	var n int64
	for c := s.peek(); isDigit(c); c = s.peek() {
		if n = 10*n + int64(c-'0'); n > limit {
			return 0, s.errorAt(start, "the number is too large: the limit is %d", math.MaxInt32)
		}
		s.pos++
	}
	s.skipSpace()
	return int(sign * n), nil
}

// count notes one more state or transition, and fails when time or memory has run out.
func (s *scanner) count(ctx context.Context) error {
	if s.items++; s.items%pollInterval != 0 {
		return nil
	}
	return automaton.CheckBudget(ctx, s.items*itemBytes)
}

func (s *scanner) expected(what string) error {
	found := "the end of the line"
	if s.pos >= len(s.text) {
		found = "the end of the text"
	} else if !isLineEnd(s.peek()) {
		r, _ := utf8.DecodeRune(s.text[s.pos:])
		found = strconv.QuoteRune(r)
	}
	return s.errorAt(s.pos, "expected %s, found %s", what, found)
}

func (s *scanner) errorAt(offset int, format string, args ...any) error {
	return s.place(offset, fmt.Errorf(format, args...))
}

// place gives err the line and column of an offset.
func (s *scanner) place(offset int, err error) *Error {
	before := s.text[:offset]
	breaks := bytes.Count(before, []byte("\n")) + bytes.Count(before, []byte("\r")) - bytes.Count(before, []byte("\r\n"))
	lineStart := bytes.LastIndexAny(before, "\r\n") + 1
	return &Error{Line: breaks + 1, Column: utf8.RuneCount(before[lineStart:]) + 1, Offset: offset, Err: err}
}
