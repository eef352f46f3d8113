// Package morphic gives the fixed point of a morphism a numeration in which it is automatic.
//
// The addressing automaton has the letters as states, and goes from a on the digit i to letter i of the image of a.
// The n-th string that it can read, in radix order, represents n, and leads to letter n of the fixed point (Dumont and Thomas).
// For 0->01 1->0 those strings are 0, 1, 10, 100, 101, ..., which is the Fibonacci numeration.
// In general what a digit is worth depends on the state, so the numeration has no place values.
//
// [presburger.PrefixSums] builds the adder, which exists if the lengths of the images grow as a Pisot number does
// (Carton, Couvreur, Delacourt and Ollinger, arXiv 2406.09868).
package morphic

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/automaton/format"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/walnut/words"
	"github.com/certify/certify/presburger"
)

// Limits on input. The adder has a state for most triples of letters, and a transition for most triples of digits.
const (
	maxLetters = 16
	maxImage   = 64
)

// A System is a morphism on the letters 0, 1, ..., whose image of 0 starts with 0 and is longer.
type System struct {
	images [][]int
	names  []int32 // of the letters, as the user knows them
}

// A Source says that a word is the image of a fixed point.
type Source struct {
	Start    int32
	Morphism format.Morphism      // some power of which has the fixed point
	Image    format.Morphism      // nil for the identity
	Starts   *presburger.Relation // of n and the position at which the image of letter n starts; nil if the images have one length
}

// Check returns an error if m erases a letter, or has no image for one of the letters.
func Check(m format.Morphism, letters []int32) error {
	for _, letter := range letters {
		if image, ok := m[letter]; !ok {
			return fmt.Errorf("the morphism has no image for the letter %d", letter)
		} else if len(image) == 0 {
			return fmt.Errorf("the morphism erases the letter %d", letter)
		} else if slices.Contains(image, automaton.Undefined) {
			return fmt.Errorf("the letter %d is out of range", automaton.Undefined)
		}
	}
	return nil
}

// FixedPoint returns the system for the fixed point of m that starts with its least letter. If from is
// not nil, it is the one that starts with that letter, of the least power of m that has one.
func FixedPoint(m format.Morphism, from *int32) (*System, error) {
	letters := slices.Sorted(maps.Keys(m))
	start, powers := letters[0], 1
	if from != nil {
		start, powers = *from, len(letters)
	}
	for _, letter := range letters {
		letters = append(letters, m[letter]...)
	}
	if err := Check(m, append(letters, start)); err != nil {
		return nil, err
	}
	power := 1
	for first := m[start][0]; first != start; first, power = m[first][0], power+1 {
		if power < powers {
			continue
		} else if from == nil {
			return nil, fmt.Errorf("the image of %d does not start with %[1]d, so no fixed point does; from LETTER asks for another letter, or for a power of the morphism", start)
		}
		return nil, fmt.Errorf("no power of the morphism has a fixed point that starts with %d", start)
	}
	s := &System{names: []int32{start}}
	for i := 0; i < len(s.names); i++ {
		word := []int32{s.names[i]}
		for range power {
			var next []int32
			for _, letter := range word {
				next = append(next, m[letter]...)
			}
			if word = next; len(word) > maxImage {
				return nil, fmt.Errorf("an image is limited to %d letters, in the power of the morphism that is used", maxImage)
			}
		}
		image := make([]int, len(word))
		for j, letter := range word {
			if !slices.Contains(s.names, letter) {
				s.names = append(s.names, letter)
			}
			image[j] = slices.Index(s.names, letter)
		}
		if s.images = append(s.images, image); len(s.names) > maxLetters {
			return nil, fmt.Errorf("a morphism is limited to %d letters", maxLetters)
		}
	}
	if len(s.images[0]) == 1 {
		return nil, fmt.Errorf("the images of %d never grow, so no infinite fixed point starts with it", start)
	}
	return s, nil
}

// Recurrence returns the system of the greedy numeration for U(n) = t[0] U(n-1) + t[1] U(n-2) + ...
func Recurrence(t []int) (*System, error) {
	if len(t) == 0 || t[len(t)-1] == 0 {
		return nil, errors.New("the last coefficient must be positive")
	}
	if len(t) > maxLetters || slices.Max(t) >= maxImage || len(t) == 1 && t[0] == 1 {
		return nil, fmt.Errorf("a numeration needs at most %d coefficients, each below %d, that make the place values grow", maxLetters, maxImage)
	}
	m := format.Morphism{}
	for j, zeros := range t {
		if j > 0 && slices.Compare(t[j:], t) > 0 { // Parry's condition
			return nil, fmt.Errorf("greedy digits need a list that comes after each of its tails in dictionary order, and this one comes before %v", t[j:])
		}
		if m[int32(j)] = make([]int32, zeros); j+1 < len(t) {
			m[int32(j)] = append(m[int32(j)], int32(j+1))
		}
	}
	return FixedPoint(m, nil)
}

// Letters returns those that occur in the fixed point.
func (s *System) Letters() []int32 { return s.names }

func (s *System) radix() int {
	return len(slices.MaxFunc(s.images, func(u, v []int) int { return len(u) - len(v) }))
}

// addressing returns the addressing automaton, with an output for each letter.
func (s *System) addressing(output func(letter int) int32) *automaton.Builder {
	b := automaton.NewBuilder(abort.Must(automaton.NewAlphabet(s.radix())))
	for letter := range s.images {
		b.AddState(output(letter))
	}
	for letter, image := range s.images {
		for digit, to := range image {
			b.AddEdge(automaton.State(letter), automaton.Letter(digit), automaton.State(to))
		}
	}
	return b
}

// Definition returns the msd numeration. If the lengths do not grow as they must, the error is a [presburger.ErrNotPisot].
func (s *System) Definition(ctx context.Context, name string) (_ presburger.Definition, err error) {
	defer abort.Catch(&err)
	def := presburger.Definition{Name: name, Order: presburger.MSD, Digits: make([]int, s.radix())}
	for d := range def.Digits {
		def.Digits[d] = d
	}
	def.Valid = abort.Must(s.addressing(func(int) int32 { return 1 }).DFA(0).Minimize(ctx))
	def.Adder = abort.Must(presburger.PrefixSums(ctx, weighted(def.Valid, 1), weighted(def.Valid, 1), weighted(def.Valid, -1)))
	return def, nil
}

// weighted gives each valid string the same weight.
func weighted(valid *automaton.DFA, weight int32) *automaton.DFAO {
	return valid.DFAO().Map(func(accepts int32) int32 { return accepts * weight })
}

// Word returns the fixed point, in the numeration n that was made from the Definition.
func (s *System) Word(ctx context.Context, n *presburger.Numeration) (*presburger.Word, error) {
	d, err := s.addressing(func(letter int) int32 { return s.names[letter] }).DFAO(0).Minimize(ctx)
	return &presburger.Word{Tracks: []*presburger.Numeration{n}, DFAO: d}, err
}

// Image returns the image of the fixed point under a morphism that has passed [Check], in the same numeration.
// The image of letter i starts at the total length of those before, which is a synchronized function of i, and is returned too.
func (s *System) Image(ctx context.Context, compiler *presburger.Compiler, n *presburger.Numeration, m format.Morphism) (_ *presburger.Word, starts *presburger.Relation, err error) {
	defer abort.Catch(&err)
	lengths := s.addressing(func(letter int) int32 { return int32(len(m[s.names[letter]])) }).DFAO(0)
	starts = &presburger.Relation{Name: "start", Tracks: []*presburger.Numeration{n, n}}
	starts.DFA = abort.Must(presburger.PrefixSums(ctx, lengths, weighted(n.Valid(), -1)))
	word, q, source := abort.Must(s.Word(ctx, n)), numeral.NewQuery(compiler, starts.Tracks[:1]), []presburger.Var{"i"}
	i := presburger.Variable(source[0])
	places := map[int32][]presburger.Formula{}
	for _, letter := range s.names {
		here := presburger.Outputs(func(o []int32) bool { return o[0] == letter }, presburger.Lookup{Word: word, Args: []presburger.Term{i}})
		first := abort.Must(q.Compile(ctx, presburger.Exists(source, presburger.And(here, presburger.Call(starts, i, q.Args[0])))))
		for j, output := range m[letter] {
			places[output] = append(places[output], presburger.Call(first, q.Args[0].Minus(presburger.Int(int64(j)))))
		}
	}
	outputs := slices.Sorted(maps.Keys(places))
	var sets []*presburger.Relation
	for _, output := range outputs {
		sets = append(sets, abort.Must(q.Compile(ctx, presburger.Or(places[output]...))))
	}
	return abort.Must(words.Combine(ctx, sets, outputs)), starts, nil
}
