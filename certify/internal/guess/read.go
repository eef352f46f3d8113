package guess

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/certify/certify/parser"
)

// maxOffset bounds the first index of a b-file, below which zeros are filled in.
const maxOffset = 1 << 20

// A number is an integer in a file of terms.
type number struct {
	value        int64
	line, column int
}

// ReadTerms reads an OEIS b-file, with an index and a term on each line, or a
// list of terms from a(0) on, separated by commas or white space. It returns
// the terms from a(0), with zeros before the first index of a b-file, and that
// index. Terms at negative indices are dropped. A # starts a comment.
func ReadTerms(src *parser.Source) (terms []int64, first int64, err error) {
	var numbers []number
	lines, pairs, commas := 0, 0, false
	for i, line := range strings.Split(src.Text(), "\n") {
		line, _, _ = strings.Cut(parser.Plain(line), "#")
		row, err := readLine(src, i+1, line)
		if err != nil {
			return nil, 0, err
		}
		lines += min(len(row), 1)
		if len(row) == 2 {
			pairs++
		}
		commas = commas || len(row) > 2 || strings.HasSuffix(strings.TrimSpace(line), ",")
		numbers = append(numbers, row...)
	}
	if len(numbers) == 0 {
		return nil, 0, parser.Errorf(src.At(1, 1), "the file holds no terms")
	}
	if pairs > 1 && 2*pairs > lines && !commas {
		return readPairs(src, numbers)
	}
	for _, n := range numbers {
		terms = append(terms, n.value)
	}
	return terms, 0, nil
}

func readLine(src *parser.Source, line int, text string) ([]number, error) {
	separates := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",;[]{}()", r) }
	var row []number
	runes := []rune(text)
	for i := 0; i < len(runes); i++ {
		start := i
		for i < len(runes) && !separates(runes[i]) {
			i++
		}
		field := string(runes[start:i])
		if field == "" || field == "..." || field == "…" {
			continue
		}
		value, err := strconv.ParseInt(field, 10, 64)
		if errors.Is(err, strconv.ErrRange) {
			return nil, parser.Errorf(src.At(line, start+1), "this term does not fit in 64 bits").
				WithHint("a sequence with an automaton grows at most linearly")
		} else if err != nil {
			return nil, parser.Errorf(src.At(line, start+1), "expected an integer, found %.20q", field)
		}
		row = append(row, number{value, line, start + 1})
	}
	return row, nil
}

func readPairs(src *parser.Source, numbers []number) (terms []int64, first int64, err error) {
	first = numbers[0].value
	if first > maxOffset || first < -maxOffset {
		return nil, 0, parser.Errorf(src.At(numbers[0].line, numbers[0].column), "the first index may be at most %d in size", maxOffset)
	}
	terms = slices.Repeat([]int64{0}, int(max(first, 0)))
	for i := 0; i < len(numbers); i += 2 {
		index, want := numbers[i], first+int64(i/2)
		switch at := src.At(index.line, index.column); {
		case i+1 == len(numbers) || numbers[i+1].line != index.line:
			return nil, 0, parser.Errorf(at, "expected an index and a term on this line")
		case index.value != want:
			return nil, 0, parser.Errorf(at, "expected the index %d, found %d", want, index.value).
				WithHint("the indices of a b-file are consecutive")
		case want >= 0:
			terms = append(terms, numbers[i+1].value)
		}
	}
	return terms, max(first, 0), nil
}
