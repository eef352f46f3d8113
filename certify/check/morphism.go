package check

import (
	"maps"
	"math/big"
	"slices"
)

// A morphism has an image for some letters, and no image is empty.
type morphism map[int32][]int32

func (n *node) morphism() morphism {
	m := morphism{}
	for _, rule := range n.args {
		var letters []int32
		for _, c := range rule.integers() {
			letters = append(letters, int32(c.Int64()))
		}
		m[letters[0]] = letters[1:]
	}
	return m
}

func (m morphism) apply(word []int32) (image []int32) {
	for _, a := range word {
		require(m[a] != nil, "the letter %d has no image", a)
		image = append(image, m[a]...)
		require(len(image) <= maxRadix, "the numeration is not that of the morphism")
	}
	return image
}

// word proves that the automaton of a word gives what its source says: the image of a fixed point, or of the values of a term.
func (s *system) word(it *item) {
	word, source := it.definition.build(it), it.args[2]
	require(len(word.params) == 2, "it has several tracks")
	n, y := s.fresh(natural), s.fresh(integer)
	var letters *relation
	if source.is("fixed") {
		letters = s.instance(s.outputs(s.fixedPoint(int32(source.args[0].integer().Int64()), source.args[1].morphism())), n, y)
	} else {
		letters = s.and(s.graph(s.term(source.args[1], scope{}.with(source.args[0].args[0].text, n.linear())), y), s.domain(n))
	}
	if h := source.args[2].morphism(); len(h) > 0 {
		s.image(word, template{[]variable{n, y}, letters}, h, source.args[3:])
	} else {
		require(s.equal(s.instance(word, n, y), letters), "the automaton has another letter somewhere")
	}
}

// fixedPoint returns the automaton of the limit of the images of start, under the least power of m whose image of start starts with it.
// If the i-th valid digit leads from a letter to the i-th letter of its image, the strings of length k lead, in their order, to the letters of the k-th image.
func (s *system) fixedPoint(start int32, m morphism) *listing {
	power := 1
	for first := m.apply([]int32{start})[0]; first != start; first, power = m.apply([]int32{first})[0], power+1 {
		require(power < len(m), "no image of %d starts with it", start)
	}
	type state struct{ letter, valid int32 }
	l := &listing{tracks: []*system{s}, order: msd}
	l.rows = explore(s.budget, state{start, 1}, func(at state, emit func(letter, state)) bool {
		image, digits := []int32{at.letter}, s.valid.rows[at.valid]
		for range power {
			image = m.apply(image)
		}
		require(len(image) == len(digits) && s.valid.accept[at.valid], "the numeration is not that of the morphism")
		for i, e := range digits {
			emit(e.letter, state{image[i], e.to})
		}
		l.outputs = append(l.outputs, at.letter)
		return true
	}).rows
	return l
}

// image proves that a word is the image of some letters under h. By induction on n, the relation starts holds for n and
// the position p at which the image of letter n starts. It is p = k*n if the images have k letters, and otherwise a hint.
func (s *system) image(word, letters template, h morphism, hint []*node) {
	n, y, p := letters.params[0], letters.params[1], s.fresh(natural)
	alphabet, zero := slices.Sorted(maps.Keys(h)), number(new(big.Int))
	starts := template{[]variable{n, p}, nil}
	if len(hint) > 0 {
		starts.relation = s.instance(s.load(hint[0].listing, nonzero, true), n, p)
	} else {
		starts.relation = s.graph(plain(n.linear().times(big.NewInt(int64(len(h[alphabet[0]]))))), p)
	}
	require(!s.on(starts, zero, zero).empty(), "the first image does not start at 0")
	left := s.domain(n)
	for _, a := range alphabet {
		places := s.exists(s.and(letters.relation, s.constant(y, big.NewInt(int64(a)))), y)
		here := s.and(places, starts.relation)
		require(s.andNot(here, s.on(starts, n.linear().offset(1), p.linear().offset(int64(len(h[a]))))).empty(), "the image after that of %d starts elsewhere", a)
		for j, b := range h[a] {
			require(s.andNot(here, s.on(word, p.linear().offset(int64(j)), zero.offset(int64(b)))).empty(), "the automaton has another letter in the image of %d", a)
		}
		left = s.andNot(left, places)
	}
	require(left.empty(), "some letter has no image")
}
