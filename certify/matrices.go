package certify

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/certify/internal/walnut/matrix"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// listedTracks returns those of the variables that an eval lists.
func listedTracks(r *Result, vars []parser.Name) (tracks []int) {
	for _, v := range vars {
		track := slices.Index(r.Variables, v.Text)
		if slices.Contains(tracks, track) {
			abort.Fail(parser.Errorf(v.Pos, "the variable %s is listed twice", v.Text))
		} else if tracks = append(tracks, track); track < 0 {
			abort.Fail(parser.Errorf(v.Pos, "%s is not a free variable of the formula, so it has no matrices", v.Text).Suggest(v.Text, r.Variables))
		}
	}
	return tracks
}

// writeMatrices writes the linear representation of p, whose tracks are
// r.Variables, over the listed ones, for each computer algebra system.
func (s *Session) writeMatrices(ctx context.Context, r *Result, p *presburger.Relation, tracks []int) error {
	if !s.lib.Writes() {
		r.Notes = append(r.Notes, "the matrices of "+r.Name+" are written only with --out")
		return nil
	}
	var names []string
	for _, t := range tracks {
		names = append(names, r.Variables[t])
	}
	return s.writeDialects(ctx, r.Name, abort.Must(matrix.New(p, names, tracks)))
}

func (s *Session) writeDialects(ctx context.Context, name string, representation *matrix.Representation) error {
	for _, dialect := range matrix.Dialects() {
		if err := s.lib.Report(name+dialect.Extension, func(w io.Writer) error { return representation.Write(ctx, w, dialect) }); err != nil {
			return err
		}
	}
	return nil
}

// defineCount defines the function of the listed tracks of an eval, which counts the values of the others.
// It replaces no function but another of its kind, and needs numbers on every track.
func (s *Session) defineCount(r *Result, tracks []int) {
	p := r.Relation
	if s.lib.Defined(library.Function, r.Name) && !s.counted[r.Name] {
		r.Notes = append(r.Notes, r.Name+" stays the function that it was, and does not count these solutions")
		return
	}
	if slices.ContainsFunc(p.Tracks, func(n *presburger.Numeration) bool { return n.Bare() || n.Signed() || n.Order() != p.Tracks[0].Order() }) {
		r.Notes = append(r.Notes, r.Name+" is no function: counting needs numerations of the naturals, in one order")
		return
	}
	s.lib.SetFunction(r.Name, s.scope().Counting(p, r.Variables, tracks))
	s.counted[r.Name] = true
}

// minimalMatrices runs matrices. It writes Result/NAME_minimal for each system, or gives the text for the last when there is no output folder.
func (s *Session) minimalMatrices(ctx context.Context, cmd *parser.Query, r *Result) error {
	f, g := s.seriesOf(ctx, r, cmd.Operand.Name, takenAsZero)
	if *r.Rank == 0 {
		r.Message += ", so it is 0 and has no matrices"
		return nil
	}
	representation := abort.Must(matrix.Minimal(abort.Must(g.Integral(ctx)), parameters(f), f.Tracks))
	if s.lib.Writes() {
		r.Message += ", written to " + s.lib.ReportPath(r.Name+"_minimal.*")
		return s.writeDialects(ctx, r.Name+"_minimal", representation)
	}
	var text strings.Builder
	err := representation.Write(ctx, &text, matrix.Dialects()[len(matrix.Dialects())-1])
	r.Text = text.String()
	return err
}
