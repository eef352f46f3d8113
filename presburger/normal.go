package presburger

import (
	"fmt"
	"slices"
	"strings"

	"github.com/certify/certify/automaton"
)

// A clause is a rewritten formula: a node or its negation. A disjunction is a
// negated block of negated parts, so one set of rules serves both.
type clause struct {
	node
	negated bool
}

// A node is a *constraint, *application, *wordTest, *parity or *block.
type node interface {
	fmt.Stringer
	free() []*variable // in track order
}

// An application says that an automaton, which ignores padding and accepts only valid representations, accepts some variables.
type application struct {
	name string
	dfa  *automaton.DFA
	args []*variable

	definition *definition // of dfa; may be nil
}

// A wordTest is an Outputs formula.
type wordTest struct {
	text    string
	holds   func([]int32) bool
	lookups []lookup
}

type lookup struct {
	word *codedWord
	args []linear
}

// A parity says that exactly one of two clauses holds.
type parity struct{ left, right clause }

// A block says that some values of its bound variables satisfy all its parts. With no parts it is true.
type block struct {
	bound []*variable
	parts []clause
	vars  []*variable // free
}

func (a *application) free() []*variable { return merged(a.args) }
func (p *parity) free() []*variable      { return merged(p.left.free(), p.right.free()) }
func (b *block) free() []*variable       { return b.vars }

func (t *wordTest) free() []*variable {
	var vars []*variable
	for _, l := range t.lookups {
		for _, arg := range l.args {
			vars = append(vars, arg.vars...)
		}
	}
	return merged(vars)
}

// withArguments returns t with f applied to every index.
func (t *wordTest) withArguments(f func(linear) linear) *wordTest {
	lookups := slices.Clone(t.lookups)
	for i, l := range lookups {
		lookups[i].args = make([]linear, len(l.args))
		for j, arg := range l.args {
			lookups[i].args[j] = f(arg)
		}
	}
	return &wordTest{holds: t.holds, lookups: lookups}
}

func constantClause(value bool) clause { return clause{&block{}, !value} }

func (c clause) not() clause { return clause{c.node, !c.negated} }

func (c clause) negatedIf(negate bool) clause { return clause{c.node, c.negated != negate} }

// partsOf returns the clauses that n is made of.
func partsOf(n node) []clause {
	switch n := n.(type) {
	case *parity:
		return []clause{n.left, n.right}
	case *block:
		return n.parts
	}
	return nil
}

// quantified reports whether c has a quantifier.
func quantified(c clause) bool {
	b, ok := c.node.(*block)
	return ok && len(b.bound) > 0 || slices.ContainsFunc(partsOf(c.node), quantified)
}

func (c clause) mentions(v *variable) bool { return slices.Contains(c.free(), v) }

// disjuncts returns the alternatives of c, if it is a disjunction. The constant false has none.
func (c clause) disjuncts() ([]clause, bool) {
	b, ok := c.node.(*block)
	if !ok || !c.negated || len(b.bound) > 0 {
		return nil, false
	}
	return negations(b.parts), true
}

func negations(clauses []clause) []clause {
	negated := make([]clause, len(clauses))
	for i, c := range clauses {
		negated[i] = c.not()
	}
	return negated
}

// equation returns the linear that c says is 0, if it does.
func (c clause) equation() (linear, bool) {
	if k, ok := c.node.(*constraint); ok && k.equal && !c.negated {
		return k.linear, true
	}
	return linear{}, false
}

func (c clause) String() string {
	if alternatives, ok := c.disjuncts(); ok && len(alternatives) > 0 {
		return "(" + list(alternatives, " | ") + ")"
	}
	if !c.negated {
		return c.node.String()
	}
	if _, ok := c.node.(*constraint); ok {
		return "~(" + c.node.String() + ")"
	}
	return "~" + c.node.String()
}

func (a *application) String() string { return "$" + a.name + "(" + list(a.args, ",") + ")" }
func (p *parity) String() string      { return "(" + list([]clause{p.left, p.right}, " ^ ") + ")" }
func (t *wordTest) String() string    { return spell(t.text, t.lookups) }
func (l lookup) String() string       { return l.word.name + "[" + list(l.args, "][") + "]" }

func (b *block) String() string {
	var text strings.Builder
	if len(b.parts) == 0 {
		return "TRUE"
	}
	if len(b.bound) > 0 {
		text.WriteString("E" + list(b.bound, ",") + " ")
	}
	return "(" + text.String() + list(b.parts, " & ") + ")"
}

// inequality returns the linear that c says is at most 0, if it does.
func (c clause) inequality() (linear, bool) {
	k, ok := c.node.(*constraint)
	switch {
	case !ok || k.equal:
		return linear{}, false
	case c.negated:
		return constantLinear(1).minus(k.linear), true
	}
	return k.linear, true
}
