package render

import (
	"fmt"
	"io"
	"strings"

	"github.com/certify/certify/certify"
)

// excerptWidth is the most of a source line that an error shows.
const excerptWidth = 120

// Remarks writes the notes, warnings and error of a result as a compiler would:
// the position, the message, the source line with a caret, and a hint.
func Remarks(w io.Writer, r certify.Result, color bool) error {
	var b strings.Builder
	remark := func(where, kind string, t tone, message string) {
		if where != "" {
			b.WriteString(strong.paint(oneLine(where)+":", color) + " ")
		}
		b.WriteString(t.paint(kind+":", color) + " " + strings.Join(splitLines(message), "\n  ") + "\n")
	}
	for _, note := range r.Notes {
		remark("", "note", strong, note)
	}
	for _, warning := range r.Warnings {
		remark(position(r.File, r.Line, 0), "warning", doubtful, warning)
	}
	if r.Status == certify.Error {
		d := r.Diagnostic
		if d == nil {
			d = &certify.Diagnostic{File: r.File, Line: r.Line}
		}
		remark(position(d.File, d.Line, d.Column), "error", bad, r.Message)
		if d.Source != "" {
			source, indent := excerpt(d.Source, d.Column)
			fmt.Fprintf(&b, "    %s\n    %s%s\n", source, indent, bad.paint("^", color))
		}
		if d.Hint != "" {
			remark("", "hint", strong, d.Hint)
		}
	}
	if b.Len() == 0 {
		return nil
	}
	_, err := io.WriteString(w, b.String())
	return err
}

// position returns file:line:column, as far as they are known.
func position(file string, line, column int) string {
	switch {
	case line <= 0:
		return file
	case column <= 0:
		return fmt.Sprintf("%s:%d", file, line)
	}
	return fmt.Sprintf("%s:%d:%d", file, line, column)
}

// excerpt returns the part of a source line around a column, and the white space that reaches that column.
func excerpt(source string, column int) (text, indent string) {
	line := []rune(printable(strings.TrimRight(source, "\r\n")))
	at := min(max(column-1, 0), len(line))
	from := max(0, min(at-excerptWidth/2, len(line)-excerptWidth))
	to := min(len(line), from+excerptWidth)
	text, before := string(line[from:to]), string(line[from:at])
	if from > 0 {
		text, before = "..."+text, "..."+before
	}
	if to < len(line) {
		text += "..."
	}
	return text, strings.Map(func(c rune) rune {
		if c == '\t' {
			return c
		}
		return ' '
	}, before)
}
