// Package lower turns a resolved tree into a core formula, which package presburger compiles.
//
// A term becomes a linear form over variables and helpers. Side conditions fix each helper
// uniquely, or fail where the term is undefined, and the helpers are quantified at the atom
// that holds the term. So an undefined term makes its atom false, and no helper is ever free
// under a negation. With the automaton $a of y = a(n),
//
//	a(n) + n/2 < 9   becomes   Eh,q h+q<9 & $a(n,h) & (Er n=2*q+r & r<=1)
//
// A let is compiled to automata, never substituted. The errors of this stage are those that
// take automata to find, such as a product whose factors both have infinitely many values.
//
// A term that counts may have no automaton. series.go makes it a linear representation, lift.go looks for an
// automaton of that, and search.go settles what it can without one.
package lower

import (
	"context"
	"fmt"
	"math/big"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// Limits on input.
const (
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

// An Env is what a statement is lowered in. Like its Compiler, it is not for concurrent use.
type Env struct {
	Compiler *presburger.Compiler
	Base     *presburger.Numeration        // for a node that nobody wrote, and that names none
	Self     map[*resolve.Symbol]*Function // stand for the sequences that are being defined
	Plain    bool                          // no term may count
}

// Formula lowers a formula. Its parameters are the free variables, under their own names.
func (env Env) Formula(ctx context.Context, s *resolve.Statement) (_ presburger.Formula, err error) {
	defer abort.Catch(&err)
	l := env.start(ctx, s)
	l.bind(s.Params)
	return l.formula(s.Expr).Formula, nil
}

// Least returns the least values of the parameters of s, first one first, at which it holds, or nil if it never does.
func (env Env) Least(ctx context.Context, s *resolve.Statement) (_ []*big.Int, err error) {
	defer abort.Catch(&err)
	return env.start(ctx, s).example(s.Expr, true, s.Params).least(), nil
}

func (l *lowering) least(f presburger.Formula, names []presburger.Var, vars []*resolve.Var) []*big.Int {
	point, _, err := l.Compiler.Least(l.ctx, f, names, tracksOf(vars))
	return abort.Must(point, err)
}

func tracksOf(vars []*resolve.Var) (tracks []*presburger.Numeration) {
	for _, v := range vars {
		tracks = append(tracks, v.Num)
	}
	return tracks
}

// A lowering is the state of one walk over a tree.
type lowering struct {
	Env
	ctx       context.Context
	statement *resolve.Statement

	tracks   map[*resolve.Var]presburger.Term // a track, or minus one for a negative argument
	values   map[*resolve.Var]value           // of the index of a sum, and a variable that is fixed at a point
	taken    map[string]bool                  // the names of the tracks in scope
	fresh    int                              // numbers the helpers and the renamed variables
	sumTerms int
	reversed bool             // under an odd number of backticks
	shared   map[string]value // the terms of this atom that have helpers
	knowledge

	counts, probing bool               // some term may count; see [lowering.probe]
	searching       bool               // the values are bounded, so that a term has a DFAO unless that is too large
	tried           *resolve.Statement // a term for which, as a whole, no automaton was found
}

// start begins a walk over s, which is nil if there is no tree.
func (env Env) start(ctx context.Context, s *resolve.Statement) *lowering {
	if s == nil {
		s = new(resolve.Statement)
	}
	return &lowering{
		Env: env, ctx: ctx, statement: s, counts: !s.Strings && env.mayCount(s.Expr),
		tracks: map[*resolve.Var]presburger.Term{}, values: map[*resolve.Var]value{}, taken: map[string]bool{},
		shared: map[string]value{}, knowledge: knowledge{ranges: map[presburger.Var]interval{}},
	}
}

// bind gives each variable a track until unbind is called. One that hides another
// gets a new name, so a name in a term or a fact means the same wherever that is carried.
func (l *lowering) bind(vars []*resolve.Var) (names []presburger.Var, unbind func()) {
	outer := make([]presburger.Term, len(vars))
	for i, v := range vars {
		name := v.Text
		if l.taken[name] {
			l.fresh++
			name = fmt.Sprintf("%s'%d", name, l.fresh)
		}
		names, l.taken[name] = append(names, presburger.Var(name)), true
		outer[i], l.tracks[v] = l.tracks[v], presburger.Variable(names[i])
	}
	return names, func() {
		for i, v := range vars {
			l.tracks[v], l.taken[string(names[i])] = outer[i], false
		}
	}
}

// helper returns a new variable, whose name no script can write.
func (l *lowering) helper(n *presburger.Numeration, pos parser.Pos) presburger.Var {
	l.orient(n, pos)
	l.fresh++
	return presburger.Var(fmt.Sprintf("_%d", l.fresh))
}

func (l *lowering) orient(n *presburger.Numeration, pos parser.Pos) {
	abort.Check(l.statement.Orient(l.ctx, n, l.reversed, pos))
}

func integer(n int) *big.Int { return big.NewInt(int64(n)) }
