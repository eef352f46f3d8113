package certify

import (
	"errors"
	"fmt"

	"github.com/certify/certify/certify/internal/library"
	"github.com/certify/certify/certify/internal/lower"
	"github.com/certify/certify/parser"
)

// warn adds warnings about a formula to r.
func (r *Result) warn(warnings []*parser.Error) {
	for _, w := range warnings {
		text := w.Message
		if w.Hint != "" {
			text += "; " + w.Hint
		}
		r.Warnings = append(r.Warnings, text)
		r.mixed = r.mixed || errors.Is(w, lower.ErrMixed)
	}
}

// warnFile adds the warning about an automaton's file, if there is one.
func (r *Result) warnFile(warning string) {
	if warning != "" {
		r.Warnings = append(r.Warnings, warning)
	}
}

// warnMixed adds a warning that a track is read in two numerations.
func (r *Result) warnMixed(format string, args ...any) {
	r.Warnings, r.mixed = append(r.Warnings, fmt.Sprintf(format, args...)), true
}

// inheritMixed passes that warning from a definition to whatever uses it: the
// later automata describe digit strings and not numbers, though their own formulas look sound.
func (r *Result) inheritMixed(usage library.Usage) {
	origin := ""
	if r.mixed {
		origin = r.Name
	}
	for _, o := range usage.Used {
		if origin == "" && o.Mixed != "" {
			origin = o.Mixed
			r.warnMixed("this rests on %s, whose definition reads one track in two numerations", origin)
		}
	}
	for _, o := range usage.Defined {
		o.Mixed = origin
	}
}
