package parser

import (
	"errors"
	"io"
	"strconv"
	"sync"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// The kinds of token, for all three lexers. Grammars match a sign by its text.
const (
	signToken lexer.TokenType = iota + 1
	nameToken
	numberToken
	stringToken
	atomToken   // a whole operand
	prefixToken // a prefix operator, or a quantifier with its variables
	infixToken
	calleeToken // $p or f, before (
	wordToken   // W, before [
	keywordToken
	letterToken // of a regular expression
)

// tokenKinds tells participle the names that grammars use for the kinds of token.
type tokenKinds struct{}

func (tokenKinds) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{
		"EOF": lexer.EOF, "Name": nameToken, "Number": numberToken, "String": stringToken,
		"Atom": atomToken, "Prefix": prefixToken, "Infix": infixToken, "Callee": calleeToken,
		"Word": wordToken, "Keyword": keywordToken, "Letter": letterToken,
	}
}

func (tokenKinds) Lex(string, io.Reader) (lexer.Lexer, error) {
	return nil, errors.ErrUnsupported // grammars are handed tokens, never text
}

// A token is a piece of a Text.
type token struct {
	kind     lexer.TokenType
	from, to int
}

// A tokenStream feeds tokens to participle. The Offset of each lexer.Token is
// its index in the stream, which leads back to everything else known about it.
type tokenStream struct {
	text   Text
	tokens []token
	next   int
}

func (s *tokenStream) Next() (lexer.Token, error) {
	at := lexer.Position{Offset: s.next}
	if s.next == len(s.tokens) {
		return lexer.EOFToken(at), nil
	}
	s.next++
	return lexer.Token{Type: s.tokens[at.Offset].kind, Value: s.value(at.Offset), Pos: at}, nil
}

func (s *tokenStream) add(kind lexer.TokenType, from, to int) *Error {
	if len(s.tokens) == MaxTokens {
		return Errorf(s.text.Pos(from), "too long: more than %d names, numbers and signs", MaxTokens)
	}
	s.tokens = append(s.tokens, token{kind, from, to})
	return nil
}

// value returns the text of token i, or "" if there is none.
func (s *tokenStream) value(i int) string {
	if i < 0 || i >= len(s.tokens) {
		return ""
	}
	return s.text.value[s.tokens[i].from:s.tokens[i].to]
}

// pos returns the position of token i, or of the end of the last token.
func (s *tokenStream) pos(i int) Pos {
	switch {
	case i < len(s.tokens):
		return s.text.Pos(s.tokens[i].from)
	case len(s.tokens) > 0:
		return s.text.Pos(s.tokens[len(s.tokens)-1].to)
	}
	return s.text.Pos(0)
}

// span returns the text from token first to token last.
func (s *tokenStream) span(first, last int) Text {
	return s.text.slice(s.tokens[first].from, s.tokens[last].to)
}

// A grammar is a participle parser that is built on first use.
type grammar[G any] func() *participle.Parser[G]

func newGrammar[G any]() grammar[G] {
	return sync.OnceValue(func() *participle.Parser[G] {
		return participle.MustBuild[G](participle.Lexer(tokenKinds{}), participle.UseLookahead(0))
	})
}

// parse reads s from token first to the end. If that fails, it returns nil and
// the index of the token that does not fit.
func (g grammar[G]) parse(s *tokenStream, first int) (*G, int) {
	s.next = first
	tokens, _ := lexer.Upgrade(s) // a tokenStream never fails
	tree, err := g().ParseFromLexer(tokens)
	if err == nil {
		return tree, 0
	}
	return nil, tokens.Peek().Pos.Offset
}

// quote returns s in quotes for a message, cut short if it is long.
func quote(s string) string {
	const longest = 40
	if utf8.RuneCountInString(s) > longest {
		s = string([]rune(s)[:longest]) + "…"
	}
	return strconv.Quote(s)
}

// strayCharacter reports a character that starts no token.
func strayCharacter(t Text, i int) *Error {
	r, _ := utf8.DecodeRuneInString(t.value[i:])
	if r < utf8.RuneSelf {
		return Errorf(t.Pos(i), "unexpected character %q", r)
	}
	return Errorf(t.Pos(i), "unexpected character %q (%U)", r, r).WithHint("names and operators are written in ASCII")
}

func tooDeep(pos Pos) *Error {
	return Errorf(pos, "nested more than %d deep", MaxNesting)
}

// result keeps a nil *Error from becoming an error that is not nil.
func result[T any](value T, err *Error) (T, error) {
	if err != nil {
		var zero T
		return zero, err
	}
	return value, nil
}
