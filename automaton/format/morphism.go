package format

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A Morphism gives the image of each letter.
type Morphism map[int32][]int32

// ReadMorphism parses rules "letter -> image", separated by spaces, commas or
// lines. In an image each digit is a letter and other letters are bracketed, as
// in "0 -> [-1][12]3". An image may be empty.
func ReadMorphism(text []byte) (Morphism, error) {
	s := scanner{text: text}
	m := Morphism{}
	for s.nextLine() {
		if s.accept(",") {
			continue
		}
		at := s.pos
		letter, err := s.ruleHead()
		if err != nil {
			return nil, err
		}
		if _, ok := m[letter]; ok {
			return nil, s.errorAt(at, "the letter %d has two rules", letter)
		}
		if m[letter], err = s.image(); err != nil {
			return nil, err
		}
	}
	if len(m) == 0 {
		return nil, s.expected("a rule such as 0 -> 01")
	}
	return m, nil
}

// ruleHead reads a letter and the arrow after it.
func (s *scanner) ruleHead() (int32, error) {
	bracketed := s.accept("[")
	letter, err := s.integer("a letter")
	switch {
	case err != nil:
		return 0, err
	case bracketed && !s.accept("]"):
		return 0, s.expected("']'")
	}
	s.skipSpace()
	if !s.acceptArrow() {
		return 0, s.expected("'->'")
	}
	return int32(letter), nil
}

// image reads letters up to a separator. What is followed by an arrow is the next rule's letter.
func (s *scanner) image() ([]int32, error) {
	image, start := []int32{}, s.pos
	for {
		switch c := s.peek(); {
		case isDigit(c):
			image = append(image, int32(c-'0'))
			s.pos++
		case s.accept("["):
			letter, err := s.integer("a letter")
			if err != nil {
				return nil, err
			}
			if s.peek() != ']' {
				return nil, s.expected("']'")
			}
			s.pos++
			image = append(image, int32(letter))
		default:
			s.skipSpace()
			if s.pos == start || !s.acceptArrow() {
				return image, nil
			}
			if !isSpace(s.text[start-1]) {
				return nil, s.errorAt(start, "rules must be separated by a space, a comma or a line break")
			}
			s.pos = start
			return []int32{}, nil
		}
	}
}

// String returns the morphism as a file holds it, a rule a line.
func (m Morphism) String() string {
	var b strings.Builder
	write := func(letter int32) {
		if 0 <= letter && letter <= 9 {
			b.WriteByte('0' + byte(letter))
		} else {
			fmt.Fprintf(&b, "[%d]", letter)
		}
	}
	for _, letter := range slices.Sorted(maps.Keys(m)) {
		write(letter)
		b.WriteString(" -> ")
		for _, l := range m[letter] {
			write(l)
		}
		b.WriteByte('\n')
	}
	return b.String()
}
