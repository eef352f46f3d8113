package coq

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify/certify/automaton"
)

// This file writes a hint as the library reads it.

// The states that library/Automaton.v fixes.
const (
	rejecting = 1
	accepting = 2
	initial   = 3
)

// numbers returns the number that Coq gives each state.
func (h *hint) numbers() (numbers []int) {
	next := initial
	for q := range automaton.State(h.States()) {
		var loops automaton.Letter
		for _, to := range h.Edges(q) {
			if to != q {
				break
			}
			loops++
		}
		if h.Accepting(q) && loops == h.Alphabet().Size() {
			numbers = append(numbers, accepting)
			continue
		}
		numbers, next = append(numbers, next), next+1
	}
	return numbers
}

// floorList writes the floors of the states from the accepting sink on.
func (h *hint) floorList() string {
	floors := slices.Repeat([]*big.Int{nil}, h.States()+1)
	for q, number := range h.numbers() {
		if old := floors[number-accepting]; old == nil || old.Cmp(h.floors[q]) > 0 {
			floors[number-accepting] = h.floors[q]
		}
	}
	for i, floor := range floors {
		floors[i] = cmp.Or(floor, new(big.Int))
	}
	return integers(floors)
}

func integers[T any](numbers []T) string { return strings.ReplaceAll(fmt.Sprint(numbers), " ", "; ") }

// encode returns the lines of text from which Automaton.decode builds h.
func (h *hint) encode() (lines []string) {
	var line []byte
	emit := func(n int) {
		digits := []byte{byte('0' + n%32)}
		for n /= 32; n > 0; n /= 32 {
			digits = slices.Insert(digits, 0, byte('P'+n%32))
		}
		if len(line)+len(digits) > width {
			lines, line = append(lines, string(line)), nil
		}
		line = append(line, digits...)
	}
	// A tree is named by the instruction that pushes it again. Equal subtrees are shared.
	type edge struct {
		letter automaton.Letter
		target int
	}
	splits := map[string]int{}
	var program []int
	var tree func(edges []edge, track int) int
	tree = func(edges []edge, track int) (push int) {
		before := len(program)
		switch {
		case len(edges) == 0:
			push = 2*rejecting + 1
		case track == h.Alphabet().Tracks():
			push = 2*edges[0].target + 1
		default:
			parts, children := make([][]edge, h.k), make([]int, h.k)
			for _, e := range edges {
				digit := h.Alphabet().Digit(e.letter, track)
				parts[digit] = append(parts[digit], e)
			}
			for digit, part := range parts {
				children[digit] = tree(part, track+1)
			}
			key := fmt.Sprint(children)
			if push = splits[key]; children[0]%2 == 1 && slices.Min(children) == slices.Max(children) {
				push = children[0]
			} else if push == 0 {
				splits[key], program = 2*len(splits)+4, append(program, 0)
				return splits[key]
			}
		}
		program = append(program[:before], push)
		return push
	}
	numbers := h.numbers()
	for q := range automaton.State(h.States()) {
		if numbers[q] == accepting {
			continue
		}
		var edges []edge
		for l, to := range h.Edges(q) {
			edges = append(edges, edge{l, numbers[to]})
		}
		tree(edges, 0)
		if program = append(program, 1); h.Accepting(q) {
			program[len(program)-1] = 2
		}
	}
	for _, n := range program {
		emit(n)
	}
	return append(lines, string(line))
}
