package certify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/sequences/definition"
	"github.com/certify/certify/certify/internal/sequences/guess"
	"github.com/certify/certify/certify/internal/sequences/sequence"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// maxMembers bounds the sequences of one command, whose order takes cubic work to find.
const maxMembers = 16

func (s *Session) deriveSequence(ctx context.Context, cmd *parser.Sequence, r *Result) error {
	def, env := s.define(ctx, cmd, r), s.scope()
	var err error
	env.Self, err = sequence.Derive(ctx, env, def)
	for i, m := range def.Members {
		if errors.Is(err, guess.ErrNoAutomaton) || lower.IsLimit(err) && !errors.Is(err, context.Canceled) {
			s.underived[m.Self.Name] = underived{s.scope(), def, i, s.lib.Basis()}
		}
	}
	if errors.Is(err, guess.ErrNoAutomaton) {
		return fmt.Errorf("%w: %w", errUndecided, err)
	}
	abort.Check(err)
	for _, m := range def.Members {
		s.warn(r, m.Body.Warnings...)
		read := m.Body.With(m.Body.Expr)
		if !def.Least {
			read = m.Body.With(resolve.New(resolve.If, m.Ruled(m.N.Expr()), m.Body.Expr, resolve.Int(0)), m.N)
		}
		abort.Check(s.review(ctx, r, env, read))
	}
	r.definition = def
	abort.Check(s.storeSequence(ctx, r, env.Self[def.Members[0].Self]))
	for _, m := range def.Members[1:] {
		other := Result{Name: m.Self.Name}
		abort.Check(s.storeSequence(ctx, &other, env.Self[m.Self]))
		size := fmt.Sprintf("has %d; %s", other.States, other.Message)
		if other.Kind == lower.Regular {
			size = "is " + other.Message
		}
		r.Message = strings.Trim(fmt.Sprintf("%s; %s %s", r.Message, other.Name, size), "; ")
	}
	return nil
}

// define resolves a sequence command. In each rule, the names that it defines stand for the sequences themselves.
func (s *Session) define(ctx context.Context, cmd *parser.Sequence, r *Result) *definition.Definition {
	def, all := &definition.Definition{Least: cmd.Least}, append([]*parser.Sequence{cmd}, cmd.And...)
	if len(all) > maxMembers {
		abort.Fail(parser.Errorf(all[maxMembers].Name.Pos, "a command is limited to %d sequences", maxMembers))
	}
	for _, c := range all {
		def.Members = append(def.Members, &definition.Member{
			Self: &resolve.Symbol{Name: c.Name.Text, Tracks: []*presburger.Numeration{s.base}},
			N:    &resolve.Var{Name: c.Var, Num: s.base}, From: cmp.Or(c.From, new(big.Int)), Initial: c.Initial,
		})
	}
	var texts []string
	for i, m := range def.Members {
		text, params := fmt.Sprintf("%s(%s) ", m.Self.Name, m.N), []*resolve.Var{m.N}
		if all[i].From != nil {
			text += fmt.Sprintf("from %v ", m.From)
		}
		if text += fmt.Sprintf("%v ", m.Initial); def.Least {
			text, params = text+"least ", nil
		}
		texts = append(texts, text+all[i].Rule.Info().Text)
		r.Formula = strings.Join(texts, " and ")
		m.Body = abort.Must(resolve.Resolve(ctx, withSelf{s.lib, def.Symbols()}, s.base, resolve.Exact, all[i].Rule, params...))
	}
	if def.Least && slices.ContainsFunc(cmd.Initial, func(x *big.Int) bool { return x.Sign() < 0 }) {
		abort.Fail(parser.Errorf(cmd.Name.Pos, "least is among sequences of naturals, so no initial value can be negative"))
	}
	return def
}

// withSelf is a scope in which some more functions hide any others of their names.
type withSelf struct {
	*library.Library
	selves []*resolve.Symbol
}

func (w withSelf) Symbol(ctx context.Context, op resolve.Op, name string) (*resolve.Symbol, error) {
	i := slices.IndexFunc(w.selves, func(s *resolve.Symbol) bool { return s.Name == name })
	if i >= 0 && op == resolve.Apply {
		return w.selves[i], nil
	}
	symbol, err := w.Library.Symbol(ctx, op, name)
	if e, ok := errors.AsType[*parser.Error](err); ok && i >= 0 && errors.Is(err, library.ErrNotFound) {
		return nil, e.WithHint("%s is the sequence, used as in %[1]s(n)", name)
	}
	return symbol, err
}

// An underived sequence has no automaton, but its terms can still be computed.
type underived struct {
	env    lower.Env
	def    *definition.Definition
	member int
	basis  []string
}

// computedValues returns the function that computes the terms of an underived sequence, or nil if the name is not one.
func (s *Session) computedValues(ctx context.Context, name string) func(*big.Int) (*big.Int, error) {
	u, ok := s.underived[name]
	if !ok || u.env.Base.Signed() { // there a search may leave out the negative values of its variable
		return nil
	}
	how := "come from its definition; no automaton is proved for it"
	if u.def.Least {
		how = "are each the least that the terms before allow, and are not proved to be a solution"
	}
	for _, sentence := range append([]string{"these values of " + name + " " + how}, u.basis...) {
		s.lib.Rest("%s", sentence)
	}
	term := sequence.Terms(ctx, u.env, u.def, u.member)
	return func(n *big.Int) (*big.Int, error) {
		value, err := term(n)
		if errors.Is(err, guess.ErrNoAutomaton) {
			err = fmt.Errorf("%w: %w", errUndecided, err)
		}
		return value, err
	}
}

// storeSequence defines f, and the predicate of the same name for y = f(n).
func (s *Session) storeSequence(ctx context.Context, r *Result, f *lower.Function) error {
	if s.classify(ctx, r, f); r.Kind == lower.Regular {
		s.lib.SetFunction(r.Name, f)
		s.lib.Withdraw(library.Predicate, r.Name, fmt.Errorf("there is no predicate $%s: %[1]s is regular, and %w", r.Name, lower.ErrRegular))
		r.Message = fmt.Sprintf("regular, of rank %d", *r.Rank)
		return nil
	}
	graph, err := f.Graph(ctx)
	if err != nil {
		return err
	}
	var caveats []string
	if graph.Below != nil {
		caveats = []string{fmt.Sprintf("$%s leaves out the n at which %[1]s(n) is negative", r.Name)}
	}
	if err := s.storePredicate(r, graph.Above, caveats...); err != nil {
		return err
	}
	s.lib.SetFunction(r.Name, f)
	if graph.Below != nil {
		r.Message = fmt.Sprintf("its negative values have another automaton, of %d states", graph.Below.DFA.States())
	}
	return nil
}

// functionOrWord returns the function of this name or, failing that, the word as a function, with the object that it is.
func (s *Session) functionOrWord(ctx context.Context, r *Result, name parser.Name) (*lower.Function, *library.Object, error) {
	o, err := s.lib.Lookup(ctx, library.Function, name.Text)
	if err == nil {
		s.warnOlder(r, o, library.Word)
		return o.Function, o, nil
	} else if !errors.Is(err, library.ErrNotFound) {
		return nil, nil, abort.At(name.Pos, err)
	}
	o, wordErr := s.lib.Lookup(ctx, library.Word, name.Text)
	if errors.Is(wordErr, library.ErrNotFound) {
		return nil, nil, abort.At(name.Pos, err)
	} else if wordErr != nil {
		return nil, nil, abort.At(name.Pos, wordErr)
	}
	f, err := s.scope().OfWord(ctx, o.Symbol())
	return f, o, abort.At(name.Pos, err)
}
