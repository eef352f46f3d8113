package format

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/certify/certify/automaton"
)

// ReadBA parses an NFA in the BA format: the start states, lines
// "letter,from->to", then the accepting states, one a line. Without a start
// state the first transition's source is the start.
//
// States and letters are arbitrary names. The result has one bare track, whose
// digits are the letters in increasing order if all are numbers. Otherwise
// letters are numbered as they appear, and the file's comments give their names.
func ReadBA(ctx context.Context, text []byte) (*File, error) {
	r := baReader{scanner: scanner{text: text}}
	for r.nextLine() {
		if err := r.line(); err != nil {
			return nil, err
		}
		if err := r.count(ctx); err != nil {
			return nil, err
		}
	}
	switch {
	case len(r.edges) == 0 && len(r.starts) == 0:
		return nil, r.expected("a start state")
	case len(r.edges) == 0:
		r.starts, r.accepting = r.starts[:1], r.starts[1:]
	case len(r.starts) == 0:
		r.starts = []automaton.State{r.edges[0].from}
	}
	return r.file()
}

type baEdge struct {
	from, to automaton.State
	letter   int32
}

type baReader struct {
	scanner
	states, letters   numbering
	edges             []baEdge
	starts, accepting []automaton.State
}

// A numbering numbers names in order of appearance.
type numbering struct {
	numbers map[string]int32
	names   []string
}

func (n *numbering) number(name []byte) int32 {
	i, ok := n.numbers[string(name)]
	if !ok {
		if n.numbers == nil {
			n.numbers = map[string]int32{}
		}
		i = int32(len(n.names))
		n.names = append(n.names, string(name))
		n.numbers[n.names[i]] = i
	}
	return i
}

func (r *baReader) line() error {
	at := r.pos
	line := r.restOfLine()
	left, to, isEdge := bytes.Cut(line, []byte("->"))
	if !isEdge {
		// A comma outside brackets is the mark of a transition that was cut short.
		if bytes.IndexByte(line, ',') >= 0 && line[0] != '[' {
			return r.errorAt(at, "expected a state, or a transition such as 0,1->2")
		}
		q := automaton.State(r.states.number(line))
		if len(r.edges) == 0 {
			r.starts = append(r.starts, q)
		} else {
			r.accepting = append(r.accepting, q)
		}
		return nil
	}
	letter, from, _ := bytes.Cut(left, []byte(","))
	letter, from, to = bytes.TrimSpace(letter), bytes.TrimSpace(from), bytes.TrimSpace(to)
	if len(letter) == 0 || len(from) == 0 || len(to) == 0 || bytes.Contains(to, []byte("->")) {
		return r.errorAt(at, "expected a transition such as 0,1->2")
	}
	if len(r.accepting) > 0 {
		return r.errorAt(at, "a transition comes after the accepting states")
	}
	r.edges = append(r.edges, baEdge{
		from: automaton.State(r.states.number(from)), to: automaton.State(r.states.number(to)), letter: r.letters.number(letter),
	})
	return nil
}

func (r *baReader) file() (*File, error) {
	values := r.letterValues()
	digits := slices.Compact(slices.Sorted(slices.Values(values)))
	if len(digits) == 0 {
		digits = []int{0}
	}
	alphabet, err := automaton.NewAlphabet(len(digits))
	if err != nil {
		return nil, err
	}
	letters := make([]automaton.Letter, len(values))
	for i, v := range values {
		l, _ := slices.BinarySearch(digits, v)
		letters[i] = automaton.Letter(l)
	}
	b := automaton.NewBuilder(alphabet)
	for range r.states.names {
		b.AddState(0)
	}
	for _, q := range r.accepting {
		b.SetOutput(q, 1)
	}
	for _, e := range r.edges {
		b.AddEdge(e.from, letters[e.letter], e.to)
	}
	starts := slices.Compact(slices.Sorted(slices.Values(r.starts)))
	return &File{Tracks: []Track{{Digits: digits}}, Comments: r.comments, builder: b, starts: starts}, nil
}

// letterValues returns the digit that each letter stands for.
func (r *baReader) letterValues() []int {
	values := make([]int, len(r.letters.names))
	numeric := true
	for i, name := range r.letters.names {
		v, err := strconv.ParseInt(name, 10, 31)
		numeric = numeric && err == nil && strconv.FormatInt(v, 10) == name
		values[i] = int(v)
	}
	if !numeric {
		for i, name := range r.letters.names {
			values[i] = i
			r.comments = append(r.comments, fmt.Sprintf("digit %d is the letter %s", i, name))
		}
	}
	return values
}

// WriteBA writes a predicate in the BA format. A letter is written as its number in the alphabet.
func WriteBA(w io.Writer, d *automaton.DFA) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, 0)
	for q := range automaton.State(d.States()) {
		for l, to := range d.Edges(q) {
			fmt.Fprintf(out, "%d,%d->%d\n", l, q, to)
		}
	}
	for q := range automaton.State(d.States()) {
		if d.Accepting(q) {
			fmt.Fprintln(out, q)
		}
	}
	return out.Flush()
}
