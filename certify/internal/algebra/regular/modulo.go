package regular

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
)

// ErrNotInteger says that a function has a value that is not an integer.
var ErrNotInteger = errors.New("the function has a value that is not an integer")

// Modulo returns the automaton of r modulo m >= 1, with values from 0 to m-1.
// The error is ErrNotInteger unless all of r's values are integers, and ErrTooManyStates as in DFAO.
//
// Entries that are integers are simply reduced. But a minimal representation may have denominators that m does not invert.
// Then, or if there were too many states, it is rewritten in a basis of the lattice that the columns M_x·w generate, where all its
// entries are integers (Fatou's lemma). There a row and the values after it determine each other modulo m: no state is found twice.
func (r *Representation) Modulo(ctx context.Context, m *big.Int, limit int) (*Automatic, error) {
	if m.Sign() <= 0 {
		return nil, errors.New("the modulus is not positive")
	}
	if r.hasIntegerEntries() {
		if a, err := r.explore(ctx, limit, m, false); !errors.Is(err, ErrTooManyStates) {
			return a, err
		}
	}
	r, err := r.Integral(ctx)
	if err != nil {
		return nil, err
	}
	return r.explore(ctx, limit, m, false)
}

// Integral returns a minimal representation whose entries are integers, or ErrNotInteger.
func (r *Representation) Integral(ctx context.Context) (*Representation, error) {
	r, err := r.Minimize(ctx)
	for _, step := range []func(*Representation, context.Context) (*Representation, error){
		(*Representation).transpose, (*Representation).integral, (*Representation).transpose,
	} {
		if err == nil {
			r, err = step(r, ctx)
		}
	}
	if err == nil {
		r.minimal = true
	}
	return r, err
}

func (r *Representation) hasIntegerEntries() bool {
	fractional := func(u vector) bool {
		return slices.ContainsFunc(u, func(e entry[number]) bool { return e.value.den1 != 0 && !e.value.rat().IsInt() })
	}
	return !fractional(r.start) && !fractional(r.final) && !slices.ContainsFunc(r.matrices, func(arcs []arc[number]) bool {
		return slices.ContainsFunc(arcs, func(a arc[number]) bool { return fractional(a.row) })
	})
}

// remainders returns a vector of integers modulo m, or as it is if m is nil.
func remainders(u vector, m *big.Int) (reduced vector) {
	if m == nil {
		return u
	}
	for _, e := range u {
		x := e.value.rat().Num()
		reduced = with(reduced, e.index, fromInt(x.Mod(x, m)))
	}
	return reduced
}

// integral rewrites a minimal representation in a basis of the lattice that the rows v·M_x generate.
// If the values are integers, that lattice lies in the dual of the lattice of columns, so it stops growing.
// If not, the breadth-first search meets a row whose value is no integer.
func (r *Representation) integral(ctx context.Context) (*Representation, error) {
	n := r.Dimension()
	l, adder := lattice{make([]vector, n), newAdder(n)}, newAdder(n)
	for queue := []vector{r.start}; len(queue) > 0; queue = queue[1:] {
		u := queue[0]
		if !dot(u, r.final).rat().IsInt() {
			return nil, ErrNotInteger
		}
		if err := automaton.CheckBudget(ctx, entryBytes*int64(n)); err != nil {
			return nil, err
		}
		if l.insert(u) {
			for _, terms := range r.matrices.products(u) {
				queue = append(queue, slices.Clone(adder.sum(terms...)))
			}
		}
	}
	start, _ := l.divide(r.start)
	s := &space{basis: l.rows, seeds: []vector{start}, matrices: make(matrices[number], n)}
	for i, row := range l.rows {
		for letter, terms := range r.matrices.products(row) {
			coordinates, _ := l.divide(adder.sum(terms...))
			if err := automaton.CheckBudget(ctx, entryBytes*int64(len(coordinates))); err != nil {
				return nil, err
			}
			s.matrices.addRow(int32(i), letter, coordinates)
		}
	}
	return r.restrict(s), nil
}

// A lattice is the integer combinations of some rows in echelon form.
type lattice struct {
	rows  []vector // by the index of their first entry; nil if there is none
	adder *adder
}

// divide returns integers q and the remainder u - q·rows, which is smaller than each
// row at that row's first entry. It is 0 exactly when u is in the lattice.
func (l lattice) divide(u vector) (q, remainder vector) {
	for i := 0; i < len(u); {
		e, row := u[i], l.rows[u[i].index]
		var times number
		if row != nil {
			ratio := e.value.rat()
			ratio.Quo(ratio, row[0].value.rat())
			times = fromInt(new(big.Int).Quo(ratio.Num(), ratio.Denom()))
		}
		if times.isZero() {
			i++
			continue
		}
		q, u = with(q, e.index, times), l.adder.sum(multiple[number]{integer(1), u}, multiple[number]{times.neg(), row})
	}
	return q, slices.Clone(u)
}

// insert extends l to hold u, by Euclid's algorithm on the first entries, and reports whether l grew.
func (l lattice) insert(u vector) (grew bool) {
	for _, u = l.divide(u); len(u) > 0; _, u = l.divide(u) {
		first := u[0].index
		u, l.rows[first], grew = l.rows[first], u, true
	}
	// Dividing each row by the later ones, as in Hermite's normal form, keeps the entries from swelling.
	for i := len(l.rows) - 1; i >= 0 && grew; i-- {
		if row := l.rows[i]; len(row) > 1 {
			_, tail := l.divide(row[1:])
			l.rows[i] = slices.Concat(row[:1], tail)
		}
	}
	return grew
}
