package resolve

import (
	"cmp"
	"math"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/parser"
)

// A builtIn is a function that is rewritten into other forms, so that no later stage knows it.
type builtIn struct {
	name        string
	least, most int // of its arguments
	rewrite     func(args []*Expr) *Expr
}

func builtIns() []builtIn {
	return []builtIn{
		{"abs", 1, 1, func(x []*Expr) *Expr { return New(If, New(Ge, x[0], Int(0)), x[0], New(Sub, Int(0), x[0])) }},
		{"min", 2, math.MaxInt, func(x []*Expr) *Expr { return extreme(Le, x) }},
		{"max", 2, math.MaxInt, func(x []*Expr) *Expr { return extreme(Ge, x) }},
		{"mex", 1, math.MaxInt, func(x []*Expr) *Expr { return mex(x, func(f *Expr) *Expr { return f }) }},
	}
}

// mex returns the least natural of which always(f) holds, where f says that it is none of args.
func mex(args []*Expr, always func(f *Expr) *Expr) *Expr {
	x := &Var{Name: parser.Name{Text: "x", Pos: args[0].Pos}, Num: args[0].Num}
	var differs []*Expr
	for _, arg := range args {
		differs = append(differs, New(Ne, x.Expr(), arg))
	}
	f := always(Join(And, differs...))
	if x.Num.Signed() {
		f = New(And, New(Ge, x.Expr(), Int(0)), f)
	}
	e := Quantify(Least, []*Var{x}, f)
	e.Num = x.Num
	return e
}

// mexOver resolves mex(k=a..b, t, u, ...). Unless a is evidently a natural, the variable counts up from it.
func (r *resolver) mexOver(e *parser.Mex) *Expr {
	ends := r.exactTerms(e, e.From, e.To)
	k := &Var{Name: e.Var, Num: r.inForce(e), Integer: !ends[0].Natural()} // sugar in the terms asks whether it may be negative
	unbind := r.bind(&binding{Var: k, sort: ordinary})
	args := r.exactTerms(e, e.Args...)
	unbind()
	k.Integer = false
	within := []*Expr{New(Le, ends[0], k.Expr()), New(Le, k.Expr(), ends[1])}
	if !k.Num.Signed() && !ends[0].Natural() {
		index := map[*Var]*Expr{k: New(Add, k.Expr(), ends[0])}
		within, args = []*Expr{New(Le, index[k], ends[1])}, New(And, args...).Substitute(index).Args
	}
	x := mex(args, func(f *Expr) *Expr {
		all := []*Expr{Quantify(ForAll, []*Var{k}, New(Implies, Join(And, within...), f))}
		for _, end := range ends {
			if end.Partial() {
				all = append(all, New(Eq, end, end))
			}
		}
		return Join(And, all...)
	})
	x.Text, x.Pos = e.Text, e.Pos
	return x
}

// exactTerms resolves the arguments of a built-in function. With Walnut's subtraction, abs(x-y) would be undefined for x < y.
func (r *resolver) exactTerms(e parser.Expr, args ...parser.Expr) (terms []*Expr) {
	defer func(walnut bool) { r.walnut = walnut }(r.walnut)
	r.walnut = false
	for _, arg := range args {
		x := r.read(r.term(arg), r.inForce(e))
		x.Num = cmp.Or(x.Num, r.inForce(e))
		terms = append(terms, x)
	}
	return terms
}

// extreme returns the first of args that stands in the relation op to all the others.
func extreme(op Op, args []*Expr) *Expr {
	wins := func(i int) *Expr {
		var all []*Expr
		for _, other := range slices.Delete(slices.Clone(args), i, i+1) {
			all = append(all, New(op, args[i], other))
		}
		return Join(And, all...)
	}
	last := len(args) - 1
	e := args[last]
	// If one of the others is undefined, then none wins.
	if New(Add, args[:last]...).Partial() {
		e = New(Where, wins(last), e)
	}
	for i := last - 1; i >= 0; i-- {
		e = New(If, wins(i), args[i], e)
	}
	return e
}

// sugar resolves the call of a built-in function. It returns nil for any other call, and if a definition hides the name.
func (r *resolver) sugar(e *parser.Apply) *Expr {
	all := builtIns()
	i := slices.IndexFunc(all, func(b builtIn) bool { return b.name == e.Name })
	if i < 0 || !r.unhidden(e.Name) {
		return r.rounded(e)
	}
	if all[i].least == all[i].most {
		abort.Check(CheckArity(e.Name, all[i].least, len(e.Args), e.Pos))
	} else if len(e.Args) < all[i].least {
		abort.Fail(parser.Errorf(e.Pos, "%s takes %d arguments or more, not %d", e.Name, all[i].least, len(e.Args)))
	}
	// The rewriting repeats each argument, so nested calls multiply.
	args, size := r.exactTerms(e, e.Args...), 0
	if New(And, args...).Contains(func(*Expr) bool { size += 2*len(args) + 1; return size > parser.MaxTokens }) {
		abort.Fail(parser.Errorf(e.Pos, "written out, this %s has more than %d parts", e.Name, parser.MaxTokens).WithHint("name its arguments with let"))
	}
	x := all[i].rewrite(args)
	x.Text, x.Pos, x.Num = e.Text, e.Pos, r.inForce(e)
	return x
}
