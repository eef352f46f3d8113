package join

import (
	"math/rand/v2"
	"slices"

	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// origins are some edges into a tuple, as letter<<32 | source. The first is the one that found it.
type origins [4]uint64

// Examples returns up to limit short words on which f is not 0, and none only if there are none.
// They are spread over the accepting tuples and over the ways into them.
func (j *Join) Examples(f Output, limit int) [][]table.Letter {
	if j.size > 1<<32 {
		j.m.Check(work.ErrTooLarge)
	}
	into := []origins{{}}
	var accepting []uint32
	for id, end := 0, -1; id < len(j.tuples.Keys) && len(accepting) < limit && id != end; id++ {
		if j.output(id, f) != 0 {
			if accepting = append(accepting, uint32(id)); end < 0 {
				end = 16*id + 1024
			}
		}
		letters, next := j.row(id)
		for i, to := range next {
			switch edge := uint64(letters[i])<<32 | uint64(id); {
			case int(to) == len(into):
				into = work.Append(j.m, into, origins{edge, edge, edge, edge})
			case to > 0 && int(to) != id:
				into[to][1+(id+i)%3] = edge
			}
		}
	}
	if accepting == nil {
		return nil
	}
	const maxDetour = 12
	words, random := make([][]table.Letter, limit), rand.New(rand.NewPCG(1, 2))
	for i := range words {
		detour := min(i/len(accepting), 1) * (1 + random.IntN(maxDetour))
		for at := accepting[i%len(accepting)]; at > 0; detour-- {
			edge := into[at][0]
			if detour > 0 {
				edge = into[at][random.IntN(len(origins{}))]
			}
			words[i], at = append(words[i], table.Letter(edge>>32)), uint32(edge)
		}
		slices.Reverse(words[i])
	}
	return words
}
