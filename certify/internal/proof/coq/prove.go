package coq

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
)

// This file proves a formula from the leaves up, by the rules of library/Rules.v.

// A fact is a literal with its proof. That of a term reads the term and its variables.
type fact struct {
	literal
	proof string
}

// A condition is a literal on the variables of a formula, with a proof that it implies the formula, or the negation.
// It is also necessary, unless the formula calls a sequence of which only some terms are known.
type condition struct {
	literal
	proof string
}

// contradict returns a proof that the literals, in the presence of the facts, imply False.
func (d *development) contradict(facts []fact, more ...literal) string {
	var proofs []string
	for _, f := range facts {
		proofs = append(proofs, f.proof)
	}
	return call(d.refute(literals(facts, more...)...), proofs...)
}

func literals(facts []fact, more ...literal) (all []literal) {
	for _, f := range facts {
		all = append(all, f.literal)
	}
	return append(all, more...)
}

// derive returns what the facts say of their tracks that are not hidden.
func (d *development) derive(hidden []string, facts ...fact) fact {
	if len(facts) == 1 && len(hidden) == 0 {
		return facts[0]
	}
	l := d.project(hidden, literals(facts)...)
	return fact{l, call("R.accepted", d.contradict(facts, l.negated()))}
}

// given returns the weakest condition, without the hidden tracks, that implies c in the presence of the facts.
func (d *development) given(facts []fact, hidden []string, c condition) condition {
	if len(facts)+len(hidden) == 0 && len(tracksOf(c.literal)) == len(c.tracks) {
		return c
	}
	l := d.project(hidden, literals(facts, c.negated())...).negated()
	return condition{l, call("R.via", c.proof, d.contradict(facts, c.negated(), l))}
}

// establish returns a proof of f from the facts.
func (d *development) establish(f *node, facts ...fact) string {
	c := d.suffices(f, true)
	if !d.impossible(literals(facts, c.negated())...) {
		refuse("the rules of the Coq library do not prove it")
	}
	return call("R.settled", c.proof, d.contradict(facts, c.negated()))
}

// entailed returns what a formula, with its proof, says of its variables.
func (d *development) entailed(f *node, proof string) fact {
	c := d.suffices(f, false)
	return fact{c.negated(), call("R.contrary", c.proof, proof)}
}

func (c condition) so(lemma string) condition {
	return condition{c.literal, call("R.so", c.proof, lemma)}
}

func (d *development) both(p, q condition) condition {
	l := d.project(nil, p.literal, q.literal)
	return condition{l, call("R.both", call("R.via", p.proof, d.refute(p.negated(), l)), call("R.via", q.proof, d.refute(q.negated(), l)))}
}

func (d *development) either(p, q condition) condition {
	l := d.project(nil, p.negated(), q.negated()).negated()
	return condition{l, call("R.either", p.proof, q.proof, d.refute(p.negated(), q.negated(), l))}
}

func lambda(v, proof string) string { return fmt.Sprintf("(fun %s : Z => %s)", v, proof) }

// suffices returns the condition for f to have a truth value.
func (d *development) suffices(f *node, want bool) condition {
	abort.Check(d.ctx.Err())
	if f.focus != nil {
		return d.focused(f, want)
	}
	operand := func(i int, want bool) condition { return d.suffices(f.args[i], want) }
	switch {
	case f.op == resolve.Not && want:
		return operand(0, false)
	case f.op == resolve.Not:
		return operand(0, true).so("R.not_not")
	case f.op == resolve.And && want:
		return d.both(operand(0, true), operand(1, true))
	case f.op == resolve.And:
		return d.either(operand(0, false), operand(1, false)).so("R.not_and")
	case f.op == resolve.Or && want:
		return d.either(operand(0, true), operand(1, true))
	case f.op == resolve.Or:
		return d.both(operand(0, false), operand(1, false)).so("R.not_or")
	case f.op == resolve.Implies && want:
		return d.either(operand(0, false), operand(1, true)).so("R.implies")
	case f.op == resolve.Implies:
		return d.both(operand(0, true), operand(1, false)).so("R.not_implies")
	case f.op == resolve.ForAll && want:
		return d.every(f.bound, operand(0, true))
	case f.op == resolve.ForAll:
		return d.some(f.bound, operand(0, false)).so("R.not_forall")
	case f.op == resolve.Exists && want:
		return d.some(f.bound, operand(0, true))
	case f.op == resolve.Exists:
		return d.every(f.bound, operand(0, false)).so("R.not_exists")
	case f.op == resolve.Call:
		facts, hidden := d.operands(f.args...)
		return d.given(facts, hidden, f.symbol.suffices(tracks(f.args), want))
	}
	return d.comparison(f, want)
}

func (d *development) every(v string, c condition) condition {
	c = d.given(nil, []string{v}, c)
	return condition{c.literal, call("R.every", lambda(v, c.proof))}
}

func (d *development) some(v string, c condition) condition {
	if !slices.Contains(c.tracks, v) { // an argument that its function ignores
		x := variable(v, nil)
		c = d.both(c, d.law(resolve.Le, x, x, true)).so("(@proj1 _ _)")
	}
	l := d.project([]string{v}, c.literal)
	return condition{l, call("R.some", lambda(v, c.proof), d.witnessed(l, c.literal, v))}
}

// focused is suffices, with the focus as a hypothesis that calls of a sequence can join, to stay sparse.
func (d *development) focused(f *node, want bool) condition {
	plain := *f
	plain.focus, d.context = nil, &fact{*f.focus, "focus'"}
	c := d.suffices(&plain, want)
	d.context = nil
	l := d.project(nil, *f.focus, c.literal)
	assuming := fmt.Sprintf("(fun focus' : %s => %s)", d.proposition(*f.focus), c.proof)
	return condition{l, call("R.within", assuming, d.refute(f.focus.negated(), l), d.refute(c.negated(), l))}
}

// operands returns the facts of terms that an automaton is to read, and the tracks of those that are not variables.
func (d *development) operands(terms ...*node) (facts []fact, hidden []string) {
	for _, t := range terms {
		if t.op != resolve.Variable && !slices.Contains(hidden, t.track()) {
			facts, hidden = append(facts, d.graph(t)), append(hidden, t.track())
		}
	}
	return facts, hidden
}

// skeleton returns x and y as linear terms in their variables and at most two other parts, which are pinned.
// Each track multiplies the alphabet by k, so a longer sum is taken two parts at a time.
func skeleton(x, y *node) (sides [2]*node, parts []*node) {
	var own [2][]*node
	for i, t := range []*node{x, y} {
		switch {
		case t.isConstant(), t.op == resolve.Variable:
			sides[i] = t
		case t.isLinear():
			var inner [2]*node
			inner, own[i] = skeleton(t.args[0], t.args[1])
			sides[i] = binary(t.op, inner[0], inner[1])
		default:
			sides[i], own[i] = pinned(t), []*node{t}
		}
	}
	for i, t := range []*node{x, y} {
		if len(own[i]) > 1 && len(own[1-i]) > 0 {
			sides[i], own[i] = pinned(t), []*node{t}
		}
	}
	return sides, append(own[0], own[1]...)
}

func (d *development) comparison(f *node, want bool) condition {
	sides, parts := skeleton(f.args[0], f.args[1])
	facts, hidden := d.operands(parts...)
	hidden = slices.DeleteFunc(hidden, func(track string) bool { // the term may also occur pinned
		return f.contains(func(n *node) bool { return n.op == resolve.Variable && n.text == track })
	})
	law := func(op resolve.Op) condition { return d.law(op, sides[0], sides[1], want) }
	switch {
	case f.op != resolve.Eq:
		return d.given(facts, hidden, law(f.op))
	case want:
		return d.given(facts, hidden, d.both(law(resolve.Le), law(resolve.Ge)).so("R.equal"))
	}
	return d.given(facts, hidden, d.either(law(resolve.Le), law(resolve.Ge)).so("R.not_equal"))
}

// graph returns the fact of a term, from a formula that fixes its value.
func (d *development) graph(t *node) fact {
	value := pinned(t)
	switch {
	case t.isConstant() || t.isLinear():
		return d.entailed(equal(t, value), call("@eq_refl Z", value.text))
	case t.op == resolve.If:
		f, x, y := t.args[0], t.args[1], t.args[2]
		b, _ := testOf(f)
		return d.entailed(and(implies(f, equal(x, value)), implies(not(f), equal(y, value))), call("R.if_law", b.proof, x.track(), y.track()))
	case t.op == resolve.Mod:
		x, y := t.args[0], t.args[1]
		return d.entailed(equal(binary(resolve.Sub, x, binary(resolve.Mul, y, binary(resolve.Div, x, y))), value), call("R.mod_law", tracks(t.args)...))
	}
	facts, hidden := d.operands(t.args...)
	if t.op == resolve.Apply {
		return d.derive(hidden, append(facts, t.symbol.facts(tracks(t.args))...)...)
	}
	return d.derive(hidden, append(facts, d.byCases(t))...)
}

// byCases returns the fact of a product or a quotient, with its operands pinned. It is linear for each value of one.
func (d *development) byCases(t *node) fact {
	x, y, lemma := t.args[0], t.args[1], "R.mul_right"
	if d.valuesOf(y) == nil && t.op == resolve.Mul {
		x, y, lemma = y, x, "R.mul_left"
	}
	if d.valuesOf(y) == nil {
		refuse("%s is not linear, and %s may have more than %d values", t.text, y.text, maxValues)
	}
	var cases []*node
	var proofs []string
	for _, c := range d.valuesOf(y) {
		c, x, y, value := constant(c), pinned(x), pinned(y), pinned(t)
		multiple := binary(resolve.Mul, c, value)
		between := func(low, high resolve.Op) *node {
			return and(binary(low, multiple, x), binary(high, x, binary(resolve.Add, multiple, c)))
		}
		law, proof := equal(binary(resolve.Mul, c, x), value), call(lemma, x.text, y.text, c.track())
		switch {
		case t.op == resolve.Mul:
		case c.value.Sign() > 0:
			law, proof = between(resolve.Le, resolve.Lt), call("R.div_positive", x.text, y.text, c.track(), "eq_refl")
		case c.value.Sign() < 0:
			law, proof = between(resolve.Ge, resolve.Gt), call("R.div_negative", x.text, y.text, c.track(), "eq_refl")
		default:
			law, proof = equal(c, value), call("R.div_zero", x.text, y.text)
		}
		cases, proofs = append(cases, implies(equal(y, c), law)), append(proofs, proof)
	}
	return d.entailed(and(cases...), conjoined(proofs))
}

// conjoined returns the proof of a chain of conjuncts from theirs.
func conjoined(proofs []string) string {
	if len(proofs) == 1 {
		return proofs[0]
	}
	return call("conj", proofs[0], conjoined(proofs[1:]))
}

// conjunct returns the proof of part i of a chain of count conjuncts.
func conjunct(proof string, i, count int) string {
	switch {
	case count == 1:
		return proof
	case i == 0:
		return call("proj1", proof)
	}
	return conjunct(call("proj2", proof), i-1, count-1)
}

// valuesOf returns the values of t where its variables keep to their floors and meanings, or nil if they are too many.
// They need no proof: a value that is missing only weakens a fact. The first answer for a node stands, since the
// induction for a sequence comes after the proof that it exists, and knows less.
func (d *development) valuesOf(t *node) []*big.Int {
	if values, known := d.factors[t]; known || t.op == resolve.Variable && t.meaning == nil {
		return values
	}
	d.factors[t] = nil // the meaning of a minimum may have that minimum as a factor
	facts, _ := d.operands(t)
	all := literals(facts)
	t.contains(func(n *node) bool {
		if n.meaning != nil {
			all = append(all, d.suffices(n.meaning, false).negated())
		} else if n.op == resolve.Variable && n.value != nil {
			all = append(all, literal{d.inequality([]*big.Int{big.NewInt(1)}, n.value), []string{n.text}, true})
		}
		return false
	})
	others := slices.DeleteFunc(tracksOf(all...), func(track string) bool { return track == t.track() })
	d.factors[t] = d.project(others, all...).values()
	return d.factors[t]
}
