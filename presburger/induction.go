package presburger

import (
	"context"
	"slices"

	"github.com/certify/certify/automaton"
)

// induction returns an entrant for a projection of the shape Et t<e(x) & p(t,x), whatever e and p are.
//
// It learns G(x,l) = Et t<l & p(t,x), and proves a guess by induction on l: G(x,0) is false,
// and G(x,l+1) is G(x,l) | p(l,x). That check needs no projection (Khodier, Schaeffer and
// Shallit, arXiv 2507.19717). It then puts e in place of l. nfa is the projection's own.
func (p projection) induction(nfa *automaton.NFA) []automaton.Entrant {
	for i, f := range p.factors {
		bound, ok := f.source.inequality()
		t := except(bound.vars, p.kept)
		if !ok || len(t) != 1 || len(p.factors) == 1 || bound.coefficient(t[0]).Sign() < 0 {
			continue
		}
		// The induction runs within the strings of each length, so these must be an initial segment of the naturals.
		if n := t[0].numeration; !n.ranked() {
			continue
		}
		others := slices.Delete(slices.Clone(p.factors), i, i+1)
		learner := rival("learning, verified by induction", 1, func(ctx context.Context) (*automaton.DFA, error) {
			return p.learnBounded(ctx, nfa, t[0], bound, others)
		})
		learner.Favoured = true
		return []automaton.Entrant{learner}
	}
	return nil
}

// learnBounded builds the projection whose factors are others and bound <= 0.
func (p projection) learnBounded(ctx context.Context, nfa *automaton.NFA, t *variable, bound linear, others []factor) (*automaton.DFA, error) {
	body, err := p.eliminate(ctx, except(p.hidden, []*variable{t}), others)
	if err != nil {
		return nil, err
	}
	// If the bound is t < l for a variable that the body does not read, the projection is G itself.
	limit, unit := bound.minus(constantLinear(1)).solve(t)
	l := limit.variable()
	direct := unit && l != nil && !body.mentions(l)
	g := projection{run: p.run, kept: p.kept, hidden: []*variable{t}}
	if !direct {
		l = p.helper(t.numeration)
		g.kept = append(except(merged(body.vars), g.hidden), l)
		g.factors = []factor{pending(compare(variableLinear(t), Lt, variableLinear(l))), body}
		if nfa, err = g.nfa(ctx); err != nil {
			return nil, err
		}
	}
	dfa, err := nfa.Learn(ctx, func(guess *automaton.DFA) ([][]automaton.Letter, error) {
		return g.flaws(ctx, guess, body, l)
	})
	if err == nil {
		dfa, err = asNumbers(ctx, dfa, numerations(g.kept))
	}
	if err != nil || direct {
		return dfa, err
	}
	beyond, err := p.leastBeyond(ctx, bound, t, l)
	if err != nil {
		return nil, err
	}
	f, err := p.eliminate(ctx, []*variable{l}, []factor{applied("learnt", dfa, g.kept...), beyond})
	if err != nil {
		return nil, err
	}
	return p.conjoin(ctx, p.kept, f)
}

// leastBeyond returns a factor which says that l is the least t to break bound <= 0. It may fail if that is 0.
func (r *run) leastBeyond(ctx context.Context, bound linear, t, l *variable) (factor, error) {
	if limit, unit := bound.minus(constantLinear(1)).solve(t); unit {
		return pending(compare(variableLinear(l), Eq, limit)), nil
	}
	// Either inequality is dense, and the two together are the sparse graph of a function.
	graph := r.exists(nil,
		constrain(bound.substitute(t, variableLinear(l)), false).not(),
		constrain(bound.substitute(t, variableLinear(l).minus(constantLinear(1))), false))
	dfa, err := r.automatonOf(ctx, graph.free(), graph)
	return applied("beyond", dfa, graph.free()...), err
}

// widest returns the most variables in any index or constraint within n.
func widest(n node) (most int) {
	switch n := n.(type) {
	case *wordTest:
		for _, l := range n.lookups {
			for _, arg := range l.args {
				most = max(most, len(arg.vars))
			}
		}
	case *block:
		for _, part := range n.parts {
			most = max(most, widest(part.node))
		}
	default:
		most = len(n.free())
	}
	return most
}

// flaws returns words on one of which guess differs from Et t<l & body, or none if it agrees on all representations.
func (p projection) flaws(ctx context.Context, guess *automaton.DFA, body factor, l *variable) ([][]automaton.Letter, error) {
	const examples = 128 // of each kind
	t := p.hidden[0]
	vars, before := append(slices.Clone(p.kept), t), slices.Clone(p.kept)
	before[slices.Index(before, l)] = t
	joint, err := Alphabet(numerations(vars))
	if err != nil {
		return nil, err
	}
	atL, atT := applied("guess", guess, p.kept...), applied("guess", guess, before...)
	watched, err := p.operands(ctx, vars, []factor{atL, atT, body})
	if err != nil {
		return nil, err
	}
	zero := func(v *variable) factor { return pending(compare(variableLinear(v), Eq, constantLinear(0))) }
	next := pending(compare(variableLinear(t).minus(constantLinear(-1)), Eq, variableLinear(l)))
	var words [][]automaton.Letter
	for _, check := range []struct {
		given   []factor // operands keeps the other tracks to valid strings, which the guess does not
		watched []automaton.Operand
		fails   func(accepts []bool) bool
	}{
		{[]factor{zero(l), zero(t)}, watched[:1], func(a []bool) bool { return a[0] }},
		{[]factor{next}, watched[:3], func(a []bool) bool { return a[0] != (a[1] || a[2]) }},
	} {
		given, err := p.operands(ctx, vars, check.given)
		if err != nil {
			return nil, err
		}
		found, err := automaton.ExamplesWhere(ctx, joint, examples, check.fails, check.watched, given...)
		if err != nil {
			return nil, err
		}
		for _, word := range found {
			for _, tracks := range [][]*variable{p.kept, before} {
				words = append(words, onTracks(joint, word, positions(vars, tracks), guess.Alphabet()))
			}
		}
	}
	return words, nil
}

// onTracks returns some tracks of a word.
func onTracks(from automaton.Alphabet, word []automaton.Letter, tracks []int, to automaton.Alphabet) []automaton.Letter {
	result, digits := make([]automaton.Letter, len(word)), make([]int, len(tracks))
	for i, letter := range word {
		for j, track := range tracks {
			digits[j] = from.Digit(letter, track)
		}
		result[i] = to.Letter(digits...)
	}
	return result
}
