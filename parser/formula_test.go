package parser_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/parser"
)

// lisp shows a tree with all its grouping. Written parentheses show as braces.
func lisp(e parser.Expr) string {
	list := func(head any, args ...parser.Expr) string {
		text := fmt.Sprint("(", head)
		for _, arg := range args {
			text += " " + lisp(arg)
		}
		return text + ")"
	}
	switch e := e.(type) {
	case *parser.Number:
		return e.Value.String()
	case *parser.Letter:
		return fmt.Sprint("@", e.Value)
	case *parser.Variable:
		return e.Name
	case *parser.Paren:
		return "{" + lisp(e.X) + "}"
	case *parser.Unary:
		return list(e.Op, e.X)
	case *parser.Binary:
		return list(e.Op, e.X, e.Y)
	case *parser.Quantifier:
		return list(fmt.Sprintf("%v%v", e.Op, e.Vars), e.Body)
	case *parser.Index:
		return list(e.Name+"[]", e.Args...)
	case *parser.Call:
		return list("$"+e.Name, e.Args...)
	case *parser.Apply:
		return list(e.Name, e.Args...)
	case *parser.If:
		return list("IF", e.Cond, e.Then, e.Else)
	case *parser.Sum:
		return list("SUM "+e.Var.Text, e.From, e.To, e.Body)
	}
	return fmt.Sprintf("%T", e)
}

func formula(text string) (parser.Expr, error) {
	e := newEnv()
	e.macros = map[string]string{
		"or": "%0=1 | %1=1", "eq": "$%0_eq(%1)", "twice": "#or(%0,%0)", "fib": "?msd_fib", "loop": "#loop()",
		"bomb": "#bomb()#bomb()#bomb()", "ten": "%10=%1", "at": "%0[{r}]=@1",
	}
	return parser.ParseFormula(parser.NewSource("f", text), e)
}

func TestFormulaTrees(t *testing.T) {
	for text, want := range map[string]string{
		"a=1 | b=1 & c=1":       "(& (| (= a 1) (= b 1)) (= c 1))",
		"a=1 => b=1 => c=1":     "(=> (=> (= a 1) (= b 1)) (= c 1))",
		"a=1 <=> b=1 => c=1":    "(<=> (= a 1) (=> (= b 1) (= c 1)))",
		"a=1 & Ex b=x | c=x":    "(& (= a 1) (E[x] (| (= b x) (= c x))))",
		"~Ex a=x & b=x":         "(~ (E[x] (& (= a x) (= b x))))",
		"~x=1 & `~y=1":          "(& (~ (= x 1)) (` (~ (= y 1))))",
		"E x , y(x<y)":          "(E[x y] {(< x y)})",
		"Ix,y x!=y":             "(I[x y] (!= x y))",
		"EiT T[iT]=@ - 1":       "(E[iT] (= (T[] iT) @-1))",
		"xA>=007":               "(>= xA 7)",
		"1+__x=3":               "(= (+ 1 (_ (_ x))) 3)",
		"_x*2-y/3%5=0":          "(= (- (* (_ x) 2) (% (/ y 3) 5)) 0)",
		"x=-2**3**2*5":          "(= x (* (_ (** 2 (** 3 2))) 5))",
		".EW[i] [j]=T [n<5]":    "(= (EW[] i j) (T[] (< n 5)))",
		"$f(Ex,y x+y=z, 3)":     "($f (E[x y] (= (+ x y) z)) 3)",
		"a(S(n),2)=.Eps(n)":     "(= (a (S n) 2) (Eps n))",
		"Ex(x)=1 & Ey(1=1)":     "(E[x] (& (= {x} 1) (E[y] {(= 1 1)})))",
		"A(n)=1":                "(= (A n) 1)",
		"An -n<=0":              "(A[n] (<= (_ n) 0))",
		"x=sum(j=0..r-1, a(j))": "(= x (SUM j 0 (- r 1) (a j)))",

		"x = if a=1 then 2 else 3+4 & y=1":               "(& (= x (IF (= a 1) 2 (+ 3 4))) (= y 1))",
		"if (a=1) then (2) else if b=1 then -1 else 0=x": "(= (IF {(= a 1)} {2} (IF (= b 1) (_ 1) 0)) x)",
		"x = if Ey y=x then if x=0 then 1 else 2 else 3": "(= x (IF (E[y] (= y x)) (IF (= x 0) 1 2) 3))",

		// The new keywords remain names wherever Walnut reads them so.
		"Eif,then if+then=else-sum": "(E[if then] (= (+ if then) (- else sum)))",
		"Esum (sum=1) & if-1=0":     "(E[sum] (& {(= sum 1)} (= (- if 1) 0)))",
		"Ex then=x & if ?msd_3 = 1": "(E[x] (& (= then x) (= if 1)))",
		"sum(n)=if[n]":              "(= (sum n) (if[] n))",

		"x=1 & #or(a,b+1)":     "(| (& (= x 1) (= a 1)) (= (+ b 1) 1))",
		"#eq(t,(x),spare)":     "($t_eq {x})",
		"Ex#twice(x)":          "(E[x] (| (= x 1) (= x 1)))",
		"#ten(a,b)":            "(= b0 b)",
		"#at(W{r+1})":          "(= (W5[] 4) @1)",
		"e{r}(n)={r-5}":        "(= (e4 n) (_ 1))",
		"x=1\n # no\n& y=1":    "(& (= x 1) (= y 1))",
		"x=1 &\n#or(a,b)":      "(| (& (= x 1) (= a 1)) (= b 1))",
		"˜x\u00a0≤ y − 1":      "(~ (<= x (- y 1)))",
		"∀x ∃y \u0303$ﬁb(x,y)": "(A[x] (E[y] (~ ($fib x y))))",
	} {
		e, err := formula(text)
		if assert.NoError(t, err, text) {
			assert.Equal(t, want, lisp(e), text)
		}
	}
}

func TestFormulaErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":                       "1:1: expected a formula, found nothing",
		"x+1":                    `1:1: expected a formula, but "x+1" is a term`,
		"2x=1":                   "1:2: expected an operator before \"x\"; a product needs a *",
		"x<y<z":                  "1:4: comparisons cannot be chained",
		"x=2^3":                  "1:4: ^ needs a formula on each side; ^ is exclusive or",
		"x==1":                   `1:3: expected a term or a formula after "=", found "="; write a single =`,
		"x=1 &":                  `1:6: expected a term or a formula after "&"`,
		"x=1~":                   `1:4: expected an operator before "~"`,
		"(x=1 & (y=1)":           "1:1: this ( has no )",
		"x=1)":                   `1:4: unexpected ")"`,
		"T[x)=1":                 `1:4: expected "]", found ")"`,
		"@1=T[n][junk & n=1":     "1:8: this [ has no ]",
		"x = if y=1 then 2":      "1:5: this if has no else",
		"x = if y then 1 else 2": `1:8: expected a formula for if, but "y" is a term`,
		"x = sum(j=0, j)":        `1:12: expected "..", found ","`,
		"f(x=1)=1":               `1:3: expected a term for f, but "x=1" is a formula`,
		"x=1 & f(x)":             "1:7: expected a formula for &, but \"f(x)\" is a term; compare it with something, or write $f(...)",
		"$f=1":                   `1:3: expected ( after "$f"`,
		"$f()":                   `1:4: expected a term or a formula after "(", found ")"`,
		"T[x]=@":                 "1:6: expected a number after @",
		"T[x]=@2147483648":       "1:6: the output \"@2147483648\" does not fit in 32 bits",
		"? (x=1)":                "1:1: expected a numeration after ?",
		"x=1 &\n  é=2":           "2:3: unexpected character 'é' (U+00E9)",
		"˜x ≤ ≤":                 `1:6: expected a term or a formula after "<=", found "<="`,
		"Area=1":                 `1:5: expected a term or a formula after "Area", found "="; Area was read as the quantifier A`,
		"x=Area":                 `1:7: expected a term or a formula after "Area"; Area was read`,
		"Area-1=0":               "1:5: expected a formula about rea; Area was read",
		"x=Eps(n)":               "1:6: expected a formula about ps; Eps was read as the quantifier E; a function",
		"An Area(n)<=n":          "1:8: expected a formula about rea; Area was read",
		"Eps(m,n)=1":             `1:6: expected ")", found ","; Eps was read as the quantifier E`,
		"AB[n]=@1":               `1:3: expected a term or a formula after "AB", found "["; AB was read as the quantifier A; a word`,
		"Ex,I x=I":               `1:4: expected a variable after "Ex,"; a variable cannot start with`,
		"x=1 & #none(x)":         "1:7: no macro none",
		"x=1 & #or(x)":           "1:7: the macro or uses %1",
		"x=1 & #or(x,":           "1:10: this ( has no )",
		"x=1 & #or(x,*)":         `1:7: expected a term or a formula after "|"`,
		"#or(a,b) & *":           `1:12: expected a term or a formula after "&"`,
		"#loop()":                "1:1: macros are nested more than 100 deep",
		"#bomb()":                "1:1: the command is longer than",
		"x{r-5}=1":               "1:2: {r-5} is -1, and a name cannot hold a minus sign",
		"x{q}=1":                 "1:3: unknown parameter q",
	} {
		_, err := formula(text)
		var fault *parser.Error
		if assert.ErrorAs(t, err, &fault, text) {
			assert.Contains(t, fault.Error()+"; "+fault.Hint, "f:"+want, text)
		}
	}
}

func TestSystemScope(t *testing.T) {
	for text, want := range map[string]string{ // the system of each comparison and sum, outermost first
		"x = ?msd_3 5":                        "-",
		"x ?msd_3 = 5":                        "msd_3",
		"(?3 x=1) & y=1":                      "msd_3 -",
		"?lsd x=1 & (y=1 & ?fib z=1) & w=1":   "lsd_2 lsd_2 msd_fib lsd_2",
		"?lsdfib $f(?msd5 x+1, y+1)":          "msd_5 lsd_fib",
		"?msd T[?msd_neg_2 x+1][y+1]=1":       "msd_2 msd_neg_2 msd_2",
		"$f(?msd_3Ex,y x=y+z)":                "msd_3 msd_3",
		"#fib() x=1":                          "msd_fib",
		"?msd_{r+1} x=1 & ?msd_r y=1":         "msd_5 msd_r",
		"if ?msd_3 x=1 then 1 else 2 = y + 1": "msd_3 msd_3 msd_3",
	} {
		e, err := formula(text)
		require.NoError(t, err, text)
		var systems []string
		parser.Inspect(e, func(e parser.Expr) bool {
			if b, ok := e.(*parser.Binary); ok && b.Op < parser.And && b.System == nil {
				systems = append(systems, "-")
			} else if ok && b.Op < parser.And {
				systems = append(systems, b.System.Name)
			}
			return true
		})
		assert.Equal(t, want, strings.Join(systems, " "), text)
	}
}

func TestNodesKeepTheirText(t *testing.T) {
	e, err := formula("?msd_3 An (T[n] [m]=1) =>\n  $p(a(n)+1)")
	require.NoError(t, err)
	var nodes []string
	parser.Inspect(e.(*parser.Quantifier).Body.(*parser.Binary), func(e parser.Expr) bool {
		nodes = append(nodes, e.Info().Pos.String()+" "+e.Info().Text)
		_, word := e.(*parser.Index)
		return !word
	})
	assert.Equal(t, []string{
		"f:1:11 (T[n] [m]=1) =>\n  $p(a(n)+1)", "f:1:11 (T[n] [m]=1)", "f:1:12 T[n] [m]=1", "f:1:12 T[n] [m]", "f:1:21 1",
		"f:2:3 $p(a(n)+1)", "f:2:6 a(n)+1", "f:2:6 a(n)", "f:2:8 n", "f:2:11 1",
	}, nodes)
	assert.True(t, strings.HasPrefix(e.Info().Text, "?msd_3 An"))
}

// reference groups operands the slow way: it splits at the last of the loosest operators.
func reference(tokens []string) string {
	for _, level := range []string{"<=>", "=>", "& | ^", "= != < >=", "+ -", "* / %"} {
		for i := len(tokens) - 2; i > 0; i -= 2 {
			if strings.Contains(" "+level+" ", " "+tokens[i]+" ") {
				return fmt.Sprintf("(%s %s %s)", tokens[i], reference(tokens[:i]), reference(tokens[i+1:]))
			}
		}
	}
	return tokens[0]
}

func TestPrecedenceAgainstReference(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	pick := func(choices string) string { all := strings.Fields(choices); return all[rng.IntN(len(all))] }
	term := func() []string {
		tokens := []string{pick("x y 3")}
		for range rng.IntN(4) {
			tokens = append(tokens, pick("+ - * / %"), pick("x y 3"))
		}
		return tokens
	}
	for range 500 {
		var tokens []string
		for range 1 + rng.IntN(6) {
			tokens = append(append(append(append(tokens, pick("& | ^ => <=>")), term()...), pick("= != < >=")), term()...)
		}
		text := strings.Join(tokens[1:], "")
		e, err := formula(text)
		require.NoError(t, err, text)
		require.Equal(t, reference(tokens[1:]), lisp(e), text)
	}
}

func TestFormulaLimits(t *testing.T) {
	nest := func(open, shut string, n int) string {
		return strings.Repeat(open, n) + "x=1" + strings.Repeat(shut, n)
	}
	for _, text := range []string{nest("(", ")", parser.MaxNesting), nest("~", "", parser.MaxNesting), nest("x=1 & ", "", 5000)} {
		_, err := formula(text)
		assert.NoError(t, err)
	}
	for _, text := range []string{
		nest("(", ")", parser.MaxNesting+1), nest("~", "", 90_000), nest("~(", ")", 600), nest("T[", "]", 2000),
		nest("if x=1 then 1 else ", "", 2000), nest("Ex x=1 & ", "", 15_000), nest("2**", "", 20_000),
	} {
		_, err := formula(text)
		assert.ErrorContains(t, err, "nested more than 1000 deep", text[:20])
	}
	_, err := formula(nest("x+", "", parser.MaxTokens))
	assert.ErrorContains(t, err, "too long")
	_, err = formula("x=" + strings.Repeat("9", 400_000))
	assert.ErrorContains(t, err, "more than 1048576 bits")
}

func TestConstants(t *testing.T) {
	for text, want := range map[string]string{
		"r*r - 1": "15", "-7/2": "-4", "7/_2": "-4", "-7%2": "1", "7%-2": "-1", "+3": "3", "-2**2": "-4", "(−1)**(2**70+1)": "-1",
		"10**25+1": "10000000000000000000000001", "1/0": "1:2: division by zero", "2**-1": "1:2: the exponent is negative",
		"9**9**9": "1:2: the constant has more than 1048576 bits", "A": "1:1: unknown parameter A",
		"f(1)": `1:2: expected an operator before "("`, "@1": `1:1: expected a constant, found "@1"`,
	} {
		value, err := parser.ParseConstant(parser.NewSource("", text), newEnv())
		if err != nil {
			assert.EqualError(t, err, want, text)
		} else {
			assert.Equal(t, want, value.String(), text)
		}
	}
}

func TestFoldRoundsDown(t *testing.T) {
	for x := int64(-9); x <= 9; x++ {
		for _, y := range []int64{-4, -1, 1, 3} {
			q, err := parser.Div.Fold(big.NewInt(x), big.NewInt(y))
			require.NoError(t, err)
			r, err := parser.Mod.Fold(big.NewInt(x), big.NewInt(y))
			require.NoError(t, err)
			assert.Equal(t, x, q.Int64()*y+r.Int64())
			fraction := float64(r.Int64()) / float64(y)
			assert.True(t, 0 <= fraction && fraction < 1, "%d %% %d = %v", x, y, r)
		}
	}
}
