package sequence

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/logic/terms"
	"github.com/certify/certify/certify/internal/sequences/definition"
	"github.com/certify/certify/certify/internal/sequences/guess"
	"github.com/certify/certify/presburger"
)

const (
	// farBits is the size from which a fault or an initial value is better met
	// by a restart than by blocks that are deep enough to hold it.
	farBits = 12
	// maxRestarts bounds the restarts, since a sequence may need one after another.
	maxRestarts = 16
)

func isFar(x *big.Int) bool { return x.BitLen() > farBits }

// learn finds the sequence of one rule, which the guesser computes wherever it likes.
func (d *deriver) learn(m *definition.Member, effort guess.Effort) (Solution, error) {
	if d.restarts = 0; m.Start().Sign() > 0 && (isFar(m.From) || slices.ContainsFunc(m.Initial, isFar)) {
		start := d.env.Sequence(m.Self.Name, abort.Must(d.withInitial(m, resolve.Int(0)).Graph(d.ctx)))
		if found, err := d.restart(m, start, m.Start()); !errors.Is(err, guess.ErrNoAutomaton) {
			return found, err
		}
	}
	return d.search(m, d.rule(m, nil), nil, effort)
}

// search guesses and proves until a guess holds. With a restart point, it guesses the part from there on.
func (d *deriver) search(m *definition.Member, rule guess.Rule, from *restartPoint, effort guess.Effort) (Solution, error) {
	learner, err := guess.NewLearner(d.ctx, d.env.Base, rule, effort)
	if err != nil {
		return nil, explain(err, m, from)
	}
	if from == nil && !d.Least {
		learner.Far = d.farRule(m)
	}
	var last *fault
	for {
		candidate, err := learner.Next()
		if err != nil {
			return nil, last.annotate(explain(err, m, from), m)
		}
		var found Solution
		if found, last = d.prove(d.graph(candidate, from)); found != nil {
			return found, nil
		}
		distance := new(big.Int).Sub(last.n, from.index())
		if last.below != nil && isFar(distance) {
			if found, err := d.restart(m, last.below[m.Self], last.n); !errors.Is(err, guess.ErrNoAutomaton) {
				return found, err
			}
		}
		if err := learner.Refute(distance); err != nil {
			return nil, last.annotate(err, m)
		}
	}
}

// rule returns the rule of m as the guesser computes it, relative to a restart point.
func (d *deriver) rule(m *definition.Member, from *restartPoint) guess.Rule {
	before, scope, start := func([]int64) (int64, error) { return 0, nil }, terms.Scope{}, int64(math.MaxInt64)
	if from != nil {
		before, scope.Origin, start = from.before, &from.Origin, 0
	} else if m.Start().IsInt64() {
		start = m.Start().Int64()
	}
	return func(past guess.Term) (guess.Term, error) {
		program, err := d.compile(m, m.Body.Expr, m.Body.Params, scope, func(call *resolve.Expr) terms.Func {
			return func(args []int64) (int64, error) {
				if args[0] < 0 {
					return before(args)
				}
				value, err := past(args[0])
				if err != nil {
					return 0, &callError{call, err}
				}
				return value, nil
			}
		})
		return func(n int64) (int64, error) {
			if n < start {
				return narrow(m.Given(n))
			}
			return program.Eval(n)
		}, err
	}
}

// farRule returns the rule of m for indices of any size, far beyond its initial values.
func (d *deriver) farRule(m *definition.Member) guess.FarRule {
	return func(past guess.BigTerm, first *big.Int) (func(int64) (*big.Int, error), error) {
		before, err := past(new(big.Int).Sub(first, big.NewInt(1)))
		if err != nil {
			return nil, err
		}
		scope := terms.Scope{Origin: &terms.Origin{Function: m.Self, At: first, Value: before, Terms: past}}
		program, err := d.compile(m, m.Body.Expr, m.Body.Params, scope, func(*resolve.Expr) terms.Func { return nil })
		return func(i int64) (*big.Int, error) {
			value, err := program.Eval(i)
			return new(big.Int).Add(before, big.NewInt(value)), err
		}, err
	}
}

// A restartPoint is an index from which the sequence is guessed afresh, as
// b(m) = a(At + m) - Value. A rule that changes course at some huge n has an
// automaton as deep as n is long, which no block could show, but the parts before
// and after are simple. The nil restartPoint is 0, with nothing known.
type restartPoint struct {
	terms.Origin
	known  *lower.Function // right below At
	before terms.Func      // b at negative arguments
}

func (o *restartPoint) index() *big.Int {
	if o == nil {
		return new(big.Int)
	}
	return o.At
}

// restart searches briefly from the index at, given a function that is right below it.
func (d *deriver) restart(m *definition.Member, known *lower.Function, at *big.Int) (Solution, error) {
	if d.restarts++; d.restarts > maxRestarts {
		return nil, guess.ErrNoAutomaton
	}
	// The term there is the better origin, as the rule may jump. It is at hand unless the rule is at fault.
	value := abort.Must(known.At(d.ctx, new(big.Int).Sub(at, big.NewInt(1))))
	env := d.env
	env.Self = Solution{m.Self: known}
	if there, err := env.Value(d.ctx, m.Body, at); lower.IsLimit(err) {
		return nil, err
	} else if there != nil && isFar(new(big.Int).Sub(there, value)) {
		value = there
	}
	o := &restartPoint{terms.Origin{Function: m.Self, At: at, Value: value}, known, evaluateFrom(d.ctx, known, at, value)}
	return d.search(m, d.rule(m, o), o, guess.Brief)
}

// graph returns the graph of the whole sequence, given a candidate for the part from o on.
func (d *deriver) graph(c *guess.Candidate, o *restartPoint) lower.Graph {
	above, below, err := c.Graph(d.ctx, d.env.Compiler)
	graph := abort.Must(lower.Graph{Above: above, Below: below}, err)
	if o == nil && !d.env.Base.Signed() {
		return graph
	}
	// The candidate is about the naturals from o on. It need not be a function, so the parts are joined as relations.
	q := numeral.NewQuery(d.env.Compiler, above.Tracks)
	n, y, at := q.Args[0], q.Args[1], o.index()
	holds := func(y presburger.Term) presburger.Formula {
		before, after := q.Is(1, presburger.Eq, at), graph.Holds(q.Args[:1], y)
		if o != nil {
			before = abort.Must(o.known.Compare(d.ctx, q.Args[:1], big.NewInt(1), presburger.Eq, y))
			after = graph.Holds([]presburger.Term{n.Minus(presburger.Constant(at))}, y.Minus(presburger.Constant(o.Value)))
		}
		return presburger.Or(presburger.And(q.Is(0, presburger.Lt, at), before), presburger.And(q.Is(0, presburger.Ge, at), after))
	}
	whole := lower.Graph{Above: abort.Must(q.Compile(d.ctx, holds(y)))}
	if !d.env.Base.Signed() {
		if negative := abort.Must(q.Compile(d.ctx, holds(presburger.Int(0).Minus(y)), q.Is(1, presburger.Gt, new(big.Int)))); !negative.DFA.Empty() {
			whole.Below = negative
		}
	}
	return whole
}
