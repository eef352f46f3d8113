package subset

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/certify/certify/automaton/internal/table"
	"github.com/certify/certify/automaton/internal/work"
)

// A Verifier returns nil if it has proved that guess has the NFA's language,
// and otherwise some words, on at least one of which they differ.
type Verifier func(guess *table.Table) [][]Label

// Learn guesses the minimal DFA of n while visiting very few of its sets, and returns the
// first guess that verify proves. It wins when the DFA is far smaller than the subset construction.
// n must be trim, with the outputs 0 and 1.
//
// This is Angluin's algorithm with Rivest and Schapire's counterexamples. The rows
// of its table are reachable sets and its columns are tests, so a membership
// query is a bit. Random walks find most counterexamples before verify is asked.
//
// Take the NFA for "the last letter but one is 1": 0 loops and goes to 1 on the letter 1, and 1 goes to the accepting 2.
// The test for the empty suffix, {2}, puts the sets {0} and {0,1} in one class, so the first guess rejects 10.
// That counterexample adds the test for the suffix 0, which is {1}. The two tests part all four reachable sets, and the next guess is right.
func Learn(m *work.Meter, n *NFA, verify Verifier) *table.Table {
	l := &learner{m: m, step: newStepper(m, n), tests: newSuffixTests(m, n), samples: newSetIndex(m)}
	l.accepting, l.random = n.accepting(m), rand.New(rand.NewPCG(1, 2))
	l.samples.add(newSet(n.Starts))
	for proofCost := 0; ; {
		start := m.Ticks()
		l.classify()
		// A round applies its tests to every sample, and a proof costs more still,
		// so walks get a like amount of work, and go on while they pay.
		roundCost := m.Ticks() - start + n.Edges()
		l.retry(roundCost)
		l.wander(roundCost)
		if found := l.tests.count - l.applied; found > 0 && found*(proofCost+roundCost) >= 2*roundCost {
			continue
		} else if found > 0 {
			l.classify()
		}
		guess, began := table.Minimize(m, l.table(), true), time.Now()
		if l.suspects = verify(guess); l.suspects == nil {
			return guess
		}
		proofCost = int(min(time.Since(began)/tickTime, math.MaxInt/4))
		for len(l.suspects) > 0 && l.tests.count == l.applied {
			l.retry(proofCost + roundCost)
		}
		if l.tests.count == l.applied { // two rows have one hash
			m.Check(work.ErrDeclined)
		}
	}
}

// tickTime is roughly what a unit of a meter's work takes.
const tickTime = 2 * time.Nanosecond

// LearnDirectly is Learn, verified against n itself.
func LearnDirectly(m *work.Meter, n *NFA) *table.Table { return Learn(m, n, Antichains(m, n)) }

// manyClasses is the size at which a DFA is likely to be found sooner by plain subsets.
const manyClasses = 1 << 15

type learner struct {
	m         *work.Meter
	step      *stepper
	tests     *suffixTests
	accepting bitmap
	random    *rand.Rand

	// The samples are the start set and the successors of each class's leader.
	samples *setIndex
	settled []uint64 // by sample: its hash in the first full blocks
	hashes  []uint64 // by sample: its hash in all blocks
	class   []State  // by sample
	full    int      // blocks in settled
	recent  int      // samples that the last round added
	applied int      // tests in class

	// A class is the samples with one hash, and a state of the guess.
	leaders []State // by class: a sample
	trapped []bool  // by class: it leads only to itself
	next    []State // by class and label: a sample, or Dead for the empty set

	suspects [][]Label // from the verifier
	trail    []stop
	buffer   set
}

// A stop is a set on a path, with the sample that the guess has in its place and the label taken from there.
type stop struct {
	lo, hi int // of the set in buffer
	sample State
	label  Label
}

func (l *learner) labels() int { return l.tests.n.Labels }

func (l *learner) successor(class State, label Label) State {
	return l.next[int(class)*l.labels()+int(label)]
}

func (l *learner) set(sample State) set {
	if sample == table.Dead {
		return nil
	}
	return l.samples.sets[sample]
}

// classify applies the new tests to every sample, and founds classes until each sample has one.
func (l *learner) classify() {
	full, blocks := l.tests.count/blockTests, len(l.tests.blocks)
	hashes := l.hashes[:0]
	rehash := func(known int) {
		from, to := len(hashes), len(l.samples.sets)
		hashes = work.Grow(l.m, hashes, to-from)[:to]
		l.settled = work.Grow(l.m, l.settled, to-len(l.settled))[:to]
		l.m.Parallel(to-from, (blocks-known)*(32+4*len(l.set(State(to-1)))), func(lo, hi int) {
			for i := from + lo; i < from+hi; i++ {
				l.settled[i] += l.tests.hash(l.set(State(i)), known, full)
				hashes[i] = l.settled[i] + l.tests.hash(l.set(State(i)), full, blocks)
			}
		})
	}
	l.settled = l.settled[:len(l.class)]
	if len(l.class) > 0 {
		rehash(l.full)
	}
	index := table.NewIndex(l.m, 2*len(l.leaders))
	for _, leader := range l.leaders {
		index.Add(hashes[leader])
	}
	if len(index.Keys) < len(l.leaders) { // two rows have one hash
		l.m.Check(work.ErrDeclined)
	}
	old, classes := len(l.class), len(l.leaders)
	l.class = l.class[:0]
	for sample := 0; sample < len(l.samples.sets); sample++ {
		if sample == len(hashes) {
			rehash(0)
		}
		if l.class = work.Append(l.m, l.class, index.Add(hashes[sample])); len(index.Keys) > len(l.leaders) {
			l.found(State(sample))
		}
	}
	l.m.Release(index.Free())
	l.hashes = hashes
	l.full, l.applied, l.recent = full, l.tests.count, len(l.class)-old
	if classes <= manyClasses && len(l.leaders) > manyClasses {
		l.m.Penalize(8)
	}
	l.trapped = l.trapped[:0]
	for class := range State(len(l.leaders)) {
		leaves := func(to State) bool { return to != table.Dead && l.class[to] != class }
		l.trapped = append(l.trapped, !slices.ContainsFunc(l.next[int(class)*l.labels():][:l.labels()], leaves))
	}
}

func (l *learner) found(leader State) {
	at := len(l.next)
	l.leaders, l.next = work.Append(l.m, l.leaders, leader), work.Grow(l.m, l.next, l.labels())
	for range l.labels() {
		l.next = append(l.next, table.Dead)
	}
	for _, mv := range l.step.successors(l.set(leader)) {
		l.next[at+int(mv.label)] = l.samples.add(mv.to)
	}
}

// table returns the guess.
func (l *learner) table() *table.Table {
	w := table.NewWriter(l.m, table.Letter(l.labels()), true)
	letters, row := make([]table.Letter, l.labels()), make([]State, l.labels())
	for class, leader := range l.leaders {
		for label := range Label(l.labels()) {
			if letters[label], row[label] = table.Letter(label), l.successor(State(class), label); row[label] != table.Dead {
				row[label] = l.class[row[label]]
			}
		}
		w.Add(l.tests.n.output(l.set(leader), l.accepting), letters, row)
	}
	return w.Table()
}

// wander walks from random samples, until it has plenty of new tests or has done the work allowed.
// The newest samples get half of the walks, as the guess knows least about what follows them.
func (l *learner) wander(allowance int) {
	const length = 8
	for start := l.m.Ticks(); l.m.Ticks()-start < allowance && l.tests.count-l.applied < 16+l.applied/2; {
		among := len(l.class)
		if l.random.IntN(2) == 0 {
			among = min(among, l.recent+l.labels())
		}
		l.walk(State(len(l.class)-1-l.random.IntN(among)), length, l.randomLabel)
	}
}

// randomLabel picks a label that the guess does not think leads to a trap, if it finds one soon.
func (l *learner) randomLabel(_ int, class State) (label Label) {
	for range 8 {
		label = Label(l.random.IntN(l.labels()))
		if to := l.successor(class, label); to != table.Dead && !l.trapped[l.class[to]] {
			break
		}
	}
	return label
}

// retry follows the verifier's words in turn, and drops those on which the guess has become right.
func (l *learner) retry(allowance int) {
	start := l.m.Ticks()
	for left := len(l.suspects); left > 0 && l.m.Ticks()-start < allowance; left-- {
		word := l.suspects[0]
		l.suspects = l.suspects[1:]
		if !l.walk(0, len(word), func(i int, _ State) Label { return word[i] }) && l.tests.count > l.applied {
			l.suspects = append(l.suspects, word)
		}
	}
}

// walk runs the NFA and the guess side by side from a sample, and reports whether they agree.
// If they do not, some new test parts a sample on the way from its leader.
func (l *learner) walk(sample State, length int, choose func(step int, class State) Label) bool {
	l.buffer = append(l.buffer[:0], l.set(sample)...)
	l.trail = l.trail[:0]
	here := stop{hi: len(l.buffer), sample: sample}
	for i := 0; i < length && here.sample != table.Dead; i++ {
		here.label = choose(i, l.class[here.sample])
		l.trail = append(l.trail, here)
		l.buffer = append(l.buffer, l.step.successor(l.buffer[here.lo:here.hi], here.label)...)
		here = stop{lo: here.hi, hi: len(l.buffer), sample: l.successor(l.class[here.sample], here.label)}
		actual, expected := l.buffer[here.lo:here.hi], l.set(here.sample)
		l.m.Tick(16 + 8*len(actual)*len(l.tests.blocks))
		if slices.Equal(actual, expected) {
			continue
		}
		if test := l.tests.parting(actual, expected, 0); test >= 0 {
			if !slices.ContainsFunc(l.trail, l.outdated) {
				l.blame(l.tests.test(test))
			}
			return false
		}
	}
	return true
}

// outdated reports whether a new test already parts a stop's sample from its leader.
func (l *learner) outdated(at stop) bool {
	leader := l.leaders[l.class[at.sample]]
	return leader != at.sample && l.tests.parting(l.set(at.sample), l.set(leader), l.applied) >= 0
}

// blame carries a test, which parts the trail's successor from the guess's, back along the
// trail until it parts a sample from its leader.
func (l *learner) blame(test bitmap) {
	for _, at := range slices.Backward(l.trail) {
		test = l.tests.before(at.label, test)
		sample, leader := l.set(at.sample), l.set(l.leaders[l.class[at.sample]])
		if sample.meets(test) != leader.meets(test) {
			l.tests.add(test)
			return
		}
	}
}
