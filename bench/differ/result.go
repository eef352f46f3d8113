package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/automaton/format"
)

// A result is the language that an engine wrote.
type result struct {
	header []string
	dfa    *automaton.DFA // minimal
}

// result reads a predicate from an engine's folder. It is nil if the engine wrote none.
func (c *config) result(ctx context.Context, folder, prefix string, number int) (*result, error) {
	path := c.path(folder, "Automata Library", fmt.Sprintf("%s%d.txt", prefix, number))
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	r, err := parseResult(ctx, text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

// maxDigits is more than any numeration in the comparison has. Every track is
// read with this many, since a digit that is not used changes no language.
const maxDigits = 32

func parseResult(ctx context.Context, text []byte) (*result, error) {
	file, err := format.Read(ctx, text, func(string) ([]int, error) {
		digits := make([]int, maxDigits)
		for i := range digits {
			digits[i] = i
		}
		return digits, nil
	})
	if err != nil {
		return nil, err
	}
	r := &result{}
	for _, track := range file.Tracks {
		r.header = append(r.header, track.String())
	}
	if r.dfa, err = file.DFA(ctx); err == nil {
		r.dfa, err = r.dfa.Minimize(ctx)
	}
	return r, err
}

// differs says how two results differ, if they do.
func (r *result) differs(other *result) string {
	switch {
	case !slices.Equal(r.header, other.header):
		return fmt.Sprintf("tracks %v against %v", r.header, other.header)
	case !r.dfa.Equal(other.dfa):
		return fmt.Sprintf("different languages, of %d states against %d", r.dfa.States(), other.dfa.States())
	}
	return ""
}
