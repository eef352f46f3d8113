package certify

import (
	"context"
	"errors"
	"fmt"

	"github.com/certify/certify/automaton/format"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/sequences/morphic"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

func (s *Session) declareMorphic(name string) {
	s.lib.Declare(library.Word, name)
	s.lib.DeclareNumeration(name)
}

// morphicWord runs morphic.
func (s *Session) morphicWord(ctx context.Context, cmd *parser.Morphic, r *Result) error {
	m := abort.Must(readMorphism(cmd.Text))
	system, err := morphic.FixedPoint(m, cmd.From)
	abort.Check(abort.At(cmd.Text.Pos(0), err))
	var image format.Morphism
	if cmd.Image != nil {
		image = abort.Must(readMorphism(*cmd.Image))
		abort.Check(abort.At(cmd.Image.Pos(0), morphic.Check(image, system.Letters())))
	}
	n := s.defineSystem(ctx, cmd.Name, system, r)
	if r.source = (&morphic.Source{Start: system.Letters()[0], Morphism: m, Image: image}); image == nil {
		return s.storeWord(r, abort.Must(system.Word(ctx, n)))
	}
	word, starts, err := system.Image(ctx, s.compiler, n, image)
	r.source.Starts = starts
	return s.storeWord(r, abort.Must(word, undecidedIfNoAutomaton(err)))
}

// greedyNumeration runs numeration.
func (s *Session) greedyNumeration(ctx context.Context, cmd *parser.Numeration, r *Result) error {
	r.States = abort.Must(s.defineSystem(ctx, cmd.Name, abort.Must(morphic.Recurrence(cmd.Coefficients)), r).Adder(ctx)).States()
	r.Message = "defines msd_" + r.Name
	return nil
}

// defineSystem defines the numeration of a system, and proves its adder.
func (s *Session) defineSystem(ctx context.Context, name parser.Name, system *morphic.System, r *Result) *presburger.Numeration {
	def, err := system.Definition(ctx, "msd_"+name.Text)
	abort.Check(undecidedIfNoAutomaton(err))
	abort.Check(s.storeNumeration(ctx, name, def))
	n := abort.Must(s.lib.Numeration(ctx, def.Name))
	if _, err := n.Adder(ctx); err != nil && !lower.IsLimit(err) {
		abort.Fail(fmt.Errorf("%w: %w", errUndecided, err))
	} else {
		abort.Check(err)
	}
	r.Message = fmt.Sprintf("defines %s, whose adder has %d states", def.Name, def.Adder.States())
	return n
}

func undecidedIfNoAutomaton(err error) error {
	if errors.Is(err, presburger.ErrNotPisot) {
		return fmt.Errorf("%w: %w", errUndecided, err)
	}
	return err
}
