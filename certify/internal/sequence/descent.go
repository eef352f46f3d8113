package sequence

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// forwardCall returns the error for a rule that calls itself at n or beyond.
func (d *deriver) forwardCall(at parser.Pos, n *big.Int, called string) error {
	return parser.Errorf(at, "at %s = %v the rule calls %s at %s, which is not below %[1]s", d.Var.Text, n, d.Name.Text, called).
		WithHint("a rule may use earlier terms only: guard the call with if, or give more initial values")
}

// checkDescent reports a call that is at n or beyond whatever the terms are. This
// needs no automaton, so it also finds the fault in a rule that has none.
func (d *deriver) checkDescent(ctx context.Context) error {
	for _, call := range callsOf(d.Rule, d.Name.Text) {
		if len(call.Args) != 1 {
			return parser.Errorf(call.Pos, "%s takes 1 argument, not %d", call.Name, len(call.Args))
		}
		forward := d.reaches(d.Rule, call)
		if forward == nil {
			continue
		}
		f, err := d.env.Let(ctx, "forward", []parser.Name{d.Var}, indicator(forward))
		if err != nil {
			return err
		}
		holds, err := f.Compare(ctx, []presburger.Term{d.n}, big.NewInt(1), presburger.Eq, presburger.Int(1))
		if err != nil {
			return err
		}
		n, err := d.least(ctx, presburger.And(d.ruled(), holds))
		if err != nil {
			return err
		} else if n != nil {
			return d.forwardCall(call.Pos, n, call.Args[0].Info().Text)
		}
	}
	return nil
}

// reaches returns the condition under which e makes this call at n or beyond.
// It is nil if the call is not in e, or if the condition depends on the terms.
func (d *deriver) reaches(e parser.Expr, call *parser.Apply) parser.Expr {
	if !slices.Contains(callsOf(e, call.Name), call) {
		return nil
	}
	// under returns the condition for a part that is evaluated only where guard holds.
	under := func(guard, part parser.Expr) parser.Expr {
		if inner := d.reaches(part, call); inner != nil && d.independent(guard) {
			return binary(guard, parser.And, inner)
		}
		return nil
	}
	among := func(parts ...parser.Expr) parser.Expr {
		for _, part := range parts {
			if inner := d.reaches(part, call); inner != nil {
				return inner
			}
		}
		return nil
	}
	switch e := parser.Unparen(e).(type) {
	case *parser.Apply:
		if e == call && d.independent(e.Args[0]) {
			return binary(e.Args[0], parser.Ge, variable(e, d.Var.Text))
		}
		return among(e.Args...)
	case *parser.Index:
		return among(e.Args...)
	case *parser.Call:
		return among(e.Args...)
	case *parser.If:
		return cmp.Or(among(e.Cond), under(e.Cond, e.Then), under(not(e.Cond), e.Else))
	case *parser.Binary:
		switch e.Op {
		case parser.And, parser.Implies:
			return cmp.Or(among(e.X), under(e.X, e.Y))
		case parser.Or:
			return cmp.Or(among(e.X), under(not(e.X), e.Y))
		default:
			return among(e.X, e.Y)
		}
	case *parser.Unary:
		if e.Op != parser.Reversal {
			return among(e.X)
		}
	case *parser.Sum:
		if inner := among(e.Body); inner != nil && d.independent(e.From) && d.independent(e.To) && e.Var.Text != d.Var.Text {
			count := &parser.Sum{Node: e.Node, Var: e.Var, From: e.From, To: e.To, Body: indicator(inner)}
			return binary(count, parser.Gt, number(e, new(big.Int)))
		}
	case *parser.Quantifier:
		hides := slices.ContainsFunc(e.Vars, func(v parser.Name) bool { return v.Text == d.Var.Text })
		if inner := among(e.Body); inner != nil && !hides {
			return &parser.Quantifier{Node: e.Node, Op: parser.Exists, Vars: e.Vars, Body: inner}
		}
	}
	return nil
}

// independent reports whether e makes no call of the sequence.
func (d *deriver) independent(e parser.Expr) bool { return callsOf(e, d.Name.Text) == nil }
