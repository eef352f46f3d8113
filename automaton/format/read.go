package format

import (
	"context"

	"github.com/certify/certify/automaton"
)

// Read parses a predicate or a word in Walnut's format: a header, then for each
// state a line "state output" and lines "digits -> targets". The first state
// declared is the start. A fault in the text is reported as an [*Error].
func Read(ctx context.Context, text []byte, digits Resolver) (*File, error) {
	s := scanner{text: text}
	if !s.nextLine() {
		return nil, s.expected("a header, true or false")
	}
	if f, ok := readConstant(s); ok {
		return f, nil
	}
	b, err := newBody(s, digits)
	if err != nil {
		return nil, err
	}
	f := &File{Tracks: b.tracks, builder: b.builder}
	for b.nextLine() {
		if b.atTransition() {
			err = b.transition(ctx)
		} else {
			err = b.stateWithOutput(ctx, f)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := b.finish(); err != nil {
		return nil, err
	}
	f.Comments, f.Warning, f.starts = b.comments, b.warning, []automaton.State{b.start}
	return f, nil
}

// readConstant reads a text that holds just true or false.
func readConstant(s scanner) (*File, bool) {
	var output int32
	if s.accept("true") {
		output = 1
	} else if !s.accept("false") {
		return nil, false
	}
	if s.nextLine() {
		return nil, false
	}
	noTracks, _ := automaton.NewAlphabet() // one letter is never too many
	b := automaton.NewBuilder(noTracks)
	q := b.AddState(output)
	if output != 0 {
		b.AddEdge(q, 0, q)
	}
	return &File{Comments: s.comments, builder: b, starts: []automaton.State{q}}, true
}

func (b *body) stateWithOutput(ctx context.Context, f *File) error {
	if err := b.declare(ctx); err != nil {
		return err
	}
	at := b.pos
	output, err := b.integer("the state's output")
	if err != nil {
		return err
	}
	if output != 0 && output != 1 && f.notBoolean == nil {
		f.notBoolean = b.place(at, errNondeterministicWord)
	}
	b.builder.SetOutput(b.current, int32(output))
	return b.endLine()
}

func (b *body) transition(ctx context.Context) error {
	at := b.pos
	if err := b.input(); err != nil {
		return err
	}
	for more := true; more; more = !b.atLineEnd() {
		to, err := b.state(ctx)
		if err != nil {
			return err
		}
		err = b.letters(ctx, at, func(l automaton.Letter) error {
			b.builder.AddEdge(b.current, l, to)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
