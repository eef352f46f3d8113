package presburger

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/certify/certify/automaton"
)

// Options configure a Compiler.
type Options struct {
	Plain bool // compile every operator as it is written, with no rewriting
}

// A Compiler turns formulas into automata, and remembers their parts.
type Compiler struct {
	plain       bool
	cache       cache
	definitions definitions
}

// NewCompiler returns a compiler with an empty cache.
func NewCompiler(o Options) *Compiler { return &Compiler{plain: o.Plain} }

// A run is one compilation. The entrants of a race share it.
type run struct {
	*cache
	definitions *definitions
	called      atomic.Int64 // the edges of the automata that were called, which a definition keeps alive
	plain       bool
	variables   atomic.Int64
	compiled    sync.Map // node to factor
}

func (c *Compiler) start() *run {
	return &run{cache: &c.cache, definitions: &c.definitions, plain: c.plain}
}

// helper returns a new variable, with a name that no script can write.
func (r *run) helper(n *Numeration) *variable {
	id := r.variables.Add(1)
	return &variable{id, Var(fmt.Sprintf("#%d", id)), n}
}

// Compile returns the minimal automaton of f, and the variables of its tracks in ASCII order.
// These are f's free variables, less those that a closed subformula makes idle: 1=1 | z=3 has none.
func (c *Compiler) Compile(ctx context.Context, f Formula) (*Relation, []Var, error) {
	r := c.start()
	f, err := r.absorb(ctx, f)
	if err != nil {
		return nil, nil, err
	}
	v, err := r.value(ctx, f, f.variables())
	if err != nil {
		return nil, nil, err
	}
	if len(v.tracks) > 0 && r.called.Load() <= internEdges {
		c.definitions.add(v.dfa, f)
	}
	return &Relation{Tracks: v.tracks, DFA: v.dfa}, f.Free(), nil
}

// CompileOver returns the minimal automaton of f on exactly the given tracks.
// vars are distinct, and include f's free variables.
func (c *Compiler) CompileOver(ctx context.Context, f Formula, vars []Var, tracks []*Numeration) (*Relation, error) {
	if missing := free(f.variables()).without(vars); len(missing) > 0 {
		return nil, fmt.Errorf("the variable %s is free", missing[0])
	}
	if len(free(nil).with(vars)) != len(vars) || len(tracks) != len(vars) {
		return nil, fmt.Errorf("the variables %v are not one for each of %d tracks", vars, len(tracks))
	}
	r := c.start()
	f, err := r.absorb(ctx, f)
	if err != nil {
		return nil, err
	}
	v, err := r.value(ctx, f, free(vars).without(free(vars).without(f.variables())))
	if err != nil {
		return nil, err
	}
	l, err := layOut(vars, value{vars: vars, tracks: tracks}, v)
	if err != nil {
		return nil, err
	}
	if v, err = l.arrange(ctx, v); err != nil {
		return nil, err
	}
	return &Relation{Tracks: v.tracks, DFA: v.dfa}, nil
}

// Decide returns the truth value of a sentence.
func (c *Compiler) Decide(ctx context.Context, sentence Formula) (bool, error) {
	relation, err := c.CompileOver(ctx, sentence, nil, nil)
	return err == nil && relation.DFA.Accepting(0), err
}

// Least returns the solution of f with the least first variable, then the least
// second, and so on. In a signed numeration the shortest representation is the
// least. Free variables that are not in vars may take any value.
func (c *Compiler) Least(ctx context.Context, f Formula, vars []Var, tracks []*Numeration) ([]*big.Int, bool, error) {
	if others := free(f.variables()).without(vars); len(others) > 0 {
		f = Exists(others, f)
	}
	r := c.start()
	f, err := r.absorb(ctx, f)
	if err != nil {
		return nil, false, err
	}
	if c.plain || len(vars) == 0 || len(vars) != len(tracks) || len(free(nil).with(vars)) != len(vars) {
		least, err := c.leastByAutomaton(ctx, f, vars, tracks)
		return least, least != nil, err
	}
	small := shortcut[[]*big.Int]{method: "small values", handicap: 2, thrifty: true, compute: func(ctx context.Context) ([]*big.Int, bool, error) {
		return r.leastByValues(ctx, f, vars, tracks)
	}}
	least, _, err := small.race(ctx, f, func(ctx context.Context) ([]*big.Int, error) { return c.leastByAutomaton(ctx, f, vars, tracks) })
	return least, least != nil, err
}

// leastByAutomaton is Least for a formula with no other free variables. It returns nil if there is no solution.
func (c *Compiler) leastByAutomaton(ctx context.Context, f Formula, vars []Var, tracks []*Numeration) ([]*big.Int, error) {
	relation, err := c.CompileOver(ctx, f, vars, tracks)
	if err != nil || relation.DFA.Empty() {
		return nil, err
	}
	digits, err := relation.least(ctx)
	if err != nil {
		return nil, err
	}
	values := make([]*big.Int, len(vars))
	for i, n := range relation.Tracks {
		if values[i], err = n.Decode(ctx, digits[i]); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// least returns the digits on each track of the least solution of r, which has one.
// If the tracks do not share an order, it is the first accepted string.
func (r *Relation) least(ctx context.Context) ([][]int, error) {
	n := len(r.Tracks)
	digits := make([][]int, n)
	if paddingOf(r.Tracks) == nil {
		word, _ := r.DFA.Least()
		for _, l := range word {
			for i, d := range r.DFA.Alphabet().Digits(l) {
				digits[i] = append(digits[i], d)
			}
		}
		return digits, nil
	}
	for i := range digits {
		order, tracks := firstTracks(n), slices.Clone(r.Tracks)
		order[0], order[i], tracks[0], tracks[i] = i, 0, tracks[i], tracks[0]
		operands := []automaton.Operand{{DFA: r.DFA, Tracks: order}}
		for j := range i {
			operands = append(operands, automaton.Operand{DFA: r.Tracks[j].constant(digits[j]), Tracks: order[j : j+1]})
		}
		var err error
		if digits[i], _, err = solve(ctx, tracks, operands...); err != nil {
			return nil, err
		}
	}
	return digits, nil
}
