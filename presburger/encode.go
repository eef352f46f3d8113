package presburger

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
)

// Encode returns the representation of x with no padding, as digit indices in reading order.
func (n *Numeration) Encode(ctx context.Context, x *big.Int) ([]int, error) {
	var digits []int
	var err error
	switch {
	case n.bare:
		return nil, errBare
	case x.Sign() < 0 && !n.signed:
		return nil, fmt.Errorf("%s has no representation of %v", n.name, x)
	case n.radix != 0:
		rest, digit, radix := new(big.Int).Set(x), new(big.Int), big.NewInt(int64(n.radix))
		for rest.Sign() != 0 {
			rest.DivMod(rest, radix, digit)
			digits = append(digits, int(digit.Int64()))
		}
		slices.Reverse(digits)
	case n.ranked():
		digits, err = n.unrank(ctx, x)
	default:
		return n.encodeByAdder(ctx, x)
	}
	return n.oriented(digits), err
}

// Decode returns the number that digit indices in reading order represent.
func (n *Numeration) Decode(ctx context.Context, digits []int) (*big.Int, error) {
	switch {
	case n.bare:
		return nil, errBare
	case !n.valid.Accepts(letters(digits)):
		return nil, fmt.Errorf("%v is not a representation in %s", digits, n.name)
	case n.radix != 0:
		x, radix := new(big.Int), big.NewInt(int64(n.radix))
		for _, d := range n.oriented(digits) {
			x.Add(x.Mul(x, radix), big.NewInt(int64(d)))
		}
		return x, nil
	case n.ranked():
		return n.rank(ctx, n.oriented(digits))
	}
	return n.decodeByAdder(ctx, digits)
}

// oriented converts between reading order and most significant first.
func (n *Numeration) oriented(digits []int) []int {
	if n.order == LSD {
		digits = slices.Clone(digits)
		slices.Reverse(digits)
	}
	return digits
}

func letters(digits []int) []automaton.Letter {
	word := make([]automaton.Letter, len(digits))
	for i, d := range digits {
		word[i] = automaton.Letter(d)
	}
	return word
}

// ranked reports whether a number is the count of the representations before its own.
func (n *Numeration) ranked() bool {
	return n.less == nil && !n.signed && n.digits[0] == 0 && slices.IsSorted(n.digits)
}

// counted returns the msd DFA of the representations, and for each length up to
// the given one and each state, how many words of that length it accepts from there.
func (n *Numeration) counted(ctx context.Context, length int) (*automaton.DFA, [][]*big.Int, error) {
	n.mu.Lock()
	ranker, counts := n.ranker, slices.Clip(n.counts)
	n.mu.Unlock()
	if ranker == nil {
		if ranker = n.valid; n.order == LSD {
			var err error
			if ranker, err = ranker.Reverse(ctx); err != nil {
				return nil, nil, err
			}
		}
	}
	for len(counts) <= length {
		if err := automaton.CheckBudget(ctx, int64(ranker.States()*len(counts))); err != nil {
			return nil, nil, err
		}
		row := make([]*big.Int, ranker.States())
		for q := range automaton.State(len(row)) {
			row[q] = new(big.Int)
			if len(counts) > 0 {
				for _, to := range ranker.Edges(q) {
					row[q].Add(row[q], counts[len(counts)-1][to])
				}
			} else if ranker.Accepting(q) {
				row[q].SetInt64(1)
			}
		}
		counts = append(counts, row)
	}
	n.mu.Lock()
	if len(counts) > len(n.counts) {
		n.ranker, n.counts = ranker, counts
	}
	n.mu.Unlock()
	return ranker, counts, nil
}

func (n *Numeration) rank(ctx context.Context, digits []int) (*big.Int, error) {
	ranker, counts, err := n.counted(ctx, len(digits))
	if err != nil {
		return nil, err
	}
	x, q := new(big.Int), automaton.State(0)
	for i, d := range letters(digits) {
		for l, to := range ranker.Edges(q) {
			if l < d {
				x.Add(x, counts[len(digits)-1-i][to])
			}
		}
		q = ranker.Step(q, d)
	}
	return x, nil
}

func (n *Numeration) unrank(ctx context.Context, x *big.Int) ([]int, error) {
	// A numeration with an automatic adder grows exponentially, at least by a factor of 2 in each round of its states.
	for length := 0; length <= (x.BitLen()+2)*(n.valid.States()+1); length++ {
		ranker, counts, err := n.counted(ctx, length)
		if err != nil {
			return nil, err
		}
		if counts[length][0].Cmp(x) <= 0 {
			continue
		}
		digits, rest, q := make([]int, length), new(big.Int).Set(x), automaton.State(0)
		for i := range digits {
			for l, to := range ranker.Edges(q) {
				if below := counts[length-1-i][to]; rest.Cmp(below) >= 0 {
					rest.Sub(rest, below)
					continue
				}
				digits[i], q = int(l), to
				break
			}
		}
		return digits, nil
	}
	return nil, fmt.Errorf("%s has too few representations to write %v", n.name, x)
}

// constant returns the DFA of one representation under any padding.
func (n *Numeration) constant(digits []int) *automaton.DFA {
	b := automaton.NewBuilder(n.alphabet(1))
	last := b.AddState(0)
	for _, l := range letters(digits) {
		b.AddEdge(last, l, last+1)
		last = b.AddState(0)
	}
	b.SetOutput(last, 1)
	if n.order == MSD {
		last = 0
	}
	b.AddEdge(last, automaton.Letter(n.Zero()), last)
	return b.DFA(0)
}

// solve returns the shortest representation on track 0 that satisfies the operands, which ignore padding.
func solve(ctx context.Context, tracks []*Numeration, operands ...automaton.Operand) ([]int, bool, error) {
	joint, err := Alphabet(tracks)
	if err != nil {
		return nil, false, err
	}
	nfa, err := automaton.Project(ctx, joint, 1, paddingOf(tracks[:1]), operands...)
	if err != nil {
		return nil, false, err
	}
	if tracks[0].order == LSD {
		nfa = nfa.Reverse()
	}
	word, ok := nfa.Least()
	digits := make([]int, len(word))
	for i, l := range word {
		digits[i] = int(l)
	}
	return tracks[0].oriented(digits), ok, nil
}

// combine returns x + y, or y - x if subtract is set, by running the adder.
func (n *Numeration) combine(ctx context.Context, x, y []int, subtract bool) ([]int, error) {
	tracks := []int{1, 2, 0}
	if subtract {
		tracks = []int{0, 1, 2}
	}
	z, ok, err := solve(ctx, []*Numeration{n, n, n}, automaton.Operand{DFA: n.adder, Tracks: tracks},
		automaton.Operand{DFA: n.constant(x), Tracks: []int{1}}, automaton.Operand{DFA: n.constant(y), Tracks: []int{2}})
	if err == nil && !ok {
		err = fmt.Errorf("the adder of %s has no result for %v and %v", n.name, x, y)
	}
	return z, err
}

func (n *Numeration) one() []int { return []int{slices.Index(n.digits, 1)} }

// encodeByAdder doubles and adds.
func (n *Numeration) encodeByAdder(ctx context.Context, x *big.Int) (digits []int, err error) {
	size := new(big.Int).Abs(x)
	for i := size.BitLen() - 1; i >= 0 && err == nil; i-- {
		if digits, err = n.combine(ctx, digits, digits, false); err == nil && size.Bit(i) == 1 {
			digits, err = n.combine(ctx, n.one(), digits, x.Sign() < 0)
		}
	}
	return digits, err
}

// decodeByAdder halves until nothing is left, or -1.
func (n *Numeration) decodeByAdder(ctx context.Context, digits []int) (*big.Int, error) {
	x, rest := new(big.Int), n.unpadded(digits)
	for bit := 0; len(rest) > 0; bit++ {
		if bit > 64*len(digits) {
			return nil, fmt.Errorf("the adder of %s gives %v no value", n.name, digits)
		}
		half, even, err := n.halve(ctx, rest)
		if err == nil && !even {
			x.SetBit(x, bit, 1)
			if half, err = n.combine(ctx, n.one(), rest, true); err == nil {
				half, _, err = n.halve(ctx, half)
			}
		}
		if err != nil {
			return nil, err
		}
		if slices.Equal(half, rest) {
			return x.Sub(x, new(big.Int).Lsh(big.NewInt(1), uint(bit+1))), nil
		}
		rest = half
	}
	return x, nil
}

func (n *Numeration) halve(ctx context.Context, x []int) (half []int, even bool, err error) {
	return solve(ctx, []*Numeration{n, n},
		automaton.Operand{DFA: n.adder, Tracks: []int{0, 0, 1}}, automaton.Operand{DFA: n.constant(x), Tracks: []int{1}})
}

func (n *Numeration) unpadded(digits []int) []int {
	digits = n.oriented(digits)
	for len(digits) > 0 && digits[0] == n.Zero() {
		digits = digits[1:]
	}
	return n.oriented(digits)
}
