package certify

import (
	"context"
	"errors"
	"fmt"

	"github.com/certify/certify/certify/internal/limits"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// findLimits runs limits.
func (s *Session) findLimits(ctx context.Context, cmd *parser.Limits, r *Result) error {
	f, _, err := s.functionOrWord(ctx, cmd.Name)
	switch {
	case err != nil:
		return err
	case len(f.Tracks) != 1:
		return parser.Errorf(cmd.Name.Pos, "limits needs a function of one argument, and %s has %d", r.Name, len(f.Tracks))
	case !f.Tracks[0].Same(f.Numeration):
		return parser.Errorf(cmd.Name.Pos, "limits needs one numeration, and %s goes from %s to %s", r.Name, f.Tracks[0].Name(), f.Numeration.Name())
	}
	var along *presburger.Relation
	if cmd.Along != nil {
		r.Formula = cmd.Along.Info().Text
		if along, err = s.setOf(ctx, cmd.Along, f.Numeration); err != nil {
			return err
		}
	}
	liminf, limsup, err := limits.Find(ctx, s.compiler, f, along)
	if errors.Is(err, limits.ErrNoFraction) {
		return fmt.Errorf("%w: %w", errUndecided, err)
	} else if err != nil {
		return err
	}
	graph, err := f.Graph(ctx)
	if err != nil {
		return err
	}
	r.Relation, r.Liminf, r.Limsup = graph.Above, liminf.RatString(), limsup.RatString()
	if cmd.Liminf != nil && (cmd.Liminf.Cmp(liminf) != 0 || cmd.Limsup.Cmp(limsup) != 0) {
		r.Status, r.Message = Failed, fmt.Sprintf("expected %s and %s", cmd.Liminf.RatString(), cmd.Limsup.RatString())
	}
	return nil
}

// setOf compiles a formula with one free variable, which must be read in n.
func (s *Session) setOf(ctx context.Context, e parser.Expr, n *presburger.Numeration) (*presburger.Relation, error) {
	open, err := s.scope().Exact(ctx, e)
	switch {
	case err != nil:
		return nil, err
	case len(open.Vars) != 1:
		return nil, parser.Errorf(e.Info().Pos, "along needs a formula with one free variable, and this has %d", len(open.Vars))
	case !open.Tracks[0].Same(n):
		return nil, parser.Errorf(e.Info().Pos, "%s is read in %s here, and the function's argument in %s", open.Vars[0], open.Tracks[0].Name(), n.Name())
	}
	return s.compiler.CompileOver(ctx, open.Formula, open.Vars, open.Tracks)
}
