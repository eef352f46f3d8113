package format

import (
	"bytes"
	"context"
	"fmt"

	"github.com/certify/certify/automaton"
)

// maxExpansion bounds the transitions that wildcards may stand for in one file,
// since a line of a few bytes can stand for more than memory holds.
const maxExpansion = 1 << 25

// Marks among the digit indices of a transition.
const (
	wildcard = -1 // a *
	foreign  = -2 // a digit that the track lacks
)

// A body reads the states and transitions that follow a header. It holds what
// automata and transducers have in common.
type body struct {
	scanner
	header
	builder *automaton.Builder
	start   automaton.State // the first state declared
	current automaton.State // the last one

	lines      int    // no file has more states than lines
	declared   []bool // by state
	firstUse   []int  // by state, the offset of its first mention; 0 if none
	pattern    []int  // the digit indices of the current transition, or marks
	expansion  uint64 // transitions that wildcards have stood for
	expandInto []int  // scratch for letters
	warning    *Error // the first foreign digit
}

func newBody(s scanner, digits Resolver) (*body, error) {
	h, err := s.header(digits)
	if err != nil {
		return nil, err
	}
	return &body{
		scanner: s, header: h, builder: automaton.NewBuilder(h.alphabet),
		start: automaton.Dead, current: automaton.Dead,
		lines:   bytes.Count(s.text, []byte("\n")) + bytes.Count(s.text, []byte("\r")) + 1,
		pattern: make([]int, len(h.tracks)), expandInto: make([]int, len(h.tracks)),
	}, nil
}

// atTransition reports whether the line has an arrow.
func (b *body) atTransition() bool {
	for i, c := range b.text[b.pos:] {
		switch {
		case c == '>', c == arrowSign[0] && bytes.HasPrefix(b.text[b.pos+i:], []byte(arrowSign)):
			return true
		case isLineEnd(c), c == '#':
			return false
		}
	}
	return false
}

// state reads a state's number.
func (b *body) state(ctx context.Context) (automaton.State, error) {
	at := b.pos
	q, err := b.integer("a state")
	if err != nil {
		return 0, err
	}
	if q < 0 || q >= b.lines {
		return 0, b.errorAt(at, "there can be no state %d: states are numbered from 0 without gaps", q)
	}
	for q >= len(b.declared) {
		b.builder.AddState(0)
		b.declared = append(b.declared, false)
		b.firstUse = append(b.firstUse, 0)
		if err := b.count(ctx); err != nil {
			return 0, err
		}
	}
	if b.firstUse[q] == 0 {
		b.firstUse[q] = at
	}
	return automaton.State(q), nil
}

// declare reads the number that opens a state's block.
func (b *body) declare(ctx context.Context) error {
	at := b.pos
	q, err := b.state(ctx)
	if err != nil {
		return err
	}
	if b.declared[q] {
		return b.errorAt(at, "state %d is declared twice", q)
	}
	b.declared[q], b.current = true, q
	if b.start == automaton.Dead {
		b.start = q
	}
	return nil
}

// input reads a transition up to and including its arrow, into b.pattern.
func (b *body) input() error {
	if b.current == automaton.Dead {
		return b.errorAt(b.pos, "a transition comes before the first state")
	}
	for t := range b.pattern {
		at := b.pos
		if b.acceptArrow() {
			return b.errorAt(at, "the transition has %d digits, but the header has %d tracks", t, len(b.pattern))
		}
		if b.accept("*") {
			b.pattern[t] = wildcard
			continue
		}
		d, err := b.integer("a digit or *")
		if err != nil {
			return err
		}
		var ok bool
		if b.pattern[t], ok = b.digitIndex(t, d); !ok {
			b.pattern[t] = foreign
			if b.warning == nil {
				b.warning = b.place(at, fmt.Errorf("%d is not a digit of track %d, which is %v", d, t+1, b.tracks[t]))
			}
		}
	}
	if !b.acceptArrow() {
		return b.expected("'->' after one digit for each track")
	}
	return nil
}

// letters calls add for each letter that b.pattern stands for. Errors point at the given offset.
func (b *body) letters(ctx context.Context, at int, add func(automaton.Letter) error) error {
	digits, n := b.expandInto, uint64(1)
	for t, d := range b.pattern {
		digits[t] = max(d, 0)
		switch d {
		case wildcard:
			n *= uint64(b.alphabet.Radix(t))
		case foreign:
			return nil
		}
	}
	if n > 1 {
		if n > maxExpansion-b.expansion {
			return b.errorAt(at, "the wildcards stand for more than %d transitions", maxExpansion)
		}
		b.expansion += n
	}
	for range n {
		if err := add(b.alphabet.Letter(digits...)); err != nil {
			return err
		}
		if err := b.count(ctx); err != nil {
			return err
		}
		for t, d := range b.pattern {
			if d == wildcard {
				if digits[t] = (digits[t] + 1) % b.alphabet.Radix(t); digits[t] != 0 {
					break
				}
			}
		}
	}
	return nil
}

// finish checks that the states declared are exactly those from 0 to the last one mentioned.
func (b *body) finish() error {
	if b.start == automaton.Dead {
		return b.expected("a state")
	}
	for q, ok := range b.declared {
		if !ok && b.firstUse[q] != 0 {
			return b.errorAt(b.firstUse[q], "state %d is never declared", q)
		}
	}
	for q, ok := range b.declared {
		if last := len(b.declared) - 1; !ok {
			return b.errorAt(b.firstUse[last], "there is a state %d but no state %d: states are numbered from 0 without gaps", last, q)
		}
	}
	return nil
}
