// Package diagram draws small automata as SVG.
//
// States are placed on a lattice by simulated annealing, and then each arrow and
// each label takes the least crowded of a few positions. While a label still lies on
// a state or on another label, the states are spread further apart. The same automaton
// always gives the same picture. Colours follow the surrounding text.
package diagram

import (
	"fmt"
	"strconv"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/presburger"
)

// Beyond these sizes nobody can read a drawing, and finding one takes seconds.
const (
	maxStates      = 100
	maxArrows      = 600
	maxTransitions = 5000
)

// A Graph is an automaton as it is drawn. State 0 is the start.
type Graph struct {
	title  string
	states []state
	arrows []arrow
}

type state struct {
	label     string
	accepting bool // drawn with a double circle
	shade     int  // states with equal outputs have equal shades; 0 is none
}

// An arrow stands for all transitions from one state to another.
type arrow struct {
	from, to int
	letters  []string // as patterns
}

// hue returns the colour of the state's shade, in degrees.
func (s state) hue() int {
	const goldenAngle = 137 // successive hues are far apart
	return (75 + goldenAngle*s.shade) % 360
}

// New returns the graph of w, or of r if w is nil. It fails if the automaton is too large to draw.
func New(w *presburger.Word, r *presburger.Relation) (*Graph, error) {
	if w != nil {
		return ofWord(w)
	}
	return ofRelation(r)
}

// ofRelation gives accepting states a double circle.
func ofRelation(r *presburger.Relation) (*Graph, error) {
	g, err := newGraph(r.Name, r.Tracks, r.DFA.DFAO())
	if err != nil {
		return nil, err
	}
	for q := range g.states {
		g.states[q] = state{label: strconv.Itoa(q), accepting: r.DFA.Accepting(automaton.State(q))}
	}
	return g, nil
}

// ofWord labels states state/output, and shades them by output.
func ofWord(w *presburger.Word) (*Graph, error) {
	g, err := newGraph(w.Name, w.Tracks, w.DFAO)
	if err != nil {
		return nil, err
	}
	shades := map[int32]int{}
	for q := range g.states {
		output := w.DFAO.Output(automaton.State(q))
		if _, seen := shades[output]; !seen {
			shades[output] = len(shades)
		}
		g.states[q] = state{label: strconv.Itoa(q), shade: shades[output]}
		if output != automaton.Undefined {
			g.states[q].label += fmt.Sprintf("/%d", output)
		}
	}
	return g, nil
}

func newGraph(title string, tracks []*presburger.Numeration, d *automaton.DFAO) (*Graph, error) {
	if d.States() > maxStates {
		return nil, fmt.Errorf("%d states are too many to draw (at most %d)", d.States(), maxStates)
	}
	g := &Graph{title: title, states: make([]state, d.States())}
	transitions := 0
	var letters [][]automaton.Letter // of each arrow
	for q := range d.States() {
		index := map[automaton.State]int{}
		for l, to := range d.Edges(automaton.State(q)) {
			i, seen := index[to]
			if !seen {
				i, index[to] = len(g.arrows), len(g.arrows)
				g.arrows, letters = append(g.arrows, arrow{from: q, to: int(to)}), append(letters, nil)
			}
			letters[i] = append(letters[i], l)
			if transitions++; transitions > maxTransitions || len(g.arrows) > maxArrows {
				return nil, fmt.Errorf("there are too many transitions to draw (at most %d, on %d arrows)", maxTransitions, maxArrows)
			}
		}
	}
	for i := range g.arrows {
		g.arrows[i].letters = patterns(tracks, d.Alphabet(), letters[i])
	}
	return g, nil
}

// lines breaks the arrow's letters into the lines of its label.
func (a arrow) lines() []string {
	const width = 14
	lines := []string{a.letters[0]}
	for _, letter := range a.letters[1:] {
		last := &lines[len(lines)-1]
		*last += ","
		if len(*last)+len(letter) > width {
			lines = append(lines, letter)
		} else {
			*last += letter
		}
	}
	return lines
}
