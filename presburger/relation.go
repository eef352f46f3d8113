package presburger

import (
	"context"
	"slices"

	"github.com/certify/certify/automaton"
)

// A Relation is a DFA with a type for each track. It holds of some numbers if
// it accepts their representations under some padding.
type Relation struct {
	Name   string
	Tracks []*Numeration
	DFA    *automaton.DFA
}

// A Word is a DFAO with a type for each track.
type Word struct {
	Name   string
	Tracks []*Numeration
	DFAO   *automaton.DFAO
}

// Alphabet returns the alphabet of the given tracks.
func Alphabet(tracks []*Numeration) (automaton.Alphabet, error) {
	radices := make([]int, len(tracks))
	for i, n := range tracks {
		radices[i] = len(n.digits)
	}
	return automaton.NewAlphabet(radices...)
}

// paddingOf returns how words on the given tracks are padded, or nil if there
// are none, or they mix orders, or one is a bare set.
func paddingOf(tracks []*Numeration) *automaton.Padding {
	if len(tracks) == 0 {
		return nil
	}
	p := &automaton.Padding{Trailing: tracks[0].order == LSD}
	for _, n := range slices.Backward(tracks) {
		if n.bare || n.order != tracks[0].order {
			return nil
		}
		p.Zero = p.Zero*automaton.Letter(len(n.digits)) + automaton.Letter(n.Zero())
	}
	return p
}

// validity returns the operands that keep each track to its representations.
func validity(tracks []*Numeration) []automaton.Operand {
	var operands []automaton.Operand
	for i, n := range tracks {
		if n.restricted() {
			operands = append(operands, automaton.Operand{DFA: n.valid, Tracks: []int{i}})
		}
	}
	return operands
}

func firstTracks(n int) []int {
	tracks := make([]int, n)
	for i := range tracks {
		tracks[i] = i
	}
	return tracks
}

// asNumbers cuts d down to valid representations, and makes it ignore padding if its tracks have any.
func asNumbers(ctx context.Context, d *automaton.DFA, tracks []*Numeration) (*automaton.DFA, error) {
	// Large automata for validity go one at a time: together their states multiply, though d may need none of them.
	const together = 1000
	var err error
	for pending := validity(tracks); len(pending) > 0; {
		operands := []automaton.Operand{{DFA: d, Tracks: firstTracks(len(tracks))}}
		for states := 1; len(pending) > 0 && (states == 1 || states*pending[0].DFA.States() <= together); pending = pending[1:] {
			operands, states = append(operands, pending[0]), states*pending[0].DFA.States()
		}
		if d, err = automaton.Intersect(ctx, d.Alphabet(), operands...); err != nil {
			return nil, err
		}
	}
	d, err = d.Minimize(ctx)
	switch p := paddingOf(tracks); {
	case err != nil || p == nil:
		return d, err
	case p.Trailing:
		return d.PadTrailing(ctx, p.Zero)
	default:
		return d.PadLeading(ctx, p.Zero)
	}
}
