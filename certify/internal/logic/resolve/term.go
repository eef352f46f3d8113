package resolve

import (
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/parser"
)

// MaxSumTerms is the number of terms that the sums of one formula may have in all.
const MaxSumTerms = 10_000

// A sort is what Walnut's meaning takes a term for. An operator has the last sort among its operands.
type sort uint8

const (
	constant sort = iota // an integer
	output               // made of words and constants: an integer
	ordinary             // holds a variable: in the numeration's domain, or undefined
	integer              // holds something that Walnut lacks: a function, an if, a sum or a %
)

// A term is a resolved term with its sort.
type term struct {
	*Expr
	sort sort
	lone bool // it is a variable with a track
}

func (r *resolver) term(e parser.Expr) term {
	abort.Check(r.ctx.Err())
	switch e := parser.Unparen(e).(type) {
	case *parser.Number:
		return number(e, e.Value)
	case *parser.Letter:
		return number(e, big.NewInt(int64(e.Value)))
	case *parser.Variable:
		return r.variable(e)
	case *parser.Unary:
		x := r.term(e.X)
		r.checkPastedSign(e, x)
		t := r.arithmetic(Sub, e, term{Expr: Int(0)}, x)
		if x.Op == Constant {
			return number(e, t.Value)
		}
		return t
	case *parser.Binary:
		return r.arithmetic(operators[e.Op], e, r.term(e.X), r.term(e.Y))
	case *parser.Index:
		return term{Expr: r.reference(Index, e.Name, e, e.Args), sort: output}
	case *parser.Apply:
		if x := r.sugar(e); x != nil {
			return term{Expr: x, sort: integer}
		}
		return term{Expr: r.reference(Apply, e.Name, e, e.Args), sort: integer}
	case *parser.If:
		test := r.formula(e.Cond, nil)
		t := r.operator(If, e, r.term(e.Then), r.term(e.Else))
		t.Args, t.sort = slices.Insert(t.Args, 0, test), integer
		return t
	case *parser.Sum:
		return term{Expr: r.sum(e), sort: integer}
	case *parser.Mex:
		return term{Expr: r.mexOver(e), sort: integer}
	case *parser.Extremum:
		return term{Expr: r.binder(map[bool]Op{false: Least, true: Greatest}[e.Max], e, e.Body, e.Var), sort: integer}
	case *parser.Count:
		return term{Expr: r.binder(Count, e, e.Body, e.Vars...), sort: integer}
	}
	panic(fmt.Sprintf("resolve: unexpected term %T", e))
}

func number(e parser.Expr, c *big.Int) term {
	x := node(Constant, e)
	x.Value = c
	return term{Expr: x}
}

// variable resolves a name that stands alone.
func (r *resolver) variable(e *parser.Variable) term {
	b := r.binding(e.Name)
	if b == nil {
		if c, ok := r.scope.Param(e.Name); ok {
			return number(e, c)
		}
		switch r.mode {
		case Computed:
			abort.Fail(parser.Errorf(e.Pos, "%s is neither a variable here nor a parameter", e.Name))
		case Exact:
			abort.Fail(parser.Errorf(e.Pos, "%s is a free variable", e.Name).
				WithHint("bind it with A or E, or define it with param").Suggest(e.Name, slices.Sorted(maps.Keys(r.bindings))))
		}
		b = &binding{Var: &Var{Name: parser.Name{Pos: e.Pos, Text: e.Name}}, sort: ordinary}
		r.free[e.Name] = b
	}
	if b.used = true; b.value != nil {
		return number(e, b.value)
	}
	x := node(Variable, e)
	x.Var = b.Var
	return term{x, b.sort, !b.index}
}

// operator returns a node that reads its operands in the numeration in force at e.
func (r *resolver) operator(op Op, e parser.Expr, operands ...term) term {
	t := term{Expr: node(op, e)}
	t.Num = r.inForce(e)
	for _, x := range operands {
		t.Args, t.sort = append(t.Args, r.read(x, t.Num)), max(t.sort, x.sort)
		t.Pinned = t.Pinned || x.lone || r.walnut && x.sort == ordinary
	}
	if op == Mod {
		t.sort = integer
	}
	if r.walnut && t.sort == ordinary && op != If && op != Sum && !t.Num.Signed() {
		for _, x := range operands {
			if x.sort != ordinary {
				x.Within = t.Num
			}
		}
	}
	return t
}

// arithmetic resolves "x op y".
func (r *resolver) arithmetic(op Op, e parser.Expr, x, y term) term {
	t := r.operator(op, e, x, y)
	r.checkFraction(t.Expr)
	switch {
	case x.Value != nil && y.Value != nil:
		var err error
		t.Value, err = op.Written().Fold(x.Value, y.Value)
		abort.Check(abort.At(t.OpPos, err))
	case r.walnut:
		return r.walnutArithmetic(t, x, y)
	}
	return t
}

// binder resolves min(x: F), max(x: F) and count(x, y: F).
func (r *resolver) binder(op Op, e, body parser.Expr, names ...parser.Name) *Expr {
	x := node(op, e)
	var bindings []*binding
	for _, name := range names {
		b := &binding{Var: &Var{Name: name}, sort: ordinary}
		bindings, x.Vars = append(bindings, b), append(x.Vars, b.Var)
		defer r.bind(b)()
	}
	x.Args = []*Expr{r.formula(body, nil)}
	for _, b := range bindings {
		if !b.used {
			abort.Fail(parser.Errorf(b.Pos, "%s does not occur in the formula after it", b.Name))
		}
	}
	r.giveTracks(x.Vars, e)
	x.Num = x.Vars[0].Num
	return x
}

// sum resolves sum(j=a..b, t). The index has the sort of a.
func (r *resolver) sum(e *parser.Sum) *Expr {
	from, to := r.term(e.From), r.term(e.To)
	x := r.operator(Sum, e, from, to).Expr
	index := &binding{Var: &Var{Name: e.Var, Num: x.Num, Integer: true}, sort: from.sort, index: true}
	defer r.bind(index)()
	x.Vars, x.Args = []*Var{index.Var}, append(x.Args, r.summand(e.Body, x))
	if index.matter {
		return r.unroll(e, x, index)
	}
	return x
}

// summand resolves the body of a sum. A fault in it does no harm if the sum is empty, which may take automata to tell.
func (r *resolver) summand(e parser.Expr, sum *Expr) *Expr {
	x, err := func() (_ *Expr, err error) {
		defer abort.Catch(&err)
		return r.read(r.term(e), sum.Num), nil
	}()
	if err == nil {
		return x
	}
	if from, to := sum.Args[0].Value, sum.Args[1].Value; from != nil && to != nil && from.Cmp(to) <= 0 {
		abort.Fail(err)
	}
	x = node(Invalid, e)
	x.Fault = err
	r.Warn(misleading(x.Pos, "%s is empty, and its summand has no meaning: %s", sum.Text, messageOf(err)))
	return x
}
