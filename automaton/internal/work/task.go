package work

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// headStart is the least time that a race's first entrant runs alone. Most
	// races end sooner, and so never start a goroutine.
	headStart = 400 * time.Microsecond
	// slice is the least time that a task keeps a core.
	slice = 400 * time.Microsecond
	// maxHandicap keeps the costs of deeply nested races from overflowing.
	maxHandicap = 1 << 16
	// bytePrice is what holding a byte costs a task, so that a method which fills memory
	// quickly waits for the frugal ones to have their chance. A penalty of k multiplies it by k*k.
	bytePrice = 3 * time.Nanosecond
)

// A scheduler shares the cores among the tasks of a race and of the races inside
// it. The task that has cost least runs next, so every task's budget grows at the same pace.
type scheduler struct {
	mu          sync.Mutex
	cores, idle int
	pace        time.Duration // the cost of the last task to queue that is not thrifty
	waiting     []*task
	tasks       []*task // all that have started and not ended
}

// A task is one entrant's thread of control.
type task struct {
	s      *scheduler
	parent *task
	ctx    context.Context
	cancel context.CancelCauseFunc
	done   chan struct{}
	wake   chan struct{}

	launch   func()        // starts the rivals; nil once they have started; guarded by s.mu
	launchAt time.Time     // when that is due
	handicap time.Duration // multiplies the cost
	price    time.Duration // of a byte held
	charged  time.Duration // the cost of the time so far, and the parent's cost when the race began
	spent    time.Duration
	resumed  time.Time
	thrifty  bool // it, or an ancestor, waits rather than run ahead of the pace
	running  bool // holds a core; guarded by s.mu
	held     atomic.Int64
}

type taskKey struct{}

func taskOf(ctx context.Context) *task {
	l, _ := ctx.Value(taskKey{}).(*task)
	return l
}

func (s *scheduler) newTask(ctx context.Context, parent *task, handicap int, thrifty bool) *task {
	l := &task{s: s, parent: parent, thrifty: thrifty || parent != nil && parent.thrifty, handicap: time.Duration(max(handicap, 1))}
	l.done, l.wake = make(chan struct{}), make(chan struct{}, 1)
	l.ctx, l.cancel = context.WithCancelCause(context.WithValue(ctx, taskKey{}, l))
	if parent != nil {
		l.charged, l.handicap = parent.cost(), min(l.handicap*parent.handicap, maxHandicap)
	}
	l.price = bytePrice * l.handicap
	s.mu.Lock()
	s.tasks = append(s.tasks, l)
	s.mu.Unlock()
	return l
}

func (l *task) cost() time.Duration {
	return l.charged + l.price*time.Duration(l.held.Load())
}

// bid is the cost after one more turn, so that a task with a small share does not go first just for being new.
func (l *task) bid() time.Duration { return l.cost() + l.handicap*slice }

// rate sets what the time and memory to come cost l.
func (l *task) rate(handicap, price time.Duration) {
	before := l.cost()
	l.handicap, l.price = handicap, price
	l.charged -= l.cost() - before
}

// charge bills l for its turn so far.
func (l *task) charge(now time.Time) {
	turn := now.Sub(l.resumed)
	l.spent, l.charged, l.resumed = l.spent+turn, l.charged+l.handicap*turn, now
}

func (s *scheduler) spare() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.idle
}

// yield hands the core to a cheaper task, if l's turn is over and there is one.
func (l *task) yield() {
	now := time.Now()
	if now.Sub(l.resumed) < min(max(slice, l.spent/32), 25*slice) {
		return
	}
	l.charge(now)
	for a := l; a != nil; a = a.parent {
		if now.After(a.launchAt) {
			a.launchRivals()
		}
	}
	l.acquire()
}

func (l *task) launchRivals() {
	l.s.mu.Lock()
	launch := l.launch
	l.launch = nil
	l.s.mu.Unlock()
	if launch != nil {
		launch()
	}
}

// acquire queues l, giving up its core if it has one, and returns when it has a core or has been cancelled.
func (l *task) acquire() {
	l.queue()
	l.await()
}

func (l *task) queue() {
	s := l.s
	s.mu.Lock()
	if s.waiting = append(s.waiting, l); !l.thrifty {
		s.pace = l.cost()
	}
	s.release(l)
	s.mu.Unlock()
}

func (l *task) await() {
	s := l.s
	select {
	case <-l.wake:
	case <-l.ctx.Done():
		s.mu.Lock()
		s.waiting = slices.DeleteFunc(s.waiting, func(w *task) bool { return w == l })
		s.mu.Unlock()
	}
	l.resumed = time.Now()
}

// release takes l's core, if it has one, and gives idle cores to the cheapest waiting tasks.
func (s *scheduler) release(l *task) {
	if l.running {
		l.running = false
		s.idle++
	}
	for ; s.idle > 0 && len(s.waiting) > 0; s.idle-- {
		best := -1
		for i, w := range s.waiting {
			ahead := w.thrifty && w.cost() > s.pace && s.idle < s.cores
			if !ahead && (best < 0 || w.bid() < s.waiting[best].bid()) {
				best = i
			}
		}
		if best < 0 {
			return
		}
		next := s.waiting[best]
		s.waiting = slices.Delete(s.waiting, best, best+1)
		next.running = true
		select {
		case next.wake <- struct{}{}:
		default: // a cancelled task left its last signal unread
		}
	}
}

// end retires l. Its core passes to heir, if there is one.
func (l *task) end(heir *task) {
	s := l.s
	s.mu.Lock()
	s.tasks = slices.DeleteFunc(s.tasks, func(w *task) bool { return w == l })
	if heir != nil {
		heir.running, l.running = l.running, false
	}
	s.release(l)
	s.mu.Unlock()
	l.cancel(nil)
	close(l.done)
}

// evictRival ends the task that holds most memory, unless that is l or one of its ancestors.
func (l *task) evictRival() bool {
	l.s.mu.Lock()
	victim := l
	for _, w := range l.s.tasks {
		if w.held.Load() > victim.held.Load() {
			victim = w
		}
	}
	l.s.mu.Unlock()
	for a := l; a != nil; a = a.parent {
		if a == victim {
			return false
		}
	}
	victim.cancel(ErrMemory)
	select {
	case <-victim.done:
		return true
	case <-l.ctx.Done():
		return false
	}
}
