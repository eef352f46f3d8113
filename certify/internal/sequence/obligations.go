package sequence

import (
	"context"
	"math/big"

	"github.com/certify/certify/certify/internal/lower"
	"github.com/certify/certify/presburger"
)

// An argument is the variable n of a sequence, in the numeration in force.
type argument struct {
	env lower.Env
	v   presburger.Var
	n   presburger.Term
}

func newArgument(env lower.Env, name string) argument {
	return argument{env, presburger.Var(name), presburger.Variable(presburger.Var(name))}
}

// A fault is where a graph first fails to be the sequence.
type fault struct {
	n *big.Int
	// below is the graph as a function, which is then proved right below n. It is
	// nil if the graph is not a total function or has a wrong initial value.
	below *lower.Function
}

// prove decides the four obligations of a graph, and returns the sequence or a fault:
//
//  1. The graph is a total function.
//  2. It has the initial values.
//  3. It obeys the rule at every later n.
//  4. Every call that the rule makes at such an n has an argument below n.
//
// Then, by induction on n, the rule has one solution and the graph is it.
func (d *deriver) prove(ctx context.Context, graph lower.Graph) (*lower.Function, *fault, error) {
	if n, err := d.least(ctx, d.notFunction(graph)); n != nil || err != nil {
		return nil, &fault{n: n}, err
	}
	f := d.env.Sequence(d.Name.Text, graph)
	for i, want := range d.Initial {
		n := big.NewInt(int64(i))
		if got, err := f.At(ctx, n); err != nil || got == nil || got.Cmp(want) != 0 {
			return nil, &fault{n: n}, err
		}
	}
	rule, err := d.env.Rule(ctx, f, d.Var, d.Rule)
	if err != nil {
		return nil, nil, err
	}
	broken, err := d.least(ctx, presburger.And(d.ruled(), presburger.Not(rule.Formula)))
	if err != nil {
		return nil, nil, err
	}
	forward, err := d.least(ctx, presburger.And(d.ruled(), rule.Forward))
	switch {
	case err != nil:
		return nil, nil, err
	case forward != nil && (broken == nil || forward.Cmp(broken) <= 0):
		// The graph is right below here, so the call is the rule's fault and not the guess's.
		return nil, nil, d.forwardCall(d.Rule.Info().Pos, forward, d.Var.Text+" or beyond")
	case broken != nil:
		return nil, &fault{broken, f}, nil
	}
	return f, nil, nil
}

// notFunction holds at the n that have no value in graph, or several.
func (d argument) notFunction(graph lower.Graph) presburger.Formula {
	values := []presburger.Var{d.v + "'", d.v + "''"}
	y, z := presburger.Variable(values[0]), presburger.Variable(values[1])
	var valued, faults []presburger.Formula
	for _, part := range graph.Parts() {
		at := presburger.Call(part, d.n, y)
		valued = append(valued, presburger.Exists(values[:1], at))
		twice := presburger.And(at, presburger.Call(part, d.n, z), presburger.Compare(d.env.Base, y, presburger.Lt, z))
		faults = append(faults, presburger.Exists(values, twice))
	}
	if graph.Below != nil {
		faults = append(faults, presburger.And(valued...), presburger.Call(graph.Below, d.n, presburger.Int(0)))
	}
	return presburger.Or(append(faults, presburger.Not(presburger.Or(valued...)))...)
}

// ruled holds at the n that the rule applies to.
func (d *deriver) ruled() presburger.Formula {
	return presburger.Compare(d.env.Base, d.n, presburger.Ge, presburger.Int(int64(len(d.Initial))))
}

// least returns the least n at which f holds, or nil.
func (d argument) least(ctx context.Context, f presburger.Formula) (*big.Int, error) {
	solution, ok, err := d.env.Compiler.Least(ctx, f, []presburger.Var{d.v}, []*presburger.Numeration{d.env.Base})
	if !ok || err != nil {
		return nil, err
	}
	return solution[0], nil
}
