package certificate

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/automaton/format"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/sequences/morphic"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/certify/internal/walnut/regex"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// This file states where a word or a predicate comes from, so that the checker need not take its automaton as given.

// Morphic states the word of a morphic or a promote, if it is the image of a fixed point.
func Morphic(t *Translator) {
	if t.step.Source == nil {
		Given(t)
		return
	}
	t.derived(library.Word, func() string { return fixed(t.step.Source) })
}

// Image states the word of an image.
func Image(t *Translator) {
	t.derived(library.Word, func() string {
		t.walnut = true
		letter := t.generic(find(t.step.Used, library.Word, t.step.Command.(*parser.Operation).Operands[1].Text))
		if t.settleOnNaturals(); t.mixed || t.gaps(letter.Symbol) {
			refuse("its operand is no plain sequence")
		}
		return list("image", listOf(t.vars), tree(letter), morphism(t.step.Source.Image))
	})
}

// Regex states the predicate of a reg. One that has a bare set of digits is stated when a formula gives it a numeration.
func Regex(t *Translator) {
	o := t.defined(library.Predicate)
	var digits [][]int
	for _, n := range tracksOf(o) {
		digits = append(digits, n.Digits())
	}
	t.derived(library.Predicate, func() string { return t.pattern(t.step.Command.(*parser.Reg).Regex, digits) })
}

// derived states what the command defines, with its source. If the format cannot, it is given.
func (t *Translator) derived(kind library.Kind, source func() string) {
	o := t.defined(kind)
	t.mayMix = kind == library.Predicate
	if attempt(func() {
		t.name()
		t.readIn(tracksOf(o)...)
		if t.sources[o] = source(); slices.ContainsFunc(tracksOf(o), (*presburger.Numeration).Bare) {
			t.emit(Note{"remark", t.command, "its automaton is checked when a statement gives it a numeration"})
			return
		}
		t.settle()
		t.definitionOf(o, false)
	}) != nil {
		delete(t.sources, o)
		Given(t)
	}
}

func fixed(s *morphic.Source) string {
	parts := []string{"fixed", strconv.Itoa(int(s.Start)), morphism(s.Morphism), morphism(s.Image)}
	if s.Starts != nil {
		parts = append(parts, listings([]presburger.Word{{Tracks: s.Starts.Tracks, DFAO: s.Starts.DFA.DFAO()}})...)
	}
	return list(parts...)
}

// morphism leaves out the letters that m erases. Those do not occur.
func morphism(m format.Morphism) string {
	parts := []string{"morphism"}
	for _, letter := range slices.Sorted(maps.Keys(m)) {
		if len(m[letter]) > 0 {
			parts = append(parts, numbers(append([]int32{letter}, m[letter]...)))
		}
	}
	return list(parts...)
}

func numbers[T int | int32](values []T) string {
	var texts []string
	for _, x := range values {
		texts = append(texts, strconv.Itoa(int(x)))
	}
	return list(texts...)
}

// pattern writes a regular expression. A class becomes the list of its letters.
func (t *Translator) pattern(re *parser.Regex, digits [][]int) string {
	var parts []string
	for _, sub := range re.Sub {
		parts = append(parts, t.pattern(sub, digits))
	}
	switch re.Op {
	case parser.RegexAnyLetter:
		return "(any)"
	case parser.RegexAnyString:
		return "(star (any))"
	case parser.RegexIntersect:
		for _, part := range parts[1:] {
			parts[0] = list("intersect", parts[0], part)
		}
		return parts[0]
	case parser.RegexLetter, parser.RegexClass, parser.RegexNotClass:
		d, _, err := regex.Compile(t.ctx, re, digits)
		for l := range abort.Must(d, err).Edges(0) {
			parts = append(parts, numbers(digitsOf(l, d.Alphabet(), digits)))
		}
	}
	head := map[parser.RegexOp]string{
		parser.RegexEmpty: "concat", parser.RegexConcat: "concat", parser.RegexUnion: "union", parser.RegexComplement: "complement",
		parser.RegexStar: "star", parser.RegexPlus: "plus", parser.RegexOptional: "optional",
	}[re.Op]
	return list(append([]string{cmp.Or(head, "letters")}, parts...)...)
}

func digitsOf(l automaton.Letter, a automaton.Alphabet, tracks [][]int) (digits []int) {
	for track, values := range tracks {
		digits = append(digits, values[a.Digit(l, track)])
	}
	return digits
}

// gaps reports whether a word lacks an output at some number.
func (t *Translator) gaps(word *resolve.Symbol) bool {
	env := lower.Env{Compiler: presburger.NewCompiler(presburger.Options{})}
	return slices.ContainsFunc(word.Tracks, (*presburger.Numeration).Bare) || abort.Must(env.Gap(t.ctx, word.Word)) != nil
}
