package lower

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/algebra/regular"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// A Series is a function as a minimal linear representation, which reads the most significant digit first.
type Series struct {
	*regular.Representation                      // 0 outside the domain
	Domain                  *presburger.Relation // the arguments at which it has a value
}

// at returns the value at naturals, or nil if there is none.
func (g *Series) at(ctx context.Context, point []*big.Int) *big.Int {
	input := abort.Must(numeral.Spell(ctx, g.Alphabet(), g.Domain.Tracks, point))
	if !g.Domain.DFA.Accepts(input) {
		return nil
	} else if g.Domain.Tracks[0].Order() == presburger.LSD {
		slices.Reverse(input)
	}
	return g.Value(input).Num()
}

// Regular returns the sequence with the values of g, which is 0 on invalid strings. Like any sequence, it is 0 below 0.
func (env Env) Regular(ctx context.Context, name string, g *regular.Representation) (_ *Function, err error) {
	defer abort.Catch(&err)
	f := env.newFunction(name, []*presburger.Numeration{env.Base}, env.Base)
	l, all := env.start(ctx, nil), region{[]presburger.Var{"n"}, f.Tracks, presburger.Bool(true)}
	f.counts, f.body = true, func(*lowering, []value) value { abort.Fail(ErrRegular); return value{} }
	f.counted[0] = &Series{abort.Must(l.only(all, g).Integral(ctx)), l.compile(name, all.holds, all.vars, all.tracks)}
	f.counted[1] = &Series{l.scaled(ratio(0), g), f.counted[0].Domain}
	return f, nil
}

// Counting returns the function of some tracks of p whose value is the number of ways to fill in the others. Nothing is built until it is used.
func (env Env) Counting(p *presburger.Relation, names []string, kept []int) *Function {
	vars, call := (&resolve.Symbol{Name: p.Name, Tracks: p.Tracks, Relation: p}).Generic()
	var params []*resolve.Var
	for _, i := range kept {
		params = append(params, vars[i])
	}
	for i, v := range vars {
		v.Text, v.Integer = names[i], slices.Contains(kept, i)
	}
	count := resolve.Indicator(call)
	if others := slices.DeleteFunc(vars, func(v *resolve.Var) bool { return v.Integer }); len(others) > 0 {
		count = resolve.Quantify(resolve.Count, others, call)
	}
	f := env.newFunction(p.Name, tracksOf(params), params[0].Num)
	count.Text, f.counts, f.Body = p.Name, true, &resolve.Statement{Expr: count, Params: params}
	f.body = func(l *lowering, _ []value) value { return l.term(count) }
	return f
}

// Series returns f on the naturals.
func (f *Function) Series(ctx context.Context) (_ *Series, err error) {
	defer abort.Catch(&err)
	return f.series(ctx, 0), nil
}

func (f *Function) series(ctx context.Context, s signs) *Series {
	if f.counted[s] != nil {
		return f.counted[s]
	}
	l, r := f.env.start(ctx, f.Body), region{tracks: f.Tracks}
	vars, args, conditions := l.parameters(f, s)
	r.vars, r.holds = vars, conditions.close(presburger.Bool(true))
	var x series
	if f.counts {
		x = l.series(f.Body.Expr, r)
	} else {
		x = l.counted(&resolve.Expr{Num: f.Numeration}, l.apply(f, args, parser.Pos{}), r)
	}
	r = r.where(x.defined)
	f.counted[s] = &Series{abort.Must(l.only(r, x.Representation).Minimize(ctx)), l.compile(f.Name, r.holds, r.vars, r.tracks)}
	return f.counted[s]
}

// maybeSeries returns that of a function that counts, or nil. It may have none and yet a graph, as a quotient by a term does.
func (f *Function) maybeSeries(ctx context.Context, s signs) (g *Series) {
	if !f.counts {
		return nil
	}
	if err := attempt(func() { g = f.series(ctx, s) }); !errors.Is(err, ErrRegular) {
		abort.Check(err)
	}
	return g
}

func (f *Function) hasGraph(ctx context.Context, s signs) bool {
	err := attempt(func() { f.part(ctx, s) })
	if !errors.Is(err, ErrRegular) {
		abort.Check(err)
	}
	return err == nil
}

// endless reports whether f has no graph, and is proved to have infinitely many values. Unless from is nil, the first argument is at least from.
func (f *Function) endless(ctx context.Context, from *big.Int) bool {
	if !f.counts || f.hasGraph(ctx, 0) {
		return false
	}
	l, q := f.env.start(ctx, nil), numeral.NewQuery(f.env.Compiler, f.Tracks)
	_, err := l.only(region{q.Vars, q.Tracks, q.Is(0, presburger.Ge, from)}, f.series(ctx, 0).Representation).DFAO(ctx, maxStates)
	if !undecided(err) {
		abort.Check(err)
	}
	_, infinite := errors.AsType[*regular.InfiniteValuesError](err)
	return infinite
}

// The kinds of function.
const (
	Automatic    = "automatic"
	Synchronized = "synchronized"
	Regular      = "regular"
)

// Counts reports whether f was defined by counting, and so may have no graph.
func (f *Function) Counts() bool { return f.counts }

// Kind returns the narrowest kind that f, on the naturals, is found to be of.
func (f *Function) Kind(ctx context.Context) (_ string, err error) {
	defer abort.Catch(&err)
	if !f.hasGraph(ctx, 0) {
		f.series(ctx, 0)
		return Regular, nil
	}
	if slices.ContainsFunc(f.part(ctx, 0).Parts(), func(r *presburger.Relation) bool {
		return unbounded(r.DFA, len(f.Tracks), f.Numeration.Zero(), f.Numeration.Order() == presburger.LSD)
	}) {
		return Synchronized, nil
	}
	return Automatic, nil
}
