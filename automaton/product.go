package automaton

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/certify/certify/automaton/internal/join"
	"github.com/certify/certify/automaton/internal/subset"
	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// An Operand is a DFA that reads some of the tracks of a joint alphabet.
type Operand struct {
	DFA     *DFA
	Tracks  []int // the joint track that each of its own reads; one may repeat
	Negated bool  // it stands for its complement, which is never built
}

// A Factor is a DFAO that reads some of the tracks of a joint alphabet.
type Factor struct {
	DFAO   *DFAO
	Tracks []int
}

// Intersect returns the DFA of the joint words that every operand accepts.
// With one operand it permutes, ties and adds tracks.
func Intersect(ctx context.Context, joint Alphabet, operands ...Operand) (*DFA, error) {
	return newDFA(ctx, joint, func(m *work.Meter) *table.Table {
		return conjunction(m, joint, joint.Tracks(), nil, operands).Table(join.All, true)
	})
}

// Disjoint reports whether no joint word is accepted by every operand. It searches, and builds no automaton.
func Disjoint(ctx context.Context, joint Alphabet, operands ...Operand) (bool, error) {
	return work.Run(ctx, func(m *work.Meter) bool { return conjunction(m, joint, 0, nil, operands).Empty() })
}

// Examples returns up to limit short words that every operand accepts, and none only if there are none.
func Examples(ctx context.Context, joint Alphabet, limit int, operands ...Operand) ([][]Letter, error) {
	return work.Run(ctx, func(m *work.Meter) [][]Letter {
		return conjunction(m, joint, joint.Tracks(), nil, operands).Examples(join.All, limit)
	})
}

// ExamplesWhere is Examples of the words on which, besides, holds is true of whether each of the watched operands accepts.
func ExamplesWhere(ctx context.Context, joint Alphabet, limit int, holds func(accepts []bool) bool, watched []Operand, operands ...Operand) ([][]Letter, error) {
	return work.Run(ctx, func(m *work.Meter) [][]Letter {
		required := conjunction(m, joint, joint.Tracks(), nil, operands).Table(join.All, true)
		parts := []join.Operand{{Table: required, Tracks: make([]int, joint.Tracks())}}
		for track := range parts[0].Tracks {
			parts[0].Tracks[track] = track
		}
		for _, o := range watched {
			part := o.DFA.operand(m, joint, o.Tracks)
			part.Negated, part.Watched = true, true // so that it goes on past a gap
			parts = append(parts, part)
		}
		if fitting(parts) < len(parts) {
			m.Check(ErrTooLarge)
		}
		accepts := make([]bool, len(watched))
		return join.New(m, joint.radices, joint.Tracks(), parts).Examples(func(outputs []int32) int32 {
			for i, o := range watched {
				accepts[i] = (outputs[1+i] == 0) != o.Negated
			}
			return bit(outputs[0] != 0 && holds(accepts))
		}, limit)
	})
}

// Project returns an NFA for the operands' intersection with all but the first keep tracks erased.
// The intersection itself is never built. If padding is not nil, padding may also be dropped from the words.
func Project(ctx context.Context, joint Alphabet, keep int, padding *Padding, operands ...Operand) (*NFA, error) {
	return work.Run(ctx, func(m *work.Meter) *NFA {
		return &NFA{Alphabet{joint.radices[:keep]}, project(m, conjunction(m, joint, keep, nil, operands), padding)}
	})
}

// Compose is Project for a function: it gives a word on the first keep tracks the
// output that f has on an extension which the operands accept. All such extensions
// must agree. The output 0 stands for no value, in f and in the result.
func Compose(ctx context.Context, joint Alphabet, keep int, padding *Padding, f Factor, operands ...Operand) (*DFAO, error) {
	return newDFAO(ctx, Alphabet{joint.radices[:keep]}, func(m *work.Meter) *table.Table {
		first := []join.Operand{f.DFAO.operand(m, joint, f.Tracks)}
		n := project(m, conjunction(m, joint, keep, first, operands), padding)
		return n.Expand(m, subset.Subsets(m, n))
	})
}

func project(m *work.Meter, j *join.Join, padding *Padding) *subset.NFA {
	n := j.NFA().Trim(m)
	if padding != nil {
		return padding.drop(m, n)
	}
	return n
}

// Union returns the DFA of the words that a or b accepts.
func Union(ctx context.Context, a, b *DFA) (*DFA, error) {
	if !a.alphabet.Equal(b.alphabet) {
		return nil, errors.New("a union needs two automata with one alphabet")
	}
	return newDFA(ctx, a.alphabet, func(m *work.Meter) *table.Table { return table.Union(m, a.table, b.table) })
}

// Product returns the DFAO that applies output to the outputs of the factors. It has a gap where any factor has.
func Product(ctx context.Context, joint Alphabet, output func([]int32) int32, factors ...Factor) (*DFAO, error) {
	return newDFAO(ctx, joint, func(m *work.Meter) *table.Table {
		parts := make([]join.Operand, len(factors))
		for i, f := range factors {
			parts[i] = f.DFAO.operand(m, joint, f.Tracks)
		}
		return product(m, joint, output, parts)
	})
}

// product folds the first parts into one, whose outputs number their tuples of outputs, while there are too many to join.
func product(m *work.Meter, joint Alphabet, output join.Output, parts []join.Operand) *table.Table {
	k := fitting(parts)
	if k == len(parts) {
		j := join.New(m, joint.radices, joint.Tracks(), cover(m, joint, parts))
		return j.Table(func(outputs []int32) int32 { return output(outputs[:k]) }, false)
	}
	var tuples [][]int32
	number := map[string]int32{}
	head := fold(m, joint, parts[:k], func(outputs []int32) int32 {
		var key []byte
		for _, out := range outputs {
			key = binary.AppendVarint(key, int64(out))
		}
		if _, ok := number[string(key)]; !ok {
			number[string(key)], tuples = int32(len(tuples)), append(tuples, slices.Clone(outputs))
		}
		return number[string(key)]
	}, false)
	unfolded := func(outputs []int32) int32 { return output(slices.Concat(tuples[outputs[0]], outputs[1:])) }
	return product(m, joint, unfolded, append([]join.Operand{head}, parts[k:]...))
}

// conjunction prepares the join of parts and operands, whose output is that of the first.
func conjunction(m *work.Meter, joint Alphabet, keep int, parts []join.Operand, operands []Operand) *join.Join {
	for _, o := range operands {
		part := o.DFA.operand(m, joint, o.Tracks)
		part.Negated = o.Negated
		parts = append(parts, part)
	}
	for k := fitting(parts); k < len(parts); k = fitting(parts) {
		parts = append([]join.Operand{fold(m, joint, parts[:k], join.All, true)}, parts[k:]...)
	}
	return join.New(m, joint.radices, keep, cover(m, joint, parts))
}

// fitting returns how many of the first parts fit in a tuple. Two always do.
func fitting(parts []join.Operand) int {
	room := join.TupleBits
	for i, p := range parts {
		if room -= p.Bits(); room < 0 {
			return i
		}
	}
	return len(parts)
}

// fold builds the product of parts on just the tracks that they read.
func fold(m *work.Meter, joint Alphabet, parts []join.Operand, output join.Output, trim bool) join.Operand {
	var tracks, radices []int
	local := slices.Clone(parts)
	for i, p := range parts {
		local[i].Tracks = nil
		for _, track := range p.Tracks {
			if !slices.Contains(tracks, track) {
				tracks, radices = append(tracks, track), append(radices, joint.radices[track])
			}
			local[i].Tracks = append(local[i].Tracks, slices.Index(tracks, track))
		}
	}
	j := join.New(m, radices, len(radices), cover(m, Alphabet{radices}, local))
	t := j.Table(func(outputs []int32) int32 { return output(outputs[:len(parts)]) }, trim)
	return join.Operand{Table: t, Tracks: tracks}
}

// cover adds a part that accepts anything on the tracks that only negated parts read, or none does.
func cover(m *work.Meter, joint Alphabet, parts []join.Operand) []join.Operand {
	var free []int
	size := Letter(1)
	for track, r := range joint.radices {
		if !slices.ContainsFunc(parts, func(p join.Operand) bool { return !p.Negated && slices.Contains(p.Tracks, track) }) {
			free, size = append(free, track), size*Letter(r)
		}
	}
	if free == nil {
		return parts
	}
	return append(slices.Clip(parts), join.Operand{Table: table.Loop(m, size, 1, true), Tracks: free})
}

func (d *machine) operand(m *work.Meter, joint Alphabet, tracks []int) join.Operand {
	fits := func(track, radix int) bool {
		return track >= 0 && track < joint.Tracks() && joint.radices[track] == radix
	}
	if !slices.EqualFunc(tracks, d.alphabet.radices, fits) {
		m.Check(fmt.Errorf("an automaton with radices %v cannot read tracks %v of %v", d.alphabet.radices, tracks, joint.radices))
	}
	return join.Operand{Table: d.table, Tracks: tracks}
}
