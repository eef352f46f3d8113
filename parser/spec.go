package parser

import (
	"math"
	"math/big"
	"slices"

	"github.com/alecthomas/participle/v2/lexer"
)

// specForms are the commands for definitions, claims and tables.
var specForms = []form{
	{keyword: "param", usage: "NAME = VALUE", parse: arguments((*commandParser).param)},
	{keyword: "base", usage: "NUMERATION", parse: arguments((*commandParser).base)},
	{keyword: "sequence", usage: `NAME(n) [from N] [INITIAL VALUES] "rule" [and NAME(n) ...], or with least "sentence" for the rule`, parse: arguments((*commandParser).sequence), joins: true},
	{keyword: "morphic", usage: `NAME "0->01 1->0" [from LETTER] [image "0->1 1->001"]`, parse: arguments((*commandParser).morphic)},
	{keyword: "numeration", usage: "NAME [COEFFICIENTS]", parse: arguments((*commandParser).numeration)},
	{keyword: "let", usage: `NAME(n, ...) "term"`, parse: arguments((*commandParser).let)},
	{keyword: "word", usage: `NAME[n] "term"`, parse: arguments((*commandParser).word)},
	{keyword: "prove", usage: `NAME "sentence"`, parse: arguments((*commandParser).prove)},
	{keyword: "refute", usage: `NAME "sentence" [at n = VALUE, ...]`, parse: arguments((*commandParser).refute)},
	{keyword: "table", usage: "NAME [from N] [digits D] [as (F, ...)]", parse: arguments((*commandParser).table)},
	{keyword: "range", usage: "NAME [from N] [= {VALUES} | = infinite]", parse: arguments((*commandParser).valueRange)},
	{keyword: "limits", usage: `NAME [along "formula"] [= LIMINF, LIMSUP | diverges]`, parse: arguments((*commandParser).limits)},
	{keyword: "bounds", usage: `NAME "term" [from N] [= INF, SUP] [within LOW, HIGH [fails at N]]`, parse: arguments((*commandParser).bounds)},
	{keyword: "recurrences", usage: "NAME", parse: queryArguments},
	{keyword: "closed", usage: `NAME "DIGITS*"`, parse: arguments((*commandParser).closed)},
	{keyword: "matrices", usage: "NAME", parse: queryArguments},
	{keyword: "guess", usage: `NAME "FILE" [column C] [from N]`, parse: arguments((*commandParser).guess)},
	{keyword: "values", usage: "[$]NAME [from N] [to M]", parse: arguments((*commandParser).values)},
	{keyword: "print", usage: `"term"`, parse: arguments((*commandParser).print)},
	{keyword: "least", usage: "[$]NAME", parse: queryArguments},
	{keyword: "draw", usage: "[$]NAME", parse: queryArguments},
	{keyword: "for", usage: "NAME = FROM..TO; COMMANDS end", parse: arguments((*commandParser).loop), nests: 1},
	{keyword: "end", parse: (*commandParser).strayEnd, nests: -1},
}

func (p *commandParser) param(g *bindingSyntax) Command { return &Param{Value: p.constant(&g.Value)} }

type baseSyntax struct {
	System lexer.Token `parser:"@(Name | Number)"`
}

func (p *commandParser) base(g *baseSyntax) Command {
	p.named(g.System)
	return &Base{System: p.system(g.System)}
}

type (
	sequenceSyntax struct {
		Members []memberSyntax `parser:"@@ ('and' @@)*"`
	}

	memberSyntax struct {
		Name    lexer.Token     `parser:"@Name"`
		Var     []nameSyntax    `parser:"'(' @@ ')'"`
		From    *constantSyntax `parser:"('from' @@)?"`
		Initial listSyntax      `parser:"@@?"`
		Least   lexer.Token     `parser:"@'least'?"`
		Rule    lexer.Token     `parser:"@String"`
	}
)

func (p *commandParser) sequence(g *sequenceSyntax) Command {
	var all []*Sequence
	for _, m := range g.Members {
		s := &Sequence{Var: p.variables(m.Var)[0], From: p.constant(m.From), Initial: each(p.items(m.Initial), p.integer), Least: m.Least.Value != ""}
		s.Name, s.Rule = p.name(m.Name), p.expr(m.Rule, map[bool]sort{false: termSort, true: formulaSort}[s.Least])
		switch {
		case s.From != nil && s.From.Sign() < 0:
			p.fail(Errorf(p.pos(m.From.Tokens[0].Pos.Offset), "a sequence cannot start below 0"))
		case s.Least && len(g.Members) > 1:
			p.fail(Errorf(p.name(m.Least).Pos, "least defines one sequence, so it cannot go with and"))
		case slices.ContainsFunc(all, func(t *Sequence) bool { return t.Name.Text == s.Name.Text }):
			p.fail(Errorf(s.Name.Pos, "%s is defined twice", s.Name))
		}
		all = append(all, s)
	}
	if len(all) > 1 {
		all[0].And = all[1:]
	}
	return all[0]
}

type morphicSyntax struct {
	Text  lexer.Token     `parser:"Name @String"`
	From  *constantSyntax `parser:"('from' @@)?"`
	Image lexer.Token     `parser:"('image' @String)?"`
}

func (p *commandParser) morphic(g *morphicSyntax) Command {
	m := &Morphic{Text: p.code(g.Text)}
	if g.From != nil {
		m.From = new(int32(p.count(g.From.Tokens, math.MinInt32))) //nolint:gosec // count gives 32 bits
	}
	if g.Image.Value != "" {
		m.Image = new(p.code(g.Image))
	}
	return m
}

type numerationSyntax struct {
	Coefficients listSyntax `parser:"Name @@"`
}

func (p *commandParser) numeration(g *numerationSyntax) Command {
	return &Numeration{Coefficients: each(p.items(g.Coefficients), func(item []lexer.Token) int { return p.count(item, 0) })}
}

type quotedSyntax struct {
	Text lexer.Token `parser:"@String"`
}

func (p *commandParser) print(g *quotedSyntax) Command { return &Print{Term: p.expr(g.Text, termSort)} }

// bareTerm reads a command that is a term and nothing else.
func (p *commandParser) bareTerm() Command {
	term, err := parseQuoted(p.span(p.first, len(p.tokens)-1), p.env, termSort)
	p.fail(err)
	return &Print{Term: term}
}

type (
	letSyntax struct {
		Vars []nameSyntax `parser:"Name '(' @@ (',' @@)* ')'"`
		Term lexer.Token  `parser:"@String"`
	}

	wordSyntax struct {
		Vars []nameSyntax `parser:"Name '[' @@ ']' ('[' @@ ']')*"`
		Term lexer.Token  `parser:"@String"`
	}
)

func (p *commandParser) let(g *letSyntax) Command {
	return &Let{Vars: p.variables(g.Vars), Term: p.expr(g.Term, termSort)}
}

func (p *commandParser) word(g *wordSyntax) Command { return p.let(&letSyntax{g.Vars, g.Term}) }

func (p *commandParser) prove(g *namedStringSyntax) Command {
	return &Claim{Formula: p.expr(g.Text, formulaSort)}
}

type refuteSyntax struct {
	Formula lexer.Token     `parser:"Name @String"`
	At      []bindingSyntax `parser:"('at' @@ (',' @@)*)?"`
}

func (p *commandParser) refute(g *refuteSyntax) Command {
	p.variables(each(g.At, func(b bindingSyntax) nameSyntax { return nameSyntax{b.Var} }))
	return &Claim{Formula: p.expr(g.Formula, formulaSort), At: each(g.At, p.binding)}
}

type tableSyntax struct {
	From   []constantSyntax `parser:"Name ( 'from' @@"`
	Digits []constantSyntax `parser:"| 'digits' @@"`
	As     []struct {
		Tokens []lexer.Token
		Names  []nameSyntax `parser:"'(' @@ (',' @@)* ')'"`
	} `parser:"| 'as' @@ )*"`
}

// once refuses a clause unless it is number 0 of its kind.
func (p *commandParser) once(i int, clause []lexer.Token) {
	if at := clause[0].Pos.Offset - 1; i > 0 {
		p.misuse(Errorf(p.pos(at), "%s is given twice", p.value(at)))
	}
}

func (p *commandParser) table(g *tableSyntax) Command {
	t := &Table{}
	for i, c := range g.From {
		p.once(i, c.Tokens)
		t.From = p.integer(c.Tokens)
	}
	for i, c := range g.Digits {
		p.once(i, c.Tokens)
		t.Digits = p.count(c.Tokens, 1)
	}
	for i, c := range g.As {
		p.once(i, c.Tokens)
		t.As = p.names(c.Names)
	}
	return t
}

type valueRangeSyntax struct {
	From     *constantSyntax `parser:"Name ('from' @@)?"`
	Infinite bool            `parser:"('=' ( @'infinite'"`
	Expected setSyntax       `parser:"| @@ ))?"`
}

func (p *commandParser) valueRange(g *valueRangeSyntax) Command {
	from := p.constant(g.From)
	values := each(g.Expected.Items, func(c constantSyntax) *big.Int { return p.integer(c.Tokens) })
	slices.SortFunc(values, (*big.Int).Cmp)
	values = slices.CompactFunc(values, func(a, b *big.Int) bool { return a.Cmp(b) == 0 })
	return &Range{From: from, Expected: values, Infinite: g.Infinite}
}

type limitsSyntax struct {
	Along    lexer.Token      `parser:"Name ('along' @String)?"`
	Expected []constantSyntax `parser:"( '=' @@ (',' @@)?"`
	Diverges bool             `parser:"| @'diverges' )?"`
}

func (p *commandParser) limits(g *limitsSyntax) Command {
	l := &Limits{Along: p.expr(g.Along, formulaSort), Diverges: g.Diverges}
	if g.Expected == nil {
		return l
	}
	l.Expected = each([]constantSyntax{g.Expected[0], g.Expected[len(g.Expected)-1]}, p.real)
	if !slices.ContainsFunc(g.Expected, p.hasRoot) && !slices.Contains(l.Expected, nil) {
		values := each(l.Expected, func(e Expr) *big.Rat {
			value, err := evaluator{env: p.env, exact: true}.value(e)
			p.fail(err)
			return value
		})
		l.Liminf, l.Limsup = values[0], values[1]
	}
	return l
}

func (p *commandParser) hasRoot(c constantSyntax) bool {
	return slices.ContainsFunc(c.Tokens, func(t lexer.Token) bool { return t.Value == "sqrt" && p.value(t.Pos.Offset+1) == "(" })
}

// real parses a constant whose value need not be rational.
func (p *commandParser) real(c constantSyntax) Expr {
	e, err := parseExpr(p.textOf(c.Tokens), termSort, !p.hasRoot(c))
	p.fail(err)
	return e
}

type boundsSyntax struct {
	Term     lexer.Token      `parser:"Name @String"`
	From     *constantSyntax  `parser:"('from' @@)?"`
	Expected []constantSyntax `parser:"('=' @@ ',' @@)?"`
	Within   []constantSyntax `parser:"('within' @@ ',' @@"`
	FailsAt  *constantSyntax  `parser:"('fails' 'at' @@)? )?"`
}

func (p *commandParser) bounds(g *boundsSyntax) Command {
	return &Bounds{Term: p.expr(g.Term, termSort), From: p.constant(g.From), FailsAt: p.constant(g.FailsAt), Expected: each(g.Expected, p.real), Within: each(g.Within, p.real)}
}

func (p *commandParser) closed(g *namedStringSyntax) Command { return &Define{Text: p.code(g.Text)} }

type guessSyntax struct {
	File   lexer.Token      `parser:"Name @String"`
	Column []constantSyntax `parser:"( 'column' @@"`
	From   []constantSyntax `parser:"| 'from' @@ )*"`
}

func (p *commandParser) guess(g *guessSyntax) Command {
	guess := &Guess{File: p.path(p.prose(g.File))}
	for i, c := range g.Column {
		p.once(i, c.Tokens)
		guess.Column = p.count(c.Tokens, 1)
	}
	for i, c := range g.From {
		p.once(i, c.Tokens)
		guess.From = big.NewInt(int64(p.count(c.Tokens, math.MinInt32)))
	}
	return guess
}

type valuesSyntax struct {
	Operand refSyntax       `parser:"@@"`
	From    *constantSyntax `parser:"('from' @@)?"`
	To      *constantSyntax `parser:"('to' @@)?"`
}

func (p *commandParser) values(g *valuesSyntax) Command {
	return &Values{Operand: p.ref(g.Operand), From: p.constant(g.From), To: p.constant(g.To)}
}

// intervalSyntax is NAME = FROM..TO.
type intervalSyntax struct {
	Var  lexer.Token    `parser:"@Name '='"`
	From constantSyntax `parser:"@@ '..'"`
	To   constantSyntax `parser:"@@"`
}

func (p *commandParser) loop(g *intervalSyntax) Command {
	return &For{From: p.constant(&g.From), To: p.constant(&g.To)}
}

func (p *commandParser) strayEnd() Command {
	p.fail(Errorf(p.header.Pos, "this end has no for"))
	return nil
}
