// Package lower turns the syntax tree of a formula into a core formula.
//
// It has two semantics. Walnut's, for eval and def, keeps every intermediate
// result inside the numeration's domain. The exact one, for every other
// command, computes over the integers.
//
// Both reduce a term to a linear form over variables and helpers. Side
// conditions fix each helper uniquely, or fail where the term is undefined, and
// the helpers are quantified at the atom that holds the term. So an undefined
// term makes its atom false, and no helper is ever free under a negation.
//
// A let is compiled to automata, never substituted, so no variable is captured.
package lower

import (
	"context"
	"errors"
	"maps"
	"math/big"
	"slices"

	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// Limits on input.
const (
	// MaxSumTerms is the number of terms that the sums of one formula may have in all.
	MaxSumTerms = 10_000
	// MaxParameters is the number of parameters of a function. Each one doubles
	// the patterns of signs that may need an automaton.
	MaxParameters = 8
	// MaxFactorValues is the number of values that a factor or a divisor may
	// take. Each is a case of its own.
	MaxFactorValues = 1024
	// MaxValues is the size of a listed range, and the number of outputs of a
	// word that is made from a function.
	MaxValues = 1 << 16
)

// An Env is what a formula is read in. Like its Compiler, it is not for concurrent use.
type Env struct {
	Scope    Scope
	Compiler *presburger.Compiler
	Base     *presburger.Numeration // in force where the formula names none
}

// Lowered is a core formula, with what was learnt on the way to it.
type Lowered struct {
	Formula  presburger.Formula
	Uses     []Use // in order of first use
	Warnings []*parser.Error
}

// Walnut lowers the formula of an eval or a def.
func (env Env) Walnut(ctx context.Context, e parser.Expr) (_ *Lowered, err error) {
	defer catch(&err)
	l := env.start(ctx)
	l.exact, l.open = false, true
	l.checkGrouping(e)
	return new(l.result(l.formula(e).Formula)), nil
}

// An Open formula has free variables.
type Open struct {
	Lowered
	Vars   []presburger.Var // in ASCII order
	Tracks []*presburger.Numeration
}

// Exact lowers a formula that may have free variables, in the exact semantics.
func (env Env) Exact(ctx context.Context, e parser.Expr) (_ *Open, err error) {
	defer catch(&err)
	l := env.start(ctx)
	l.open = true
	l.checkGrouping(e)
	open := &Open{Lowered: l.result(l.formula(e).Formula)}
	for _, name := range slices.Sorted(maps.Keys(l.bindings)) {
		b := l.bindings[name]
		open.Vars = append(open.Vars, b.name)
		open.Tracks = append(open.Tracks, l.track(b, e))
	}
	return open, nil
}

// A lowering is the state of one walk over a tree.
type lowering struct {
	Env
	ctx   context.Context
	exact bool // the exact semantics, not Walnut's
	open  bool // free variables are allowed

	bindings map[string]*binding
	fresh    int // numbers the helpers and the renamed variables
	sumTerms int
	reversed bool                   // under an odd number of backticks
	first    *presburger.Numeration // the first one read, which fixes the order
	shared   map[string]value       // the terms of this atom that have helpers
	knowledge

	uses     captured
	warnings []*parser.Error
	words    map[*presburger.Word]*presburger.Word // to their single-valued forms

	rule       *ruleCalls         // set while the rule of a sequence is lowered
	implies    parser.Expr        // the implication whose hypothesis is wanted
	hypothesis presburger.Formula // that hypothesis, with those around it
}

func (env Env) start(ctx context.Context) *lowering {
	return &lowering{
		Env: env, ctx: ctx, exact: true,
		bindings:  map[string]*binding{},
		shared:    map[string]value{},
		knowledge: knowledge{ranges: map[presburger.Var]interval{}},
		words:     map[*presburger.Word]*presburger.Word{},
	}
}

func (l *lowering) result(f presburger.Formula) Lowered {
	return Lowered{Formula: f, Uses: l.uses, Warnings: l.warnings}
}

// An abort carries an error from the depths of a walk to the exported function
// that began it, as in text/template.
type abort struct{ err error }

func fail(err error) { panic(abort{err}) }

func must[T any](v T, err error) T {
	if err != nil {
		fail(err)
	}
	return v
}

// catch is deferred by every exported function that may fail.
func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case abort:
		*err = r.err
	default:
		panic(r)
	}
}

// mislead reports a form that can mislead a reader: an error in the exact
// semantics, and a warning in Walnut's.
func (l *lowering) mislead(e *parser.Error) {
	if l.exact {
		fail(e)
	}
	l.warn(e)
}

func (l *lowering) warn(e *parser.Error) {
	if !slices.ContainsFunc(l.warnings, func(w *parser.Error) bool { return w.Message == e.Message }) {
		l.warnings = append(l.warnings, e)
	}
}

// at gives err a position, unless it has one.
func at(pos parser.Pos, err error) error {
	inner, ok := errors.AsType[*parser.Error](err)
	if ok && inner.Pos.IsValid() {
		return err
	}
	e := parser.Errorf(pos, "%w", err)
	if ok {
		e.Hint = inner.Hint
	}
	return e
}

func integer(n int) *big.Int { return big.NewInt(int64(n)) }
