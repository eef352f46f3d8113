// Package guess proposes automata for the relation y = a(n), from a rule that
// computes the terms or from a list of them. It proves nothing: package sequence does.
//
// After the leading digits p of n and y of a(n), what remains to be read is the
// residual: in base k, the differences a(p·k^d + j) - y·k^d for 0 <= j < k^d, where
// they lie in [0, k^d). The states of the minimal automaton are the distinct
// residuals. They are cut off at a depth d, and whole blocks are compared by hash.
// Digits are always read most significant first; the automaton for the other
// order is the reversal.
//
// Take a(n) = n+1 in base 2, and d = 2. The prefixes p = 1 and y = 1 stand for n = 4..7 and a(n) = 4..7.
// There a(n) is 5, 6, 7, 8, so their residual is (1, 2, 3, -): no digit has differed yet. For p = 1 and y = 2
// it is (-, -, -, 0): a carry is owed, and only ones may follow in n. Every other pair has one of these two
// residuals or the empty one, so the automaton has two states. The edge from (p, y) on the digits (b, c)
// leads to the residual of (2p+b, 2y+c).
//
// residual.go builds residuals and store.go keeps them; explore.go makes states and edges of them.
// pass.go does that for a rule, with the terms that predict.go reads off the unfinished automaton,
// and fit.go for a list, which read.go takes from a file. In a large base blockcache.go spares most blocks,
// and far.go computes those beyond 63 bits.
package guess

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/presburger"
)

// ErrNoAutomaton says that the search has ended without a candidate.
var ErrNoAutomaton = errors.New("no automaton was found")

// The limits of a search, which end it on a sequence that has no automaton.
const (
	earlyTerms  = 1 << 10 // are computed before any guess
	maxDepth    = 40
	maxStates   = 1 << 17
	maxStore    = 1 << 28 // bytes
	maxSpotWork = 1 << 22 // on one candidate, before it goes to the proof
	baseWork    = 1 << 25 // some seconds
	maxWork     = 1 << 33 // about ten minutes
)

// An Effort says how long a search may go on.
type Effort int

// The efforts.
const (
	Thorough Effort = iota
	Brief           // a side attempt, of about a tenth of a second
)

// work returns the work allowed with so many digits. Large bases get more:
// enough for radix² states, each with a few blocks of radix⁴ terms.
func (e Effort) work(radix int64) int64 {
	if e == Brief {
		return baseWork >> 4
	}
	work := int64(4)
	for range 6 {
		work = min(work*radix, maxWork)
	}
	return baseWork + work
}

// A Learner proposes candidates for one sequence, each from deeper residuals than the last.
type Learner struct {
	Far FarRule // may be set, to the same rule

	spelling *spelling
	rule     Rule
	table    *firstTerms
	depth    int
	cache    caching // of the last pass
	overran  bool    // the last pass met numbers that are too long
	lastWork int64   // of the last pass
	reached  int64   // the largest n that a pass has read
	suspects []int64 // where earlier candidates broke the rule
}

// NewLearner computes the first terms. The learner serves until ctx is done.
// A fault of the rule is a *TermError, from this function or from the methods.
func NewLearner(ctx context.Context, n *presburger.Numeration, rule Rule, effort Effort) (*Learner, error) {
	codec, err := numeral.NewCodec(ctx, n)
	if err != nil {
		return nil, err
	}
	t, err := newFirstTerms(&meter{ctx: ctx, limit: effort.work(codec.Radix)}, rule)
	if err != nil {
		return nil, err
	}
	l := &Learner{rule: rule, table: t}
	if err := t.reach(earlyTerms - 1); err != nil {
		return nil, l.classify(err)
	}
	l.spelling = &spelling{codec, paletteOf(t.terms)}
	return l, nil
}

// Next returns a candidate that agrees with everything known, or ErrNoAutomaton.
func (l *Learner) Next() (*Candidate, error) {
	for {
		// A depth that fails with cached parts is tried again without. Either that or a further digit costs about radix times more.
		depth, cache, growth := l.depth+1, worthCaching(l.spelling, l.depth+1), l.spelling.Radix/2
		if l.cache == cacheParts && !l.overran {
			depth, cache = l.depth, cacheBlocks
		} else if l.cache == cacheBlocks && cache == cacheParts {
			growth = 2
		}
		if depth > maxDepth || l.lastWork*growth > l.table.limit-l.table.spent {
			return nil, l.classify(errSpent)
		}
		if err := l.table.ctx.Err(); err != nil {
			return nil, err
		}
		l.depth, l.cache = depth, cache
		p, err := newPass(l.spelling, l.table, l.rule, l.Far, depth, cache)
		if err != nil {
			return nil, err
		}
		before := l.table.spent
		err = p.run()
		l.reached, l.lastWork = max(l.reached, p.reached), l.table.spent-before
		if l.overran = errors.Is(err, numeral.ErrTooLong); l.overran || errors.Is(err, errShallow) {
			continue
		} else if err != nil {
			return nil, l.classify(err)
		}
		if ok, err := p.plausible(l.suspects, min(l.lastWork/4, maxSpotWork)); err != nil {
			return nil, err
		} else if ok {
			return p.candidate()
		}
	}
}

// Refute tells the learner the least n at which its last candidate is wrong. It
// returns ErrNoAutomaton if no block that the limits allow could show the fault.
func (l *Learner) Refute(n *big.Int) error {
	if !n.IsInt64() || n.Int64()/max(l.reached, 1) > l.table.limit-l.table.spent {
		return ErrNoAutomaton
	}
	l.suspects = append(l.suspects, n.Int64())
	return nil
}

func (l *Learner) classify(err error) error {
	if !errors.Is(err, errSpent) {
		return err
	}
	err = fmt.Errorf("%w by comparing blocks of up to %d digits", ErrNoAutomaton, l.depth)
	if l.overran {
		return fmt.Errorf("%w, and new states still appear where numbers reach 63 bits", err)
	}
	return err
}
