package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

const maxRuns = 9

// A schedule says how long jobs may run.
type schedule struct {
	timeout  time.Duration // for any run
	patience time.Duration // the least that a peer is given
	repeat   time.Duration // a job is repeated until it has taken this long
}

// A measurement is the outcome of a job.
type measurement struct {
	engine, variant string
	elapsed         time.Duration // of the whole process; the median of the runs
	peak            int64         // resident bytes
	answers         answers
	cutOff          bool // the job was stopped, so elapsed is a lower bound
	err             error
}

func (m measurement) finished() bool { return !m.cutOff && m.err == nil }

// compare runs our job and then the peers'. Only the fastest peer counts, so each gets no longer than the best before it.
func (s schedule) compare(ctx context.Context, name string, ours job, peers []job) row {
	r := row{name: name, ours: s.measure(ctx, ours, s.timeout)}
	limit := s.timeout
	for _, j := range peers {
		m := s.measure(ctx, j, limit)
		if m.finished() {
			limit = min(limit, max(m.elapsed, s.patience))
		}
		r.peers = append(r.peers, m)
	}
	return r
}

func (s schedule) measure(ctx context.Context, j job, limit time.Duration) measurement {
	var runs []measurement
	var total time.Duration
	for len(runs) == 0 || len(runs) < maxRuns && total < s.repeat {
		m := j.run(ctx, limit)
		if !m.finished() {
			return m
		}
		runs, total = append(runs, m), total+m.elapsed
	}
	slices.SortFunc(runs, func(a, b measurement) int { return cmp.Compare(a.elapsed, b.elapsed) })
	median := runs[len(runs)/2]
	for _, m := range runs {
		median.peak = max(median.peak, m.peak)
	}
	return median
}

func (j job) run(ctx context.Context, limit time.Duration) measurement {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, j.args[0], j.args[1:]...)
	cmd.Env = append(os.Environ(), j.env...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(j.stdin), &stdout, &stderr
	cmd.WaitDelay = time.Second

	start := time.Now()
	err := cmd.Run()
	m := measurement{engine: j.engine, variant: j.variant, elapsed: time.Since(start)}
	if cmd.ProcessState != nil {
		m.peak = peakMemory(cmd.ProcessState)
	}
	if err != nil && ctx.Err() != nil {
		m.elapsed, m.cutOff = limit, true
		return m
	}
	if err != nil {
		err = fmt.Errorf("%w: %.500s", err, bytes.TrimSpace(stderr.Bytes()))
	}
	m.answers, m.err = j.read(stdout.Bytes())
	m.err = errors.Join(m.err, err)
	if _, ok := m.answers["result"]; !ok && m.err == nil {
		m.err = fmt.Errorf("nothing is called result: %.500s", bytes.TrimSpace(stdout.Bytes()))
	}
	return m
}
