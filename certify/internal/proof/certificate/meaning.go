package certificate

import (
	"context"
	"slices"
	"strings"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/presburger"
)

// This file spells out what entries mean, for the exports.

// Heads returns the first two words of an item, which are its kind and, for most, its name.
func Heads(e Entry) (kind, name string) {
	words := append(strings.Fields(strings.NewReplacer("(", " ", ")", " ").Replace(e.text())), "", "")
	return words[0], words[1]
}

// PaddedWord returns a word on tracks of system, with its output on the shortest input at every padding.
func PaddedWord(ctx context.Context, a presburger.Word, system *presburger.Numeration) (_ presburger.Word, err error) {
	defer abort.Catch(&err)
	tracks := slices.Repeat([]*presburger.Numeration{system}, len(a.Tracks))
	d := abort.Must(presburger.Recode(ctx, a.DFAO, a.Tracks, tracks))
	return presburger.Word{Tracks: tracks, DFAO: abort.Must(numeral.Unpadded(ctx, d, tracks))}, nil
}

// PaddedPredicate returns a predicate on tracks of system, which accepts every padding of an input if a accepts one.
func PaddedPredicate(ctx context.Context, c *presburger.Compiler, a presburger.Word, system *presburger.Numeration) (_ presburger.Word, err error) {
	defer abort.Catch(&err)
	tracks := slices.Repeat([]*presburger.Numeration{system}, len(a.Tracks))
	accepted := abort.Must(abort.Must(presburger.Recode(ctx, a.DFAO, a.Tracks, tracks)).Where(ctx, func(output int32) bool { return output != 0 }))
	q := numeral.NewQuery(c, tracks)
	return presburger.Word{Tracks: tracks, DFAO: abort.Must(q.Compile(ctx, q.Accepts(&presburger.Relation{Name: a.Name, DFA: accepted}))).DFA.DFAO()}, nil
}

// Tabulates returns the sentence that a table is right, given its Body as a term that is 0 where that is undefined.
func (d *Definition) Tabulates(ctx context.Context, value *resolve.Expr) (_ *resolve.Expr, err error) {
	defer abort.Catch(&err)
	var args []*resolve.Expr
	for _, v := range d.Vars {
		args = append(args, v.Expr())
	}
	outputs := func(where, t *resolve.Expr) *resolve.Expr {
		return resolve.New(resolve.Implies, where, resolve.New(resolve.Eq, d.Symbol.At(args...), t))
	}
	covered := resolve.New(resolve.Ge, args[0], resolve.Number(d.From))
	sentence := all(outputs(covered, value), outputs(resolve.New(resolve.Not, covered), resolve.Int(0)))
	if d.Digits > 0 {
		beyond := append([]int{slices.Index(d.system.Digits(), 1)}, slices.Repeat([]int{d.system.Zero()}, d.Digits)...)
		if d.system.Order() == presburger.LSD {
			slices.Reverse(beyond)
		}
		for _, arg := range args {
			sentence = resolve.New(resolve.Implies, resolve.New(resolve.Lt, arg, resolve.Number(abort.Must(d.system.Decode(ctx, beyond)))), sentence)
		}
	}
	return resolve.Quantify(resolve.ForAll, d.Vars, sentence), nil
}

// Example returns the equations for the witness of s, the true sentence that it bears the verdict out,
// and the false sentence that something earlier does.
func (s *Sentence) Example() (witness, there, earlier *resolve.Expr) {
	var vars []*resolve.Var
	example, wanted := s.Body, s.Verdict
	for len(vars) < len(s.Witness) { // through the leading quantifiers and negations
		vars, example, wanted = append(vars, example.Vars...), example.Last(), wanted != (example.Op == resolve.Not)
	}
	if !wanted {
		example = resolve.New(resolve.Not, example)
	}
	var same, before []*resolve.Expr
	for i, value := range s.Witness {
		is := func(op resolve.Op) *resolve.Expr { return resolve.New(op, vars[i].Expr(), resolve.Number(value)) }
		before = append(before, resolve.Join(resolve.And, append(slices.Clip(same), is(resolve.Lt))...))
		same = append(same, is(resolve.Eq))
	}
	somewhere := func(where ...*resolve.Expr) *resolve.Expr {
		return resolve.Quantify(resolve.Exists, vars, resolve.Join(resolve.And, append(slices.Clip(where), example)...))
	}
	return resolve.Join(resolve.And, same...), somewhere(same...), somewhere(resolve.Join(resolve.Or, before...))
}
