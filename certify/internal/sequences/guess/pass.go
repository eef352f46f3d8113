package guess

import (
	"errors"
	"math"
	"math/rand/v2"

	"github.com/certify/certify/automaton"
)

// A pass is one attempt to build the automaton, at one depth.
//
// Terms beyond the table are computed a block at a time, from earlier terms that
// the unfinished automaton predicts. If the depth tells all states apart, the
// predictions are right, by induction, and so is the result. The work is then
// states × digits × block, however far out the states lie.
type pass struct {
	*predictor
	table *firstTerms
	next  Term // reads through past

	far      FarRule // may be nil
	nearBits int     // of the indices that do without it

	n       int64   // the term that is being computed
	first   int64   // the index of block[0]
	block   []int64 // the terms under the prefix that is being built
	fresh   bool    // the residual has not yet asked for a term
	reached int64   // the largest n read
}

func newPass(s *spelling, t *firstTerms, rule Rule, far FarRule, depth int, cache caching) (*pass, error) {
	p := &pass{table: t, far: far, nearBits: nearBits}
	e := &explorer{residualBuilder: newResidualBuilder(s, p.term)}
	stored := e.store.bytes()
	e.enter = func(prefix) (int, error) {
		p.fresh = true
		// Terms without a pattern cost far more to store than to compute.
		t.spent, stored = t.spent+(e.store.bytes()-stored)/2, e.store.bytes()
		if len(e.states) > maxStates || e.store.bytes() > maxStore {
			return 0, errSpent
		}
		return depth, automaton.CheckBudget(t.ctx, 0)
	}
	p.predictor = newPredictor(e, depth)
	if cache != cacheNothing {
		e.blocks = &blockCache{predictor: p.predictor, inParts: cache == cacheParts, outcomes: map[uint64][]branch{}}
	}
	if cache != cacheNothing && far != nil {
		e.found = p.reframe
	}
	var err error
	p.next, err = rule(p.past)
	return p, err
}

// past returns a term before p.n.
func (p *pass) past(n int64) (int64, error) {
	if n >= p.n {
		return 0, &ForwardError{p.n, n}
	}
	if err := p.table.tick(); err != nil {
		return 0, err
	}
	return p.known(n)
}

func (p *pass) known(n int64) (int64, error) {
	if i := uint64(n - p.first); i < uint64(len(p.block)) {
		return p.block[i], nil
	}
	if n < p.table.size() {
		return p.table.terms[n], nil
	}
	return p.at(n)
}

// term serves the residualBuilder.
func (p *pass) term(n int64) (int64, error) {
	if err := p.table.tick(); err != nil || n < 0 {
		return 0, err
	}
	if p.frame != nil {
		return p.farTerm(n)
	}
	p.reached = max(p.reached, n)
	if p.fresh {
		p.fresh = false
		if n != p.first+int64(len(p.block)) || len(p.block) > maxCarried {
			p.first, p.block = n, p.block[:0]
		}
	}
	if !p.Ordered || p.first <= p.table.size() && n < maxTable/4 || p.first == 0 {
		if err := p.table.reach(n); err != nil {
			return 0, err
		}
		return p.table.terms[n], nil
	}
	for p.n = p.first + int64(len(p.block)); p.n <= n; p.n++ {
		value, err := p.next(p.n)
		if err != nil {
			return 0, p.explain(err)
		}
		p.block = append(p.block, value)
	}
	return p.known(n)
}

// maxCarried is the length up to which a block is kept for its neighbour to continue.
const maxCarried = 1 << 12

// explain classifies an error of the rule beyond the table. It is the rule's own
// fault only if it also occurs with terms that owe nothing to the guess.
func (p *pass) explain(err error) error {
	if p.table.stops(err) || errors.Is(err, errShallow) {
		return err
	}
	if p.n < maxTable {
		if err := p.table.reach(p.n); err != nil {
			return err
		}
	}
	return errShallow
}

// plausible reports whether the finished automaton agrees with the table, and
// obeys the rule at the suspects and on short stretches at random places. This
// costs far less than a failed proof.
func (p *pass) plausible(suspects []int64, work int64) (bool, error) {
	p.block = nil
	for n, want := range p.table.terms {
		if got, err := p.at(int64(n)); err != nil || got != want || n&0xfff == 0 && p.table.ctx.Err() != nil {
			return false, p.table.ctx.Err() // a term without a value is a mismatch
		}
	}
	limit := p.table.limit
	defer func() { p.table.limit = limit }()
	p.table.limit = p.table.spent + work
	for _, n := range suspects {
		if !p.obeys(n) {
			return false, p.table.ctx.Err()
		}
	}
	random := rand.New(rand.NewPCG(1, uint64(p.depth))) //nolint:gosec // runs must repeat
	for top := p.table.size(); p.table.poll() == nil; {
		if top += top/2 + 1; top > math.MaxInt32*p.Radix && top/p.Radix > p.reached || top > 1<<56 {
			top = p.table.size()
		}
		start := random.Int64N(top)
		for n := start; n < start+2*p.Radix; n++ {
			if !p.obeys(n) {
				return false, p.table.ctx.Err()
			}
		}
	}
	return true, p.table.ctx.Err()
}

// obeys reports false if the automaton is seen to break the rule at n. Whether a
// rule that cannot be evaluated there is at fault is left to the proof.
func (p *pass) obeys(n int64) bool {
	p.n = n
	p.table.spent += 4
	got, err := p.at(n)
	if err != nil {
		return !errors.Is(err, errShallow)
	}
	want, err := p.next(n)
	return err == nil && got == want || err != nil && !errors.Is(err, errShallow)
}
