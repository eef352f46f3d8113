package automaton

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// A DFAO is a deterministic automaton with an output in each state.
// It has no value on a word that meets a missing edge, and minimization keeps such gaps.
type DFAO struct{ machine }

func newDFAO(ctx context.Context, a Alphabet, build func(*work.Meter) *table.Table) (*DFAO, error) {
	t, err := work.Run(ctx, build)
	if err != nil {
		return nil, err
	}
	return &DFAO{machine{a, t}}, nil
}

// Output returns the output of q. That of Dead is Undefined.
func (d *DFAO) Output(q State) int32 {
	if q == Dead {
		return Undefined
	}
	return d.table.Out[q]
}

// Outputs returns the distinct outputs of d's states, in ascending order.
func (d *DFAO) Outputs() []int32 {
	outputs := slices.Clone(d.table.Out)
	slices.Sort(outputs)
	return slices.Compact(outputs)
}

// Equal reports whether d and e have the same states, edges and outputs.
func (d *DFAO) Equal(e *DFAO) bool { return d.alphabet.Equal(e.alphabet) && d.table.Equal(e.table) }

// Map returns d with f applied to each output. The result need not be minimal.
func (d *DFAO) Map(f func(int32) int32) *DFAO {
	return &DFAO{machine{d.alphabet, d.table.WithOutputs(f)}}
}

// Where returns the DFA of the words on which d has an output that satisfies holds.
func (d *DFAO) Where(ctx context.Context, holds func(int32) bool) (*DFA, error) {
	return (&DFA{machine: d.Map(func(out int32) int32 { return bit(holds(out)) }).machine}).Minimize(ctx)
}

// Complete returns d with the output fill in its gaps. The result need not be minimal.
func (d *DFAO) Complete(ctx context.Context, fill int32) (*DFAO, error) {
	return newDFAO(ctx, d.alphabet, func(m *work.Meter) *table.Table { return table.Complete(m, d.table, fill) })
}

// Minimize returns the minimal DFAO with d's outputs and gaps.
func (d *DFAO) Minimize(ctx context.Context) (*DFAO, error) {
	return newDFAO(ctx, d.alphabet, func(m *work.Meter) *table.Table { return table.Minimize(m, d.table, false) })
}

// Reverse returns the DFAO that gives each word d's output on its mirror image.
// Where that is a gap but a longer word has a value, the output is Undefined.
//
// A state of the result is the output that the rest of d's input leads to from each state of d
// (Allouche and Shallit, Automatic Sequences, theorem 4.3.3).
func (d *DFAO) Reverse(ctx context.Context) (*DFAO, error) {
	return newDFAO(ctx, d.alphabet, func(m *work.Meter) *table.Table {
		t := table.Minimize(m, d.table, false)
		var vectors []string
		number := map[string]State{}
		buffer := make([]byte, 4*t.States())
		add := func(output func(State) int32) State {
			defined := false
			for q := range State(t.States()) {
				out := output(q)
				binary.LittleEndian.PutUint32(buffer[4*q:], uint32(out))
				defined = defined || out != Undefined
			}
			m.Tick(4 * t.States())
			id, ok := number[string(buffer)]
			if !ok {
				if !defined && len(vectors) > 0 {
					return Dead
				}
				m.Reserve(int64(len(buffer)) + 64)
				id, vectors = State(len(vectors)), append(vectors, string(buffer))
				number[vectors[id]] = id
				m.States(len(vectors))
			}
			return id
		}
		add(func(q State) int32 { return t.Out[q] })
		letters := usedLetters(t)
		w, next := table.NewWriter(m, t.Size, t.Dense()), make([]State, len(letters))
		for id := 0; id < len(vectors); id++ {
			vector := []byte(vectors[id])
			output := func(q State) int32 {
				if q == Dead {
					return Undefined
				}
				return int32(binary.LittleEndian.Uint32(vector[4*q:]))
			}
			for i, l := range letters {
				next[i] = add(func(q State) int32 { return output(t.Step(q, l)) })
			}
			w.Add(output(0), letters, next)
		}
		return w.Minimal(false)
	})
}

func usedLetters(t *table.Table) []Letter {
	var letters []Letter
	for q := range State(t.States()) {
		row, _ := t.Row(q)
		if t.Dense() {
			return row
		}
		letters = append(letters, row...)
	}
	slices.Sort(letters)
	return slices.Compact(letters)
}
