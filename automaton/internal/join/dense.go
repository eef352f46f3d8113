package join

import (
	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

const (
	// maxDenseLetters keeps a dense join's letter maps in cache.
	maxDenseLetters = 1 << 12
	// sparseEdgeCost is what a sparse join pays for an edge, in letters of a dense one.
	sparseEdgeCost = 8
	// batchSlots is how many edges a dense join computes at a time.
	batchSlots = 1 << 16
)

// mostlyLive estimates whether trying every letter is the quicker way.
func (j *Join) mostlyLive() bool {
	letters, share := 1, 1.0
	for _, r := range j.radices {
		if letters *= r; letters > maxDenseLetters {
			return false
		}
	}
	for _, p := range j.parts {
		if !p.Table.Dense() || p.Table.Size > maxDenseLetters {
			return false
		}
		if !p.Negated {
			share *= float64(p.Table.Edges) / float64(p.Table.States()) / float64(p.Table.Size)
		}
	}
	return letters <= 32 || share*sparseEdgeCost >= 1
}

// A denseJoin tries every joint letter on every operand. It takes the frontier
// in batches: cores look up the known successors side by side, and the few new
// ones are then numbered in order, so the numbering is the same on any machine.
type denseJoin struct {
	*Join
	letters []table.Letter // by joint letter: its kept part
	own     [][]uint16     // by operand and joint letter: the operand's letter

	lo, hi  int           // the tuples of the current batch
	targets []uint64      // by tuple of the batch and joint letter
	next    []table.State // their numbers
}

func newDenseJoin(j *Join) *denseJoin {
	width := 1
	for _, r := range j.radices {
		width *= r
	}
	d := &denseJoin{Join: j, letters: make([]table.Letter, width), own: make([][]uint16, len(j.parts))}
	for l := range d.letters {
		d.letters[l] = table.Letter(l) % j.size
	}
	strides := make([]int, len(j.radices))
	for i, p := range j.parts {
		clear(strides)
		stride := 1
		for _, track := range p.Tracks {
			strides[track] += stride
			stride *= j.radices[track]
		}
		own := make([]uint16, 1, width)
		for track, r := range j.radices {
			for at, block := 0, len(own); at < (r-1)*block; at++ {
				own = append(own, own[at]+uint16(strides[track]))
			}
		}
		d.own[i] = own
	}
	return d
}

func (d *denseJoin) row(id int) ([]table.Letter, []table.State) {
	width := len(d.letters)
	if id == d.hi {
		d.nextBatch()
	}
	at := (id - d.lo) * width
	return d.letters, d.next[at : at+width]
}

func (d *denseJoin) nextBatch() {
	width := len(d.letters)
	// Small joins take small batches, whose scratch space stays in cache.
	d.lo, d.hi = d.hi, min(len(d.tuples.Keys), d.hi+1+min(batchSlots/width, d.hi/16))
	slots := (d.hi - d.lo) * width
	d.targets = work.Grow(d.m, d.targets[:0], slots)[:slots]
	d.next = work.Grow(d.m, d.next[:0], slots)[:slots]
	d.m.Parallel(d.hi-d.lo, width*(len(d.parts)+4), d.expand)
	for i, to := range d.next {
		if to == table.Dead && d.targets[i] < deadTuple {
			d.next[i] = d.tuples.Add(d.targets[i])
		}
	}
}

// expand computes the successors of a part of the batch, and finds those that have a number.
func (d *denseJoin) expand(lo, hi int) {
	width := len(d.letters)
	targets := d.targets[lo*width : hi*width]
	clear(targets)
	for i := range d.parts {
		p, own := &d.parts[i], d.own[i]
		fatal, bias, shift := p.fatal, p.bias(), p.shift&63
		for n, tuple := range d.tuples.Keys[d.lo+lo : d.lo+hi] {
			q := p.state(tuple)
			if q == table.Dead {
				continue
			}
			_, next := p.Table.Row(q)
			row := targets[n*width:][:len(own)]
			for l, letter := range own {
				to := next[letter]
				bits := uint64(to+bias) << shift
				if to == fatal {
					bits = deadTuple
				}
				row[l] |= bits
			}
		}
	}
	d.tuples.FindAll(targets, d.next[lo*width:hi*width])
}
