package subset

import (
	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// batchTicks is the work of a full batch: enough to be worth waking a core for, and little enough to stay in its cache.
const batchTicks = 1 << 19

// An explorer is the subset construction. It takes the frontier in batches: cores find the successors that
// have a number side by side, and the new ones are then numbered in order, so the numbering is the same on any machine.
//
// Sets start out as lists of chunks, which a stepper takes one at a time. While they are
// dense, all are plain bit vectors instead, which a slicer takes 64 at a time.
type explorer struct {
	m         *work.Meter
	n         *NFA
	accepting bitmap
	index     *setIndex
	step      *stepper
	slicer    *slicer // built when first needed
	sliced    bool    // the sets are vectors
	batches   []*batch
	w         *table.Writer
	done      int     // sets whose rows are written
	perSet    int     // ticks that one of the last took
	regret    float64 // ticks that the other form of the sets would have saved of late
}

// A batch is one core's rows of some consecutive sets.
type batch struct {
	m      *work.Meter
	step   *stepper
	slicer *slicer

	ends    []int // by set: where its edges end
	letters []table.Letter
	next    []State // Dead-1-k stands for fresh[k]
	fresh   []freshSet
	entries []uint64 // of the fresh sets
	tags    []uint64
}

// A freshSet is a target that had no number when its batch began.
type freshSet struct {
	tag    uint64
	lo, hi int // in entries
}

func newExplorer(m *work.Meter, n *NFA) *explorer {
	e := &explorer{m: m, n: n, accepting: n.accepting(m), index: newSetIndex(m), step: newStepper(m, n), perSet: 1}
	e.batches = []*batch{{m: m, step: e.step}}
	e.w = table.NewWriter(m, table.Letter(n.Labels), n.Labels <= max(16, n.Edges()/max(n.States(), 1)))
	e.index.add(newSet(n.Starts))
	return e
}

// explore writes the table of the reachable nonempty sets, numbered breadth-first. It returns nil after about most of them.
// Past a few sets for each state, and many more, it lowers its share of a race.
func explore(m *work.Meter, n *NFA, many, most int) *table.Writer {
	e := newExplorer(m, n)
	defer func() { e.index.release() }()
	for e.done < len(e.index.sets) {
		if e.done >= most {
			return nil
		} else if e.done >= 4*n.States()+many {
			m.Penalize(4)
		}
		e.advance()
	}
	return e.w
}

// advance writes the rows of a batch for each core.
func (e *explorer) advance() {
	frontier := e.index.sets[e.done:]
	size := max(min(batchTicks/e.perSet, e.done/4), 1)
	if e.regrets(frontier, size) {
		e.convert()
		frontier = e.index.sets[e.done:]
	}
	if e.sliced {
		size = (size + lanes - 1) / lanes * lanes
	}
	cores := 1
	if size*e.perSet >= batchTicks/2 {
		cores = max(min(e.m.Cores(), len(frontier)/size), 1)
	}
	for len(e.batches) < cores {
		m := e.m.Helper()
		e.batches = append(e.batches, &batch{m: m, step: e.step.on(m)})
	}
	size = min(size, len(frontier))
	start := e.m.Ticks()
	work.Together(cores, func(i int) { e.expand(e.batches[i], frontier[i*size:][:size]) })
	e.perSet = (e.m.Ticks()-start)/size + 1
	for _, b := range e.batches[:cores] {
		e.write(b)
	}
}

// regrets adds to the regret that of the next count sets, judging by a few, and reports whether it would pay for
// converting all the sets. Memory counts too, so neither form goes on for long where it takes far more room.
func (e *explorer) regrets(frontier []set, count int) bool {
	const keepCost, samples = 12, 8 // ticks for a word in the index
	sliced, words := float64(sliceCost(e.n)), float64((e.n.States()+63)/64)
	if sliced < 0 {
		return false
	}
	width, taken := min(len(frontier), lanes), min(len(frontier), samples)
	gain := -sliced/float64(width) - keepCost*words // of slices over lists, for one set
	for i := range taken {
		s := frontier[i*width/taken]
		members, entries := s.size(), len(s)
		if e.sliced {
			members, entries = measureVector(s)
		}
		load := float64(members) * float64(e.step.mean+2)
		gain += (2*load + 3*min(load, float64(e.n.Labels*entries)) + keepCost*float64(entries)) / float64(taken)
	}
	stored := words * float64(len(e.index.sets))
	price := sliced + 2*stored
	if e.sliced {
		gain, count = -gain, max(count, lanes)
	} else {
		price += keepCost * max(stored-float64(e.index.held/8), 0)
	}
	e.regret = max(e.regret+gain*float64(min(count, len(frontier))), 0)
	return e.regret > price
}

// convert turns the lists into vectors, or the vectors into lists. They keep their numbers.
func (e *explorer) convert() {
	if e.slicer == nil {
		e.slicer = newSlicer(e.m, e.n)
	}
	old, other := e.index, set(nil)
	e.index, e.sliced, e.regret, e.perSet = newSetIndex(e.m), !e.sliced, 0, sliceCost(e.n)/lanes+1
	for _, s := range old.sets {
		if e.sliced {
			other = e.slicer.vectorOf(s, other)
		} else {
			other = listOf(s, other)
		}
		e.index.add(other)
		e.m.Tick(e.slicer.words)
	}
	old.release()
}

// expand fills b with the rows of sets. It only reads the index.
func (e *explorer) expand(b *batch, sets []set) {
	b.ends, b.letters, b.next, b.fresh, b.entries = b.ends[:0], b.letters[:0], b.next[:0], b.fresh[:0], b.entries[:0]
	if !e.sliced {
		for _, s := range sets {
			moves, at := b.step.successors(s), len(b.next)
			b.letters, b.next = work.Grow(b.m, b.letters, len(moves)), work.Grow(b.m, b.next, len(moves))[:at+len(moves)]
			for i, mv := range moves {
				b.letters, moves[i].label = append(b.letters, table.Letter(mv.label)), Label(i)
			}
			b.find(e.index, moves, b.next[at:], 1)
			b.ends = append(b.ends, len(b.next))
		}
		return
	}
	if b.slicer == nil {
		b.slicer = e.slicer.on(b.m)
	}
	labels := e.n.Labels
	b.letters, b.next = work.Grow(b.m, b.letters, len(sets)*labels), work.Grow(b.m, b.next, len(sets)*labels)
	for range sets {
		for label := range table.Letter(labels) {
			b.letters, b.next = append(b.letters, label), append(b.next, table.Dead)
		}
		b.ends = append(b.ends, len(b.next))
	}
	for at := 0; at < len(sets); at += lanes {
		b.slicer.load(sets[at:min(at+lanes, len(sets))])
		for label := range labels {
			b.find(e.index, b.slicer.successors(Label(label)), b.next[at*labels+label:], labels)
		}
	}
}

// find looks up the target of each move, and puts the outcome in next at the move's label times stride.
func (b *batch) find(index *setIndex, moves []move, next []State, stride int) {
	b.tags = b.tags[:0]
	for _, mv := range moves {
		b.tags = append(b.tags, mv.to.tag())
	}
	index.prefetch(b.tags)
	for i, mv := range moves {
		to, _ := index.find(mv.to, b.tags[i])
		if to == table.Dead {
			to -= State(1 + len(b.fresh))
			b.fresh = work.Append(b.m, b.fresh, freshSet{b.tags[i], len(b.entries), len(b.entries) + len(mv.to)})
			b.entries = append(work.Grow(b.m, b.entries, len(mv.to)), mv.to...)
		}
		next[int(mv.label)*stride] = to
	}
	b.m.Tick(16 * len(moves))
}

// write numbers the fresh sets of b, and writes its rows.
func (e *explorer) write(b *batch) {
	lo := 0
	for _, hi := range b.ends {
		for i, to := range b.next[lo:hi] {
			if to < table.Dead {
				f := b.fresh[table.Dead-1-to]
				b.next[lo+i] = e.index.addTagged(b.entries[f.lo:f.hi], f.tag)
				e.m.Tick(16 + f.hi - f.lo)
			}
		}
		e.w.Add(e.output(e.index.sets[e.done]), b.letters[lo:hi], b.next[lo:hi])
		e.done, lo = e.done+1, hi
	}
}

func (e *explorer) output(s set) int32 {
	if e.sliced {
		return e.slicer.output(s)
	}
	return e.n.output(s, e.accepting)
}
