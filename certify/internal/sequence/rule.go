package sequence

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/certify/certify/certify/internal/guess"
	"github.com/certify/certify/certify/internal/terms"
	"github.com/certify/certify/parser"
)

// A callError is an error from one call that the rule makes of its own sequence.
type callError struct {
	call *parser.Apply
	err  error
}

func (e *callError) Error() string { return e.err.Error() }
func (e *callError) Unwrap() error { return e.err }

// rule returns the rule as the guesser computes it, relative to an origin.
func (d *deriver) rule(from *origin) guess.Rule {
	initial, scope := d.Initial, d.scope
	before := func([]int64) (int64, error) { return 0, nil }
	if from != nil {
		initial, scope.Origin = nil, &from.Origin
		before = from.before
	}
	scope.Condition = func(e parser.Expr, vars []string, indices map[string]*big.Int) (terms.Func, error) {
		if !d.independent(e) {
			return nil, nil
		}
		return d.scope.Condition(e, vars, indices)
	}
	return func(past guess.Term) (guess.Term, error) {
		scope.Resolve = func(e parser.Expr) (terms.Func, error) {
			call, ok := e.(*parser.Apply)
			if !ok || call.Name != d.Name.Text {
				return d.scope.Resolve(e)
			}
			return func(args []int64) (int64, error) {
				if args[0] < 0 {
					return before(args)
				}
				value, err := past(args[0])
				if err != nil {
					return 0, &callError{call, err}
				}
				return value, nil
			}, nil
		}
		program, err := terms.Compile(d.Rule, []string{d.Var.Text}, scope)
		return func(n int64) (int64, error) {
			if n >= int64(len(initial)) {
				return program.Eval(n)
			} else if !initial[n].IsInt64() {
				return 0, terms.ErrOverflow
			}
			return initial[n].Int64(), nil
		}, err
	}
}

// explain words the failure of a term: as bad input if the rule is at fault, and
// otherwise as the end of the search.
func (d *deriver) explain(err error, from *origin) error {
	failure, ok := errors.AsType[*guess.TermError](err)
	if !ok {
		return err
	}
	absolute := func(n int64) *big.Int { return new(big.Int).Add(from.index(), big.NewInt(n)) }
	n := absolute(failure.N)
	forward, isForward := errors.AsType[*guess.ForwardError](err)
	site, isCall := errors.AsType[*callError](err)
	switch {
	case isForward && isCall:
		return d.forwardCall(site.call.Pos, n, absolute(forward.Argument).String())
	case errors.Is(err, terms.ErrUndefined):
		return d.undefined(n)
	case errors.Is(err, terms.ErrOverflow) || errors.Is(err, terms.ErrTooLong):
		return fmt.Errorf("%w: at %s = %v %w", guess.ErrNoAutomaton, d.Var.Text, n, failure.Err)
	}
	return failure.Err
}

func (d *deriver) undefined(n *big.Int) error {
	return parser.Errorf(d.Rule.Info().Pos, "the rule has no value at %s = %v", d.Var.Text, n).
		WithHint("it reads a word outside its domain, or divides by 0")
}
