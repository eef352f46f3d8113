// Package terms evaluates resolved terms and formulas at given numbers. It supplies the terms
// from which sequence guesses, and runs the commands terms and observe.
//
// An expression is compiled once to closures over int64. Every operation is
// checked, so a result is exact or it is an error. The meaning is that of
// claims: / and % floor, only "if" and the connectives &, | and => are lazy, and
// an atom that holds an undefined term is false.
package terms

import (
	"cmp"
	"errors"
	"math"
	"math/big"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
)

// The ways in which an evaluation fails, besides an error from a Func.
var (
	ErrUndefined = errors.New("the term is undefined")
	ErrOverflow  = errors.New("a value does not fit in 64 bits")
	ErrTooLong   = errors.New("its sums and quantifiers run over too many values")
)

// ErrUnbounded is the cause of the error for a search that would never end.
var ErrUnbounded = errors.New("this condition cannot be computed from terms")

// ErrUnknown is for a Func whose value is not known yet. See [Known].
var ErrUnknown = errors.New("the term is not known yet")

// maxSteps bounds the loops of one evaluation to about a second.
const maxSteps = 1 << 24

// A Func is a function, word or predicate; a predicate returns 0 or 1. It must give the same
// value for the same arguments, unless [Scope.Settled] says otherwise, and must not keep the slice.
type Func func(args []int64) (int64, error)

// A Scope gives symbols their values. Only Func is required.
type Scope struct {
	// Func returns what an Apply, an Index or a Call refers to.
	Func func(e *resolve.Expr) (Func, error)
	// Binder is offered each quantifier, reversal, min and max, with its free variables and a key that
	// identifies it. It returns a function of those variables, or nil to have the values of the bound ones tried.
	Binder func(key string, e *resolve.Expr, vars []*resolve.Var) (Func, error)
	// Settled, if not nil, says that from this argument on a Func may answer otherwise in the next evaluation.
	Settled *int64
	// Origin, if not nil, moves the evaluation to where numbers may be too large.
	Origin *Origin
}

// An Origin makes a program work with differences. The program's first argument,
// and that of Function, stand for At more; the program's value, and that of
// Function, stand for Value more.
type Origin struct {
	Function  *resolve.Symbol
	At, Value *big.Int
	// Terms, if not nil, is Function on numbers of any size, and is called in place of its Func.
	// Calls may then lie far apart, as f(n-1) and f(f(n-1)) do.
	Terms func(*big.Int) (*big.Int, error)
}

// near returns the Func for the calls whose argument has the constant part c, and what its argument and value stand for more.
func (o *Origin) near(c *big.Int, own Func) (f Func, at, value *big.Int) {
	const grain = 30 // bits: calls that are close mostly get one origin, so that they can join a window
	if o.Terms == nil {
		return own, o.At, o.Value
	}
	if at = new(big.Int).Sub(o.At, big.NewInt(1)); c.Cmp(at) < 0 {
		at.Set(c)
	}
	value = abort.Must(o.Terms(at.Lsh(at.Rsh(at, grain), grain)))
	return func(args []int64) (int64, error) {
		x := big.NewInt(args[0])
		y, err := o.Terms(x.Add(x, at))
		if err != nil {
			return 0, err
		} else if !x.Sub(y, value).IsInt64() {
			return 0, ErrOverflow
		}
		return x.Int64(), nil
	}, at, value
}

// A Program is a compiled expression. It is not for concurrent use.
type Program struct {
	m    *machine
	root term
}

// Compile compiles an exact term whose free variables are vars, or a formula with the values 0 and 1.
func Compile(e *resolve.Expr, vars []*resolve.Var, scope Scope) (_ *Program, err error) {
	defer abort.Catch(&err)
	c := &compiler{scope: scope, m: &machine{settled: cmp.Or(scope.Settled, new(int64(math.MaxInt64)))}, bound: map[*resolve.Var]linear{}}
	for _, v := range vars {
		c.bind(v)
	}
	if o := scope.Origin; o != nil {
		c.bound[vars[0]] = total(c.bound[vars[0]], constant(o.At))
		e = resolve.New(resolve.Sub, e, resolve.Number(o.Value))
	}
	if e.IsFormula() || e.Op == known {
		e = resolve.Indicator(e)
	}
	return &Program{m: c.m, root: c.term(e)}, nil
}

// Eval returns the value for one argument a variable.
func (p *Program) Eval(args ...int64) (int64, error) {
	m := p.m
	copy(m.slots, args)
	m.err, m.undefined, m.steps = nil, false, 0
	v := p.root()
	if m.err == nil && m.undefined {
		return 0, ErrUndefined
	}
	return v, m.err
}

// Steps returns the turns of loops that the last evaluation took.
func (p *Program) Steps() int64 { return int64(p.m.steps) }

type (
	term      func() int64
	condition func() bool
)

// A machine is the state that the closures of one program share. After the
// first error, values are meaningless and no Func is called.
type machine struct {
	slots     []int64
	err       error
	undefined bool // a term of the current atom has no value
	steps     int
	settled   *int64
}

func (m *machine) fail(err error) int64 {
	if m.err == nil {
		m.err = err
	}
	return 0
}

// step counts one turn of a loop and reports whether the loop may go on.
func (m *machine) step() bool {
	if m.steps++; m.steps > maxSteps {
		m.fail(ErrTooLong)
	}
	return m.err == nil
}

func (m *machine) call(f Func, args []int64) int64 {
	if m.err != nil {
		return 0
	}
	v, err := f(args)
	switch {
	case err == nil:
		return v
	case err != ErrUnknown && errors.Is(err, ErrUndefined): //nolint:errorlint // the first test only saves time
		m.undefined = true
		return 0
	}
	return m.fail(err)
}
