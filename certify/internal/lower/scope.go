package lower

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// ErrNotFound is what a Scope's error wraps when nothing has the name.
var ErrNotFound = errors.New("not found")

// A Scope resolves the names in a formula.
type Scope interface {
	Param(name string) (*big.Int, bool)
	Numeration(ctx context.Context, name string) (*presburger.Numeration, error)
	Word(ctx context.Context, name string) (*presburger.Word, error)
	Predicate(ctx context.Context, name string) (*presburger.Relation, error)
	Function(ctx context.Context, name string) (*Function, error)
}

// A Use is a name and what it stood for. One of the fields after Name is set.
type Use struct {
	Name       string
	Param      *big.Int
	Numeration *presburger.Numeration
	Word       *presburger.Word
	Predicate  *presburger.Relation
	Function   *Function
}

// captured is the Scope of the names that a formula used. A function's body is
// read in it, so later definitions do not change the function.
type captured []Use

func find[T any](c captured, name string, field func(Use) *T) (*T, error) {
	for _, u := range c {
		if u.Name == name && field(u) != nil {
			return field(u), nil
		}
	}
	return nil, fmt.Errorf("%s: %w", name, ErrNotFound)
}

func (c captured) Param(name string) (*big.Int, bool) {
	v, err := find(c, name, func(u Use) *big.Int { return u.Param })
	return v, err == nil
}

func (c captured) Numeration(_ context.Context, name string) (*presburger.Numeration, error) {
	return find(c, name, func(u Use) *presburger.Numeration { return u.Numeration })
}

func (c captured) Word(_ context.Context, name string) (*presburger.Word, error) {
	return find(c, name, func(u Use) *presburger.Word { return u.Word })
}

func (c captured) Predicate(_ context.Context, name string) (*presburger.Relation, error) {
	return find(c, name, func(u Use) *presburger.Relation { return u.Predicate })
}

func (c captured) Function(_ context.Context, name string) (*Function, error) {
	return find(c, name, func(u Use) *Function { return u.Function })
}

// resolve looks a name up once for each formula, and records the use.
func resolve[T any](l *lowering, name string, get func(Scope, context.Context, string) (*T, error), use func(*T) Use) (*T, error) {
	if v, err := get(l.uses, l.ctx, name); err == nil {
		return v, nil
	}
	v, err := get(l.Scope, l.ctx, name)
	if err != nil {
		return nil, err
	}
	u := use(v)
	u.Name = name
	l.uses = append(l.uses, u)
	return v, nil
}

func (l *lowering) param(name string) (*big.Int, bool) {
	if v, ok := l.uses.Param(name); ok {
		return v, true
	}
	v, ok := l.Scope.Param(name)
	if ok {
		l.uses = append(l.uses, Use{Name: name, Param: v})
	}
	return v, ok
}

// system returns the numeration in force at e.
func (l *lowering) system(e parser.Expr) *presburger.Numeration {
	s := e.Info().System
	if s == nil {
		return l.Base
	}
	n, err := resolve(l, s.Name, Scope.Numeration, func(n *presburger.Numeration) Use { return Use{Numeration: n} })
	if err != nil {
		fail(at(s.Pos, err))
	}
	return n
}

func (l *lowering) word(e *parser.Index) *presburger.Word {
	w, err := resolve(l, e.Name, Scope.Word, func(w *presburger.Word) Use { return Use{Word: w} })
	if err != nil {
		fail(at(e.Pos, err))
	}
	return w
}

func (l *lowering) predicate(e *parser.Call) *presburger.Relation {
	r, err := resolve(l, e.Name, Scope.Predicate, func(r *presburger.Relation) Use { return Use{Predicate: r} })
	if e.Name == "power" && errors.Is(err, ErrNotFound) {
		return powers(l.system(e), e.Pos)
	}
	if err != nil {
		fail(at(e.Pos, err))
	}
	return r
}

func (l *lowering) function(e *parser.Apply) *Function {
	if l.rule != nil && e.Name == l.rule.self.Name {
		return l.rule.self
	}
	f, err := resolve(l, e.Name, Scope.Function, func(f *Function) Use { return Use{Function: f} })
	if err != nil {
		fail(at(e.Pos, err))
	}
	return f
}
