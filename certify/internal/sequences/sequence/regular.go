package sequence

import (
	"errors"
	"math/big"
	"slices"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/algebra/regular"
	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/numeral"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/sequences/definition"
	"github.com/certify/certify/certify/internal/sequences/guess"
	"github.com/certify/certify/presburger"
)

// The terms from which a linear representation is guessed. The most show a rank of about 60 in base 2.
const (
	fewestRegularTerms, mostRegularTerms = 1 << 7, 1 << 14
	regularWork                          = 1 << 25
)

// regular guesses linear representations from ever more terms, until they are proved. It returns nil if none are.
// A rule that is linear in earlier terms is then an identity between regular functions, which is decided.
func (d *deriver) regular() Solution {
	base := d.env.Base
	if d.Least || base.Signed() || base.Zero() != 0 {
		return nil
	}
	p, codec := d.firstTerms(), abort.Must(numeral.NewCodec(d.ctx, base))
	valid, most := abort.Must(numeral.Forward(d.ctx, base.Valid(), base.Order())), max(mostRegularTerms, codec.Radix*codec.Radix*codec.Radix*codec.Radix)
	if !codec.Ordered {
		return nil
	}
	for length, tried, power := 1, int64(fewestRegularTerms/4), codec.Radix; ; length, power = length+1, power*codec.Radix {
		size, err := codec.Value(power) // the least number with more digits
		if err != nil || size > min(most, maxTerms) {
			return nil
		} else if size < 4*tried && 2*size <= most {
			continue
		}
		if tried, err = size, p.reach(int(size), p.work+regularWork); errors.Is(err, errSpent) || errors.Is(err, guess.ErrNoAutomaton) {
			return nil
		}
		abort.Check(err)
		env := d.env
		env.Self = Solution{}
		for i, m := range d.Members {
			g, err := regular.Guess(d.ctx, valid, length, func(word []automaton.Letter) *big.Rat {
				var code numeral.Code
				for _, digit := range word {
					code = code*codec.Radix + numeral.Code(digit)
				}
				return big.NewRat(p.terms[i][abort.Must(codec.Value(code))], 1)
			})
			if err == nil {
				env.Self[m.Self], err = env.Regular(d.ctx, m.Self.Name, g)
			}
			if lower.IsLimit(err) {
				abort.Fail(err)
			} else if err != nil {
				env.Self = nil
				break
			}
		}
		if env.Self != nil && d.proveRegular(env) {
			return d.simplest(env.Self)
		}
	}
}

// readsRegular reports whether a rule calls a function that has no graph.
func (d *deriver) readsRegular() bool {
	return slices.ContainsFunc(d.Members, func(m *definition.Member) bool {
		return m.Body.Contains(func(e *resolve.Expr) bool {
			if e.Symbol == nil {
				return false
			}
			f, ok := e.Symbol.Function.(*lower.Function)
			return ok && f.Counts() && abort.Must(f.Kind(d.ctx)) == lower.Regular
		})
	})
}

// proveRegular decides the obligations of the functions of env, which are total. One that cannot be decided counts as failed.
func (d *deriver) proveRegular(env lower.Env) (proved bool) {
	var err error
	defer func() {
		if !errors.Is(err, lower.ErrRegular) {
			abort.Check(err)
		}
	}()
	defer abort.Catch(&err)
	for _, m := range d.Members {
		early := resolve.New(resolve.And, resolve.New(resolve.Lt, m.N.Expr(), resolve.Number(m.From)), resolve.New(resolve.Ne, m.Self.At(m.N.Expr()), resolve.Int(0)))
		if d.firstFrom(env, m, new(big.Int), early) != nil || d.wrongInitial(m, env.Self[m.Self]) != nil {
			return false
		}
	}
	return d.breaksRules(env) == nil
}

// simplest returns the sequences by their graphs, if one is found for each.
func (d *deriver) simplest(found Solution) Solution {
	plain := Solution{}
	for self, f := range found {
		graph, err := f.Graph(d.ctx)
		if errors.Is(err, lower.ErrRegular) {
			return found
		}
		plain[self] = d.env.Sequence(f.Name, abort.Must(graph, err))
	}
	return plain
}

// explicitRegular returns a sequence whose rule does not call it, and has no graph.
func (d *deriver) explicitRegular(m *definition.Member, f *lower.Function) Solution {
	g := abort.Must(f.Series(d.ctx))
	if gap := abort.Must(d.query.Least(d.ctx, presburger.Not(d.query.Accepts(g.Domain)))); gap != nil {
		abort.Fail(undefined(m, gap[0]))
	}
	return Solution{m.Self: abort.Must(d.env.Regular(d.ctx, m.Self.Name, g.Representation))}
}
