package presburger

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
)

// This file decides a sentence about naturals by trying small values, whatever its number of variables. It wins when there is a
// small witness, or when all values are refuted after a few. Its work is bounded, and it builds no automaton with the sentence's variables.
//
// Each variable has an interval, which the constraints narrow. The search branches on x = low or x > low, and evaluates the other parts
// on the intervals (probe.go), so a branch ends as soon as one part is false on all of it. In
//
//	Ex,y,z x<y & y<z & W[z]=1 & At (x<t & t<z & t!=y) => W[t]=0
//
// with W = 0110..., take x = 0. The branch y > 1 ends at once: t = 1 breaks the last part for all such y and z.
// A branch x > low is cut off, with the verdict maybe, once there are too many on a path. That allowance grows until the verdict is certain.
// An inner quantifier is searched in the same way. If that leaves it open at a point, its instance there is compiled.

const (
	// manySteps bounds a search, at about a second. A step is one evaluation of a part.
	manySteps = 1 << 25
	// instanceSteps is what compiling an instance counts for.
	instanceSteps = 1 << 14
	// shortRange is the longest interval that an inner quantifier runs through whatever the allowance.
	shortRange = 1 << 10
)

// A valueSearch looks for values that satisfy a block with no free variable.
type valueSearch struct {
	*run
	prober
	sentence  *probe
	wanted    []*interval
	witness   []int64 // the values of wanted, once the verdict is yes
	allowance int
	steps     int        // that are left
	open      []*probe   // a stack: for each branch, the parts that it has yet to satisfy
	saved     []interval // a stack: what to restore on the way back
	instances map[string]verdict
}

// smallValues returns the shortcut to the truth of a sentence. Most sentences have no witness,
// so it has a small share, unless there are so many variables that automata are likely to be slow.
func (r *run) smallValues(b *block) shortcut[factor] {
	const many = 6
	handicap := 8
	if len(b.bound) >= many {
		handicap = 1
	}
	return shortcut[factor]{method: "small values", handicap: handicap, thrifty: true, compute: func(ctx context.Context) (factor, bool, error) {
		v, _, err := r.tryValues(ctx, b.bound, b.parts, manySteps)
		return constantFactor(v == yes), v != maybe, err
	}}
}

// tryValues searches for values of vars that satisfy the parts, which have no other free variable. With an error the verdict is maybe.
func (r *run) tryValues(ctx context.Context, vars []*variable, parts []clause, steps int) (verdict, []int64, error) {
	s := &valueSearch{run: r, steps: steps, instances: map[string]verdict{}, prober: prober{
		ctx: ctx, intervals: map[*variable]*interval{}, digits: map[numberIn[Numeration]][]int{}, outputs: map[numberIn[codedWord]]int32{},
	}}
	whole := &block{bound: vars, parts: []clause{r.unfold(ctx, r.exists(nil, parts...), false)}}
	if b, ok := whole.parts[0].node.(*block); ok && !whole.parts[0].negated {
		b = r.apart(b, vars)
		whole = &block{bound: slices.Concat(vars, b.bound), parts: b.parts}
	}
	s.sentence, s.wanted = s.newProbe(clause{node: whole}, nil), s.intervalsOf(vars)
	for ; s.err == nil; s.allowance += 1 + s.allowance/2 {
		if v := s.branch(s.sentence, s.sentence.parts, s.allowance); v != maybe && s.err == nil {
			return v, s.witness, nil
		}
	}
	if errors.Is(s.err, errUnsuited) {
		return maybe, nil, nil
	}
	return maybe, nil, s.err
}

// evaluate returns the verdict on a part, over the present intervals.
func (s *valueSearch) evaluate(p *probe) (v verdict) {
	const pollInterval, stepBytes = 1 << 10, 16
	if s.steps--; s.steps < 0 {
		s.err = cmp.Or(s.err, errUnsuited)
	} else if s.steps%pollInterval == 0 && s.err == nil {
		s.err = automaton.CheckBudget(s.ctx, pollInterval*stepBytes)
	}
	switch p.node.(type) {
	case *parity:
		v = -s.evaluate(p.parts[0]) * s.evaluate(p.parts[1])
	case *block:
		if len(p.bound) > 0 && len(p.vars) > 0 && !slices.ContainsFunc(p.vars, (*interval).fixed) {
			return maybe // a search would seldom tell more
		}
		outer := s.save(p.bound)
		for _, i := range p.bound {
			*i = interval{0, endless}
		}
		v = s.branch(p, p.parts, s.allowance+32/max(len(p.bound), 1))
		s.restore(p.bound, outer)
	default:
		v = s.atom(p)
	}
	if p.negated {
		return -v
	}
	return v
}

func (s *valueSearch) save(intervals []*interval) (mark int) {
	for _, i := range intervals {
		s.saved = append(s.saved, *i)
	}
	return len(s.saved) - len(intervals)
}

func (s *valueSearch) restore(intervals []*interval, mark int) {
	for j, i := range intervals {
		*i = s.saved[mark+j]
	}
	s.saved = s.saved[:mark]
}

// branch returns whether some values in the intervals of b's bound variables satisfy the parts, which are those of b not yet known to hold.
func (s *valueSearch) branch(b *probe, parts []*probe, allowance int) verdict {
	defer s.restore(b.bound, s.save(b.bound))
	start := len(s.open)
	defer func() { s.open = s.open[:start] }()
	result := no // on the values that are behind us
	for s.err == nil {
		if !narrow(b.bound, parts) {
			return result
		}
		mark := len(s.open)
		for _, p := range parts {
			switch s.evaluate(p) {
			case no:
				return result
			case maybe:
				s.open = append(s.open, p)
			case yes:
			}
		}
		s.open = append(s.open[:start], s.open[mark:]...)
		parts = s.open[start:]
		x := nextVariable(b.hubs, parts)
		if x == nil {
			x = nextVariable(b.bound, parts)
		}
		if x == nil {
			return max(result, s.leaf(b, parts))
		}
		high := x.high
		x.high = x.low
		result = max(result, s.branch(b, parts, allowance))
		if result == yes || result == maybe && slices.ContainsFunc(b.vars, func(i *interval) bool { return !i.fixed() }) {
			return result // in the second case the doubt is likely to stay until the outer variables are fixed
		}
		if x.low, x.high = x.low+1, high; b == s.sentence || high-x.low > shortRange {
			if allowance--; allowance < 0 {
				break
			}
		}
	}
	return maybe
}

// nextVariable returns the shortest interval, and of those the lowest, that is not fixed and that some part reads. It may be nil.
func nextVariable(bound []*interval, parts []*probe) (best *interval) {
	length := func(i *interval) int64 { return min(i.high-i.low, 1<<valueBits) }
	for _, i := range bound {
		better := !i.fixed() && (best == nil || cmp.Or(cmp.Compare(length(i), length(best)), cmp.Compare(i.low, best.low)) < 0)
		if better && slices.ContainsFunc(parts, func(p *probe) bool { return slices.Contains(p.vars, i) }) {
			best = i
		}
	}
	return best
}

// leaf returns the verdict on the parts of b that stay open when there is nothing to branch on.
func (s *valueSearch) leaf(b *probe, open []*probe) verdict {
	if b != s.sentence {
		if len(open) > 0 {
			return maybe
		}
		return yes
	}
	for _, p := range open {
		if v := s.instance(p); v != yes {
			return v
		}
	}
	for _, i := range s.wanted {
		s.witness = append(s.witness, i.low)
	}
	return yes
}

// instance decides a part whose variables are all fixed, by automata.
func (s *valueSearch) instance(p *probe) verdict {
	point := make([]int64, len(p.vars))
	for j, i := range p.vars {
		point[j] = i.low
	}
	key := fmt.Sprintf("%p%v", p, point)
	if s.instances[key] == maybe && s.err == nil {
		c := p.clause
		for j, v := range p.free() {
			c = s.substitute(c, v, constantLinear(point[j]))
		}
		s.steps -= instanceSteps
		s.instances[key], s.err = s.decide(quiet(s.ctx), c)
	}
	return s.instances[key]
}

// decide returns the truth of a clause with no free variable, or maybe with an error.
func (r *run) decide(ctx context.Context, c clause) (verdict, error) {
	dfa, err := r.automatonOf(ctx, nil, c)
	if err != nil {
		return maybe, err
	}
	return verdictOf(dfa.Accepting(0)), nil
}

// leastByValues finds the least values that satisfy f, if there are small ones, or nil if it shows that there are none.
// It fixes one variable at a
// time: it lowers the first while a sentence says that it can, and so on. So no automaton need have them all as tracks.
func (r *run) leastByValues(ctx context.Context, f Formula, names []Var, tracks []*Numeration) (least []*big.Int, done bool, err error) {
	const fewSteps = 1 << 16
	vars := make([]*variable, len(names))
	for i, n := range tracks {
		if vars[i] = r.helper(n); n.bare || n.order != tracks[0].order {
			return nil, false, nil
		}
	}
	c, err := r.translateOver(ctx, f, names, vars, nil)
	if err != nil {
		return nil, false, nil //nolint:nilerr // the formula is about strings, or else the automaton meets the same error
	}
	c = r.splitByOrder(ctx, c, nil)
	v, point, err := r.tryValues(ctx, vars, []clause{c}, manySteps)
	if v != yes {
		return nil, v == no, err
	}
	fixed := []clause{c}
	for i, x := range vars {
		for {
			lower := append(slices.Clip(fixed), compare(variableLinear(x), Lt, constantLinear(point[i])))
			v, better, err := r.tryValues(ctx, vars, lower, fewSteps)
			if v == maybe && err == nil {
				if v, err = r.decide(ctx, r.exists(vars, lower...)); v == yes {
					v, better, err = r.tryValues(ctx, vars, lower, manySteps)
				}
			}
			if v == maybe {
				return nil, false, err
			}
			if v == no {
				break
			}
			point = better
		}
		fixed, least = append(fixed, compare(variableLinear(x), Eq, constantLinear(point[i]))), append(least, big.NewInt(point[i]))
	}
	return least, true, nil
}
