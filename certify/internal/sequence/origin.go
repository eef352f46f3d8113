package sequence

import (
	"context"
	"math/big"

	"github.com/certify/certify/certify/internal/guess"
	"github.com/certify/certify/certify/internal/lower"
	"github.com/certify/certify/certify/internal/terms"
	"github.com/certify/certify/presburger"
)

// An origin is a point from which the sequence is guessed afresh, as
// b(m) = a(At + m) - Value. A rule that changes course at some huge n has an
// automaton as deep as n is long, which no block could show, but the parts before
// and after are simple. The nil origin is 0, with nothing known.
type origin struct {
	terms.Origin
	known  *lower.Function // right below At
	before terms.Func      // b at negative arguments
}

func (o *origin) index() *big.Int {
	if o == nil {
		return new(big.Int)
	}
	return o.At
}

// restart searches briefly from the origin at, given a function that is right below it.
func (d *deriver) restart(ctx context.Context, known *lower.Function, at *big.Int) (*lower.Function, error) {
	if d.origins++; d.origins > maxOrigins {
		return nil, guess.ErrNoAutomaton
	}
	value, err := known.At(ctx, new(big.Int).Sub(at, big.NewInt(1)))
	if err != nil {
		return nil, err
	}
	o := &origin{terms.Origin{Function: d.Name.Text, At: at, Value: value}, known, evaluateFrom(ctx, known, at, value)}
	return d.search(ctx, o, guess.Brief)
}

// graph returns the graph of the whole sequence, given a candidate for the part from o on.
func (d *deriver) graph(ctx context.Context, c *guess.Candidate, o *origin) (graph lower.Graph, err error) {
	if graph.Above, graph.Below, err = c.Graph(ctx, d.env.Compiler); err != nil || o == nil {
		return graph, err
	}
	tail, at, one := d.env.Sequence(d.Name.Text, graph), presburger.Constant(o.At), big.NewInt(1)
	early := presburger.Compare(d.env.Base, d.n, presburger.Lt, at)
	return d.graphOf(ctx, func(y presburger.Term) (presburger.Formula, error) {
		before, err := o.known.Compare(ctx, []presburger.Term{d.n}, one, presburger.Eq, y)
		if err != nil {
			return before, err
		}
		after, err := tail.Compare(ctx, []presburger.Term{d.n.Minus(at)}, one, presburger.Eq, y.Minus(presburger.Constant(o.Value)))
		if err != nil {
			return after, err
		}
		return presburger.Or(presburger.And(early, before), presburger.And(presburger.Not(early), after)), nil
	})
}
