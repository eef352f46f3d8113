package guess

import "slices"

// A blockCache spares most blocks in a large base. It supposes that the block under
// a prefix is settled by the block before it and by its own residuals one digit
// less deep, both of which are known before it is computed. There are about as
// many such situations as states, where there are radix times as many prefixes.
// The supposition may be false, but not once the depth is one more than it takes
// to tell all states apart.
//
// The same can be supposed of the radix parts of a block, which spares another factor of radix.
// A part is one digit less deep, so the residuals of the next part are added to its situation.
type blockCache struct {
	*predictor
	inParts  bool
	outcomes map[uint64][]branch // by the hash of a situation, with y relative to the situation's
}

// A caching says what a pass takes from a blockCache.
type caching int

const (
	cacheNothing caching = iota
	cacheBlocks
	cacheParts // and blocks
)

// worthCaching returns the most that saves more, at a depth, than the further pass that it may need.
func worthCaching(s *spelling, depth int) caching {
	switch k, _ := s.Numeration.Radix(); {
	case k >= 8 && depth >= 3:
		return cacheParts
	case k >= 4:
		return cacheBlocks
	}
	return cacheNothing
}

// residuals returns the residuals under child, which follows parent by one digit.
func (a *blockCache) residuals(parent site, child prefix) ([]branch, error) {
	if child.code == 0 {
		return a.build(child, a.depth)
	}
	before, err := a.sibling(child.code - 1)
	if err != nil {
		return nil, errShallow
	}
	own := a.under(parent.trees, child.code%a.Radix)
	return a.recall(func() ([]branch, error) {
		if a.inParts {
			return a.buildInParts(child, before, own)
		}
		return a.build(child, a.depth)
	}, before, own)
}

// buildInParts is build, given the situation of p. The last part is always computed, as nothing is known of the next.
func (a *blockCache) buildInParts(p prefix, before, own []branch) ([]branch, error) {
	before, a.open = a.under(before, a.Radix-1), p.code
	defer func() { a.parts = a.parts[:0] }()
	return a.assemble(p, a.depth, func(part prefix, depth int) (_ []branch, err error) {
		compute := func() ([]branch, error) {
			if _, err := a.enter(part); err != nil {
				return nil, err
			}
			return a.build(part, depth)
		}
		if digit := part.code % a.Radix; digit < a.Radix-1 {
			before, err = a.recall(compute, before, a.under(own, digit), a.under(own, digit+1))
		} else {
			before, err = compute()
		}
		a.parts = append(a.parts, before)
		return before, err
	})
}

// under returns what follows one digit of n in some trees.
func (a *blockCache) under(trees []branch, digit int64) (next []branch) {
	for _, b := range trees {
		for _, e := range on(a.store.of(b.to), int32(digit)) {
			next = append(next, branch{b.y*a.Radix + int64(e.out), e.to})
		}
	}
	return next
}

// recall returns what compute returned in the same situation, up to a shift of y, and calls it if there was none.
func (a *blockCache) recall(compute func() ([]branch, error), situation ...[]branch) ([]branch, error) {
	if len(situation[0]) == 0 {
		return nil, errShallow
	}
	var hash uint64
	base := situation[0][0].y
	for _, branches := range situation {
		for _, b := range branches {
			hash = mix(hash, uint64(b.y-base), b.to)
		}
		hash = mix(hash, 0, end)
	}
	outcome, ok := a.outcomes[hash]
	if !ok {
		computed, err := compute()
		if err != nil {
			return nil, err
		}
		outcome = shifted(computed, -base)
		a.outcomes[hash] = outcome
	}
	if len(outcome) > 0 && outcome[0].y+base < 0 {
		return nil, errShallow
	}
	return shifted(outcome, base), nil
}

func shifted(branches []branch, by int64) []branch {
	branches = slices.Clone(branches)
	for i := range branches {
		branches[i].y += by
	}
	return branches
}
