package coq

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/presburger"
)

// This file puts each check to Coq as a lemma about any integers x'1, x'2, ..., so that it serves every term of its shape.

// steps is what the proofs have built so far.
type steps struct {
	interned map[[4]int][]*hint
	built    map[string]*hint  // by the operation that made it
	checks   map[string]string // the name of each lemma, by its statement
	written  int               // the hints that have a name
	factors  map[*node][]*big.Int
	context  *fact // the focus that the proof is within, if any
}

func newSteps() steps {
	return steps{interned: map[[4]int][]*hint{}, built: map[string]*hint{}, checks: map[string]string{}, factors: map[*node][]*big.Int{}}
}

// A literal is the proposition that a hint gives an answer on some terms.
type literal struct {
	*hint
	tracks []string
	answer bool
}

func (l literal) negated() literal { return literal{l.hint, l.tracks, !l.answer} }

// renamed returns l with each track that is among from replaced by its counterpart.
func (l literal) renamed(from, to []string) literal {
	l.tracks = slices.Clone(l.tracks)
	for i, track := range l.tracks {
		if j := slices.Index(from, track); j >= 0 {
			l.tracks[i] = to[j]
		}
	}
	return l
}

// tracksOf returns the distinct tracks of the literals, in the order in which they appear.
func tracksOf(literals ...literal) (all []string) {
	for _, l := range literals {
		for _, track := range l.tracks {
			if !slices.Contains(all, track) {
				all = append(all, track)
			}
		}
	}
	return all
}

// generic returns so many variables of a lemma.
func generic(count int) (vars []string) {
	for i := range count {
		vars = append(vars, fmt.Sprint("x'", i+1))
	}
	return vars
}

// nameOf returns the name of h in Hints.v.
func (d *development) nameOf(h *hint) string {
	if h.name == "" {
		d.written++
		h.name = fmt.Sprint("hint'", d.written)
		fmt.Fprintf(&d.hints, "\nDefinition %s := decode %d [\n\"%s\"]%%text.\n", h.name, h.k, strings.Join(h.encode(), "\";\n\""))
	}
	return h.name
}

// answer writes the Boolean that the hint of l gives on its tracks.
func (d *development) answer(l literal) string {
	return fmt.Sprintf("accepts %d %s %s", l.k, d.nameOf(l.hint), list(l.tracks))
}

func (d *development) proposition(l literal) string {
	return fmt.Sprint(d.answer(l), " = ", l.answer)
}

// check returns the name of a lemma about vars, which it adds if it is new.
func (d *development) check(kind string, vars []string, statement, script string) string {
	if len(vars) > 0 {
		statement = "forall " + strings.Join(vars, " ") + " : Z, " + statement
		script = "intros " + strings.Join(vars, " ") + ". " + script
	}
	if d.checks[statement] == "" {
		d.checks[statement] = fmt.Sprint(kind, "'", len(d.checks)+1)
		d.lemma(d.checks[statement], statement, script)
	}
	return d.checks[statement]
}

// project returns the literal that some values of the hidden tracks satisfy all the literals.
func (d *development) project(hidden []string, literals ...literal) literal {
	kept := slices.DeleteFunc(tracksOf(literals...), func(track string) bool { return slices.Contains(hidden, track) })
	all := tracksOf(append([]literal{{tracks: kept}}, literals...)...)
	key := strconv.Itoa(len(kept))
	var operands []automaton.Operand
	for _, l := range literals {
		o := automaton.Operand{DFA: l.DFA, Negated: !l.answer}
		for _, track := range l.tracks {
			o.Tracks = append(o.Tracks, slices.Index(all, track))
		}
		operands, key = append(operands, o), key+fmt.Sprintf(" %p %v %t", l.hint, o.Tracks, l.answer)
	}
	if d.built[key] == nil {
		d.built[key] = d.projection(len(all), len(kept), operands)
	}
	return literal{d.built[key], kept, true}
}

// impossible reports whether no integers satisfy all the literals.
func (d *development) impossible(literals ...literal) bool {
	return d.project(tracksOf(literals...), literals...).Empty()
}

// refute returns a proof that the literals, which must be impossible, imply False.
// Coq joins them in this order, so the sparse ones should come first.
func (d *development) refute(literals ...literal) string {
	all := tracksOf(literals...)
	vars := generic(len(all))
	var statement string
	var records []string
	for _, l := range literals {
		var places []int
		for _, track := range l.tracks {
			places = append(places, slices.Index(all, track)+1)
		}
		statement += d.proposition(l.renamed(all, vars)) + " -> "
		records = append(records, fmt.Sprintf("Product.Literal %s %s%%positive %t", l.name, integers(places), l.answer))
	}
	script := fmt.Sprintf("R.sound (Product.refutes_sound %d %s %s)", d.k, list(records), list(vars))
	return call(d.check("check", vars, statement+"False", script), all...)
}

// witnessed returns a proof that the projection of l implies that some value of the track satisfies l.
func (d *development) witnessed(projection, l literal, track string) string {
	vars, place := generic(len(projection.tracks)), slices.Index(l.tracks, track)
	statement := d.proposition(literal{projection.hint, vars, true}) + " -> exists y', " +
		d.proposition(literal{l.hint, slices.Insert(slices.Clone(vars), place, "y'"), l.answer})
	script := fmt.Sprintf("R.sound (Projection.projects_sound %d %s true %s %t %d%%nat %s)", d.k, projection.name, l.name, l.answer, place, list(vars))
	return call(d.check("check", vars, statement, script), projection.tracks...)
}

// law returns the condition for an inequality between linear terms of variables to have a truth value.
func (d *development) law(op resolve.Op, x, y *node, want bool) condition {
	var all []string
	var abstract func(t *node) *node
	abstract = func(t *node) *node {
		switch t.op {
		case resolve.Constant:
			return t
		case resolve.Variable:
			if !slices.Contains(all, t.text) {
				all = append(all, t.text)
			}
			return variable(generic(len(all))[slices.Index(all, t.text)], nil)
		}
		return binary(t.op, abstract(t.args[0]), abstract(t.args[1]))
	}
	x, y = abstract(x), abstract(y)
	goal, excess := binary(op, x, y), linearForm(x).Minus(linearForm(y)) // the goal will be that excess >= 0
	if op.Holds(1) != want {
		excess = excess.Times(big.NewInt(-1))
	}
	if op.Holds(0) != want {
		excess = excess.Minus(presburger.Int(1))
	}
	if !want {
		goal = not(goal)
	}
	vars, least := generic(len(all)), constant(new(big.Int).Neg(excess.Offset()))
	var coefficients []*big.Int
	for _, v := range vars {
		coefficients = append(coefficients, excess.Coefficient(presburger.Var(v)))
	}
	h := d.inequality(coefficients, least.value)
	statement := d.proposition(literal{h, vars, true}) + " -> " + goal.text
	script := fmt.Sprintf("R.rearranged (Linear.bounds_sound %d %s %s %s %s %s)", d.k, h.name, h.floorList(), integers(coefficients), least.track(), list(vars))
	return condition{literal{h, all, true}, call(d.check("law", vars, statement, script), all...)}
}
