// Package work meters long computations and races them against each other.
//
// A kernel takes a *Meter and returns no error: when its context ends or its
// memory runs out the meter unwinds the stack to Run, which reports why.
package work

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// The limits that end a computation, besides its context.
var (
	ErrMemory   = errors.New("the memory limit was reached")
	ErrTooLarge = errors.New("the automaton is too large to represent")
)

// quantum is the work between two polls, in edges visited: some tens of
// microseconds, which keeps a poll's cost near one part in a thousand.
const quantum = 1 << 14

// A Budget holds the limits of one command, and the counters that its meters share.
type Budget struct {
	Memory int64         // bytes of heap; 0 is no limit
	Jobs   int           // cores; 0 is all
	States *atomic.Int64 // receives the size of the automaton under construction; may be nil

	unchecked atomic.Int64   // bytes reserved since the heap was last measured
	heapTop   atomic.Uintptr // the end of the highest chunk that an array was in
}

type budgetKey struct{}

// WithBudget returns a context whose computations obey b.
func WithBudget(ctx context.Context, b *Budget) context.Context {
	return context.WithValue(ctx, budgetKey{}, b)
}

type limitKey struct{}

// WithLimit returns a context in which each computation may do so many units of work.
func WithLimit(ctx context.Context, ticks int) context.Context {
	return context.WithValue(ctx, limitKey{}, ticks)
}

// A Meter accounts for the time and memory of one goroutine's computation.
type Meter struct {
	ctx     context.Context
	budget  *Budget
	task    *task         // nil outside a race
	helper  bool          // it is beside the task's own meter, so it takes no turns and its scratch space is not charged
	ticks   int           // since the last poll
	before  int           // ticks before it
	limit   int           // on both together; 0 is none
	held    int64         // bytes charged to the task
	penalty time.Duration // the factor on the task's handicap; 0 is none
}

type abort struct{ err error }

// Run calls f with a meter for ctx.
func Run[T any](ctx context.Context, f func(*Meter) T) (result T, err error) {
	if err := ctx.Err(); err != nil {
		return result, err
	}
	m := &Meter{ctx: ctx, budget: budgetOf(ctx), task: taskOf(ctx)}
	m.limit, _ = ctx.Value(limitKey{}).(int)
	defer func() {
		m.hold(-m.held)
		m.liftPenalty()
		if r := recover(); r != nil {
			a, ok := r.(abort)
			if !ok {
				panic(r)
			}
			err = a.err
		}
	}()
	return f(m), nil
}

// Unlimited returns a meter that never aborts, for work that is linear in its input.
func Unlimited() *Meter {
	return &Meter{ctx: context.Background(), budget: &Budget{Jobs: 1}}
}

func budgetOf(ctx context.Context) *Budget {
	if b, ok := ctx.Value(budgetKey{}).(*Budget); ok {
		return b
	}
	return &Budget{}
}

func (b *Budget) cores() int {
	if all := runtime.GOMAXPROCS(0); b.Jobs <= 0 || b.Jobs > all {
		return all
	}
	return b.Jobs
}

// Context returns the context that m obeys.
func (m *Meter) Context() context.Context { return m.ctx }

// Check ends the computation if err is not nil.
func (m *Meter) Check(err error) {
	if err != nil {
		panic(abort{err})
	}
}

// Tick records n units of work.
func (m *Meter) Tick(n int) {
	m.ticks += n
	if m.ticks > quantum {
		m.Poll()
	}
}

// Ticks returns the work so far. It may wrap around, so only differences count.
func (m *Meter) Ticks() int { return m.before + m.ticks }

// Penalize divides the computation's share of a race by factor until it ends. A method calls
// it on itself when it sees signs that it will lose. Only the first penalty counts.
func (m *Meter) Penalize(factor int) {
	if l := m.task; l != nil && m.penalty == 0 {
		m.penalty = time.Duration(factor)
		l.rate(l.handicap*m.penalty, l.price*m.penalty*m.penalty)
	}
}

// liftPenalty restores the share, as the task may have other work to come.
func (m *Meter) liftPenalty() {
	if l := m.task; m.penalty != 0 {
		l.rate(l.handicap/m.penalty, l.price/m.penalty/m.penalty)
	}
}

// Poll gives other entrants of a race their turn, and ends the computation if its context has ended.
func (m *Meter) Poll() {
	m.ticks, m.before = 0, m.before+m.ticks
	if m.limit > 0 && m.before > m.limit {
		m.Check(ErrTooLarge)
	}
	if m.task != nil && !m.helper {
		m.task.yield()
	}
	m.Check(m.ctx.Err())
}

// States reports that the automaton under construction has n states, and
// refuses a count that would overflow a state number.
func (m *Meter) States(n int) {
	if n >= 1<<31-2 {
		m.Check(ErrTooLarge)
	}
	if n&1023 == 0 && m.budget.States != nil {
		m.budget.States.Store(int64(n))
	}
}

// Cores returns how many goroutines the computation may use: in a race, its own core and the idle ones.
// Under a limit it is one, so that the work counted is the same on any machine.
func (m *Meter) Cores() int {
	if m.limit > 0 {
		return 1
	}
	if m.task != nil {
		return m.task.s.spare() + 1
	}
	return m.budget.cores()
}

// Helper returns a meter with m's context and budget, for a goroutine that [Together] starts.
func (m *Meter) Helper() *Meter {
	return &Meter{ctx: m.ctx, budget: m.budget, task: m.task, helper: true}
}

// Together calls f(0) to f(n-1) at once, the first on the caller's goroutine. If a meter ends one of them,
// that ends the caller's computation once all have returned.
func Together(n int, f func(i int)) {
	if n == 1 {
		f(0)
		return
	}
	var wg sync.WaitGroup
	faults := make([]any, n)
	for i := 1; i < n; i++ {
		wg.Go(func() {
			defer func() { faults[i] = recover() }()
			f(i)
		})
	}
	defer wg.Wait()
	f(0)
	wg.Wait()
	for _, fault := range faults {
		if fault != nil {
			panic(fault)
		}
	}
}

// Parallel calls f on consecutive parts of [0, n), whose items cost about
// cost units of work each. f must not use the meter.
func (m *Meter) Parallel(n, cost int, f func(lo, hi int)) {
	const share = 1 << 16 // work that is worth waking a core for
	cores := 1
	if n*cost >= 2*share {
		cores = m.Cores()
	}
	step := max(1, 8*share/max(cost, 1)) * cores
	for lo := 0; lo < n; lo += step {
		size := min(step, n-lo)
		Together(cores, func(c int) { f(lo+size*c/cores, lo+size*(c+1)/cores) })
		m.Tick(size * cost)
	}
}
