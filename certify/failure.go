package certify

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/sequences/limits"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// errUndecided marks a command that gave up on good input within limits of its own.
var errUndecided = errors.New("undecided")

// internalError describes a recovered panic, with the stack that a bug report needs.
func internalError(fault any) error {
	return parser.Errorf(parser.Pos{}, "internal error, which is a fault in certify and not in the input: %v", fault).
		WithHint("please report it, with the command and this trace:\n%s", debug.Stack())
}

// manyStates is the size from which a message says how far a command got.
const manyStates = 1_000_000

// fail records in r why the command at pos has no answer.
func (s *Session) fail(r *Result, pos parser.Pos, err error) {
	r.err, r.Verdict, r.Message = err, nil, err.Error()
	diagnostic := diagnose(pos, err)
	if e, ok := errors.AsType[*parser.Error](err); ok {
		r.Message = strings.Replace(r.Message, e.Error(), e.Message, 1)
	}
	limit := s.limitReached(err)
	switch {
	case errors.Is(err, errUndecided) || errors.Is(err, library.ErrUnknown) || errors.Is(err, limits.ErrUndecided) || errors.Is(err, lower.ErrRegular):
		r.Status, r.Message = Unknown, strings.TrimPrefix(r.Message, errUndecided.Error()+": ")
	case limit != "":
		r.Status, r.Message = Unknown, limit
		if e, ok := errors.AsType[*presburger.LimitError](err); ok && e.Formula != "" {
			r.Message += " while building " + e.Formula
			if _, states := s.Progress(); states >= manyStates {
				r.Message += fmt.Sprintf(", at about %d million states", states/manyStates)
			}
		}
	default:
		r.Status, r.Diagnostic = Error, diagnostic
	}
}

// limitReached says which limit err reports, or returns "".
func (s *Session) limitReached(err error) string {
	switch {
	case errors.Is(err, context.Canceled):
		return "interrupted"
	case errors.Is(err, context.DeadlineExceeded) && s.options.Timeout > 0:
		return fmt.Sprintf("the time limit of %v was reached", s.options.Timeout)
	case errors.Is(err, context.DeadlineExceeded):
		return "the time limit was reached"
	case errors.Is(err, automaton.ErrMemory):
		return fmt.Sprintf("the memory limit of %d MiB was reached", s.options.MaxMemory>>20)
	case errors.Is(err, automaton.ErrTooLarge):
		return "an automaton grew beyond the number of states or transitions that can be stored"
	}
	return ""
}

// diagnose returns the outermost position and hint in err, with pos for a
// position if there is none, or nil if there is nothing to say.
func diagnose(pos parser.Pos, err error) *Diagnostic {
	var d Diagnostic
	located := false
	for e, ok := errors.AsType[*parser.Error](err); ok; e, ok = errors.AsType[*parser.Error](e.Err) {
		if !located && e.Pos.IsValid() {
			pos, located = e.Pos, true
		}
		if d.Hint == "" {
			d.Hint = e.Hint
		}
	}
	if !pos.IsValid() && d.Hint == "" {
		return nil
	}
	d.File, d.Line, d.Column, d.Source = pos.File(), pos.Line(), pos.Column(), pos.SourceLine()
	return &d
}
