package render

import (
	"cmp"
	"html/template"
	"regexp"
	"strings"
	"sync"
	"unicode"

	"github.com/certify/certify/certify"
)

var (
	// A token is a script, a root, a word as in "E15", "Thue-Morse", "2-regular" or "Stern's", or a sign.
	proseToken = lazyPattern(`(_|\^|\*\*)(\([^()]*\)|\d+|\pL\b)|sqrt\((\d+)\)|[A-Z]\d+|\pL{2,}(?:-\w+)+|\b-\pL{2,}(?:[^(_\pL]|$)|'?\pL+|[<>!]=|(?s:.)`)
	// The letter a is an article before a word or a number, but not in "a is 3-regular".
	article = lazyPattern(`^[aA] (?:\d|[^i\PL]\pL|i[^s\PL])`)
	// A coefficient needs no dot before a variable or a bracket. An exponent and a denominator keep theirs.
	coefficient = lazyPattern(`(^|[^\w^*/])(\d+)\*([\pL(])`)
)

// lazyPattern compiles on first use, so that the command starts no later.
func lazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

// prose sets the formulas within a sentence: scripts, roots, Greek letters, italic variables and signs.
// Unlike [mathML] it parses nothing, so the text reads as it was written, and / may be exact.
func prose(text string) template.HTML {
	text = coefficient().ReplaceAllString(text, "$1$2$3")
	signs := map[string]string{"<=": "≤", ">=": "≥", "!=": "≠", "-": "−", "*": "⋅"}
	var b strings.Builder
	rest := text
	for _, m := range proseToken().FindAllStringSubmatch(text, -1) {
		switch token := m[0]; {
		case m[1] != "":
			tag := map[bool]string{true: "sub>", false: "sup>"}[m[1] == "_"]
			b.WriteString("<" + tag + string(prose(strings.Trim(m[2], "()"))) + "</" + tag)
		case m[3] != "":
			b.WriteString(`√<span class="radicand">` + m[3] + "</span>")
		case greek(token) != "" || len(token) == 1 && unicode.IsLetter(rune(token[0])) && !article().MatchString(rest):
			b.WriteString("<var>" + cmp.Or(greek(token), token) + "</var>")
		default:
			b.WriteString(template.HTMLEscapeString(cmp.Or(signs[token], token)))
		}
		rest = rest[len(m[0]):]
	}
	return template.HTML(b.String())
}

// equation sets what recurrences or closed found, in which <x 01> is a string of digits.
func equation(e certify.Equation) template.HTML {
	return prose(strings.NewReplacer(">=", ">=", "<", "⟨", ">", "⟩").Replace(e.Text))
}
