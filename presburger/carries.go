package presburger

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
)

// maxWindowBits is the longest bound whose windows are all kept, which takes quadratic
// memory. For a longer one the lsd automaton is reversed, as it is in a negative base.
const maxWindowBits = 1 << 12

// carries returns the DFA of a1*x1 + ... + an*xn = bound, or <= bound, in base k
// or -k. Its states are the carries themselves (Boudet and Comon; Wolper and
// Boigelot), so there are about |a1| + ... + |an| for each digit of the bound.
func carries(ctx context.Context, n *Numeration, coefficients []*big.Int, equal bool, bound *big.Int) (*automaton.DFA, error) {
	alphabet, err := Alphabet(slices.Repeat([]*Numeration{n}, len(coefficients)))
	if err != nil {
		return nil, err
	}
	sums, err := newDigitSums(ctx, coefficients, len(n.digits))
	if err != nil {
		return nil, err
	}
	if n.order == MSD && !n.signed && bound.BitLen() <= maxWindowBits {
		return sums.explore(ctx, alphabet, newPrefixRule(n.radix, coefficients, equal, bound))
	}
	dfa, err := sums.explore(ctx, alphabet, suffixRule(n.radix, equal, bound))
	if err != nil || n.order == LSD {
		return dfa, err
	}
	return dfa.Reverse(ctx)
}

// A carry is a state: an integer, and in a negative base the sign that the rest of the sum now has.
type carry struct {
	value   *big.Int
	flipped bool
}

type carryKey struct {
	small   int64
	large   string
	flipped bool
}

func (c carry) key() carryKey {
	if c.value.IsInt64() {
		return carryKey{small: c.value.Int64(), flipped: c.flipped}
	}
	return carryKey{small: int64(c.value.Sign()), large: string(c.value.Bytes()), flipped: c.flipped}
}

// A carryRule is an automaton on carries. The value that next returns lasts until its next call.
type carryRule struct {
	start  carry
	accept func(carry) bool
	next   func(c carry, sum *big.Int) (carry, bool)
}

func satisfies(value *big.Int, equal bool, bound *big.Int) bool {
	order := value.Cmp(bound)
	return order == 0 || order < 0 && !equal
}

// suffixRule reads the least significant digit first. A carry is the bound on what the unread digits add up to.
func suffixRule(radix int, equal bool, bound *big.Int) carryRule {
	size, zero, quotient, remainder := big.NewInt(int64(max(radix, -radix))), new(big.Int), new(big.Int), new(big.Int)
	return carryRule{
		start:  carry{value: bound},
		accept: func(c carry) bool { return satisfies(zero, equal, c.value) },
		next: func(c carry, sum *big.Int) (carry, bool) {
			if c.flipped {
				quotient.Add(c.value, sum)
			} else {
				quotient.Sub(c.value, sum)
			}
			quotient.DivMod(quotient, size, remainder)
			return carry{quotient, c.flipped != (radix < 0)}, !equal || remainder.Sign() == 0
		},
	}
}

// newPrefixRule reads the most significant digit first. A carry is the sum's value on the digits so far.
//
// With m digits to come, the outcome is open only for carries in a window around
// bound/k^m. Carries between the same two windows have the same future: an
// equation fails, and for an inequality one of them stands for all.
func newPrefixRule(radix int, coefficients []*big.Int, equal bool, bound *big.Int) carryRule {
	below, above, one := big.NewInt(1), big.NewInt(1), big.NewInt(1)
	for _, a := range coefficients {
		if a.Sign() > 0 {
			below.Add(below, a)
		} else {
			above.Sub(above, a)
		}
	}
	k := big.NewInt(int64(radix))
	var centres []*big.Int
	for c := bound; len(centres) == 0 || c.Cmp(centres[len(centres)-1]) != 0; c = new(big.Int).Div(c, k) {
		centres = append(centres, c)
	}
	slices.SortFunc(centres, (*big.Int).Cmp)
	value, edge := new(big.Int), new(big.Int)
	return carryRule{
		start:  carry{value: new(big.Int)},
		accept: func(c carry) bool { return satisfies(c.value, equal, bound) },
		next: func(c carry, sum *big.Int) (carry, bool) {
			value.Add(value.Mul(c.value, k), sum)
			i, _ := slices.BinarySearchFunc(centres, edge.Sub(value, above), (*big.Int).Cmp)
			switch {
			case i == len(centres):
				value.Add(value.Add(centres[i-1], above), one)
			case edge.Sub(centres[i], below).Cmp(value) > 0:
				value.Sub(edge, one)
			default:
				return carry{value: value}, true
			}
			return carry{value: value}, !equal
		},
	}
}

// digitSums gives each letter's a1*d1 + ... + an*dn without listing the letters,
// as a letter is a digit of the first track and a tail of the others.
type digitSums struct {
	values []*big.Int // the distinct sums
	tails  []int32    // by tail: which of the tails' distinct sums it has
	whole  [][]int32  // by distinct sum of a tail, and first digit: an index into values
}

func newDigitSums(ctx context.Context, coefficients []*big.Int, digits int) (*digitSums, error) {
	s := &digitSums{values: []*big.Int{new(big.Int)}, tails: []int32{0}}
	for track, a := range slices.Backward(coefficients) {
		var values []*big.Int
		index := map[carryKey]int32{}
		s.whole = make([][]int32, len(s.values))
		for i, base := range s.values {
			if err := automaton.CheckBudget(ctx, 4*int64(digits)); err != nil {
				return nil, err
			}
			s.whole[i] = make([]int32, digits)
			sum := carry{value: new(big.Int).Set(base)}
			for d := range digits {
				at, ok := index[sum.key()]
				if !ok {
					at, values = int32(len(values)), append(values, new(big.Int).Set(sum.value))
					index[sum.key()] = at
				}
				s.whole[i][d] = at
				sum.value.Add(sum.value, a)
			}
		}
		if s.values = values; track == 0 {
			break
		}
		const maxTails = 1 << 32 // each is an edge of some state
		if len(s.tails) > maxTails/digits {
			return nil, automaton.ErrTooLarge
		}
		if err := automaton.CheckBudget(ctx, 4*int64(digits*len(s.tails))); err != nil {
			return nil, err
		}
		tails := make([]int32, 0, digits*len(s.tails))
		for _, sum := range s.tails {
			tails = append(tails, s.whole[sum]...)
		}
		s.tails = tails
	}
	return s, nil
}

// explore builds the minimal DFA of the carries that rule reaches.
func (s *digitSums) explore(ctx context.Context, alphabet automaton.Alphabet, rule carryRule) (*automaton.DFA, error) {
	type edge struct {
		digit automaton.Letter
		to    automaton.State
	}
	states := []carry{rule.start}
	number := map[carryKey]automaton.State{rule.start.key(): 0}
	targets, live := make([]automaton.State, len(s.values)), make([][]edge, len(s.whole))
	digits := automaton.Letter(alphabet.Radix(0))
	var overrun error
	dfa, err := automaton.Generate(ctx, alphabet, func(q automaton.State, add func(automaton.Letter, automaton.State)) bool {
		if size := int64(states[q].value.BitLen()); size > maxWindowBits {
			if overrun = cmp.Or(overrun, automaton.CheckBudget(ctx, size/4)); overrun != nil {
				return false
			}
		}
		for i, sum := range s.values {
			targets[i] = automaton.Dead
			if next, ok := rule.next(states[q], sum); ok {
				key := next.key()
				if targets[i], ok = number[key]; !ok {
					targets[i], number[key] = automaton.State(len(states)), automaton.State(len(states))
					states = append(states, carry{new(big.Int).Set(next.value), next.flipped})
				}
			}
		}
		for i, sums := range s.whole {
			live[i] = live[i][:0]
			for d, sum := range sums {
				if targets[sum] != automaton.Dead {
					live[i] = append(live[i], edge{automaton.Letter(d), targets[sum]})
				}
			}
		}
		for tail, sum := range s.tails {
			for _, e := range live[sum] {
				add(automaton.Letter(tail)*digits+e.digit, e.to)
			}
		}
		return rule.accept(states[q])
	})
	if overrun != nil {
		return nil, overrun
	}
	return dfa, err
}
