package lower

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// A Claim is a sentence in the exact semantics, opened at its outer quantifiers.
type Claim struct {
	Lowered
	env Env

	// The sentence is "E vars example", or its negation if universal is set.
	universal bool
	names     []parser.Name
	vars      []presburger.Var
	tracks    []*presburger.Numeration
	example   presburger.Formula
	body      parser.Expr

	hypothesis *presburger.Formula // of the sentence's last implication, if it ends in one
}

// A Verdict is the truth of a claim, with what explains it.
type Verdict struct {
	True bool
	// Witness is the least counterexample of a false universal sentence, or the
	// least example of a true existential one, in the quantifier's order.
	Witness []Value
	Terms   []Value // the terms of the claim at the witness
	Vacuous bool    // it is true, and nothing satisfies its hypothesis
}

// A Value is a variable or a term, and the number that it is.
type Value struct {
	Text  string
	Value *big.Int // nil if the term is undefined
}

// Claim lowers the sentence of a prove or a refute.
func (env Env) Claim(ctx context.Context, e parser.Expr) (_ *Claim, err error) {
	defer catch(&err)
	l := env.start(ctx)
	l.checkGrouping(e)
	l.implies = lastImplication(e)

	c := &Claim{env: env}
	negated, op, block := c.open(e)
	bound, _ := l.bindAll(c.names)
	body := l.formula(c.body).Formula
	for _, q := range block {
		l.checkBound(q, body)
	}
	c.example = body
	if op == parser.ForAll {
		c.example = presburger.Not(body)
	}
	c.universal = (op == parser.ForAll) != negated
	var free []presburger.Var
	for _, b := range bound {
		c.vars, c.tracks = append(c.vars, b.name), append(c.tracks, l.track(b, c.body))
		if slices.Contains(body.Free(), b.name) {
			free = append(free, b.name)
		}
	}
	sentence := exists(free, body)
	if op == parser.ForAll && len(free) > 0 {
		sentence = presburger.ForAll(free, body)
	}
	if negated {
		sentence = presburger.Not(sentence)
	}
	c.Lowered = l.result(sentence)
	if l.implies != nil {
		c.hypothesis = &l.hypothesis
	}
	c.env.Scope = l.uses
	return c, nil
}

// open strips the negations and then the first block of like quantifiers from e.
func (c *Claim) open(e parser.Expr) (negated bool, op parser.Op, block []*parser.Quantifier) {
	for {
		u, ok := parser.Unparen(e).(*parser.Unary)
		if !ok || u.Op != parser.Not {
			break
		}
		e, negated = u.X, !negated
	}
	for {
		q, ok := parser.Unparen(e).(*parser.Quantifier)
		if !ok || q.Op == parser.Infinitely || op != 0 && q.Op != op {
			break
		}
		block = append(block, q)
		c.names, op, e = append(c.names, q.Vars...), q.Op, q.Body
	}
	c.body = e
	return negated, op, block
}

// lastImplication returns the innermost implication of "Ax p => Ay q => r", or nil.
func lastImplication(e parser.Expr) parser.Expr {
	switch e := parser.Unparen(e).(type) {
	case *parser.Quantifier:
		if e.Op == parser.ForAll {
			return lastImplication(e.Body)
		}
	case *parser.Binary:
		if e.Op == parser.Implies {
			if inner := lastImplication(e.Y); inner != nil {
				return inner
			}
			return e
		}
	}
	return nil
}

// Decide decides the claim. If a limit is met after the truth is known, the
// verdict stands, without the explanation that was being sought.
func (c *Claim) Decide(ctx context.Context) (*Verdict, error) {
	truth, err := c.env.Compiler.Decide(ctx, c.Formula)
	if err != nil {
		return nil, err
	}
	v := &Verdict{True: truth}
	if err := c.explain(ctx, v); err != nil && !isLimit(err) {
		return nil, err
	}
	return v, nil
}

func isLimit(err error) bool {
	return slices.ContainsFunc([]error{context.Canceled, context.DeadlineExceeded, automaton.ErrMemory, automaton.ErrTooLarge},
		func(limit error) bool { return errors.Is(err, limit) })
}

func (c *Claim) explain(ctx context.Context, v *Verdict) (err error) {
	defer catch(&err)
	if v.True && c.hypothesis != nil {
		v.Vacuous = !must(c.env.Compiler.Decide(ctx, project(*c.hypothesis)))
	}
	if v.True == c.universal || len(c.vars) == 0 {
		return nil
	}
	point, ok, err := c.env.Compiler.Least(ctx, c.example, c.vars, c.tracks)
	if !must(ok, err) {
		return errors.New("internal error: the claim was decided, but the example that settles it was not found")
	}
	for i, name := range c.vars {
		v.Witness = append(v.Witness, Value{string(name), point[i]})
	}
	for _, e := range c.terms() {
		// A term may have a meaning only under its hypothesis, as a quotient has.
		if value, err := c.evaluate(ctx, e, v.Witness); err == nil {
			v.Terms = append(v.Terms, Value{e.Info().Text, value})
		}
	}
	return nil
}

// maxShownTerms keeps a counterexample readable.
const maxShownTerms = 12

// terms returns the terms worth showing: the sides of the comparisons, then the
// words and functions in them. Under an inner quantifier or a sum, there are none.
func (c *Claim) terms() []parser.Expr {
	var sides, calls []parser.Expr
	parser.Inspect(c.body, func(e parser.Expr) bool {
		switch e := e.(type) {
		case *parser.Quantifier, *parser.Sum:
			return false
		case *parser.Index, *parser.Apply:
			calls = append(calls, e)
		case *parser.Binary:
			if e.Op.IsComparison() {
				sides = append(sides, parser.Unparen(e.X), parser.Unparen(e.Y))
			}
		}
		return true
	})
	var terms []parser.Expr
	for _, e := range slices.Concat(sides, calls) {
		_, isName := e.(*parser.Variable)
		telling := slices.Contains(calls, e) || slices.ContainsFunc(c.names, func(n parser.Name) bool { return mentions(e, n.Text) })
		seen := slices.ContainsFunc(terms, func(t parser.Expr) bool { return t.Info().Text == e.Info().Text })
		if telling && !isName && !seen {
			if terms = append(terms, e); len(terms) == maxShownTerms {
				break
			}
		}
	}
	return terms
}

// evaluate returns the value of a term at a point, or nil if it is undefined there.
func (c *Claim) evaluate(ctx context.Context, e parser.Expr, point []Value) (_ *big.Int, err error) {
	defer catch(&err)
	l := c.env.start(ctx)
	for _, p := range point {
		l.bind(p.Text, &binding{alias: new(constant(p.Value))})
	}
	v := l.term(e)
	if n, ok := v.number(); ok {
		return n, nil
	}
	n := l.common(e, v)
	v = l.read(v, n, e)
	v.num = n
	if r := l.rangeOf(v, nil, 1); len(r.values) > 0 {
		return r.values[0], nil
	}
	return nil, nil
}
