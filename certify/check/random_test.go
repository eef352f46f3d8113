package check_test

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify/check"
)

// A point gives the variables their values.
type point map[string]int

func (p point) with(name string, value int) point {
	q := point{name: value}
	for other, v := range p {
		if other != name {
			q[other] = v
		}
	}
	return q
}

// A term and a formula are a text of the format, and its meaning by brute force.
type (
	term struct {
		text string
		at   func(point) (value int, defined bool)
	}
	formula struct {
		text string
		at   func(point) bool
	}
)

// A generator makes random terms and formulas. Quantifiers are bounded, so that brute force is exact.
type generator struct {
	*rand.Rand
	signed bool // variables range over the integers
	words  bool // T is the Thue-Morse word
}

func pick[T any](g generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func literal(c int) term { return term{fmt.Sprint(c), func(point) (int, bool) { return c, true }} }

func floorDivide(x, y int) int {
	if x%y != 0 && (x < 0) != (y < 0) {
		return x/y - 1
	}
	return x / y
}

func arithmetic(op string, x, y term) term {
	return term{fmt.Sprintf("(%s %s %s)", op, x.text, y.text), func(p point) (int, bool) {
		a, okA := x.at(p)
		b, okB := y.at(p)
		switch {
		case !okA || !okB, op == "monus" && a < b, (op == "/" || op == "%") && b == 0:
			return 0, false
		case op == "+":
			return a + b, true
		case op == "*":
			return a * b, true
		case op == "/":
			return floorDivide(a, b), true
		case op == "%":
			return a - b*floorDivide(a, b), true
		}
		return a - b, true
	}}
}

// prelude defines the function that terms apply.
const prelude = "(let f (n) (if (< n 2) (- 0 n) (monus 9 n)))"

func (g generator) term(vars []string, depth int) term {
	if depth == 0 {
		if g.IntN(3) == 0 {
			return literal(pick(g, -3, -1, 0, 1, 2, 3, 5, 70))
		}
		name := pick(g, vars...)
		return term{name, func(p point) (int, bool) { return p[name], true }}
	}
	x, y := g.term(vars, depth-1), g.term(vars, g.IntN(depth))
	switch g.IntN(9) {
	case 0:
		return arithmetic(pick(g, "*", "/", "%"), x, literal(pick(g, -2, 0, 2, 3)))
	case 1:
		return arithmetic(pick(g, "*", "/", "%"), x, arithmetic("%", y, literal(pick(g, -2, 3))))
	case 2:
		test := g.formula(vars, 0)
		return term{fmt.Sprintf("(if %s %s %s)", test.text, x.text, y.text), func(p point) (int, bool) {
			if test.at(p) {
				return x.at(p)
			}
			return y.at(p)
		}}
	case 3:
		return applied(x)
	case 4:
		last := pick(g, -1, 0, 1)
		body := applied(arithmetic("-", applied(x), g.term(append([]string{"j", "j"}, vars[0]), 0)))
		return term{fmt.Sprintf("(sum 0 %d (j) %s)", last, body.text), func(p point) (total int, defined bool) {
			for j := range last + 1 {
				v, ok := body.at(p.with("j", j))
				if total += v; !ok {
					return 0, false
				}
			}
			return total, true
		}}
	case 5:
		if g.words {
			return term{"(index T " + x.text + ")", func(p point) (int, bool) {
				n, ok := x.at(p)
				return bits.OnesCount(uint(n)) % 2, ok && n >= 0
			}}
		}
	}
	return arithmetic(pick(g, "+", "-", "monus"), x, y)
}

func applied(x term) term {
	return term{"(apply f " + x.text + ")", func(p point) (int, bool) {
		n, ok := x.at(p)
		if n < 2 {
			return -n, ok
		}
		return 9 - n, ok && n <= 9
	}}
}

func (g generator) formula(vars []string, depth int) formula {
	if depth == 0 {
		op, x, y := pick(g, "=", "!=", "<", "<=", ">", ">="), g.term(vars, g.IntN(3)), g.term(vars, g.IntN(2))
		return formula{fmt.Sprintf("(%s %s %s)", op, x.text, y.text), func(p point) bool {
			a, okA := x.at(p)
			b, okB := y.at(p)
			return okA && okB && map[string]bool{"=": a == b, "!=": a != b, "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b}[op]
		}}
	}
	switch op := pick(g, "not", "and", "or", "xor", "=>", "<=>", "exists", "forall"); op {
	case "not":
		f := g.formula(vars, depth-1)
		return formula{"(not " + f.text + ")", func(p point) bool { return !f.at(p) }}
	case "exists", "forall":
		v := pick(g, "x", "z") // x hides an outer variable
		f := g.formula([]string{v, "y"}, depth-1)
		connective := map[string]string{"exists": "and", "forall": "=>"}[op]
		return formula{fmt.Sprintf("(%s (%s) (%s (and (> %[2]s -3) (<= %[2]s y)) %[4]s))", op, v, connective, f.text), func(p point) bool {
			for i := -2; i <= p["y"]; i++ {
				if (i >= 0 || g.signed) && f.at(p.with(v, i)) == (op == "exists") {
					return op == "exists"
				}
			}
			return op == "forall"
		}}
	default:
		f, h := g.formula(vars, depth-1), g.formula(vars, g.IntN(depth))
		return formula{fmt.Sprintf("(%s %s %s)", op, f.text, h.text), func(p point) bool {
			a, b := f.at(p), h.at(p)
			return map[string]bool{"and": a && b, "or": a || b, "xor": a != b, "=>": !a || b, "<=>": a == b}[op]
		}}
	}
}

// ternary is base 3 as a numeration that has only its adder, read from the least significant digit.
func ternary() string {
	var text strings.Builder
	text.WriteString("(numeration three lsd 3 (automaton 1 (1 (0 0) (1 0) (2 0))) (automaton 3")
	for carry := range 2 {
		fmt.Fprintf(&text, " (%d", 1-carry)
		for digits := range 9 {
			sum := digits/3 + digits%3 + carry
			fmt.Fprintf(&text, " (%d %d %d %d)", digits/3, digits%3, sum%3, sum/3)
		}
		text.WriteString(")")
	}
	return text.String() + "))"
}

const thueMorse = "(word T (automaton 1 (0 (0 0) (1 1)) (1 (0 1) (1 0))))"

func TestRandomFormulasAgreeWithBruteForce(t *testing.T) {
	for name, c := range map[string]struct {
		header        string
		formulas      int
		signed, words bool
	}{
		"base 2":    {"(numeration two msd 2)" + thueMorse, 150, false, true},
		"lsd":       {"(numeration two lsd 2)" + thueMorse, 30, false, true},
		"base 3":    {"(numeration three msd 3)", 40, false, false},
		"base -2":   {"(numeration minus msd -2)", 40, true, false},
		"by adders": {ternary(), 20, false, false},
	} {
		t.Run(name, func(t *testing.T) {
			g := generator{rand.New(rand.NewPCG(1, uint64(len(name)))), c.signed, c.words}
			items, truths := c.header+prelude, 0
			for range c.formulas {
				f := g.formula([]string{"x", "y"}, g.IntN(3))
				items += "\n(def p (x y) " + f.text + ")"
				for range 10 {
					p := point{"x": g.IntN(1 << g.IntN(8)), "y": g.IntN(1 << g.IntN(6))}
					if c.signed {
						p["x"] -= 4
					}
					if f.at(p) {
						truths++
					}
					items += fmt.Sprintf("\n(claim c %t (call p %d %d))", f.at(p), p["x"], p["y"])
				}
			}
			var definition string
			summary, err := check.Run(t.Context(), file(items), check.Limits{}, func(f check.Finding) {
				if f.Command == "def" {
					definition = f.Statement
				}
				require.Empty(t, f.Message, "%s\n%s", definition, f)
			})
			require.NoError(t, err)
			require.Equal(t, 10*c.formulas, summary.Verified)
			require.InDelta(t, 5*c.formulas, truths, float64(3*c.formulas), "the verdicts are too one-sided to test much")
		})
	}
}
