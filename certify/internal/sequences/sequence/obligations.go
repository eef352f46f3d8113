package sequence

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/sequences/definition"
	"github.com/certify/certify/certify/internal/sequences/guess"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// A fault is where a guess first fails to be the solution.
type fault struct {
	n *big.Int
	// below is the guess as functions, which are then proved right below n. It is nil unless a rule is what fails.
	below Solution
}

// annotate adds the fault of the last guess, if there was one, to the end of a search.
func (f *fault) annotate(err error, m *definition.Member) error {
	if f == nil || !errors.Is(err, guess.ErrNoAutomaton) {
		return err
	}
	return fmt.Errorf("%w: the last guess fails at %s = %v", err, m.N.Text, f.n)
}

// prove decides the obligations of a graph for each member, and returns the solution or a fault. First of all,
//
//  1. each graph is a total function, and is 0 below its From;
//  2. it has the initial values.
func (d *deriver) prove(graphs ...lower.Graph) (Solution, *fault) {
	env := d.env
	env.Self = Solution{}
	for i, m := range d.Members {
		if n := abort.Must(d.query.Least(d.ctx, d.notFunction(graphs[i], m.From))); n != nil {
			return nil, &fault{n: n[0]}
		}
		f := env.Sequence(m.Self.Name, graphs[i])
		if n := d.wrongInitial(m, f); n != nil {
			return nil, &fault{n: n}
		}
		env.Self[m.Self] = f
	}
	if d.Least {
		if n := d.notLeast(env, d.Members[0]); n != nil {
			return nil, &fault{n: n}
		}
	} else if n := d.breaksRules(env); n != nil {
		return nil, &fault{n, env.Self}
	}
	return env.Self, nil
}

// wrongInitial returns the first index at which f lacks the initial value of m, or nil.
func (d *deriver) wrongInitial(m *definition.Member, f *lower.Function) *big.Int {
	for j, want := range m.Initial {
		n := new(big.Int).Add(m.From, big.NewInt(int64(j)))
		if got := abort.Must(f.At(d.ctx, n)); got == nil || got.Cmp(want) != 0 {
			return n
		}
	}
	return nil
}

// notFunction holds at the n that have no value in graph, or several, or are below from and have a value other than 0.
func (d *deriver) notFunction(graph lower.Graph, from *big.Int) presburger.Formula {
	base, n := d.env.Base, d.query.Args[0]
	faults := []presburger.Formula{graph.NotFunction(n)}
	if base.Signed() || from.Sign() > 0 {
		faults = append(faults, presburger.And(d.query.Is(0, presburger.Lt, from), presburger.Not(presburger.Call(graph.Above, n, presburger.Int(0)))))
	}
	return presburger.Or(faults...)
}

// breaksRules decides the other obligations of rules, and returns the least n at which the guess fails one, or nil:
//
//  3. each function obeys its rule at every later n;
//  4. no call that a rule makes there is beyond n, and those at n form no cycle.
//
// Then, by induction on n and on the order of the calls, the rules have one solution and the guess is it.
func (d *deriver) breaksRules(env lower.Env) (broken *big.Int) {
	for _, m := range d.Members {
		if n := d.first(env, m, resolve.New(resolve.Not, m.Obeys())); n != nil && (broken == nil || n.Cmp(broken) < 0) {
			broken = n
		}
	}
	// Where the guess is right so far, a bad call is the fault of the rules. Others' terms at n count too.
	blame := func(n *big.Int) bool {
		return n != nil && (broken == nil || n.Cmp(broken) < 0 || d.single() && n.Cmp(broken) == 0)
	}
	for _, m := range d.Members {
		sites := slices.DeleteFunc(d.Ahead(m), func(s resolve.Site) bool {
			plain := resolve.Join(resolve.And, append(s.PlainGuards(), m.Ruled(m.N.Expr()), s.When)...)
			if plain.Uses(d.Symbols()...) {
				return false
			}
			possible, err := env.Holds(d.ctx, m.Body.With(plain, append(slices.Clip(s.Vars), m.N)...))
			return err == nil && !possible // without its other guards, a quotient may have no meaning
		})
		if n := d.first(env, m, resolve.Anywhere(sites, resolve.Site.Reached)); blame(n) {
			for _, site := range sites {
				if at := d.first(env, m, resolve.Anywhere([]resolve.Site{site}, resolve.Site.Reached)); at != nil && at.Cmp(n) == 0 {
					abort.Fail(forwardCall(m, site.Node, n, site.Node.Last().Text))
				}
			}
			abort.Fail(errors.New("internal error: a call is ahead, but none is found"))
		}
	}
	d.checkCycles(env, blame)
	return broken
}

// checkCycles aborts if the rules first call each other in a cycle at an n that is to blame.
// Until env has a guess, it sees only the calls that are made whatever the terms are.
func (d *deriver) checkCycles(env lower.Env, blame func(n *big.Int) bool) {
	m := d.Members[0]
	cycle := d.Circular(func(f *resolve.Expr) *resolve.Expr {
		if env.Self == nil && f.Uses(d.Symbols()...) {
			return nil
		}
		return d.predicate(env, m, f, m.N)
	})
	if cycle != nil {
		if n := d.firstFrom(env, m, new(big.Int), cycle); n != nil && blame(n) {
			abort.Fail(circular(m, n))
		}
	}
}

// maxExceptions is the number of n that obligation 4 of a sentence takes one by one.
const maxExceptions = 8

// notLeast decides the other obligations of a sentence, and returns an n at which the guess fails one, or nil:
//
//  3. the function is never negative, and satisfies the sentence;
//  4. at every later n, each natural below its value is ruled out by the terms before.
//
// Then a lesser solution would break the sentence where it first differs.
func (d *deriver) notLeast(env lower.Env, m *definition.Member) *big.Int {
	n, less := m.N.Expr(), &resolve.Var{Name: parser.Name{Text: "m"}, Num: env.Base}
	if at := d.firstFrom(env, m, m.From, resolve.New(resolve.Lt, m.Self.At(n), resolve.Int(0))); at != nil {
		return at
	}
	clauses := definition.Clauses(m.Body.Expr)
	if !abort.Must(env.Holds(d.ctx, m.Body)) {
		for _, c := range clauses {
			broken := c.Broken(m.Self, func(f *resolve.Expr) *resolve.Expr { return f })
			if at := abort.Must(env.Least(d.ctx, m.Body.With(broken, c.Vars...))); len(at) > 0 {
				return slices.MaxFunc(at, (*big.Int).Cmp)
			}
		}
		return new(big.Int)
	}
	open := resolve.Join(resolve.And, m.Ruled(n), resolve.New(resolve.Ge, less.Expr(), resolve.Int(0)), resolve.New(resolve.Lt, less.Expr(), m.Self.At(n)))
	// narrow takes out of open what some clauses rule out at an index, and returns the first n that is left, or nil.
	narrow := func(clauses []definition.Clause, index *resolve.Expr, inner bool) *big.Int {
		for _, c := range clauses {
			out := resolve.New(resolve.And, resolve.New(resolve.Eq, n, index), c.RulesOut(m.Self, index, less.Expr(), inner))
			if open = d.predicate(env, m, resolve.New(resolve.And, open, resolve.New(resolve.Not, out)), m.N, less); open.Symbol.Relation.DFA.Empty() {
				return nil
			}
		}
		return d.first(env, m, resolve.Quantify(resolve.Exists, []*resolve.Var{less}, open))
	}
	// The last step alone would do. Those before it cost far less, and nearly always leave nothing.
	at := narrow(clauses, n, false)
	nested := slices.DeleteFunc(clauses, func(c definition.Clause) bool { return !c.Nested(m.Self) })
	for i := 0; at != nil && i < maxExceptions; i++ {
		before := at
		same := func() bool { return at != nil && at.Cmp(before) == 0 }
		if before.Cmp(big.NewInt(maxExceptions)) < 0 {
			at = narrow(definition.Instances(nested, before.Int64()+1), resolve.Number(before), true)
		}
		if same() {
			at = narrow(nested, resolve.Number(before), true)
		}
		if same() {
			return at
		}
	}
	if at != nil {
		return narrow(nested, n, true)
	}
	return nil
}

// predicate returns f, whose free variables are among vars, as a call of its automaton.
func (d *deriver) predicate(env lower.Env, m *definition.Member, f *resolve.Expr, vars ...*resolve.Var) *resolve.Expr {
	var names []presburger.Var
	var args []*resolve.Expr
	for _, v := range vars {
		names, args = append(names, presburger.Var(v.Text)), append(args, v.Expr())
	}
	tracks := slices.Repeat(d.query.Tracks, len(vars))
	relation := abort.Must(env.Compiler.CompileOver(d.ctx, abort.Must(env.Formula(d.ctx, m.Body.With(f, vars...))), names, tracks))
	return (&resolve.Symbol{Name: "part", Tracks: tracks, Relation: relation}).At(args...)
}

// first returns the least N of m whose term is not given and at which e holds, or nil.
func (d *deriver) first(env lower.Env, m *definition.Member, e *resolve.Expr) *big.Int {
	return d.firstFrom(env, m, m.Start(), e)
}

func (d *deriver) firstFrom(env lower.Env, m *definition.Member, from *big.Int, e *resolve.Expr) *big.Int {
	e = resolve.New(resolve.And, resolve.New(resolve.Ge, m.N.Expr(), resolve.Number(from)), e)
	if env.Base.Signed() { // there the shortest representation comes first, and a lesser number may have one as short
		e = resolve.New(resolve.And, e, resolve.NoneBelow(m.N, e))
	}
	return append(abort.Must(env.Least(d.ctx, m.Body.With(e, m.N))), nil)[0]
}
