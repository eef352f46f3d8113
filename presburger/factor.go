package presburger

import (
	"context"
	"slices"

	"github.com/certify/certify/automaton"
)

// A factor is a compiled clause. Its automaton ignores padding and accepts only
// valid representations. Negation is a flag, as a complement is dense and a join does not need it built.
type factor struct {
	source  clause         // what it says, for rewriting and messages
	dfa     *automaton.DFA // nil for a constraint that is not built yet
	vars    []*variable    // by track; one may repeat
	negated bool
}

func (f factor) not() factor {
	f.source, f.negated = f.source.not(), !f.negated
	return f
}

func (f factor) mentions(v *variable) bool { return slices.Contains(f.vars, v) }

// constant reports whether f is evidently true or false, and which.
func (f factor) constant() (value, ok bool) {
	if f.dfa == nil || f.dfa.States() > 1 {
		return false, false
	}
	accepts := f.dfa.Accepting(0)
	return accepts != f.negated, !accepts || automaton.Letter(f.dfa.Transitions()) == f.dfa.Alphabet().Size()
}

func constantFactor(value bool) factor {
	return factor{source: constantClause(value), dfa: automaton.Constant(automaton.Alphabet{}, value)}
}

// pending returns the factor of a constraint, or of the constant that it came to, without building it.
func pending(c clause) factor {
	if _, ok := c.node.(*constraint); !ok {
		return constantFactor(!c.negated)
	}
	return factor{source: c, vars: c.free(), negated: c.negated}
}

func varsOf(factors []factor) []*variable {
	lists := make([][]*variable, len(factors))
	for i, f := range factors {
		lists[i] = f.vars
	}
	return merged(lists...)
}

// factor compiles c, but leaves a constraint pending.
func (r *run) factor(ctx context.Context, c clause) (factor, error) {
	if _, ok := c.node.(*constraint); ok {
		return pending(c), nil
	}
	f, err := r.compile(ctx, c.node)
	if err == nil && c.negated {
		f = f.not()
	}
	return f, err
}

// compile remembers small results, as the cases of a disjunction that was multiplied out share their nodes.
func (r *run) compile(ctx context.Context, n node) (f factor, err error) {
	if err := ctx.Err(); err != nil {
		return factor{}, err
	}
	if known, ok := r.compiled.Load(n); ok {
		return known.(factor), nil
	}
	switch n := n.(type) {
	case *application:
		f = factor{dfa: n.dfa, vars: n.args}
	case *wordTest:
		f, err = r.testWords(ctx, n)
	case *parity:
		f, err = r.parity(ctx, n)
	case *block:
		f, err = r.block(ctx, n)
	}
	if err == nil && f.dfa != nil {
		if f.source = (clause{node: n}); f.dfa.Transitions() <= internEdges {
			r.compiled.Store(n, f)
		}
	}
	return f, err
}

func (r *run) block(ctx context.Context, b *block) (factor, error) {
	if len(b.vars) > 0 || len(b.bound) == 0 {
		return r.summedBlock(ctx, r.byOffset(b))
	}
	return raceFactor(ctx, b, r.smallValues(b), func(ctx context.Context) (factor, error) { return r.guardedBlock(ctx, b) })
}

func (r *run) blockAsWritten(ctx context.Context, b *block) (factor, error) {
	factors := make([]factor, len(b.parts))
	for i, part := range b.parts {
		var err error
		if factors[i], err = r.part(ctx, b, part); err != nil {
			return factor{}, err
		}
		if value, ok := factors[i].constant(); ok && !value {
			return constantFactor(false), nil
		}
	}
	return r.solveBlock(ctx, b.bound, factors)
}

func (r *run) parity(ctx context.Context, p *parity) (factor, error) {
	var sides, cases [2]factor
	var err error
	for i, c := range []clause{p.left, p.right} {
		if sides[i], err = r.factor(ctx, c); err != nil {
			return factor{}, err
		}
	}
	flipped := sides[0].negated != sides[1].negated
	for i, f := range sides {
		if f.negated {
			sides[i] = f.not()
		}
	}
	for i := range cases {
		if cases[i], err = r.join(ctx, nil, []factor{sides[i], sides[1-i].not()}); err != nil {
			return factor{}, err
		}
	}
	neither, err := r.join(ctx, nil, []factor{cases[0].not(), cases[1].not()})
	if err != nil || flipped {
		return neither, err
	}
	return neither.not(), nil
}

// operands builds the pending factors, and lays all out on the tracks of vars.
// Where no factor keeps a track to valid representations, another operand does.
func (r *run) operands(ctx context.Context, vars []*variable, factors []factor) ([]automaton.Operand, error) {
	operands := make([]automaton.Operand, 0, len(factors))
	covered := make([]bool, len(vars))
	for _, f := range factors {
		if f.dfa == nil {
			var err error
			if f.dfa, err = r.constraint(ctx, f.source.node.(*constraint)); err != nil {
				return nil, err
			}
		}
		o := automaton.Operand{DFA: f.dfa, Tracks: positions(vars, f.vars), Negated: f.negated}
		for _, track := range o.Tracks {
			covered[track] = covered[track] || !f.negated
		}
		operands = append(operands, o)
	}
	for track, v := range vars {
		if !covered[track] {
			operands = append(operands, automaton.Operand{DFA: v.numeration.valid, Tracks: []int{track}})
		}
	}
	return operands, nil
}

func positions[T comparable](all, some []T) []int {
	tracks := make([]int, len(some))
	for i, v := range some {
		tracks[i] = slices.Index(all, v)
	}
	return tracks
}

// conjoin returns the DFA of the factors' conjunction on exactly the tracks of vars.
func (r *run) conjoin(ctx context.Context, vars []*variable, factors ...factor) (*automaton.DFA, error) {
	operands, err := r.operands(ctx, vars, factors)
	if err != nil {
		return nil, err
	}
	if len(operands) == 1 && !operands[0].Negated && slices.Equal(operands[0].Tracks, firstTracks(len(vars))) {
		return operands[0].DFA, nil
	}
	tracks := numerations(vars)
	return cached(r.key("and").tracks(tracks).operands(operands), func() (*automaton.DFA, error) {
		return step(ctx, described(nil, factors), "product", func() (*automaton.DFA, error) {
			joint, err := Alphabet(tracks)
			if err != nil {
				return nil, err
			}
			return automaton.Intersect(ctx, joint, operands...)
		})
	})
}

// described returns the clause that some values of hidden satisfy the factors, as they stand.
func described(hidden []*variable, factors []factor) clause {
	if len(hidden) == 0 && len(factors) == 1 {
		return factors[0].source
	}
	return clause{node: &block{hidden, sources(factors), except(varsOf(factors), hidden)}}
}

func sources(factors []factor) []clause {
	clauses := make([]clause, len(factors))
	for i, f := range factors {
		clauses[i] = f.source
	}
	return clauses
}

// join returns the factor that some values of hidden satisfy all the factors.
func (r *run) join(ctx context.Context, hidden []*variable, factors []factor) (factor, error) {
	result := factor{source: described(hidden, factors), vars: except(varsOf(factors), hidden)}
	var err error
	switch {
	case len(factors) == 0:
		return constantFactor(true), nil
	case len(hidden) == 0 && len(factors) == 1:
		return factors[0], nil
	case len(result.vars) == 0:
		result.dfa, err = r.search(ctx, factors)
	case len(hidden) > 0:
		result.dfa, err = projection{r, result.vars, hidden, factors}.build(ctx)
	case !slices.ContainsFunc(factors, func(f factor) bool { return !f.negated }):
		result.negated = true
		result.dfa, err = r.unite(ctx, result.vars, factors)
	default:
		result.dfa, err = r.conjoin(ctx, result.vars, factors...)
	}
	return result, err
}

// unite returns the union of the factors' negations, by halves.
func (r *run) unite(ctx context.Context, vars []*variable, factors []factor) (*automaton.DFA, error) {
	if len(factors) == 1 {
		return r.conjoin(ctx, vars, factors[0].not())
	}
	a, err := r.unite(ctx, vars, factors[:len(factors)/2])
	if err != nil {
		return nil, err
	}
	b, err := r.unite(ctx, vars, factors[len(factors)/2:])
	if err != nil {
		return nil, err
	}
	return cached(r.key("or").automaton(a).automaton(b), func() (*automaton.DFA, error) {
		return step(ctx, described(nil, factors).not(), "union", func() (*automaton.DFA, error) { return automaton.Union(ctx, a, b) })
	})
}

// search decides whether any values satisfy the factors, and returns TRUE or FALSE.
func (r *run) search(ctx context.Context, factors []factor) (*automaton.DFA, error) {
	vars := varsOf(factors)
	operands, err := r.operands(ctx, vars, factors)
	if err != nil {
		return nil, err
	}
	tracks := numerations(vars)
	return cached(r.key("search").tracks(tracks).operands(operands), func() (*automaton.DFA, error) {
		return step(ctx, described(vars, factors), "search", func() (*automaton.DFA, error) {
			joint, err := Alphabet(tracks)
			if err != nil {
				return nil, err
			}
			none, err := automaton.Disjoint(ctx, joint, operands...)
			return automaton.Constant(automaton.Alphabet{}, !none), err
		})
	})
}
