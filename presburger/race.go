package presburger

import (
	"context"
	"fmt"
	"time"

	"github.com/certify/certify/automaton"
)

// A shortcut is a way to a result that may avoid the usual one, as an [automaton.Entrant] is to a DFA.
// It reports no steps, but has rivals of its own.
type shortcut[T any] struct {
	method   automaton.Method
	handicap int
	lead     int // the handicap of the usual way
	thrifty  bool
	compute  func(context.Context) (result T, done bool, err error) // it withdraws if it is not done
}

// race returns the result of the usual way or of the shortcut, whichever ends first, and whether that was the shortcut.
func (s shortcut[T]) race(ctx context.Context, subject fmt.Stringer, usual func(context.Context) (T, error)) (result T, won bool, err error) {
	if err := ctx.Err(); err != nil {
		return result, false, named(ctx, subject, err)
	}
	if isAlone(ctx) {
		result, err = usual(ctx)
		return result, false, err
	}
	var other T
	finished := automaton.Constant(automaton.Alphabet{}, true)
	_, method, err := automaton.Race(ctx,
		automaton.Entrant{Handicap: s.lead, Build: func(ctx context.Context) (_ *automaton.DFA, err error) {
			result, err = usual(ctx)
			return finished, err
		}},
		automaton.Entrant{Method: s.method, Handicap: s.handicap, Thrifty: s.thrifty, Build: func(ctx context.Context) (_ *automaton.DFA, err error) {
			var done bool
			if other, done, err = s.compute(withoutSteps(ctx)); !done || err != nil {
				return nil, err
			}
			return finished, nil
		}})
	if method == s.method {
		return other, true, nil
	}
	return result, false, named(ctx, subject, err)
}

// raceFactor is race for a factor, and reports it as a step if the shortcut built it.
func raceFactor(ctx context.Context, subject fmt.Stringer, s shortcut[factor], usual func(context.Context) (factor, error)) (factor, error) {
	start := time.Now()
	f, won, err := s.race(ctx, subject, usual)
	if won && f.dfa != nil {
		report(ctx, subject, s.method, f.dfa, start)
	}
	return f, err
}
