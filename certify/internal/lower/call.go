package lower

import (
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// call lowers $p(x, y).
func (l *lowering) call(e *parser.Call) presburger.Formula {
	defer l.newShared()()
	r := l.predicate(e)
	checkArity("$"+e.Name, len(r.Tracks), len(e.Args), e.Pos)
	if tracks := l.typed(r.Tracks, e); !slices.Equal(tracks, r.Tracks) {
		r = &presburger.Relation{Name: r.Name, Tracks: tracks, DFA: r.DFA}
	}
	args := l.arguments(e.Args, r.Tracks)
	terms, sides := gather(args)
	return sides.close(presburger.Call(r, terms...))
}

// index lowers W[i][j].
func (l *lowering) index(e *parser.Index) value {
	w := l.word(e)
	checkArity(e.Name, len(w.Tracks), len(e.Args), e.Pos)
	if l.exact {
		w = l.exactWord(w, e)
	}
	args := l.arguments(e.Args, w.Tracks)
	terms, sides := gather(args)
	if point, ok := constants(args); ok && l.exact {
		v := known(l.output(w, point))
		v.side = v.with(sides)
		return v
	}
	t := leaf(e.Text, presburger.Lookup{Word: w, Args: terms})
	if !l.exact {
		t.gaps = hasGaps(w.DFAO)
		for _, arg := range args {
			if arg.pending || arg.integer && arg.num != nil && !arg.num.Signed() && !arg.num.Bare() {
				t.inside = append(t.inside, atLeast(arg.num, arg.linear, new(big.Int)))
			}
		}
	}
	return value{table: t, side: sides}
}

func checkArity(name string, want, got int, pos parser.Pos) {
	if want != got {
		noun := "arguments"
		if want == 1 {
			noun = "argument"
		}
		fail(parser.Errorf(pos, "%s takes %d %s, not %d", name, want, noun, got))
	}
}

// typed returns the tracks of an automaton used at e. In the exact semantics,
// a bare set of digits stands for the numeration in force.
func (l *lowering) typed(tracks []*presburger.Numeration, e parser.Expr) []*presburger.Numeration {
	if !l.exact {
		return tracks
	}
	tracks = slices.Clone(tracks)
	for i, track := range tracks {
		if n := l.system(e); track.Bare() {
			if !slices.Equal(track.Digits(), n.Digits()) {
				fail(parser.Errorf(e.Info().Pos, "track %d of %s has the bare digits %s, which are not those of %s",
					i+1, e.Info().Text, track.Name(), n.Name()).
					WithHint("name a numeration with those digits, in that order, or use eval"))
			}
			tracks[i] = n
		}
	}
	return tracks
}

// arguments lowers the arguments of a predicate or a word, each to a linear form in its track.
func (l *lowering) arguments(args []parser.Expr, tracks []*presburger.Numeration) []value {
	values := make([]value, len(args))
	var seen []*binding
	for i, e := range args {
		v := l.argument(e)
		if _, ok := v.constant(); !ok || len(args) > 1 {
			l.orient(tracks[i], e.Info().Pos)
		}
		if tracks[i].Bare() && v.variable != nil && slices.Contains(seen, v.variable) {
			n := l.system(e) // a repeated variable is tied by an equation, which gives it a numeration
			v = l.reinterpret(l.read(v, n, e), n, tracks[i], e)
		}
		seen = append(seen, v.variable)
		if !l.exact {
			v = l.walnutArgument(v, tracks[i], e)
		}
		values[i] = l.read(v, tracks[i], e)
	}
	return values
}

// argument lowers a term, or a formula that stands for its one free variable where it holds.
func (l *lowering) argument(e parser.Expr) value {
	if !parser.IsFormula(e) {
		return l.term(e)
	}
	f := l.formula(e).Formula
	if free := f.Free(); len(free) != 1 || l.bindingOf(free[0]) == nil {
		fail(parser.Errorf(e.Info().Pos, "a formula that is an argument needs exactly one free variable, and %s has %d", e.Info().Text, len(free)))
	}
	return value{variable: l.bindingOf(f.Free()[0]), side: side{}.and(f)}
}

// walnutArgument gives a track of its own to a value that is not written in the track's numeration.
func (l *lowering) walnutArgument(v value, track *presburger.Numeration, e parser.Expr) value {
	e = parser.Unparen(e)
	_, isLetter := e.(*parser.Letter)
	switch {
	case isLetter:
		fail(parser.Errorf(e.Info().Pos, "the letter %s cannot be an argument or an index", e.Info().Text).WithHint("leave out the @"))
	case v.table != nil && !v.integer:
		fail(parser.Errorf(e.Info().Pos, "the word %s cannot be a whole argument or index in eval and def", e.Info().Text).
			WithHint("name its value, as in Ex x=%s & ...", e.Info().Text))
	case !v.tabular(), v.integer && !track.Bare():
		return v
	}
	n := l.system(e)
	if v.integer {
		v = l.read(v, n, e)
	} else {
		v = l.operand(v, n, e)
	}
	if n.Same(track) {
		return v
	}
	l.checkClash(e.Info().Text, n, track, e.Info().Pos)
	return l.reinterpret(v, n, track, e)
}

func gather(args []value) (terms []presburger.Term, sides side) {
	for _, arg := range args {
		terms, sides = append(terms, arg.linear), sides.with(arg.side)
	}
	return terms, sides
}

func constants(args []value) (point []*big.Int, ok bool) {
	for _, arg := range args {
		c, ok := arg.constant()
		if !ok {
			return nil, false
		}
		point = append(point, c)
	}
	return point, true
}

// known returns the constant c, which is undefined if c is nil.
func known(c *big.Int) value {
	if c == nil {
		return undefined()
	}
	return constant(c)
}

// powers returns $power: the numbers that are written as one 1 among zeros.
func powers(n *presburger.Numeration, pos parser.Pos) *presburger.Relation {
	tracks := []*presburger.Numeration{n}
	alphabet := must(presburger.Alphabet(tracks))
	one := slices.Index(n.Digits(), 1)
	if one < 0 {
		fail(parser.Errorf(pos, "$power needs the digit 1, which %s lacks", n.Name()))
	}
	b := automaton.NewBuilder(alphabet)
	before, after := b.AddState(0), b.AddState(1)
	b.AddEdge(before, alphabet.Letter(n.Zero()), before)
	b.AddEdge(before, alphabet.Letter(one), after)
	b.AddEdge(after, alphabet.Letter(n.Zero()), after)
	return &presburger.Relation{Name: "power", Tracks: tracks, DFA: b.DFA(before)}
}
