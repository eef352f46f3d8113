package certify

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"
	"sync"
	"time"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/library"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// An entry records one command, with everything that its meaning depends on.
type entry struct {
	Command       parser.Command
	Base          *presburger.Numeration // in force before the command
	Params        map[string]*big.Int
	Used, Defined []*library.Object
	Result        Result
}

// execute does for any command what is common to all: it runs work under the
// limits, turns an error into a status, and settles the names that were declared.
func (s *Session) execute(ctx context.Context, cmd parser.Command, work func(context.Context, *Result) error) Result {
	h, base, start := cmd.Head(), s.base, time.Now()
	r := Result{Command: h.Keyword, Name: h.Name.Text, File: h.Pos.File(), Line: h.Pos.Line(), Status: OK, Comment: h.Remark}
	if r.Comment == "" {
		r.Comment = strings.Join(h.Comments, " ")
	}
	defer s.progress.Store(nil)
	err := s.limited(ctx, h, &r, work)
	if err != nil {
		s.fail(&r, h.Pos, err)
	}
	// Whoever interrupts a command knows that it defined nothing, and the run stops there.
	if r.Status != OK && !errors.Is(err, context.Canceled) {
		s.abandon(&r)
	}
	usage := s.lib.EndCommand()
	for _, o := range usage.Used {
		r.warnFile(o.Warning)
	}
	r.inheritMixed(usage)
	r.Conjectures, r.Label, r.Seconds = usage.Conjectures, s.label, time.Since(start).Seconds()
	if s.options.Record {
		s.journal = append(s.journal, entry{cmd, base, s.params.snapshot(), usage.Used, usage.Defined, r})
	}
	return r
}

// abandon withdraws what a command that did not succeed was to replace.
func (s *Session) abandon(r *Result) {
	place := fmt.Sprintf("%s:%d", r.File, r.Line)
	s.lib.Abandon(place, r.Status == Unknown)
	switch {
	case r.Command != "base":
	case r.Status == Unknown:
		s.baseFailure = fmt.Errorf("%w: the base command at %s was not completed", errUndecided, place)
	default:
		s.baseFailure = fmt.Errorf("no numeration is in force: the base command at %s failed", place)
	}
}

// limited calls work with a context that carries the session's limits.
func (s *Session) limited(ctx context.Context, h *parser.Header, r *Result, work func(context.Context, *Result) error) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = internalError(fault)
		}
	}()
	if err := ctx.Err(); err != nil {
		return err
	}
	budget := automaton.Budget{Memory: s.options.MaxMemory, Jobs: s.options.Jobs, Progress: new(automaton.Progress)}
	budget.Hint = strategy(h.Metas, r)
	s.progress.Store(budget.Progress)
	ctx = automaton.WithBudget(ctx, budget)
	if s.options.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.options.Timeout)
		defer cancel()
	}
	if h.Verbosity != parser.Quiet {
		ctx = traced(ctx, h.Verbosity, r)
	}
	s.lib.StopWhen(ctx.Err)
	return work(ctx, r)
}

// strategy returns the method that the prefixes of a command suggest. They never change a result.
func strategy(metas []parser.Meta, r *Result) (hint automaton.Method) {
	for _, meta := range metas {
		switch meta.Keyword.Text {
		case "strategy":
			if method, ok := automaton.ParseMethod(meta.Value.Text); ok {
				hint = method
			} else {
				r.Warnings = append(r.Warnings, fmt.Sprintf("the strategy %s is not one of SC, BRZ, CCL, CCLS, BRZ-CCL and BRZ-CCLS, and is ignored", meta.Value))
			}
		case "export":
			r.Warnings = append(r.Warnings, "[export] is ignored: the intermediate automata are not Walnut's; def the subformula and export that")
		}
	}
	return hint
}

// traced returns a context under which each step of the compiler is added to r.
func traced(ctx context.Context, verbosity parser.Verbosity, r *Result) context.Context {
	var mu sync.Mutex // racing methods report from their own goroutines
	return presburger.WithTrace(ctx, func(step presburger.Step) {
		if verbosity != parser.Detailed {
			step.Method = ""
		}
		mu.Lock()
		defer mu.Unlock()
		r.Steps = append(r.Steps, Step{Formula: step.Formula, Method: step.Method, States: step.States, Elapsed: step.Elapsed})
	})
}
