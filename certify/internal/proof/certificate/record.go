package certificate

import (
	"cmp"
	"context"
	"maps"
	"math/big"
	"regexp"
	"slices"
	"sync"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/sequences/definition"
	"github.com/certify/certify/certify/internal/sequences/morphic"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// A Step is a command that was run, what its names meant, and what came of it.
type Step struct {
	Command       parser.Command
	Base          *presburger.Numeration
	Statement     *resolve.Statement     // the command's formula or term, if it has one
	Sequences     *definition.Definition // what a sequence command defines
	Used, Defined []*library.Object

	Unfinished string // why there is no outcome, if there is none
	Failed     bool   // the outcome is not the one that the command states

	Basis, Warnings []string

	Verdict   *bool
	Variables []string        // the tracks of a def
	Witness   []*big.Int      // of the leading quantified variables
	Values    []*big.Int      // of a range; nil if it is infinite
	Below     *big.Int        // the witness is the least among the values below it
	Source    *morphic.Source // of a word that is made by morphisms
	Relations Entry           // of a recurrences or a closed
	Extremes  *Extremes
	Word      *presburger.Word  // of a table
	Tuples    map[int32][]int32 // of a table with an as clause
}

// An Item states one kind of command. The table of commands gives each its own.
type Item func(*Translator)

// Add appends the entries for one command: its statements, or a note that says why there are none.
func (r *Recorder) Add(ctx context.Context, step *Step, state Item) {
	r.ctx = ctx
	h := step.Command.Head()
	command := h.Keyword
	if h.Name.Text != "" {
		command += " " + h.Name.Text
	}
	reason, before := step.Unfinished, len(r.Entries)
	if reason == "" {
		if err := attempt(func() { state(&Translator{Recorder: r, step: step, command: command, fallback: step.Base}) }); err != nil {
			reason = err.Error()
		}
	}
	if last := len(r.Entries) - 1; last >= before { // these remarks qualify the entry after them
		var remarks []Entry
		for _, sentence := range step.Basis {
			remarks = append(remarks, Note{"remark", "basis", sentence})
		}
		for _, sentence := range step.Warnings {
			remarks = append(remarks, Note{"remark", "warning", sentence})
		}
		r.Entries, r.items = slices.Insert(r.Entries, last, remarks...), slices.Insert(r.items, len(r.items)-1, remarks...)
	}
	if reason != "" {
		r.emit(Note{"unchecked", command, reason})
	}
	if step.Failed {
		r.emit(Note{Kind: "failed", Command: command})
	}
}

var identifier = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[A-Za-z]\w*$`) })

// name returns the name of the command's entry.
func (t *Translator) name() string {
	h := t.step.Command.Head()
	name := cmp.Or(h.Name.Text, h.Keyword)
	if !identifier().MatchString(name) {
		refuse("its name is not an identifier")
	}
	return name
}

func (t *Translator) defined(kind library.Kind) *library.Object {
	return find(t.step.Defined, kind, t.step.Command.Head().Name.Text)
}

// definition starts the entry for what the command defines.
func (t *Translator) definition(head string, kind library.Kind) *Definition {
	d := &Definition{Kind: head, Symbol: &resolve.Symbol{Name: t.name()}, object: t.defined(kind)}
	if d.object != nil {
		d.Symbol = d.object.Symbol()
	}
	return d
}

// None is for a command that leaves no trace in a certificate.
func None(*Translator) {}

// Heading is for a command that tells the reader what the next claims are about.
func Heading(t *Translator) { t.emit(Comment(t.step.Command.Head().Source)) }

// Given is for a command whose automaton is taken as it stands.
func Given(t *Translator) {
	t.emit(Note{"remark", t.command, "it builds an automaton or a numeration, which is listed as given where a statement uses it"})
}

// Unproved is for a command that claims no proof.
func Unproved(t *Translator) { t.emit(Note{"remark", t.command, "no proof is claimed"}) }

// Cited is for a command that names a theorem. Its basis says which.
func Cited(t *Translator) { t.emit(Note{"remark", t.command, "a theorem is cited, and not proved"}) }

// Unstated is for a command whose answer the format cannot state.
func Unstated(*Translator) { refuse("the format has no such statement") }

// Claim states a prove or a refute.
func Claim(t *Translator) {
	t.mayMix = true
	body := t.read(t.step.Statement.Expr)
	if t.settle(); t.step.Below != nil {
		body = bounded(body, t.step.Below, len(t.step.Witness), nil)
	}
	t.claim(body, t.step.Witness)
}

// bounded returns a sentence with its first so many variables, and those of outer, below a number.
func bounded(e *resolve.Expr, below *big.Int, count int, outer []*resolve.Expr) *resolve.Expr {
	for _, v := range e.Vars {
		outer = append(outer, resolve.New(resolve.Lt, v.Expr(), resolve.Number(below)))
	}
	return e.Map(func(body *resolve.Expr) *resolve.Expr {
		if len(outer) < count {
			return bounded(body, below, count, outer)
		}
		return resolve.New(map[resolve.Op]resolve.Op{resolve.Exists: resolve.And, resolve.ForAll: resolve.Implies}[e.Op], all(outer...), body)
	})
}

// Infinite states an inf, if strings and numbers are the same to its predicate.
func Infinite(t *Translator) {
	o := find(t.step.Used, library.Predicate, t.step.Command.Head().Name.Text)
	t.walnut = true
	call := t.generic(o)
	if t.settle(); !t.ignoresPadding(o) {
		Unstated(t)
	}
	t.claim(resolve.Quantify(resolve.Infinitely, t.vars, call), nil)
}

func (t *Translator) settleOnNaturals() {
	if t.settle(); t.current.Signed() {
		refuse("its numeration has negative numbers")
	}
}

func (t *Translator) claim(body *resolve.Expr, witness []*big.Int) {
	if len(witness) > 0 && (t.current.Signed() || slices.ContainsFunc(t.systems, (*presburger.Numeration).Signed)) {
		t.claim(body, nil)
		refuse("the format cannot say that its witness is the least, among negative numbers")
	}
	s := &Sentence{t.name(), *t.step.Verdict, body, witness}
	t.state(s, t.claimed(s))
}

// state adds an entry and its item. The exports know one numeration at a time, and are told if there are more.
func (t *Translator) state(e Entry, item string) {
	if t.mixes() {
		e = Note{"unchecked", t.command, t.mixture()}
	}
	t.emitAs(e, text(item))
}

// stateDefinition states a def, a let or a defword. The automaton of a def goes with it, unless it is very large or its digits are bare.
func (t *Translator) stateDefinition(kind library.Kind, d *Definition) {
	t.hints(d.Body, nil)
	parts, o := t.printer.definition(d), d.object
	if d.mixed = t.mixed; o != nil && o.Relation != nil && len(d.Vars) > 0 && !t.bare {
		parts = append(parts, t.listing(o.Relation))
	}
	item := list(slices.DeleteFunc(parts, func(part string) bool { return part == "" })...)
	if t.bind(kind, d); t.mixes() && o != nil && o.Function == nil && uniform(tracksOf(o)) {
		t.emitAs(t.given(&Definition{Symbol: d.Symbol, object: o, system: d.system}), text(item))
	} else {
		t.state(d, item)
	}
}

// Eval states an eval or a def.
func Eval(t *Translator) {
	t.walnut, t.mayMix = true, true
	if o := t.defined(library.Predicate); o != nil {
		t.readIn(tracksOf(o)...)
	}
	body := t.read(t.step.Statement.Expr)
	t.settle()
	// A constant absorbs its neighbours, so a result may lack variables that its formula has.
	var tracks, absorbed []*resolve.Var
	for _, v := range t.step.Statement.Params {
		if slices.Contains(t.step.Variables, v.Text) {
			tracks = append(tracks, v)
		} else if body.Mentions(v) {
			absorbed = append(absorbed, v)
		}
	}
	switch {
	case t.step.Verdict == nil:
		d := t.definition("def", library.Predicate)
		d.Vars, d.Body = tracks, resolve.Quantify(resolve.Exists, absorbed, body)
		t.stateDefinition(library.Predicate, d)
	case *t.step.Verdict:
		t.claim(resolve.Quantify(resolve.ForAll, absorbed, body), nil)
	default:
		t.claim(resolve.Quantify(resolve.Exists, absorbed, body), nil)
	}
	if len(t.step.Command.(*parser.Eval).Vars) > 0 {
		if d := t.definition("let", library.Function); d.object != nil {
			counting := d.object.Function.Body
			t.step.Used = []*library.Object{t.defined(library.Predicate)}
			d.Vars, d.Body = counting.Params, t.read(counting.Expr)
			t.settle()
			t.stateDefinition(library.Function, d)
		}
		refuse("the format has no statement about its matrices")
	}
}

// Let states a let.
// The checker cannot find every graph of a function that counts, so that of one argument comes as a hint.
func Let(t *Translator) {
	t.function("let", library.Function, func(d *Definition) {
		if f := d.object.Function; f.Counts() && !t.mixed && len(f.Tracks) == 1 && abort.Must(f.Kind(t.ctx)) == lower.Synchronized {
			t.hint(d)
		}
	})
}

// hint gives d the automata of its graph.
func (t *Translator) hint(d *Definition) {
	for _, half := range abort.Must(d.object.Function.Graph(t.ctx)).Parts() {
		d.Automata = append(d.Automata, t.current.listed(half.DFA.DFAO(), half.Tracks...))
	}
}

// Word states a word that is made from a term.
func Word(t *Translator) { t.function("defword", library.Word, func(*Definition) {}) }

func (t *Translator) function(head string, kind library.Kind, finish func(*Definition)) {
	d := t.definition(head, kind)
	t.mayMix = true
	t.readIn(tracksOf(d.object)...)
	d.Vars, d.Body = spellable(t.step.Statement.Params), t.read(t.step.Statement.Expr)
	t.settle()
	finish(d)
	t.stateDefinition(kind, d)
}

// Combine states the word by its operands, if they mean the same however they are padded.
func Combine(t *Translator) {
	cmd, d, body := t.step.Command.(*parser.Combine), t.definition("defword", library.Word), resolve.Int(0)
	err := attempt(func() {
		for i, operand := range cmd.Operands {
			o := find(t.step.Used, library.Predicate, operand.Text)
			if o == nil || len(tracksOf(o)) == 0 || slices.ContainsFunc(tracksOf(o), (*presburger.Numeration).Bare) {
				refuse("an operand has no numeration")
			}
			body = resolve.New(resolve.If, t.generic(o), resolve.Int(int64(cmd.Values[i])), body)
			if t.settle(); !t.ignoresPadding(o) {
				refuse("an operand depends on the padding")
			}
		}
	})
	if err != nil || len(cmd.Operands) == 0 {
		Given(t)
		return
	}
	d.Vars, d.Body = t.vars, body
	t.define(library.Word, d)
}

// Sequence states the sequences of a command, with their automata as hints.
func Sequence(t *Translator) {
	entry := &Sequences{Definition: definition.Definition{Least: t.step.Sequences.Least}}
	t.selves = map[*resolve.Symbol]*resolve.Symbol{}
	for _, m := range t.step.Sequences.Members {
		o := find(t.step.Defined, library.Function, m.Self.Name)
		d := &Definition{Symbol: o.Symbol(), object: o}
		entry.Hints, t.selves[m.Self] = append(entry.Hints, d), d.Symbol
		t.readIn(tracksOf(o)...)
	}
	for _, m := range t.step.Sequences.Members {
		stated := *m
		stated.Self, stated.Body = t.selves[m.Self], m.Body.With(t.read(m.Body.Expr), m.Body.Params...)
		entry.Members = append(entry.Members, &stated)
	}
	t.settle()
	for _, d := range entry.Hints {
		if f := d.object.Function; f.Counts() {
			d.Matrices = abort.Must(f.Series(t.ctx)).Representation
		} else {
			t.hint(d)
		}
	}
	for _, d := range entry.Hints {
		t.graphs[find(t.step.Defined, library.Predicate, d.Symbol.Name)] = t.bind(library.Function, d)
		delete(t.graphs, nil) // a regular sequence has no predicate
	}
	t.emit(entry)
}

// subject returns the function or the word that a table, a range or a limits is about, applied to t.vars.
func (t *Translator) subject(name string) *resolve.Expr {
	o := cmp.Or(find(t.step.Used, library.Function, name), find(t.step.Used, library.Word, name))
	if o == nil {
		refuse("%s is neither a function nor a word", name)
	} else if len(tracksOf(o)) == 0 {
		refuse("%s has no argument", name)
	}
	return t.generic(o)
}

// startingAt returns the formula that the first of t.vars is at least from, or 0 if that is nil.
func (t *Translator) startingAt(from *big.Int) *resolve.Expr {
	return resolve.New(resolve.Ge, t.vars[0].Expr(), resolve.Number(cmp.Or(from, new(big.Int))))
}

// Table states a table, and its legend.
func Table(t *Translator) {
	cmd, d, w := t.step.Command.(*parser.Table), t.definition("table", library.Word), t.step.Word
	d.Body = t.subject(t.name())
	var parts, legend []*resolve.Expr
	for _, name := range cmd.As {
		parts = append(parts, t.subject(name.Text))
	}
	t.settleOnNaturals()
	is := func(x *resolve.Expr, c int32) *resolve.Expr { return resolve.New(resolve.Eq, x, resolve.Int(int64(c))) }
	for _, output := range slices.Sorted(maps.Keys(t.step.Tuples)) {
		var values []*resolve.Expr
		for i, part := range parts {
			values = append(values, is(part, t.step.Tuples[output][i]))
		}
		legend = append(legend, resolve.New(resolve.Implies, is(d.Body, output), all(values...)))
	}
	if legend != nil {
		body := resolve.Quantify(resolve.ForAll, t.vars, resolve.New(resolve.Implies, t.startingAt(cmd.From), all(legend...)))
		t.emit(&Sentence{Name: t.name() + "_legend", Verdict: true, Body: body})
	}
	if d.object == nil { // the table of a word does not replace that word
		d.Symbol = &resolve.Symbol{Name: t.name() + "_shown", Tracks: w.Tracks, Word: w}
	}
	d.Vars, d.From, d.Digits = t.vars, cmp.Or(cmd.From, new(big.Int)), cmd.Digits
	d.Automata = []presburger.Word{t.current.listed(w.DFAO, w.Tracks...)}
	t.define(library.Word, d)
}

// Range states a range.
func Range(t *Translator) {
	m := &Measure{Kind: "range", Name: t.name(), Term: t.subject(t.name()), Numbers: t.step.Values}
	if m.Numbers == nil {
		m.Kind = "infinite"
	}
	m.Vars, m.Where = t.vars, t.startingAt(t.step.Command.(*parser.Range).From)
	t.settleOnNaturals()
	t.emit(m)
}
