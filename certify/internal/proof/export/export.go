// Package export writes a certificate as a Walnut home, whose script decides every statement again.
//
// It comes after package certificate, and turns the resolved trees there into trees that have only what
// Walnut has: naturals, linear comparisons and calls of predicates. Each is printed once, as its command is written.
// With the automaton $b of y = b(n),
//
//	An b(n+2) - 1 = b(n)   becomes   An Eh1,h2 $b(n+2,h1) & $b(n,h2) & h1=h2+1
//
// The engine is asked only for bounds that shape the script, and the script has Walnut confirm each one.
package export

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/certify/certify/automaton/format"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/proof/certificate"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/presburger"
)

const preamble = `# Each eval is one obligation or claim, and the line above it says what Walnut must print.
# Run it with this folder as Walnut's home: load proof.txt;
# A function f is a predicate $f(x,z) for z = f(x); the comment above it says if z is shifted or split.
# Arguments go in the ASCII order of a def's variables. Those named h1, h2... are helpers.
`

// A script is a Walnut home in the making.
type script struct {
	ctx      context.Context
	compiler *presburger.Compiler
	text     bytes.Buffer
	files    map[string][]byte // by path within the home

	taken       map[string]bool // in lower case, as some file systems see names
	definitions map[*resolve.Symbol]meaning
	parts       map[string]*graph // of subterms, by their shape

	system  *presburger.Numeration
	entry   string                  // the name that auxiliary definitions start with
	vars    map[string]*resolve.Var // of the statement being written
	helpers int
	floors  map[*resolve.Var]*big.Int // lower bounds, which hold wherever the formula being written matters
}

// Walnut writes a Walnut home whose script, Command Files/proof.txt, decides every statement of d.
// It returns a line for each command that the script lacks. If ctx ends before the script is ready, nothing is written.
func Walnut(ctx context.Context, d *certificate.Document, dir string) (omitted []string, err error) {
	defer abort.Catch(&err)
	s := &script{
		ctx: ctx, compiler: presburger.NewCompiler(presburger.Options{}), files: map[string][]byte{},
		taken: map[string]bool{}, definitions: map[*resolve.Symbol]meaning{}, parts: map[string]*graph{},
	}
	s.text.WriteString(preamble)
	for _, e := range d.Entries {
		abort.Check(ctx.Err())
		if err := s.export(e); err != nil {
			omitted = append(omitted, fmt.Sprintf("%s: %v", s.entry, err))
			s.paragraph("NOT EXPORTED: %s: %v", s.entry, err)
		}
	}
	abort.Check(ctx.Err())
	s.files["Command Files/proof.txt"] = s.text.Bytes()
	folders := []string{"Result", "Command Files"}
	for kind := range library.Base + 1 {
		folders = append(folders, kind.Folder())
	}
	for _, folder := range folders {
		abort.Check(os.MkdirAll(filepath.Join(dir, folder), 0o777))
	}
	for path, text := range s.files {
		abort.Check(library.WriteAtomic(filepath.Join(dir, path), func(w io.Writer) error {
			_, err := w.Write(text)
			return err
		}))
	}
	return omitted, nil
}

// refuse says why an entry has no counterpart in Walnut, and returns from export.
func refuse(format string, args ...any) { abort.Fail(fmt.Errorf(format, args...)) }

func (s *script) export(e certificate.Entry) (err error) {
	defer abort.Catch(&err)
	begin := func(name string) {
		if s.entry = name; s.system.Signed() {
			refuse("its numeration has negative numbers")
		}
	}
	switch e := e.(type) {
	case certificate.Title, certificate.Comment:
		s.paragraph("%s", e)
	case certificate.Note:
		switch s.entry = e.Command; e.Kind {
		case "unchecked":
			refuse("%s", e.Reason)
		case "failed":
			s.comment("FAILED: %s did not come out as its spec states.", e.Command)
		default:
			s.paragraph("%s: %s", e.Command, e.Reason)
		}
	case *certificate.Numeration:
		s.system = e.Numeration
		for i := 0; i < len(e.Automata) && !e.Signed(); i++ {
			a := e.Automata[i]
			a.Tracks = slices.Repeat([]*presburger.Numeration{presburger.DigitSet(e.Digits())}, len(a.Tracks))
			s.file(library.Base, e.Name()+[]string{"", "_addition"}[i], a)
		}
	case certificate.Use:
		s.system = e.Numeration.Numeration
	case *certificate.Definition:
		begin(e.Symbol.Name)
		s.define(e)
	case *certificate.Sequences:
		begin(e.Members[0].Self.Name)
		if e.Hints[0].Matrices != nil {
			refuse("Walnut has no regular sequences")
		}
		s.sequences(e)
	case *certificate.Recurrences:
		s.entry = e.Name
		refuse("Walnut has no regular sequences")
	case *certificate.Closed:
		s.entry = e.Name
		refuse("Walnut has no regular sequences")
	case *certificate.Sentence:
		begin(e.Name)
		s.claim(e)
	case *certificate.Measure:
		begin(e.Name)
		s.measure(e)
	case *certificate.Extremes:
		begin(e.Name)
		s.extremes(e)
	}
	return nil
}

func (s *script) paragraph(layout string, args ...any) {
	s.text.WriteByte('\n')
	s.comment(layout, args...)
}

func (s *script) comment(layout string, args ...any) {
	fmt.Fprintln(&s.text, "#", certificate.Comment(fmt.Sprintf(layout, args...)).Line())
}

// unique returns a name that is new, and that Walnut does not take for a quantifier.
func (s *script) unique(name string) string {
	if strings.ContainsAny(name[:1], "AEI") {
		name = "x" + name
	}
	candidate := name
	for i := 2; s.taken[strings.ToLower(candidate)]; i++ {
		candidate = fmt.Sprint(name, "_", i)
	}
	s.taken[strings.ToLower(candidate)] = true
	return candidate
}

// eval asks Walnut for the truth of a translated sentence.
func (s *script) eval(name string, want bool, sentence *resolve.Expr) {
	fmt.Fprintf(&s.text, "# expect %s\neval %s \"?%s %s\";\n", strings.ToUpper(fmt.Sprint(want)), s.unique(name), s.system.Name(), text(withTracks(nil, sentence)))
}

// A predicate is a def or a file. Walnut orders the tracks of a def by the names of its variables.
type predicate struct {
	name  string
	order []int // for each track, the argument that it reads; nil if they are in order
}

func (p predicate) call(args ...*resolve.Expr) *resolve.Expr {
	e := resolve.New(resolve.Call, slices.Clone(args)...)
	e.Symbol = &resolve.Symbol{Name: p.name}
	for track, i := range p.order {
		e.Args[track] = args[i]
	}
	return e
}

// def defines a predicate of vars by a translated formula.
func (s *script) def(name string, vars []*resolve.Var, body *resolve.Expr) predicate {
	p := predicate{name: s.unique(name)}
	for _, v := range slices.SortedFunc(slices.Values(vars), func(v, w *resolve.Var) int { return strings.Compare(v.Text, w.Text) }) {
		p.order = append(p.order, slices.Index(vars, v))
	}
	fmt.Fprintf(&s.text, "def %s \"?%s %s\";\n", p.name, s.system.Name(), text(withTracks(vars, body)))
	return p
}

func (s *script) file(kind library.Kind, name string, a presburger.Word) {
	var text bytes.Buffer
	abort.Check(format.WriteDFAO(&text, library.Tracks(a.Tracks), a.DFAO))
	s.files[kind.Folder()+"/"+name+".txt"] = text.Bytes()
}

// store writes an automaton to a library, in a form on which Walnut's padding and the certificate's agree. It returns its name there.
func (s *script) store(kind library.Kind, name string, a presburger.Word) string {
	if kind == library.Word {
		a = abort.Must(certificate.PaddedWord(s.ctx, a, s.system))
	} else {
		a = abort.Must(certificate.PaddedPredicate(s.ctx, s.compiler, a, s.system))
	}
	name = s.unique(name)
	s.file(kind, name, a)
	s.comment("%s/%s.txt", kind.Folder(), name)
	return name
}
