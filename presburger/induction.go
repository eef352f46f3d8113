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
		return []automaton.Entrant{rival("learning, verified by induction", 1, func(ctx context.Context) (*automaton.DFA, error) {
			return p.learnBounded(ctx, nfa, t[0], bound, others)
		})}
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
	// l is the least number that breaks the bound.
	factors := []factor{applied("learnt", dfa, g.kept...)}
	if unit {
		factors = append(factors, pending(compare(variableLinear(l), Eq, limit)))
	} else {
		factors = append(factors,
			pending(constrain(bound.substitute(t, variableLinear(l)), false).not()),
			pending(constrain(bound.substitute(t, variableLinear(l).minus(constantLinear(1))), false)))
	}
	f, err := p.eliminate(ctx, []*variable{l}, factors)
	if err != nil {
		return nil, err
	}
	return p.conjoin(ctx, p.kept, f)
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
	// The guess may accept invalid strings, so each check is kept to valid ones explicitly.
	var valid []factor
	for _, v := range vars {
		if v.numeration.restricted() && v != l && v != t {
			valid = append(valid, applied("valid", v.numeration.valid, v))
		}
	}
	zero := func(v *variable) factor { return pending(compare(variableLinear(v), Eq, constantLinear(0))) }
	next := pending(compare(variableLinear(t).minus(constantLinear(-1)), Eq, variableLinear(l)))
	atL, atT := applied("guess", guess, p.kept...), applied("guess", guess, before...)
	var words [][]automaton.Letter
	for _, flaw := range [][]factor{
		{zero(l), zero(t), atL},
		{next, atT, atL.not()},
		{next, body, atL.not()},
		{next, atL, atT.not(), body.not()},
	} {
		operands, err := p.operands(ctx, vars, slices.Concat(flaw, valid))
		if err != nil {
			return nil, err
		}
		found, err := automaton.Examples(ctx, joint, examples, operands...)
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
