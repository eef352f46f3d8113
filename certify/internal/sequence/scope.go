package sequence

import (
	"context"
	"fmt"
	"math/big"
	"strconv"

	"github.com/certify/certify/certify/internal/lower"
	"github.com/certify/certify/certify/internal/terms"
	"github.com/certify/certify/parser"
)

// NewScope returns the scope in which terms are computed with the functions,
// words and predicates of env, until ctx is done. Each is read off the automaton
// that claims use, so terms and proofs cannot differ on what it means.
func NewScope(ctx context.Context, env lower.Env) terms.Scope {
	funcs := map[string]terms.Func{}
	cached := func(key string, define func() (*lower.Function, error)) (terms.Func, error) {
		if funcs[key] == nil {
			f, err := define()
			if err != nil {
				return nil, err
			}
			funcs[key] = evaluate(ctx, f)
		}
		return funcs[key], nil
	}
	resolve := func(e parser.Expr) (terms.Func, error) {
		key, params, body := generalize(e)
		return cached(key, func() (*lower.Function, error) {
			if apply, ok := e.(*parser.Apply); ok {
				if f, err := env.Scope.Function(ctx, apply.Name); err == nil && len(f.Tracks) == len(params) {
					return f, nil
				}
			}
			return env.Let(ctx, key, params, body)
		})
	}
	condition := func(e parser.Expr, vars []string, indices map[string]*big.Int) (terms.Func, error) {
		return cached(fmt.Sprintf("%p %v", e, indices), func() (*lower.Function, error) {
			inner := env
			inner.Scope = withParams{env.Scope, indices}
			return inner.Let(ctx, "condition", names(e, vars), indicator(e))
		})
	}
	return terms.Scope{Param: env.Scope.Param, Resolve: resolve, Condition: condition}
}

// OfWord returns the function whose values are the outputs of a word.
func OfWord(ctx context.Context, env lower.Env, name parser.Name, tracks int) (*lower.Function, error) {
	index := &parser.Index{Node: parser.Node{Pos: name.Pos, Text: name.Text}, Name: name.Text}
	for range tracks {
		index.Args = append(index.Args, variable(index, name.Text))
	}
	_, params, body := generalize(index)
	return env.Let(ctx, name.Text, params, body)
}

// generalize returns the term that applies the function, word or predicate of e
// to fresh variables, with a key that it shares with no other.
func generalize(e parser.Expr) (key string, params []parser.Name, body parser.Expr) {
	fresh := func(args []parser.Expr) (vars []parser.Expr) {
		for i, arg := range args {
			name := parser.Name{Pos: arg.Info().Pos, Text: "x" + strconv.Itoa(i+1)}
			params, vars = append(params, name), append(vars, variable(arg, name.Text))
		}
		return vars
	}
	switch e := e.(type) {
	case *parser.Apply:
		key, body = e.Name+"()", &parser.Apply{Node: e.Node, Name: e.Name, Args: fresh(e.Args)}
	case *parser.Index:
		key, body = e.Name+"[]", &parser.Index{Node: e.Node, Name: e.Name, Args: fresh(e.Args)}
	case *parser.Call:
		key, body = "$"+e.Name, indicator(&parser.Call{Node: e.Node, Name: e.Name, Args: fresh(e.Args)})
	}
	return key + strconv.Itoa(len(params)), params, body
}

// withParams is a scope with more parameters, which hide its own.
type withParams struct {
	lower.Scope
	params map[string]*big.Int
}

func (s withParams) Param(name string) (*big.Int, bool) {
	if value, ok := s.params[name]; ok {
		return value, true
	}
	return s.Scope.Param(name)
}
