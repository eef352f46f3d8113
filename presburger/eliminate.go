package presburger

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/certify/certify/automaton"
)

const (
	// searchLetters is the widest constraint that is built just to search a sentence whole.
	searchLetters = 1 << 16
	// searchTracks is the most variables of such a search. With more, the edges of its first state alone can fill the memory.
	searchTracks = 16
)

// solveBlock returns the factor that some values of bound satisfy all the factors.
// A sentence may be decided by one search through all its factors, which needs no
// determinization but may meet far more states, so that races the elimination.
func (r *run) solveBlock(ctx context.Context, bound []*variable, factors []factor) (factor, error) {
	wide := func(f factor) bool { return f.dfa == nil && width(f.vars) > searchLetters }
	if len(bound) < 2 || len(bound) > searchTracks || len(except(varsOf(factors), bound)) > 0 || slices.ContainsFunc(factors, wide) {
		return r.eliminate(ctx, bound, factors)
	}
	eliminate := automaton.Entrant{Build: func(ctx context.Context) (*automaton.DFA, error) {
		f, err := r.eliminate(ctx, bound, factors)
		if err != nil {
			return nil, err
		}
		return r.conjoin(ctx, nil, f)
	}}
	search := rival("search", 4, func(ctx context.Context) (*automaton.DFA, error) { return r.search(ctx, factors) })
	start := time.Now()
	dfa, method, err := automaton.Race(ctx, eliminate, search)
	if method == search.Method {
		report(ctx, described(bound, factors), method, dfa, start)
	}
	return factor{source: described(bound, factors), dfa: dfa}, named(ctx, described(bound, factors), err)
}

// eliminate is bucket elimination: it joins only the factors that mention a
// variable, projects the variable away, and puts the result back among the rest.
// It takes first the bucket that leaves the fewest letters.
func (r *run) eliminate(ctx context.Context, bound []*variable, factors []factor) (factor, error) {
	for {
		if err := ctx.Err(); err != nil {
			return factor{}, err
		}
		var open []factor
		for _, f := range factors {
			value, ok := f.constant()
			if !ok {
				open = append(open, f)
			} else if !value {
				return constantFactor(false), nil
			}
		}
		all := varsOf(open)
		kept := except(all, bound)
		if bound = except(all, kept); len(bound) == 0 {
			return r.join(ctx, nil, open)
		}
		b := r.cheapestBucket(bound, open)
		if len(kept) == 0 && b.sum == nil && len(varsOf(b.inside)) == len(all) {
			return r.join(ctx, bound, open) // a search over no more tracks ends it
		}
		guards, err := r.guardFactors(ctx, varsOf(b.inside), sources(b.outside))
		if err != nil {
			return factor{}, err
		}
		joined, err := r.join(ctx, b.hidden, slices.Concat(b.inside, guards))
		if err != nil {
			return factor{}, err
		}
		factors = append([]factor{joined}, b.outside...)
		if b.sum != nil {
			bound = append(bound, b.sum)
		}
	}
}

// A bucket is one step of an elimination.
type bucket struct {
	inside, outside []factor
	hidden          []*variable // the bound variables that only inside mentions
	sum             *variable   // a new bound variable, for part of a constraint; may be nil

	// What the step costs, most important first.
	kept, joint float64 // letters of the result, and of the join
	guesses     int     // hidden variables that no equation determines
	states      float64
}

func newBucket(bound []*variable, inside, outside []factor) bucket {
	vars := varsOf(inside)
	inside, outside = absorbFactors(bound, vars, inside, outside)
	b := bucket{inside: inside, outside: outside, states: 1}
	kept := slices.DeleteFunc(slices.Clone(vars), func(v *variable) bool {
		return slices.Contains(bound, v) && !slices.ContainsFunc(outside, func(f factor) bool { return f.mentions(v) })
	})
	b.hidden, b.kept, b.joint = except(vars, kept), width(kept), width(vars)
	b.guesses = len(b.hidden)
	for _, f := range inside {
		if _, ok := f.source.equation(); ok {
			b.guesses = max(b.guesses-1, 0)
		}
		if f.dfa != nil {
			b.states *= float64(f.dfa.States())
		}
	}
	return b
}

// absorbFactors moves into a bucket on the tracks of vars some factors that need no other track:
// those that then let a further variable go, and on a wide alphabet all that may keep it sparse.
func absorbFactors(bound, vars []*variable, inside, outside []factor) (in, out []factor) {
	fits := func(f factor) bool { return len(except(f.vars, vars)) == 0 }
	finished := func(v *variable) bool {
		return slices.Contains(bound, v) && !slices.ContainsFunc(outside, func(f factor) bool { return f.mentions(v) && !fits(f) })
	}
	in, wide := slices.Clip(inside), width(vars) >= wideAlphabet
	for _, f := range outside {
		if fits(f) && (wide && !f.negated || slices.ContainsFunc(f.vars, finished)) {
			in = append(in, f)
		} else {
			out = append(out, f)
		}
	}
	return in, out
}

func (b bucket) compare(c bucket) int {
	return cmp.Or(cmp.Compare(b.kept, c.kept), cmp.Compare(b.joint, c.joint), cmp.Compare(b.guesses, c.guesses))
}

func split(factors []factor, vars ...*variable) (inside, outside []factor) {
	for _, f := range factors {
		if slices.ContainsFunc(vars, f.mentions) {
			inside = append(inside, f)
		} else {
			outside = append(outside, f)
		}
	}
	return inside, outside
}

func (r *run) cheapestBucket(bound []*variable, factors []factor) bucket {
	var best bucket
	consider := func(b bucket) {
		if best.inside == nil || cmp.Or(b.compare(best), cmp.Compare(b.states, best.states)) < 0 {
			best = b
		}
	}
	for _, v := range bound {
		inside, outside := split(factors, v)
		consider(newBucket(bound, inside, outside))
	}
	for i, f := range factors {
		if c, ok := f.source.node.(*constraint); ok && f.dfa == nil && len(c.vars) > 3 {
			others := slices.Delete(slices.Clone(factors), i, i+1)
			for _, pair := range summands(c, bound) {
				b := r.sumBucket(bound, f, pair, others)
				// In base k the carries of all the terms add up. With nothing else to join, a partial sum would only multiply them.
				if len(b.inside) == 1 && pair[0].numeration.radix != 0 && width(c.vars) < wideAlphabet {
					continue
				}
				if best.inside == nil || b.compare(best) < 0 {
					best = b
				}
			}
		}
	}
	return best
}

// summands returns pairs of bound variables that lie on one side of c. The latest
// variable comes first, so that a long sum grows from its last partial sum.
func summands(c *constraint, bound []*variable) [][2]*variable {
	var pairs [][2]*variable
	left, right := c.sides()
	for _, side := range []linear{left, right} {
		vars := except(side.vars, except(side.vars, bound))
		for i := range len(vars) - 1 {
			pairs = append(pairs, [2]*variable{vars[(i+len(vars)-1)%len(vars)], vars[i]})
		}
	}
	return pairs
}

// sumBucket replaces two variables of the constraint f by their sum, and eliminates
// them with the other factors alone, so that a wide constraint is never built.
func (r *run) sumBucket(bound []*variable, f factor, pair [2]*variable, others []factor) bucket {
	c := f.source.node.(*constraint)
	sum, part := r.helper(pair[0].numeration), constantLinear(0)
	for _, v := range pair {
		part = part.plus(c.coefficient(v), variableLinear(v))
	}
	total := variableLinear(sum)
	if c.coefficient(pair[0]).Sign() < 0 {
		total = total.negative()
	}
	rest := constrain(c.minus(part.minus(total)), c.equal)
	rest.negated = rest.negated != f.negated
	inside, outside := split(others, pair[:]...)
	b := newBucket(bound, append(inside, pending(constrain(part.minus(total), true))), append(outside, pending(rest)))
	b.sum = sum
	return b
}
