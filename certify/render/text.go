package render

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A tone is how a word should strike the reader. It is also a class of the report's style sheet.
type tone string

const (
	plain    tone = "plain"
	faint    tone = "faint"
	strong   tone = "strong"
	good     tone = "good"
	notable  tone = "notable"
	doubtful tone = "doubtful"
	bad      tone = "bad"
)

// paint wraps text in the tone's ANSI colour, if color is set.
func (t tone) paint(text string, color bool) string {
	var code string
	switch t {
	case faint:
		code = "2"
	case strong:
		code = "1"
	case good:
		code = "32"
	case notable:
		code = "1;35"
	case doubtful:
		code = "33"
	case bad:
		code = "1;31"
	}
	if !color || code == "" {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}

// printable replaces each character that could move a terminal's cursor or reorder the text around it.
func printable(text string) string {
	return strings.Map(func(c rune) rune {
		if c != '\t' && unicode.In(c, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			return unicode.ReplacementChar
		}
		return c
	}, text)
}

// oneLine makes text printable, with each run of white space as one space.
func oneLine(text string) string { return printable(strings.Join(strings.Fields(text), " ")) }

// splitLines returns the printable lines of text.
func splitLines(text string) []string {
	var lines []string
	for line := range strings.Lines(text) {
		lines = append(lines, printable(strings.TrimRight(line, "\r\n")))
	}
	return lines
}

func shorten(text string, width int) string {
	if utf8.RuneCountInString(text) <= width {
		return text
	}
	return strings.TrimRight(string([]rune(text)[:width-4]), " ") + " ..."
}

// padding returns the spaces that bring text to the width.
func padding(text string, width int) string {
	return strings.Repeat(" ", max(0, width-utf8.RuneCountInString(text)))
}

// wrap breaks text at spaces into lines of the width, or longer if one word is.
func wrap(text string, width int) []string {
	var lines []string
	for _, word := range strings.Fields(oneLine(text)) {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+word) < width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// count returns "1 state" or "2 states".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
