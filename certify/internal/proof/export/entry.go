package export

import (
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/algebra/algebraic"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/proof/certificate"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/presburger"
)

// A meaning is what stands for a name in the script.
type meaning struct {
	*graph
	let *certificate.Definition // nil for any other kind
}

// decide asks Walnut for the truth of a sentence.
func (s *script) decide(suffix string, want bool, sentence *resolve.Expr) {
	_, sentence = s.open(nil, sentence)
	s.eval(s.entry+suffix, want, s.formula(sentence))
}

func (s *script) define(d *certificate.Definition) {
	var made meaning
	switch d.Kind {
	case "predicate":
		s.paragraph("$%s is given, in", s.entry)
		made.graph = &graph{predicate: predicate{name: s.store(library.Predicate, s.entry, d.Automata[0])}}
	case "word":
		s.paragraph("%s is given, in", s.entry)
		made.graph = s.word(d)
	case "def":
		s.paragraph("$%s(%s) means %s", s.entry, names(d.Vars), text(d.Body))
		vars, body := s.open(d.Vars, d.Body)
		made.graph = &graph{predicate: s.def(s.entry, vars, s.formula(body))}
	case "let":
		s.paragraph("%s(%s) = %s", s.entry, names(d.Vars), text(d.Body))
		made = meaning{s.function(d.Vars, d.Body), d}
	case "defword":
		s.paragraph("%s[%s] = %s", s.entry, names(d.Vars), text(d.Body))
		made.graph = s.function(d.Vars, s.orZero(d.Body))
	case "floor":
		refuse("Walnut has no real numbers")
	case "table":
		s.paragraph("the table of %s from %v, in", text(d.Body), d.From)
		made.graph = s.word(d)
	}
	if s.definitions[d.Symbol] = made; d.Kind == "table" {
		s.decide("_table", true, abort.Must(d.Tabulates(s.ctx, s.orZero(d.Body))))
	}
}

func (s *script) function(params []*resolve.Var, body *resolve.Expr) *graph {
	params, body = s.open(params, body)
	return s.graph(s.entry, params, body, s.branches(body))
}

// orZero returns t where it is defined, and 0 elsewhere.
func (s *script) orZero(t *resolve.Expr) *resolve.Expr {
	var partial func(e *resolve.Expr) bool
	partial = func(e *resolve.Expr) bool {
		let := s.definitions[e.Symbol].let
		return slices.Contains([]resolve.Op{resolve.Index, resolve.Monus, resolve.Least, resolve.Greatest}, e.Op) || let != nil && let.Body.Contains(partial)
	}
	if !t.Contains(partial) {
		return t
	}
	return resolve.New(resolve.If, resolve.Defined(t), t, resolve.Int(0))
}

// word writes the automaton of d to the library, and defines its graph.
func (s *script) word(d *certificate.Definition) *graph {
	stored := &resolve.Symbol{Name: s.store(library.Word, s.entry, d.Automata[0]), Tracks: d.Symbol.Tracks, Word: d.Symbol.Word}
	vars, output := s.open(stored.Generic())
	var branches []branch
	for _, c := range d.Automata[0].DFAO.Outputs() {
		if c != automaton.Undefined {
			branches = append(branches, branch{equal(output, resolve.Int(int64(c))), value{Term: presburger.Int(int64(c))}})
		}
	}
	return s.graph(stored.Name+"_is", vars, output, branches)
}

func (s *script) claim(c *certificate.Sentence) {
	s.paragraph("%s: %s", c.Name, text(c.Body))
	s.decide("", c.Verdict, c.Body)
	if len(c.Witness) == 0 {
		return
	}
	witness, there, earlier := c.Example()
	s.comment("first at %s", text(witness))
	s.decide("_there", true, there)
	s.decide("_earlier", false, earlier)
}

func (s *script) measure(m *certificate.Measure) {
	s.paragraph("%s of %s where %s: %s", m.Kind, text(m.Term), text(m.Where), numeral.List(m.Numbers))
	sometimes := func(f *resolve.Expr) *resolve.Expr { return exists(m.Vars, and(m.Where, f)) }
	switch m.Kind {
	case "range":
		var listed, attained []*resolve.Expr
		for i, c := range m.Numbers {
			listed = append(listed, equal(m.Term, resolve.Number(c)))
			attained = append(attained, sometimes(listed[i]))
		}
		s.decide("_within", false, sometimes(and(resolve.Defined(m.Term), not(or(listed...)))))
		s.decide("_attained", true, and(attained...))
	case "infinite":
		b := s.unbound("b")
		s.decide("_infinite", true, forAll([]*resolve.Var{b}, sometimes(or(less(b.Expr(), m.Term), less(plus(m.Term, b.Expr()), resolve.Int(0))))))
	}
}

// extremes states those of a ratio, if they are rational.
func (s *script) extremes(x *certificate.Extremes) {
	if x.Sum != nil {
		refuse("Walnut has no real numbers")
	}
	s.paragraph("the ratio of %s to %s where %s", text(x.Term), x.N, text(x.Where))
	// sides returns the two sides of "the ratio is beyond c", at the lower or the upper end.
	sides := func(end int, c algebraic.Number) (greater, less *resolve.Expr) {
		r := c.Rational()
		if r == nil {
			refuse("Walnut has no real numbers")
		}
		both := []*resolve.Expr{resolve.New(resolve.Mul, resolve.Number(r.Num()), x.N.Expr()), resolve.New(resolve.Mul, resolve.Number(r.Denom()), x.Term)}
		return both[end], both[1-end]
	}
	for i, name := range []string{"inf", "sup"} {
		s.comment("its lim%s is %v", name, x.Limits[i])
		over, under := sides(i, x.Limits[i])
		s.limit("_lim"+name, x, over, under)
		if end := x.Ends[i]; end != nil {
			s.comment("its %s is %v", name, end)
			over, under = sides(i, end.Value)
			s.decide("_"+name+"_passed", false, exists([]*resolve.Var{x.N}, and(x.Where, less(under, over))))
			s.decide("_"+name+"_attained", end.Attained, exists([]*resolve.Var{x.N}, and(x.Where, equal(under, over))))
		}
	}
}

// maxSlackBits bounds the search for the error of a limit.
const maxSlackBits = 64

// limit proves that for some b, along m, x > y + b holds finitely often and x + b > y infinitely often.
func (s *script) limit(suffix string, m *certificate.Extremes, x, y *resolve.Expr) {
	often := func(f *resolve.Expr) *resolve.Expr {
		return resolve.Quantify(resolve.Infinitely, []*resolve.Var{m.N}, and(m.Where, f))
	}
	for b := big.NewInt(1); b.BitLen() <= maxSlackBits; b = new(big.Int).Lsh(b, 2) {
		passed, approached := often(less(plus(y, resolve.Number(b)), x)), often(less(y, plus(x, resolve.Number(b))))
		if !s.holds(passed) && s.holds(approached) {
			s.decide(suffix+"_never_passed", false, passed)
			s.decide(suffix+"_approached", true, approached)
			return
		}
	}
	refuse("no bound on its error was found")
}
