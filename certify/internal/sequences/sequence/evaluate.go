package sequence

import (
	"context"
	"errors"
	"math/big"

	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/terms"
)

// remembered is the number of values that are kept of a function of one argument.
const remembered = 1 << 10

// evaluate returns f on machine-size numbers. Its graph is compiled at the first call.
func evaluate(ctx context.Context, f *lower.Function) terms.Func {
	var sides []*numeral.Function // y = f(x), and then y = -f(x)
	exact := evaluateExactly(ctx, f, new(big.Int), new(big.Int))
	return remember(func(args []int64) (value int64, err error) {
		for _, x := range args {
			if x < 0 {
				return exact(args)
			}
		}
		if sides == nil {
			if sides, err = sidesOf(ctx, f); errors.Is(err, lower.ErrRegular) {
				return exact(args)
			} else if err != nil {
				return 0, err
			}
		}
		for i, side := range sides {
			value, defined, err := side.At(args)
			if errors.Is(err, numeral.ErrTooLong) {
				return exact(args)
			} else if defined || err != nil {
				return value * int64(1-2*i), err
			}
		}
		return 0, terms.ErrUndefined
	})
}

func sidesOf(ctx context.Context, f *lower.Function) ([]*numeral.Function, error) {
	graph, err := f.Graph(ctx)
	if err != nil {
		return nil, err
	}
	var sides []*numeral.Function
	for _, relation := range graph.Parts() {
		side, err := numeral.NewFunction(ctx, relation)
		if err != nil {
			return nil, err
		}
		sides = append(sides, side)
	}
	return sides, nil
}

// evaluateFrom returns x -> f(at + x) - less, for the negative x and a positive at.
func evaluateFrom(ctx context.Context, f *lower.Function, at, less *big.Int) terms.Func {
	const half = 61 // bits: two such numbers can be subtracted
	exact := remember(evaluateExactly(ctx, f, at, less))
	if at.BitLen() > half || less.BitLen() > half {
		return exact
	}
	fast, arg := evaluate(ctx, f), make([]int64, 1)
	return func(args []int64) (int64, error) {
		arg[0] = at.Int64() + args[0]
		value, err := fast(arg)
		if err != nil || value >= 1<<half || value <= -1<<half {
			return exact(args)
		}
		return value - less.Int64(), nil
	}
}

// evaluateExactly returns x -> f(at + x) - less, by way of numbers of any size.
func evaluateExactly(ctx context.Context, f *lower.Function, at, less *big.Int) terms.Func {
	return func(args []int64) (int64, error) {
		wide := make([]*big.Int, len(args))
		for i, x := range args {
			wide[i] = new(big.Int).Add(at, big.NewInt(x))
		}
		value, err := f.At(ctx, wide...)
		switch {
		case err != nil:
			return 0, err
		case value == nil:
			return 0, terms.ErrUndefined
		}
		if value = new(big.Int).Sub(value, less); !value.IsInt64() {
			return 0, terms.ErrOverflow
		}
		return value.Int64(), nil
	}
}

// remember keeps recent values of f where it has one argument.
func remember(f terms.Func) terms.Func {
	type entry struct {
		known      bool
		arg, value int64
	}
	recent := make([]entry, remembered)
	return func(args []int64) (int64, error) {
		if len(args) != 1 {
			return f(args)
		}
		e := &recent[uint64(args[0])%remembered]
		if e.known && e.arg == args[0] {
			return e.value, nil
		}
		value, err := f(args)
		*e = entry{err == nil, args[0], value}
		return value, err
	}
}
