package check_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/check"
)

// smallSpecs have every kind of statement between them, and check in a few milliseconds.
func smallSpecs() []string {
	return []string{
		`sequence a(n) [0 1 2 2] "a(n-1) + (if sum(j=0..1, a(a(n-1)+1-j)) = n then 1 else 0)";
		 let d(n) "a(n+1) - a(n)";
		 refute small "An a(n) < 5";
		 table d from 1;`,
		`sequence b(n) [0 1] "b(n-2) + 1";
		 let c(n) "n - 2*b(n)";
		 prove bounded "An b(n) <= n";
		 range c from 1;
		 range b;
		 limits b;`,
		`word G[n] "T[2*n+1] + PD[n]";
		 def twin "T[n] = T[n+1]";
		 prove apart "An $twin(n) => ~$twin(n+1)";
		 refute square "Ai,n n >= 1 => (T[i] != T[i+n] | G[i] < 2)";
		 prove many "In $power(n) & G[n] = 1";
		 table G digits 2;`,
		`base lsd_3;
		 reg ones lsd_3 "1*0*";
		 prove halves "An $ones(n) <=> $power(2*n+1)";
		 prove split "Ex,y x > 3 & 2*x + y % 2 = 3*y + 2";`,
		`sequence a(n) from 1 [2] least "An n>=1 => (a(n) < a(n+1) & a(n)%3 != 1)";
		 prove next "An n>=1 => a(n+1) = min(x: x > a(n) & x%3 != 1)";`,
		`sequence c(n) [1] "d(n) + 1" and d(n) from 1 "mex(c(n-1), d(n-1))";`,
		`base msd_fib;
		 prove isolated "An F[n] = 1 => F[n+1] = 0";`,
	}
}

func certificateOf(t testing.TB, spec string) string {
	s, err := certify.NewSession(certify.Options{Record: true})
	require.NoError(t, err)
	for r := range s.Run(t.Context(), "small.wal", []byte(spec)) {
		require.Equal(t, certify.OK, r.Status, "%s: %s", r.Name, r.Message)
	}
	var text strings.Builder
	_, err = s.Certificate().WriteTo(&text)
	require.NoError(t, err)
	return text.String()
}

var token = regexp.MustCompile(`"[^"]*"|[()]|[^\s()]+`)

// tamper makes one change: to a number (a transition, an output, a constant), to a word (a verdict,
// an operator, a name), or it drops a list (an item, a hint, an operand), or cuts the file.
func tamper(r *rand.Rand, text string) (changed, kind string) {
	spans := token.FindAllStringIndex(text, -1)
	anyOf := func(test func(string) bool) (start, end int) {
		for {
			if span := spans[r.IntN(len(spans))]; test(text[span[0]:span[1]]) {
				return span[0], span[1]
			}
		}
	}
	isNumber := func(s string) bool { _, err := strconv.Atoi(s); return err == nil }
	switch r.IntN(10) {
	case 0:
		return text[:r.IntN(len(strings.TrimSpace(text)))], "cut"
	case 1, 2:
		start, end := anyOf(func(s string) bool { return s == "(" })
		for ; strings.Count(text[start:end], "(") > strings.Count(text[start:end], ")"); end++ {
		}
		return text[:start] + text[end:], "drop"
	case 3, 4, 5:
		families := [][]string{
			{"true", "false"}, {"=", "!=", "<", "<=", ">", ">="}, {"+", "-", "*", "/", "%"}, {"and", "or", "xor", "=>", "<=>"},
			{"exists", "forall", "infinitely"}, {"msd", "lsd"}, {"min", "max"}, {"n", "i", "j", "x", "y"}, {"a", "b", "c", "d"}, {"T", "PD", "G"},
		}
		var family []string
		start, end := anyOf(func(s string) bool {
			i := slices.IndexFunc(families, func(f []string) bool { return slices.Contains(f, s) })
			if i >= 0 {
				family = slices.DeleteFunc(families[i], func(other string) bool { return other == s })
			}
			return i >= 0
		})
		return text[:start] + family[r.IntN(len(family))] + text[end:], "word"
	}
	start, end := anyOf(isNumber)
	n, _ := strconv.Atoi(text[start:end])
	return text[:start] + strconv.Itoa([]int{n + 1, max(n-1, 1-n), n + 2}[r.IntN(3)]) + text[end:], "number"
}

// An oracle rewrites what the checker printed as a spec, for the engine to judge. It reads only the printed text.
type oracle struct {
	spec  strings.Builder
	files fstest.MapFS
	base  string
	defs  []string
}

// exact rewrites the calls of a def, which the oracle has made a word so that its terms stay exact.
func (o *oracle) exact(text string) string {
	for _, name := range o.defs {
		text = regexp.MustCompile(`\$`+name+`\(((?:[^()]|\([^()]*\))*)\)`).ReplaceAllString(text, name+"[$1] = 1")
	}
	return text
}

func (o *oracle) store(folder, name, listing string) {
	states := regexp.MustCompile(`state (\d+), output (-?\d+):`).ReplaceAllString(listing, "$1 $2")
	edges := regexp.MustCompile(` (\d+)->(\d+)`).ReplaceAllString(states, "\n$1 -> $2")
	o.files[folder+"/"+name+".txt"] = &fstest.MapFile{Data: []byte(o.base + "\n" + edges + "\n")}
}

// addressing lists the automaton of a coding and a morphism, as the checker prints them.
func addressing(text string) (listing string) {
	coding, morphism, _ := strings.Cut(text, ";")
	for rule := range strings.SplitSeq(morphism, ", ") {
		letters := strings.Fields(rule)
		output := letters[0]
		if _, rest, ok := strings.Cut(coding, output+" -> "); ok {
			output, _, _ = strings.Cut(rest, ",")
		}
		listing += fmt.Sprintf("\nstate %s, output %s:", letters[0], output)
		for digit, to := range letters[2:] {
			listing += fmt.Sprintf(" %d->%s", digit, to)
		}
	}
	return listing
}

func (o *oracle) add(t *testing.T, f check.Finding) {
	line, listing, _ := strings.Cut(o.exact(f.Statement), "\n")
	rewrite := func(pattern, template string) string {
		re := regexp.MustCompile("^" + pattern + "$")
		require.Regexp(t, re, line)
		return re.ReplaceAllString(line, template)
	}
	say := func(pattern, template string) { fmt.Fprintln(&o.spec, rewrite(pattern, template)) }
	switch f.Command {
	case "spec", "remark":
	case "numeration":
		if o.base = "msd_fib"; f.Status == check.Defined {
			o.base = rewrite(`\w+ is base (\d+), read from the (\w+)`, "${2}_$1")
		}
		fmt.Fprintf(&o.spec, "base %s;\n", o.base)
	case "predicate":
		if f.Status == check.Given {
			o.store("Automata Library", f.Name, listing)
		} else {
			say(`\$(\w+) holds where the digits, padded to some length, match (.*)`, "reg $1 "+o.base+` "$2";`)
		}
	case "word":
		if f.Status != check.Given {
			listing = addressing(rewrite(`\w+ is (?:the image under \[(.*)\] of )?the fixed point of \[(.*)\] that starts with 0`, "$1;$2"))
		}
		o.store("Word Automata Library", f.Name, listing)
	case "def":
		o.defs = append(o.defs, f.Name)
		say(`\$(\w+)\((\w+)\) means (.*)`, `word $1[$2] "if ($3) then 1 else 0";`)
	case "let":
		say(`(.*?) = (.*)`, `let $1 "$2";`)
	case "defword":
		say(`(.*?) = (.*) where that is defined, else 0`, `word $1 "$2";`)
	case "sequence":
		say(`one sequence starts (.*) and goes on with (.*?) = (.*)`, `sequence $2 $1 "$3";`)
	case "least":
		say(`(\w+) is the lexicographically least sequence of naturals that is 0 below (\d+), starts (.*) there, and has (.*)`, `sequence $1(n) from $2 $3 least "$4";`)
	case "sequences":
		rules := regexp.MustCompile(`\w+ is 0 below (\d+), starts (.*) there, and goes on with (.*?) = (.*)`).ReplaceAllString(listing, `$3 from $1 $2 "$4"`)
		fmt.Fprintf(&o.spec, "sequence %s;\n", strings.ReplaceAll(rules, "\n", " and "))
	case "claim":
		if strings.Contains(line, "; first at") {
			say(`\w+ is (\w+): (.*); first at (.*)`, `refute c "$1($2)" at $3;`)
		} else {
			say(`\w+ is (\w+): (.*)`, `refute c "$1($2)";`)
		}
	case "table":
		o.store("Word Automata Library", "Table", listing)
		if !strings.Contains(line, "digits only") {
			line += ", up to 40 digits only"
		}
		say(`\w+\[(\w)\] = (.*) where \w >= (\S+) and that is defined, else 0, up to (\d+) digits only`,
			`prove c "A$1 $1 < `+o.base[len("msd_"):]+`**$4 => Table[$1] = (if ($1 >= $3 & $2 = $2) then $2 else 0)";`)
	case "range", "infinite":
		line = strings.Replace(line, "infinitely many", "infinite", 1)
		say(`for (\w) with (.*), the values of (.*) are (.*)`, `let f($1) "if ($2) then $3 else Undefined[-1]"; range f = $4;`)
	case "limits":
		say(`for (\w) with (.*), (.*) / \w has liminf (.*) and limsup (.*)`, `let f($1) "$3"; limits f along "$2" = $4, $5;`)
		for _, end := range regexp.MustCompile(`its (inf|sup) is (-?\d+)/?(\d*), first attained at (-?\d+)`).FindAllStringSubmatch(listing, -1) {
			excess := fmt.Sprintf("(%s)*(%s*f(m) - (%s)*m)", map[string]string{"inf": "-1", "sup": "1"}[end[1]], cmp.Or(end[3], "1"), end[2])
			where := rewrite(`for (\w) with (.*), .* has liminf .*`, "m>=1 & (E$1 $1=m & ($2))")
			fmt.Fprintf(&o.spec, `prove c "Am (%s) => %s <= 0"; refute c "Am (%[1]s) => %s < 0" at m = %s;`, where, excess, end[4])
		}
	default:
		require.Fail(t, "the oracle does not know this finding", "%v", f)
	}
}

// judge returns the worst status that the engine gives to the findings that passed.
func judge(t *testing.T, all []check.Finding) (worst certify.Status, spec string) {
	o := &oracle{files: fstest.MapFS{}}
	for _, f := range all {
		if f.Status != check.Rejected && f.Status != check.NotChecked {
			o.add(t, f)
		}
	}
	o.store("Word Automata Library", "Undefined", "0 0")
	spec = strings.NewReplacer(`"true(`, `"~(`, `"false(`, `"(`).Replace(o.spec.String())
	o.files["oracle.wal"] = &fstest.MapFile{Data: []byte(spec)}
	s, err := certify.NewSession(certify.Options{Bundled: o.files, KeepGoing: true})
	require.NoError(t, err)
	worst = certify.OK
	for r := range s.RunFile(t.Context(), "specs/oracle.wal") {
		if r.Status != certify.OK {
			spec += fmt.Sprintf("line %d: %s %s\n", r.Line, r.Status, r.Message)
		}
		if worst != certify.Failed && r.Status != certify.OK {
			worst = r.Status
		}
	}
	return worst, spec
}

func TestTampering(t *testing.T) {
	const attemptsEach = 2500
	outcomes := map[string]int{}
	for i, spec := range smallSpecs() {
		original, r := certificateOf(t, spec), rand.New(rand.NewPCG(6, uint64(i)))
		tried, printed := map[string]bool{}, map[string]bool{}
		for attempt := range attemptsEach {
			text, kind := original, "none"
			if attempt > 0 {
				text, kind = tamper(r, original)
			}
			if tried[text] {
				continue
			}
			tried[text] = true
			all, summary, err := findings(t.Context(), []byte(text), check.Limits{Memory: 4 << 20})
			full := err == nil && summary.Rejected+summary.NotChecked == 0
			require.True(t, kind != "none" || full, "the original does not check: %v %v", err, all)
			require.True(t, kind != "cut" || err != nil, "a cut file was read:\n%s", text)
			if !full {
				outcomes["refused"]++
				continue
			}
			outcomes["passed"]++
			if key := fmt.Sprint(all); !printed[key] {
				printed[key] = true
				status, spec := judge(t, all)
				require.Equal(t, certify.OK, status, "the checker passed\n%s\nbut the engine says\n%s", text, spec)
				outcomes["confirmed"]++
			}
		}
	}
	t.Log(outcomes)
	assert.Greater(t, outcomes["refused"], 2000)
	assert.Greater(t, outcomes["confirmed"], 50, "too few changes reach the oracle to test anything")
}

// TestTheOracleCanObject presents every statement of a rejected certificate as verified.
func TestTheOracleCanObject(t *testing.T) {
	specs := smallSpecs()
	for _, c := range []struct{ spec, old, changed string }{
		{specs[0], "(apply a n) 5)", "(apply a n) 6)"},
		{specs[0], "(apply d n) 1 0", "(apply d n) 2 0"},
		{specs[1], "bounded true", "bounded false"},
		{specs[1], "(-1 0)", "(-1 0 1)"},
		{specs[1], "(real (1) 2) (attained", "(real (2) 3) (attained"},
		{specs[2], "(not (call twin (+ n 1)))", "(call twin (+ n 1))"},
	} {
		original := certificateOf(t, c.spec)
		require.Contains(t, original, c.old)
		all, summary, err := findings(t.Context(), []byte(strings.Replace(original, c.old, c.changed, 1)), check.Limits{})
		require.NoError(t, err)
		require.Equal(t, 1, summary.Rejected+summary.NotChecked, c.changed)
		for i, f := range all {
			if f.Status == check.Rejected || f.Status == check.NotChecked {
				all[i].Status = check.Verified
			}
		}
		status, spec := judge(t, all)
		assert.Equal(t, certify.Failed, status, spec)
	}
}
