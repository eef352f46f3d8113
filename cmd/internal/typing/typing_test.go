package typing

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestComplete(t *testing.T) {
	names := []string{"def", "delta", "describe", "eps0", "eval", "msd_fib"}
	for line, want := range map[string]string{
		"de": "|def describe", "quit; ev": "quit; |eval", "help d": "help |def describe",
		`eval "$de`: `eval "$|delta`, `eval "?ms`: `eval "?|msd_fib`, "table e": "table |eps0",
		`load "typing.`: `load "|typing.go`, "# note\nde": "# note\n|def describe",
	} {
		head, completions := Complete(line, names)
		assert.Equal(t, want, head+"|"+strings.Join(completions, " "), line)
	}
}
