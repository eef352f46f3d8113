// Package certificate turns the record of a run into a certificate, which docs/trust.md defines.
//
// It stands beside lowering, after package resolve: a statement is the resolved tree of its command,
// and never what the engine made of it. Package check reads the text, and package export the entries.
//
//	prove cubes "An T[n] != T[n+1] | T[n] != T[n+2]";
//
// becomes three entries, since a statement comes after whatever it needs:
//
//	(numeration msd_2 msd 2)
//	(word T (automaton 1 (0 (0 0) (1 1)) (1 (0 1) (1 0))))
//	(claim cubes true (forall (n) (or (!= (index T n) (index T (+ n 1))) ...)))
package certificate

import (
	"bytes"
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/algebra/regular"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/sequences/definition"
	"github.com/certify/certify/certify/internal/sequences/limits"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/presburger"
)

// A Document is a sequence of entries, none of which ever changes. The zero value is empty.
type Document struct {
	Entries []Entry // for the exports
	items   []Entry // the same for the checker, with hints, and with the statements that only it can take
}

// An Entry is one item of a certificate. Its trees have only the forms of the format, so no Where, Invalid,
// Reverse or Fill. Each Symbol in them is that of a [Definition], or is the built-in power.
type Entry interface{ text() string }

type (
	// A Title starts the entries of one session.
	Title string

	// A Comment is for the reader of the file alone.
	Comment string

	// A text is an item that is already written.
	text string

	// A Note is an entry without a statement: failed, unchecked or remark.
	Note struct{ Kind, Command, Reason string }

	// A Numeration declares a system, whose digits are 0, 1 and so on.
	Numeration struct {
		*presburger.Numeration
		Automata []presburger.Word // the valid strings and the adder, and two more if it is signed; none in base k
	}

	// A Use returns to a numeration.
	Use struct{ *Numeration }

	// A Definition is a predicate, word, def, let, defword, table or floor.
	Definition struct {
		Kind     string
		Symbol   *resolve.Symbol // its name, and what the engine made of it
		Vars     []*resolve.Var
		Body     *resolve.Expr
		Automata []presburger.Word
		Matrices *regular.Representation // in their place, of a regular sequence
		From     *big.Int                // of a table
		Digits   int                     // of a table
		growth   *limits.Growth          // of a floor

		source string // of a predicate or a word that is not given
		mixed  bool   // it rests on several numerations
		system *Numeration
		object *library.Object // nil if later commands cannot name it
	}

	// Sequences are those of one command.
	Sequences struct {
		definition.Definition
		Hints []*Definition // the symbol and the automata of each member
	}

	// A Sentence is a claim, with its verdict.
	Sentence struct {
		Name    string
		Verdict bool
		Body    *resolve.Expr
		Witness []*big.Int
	}

	// A Measure is a range or an infinite.
	Measure struct {
		Kind, Name  string
		Vars        []*resolve.Var
		Where, Term *resolve.Expr
		Numbers     []*big.Int // the values of a range
	}
)

func (t text) text() string    { return string(t) }
func (t Title) text() string   { return "\n" + list("spec", strconv.QuoteToASCII(string(t))) }
func (u Use) text() string     { return list("use", u.Name()) }
func (c Comment) text() string { return "\n; " + c.Line() }

// Line returns c as one line of ASCII.
func (c Comment) Line() string {
	quoted := strconv.QuoteToASCII(strings.Join(strings.Fields(string(c)), " "))
	return strings.ReplaceAll(quoted[1:len(quoted)-1], `\"`, `"`)
}

func (n Note) text() string {
	if n.Kind == "failed" {
		return list(n.Kind, strconv.QuoteToASCII(n.Command))
	}
	return list(n.Kind, strconv.QuoteToASCII(n.Command), strconv.QuoteToASCII(n.Reason))
}

func (n *Numeration) text() string {
	radix := len(n.Digits())
	if n.Signed() && n.Automata == nil {
		radix = -radix
	}
	return list(append([]string{"numeration", n.Name(), n.Order().String(), strconv.Itoa(radix)}, listings(n.Automata)...)...)
}

func (d *Definition) text() string { return list(printer{}.definition(d)...) }

func (p printer) definition(d *Definition) []string {
	parts := []string{d.Kind, d.Symbol.Name}
	switch d.Kind {
	case "def", "let", "defword":
		parts = append(parts, p.variables(d.Vars), p.tree(d.Body))
	case "floor":
		parts = append(parts, growth(d.growth))
	case "table":
		parts = append(parts, listOf(d.Vars), tree(d.Body), d.From.String(), strconv.Itoa(d.Digits))
	}
	if parts = append(parts, listings(d.Automata)...); d.source != "" {
		parts = append(parts, d.source)
	}
	return parts
}

func (s *Sequences) text() string {
	var rules []string
	for i, m := range s.Members {
		name, vars, rest := m.Self.Name, list(m.N.Text), append([]string{listOf(m.Initial), tree(m.Body.Expr)}, listings(s.Hints[i].Automata)...)
		if g := s.Hints[i].Matrices; g != nil {
			rest = append(rest, matrices(g))
		}
		switch {
		case s.Least:
			return list(append([]string{"least", name, m.From.String()}, rest...)...)
		case len(s.Members) == 1 && m.From.Sign() == 0 && s.Hints[i].Matrices == nil:
			return list(append([]string{"sequence", name, vars}, rest...)...)
		}
		rules = append(rules, list(append([]string{map[bool]string{true: "rule", false: "regular"}[s.Hints[i].Matrices == nil], name, vars, m.From.String()}, rest...)...))
	}
	return list("sequences", strings.Join(rules, "\n "))
}

func (s *Sentence) text() string { return list(printer{}.sentence(s)...) }

func (p printer) sentence(s *Sentence) []string {
	parts := []string{"claim", s.Name, strconv.FormatBool(s.Verdict), p.tree(s.Body)}
	if len(s.Witness) > 0 {
		parts = append(parts, listOf(s.Witness))
	}
	return parts
}

func (m *Measure) text() string {
	parts := []string{m.Kind, m.Name, listOf(m.Vars), tree(m.Where), tree(m.Term)}
	if m.Kind == "range" {
		parts = append(parts, listOf(m.Numbers))
	}
	return list(parts...)
}

// A printer writes trees with what only the checker reads.
type printer struct {
	by   map[*resolve.Expr]string // the hints of quantifiers
	home *presburger.Numeration   // unless it is nil, variables are written with their numerations
}

func (p printer) variables(vars []*resolve.Var) string {
	names := texts(vars)
	for i := 0; p.home != nil && i < len(vars); i++ {
		names[i] = list(names[i], cmp.Or(vars[i].Num, p.home).Name())
	}
	return list(names...)
}

func tree(e *resolve.Expr) string { return printer{}.tree(e) }

// tree writes a term or a formula.
func (p printer) tree(e *resolve.Expr) string {
	switch e.Op {
	case resolve.Constant:
		return e.Value.String()
	case resolve.Variable:
		return e.Var.Text
	}
	parts := []string{string(e.Op)}
	if e.Symbol != nil {
		parts = append(parts, e.Symbol.Name)
	}
	for _, arg := range operands(e) {
		parts = append(parts, p.tree(arg))
	}
	if e.Vars != nil {
		parts = slices.Insert(parts, len(parts)-1, p.variables(e.Vars))
	}
	if hint := p.by[e]; hint != "" {
		parts = append(parts, hint)
	}
	return list(parts...)
}

// operands returns the arguments of e. A chain p & q & r is one list, but what a spec wrote stays apart from what was added to it.
func operands(e *resolve.Expr) []*resolve.Expr {
	first := e.Args[0]
	if (e.Op == resolve.And || e.Op == resolve.Or) && first.Op == e.Op && (first.Text == "") == (e.Text == "") {
		return append(operands(first), e.Last())
	}
	return slices.Clip(e.Args)
}

// listings writes automata, with each digit by its value.
func listings(automata []presburger.Word) (all []string) {
	for _, a := range automata {
		var tracks [][]int
		var names []string
		for _, n := range a.Tracks {
			tracks, names = append(tracks, n.Digits()), append(names, n.Name())
		}
		text := fmt.Appendf(nil, "(automaton %d", len(tracks))
		if !uniform(a.Tracks) {
			text = []byte("(automaton " + list(names...))
		}
		for q := range automaton.State(a.DFAO.States()) {
			text = fmt.Appendf(text, "\n  (%d", a.DFAO.Output(q))
			for letter, to := range a.DFAO.Edges(q) {
				text = append(text, " ("...)
				for track, digits := range tracks {
					text = append(strconv.AppendInt(text, int64(digits[a.DFAO.Alphabet().Digit(letter, track)]), 10), ' ')
				}
				text = append(strconv.AppendInt(text, int64(to), 10), ')')
			}
			text = append(text, ')')
		}
		all = append(all, string(text)+")")
	}
	return all
}

func list(parts ...string) string             { return "(" + strings.Join(parts, " ") + ")" }
func listOf[T fmt.Stringer](parts []T) string { return list(texts(parts)...) }

func texts[T fmt.Stringer](parts []T) (all []string) {
	for _, part := range parts {
		all = append(all, part.String())
	}
	return all
}

// Append adds the entries of e to d.
func (d *Document) Append(e *Document) {
	d.Entries, d.items = append(d.Entries, e.Entries...), append(d.items, e.items...)
}

// Bytes returns the certificate.
func (d *Document) Bytes() []byte {
	text := bytes.NewBufferString("(certificate 2)\n")
	for _, e := range d.items {
		fmt.Fprintln(text, e.text())
	}
	return append(text.Bytes(), "\n(end)\n"...)
}

// Omissions returns a line for each command that the certificate lists as unchecked.
func (d *Document) Omissions() (lines []string) {
	for _, e := range d.items {
		if n, ok := e.(Note); ok && n.Kind == "unchecked" {
			lines = append(lines, fmt.Sprintf("%s: %s", n.Command, n.Reason))
		}
	}
	return lines
}
