package join

import (
	"cmp"
	"slices"

	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

const (
	// maxDenseLetters keeps a dense join's letter maps in cache.
	maxDenseLetters = 1 << 12
	// sparseEdgeCost is what a sparse join pays for an edge, in letters of a dense one.
	sparseEdgeCost = 32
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
		share *= p.share()
	}
	return letters <= 32 || share*sparseEdgeCost >= 1
}

// share estimates how many of its letters p lets pass.
func (p *part) share() float64 {
	if p.Negated {
		return 1
	}
	return float64(p.Table.Edges) / (float64(p.Table.States()) * float64(p.Table.Size))
}

// A denseJoin tries every joint letter on its sparsest operand, and on each further one the letters that are left.
// It takes the frontier in batches: cores look up the known successors side by side, and the few new
// ones are then numbered in order, so the numbering is the same on any machine.
type denseJoin struct {
	*Join
	kept  []table.Letter // by joint letter: its kept part
	all   []uint16       // the joint letters
	steps []denseStep

	lo, hi  int    // the tuples of the current batch
	rows    []span // by tuple of the batch: its edges
	joint   []uint16
	targets []uint64
	next    []table.State // the numbers of the targets
	letters []table.Letter
}

// A denseStep is an operand's turn to step.
type denseStep struct {
	*part
	own   []uint16 // by joint letter: the operand's letter
	total bool     // it lets every letter pass
}

type span struct{ lo, hi int }

func newDenseJoin(j *Join) *denseJoin {
	width := 1
	for _, r := range j.radices {
		width *= r
	}
	d := &denseJoin{Join: j, kept: make([]table.Letter, width), all: make([]uint16, width), letters: make([]table.Letter, width)}
	for l := range width {
		d.kept[l], d.all[l] = table.Letter(l)%j.size, uint16(l)
	}
	strides := make([]int, len(j.radices))
	for i := range j.parts {
		p := &j.parts[i]
		step := denseStep{part: p, total: p.fatal < table.Dead || !p.Negated && p.share() == 1}
		if step.total && p.mask == 0 {
			continue
		}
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
		step.own = own
		d.steps = append(d.steps, step)
	}
	slices.SortStableFunc(d.steps, func(a, b denseStep) int { return cmp.Compare(a.share(), b.share()) })
	return d
}

func (d *denseJoin) row(id int) ([]table.Letter, []table.State) {
	if id == d.hi {
		d.nextBatch()
	}
	at := d.rows[id-d.lo]
	next := d.next[at.lo:at.hi]
	if len(next) == len(d.kept) {
		return d.kept, next
	}
	letters := d.letters[:len(next)]
	for i, l := range d.joint[at.lo:at.hi] {
		letters[i] = d.kept[l]
	}
	return letters, next
}

func (d *denseJoin) nextBatch() {
	width := len(d.kept)
	// Small joins take small batches, whose scratch space stays in cache.
	d.lo, d.hi = d.hi, min(len(d.tuples.Keys), d.hi+1+min(batchSlots/width, d.hi/16))
	count := d.hi - d.lo
	d.rows = work.Grow(d.m, d.rows[:0], count)[:count]
	d.joint = work.Grow(d.m, d.joint[:0], count*width)[:count*width]
	d.targets = work.Grow(d.m, d.targets[:0], count*width)[:count*width]
	d.next = work.Grow(d.m, d.next[:0], count*width)[:count*width]
	d.m.Parallel(count, width*(len(d.parts)+4), d.expand)
	for _, at := range d.rows {
		for i, to := range d.next[at.lo:at.hi] {
			if to == table.Dead {
				d.next[at.lo+i] = d.tuples.Add(d.targets[at.lo+i])
			}
		}
	}
}

// expand computes the successors of a part of the batch, and finds those that have a number.
func (d *denseJoin) expand(lo, hi int) {
	width := len(d.kept)
	end := lo * width
	for n := lo; n < hi; n++ {
		tuple, joint, targets := d.tuples.Keys[d.lo+n], d.joint[end:end+width], d.targets[end:end+width]
		copy(joint, d.all)
		clear(targets)
		for i := range d.steps {
			if q := d.steps[i].state(tuple); q != table.Dead {
				joint = d.steps[i].step(q, joint, targets)
			}
		}
		d.rows[n], end = span{end, end + len(joint)}, end+len(joint)
	}
	d.tuples.FindAll(d.targets[lo*width:end], d.next[lo*width:end])
}

// step adds the successors of q to the targets of some joint letters, and drops from both those that end the tuple.
func (s *denseStep) step(q table.State, joint []uint16, targets []uint64) []uint16 {
	_, next := s.Table.Row(q)
	own, fatal, bias, shift := s.own, s.fatal, s.bias(), s.shift&63
	targets = targets[:len(joint)]
	if s.total {
		for i, l := range joint {
			targets[i] |= uint64(next[own[l]]+bias) << shift
		}
		return joint
	}
	left := 0
	for i, l := range joint {
		to := next[own[l]]
		joint[left], targets[left] = l, targets[i]|uint64(to+bias)<<shift
		left += int((uint64(uint32(to^fatal)) + 1<<32 - 1) >> 32) // 1 unless to is fatal, with no branch
	}
	return joint[:left]
}
