package lower

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// signs has a bit for each argument that is negative in a numeration of naturals.
type signs uint

func (s signs) negative(i int) bool { return s>>i&1 == 1 }

// apply returns the absolute values of the arguments, where they have the signs s.
func (s signs) apply(args []presburger.Term) []presburger.Term {
	args = slices.Clone(args)
	for i := range args {
		if s.negative(i) {
			args[i] = negated(args[i])
		}
	}
	return args
}

// A part is a function on one pattern of signs. Its automata read absolute values.
type part struct {
	Graph
	bounds interval
	values []*big.Int       // all of them, if few is set
	few    bool             // the part is best used as a word
	word   *presburger.Word // made on first use
	always *big.Int         // its only value, if it is a constant that is defined throughout
}

// maxTableValues is the most values with which a function is used as a word.
// Making the word costs an automaton for each.
const maxTableValues = 64

// part returns f on the signs s, and compiles that on first use.
func (f *Function) part(ctx context.Context, s signs) *part {
	if p := f.parts[s]; p != nil {
		return p
	}
	abort.Check(f.failed[s])
	l := f.env.start(ctx, f.Body)
	p := &part{}
	if s == 0 && f.given.Above != nil {
		p.Graph = l.cut(f.Name, f.given, nil) // trim, padded and valid, as graphRange needs
	} else if err := attempt(func() { p.Graph = l.compileBody(f, s) }); f.counts && lacksAutomaton(err) {
		f.failed[s] = fmt.Errorf("%s is regular, and %w", f.Name, ErrRegular)
		abort.Fail(f.failed[s])
	} else {
		abort.Check(err)
	}
	above, below := l.graphRange(p.Graph, maxTableValues)
	all := union(above, below)
	if !f.Numeration.Signed() || all.listed {
		p.bounds = signedBounds(above, below)
	}
	p.values = all.values
	p.few = all.listed && len(all.values) <= maxTableValues && !slices.ContainsFunc(all.values, tooWide)
	if p.few && len(p.values) == 1 && s != 0 {
		_, args := numeral.Columns(len(f.Tracks))
		missing := presburger.And(f.region(s, args), presburger.Not(p.Holds(args, presburger.Constant(p.values[0]))))
		if !l.satisfiable(missing) {
			p.always = p.values[0]
		}
	}
	f.parts[s] = p
	return p
}

// signedBounds returns the bounds of a function from the ranges of the two halves of its graph.
func signedBounds(above, below valueSet) interval {
	var ranges []interval
	for _, c := range slices.Concat(above.values, below.values) {
		ranges = append(ranges, point(c))
	}
	if !above.listed {
		ranges = append(ranges, naturals())
	}
	if !below.listed {
		ranges = append(ranges, interval{hi: integer(-1)})
	}
	return hull(ranges)
}

// region returns the formula "the terms are the absolute values of arguments with the signs s".
func (f *Function) region(s signs, absolute []presburger.Term) presburger.Formula {
	var all []presburger.Formula
	for i, n := range f.Tracks {
		switch {
		case s.negative(i):
			all = append(all, atLeast(n, absolute[i], integer(1)))
		case !n.Signed():
			all = append(all, atLeast(n, absolute[i], new(big.Int)))
		}
	}
	return presburger.And(all...)
}

// parameters binds those of f on the signs s, and returns their tracks, their values, and the conditions on them.
func (l *lowering) parameters(f *Function, s signs) ([]presburger.Var, []value, side) {
	vars, terms := numeral.Columns(len(f.Tracks))
	if f.Body != nil {
		vars, _ = l.bind(f.Body.Params)
	}
	args := make([]value, len(vars))
	var region side
	for i, n := range f.Tracks {
		if terms[i] = presburger.Variable(vars[i]); s.negative(i) {
			positive := terms[i].Minus(presburger.Int(1))
			region, terms[i] = region.and(atLeast(n, positive, new(big.Int))), negated(terms[i])
			l.assume(region.conditions[len(region.conditions)-1], []fact{{n, positive}})
		}
		if args[i] = (value{linear: terms[i], num: n}); f.Body != nil {
			l.tracks[f.Body.Params[i]] = terms[i]
		}
	}
	return vars, args, region
}

func (l *lowering) compileBody(f *Function, s signs) Graph {
	vars, args, conditions := l.parameters(f, s)
	var v value
	found := false
	if g := f.maybeSeries(l.ctx, s); g != nil {
		r := region{vars: vars, tracks: f.Tracks}
		r.holds, l.tried = presburger.Call(g.Domain, r.args()...), f.Body
		v, found = l.automatic(&resolve.Expr{Text: f.Name}, r, g.Representation)
	}
	if !found {
		v = f.body(l, args)
	}
	n := f.Numeration
	v = l.linearIn(n, v)
	v.side = v.with(conditions)

	y := l.helper(n, parser.Pos{})
	vars, tracks := append(vars, y), append(slices.Clone(f.Tracks), n)
	g := Graph{Above: l.compile(f.Name, v.close(equal(n, presburger.Variable(y), v.linear)), vars, tracks)}
	if n.Signed() || l.nonNegative(n, v.linear) {
		return g
	}
	v.side = v.and(atLeast(n, presburger.Variable(y), integer(1)))
	if below := l.compile("minus_"+f.Name, v.close(equal(n, presburger.Variable(y), negated(v.linear))), vars, tracks); !below.DFA.Empty() {
		g.Below = below
	}
	return g
}

// apply returns the value of f at linear forms in its tracks.
func (l *lowering) apply(f *Function, args []value, pos parser.Pos) value {
	terms, sides := gather(args)
	if point, ok := constants(args); ok {
		v := known(l.valueAt(f, point))
		v.side = v.with(sides)
		return v
	}
	l.orient(f.Numeration, pos)
	patterns := l.patterns(f, terms)
	parts, ranges, few := make([]*part, len(patterns)), make([]interval, len(patterns)), true
	for i, s := range patterns {
		parts[i] = f.part(l.ctx, s)
		ranges[i], few = parts[i].bounds, few && parts[i].few
	}
	if few {
		lookups := make([]presburger.Lookup, len(parts))
		for i, p := range parts {
			if p.word == nil {
				p.word = l.tabulate(f, p.Graph, p.values, automaton.Undefined)
			}
			lookups[i] = presburger.Lookup{Word: p.word, Args: patterns[i].apply(terms)}
		}
		return value{wordTerm: leaf(fmt.Sprint(f.Name, terms), lookups...), side: sides}
	}
	v := l.share(fmt.Sprintf("%p%v", f, terms), func() value {
		result := l.slot(f.Numeration, hull(ranges), pos)
		cases := make([]presburger.Formula, len(parts))
		for i, p := range parts {
			absolute := patterns[i].apply(terms)
			cases[i] = result.where(func(y presburger.Term) presburger.Formula {
				if p.always != nil {
					return presburger.And(f.region(patterns[i], absolute), equal(f.Numeration, y, presburger.Constant(p.always)))
				}
				return p.Holds(absolute, y)
			})
		}
		return result.defined(presburger.Or(cases...))
	})
	v.side = v.with(sides)
	return v
}

// patterns returns the signs that the arguments of f may have.
func (l *lowering) patterns(f *Function, args []presburger.Term) []signs {
	patterns := []signs{0}
	for i, n := range f.Tracks {
		if n.Signed() || l.nonNegative(n, args[i]) {
			continue
		}
		flipped := slices.Clone(patterns)
		for j := range flipped {
			flipped[j] |= 1 << i
		}
		if l.bounds(n, args[i]).negative() {
			patterns = nil
		}
		patterns = append(patterns, flipped...)
	}
	return patterns
}

// valueAt returns the value of f at a point, or nil if it is undefined there.
func (l *lowering) valueAt(f *Function, point []*big.Int) *big.Int {
	var s signs
	absolute, args := slices.Clone(point), make([]presburger.Term, len(point))
	for i, c := range point {
		if c.Sign() < 0 && !f.Tracks[i].Signed() {
			s, absolute[i] = s|1<<i, new(big.Int).Neg(c)
		}
		args[i] = presburger.Constant(absolute[i])
	}
	if g := f.maybeSeries(l.ctx, s); g != nil {
		return g.at(l.ctx, absolute)
	}
	p := f.part(l.ctx, s)
	if p.word != nil {
		return abort.Must(numeral.Output(l.ctx, p.word, absolute...))
	}
	vars, y := numeral.Columns(1)
	for _, sign := range []*big.Int{integer(1), integer(-1)} {
		found, ok, err := l.Compiler.Least(l.ctx, p.Holds(args, y[0].Times(sign)), vars, []*presburger.Numeration{f.Numeration})
		if abort.Must(ok, err) {
			return new(big.Int).Mul(found[0], sign)
		}
	}
	return nil
}

func tooWide(c *big.Int) bool {
	return c.CmpAbs(integer(math.MaxInt32)) > 0
}

// tabulate returns the word of a graph with the given values. Its output is otherwise where the graph has none.
func (l *lowering) tabulate(f *Function, g Graph, values []*big.Int, otherwise int32) *presburger.Word {
	vars, args := numeral.Columns(len(f.Tracks))
	alphabet, all := abort.Must(presburger.Alphabet(f.Tracks)), make([]int, len(f.Tracks))
	var valid []automaton.Factor
	for i, n := range f.Tracks {
		all[i] = i
		if d := n.Valid(); d != nil {
			valid = append(valid, automaton.Factor{DFAO: d.DFAO(), Tracks: []int{i}})
		}
	}
	// merge goes by halves, so that no product has many factors.
	var merge func(values []*big.Int) *automaton.DFAO
	merge = func(values []*big.Int) *automaton.DFAO {
		if len(values) == 1 {
			level := l.compile(f.Name, g.Holds(args, presburger.Constant(values[0])), vars, f.Tracks)
			return abort.Must(level.DFA.DFAO().Complete(l.ctx, 0)).Map(func(accept int32) int32 {
				if accept == 0 {
					return automaton.Undefined
				}
				return int32(values[0].Int64())
			})
		}
		half := len(values) / 2
		return abort.Must(automaton.Product(l.ctx, alphabet, slices.Max[[]int32], // Undefined is the least int32
			automaton.Factor{DFAO: merge(values[:half]), Tracks: all},
			automaton.Factor{DFAO: merge(values[half:]), Tracks: all}))
	}
	if len(values) == 0 {
		values = []*big.Int{new(big.Int)}
	}
	d := abort.Must(automaton.Product(l.ctx, alphabet, func(outputs []int32) int32 {
		if outputs[0] == automaton.Undefined || slices.Contains(outputs[1:], 0) {
			return otherwise
		}
		return outputs[0]
	}, append([]automaton.Factor{{DFAO: merge(values), Tracks: all}}, valid...)...))
	return &presburger.Word{Name: f.Name, Tracks: f.Tracks, DFAO: d}
}
