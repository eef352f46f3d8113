package spectest_test

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/check"
	"github.com/certify/certify/certify/internal/tests/scripttest"
)

// A spec is generated one command at a time, and each is run and compared with brute force at once.
type spec struct {
	generator
	t       *testing.T
	session *certify.Session
	prelude string            // the stored words, and the commands that define something
	claims  map[string]string // the text of each, by name
	seen    map[string]int    // how often each kind of case came up
}

// newSpec starts a spec, with the name of the test as its seed.
func newSpec(t *testing.T, s numeration, seen map[string]int) *spec {
	p := &spec{t: t, claims: map[string]string{}, seen: seen}
	p.Rand, p.numeration = rand.New(rand.NewChaCha8(sha256.Sum256([]byte(t.Name())))), s
	files := map[string]string{}
	for _, name := range []string{"U", "W"} {
		w := randomDFAO(p.Rand, s, name == "W")
		p.definitions = with(p.definitions, use{"index", name}, &definition{command: "stored", vars: []string{"n"}, outputs: w.outputs, stored: w})
		files["Word Automata Library/"+name+".txt"] = w.file(s)
		p.prelude += fmt.Sprintf("# Word Automata Library/%s.txt is %q\n", name, w.file(s))
	}
	p.session = scripttest.Session(t, certify.Options{Home: scripttest.Folder(t, files), Record: true, MaxMemory: 512 << 20})
	p.define("base %v;", s)
	return p
}

// run runs one command, which must not be in error. It is in a loop if that is where the param s comes from.
func (p *spec) run(command string) (r certify.Result, text string) {
	keyword, _, _ := strings.Cut(command, " ")
	if s, ok := p.params["s"]; ok {
		command = fmt.Sprintf("for s = %d..%[1]d; %s end;", s, command)
	}
	for _, result := range scripttest.Run(p.t, p.session, command) {
		require.Contains(p.t, []certify.Status{certify.OK, certify.Failed}, result.Status, "%s%s\n%s", p.prelude, command, result.Message)
		if result.Command == keyword {
			r = result
		}
	}
	return r, command + "\n"
}

func (p *spec) define(format string, args ...any) certify.Result {
	r, text := p.run(fmt.Sprintf(format, args...))
	p.prelude += text
	return r
}

// decide runs a prove or an eval, and returns a spec that repeats it.
func (p *spec) decide(keyword, sentence string) (r certify.Result, repeat string) {
	name := fmt.Sprint("c", len(p.claims))
	r, text := p.run(fmt.Sprintf("%s %s %q;", keyword, name, sentence))
	p.claims[name] = p.prelude + text
	require.NotNil(p.t, r.Verdict, p.claims[name])
	return r, p.claims[name]
}

// box returns the points at which a formula is compared, in increasing order, and the formula that holds at just those.
func (p *spec) box(vars []string) (points []point, within string) {
	low, high := 0, 11/max(len(vars), 1)
	if p.signed() {
		low, high = -high/2, high/2+1
	}
	points, conditions := []point{{}}, []string{}
	for _, v := range vars {
		var longer []point
		for _, at := range points {
			for n := low; n <= high; n++ {
				longer = append(longer, with(at, v, variable(n)))
			}
		}
		points, conditions = longer, append(conditions, fmt.Sprintf("%s>=%v & %[1]s<=%[3]d", v, number(low), high))
	}
	return points, "(" + strings.Join(conditions, " & ") + ")"
}

func (p *spec) evaluator(keyword string) evaluator {
	return evaluator{world: p.world, walnut: keyword != "prove", undefined: func(*expr, point) { p.seen["an undefined read"]++ }}
}

// compare has the engine confirm the truth table of f, and find its least counterexample.
func (p *spec) compare(keyword string, vars []string, f *expr) {
	points, within := p.box(vars)
	rows, counterexample := []string{"0=1"}, ""
	for _, at := range points {
		var row []string
		for _, v := range vars {
			row = append(row, fmt.Sprintf("%s = %d", v, at[v].n))
		}
		if p.evaluator(keyword).holds(f, at) {
			rows = append(rows, "("+strings.Join(row, " & ")+")")
		} else {
			counterexample = cmp.Or(counterexample, strings.Join(row, ", "))
		}
	}
	all := "A" + strings.Join(vars, ",") + " "
	r, repeat := p.decide(keyword, fmt.Sprintf("%s%s => (%v <=> (%s))", all, within, f, strings.Join(rows, " | ")))
	require.True(p.t, *r.Verdict, "the engine differs from brute force at %v in\n%s", r.Witness, repeat)
	p.count(keyword, f, scope{})
	if len(rows) > 1 && counterexample != "" {
		p.seen["a formula that is not constant"]++
	}

	bounded := p.IntN(2) == 0
	if !bounded { // beyond the box, the checker is the judge
		within = fmt.Sprintf("%s=%[1]s", strings.Join(vars, "+"))
	}
	r, repeat = p.decide(keyword, fmt.Sprintf("%s%s => %v", all, within, f))
	require.False(p.t, *r.Verdict && counterexample != "", "it is false at %s:\n%s", counterexample, repeat)
	if bounded {
		require.Equal(p.t, counterexample == "", *r.Verdict, repeat)
		if keyword == "prove" && !p.signed() {
			require.Equal(p.t, counterexample, r.Witness.String(), repeat)
		}
	}
}

// count notes the kinds of case in a tree that was compared.
func (p *spec) count(keyword string, e *expr, in scope) {
	_, param := p.params[e.name]
	_, bound := in[e.name]
	binds := e.op == "sum" || e.op == "E" || e.op == "A"
	d := p.definitions[use{e.op, e.name}]
	for kind, met := range map[string]bool{
		"a formula as an argument":        e.op == "argument",
		"a formula in the index of a sum": e.op == "argument" && in[e.name],
		"a sum with variable bounds":      e.op == "sum" && e.args[0].op != "number",
		"a word with gaps":                d != nil && d.stored != nil && e.name == "W",
		"a sequence in a negative base":   d != nil && d.command == "sequence" && p.signed(),
		"a name that has since changed":   d != nil && d.body != nil && p.outdated(d, d.body),
		"abs":                             e.op == "abs",
		"min":                             e.op == "min",
		"max":                             e.op == "max",
		"a hidden param":                  binds && param,
		"a hidden variable":               binds && bound,
	} {
		if met {
			p.seen[keyword+": "+kind]++
		}
	}
	for i, arg := range e.args {
		if binds && i == 2 {
			in = with(in, e.name, e.op == "sum")
		}
		p.count(keyword, arg, in)
	}
}

// outdated reports whether e, in the body of d, names something that has been defined again.
func (p *spec) outdated(d *definition, e *expr) bool {
	u := use{e.op, e.name}
	return d.definitions[u] != p.definitions[u] || slices.ContainsFunc(e.args, func(arg *expr) bool { return p.outdated(d, arg) })
}

func (p *spec) variables(most int) (vars []string, in scope) {
	in = scope{}
	for range p.between(1, most) {
		if v := p.binder(); !slices.Contains(vars, v) {
			vars, in[v] = append(vars, v), false
		}
	}
	return vars, in
}

// accepted reports whether the command takes f, as far as the evaluator can tell.
func (p *spec) accepted(keyword string, vars []string, f *expr) bool {
	refused, at := false, point{}
	for _, v := range vars {
		at[v] = variable(9)
	}
	evaluator{world: p.world, walnut: keyword != "prove", refused: &refused}.holds(f, at)
	return !refused
}

func (p *spec) claim(keyword string) {
	for {
		vars, in := p.variables(2)
		if f := p.formula(in, p.between(1, 3)); p.accepted(keyword, vars, f) {
			p.compare(keyword, vars, f)
			return
		}
	}
}

// add gives a name its meaning, and compares that with the engine's.
func (p *spec) add(u use, d *definition) {
	p.definitions = with(p.definitions, u, d)
	args := []*expr{name("x"), name("y")}[:len(d.vars)]
	vars, e := []string{"x", "y"}[:len(args)], named(u.op, u.name, args...)
	if u.op == "call" {
		p.compare(pick(&p.generator, "prove", "eval"), vars, e)
		return
	}
	if u.op == "apply" {
		args[0] = form("-", args[0], number(2)) // to reach below 0 in the naturals too
	}
	points, _ := p.box(vars)
	var rows []string
	for _, at := range points {
		row := fmt.Sprintf("~(%v = %[1]v)", e)
		if v := p.evaluator("prove").term(e, at); !v.undefined {
			row = fmt.Sprintf("%v = %d", e, v.n)
		}
		rows = append(rows, "("+strings.NewReplacer("x", number(at["x"].n).String(), "y", number(at["y"].n).String()).Replace(row)+")")
	}
	if d.command == "sequence" {
		rows = append(rows, fmt.Sprintf("(Ax x<0 => %s(x) = 0)", u.name))
	}
	r, repeat := p.decide("prove", strings.Join(rows, " & "))
	require.True(p.t, *r.Verdict, "the engine differs from brute force in\n%s", repeat)
}

func (p *spec) definition(command string) {
	g := &p.generator
	d, f := &definition{world: p.world, command: command}, use{"apply", pick(g, "f", "g")}
	var in scope
	switch command {
	case "let":
		d.vars, in = p.variables(2)
		d.body = p.term(in, 2)
		p.define(`let %s(%s) "%v";`, f.name, strings.Join(d.vars, ", "), d.body)
	case "word":
		f, d.outputs = use{"index", pick(g, "G", "G", "U")}, []int{0, 1, 2}
		d.vars, in = p.variables(1)
		d.body = form("%", p.term(in, 2), number(3))
		p.define(`word %s[%s] "%v";`, f.name, d.vars[0], d.body)
	case "sequence":
		d.vars, _ = p.variables(1)
		d.body, d.definitions = p.rule(f.name, name(d.vars[0])), with(d.definitions, f, d)
		d.terms = pick(g, []int{0}, []int{0, 1}, []int{p.IntN(3)}, []int{p.IntN(3), p.IntN(3), p.IntN(3)})
		p.define(`sequence %s(%s) %v "%v";`, f.name, d.vars[0], d.terms, d.body)
	case "def":
		f, d.vars = use{"call", pick(g, "p", "q")}, []string{"x", "y"}[:p.between(1, 2)]
		for in = (scope{"x": false, d.vars[len(d.vars)-1]: false}); d.body == nil || !p.accepted("def", d.vars, d.body); {
			// The comparison keeps every variable as a track.
			d.body = form("^", p.formula(in, 2), form("=", form("+", name("x"), name(d.vars[len(d.vars)-1])), number(4)))
		}
		r := p.define(`def %s "%v";`, f.name, d.body)
		require.Equal(p.t, d.vars, r.Variables, p.prelude)
	}
	p.add(f, d)
}

// check requires that the checker rejects nothing in the certificate of the run.
func (p *spec) check() {
	var text bytes.Buffer
	_, err := p.session.Certificate().WriteTo(&text)
	require.NoError(p.t, err)
	_, err = check.Run(p.t.Context(), text.Bytes(), check.Limits{Memory: 16 << 20}, func(f check.Finding) {
		require.NotEqual(p.t, check.Rejected, f.Status, "%v\nfrom\n%s", f, cmp.Or(p.claims[f.Name], p.prelude))
		if f.Command == "claim" && f.Status == check.Verified {
			p.seen["a verified claim"]++
		}
	})
	require.NoError(p.t, err, p.prelude)
	p.seen["a claim"] += len(p.claims)
}

// export requires that each statement for Coq has the engine's verdict, without which the export finds no proof.
func (p *spec) export() {
	omitted, err := p.session.Certificate().ExportCoq(p.t.Context(), p.t.TempDir())
	require.NoError(p.t, err, p.prelude)
	require.NotContains(p.t, strings.Join(omitted, "\n"), "do not prove it", p.prelude)
}

// generate runs the commands in turn. The first has its own r, before there is a param of that name.
func (p *spec) generate(commands []string) {
	for i, command := range commands {
		if i == 1 {
			p.params = with(p.params, "r", p.between(0, 3))
			p.define("param r = %d;", p.params["r"])
		}
		if i > 0 {
			p.params = with(p.params, "s", p.between(-1, 3))
		}
		if command == "prove" || command == "eval" {
			p.claim(command)
		} else {
			p.definition(command)
		}
	}
	if p.check(); p.k >= 2 {
		p.export()
	}
}

func TestRandomSpecs(t *testing.T) {
	count, err := strconv.Atoi(cmp.Or(os.Getenv("CERTIFY_SPECS"), "3"))
	require.NoError(t, err)
	seen, skipped := map[string]int{}, 0
	for _, plan := range []struct{ name, commands, favoured string }{
		{"mixed", "let prove eval sequence prove eval def prove eval word prove eval", ""},
		{"names", "let let word def let word def let prove eval prove eval", "apply index"},
		{"sequences", "sequence sequence prove eval sequence sequence prove eval", "apply"},
		{"sums", "sequence prove eval let prove eval prove eval def", "sum sum index"},
		{"signs", "eval eval eval eval eval eval def prove", "- - zero sum"},
		{"gaps", "eval prove eval prove word def eval prove", "index index - *"},
	} {
		for _, s := range []numeration{{k: 2}, {k: 2, lsd: true}, {k: 3}, {k: -2}, {k: -2, lsd: true}, {k: 0}} {
			for seed := range count {
				skipped++
				t.Run(fmt.Sprint(plan.name, "/", s, "/", seed), func(t *testing.T) {
					skipped--
					p := newSpec(t, s, seen)
					p.favoured = strings.Fields(plan.favoured)
					p.generate(strings.Fields(plan.commands))
				})
			}
		}
	}
	if t.Log(seen); t.Failed() || skipped > 0 {
		return
	}
	assert.Greater(t, seen["a verified claim"], seen["a claim"]*9/10)
	assert.Greater(t, seen["a formula that is not constant"], seen["a claim"]/8)
	assert.Positive(t, seen["an undefined read"])
	for _, kind := range []string{
		"a formula as an argument", "a formula in the index of a sum", "a sequence in a negative base",
		"a sum with variable bounds", "a word with gaps", "abs", "min", "max",
		"a name that has since changed", "a hidden param", "a hidden variable",
	} {
		assert.Positive(t, seen["prove: "+kind], kind)
		assert.Positive(t, seen["eval: "+kind], kind)
	}
}
