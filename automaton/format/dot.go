package format

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/certify/certify/automaton"
)

// WriteDotDFA draws a predicate in Graphviz's language. Accepting states are double circles.
func WriteDotDFA(w io.Writer, title string, tracks []Track, d *automaton.DFA) error {
	return writeDot(w, title, tracks, d.DFAO(), func(q automaton.State) string {
		if d.Accepting(q) {
			return "shape=doublecircle"
		}
		return "shape=circle"
	})
}

// WriteDotDFAO draws a word in Graphviz's language. States are labelled state/output.
func WriteDotDFAO(w io.Writer, title string, tracks []Track, d *automaton.DFAO) error {
	return writeDot(w, title, tracks, d, func(q automaton.State) string {
		return fmt.Sprintf(`shape=circle, label="%d/%d"`, q, d.Output(q))
	})
}

func writeDot(w io.Writer, title string, tracks []Track, d *automaton.DFAO, node func(automaton.State) string) error {
	if err := checkTracks(tracks, d.Alphabet()); err != nil {
		return err
	}
	// Graphviz reads entities and backslash escapes even in a quoted label.
	title = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`, "\r", "").Replace(title)
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "digraph G {\n  label=\"%s\";\n  rankdir=LR;\n  start [shape=point];\n  start -> 0;\n", title)
	for q := range automaton.State(d.States()) {
		fmt.Fprintf(out, "  %d [%s];\n", q, node(q))
	}
	labels := make([][]byte, d.States()) // by target, the letters that lead there from the current state
	var targets []automaton.State
	for q := range automaton.State(d.States()) {
		for l, to := range d.Edges(q) {
			if labels[to] == nil {
				targets = append(targets, to)
			} else {
				labels[to] = append(labels[to], ", "...)
			}
			if len(tracks) == 1 {
				labels[to] = appendLetter(labels[to], tracks, l, ',')
			} else {
				labels[to] = append(appendLetter(append(labels[to], '['), tracks, l, ','), ']')
			}
		}
		for _, to := range targets {
			fmt.Fprintf(out, "  %d -> %d [label=\"%s\"];\n", q, to, labels[to])
			labels[to] = nil
		}
		targets = targets[:0]
	}
	fmt.Fprintln(out, "}")
	return out.Flush()
}
