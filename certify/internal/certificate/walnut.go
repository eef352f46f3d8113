package certificate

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

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/automaton/format"
	"github.com/certify/certify/certify/internal/library"
	"github.com/certify/certify/presburger"
)

const preamble = `# Each eval is one obligation or claim, and the line above it says what Walnut must print.
# Run it with this folder as Walnut's home: load proof.txt;
# A function f is a predicate $f(x,z) for z = f(x); the comment above it says if z is shifted or split.
# Arguments go in the ASCII order of a def's variables. Those named h1, h2... are helpers.
`

// A script is a Walnut home in the making.
type script struct {
	ctx     context.Context
	text    bytes.Buffer
	files   map[string][]byte // by path within the home
	omitted []string

	system   *numeration
	taken    map[string]bool        // in lower case, as some file systems see names
	graphs   map[*definition]*graph // of what has been exported
	subterms map[string]*graph      // by numeration and text
	oracle   *oracle

	item    string          // the name that auxiliary definitions start with
	users   map[string]bool // the variables of the spec, which no helper may be named after
	helpers int
	floors  map[string]*big.Int // lower bounds on variables, which hold wherever the formula being written matters
}

// ExportWalnut writes a Walnut home whose script, Command Files/proof.txt, decides every statement of d.
// It returns a line for each command that the script lacks.
func (d *Document) ExportWalnut(ctx context.Context, dir string) (omitted []string, err error) {
	s := &script{
		ctx: ctx, files: map[string][]byte{}, taken: map[string]bool{},
		graphs: map[*definition]*graph{}, subterms: map[string]*graph{}, users: map[string]bool{},
	}
	s.oracle = newOracle(s)
	s.text.WriteString(preamble)
	for _, it := range d.items {
		s.helpers, s.floors = 0, nil
		if reason := attempt(func() { s.export(it) }); reason != "" {
			s.omit(s.item, reason)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	s.files["Command Files/proof.txt"] = s.text.Bytes()
	folders := []string{"Result", "Command Files"}
	for kind := range library.Base + 1 {
		folders = append(folders, kind.Folder())
	}
	for _, folder := range folders {
		if err := os.MkdirAll(filepath.Join(dir, folder), 0o777); err != nil {
			return nil, err
		}
	}
	for path, text := range s.files {
		err := library.WriteAtomic(filepath.Join(dir, path), func(w io.Writer) error {
			_, err := w.Write(text)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return s.omitted, nil
}

func (s *script) export(it item) {
	switch it := it.(type) {
	case heading:
		s.paragraph("%s", it)
	case comment:
		s.paragraph("%s", it)
	case note:
		switch it.kind {
		case "unchecked":
			s.omit(it.command, it.reason)
		case "failed":
			s.comment("FAILED: %s did not come out as its spec states.", it.command)
		default:
			s.paragraph("%s: %s", it.command, it.reason)
		}
	case *numeration:
		s.system, s.item = it, it.Name()
		if it.adder != nil {
			digits := presburger.DigitSet(it.Digits())
			s.file(library.Base, it.Name(), it.valid.DFAO, digits)
			s.file(library.Base, it.Name()+"_addition", it.adder.DFAO, digits, digits, digits)
		}
	case use:
		s.system = it.numeration
	case *definition:
		s.begin(it.name, it.vars, it.body)
		s.definition(it)
	case *claim:
		s.begin(it.name, nil, it.body)
		s.claim(it)
	case *measure:
		s.begin(it.name, it.vars, it.where, it.term)
		s.measure(it)
	}
}

// begin notes the variables of an item.
func (s *script) begin(name string, vars []string, forms ...*form) {
	s.item = name
	if s.system.Signed() {
		refuse("its numeration has negative numbers")
	}
	for _, f := range append(variables(vars), forms...) {
		if f != nil {
			f.contains(func(g *form) bool {
				for _, v := range append([]string{g.name}, g.binds...) {
					s.users[v] = true
				}
				return false
			})
		}
	}
}

// exported returns the name of d in the script.
func (s *script) exported(d *definition) string { return s.graphOf(d).name }

func (s *script) omit(command, reason string) {
	s.paragraph("NOT EXPORTED: %s: %s", command, reason)
	s.omitted = append(s.omitted, fmt.Sprintf("%s: %s", command, reason))
}

func (s *script) paragraph(layout string, args ...any) {
	s.text.WriteByte('\n')
	s.comment(layout, args...)
}

func (s *script) comment(layout string, args ...any) {
	fmt.Fprintln(&s.text, "#", strings.TrimPrefix(comment(fmt.Sprintf(layout, args...)).text(), "\n; "))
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

// helper returns a variable that is new in the current item.
func (s *script) helper() string {
	for {
		s.helpers++
		if name := fmt.Sprint("h", s.helpers); !s.users[name] {
			return name
		}
	}
}

// eval asks Walnut for the truth of a sentence in its own syntax.
func (s *script) eval(name string, want bool, sentence string) {
	fmt.Fprintf(&s.text, "# expect %s\neval %s \"?%s %s\";\n", strings.ToUpper(fmt.Sprint(want)), s.unique(name), s.system.Name(), sentence)
}

// A predicate is a def or a file. Walnut orders the tracks of a def by the names of its variables.
type predicate struct {
	name  string
	order []int // for each track, the argument that it reads; nil if they are in order
}

func (p predicate) call(args ...string) string {
	sorted := slices.Clone(args)
	for track, i := range p.order {
		sorted[track] = args[i]
	}
	return "$" + p.name + "(" + strings.Join(sorted, ",") + ")"
}

// def defines a predicate whose body has exactly the free variables vars.
func (s *script) def(name string, vars []string, body string) predicate {
	p := predicate{name: s.unique(name)}
	for _, v := range slices.Sorted(slices.Values(vars)) {
		p.order = append(p.order, slices.Index(vars, v))
	}
	fmt.Fprintf(&s.text, "def %s \"?%s %s\";\n", p.name, s.system.Name(), body)
	return p
}

func (s *script) file(kind library.Kind, name string, a *automaton.DFAO, tracks ...*presburger.Numeration) {
	var text bytes.Buffer
	_ = format.WriteDFAO(&text, library.Tracks(tracks), a) // a buffer does not fail
	s.files[kind.Folder()+"/"+name+".txt"] = text.Bytes()
}

// store writes an automaton to a library, in a form on which Walnut's padding and the certificate's agree.
func (s *script) store(kind library.Kind, name string, l listing) string {
	tracks := slices.Repeat([]*presburger.Numeration{s.system.Numeration}, len(l.digits))
	alphabet, order := must(presburger.Alphabet(tracks)), s.system.Order()
	zero := alphabet.Letter(slices.Repeat([]int{s.system.Zero()}, len(tracks))...)
	b := automaton.NewBuilder(alphabet)
	copyRow := func(q automaton.State, skipZero bool) automaton.State {
		from := b.AddState(l.Output(q))
		for letter, to := range l.Edges(q) {
			digits := l.Alphabet().Digits(letter)
			for track, i := range digits {
				digits[track] = slices.Index(s.system.Digits(), l.digits[track][i])
			}
			if letter = alphabet.Letter(digits...); letter != zero || !skipZero {
				b.AddEdge(from, letter, to)
			}
		}
		return from
	}
	for q := range automaton.State(l.States()) {
		copyRow(q, false)
	}
	a := b.DFAO(0)
	switch {
	case kind == library.Predicate:
		vars, args := make([]presburger.Var, len(tracks)), make([]presburger.Term, len(tracks))
		for i := range vars {
			vars[i] = presburger.Var(fmt.Sprint("x", i))
			args[i] = presburger.Variable(vars[i])
		}
		call := presburger.Call(&presburger.Relation{Name: name, Tracks: tracks, DFA: b.DFA(0)}, args...)
		a = must(s.oracle.compiler.CompileOver(s.ctx, call, vars, tracks)).DFA.DFAO()
	case padded(a, zero, order, false):
	case order == presburger.LSD:
		refuse("its output depends on trailing zeros")
	default:
		start := copyRow(0, true)
		b.AddEdge(start, zero, start)
		a = b.DFAO(start)
	}
	name = s.unique(name)
	s.file(kind, name, a, tracks...)
	s.comment("%s/%s.txt", kind.Folder(), name)
	return name
}
