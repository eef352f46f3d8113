package certificate

import (
	"context"
	"encoding/binary"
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
	lemmaWork      = 1 << 29 // of one operation on automata, which is a second or two
	easySubsets    = 1 << 18 // transitions that plain subsets may visit, besides a few passes over the automaton
	maxTransitions = 1 << 19 // of a lemma or a def; four times as many in a document, which keeps it well under 64 MiB
)

// hints adds the lemmas that the quantifiers within e need, innermost first. One that cannot be built ends the search.
func (t *Translator) hints(e *resolve.Expr) {
	if t.mixes() || t.bare {
		return
	}
	var visit func(e *resolve.Expr)
	visit = func(e *resolve.Expr) {
		for _, arg := range e.Args {
			visit(arg)
		}
		if (e.Op != resolve.Exists && e.Op != resolve.ForAll) || len(e.Free()) == 0 {
			return
		}
		if g := inductive(e); (g == nil || t.lemmas[t.heading(g)] == "") && t.easy(e) {
			return
		} else if g == nil || t.current.Signed() || attempt(func() { t.cite(e, g) }) != nil {
			t.cite(e, generalize(e, nil, false))
		}
	}
	_ = attempt(func() { visit(e) }) // the checker will do what it can without
}

// cite makes e an instance of a lemma, which it first states if it is new.
func (t *Translator) cite(e *resolve.Expr, g *general) {
	heading := t.heading(g)
	if t.lemmas[heading] == "" {
		listing := t.listing(t.compile(g.formula, g.params))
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
	t.hints(g.formula.Last())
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

// compile returns the automaton of a formula over the given variables, as naturals.
func (t *Translator) compile(f *resolve.Expr, vars []*resolve.Var) *presburger.Relation {
	ctx, n := automaton.LimitWork(t.ctx, lemmaWork), t.current.Numeration
	var names []presburger.Var
	var params []*resolve.Var
	renamed := map[*resolve.Var]*resolve.Expr{}
	for i, v := range vars {
		p := &resolve.Var{Name: v.Name, Num: n}
		p.Text = "#" + strconv.Itoa(i)
		names, params, renamed[v] = append(names, presburger.Var(p.Text)), append(params, p), p.Expr()
	}
	var exact func(e *resolve.Expr) *resolve.Expr
	exact = func(e *resolve.Expr) *resolve.Expr {
		x := e.Map(exact)
		if x.Digits, x.Within, x.Fault = nil, nil, nil; e.Op == resolve.Index || e.Op == resolve.Call {
			x.Symbol = abort.Must(e.Symbol.OnNumbers(ctx, n))
		}
		return x
	}
	env := lower.Env{Compiler: t.compiler, Base: n, Plain: true}
	core := abort.Must(env.Formula(ctx, &resolve.Statement{Expr: exact(f.Substitute(renamed)), Params: params}))
	return abort.Must(t.compiler.CompileOver(ctx, core, names, slices.Repeat([]*presburger.Numeration{n}, len(vars))))
}

// easy reports whether plain subsets soon remove a quantifier, from the most significant digit as the checker reads.
func (t *Translator) easy(e *resolve.Expr) bool {
	body, vars := e.Last(), freeIn(e)
	if e.Op == resolve.ForAll {
		body = resolve.New(resolve.Not, body)
	}
	return attempt(func() {
		ctx, d := automaton.LimitWork(t.ctx, lemmaWork), t.compile(body, slices.Concat(vars, e.Vars)).DFA
		if t.current.Order() == presburger.LSD {
			d = abort.Must(d.Reverse(ctx))
		}
		kept := abort.Must(presburger.Alphabet(slices.Repeat([]*presburger.Numeration{t.current.Numeration}, len(vars))))
		subsets(ctx, d, kept, easySubsets+8*d.Transitions())
	}) == nil
}

// subsets runs the subset construction on the first tracks of d, and aborts if it visits too many transitions.
func subsets(ctx context.Context, d *automaton.DFA, kept automaton.Alphabet, limit int) {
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
		if abort.Check(ctx.Err()); limit < 0 {
			refuse("the subsets are too many")
		}
		for _, image := range images {
			slices.Sort(image)
			if image = slices.Compact(image); !seen[pack(image)] {
				seen[pack(image)], queue = true, append(queue, image)
			}
		}
	}
}
