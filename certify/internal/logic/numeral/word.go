package numeral

import (
	"context"
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/presburger"
)

// Output returns the output of w at a point, or nil where it has none. The input is padded no more than is needed.
func Output(ctx context.Context, w *presburger.Word, point ...*big.Int) (_ *big.Int, err error) {
	for i, n := range w.Tracks {
		if point[i].Sign() < 0 && !n.Signed() {
			return nil, nil
		}
	}
	input, err := Spell(ctx, w.DFAO.Alphabet(), w.Tracks, point)
	if out := w.DFAO.Output(w.DFAO.Run(input)); err == nil && out != automaton.Undefined {
		return big.NewInt(int64(out)), nil
	}
	return nil, err
}

// Spell returns the word over a that has a number on each track, padded no more than is needed.
func Spell(ctx context.Context, a automaton.Alphabet, tracks []*presburger.Numeration, point []*big.Int) (_ []automaton.Letter, err error) {
	digits, length := make([][]int, len(point)), 0
	for i, n := range tracks {
		if digits[i], err = n.Encode(ctx, point[i]); err != nil {
			return nil, err
		}
		length = max(length, len(digits[i]))
	}
	for i, n := range tracks {
		padding := slices.Repeat([]int{n.Zero()}, length-len(digits[i]))
		if n.Order() == presburger.MSD {
			digits[i] = append(padding, digits[i]...)
		} else {
			digits[i] = append(digits[i], padding...)
		}
	}
	input, column := make([]automaton.Letter, length), make([]int, len(point))
	for j := range input {
		for i := range column {
			column[i] = digits[i][j]
		}
		input[j] = a.Letter(column...)
	}
	return input, nil
}

// Complete reports whether d has every transition.
func Complete(d *automaton.DFAO) bool {
	return automaton.Letter(d.Transitions()/d.States()) == d.Alphabet().Size()
}

// Padding returns the letter that has the digit 0 on every track. It reports false if some track has no such digit.
func Padding(a automaton.Alphabet, tracks []*presburger.Numeration) (automaton.Letter, bool) {
	zeros := make([]int, len(tracks))
	for i, n := range tracks {
		if zeros[i] = n.Zero(); zeros[i] < 0 {
			return 0, false
		}
	}
	return a.Letter(zeros...), true
}

// IgnoresPadding reports whether zeros at the most significant end, as the first track has it, evidently never
// change the output of d. If d is minimal, it reports false only where they do.
func IgnoresPadding(d *automaton.DFAO, tracks []*presburger.Numeration) bool {
	zero, ok := Padding(d.Alphabet(), tracks)
	if !ok || tracks[0].Order() == presburger.MSD {
		return ok && d.Step(0, zero) == 0
	}
	for q := range automaton.State(d.States()) {
		if d.Output(d.Step(q, zero)) != d.Output(q) {
			return false
		}
	}
	return true
}

// Unpadded returns a DFAO that has, on every padding of an input, the output of d on the shortest.
func Unpadded(ctx context.Context, d *automaton.DFAO, tracks []*presburger.Numeration) (*automaton.DFAO, error) {
	if IgnoresPadding(d, tracks) {
		return d, nil
	}
	// The output is that after the last letter that counts. From the most significant end, no leading zero does.
	type state struct {
		q       automaton.State
		output  int32
		started bool
	}
	zero, _ := Padding(d.Alphabet(), tracks)
	lsd := tracks[0].Order() == presburger.LSD
	b, err := automaton.Explore(ctx, d.Alphabet(), []state{{0, d.Output(0), lsd}}, func(s state, edge func(automaton.Letter, state)) int32 {
		padding := lsd || !s.started
		switch {
		case !s.started, s.q == automaton.Dead:
			edge(zero, s)
		case lsd:
			edge(zero, state{d.Step(s.q, zero), s.output, true})
		}
		if s.q != automaton.Dead {
			for letter, to := range d.Edges(s.q) {
				if letter != zero || !padding {
					edge(letter, state{to, d.Output(to), true})
				}
			}
		}
		return s.output
	})
	if err != nil {
		return nil, err
	}
	return b.DFAO(0).Minimize(ctx)
}
