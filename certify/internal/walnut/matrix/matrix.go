// Package matrix writes the linear representation that counts the solutions of
// a predicate, for computer algebra systems.
//
// For each tuple of digits of the listed variables there is a matrix, whose entry
// (p, q) counts the letters with those digits that lead from state p to state q.
// With v marking the start and w the accepting states, the product v·M·…·M·w
// along a representation counts the values of the other variables. These may
// need more digits, so v (in lsd, w) is first multiplied by the matrix of
// zeros once for each state.
//
// It writes the minimal representation of any function in the same way.
package matrix

import (
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strconv"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/algebra/regular"
	"github.com/certify/certify/presburger"
)

// maxEntries bounds the entries of all the matrices together, which are written out in full.
const maxEntries = 1 << 28

// A Representation has a matrix for each tuple of digits of some variables. Its entries are integers, in decimal.
type Representation struct {
	names        []string
	tracks       []*presburger.Numeration
	start, final []string
	row          func(tuple []int, p int) []string
	comments     [3]string // on v, the matrices and w

	zeros    []int // the tuple by which v must be padded, or w if trailing is set; nil if there is none
	trailing bool
}

func checkSize(dimension int, tracks []*presburger.Numeration) error {
	entries := float64(dimension) * float64(dimension)
	for _, n := range tracks {
		entries *= float64(len(n.Digits()))
	}
	if entries > maxEntries {
		return fmt.Errorf("the matrices would have %.0f entries, and the limit is %d", entries, maxEntries)
	}
	return nil
}

// New returns the representation of p in which the given tracks, with the given names, are listed.
func New(p *presburger.Relation, names []string, tracks []int) (*Representation, error) {
	d := p.DFA
	r := &Representation{names: names, comments: [3]string{
		"The row vector v marks the start state.",
		"Its entry (p, q) counts the letters with those digits that lead from state p to state q.",
		"The column vector w marks the accepting states.",
	}}
	for _, t := range tracks {
		r.tracks, r.zeros = append(r.tracks, p.Tracks[t]), append(r.zeros, p.Tracks[t].Zero())
	}
	if slices.Contains(r.zeros, -1) {
		r.zeros = nil
	}
	first := slices.IndexFunc(p.Tracks, func(n *presburger.Numeration) bool { return !n.Bare() })
	r.trailing = first >= 0 && p.Tracks[first].Order() == presburger.LSD
	mark := map[bool]string{false: "0", true: "1"}
	for q := range automaton.State(d.States()) {
		r.start, r.final = append(r.start, mark[q == 0]), append(r.final, mark[d.Accepting(q)])
	}
	r.row = func(tuple []int, p int) []string {
		counts, row := map[automaton.State]int{}, slices.Repeat([]string{"0"}, d.States())
		for l, q := range d.Edges(automaton.State(p)) {
			if slices.EqualFunc(tracks, tuple, func(track, digit int) bool { return d.Alphabet().Digit(l, track) == digit }) {
				counts[q]++
				row[q] = strconv.Itoa(counts[q])
			}
		}
		return row
	}
	return r, checkSize(d.States(), r.tracks)
}

// Minimal returns g, which has integer entries and reads these tracks from the most significant digit.
func Minimal(g *regular.Representation, names []string, tracks []*presburger.Numeration) (*Representation, error) {
	texts := func(xs []*big.Rat) (all []string) {
		for _, x := range xs {
			all = append(all, x.RatString())
		}
		return all
	}
	var matrix [][]*big.Rat
	return &Representation{
		names: names, tracks: tracks, start: texts(g.Start()), final: texts(g.Final()),
		row: func(tuple []int, p int) []string {
			if p == 0 {
				matrix = g.Matrix(g.Alphabet().Letter(tuple...))
			}
			return texts(matrix[p])
		},
		comments: [3]string{"A minimal linear representation: the value is v, times matrices, times w.", "Multiply them from the most significant digit to the least.", "The column vector."},
	}, checkSize(g.Dimension(), tracks)
}

// tuples yields the digit indices of the listed tracks, the last varying fastest.
func (r *Representation) tuples() iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		tuple := make([]int, len(r.tracks))
		for yield(tuple) {
			i := len(tuple) - 1
			for ; i >= 0 && tuple[i] == len(r.tracks[i].Digits())-1; i-- {
				tuple[i] = 0
			}
			if i < 0 {
				return
			}
			tuple[i]++
		}
	}
}
