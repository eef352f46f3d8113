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
// query is a bit. Most tests come from earlier ones, with a label in front, before verify is asked.
//
// Take the NFA for "the last letter but one is 1": 0 loops and goes to 1 on the letter 1, and 1 goes to the accepting 2.
// The test for the empty suffix, {2}, puts the sets {0} and {0,1} in one class.
// With 0 in front it is the test {1}, which parts them. The two tests part all four reachable sets, and the guess is right.
func Learn(m *work.Meter, n *NFA, verify Verifier) *table.Table {
	l := &learner{m: m, step: newStepper(m, n), tests: newSuffixTests(m, n), samples: newSetIndex(m)}
	l.accepting, l.random = n.accepting(m), rand.New(rand.NewPCG(1, 2))
	l.samples.add(newSet(n.Starts))
	for proofCost := 0; ; {
		start := m.Ticks()
		l.classify()
		// A round applies its tests to every sample, and a proof costs more still,
		// so the search for tests gets a like amount of work, and goes on while it pays.
		roundCost := m.Ticks() - start + n.Edges()
		l.retry(roundCost)
		l.extend(2 * roundCost)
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
	applied int      // tests in class

	// A class is the samples with one hash, and a state of the guess.
	leaders []State // by class: a sample
	next    []State // by class and label: a sample, or Dead for the empty set

	parted   []bool  // by sample: a new test parts it from its leader
	expected []marks // by class: scratch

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
	classes := len(l.leaders)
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
	l.full, l.applied = full, l.tests.count
	if classes <= manyClasses && len(l.leaders) > manyClasses {
		l.m.Penalize(8)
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

// extend tries the tests with a label in front, the newest first, and keeps some that part a sample from its leader.
// If none does, it tries random longer words in front. It ends early once it has done the work allowed.
func (l *learner) extend(allowance int) {
	const longest = 5 // labels
	if l.labels() == 0 {
		return
	}
	columns, first := l.tests.columns(), l.random.IntN(l.labels())
	short := columns * l.labels()
	l.parted = append(l.parted[:0], make([]bool, len(l.class))...)
	var word []Label
	for k, start := 0, l.m.Ticks(); l.m.Ticks()-start < allowance && (k < short || l.tests.count == l.applied); {
		for slot := range len(marks{}) {
			if word = append(word[:0], Label((first+k)%l.labels())); k >= short {
				for range 1 + l.random.IntN(longest-1) {
					word = append(word, Label(l.random.IntN(l.labels())))
				}
			}
			l.tests.propose(slot, word, columns-1-k/l.labels()%columns)
			k++
		}
		l.tests.adopt(l.useful(l.tests.trial))
	}
}

// useful picks enough of the tests of a block to part from its leader each sample that any of them does, and that no new test has yet.
func (l *learner) useful(block []marks) (chosen marks) {
	l.expected = work.Grow(l.m, l.expected[:0], len(l.leaders))
	for _, leader := range l.leaders {
		l.expected = append(l.expected, passed(block, l.set(leader)))
	}
	for sample, class := range l.class {
		s := l.samples.sets[sample]
		if l.m.Tick(4 + 2*len(s)); l.parted[sample] {
			continue
		}
		got, want := passed(block, s), &l.expected[class]
		if got == *want {
			continue
		}
		l.parted[sample] = true
		var covered uint64
		for w := range got {
			got[w] ^= want[w]
			covered |= got[w] & chosen[w]
		}
		for w := 0; covered == 0; w++ {
			covered = got[w] & -got[w]
			chosen[w] |= covered
		}
	}
	return chosen
}

// retry follows the verifier's words in turn, and drops those on which the guess has become right.
func (l *learner) retry(allowance int) {
	start := l.m.Ticks()
	for left := len(l.suspects); left > 0 && l.m.Ticks()-start < allowance; left-- {
		word := l.suspects[0]
		l.suspects = l.suspects[1:]
		if !l.walk(word) && l.tests.count > l.applied {
			l.suspects = append(l.suspects, word)
		}
	}
}

// walk runs the NFA and the guess side by side on a word, and reports whether they agree.
// If they do not, some new test parts a sample on the way from its leader.
func (l *learner) walk(word []Label) bool {
	l.buffer = append(l.buffer[:0], l.set(0)...)
	l.trail = l.trail[:0]
	here := stop{hi: len(l.buffer)}
	for i := 0; i < len(word) && here.sample != table.Dead; i++ {
		here.label = word[i]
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
