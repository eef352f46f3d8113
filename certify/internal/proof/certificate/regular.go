package certificate

import (
	"math/big"
	"strconv"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/algebra/algebraic"
	"github.com/certify/certify/certify/internal/algebra/poly"
	"github.com/certify/certify/certify/internal/algebra/regular"
	"github.com/certify/certify/certify/internal/logic/resolve"
)

// A subject is the function that a recurrences or a closed is about.
type subject struct {
	Name string
	vars []*resolve.Var
	term *resolve.Expr
}

// Recurrences are the relations that define a function, over the alphabet of its arguments.
type Recurrences struct {
	subject
	*regular.Recurrences
	Alphabet automaton.Alphabet
}

// Closed is the values of a function on a prefix, a loop m times, and a suffix.
type Closed struct {
	subject
	*regular.Progression
	Words [3][]automaton.Letter
}

func (s *subject) set(to subject) { *s = to }

// Relations states a recurrences or a closed.
func Relations(t *Translator) {
	term := t.subject(t.name())
	t.settleOnNaturals()
	t.step.Relations.(interface{ set(subject) }).set(subject{t.name(), t.vars, term})
	t.emit(t.step.Relations)
}

func (s subject) item(head string, parts ...string) string {
	return list(append([]string{head, s.Name, listOf(s.vars), tree(s.term)}, parts...)...)
}

// word lists the digits of each letter in turn.
func word(a automaton.Alphabet, letters []automaton.Letter) string {
	var digits []string
	for _, letter := range letters {
		for t := range a.Tracks() {
			digits = append(digits, strconv.Itoa(a.Digit(letter, t)))
		}
	}
	return list(digits...)
}

func (r *Recurrences) text() string {
	var basis, relations []string
	for i, suffix := range r.Basis {
		basis = append(basis, list("value", word(r.Alphabet, suffix), r.Initial[i].RatString()))
	}
	for _, relation := range r.Relations {
		denominator, numerators := poly.New(relation.Coefficients...).Integers()
		relations = append(relations, "\n  "+list("relation", word(r.Alphabet, relation.Suffix), denominator.String(), listOf(numerators)))
	}
	return r.item("recurrences", append([]string{list(append([]string{"basis"}, basis...)...)}, relations...)...)
}

func (c *Closed) text() string {
	var parts []string
	for _, letters := range c.Words {
		var digits []string
		for _, digit := range letters {
			digits = append(digits, strconv.Itoa(int(digit)))
		}
		parts = append(parts, list(digits...))
	}
	if c.Closed == nil {
		return c.item("recurrent", append(parts, integers(c.Initial), coefficients(c.Recurrence))...)
	}
	parts = append(parts, integers(c.Initial[:c.Closed.From]))
	for _, p := range c.Closed.Powers {
		square := algebraic.Int(1)
		if modulus, _ := p.Root.Field(); modulus != nil {
			square = algebraic.Rat(modulus[0]).Neg()
		}
		parts = append(parts, list("power", square.String(), number(p.Coefficient), strconv.Itoa(p.Degree), number(p.Root)))
	}
	return c.item("closed", parts...)
}

func integers(xs []*big.Rat) string {
	var all []string
	for _, x := range xs {
		all = append(all, x.RatString())
	}
	return list(all...)
}

// matrices writes a linear representation of one track, whose entries are integers.
func matrices(g *regular.Representation) string {
	parts := []string{"matrices", integers(g.Start()), integers(g.Final())}
	for e := range g.Entries() {
		parts = append(parts, list(strconv.Itoa(int(e.Letter)), strconv.Itoa(e.Row), strconv.Itoa(e.Column), e.Value.RatString()))
	}
	return list(parts...)
}
