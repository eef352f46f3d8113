package lower

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// An atom with an undefined term is false, which can make a sentence true for no reason that its reader sees.
// This file finds where that can happen. A read counts unless a guard keeps it from mattering: the test of
// an if, or the other operand of &, | or =>, on either side, where that settles the matter and is itself defined.

// maxUndefinedTerms is the number of terms that one statement is warned of.
const maxUndefinedTerms = 3

// WarnUndefined warns in s of the terms that it reads where they are undefined, with the least such values.
func (env Env) WarnUndefined(ctx context.Context, s *resolve.Statement) error {
	reads, err := env.Reads(ctx, s, func(e *resolve.Expr) *resolve.Expr { return env.undefined(ctx, e) })
	for _, r := range reads {
		problem := map[resolve.Op]string{resolve.Apply: "reads an undefined term", resolve.Call: "has a negative argument"}[r.Node.Op]
		hint := "an atom with an undefined term is false"
		if s.Contains(func(e *resolve.Expr) bool { return e.Fill && slices.Contains(e.Args, r.Node) }) {
			hint = "arithmetic on a word gives 0 in its gaps"
		}
		s.Warn(&parser.Error{Pos: r.Node.Pos, Message: r.Node.Text + " " + cmp.Or(problem, "is undefined") + r.At(), Hint: hint, Err: resolve.ErrMisleads})
	}
	return unfinished(s, "whether it reads an undefined term", err)
}

// A Read is a node that is evaluated under some condition, with the least values of the variables around it at which it is.
type Read struct {
	Node  *resolve.Expr
	vars  []*resolve.Var
	point []*big.Int
}

// At returns the values in the form " at i = 0, n = 3", or "" if there are none.
func (r Read) At() string {
	var parts []string
	for i, x := range r.point {
		parts = append(parts, fmt.Sprintf("%s = %v", r.vars[i].Text, x))
	}
	if parts == nil {
		return ""
	}
	return " at " + strings.Join(parts, ", ")
}

// Reads returns the first few terms of s whose value matters at a place where the formula that when gives for them holds.
func (env Env) Reads(ctx context.Context, s *resolve.Statement, when func(*resolve.Expr) *resolve.Expr) (reads []Read, err error) {
	defer abort.Catch(&err)
	// A formula made of guards may be one that cannot be lowered. Then it rules nothing out.
	possible := func(vars []*resolve.Var, f *resolve.Expr) (bool, error) {
		holds, err := env.Holds(ctx, s.With(f, vars...))
		if IsLimit(err) {
			abort.Fail(err)
		}
		return holds || err != nil, err
	}
	var unsettled []resolve.Site
	for i, site := range s.Sites(when, resolve.Site.Reached) {
		seen := slices.IndexFunc(reads, func(r Read) bool { return r.Node.Text == site.Node.Text })
		if seen < 0 && len(reads) == maxUndefinedTerms {
			continue
		}
		vars := slices.Concat(s.Params, site.Vars)
		if holds, _ := possible(vars, resolve.Join(resolve.And, append(site.PlainGuards(), site.When)...)); !holds {
			continue
		}
		if unsettled == nil {
			unsettled = s.Sites(when, matters(when))
		}
		f := matters(when)(unsettled[i])
		holds, open := possible(vars, f)
		if open != nil {
			f = site.Reached()
			holds, open = possible(vars, f)
		}
		if errors.Is(open, ErrRegular) {
			err = open
			continue
		} else if !holds {
			continue
		}
		r := Read{Node: site.Node, vars: slices.DeleteFunc(vars, func(v *resolve.Var) bool { return !f.Mentions(v) })}
		r.point, _ = env.Least(ctx, s.With(f, r.vars...)) // the read is certain, with its values or without
		if seen < 0 {
			reads = append(reads, r)
		} else if slices.Equal(reads[seen].vars, r.vars) && r.point != nil && slices.CompareFunc(r.point, reads[seen].point, (*big.Int).Cmp) < 0 {
			reads[seen] = r
		}
	}
	return reads, err
}

// matters returns the formula for "the site is reached, and no right operand settles the matter without such a site of its own".
func matters(when func(*resolve.Expr) *resolve.Expr) func(resolve.Site) *resolve.Expr {
	return func(site resolve.Site) *resolve.Expr {
		all := []*resolve.Expr{site.Reached()}
		for _, connective := range site.Later {
			right := connective.Last()
			open := right
			if connective.Op != resolve.And {
				open = resolve.New(resolve.Not, right)
			}
			all = append(all, resolve.New(resolve.Or, open, resolve.Anywhere(right.Sites(when, resolve.Site.Reached), resolve.Site.Reached)))
		}
		return resolve.Join(resolve.And, all...)
	}
}

// undefined returns the formula for "e is at fault, though its arguments are defined", or nil if it evidently never is.
func (env Env) undefined(ctx context.Context, e *resolve.Expr) *resolve.Expr {
	var cases []*resolve.Expr
	switch {
	case e.Op == resolve.Least, e.Op == resolve.Greatest:
		return resolve.New(resolve.Not, resolve.Defined(e))
	case e.Op == resolve.Count:
		return resolve.Quantify(resolve.Infinitely, e.Vars, e.Last())
	case e.Op == resolve.Apply && env.function(e).flawed(ctx) != nil:
		return resolve.New(resolve.Eq, env.function(e).flawed(ctx).Symbol().At(e.Args...), resolve.Int(1))
	case e.Op == resolve.Index && env.hasGap(ctx, e.Symbol.Word):
		for _, arg := range e.Args {
			cases = append(cases, resolve.Defined(arg))
		}
		return resolve.Join(resolve.And, append(cases, resolve.New(resolve.Not, resolve.Defined(e)))...)
	case e.Op == resolve.Index, e.Op == resolve.Call && !e.Symbol.BuiltIn:
		for i, arg := range e.Args {
			if !e.Symbol.Tracks[i].Signed() && !arg.Natural() {
				cases = append(cases, resolve.New(resolve.Lt, arg, resolve.Int(0)))
			}
		}
	}
	if cases == nil {
		return nil
	}
	return resolve.Join(resolve.Or, cases...)
}

func (env Env) hasGap(ctx context.Context, w *presburger.Word) bool {
	return abort.Must(env.Gap(ctx, w)) != nil
}

// Gap returns the least numbers at which w has no output, or nil if it has one at all numbers or reads bare digits.
func (env Env) Gap(ctx context.Context, w *presburger.Word) ([]*big.Int, error) {
	if numeral.Complete(w.DFAO) && !slices.Contains(w.DFAO.Outputs(), automaton.Undefined) || slices.ContainsFunc(w.Tracks, (*presburger.Numeration).Bare) {
		return nil, nil
	}
	q := numeral.NewQuery(env.Compiler, w.Tracks)
	return q.Least(ctx, q.Gives(w, automaton.Undefined))
}

// flawed returns the function that is 1 where f reads an undefined term, and else 0. It is nil if f evidently never does.
func (f *Function) flawed(ctx context.Context) *Function {
	if f.flaw != nil {
		return *f.flaw
	}
	var flaw *Function
	when := func(e *resolve.Expr) *resolve.Expr { return f.env.undefined(ctx, e) }
	if f.Body != nil && f.Body.Contains(func(e *resolve.Expr) bool { return when(e) != nil }) {
		define := func(reached func(resolve.Site) *resolve.Expr) (*Function, error) {
			indicator := resolve.Indicator(resolve.Anywhere(f.Body.Sites(when, reached), reached))
			indicator.Num = f.Numeration
			return f.env.Let(ctx, f.Name+"_undefined", f.Body.With(indicator, f.Body.Params...))
		}
		var err error
		if flaw, err = define(matters(when)); err != nil {
			flaw = abort.Must(define(resolve.Site.Reached))
		}
	}
	f.flaw = &flaw
	return flaw
}

// Undefined returns the formula "at args, f reads an undefined term".
func (f *Function) Undefined(ctx context.Context, args []presburger.Term) (_ presburger.Formula, err error) {
	defer abort.Catch(&err)
	if f.flawed(ctx) == nil {
		return presburger.Bool(false), nil
	}
	return f.flawed(ctx).Compare(ctx, args, integer(1), presburger.Eq, presburger.Int(1))
}
