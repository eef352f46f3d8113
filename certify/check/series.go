package check

import (
	"maps"
	"math/big"
	"slices"
	"strconv"
)

// A vector has its nonzero entries. It is never changed once made.
type vector map[int32]*big.Int

// add adds k*w to v, while v is being made.
func (v vector) add(k *big.Int, w vector) vector {
	for i, x := range w {
		if x = new(big.Int).Mul(k, x); v[i] != nil {
			x.Add(x, v[i])
		}
		if v[i] = x; x.Sign() == 0 {
			delete(v, i)
		} else if x.BitLen() > 16*maxBits {
			giveUp("a number has too many digits")
		}
	}
	return v
}

func (v vector) dot(w vector) *big.Int {
	sum := new(big.Int)
	for i, x := range v {
		if w[i] != nil {
			sum.Add(sum, new(big.Int).Mul(x, w[i]))
		}
	}
	return sum
}

func (v vector) key() string {
	key := []byte{'v'}
	for _, i := range slices.Sorted(maps.Keys(v)) {
		key = append(v[i].Append(append(strconv.AppendInt(key, int64(i), 32), ':'), 32), ' ')
	}
	return string(key)
}

// A fan has a vector for each letter.
type fan map[letter]vector

func (f fan) add(l letter, k *big.Int, v vector) {
	if f[l] == nil {
		f[l] = vector{}
	}
	if len(f[l].add(k, v)) == 0 {
		delete(f, l)
	}
}

// A series is a function from assignments to the integers, as a linear representation. Like a relation it reads a letter of
// signs, which picks a row from start, and then digits, each of which multiplies the row by a matrix. The value is the product
// with final. Every padding has the same value, and a string that is no assignment has 0.
type series struct {
	vars  []variable // in the order of the tracks
	start fan
	rows  []fan // of all the matrices
	final vector
}

func one() *big.Int { return big.NewInt(1) }

// next returns v times each matrix.
func (s *system) next(rows []fan, v vector) fan {
	products := fan{}
	for i, x := range v {
		s.budget.check(0)
		for l, row := range rows[i] {
			products.add(l, x, row)
		}
	}
	return products
}

// indicator returns the series that is 1 on r.
func indicator(r *relation) series {
	x := series{vars: r.vars, rows: make([]fan, len(r.rows)), final: vector{}}
	for q, row := range r.rows {
		if x.rows[q] = (fan{}); r.accept[q] {
			x.final[int32(q)] = one()
		}
		for _, e := range row {
			x.rows[q][e.letter] = vector{e.to: one()}
		}
	}
	x.start, x.rows[0] = x.rows[0], nil
	return x
}

// multiply returns the product of x and y, whose variables are among those of x.
func (s *system) multiply(x, y series) series {
	product, read := series{vars: x.vars, final: vector{}}, s.mover(x.vars, y.vars)
	index, pairs, entries := map[[2]int32]int32{}, [][2]int32{}, 0
	tensor := func(f, g fan) fan {
		both := fan{}
		for _, l := range slices.Sorted(maps.Keys(f)) {
			for _, p := range slices.Sorted(maps.Keys(f[l])) {
				for _, q := range slices.Sorted(maps.Keys(g[read(l)])) {
					if _, ok := index[[2]int32{p, q}]; !ok {
						index[[2]int32{p, q}], pairs = int32(len(pairs)), append(pairs, [2]int32{p, q})
					}
					both.add(l, f[l][p], vector{index[[2]int32{p, q}]: g[read(l)][q]})
				}
			}
			entries += len(both[l])
			s.budget.check(entries * stateBytes)
		}
		return both
	}
	for product.start = tensor(x.start, y.start); len(product.rows) < len(pairs); {
		i := len(product.rows)
		p, q := pairs[i][0], pairs[i][1]
		if product.rows = append(product.rows, tensor(x.rows[p], y.rows[q])); x.final[p] != nil && y.final[q] != nil {
			product.final[int32(i)] = new(big.Int).Mul(x.final[p], y.final[q])
		}
	}
	return product
}

// plus returns x + k*y. Unless one of them is 0, they have the same variables.
func plus(x series, k *big.Int, y series) series {
	if len(x.start) == 0 {
		x = series{vars: y.vars}
	}
	shifted := func(v vector) vector {
		moved := vector{}
		for i, c := range v {
			moved[i+int32(len(x.rows))] = c
		}
		return moved
	}
	sum := series{x.vars, fan{}, slices.Clone(x.rows), vector{}.add(one(), x.final).add(k, shifted(y.final))}
	for l, v := range x.start {
		sum.start.add(l, one(), v)
	}
	for l, v := range y.start {
		sum.start.add(l, one(), shifted(v))
	}
	for _, row := range y.rows {
		moved := fan{}
		for l, v := range row {
			moved[l] = shifted(v)
		}
		sum.rows = append(sum.rows, moved)
	}
	return sum
}

// total adds up x over the hidden variables, of which finitely many values count at each assignment of the others.
// They may need more digits than those, so each first row is padded until that changes nothing.
func (s *system) total(x series, hidden ...variable) series {
	sum := series{vars: without(x.vars, hidden), final: x.final}
	move := s.mover(x.vars, sum.vars)
	merge := func(f fan) fan {
		merged := fan{}
		for l, v := range f {
			merged.add(move(l), one(), v)
		}
		return merged
	}
	for _, row := range x.rows {
		sum.rows = append(sum.rows, merge(row))
	}
	sum.start = merge(x.start)
	for l, v := range sum.start {
		for padded := s.next(sum.rows, v)[0]; padded.key() != v.key(); padded = s.next(sum.rows, v)[0] {
			v = padded
		}
		sum.start[l] = v
	}
	return s.minimal(sum)
}

// minimal restricts x to the lattice that its rows generate, and then to that of its columns. Its entries stay integers,
// its dimension is then its rank (Schutzenberger), and each entry of a first row is an integer combination of its values.
func (s *system) minimal(x series) series {
	starts, finals, rows := x.start, fan{0: x.final}, x.rows
	for range 2 {
		basis := s.lattice(starts, rows)
		pivots := slices.Sorted(maps.Keys(basis))
		inBasis := func(f fan) fan {
			coordinates := fan{}
			for l, v := range f {
				quotients, _ := s.eliminate(basis, v)
				for pivot, c := range quotients {
					i, _ := slices.BinarySearch(pivots, pivot)
					coordinates.add(l, c, vector{int32(i): one()})
				}
			}
			return coordinates
		}
		ends, columns := fan{}, make([]fan, len(pivots))
		for j := range columns {
			columns[j] = fan{}
		}
		for i, pivot := range pivots {
			for l, v := range finals {
				ends.add(l, basis[pivot].dot(v), vector{int32(i): one()})
			}
			for l, v := range inBasis(s.next(rows, basis[pivot])) {
				for j, c := range v {
					columns[j].add(l, c, vector{int32(i): one()})
				}
			}
		}
		starts, finals, rows = ends, inBasis(starts), columns // transposed
	}
	return series{x.vars, starts, rows, finals[0]}
}

// lattice returns a basis, by the first index of each row, of the integer combinations of some rows and their products with the matrices.
func (s *system) lattice(seeds fan, rows []fan) map[int32]vector {
	basis := map[int32]vector{}
	for queue := []fan{seeds}; len(queue) > 0; queue = queue[1:] {
		s.budget.check((len(basis) + len(queue)) * len(rows) * edgeBytes)
		for _, l := range slices.Sorted(maps.Keys(queue[0])) {
			_, rest := s.eliminate(basis, queue[0][l])
			if len(rest) > 0 {
				queue = append(queue, s.next(rows, rest))
			}
			for ; len(rest) > 0; _, rest = s.eliminate(basis, rest) { // Euclid's algorithm
				first := slices.Min(slices.Collect(maps.Keys(rest)))
				rest, basis[first] = basis[first], rest
				for pivot, row := range basis { // this keeps the rows short
					if pivot < first && row[first] != nil {
						_, basis[pivot] = s.eliminate(map[int32]vector{first: basis[first]}, row)
					}
				}
			}
		}
	}
	return basis
}

// eliminate takes multiples of the rows of a basis from v, until it is smaller than each at its first index. What is left is 0 if v is in their lattice.
func (s *system) eliminate(basis map[int32]vector, v vector) (quotients, rest vector) {
	quotients, rest = vector{}, vector{}.add(one(), v)
	for _, pivot := range slices.Sorted(maps.Keys(basis)) {
		if rest[pivot] != nil {
			s.budget.check(0)
			if q := new(big.Int).Quo(rest[pivot], basis[pivot][pivot]); q.Sign() != 0 {
				quotients[pivot] = q
				rest.add(new(big.Int).Neg(q), basis[pivot])
			}
		}
	}
	return quotients, rest
}

// levels returns, for each value other than 0, the assignments at which x has it. The states of their automata are the rows of x,
// as change leaves them; it may drop a row, and with it some assignments. If they are more than the limit or than most, it panics with noGraph.
func (s *system) levels(x series, most int, change func(vector) vector, wanted func(*big.Int) bool) (values []*big.Int, sets []*relation) {
	rows, outputs := map[string]vector{}, []*big.Int{}
	a := explore(s.budget, "", func(key string, emit func(letter, string)) bool {
		products := x.start
		if outputs = append(outputs, rows[key].dot(x.final)); key != "" {
			products = s.next(x.rows, rows[key])
		}
		for _, l := range slices.Sorted(maps.Keys(products)) {
			if v := change(products[l]); len(v) > 0 {
				next := v.key()
				rows[next] = v
				emit(l, next)
			}
		}
		if s.budget.check(len(rows) * len(x.rows) * edgeBytes); len(rows) > min(s.budget.states, most) {
			s.budget.starved = s.budget.starved || s.budget.states < most
			panic(noGraph{})
		}
		return false
	})
	values = slices.DeleteFunc(slices.Clone(outputs), func(c *big.Int) bool { return c.Sign() == 0 || !wanted(c) })
	slices.SortFunc(values, (*big.Int).Cmp)
	values = slices.CompactFunc(values, func(a, b *big.Int) bool { return a.Cmp(b) == 0 })
	for _, c := range values {
		level := s.relabel(automaton{a.rows, make([]bool, len(outputs))}, x.vars, x.vars) // a copy
		for q := range outputs {
			level.accept[q] = outputs[q].Cmp(c) == 0
		}
		sets = append(sets, &relation{x.vars, reduce(s.budget, level)})
	}
	return values, sets
}
