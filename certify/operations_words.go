package certify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/certify/certify/automaton/format"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/sequences/morphic"
	"github.com/certify/certify/certify/internal/store/builtin"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/certify/internal/walnut/words"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

func (s *Session) defineMorphism(_ context.Context, cmd *parser.Define, r *Result) error {
	return s.lib.SetText(library.Morphism, r.Name, abort.Must(readMorphism(cmd.Text)).String())
}

func readMorphism(text parser.Text) (format.Morphism, error) {
	m, err := format.ReadMorphism([]byte(text.String()))
	if e, ok := errors.AsType[*format.Error](err); ok {
		return nil, abort.At(text.Pos(e.Offset), e.Err)
	}
	return m, err
}

func (s *Session) morphism(ref parser.Ref) (format.Morphism, error) {
	text, path, err := s.lib.Text(library.Morphism, ref.Text)
	if err != nil {
		return nil, abort.At(ref.Pos, err)
	}
	m, err := format.ReadMorphism([]byte(text))
	return m, library.Locate(parser.NewSource(path, text), err)
}

func (s *Session) promote(ctx context.Context, cmd *parser.Operation, r *Result) error {
	ref := cmd.Operands[0]
	m := abort.Must(s.morphism(ref))
	w, err := words.Promote(m)
	abort.Check(abort.At(ref.Pos, err))
	if len(m[0]) == 0 || m[0][0] != 0 {
		s.misleads(r, "the image of 0 does not start with 0, so the word is not a fixed point and depends on leading zeros")
	} else if w.DFAO.Transitions() == len(m)*len(w.Tracks[0].Digits()) {
		r.source = &morphic.Source{Morphism: m}
	}
	abort.Check(s.restOnGaps(ctx, w, "the morphism of "+r.Name+" is not uniform, so "+r.Name+"[n] is not letter n of its fixed point (morphic defines that word), and has gaps"))
	return s.storeWord(r, w)
}

func (s *Session) image(ctx context.Context, cmd *parser.Operation, r *Result) error {
	m := abort.Must(s.morphism(cmd.Operands[0]))
	w, _, err := s.operandWord(ctx, cmd.Operands[1])
	abort.Check(err)
	w, r.source = abort.Must(words.Image(ctx, s.compiler, m, w)), &morphic.Source{Image: m}
	return s.storeWord(r, w)
}

func (s *Session) transducer(ctx context.Context, ref parser.Ref) (*format.Transducer, error) {
	text, path, err := s.lib.Text(library.Transducer, ref.Text)
	if t, ok := builtin.Transducer(ref.Text); ok && errors.Is(err, library.ErrNotFound) {
		return t, nil
	} else if err != nil {
		return nil, abort.At(ref.Pos, err)
	}
	t, err := format.ReadTransducer(ctx, []byte(text), func(name string) ([]int, error) {
		n, err := s.lib.Numeration(ctx, name)
		if err != nil {
			return nil, err
		}
		return n.Digits(), nil
	})
	return t, library.Locate(parser.NewSource(path, text), err)
}

func (s *Session) transduce(ctx context.Context, cmd *parser.Operation, r *Result) error {
	operand := cmd.Operands[1]
	t := abort.Must(s.transducer(ctx, cmd.Operands[0]))
	o := abort.Must(s.operand(ctx, operand))
	w := o.Word
	var err error
	if w != nil {
		abort.Check(s.restOnGaps(ctx, w, "the transducer of "+r.Name+" skips the gaps of "+o.Name))
	} else if w, err = words.Characteristic(ctx, s.compiler, o.Relation); err != nil {
		return abort.At(operand.Pos, err)
	}
	if w, err = words.Transduce(ctx, t, w); err != nil {
		return abort.At(operand.Pos, err)
	}
	return s.storeWord(r, w)
}

func (s *Session) minimize(ctx context.Context, cmd *parser.Operation, r *Result) error {
	return s.transform(ctx, cmd.Operands[0], r, func(w *presburger.Word) (*presburger.Word, error) { return words.Fill(ctx, w) })
}

func (s *Session) reverse(ctx context.Context, cmd *parser.Operation, r *Result) error {
	o := abort.Must(s.operand(ctx, cmd.Operands[0]))
	if o.Word != nil {
		w := abort.Must(words.Reverse(ctx, o.Word))
		return s.storeWord(r, w)
	}
	p := abort.Must(words.ReverseRelation(ctx, o.Relation))
	return s.storePredicate(r, p)
}

func (s *Session) combine(ctx context.Context, cmd *parser.Combine, r *Result) error {
	predicates := abort.Must(s.predicates(ctx, cmd.Operands...))
	w := abort.Must(words.Combine(ctx, predicates, cmd.Values))
	for _, p := range predicates {
		r.warnReread(p.Name, p.Tracks, w.Tracks)
	}
	return s.storeWord(r, w)
}

func (s *Session) join(ctx context.Context, cmd *parser.Join, r *Result) error {
	operands := make([]*presburger.Word, len(cmd.Operands))
	names := make([][]string, len(cmd.Operands))
	allPredicates := true
	for i, ref := range cmd.Operands {
		w, predicate, err := s.operandWord(ctx, ref)
		abort.Check(err)
		operands[i], allPredicates = w, allPredicates && predicate
		for _, v := range cmd.Vars[i] {
			names[i] = append(names[i], v.Text)
		}
	}
	places := words.Places(operands, names)
	joined := abort.Must(words.Join(ctx, operands, places))
	r.Variables = make([]string, len(joined.Tracks))
	for i, w := range operands {
		var joint []*presburger.Numeration
		for _, place := range places[i] {
			joint = append(joint, joined.Tracks[place])
		}
		r.warnReread(w.Name, w.Tracks, joint)
		for t, place := range places[i] {
			r.Variables[place] = names[i][t]
		}
	}
	return s.storeAs(ctx, r, joined, allPredicates)
}

func (s *Session) convert(ctx context.Context, cmd *parser.Convert, r *Result) error {
	target, err := s.lib.Numeration(ctx, cmd.System.Name)
	abort.Check(abort.At(cmd.System.Pos, err))
	w, predicate, err := s.operandWord(ctx, cmd.Operand)
	abort.Check(err)
	if cmd.Predicate && !predicate {
		return parser.Errorf(cmd.Operand.Pos, "the word %s cannot become a predicate", w.Name).
			WithHint("leave out the $ before %s", r.Name)
	}
	if w, err = words.Convert(ctx, w, target); err != nil {
		return abort.At(cmd.Operand.Pos, err)
	}
	return s.storeAs(ctx, r, w, cmd.Predicate)
}

func (s *Session) alphabet(ctx context.Context, cmd *parser.Alphabet, r *Result) error {
	header := abort.Must(s.header(ctx, cmd.Tracks))
	return s.transform(ctx, cmd.Operand, r, func(w *presburger.Word) (*presburger.Word, error) { return words.Retype(ctx, w, header) })
}

func (s *Session) split(ctx context.Context, cmd *parser.Split, r *Result) error {
	return s.changeSigns(ctx, cmd, r, 1, words.Split)
}

func (s *Session) rsplit(ctx context.Context, cmd *parser.Split, r *Result) error {
	return s.changeSigns(ctx, cmd, r, 0, words.Unsplit)
}

// changeSigns moves tracks between a numeration of the naturals and its signed counterpart. The operand is read on the given side of that change.
func (s *Session) changeSigns(ctx context.Context, cmd *parser.Split, r *Result, side int,
	move func(context.Context, *presburger.Compiler, *presburger.Word, []*words.Sign) (*presburger.Word, error)) error {
	return s.transform(ctx, cmd.Operand, r, func(w *presburger.Word) (*presburger.Word, error) {
		if len(cmd.Signs) != len(w.Tracks) {
			return nil, fmt.Errorf("%s needs one pair of brackets for each track: %d, not %d", w.Name, len(w.Tracks), len(cmd.Signs))
		}
		signs, read := make([]*words.Sign, len(cmd.Signs)), slices.Clone(w.Tracks)
		for t, sign := range cmd.Signs {
			if sign == 0 {
				continue
			}
			change, err := s.baseChange(ctx, w.Tracks[t])
			if err != nil {
				return nil, err
			}
			signs[t], read[t] = &words.Sign{Change: change, Negate: sign < 0}, change.Tracks[side]
		}
		r.warnReread(w.Name, w.Tracks, read)
		return move(ctx, s.compiler, w, signs)
	})
}
