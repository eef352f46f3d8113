// Package certificate turns the record of a run into the statements of a certificate, which
// docs/trust.md defines, and writes them as a certificate or as a Walnut home.
//
// Statements are copied from the syntax tree, not from what the engine made of it.
package certificate

import (
	"bytes"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/library"
	"github.com/certify/certify/presburger"
)

// A Document is a sequence of items. The zero value is empty.
type Document struct{ items []item }

// An item is one entry of a certificate.
type item interface{ text() string }

type (
	// A heading starts the items of one session.
	heading string

	// A comment is for the reader of the file alone.
	comment string

	// A note is an item without a statement: failed, unchecked or remark.
	note struct{ kind, command, reason string }

	// A numeration declares a system, whose digits are 0 to radix-1.
	numeration struct {
		*presburger.Numeration
		radix        int
		valid, adder *listing // nil in base k
	}

	// A use returns to a numeration.
	use struct{ *numeration }

	// A definition is a predicate, word, def, let, defword, sequence or table.
	definition struct {
		kind, name string
		vars       []string
		body       *form
		automata   []listing
		initial    []*big.Int // of a sequence
		from       *big.Int   // of a table
		digits     int        // of a table

		system *numeration
		object *library.Object // what the engine made of it; nil for the built-in power
	}

	claim struct {
		name    string
		verdict bool
		body    *form
		witness []*big.Int
	}

	// A measure is a range, an infinite or a limits.
	measure struct {
		kind, name  string
		vars        []string
		where, term *form
		numbers     []*big.Int // the values, or the two fractions
	}

	// A listing is an automaton, with the digit that each index of each track stands for.
	listing struct {
		*automaton.DFAO
		digits [][]int
	}
)

// use returns the head of the forms that name d.
func (d *definition) use() string {
	switch d.kind {
	case "predicate", "def":
		return "call"
	case "let", "sequence":
		return "apply"
	}
	return "index"
}

// builtIn reports whether d is the predicate power, which needs no item.
func (d *definition) builtIn() bool { return d.automata == nil && d.body == nil }

func (h heading) text() string { return "\n" + list("spec", strconv.QuoteToASCII(string(h))) }
func (u use) text() string     { return list("use", u.Name()) }

func (c comment) text() string {
	quoted := strconv.QuoteToASCII(strings.Join(strings.Fields(string(c)), " "))
	return "\n; " + strings.ReplaceAll(quoted[1:len(quoted)-1], `\"`, `"`)
}

func (n note) text() string {
	if n.kind == "failed" {
		return list(n.kind, strconv.QuoteToASCII(n.command))
	}
	return list(n.kind, strconv.QuoteToASCII(n.command), strconv.QuoteToASCII(n.reason))
}

func (n *numeration) text() string {
	parts := []string{"numeration", n.Name(), "msd", strconv.Itoa(n.radix)}
	if n.Order() == presburger.LSD {
		parts[2] = "lsd"
	}
	if n.Signed() {
		parts[3] = "-" + parts[3]
	}
	if n.adder != nil {
		parts = append(parts, n.valid.text(), n.adder.text())
	}
	return list(parts...)
}

func (d *definition) text() string {
	parts := []string{d.kind, d.name}
	switch d.kind {
	case "def", "let", "defword":
		parts = append(parts, list(d.vars...), d.body.list())
	case "sequence":
		parts = append(parts, list(d.vars...), list(decimals(d.initial)...), d.body.list())
	case "table":
		parts = append(parts, list(d.vars...), d.body.list(), d.from.String(), strconv.Itoa(d.digits))
	}
	for _, a := range d.automata {
		parts = append(parts, a.text())
	}
	return list(parts...)
}

func (c *claim) text() string {
	parts := []string{"claim", c.name, strconv.FormatBool(c.verdict), c.body.list()}
	if len(c.witness) > 0 {
		parts = append(parts, list(decimals(c.witness)...))
	}
	return list(parts...)
}

func (m *measure) text() string {
	parts := []string{m.kind, m.name, list(m.vars...), m.where.list(), m.term.list()}
	if m.kind == "range" {
		return list(append(parts, list(decimals(m.numbers)...))...)
	}
	return list(append(parts, decimals(m.numbers)...)...)
}

func (l listing) text() string {
	text := fmt.Appendf(nil, "(automaton %d", len(l.digits))
	for q := range automaton.State(l.States()) {
		text = fmt.Appendf(text, "\n  (%d", l.Output(q))
		for letter, to := range l.Edges(q) {
			text = append(text, " ("...)
			for track, digits := range l.digits {
				text = append(strconv.AppendInt(text, int64(digits[l.Alphabet().Digit(letter, track)]), 10), ' ')
			}
			text = append(strconv.AppendInt(text, int64(to), 10), ')')
		}
		text = append(text, ')')
	}
	return string(text) + ")"
}

func decimals(numbers []*big.Int) []string {
	texts := make([]string, len(numbers))
	for i, n := range numbers {
		texts[i] = n.String()
	}
	return texts
}

// Append adds the items of e to d.
func (d *Document) Append(e *Document) { d.items = append(d.items, e.items...) }

// Bytes returns the certificate.
func (d *Document) Bytes() []byte {
	text := bytes.NewBufferString("(certificate 1)\n")
	for _, it := range d.items {
		fmt.Fprintln(text, it.text())
	}
	return append(text.Bytes(), "\n(end)\n"...)
}

// Omissions returns a line for each command that the certificate lists as unchecked.
func (d *Document) Omissions() (lines []string) {
	for _, it := range d.items {
		if n, ok := it.(note); ok && n.kind == "unchecked" {
			lines = append(lines, fmt.Sprintf("%s: %s", n.command, n.reason))
		}
	}
	return lines
}
