package lower

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/parser"
)

// A Verdict is the truth of a claim, with what explains it.
type Verdict struct {
	True bool
	// Witness is the least counterexample of a false universal sentence, or the
	// least example of a true existential one, in the quantifier's order.
	Witness []Value
	Terms   []Value // the terms of the claim at the witness
	// Stopped is the limit that was met while the witness was sought. The verdict stands without one.
	Stopped error
	// Below, unless it is nil, says that the witness is only the least among the values below it.
	Below *big.Int
}

// A Value is a variable or a term, and the number that it is.
type Value struct {
	Text  string
	Value *big.Int // nil if the term is undefined
}

// IsLimit reports whether err says that time or memory ran out.
func IsLimit(err error) bool {
	return slices.ContainsFunc([]error{context.Canceled, context.DeadlineExceeded, automaton.ErrMemory, automaton.ErrTooLarge},
		func(limit error) bool { return errors.Is(err, limit) })
}

// Decide decides a sentence, and warns in s of each hypothesis of a true one that nothing satisfies.
func (env Env) Decide(ctx context.Context, s *resolve.Statement) (_ *Verdict, err error) {
	defer abort.Catch(&err)
	l := env.start(ctx, s)
	negated, op, vars, body := open(s.Expr)
	x := l.example(body, op != resolve.ForAll, vars)
	var exists bool
	abort.Check(abort.At(s.Pos, attempt(func() { exists = x.exists() })))
	truth := exists == (op != resolve.ForAll)
	v := &Verdict{True: truth != negated, Below: x.below}
	if len(vars) > 0 && exists {
		if v.Stopped = l.explain(v, x, vars, body); v.Stopped != nil && !IsLimit(v.Stopped) {
			return nil, v.Stopped
		}
	}
	if v.True {
		err = unfinished(s, "whether its hypotheses can hold", env.warnVacuous(ctx, s))
	}
	return v, err
}

// unfinished turns a limit that stops a check of s, once its verdict is known, into a warning.
func unfinished(s *resolve.Statement, question string, err error) error {
	if IsLimit(err) {
		s.Warn(&parser.Error{Pos: s.Pos, Message: "a limit was reached before it was known " + question, Err: resolve.ErrMisleads})
		return nil
	} else if errors.Is(err, ErrRegular) {
		s.Warn(&parser.Error{Pos: s.Pos, Message: "it is not known " + question, Err: resolve.ErrMisleads})
		return nil
	}
	return err
}

// open strips the negations and then the first block of like quantifiers from e.
func open(e *resolve.Expr) (negated bool, op resolve.Op, vars []*resolve.Var, body *resolve.Expr) {
	for ; e.Op == resolve.Not; e = e.Last() {
		negated = !negated
	}
	for op = e.Op; e.Op == op && (op == resolve.Exists || op == resolve.ForAll); e = e.Last() {
		vars = append(vars, e.Vars...)
	}
	return negated, op, vars, e
}

// explain fills in the least example, which exists, and the terms of body there.
func (l *lowering) explain(v *Verdict, x example, vars []*resolve.Var, body *resolve.Expr) (err error) {
	defer abort.Catch(&err)
	point := x.least()
	if point == nil {
		return errors.New("internal error: the claim was decided, but the example that settles it was not found")
	}
	for i, variable := range vars {
		v.Witness = append(v.Witness, Value{variable.Text, point[i]})
	}
	for _, e := range telling(body, vars) {
		// A term may have a meaning only under its hypothesis, as a quotient has.
		if value, err := l.evaluate(e, vars, point); err == nil {
			v.Terms = append(v.Terms, Value{e.Text, value})
		}
	}
	return nil
}

// maxShownTerms keeps a counterexample readable.
const maxShownTerms = 12

// telling returns the terms worth showing: the sides of the comparisons, then the
// words and functions in them. Under an inner quantifier or a sum, there are none.
func telling(body *resolve.Expr, vars []*resolve.Var) (terms []*resolve.Expr) {
	var sides, calls []*resolve.Expr
	var visit func(e *resolve.Expr)
	visit = func(e *resolve.Expr) {
		switch {
		case e.Vars != nil:
			return
		case e.Op == resolve.Index || e.Op == resolve.Apply:
			calls = append(calls, e)
		case e.Op.Written().IsComparison() && e.Text != "":
			sides = append(sides, e.Args...)
		}
		for _, arg := range e.Args {
			visit(arg)
		}
	}
	visit(body)
	for _, e := range slices.Concat(sides, calls) {
		seen := slices.ContainsFunc(terms, func(t *resolve.Expr) bool { return t.Text == e.Text })
		if (e.Symbol != nil || e.Op != resolve.Variable && e.Mentions(vars...)) && !seen {
			if terms = append(terms, e); len(terms) == maxShownTerms {
				break
			}
		}
	}
	return terms
}

// Value returns the value of a term at values of its parameters, or nil if it is undefined there.
func (env Env) Value(ctx context.Context, s *resolve.Statement, point ...*big.Int) (*big.Int, error) {
	return env.start(ctx, s).evaluate(s.Expr, s.Params, point)
}

// evaluate returns the value of a term at a point, or nil if it is undefined there.
func (l *lowering) evaluate(e *resolve.Expr, vars []*resolve.Var, point []*big.Int) (_ *big.Int, err error) {
	defer abort.Catch(&err)
	l = l.start(l.ctx, l.statement.With(e))
	for i, v := range vars {
		l.values[v] = constant(point[i])
	}
	v := l.term(e)
	if n, ok := v.number(); ok {
		return n, nil
	}
	n := l.common(e, v)
	v = l.read(v, n, e)
	v.num = n
	if r := l.rangeOf(v, nil, 1); len(r.values) > 0 {
		return r.values[0], nil
	}
	return nil, nil
}

// warnVacuous warns of each implication that s asserts, and whose hypothesis never holds where those around it do.
func (env Env) warnVacuous(ctx context.Context, s *resolve.Statement) (err error) {
	defer abort.Catch(&err)
	var vacuous []*resolve.Expr // the hypothesis of each part of the sentence that has a false one
	parts, possible := 0, map[*resolve.Expr]bool{}
	var visit func(e *resolve.Expr, vars []*resolve.Var, given []*resolve.Expr)
	visit = func(e *resolve.Expr, vars []*resolve.Var, given []*resolve.Expr) {
		switch e.Op {
		case resolve.ForAll, resolve.Exists:
			visit(e.Last(), slices.Concat(vars, e.Vars), given)
		case resolve.And:
			visit(e.Args[0], vars, given)
			visit(e.Args[1], vars, given)
		case resolve.Implies:
			visit(e.Last(), vars, append(slices.Clip(given), e.Args[0]))
		default:
			if parts++; given == nil {
				return
			}
			last := given[len(given)-1]
			if _, known := possible[last]; !known {
				possible[last] = abort.Must(env.Holds(ctx, s.With(resolve.Join(resolve.And, given...), vars...)))
			}
			if !possible[last] {
				vacuous = append(vacuous, last)
			}
		}
	}
	if visit(s.Expr, nil, nil); len(vacuous) == parts {
		s.Warn(parser.Errorf(s.Pos, "nothing satisfies the hypothesis, so the sentence is vacuously true"))
		return nil
	}
	for _, h := range vacuous {
		if h.Contains(func(x *resolve.Expr) bool { return x.Var != nil }) { // or else it picks a case by the parameters
			s.Warn(parser.Errorf(h.Pos, "nothing satisfies the hypothesis %s, so that part of the sentence is vacuously true", h.Text))
		}
	}
	return nil
}

// Holds reports whether s is true for some values of its parameters.
func (env Env) Holds(ctx context.Context, s *resolve.Statement) (_ bool, err error) {
	defer abort.Catch(&err)
	return env.start(ctx, s).example(s.Expr, true, s.Params).exists(), nil
}
