// Package builtin constructs the classic numerations, words and transducers
// from their definitions, under the names that Walnut's users know.
package builtin

import (
	"context"
	"maps"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/automaton/format"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/sequences/morphic"
	"github.com/certify/certify/certify/internal/walnut/words"
	"github.com/certify/certify/presburger"
)

// A codedFixedPoint is the fixed point that starts with 0, under a coding.
type codedFixedPoint struct {
	numeration string
	morphism   string
	coding     []int32 // by letter; nil leaves letters as they are
}

func morphicWords() map[string]codedFixedPoint {
	const paperfolding = "0->01 1->21 2->03 3->23"
	return map[string]codedFixedPoint{
		"BS":  {"msd_2", "0->01 1->21 2->13 3->33", []int32{1, 1, 0, 0}}, // Baum-Sweet
		"CA":  {"msd_3", "0->010 1->111", []int32{1, 0}},                 // Cantor
		"F":   {"msd_fib", "0->01 1->0", nil},                            // Fibonacci
		"FTM": {"msd_fib", "0->01 1->2 2->23 3->0", []int32{0, 1, 1, 0}}, // Fibonacci-Thue-Morse
		"MW":  {"msd_3", "0->001 1->110", nil},                           // Mephisto Waltz
		"P":   {"msd_2", paperfolding, []int32{0, 0, 1, 1}},              // regular paperfolding
		"P2":  {"msd_2", "0->01 1->12 2->22", []int32{0, 1, 0}},          // powers of 2
		"PD":  {"msd_2", "0->01 1->00", []int32{1, 0}},                   // period-doubling
		"PR":  {"lsd_2", paperfolding, []int32{0, 0, 1, 1}},              // P in the other order
		"RS":  {"msd_2", "0->01 1->02 2->31 3->32", []int32{0, 0, 1, 1}}, // Rudin-Shapiro
		"SC":  {"msd_3", "0->001 1->011", nil},                           // Stewart's choral sequence
		"T":   {"msd_2", "0->01 1->10", nil},                             // Thue-Morse
		"TR":  {"msd_trib", "0->01 1->02 2->0", nil},                     // Tribonacci
		"TTM": {"msd_2", "0->01 1->21 2->12", []int32{0, 0, 1}},          // twisted Thue-Morse
		"VTM": {"msd_2", "0->01 1->20 2->23 3->02", []int32{2, 1, 0, 1}}, // ternary Thue-Morse
	}
}

// Source returns the morphisms of one of [Words], or nil if it has none.
func Source(name string) *morphic.Source {
	m, ok := morphicWords()[name]
	if !ok {
		return nil
	}
	s := &morphic.Source{Morphism: abort.Must(format.ReadMorphism([]byte(m.morphism))), Image: format.Morphism{}}
	for letter, output := range m.coding {
		s.Image[int32(letter)] = []int32{output}
	}
	return s
}

// allFolds names the word of all paperfolding sequences, which is not morphic.
const allFolds = "PF"

// Words returns the names of the built-in words, sorted.
func Words() []string {
	names := append(slices.Collect(maps.Keys(morphicWords())), allFolds)
	slices.Sort(names)
	return names
}

// Word returns one of [Words], and whether the name is among them.
// It takes the numerations of its tracks from the caller, by their full names.
func Word(ctx context.Context, name string, numeration func(name string) (*presburger.Numeration, error)) (*presburger.Word, bool, error) {
	var w *presburger.Word
	var err error
	if m, ok := morphicWords()[name]; ok {
		w, err = m.word(ctx, numeration)
	} else if name == allFolds {
		w, err = paperfoldingWords(ctx, numeration)
	} else {
		return nil, false, nil
	}
	if err != nil {
		return nil, true, err
	}
	w.Name = name
	return w, true, nil
}

func (m codedFixedPoint) word(ctx context.Context, numeration func(string) (*presburger.Numeration, error)) (*presburger.Word, error) {
	n, err := numeration(m.numeration)
	if err != nil {
		return nil, err
	}
	rules, err := format.ReadMorphism([]byte(m.morphism))
	if err != nil {
		return nil, err
	}
	w, err := words.Promote(rules)
	if err != nil {
		return nil, err
	}
	if m.coding != nil {
		w.DFAO = w.DFAO.Map(func(letter int32) int32 { return m.coding[letter] })
	}
	if n.Order() == presburger.LSD {
		if w, err = words.Reverse(ctx, w); err != nil {
			return nil, err
		}
	}
	return words.Retype(ctx, w, []*presburger.Numeration{n})
}

// paperfoldingWords returns PF[f][n], for folding instructions f(0), f(1), ... in {-1, 1}.
// At n = 2^s·r with r odd it is f(s) if r is 1 modulo 4 and -f(s) if r is 3. At n = 0 it is 0.
func paperfoldingWords(ctx context.Context, numeration func(string) (*presburger.Numeration, error)) (*presburger.Word, error) {
	n, err := numeration("lsd_2")
	if err != nil {
		return nil, err
	}
	folds := []int{-1, 1}
	tracks := []*presburger.Numeration{presburger.DigitSet(folds), n}
	a, err := presburger.Alphabet(tracks)
	if err != nil {
		return nil, err
	}
	type reading struct{ bits, value int } // how many bits of r have been read, up to two
	b, err := automaton.Explore(ctx, a, []reading{{}}, func(r reading, edge func(automaton.Letter, reading)) int32 {
		for l := range a.Size() {
			switch fold, bit := folds[a.Digit(l, 0)], a.Digit(l, 1); {
			case r.bits == 0 && bit == 1:
				edge(l, reading{1, fold})
			case r.bits == 1:
				edge(l, reading{2, r.value * (1 - 2*bit)})
			default:
				edge(l, r)
			}
		}
		return int32(r.value)
	})
	if err != nil {
		return nil, err
	}
	return &presburger.Word{Tracks: tracks, DFAO: b.DFAO(0)}, nil
}
