package table

import "github.com/certify/certify/automaton/internal/work"

// Live reports which states can reach a nonzero output. targets returns the
// successors of a state, and may include Dead.
//
// In a breadth-first numbering a few sweeps settle every state, and need no
// memory. If they do not, a backward search keeps the cost linear.
func Live(m *work.Meter, out []int32, targets func(State) []State) []bool {
	const sweeps = 12
	flags := work.Make[bool](m, len(out)+1)
	live := flags[1:] // flags is indexed by state+1, so that Dead needs no test
	open := work.Make[State](m, len(out))[:0]
	for q := State(len(out)) - 1; q >= 0; q-- {
		if live[q] = out[q] != 0; !live[q] {
			open = append(open, q)
		}
	}
	for range sweeps {
		still := open[:0]
		for _, q := range open {
			next := targets(q)
			m.Tick(len(next))
			for _, to := range next {
				if flags[to+1] {
					live[q] = true
					break
				}
			}
			if !live[q] {
				still = append(still, q)
			}
		}
		if len(still) == len(open) {
			return live
		}
		open = still
	}
	searchBackward(m, live, open, targets)
	return live
}

// searchBackward marks those of the open states that can reach a live one.
func searchBackward(m *work.Meter, live []bool, open []State, targets func(State) []State) {
	type link struct {
		from State
		rest int // the next link into the same state, plus 1
	}
	into := work.Make[int](m, len(live))
	var links []link
	var found []State
	for _, q := range open {
		for _, to := range targets(q) {
			if to == Dead {
				continue
			}
			if live[to] {
				live[q], found = true, work.Append(m, found, q)
				break
			}
			links = work.Append(m, links, link{q, into[to]})
			into[to] = len(links)
		}
		m.Tick(len(targets(q)))
	}
	for i := 0; i < len(found); i++ {
		for at := into[found[i]]; at > 0; at = links[at-1].rest {
			m.Tick(1)
			if q := links[at-1].from; !live[q] {
				live[q], found = true, work.Append(m, found, q)
			}
		}
	}
}
