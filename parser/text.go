package parser

import (
	"strings"
	"unicode/utf8"
)

// A Text is a piece of a source that may have been rewritten, and that still
// knows where each of its bytes came from.
type Text struct {
	value   string
	start   Pos
	origins []int32 // for each byte, and for the end; nil when value stands in the source as it is
}

// String returns the text.
func (t Text) String() string { return t.value }

// Pos returns the position in the source of the byte at offset i, or of the end.
func (t Text) Pos(i int) Pos {
	i = min(max(i, 0), len(t.value))
	if t.origins == nil {
		return Pos{t.start.source, t.start.offset + i}
	}
	return Pos{t.start.source, int(t.origins[i])}
}

func (s *Source) slice(from, to int) Text {
	return Text{value: s.text[from:to], start: Pos{s, from}}
}

func (t Text) slice(from, to int) Text {
	part := Text{value: t.value[from:to], start: t.Pos(from)}
	if t.origins != nil {
		part.origins = t.origins[from : to+1]
	}
	return part
}

// A rewriter builds a Text from left to right by replacing parts of another.
type rewriter struct {
	old     Text
	done    int // how much of old is dealt with
	value   []byte
	origins []int32
}

// replace puts s in place of old[from:to]. All of s is placed at from.
func (w *rewriter) replace(from, to int, s string) {
	w.value = append(append(w.value, w.old.value[w.done:from]...), s...)
	for i := w.done; i < from+len(s); i++ {
		w.origins = append(w.origins, int32(w.old.Pos(min(i, from)).offset))
	}
	w.done = to
}

func (w *rewriter) text() Text {
	if w.done == 0 {
		return w.old
	}
	end := len(w.old.value)
	w.replace(end, end, "")
	return Text{string(w.value), w.old.start, append(w.origins, int32(w.old.Pos(end).offset))}
}

// plain returns t with typography undone, as [Plain] does.
func (t Text) plain() Text {
	if isASCII(t.value) {
		return t
	}
	w := rewriter{old: t}
	for i, r := range t.value {
		if s, ok := plain(r); ok {
			w.replace(i, i+utf8.RuneLen(r), s)
		}
	}
	return w.text()
}

// uncommented returns quoted text without the comment lines inside it.
func (t Text) uncommented() Text {
	w := rewriter{old: t}
	for i := range len(t.value) {
		if t.value[i] == '\n' {
			if n := commentLine(t.value[i+1:]); n > 0 {
				w.replace(i+1, i+1+n, "")
			}
		}
	}
	return w.text()
}

// commentLine returns the length of the line that s starts with if, inside
// quotes, that line is a comment: it starts with a # that is not the use of a macro.
func commentLine(s string) int {
	line, _, _ := strings.Cut(s, "\n")
	rest := strings.TrimLeftFunc(line, isSpace)
	if name, _ := macroUse(rest); name != "" || !strings.HasPrefix(rest, "#") {
		return 0
	}
	return len(line)
}

// macroUse returns the name and the offset of the first argument if s starts with "#name(".
func macroUse(s string) (name string, args int) {
	if len(s) < 2 || s[0] != '#' || !isLetter(s[1]) {
		return "", 0
	}
	end := nameEnd(s, 1)
	open := skipSpace(s, end)
	if open == len(s) || s[open] != '(' {
		return "", 0
	}
	return s[1:end], open + 1
}

func isLetter(c byte) bool   { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }
func isDigit(c byte) bool    { return '0' <= c && c <= '9' }
func isNamePart(c byte) bool { return isLetter(c) || isDigit(c) || c == '_' }
func isBlank(c byte) bool    { return c == ' ' || '\t' <= c && c <= '\r' }

func nameEnd(s string, i int) int   { return skip(s, i, isNamePart) }
func digitsEnd(s string, i int) int { return skip(s, i, isDigit) }
func skipSpace(s string, i int) int { return skip(s, i, isBlank) }

func skip(s string, i int, in func(byte) bool) int {
	for i < len(s) && in(s[i]) {
		i++
	}
	return i
}
