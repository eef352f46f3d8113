package export

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
)

// Walnut and presburger.Term know a variable by its name. So within a statement
// each name is one variable, and no quantifier hides another.

// unbound returns a variable that no statement has yet.
func (s *script) unbound(name string) *resolve.Var {
	v := &resolve.Var{Num: s.system}
	v.Text = name
	return v
}

// variable returns the variable of the current statement that has a name.
func (s *script) variable(name string) *resolve.Var {
	if s.vars[name] == nil {
		s.vars[name] = s.unbound(name)
	}
	return s.vars[name]
}

// helper returns a variable that is new in the current statement.
func (s *script) helper() *resolve.Var {
	for {
		s.helpers++
		if name := fmt.Sprint("h", s.helpers); s.vars[name] == nil {
			return s.variable(name)
		}
	}
}

// open starts a statement about e, whose free variables are among params, and returns both in its own variables.
func (s *script) open(params []*resolve.Var, e *resolve.Expr) ([]*resolve.Var, *resolve.Expr) {
	s.vars, s.helpers, s.floors = map[string]*resolve.Var{}, 0, map[*resolve.Var]*big.Int{}
	closed := s.instance(&resolve.Expr{Op: resolve.ForAll, Vars: params, Args: []*resolve.Expr{e}}, map[*resolve.Var]*resolve.Expr{})
	return closed.Vars, closed.Last()
}

// instance returns e with terms in the place of variables, and constants folded. A bound
// variable becomes the statement's own of that name, or a helper if the terms have that name.
func (s *script) instance(e *resolve.Expr, terms map[*resolve.Var]*resolve.Expr) *resolve.Expr {
	abort.Check(s.ctx.Err())
	if t := terms[e.Var]; t != nil {
		return t
	} else if e.Value != nil {
		return resolve.Number(e.Value)
	}
	x := &resolve.Expr{Op: e.Op, Var: e.Var, Num: s.system, Symbol: e.Symbol}
	for _, v := range e.Vars {
		own := s.variable(v.Text)
		named := func(y *resolve.Expr) bool { return y.Var != nil && y.Var.Text == v.Text }
		if slices.ContainsFunc(slices.Collect(maps.Values(terms)), func(t *resolve.Expr) bool { return t.Contains(named) }) {
			own = s.helper()
		}
		if e.Op == resolve.Sum || e.Op == resolve.Some { // an index may be negative, and never reaches Walnut
			own = &resolve.Var{Name: own.Name, Num: own.Num, Integer: true}
		}
		terms = maps.Clone(terms)
		x.Vars, terms[v] = append(x.Vars, own), own.Expr()
	}
	for _, arg := range e.Args {
		x.Args = append(x.Args, s.instance(arg, terms))
	}
	if op := e.Op.Written(); op != 0 && op.IsArithmetic() && e.Op != resolve.Monus && x.Args[0].Value != nil && x.Last().Value != nil {
		return resolve.Number(abort.Must(op.Fold(x.Args[0].Value, x.Last().Value)))
	}
	return x
}

func free(e *resolve.Expr) (vars []*resolve.Var) {
	for _, x := range e.Free() {
		vars = append(vars, x.Var)
	}
	return vars
}

func terms(vars []*resolve.Var) (all []*resolve.Expr) {
	for _, v := range vars {
		all = append(all, v.Expr())
	}
	return all
}

// withTracks returns f in a form to which Walnut gives a track for each of vars, which include its free variables.
func withTracks(vars []*resolve.Var, f *resolve.Expr) *resolve.Expr {
	f, tracks := tracked(f)
	for _, v := range vars {
		if !slices.Contains(tracks, v) {
			f = and(resolve.Defined(v.Expr()), f)
		}
	}
	return f
}

// tracked returns f without the two things that Walnut mishandles, and its free variables. Walnut refuses a
// quantifier whose variable does not occur, and lets a truth value absorb its neighbour along with that one's tracks.
func tracked(f *resolve.Expr) (*resolve.Expr, []*resolve.Var) {
	switch f.Op {
	case resolve.Not:
		x, vars := tracked(f.Last())
		return not(x), vars
	case resolve.Exists, resolve.ForAll:
		x, vars := tracked(f.Last())
		bound := slices.DeleteFunc(slices.Clone(f.Vars), func(v *resolve.Var) bool { return !slices.Contains(vars, v) })
		return resolve.Quantify(f.Op, bound, x), without(vars, bound)
	case resolve.And, resolve.Or, resolve.Xor, resolve.Implies, resolve.Iff:
		x, left := tracked(f.Args[0])
		y, right := tracked(f.Last())
		if len(left) == 0 && len(right) > 0 {
			x = resolve.New(resolve.Iff, x, resolve.Defined(right[0].Expr()))
		} else if len(right) == 0 && len(left) > 0 {
			y = resolve.New(resolve.Iff, y, resolve.Defined(left[0].Expr()))
		}
		return resolve.New(f.Op, x, y), append(left, without(right, left)...)
	}
	return f, free(f)
}

func without(vars, others []*resolve.Var) []*resolve.Var {
	return slices.DeleteFunc(vars, func(v *resolve.Var) bool { return slices.Contains(others, v) })
}
