package certificate

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// refuse says why a command has no counterpart in the format, and returns from attempt.
func refuse(format string, args ...any) { abort.Fail(fmt.Errorf(format, args...)) }

func attempt(work func()) (err error) {
	defer abort.Catch(&err)
	work()
	return nil
}

// A Translator states one command. A statement comes after what it needs, so it first
// collects the numerations that its trees read a variable in, and the names that they use.
type Translator struct {
	*Recorder
	step    *Step
	command string                              // its keyword and name
	walnut  bool                                // Walnut's semantics, in place of the exact one
	bare    bool                                // some variable has no numeration
	selves  map[*resolve.Symbol]*resolve.Symbol // for each sequence being defined, the symbol of its entry
	vars    []*resolve.Var                      // of a command that has no formula to name them

	printer
	mayMix  bool // the item may have several numerations
	mixed   bool // it has, or it rests on a definition that has
	strings bool // an argument is written in another numeration than its track reads

	systems  []*presburger.Numeration
	fallback *presburger.Numeration // for a statement that reads no variable in any
	named    []reference
}

// A reference is a node that is tied to its definition once the numeration is known.
type reference struct {
	*resolve.Expr
	object *library.Object // nil for the built-in power
}

func (t *Translator) readIn(systems ...*presburger.Numeration) {
	for _, n := range systems {
		if !n.Bare() && !slices.ContainsFunc(t.systems, n.Same) {
			t.systems = append(t.systems, n)
		}
	}
}

// spellable returns vars, if the format allows their names.
func spellable(vars []*resolve.Var) []*resolve.Var {
	for _, v := range vars {
		if strings.ContainsAny(v.Text[:1], "AEI") {
			refuse("the variable %s starts like a quantifier", v)
		}
	}
	return vars
}

// onlyIf returns the term that is x where f holds, and undefined elsewhere.
func onlyIf(f, x *resolve.Expr) *resolve.Expr {
	return resolve.New(resolve.If, f, x, resolve.New(resolve.Monus, resolve.Int(0), resolve.Int(1)))
}

// all returns the conjunction of one formula or more, grouped so that it is written as one list.
func all(parts ...*resolve.Expr) *resolve.Expr {
	f := parts[0]
	for _, part := range parts[1:] {
		f = resolve.New(resolve.And, f, part)
	}
	return f
}

// read notes what e needs, and returns it without the forms that the format lacks.
func (t *Translator) read(e *resolve.Expr) *resolve.Expr {
	if e.Num != nil && !e.Num.Bare() {
		t.fallback = e.Num
	}
	if e.Digits != nil {
		t.readIn(e.Digits)
	}
	if e.Pinned || e.Op == resolve.Variable && e.Num != nil {
		t.readIn(e.Num)
	}
	spellable(e.Vars)
	x := apart(e).Map(t.read)
	switch {
	case e.Op == resolve.Variable:
		t.bare = t.bare || e.Var.Num.Bare()
	case e.Op == resolve.Invalid:
		return resolve.Int(0)
	case e.Op == resolve.Reverse:
		refuse("it reverses a formula")
	case e.Op == resolve.Where:
		return onlyIf(x.Args[0], x.Last())
	case e.Symbol != nil:
		t.reference(x)
	case e.Fill:
		x.Fill = false
		return t.filled(x)
	}
	return x
}

// apart renames a variable that e binds if another in its scope has the name. Sugar can make such a tree.
func apart(e *resolve.Expr) *resolve.Expr {
	for i, v := range e.Vars {
		captures := func(name string) bool {
			return slices.ContainsFunc(e.Last().Free(), func(x *resolve.Expr) bool { return x.Var != v && x.Var.Text == name })
		}
		if !captures(v.Text) {
			continue
		}
		renamed := *v
		for j := 1; captures(renamed.Text); j++ {
			renamed.Text = v.Text + strconv.Itoa(j)
		}
		e = e.Substitute(map[*resolve.Var]*resolve.Expr{v: renamed.Expr()})
		e.Vars = slices.Replace(slices.Clone(e.Vars), i, i+1, &renamed)
	}
	return e
}

// filled returns e, an operator on words, with 0 where one of them has a gap at its index.
func (t *Translator) filled(e *resolve.Expr) *resolve.Expr {
	var inside []*resolve.Expr
	gaps := false
	for _, arg := range e.Args {
		if arg.Op != resolve.Index {
			inside = append(inside, resolve.Defined(arg))
			continue
		}
		for i, index := range arg.Args {
			if inside = append(inside, resolve.New(resolve.Ge, index, resolve.Int(0))); arg.Symbol.Tracks[i].Signed() {
				inside[len(inside)-1] = resolve.Defined(index)
			}
		}
		gaps = gaps || t.gaps(arg.Symbol)
	}
	if !gaps {
		return e
	}
	return resolve.New(resolve.If, resolve.Defined(e), e, onlyIf(all(inside...), resolve.Int(0)))
}

// reference notes the use of a predicate, a word or a function.
func (t *Translator) reference(e *resolve.Expr) {
	t.readIn(e.Symbol.Tracks...)
	for i, track := range e.Symbol.Tracks {
		t.strings = t.strings || e.Args[i].Digits != nil && !e.Args[i].Digits.Same(track)
	}
	kind := map[resolve.Op]library.Kind{resolve.Call: library.Predicate, resolve.Index: library.Word, resolve.Apply: library.Function}[e.Op]
	switch o := find(t.step.Used, kind, e.Symbol.Name); {
	case kind == library.Function && e.Symbol.Function == nil:
		e.Symbol = t.selves[e.Symbol]
	case o == nil && !e.Symbol.BuiltIn:
		refuse("%s is not in the record of the run", e.Symbol.Name)
	default:
		t.refer(e, o)
	}
}

// refer notes that e names o.
func (t *Translator) refer(e *resolve.Expr, o *library.Object) *resolve.Expr {
	if o != nil {
		t.readIn(tracksOf(o)...)
	}
	t.named = append(t.named, reference{e, o})
	return e
}

// generic returns o applied to t.vars, which the first call chooses.
func (t *Translator) generic(o *library.Object) *resolve.Expr {
	vars, e := o.Symbol().Generic()
	if t.vars == nil {
		t.vars = vars
	}
	for i, v := range t.vars {
		e.Args[i] = v.Expr()
	}
	return t.refer(e, o)
}

func find(objects []*library.Object, kind library.Kind, name string) *library.Object {
	for _, o := range objects {
		if o.Kind == kind && o.Name == name {
			return o
		}
	}
	return nil
}

func tracksOf(o *library.Object) []*presburger.Numeration {
	if o.Function != nil {
		return append(slices.Clone(o.Function.Tracks), o.Function.Numeration)
	}
	return o.Symbol().Tracks
}

// mixes reports whether the statement itself has several numerations.
func (t *Translator) mixes() bool { return len(t.systems) > 1 }

// settle enters the numeration of the statement, or its first, and defines whatever it names that is not yet defined.
func (t *Translator) settle() {
	if t.mixed = t.mixes(); t.mixed && !t.numeric() {
		refuse("%s", t.mixture())
	}
	for _, n := range t.systems {
		if !slices.ContainsFunc(t.numerations, func(m *Numeration) bool { return m.Same(n) }) {
			t.enter(n)
		}
	}
	t.enter(append(t.systems, t.fallback)[0])
	home := t.current
	if _, positional := home.Radix(); t.bare && !positional {
		refuse("a variable has no numeration, and ranges over strings that %s lacks", home.Name())
	}
	for _, ref := range t.named {
		if ref.object != nil {
			d := t.definitionOf(ref.object, t.walnut)
			ref.Symbol, t.mixed = d.Symbol, t.mixed || d.mixed
		} else if t.names[name{library.Predicate, "power"}] != nil {
			refuse("the built-in power is hidden by an earlier predicate")
		}
	}
	t.enter(home.Numeration)
	if t.named, t.by = nil, map[*resolve.Expr]string{}; t.mixes() {
		t.home = home.Numeration
	}
}

func (t *Translator) mixture() string {
	return fmt.Sprintf("it mixes the numerations %s and %s", t.systems[0].Name(), t.systems[1].Name())
}

// numeric reports whether the format can state a mixture of numerations. That must be about numbers, and not about strings of digits.
func (t *Translator) numeric() bool {
	if s := t.step.Statement; s != nil && slices.ContainsFunc(s.Warnings, func(w *parser.Error) bool { return errors.Is(w, resolve.ErrMixed) }) {
		return false
	}
	return t.mayMix && !t.bare && !t.strings &&
		!slices.ContainsFunc(t.systems, func(n *presburger.Numeration) bool { return n.Order() != t.systems[0].Order() }) &&
		!slices.ContainsFunc(t.named, func(ref reference) bool {
			return ref.object == nil || slices.ContainsFunc(tracksOf(ref.object), (*presburger.Numeration).Bare)
		})
}
