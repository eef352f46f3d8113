// Package sequence finds and proves the automaton of a sequence that is given
// by initial values and a rule. Guesses come from package guess, and nothing is
// returned that has not met the four obligations of obligations.go.
package sequence

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/guess"
	"github.com/certify/certify/certify/internal/lower"
	"github.com/certify/certify/certify/internal/terms"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

const (
	// farBits is the size from which a fault or an initial value is better met
	// by a fresh origin than by blocks that are deep enough to hold it.
	farBits = 12
	// maxOrigins bounds the fresh origins, since a sequence may need one after another.
	maxOrigins = 16
)

type deriver struct {
	*parser.Sequence
	argument
	scope   terms.Scope
	origins int
}

// Derive returns the sequence that cmd defines. If the search ends without one,
// the error is a guess.ErrNoAutomaton.
func Derive(ctx context.Context, env lower.Env, cmd *parser.Sequence) (*lower.Function, error) {
	d := &deriver{Sequence: cmd, argument: newArgument(env, cmd.Var.Text), scope: NewScope(ctx, env)}
	if d.independent(d.Rule) {
		return d.explicit(ctx)
	}
	if err := d.checkDescent(ctx); err != nil {
		return nil, err
	}
	if count := len(d.Initial); slices.ContainsFunc(d.Initial, isFar) {
		start, err := d.withInitial(ctx, number(d.Rule, new(big.Int)))
		if err != nil {
			return nil, err
		}
		f, err := d.restart(ctx, env.Sequence(d.Name.Text, start), big.NewInt(int64(count)))
		if !errors.Is(err, guess.ErrNoAutomaton) {
			return f, err
		}
	}
	f, err := d.search(ctx, nil, guess.Thorough)
	if errors.Is(err, guess.ErrNoAutomaton) {
		if bad := d.checkRule(ctx); bad != nil {
			return nil, bad
		}
	}
	return f, err
}

func isFar(x *big.Int) bool { return x.BitLen() > farBits }

// search guesses and proves until a guess holds. With an origin, it guesses the part from there on.
func (d *deriver) search(ctx context.Context, from *origin, effort guess.Effort) (*lower.Function, error) {
	learner, err := guess.NewLearner(ctx, d.env.Base, d.rule(from), effort)
	if err != nil {
		return nil, d.explain(err, from)
	}
	var last *fault
	for {
		candidate, err := learner.Next()
		if err != nil {
			return nil, last.annotate(d.explain(err, from), d.Var.Text)
		}
		graph, err := d.graph(ctx, candidate, from)
		if err != nil {
			return nil, err
		}
		var f *lower.Function
		if f, last, err = d.prove(ctx, graph); f != nil || err != nil {
			return f, err
		}
		distance := new(big.Int).Sub(last.n, from.index())
		if last.below != nil && isFar(distance) {
			if f, err := d.restart(ctx, last.below, last.n); !errors.Is(err, guess.ErrNoAutomaton) {
				return f, err
			}
		}
		if err := learner.Refute(distance); err != nil {
			return nil, last.annotate(err, d.Var.Text)
		}
	}
}

// annotate adds the fault of the last guess, if there was one, to the end of a search.
func (f *fault) annotate(err error, variable string) error {
	if f == nil || !errors.Is(err, guess.ErrNoAutomaton) {
		return err
	}
	return fmt.Errorf("%w: the last guess fails at %s = %v", err, variable, f.n)
}

// explicit returns a sequence whose rule does not call it. There is nothing to guess.
func (d *deriver) explicit(ctx context.Context) (*lower.Function, error) {
	graph, err := d.withInitial(ctx, d.Rule)
	if err != nil {
		return nil, err
	}
	f, gap, err := d.prove(ctx, graph)
	if f == nil && err == nil {
		return nil, d.undefined(gap.n)
	}
	return f, err
}

// withInitial returns the graph that has the initial values, and is rest from there on.
func (d *deriver) withInitial(ctx context.Context, rest parser.Expr) (lower.Graph, error) {
	var between func(low, high int) parser.Expr
	between = func(low, high int) parser.Expr {
		if low == len(d.Initial) {
			return rest
		} else if low == high {
			return number(rest, d.Initial[low])
		}
		middle := (low + high) / 2
		early := binary(variable(rest, d.Var.Text), parser.Le, number(rest, big.NewInt(int64(middle))))
		return choice(early, between(low, middle), between(middle+1, high))
	}
	let, err := d.env.Let(ctx, d.Name.Text, []parser.Name{d.Var}, between(0, len(d.Initial)))
	if err != nil {
		return lower.Graph{}, err
	}
	return d.graphOf(ctx, func(y presburger.Term) (presburger.Formula, error) {
		return let.Compare(ctx, []presburger.Term{d.n}, big.NewInt(1), presburger.Eq, y)
	})
}

// checkRule reports what would be wrong with the rule whichever automaton was found.
func (d *deriver) checkRule(ctx context.Context) error {
	ones, err := d.graphOf(ctx, func(y presburger.Term) (presburger.Formula, error) {
		return presburger.Compare(d.env.Base, y, presburger.Eq, presburger.Int(1)), nil
	})
	if err == nil {
		_, err = d.env.Rule(ctx, d.env.Sequence(d.Name.Text, ones), d.Var, d.Rule)
	}
	return err
}

// graphOf compiles the graph of the sequence for which equals says a(n) = y at n >= 0.
func (d *deriver) graphOf(ctx context.Context, equals func(y presburger.Term) (presburger.Formula, error)) (lower.Graph, error) {
	base, zero := d.env.Base, presburger.Int(0)
	vars, tracks := []presburger.Var{d.v, d.v + "'"}, []*presburger.Numeration{base, base}
	y := presburger.Variable(vars[1])
	above, err := equals(y)
	if err != nil {
		return lower.Graph{}, err
	}
	if base.Signed() {
		negative := presburger.Compare(base, d.n, presburger.Lt, zero)
		above = presburger.Or(
			presburger.And(negative, presburger.Compare(base, y, presburger.Eq, zero)),
			presburger.And(presburger.Not(negative), above))
	}
	var graph lower.Graph
	if graph.Above, err = d.env.Compiler.CompileOver(ctx, above, vars, tracks); err != nil || base.Signed() {
		return graph, err
	}
	below, err := equals(zero.Minus(y))
	if err != nil {
		return lower.Graph{}, err
	}
	graph.Below, err = d.env.Compiler.CompileOver(ctx, presburger.And(below, presburger.Compare(base, y, presburger.Gt, zero)), vars, tracks)
	if err == nil && graph.Below.DFA.Empty() {
		graph.Below = nil
	}
	return graph, err
}
