package presburger

import (
	"encoding/binary"
	"iter"
	"slices"
	"sync"

	"github.com/certify/certify/automaton"
)

const (
	// cacheEdges bounds what the cache keeps alive, at some tens of megabytes. It is emptied when full.
	cacheEdges = 4 << 20
	// internEdges is the size up to which equal automata are recognised, for the price of reading them once.
	internEdges = 1 << 16
)

// A cache remembers operations on automata. A key holds the operands' identities
// and how their tracks meet, but no names, so subformulas are shared up to renaming.
type cache struct {
	mu          sync.Mutex
	edges       int
	next        uint64 // identities are never reused, so a key made before a flush stays harmless
	identities  map[sized]uint64
	byContent   map[uint64][]*automaton.DFA
	numerations []*Numeration
	results     map[string]sized
}

// sized is a DFA, a DFAO, or something that holds one.
type sized interface {
	States() int
	Transitions() int
}

// admit accounts for keeping a, and reports whether it may be kept.
func (c *cache) admit(a sized) bool {
	const overhead = 64 // of an entry, in edges
	size := a.Transitions() + a.States() + overhead
	if size > cacheEdges {
		return false
	}
	if c.edges += size; c.edges > cacheEdges || c.results == nil {
		c.edges, c.identities, c.results = size, map[sized]uint64{}, map[string]sized{}
		c.byContent = map[uint64][]*automaton.DFA{}
	}
	return true
}

func (c *cache) identity(a sized) uint64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	if id, ok := c.identities[a]; ok {
		return id
	}
	c.next++
	if !c.admit(a) {
		return c.next
	}
	c.identities[a] = c.next
	if dfa, ok := a.(*automaton.DFA); ok && dfa.Transitions() <= internEdges {
		hash := fingerprint(dfa.States(), dfa.Edges)
		if i := slices.IndexFunc(c.byContent[hash], dfa.Equal); i >= 0 {
			c.identities[a] = c.identities[c.byContent[hash][i]]
		} else {
			c.byContent[hash] = append(c.byContent[hash], dfa)
		}
	}
	return c.identities[a]
}

// fingerprint hashes the edges of a sample of the states.
func fingerprint(states int, edges func(automaton.State) iter.Seq2[automaton.Letter, automaton.State]) uint64 {
	hash := uint64(states)
	for q := 0; q < states; q += 1 + states/16 {
		for l, to := range edges(automaton.State(q)) {
			hash = (hash ^ uint64(l)<<32 ^ uint64(to)) * 0x100000001b3
		}
	}
	return hash
}

// A key names an operation and its arguments.
type key struct {
	c     *cache
	bytes []byte
}

func (c *cache) key(operation string) *key {
	return (&key{c, make([]byte, 0, 64)}).text(operation)
}

func (k *key) number(n int) *key {
	k.bytes = binary.AppendVarint(k.bytes, int64(n))
	return k
}

func (k *key) text(s string) *key {
	k.bytes = append(k.number(len(s)).bytes, s...)
	return k
}

func (k *key) automaton(a sized) *key {
	k.bytes = binary.AppendUvarint(k.bytes, k.c.identity(a))
	return k
}

func (k *key) tracks(tracks []*Numeration) *key {
	k.c.mu.Lock()
	defer k.c.mu.Unlock()
	k.number(len(tracks))
	for _, n := range tracks {
		i := slices.IndexFunc(k.c.numerations, n.Same)
		if i < 0 {
			i, k.c.numerations = len(k.c.numerations), append(k.c.numerations, n)
		}
		k.number(i)
	}
	return k
}

func (k *key) numbers(numbers []int) *key {
	k.number(len(numbers))
	for _, n := range numbers {
		k.number(n)
	}
	return k
}

func (k *key) operands(operands []automaton.Operand) *key {
	k.number(len(operands))
	for _, o := range operands {
		if k.automaton(o.DFA).numbers(o.Tracks); o.Negated {
			k.number(1)
		} else {
			k.number(0)
		}
	}
	return k
}

// cached returns the result that k names, computing it if it is not known.
func cached[T sized](k *key, compute func() (T, error)) (T, error) {
	c := k.c
	c.mu.Lock()
	known, ok := c.results[string(k.bytes)].(T)
	c.mu.Unlock()
	if ok {
		return known, nil
	}
	result, err := compute()
	if err == nil {
		c.mu.Lock()
		if c.admit(result) {
			c.results[string(k.bytes)] = result
		}
		c.mu.Unlock()
	}
	return result, err
}
