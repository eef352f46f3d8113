package parser

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/alecthomas/participle/v2/lexer"
)

// The grammar of regular expressions, loosest first. An Atom is . # @ or any other character.
type (
	unionSyntax struct {
		Parts []*intersectionSyntax `parser:"@@ ('|' @@)*"`
	}

	intersectionSyntax struct {
		Parts []*concatSyntax `parser:"@@ ('&' @@)*"`
	}

	concatSyntax struct {
		Parts []*repeatSyntax `parser:"@@ @@*"`
	}

	repeatSyntax struct {
		Base    *regexAtomSyntax `parser:"@@"`
		Repeats []string         `parser:"@('*' | '+' | '?')*"`
	}

	regexAtomSyntax struct {
		Pos        lexer.Position
		Group      *unionSyntax     `parser:"Letter | Atom | '(' @@? ')'"`
		Complement *regexAtomSyntax `parser:"| '~' @@"`
		Negated    bool             `parser:"| '[' @'^'?"`
		Ranges     []*rangeSyntax   `parser:"(@@ | Atom)* ']'"`
	}

	rangeSyntax struct {
		From lexer.Token `parser:"@Letter"`
		To   lexer.Token `parser:"('-' @Letter)?"`
	}
)

var regexGrammar = newGrammar[unionSyntax]()

// ParseRegex parses the whole of src as a regular expression. Errors are of type *[Error].
func ParseRegex(src *Source) (*Regex, error) {
	return result(parseRegex(src.slice(0, len(src.text)).plain()))
}

// A regexParser holds the tokens of a regular expression.
type regexParser struct {
	tokenStream
	letters map[int][]int // the digits of each Letter token
}

func parseRegex(t Text) (*Regex, *Error) {
	p := regexParser{tokenStream{text: t}, map[int][]int{}}
	if err := p.lex(); err != nil {
		return nil, err
	}
	if len(p.tokens) == 0 {
		return &Regex{Pos: t.Pos(0), Op: RegexEmpty}, nil
	}
	tree, bad := regexGrammar.parse(&p.tokenStream, 0)
	if tree != nil {
		return p.union(tree), nil
	}
	err := Errorf(p.pos(bad), "unexpected %s in the regular expression", quote(p.value(bad)))
	if bad == len(p.tokens) {
		err.Message = "the regular expression ends too soon"
	}
	if p.value(bad) == "|" || p.value(bad-1) == "|" {
		return nil, err.WithHint("the empty string is written ()")
	}
	return nil, err
}

func (p *regexParser) lex() *Error {
	s := p.text.value
	class, depth, run := false, 0, 0 // run counts the unary operators in a row
	for i := skipSpace(s, 0); i < len(s); {
		kind, c := atomToken, s[i]
		_, size := utf8.DecodeRuneInString(s[i:])
		switch digits, n := regexLetter(s[i:]); {
		case digits != nil:
			kind, size, p.letters[len(p.tokens)] = letterToken, n, digits
		case n > 0:
			return Errorf(p.text.Pos(i), "a digit of %s is too large", quote(s[i:i+n]))
		case class && (c == ']' || c == '-' || c == '^' && p.value(len(p.tokens)-1) == "["), c == '[' && !class:
			kind, class = signToken, c != ']'
		case c == '{' || c == '}':
			return strayCharacter(p.text, i).WithHint("there is no counted repetition: write the copies out")
		case c == '[' || c == ']' || class && strings.IndexByte("|&*+?~()", c) >= 0:
			return strayCharacter(p.text, i).WithHint("brackets hold a vector, as in [0,1], or a class, as in [0 1] and [0-2]")
		case strings.IndexByte("|&*+?~()", c) >= 0:
			kind = signToken
		}
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case kind != signToken:
			run = 0
		case strings.IndexByte("*+?~", c) >= 0:
			run++
		}
		if depth+run > MaxNesting {
			return tooDeep(p.text.Pos(i))
		}
		if err := p.add(kind, i, i+size); err != nil {
			return err
		}
		i = skipSpace(s, i+size)
	}
	return nil
}

// regexLetter reads the digit or the vector that s starts with, and returns its
// length, or 0 if there is none. The digits are nil if one is out of range.
func regexLetter(s string) (digits []int, length int) {
	if isDigit(s[0]) {
		return []int{int(s[0] - '0')}, 1
	}
	if s[0] != '[' {
		return nil, 0
	}
	fits := true
	for i := 0; ; {
		sign := skipSpace(s, i+1)
		from := skipSpace(s, skip(s, sign, func(c byte) bool { return c == '-' || c == '+' }))
		end := digitsEnd(s, from)
		if i = skipSpace(s, end); end == from || i == len(s) || s[i] != ',' && s[i] != ']' {
			return nil, 0
		}
		digit, err := strconv.ParseInt(strings.TrimSpace(s[sign:from])+s[from:end], 10, 32)
		digits, fits = append(digits, int(digit)), fits && err == nil
		if s[i] == ']' && fits {
			return digits, i + 1
		} else if s[i] == ']' {
			return nil, i + 1
		}
	}
}

// gather converts the parts of a rule, and joins them by op if there are several.
func gather[S any](op RegexOp, parts []S, convert func(S) *Regex) *Regex {
	sub := make([]*Regex, len(parts))
	for i, part := range parts {
		sub[i] = convert(part)
	}
	if len(sub) == 1 {
		return sub[0]
	}
	return &Regex{Pos: sub[0].Pos, Op: op, Sub: sub}
}

func (p *regexParser) union(u *unionSyntax) *Regex {
	return gather(RegexUnion, u.Parts, func(i *intersectionSyntax) *Regex {
		return gather(RegexIntersect, i.Parts, func(c *concatSyntax) *Regex {
			return gather(RegexConcat, c.Parts, p.repeat)
		})
	})
}

func (p *regexParser) repeat(r *repeatSyntax) *Regex {
	x := p.atom(r.Base)
	for _, sign := range r.Repeats {
		x = &Regex{Pos: x.Pos, Op: RegexStar + RegexOp(strings.Index("*+?", sign)), Sub: []*Regex{x}}
	}
	return x
}

func (p *regexParser) atom(a *regexAtomSyntax) *Regex {
	at := a.Pos.Offset
	x := &Regex{Pos: p.pos(at)}
	switch text := p.value(at); {
	case a.Group != nil:
		return p.union(a.Group)
	case a.Complement != nil:
		x.Op, x.Sub = RegexComplement, []*Regex{p.atom(a.Complement)}
	case p.tokens[at].kind == letterToken:
		x.Op, x.Digits = RegexLetter, p.letters[at]
	case text == "(":
		x.Op = RegexEmpty
	case text == ".":
		x.Op = RegexAnyLetter
	case text == "@":
		x.Op = RegexAnyString
	case text == "[":
		if x.Op = RegexClass; a.Negated {
			x.Op = RegexNotClass
		}
		for _, r := range a.Ranges {
			from, to := r.From.Pos.Offset, max(r.From.Pos.Offset, r.To.Pos.Offset)
			x.Ranges = append(x.Ranges, LetterRange{p.pos(from), p.letters[from], p.letters[to]})
		}
	}
	return x
}
