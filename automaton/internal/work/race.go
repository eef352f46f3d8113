package work

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"
)

// ErrDeclined is how an entrant withdraws from a race that it cannot help with.
var ErrDeclined = errors.New("the method does not apply")

// An Entrant is one way to compute a result.
type Entrant[T any] struct {
	Handicap int  // the entrant gets 1/Handicap of an equal share; 0 is 1
	Thrifty  bool // it gets no more than that even while a core is idle
	Run      func(context.Context) (T, error)
}

// Race returns the result of whichever entrant finishes first, and its index.
//
// A core always goes to the entrant that has cost least. Say A needs 10 s, and B, with a handicap of 4, needs 0.1 s.
// On one core A gets 4 ms for each 1 ms of B, so the race ends after 0.5 s. Had B been hopeless, A would have lost a fifth of the time.
//
// The first entrant runs at once on the caller's goroutine; the others
// join if it fails or takes longer than expected. All have stopped when Race returns.
func Race[T any](ctx context.Context, expected time.Duration, entrants ...Entrant[T]) (T, int, error) {
	r := &race[T]{entrants: entrants, parent: taskOf(ctx), winner: -1}
	r.ctx, r.cancel = context.WithCancel(ctx)
	defer r.cancel()
	if r.parent != nil {
		r.s = r.parent.s
	} else {
		r.s = &scheduler{cores: budgetOf(ctx).cores(), idle: budgetOf(ctx).cores() - 1}
	}
	now := time.Now()
	if r.parent != nil {
		r.parent.charge(now)
	}
	first := r.s.newTask(r.ctx, r.parent, entrants[0].Handicap, entrants[0].Thrifty)
	first.resumed, first.launchAt = now, now.Add(max(expected, headStart))
	r.s.mu.Lock()
	first.launch, first.running = r.launch, true
	if r.parent != nil {
		first.running, r.parent.running = r.parent.running, false
	}
	r.s.mu.Unlock()

	won := r.run(0, first)
	if won && first.launch != nil {
		first.end(r.parent)
		return r.result, 0, nil
	}
	if r.ctx.Err() == nil {
		first.launchRivals()
	}
	first.end(nil)
	r.rivals.Wait()
	if r.parent != nil {
		r.parent.charge(time.Now())
		r.parent.acquire()
	}
	switch {
	case r.fault != nil:
		panic(r.fault)
	case r.winner >= 0:
		return r.result, r.winner, nil
	case ctx.Err() != nil && !errors.Is(r.err, ctx.Err()):
		return r.result, -1, ctx.Err()
	}
	return r.result, -1, cmp.Or(r.err, ErrDeclined)
}

type race[T any] struct {
	ctx      context.Context
	cancel   context.CancelFunc
	s        *scheduler
	parent   *task
	entrants []Entrant[T]
	rivals   sync.WaitGroup

	mu     sync.Mutex
	result T
	winner int
	err    error
	fault  any // a panic, to be raised again on the caller's goroutine
}

// launch queues the rivals itself. With every core busy their goroutines might not get to do so for many milliseconds.
func (r *race[T]) launch() {
	for i := 1; i < len(r.entrants); i++ {
		l := r.s.newTask(r.ctx, r.parent, r.entrants[i].Handicap, r.entrants[i].Thrifty)
		l.queue()
		r.rivals.Go(func() {
			defer l.end(nil)
			l.await()
			r.run(i, l)
		})
	}
}

// run runs entrant i in task l, and reports whether it won.
func (r *race[T]) run(i int, l *task) bool {
	defer func() {
		if fault := recover(); fault != nil {
			r.mu.Lock()
			defer r.mu.Unlock()
			r.fault = fault
			r.cancel()
		}
	}()
	result, err := r.entrants[i].Run(l.ctx)
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case err == nil && r.winner < 0:
		r.result, r.winner = result, i
		r.cancel()
	case err != nil && errors.Is(context.Cause(l.ctx), ErrMemory):
		r.err = ErrMemory
	case err != nil && (r.err == nil || i == 0) && !errors.Is(err, ErrDeclined):
		r.err = err
	}
	return r.winner == i
}
