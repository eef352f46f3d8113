package parser

import (
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// The grammar of formulas and terms is flat: it finds the operands and the
// brackets, and a treeBuilder then groups the operators by precedence. A rule
// for each of the ten levels would cost ten times as much for every operand.
type (
	chainSyntax struct {
		Operands []*operandSyntax `parser:"@@ (Infix @@)*"`
	}

	operandSyntax struct {
		Pos      lexer.Position
		Group    *chainSyntax   `parser:"Atom | '(' @@ ')'"`
		Indices  []*chainSyntax `parser:"| Word '[' @@ ']' ('[' @@ ']')*"`
		Args     []*chainSyntax `parser:"| Callee '(' @@ (',' @@)* ')'"`
		Sum      []*chainSyntax `parser:"| 'sum':Keyword '(' Atom '=' @@ '..' @@ ',' @@ ')'"`
		Mex      []*chainSyntax `parser:"| 'mex':Keyword '(' Atom '=' @@ '..' @@ (',' @@)+ ')'"`
		Extremum *chainSyntax   `parser:"| ('min':Keyword | 'max':Keyword) '(' Atom ':' @@ ')'"`
		Count    *chainSyntax   `parser:"| 'count':Keyword '(' Atom (',' Atom)* ':' @@ ')'"`
		If       []*chainSyntax `parser:"| (Prefix | 'if':Keyword @@ 'then':Keyword @@ 'else':Keyword)"`
		Governed *operandSyntax `parser:"@@"`
	}
)

var formulaGrammar = newGrammar[chainSyntax]()

// ParseFormula parses the whole of src as a formula. Errors are of type *[Error].
func ParseFormula(src *Source, env Env) (Expr, error) {
	return result(parseQuoted(src.slice(0, len(src.text)), env, formulaSort))
}

// ParseTerm parses the whole of src as a term. Errors are of type *[Error].
func ParseTerm(src *Source, env Env) (Expr, error) {
	return result(parseQuoted(src.slice(0, len(src.text)), env, termSort))
}

// parseQuoted parses a formula or a term as the user wrote it.
func parseQuoted(t Text, env Env, want sort) (Expr, *Error) {
	t, err := expand(t.uncommented().plain(), env)
	if err != nil {
		return nil, err
	}
	return parseExpr(t, want, false)
}

func parseExpr(t Text, want sort, constant bool) (Expr, *Error) {
	l, err := lexFormula(t, constant)
	if err != nil {
		return nil, err
	}
	if len(l.tokens) == 0 {
		return nil, Errorf(t.Pos(0), "expected %s, found nothing", want)
	}
	chain, bad := formulaGrammar.parse(&l.tokenStream, 0)
	if chain == nil {
		return nil, l.unexpected(bad)
	}
	b := treeBuilder{formulaLexer: l}
	e := b.require(want, b.chain(chain), "")
	e.Info().Text = strings.TrimSpace(t.value) // with any ?system in front
	return e, b.err
}

// unexpected explains why the grammar stopped at token i.
func (l *formulaLexer) unexpected(i int) *Error {
	found, before := l.value(i), l.value(i-1)
	if i > 0 && (l.tokens[i-1].kind == atomToken || before == ")" || before == "]") {
		return l.unexpectedAfterOperand(i)
	}
	if i == 0 {
		return Errorf(l.pos(i), "expected a term or a formula, found %s", quote(found))
	}
	err := Errorf(l.pos(i), "expected a term or a formula after %s", quote(before))
	if found != "" {
		err.Message += ", found " + quote(found)
	}
	switch pair := before + found; {
	case l.isQuantifier(i-1) && isNamePart(before[1]):
		return l.readAsQuantifier(err, l.tokens[i-1].from)
	case pair == "==" || pair == "&&" || pair == "||":
		return err.WithHint("write a single %s", found)
	case pair == "<>":
		return err.WithHint("inequality is written !=")
	case pair == "=<":
		return err.WithHint("write <=")
	case pair == "->":
		return err.WithHint("implication is written =>")
	}
	return err
}

func (l *formulaLexer) unexpectedAfterOperand(i int) *Error {
	found := l.value(i)
	opener, closer := l.openAt(i)
	switch {
	case found == "":
		return Errorf(l.pos(opener), "this %s has no %s", l.value(opener), closer)
	case l.isQuantifier(i):
		return l.readAsQuantifier(Errorf(l.pos(i), "expected an operator before %s", quote(found)), l.tokens[i].from)
	case found == "~" && l.value(i+1) == "=":
		return Errorf(l.pos(i), "expected an operator before \"~\"").WithHint("inequality is written !=")
	case found != "(" && (l.tokens[i].kind == signToken || found == "then" || found == "else"):
		if opener < 0 {
			return Errorf(l.pos(i), "unexpected %s", quote(found))
		}
		err := Errorf(l.pos(i), "expected %s, found %s", quote(closer), quote(found))
		if found == "," && opener > 0 && l.isQuantifier(opener-1) {
			return l.readAsQuantifier(err, l.tokens[opener-1].from)
		}
		return err
	}
	err := Errorf(l.pos(i), "expected an operator before %s", quote(found))
	switch {
	case found == "and" || found == "or":
		return err.WithHint("the connectives are written & and |")
	case found == "mod":
		return err.WithHint("the remainder is written %%, as in n%%2")
	case isDigit(l.value(i - 1)[0]) && l.tokens[i].kind != prefixToken:
		return err.WithHint("a product needs a *, as in 2*x")
	}
	return err
}

// openAt returns the innermost bracket or if that is open at token end, and
// what has to come next to close it. The tokens before end fit the grammar.
func (l *formulaLexer) openAt(end int) (opener int, closer string) {
	type open struct {
		at      int
		closers []string
	}
	stack := []open{{-1, []string{""}}}
	for i, t := range l.tokens[:end] {
		top := &stack[len(stack)-1]
		switch text := l.value(i); {
		case t.kind != signToken && t.kind != keywordToken:
		case text == "(" && i > 0 && l.tokens[i-1].kind == keywordToken && (l.value(i-1) == "sum" || l.value(i-1) == "mex"):
			stack = append(stack, open{i, []string{"..", ",", ")"}})
		case text == "(":
			stack = append(stack, open{i, []string{")"}})
		case text == "[":
			stack = append(stack, open{i, []string{"]"}})
		case text == "if":
			stack = append(stack, open{i, []string{"then", "else"}})
		case text == top.closers[0]:
			if top.closers = top.closers[1:]; len(top.closers) == 0 {
				stack = stack[:len(stack)-1]
			}
		}
	}
	return stack[len(stack)-1].at, stack[len(stack)-1].closers[0]
}

func (l *formulaLexer) isQuantifier(i int) bool {
	return l.tokens[i].kind == prefixToken && isLetter(l.value(i)[0])
}
