package certify

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// execute does for any command what is common to all: it runs work, or else the handler of
// its row, under the limits, turns an error into a status, and settles the names that were declared.
func (s *Session) execute(ctx context.Context, cmd parser.Command, work handler) Result {
	h, base, start := cmd.Head(), s.base, time.Now()
	row := rowOf(h.Keyword)
	if work == nil {
		work = row.run
	}
	s.changingBase = false
	for _, name := range append([]parser.Name{h.Name}, h.Others...) {
		row.defines(s, name.Text)
	}
	r := Result{Command: h.Keyword, Name: h.Name.Text, File: h.Pos.File(), Line: h.Pos.Line(), Status: OK, Comment: h.Remark}
	if r.Comment == "" {
		r.Comment = strings.Join(h.Comments, " ")
	}
	for _, w := range h.Warnings {
		s.misleads(&r, "%s", w.Message)
	}
	defer s.progress.Store(nil)
	err := s.limited(ctx, cmd, &r, work)
	if err != nil {
		s.fail(&r, h.Pos, err)
	}
	// Whoever interrupts a command knows that it defined nothing, and the run stops there.
	if r.Status != OK && !errors.Is(err, context.Canceled) {
		s.abandon(&r)
	}
	usage := s.lib.EndCommand()
	r.inherit(usage)
	r.Decimals = numeral.Decimals(r.Values)
	if s.options.Record || s.options.Check {
		if items := s.record(ctx, cmd, row.item, base, usage, &r); s.options.Check {
			s.check(ctx, items, &r)
		}
	}
	if s.options.Strict && r.Status == OK && r.asserts() && len(r.Warnings)+len(r.Basis) > 0 {
		r.Status, r.Message = Failed, "strict mode refuses a claim with a warning or a basis"
	}
	r.statement, r.definition, r.extremes, r.relations, r.source, r.Label, r.Seconds = nil, nil, nil, nil, nil, s.label, time.Since(start).Seconds()
	return r
}

// failing returns the handler for a command that could not be read, or nil if err is.
func failing(err error) handler {
	if err == nil {
		return nil
	}
	return func(*Session, context.Context, parser.Command, *Result) error { return err }
}

// abandon withdraws what a command that did not succeed was to replace.
func (s *Session) abandon(r *Result) {
	place := fmt.Sprintf("%s:%d", r.File, r.Line)
	s.lib.Abandon(place, r.Status == Unknown)
	switch {
	case !s.changingBase:
	case r.Status == Unknown:
		s.baseFailure = fmt.Errorf("%w: the base command at %s was not completed", errUndecided, place)
	default:
		s.baseFailure = fmt.Errorf("no numeration is in force: the base command at %s failed", place)
	}
}

// limited calls work with a context that carries the session's limits.
func (s *Session) limited(ctx context.Context, cmd parser.Command, r *Result, work handler) (err error) {
	h := cmd.Head()
	defer func() {
		if fault := recover(); fault != nil {
			err = internalError(fault)
		}
	}()
	defer abort.Catch(&err)
	if err := ctx.Err(); err != nil {
		return err
	}
	budget := automaton.Budget{Progress: new(automaton.Progress), Hint: strategy(h.Metas, r)}
	s.progress.Store(budget.Progress)
	ctx, cancel := s.bounded(ctx, budget)
	defer cancel()
	if h.Verbosity != parser.Quiet {
		ctx = traced(ctx, h.Verbosity, r)
	}
	s.lib.StopWhen(ctx.Err)
	return work(s, ctx, cmd, r)
}

// bounded returns a context with the budget, and the session's limits for one command.
func (s *Session) bounded(ctx context.Context, budget automaton.Budget) (context.Context, context.CancelFunc) {
	budget.Memory, budget.Jobs = s.options.MaxMemory, s.options.Jobs
	if ctx = automaton.WithBudget(ctx, budget); s.options.Timeout > 0 {
		return context.WithTimeout(ctx, s.options.Timeout)
	}
	return ctx, func() {}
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
