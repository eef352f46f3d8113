package lower

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// ErrMixed is the cause of the error, or the warning, that one variable is read in two numerations.
var ErrMixed = errors.New("read in two numerations")

// A binding is what a name in scope stands for.
type binding struct {
	name     presburger.Var
	alias    *value                 // set for the index of a sum and a variable fixed at a point
	negated  bool                   // the name stands for minus the track: a negative argument
	reversed bool                   // bound under an odd number of backticks
	num      *presburger.Numeration // the first one that it was read in, as its binder sees it
}

// bind brings b into scope as name, and returns the function that takes it out.
// A variable that hides another is renamed, so a name in a term or a fact means
// the same wherever that is carried.
func (l *lowering) bind(name string, b *binding) (unbind func()) {
	hidden := l.bindings[name]
	b.name, b.reversed = presburger.Var(name), l.reversed
	if hidden != nil {
		l.fresh++
		b.name = presburger.Var(fmt.Sprintf("%s'%d", name, l.fresh))
	}
	l.bindings[name] = b
	return func() {
		delete(l.bindings, name)
		if hidden != nil {
			l.bindings[name] = hidden
		}
	}
}

// variable returns the value of a name standing alone.
func (l *lowering) variable(e *parser.Variable) value {
	b := l.bindings[e.Name]
	if b == nil {
		if c, ok := l.param(e.Name); ok {
			return constant(c)
		}
		if !l.open {
			fail(parser.Errorf(e.Pos, "%s is a free variable", e.Name).
				WithHint("bind it with A or E, or define it with param").
				Suggest(e.Name, slices.Sorted(maps.Keys(l.bindings))))
		}
		b = &binding{name: presburger.Var(e.Name)}
		l.bindings[e.Name] = b
	}
	if b.alias != nil {
		return *b.alias
	}
	return value{variable: b}
}

// bindingOf returns the binding in scope whose track is v, or nil.
func (l *lowering) bindingOf(v presburger.Var) *binding {
	for _, b := range l.bindings {
		if b.name == v && b.alias == nil {
			return b
		}
	}
	return nil
}

// track returns the numeration of b: the one in force at e, if nothing has read b.
func (l *lowering) track(b *binding, e parser.Expr) *presburger.Numeration {
	if b.num == nil {
		l.note(b, l.system(e), e.Info().Pos)
	}
	return b.num
}

// note records that b is read in n.
func (l *lowering) note(b *binding, n *presburger.Numeration, pos parser.Pos) {
	l.orient(n, pos)
	if b.reversed != l.reversed && !n.Bare() {
		n = must(n.Opposite(l.ctx))
	}
	if b.num != nil {
		l.checkClash(string(b.name), b.num, n, pos)
	}
	if b.num == nil || b.num.Bare() {
		b.num = n
	}
}

// checkClash reports one track that is read in two numerations.
func (l *lowering) checkClash(what string, a, b *presburger.Numeration, pos parser.Pos) {
	if a.Same(b) {
		return
	}
	e := parser.Errorf(pos, "%s is %w, %s and %s", what, ErrMixed, a.Name(), b.Name())
	if !a.Bare() && !b.Bare() {
		other := b
		if other.Same(l.Base) {
			other = a
		}
		e = e.WithHint("arithmetic uses the numeration in force; write ?%s first to work in that one", other.Name())
	}
	if !slices.Equal(slices.Sorted(slices.Values(a.Digits())), slices.Sorted(slices.Values(b.Digits()))) {
		fail(e)
	}
	if !a.Bare() && !b.Bare() {
		l.mislead(e)
	}
}

// orient refuses msd beside lsd in the exact semantics. No padding suits both
// orders, so a quantifier would miss the witnesses that are long.
func (l *lowering) orient(n *presburger.Numeration, pos parser.Pos) {
	if !l.exact {
		return
	}
	if l.reversed {
		n = must(n.Opposite(l.ctx))
	}
	if l.first == nil {
		l.first = n
	}
	if l.first.Order() != n.Order() {
		fail(parser.Errorf(pos, "%s and %s read digits in opposite orders, so one formula cannot have both", l.first.Name(), n.Name()).
			WithHint("the reverse command turns an automaton round"))
	}
}

// helper returns a new variable, whose name no script can write.
func (l *lowering) helper(n *presburger.Numeration, pos parser.Pos) presburger.Var {
	l.orient(n, pos)
	l.fresh++
	return presburger.Var(fmt.Sprintf("_%d", l.fresh))
}

// keepTrack returns a formula that is true of every value of b, and makes it a track.
func (l *lowering) keepTrack(b *binding) presburger.Formula {
	n, v := b.num, presburger.Variable(b.name)
	if n.Bare() {
		all := automaton.Constant(must(presburger.Alphabet([]*presburger.Numeration{n})), true)
		return presburger.Call(&presburger.Relation{Name: "any", Tracks: []*presburger.Numeration{n}, DFA: all}, v)
	}
	if b.reversed != l.reversed {
		n = must(n.Opposite(l.ctx))
	}
	return equal(n, v, v)
}
