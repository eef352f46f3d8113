package lower

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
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

	Body *resolve.Statement // of a let
	Root *big.Int           // see [resolve.Symbol]

	env     Env
	body    func(l *lowering, args []value) value // the arguments are linear forms in Tracks
	given   Graph                                 // of a sequence
	parts   map[signs]*part
	windows map[string]*Function
	counts  bool // it may have no graph
	counted map[signs]*Series
	failed  map[signs]error // why a part has no graph
	flaw    **Function      // see [Function.flawed]; nil until it is asked for
}

// Result returns the numeration of the value of f.
func (f *Function) Result() *presburger.Numeration { return f.Numeration }

// Symbol returns f as a formula names it.
func (f *Function) Symbol() *resolve.Symbol {
	return &resolve.Symbol{Name: f.Name, Tracks: f.Tracks, Function: f, Root: f.Root}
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

// Holds returns the formula "f(args) = y".
func (g Graph) Holds(args []presburger.Term, y presburger.Term) presburger.Formula {
	f := presburger.Call(g.Above, append(slices.Clone(args), y)...)
	if g.Below == nil {
		return f
	}
	return presburger.Or(f, presburger.Call(g.Below, append(slices.Clone(args), negated(y))...))
}

// Defined returns the formula that f has a value at args.
func (g Graph) Defined(args []presburger.Term) presburger.Formula {
	var cases []presburger.Formula
	for _, part := range g.Parts() {
		cases = append(cases, presburger.Exists([]presburger.Var{"y'"}, presburger.Call(part, append(slices.Clone(args), presburger.Variable("y'"))...)))
	}
	return presburger.Or(cases...)
}

// NotFunction holds at the n that have no value in a graph of one argument, or several.
func (g Graph) NotFunction(n presburger.Term) presburger.Formula {
	values := []presburger.Var{"y'", "z'"}
	y, z := presburger.Variable(values[0]), presburger.Variable(values[1])
	faults := []presburger.Formula{presburger.Not(g.Defined([]presburger.Term{n}))}
	for _, part := range g.Parts() {
		twice := presburger.And(presburger.Call(part, n, y), presburger.Call(part, n, z), presburger.Compare(part.Tracks[1], y, presburger.Lt, z))
		faults = append(faults, presburger.Exists(values, twice))
	}
	if g.Below != nil {
		both := presburger.And(presburger.Call(g.Above, n, y), presburger.Call(g.Below, n, z))
		faults = append(faults, presburger.Exists(values, both), presburger.Call(g.Below, n, presburger.Int(0)))
	}
	return presburger.Or(faults...)
}

func (env Env) newFunction(name string, tracks []*presburger.Numeration, n *presburger.Numeration) *Function {
	return &Function{
		Name: name, Tracks: tracks, Numeration: n,
		env: env, parts: map[signs]*part{}, windows: map[string]*Function{}, counted: map[signs]*Series{}, failed: map[signs]error{},
	}
}

// Let returns the function of the parameters of a term. It checks at once that the term can be lowered, unless it counts.
func (env Env) Let(ctx context.Context, name string, body *resolve.Statement) (_ *Function, err error) {
	defer abort.Catch(&err)
	if len(body.Params) > MaxParameters {
		return nil, parser.Errorf(body.Params[MaxParameters].Pos, "a function is limited to %d parameters", MaxParameters)
	}
	l := env.start(ctx, body)
	l.bind(body.Params)
	var v value
	plain := true
	if l.counts {
		v, plain = l.probe(body.Expr)
	} else {
		v = l.term(body.Expr)
	}
	f := env.newFunction(name, tracksOf(body.Params), v.num)
	f.counts = !plain
	if f.Numeration == nil {
		f.Numeration = append(slices.Clip(f.Tracks), cmp.Or(body.Num, env.Base))[0]
	}
	f.Body, f.body = body, func(l *lowering, _ []value) value { return l.term(body.Expr) }
	return f, nil
}

// OfWord returns the function whose values are the outputs of a word.
func (env Env) OfWord(ctx context.Context, word *resolve.Symbol) (*Function, error) {
	if len(word.Tracks) == 0 {
		return nil, fmt.Errorf("%s is a truth value and has no inputs", word.Name)
	}
	word, err := word.OnNumbers(ctx, env.Base)
	if err != nil {
		return nil, err
	}
	params, output := word.Generic()
	return env.Let(ctx, word.Name, &resolve.Statement{Expr: output, Params: params})
}

// Sequence returns the function with the given graph. It is 0 at the negative
// arguments that its numeration cannot write.
func (env Env) Sequence(name string, g Graph) *Function {
	last := len(g.Above.Tracks) - 1
	f := env.newFunction(name, g.Above.Tracks[:last:last], g.Above.Tracks[last])
	f.given = g
	f.body = func(*lowering, []value) value { return constant(new(big.Int)) }
	return f
}

// Graph returns the automata of f, on the domain of its tracks.
func (f *Function) Graph(ctx context.Context) (_ Graph, err error) {
	defer abort.Catch(&err)
	return f.part(ctx, 0).Graph, nil
}

// At returns the value of f at a point, or nil if it is undefined there.
func (f *Function) At(ctx context.Context, args ...*big.Int) (_ *big.Int, err error) {
	defer abort.Catch(&err)
	return f.env.start(ctx, nil).valueAt(f, args), nil
}

// Compare returns the formula "scale*f(args) op right", which is false where f
// is undefined. The variables of right are read in f.Numeration.
func (f *Function) Compare(ctx context.Context, args []presburger.Term, scale *big.Int, op presburger.Op, right presburger.Term) (_ presburger.Formula, err error) {
	defer abort.Catch(&err)
	l := f.env.start(ctx, nil)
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
	defer abort.Catch(&err)
	l := f.env.start(ctx, nil)
	if f.endless(ctx, from) {
		return nil, false, nil
	}
	r := l.listRange(f, l.restrict(f, from))
	return r.values, r.finite, nil
}

// Word returns the minimal DFAO of f. Its output is 0 where f is undefined, and
// where the first argument is below from, unless that is nil.
func (f *Function) Word(ctx context.Context, from *big.Int) (_ *presburger.Word, err error) {
	defer abort.Catch(&err)
	l := f.env.start(ctx, nil)
	var g Graph
	var r valueSet
	if !f.endless(ctx, from) {
		g = l.restrict(f, from)
		r = l.listRange(f, g)
	}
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
		abort.Fail(fmt.Errorf("%s takes finitely many values, but more than the limit of %d", f.Name, MaxValues))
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
		vars, terms := numeral.Columns(len(r.Tracks))
		f := presburger.Call(r, terms...)
		if from != nil {
			f = presburger.And(f, atLeast(r.Tracks[0], terms[0], from))
		}
		return l.compile(name, f, vars, r.Tracks)
	}
	return Graph{cut(name, g.Above), cut("minus_"+name, g.Below)}
}

func (l *lowering) compile(name string, f presburger.Formula, vars []presburger.Var, tracks []*presburger.Numeration) *presburger.Relation {
	r := *abort.Must(l.Compiler.CompileOver(l.ctx, f, vars, tracks))
	r.Name = name
	return &r
}
