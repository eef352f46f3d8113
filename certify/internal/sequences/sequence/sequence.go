// Package sequence finds and proves the automata of the sequences that a command defines.
//
// Package terms computes the definition, package guess proposes automata from those terms, and nothing is
// returned that has not met the obligations of obligations.go. For
//
//	sequence a(n) [0] "a(n-1) + n%2";
//
// the terms are 0, 1, 1, 2, 2, ..., and the guess g is kept once it is decided that g is a total function,
// g(0) = 0, g(n) = g(n-1) + n%2 for all n >= 1, and n-1 < n for all n >= 1.
//
// There are two ways to guess. One rule that makes a few calls can be computed at any n, so learn.go lets the guesser
// go where it likes. Any other definition fills a list of first terms, by prefix.go or greedy.go, and fit.go guesses from that.
// From a sentence, local.go can often make a rule of the first kind. Rules that have no automaton may have a linear representation: regular.go.
package sequence

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/logic/terms"
	"github.com/certify/certify/certify/internal/sequences/definition"
	"github.com/certify/certify/certify/internal/sequences/guess"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// A deriver serves one command. Its methods return the errors that a caller may get past, and abort with the others.
type deriver struct {
	*definition.Definition
	ctx      context.Context
	env      lower.Env
	query    *numeral.Query // on n
	funcs    map[string]terms.Func
	prefix   *prefix // made when it is first needed
	greedy   *greedy // extends that, for a sentence
	fitted   int     // the length of the prefix that was last guessed from
	restarts int
}

func newDeriver(ctx context.Context, env lower.Env, def *definition.Definition) *deriver {
	env.Plain = def != nil && def.Least
	return &deriver{Definition: def, ctx: ctx, env: env, query: numeral.NewQuery(env.Compiler, []*presburger.Numeration{env.Base}), funcs: map[string]terms.Func{}}
}

// A Solution has a function for each member of a definition.
type Solution = map[*resolve.Symbol]*lower.Function

// maxBriefRadix is the largest base in which a brief search finds most automata.
const maxBriefRadix = 10

// Derive returns the sequences. If the search ends without them, the error is a guess.ErrNoAutomaton that describes their terms.
func Derive(ctx context.Context, env lower.Env, def *definition.Definition) (_ Solution, err error) {
	defer abort.Catch(&err)
	d := newDeriver(ctx, env, def)
	d.checkForm()
	if m := d.Members[0]; d.single() && !m.Body.Uses(m.Self) {
		return d.explicit(m), nil
	}
	if d.readsRegular() { // its terms are slow to compute, and it is likely to be regular too
		if found := d.regular(); found != nil {
			return found, nil
		}
	}
	// The usual mistakes show in the first terms, and need not wait for a thorough search.
	var found Solution
	var seen *advice
	if len(env.Base.Digits()) <= maxBriefRadix {
		if found, err = d.attempt(guess.Brief); !errors.Is(err, guess.ErrNoAutomaton) {
			return found, err
		}
		if found = d.regular(); found != nil {
			return found, nil
		}
		seen = d.advise()
	}
	if seen == nil || !seen.hopeless {
		if found, err = d.attempt(guess.Thorough); !errors.Is(err, guess.ErrNoAutomaton) {
			return found, err
		}
	}
	if seen == nil {
		if found = d.regular(); found != nil {
			return found, nil
		}
		seen = d.advise()
	}
	d.checkBodies()
	return nil, fmt.Errorf("%w%s", err, seen.text)
}

// single reports whether the definition is one rule.
func (d *deriver) single() bool { return len(d.Members) == 1 && !d.Least }

// attempt guesses and proves, until a guess holds or the effort is spent.
func (d *deriver) attempt(effort guess.Effort) (found Solution, err error) {
	m := d.Members[0]
	size, work := d.allowance(effort)
	whole := func() (Solution, error) { return d.fit(size, work) }
	ways := []func() (Solution, error){whole}
	switch learn := func() (Solution, error) { return d.learn(m, effort) }; {
	case d.Least:
		ways = slices.Insert(ways, 0, func() (Solution, error) { return d.fit(sampleSize, work) }, func() (Solution, error) {
			if rule := d.localRule(m); rule != nil {
				return d.search(m, rule, nil, effort)
			}
			return nil, guess.ErrNoAutomaton
		})
	case !d.single():
	case !d.computable(m.Body.Expr, m).Contains(func(e *resolve.Expr) bool { return e.Vars != nil && e.Op != resolve.Sum && e.Uses(m.Self) }):
		return learn()
	case effort == guess.Thorough: // its searches may yet be short
		ways = append(ways, learn)
	}
	for _, way := range ways {
		if found, err = way(); !errors.Is(err, guess.ErrNoAutomaton) {
			break
		}
	}
	return found, err
}

// explicit returns a sequence whose rule does not call it. There is nothing to guess.
func (d *deriver) explicit(m *definition.Member) Solution {
	f := d.withInitial(m, m.Body.Expr)
	graph, err := f.Graph(d.ctx)
	if errors.Is(err, lower.ErrRegular) {
		return d.explicitRegular(m, f)
	}
	found, gap := d.prove(abort.Must(graph, err))
	if gap != nil {
		abort.Fail(undefined(m, gap.n))
	}
	return found
}

// withInitial returns the function that has the given terms of m, and is rest from there on.
func (d *deriver) withInitial(m *definition.Member, rest *resolve.Expr) *lower.Function {
	n := m.N.Expr()
	var between func(low, high int) *resolve.Expr
	between = func(low, high int) *resolve.Expr {
		if low == len(m.Initial) {
			return rest
		} else if low == high {
			return resolve.Number(m.Initial[low])
		}
		middle := (low + high) / 2
		last := resolve.Number(new(big.Int).Add(m.From, big.NewInt(int64(middle))))
		return resolve.New(resolve.If, resolve.New(resolve.Le, n, last), between(low, middle), between(middle+1, high))
	}
	term := between(0, len(m.Initial))
	term = &resolve.Expr{Op: resolve.Add, Args: []*resolve.Expr{term, resolve.Int(0)}, Num: d.env.Base, Pinned: true} // in that numeration, whatever the term is
	if d.env.Base.Signed() || m.From.Sign() > 0 {
		term = resolve.New(resolve.If, resolve.New(resolve.Lt, n, resolve.Number(m.From)), resolve.Int(0), term)
	}
	return abort.Must(d.env.Let(d.ctx, m.Self.Name, m.Body.With(term, m.N)))
}

// checkForm reports the faults that show without any term: a backtick, and calls that are ahead or in a cycle whatever the terms are.
func (d *deriver) checkForm() {
	for _, m := range d.Members {
		var backtick *resolve.Expr
		if m.Body.Contains(func(e *resolve.Expr) bool { backtick = e; return e.Op == resolve.Reverse }) {
			abort.Fail(parser.Errorf(backtick.Pos, "the rule of a sequence cannot have a backtick"))
		}
		if d.Least {
			continue
		}
		for _, site := range d.Ahead(m) {
			if forward := resolve.Quantify(resolve.Exists, site.Vars, site.Reached()); !forward.Uses(d.Symbols()...) {
				if n := d.first(d.env, m, forward); n != nil {
					abort.Fail(forwardCall(m, site.Node, n, site.Node.Last().Text))
				}
			}
		}
	}
	if !d.Least {
		d.checkCycles(d.env, func(*big.Int) bool { return true })
	}
}

// checkBodies reports what would be wrong with the definition whichever automata were found.
func (d *deriver) checkBodies() {
	env := d.env
	env.Self = Solution{}
	for _, m := range d.Members {
		ones := definition.Member{Self: m.Self, N: m.N, From: new(big.Int), Body: m.Body}
		env.Self[m.Self] = env.Sequence(m.Self.Name, abort.Must(d.withInitial(&ones, resolve.Int(1)).Graph(d.ctx)))
	}
	for _, m := range d.Members {
		body := m.Body
		if !d.Least {
			body = body.With(resolve.New(resolve.And, m.Ruled(m.N.Expr()), m.Obeys()), m.N)
		}
		if _, err := env.Formula(d.ctx, body); !errors.Is(err, lower.ErrRegular) {
			abort.Check(err)
		}
	}
}

// forwardCall returns the error for the rule of m, which at n makes a call too far ahead.
func forwardCall(m *definition.Member, call *resolve.Expr, n *big.Int, argument string) error {
	problem := "not below"
	if call.Symbol != m.Self {
		problem = "beyond"
	}
	return parser.Errorf(call.Pos, "at %s = %v the rule calls %s at %s, which is %s %[1]s", m.N.Text, n, call.Symbol.Name, argument, problem).
		WithHint("a rule may use earlier terms only: guard the call with if, or give more initial values")
}

// circular returns the error for rules that need each other's terms at n.
func circular(m *definition.Member, n *big.Int) error {
	return parser.Errorf(m.Body.Pos, "at %s = %v the rules call each other in a cycle", m.N.Text, n).
		WithHint("at each %s, one of them must do with earlier terms", m.N.Text)
}

func undefined(m *definition.Member, n *big.Int) error {
	return parser.Errorf(m.Body.Pos, "the rule has no value at %s = %v", m.N.Text, n).
		WithHint("it reads a word outside its domain, divides by 0, has a min or a max of nothing, or counts infinitely many")
}
