package parser

import (
	"math/big"
	"strconv"
	"strings"
)

// A sort is what an expression denotes.
type sort string

const (
	termSort    sort = "a term"
	formulaSort sort = "a formula"
)

// The levels of precedence, loosest first.
const (
	quantifierLevel = iota
	iffLevel
	impliesLevel
	connectiveLevel
	notLevel
	comparisonLevel
	sumLevel
	productLevel
	negLevel
	powerLevel
)

func (op Op) level() int { return operators[op].level }

// A treeBuilder turns chains of operands into an [Expr] by precedence climbing,
// and checks the sorts. It keeps the first error.
type treeBuilder struct {
	*formulaLexer
	rest  []*operandSyntax // of the chain being read
	last  int              // the last token used
	depth int
	err   *Error
}

func (b *treeBuilder) fail(err *Error) {
	if b.err == nil {
		b.err = err
	}
}

func (b *treeBuilder) chain(c *chainSyntax) Expr {
	outer := b.rest
	b.rest = c.Operands[1:]
	e := b.climb(c.Operands[0], quantifierLevel)
	b.rest = outer
	return e
}

// climb reads first and the operators that follow it, down to the given level.
func (b *treeBuilder) climb(first *operandSyntax, level int) Expr {
	b.depth++
	defer func() { b.depth-- }()
	// Between two brackets the climb passes each level at most once.
	if b.depth > (powerLevel+1)*MaxNesting {
		b.fail(tooDeep(b.pos(first.Pos.Offset)))
		b.rest = nil
	}
	x := b.operand(first, level)
	for len(b.rest) > 0 {
		next := b.rest[0]
		at := next.Pos.Offset - 1
		op := spelled(b.value(at))
		if op.level() < level {
			break
		}
		b.rest = b.rest[1:]
		right := op.level() + 1
		if op == Pow {
			right = negLevel
		}
		y := b.climb(next, right)
		x = b.binary(&Binary{Node: b.node(first.Pos.Offset, at), Op: op, OpPos: b.pos(at), X: x, Y: y})
	}
	return x
}

func (b *treeBuilder) binary(e *Binary) Expr {
	want := operators[e.Op].operands
	left, chained := e.X.(*Binary)
	switch {
	case chained && left.Op.IsComparison() && e.Op.IsComparison():
		b.fail(Errorf(e.OpPos, "comparisons cannot be chained").WithHint("write x<y & y<z for x<y<z"))
	case e.Op == Xor && (!IsFormula(e.X) || !IsFormula(e.Y)):
		b.fail(Errorf(e.OpPos, "^ needs a formula on each side").WithHint("^ is exclusive or; a power of constants is written 2**10"))
	}
	b.require(want, e.X, e.Op.String())
	b.require(want, e.Y, e.Op.String())
	return e
}

// require checks the sort of e, which is an operand of user, if that is given.
func (b *treeBuilder) require(want sort, e Expr, user string) Expr {
	if b.err != nil || IsFormula(e) == (want == formulaSort) {
		return e
	}
	found, hint := formulaSort, "a formula becomes a number as (if F then 1 else 0)"
	if want == formulaSort {
		found, hint = termSort, "compare it with something"
	}
	switch e := Unparen(e).(type) {
	case *Quantifier:
		if isNamePart(e.Text[1]) {
			hint = e.Text[:nameEnd(e.Text, 0)] + " was read as a quantifier; a variable cannot start with A, E or I"
		}
	case *Apply:
		hint += ", or write $" + e.Name + "(...) to call a predicate"
	}
	if user != "" {
		user = " for " + user
	}
	b.fail(Errorf(e.Info().Pos, "expected %s%s, but %s is %s", want, user, quote(e.Info().Text), found).WithHint("%s", hint))
	return e
}

// node describes the tokens from first to the last one used, with the system at token at.
func (b *treeBuilder) node(first, at int) Node {
	return Node{b.pos(first), b.text.value[b.tokens[first].from:b.tokens[b.last].to], b.systems[at]}
}

func (b *treeBuilder) operand(o *operandSyntax, level int) Expr {
	at := o.Pos.Offset
	switch {
	case o.Group != nil:
		x := b.bracketed(o.Group)[0]
		return &Paren{b.node(at, at), x}
	case o.Indices != nil:
		args := b.bracketed(o.Indices...)
		return &Index{b.node(at, at), b.name(at), args}
	case o.Args != nil:
		return b.call(at, b.bracketed(o.Args...))
	case o.Sum != nil:
		parts := b.terms(at, o.Sum)
		return &Sum{b.node(at, at), b.bound(at), parts[0], parts[1], parts[2]}
	case o.Mex != nil:
		parts := b.terms(at, o.Mex)
		return &Mex{b.node(at, at), b.bound(at), parts[0], parts[1], parts[2:]}
	case o.Extremum != nil:
		body := b.require(formulaSort, b.bracketed(o.Extremum)[0], b.value(at))
		return &Extremum{b.node(at, at), b.value(at) == "max", b.bound(at), body}
	case o.Count != nil:
		body := b.require(formulaSort, b.bracketed(o.Count)[0], "count")
		e := &Count{Node: b.node(at, at), Body: body}
		for i := at; b.value(i+1) != ":"; i += 2 {
			e.Vars = append(e.Vars, b.bound(i))
		}
		return e
	case o.If != nil:
		cond := b.require(formulaSort, b.chain(o.If[0]), "if")
		then := b.require(termSort, b.chain(o.If[1]), "then")
		otherwise := b.require(termSort, b.climb(o.Governed, sumLevel), "else")
		return &If{b.node(at, at), cond, then, otherwise}
	case o.Governed != nil:
		return b.prefixed(at, o.Governed, level)
	}
	return b.atom(at)
}

// bracketed reads chains and the bracket that closes the last.
func (b *treeBuilder) bracketed(chains ...*chainSyntax) []Expr {
	exprs := make([]Expr, len(chains))
	for i, c := range chains {
		exprs[i] = b.chain(c)
	}
	b.last++
	return exprs
}

// name returns token i without its $ or dot.
func (b *treeBuilder) name(i int) string {
	text := b.value(i)
	return text[skip(text, 0, func(c byte) bool { return !isLetter(c) }):]
}

func (b *treeBuilder) call(at int, args []Expr) Expr {
	if b.value(at)[0] == '$' {
		return &Call{b.node(at, at), b.name(at), args}
	}
	for _, arg := range args {
		b.require(termSort, arg, b.name(at))
	}
	return &Apply{b.node(at, at), b.name(at), args}
}

// terms reads the bracketed terms of the keyword at token at.
func (b *treeBuilder) terms(at int, chains []*chainSyntax) []Expr {
	parts := b.bracketed(chains...)
	for _, part := range parts {
		b.require(termSort, part, b.value(at))
	}
	return parts
}

// bound returns the variable that follows the keyword at token at and its bracket.
func (b *treeBuilder) bound(at int) Name { return Name{b.pos(at + 2), b.value(at + 2)} }

func (b *treeBuilder) prefixed(at int, governed *operandSyntax, level int) Expr {
	op := spelled(b.value(at)[:1])
	switch op {
	case Exists, ForAll, Infinitely:
		return b.quantified(at, op, governed)
	case Add:
		return b.operand(governed, level)
	case Sub:
		op = Neg
	default:
	}
	x := b.require(operators[op].operands, b.climb(governed, op.level()), b.value(at))
	return &Unary{b.node(at, at), op, x}
}

func (b *treeBuilder) quantified(at int, op Op, governed *operandSyntax) Expr {
	var vars []Name
	list := b.span(at, at)
	for i := 1; i < len(list.value); {
		from := skipSpace(list.value, i)
		end := nameEnd(list.value, from)
		vars = append(vars, Name{list.Pos(from), list.value[from:end]})
		i = skipSpace(list.value, end) + 1
	}
	body := b.climb(governed, quantifierLevel)
	// Area-1=0 and Area(n)>0 must not pass as statements "for all rea".
	last := vars[len(vars)-1]
	applied := b.value(at+1) == "(" && b.tokens[at+1].from == b.tokens[at].to && !IsFormula(leftmost(body))
	if (applied || b.value(at+1) == "-") && len(list.value) == 1+len(last.Text) && !mentions(body, last.Text) {
		b.fail(b.readAsQuantifier(Errorf(b.pos(at+1), "expected a formula about %s", last), b.tokens[at].from))
	}
	b.require(formulaSort, body, op.String())
	return &Quantifier{b.node(at, at), op, vars, body}
}

// leftmost returns the first operand of a chain of binary operators.
func leftmost(e Expr) Expr {
	for b, ok := e.(*Binary); ok; b, ok = e.(*Binary) {
		e = b.X
	}
	return e
}

func mentions(e Expr, variable string) (found bool) {
	Inspect(e, func(e Expr) bool {
		v, ok := e.(*Variable)
		found = found || ok && v.Name == variable
		return !found
	})
	return found
}

func (b *treeBuilder) atom(at int) Expr {
	b.last = at
	node := b.node(at, at)
	switch text := node.Text; {
	case text[0] == '@':
		value, err := strconv.ParseInt(strings.Join(strings.Fields(text[1:]), ""), 10, 32)
		if err != nil {
			b.fail(Errorf(node.Pos, "the output %s does not fit in 32 bits", quote(text)))
		}
		return &Letter{node, int32(value)}
	case isDigit(text[0]):
		value, err := decimal(node.Pos, text)
		b.fail(err)
		return &Number{node, value}
	}
	return &Variable{node, node.Text}
}

func decimal(pos Pos, digits string) (*big.Int, *Error) {
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return big.NewInt(n), nil
	}
	const digitsPerThousandBits = 301
	if len(digits) > MaxConstantBits/1000*digitsPerThousandBits {
		return new(big.Int), Errorf(pos, "%w", errConstantSize)
	}
	n, _ := new(big.Int).SetString(digits, 10)
	return n, nil
}
