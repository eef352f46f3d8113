package parser_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/certify/certify/parser"
)

func regexLisp(r *parser.Regex) string {
	parts := []string{[]string{"#", "()", fmt.Sprint(r.Digits), ".", "@", "in", "out", "~", "*", "+", "?", "cat", "&", "|"}[r.Op]}
	for _, sub := range r.Sub {
		parts = append(parts, regexLisp(sub))
	}
	for _, letters := range r.Ranges {
		parts = append(parts, fmt.Sprintf("%v-%v", letters.From, letters.To))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return "(" + strings.Join(parts, " ") + ")"
}

func TestRegex(t *testing.T) {
	for text, want := range map[string]string{
		"":                 "()",
		"()|0 1*&.@#x":     "(| () (& (cat [0] (* [1])) (cat . @ # #)))",
		"~0*+?":            "(? (+ (* (~ [0]))))",
		"~~(0|1)":          "(~ (~ (| [0] [1])))",
		"[01][ - 1 , +10]": "(cat [1] [-1 10])",
		"[0 1][^0][0-2]":   "(cat (in [0]-[0] [1]-[1]) (out [0]-[0]) (in [0]-[2]))",
		"[^[0,0][-1]-[1]]": "(out [0 0]-[0 0] [-1]-[1])",
		"[−1]∗":            "(* [-1])",
		"0|":               "1:3: the regular expression ends too soon",
		"(|0)":             `1:2: unexpected "|" in the regular expression`,
		"(0":               "1:3: the regular expression ends too soon",
		"0)":               `1:2: unexpected ")" in the regular expression`,
		"*":                `1:1: unexpected "*" in the regular expression`,
		"0{2}":             "1:2: unexpected character '{'",
		"[0,1":             "1:5: the regular expression ends too soon",
		"[0,*]":            "1:4: unexpected character '*'",
		"[9999999999]":     `1:1: a digit of "[9999999999]" is too large`,

		strings.Repeat("(", 2000):       "1:1001: nested more than 1000 deep",
		"0" + strings.Repeat("*", 2000): "1:1002: nested more than 1000 deep",
	} {
		r, err := parser.ParseRegex(parser.NewSource("", text))
		if err != nil {
			assert.EqualError(t, err, want, text)
		} else {
			assert.Equal(t, want, regexLisp(r), text)
		}
	}
}
