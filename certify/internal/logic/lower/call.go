package lower

import (
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/presburger"
)

// index lowers W[i][j].
func (l *lowering) index(e *resolve.Expr) value {
	args := l.arguments(e)
	terms, sides := gather(args)
	if point, ok := constants(args); ok && !l.statement.Strings {
		v := known(abort.Must(numeral.Output(l.ctx, e.Symbol.Word, point...)))
		v.side = v.with(sides)
		return v
	}
	return value{wordTerm: leaf(e.Text, presburger.Lookup{Word: e.Symbol.Word, Args: terms}), side: sides}
}

// arguments lowers the arguments of a predicate or a word, each to a linear form in its track.
func (l *lowering) arguments(e *resolve.Expr) []value {
	defer l.apart()()
	values := make([]value, len(e.Args))
	for i, arg := range e.Args {
		v, track := l.operand(arg, true), e.Symbol.Tracks[i]
		if _, ok := v.constant(); !ok || len(e.Args) > 1 {
			l.orient(track, arg.Pos)
		}
		if arg.Digits != nil && v.num == nil {
			v = l.read(v, arg.Digits, arg)
			v.num = arg.Digits
		}
		values[i] = l.read(v, track, arg)
	}
	return values
}

// application lowers f(x, y).
func (l *lowering) application(e *resolve.Expr) value {
	f := l.function(e)
	args := l.applied(f, e)
	if terms, _ := gather(args); f.counts && slices.ContainsFunc(args, func(v value) bool { return v.num != nil }) {
		if slices.ContainsFunc(l.patterns(f, terms), func(s signs) bool { return !f.hasGraph(l.ctx, s) }) {
			l.counting(e)
		}
	}
	return l.apply(f, args, e.Pos)
}

// applied lowers the arguments of f in e.
func (l *lowering) applied(f *Function, e *resolve.Expr) (args []value) {
	defer l.apart()()
	for i, arg := range e.Args {
		args = append(args, l.read(l.term(arg), f.Tracks[i], arg))
	}
	return args
}

// function returns the function that e applies.
func (env Env) function(e *resolve.Expr) *Function {
	if f, ok := e.Symbol.Function.(*Function); ok {
		return f
	}
	return env.Self[e.Symbol]
}

func gather(args []value) (terms []presburger.Term, sides side) {
	for _, arg := range args {
		terms, sides = append(terms, arg.linear), sides.with(arg.side)
	}
	return terms, sides
}

func constants(args []value) (point []*big.Int, ok bool) {
	for _, arg := range args {
		c, ok := arg.constant()
		if !ok {
			return nil, false
		}
		point = append(point, c)
	}
	return point, true
}

// known returns the constant c, which is undefined if c is nil.
func known(c *big.Int) value {
	if c == nil {
		return undefined()
	}
	return constant(c)
}
