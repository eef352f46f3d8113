package certificate

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/sequences/limits"
	"github.com/certify/certify/certify/internal/store/builtin"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// A Recorder makes the document of one session. It follows the names as the checker will see them.
type Recorder struct {
	Document
	ctx  context.Context // of the command being added
	read int             // the entries that Unread has returned

	numerations []*Numeration
	current     *Numeration
	names       map[name]*Definition
	graphs      map[*library.Object]*Definition // the sequence behind each predicate for y = f(n)
	sources     map[*library.Object]string      // the morphisms or the regular expression behind an automaton

	compiler    *presburger.Compiler // for lemmas
	lemmas      map[string]string    // their names, by heading
	stated      int                  // how many there have been
	transitions int                  // in the automata of lemmas and defs
}

// A name is that of a predicate, a word or a function.
type name struct {
	kind library.Kind
	text string
}

// NewRecorder starts a document with a title.
func NewRecorder(title string) *Recorder {
	r := &Recorder{
		names: map[name]*Definition{}, graphs: map[*library.Object]*Definition{}, sources: map[*library.Object]string{},
		compiler: presburger.NewCompiler(presburger.Options{}), lemmas: map[string]string{},
	}
	r.emit(Title(title))
	return r
}

// Snapshot returns the document so far, which later commands do not change.
func (r *Recorder) Snapshot() Document { return Document{slices.Clip(r.Entries), slices.Clip(r.items)} }

// Unread returns the text of the entries that have come since it was last called.
func (r *Recorder) Unread() (text []byte) {
	for ; r.read < len(r.items); r.read++ {
		text = fmt.Appendln(text, r.items[r.read].text())
	}
	return text
}

func (r *Recorder) emit(e Entry) { r.emitAs(e, e) }

// emitAs adds an entry for the exports, and its item for the checker.
func (r *Recorder) emitAs(e, item Entry) {
	r.Entries, r.items = append(r.Entries, e), append(r.items, item)
}

func (r *Recorder) define(kind library.Kind, d *Definition) *Definition {
	r.emit(d)
	return r.bind(kind, d)
}

// bind makes d the meaning of its name.
func (r *Recorder) bind(kind library.Kind, d *Definition) *Definition {
	if r.names[name{kind, d.Symbol.Name}] != nil {
		clear(r.lemmas)
	}
	d.system, r.names[name{kind, d.Symbol.Name}] = r.current, d
	return d
}

// enter makes n the numeration in use.
func (r *Recorder) enter(n *presburger.Numeration) {
	i := slices.IndexFunc(r.numerations, func(m *Numeration) bool { return m.Same(n) })
	switch {
	case i < 0:
		r.current = r.declare(n)
		r.numerations = append(r.numerations, r.current)
		r.emit(r.current)
	case r.numerations[i] != r.current:
		r.current = r.numerations[i]
		r.emit(Use{r.current})
	}
}

// maxRadix is the largest base that the checker reads.
const maxRadix = 1 << 16

func (r *Recorder) declare(n *presburger.Numeration) *Numeration {
	m := &Numeration{Numeration: n}
	switch _, positional := n.Radix(); {
	case n.Signed() && !positional:
		m.Automata = r.signs(n)
	case len(n.Digits()) > maxRadix:
		refuse("%s has more than %d digits", n.Name(), maxRadix)
	case !positional:
		m.Automata = []presburger.Word{m.listed(n.Valid().DFAO(), n), m.listed(abort.Must(n.Adder(r.ctx)).DFAO(), n, n, n)}
	}
	return m
}

// signs returns the automata that state the negative Fibonacci numeration: the valid strings and the adder
// of the positive one, and the relations of a number in that with the same number, and with its negative, in n.
func (r *Recorder) signs(n *presburger.Numeration) (automata []presburger.Word) {
	if !n.Same(abort.Must(presburger.Classic(r.ctx, "neg_fib", n.Order()))) {
		refuse("%s has negative numbers, and is neither a base -k nor the negative Fibonacci numeration", n.Name())
	}
	fib, pairs := abort.Must(presburger.Classic(r.ctx, "fib", n.Order())), abort.Must(builtin.FibonacciChange(r.ctx))
	if n.Order() == presburger.LSD {
		pairs = abort.Must(pairs.Reverse(r.ctx))
	}
	change := &presburger.Relation{Name: "change", Tracks: []*presburger.Numeration{fib, n}, DFA: pairs}
	q := numeral.NewQuery(r.compiler, change.Tracks)
	automata = r.declare(fib).Automata
	for _, x := range []presburger.Term{q.Args[1], presburger.Int(0).Minus(q.Args[1])} {
		written := abort.Must(q.Compile(r.ctx, presburger.Call(change, q.Args[0], x)))
		automata = append(automata, presburger.Word{Tracks: []*presburger.Numeration{n, n}, DFAO: written.DFA.DFAO()})
	}
	return automata
}

// listed pairs an automaton with its tracks, whose digits must be digits of n.
func (n *Numeration) listed(a *automaton.DFAO, tracks ...*presburger.Numeration) presburger.Word {
	for _, track := range tracks {
		digits, radix := track.Digits(), len(n.Digits())
		if !track.Bare() {
			radix = len(digits)
		}
		if slices.Min(digits) < 0 || slices.Max(digits) >= radix {
			refuse("an automaton has digits outside 0 to %d", radix-1)
		}
	}
	return presburger.Word{Tracks: tracks, DFAO: a}
}

// definitionOf returns the definition that stands for o now. An automaton that has none becomes given.
// In Walnut's semantics a track without a numeration is not padded, and a word has every output that some padding gives, which the format cannot say.
func (t *Translator) definitionOf(o *library.Object, walnut bool) *Definition {
	r, tracks := t.Recorder, tracksOf(o)
	bare := slices.ContainsFunc(tracks, (*presburger.Numeration).Bare)
	if walnut && (bare || o.Word != nil) && !r.ignoresPadding(o) {
		refuse("the answer of %s depends on the padding", o.Name)
	}
	if bare && slices.ContainsFunc(tracks, func(n *presburger.Numeration) bool { return len(n.Digits()) != len(r.current.Digits()) }) {
		refuse("%s has no numeration, and its digits are not those of %s", o.Name, r.current.Name())
	}
	if known := r.names[name{o.Kind, o.Name}]; known != nil && known.object == o && (known.system == r.current || !bare && len(tracks) > 0) && (t.mayMix || !known.mixed) {
		return known
	}
	if t.mixes() && len(tracks) > 0 {
		r.enter(tracks[0])
	}
	d := &Definition{Symbol: o.Symbol(), object: o, source: r.sources[o], mixed: !uniform(tracks)}
	if o.Origin == library.BuiltIn {
		if s := builtin.Source(o.Name); s != nil {
			d.source = fixed(s)
		}
	}
	switch f := r.graphs[o]; {
	case o.Function != nil && o.Function.Root != nil:
		d.Kind, d.growth = "floor", abort.Must(limits.GrowthOf(r.ctx, r.current.Numeration))
		d.Automata = []presburger.Word{r.current.listed(abort.Must(o.Function.Graph(r.ctx)).Above.DFA.DFAO(), tracks...)}
	case o.Function != nil:
		refuse("it uses %s, which the certificate does not cover", o.Name)
	case f != nil && r.names[name{library.Function, f.Symbol.Name}] == f:
		d.Kind, d.Vars = "def", resolve.Params(parser.Name{Text: "n"}, parser.Name{Text: "y"})
		d.Body = resolve.New(resolve.Eq, f.Symbol.At(d.Vars[0].Expr()), d.Vars[1].Expr())
	default:
		r.given(d)
	}
	if d.mixed {
		r.emitAs(Note{"remark", o.Name, "its tracks have several numerations"}, d)
		return r.bind(o.Kind, d)
	}
	return r.define(o.Kind, d)
}

// given states d by the automaton of its word or predicate.
func (r *Recorder) given(d *Definition) *Definition {
	if o := d.object; o.Word != nil {
		d.Kind, d.Automata = "word", []presburger.Word{r.current.listed(o.Word.DFAO, o.Word.Tracks...)}
	} else {
		d.Kind, d.Automata = "predicate", []presburger.Word{r.current.listed(o.Relation.DFA.DFAO(), o.Relation.Tracks...)}
	}
	return d
}

// uniform reports whether the tracks that have a numeration have the same.
func uniform(tracks []*presburger.Numeration) bool {
	numeric := slices.DeleteFunc(slices.Clone(tracks), (*presburger.Numeration).Bare)
	return len(slices.CompactFunc(numeric, (*presburger.Numeration).Same)) <= 1
}

// ignoresPadding reports whether zeros at the most significant end never change the answer of o.
func (r *Recorder) ignoresPadding(o *library.Object) bool {
	var a *automaton.DFAO
	switch {
	case o.Word != nil:
		a = o.Word.DFAO
	case o.Relation.DFA.Empty():
		return !slices.ContainsFunc(tracksOf(o), func(n *presburger.Numeration) bool { return n.Zero() < 0 })
	default: // to reject is the same as to lack a transition
		a = abort.Must(o.Relation.DFA.Minimize(r.ctx)).DFAO().Map(func(output int32) int32 { return cmp.Or(output, automaton.Undefined) })
	}
	tracks := tracksOf(o)
	if tracks[0].Order() != r.current.Order() { // a bare set of digits has no order of its own
		ordered := append([]*presburger.Numeration{r.current.Numeration}, tracks[1:]...)
		a, tracks = abort.Must(presburger.Recode(r.ctx, a, tracks, ordered)), ordered
	}
	return numeral.IgnoresPadding(abort.Must(a.Minimize(r.ctx)), tracks)
}
