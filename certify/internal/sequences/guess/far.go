package guess

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/numeral"
)

// A BigTerm is a Term on numbers of any size.
type BigTerm func(n *big.Int) (*big.Int, error)

// A FarRule is a Rule for the few blocks that lie beyond 63 bits. Its function computes a(first+i) from i.
type FarRule func(past BigTerm, first *big.Int) (func(i int64) (*big.Int, error), error)

const (
	nearBits = 60 // of an index that leaves a Rule some room to add
	farCost  = 16 // of reading a term at a big number, for each word, in units of work
	standIn  = 2  // one digit in any base that has a blockCache, and so is the number before it
)

// A frame lets a far site in base k be explored on small numbers. The site's prefix is written as standIn, and
// its y as their distance from a number just below them. So under it, a code of j+1 digits stands for n·k^j more,
// and a y that goes with such a code for y·k^j more.
type frame struct {
	n, y  *big.Int
	heads map[string]farHead // by the bytes of a prefix

	first *big.Int   // the index of block[0]
	block []*big.Int // the terms under the prefix that is being built
	next  func(i int64) (*big.Int, error)
}

// A farHead is the trees under a prefix, whose y stand for base more.
type farHead struct {
	base  *big.Int
	trees []branch
}

// reframe gives a new site a frame, if its blocks are far.
func (p *pass) reframe(s *site) {
	n, y := big.NewInt(s.code-standIn), new(big.Int)
	if f := p.frame; f != nil {
		n, y = mulAdd(f.n, p.Radix, s.code-standIn), mulAdd(f.y, p.Radix, 0)
	} else if math.Log2(float64(s.code))+float64(p.depth+1)*math.Log2(float64(p.Radix)) <= float64(p.nearBits) {
		return
	}
	if less := s.trees[0].y - 1; less > 0 && p.palette == nil {
		y, s.trees = mulAdd(y, 1, less), shifted(s.trees, -less)
	}
	s.code, s.frame = standIn, &frame{n: n, y: y, heads: map[string]farHead{}}
}

// farTerm is term within a frame.
func (p *pass) farTerm(code numeral.Code) (int64, error) {
	f, scale := p.frame, int64(1)
	for scale*p.Radix <= code {
		scale *= p.Radix
	}
	n := mulAdd(f.n, scale, code)
	if scale > p.scale*p.Radix { // one of the longest, which are computed in turn
		if err := p.extend(n); err != nil && (p.table.stops(err) || errors.Is(err, errShallow)) {
			return 0, err
		} else if err != nil {
			return 0, numeral.ErrTooLong
		}
	}
	value, err := p.farPast(n)
	if err != nil {
		return 0, err
	}
	size := mulAdd(f.y, -scale, 0)
	if size.Add(size, new(big.Int).Abs(value)); size.Sign() <= 0 && f.y.Sign() > 0 {
		return 0, errShallow
	} else if !size.IsInt64() {
		return 0, numeral.ErrTooLong
	}
	return size.Int64() * int64(value.Sign()), nil
}

// extend computes the term at n, which follows the frame's block or starts a fresh one.
func (p *pass) extend(n *big.Int) (err error) {
	f := p.frame
	if p.fresh {
		p.fresh, f.first, f.block = false, n, nil
		if f.next, err = p.far(p.farPast, n); err != nil {
			return err
		}
	}
	value, err := f.next(int64(len(f.block)))
	f.block = append(f.block, value)
	return err
}

// farPast is past within a frame, on the numbers themselves.
func (p *pass) farPast(n *big.Int) (*big.Int, error) {
	f := p.frame
	p.table.spent += farCost * int64(1+n.BitLen()/64)
	if err := p.table.poll(); err != nil || n.Sign() < 0 {
		return new(big.Int), err
	}
	if i := new(big.Int).Sub(n, f.first); i.Sign() >= 0 {
		if !i.IsInt64() || i.Int64() >= int64(len(f.block)) {
			return nil, errShallow
		}
		return f.block[i.Int64()], nil
	}
	scale := p.scale * p.Radix
	code, rest := new(big.Int).QuoRem(n, big.NewInt(scale), new(big.Int))
	var head farHead
	var err error
	if len(p.parts) > 0 && code.Cmp(mulAdd(f.n, p.Radix, p.open)) == 0 {
		scale = p.scale
		head = farHead{mulAdd(f.y, p.Radix*p.Radix, 0), p.parts[rest.Int64()/scale]}
	} else if head, err = p.farHead(code); err != nil {
		return nil, err
	}
	p.now = append(p.now[:0], head.trees...)
	found, err := p.finish(rest.Int64()%scale, scale)
	switch value := mulAdd(head.base, scale, found.y); {
	case found.to >= inPalette:
		return value.SetInt64(p.palette[found.to-inPalette]), err
	case found.to == below:
		return value.Neg(value), err
	default:
		return value, err
	}
}

// farHead is head for a prefix of any size.
func (p *predictor) farHead(code *big.Int) (farHead, error) {
	key := string(code.Bytes())
	if head, ok := p.frame.heads[key]; ok {
		return head, nil
	}
	var digits []int64
	for rest, digit := new(big.Int).Set(code), new(big.Int); rest.Sign() > 0; digits = append(digits, digit.Int64()) {
		rest.QuoRem(rest, big.NewInt(p.Radix), digit)
	}
	head := farHead{base: new(big.Int)}
	p.now = append(p.now[:0], p.roots...)
	for _, digit := range slices.Backward(digits) {
		if err := p.advance(digit, false); err != nil {
			return head, err
		} else if len(p.now) == 0 {
			return head, errShallow
		}
		head.base, p.now = mulAdd(head.base, p.Radix, p.now[0].y), shifted(p.now, -p.now[0].y)
	}
	for _, b := range p.now {
		head.trees = append(head.trees, branch{b.y, p.states[b.to].tree})
	}
	p.frame.heads[key] = head
	return head, nil
}

// sibling is head for a prefix as long as the one that is being built, whether or not that is in a frame.
func (p *predictor) sibling(code numeral.Code) ([]branch, error) {
	if p.frame == nil {
		return p.head(code)
	}
	head, err := p.farHead(mulAdd(p.frame.n, p.Radix, code))
	by := mulAdd(p.frame.y, -p.Radix, 0)
	return shifted(head.trees, by.Add(by, head.base).Int64()), err
}

func mulAdd(a *big.Int, b, c int64) *big.Int {
	x := big.NewInt(b)
	return x.Add(x.Mul(x, a), big.NewInt(c))
}
