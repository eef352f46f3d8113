package lower

import (
	"context"

	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// A Rule is the recurrence of a sequence, lowered against a candidate for it.
// Its Formula says that the candidate obeys the rule at Var.
type Rule struct {
	Lowered
	Var presburger.Var
	// Forward says that the rule, at Var, calls the sequence at Var or beyond. A
	// call counts only in the branch of an if that is taken, and on the right of
	// &, | or => only if the left does not settle the matter. Under a quantifier,
	// it counts for every value.
	Forward presburger.Formula
}

// Rule lowers the rule of a sequence, in which self's name stands for self.
func (env Env) Rule(ctx context.Context, self *Function, param parser.Name, rule parser.Expr) (_ *Rule, err error) {
	defer catch(&err)
	l := env.start(ctx)
	l.checkGrouping(rule)
	b := &binding{}
	l.bind(param.Text, b)
	l.note(b, self.Tracks[0], param.Pos)
	l.rule = &ruleCalls{self: self, at: b.name}

	n := self.Numeration
	x := l.read(l.apply(self, []value{l.linearIn(self.Tracks[0], value{variable: b})}, param.Pos), n, rule)
	y := l.read(l.term(rule), n, rule)
	obeys := x.with(y.side).close(equal(n, x.linear, y.linear))
	return &Rule{Lowered: l.result(obeys), Var: b.name, Forward: presburger.Or(l.rule.forward...)}, nil
}

// ruleCalls gathers the ways in which a rule can look ahead.
type ruleCalls struct {
	self    *Function
	at      presburger.Var
	forward []presburger.Formula
}

// record notes a call of f. It does nothing outside a rule, where r is nil.
func (r *ruleCalls) record(l *lowering, f *Function, arg value) {
	if r == nil || f != r.self {
		return
	}
	ahead := presburger.Compare(f.Tracks[0], arg.linear, presburger.Ge, presburger.Variable(r.at))
	r.forward = append(r.forward, project(arg.and(l.path...).close(ahead), r.at))
}
