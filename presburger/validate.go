package presburger

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/certify/certify/automaton"
)

// Validate proves that n's automata are the order and the addition of the
// naturals, or of the integers if n is signed. If they are not, the error says
// which law fails, and on which strings of digits.
//
// The order must make the valid strings a copy of the naturals or the integers,
// with 0 and 1 in their places. With s the successor in that order, the laws
//
//	x+0 = z exactly when z = x
//	x+s(y) = s(z) exactly when x+y = z
//	x+s(y) is never 0, in the naturals
//
// then fix x+y for every y by induction, so the adder is total and a function.
// The proof uses products and projections only, and none of the compiler.
func (n *Numeration) Validate(ctx context.Context) error {
	if _, positional := n.Radix(); positional || n.Bare() {
		return nil
	}
	adder, err := n.Adder(ctx)
	if err != nil {
		return err
	}
	less, err := n.Less(ctx)
	if err != nil {
		return err
	}
	radix, err := (&Numeration{order: n.order, digits: n.digits, valid: n.valid}).Less(ctx)
	if err != nil {
		return err
	}
	v := &validator{ctx: ctx, n: n}
	zero, one := v.constant(0), v.constant(1)
	if !n.valid.Accepts(nil) || !n.valid.Accepts([]automaton.Letter{automaton.Letter(slices.Index(n.digits, 1))}) {
		return fmt.Errorf("%s is not a numeration: 0 and 1 must be valid representations", n.Name())
	}
	successor := v.checkOrder(less, radix, zero)
	v.forbid("in its order the number after {0} is {1}, not 1", 2, holds(zero, 0), holds(successor, 0, 1), fails(one, 1))
	v.checkAdder(adder, successor, zero)
	return v.err
}

// A validator lives for one call of Validate. After its first error every step does nothing.
type validator struct {
	ctx context.Context //nolint:containedctx // the steps of one call share it
	n   *Numeration
	err error
}

func holds(d *automaton.DFA, tracks ...int) automaton.Operand {
	return automaton.Operand{DFA: d, Tracks: tracks}
}

func fails(d *automaton.DFA, tracks ...int) automaton.Operand {
	return automaton.Operand{DFA: d, Tracks: tracks, Negated: true}
}

// checkOrder checks that less has the type of n's domain, and returns its successor relation.
// The radix order is known to be linear, with finitely many strings below each.
func (v *validator) checkOrder(less, radix, zero *automaton.DFA) *automaton.DFA {
	const x, y, z = 0, 1, 2
	if !less.Equal(radix) {
		v.forbid("its order has {0} < {0}", 1, holds(less, x, x))
		v.forbid("its order has neither {0} < {1} nor {1} < {0}", 2, fails(less, x, y), fails(less, y, x), fails(v.equality(), x, y))
		v.forbid("its order has {0} < {1} < {2} but not {0} < {2}", 3, holds(less, x, y), holds(less, y, z), fails(less, x, z))
		// Finitely many numbers lie between 0 and x when some y follows them all in radix order.
		for _, between := range [][]automaton.Operand{{holds(less, 3, z), holds(less, z, x)}, {holds(less, x, z), holds(less, z, 3)}} {
			exceeded := v.exists(4, 2, append(between, holds(zero, 3), holds(radix, y, z))...)
			v.forbid("its order has infinitely many numbers between 0 and {0}", 1, fails(v.exists(2, 1, fails(exceeded, x, y)), x))
		}
	}
	v.forbid("its order has no number above {0}", 1, fails(v.exists(2, 1, holds(less, x, y)), x))
	if v.n.Signed() {
		v.forbid("its order has no number below {0}, although it stands for all the integers", 1, fails(v.exists(2, 1, holds(less, y, x)), x))
	} else {
		v.forbid("its order has {0} < {1}, although it stands for the naturals", 2, holds(less, x, y), holds(zero, y))
	}
	return v.exists(2, 2, holds(less, x, y), fails(v.exists(3, 2, holds(less, x, z), holds(less, z, y)), x, y))
}

func (v *validator) checkAdder(adder, successor, zero *automaton.DFA) {
	const x, y, z, nextY, nextZ = 0, 1, 2, 3, 4
	v.forbid("its adder rejects {0} + {1} = {0}", 2, holds(zero, y), fails(adder, x, y, x))
	v.forbid("its adder accepts {0} + {1} = {2}", 3, holds(zero, y), holds(adder, x, y, z), fails(v.equality(), x, z))
	if !v.n.Signed() {
		v.forbid("its adder accepts {0} + {1} = {2}", 3, holds(adder, x, y, z), fails(zero, y), holds(zero, z))
	}
	stepY, stepZ := holds(successor, y, nextY), holds(successor, z, nextZ)
	v.forbid("its adder accepts {0} + {1} = {2} but rejects {0} + {3} = {4}, which has 1 more on each side", 5,
		stepY, stepZ, holds(adder, x, y, z), fails(adder, x, nextY, nextZ))
	v.forbid("its adder accepts {0} + {3} = {4} but rejects {0} + {1} = {2}, which has 1 less on each side", 5,
		stepY, stepZ, holds(adder, x, nextY, nextZ), fails(adder, x, y, z))
}

func (v *validator) alphabet(tracks int) (a automaton.Alphabet) {
	if v.err == nil {
		a, v.err = Alphabet(slices.Repeat([]*Numeration{v.n}, tracks))
	}
	return a
}

func (v *validator) padding(a automaton.Alphabet) *automaton.Padding {
	return &automaton.Padding{Zero: a.Letter(slices.Repeat([]int{v.n.Zero()}, a.Tracks())...), Trailing: v.n.Order() == LSD}
}

func (v *validator) onValid(tracks int, operands []automaton.Operand) []automaton.Operand {
	for t := range tracks {
		operands = append(slices.Clip(operands), holds(v.n.valid, t))
	}
	return operands
}

// exists returns the representations on the first keep tracks that some on the others extend to satisfy the operands.
func (v *validator) exists(tracks, keep int, operands ...automaton.Operand) (d *automaton.DFA) {
	joint, kept := v.alphabet(tracks), v.alphabet(keep)
	if v.err != nil {
		return nil
	}
	var nfa *automaton.NFA
	if nfa, v.err = automaton.Project(v.ctx, joint, keep, v.padding(kept), v.onValid(tracks, operands)...); v.err == nil {
		d, v.err = nfa.Determinize(v.ctx)
	}
	return d
}

// forbid fails with a message if some representations satisfy the operands. In it, {t} stands for the one on track t.
func (v *validator) forbid(message string, tracks int, operands ...automaton.Operand) {
	if found := v.find(tracks, operands...); found != nil {
		v.fail(message, found)
	}
}

func (v *validator) fail(message string, tracks []string) {
	for t, digits := range tracks {
		message = strings.ReplaceAll(message, "{"+strconv.Itoa(t)+"}", digits)
	}
	v.err = fmt.Errorf("%s is not a numeration: %s (as strings of digits)", v.n.Name(), message)
}

// find returns the shortest representations that satisfy the operands, or nil.
func (v *validator) find(tracks int, operands ...automaton.Operand) []string {
	a, operands, none := v.alphabet(tracks), v.onValid(tracks, operands), true
	if v.err == nil {
		none, v.err = automaton.Disjoint(v.ctx, a, operands...)
	}
	if none || v.err != nil {
		return nil
	}
	var d *automaton.DFA
	if d, v.err = automaton.Intersect(v.ctx, a, operands...); v.err != nil {
		return nil
	}
	word, _ := d.Least()
	return v.spell(a, word)
}

// spell returns each track of a word as a string of digits without padding.
func (v *validator) spell(a automaton.Alphabet, word []automaton.Letter) []string {
	tracks := make([]string, a.Tracks())
	for t := range tracks {
		for _, l := range word {
			digit := strconv.Itoa(v.n.digits[a.Digit(l, t)])
			if len(digit) > 1 {
				digit = "[" + digit + "]"
			}
			tracks[t] += digit
		}
		if v.n.Order() == MSD {
			tracks[t] = cmp.Or(strings.TrimLeft(tracks[t], "0"), "0")
		} else {
			tracks[t] = cmp.Or(strings.TrimRight(tracks[t], "0"), "0")
		}
	}
	return tracks
}

// constant returns the automaton of the padded strings of a single digit.
func (v *validator) constant(digit int) *automaton.DFA {
	zero, l := automaton.Letter(v.n.Zero()), automaton.Letter(slices.Index(v.n.digits, digit))
	b := automaton.NewBuilder(v.n.valid.Alphabet())
	padding := b.AddState(1)
	if digit != 0 {
		b.SetOutput(0, 0)
		b.AddEdge(0, l, b.AddState(1))
		if v.n.Order() == LSD {
			padding = 1
		}
	}
	b.AddEdge(padding, zero, padding)
	return b.DFA(0)
}

// equality returns the automaton of the pairs of equal strings.
func (v *validator) equality() *automaton.DFA {
	a := v.n.alphabet(2)
	b := automaton.NewBuilder(a)
	q := b.AddState(1)
	for d := range v.n.digits {
		b.AddEdge(q, a.Letter(d, d), q)
	}
	return b.DFA(q)
}
