package lower

import (
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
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
func (l *lowering) formula(e *resolve.Expr) condition {
	defer l.apart()()
	switch e.Op {
	case resolve.Eq, resolve.Ne, resolve.Lt, resolve.Le, resolve.Gt, resolve.Ge:
		return l.comparison(e)
	case resolve.And, resolve.Or, resolve.Implies:
		return l.connective(e)
	case resolve.Not:
		return l.formula(e.Last()).not()
	case resolve.Xor:
		return condition{Formula: presburger.Xor(l.formula(e.Args[0]).Formula, l.formula(e.Args[1]).Formula)}
	case resolve.Iff:
		return condition{Formula: presburger.Iff(l.formula(e.Args[0]).Formula, l.formula(e.Args[1]).Formula)}
	case resolve.Call:
		defer l.newShared()()
		terms, sides := gather(l.arguments(e))
		return condition{Formula: sides.close(presburger.Call(e.Symbol.Relation, terms...))}
	case resolve.Exists, resolve.ForAll, resolve.Infinitely:
		return condition{Formula: l.quantifier(e)}
	case resolve.Some:
		return condition{Formula: l.some(e)}
	case resolve.Reverse: // inside it tracks run the other way, so no hypothesis applies
		path := l.path
		l.reversed, l.path = !l.reversed, nil
		defer func() { l.reversed, l.path = !l.reversed, path }()
		return condition{Formula: presburger.Reverse(l.formula(e.Last()).Formula)}
	}
	panic("lower: unexpected formula " + e.Op)
}

// connective lowers the right operand under what the left one must be for it to matter.
func (l *lowering) connective(e *resolve.Expr) condition {
	x := l.formula(e.Args[0])
	given := x
	if e.Op == resolve.Or {
		given = x.not()
	}
	defer l.assume(given.Formula, given.ifTrue)()
	switch y := l.formula(e.Args[1]); e.Op {
	case resolve.And:
		return condition{Formula: presburger.And(x.Formula, y.Formula), ifTrue: bothFacts(x.ifTrue, y.ifTrue)}
	case resolve.Or:
		return condition{Formula: presburger.Or(x.Formula, y.Formula), ifFalse: bothFacts(x.ifFalse, y.ifFalse)}
	default:
		return condition{Formula: presburger.Implies(x.Formula, y.Formula), ifFalse: bothFacts(x.ifTrue, y.ifFalse)}
	}
}

func (l *lowering) comparison(e *resolve.Expr) condition {
	defer l.newShared()()
	// The greater side is not negative if the lesser is not.
	left, right := e.Args[0], e.Args[1]
	greater := !e.Op.Holds(-1) && left.Op == resolve.Monus && right.Natural()
	x, y, lifted := l.liftSides(e)
	if !lifted {
		x, y = l.operand(left, greater), l.operand(right, !greater && !e.Op.Holds(1) && left.Natural())
	}
	op, opposite := relation(e.Op)
	n := l.common(e, x, y)
	switch {
	case l.joinable(x, y):
		return condition{Formula: x.with(y.side).close(compareWordTerms(e.Text, x.asWordTerm(), e.Op, y.asWordTerm()))}
	case x.few() && y.wordTerm == nil:
		y = l.read(y, n, right)
		return byCases(x, y, func(c presburger.Term) presburger.Formula { return presburger.Compare(n, c, op, y.linear) })
	case y.few() && x.wordTerm == nil:
		x = l.read(x, n, left)
		return byCases(y, x, func(c presburger.Term) presburger.Formula { return presburger.Compare(n, x.linear, op, c) })
	}
	x, y = l.read(x, n, left), l.read(y, n, right)
	both, d := x.with(y.side), x.linear.Minus(y.linear)
	c := condition{
		Formula: both.close(presburger.Compare(n, x.linear, op, y.linear)),
		ifTrue:  l.consequences(n, d, op),
	}
	if len(both.conditions) == 0 { // or else it may be false for being undefined
		c.ifFalse = l.consequences(n, d, opposite)
	}
	return c
}

// difference returns that of the sides of a comparison.
func difference(e *resolve.Expr) *resolve.Expr {
	d := *e
	d.Op = resolve.Sub
	return &d
}

// byCases compares a word term with a linear form, one output at a time, so that the output needs no track.
func byCases(word, other value, compare func(output presburger.Term) presburger.Formula) condition {
	f := &factor{value: word}
	var all []presburger.Formula
	for _, c := range word.wordTerm.outputs {
		all = append(all, presburger.And(f.is(c), compare(presburger.Constant(c))))
	}
	return condition{Formula: word.with(other.side).close(presburger.Or(all...))}
}

// relation returns a comparison and its negation.
func relation(op resolve.Op) (same, opposite presburger.Op) {
	i := slices.Index([]resolve.Op{resolve.Eq, resolve.Ne, resolve.Lt, resolve.Ge, resolve.Le, resolve.Gt}, op)
	pairs := [...]presburger.Op{presburger.Eq, presburger.Ne, presburger.Lt, presburger.Ge, presburger.Le, presburger.Gt}
	return pairs[i], pairs[i^1]
}

func (l *lowering) quantifier(e *resolve.Expr) presburger.Formula {
	names, unbind := l.bind(e.Vars)
	defer unbind()
	body := l.formula(e.Last()).Formula
	if e.Fault != nil && len(body.Free()) > 0 {
		if _, tracks, err := l.Compiler.Compile(l.ctx, body); len(abort.Must(tracks, err)) > 0 {
			abort.Fail(e.Fault)
		}
	}
	if e.Op != resolve.Infinitely {
		return quantify(e.Op, names, body)
	}
	// In Walnut an I is always a truth value, so here it is one unless it depends on its free variables.
	f := l.infinitely(e.Vars, names, body)
	switch {
	case len(f.Free()) == 0:
	case !l.satisfiable(f):
		return presburger.Bool(false)
	case !l.satisfiable(presburger.Not(f)):
		return presburger.Bool(true)
	case e.Text != "":
		l.statement.Departs(parser.Errorf(e.Pos, "this I depends on its free variables, so it keeps their tracks where Walnut gives a constant"))
	}
	return f
}

// infinitely says that body holds for infinitely many values of the variables, which have these names.
func (l *lowering) infinitely(vars []*resolve.Var, names []presburger.Var, body presburger.Formula) presburger.Formula {
	for i, v := range vars {
		body = presburger.And(body, keepTrack(v.Num, presburger.Variable(names[i])))
	}
	return presburger.Infinitely(names, body)
}

// quantify puts body under an E or an A, over those of the names that it has.
func quantify(op resolve.Op, names []presburger.Var, body presburger.Formula) presburger.Formula {
	free := body.Free()
	names = slices.DeleteFunc(slices.Clone(names), func(v presburger.Var) bool { return !slices.Contains(free, v) })
	if op == resolve.ForAll && len(names) > 0 {
		return presburger.ForAll(names, body)
	}
	return exists(names, body)
}

// keepTrack returns a formula that is true of every value of a variable in n, and makes it a track.
func keepTrack(n *presburger.Numeration, v presburger.Term) presburger.Formula {
	if !n.Bare() {
		return equal(n, v, v)
	}
	tracks := []*presburger.Numeration{n}
	all := automaton.Constant(abort.Must(presburger.Alphabet(tracks)), true)
	return presburger.Call(&presburger.Relation{Name: "any", Tracks: tracks, DFA: all}, v)
}

// satisfiable reports whether f holds for some values of its free variables.
func (l *lowering) satisfiable(f presburger.Formula) bool {
	return abort.Must(l.Compiler.Decide(l.ctx, project(f)))
}
