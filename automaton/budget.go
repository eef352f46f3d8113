package automaton

import (
	"context"
	"sync/atomic"

	"github.com/certify/certify/automaton/internal/work"
)

// The limits that end an operation, besides its context. The answer is then unknown.
var (
	ErrMemory   = work.ErrMemory
	ErrTooLarge = work.ErrTooLarge
)

// A Budget limits the operations under a context. The zero Budget has no limits.
type Budget struct {
	Memory   int64     // bytes that the process's heap may reach
	Jobs     int       // cores to use
	Hint     Method    // the method that starts first in a race; never changes a result
	Progress *Progress // where to report, or nil
}

type budgetKey struct{}

// WithBudget returns a context whose operations obey b.
func WithBudget(ctx context.Context, b Budget) context.Context {
	limits := &work.Budget{Memory: b.Memory, Jobs: b.Jobs}
	if b.Progress != nil {
		limits.States = &b.Progress.states
	}
	return work.WithBudget(context.WithValue(ctx, budgetKey{}, b), limits)
}

// LimitWork returns a context in which an operation is [ErrTooLarge] once it has visited about so many transitions.
// Unlike a deadline, that ends the same operations on every run.
func LimitWork(ctx context.Context, transitions int) context.Context {
	return work.WithLimit(ctx, transitions)
}

func budgetOf(ctx context.Context) Budget {
	b, _ := ctx.Value(budgetKey{}).(Budget)
	return b
}

// CheckBudget returns an error if ctx has ended, or if allocating bytes more would pass its memory limit.
func CheckBudget(ctx context.Context, bytes int64) error {
	const perCall = 4096 // so that calls which announce nothing still get the heap measured
	_, err := work.Run(ctx, func(m *work.Meter) bool {
		m.Reserve(bytes + perCall)
		m.Poll()
		return true
	})
	return err
}

// Progress says what a computation is doing. It may be read while that runs.
type Progress struct {
	states atomic.Int64
	task   atomic.Pointer[func() string]
}

// States returns the size of the automaton under construction, roughly.
func (p *Progress) States() int64 { return p.states.Load() }

// Task describes the automaton under construction.
func (p *Progress) Task() string {
	if describe := p.task.Load(); describe != nil {
		return (*describe)()
	}
	return ""
}

// SetTask tells the Progress of ctx, if it has one, how to describe the work that follows.
// describe may be called on another goroutine.
func SetTask(ctx context.Context, describe func() string) {
	if p := budgetOf(ctx).Progress; p != nil {
		p.states.Store(0)
		p.task.Store(&describe)
	}
}
