package coq

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/presburger"
)

// This file turns a resolved tree into what the reader sees. Coq's terms are total and computable. So a term that may
// be undefined brings conditions, and one that cannot be computed, such as a minimum, becomes a helper variable that
// its conditions fix. Both are put at the comparison that holds the term:
//
//	T[n-1] < min(x: x>n)   becomes   exists m'1, 0 <= n - 1 /\ is_min (fun x => x > n) m'1 /\ T (n - 1) < m'1

// A statement is one definition or claim, while it is translated.
type statement struct {
	*development
	helpers int
	nodes   map[*resolve.Expr]*node // of its formulas
	vars    map[*resolve.Var]*node
}

// A scope is a place in a statement.
type scope struct {
	*statement
	terms map[*resolve.Var]*node
	bound []string
}

// open starts a statement, whose variables avoid some names.
func (d *development) open(avoid ...string) scope {
	return scope{bound: avoid, statement: &statement{development: d, nodes: map[*resolve.Expr]*node{}, vars: map[*resolve.Var]*node{}}}
}

// with returns the scope in which v stands for t.
func (s scope) with(v *resolve.Var, t *node) scope {
	terms := map[*resolve.Var]*node{}
	maps.Copy(terms, s.terms)
	s.terms, terms[v] = terms, t
	return s
}

// bind names variables, which are at least floor unless that is nil.
func (s scope) bind(floor *big.Int, vars ...*resolve.Var) (scope, []*node) {
	var nodes []*node
	for _, v := range vars {
		x := variable(s.names.variable(v.Text, s.bound), floor)
		s = s.with(v, x)
		s.bound, s.vars[v], nodes = append(slices.Clip(s.bound), x.text), x, append(nodes, x)
	}
	return s, nodes
}

func (s scope) helper(letter string, floor *big.Int) *node {
	s.helpers++
	return variable(fmt.Sprint(letter, "'", s.helpers), floor)
}

// assume notes the lower bounds that a hypothesis gives its variables. They spare T[n-1] its condition after n >= 1.
func (s scope) assume(f *resolve.Expr) scope {
	if f.Op == resolve.And {
		return s.assume(f.Args[0]).assume(f.Last())
	}
	low, ok := map[resolve.Op]int{resolve.Le: 0, resolve.Lt: 0, resolve.Ge: 1, resolve.Gt: 1}[f.Op]
	if !ok {
		return s
	}
	v, floor := f.Args[1-low].Var, f.Args[low].Value
	x := s.terms[v]
	if x == nil || x.op != resolve.Variable || floor == nil {
		return s
	}
	if !f.Op.Holds(0) {
		floor = new(big.Int).Add(floor, big.NewInt(1))
	}
	if x.value != nil && x.value.Cmp(floor) >= 0 {
		return s
	}
	return s.with(v, variable(x.text, floor))
}

// A partial is what must be added to an atom for the sake of its terms.
type partial struct{ helpers, conditions []*node }

func (p *partial) require(f *node) {
	if !slices.ContainsFunc(p.conditions, func(g *node) bool { return g.text == f.text }) {
		p.conditions = append(p.conditions, f)
	}
}

// fix adds a helper, and the formula that gives it its value.
func (p *partial) fix(helper, meaning *node) *node {
	helper.meaning, p.helpers = meaning, append(p.helpers, helper)
	p.require(meaning)
	return helper
}

// always is the text of the formula that a term has a value, if it evidently has.
const always = "0 <= 0"

// satisfy returns the formula that the terms have values, of which the atoms hold.
func (p *partial) satisfy(atoms ...*node) *node {
	if atoms = slices.Concat(p.conditions, atoms); len(atoms) == 0 {
		return natural(integer(0))
	}
	return quantify(resolve.Exists, p.helpers, and(atoms...))
}

func (s scope) formula(f *resolve.Expr) (n *node) {
	abort.Check(s.ctx.Err())
	defer func() { s.nodes[f] = n }()
	var p partial
	switch f.Op {
	case resolve.Not:
		return not(s.formula(f.Last()))
	case resolve.And, resolve.Or:
		var parts []*node
		for _, part := range operands(f.Op, f) {
			if parts = append(parts, s.formula(part)); f.Op == resolve.And {
				s = s.assume(part)
			}
		}
		return chain(f.Op, parts)
	case resolve.Implies:
		hypothesis, conclusion := s.formula(f.Args[0]), s.assume(f.Args[0]).formula(f.Last())
		if hypothesis.text == always {
			return conclusion
		}
		return implies(hypothesis, conclusion)
	case resolve.Iff, resolve.Xor:
		return binary(f.Op, s.formula(f.Args[0]), s.formula(f.Last()))
	case resolve.Exists, resolve.ForAll, resolve.Infinitely:
		return s.quantifier(f)
	case resolve.Call:
		predicate := s.symbolOf(f.Symbol)
		atom := predicate.at(s.arguments(predicate, f, &p)...)
		return p.satisfy(atom)
	case resolve.Eq, resolve.Ne, resolve.Lt, resolve.Le, resolve.Gt, resolve.Ge:
		x := s.term(f.Args[0], &p)
		if f.Op == resolve.Eq && f.Args[0] == f.Last() { // so a certificate says that a term is defined
			return p.satisfy()
		}
		atom := binary(f.Op, x, s.term(f.Last(), &p))
		return p.satisfy(atom)
	}
	lacking(f.Op)
	return nil
}

// operands returns the parts of a chain of one connective.
func operands(op resolve.Op, f *resolve.Expr) []*resolve.Expr {
	if f.Op != op {
		return []*resolve.Expr{f}
	}
	return append(operands(op, f.Args[0]), operands(op, f.Last())...)
}

func (s scope) quantifier(f *resolve.Expr) *node {
	inner, vars := s.bind(new(big.Int), f.Vars...)
	var parts, beyond []*node
	for _, v := range vars {
		parts = append(parts, natural(v))
	}
	switch body := inner.formula(f.Last()); f.Op {
	case resolve.ForAll:
		return quantify(f.Op, vars, implies(append(parts, body)...))
	case resolve.Exists:
		return quantify(f.Op, vars, and(append(parts, body)...))
	default:
		bound := s.helper("b", nil)
		for _, v := range vars {
			beyond = append(beyond, binary(resolve.Gt, v, bound))
		}
		return quantify(resolve.ForAll, []*node{bound}, quantify(resolve.Exists, vars, and(append(parts, chain(resolve.Or, beyond), body)...)))
	}
}

// term returns the value that t has under the conditions which it adds to p.
func (s scope) term(t *resolve.Expr, p *partial) *node {
	if t.Value != nil {
		return constant(t.Value)
	}
	switch t.Op {
	case resolve.Variable:
		s.readIn(t.Num)
		if x := s.terms[t.Var]; x != nil {
			return x
		}
		refuse("the variable %s is free", t.Var)
	case resolve.Add, resolve.Sub, resolve.Monus, resolve.Mul, resolve.Div, resolve.Mod, resolve.Pow:
		return arithmetic(t.Op, s.term(t.Args[0], p), s.term(t.Last(), p), p)
	case resolve.If:
		return s.choice(t, p)
	case resolve.Sum:
		return s.sum(t, p)
	case resolve.Least, resolve.Greatest:
		return s.extremum(t, p)
	case resolve.Apply, resolve.Index:
		f := s.symbolOf(t.Symbol)
		args := s.arguments(f, t, p)
		if f.suffices != nil { // only its graph could be defined
			y := s.helper("y", nil)
			return p.fix(y, f.at(append(args, y)...))
		}
		if f.domain != nil && (!f.totalOnNaturals || slices.ContainsFunc(args, func(x *node) bool { return !x.atLeast(0) })) {
			p.require(f.domain.at(args...))
		}
		return f.at(args...)
	}
	lacking(t.Op)
	return nil
}

func (s scope) arguments(f *symbol, e *resolve.Expr, p *partial) (args []*node) {
	for _, arg := range e.Args {
		x := s.term(arg, p)
		if args = append(args, x); f.onNaturals && !x.atLeast(0) {
			p.require(natural(x))
		}
	}
	return args
}

func arithmetic(op resolve.Op, x, y *node, p *partial) *node {
	zero := y.isConstant() && y.value.Sign() == 0
	switch {
	case op == resolve.Monus:
		difference := arithmetic(resolve.Sub, x, y, p)
		if !difference.atLeast(0) {
			p.require(binary(resolve.Le, y, x))
		}
		return difference
	case (op == resolve.Div || op == resolve.Mod) && !y.atLeast(1) && (zero || !y.isConstant()):
		p.require(binary(resolve.Ne, y, integer(0)))
	case x.isConstant() && y.isConstant():
		return constant(abort.Must(op.Written().Fold(x.value, y.value)))
	case op == resolve.Pow:
		refuse("a power is not constant")
	case zero && op != resolve.Mul:
		return x
	}
	return binary(op, x, y)
}

// choice returns Coq's own if, where the test can be computed, and otherwise a helper.
func (s scope) choice(t *resolve.Expr, p *partial) *node {
	f := s.formula(t.Args[0])
	if f.text == always {
		return s.term(t.Args[1], p)
	}
	var yes, no partial
	x, y := s.assume(t.Args[0]).term(t.Args[1], &yes), s.term(t.Last(), &no)
	yes.conditions = slices.DeleteFunc(yes.conditions, f.asserts)
	if b, ok := testOf(f); ok && yes.helpers == nil && no.helpers == nil {
		if len(yes.conditions) > 0 {
			p.require(implies(f, yes.satisfy()))
		}
		if len(no.conditions) > 0 {
			p.require(implies(not(f), no.satisfy()))
		}
		return &node{op: resolve.If, args: []*node{f, x, y}, text: "if " + b.text + " then " + x.within(negative) + " else " + y.text, level: binder}
	}
	z := s.helper("y", nil)
	return p.fix(z, binary(resolve.Or, and(f, yes.satisfy(equal(z, x))), and(not(f), no.satisfy(equal(z, y)))))
}

// maxSummands is the longest sum that is written out.
const maxSummands = 256

func (s scope) sum(t *resolve.Expr, p *partial) *node {
	from := s.term(t.Args[0], p)
	span := linearForm(binary(resolve.Sub, s.term(t.Args[1], p), from))
	varies := slices.ContainsFunc(span.Vars(), func(v presburger.Var) bool { return span.Coefficient(v).Sign() != 0 })
	if varies || span.Offset().Cmp(big.NewInt(maxSummands)) >= 0 {
		refuse("the bounds of a sum do not differ by a constant below %d", maxSummands)
	}
	total := integer(0)
	for i := int64(0); big.NewInt(i).Cmp(span.Offset()) <= 0; i++ {
		summand := s.with(t.Vars[0], arithmetic(resolve.Add, from, integer(i), p)).term(t.Last(), p)
		if i > 0 {
			summand = arithmetic(resolve.Add, total, summand, p)
		}
		total = summand
	}
	return total
}

// linearForm returns t as a linear form, whose variables are the tracks of its other parts.
func linearForm(t *node) presburger.Term {
	switch {
	case t.isConstant():
		return presburger.Constant(t.value)
	case !t.isLinear():
		return presburger.Variable(presburger.Var(t.track()))
	case t.op == resolve.Add:
		return linearForm(t.args[0]).Plus(linearForm(t.args[1]))
	case t.op == resolve.Sub:
		return linearForm(t.args[0]).Minus(linearForm(t.args[1]))
	}
	i := slices.IndexFunc(t.args, (*node).isConstant)
	return linearForm(t.args[1-i]).Times(t.args[i].value)
}

// extremum returns a helper, of which is_min or is_max holds.
func (s scope) extremum(t *resolve.Expr, p *partial) *node {
	best := s.helper("m", new(big.Int))
	inner, x := s.bind(new(big.Int), t.Vars[0])
	property, better := inner.formula(t.Last()), resolve.Lt
	if t.Op == resolve.Greatest {
		better = resolve.Gt
	}
	none := quantify(resolve.ForAll, x, implies(natural(x[0]), binary(better, x[0], best), not(property)))
	meaning := and(natural(best), inner.with(t.Vars[0], best).formula(t.Last()), none)
	return p.fix(best, meaning.shown(fmt.Sprintf("is_%s (fun %s => %s) %s", t.Op, x[0].text, property.text, best.text), application))
}
