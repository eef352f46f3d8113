package format

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/certify/certify/automaton"
)

// WriteDFA writes a predicate in Walnut's format, with its states as they are numbered.
// An automaton without tracks is written as true or false.
func WriteDFA(w io.Writer, tracks []Track, d *automaton.DFA) error {
	return WriteDFAO(w, tracks, d.DFAO())
}

// WriteDFAO writes a word in Walnut's format, with its states as they are numbered.
func WriteDFAO(w io.Writer, tracks []Track, d *automaton.DFAO) error {
	if err := checkTracks(tracks, d.Alphabet()); err != nil {
		return err
	}
	if len(tracks) == 0 {
		_, err := io.WriteString(w, strconv.FormatBool(d.Output(0) != 0))
		return err
	}
	out := bufio.NewWriter(w)
	line := append(appendHeader(nil, tracks), '\n')
	var inputs [1 << 10]struct { // the text up to the arrow, of recent letters
		letter automaton.Letter
		text   []byte
	}
	for q := range automaton.State(d.States()) {
		line = strconv.AppendInt(append(line, '\n'), int64(q), 10)
		line = strconv.AppendInt(append(line, ' '), int64(d.Output(q)), 10)
		line = append(line, '\n')
		for l, to := range d.Edges(q) {
			input := &inputs[l%automaton.Letter(len(inputs))]
			if input.text == nil || input.letter != l {
				input.letter, input.text = l, append(appendLetter(input.text[:0], tracks, l, ' '), " -> "...)
			}
			line = strconv.AppendInt(append(line, input.text...), int64(to), 10)
			line = append(line, '\n')
		}
		if _, err := out.Write(line); err != nil {
			return err
		}
		line = line[:0]
	}
	return out.Flush()
}

func checkTracks(tracks []Track, a automaton.Alphabet) error {
	if len(tracks) != a.Tracks() {
		return fmt.Errorf("the header has %d tracks and the automaton has %d", len(tracks), a.Tracks())
	}
	for i, t := range tracks {
		if len(t.Digits) != a.Radix(i) {
			return fmt.Errorf("track %d has %d digits in the header and %d in the automaton", i+1, len(t.Digits), a.Radix(i))
		}
	}
	return nil
}

// appendHeader spaces the entries as Walnut does: a space after each set, and one before each later name.
func appendHeader(line []byte, tracks []Track) []byte {
	for i, t := range tracks {
		if t.Name != "" && i > 0 {
			line = append(line, ' ')
		}
		line = append(line, t.String()...)
		if t.Name == "" {
			line = append(line, ' ')
		}
	}
	return line
}

func appendLetter(line []byte, tracks []Track, l automaton.Letter, separator byte) []byte {
	for i, t := range tracks {
		if i > 0 {
			line = append(line, separator)
		}
		radix := automaton.Letter(len(t.Digits))
		line = strconv.AppendInt(line, int64(t.Digits[l%radix]), 10)
		l /= radix
	}
	return line
}
