package presburger

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/certify/certify/automaton"
)

// A Step is one automaton that a compilation built.
type Step struct {
	Formula string // as rewritten, and cut short if it is long
	Method  string
	States  int
	Elapsed time.Duration
}

type traceKey struct{}

// WithTrace returns a context whose compilations report each step, one at a time.
func WithTrace(ctx context.Context, trace func(Step)) context.Context {
	return context.WithValue(ctx, traceKey{}, trace)
}

// A LimitError says that a subformula could not be built within the limits, so the answer is unknown.
type LimitError struct {
	Formula string
	Err     error // the context's error, automaton.ErrMemory or automaton.ErrTooLarge
}

func (e *LimitError) Error() string { return fmt.Sprintf("%v, while building %s", e.Err, e.Formula) }
func (e *LimitError) Unwrap() error { return e.Err }

// A ClashError says that a variable is read with two sets of digits.
type ClashError struct {
	Var  Var
	A, B *Numeration
}

func (e *ClashError) Error() string {
	return fmt.Sprintf("%s is read in both %s and %s, which have different digits", e.Var, e.A.name, e.B.name)
}

// step builds the automaton of a subformula by a known method.
func step[T sized](ctx context.Context, subject fmt.Stringer, method string, build func() (T, error)) (T, error) {
	return racedStep(ctx, subject, func() (T, string, error) {
		result, err := build()
		return result, method, err
	})
}

// racedStep builds the automaton of a subformula, reports it, and names the subformula if a limit is reached.
func racedStep[T sized](ctx context.Context, subject fmt.Stringer, build func() (T, string, error)) (T, error) {
	describe := func() string {
		if text := []rune(subject.String()); len(text) > maxText {
			return string(text[:maxText]) + "..."
		}
		return subject.String()
	}
	automaton.SetTask(ctx, describe)
	start := time.Now()
	result, method, err := build()
	if err == nil {
		if trace, _ := ctx.Value(traceKey{}).(func(Step)); trace != nil {
			trace(Step{describe(), method, result.States(), time.Since(start)})
		}
		return result, nil
	}
	var named *LimitError
	limited := ctx.Err() != nil || errors.Is(err, automaton.ErrMemory) || errors.Is(err, automaton.ErrTooLarge)
	if limited && !errors.As(err, &named) {
		err = &LimitError{describe(), err}
	}
	return result, err
}
