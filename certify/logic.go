package certify

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/parser"
)

// Eval compiles a formula as the command eval does, with Walnut's meaning.
// The result holds the minimal automaton and its variables, or the verdict of a sentence.
// The error is [Result.Err].
func (s *Session) Eval(ctx context.Context, formula string) (Result, error) {
	return s.formulaCommand(ctx, "eval", formula, func(h parser.Header, f parser.Expr) parser.Command {
		return &parser.Eval{Header: h, Formula: f}
	})
}

// Decide decides a sentence as the command prove does. The result holds the
// verdict, and the least counterexample of a false A or the least witness of a true E.
// The error is [Result.Err], so it is nil for a sentence that is false.
func (s *Session) Decide(ctx context.Context, sentence string) (Result, error) {
	return s.formulaCommand(ctx, "prove", sentence, func(h parser.Header, f parser.Expr) parser.Command {
		return &parser.Claim{Header: h, Formula: f}
	})
}

func (s *Session) formulaCommand(ctx context.Context, keyword, text string, command func(parser.Header, parser.Expr) parser.Command) (Result, error) {
	src := parser.NewSource("", text)
	formula, syntax := parser.ParseFormula(src, s.lib)
	h := parser.Header{Pos: src.At(1, 1), Keyword: keyword, Source: keyword + ` "` + text + `";`}
	var cmd parser.Command = &parser.Invalid{Header: h}
	if syntax == nil {
		cmd = command(h, formula)
	}
	r := s.execute(ctx, cmd, failing(syntax))
	return r, r.err
}

func (s *Session) eval(ctx context.Context, cmd *parser.Eval, r *Result) error {
	st := abort.Must(s.resolve(ctx, r, resolve.Walnut, cmd.Formula))
	f := abort.Must(s.scope().Formula(ctx, st))
	relation, vars, err := s.compiler.Compile(ctx, f)
	if err == nil {
		err = s.review(ctx, r, s.scope(), st)
	} else {
		s.warn(r, st.Warnings...)
	}
	abort.Check(abort.At(cmd.Formula.Info().Pos, err))
	for _, v := range vars {
		r.Variables = append(r.Variables, string(v))
	}
	if len(vars) == 0 {
		r.Verdict = new(!relation.DFA.Empty())
	}
	if len(cmd.Vars) > 0 {
		tracks := listedTracks(r, cmd.Vars)
		abort.Check(s.writeMatrices(ctx, r, relation, tracks))
		abort.Check(s.storePredicate(r, relation))
		s.defineCount(r, tracks)
		return nil
	}
	return s.storePredicate(r, relation)
}

func (s *Session) let(ctx context.Context, cmd *parser.Let, r *Result) error {
	f := abort.Must(s.function(ctx, cmd, r))
	if f.Counts() {
		s.classify(ctx, r, f)
	}
	s.lib.SetFunction(r.Name, f)
	return nil
}

func (s *Session) word(ctx context.Context, cmd *parser.Let, r *Result) error {
	f := abort.Must(s.function(ctx, cmd, r))
	word, _, err := s.wordOf(ctx, r, f, nil)
	abort.Check(abort.At(cmd.Term.Info().Pos, err))
	return s.storeWord(r, word)
}

// function returns the term of a let or a word as a function.
func (s *Session) function(ctx context.Context, cmd *parser.Let, r *Result) (*lower.Function, error) {
	for _, v := range cmd.Vars {
		r.Variables = append(r.Variables, v.Text)
	}
	st, err := s.resolve(ctx, r, resolve.Exact, cmd.Term, cmd.Vars...)
	if err != nil {
		return nil, err
	}
	f, err := s.scope().Let(ctx, r.Name, st)
	if err != nil {
		return nil, err
	}
	return f, s.reviewBody(ctx, r, s.scope(), st)
}

// print shows the value of a term.
func (s *Session) print(ctx context.Context, cmd *parser.Print, r *Result) error {
	st := abort.Must(s.resolve(ctx, r, resolve.Exact, cmd.Term))
	r.Name, r.Values = r.Formula, []*big.Int{abort.Must(s.scope().Value(ctx, st))}
	return s.review(ctx, r, s.scope(), st)
}

func (s *Session) prove(ctx context.Context, cmd *parser.Claim, r *Result) error {
	return s.claim(ctx, cmd, true, r)
}

func (s *Session) refute(ctx context.Context, cmd *parser.Claim, r *Result) error {
	return s.claim(ctx, cmd, false, r)
}

// claim decides a sentence that should have the given truth value.
func (s *Session) claim(ctx context.Context, cmd *parser.Claim, expected bool, r *Result) error {
	st := abort.Must(s.resolve(ctx, r, resolve.Exact, cmd.Formula))
	verdict := abort.Must(s.scope().Decide(ctx, st))
	abort.Check(s.review(ctx, r, s.scope(), st))
	r.Verdict, r.Witness, r.Terms = &verdict.True, assignment(verdict.Witness), assignment(verdict.Terms)
	if r.below = verdict.Below; r.below != nil && !verdict.True && len(cmd.At) > 0 {
		return fmt.Errorf("%w: the sentence is false at %v, but that is known to be the least counterexample only among values below %v", errUndecided, r.Witness, r.below)
	} else if r.below != nil {
		r.Notes = append(r.Notes, fmt.Sprintf("the values for %s are the least among those below %v", r.Name, r.below))
	}
	if verdict.Stopped != nil && !verdict.True && len(cmd.At) > 0 {
		return fmt.Errorf("%w: the sentence is false, but %s before its least counterexample was found", errUndecided, s.limitReached(verdict.Stopped))
	} else if verdict.Stopped != nil {
		r.Notes = append(r.Notes, fmt.Sprintf("%s has its verdict but no witness: %s while the least one was sought", r.Name, s.limitReached(verdict.Stopped)))
	}
	if verdict.True != expected {
		r.Status = Failed
		return nil
	}
	return expect(cmd.At, r)
}

// expect checks the least counterexample in r against the at clause of a refute.
func expect(bindings []parser.Binding, r *Result) error {
	var expected Assignment
	differs := false
	for _, want := range bindings {
		i := slices.IndexFunc(r.Witness, func(b Binding) bool { return b.Name == want.Var.Text })
		if i < 0 {
			return parser.Errorf(want.Var.Pos, "the counterexample has no variable %s", want.Var).
				WithHint("at names the variables of the A that the sentence starts with")
		}
		expected = append(expected, Binding{want.Var.Text, want.Value})
		differs = differs || r.Witness[i].Value.Cmp(want.Value) != 0
	}
	if differs {
		r.Status, r.Message = Failed, fmt.Sprintf("the least counterexample was expected at %v", expected)
	}
	return nil
}

func assignment(values []lower.Value) Assignment {
	var a Assignment
	for _, v := range values {
		a = append(a, Binding{v.Text, v.Value})
	}
	return a
}
