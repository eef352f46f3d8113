package main

import (
	"fmt"
	"io"
	"strings"
	"time"
)

const (
	// progressDelay is how long a command runs before its progress is shown.
	progressDelay = time.Second
	progressEvery = 200 * time.Millisecond
)

// A progressLine is a line at the foot of a terminal that says what a long command is doing.
type progressLine struct {
	ticker
	terminal io.Writer
	shown    int // the characters on the screen
}

func newProgressLine(terminal io.Writer, width func() int, poll func() (task string, states int64)) *progressLine {
	p := &progressLine{terminal: terminal}
	p.first, p.every = progressDelay, progressEvery
	p.tick = func(elapsed time.Duration) {
		task, states := poll()
		p.shown = max(width()-3, 1) // room for the echo of Ctrl-C, lest the line wrap
		fmt.Fprintf(terminal, "\r%-*s", p.shown, progressText(elapsed, states, byteSize(memoryInUse()), task, p.shown))
	}
	return p
}

// wipe removes the line, and leaves the terminal to others until the next start.
func (p *progressLine) wipe() {
	p.stop()
	if p.shown > 0 {
		fmt.Fprint(p.terminal, "\r", strings.Repeat(" ", p.shown), "\r")
	}
	p.shown = 0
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
