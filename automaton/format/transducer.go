package format

import (
	"context"

	"github.com/certify/certify/automaton"
)

// A Transducer is a deterministic machine that writes one output for each number that it reads.
type Transducer struct {
	Start  int
	States []map[int32]Move // by state, then by the number read; a missing entry is undefined
}

// A Move is a transition of a [Transducer].
type Move struct {
	To     int
	Output int32
}

// ReadTransducer parses a transducer in Walnut's format: a header of one track,
// then for each state its number and lines "input -> target / output".
func ReadTransducer(ctx context.Context, text []byte, digits Resolver) (*Transducer, error) {
	s := scanner{text: text}
	s.nextLine()
	at := s.pos
	b, err := newBody(s, digits)
	if err != nil {
		return nil, err
	}
	if len(b.tracks) != 1 {
		return nil, b.errorAt(at, "a transducer has one track, not %d", len(b.tracks))
	}
	moves := map[automaton.State]map[int32]Move{}
	for b.nextLine() {
		if b.atTransition() {
			err = b.move(ctx, moves[b.current])
		} else if err = b.declare(ctx); err == nil {
			moves[b.current] = map[int32]Move{}
		}
		if err == nil {
			err = b.endLine()
		}
		if err != nil {
			return nil, err
		}
	}
	if err := b.finish(); err != nil {
		return nil, err
	}
	if b.warning != nil {
		return nil, b.warning
	}
	t := &Transducer{Start: int(b.start), States: make([]map[int32]Move, len(moves))}
	for q, row := range moves {
		t.States[q] = row
	}
	return t, nil
}

func (b *body) move(ctx context.Context, row map[int32]Move) error {
	at := b.pos
	if err := b.input(); err != nil {
		return err
	}
	to, err := b.state(ctx)
	if err != nil {
		return err
	}
	if !b.accept("/") {
		return b.expected("'/' and an output")
	}
	output, err := b.integer("an output")
	if err != nil {
		return err
	}
	move := Move{To: int(to), Output: int32(output)}
	return b.letters(ctx, at, func(l automaton.Letter) error {
		input := int32(b.tracks[0].Digits[l])
		if old, ok := row[input]; ok && old != move {
			return b.errorAt(at, "state %d has two transitions on %d", b.current, input)
		}
		row[input] = move
		return nil
	})
}
