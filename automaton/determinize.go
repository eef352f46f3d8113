package automaton

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/certify/certify/automaton/internal/subset"
	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// A Method is a way to build a minimal DFA. The empty Method is no preference.
type Method string

// The methods that Determinize races.
const (
	Subsets        Method = "subsets"
	DoubleReversal Method = "double reversal"
	learning       Method = "learning, verified by antichains"
)

// Simulation names a method that is not raced, as learning is faster on its inputs. As a hint it is no preference.
const Simulation Method = "on-the-fly minimization with simulation"

// ParseMethod returns the method nearest to one of Walnut's strategy names.
func ParseMethod(strategy string) (Method, bool) {
	switch strings.NewReplacer("-", "", "_", "").Replace(strings.ToUpper(strategy)) {
	case "SC":
		return Subsets, true
	case "BRZ", "BRZCCL", "BRZCCLS":
		return DoubleReversal, true
	case "CCL", "CCLS":
		return learning, true
	}
	return "", false
}

// An Entrant is one way to build the DFA that a race is for.
type Entrant struct {
	Method Method
	// Handicap divides the entrant's share of the cores; 0 is 1. The entrant that the Budget hints at has none.
	Handicap int
	// Thrifty keeps the entrant to its share even while a core is idle. That suits one that seldom wins, and runs in many races.
	Thrifty bool
	// Favoured says of a rival in [NFA.Race] that it wins nearly whenever it applies. The NFA's own methods then get smaller shares.
	Favoured bool
	// Build returns the minimal DFA, or nil to withdraw.
	Build func(context.Context) (*DFA, error)
}

type outcome struct {
	dfa    *DFA
	method Method
}

// hinted returns the index of the entrant that the Budget's Hint names, or -1.
func hinted(ctx context.Context, entrants []Entrant) int {
	hint := budgetOf(ctx).Hint
	return slices.IndexFunc(entrants, func(e Entrant) bool { return hint != "" && e.Method == hint })
}

// entries prepares a race. The hinted entrant starts first.
func entries(ctx context.Context, entrants ...Entrant) []work.Entrant[outcome] {
	all := make([]work.Entrant[outcome], len(entrants))
	for i, e := range entrants {
		all[i] = work.Entrant[outcome]{Handicap: e.Handicap, Thrifty: e.Thrifty, Run: func(ctx context.Context) (outcome, error) {
			dfa, err := e.Build(ctx)
			if dfa == nil && err == nil {
				err = work.ErrDeclined
			}
			return outcome{dfa, e.Method}, err
		}}
	}
	if i := hinted(ctx, entrants); i >= 0 {
		all[0], all[i] = all[i], all[0]
		all[0].Handicap, all[0].Thrifty = 1, false
	}
	return all
}

// Race returns the DFA of whichever entrant finishes first, and its method. Not all may withdraw. The first entrant,
// or the hinted one, starts at once. If it fails or takes long the others join it, on all the cores
// allowed, and whichever has used least time and memory runs next. Losers have stopped when Race returns.
func Race(ctx context.Context, entrants ...Entrant) (*DFA, Method, error) {
	won, _, err := work.Race(ctx, 0, entries(ctx, entrants...)...)
	return won.dfa, won.method, err
}

// Determinize returns the minimal DFA of n's language.
func (n *NFA) Determinize(ctx context.Context) (*DFA, error) {
	dfa, _, err := n.Race(ctx)
	return dfa, err
}

// Race is Determinize with the name of the winning method, and with any rivals that the caller knows.
func (n *NFA) Race(ctx context.Context, rivals ...Entrant) (*DFA, Method, error) {
	// The other methods first reduce the NFA, which is wasted on subsets that end within a few passes over it.
	const perEdge = 20 * time.Nanosecond
	plainHandicap, reducedHandicap, learnerHandicap := 1, 1, 1
	if slices.ContainsFunc(rivals, func(e Entrant) bool { return e.Favoured }) {
		plainHandicap, reducedHandicap, learnerHandicap = 8, 4, 4
	}
	plain := n.entrant(Subsets, func(m *work.Meter) (*subset.NFA, *table.Table) {
		trim := n.nfa.Trim(m)
		return trim, subset.SaturatedSubsets(m, trim)
	})
	plain.Handicap = plainHandicap
	reduced := work.Entrant[outcome]{Handicap: reducedHandicap, Run: func(ctx context.Context) (outcome, error) {
		small, err := work.Run(ctx, n.nfa.Reduce)
		if err != nil {
			return outcome{}, err
		}
		if small.States() == 0 {
			return outcome{}, work.ErrDeclined
		}
		won, _, err := work.Race(ctx, 0, entries(ctx, n.reducedEntrants(small, learnerHandicap)...)...)
		return won, err
	}}
	all := slices.Insert(entries(ctx, append([]Entrant{plain}, rivals...)...), 1, reduced)
	if budgetOf(ctx).Hint != "" && hinted(ctx, n.reducedEntrants(nil, 0)) >= 0 {
		all[0], all[1] = all[1], all[0]
	}
	won, _, err := work.Race(ctx, perEdge*time.Duration(n.nfa.Edges()), all...)
	return won.dfa, won.method, err
}

// reducedEntrants returns the methods that start from small, a reduced form of n.
func (n *NFA) reducedEntrants(small *subset.NFA, learnerHandicap int) []Entrant {
	on := func(method func(*work.Meter, *subset.NFA) *table.Table) func(*work.Meter) (*subset.NFA, *table.Table) {
		return func(m *work.Meter) (*subset.NFA, *table.Table) { return small, method(m, small) }
	}
	learner := n.entrant(learning, on(subset.LearnDirectly))
	learner.Handicap = learnerHandicap
	return []Entrant{n.entrant(DoubleReversal, on(subset.DoubleReversal)), learner}
}

// entrant wraps a method, which returns a table over the labels of some form of n.
func (n *NFA) entrant(method Method, build func(*work.Meter) (*subset.NFA, *table.Table)) Entrant {
	return Entrant{Method: method, Build: func(ctx context.Context) (*DFA, error) {
		return newDFA(ctx, n.alphabet, func(m *work.Meter) *table.Table {
			form, t := build(m)
			return form.Expand(m, t)
		})
	}}
}

// Learn guesses DFAs for n's language until verify returns no words, and returns that guess,
// which is as right as verify is. When verify does return words, the guess must be wrong on one of them.
// Learn may give up, with an error that withdraws an Entrant from its race.
func (n *NFA) Learn(ctx context.Context, verify func(guess *DFA) ([][]Letter, error)) (*DFA, error) {
	return newDFA(ctx, n.alphabet, func(m *work.Meter) *table.Table {
		form := n.nfa.Trim(m)
		if form.States() == 0 {
			m.Check(work.ErrDeclined)
		}
		return form.Expand(m, subset.Learn(m, form, func(guess *table.Table) [][]subset.Label {
			words, err := verify(&DFA{machine{n.alphabet, form.Expand(m, guess)}, true})
			m.Check(err)
			if len(words) == 0 {
				return nil
			}
			return form.Relabel(words)
		}))
	})
}
