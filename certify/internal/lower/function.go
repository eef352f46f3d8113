package lower

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// ErrInfinite is wrapped by the error of a function that is no word, because its range is infinite.
var ErrInfinite = errors.New("takes infinitely many values")

// A Function is a let or a sequence: a partial function from integers to
// integers. It builds its automata when they are first needed, with the
// Compiler of its Env, and so is not for concurrent use.
type Function struct {
	Name       string
	Tracks     []*presburger.Numeration // of the arguments
	Numeration *presburger.Numeration   // of the value

	// The definition of a let. Body is nil for a sequence.
	Params   []parser.Name
	Body     parser.Expr
	Base     *presburger.Numeration
	Uses     []Use
	Warnings []*parser.Error

	env     Env
	body    func(l *lowering, args []value) value // the arguments are linear forms in Tracks
	given   Graph                                 // of a sequence
	parts   map[signs]*part
	windows map[string]*Function
}

// A Graph is a function as automata, whose tracks are its arguments and then y.
type Graph struct {
	Above *presburger.Relation // y = f(x)
	Below *presburger.Relation // y = -f(x) > 0; nil if f is never negative, or its numeration is signed
}

// Parts returns Above, and then Below if there is one.
func (g Graph) Parts() []*presburger.Relation {
	if g.Below == nil {
		return []*presburger.Relation{g.Above}
	}
	return []*presburger.Relation{g.Above, g.Below}
}

// holds returns the formula "f(args) = y".
func (g Graph) holds(args []presburger.Term, y presburger.Term) presburger.Formula {
	f := presburger.Call(g.Above, append(slices.Clone(args), y)...)
	if g.Below == nil {
		return f
	}
	return presburger.Or(f, presburger.Call(g.Below, append(slices.Clone(args), negated(y))...))
}

func (env Env) newFunction(name string, tracks []*presburger.Numeration, n *presburger.Numeration) *Function {
	return &Function{
		Name: name, Tracks: tracks, Numeration: n, Base: env.Base,
		env: env, parts: map[signs]*part{}, windows: map[string]*Function{},
	}
}

// Let returns the function with the given body. It checks the body and resolves its names at once.
func (env Env) Let(ctx context.Context, name string, params []parser.Name, body parser.Expr) (_ *Function, err error) {
	defer catch(&err)
	checkParameters(params)
	l := env.start(ctx)
	l.checkGrouping(body)
	bound, _ := l.bindAll(params)
	v := l.term(body)

	f := env.newFunction(name, nil, v.num)
	for _, b := range bound {
		f.Tracks = append(f.Tracks, l.track(b, body))
	}
	switch {
	case v.variable != nil:
		f.Numeration = v.variable.num
	case v.num == nil && len(f.Tracks) > 0:
		f.Numeration = f.Tracks[0]
	case v.num == nil:
		f.Numeration = l.system(body)
	}
	f.Params, f.Body, f.Uses, f.Warnings = params, body, l.uses, l.warnings
	f.env.Scope = l.uses
	f.body = func(l *lowering, _ []value) value { return l.term(body) }
	return f, nil
}

func checkParameters(params []parser.Name) {
	for i, p := range params {
		if i == MaxParameters {
			fail(parser.Errorf(p.Pos, "a function is limited to %d parameters", MaxParameters))
		}
		if slices.ContainsFunc(params[:i], func(q parser.Name) bool { return q.Text == p.Text }) {
			fail(parser.Errorf(p.Pos, "the parameter %s is repeated", p))
		}
	}
}

// Sequence returns the function with the given graph. It is 0 at the negative
// arguments that its numeration cannot write.
func (env Env) Sequence(name string, g Graph) *Function {
	last := len(g.Above.Tracks) - 1
	env.Scope = captured{}
	f := env.newFunction(name, g.Above.Tracks[:last:last], g.Above.Tracks[last])
	f.given = g
	f.body = func(*lowering, []value) value { return constant(new(big.Int)) }
	return f
}

// Graph returns the automata of f, on the domain of its tracks.
func (f *Function) Graph(ctx context.Context) (_ Graph, err error) {
	defer catch(&err)
	return f.part(ctx, 0).Graph, nil
}

// At returns the value of f at a point, or nil if it is undefined there.
func (f *Function) At(ctx context.Context, args ...*big.Int) (_ *big.Int, err error) {
	defer catch(&err)
	checkArity(f.Name, len(f.Tracks), len(args), parser.Pos{})
	return f.env.start(ctx).valueAt(f, args), nil
}

// Compare returns the formula "scale*f(args) op right", which is false where f
// is undefined. The variables of right are read in f.Numeration.
func (f *Function) Compare(ctx context.Context, args []presburger.Term, scale *big.Int, op presburger.Op, right presburger.Term) (_ presburger.Formula, err error) {
	defer catch(&err)
	checkArity(f.Name, len(f.Tracks), len(args), parser.Pos{})
	l := f.env.start(ctx)
	values := make([]value, len(args))
	for i, t := range args {
		values[i] = value{linear: t}
		if len(t.Vars()) > 0 {
			values[i].num = f.Tracks[i]
		}
	}
	v := l.linearIn(f.Numeration, l.apply(f, values, parser.Pos{}))
	return v.close(presburger.Compare(f.Numeration, v.linear.Times(scale), op, right)), nil
}

// Range returns the values of f in increasing order, if they are finitely many.
// Unless from is nil, the first argument is at least from.
func (f *Function) Range(ctx context.Context, from *big.Int) (values []*big.Int, finite bool, err error) {
	defer catch(&err)
	l := f.env.start(ctx)
	r := l.listRange(f, l.restrict(f, from))
	return r.values, r.finite, nil
}

// Word returns the minimal DFAO of f. Its output is 0 where f is undefined, and
// where the first argument is below from, unless that is nil.
func (f *Function) Word(ctx context.Context, from *big.Int) (_ *presburger.Word, err error) {
	defer catch(&err)
	l := f.env.start(ctx)
	g := l.restrict(f, from)
	r := l.listRange(f, g)
	if !r.finite {
		return nil, fmt.Errorf("%s %w", f.Name, ErrInfinite)
	}
	if i := slices.IndexFunc(r.values, tooWide); i >= 0 {
		return nil, fmt.Errorf("%s takes the value %s, and the outputs of a word have 32 bits", f.Name, r.values[i])
	}
	return l.tabulate(f, g, r.values, 0), nil
}

func (l *lowering) listRange(f *Function, g Graph) valueSet {
	r := union(l.graphRange(g, MaxValues))
	if r.finite && (!r.listed || len(r.values) > MaxValues) {
		fail(fmt.Errorf("%s takes finitely many values, but more than the limit of %d", f.Name, MaxValues))
	}
	return r
}

// restrict returns the graph of f where the first argument is at least from.
func (l *lowering) restrict(f *Function, from *big.Int) Graph {
	g := f.part(l.ctx, 0).Graph
	if from == nil || len(f.Tracks) == 0 {
		return g
	}
	return l.cut(f.Name, g, from)
}

// cut compiles g afresh, with its first track at least from, unless that is nil.
func (l *lowering) cut(name string, g Graph, from *big.Int) Graph {
	cut := func(name string, r *presburger.Relation) *presburger.Relation {
		if r == nil {
			return nil
		}
		vars, terms := columns(len(r.Tracks))
		f := presburger.Call(r, terms...)
		if from != nil {
			f = presburger.And(f, atLeast(r.Tracks[0], terms[0], from))
		}
		return l.compile(name, f, vars, r.Tracks)
	}
	return Graph{cut(name, g.Above), cut("minus_"+name, g.Below)}
}

// columns returns a variable for each track of an automaton.
func columns(tracks int) (vars []presburger.Var, terms []presburger.Term) {
	for i := range tracks {
		v := presburger.Var(fmt.Sprintf("x%d", i+1))
		vars, terms = append(vars, v), append(terms, presburger.Variable(v))
	}
	return vars, terms
}

func (l *lowering) compile(name string, f presburger.Formula, vars []presburger.Var, tracks []*presburger.Numeration) *presburger.Relation {
	r := *must(l.Compiler.CompileOver(l.ctx, f, vars, tracks))
	r.Name = name
	return &r
}
