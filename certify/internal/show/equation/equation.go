// Package equation writes what the commands recurrences and closed find, as in a spec and in LaTeX.
package equation

import (
	"context"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/algebra/algebraic"
	"github.com/certify/certify/certify/internal/algebra/regular"
	"github.com/certify/certify/presburger"
)

// An Equation is one, or a part of one, in both notations.
type Equation struct{ Text, LaTeX string }

// join fills in two layouts with the same parts.
func join(text, latex string, parts ...Equation) Equation {
	var texts, latexes []any
	for _, p := range parts {
		texts, latexes = append(texts, p.Text), append(latexes, p.LaTeX)
	}
	return Equation{fmt.Sprintf(text, texts...), fmt.Sprintf(latex, latexes...)}
}

func both(text string) Equation { return Equation{text, text} }

func name(text string) Equation {
	if len(text) == 1 {
		return both(text)
	}
	return Equation{text, `\mathit{` + strings.ReplaceAll(text, "_", `\_`) + "}"}
}

func number(x algebraic.Number) Equation {
	text := x.String()
	latex := strings.ReplaceAll(regexp.MustCompile(`sqrt\((\d+)\)`).ReplaceAllString(text, `\sqrt{$1}`), "*", "")
	if above, below, ok := strings.Cut(latex, "/"); ok {
		latex = `\frac{` + strings.Trim(above, "()") + "}{" + below + "}"
	}
	return Equation{text, latex}
}

// factor is number, in brackets if a factor needs them.
func factor(x algebraic.Number) Equation {
	if e := number(x); strings.ContainsAny(e.Text, "+-") && !strings.Contains(e.Text, "/") {
		return join("(%s)", "(%s)", e)
	}
	return number(x)
}

// A sum is written one multiple after another.
type sum struct{ Equation }

// add adds c times a term, of which the zero value is 1.
func (s *sum) add(c algebraic.Number, term Equation) {
	sign := map[bool]string{true: " - ", false: " + "}[c.Sign() < 0]
	if s.Text == "" {
		sign = strings.Trim(sign, " +")
	}
	switch size := c.Mul(algebraic.Int(int64(c.Sign()))); {
	case c.Sign() == 0:
		return
	case term.Text == "":
		term = factor(size)
	case !size.Equal(algebraic.Int(1)):
		term = join("%s*%s", map[bool]string{false: `%s\,%s`, true: `%s \cdot %s`}[strings.ContainsAny(term.LaTeX[:1], "0123456789")], factor(size), term)
	}
	s.Equation = join("%s"+sign+"%s", "%s"+sign+"%s", s.Equation, term)
}

func (s sum) equals(left Equation) Equation {
	if s.Text == "" {
		s.Equation = both("0")
	}
	return join("%s = %s", "%s = %s", left, s.Equation)
}

func valued(left Equation, value *big.Rat) Equation {
	return sum{number(algebraic.Rat(value))}.equals(left)
}

// digits writes a string of them, each in brackets if it is not one character.
func digits(n *presburger.Numeration, indices []int) (text string) {
	for _, i := range indices {
		digit := strconv.Itoa(n.Digits()[i])
		if len(digit) > 1 {
			digit = "[" + digit + "]"
		}
		text += digit
	}
	return text
}

// Recurrences returns the relations that define a function of the named parameters, and then the values that they start from.
// In base k, the digits s after x are written as k^e*n + r, and otherwise as <x s>.
func Recurrences(ctx context.Context, function string, params []string, tracks []*presburger.Numeration, found *regular.Recurrences) (all []Equation) {
	alphabet, _ := presburger.Alphabet(tracks) // the function has it
	// call gives each track its argument, from the digits of the suffix and their value, which is nil if they are no number.
	call := func(suffix []automaton.Letter, argument func(t int, indices []int, value *big.Int) Equation) Equation {
		var args Equation
		for t, n := range tracks {
			var indices []int
			for _, letter := range suffix {
				indices = append(indices, alphabet.Digit(letter, t))
			}
			read := slices.Clone(indices)
			if n.Order() == presburger.LSD {
				slices.Reverse(read)
			}
			value, _ := n.Decode(ctx, read)
			args = join("%s, %s", "%s, %s", args, argument(t, indices, value))
		}
		return join("%s(%s)", "%s(%s)", name(function), Equation{args.Text[2:], args.LaTeX[2:]})
	}
	after := func(t int, indices []int, value *big.Int) Equation {
		k, positional := tracks[t].Radix()
		if !positional || value == nil {
			x, s := "x"+[]string{"", strconv.Itoa(t + 1)}[min(len(tracks)-1, 1)], digits(tracks[t], indices)
			return Equation{"<" + strings.TrimSpace(x+" "+s) + ">", `\langle ` + x + `\,` + s + ` \rangle`}
		}
		var arg sum
		arg.add(algebraic.Int(int64(k)).Pow(len(indices)), name(params[t]))
		arg.add(algebraic.Big(value), Equation{})
		return Equation{strings.ReplaceAll(arg.Text, " ", ""), strings.ReplaceAll(arg.LaTeX, `\,`, "")}
	}
	for _, relation := range found.Relations {
		var right sum
		for i, c := range slices.Backward(relation.Coefficients) {
			if c.Sign() != 0 {
				right.add(algebraic.Rat(c), call(found.Basis[i], after))
			}
		}
		all = append(all, right.equals(call(relation.Suffix, after)))
	}
	for i, suffix := range found.Basis {
		valid := true
		e := valued(call(suffix, func(_ int, _ []int, value *big.Int) Equation {
			valid = valid && value != nil
			return both(value.String())
		}), found.Initial[i])
		if valid && !slices.Contains(all, e) {
			all = append(all, e)
		}
	}
	return all
}
