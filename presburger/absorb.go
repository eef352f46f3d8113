package presburger

import (
	"context"
	"fmt"
	"slices"
)

// absorb returns f with each closed subformula replaced by its truth value, and
// those values absorbed by the connectives. It also checks the number of each call's arguments.
func (r *run) absorb(ctx context.Context, f Formula) (Formula, error) {
	f, err := r.absorbParts(ctx, f)
	if _, known := f.(*truth); err != nil || known || len(f.variables()) > 0 {
		return f, err
	}
	v, err := r.value(ctx, f, nil)
	if err != nil {
		return nil, err
	}
	return Bool(v.dfa.Accepting(0)), nil
}

func (r *run) absorbParts(ctx context.Context, f Formula) (Formula, error) {
	switch f := f.(type) {
	case *call:
		return f, checkArguments(f.relation.Name, f.relation.Tracks, f.args)
	case *outputTest:
		for _, l := range f.lookups {
			if err := checkArguments(l.Word.Name, l.Word.Tracks, l.Args); err != nil {
				return nil, err
			}
		}
	case *negation:
		return r.absorbBody(ctx, f.body, Not, func(value bool) bool { return !value })
	case *reversal:
		return r.absorbBody(ctx, f.body, Reverse, func(value bool) bool { return value })
	case *quantifier:
		rebuild := func(body Formula) Formula {
			return &quantifier{free(body.variables()).without(f.bound), f.bound, body, f.infinite}
		}
		return r.absorbBody(ctx, f.body, rebuild, func(value bool) bool { return value })
	case *junction:
		return r.absorbJunction(ctx, f)
	case *exclusive:
		return r.absorbExclusive(ctx, f)
	}
	return f, nil
}

func checkArguments(name string, tracks []*Numeration, args []Term) error {
	if len(args) != len(tracks) {
		return fmt.Errorf("%s takes %d arguments, not %d", name, len(tracks), len(args))
	}
	for i, arg := range args {
		if _, ok := arg.variable(); !ok && tracks[i].bare {
			return fmt.Errorf("argument %d of %s must be a variable: %w", i+1, name, errBare)
		}
	}
	return nil
}

func (r *run) absorbBody(ctx context.Context, body Formula, rebuild func(Formula) Formula, constant func(bool) bool) (Formula, error) {
	body, err := r.absorb(ctx, body)
	if err != nil {
		return nil, err
	}
	if t, ok := body.(*truth); ok {
		return Bool(constant(t.value)), nil
	}
	return rebuild(body), nil
}

func (r *run) absorbJunction(ctx context.Context, f *junction) (Formula, error) {
	var parts []Formula
	for _, part := range f.parts {
		part, err := r.absorb(ctx, part)
		if err != nil {
			return nil, err
		}
		if t, ok := part.(*truth); !ok {
			parts = append(parts, part)
		} else if t.value == f.or {
			return t, nil
		}
	}
	if slices.Equal(parts, f.parts) {
		return f, nil
	}
	return newJunction(f.or, parts), nil
}

func (r *run) absorbExclusive(ctx context.Context, f *exclusive) (Formula, error) {
	var open []Formula
	flipped := false
	for _, side := range []Formula{f.left, f.right} {
		side, err := r.absorb(ctx, side)
		if err != nil {
			return nil, err
		}
		if t, ok := side.(*truth); ok {
			flipped = flipped != t.value
		} else {
			open = append(open, side)
		}
	}
	switch {
	case len(open) == 2:
		return Xor(open[0], open[1]), nil
	case len(open) == 0:
		return Bool(flipped), nil
	case flipped:
		return Not(open[0]), nil
	}
	return open[0], nil
}
