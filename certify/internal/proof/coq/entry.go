package coq

import (
	"math/big"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/proof/certificate"
	"github.com/certify/certify/parser"
)

func (d *development) define(e *certificate.Definition) {
	name, zero := e.Symbol.Name, new(big.Int)
	delete(d.symbols, e.Symbol)
	for _, a := range e.Automata {
		d.readIn(a.Tracks...)
	}
	var s *symbol
	switch e.Kind {
	case "predicate":
		d.comment("%s is given.", name)
		vars, _ := e.Symbol.Generic()
		s = d.set(name, vars, d.forward(abort.Must(certificate.PaddedPredicate(d.ctx, d.compiler, e.Automata[0], d.system)).DFAO, 0))
	case "word":
		d.comment("%s is given.", name)
		vars, _ := e.Symbol.Generic()
		s = d.word(name, vars, abort.Must(certificate.PaddedWord(d.ctx, e.Automata[0], d.system)).DFAO)
	case "table":
		s = d.word(name+"_table", e.Vars, abort.Must(certificate.PaddedWord(d.ctx, e.Automata[0], d.system)).DFAO)
	case "def":
		inner, params := d.open(name).bind(zero, e.Vars...)
		s = d.predicate(name, params, inner.formula(e.Body))
		s.onNaturals = true
	case "let":
		s = d.let(name, nil, e.Vars, e.Body)
	case "defword":
		s = d.let(name, zero, e.Vars, orZero(e.Body))
		s.onNaturals = true
	default:
		lacking(e.Kind)
	}
	if d.symbols[e.Symbol] = s; e.Kind == "table" {
		d.decide(name+"_table_correct", true, abort.Must(e.Tabulates(d.ctx, orZero(e.Body))))
	}
}

func orZero(t *resolve.Expr) *resolve.Expr {
	return resolve.New(resolve.If, resolve.Defined(t), t, resolve.Int(0))
}

// decide adds the theorem that a sentence has a truth value.
func (d *development) decide(name string, verdict bool, sentence *resolve.Expr) {
	f := d.open().formula(sentence)
	if !verdict {
		f = not(f)
	}
	prefix, bound := assuming(groupsOf(f))
	if prefix != "" {
		prefix = prefix[:len(prefix)-1] + "\n"
	}
	d.theorem(name, prefix+f.within(binder), introducing(bound, "exact "+d.establish(f)))
}

func (d *development) claim(c *certificate.Sentence) {
	d.decide(c.Name, c.Verdict, c.Body)
	if len(c.Witness) > 0 {
		_, there, earlier := c.Example()
		d.decide(c.Name+"_there", true, there)
		d.decide(c.Name+"_not_earlier", false, earlier)
	}
}

func (d *development) measure(m *certificate.Measure) {
	sometimes := func(f *resolve.Expr) *resolve.Expr {
		return resolve.Quantify(resolve.Exists, m.Vars, resolve.New(resolve.And, m.Where, f))
	}
	switch m.Kind {
	case "range":
		var listed, attained []*resolve.Expr
		for i, c := range m.Numbers {
			listed = append(listed, resolve.New(resolve.Eq, m.Term, resolve.Number(c)))
			attained = append(attained, sometimes(listed[i]))
		}
		within := resolve.New(resolve.Implies, m.Where, resolve.New(resolve.Implies, resolve.Defined(m.Term), resolve.Join(resolve.Or, listed...)))
		d.decide(m.Name+"_range", true, resolve.Join(resolve.And, append([]*resolve.Expr{resolve.Quantify(resolve.ForAll, m.Vars, within)}, attained...)...))
	case "infinite":
		b := &resolve.Var{Name: parser.Name{Text: "b"}}
		beyond := resolve.New(resolve.Or, resolve.New(resolve.Gt, m.Term, b.Expr()), resolve.New(resolve.Lt, resolve.New(resolve.Add, m.Term, b.Expr()), resolve.Int(0)))
		d.decide(m.Name+"_unbounded", true, resolve.Quantify(resolve.ForAll, []*resolve.Var{b}, sometimes(beyond)))
	default:
		lacking(m.Kind)
	}
}
