package main

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

const (
	// progressDelay is how long a command runs before its progress is shown.
	progressDelay = time.Second
	progressEvery = 200 * time.Millisecond
)

// A progressLine is a line at the foot of a terminal that says what a long command is doing.
type progressLine struct {
	terminal io.Writer
	width    func() int
	poll     func() (task string, states int64)

	mu    sync.Mutex
	since time.Time // when the running command started; zero between commands
	shown int       // the characters on the screen
	timer *time.Timer
}

// start marks the start of a command. A nil line does nothing.
func (p *progressLine) start() {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.since = time.Now()
	if p.timer == nil {
		p.timer = time.AfterFunc(progressDelay, p.draw)
	}
	p.timer.Reset(progressDelay)
}

// stop wipes the line, and leaves the terminal to others until the next start.
func (p *progressLine) stop() {
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.shown > 0 {
		fmt.Fprint(p.terminal, "\r", strings.Repeat(" ", p.shown), "\r")
	}
	p.since, p.shown = time.Time{}, 0
}

func (p *progressLine) draw() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.since.IsZero() || time.Since(p.since) < progressDelay {
		return
	}
	task, states := p.poll()
	p.shown = max(p.width()-1, 1) // the last column would wrap
	fmt.Fprintf(p.terminal, "\r%-*s", p.shown, progressText(time.Since(p.since), states, byteSize(memoryInUse()), task, p.shown))
	p.timer.Reset(progressEvery)
}

// progressText describes the work in at most width characters.
func progressText(elapsed time.Duration, states int64, memory byteSize, task string, width int) string {
	text := elapsed.Truncate(time.Second).String()
	if states > 0 {
		text += fmt.Sprintf("  %d states", states)
	}
	text += fmt.Sprintf("  %v  %s", memory, strings.Join(strings.Fields(task), " "))
	if runes := []rune(text); len(runes) > width {
		return string(runes[:width-1]) + "…"
	}
	return strings.TrimSpace(text)
}
