package guess

import "github.com/certify/certify/certify/internal/logic/numeral"

// A predictor reads terms off an automaton that may be unfinished: the leading
// digits of n run through its edges, and the last few through the tree of the
// state they reach. Every edge on the way to a prefix is found before the
// explorer comes to that prefix, so all the terms before a block are at hand
// when the block is computed, and none of them is stored.
type predictor struct {
	*explorer
	scale       int64 // Radix to the number of digits, besides the last, that are read in trees
	heads, rows memos
	digits      []int64
	now, next   []branch

	// The block under the prefix open has no edge yet. Its finished parts stand in for it.
	open  numeral.Code
	parts [][]branch
}

// A memo remembers the trees under a prefix of n.
type memo struct {
	known    bool
	code     numeral.Code
	branches []branch
}

type memos [64]memo

func (m *memos) slot(code numeral.Code) *memo { return &m[uint64(code)*0x9e3779b97f4a7c15>>58] }

// newPredictor returns a predictor that reads tail >= 1 digits in trees.
func newPredictor(e *explorer, tail int) *predictor {
	p := &predictor{explorer: e, scale: 1}
	for range tail - 1 {
		p.scale *= e.Radix
	}
	return p
}

// advance moves p.now along one digit of n.
func (p *predictor) advance(digit int64, inTrees bool) error {
	p.next = p.next[:0]
	for _, b := range p.now {
		var edges []edge
		if inTrees {
			edges = p.store.of(b.to)
		} else {
			edges = p.states[b.to].edges
		}
		for _, e := range on(edges, int32(digit)) {
			y, err := p.Append(b.y, int64(e.out))
			if err != nil {
				return err
			}
			p.next = append(p.next, branch{y, e.to})
		}
	}
	if !inTrees && len(p.next) > len(p.states) {
		return errShallow // two values of y share a state
	}
	p.now, p.next = p.next, p.now
	return nil
}

// head returns the trees of the states that a prefix of n leads to.
func (p *predictor) head(code numeral.Code) ([]branch, error) {
	m := p.heads.slot(code)
	if m.known && m.code == code {
		return m.branches, nil
	}
	p.now = append(p.now[:0], p.roots...)
	p.digits = p.Digits(p.digits, code)
	for _, digit := range p.digits {
		if err := p.advance(digit, false); err != nil {
			return nil, err
		}
	}
	*m = memo{true, code, m.branches[:0]}
	for _, b := range p.now {
		m.branches = append(m.branches, branch{b.y, p.states[b.to].tree})
	}
	return m.branches, nil
}

// row returns the trees that read the last digit of n, given the code of the others.
func (p *predictor) row(code numeral.Code) ([]branch, error) {
	m := p.rows.slot(code)
	if m.known && m.code == code {
		return m.branches, nil
	}
	scale := p.scale
	if len(p.parts) > 0 && code/scale == p.open {
		scale /= p.Radix
		p.now = append(p.now[:0], p.parts[code/scale%p.Radix]...)
	} else if branches, err := p.head(code / scale); err != nil {
		return nil, err
	} else {
		p.now = append(p.now[:0], branches...)
	}
	if err := p.descend(code%scale, scale); err != nil {
		return nil, err
	}
	*m = memo{true, code, append(m.branches[:0], p.now...)}
	return m.branches, nil
}

// at returns the automaton's value at n, or errShallow if it has none or several.
func (p *predictor) at(n int64) (int64, error) {
	code, err := p.Code(n)
	if err != nil {
		return 0, err
	}
	branches, err := p.row(code / p.Radix)
	if err != nil {
		return 0, err
	}
	p.now = append(p.now[:0], branches...)
	found, err := p.finish(code%p.Radix, p.Radix)
	if err != nil {
		return 0, err
	}
	return p.read(found.y, found.to)
}

// descend moves p.now along the digits of rest < scale, in trees.
func (p *predictor) descend(rest, scale int64) error {
	for ; scale > 1; rest %= scale {
		scale /= p.Radix
		if err := p.advance(rest/scale, true); err != nil {
			return err
		}
	}
	return nil
}

// finish descends, and returns the y that is accepted there with its mark, or errShallow if there are none or several.
func (p *predictor) finish(rest, scale int64) (found branch, err error) {
	if err := p.descend(rest, scale); err != nil {
		return found, err
	}
	for _, b := range p.now {
		if m := p.markOf(b.to); m != 0 && found.to != 0 {
			return found, errShallow
		} else if m != 0 {
			found = branch{b.y, m}
		}
	}
	if found.to == 0 {
		return found, errShallow
	}
	return found, nil
}
