package format

import (
	"slices"
	"strconv"
	"strings"

	"github.com/certify/certify/automaton"
)

// A header is the first line of a file: the tracks, and with them the alphabet.
type header struct {
	tracks   []Track
	alphabet automaton.Alphabet
	index    []map[int]int // by track, digit to digit index; nil where they are equal
}

// maxTracks is beyond what any alphabet of two digits a track can number, and bounds the work on a long first line.
const maxTracks = 64

func (s *scanner) header(digits Resolver) (header, error) {
	var h header
	var radices []int
	start := s.pos
	for len(h.tracks) == 0 || !s.atLineEnd() {
		if len(h.tracks) == maxTracks {
			return h, s.errorAt(s.pos, "too many tracks: the limit is %d", maxTracks)
		}
		track, err := s.track(digits)
		if err != nil {
			return h, err
		}
		h.tracks = append(h.tracks, track)
		h.index = append(h.index, indexDigits(track.Digits))
		radices = append(radices, len(track.Digits))
	}
	var err error
	if h.alphabet, err = automaton.NewAlphabet(radices...); err != nil {
		return h, s.errorAt(start, "the header has too many letters")
	}
	return h, nil
}

func (s *scanner) track(digits Resolver) (Track, error) {
	if s.accept("{") {
		set, err := s.digitSet()
		return Track{Digits: set}, err
	}
	start := s.pos
	for isNameByte(s.peek()) {
		s.pos++
	}
	if s.pos == start {
		return Track{}, s.expected("a numeration such as msd_2 or a set such as {0, 1}")
	}
	name := string(s.text[start:s.pos])
	s.skipSpace()
	set, err := digits(name)
	if err != nil {
		return Track{}, s.place(start, err)
	}
	return Track{Name: name, Digits: set}, nil
}

// digitSet reads the rest of a set, which keeps its written order and drops repeats.
func (s *scanner) digitSet() ([]int, error) {
	var set []int
	seen := map[int]bool{}
	for {
		d, err := s.integer("a digit")
		if err != nil {
			return nil, err
		}
		if !seen[d] {
			seen[d] = true
			set = append(set, d)
		}
		if s.accept("}") {
			return set, nil
		}
		if !s.accept(",") {
			return nil, s.expected("',' or '}'")
		}
	}
}

func indexDigits(digits []int) map[int]int {
	if len(digits) > 0 && digits[0] == 0 && slices.IsSorted(digits) && digits[len(digits)-1] == len(digits)-1 {
		return nil
	}
	index := make(map[int]int, len(digits))
	for i, d := range digits {
		index[d] = i
	}
	return index
}

func (h *header) digitIndex(track, digit int) (int, bool) {
	if h.index[track] == nil {
		return digit, 0 <= digit && digit < len(h.tracks[track].Digits)
	}
	i, ok := h.index[track][digit]
	return i, ok
}

// String returns the track as a header has it.
func (t Track) String() string {
	if t.Name != "" {
		return t.Name
	}
	digits := make([]string, len(t.Digits))
	for i, d := range t.Digits {
		digits[i] = strconv.Itoa(d)
	}
	return "{" + strings.Join(digits, ", ") + "}"
}
