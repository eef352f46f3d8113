package certificate

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/presburger"
)

// The checker removes a quantifier by plain subsets. Where that is slow, the certificate gives the result as a lemma,
// which is quicker to confirm than to find. A lemma is the minimal automaton of a formula that is chosen from the
// statement alone, under limits that count work and not time. So it does not depend on which method of the engine won.

const (
	lemmaWork      = 1 << 29 // of one operation on automata, which is a few seconds
	bodyWork       = 1 << 26 // the same, for what the checker must build too
	easySubsets    = 1 << 18 // transitions that plain subsets may visit, besides a few passes over the automaton
	maxLetters     = 1 << 16 // of either
	fewVariables   = 4       // for which a product is cheap
	maxTransitions = 1 << 19 // of a lemma or a def; four times as many in a document, which keeps it well under 64 MiB
)

// claimed returns the item of a sentence. The checker projects none of its leading quantifiers. If those ask for a witness that
// the sentence does not name, and the rest is no plain product, it gets an example.
func (t *Translator) claimed(s *Sentence) string {
	vars, matrix, want := leading(s.Body, s.Verdict)
	var example []*big.Int
	if vars == nil {
		_, matrix, _ = leading(s.Body, !s.Verdict)
	} else if s.Witness == nil && !t.mixes() && !t.bare && (len(vars) > fewVariables || matrix.Contains(quantifier)) {
		_ = seek(func() {
			env, goal := t.lowering(wanted(matrix, want), vars)
			example = abort.Must(env.Least(automaton.LimitWork(t.ctx, bodyWork), goal))
		})
	}
	if example == nil {
		t.hints(matrix, nil)
		return list(t.sentence(s)...)
	}
	t.hints(matrix, vars)
	return list(append(t.sentence(s), "()", list("example", listOf(example)))...)
}

// seek looks for a hint. The checker does what it can without one, so not even a fault in the engine may end the run here.
func seek(search func()) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%v", fault)
		}
	}()
	return attempt(search)
}

// leading returns the variables of the first quantifiers that ask for a witness when f is wanted true, or else false, and what is left.
func leading(f *resolve.Expr, want bool) (vars []*resolve.Var, matrix *resolve.Expr, wanted bool) {
	for ; f.Op == resolve.Not || quantifier(f) && (f.Op == resolve.Exists) == want; f = f.Last() {
		vars, want = append(vars, f.Vars...), want != (f.Op == resolve.Not)
	}
	return vars, f, want
}

func quantifier(e *resolve.Expr) bool { return e.Op == resolve.Exists || e.Op == resolve.ForAll }

func wanted(f *resolve.Expr, want bool) *resolve.Expr {
	if want {
		return f
	}
	return resolve.New(resolve.Not, f)
}

// hints adds the lemmas that the quantifiers within e need when some variables are fixed, innermost first. One that cannot be built ends the search.
func (t *Translator) hints(e *resolve.Expr, fixed []*resolve.Var) {
	var visit func(e *resolve.Expr)
	visit = func(e *resolve.Expr) {
		for _, arg := range e.Args {
			visit(arg)
		}
		if !quantifier(e) || !slices.ContainsFunc(freeIn(e), func(v *resolve.Var) bool { return !slices.Contains(fixed, v) }) {
			return
		}
		g, easy, tooLarge := inductive(e), false, error(nil)
		if g == nil || t.lemmas[t.heading(g)] == "" {
			tooLarge = attempt(func() { easy = t.easy(e) })
		}
		if !easy && (g == nil || t.current.Signed() || attempt(func() { t.cite(e, g) }) != nil) {
			abort.Check(tooLarge)
			t.cite(e, generalize(e, nil, false))
		}
	}
	if !t.mixes() && !t.bare && lower.IsLimit(seek(func() { visit(e) })) {
		t.items = append(t.items, Note{"remark", t.command, "a limit was reached before a quantifier had its lemma"})
	}
}

// cite makes e an instance of a lemma, which it first states if it is new.
func (t *Translator) cite(e *resolve.Expr, g *general) {
	heading := t.heading(g)
	if t.lemmas[heading] == "" {
		listing := t.listing(t.compile(g.formula, g.params, lemmaWork))
		if listing == "" {
			refuse("the lemma is too large")
		}
		t.stated++
		t.lemmas[heading] = "l" + strconv.Itoa(t.stated)
		parts := []string{"lemma", t.lemmas[heading], listOf(g.params), t.lemmaTree(g), listing}
		if g.induction != nil {
			parts = append(parts, g.induction.Text)
		}
		t.items = append(t.items, text(list(parts...)))
	}
	parts := []string{"by", t.lemmas[heading]}
	for _, arg := range g.args {
		parts = append(parts, tree(arg))
	}
	t.by[e] = list(parts...)
}

// heading is the same for two lemmas only if they are the same, as long as no name is redefined.
func (t *Translator) heading(g *general) string {
	return t.current.Name() + listOf(g.params) + tree(g.formula)
}

// lemmaTree writes the formula of a lemma, whose inner quantifiers may need lemmas of their own.
func (t *Translator) lemmaTree(g *general) string {
	t.hints(g.formula.Last(), nil)
	return t.tree(g.formula)
}

// listing writes the automaton of a lemma or a def, or returns nothing if there is no room for it.
func (t *Translator) listing(r *presburger.Relation) string {
	size := r.DFA.Transitions() + r.DFA.States()
	if size > maxTransitions || t.transitions+size > 4*maxTransitions {
		return ""
	}
	t.transitions += size
	return listings([]presburger.Word{{Tracks: r.Tracks, DFAO: r.DFA.DFAO()}})[0]
}

// compile returns the automaton of a formula over the given variables.
func (t *Translator) compile(f *resolve.Expr, vars []*resolve.Var, work int) *presburger.Relation {
	if math.Pow(float64(len(t.current.Digits())), float64(len(vars))) > maxLetters {
		refuse("its alphabet is too wide")
	}
	ctx := automaton.LimitWork(t.ctx, work)
	env, s := t.lowering(f, vars)
	var names []presburger.Var
	for _, p := range s.Params {
		names = append(names, presburger.Var(p.Text))
	}
	return abort.Must(t.compiler.CompileOver(ctx, abort.Must(env.Formula(ctx, s)), names, slices.Repeat([]*presburger.Numeration{env.Base}, len(vars))))
}

// lowering returns a formula of the format as the engine takes it, over variables that range as quantified ones do.
func (t *Translator) lowering(f *resolve.Expr, vars []*resolve.Var) (lower.Env, *resolve.Statement) {
	n, s, renamed := t.current.Numeration, &resolve.Statement{}, map[*resolve.Var]*resolve.Expr{}
	for i, v := range vars {
		p := &resolve.Var{Name: v.Name, Num: n}
		p.Text = "#" + strconv.Itoa(i)
		s.Params, renamed[v] = append(s.Params, p), p.Expr()
	}
	var exact func(e *resolve.Expr) *resolve.Expr
	exact = func(e *resolve.Expr) *resolve.Expr {
		x := e.Map(exact)
		if x.Digits, x.Within, x.Fault = nil, nil, nil; e.Op == resolve.Index || e.Op == resolve.Call {
			x.Symbol = abort.Must(e.Symbol.OnNumbers(t.ctx, n))
		}
		return x
	}
	s.Expr = exact(f.Substitute(renamed))
	return lower.Env{Compiler: t.compiler, Base: n, Plain: true}, s
}

// easy reports whether plain subsets soon remove a quantifier, from the most significant digit as the checker reads. It aborts if the body is too large.
func (t *Translator) easy(e *resolve.Expr) bool {
	vars := freeIn(e)
	d := t.compile(wanted(e.Last(), e.Op == resolve.Exists), slices.Concat(vars, e.Vars), bodyWork).DFA
	if t.current.Order() == presburger.LSD {
		d = abort.Must(d.Reverse(automaton.LimitWork(t.ctx, bodyWork)))
	}
	kept := abort.Must(presburger.Alphabet(slices.Repeat([]*presburger.Numeration{t.current.Numeration}, len(vars))))
	return subsets(d, kept, easySubsets+8*d.Transitions())
}

// subsets runs the subset construction on the first tracks of d, and reports whether it ends within so many transitions.
func subsets(d *automaton.DFA, kept automaton.Alphabet, limit int) bool {
	start := []automaton.State{0}
	for i := 0; i < len(start); i++ {
		for l, to := range d.Edges(start[i]) {
			if limit--; l%kept.Size() == 0 && !slices.Contains(start, to) && limit > 0 {
				start = append(start, to)
			}
		}
	}
	pack := func(set []automaton.State) string {
		return string(abort.Must(binary.Append(nil, binary.LittleEndian, set)))
	}
	seen, queue := map[string]bool{}, [][]automaton.State{start}
	for ; len(queue) > 0; queue = queue[1:] {
		images := map[automaton.Letter][]automaton.State{}
		for _, q := range queue[0] {
			for l, to := range d.Edges(q) {
				images[l%kept.Size()], limit = append(images[l%kept.Size()], to), limit-1
			}
		}
		if limit < 0 {
			return false
		}
		for _, image := range images {
			slices.Sort(image)
			if image = slices.Compact(image); !seen[pack(image)] {
				seen[pack(image)], queue = true, append(queue, image)
			}
		}
	}
	return true
}
