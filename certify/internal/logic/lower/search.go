package lower

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/algebra/regular"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// An example is a way to find values of some variables at which a formula has a wanted truth value.
type example struct {
	exists func() bool
	least  func() []*big.Int // first variable first; nil if there is none
	below  *big.Int          // if not nil, least is so only among the values below it
}

// Limits on the search where a formula has no automaton: the bits of a value, if there is one variable, and the states for a term.
const maxSearchBits, maxSearchStates = 64, 1 << 13

// example lowers e. If that has no automaton, it may still say where an identity fails, which is decided.
// Otherwise an example is sought among ever larger values, and the error is an [ErrRegular] if none is found.
func (l *lowering) example(e *resolve.Expr, want bool, vars []*resolve.Var) example {
	names, _ := l.bind(vars)
	all := region{names, tracksOf(vars), presburger.Bool(true)}
	var x example
	lower := func(trial *lowering, conditions ...presburger.Formula) {
		f := trial.wanted(e, want).Formula
		if conditions != nil {
			f = presburger.And(append(conditions, f)...)
		}
		x = example{exists: func() bool { return l.satisfiable(f) }, least: func() []*big.Int { return l.least(f, names, vars) }}
	}
	if !l.counts {
		lower(l)
		return x
	}
	within := func(r region) error {
		return l.try(func(trial *lowering) {
			defer trial.assume(r.holds, nil)()
			lower(trial, r.holds)
		})
	}
	cause := within(all)
	if !lacksAutomaton(cause) {
		return abort.Must(x, cause)
	}
	var point []*big.Int
	var exists bool
	if err := l.try(func(l *lowering) { point, exists = l.inequality(e, want, all, len(vars)) }); !lacksAutomaton(err) {
		return abort.Must(example{exists: func() bool { return exists }, least: func() []*big.Int { return point }}, err)
	}
	searched := new(big.Int)
	l.searching = true
	for bits := uint(2); len(vars) > 0 && bits <= max(2, maxSearchBits/uint(len(vars)*len(vars))); bits *= 2 {
		box, end := all, new(big.Int).Lsh(integer(1), bits)
		for i, v := range all.args() {
			box = box.where(presburger.Compare(all.tracks[i], v, presburger.Lt, presburger.Constant(end)))
		}
		if err := within(box); lacksAutomaton(err) {
			break
		} else if abort.Check(err); x.exists() {
			if len(vars) > 1 && slices.ContainsFunc(x.least()[:len(vars)-1], func(c *big.Int) bool { return c.Sign() != 0 }) {
				x.below = end
			}
			return x
		}
		searched = end
	}
	problem := cause.Error()
	if e, ok := errors.AsType[*parser.Error](cause); ok {
		problem = e.Message
	}
	if searched.Sign() > 0 {
		problem += fmt.Sprintf(", so only identities are decided; no value below 2^%d settles this", searched.BitLen()-1)
	}
	abort.Fail(&parser.Error{Pos: e.Pos, Message: problem, Err: ErrRegular})
	return x
}

func (l *lowering) wanted(e *resolve.Expr, want bool) condition {
	if want {
		return l.formula(e)
	}
	return l.formula(e).not()
}

// inequality returns the least values of the first few tracks of r at which e has the wanted value, if e then says
// that two terms differ. Conditions may come before that, and several such formulas may be joined by "or".
func (l *lowering) inequality(e *resolve.Expr, want bool, r region, few int) (point []*big.Int, exists bool) {
	either := func(p []*big.Int, ok bool) {
		if ok && (!exists || slices.CompareFunc(p, point, (*big.Int).Cmp) < 0) {
			point, exists = p, true
		}
	}
	switch first := want != (e.Op == resolve.Implies); {
	case e.Op == resolve.Not:
		return l.inequality(e.Last(), !want, r, few)
	case e.Op == resolve.Exists && want, e.Op == resolve.ForAll && !want:
		names, unbind := l.bind(e.Vars)
		defer unbind()
		return l.inequality(e.Last(), want, r.with(names, tracksOf(e.Vars)...), few)
	case e.Op == resolve.And && want, (e.Op == resolve.Or || e.Op == resolve.Implies) && !want:
		c := l.wanted(e.Args[0], first)
		defer l.assume(c.Formula, c.ifTrue)()
		return l.inequality(e.Last(), want, r.where(c.Formula), few)
	case e.Op == resolve.And, e.Op == resolve.Or, e.Op == resolve.Implies:
		either(l.inequality(e.Args[0], first, r, few))
		either(l.inequality(e.Last(), want, r, few))
	case e.Op == resolve.Eq && !want, e.Op == resolve.Ne && want:
		x := l.series(difference(e), r)
		either(l.leastNonzero(r.where(x.defined), x.Representation, few))
		if !want {
			either(l.leastNonzero(r.where(presburger.Not(x.defined)), nil, few))
		}
	default:
		return l.leastNonzero(r.where(l.wanted(e, want).Formula), nil, few)
	}
	return point, exists
}

// leastNonzero returns the least values of the first few tracks of r at which g is not 0, for some values of the others. A nil g is 1.
func (l *lowering) leastNonzero(r region, g *regular.Representation, few int) (point []*big.Int, exists bool) {
	// shortest returns the first few numbers of a shortest such tuple.
	shortest := func(r region) (point []*big.Int, exists bool) {
		word, exists, err := l.only(r, g).LeastNonzero(l.ctx)
		if abort.Check(err); exists && few > 0 && r.tracks[0].Order() == presburger.LSD {
			slices.Reverse(word)
		}
		for t := 0; exists && t < few; t++ {
			point = append(point, abort.Must(r.tracks[t].Decode(l.ctx, digitsOf(abort.Must(presburger.Alphabet(r.tracks)), word, t))))
		}
		return point, exists
	}
	if point, exists = shortest(r); len(r.vars) == 1 && abort.Must(numeral.NewCodec(l.ctx, r.tracks[0])).Ordered {
		return point, exists
	}
	for t := range point {
		is := func(op presburger.Op, c *big.Int) region {
			return r.where(presburger.Compare(r.tracks[t], r.args()[t], op, presburger.Constant(c)))
		}
		// A longer tuple may have a lesser number here. None is below low, and the first try is usually the last.
		for low, high := new(big.Int), point[t]; low.Cmp(point[t]) < 0; {
			if lesser, ok := shortest(is(presburger.Lt, high)); ok {
				point = lesser
			} else {
				low = high
			}
			high = new(big.Int).Add(low, point[t])
			high.Rsh(high.Add(high, integer(1)), 1)
		}
		r = is(presburger.Eq, point[t])
	}
	return point, exists
}

func digitsOf(a automaton.Alphabet, word []automaton.Letter, track int) (digits []int) {
	for _, letter := range word {
		digits = append(digits, a.Digit(letter, track))
	}
	return digits
}
