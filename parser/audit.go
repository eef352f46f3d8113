package parser

import (
	"math/big"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// The commands that tie claims to the statements of a paper.
type (
	// Heading says which statement the claims after it are about. It is one of
	//
	//	statement "label" "words" [at PARAM]
	//	erratum NAME "label" "words" "correction" [at PARAM]
	//	beyond "label" "words" "reason"
	//
	// In its strings, each run of white space is one space.
	Heading struct {
		Header
		Label, Text string
		Note        string   // the correction or the reason
		Instance    *Binding // the parameter after at, with its present value
	}

	// Labels is labels "label" "name", ...: the names under which a paper prints its statements.
	Labels struct {
		Header
		Printed map[string]string // by label
	}

	// Cite is cite "theorem": a result from the literature, which takes the claims of a statement to its conclusion.
	Cite struct {
		Header
		Text string
	}

	// Terms is terms NAME(VARS) [from N] [[VALUES]] ["rule"].
	Terms struct {
		Header
		Vars   []Name
		From   *big.Int
		Values []*big.Int
		Rule   Expr
	}

	// Observe is observe NAME "formula" over INTERVALS, or
	// contradict NAME "formula" over INTERVALS [at VAR = VALUE, ...].
	Observe struct {
		Header
		Formula Expr
		Over    []Interval
		At      []Binding
	}
)

// An Interval is VAR = FROM..TO.
type Interval struct {
	Var      Name
	From, To *big.Int
}

var auditForms = []form{
	{keyword: "statement", usage: `"label" "words" [at PARAM]`, parse: arguments((*commandParser).statement), prose: true},
	{keyword: "erratum", usage: `NAME "label" "words" "correction" [at PARAM]`, parse: arguments((*commandParser).erratum), prose: true},
	{keyword: "beyond", usage: `"label" "words" "reason"`, parse: arguments((*commandParser).beyond), prose: true},
	{keyword: "labels", usage: `"label" "name in print", ...`, parse: arguments((*commandParser).labels), prose: true},
	{keyword: "cite", usage: `"theorem"`, parse: arguments((*commandParser).cite), prose: true},
	{keyword: "terms", usage: `NAME(n, ...) [from N] [VALUES] ["rule"]`, parse: arguments((*commandParser).terms)},
	{keyword: "observe", usage: `NAME "formula" over n = FROM..TO, ...`, parse: arguments((*commandParser).observe)},
	{keyword: "contradict", usage: `NAME "formula" over n = FROM..TO, ... [at n = VALUE, ...]`, parse: arguments((*commandParser).contradict)},
}

type (
	statementSyntax struct {
		Label lexer.Token `parser:"@String"`
		Text  lexer.Token `parser:"@String"`
		Param lexer.Token `parser:"('at' @Name)?"`
	}

	erratumSyntax struct {
		Label      lexer.Token `parser:"Name @String"`
		Text       lexer.Token `parser:"@String"`
		Correction lexer.Token `parser:"@String"`
		Param      lexer.Token `parser:"('at' @Name)?"`
	}

	beyondSyntax struct {
		Label  lexer.Token `parser:"@String"`
		Text   lexer.Token `parser:"@String"`
		Reason lexer.Token `parser:"@String"`
	}

	labelsSyntax struct {
		Pairs []labelSyntax `parser:"@@ (',' @@)*"`
	}

	labelSyntax struct {
		Label   lexer.Token `parser:"@String"`
		Printed lexer.Token `parser:"@String"`
	}
)

func (p *commandParser) statement(g *statementSyntax) Command {
	h := &Heading{Label: p.words(g.Label), Text: p.words(g.Text), Instance: p.instance(g.Param)}
	p.header.Name = Name{p.pos(g.Label.Pos.Offset), h.Label}
	return h
}

func (p *commandParser) erratum(g *erratumSyntax) Command {
	return &Heading{Label: p.words(g.Label), Text: p.words(g.Text), Note: p.words(g.Correction), Instance: p.instance(g.Param)}
}

func (p *commandParser) beyond(g *beyondSyntax) Command {
	h := &Heading{Label: p.words(g.Label), Text: p.words(g.Text), Note: p.words(g.Reason)}
	p.header.Name = Name{p.pos(g.Label.Pos.Offset), h.Label}
	return h
}

func (p *commandParser) labels(g *labelsSyntax) Command {
	printed := map[string]string{}
	for _, pair := range g.Pairs {
		label := p.words(pair.Label)
		if printed[label] != "" {
			p.fail(Errorf(p.pos(pair.Label.Pos.Offset), "the label %s is listed twice", label))
		}
		printed[label] = p.words(pair.Printed)
	}
	return &Labels{Printed: printed}
}

func (p *commandParser) cite(g *quotedSyntax) Command { return &Cite{Text: p.words(g.Text)} }

// words returns a string of prose as one line.
func (p *commandParser) words(t lexer.Token) string {
	text := strings.Join(strings.Fields(p.prose(t).value), " ")
	if text == "" {
		p.misuse(Errorf(p.pos(t.Pos.Offset), "this string is empty"))
	}
	return text
}

// instance returns a parameter with its value, or nil if it was left out.
func (p *commandParser) instance(t lexer.Token) *Binding {
	if t.Value == "" {
		return nil
	}
	return &Binding{p.name(t), p.integer([]lexer.Token{t})}
}

type termsSyntax struct {
	Vars   []nameSyntax    `parser:"Name '(' @@ (',' @@)* ')'"`
	From   *constantSyntax `parser:"('from' @@)?"`
	Values listSyntax      `parser:"@@?"`
	Rule   lexer.Token     `parser:"@String?"`
}

func (p *commandParser) terms(g *termsSyntax) Command {
	return &Terms{
		Vars:   p.variables(g.Vars),
		From:   p.constant(g.From),
		Values: each(p.items(g.Values), p.integer),
		Rule:   p.expr(g.Rule, termSort),
	}
}

type (
	observeSyntax struct {
		Formula lexer.Token      `parser:"Name @String"`
		Over    []intervalSyntax `parser:"'over' @@ (',' @@)*"`
	}

	contradictSyntax struct {
		Formula lexer.Token      `parser:"Name @String"`
		Over    []intervalSyntax `parser:"'over' @@ (',' @@)*"`
		At      []bindingSyntax  `parser:"('at' @@ (',' @@)*)?"`
	}
)

func (p *commandParser) observe(g *observeSyntax) Command {
	return p.contradict(&contradictSyntax{Formula: g.Formula, Over: g.Over})
}

func (p *commandParser) contradict(g *contradictSyntax) Command {
	p.variables(each(g.Over, func(i intervalSyntax) nameSyntax { return nameSyntax{i.Var} }))
	p.variables(each(g.At, func(b bindingSyntax) nameSyntax { return nameSyntax{b.Var} }))
	for _, b := range g.At {
		if !slices.ContainsFunc(g.Over, func(i intervalSyntax) bool { return i.Var.Value == b.Var.Value }) {
			p.fail(Errorf(p.pos(b.Var.Pos.Offset), "%s is not one of the variables after over", b.Var.Value))
		}
	}
	return &Observe{Formula: p.expr(g.Formula, formulaSort), Over: each(g.Over, p.interval), At: each(g.At, p.binding)}
}

// interval refuses an empty interval, over which anything would hold.
func (p *commandParser) interval(g intervalSyntax) Interval {
	i := Interval{p.name(g.Var), p.constant(&g.From), p.constant(&g.To)}
	if i.From.Cmp(i.To) > 0 {
		p.fail(Errorf(i.Var.Pos, "the range %v..%v is empty", i.From, i.To))
	}
	return i
}
