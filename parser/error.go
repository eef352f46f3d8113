package parser

import (
	"errors"
	"fmt"
	"strings"
)

// An Error is a fault in the input, or a warning about it, at a position.
type Error struct {
	Pos     Pos
	Message string
	Hint    string // what to try instead; may be empty
	Err     error  // the cause; may be nil
}

// Errorf returns an Error at pos. An operand of %w becomes its cause.
func Errorf(pos Pos, format string, args ...any) *Error {
	err := fmt.Errorf(format, args...)
	return &Error{Pos: pos, Message: err.Error(), Err: errors.Unwrap(err)}
}

// WithHint sets the hint and returns e.
func (e *Error) WithHint(format string, args ...any) *Error {
	e.Hint = fmt.Sprintf(format, args...)
	return e
}

// Suggest sets the hint to the candidate nearest to a misspelt name, if one is
// near enough, and returns e.
func (e *Error) Suggest(name string, candidates []string) *Error {
	best, least := "", 2+len(name)/5
	for _, c := range candidates {
		d := distance(strings.ToLower(name), strings.ToLower(c), least)
		if c != name && d < min(least, len(name)) {
			best, least = c, d
		}
	}
	if best == "" {
		return e
	}
	return e.WithHint("did you mean %s?", best)
}

// Error returns "file:line:column: message".
func (e *Error) Error() string {
	if !e.Pos.IsValid() {
		return e.Message
	}
	return e.Pos.String() + ": " + e.Message
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// distance returns the number of insertions, deletions, changes and swaps of
// neighbours that turn a into b, or bound if their lengths show it is no less.
func distance(a, b string, bound int) int {
	if max(len(a)-len(b), len(b)-len(a)) >= bound {
		return bound
	}
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range len(b) {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
