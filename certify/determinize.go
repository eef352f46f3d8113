package certify

import (
	"context"
	"path/filepath"
	"strings"

	"github.com/certify/certify/automaton/format"
	"github.com/certify/certify/certify/internal/library"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// Determinize computes the minimal DFA of the NFA in a file, and stores it as a
// predicate named after the file. The file is in the BA format if its name ends
// in .ba or .ba.gz, and otherwise in Walnut's format. Either may be gzipped.
func (s *Session) Determinize(ctx context.Context, path string) Result {
	stem := strings.TrimSuffix(filepath.Base(path), ".gz")
	extension := filepath.Ext(stem)
	cmd := &parser.Query{Header: parser.Header{Keyword: "determinize", Name: parser.Name{Text: library.NameOf(strings.TrimSuffix(stem, extension))}}}
	r := s.execute(ctx, cmd, func(ctx context.Context, r *Result) error {
		file, tracks, err := s.readNFA(ctx, path, strings.EqualFold(extension, ".ba"))
		if err != nil {
			return err
		}
		r.warnFile(library.Warning(path, file))
		dfa, err := file.NFA().Determinize(ctx)
		if err != nil {
			return err
		}
		return s.storePredicate(r, &presburger.Relation{Tracks: tracks, DFA: dfa})
	})
	r.File = path
	return r
}

func (s *Session) readNFA(ctx context.Context, path string, ba bool) (*format.File, []*presburger.Numeration, error) {
	data, _, err := s.readFile(ctx, path)
	if err == nil {
		data, err = format.Gunzip(ctx, data)
	}
	if err != nil {
		return nil, nil, err
	}
	src, err := parser.Decode(path, data)
	if err != nil {
		return nil, nil, err
	}
	if !ba {
		file, tracks, err := s.lib.Parse(ctx, src.Text())
		return file, tracks, library.Locate(src, err)
	}
	file, err := format.ReadBA(ctx, []byte(src.Text()))
	if err != nil {
		return nil, nil, library.Locate(src, err)
	}
	var tracks []*presburger.Numeration
	for _, t := range file.Tracks {
		tracks = append(tracks, presburger.DigitSet(t.Digits))
	}
	return file, tracks, nil
}
