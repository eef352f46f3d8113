package coq

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
)

// A hint is an automaton on integers, as library/Automaton.v reads it. The first letter has the signs, as the digits
// 0 and k-1, and the rest have the digits in k's complement, most significant first. No edge returns to state 0.
type hint struct {
	*automaton.DFA
	k      int
	floors []*big.Int // for a linear inequality, the least value of the form in each state but 0
	name   string     // empty until a lemma mentions it
}

// The limits of a hint. Coq would take minutes over a larger one.
const (
	maxLetters = 1 << 20
	maxEdges   = 1 << 22
)

func (d *development) alphabet(tracks int) automaton.Alphabet {
	return abort.Must(automaton.NewAlphabet(slices.Repeat([]int{d.k}, tracks)...))
}

// afford refuses an automaton that is too large.
func afford(a automaton.Alphabet, edges int) {
	if a.Size() > maxLetters || edges > maxEdges {
		refuse("an automaton for it has more than %d letters or %d edges", maxLetters, maxEdges)
	}
}

// signs returns the integers 0 and -1 that a letter stands for at the start, or false if it has other digits.
func (d *development) signs(a automaton.Alphabet, l automaton.Letter) ([]int, bool) {
	digits := a.Digits(l)
	for i, digit := range digits {
		if digits[i] = -min(digit, 1); digit != 0 && digit != d.k-1 {
			return nil, false
		}
	}
	return digits, true
}

// machine returns the DFA whose states after the signs are keys, and those keys by state. It tries every letter.
func machine[K comparable](d *development, arity int, start func(signs []int) (K, bool), next func(K, []int) (K, bool), accepts func(K) bool) (*automaton.DFA, []K) {
	type state struct {
		key     K
		started bool
	}
	var keys []K
	a := d.alphabet(arity)
	b := abort.Must(automaton.Explore(d.ctx, a, []state{{}}, func(q state, edge func(automaton.Letter, state)) int32 {
		keys = append(keys, q.key)
		afford(a, len(keys)*int(min(a.Size(), maxLetters)))
		for l := range a.Size() {
			var to K
			var live bool
			if q.started {
				to, live = next(q.key, a.Digits(l))
			} else if signs, ok := d.signs(a, l); ok {
				to, live = start(signs)
			}
			if live {
				edge(l, state{to, true})
			}
		}
		if q.started && accepts(q.key) {
			return 1
		}
		return 0
	}))
	return b.DFA(0), keys
}

// inequality returns the hint for "the sum of coefficients times tracks is at least c". The digits to come can
// tell two values of that sum apart only if a cut lies between them, where c is a cut, and so is the least value
// that some letter takes to a cut or above. A state is the greatest cut that the value has reached.
func (d *development) inequality(coefficients []*big.Int, c *big.Int) *hint {
	key := fmt.Sprint(d.k, coefficients, c)
	if h := d.built[key]; h != nil {
		return h
	}
	weigh := func(digits []int) *big.Int {
		total := new(big.Int)
		for i, digit := range digits {
			total.Add(total, new(big.Int).Mul(coefficients[i], big.NewInt(int64(digit))))
		}
		return total
	}
	a, k := d.alphabet(len(coefficients)), big.NewInt(int64(d.k))
	afford(a, 0)
	var weights []*big.Int
	for l := range a.Size() {
		weights = append(weights, weigh(a.Digits(l)))
	}
	slices.SortFunc(weights, (*big.Int).Cmp)
	weights = slices.CompactFunc(weights, func(x, y *big.Int) bool { return x.Cmp(y) == 0 })
	cuts, seen := []*big.Int{c}, map[string]bool{c.String(): true}
	for i := 0; i < len(cuts); i++ {
		abort.Check(d.ctx.Err())
		afford(a, len(cuts)*int(a.Size()))
		for _, w := range weights {
			cut := new(big.Int).Sub(w, cuts[i])
			if cut.Neg(cut.Div(cut, k)); !seen[cut.String()] {
				cuts, seen[cut.String()] = append(cuts, cut), true
			}
		}
	}
	slices.SortFunc(cuts, (*big.Int).Cmp)
	reached := func(value *big.Int) (*big.Int, bool) {
		i, found := slices.BinarySearchFunc(cuts, value, (*big.Int).Cmp)
		if !found {
			i--
		}
		return cuts[max(i, 0)], i >= 0
	}
	h := &hint{k: d.k}
	h.DFA, h.floors = machine(d, len(coefficients),
		func(signs []int) (*big.Int, bool) { return reached(weigh(signs)) },
		func(cut *big.Int, digits []int) (*big.Int, bool) {
			value := new(big.Int).Mul(k, cut)
			return reached(value.Add(value, weigh(digits)))
		},
		func(cut *big.Int) bool { return cut.Cmp(c) >= 0 })
	d.built[key] = h
	return h
}

// onIntegers returns the hint that rejects negative numbers, and is otherwise a DFA of the numeration in use that ignores padding.
func (d *development) onIntegers(dfa *automaton.DFA) *hint {
	dfa = abort.Must(numeral.Forward(d.ctx, dfa, d.system.Order()))
	return d.intern(abort.Must(automaton.Generate(d.ctx, dfa.Alphabet(), func(q automaton.State, add func(automaton.Letter, automaton.State)) bool {
		if q == 0 {
			add(0, 1)
			return false
		}
		for l, to := range dfa.Edges(q - 1) {
			add(l, to+1)
		}
		return dfa.Accepting(q - 1)
	})))
}

// projection returns the hint for "some values of the tracks after the first keep make every operand accept".
func (d *development) projection(tracks, keep int, operands []automaton.Operand) *hint {
	a := d.alphabet(keep)
	afford(a, 0)
	n := abort.Must(automaton.Project(d.ctx, d.alphabet(tracks), keep, nil, append(operands, d.signed(tracks, operands)...)...))
	// The erased numbers may be longer, so the signs lead wherever any number of copies of them did.
	b := automaton.NewBuilder(a)
	for q := range automaton.State(n.States()) {
		if b.AddState(0); n.Accepting(q) {
			b.SetOutput(q, 1)
		}
		for l, to := range n.Edges(q) {
			b.AddEdge(q, l, to)
		}
	}
	type padded struct {
		signs automaton.Letter
		state automaton.State
	}
	start, seen := b.AddState(0), map[padded]bool{}
	var pad func(p padded)
	pad = func(p padded) {
		if seen[p] {
			return
		}
		seen[p] = true
		b.AddEdge(start, p.signs, p.state)
		for l, to := range n.Edges(p.state) {
			if l == p.signs {
				pad(padded{l, to})
			}
		}
	}
	for _, q := range n.Starts() {
		for l, to := range n.Edges(q) {
			pad(padded{l, to})
		}
	}
	return d.intern(abort.Must(b.Determinize(d.ctx, start)))
}

// signed returns operands that make each track start with a sign, where only complements read it.
func (d *development) signed(tracks int, operands []automaton.Operand) (more []automaton.Operand) {
	for track := range tracks {
		if !slices.ContainsFunc(operands, func(o automaton.Operand) bool { return !o.Negated && slices.Contains(o.Tracks, track) }) {
			more = append(more, automaton.Operand{DFA: d.inequality([]*big.Int{new(big.Int)}, new(big.Int)).DFA, Tracks: []int{track}})
		}
	}
	return more
}

// intern returns the one hint of a minimal DFA, so that equal checks are made once.
func (d *development) intern(dfa *automaton.DFA) *hint {
	afford(dfa.Alphabet(), dfa.Transitions())
	key := [...]int{d.k, dfa.Alphabet().Tracks(), dfa.States(), dfa.Transitions()}
	i := slices.IndexFunc(d.interned[key], func(h *hint) bool { return h.Equal(dfa) })
	if i < 0 {
		i, d.interned[key] = len(d.interned[key]), append(d.interned[key], &hint{DFA: dfa, k: d.k})
	}
	return d.interned[key][i]
}

// maxValues is the most values that a factor or a divisor is split into.
const maxValues = 256

// values returns the integers that a hint with one track accepts, in increasing order, or nil if they are too many.
func (h *hint) values() (all []*big.Int) {
	var follow func(q automaton.State, value *big.Int, depth int) bool
	follow = func(q automaton.State, value *big.Int, depth int) bool {
		if h.Accepting(q) {
			all = append(all, value)
		}
		for digit, to := range h.Edges(q) {
			longer := new(big.Int).Mul(value, big.NewInt(int64(h.k)))
			if longer.Add(longer, big.NewInt(int64(digit))); longer.Cmp(value) != 0 && (depth > h.States() || !follow(to, longer, depth+1)) {
				return false
			}
		}
		return len(all) <= maxValues
	}
	for sign, q := range h.Edges(0) {
		if !follow(q, big.NewInt(-min(int64(sign), 1)), 0) {
			return nil
		}
	}
	slices.SortFunc(all, (*big.Int).Cmp)
	return all
}
