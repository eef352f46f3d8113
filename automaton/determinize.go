package automaton

import (
	"context"
	"strings"

	"github.com/certify/certify/automaton/internal/subset"
	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// A Method is a way to determinize. The empty Method is no preference.
type Method string

// The methods that Determinize races.
const (
	Subsets        Method = "subsets"
	DoubleReversal Method = "double reversal"
	Simulation     Method = "on-the-fly minimization with simulation"
)

// ParseMethod returns the method nearest to one of Walnut's strategy names.
func ParseMethod(strategy string) (Method, bool) {
	switch strings.NewReplacer("-", "", "_", "").Replace(strings.ToUpper(strategy)) {
	case "SC":
		return Subsets, true
	case "BRZ", "BRZCCL", "BRZCCLS":
		return DoubleReversal, true
	case "CCL", "CCLS":
		return Simulation, true
	}
	return "", false
}

// Determinize returns the minimal DFA of n's language.
func (n *NFA) Determinize(ctx context.Context) (*DFA, error) {
	method := func(f func(*work.Meter, *subset.NFA) *table.Table) work.Entrant[*DFA] {
		return work.Entrant[*DFA]{Run: func(ctx context.Context) (*DFA, error) {
			return newDFA(ctx, n.alphabet, func(m *work.Meter) *table.Table { return n.nfa.Expand(m, f(m, n.nfa.Trim(m))) })
		}}
	}
	d, _, err := work.Race(ctx, method(subset.Subsets), method(subset.DoubleReversal))
	return d, err
}
