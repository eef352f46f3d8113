package main

import (
	"sync"
	"time"
)

// A ticker calls a function again and again while a command runs, and costs a
// short command no more than setting a timer. A nil ticker does nothing.
type ticker struct {
	first, every time.Duration
	tick         func(elapsed time.Duration)

	mu    sync.Mutex
	since time.Time // when the running command started; zero between commands
	timer *time.Timer
}

// start marks the start of a command.
func (t *ticker) start() {
	if t == nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.since = time.Now()
	if t.timer == nil {
		t.timer = time.AfterFunc(t.first, t.fire)
	}
	t.timer.Reset(t.first)
}

// stop marks the end of a command. When it returns, no tick is running or to come.
func (t *ticker) stop() {
	if t == nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.since = time.Time{}
}

func (t *ticker) fire() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if elapsed := time.Since(t.since); !t.since.IsZero() && elapsed >= t.first {
		t.tick(elapsed)
		t.timer.Reset(t.every)
	}
}
