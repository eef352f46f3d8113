package coq

import (
	"math/big"
	"slices"
	"strings"

	"github.com/certify/certify/certify/internal/logic/resolve"
)

// A node is a term or a formula of Coq. Every term has a value, and a quantifier ranges over all integers.
// The text may be any that Coq unfolds to the structure: x <> y is a Not of an Eq.
type node struct {
	op    resolve.Op
	args  []*node
	text  string
	level int // how loosely the text binds

	value   *big.Int // of a Constant; of a Variable, a lower bound wherever the node matters, if there is one
	meaning *node    // of a helper variable, the formula that fixes it
	bound   string   // the variable of a quantifier
	symbol  *symbol  // of an Apply or a Call
	focus   *literal // if set, the formula is examined only where this holds
}

// Coq's levels of precedence. A negative constant and an equivalence are put lower, to get more parentheses.
const (
	atomic      = 0
	application = 10
	product     = 40
	sum         = 50
	negative    = 60
	comparison  = 70
	negation    = 75
	conjunction = 80
	disjunction = 85
	implication = 99
	binder      = 200
	equivalence = 201
)

// An operator is written between operands of at most these levels.
type operator struct {
	text               string
	level, left, right int
}

func operatorOf(op resolve.Op) operator {
	switch op {
	case resolve.Add, resolve.Sub:
		return operator{string(op), sum, sum, product}
	case resolve.Mul, resolve.Div:
		return operator{string(op), product, product, application}
	case resolve.Mod:
		return operator{"mod", product, application, application}
	case resolve.And:
		return operator{`/\`, conjunction, negation, conjunction}
	case resolve.Or:
		return operator{`\/`, disjunction, negation, disjunction}
	case resolve.Implies:
		return operator{"->", implication, disjunction, binder}
	}
	return operator{string(op), comparison, negative, negative}
}

// within returns the text of n where nothing looser than level may stand.
func (n *node) within(level int) string {
	if n.level > level {
		return "(" + n.text + ")"
	}
	return n.text
}

// track returns the text of n as an argument. It also names the track on which an automaton reads n.
func (n *node) track() string { return n.within(atomic) }

func tracks(nodes []*node) (all []string) {
	for _, n := range nodes {
		all = append(all, n.track())
	}
	return all
}

// shown returns n with another text.
func (n *node) shown(text string, level int) *node {
	m := *n
	m.text, m.level = text, level
	return &m
}

func (n *node) contains(test func(*node) bool) bool {
	return test(n) || slices.ContainsFunc(n.args, func(arg *node) bool { return arg.contains(test) })
}

// asserts reports whether f is n, or one of its conjuncts.
func (n *node) asserts(f *node) bool {
	return n.text == f.text || n.op == resolve.And && (n.args[0].asserts(f) || n.args[1].asserts(f))
}

func (n *node) isConstant() bool { return n.op == resolve.Constant }

func constant(c *big.Int) *node {
	n := &node{op: resolve.Constant, text: c.String(), value: c}
	if c.Sign() < 0 {
		n.level = negative
	}
	return n
}

func integer(c int64) *node { return constant(big.NewInt(c)) }

func variable(name string, floor *big.Int) *node {
	return &node{op: resolve.Variable, text: name, value: floor}
}

// pinned returns a term as a variable: automata keep its track, and know nothing of its parts.
func pinned(t *node) *node {
	return variable(t.track(), nil)
}

// maxText bounds the text of a node, since sums and extrema are written out.
const maxText = 1 << 16

func binary(op resolve.Op, x, y *node) *node {
	if len(x.text)+len(y.text) > maxText {
		refuse("written out, it has more than %d characters", maxText)
	}
	switch op {
	case resolve.Ne:
		return not(binary(resolve.Eq, x, y)).shown(x.within(negative)+" <> "+y.within(negative), comparison)
	case resolve.Iff:
		return and(implies(x, y), implies(y, x)).shown(x.within(disjunction)+" <-> "+y.within(disjunction), equivalence)
	case resolve.Xor:
		return not(binary(resolve.Iff, x, y))
	}
	o := operatorOf(op)
	return &node{op: op, args: []*node{x, y}, text: x.within(o.left) + " " + o.text + " " + y.within(o.right), level: o.level}
}

// chain joins one formula or more, grouped to the right.
func chain(op resolve.Op, parts []*node) *node {
	if len(parts) == 1 {
		return parts[0]
	}
	return binary(op, parts[0], chain(op, parts[1:]))
}

func and(parts ...*node) *node     { return chain(resolve.And, parts) }
func implies(parts ...*node) *node { return chain(resolve.Implies, parts) }
func equal(x, y *node) *node       { return binary(resolve.Eq, x, y) }
func natural(x *node) *node        { return binary(resolve.Le, integer(0), x) }

func not(f *node) *node {
	return &node{op: resolve.Not, args: []*node{f}, text: "~ " + f.within(application), level: negation}
}

func quantify(op resolve.Op, vars []*node, body *node) *node {
	if len(vars) == 0 {
		return body
	}
	text := string(op) + " " + strings.Join(tracks(vars), " ") + ", " + body.text
	return &node{op: op, args: []*node{quantify(op, vars[1:], body)}, bound: vars[0].text, text: text, level: binder}
}

// call writes a function or a lemma with its arguments.
func call(head string, args ...string) string {
	if len(args) == 0 {
		return head
	}
	return "(" + head + " " + strings.Join(args, " ") + ")"
}

func list(items []string) string { return "[" + strings.Join(items, "; ") + "]" }

// A test is a formula as a Boolean, with the proof that the one reflects the other.
type test struct {
	*node
	proof string
}

// testOf returns f as a Boolean. It reports false if f has a quantifier or a predicate.
func testOf(f *node) (test, bool) {
	if lemma := map[resolve.Op]string{
		resolve.Eq: "Z.eqb_spec", resolve.Lt: "Z.ltb_spec0", resolve.Le: "Z.leb_spec0", resolve.Gt: "R.gtb_reflects", resolve.Ge: "R.geb_reflects",
	}[f.op]; lemma != "" {
		return test{binary(f.op+"?", f.args[0], f.args[1]), call(lemma, tracks(f.args)...)}, true
	}
	name := map[resolve.Op]string{resolve.Not: "negb", resolve.And: "andb", resolve.Or: "orb", resolve.Implies: "implb"}[f.op]
	if name == "" {
		return test{}, false
	}
	var texts, proofs []string
	for _, arg := range f.args {
		t, ok := testOf(arg)
		if !ok {
			return test{}, false
		}
		texts, proofs = append(texts, t.track()), append(proofs, t.proof)
	}
	n := &node{text: name + " " + strings.Join(texts, " "), level: application}
	if infix := map[resolve.Op]string{resolve.And: " && ", resolve.Or: " || "}[f.op]; infix != "" {
		n = &node{text: strings.Join(texts, infix), level: sum}
	}
	return test{n, call("R."+name+"_reflects", proofs...)}, true
}

// isLinear reports whether t is a sum, a difference or a constant multiple of its arguments.
func (n *node) isLinear() bool {
	return n.op == resolve.Add || n.op == resolve.Sub || n.op == resolve.Mul && slices.ContainsFunc(n.args, (*node).isConstant)
}

// floor returns an evident lower bound of a term, or nil.
func (n *node) floor() *big.Int {
	if len(n.args) < 2 || n.symbol != nil {
		return n.value
	}
	last := n.args[len(n.args)-1]
	x, y := n.args[len(n.args)-2].floor(), last.floor()
	switch {
	case n.op == resolve.Mod && y != nil && y.Sign() > 0:
		return new(big.Int)
	case x == nil || y == nil:
		return nil
	case n.op == resolve.Add:
		return new(big.Int).Add(x, y)
	case n.op == resolve.Sub && last.isConstant():
		return new(big.Int).Sub(x, y)
	case n.op == resolve.Mul && x.Sign() >= 0 && y.Sign() >= 0:
		return new(big.Int).Mul(x, y)
	case n.op == resolve.Div && last.isConstant() && y.Sign() > 0:
		return new(big.Int).Div(x, y)
	case n.op == resolve.If:
		return slices.MinFunc([]*big.Int{x, y}, (*big.Int).Cmp)
	}
	return nil
}

// atLeast reports whether a term is evidently c or more.
func (n *node) atLeast(c int64) bool {
	floor := n.floor()
	return floor != nil && floor.Cmp(big.NewInt(c)) >= 0
}
