package table

import "github.com/certify/certify/automaton/internal/work"

// Union returns the minimal table that accepts what a or b does. It merges their rows,
// so it stays sparse where they are.
func Union(m *work.Meter, a, b *Table) *Table {
	aSink, bSink := a.Sink(), b.Sink()
	pairs := NewIndex(m, max(a.States(), b.States()))
	add := func(p, q State) State {
		switch {
		case p == Dead && q == Dead:
			return Dead
		case p == aSink && p != Dead:
			q = Dead
		case q == bSink && q != Dead:
			p = Dead
		}
		return pairs.Add(uint64(uint32(p))<<32 | uint64(uint32(q)))
	}
	add(0, 0)
	w := NewWriter(m, a.Size, a.Dense() || b.Dense())
	var letters []Letter
	var next []State
	for id := 0; id < len(pairs.Keys); id++ {
		aOut, aLetters, aNext := a.rowOrNone(State(pairs.Keys[id] >> 32))
		bOut, bLetters, bNext := b.rowOrNone(State(uint32(pairs.Keys[id])))
		letters, next = letters[:0], next[:0]
		for i, j := 0, 0; i < len(aNext) || j < len(bNext); {
			l, p, q := a.Size, Dead, Dead
			if i < len(aNext) {
				l = aLetters[i]
			}
			if j < len(bNext) && bLetters[j] <= l {
				l, q = bLetters[j], bNext[j]
				j++
			}
			if i < len(aNext) && aLetters[i] == l {
				p = aNext[i]
				i++
			}
			letters, next = append(letters, l), append(next, add(p, q))
		}
		w.Add(aOut|bOut, letters, next)
	}
	return w.Minimal(true)
}

func (t *Table) rowOrNone(q State) (out int32, letters []Letter, next []State) {
	if q == Dead {
		return 0, nil, nil
	}
	letters, next = t.Row(q)
	return t.Out[q], letters, next
}
