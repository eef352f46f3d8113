package certify

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify/certify/certify/internal/algebra/algebraic"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/proof/certificate"
	"github.com/certify/certify/certify/internal/sequences/limits"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// findLimits runs limits.
func (s *Session) findLimits(ctx context.Context, cmd *parser.Limits, r *Result) error {
	f, _, err := s.functionOrWord(ctx, r, cmd.Name)
	switch {
	case err != nil:
		return err
	case len(f.Tracks) != 1:
		return parser.Errorf(cmd.Name.Pos, "limits needs a function of one argument, and %s has %d", r.Name, len(f.Tracks))
	case !f.Tracks[0].Same(f.Numeration):
		return parser.Errorf(cmd.Name.Pos, "limits needs one numeration, and %s goes from %s to %s", r.Name, f.Tracks[0].Name(), f.Numeration.Name())
	}
	expected, where := s.constants(ctx, cmd.Expected), s.along(ctx, r, cmd.Along, f.Numeration)
	term := f.Symbol().At(where.Params[0].Expr())
	ratios := abort.Must(limits.OfRatio(ctx, s.scope(), where, term))
	s.warnSkipped(ctx, r, f, where)
	r.Relation, r.Liminf, r.Limsup = abort.Must(f.Graph(ctx)).Above, ratios.Limits[0].String(), ratios.Limits[1].String()
	r.setExtremes(&certificate.Extremes{Extremes: ratios, N: where.Params[0], Where: where.Expr})
	if expected != nil && !slices.EqualFunc(expected, ratios.Limits[:], algebraic.Number.Equal) {
		r.Status, r.Message = Failed, fmt.Sprintf("expected %v and %v", expected[0], expected[1])
	} else if cmd.Diverges && r.Liminf == r.Limsup {
		r.Status, r.Message = Failed, "expected them to differ"
	}
	return nil
}

// along returns the formula for the n that a limits is about: the positive ones at which e, if there is one, holds.
func (s *Session) along(ctx context.Context, r *Result, e parser.Expr, n *presburger.Numeration) *resolve.Statement {
	positive := func(v *resolve.Var) *resolve.Expr { return resolve.New(resolve.Ge, v.Expr(), resolve.Int(1)) }
	if e == nil {
		v := &resolve.Var{Name: parser.Name{Text: "n"}, Num: n}
		return &resolve.Statement{Expr: positive(v), Params: []*resolve.Var{v}}
	}
	st := abort.Must(s.resolve(ctx, r, resolve.Open, e))
	if len(st.Params) != 1 {
		abort.Fail(parser.Errorf(st.Pos, "along needs a formula with one free variable, and this has %d", len(st.Params)))
	} else if v := st.Params[0]; !v.Num.Same(n) {
		abort.Fail(parser.Errorf(st.Pos, "%s is read in %s here, and the function's argument in %s", v, v.Num.Name(), n.Name()))
	}
	abort.Must(s.scope().Formula(ctx, st))
	abort.Check(s.review(ctx, r, s.scope(), st))
	return st.With(resolve.New(resolve.And, positive(st.Params[0]), st.Expr), st.Params...)
}

// warnSkipped warns if f reads an undefined term at some of the n that count. Finitely many change no limit, but may change an extreme.
func (s *Session) warnSkipped(ctx context.Context, r *Result, f *lower.Function, where *resolve.Statement) {
	q := numeral.NewQuery(s.compiler, f.Tracks)
	q.Vars[0] = presburger.Var(where.Params[0].Text)
	skipped := presburger.And(abort.Must(f.Undefined(ctx, []presburger.Term{presburger.Variable(q.Vars[0])})), abort.Must(s.scope().Formula(ctx, where)))
	if first := abort.Must(q.Least(ctx, skipped)); first == nil {
		return
	} else if abort.Must(s.compiler.Decide(ctx, presburger.Infinitely(q.Vars, skipped))) {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s reads an undefined term at infinitely many n, first at %s; those at which it has no value are skipped", r.Name, numeral.List(first)))
	} else {
		r.Notes = append(r.Notes, fmt.Sprintf("%s reads an undefined term at %s; inf and sup are over the n at which it has a value", r.Name, numeral.List(first)))
	}
}

// findBounds runs bounds.
func (s *Session) findBounds(ctx context.Context, cmd *parser.Bounds, r *Result) error {
	r.Formula = cmd.Term.Info().Text
	st, sum, err := resolve.ResolveReal(ctx, s.lib, s.base, cmd.Term)
	if abort.Check(err); len(st.Params) != 1 {
		return parser.Errorf(cmd.Term.Info().Pos, "bounds needs a term with one free variable, and this has %d", len(st.Params))
	}
	n := st.Params[0]
	if cmd.From != nil && cmd.From.Sign() < 0 && !n.Num.Signed() {
		s.misleads(r, "%s has no negative numbers, so from %v is from 0", n.Num.Name(), cmd.From)
	}
	where := st.With(resolve.New(resolve.Ge, n.Expr(), resolve.Number(cmp.Or(cmd.From, new(big.Int)))), n)
	expected := make([]string, len(cmd.Expected))
	for i, e := range cmd.Expected {
		if expected[i] = strings.Join(strings.Fields(e.Info().Text), ""); strings.TrimPrefix(expected[i], "-") != "infinity" {
			expected[i] = s.constants(ctx, cmd.Expected[i:i+1])[0].String()
		}
	}
	x, err := limits.OfSum(ctx, s.scope(), where, sum, s.constants(ctx, cmd.Within))
	abort.Check(abort.At(st.Pos, err))
	read := st.With(resolve.New(resolve.If, where.Expr, st.Expr, resolve.Int(0)), n)
	read.Warnings = st.Warnings
	abort.Check(s.review(ctx, r, s.scope(), read))
	for i, warning := range r.Warnings {
		r.Warnings[i] = strings.Replace(warning, "an atom with an undefined term is false", "where the term has no value it is skipped", 1)
	}
	if x.Within != nil {
		r.Verdict, r.Message = new(x.Escape == nil), fmt.Sprintf("strictly between %v and %v", x.Within[0], x.Within[1])
		if x.Escape != nil {
			r.Witness, r.Message = Assignment{{n.Text, x.Escape}}, fmt.Sprintf("at %s = %v it is %v, which is not %s", n, x.Escape, x.Outside, r.Message)
		}
	}
	r.setExtremes(&certificate.Extremes{Extremes: x, N: n, Where: where.Expr})
	fail := func(format string, args ...any) {
		r.Status, r.Message = Failed, strings.TrimPrefix(r.Message+"; "+fmt.Sprintf(format, args...), "; ")
	}
	switch {
	case len(expected) > 0 && !slices.Equal(expected, []string{r.Inf, r.Sup}):
		fail("expected %s and %s", expected[0], expected[1])
	case cmd.FailsAt != nil && (x.Escape == nil || x.Escape.Cmp(cmd.FailsAt) != 0):
		fail("it was expected to fail first at %v", cmd.FailsAt)
	case cmd.FailsAt == nil && x.Escape != nil:
		r.Status = Failed
	}
	return nil
}

// constants evaluates terms that have no variables, and may have square roots.
func (s *Session) constants(ctx context.Context, terms []parser.Expr) (values []algebraic.Number) {
	for _, e := range terms {
		_, sum, err := resolve.ResolveReal(ctx, s.lib, s.base, e)
		if abort.Check(err); sum.Terms != nil {
			abort.Fail(parser.Errorf(sum.Terms[0].Pos, "expected a finite constant, and %s is not a parameter", sum.Terms[0].Text))
		}
		values = append(values, sum.Constant)
	}
	return values
}

func (r *Result) setExtremes(x *certificate.Extremes) {
	r.extremes = x
	for i, texts := range [][2]*string{{&r.Inf, &r.InfAt}, {&r.Sup, &r.SupAt}} {
		if end := x.Ends[i]; end != nil {
			if *texts[0] = end.String(); end.Attained {
				*texts[1] = end.At.String()
			}
		}
	}
}

func (s *Session) floorRoot(ctx context.Context, name string, d *big.Int, n *presburger.Numeration) (*lower.Function, error) {
	return limits.Floor(ctx, lower.Env{Compiler: s.compiler, Base: n}, name, d)
}
