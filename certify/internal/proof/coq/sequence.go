package coq

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/proof/certificate"
	"github.com/certify/certify/certify/internal/sequences/definition"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// A sequence command needs two proofs. The function whose graph is the guess obeys the definition: that is a
// sentence like any other. And whatever obeys the definition has that graph, by induction on n: the same rules are
// run with what is known of the sequence so far as its facts, and must leave only the guessed value at n.

// A member is one sequence of a command.
type member struct {
	*definition.Member
	*symbol
	guess *hint // of n and the term at n
}

// follows returns the literal that the term at an index is the guessed one.
func (m member) follows(index string) literal {
	return literal{m.guess, []string{index, m.track(index)}, true}
}

// believe makes the guess the fact of the sequence, given a proof that it is right at any index.
func (m member) believe(proof func(index []string) string) {
	m.facts = func(index []string) []fact { return []fact{{m.follows(index[0]), proof(index)}} }
}

// holds returns a literal as a formula.
func (d *development) holds(l literal) *node {
	return (&symbol{suffices: func(_ []string, want bool) condition {
		if want {
			return condition{l, fmt.Sprintf("(fun holds' : %s => holds')", d.proposition(l))}
		}
		return condition{l.negated(), fmt.Sprintf("(@R.opposite (%s) %t)", d.answer(l), l.answer)}
	}}).at(variables(l.tracks)...)
}

func (d *development) sequences(e *certificate.Sequences) {
	own := &group{index: d.groups}
	d.groups++
	var members []member
	done := false
	defer func() {
		for _, m := range e.Members {
			if !done {
				delete(d.symbols, m.Self)
			}
		}
	}()
	for i, m := range e.Members {
		if len(e.Hints[i].Automata) == 0 {
			refuse("it is not synchronized")
		}
		s := &symbol{head: d.names.definition(m.Self.Name)}
		d.symbols[m.Self], own.members = s, append(own.members, s.head)
		members = append(members, member{m, s, d.guess(e.Hints[i].Automata)})
	}
	if e.Least {
		d.least(own, members[0])
	} else {
		d.recurrence(own, members)
	}
	d.unique(own, members)
	done = true
}

// guess returns the graph of a sequence on the integers, from those of y = f(n) and y = -f(n) on the naturals.
func (d *development) guess(halves []presburger.Word) *hint {
	half := func(i int, tracks ...string) literal {
		dfa := abort.Must(halves[i].DFAO.Where(d.ctx, func(output int32) bool { return output != 0 }))
		return literal{d.onIntegers(dfa), tracks, true}
	}
	signed := func(sign int64, tracks ...string) literal { // their sum times the sign is at least 0
		return literal{d.inequality(slices.Repeat([]*big.Int{big.NewInt(sign)}, len(tracks)), new(big.Int)), tracks, true}
	}
	outside := []literal{half(0, "n", "y").negated(), d.project(nil, signed(1, "n").negated(), signed(1, "y"), signed(-1, "y")).negated()}
	if len(halves) > 1 {
		outside = append(outside, d.project([]string{"z"}, half(1, "n", "z"), signed(1, "y", "z"), signed(-1, "y", "z")).negated())
	}
	return d.project(nil, d.project(nil, outside...).negated()).hint
}

// start returns the formulas that m is 0 below its first index, and has its initial values.
func (d *development) start(m member) []*node {
	_, n := d.open().bind(nil, &resolve.Var{Name: parser.Name{Text: "n"}})
	parts := []*node{quantify(resolve.ForAll, n, implies(binary(resolve.Lt, n[0], constant(m.From)), equal(m.at(n[0]), integer(0))))}
	for i, c := range m.Initial {
		parts = append(parts, equal(m.at(constant(new(big.Int).Add(m.From, big.NewInt(int64(i))))), constant(c)))
	}
	return parts
}

// stated defines a property of the sequences of own, with a line for each part.
func (d *development) stated(name string, own *group, parts []*node) *symbol {
	var lines []string
	for _, part := range parts {
		lines = append(lines, part.within(negation))
	}
	return d.declare(name, append(groupsOf(parts...), own), "", "Prop", strings.Join(lines, "\n/\\ "))
}

// total returns a proof that some function has the guess as its graph.
func (d *development) total(m member) string {
	n, y := variable("n'", nil), variable("y'", nil)
	everywhere := quantify(resolve.ForAll, []*node{n}, quantify(resolve.Exists, []*node{y}, d.holds(literal{m.guess, []string{n.text, y.text}, true})))
	return call("R.choice", d.relation(m), d.establish(everywhere))
}

func (d *development) relation(m member) string {
	return lambda("n' y'", d.answer(literal{m.guess, []string{"n'", "y'"}, true}))
}

// recurrence states and proves sequences that are given by rules.
func (d *development) recurrence(own *group, members []member) {
	var parts []*node // for each member, its start and its rule
	var rules []*node // at the index n
	n := variable(d.names.variable(members[0].N.Text, nil), nil)
	for _, m := range members {
		inner := d.open().with(m.N, variable(n.text, m.Start()))
		inner.bound = []string{n.text}
		var p partial
		value, ruled := inner.term(m.Body.Expr, &p), binary(resolve.Ge, n, constant(m.Start()))
		parts = append(parts, and(d.start(m)...), quantify(resolve.ForAll, []*node{n}, implies(ruled, p.satisfy(equal(m.at(n), value)))))
		rules = append(rules, implies(ruled, p.satisfy(equal(pinned(m.at(n)), value))))
	}
	earlier := groupsOf(parts...)
	prefix, bound := assuming(earlier)
	own.definition = d.stated(own.members[0]+"_definition", own, parts).head

	var exists string
	for _, m := range members {
		m.groups = append(slices.Clip(earlier), own)
		m.believe(func(index []string) string { return call(m.head+"'graph", index...) })
		exists += fmt.Sprintf("destruct %s as [%s %[2]s'graph]. exists %[2]s. ", d.total(m), m.head)
	}
	exists += "exact " + d.establish(and(parts...))
	d.induction(own, members, n, parts, rules)
	d.theorem(own.members[0]+"_exists", prefix+"exists "+strings.Join(own.members, " ")+", "+own.definition, introducing(bound, exists))
}

// sameAt returns the fact that the term of m at an index is the pinned one at n, if the index is n.
func (d *development) sameAt(m member, index, n string) fact {
	f := implies(equal(variable(index, nil), variable(n, nil)), equal(variable(m.track(index), nil), variable(m.track(n), nil)))
	return d.entailed(f, call("@f_equal Z Z", m.head, index, n))
}

// below returns the fact that the term of m at an index follows the guess if the index is less than n.
func (d *development) below(m member, index, n, proof string) fact {
	return d.entailed(implies(binary(resolve.Lt, variable(index, nil), variable(n, nil)), d.holds(m.follows(index))), proof)
}

// induction proves that whatever obeys the rules follows the guesses, and makes those the facts.
// Members may call each other at n. Each round over them settles one more at least, whatever the order at that n.
func (d *development) induction(own *group, members []member, index *node, parts, rules []*node) {
	n, count := index.text, len(members)
	starts := make([]func([]string) []fact, count)
	known := make([]fact, count) // of the term at n
	for i, m := range members {
		m.facts = func(x []string) []fact { return []fact{d.sameAt(m, x[0], "n'")} }
		starts[i] = d.generalize(m.head+"'starts", m.symbol, []string{"n'"}, d.entailed(parts[2*i], conjunct(own.hypothesis(), 2*i, 2*count)))
		known[i] = starts[i]([]string{n})[0]
	}
	var goals, base, step []string
	for i, m := range members {
		goals = append(goals, d.proposition(m.follows(n)))
		base = append(base, call(d.establish(implies(binary(resolve.Lt, index, integer(0)), d.holds(m.follows(n))), known[i]), "negative'"))
		m.facts = func(x []string) []fact {
			before := fmt.Sprintf("(fun less' : %s < %s => %s)", x[0], n, conjunct(call("before'", x[0], "less'"), i, count))
			facts := []fact{d.below(m, x[0], n, before), starts[i](x)[0]}
			if count > 1 {
				at := func(x string) literal { return known[i].renamed([]string{n, m.track(n)}, []string{x, m.track(x)}) }
				proof := call("R.at_value", lambda("i'", d.proposition(at("i'"))), n, x[0], known[i].proof)
				facts = append(facts, d.entailed(implies(equal(variable(x[0], nil), index), d.holds(at(x[0]))), proof))
			}
			return facts
		}
	}
	var rounds string
	for turn := range count * count {
		if i := turn % count; !d.impossible(known[i].literal, members[i].follows(n).negated()) {
			f := d.derive(nil, d.entailed(rules[i], call(conjunct(own.hypothesis(), 2*i+1, 2*count), n)), known[i])
			known[i] = fact{f.literal, fmt.Sprint("known'", turn)}
			rounds += fmt.Sprintf("let %s : %s := %s in ", known[i].proof, d.proposition(f.literal), f.proof)
		}
	}
	for i, m := range members {
		step = append(step, d.establish(d.holds(m.follows(n)), known[i]))
	}
	goal := strings.Join(goals, ` /\ `)
	proof := call("R.strong_induction", lambda(n, goal), lambda(n, "fun negative' => "+conjoined(base)), lambda(n, "fun before' => "+rounds+conjoined(step)), n)
	apply := d.auxiliary(own.members[0]+"'follows", members[0].groups, []string{n}, goal, proof)
	for i, m := range members {
		m.believe(func(index []string) string { return conjunct(apply(index), i, count) })
	}
}

// unique adds the theorem that the definition has no two solutions.
func (d *development) unique(own *group, members []member) {
	groups := members[0].groups
	prefix, bound := assuming(groups)
	twin := &group{definition: strings.TrimSuffix(own.definition, strings.Join(own.members, " "))}
	for _, name := range own.members {
		twin.members = append(twin.members, name+"'")
	}
	twin.definition += strings.Join(twin.members, " ")
	second, more := assuming([]*group{twin})
	n := d.names.variable("n", nil)
	var equations []*node
	var proofs []string
	for i, m := range members {
		other := member{symbol: &symbol{head: twin.members[i]}, guess: m.guess}
		follows := call(own.members[0]+"'follows", slices.Concat(bound[:len(bound)-len(more)], more, []string{n})...)
		x, y := m.at(variable(n, nil)), other.at(variable(n, nil))
		equations = append(equations, equal(x, y))
		proofs = append(proofs, d.establish(equal(pinned(x), pinned(y)), m.facts([]string{n})[0], fact{other.follows(n), conjunct(follows, i, len(members))}))
	}
	statement := prefix + second + quantify(resolve.ForAll, variables([]string{n}), and(equations...)).text
	d.theorem(own.members[0]+"_unique", statement, introducing(slices.Concat(bound, more, []string{n}), "exact "+conjoined(proofs)))
}
