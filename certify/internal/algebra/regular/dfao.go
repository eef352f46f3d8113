package regular

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
)

// ErrTooManyStates says that a DFAO was given up at its limit, so it is not known whether there is one.
var ErrTooManyStates = errors.New("the automaton has more states than allowed")

// maxValues ends the search on a function whose values are finitely many, but far too many.
const maxValues = 1 << 12

// An Automatic is a function with finitely many values.
type Automatic struct {
	DFAO   *automaton.DFAO // minimal and without gaps; an output is an index into Values
	Values []*big.Rat      // ascending; each is taken, though 0 perhaps only on invalid strings
}

// DFAO returns r as an automaton. The error is an *InfiniteValuesError if it proves that there is none,
// and ErrTooManyStates if it finds more than limit states first. A sink whose value is 0 is not counted.
//
// This is the semigroup trick. The states are the rows v·M_x, computed exactly. In a minimal representation
// two of them differ only if some suffix tells them apart. A short search comes before minimization,
// which may bring in long fractions, and which most functions with infinitely many values do not need.
func (r *Representation) DFAO(ctx context.Context, limit int) (*Automatic, error) {
	if !r.minimal {
		a, err := r.explore(ctx, min(limit, 2*r.Dimension()), nil, true)
		if !errors.Is(err, ErrTooManyStates) {
			return a, err
		}
	}
	r, err := r.Minimize(ctx)
	if err != nil {
		return nil, err
	}
	return r.explore(ctx, limit, nil, true)
}

// Tabulate is DFAO for a function that is 0 at all but finitely many numbers. It neither minimizes r nor looks for loops.
func (r *Representation) Tabulate(ctx context.Context, limit int) (*Automatic, error) {
	return r.explore(ctx, limit, nil, false)
}

// A rowTable numbers vectors in the order in which they are first seen.
type rowTable struct {
	numbers map[string]int32
	keys    []string
	key     []byte
}

func (t *rowTable) number(u vector) (n int32, isNew bool) {
	t.key = appendKey(t.key[:0], u)
	n, ok := t.numbers[string(t.key)]
	if !ok {
		n, t.keys = int32(len(t.keys)), append(t.keys, string(t.key))
		t.numbers[t.keys[n]] = n
	}
	return n, !ok
}

func (t *rowTable) row(n int32) vector { return readVector([]byte(t.keys[n])) }

// An arrival is the last step of the least word that leads to a state.
type arrival struct {
	from   int32
	letter automaton.Letter
}

func leastWord(arrivals []arrival, q int32) (word []automaton.Letter) {
	for ; q > 0; q = arrivals[q].from {
		word = append(word, arrivals[q].letter)
	}
	slices.Reverse(word)
	return word
}

// explore visits the rows v·M_x breadth-first. With a modulus, r's entries are integers, and are reduced by it.
func (r *Representation) explore(ctx context.Context, limit int, modulus *big.Int, loops bool) (*Automatic, error) {
	states, values := rowTable{numbers: map[string]int32{}}, rowTable{numbers: map[string]int32{}}
	states.number(remainders(r.start, modulus))
	b, adder, arrivals := automaton.NewBuilder(r.alphabet), newAdder(r.Dimension()), []arrival{{}}
	search, novel := 8, int32(0) // the states at the next search for loops, and the last since then with a new value
	const edgeBytes = 12         // in a DFAO
	var edges int64
	for q := int32(0); int(q) < len(arrivals); q++ {
		u, bytes := states.row(q), int64(0)
		output, isNew := values.number(remainders(with(nil, 0, dot(u, r.final)), modulus))
		if b.AddState(output); isNew {
			novel = q
		}
		for l, terms := range r.matrices.products(u) {
			next := remainders(adder.sum(terms...), modulus)
			if len(next) == 0 {
				continue
			}
			to, isNew := states.number(next)
			if bytes += entryBytes; isNew {
				arrivals, bytes = append(arrivals, arrival{q, l}), bytes+entryBytes+int64(len(states.key))
			}
			b.AddEdge(automaton.State(q), l, automaton.State(to))
			edges++
		}
		if err := automaton.CheckBudget(ctx, bytes); err != nil {
			return nil, err
		}
		if n := len(arrivals); loops && n > min(search, limit) {
			if err := r.searchLoops(ctx, leastWord(arrivals, cmp.Or(novel, int32(n-1))), n); err != nil {
				return nil, err
			}
			search, novel = 2*n, 0
		}
		if len(arrivals) > min(limit, math.MaxInt32/2) || len(values.keys) > maxValues {
			return nil, ErrTooManyStates
		}
	}
	if err := automaton.CheckBudget(ctx, edges*edgeBytes); err != nil {
		return nil, err
	}
	zero, _ := values.number(nil)
	d, err := b.DFAO(0).Complete(ctx, zero)
	if err != nil {
		return nil, err
	}
	outputs := make([]*big.Rat, len(values.keys))
	for i := range outputs {
		outputs[i] = at(values.row(int32(i)), 0).rat()
	}
	return sortValues(ctx, d, outputs)
}

// sortValues takes a DFAO whose outputs index values, and keeps the values that it takes, in order.
func sortValues(ctx context.Context, d *automaton.DFAO, values []*big.Rat) (*Automatic, error) {
	d, err := d.Minimize(ctx)
	if err != nil {
		return nil, err
	}
	taken, position := d.Outputs(), make([]int32, len(values))
	slices.SortFunc(taken, func(i, j int32) int { return values[i].Cmp(values[j]) })
	a := &Automatic{}
	for i, old := range taken {
		position[old], a.Values = int32(i), append(a.Values, values[old])
	}
	a.DFAO = d.Map(func(old int32) int32 { return position[old] })
	return a, nil
}
