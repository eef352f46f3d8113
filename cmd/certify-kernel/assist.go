package main

import (
	"context"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/cmd/internal/typing"
	"github.com/certify/certify/parser"
)

// splitAt splits code at a cursor, which counts code points.
func splitAt(code string, cursor int) (before, after string) {
	runes := []rune(code)
	cursor = min(max(cursor, 0), len(runes))
	return string(runes[:cursor]), string(runes[cursor:])
}

func complete(code string, cursor int, names []string) object {
	before, _ := splitAt(code, cursor)
	head, matches := typing.Complete(before, names)
	return object{
		"status": "ok", "matches": append([]string{}, matches...), "metadata": object{},
		"cursor_start": utf8.RuneCountInString(head), "cursor_end": utf8.RuneCountInString(before),
	}
}

// inspect gives the help on the command at the cursor, or describes the word or the predicate there.
func (k *kernel) inspect(ctx context.Context, code string, cursor int) object {
	before, after := splitAt(code, cursor)
	word := regexp.MustCompile(`\w*$`).FindString(before) + regexp.MustCompile(`^\w*`).FindString(after)
	query, data := "describe ", object{}
	if slices.Contains(parser.Keywords(), word) {
		query = "help "
	}
	for r := range k.session.Run(ctx, "", []byte(query+word+";")) {
		if r.Status == certify.OK {
			data["text/plain"] = r.Text
		}
	}
	return object{"status": "ok", "found": len(data) > 0, "data": data, "metadata": object{}}
}

// completeness tells a console whether Enter should run the code, or start another line.
func completeness(code string) object {
	if parser.Incomplete(typing.Terminate(code)) {
		return object{"status": "incomplete", "indent": ""}
	}
	return object{"status": "complete"}
}
