package presburger

import (
	"context"
	"slices"

	"github.com/certify/certify/automaton"
)

// A projection asks for the DFA on kept of the factors' conjunction, with hidden quantified away.
type projection struct {
	*run
	kept, hidden []*variable
	factors      []factor
}

// build determinizes the projection's NFA, in a race with the methods that the formula's shape allows.
func (p projection) build(ctx context.Context) (*automaton.DFA, error) {
	vars := slices.Concat(p.kept, p.hidden)
	operands, err := p.operands(ctx, vars, p.factors)
	if err != nil {
		return nil, err
	}
	k := p.key("exists").number(len(p.kept)).tracks(numerations(vars)).operands(operands)
	return cached(k, func() (*automaton.DFA, error) {
		return racedStep(ctx, described(p.hidden, p.factors), func() (*automaton.DFA, automaton.Method, error) {
			nfa, err := p.nfa(ctx)
			if err != nil {
				return nil, "", err
			}
			if isAlone(ctx) {
				return nfa.Race(ctx)
			}
			return nfa.Race(ctx, slices.Concat(p.induction(nfa), p.unfolded(ctx))...)
		})
	})
}

func (p projection) nfa(ctx context.Context) (*automaton.NFA, error) {
	vars := slices.Concat(p.kept, p.hidden)
	operands, err := p.operands(ctx, vars, p.factors)
	if err != nil {
		return nil, err
	}
	joint, err := Alphabet(numerations(vars))
	if err != nil {
		return nil, err
	}
	return automaton.Project(ctx, joint, len(p.kept), paddingOf(numerations(p.kept)), operands...)
}
