package parser

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Plain returns text with the characters that typesetting puts in place of
// ASCII changed back: spaces, quotes, dashes, tildes, ligatures and the signs of
// logic. Invisible characters are dropped. Comment lines are left as they are.
func Plain(text string) string {
	if isASCII(text) {
		return text
	}
	var out strings.Builder
	for line := range strings.Lines(text) {
		comment := false
		for i, r := range line {
			comment = comment || r == '#' && strings.TrimFunc(line[:i], isSpace) == ""
			if s, ok := plain(r); ok && !comment {
				out.WriteString(s)
			} else {
				out.WriteRune(r)
			}
		}
	}
	return out.String()
}

// plain returns the ASCII that r stands for, if r is not ASCII itself.
func plain(r rune) (string, bool) {
	switch {
	case r < utf8.RuneSelf:
		return "", false
	case unicode.Is(unicode.Cf, r): // soft hyphen, zero-width space, byte-order and direction marks
		return "", true
	case unicode.IsSpace(r):
		return " ", true
	case '！' <= r && r <= '～': // full-width forms
		return string(r - '！' + '!'), true
	}
	for _, form := range [...]struct{ typeset, ascii string }{
		{"“”„‟″«»", `"`}, {"‘", "`"}, {"‐‑‒–—−", "-"}, {"˜\u0303∼⁓¬", "~"}, {"ˆ\u0302⊕", "^"},
		{"∗×·⋅", "*"}, {"∕⁄", "/"}, {"∣∨", "|"}, {"∧", "&"}, {"≤⩽", "<="}, {"≥⩾", ">="}, {"≠", "!="},
		{"⇒⟹", "=>"}, {"⇔⟺", "<=>"}, {"→", "->"}, {"∀", " A"}, {"∃", " E"},
		{"ﬀ", "ff"}, {"ﬁ", "fi"}, {"ﬂ", "fl"}, {"ﬃ", "ffi"}, {"ﬄ", "ffl"},
	} {
		if strings.ContainsRune(form.typeset, r) {
			return form.ascii, true
		}
	}
	return "", false
}

// isSpace reports whether r is white space or invisible.
func isSpace(r rune) bool {
	return unicode.IsSpace(r) || r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r)
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
