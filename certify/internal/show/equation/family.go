package equation

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/algebra/algebraic"
	"github.com/certify/certify/certify/internal/algebra/regular"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// maxDigits bounds the text of a family.
const maxDigits = 1000

// A Family is the numbers that are written Prefix, then Loop m times, then Suffix, from the most significant digit.
type Family struct {
	Prefix, Loop, Suffix []automaton.Letter
	numeration           *presburger.Numeration
}

// ReadFamily reads digits with one star, as in 10* and 1(01)*[12].
func ReadFamily(text parser.Text, n *presburger.Numeration) (*Family, error) {
	const digit = `(?:\d|\[\d+\])`
	s := text.String()
	parts := regexp.MustCompile(`^((?:\s*` + digit + `)*?)\s*(` + digit + `|\((?:\s*` + digit + `)+\s*\))\s*\*((?:\s*` + digit + `)*)\s*$`).FindStringSubmatchIndex(s)
	if parts == nil || len(s) > maxDigits {
		return nil, parser.Errorf(text.Pos(0), "expected at most %d digits with one star", maxDigits).WithHint("10* is 1, 10, 100, ..., and 1(01)*1 is 11, 1011, 101011, ...")
	}
	f := &Family{numeration: n}
	for i, word := range []*[]automaton.Letter{&f.Prefix, &f.Loop, &f.Suffix} {
		from := parts[2*i+2]
		for _, at := range regexp.MustCompile(digit).FindAllStringIndex(s[from:parts[2*i+3]], -1) {
			written := s[from+at[0] : from+at[1]]
			value, err := strconv.Atoi(strings.Trim(written, "[]"))
			if err != nil || !slices.Contains(n.Digits(), value) {
				return nil, parser.Errorf(text.Pos(from+at[0]), "%s has no digit %s", n.Name(), written)
			}
			*word = append(*word, automaton.Letter(slices.Index(n.Digits(), value)))
		}
	}
	return f, nil
}

func (f *Family) digits(word []automaton.Letter) string {
	indices := make([]int, len(word))
	for i, letter := range word {
		indices[i] = int(letter)
	}
	return digits(f.numeration, indices)
}

// String writes the member m, as in 1(01)^m.
func (f *Family) String() string { return f.written("m").Text }

func (f *Family) written(exponent string) Equation {
	loop := f.digits(f.Loop)
	if len(f.Loop) > 1 {
		loop = "(" + loop + ")"
	}
	parts := []Equation{both(f.digits(f.Prefix)), both(loop), both(exponent), both(f.digits(f.Suffix))}
	e := join("%s %s^"+map[bool]string{false: "%s", true: "(%s)"}[len(exponent) > 1 && exponent[0] == 'm']+" %s", `%s\,%s^{%s}\,%s`, parts...)
	return Equation{strings.TrimSpace(e.Text), strings.TrimSuffix(strings.TrimPrefix(e.LaTeX, `\,`), `\,`)}
}

// Check returns an error that names the first member which d rejects, and what that means.
func (f *Family) Check(d *automaton.DFA, problem string) error {
	word := slices.Clone(f.Prefix)
	for seen := map[automaton.State]bool{}; !seen[d.Run(word)]; word = append(word, f.Loop...) {
		if seen[d.Run(word)] = true; !d.Accepts(slices.Concat(word, f.Suffix)) {
			return fmt.Errorf("%s %s", cmp.Or(f.digits(slices.Concat(word, f.Suffix)), "0"), problem)
		}
	}
	return nil
}

// argument writes the member m + shift, or the member shift if it is alone. In base k that is a power plus a constant.
func (f *Family) argument(shift int, alone bool) Equation {
	exponent := strings.TrimSuffix("m+"+strconv.Itoa(shift), "+0")
	k, positional := f.numeration.Radix()
	if !positional {
		if alone {
			exponent = strconv.Itoa(shift)
		}
		return join("<%s>", `\langle %s \rangle`, f.written(exponent))
	}
	base := algebraic.Int(int64(k))
	value := func(word []automaton.Letter) (x algebraic.Number) {
		for _, digit := range word {
			x = x.Mul(base).Add(algebraic.Int(int64(digit)))
		}
		return x
	}
	ratio, scale := base.Pow(len(f.Loop)), base.Pow(len(f.Suffix))
	endless := value(f.Loop).Quo(ratio.Sub(algebraic.Int(1))) // the loop for ever, after the point
	times, rest := value(f.Prefix).Add(endless).Mul(scale).Mul(ratio.Pow(shift)), value(f.Suffix).Sub(endless.Mul(scale))
	if alone {
		return number(times.Add(rest))
	}
	var arg sum
	arg.add(times, power(ratio))
	if arg.add(rest, Equation{}); arg.Text == "" {
		return both("0")
	}
	return arg.Equation
}

// power writes x^m.
func power(x algebraic.Number) Equation {
	if r := x.Rational(); r != nil && r.IsInt() && r.Sign() > 0 {
		return join("%s**m", "%s^m", number(x))
	}
	return join("(%s)**m", `\left(%s\right)^m`, number(x))
}

// Equations returns the closed form of a function along f, or else its recurrence, and then the values that it does not give.
func (f *Family) Equations(function string, found *regular.Progression) []Equation {
	call := func(shift int, alone bool) Equation {
		return join("%s(%s)", "%s(%s)", name(function), f.argument(shift, alone))
	}
	var right sum
	order, from, exceptions := found.Recurrence.Degree(), 0, found.Initial
	if found.Closed == nil {
		for i, c := range slices.Backward(found.Recurrence[:order]) {
			right.add(algebraic.Rat(c).Neg(), call(i, false))
		}
	} else {
		order, from, exceptions = 0, found.Closed.From, found.Initial[:found.Closed.From]
		for _, p := range found.Closed.Powers {
			term := []Equation{{}, both("m"), join("m**%s", "m^{%s}", both(strconv.Itoa(p.Degree)))}[min(p.Degree, 2)]
			if !p.Root.Equal(algebraic.Int(1)) && p.Degree > 0 {
				term = join("%s*%s", `%s \cdot %s`, term, power(p.Root))
			} else if !p.Root.Equal(algebraic.Int(1)) {
				term = power(p.Root)
			}
			right.add(p.Coefficient, term)
		}
	}
	all := []Equation{join("%s for m >= %s", `%s \quad (m \ge %s)`, right.equals(call(order, false)), both(strconv.Itoa(from)))}
	for m, value := range exceptions {
		all = append(all, valued(call(m, true), value))
	}
	return all
}
