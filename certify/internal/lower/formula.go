package lower

import (
	"fmt"
	"slices"
	"strings"

	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// A condition is a lowered formula, with what follows from its truth and from its falsehood.
type condition struct {
	presburger.Formula
	ifTrue, ifFalse []fact
}

func (c condition) not() condition {
	return condition{presburger.Not(c.Formula), c.ifFalse, c.ifTrue}
}

// formula lowers a formula.
func (l *lowering) formula(e parser.Expr) condition {
	switch e := parser.Unparen(e).(type) {
	case *parser.Call:
		return condition{Formula: l.call(e)}
	case *parser.Quantifier:
		return condition{Formula: l.quantifier(e)}
	case *parser.Unary:
		if e.Op == parser.Not {
			return l.formula(e.X).not()
		}
		return condition{Formula: l.reversal(e)}
	case *parser.Binary:
		if e.Op.IsComparison() {
			return l.comparison(e)
		}
		return l.connective(e)
	}
	panic("lower: unexpected formula")
}

// connective lowers the right operand under what the left one must be for it to matter.
func (l *lowering) connective(e *parser.Binary) condition {
	x := l.formula(e.X)
	switch e.Op {
	case parser.Xor:
		return condition{Formula: presburger.Xor(x.Formula, l.formula(e.Y).Formula)}
	case parser.Iff:
		return condition{Formula: presburger.Iff(x.Formula, l.formula(e.Y).Formula)}
	}
	given := x
	if e.Op == parser.Or {
		given = x.not()
	}
	defer l.assume(given.Formula, given.ifTrue)()
	if l.implies == e {
		l.hypothesis = presburger.And(slices.Clone(l.path)...)
	}
	y := l.formula(e.Y)
	switch e.Op {
	case parser.And:
		return condition{Formula: presburger.And(x.Formula, y.Formula), ifTrue: bothFacts(x.ifTrue, y.ifTrue)}
	case parser.Or:
		return condition{Formula: presburger.Or(x.Formula, y.Formula), ifFalse: bothFacts(x.ifFalse, y.ifFalse)}
	default:
		return condition{Formula: presburger.Implies(x.Formula, y.Formula), ifFalse: bothFacts(x.ifTrue, y.ifFalse)}
	}
}

func (l *lowering) comparison(e *parser.Binary) condition {
	defer l.newShared()()
	x, y := l.term(e.X), l.term(e.Y)
	op, opposite := relation(e.Op)
	n := l.common(e, x, y)
	switch {
	case l.joinable(x, y):
		return condition{Formula: x.with(y.side).close(compareTables(e.Text, x.asTable(), op, y.asTable()))}
	case !l.exact && !x.integer && !y.integer:
		return condition{Formula: l.compareOrdinary(e, x, op, y)}
	}
	x, y = l.read(l.settle(x), n, e.X), l.read(l.settle(y), n, e.Y)
	both, difference := x.with(y.side), x.linear.Minus(y.linear)
	c := condition{
		Formula: both.close(presburger.Compare(n, x.linear, op, y.linear)),
		ifTrue:  l.consequences(n, difference, op),
	}
	if len(both.conditions) == 0 { // or else it may be false for being undefined
		c.ifFalse = l.consequences(n, difference, opposite)
	}
	return c
}

// relation returns a comparison and its negation.
func relation(op parser.Op) (same, opposite presburger.Op) {
	switch op {
	case parser.Eq:
		return presburger.Eq, presburger.Ne
	case parser.Ne:
		return presburger.Ne, presburger.Eq
	case parser.Lt:
		return presburger.Lt, presburger.Ge
	case parser.Le:
		return presburger.Le, presburger.Gt
	case parser.Gt:
		return presburger.Gt, presburger.Le
	default:
		return presburger.Ge, presburger.Lt
	}
}

// satisfied reports whether "x op y" holds when x-y has the given sign.
func satisfied(op presburger.Op, sign int) bool {
	switch op {
	case presburger.Eq:
		return sign == 0
	case presburger.Ne:
		return sign != 0
	case presburger.Lt:
		return sign < 0
	case presburger.Le:
		return sign <= 0
	case presburger.Gt:
		return sign > 0
	default:
		return sign >= 0
	}
}

func (l *lowering) quantifier(e *parser.Quantifier) presburger.Formula {
	bound, unbind := l.bindAll(e.Vars)
	defer unbind()
	body := l.formula(e.Body).Formula
	l.checkBound(e, body)
	var vars []presburger.Var
	for _, b := range bound {
		if e.Op == parser.Infinitely && l.exact {
			l.track(b, e)
			body = presburger.And(body, l.keepTrack(b))
		}
		if slices.Contains(body.Free(), b.name) {
			vars = append(vars, b.name)
		}
	}
	switch {
	case e.Op == parser.Infinitely:
		return l.infinitely(e, presburger.Infinitely(vars, body))
	case e.Op == parser.ForAll && len(vars) > 0:
		return presburger.ForAll(vars, body)
	}
	return exists(vars, body)
}

// infinitely returns the formula f of the quantifier I. In Walnut that is always
// a constant, so here it is one unless it depends on its free variables.
func (l *lowering) infinitely(e *parser.Quantifier, f presburger.Formula) presburger.Formula {
	switch {
	case l.exact || len(f.Free()) == 0:
	case !l.possible(f):
		return presburger.Bool(false)
	case !l.possible(presburger.Not(f)):
		return presburger.Bool(true)
	default:
		l.warn(parser.Errorf(e.Pos, "this I depends on its free variables, so it keeps their tracks where Walnut gives a constant"))
	}
	return f
}

// bindAll binds the distinct names of a quantifier.
func (l *lowering) bindAll(names []parser.Name) (bound []*binding, unbind func()) {
	var undo []func()
	for _, name := range names {
		if !slices.Contains(bound, l.bindings[name.Text]) {
			b := &binding{}
			bound, undo = append(bound, b), append(undo, l.bind(name.Text, b))
		}
	}
	return bound, func() {
		for _, f := range undo {
			f()
		}
	}
}

// checkBound applies Walnut's rule: each variable of a quantifier occurs in its
// body, unless that is a constant. It catches a name that is read as a quantifier.
func (l *lowering) checkBound(e *parser.Quantifier, body presburger.Formula) {
	word := e.Op.String() + e.Vars[0].Text
	rest, joined := strings.CutPrefix(e.Text, word)
	hint := fmt.Sprintf("%s is read as the quantifier %s and the variable %s; write .%[1]s for a word or a function of that name", word, e.Op, e.Vars[0])
	if joined && l.defines(word, rest) {
		l.mislead(parser.Errorf(e.Pos, "%s is defined, but starts a quantifier here", word).WithHint("%s", hint))
	}
	free := body.Free()
	for i, name := range e.Vars {
		if slices.Contains(free, l.bindings[name.Text].name) || l.exact && mentions(e.Body, name.Text) {
			continue
		}
		if (l.exact || e.Op != parser.Infinitely) && l.isConstant(body) {
			return
		}
		err := parser.Errorf(name.Pos, "%s is quantified, but is not a free variable of what follows", name)
		if i == 0 && joined && len(name.Text) > 1 {
			err.Hint = hint
		}
		fail(err)
	}
}

// defines reports whether name, with the text that follows it, could be a parameter or a call of a function.
func (l *lowering) defines(name, following string) bool {
	if _, ok := l.Scope.Param(name); ok {
		return true
	}
	if !strings.HasPrefix(strings.TrimSpace(following), "(") {
		return false
	}
	_, err := l.Scope.Function(l.ctx, name)
	return err == nil
}

// isConstant reports whether f has no track.
func (l *lowering) isConstant(f presburger.Formula) bool {
	if len(f.Free()) == 0 || l.exact {
		return len(f.Free()) == 0
	}
	_, tracks, err := l.Compiler.Compile(l.ctx, f)
	return len(must(tracks, err)) == 0
}

// reversal lowers a backtick. Inside it, tracks run the other way, so no hypothesis applies.
func (l *lowering) reversal(e *parser.Unary) presburger.Formula {
	if l.rule != nil {
		fail(parser.Errorf(e.Pos, "the rule of a sequence cannot have a backtick"))
	}
	path := l.path
	l.reversed, l.path = !l.reversed, nil
	defer func() { l.reversed, l.path = !l.reversed, path }()
	return presburger.Reverse(l.formula(e.X).Formula)
}

// checkGrouping reports the places where Walnut's grouping is not what a reader expects.
func (l *lowering) checkGrouping(e parser.Expr) {
	level := func(op parser.Op) bool { return op == parser.And || op == parser.Or || op == parser.Xor }
	parser.Inspect(e, func(e parser.Expr) bool {
		outer, ok := e.(*parser.Binary)
		if !ok {
			return true
		}
		inner, ok := outer.X.(*parser.Binary)
		switch {
		case !ok:
		case inner.Op == parser.Implies && outer.Op == parser.Implies:
			l.mislead(parser.Errorf(outer.OpPos, "=> is chained without parentheses").
				WithHint("p => q => r groups as (p => q) => r; add parentheses"))
		case inner.Op != outer.Op && level(inner.Op) && level(outer.Op):
			mixed := parser.Errorf(outer.OpPos, "%s is mixed with %s without parentheses", inner.Op, outer.Op).
				WithHint("they have one level, so p %[1]s q %[2]s r groups as (p %[1]s q) %[2]s r; add parentheses", inner.Op, outer.Op)
			if inner.Op == parser.And || outer.Op == parser.And {
				l.mislead(mixed)
			} else {
				l.warn(mixed)
			}
		}
		return true
	})
}
