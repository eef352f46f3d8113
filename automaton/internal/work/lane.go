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
	headStart = time.Millisecond
	// slice is the least time that a lane keeps a core.
	slice = 500 * time.Microsecond
	// bytePrice is what holding a byte costs a lane, so that a method which fills memory
	// quickly waits for the frugal ones to have their chance. Doubt multiplies it twice over.
	bytePrice = 3 * time.Nanosecond
)

// A scheduler shares the cores among the lanes of a race and of the races inside
// it. The lane that has cost least runs next, so every lane's budget grows at the same pace.
type scheduler struct {
	mu      sync.Mutex
	idle    int // cores
	waiting []*lane
	lanes   []*lane // all that have started and not ended
}

// A lane is one entrant's thread of control.
type lane struct {
	s      *scheduler
	parent *lane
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
	running  bool // holds a core; guarded by s.mu
	held     atomic.Int64
}

type laneKey struct{}

func laneOf(ctx context.Context) *lane {
	l, _ := ctx.Value(laneKey{}).(*lane)
	return l
}

func (s *scheduler) newLane(ctx context.Context, parent *lane, handicap int) *lane {
	l := &lane{s: s, parent: parent, handicap: time.Duration(max(handicap, 1))}
	l.done, l.wake = make(chan struct{}), make(chan struct{}, 1)
	l.ctx, l.cancel = context.WithCancelCause(context.WithValue(ctx, laneKey{}, l))
	if parent != nil {
		l.charged, l.handicap = parent.cost(), l.handicap*parent.handicap
	}
	l.price = bytePrice * l.handicap
	s.mu.Lock()
	s.lanes = append(s.lanes, l)
	s.mu.Unlock()
	return l
}

func (l *lane) cost() time.Duration {
	return l.charged + l.price*time.Duration(l.held.Load())
}

// rate sets what the time and memory to come cost l.
func (l *lane) rate(handicap, price time.Duration) {
	before := l.cost()
	l.handicap, l.price = handicap, price
	l.charged -= l.cost() - before
}

// charge bills l for its turn so far.
func (l *lane) charge(now time.Time) {
	turn := now.Sub(l.resumed)
	l.spent, l.charged, l.resumed = l.spent+turn, l.charged+l.handicap*turn, now
}

func (s *scheduler) spare() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.idle
}

// yield hands the core to a cheaper lane, if l's turn is over and there is one.
func (l *lane) yield() {
	now := time.Now()
	if now.Sub(l.resumed) < min(max(slice, l.spent/32), 20*slice) {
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

func (l *lane) launchRivals() {
	l.s.mu.Lock()
	launch := l.launch
	l.launch = nil
	l.s.mu.Unlock()
	if launch != nil {
		launch()
	}
}

// acquire queues l, giving up its core if it has one, and returns when it has a core or has been cancelled.
func (l *lane) acquire() {
	s := l.s
	s.mu.Lock()
	s.waiting = append(s.waiting, l)
	s.release(l)
	s.mu.Unlock()
	select {
	case <-l.wake:
	case <-l.ctx.Done():
		s.mu.Lock()
		s.waiting = slices.DeleteFunc(s.waiting, func(w *lane) bool { return w == l })
		s.mu.Unlock()
	}
	l.resumed = time.Now()
}

// release takes l's core, if it has one, and gives idle cores to the cheapest waiting lanes.
func (s *scheduler) release(l *lane) {
	if l.running {
		l.running = false
		s.idle++
	}
	for ; s.idle > 0 && len(s.waiting) > 0; s.idle-- {
		best := 0
		for i, w := range s.waiting {
			if w.cost() < s.waiting[best].cost() {
				best = i
			}
		}
		next := s.waiting[best]
		s.waiting = slices.Delete(s.waiting, best, best+1)
		next.running = true
		select {
		case next.wake <- struct{}{}:
		default: // a cancelled lane left its last signal unread
		}
	}
}

// end retires l. Its core passes to heir, if there is one.
func (l *lane) end(heir *lane) {
	s := l.s
	s.mu.Lock()
	s.lanes = slices.DeleteFunc(s.lanes, func(w *lane) bool { return w == l })
	if heir != nil {
		heir.running, l.running = l.running, false
	}
	s.release(l)
	s.mu.Unlock()
	l.cancel(nil)
	close(l.done)
}

// evictRival ends the lane that holds most memory, unless that is l or one of its ancestors.
func (l *lane) evictRival() bool {
	l.s.mu.Lock()
	victim := l
	for _, w := range l.s.lanes {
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
