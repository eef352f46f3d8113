package sequence

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify/internal/library"
	"github.com/certify/certify/certify/internal/lower"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// The sequence is a(n) = n. Each wrong graph breaks one obligation, mostly far beyond any sample.
func TestWrongGraphsAreRejected(t *testing.T) {
	base, err := presburger.Base(2, presburger.MSD)
	require.NoError(t, err)
	env := lower.Env{Scope: library.New(library.Config{}), Compiler: presburger.NewCompiler(presburger.Options{}), Base: base}
	rule, err := parser.ParseTerm(parser.NewSource("rule", "a(n-1) + 1"), nil)
	require.NoError(t, err)
	d := &deriver{argument: newArgument(env, "n"), Sequence: &parser.Sequence{
		Header: parser.Header{Name: parser.Name{Text: "a"}}, Var: parser.Name{Text: "n"}, Initial: []*big.Int{big.NewInt(0)}, Rule: rule,
	}}
	relation := func(text string) *presburger.Relation {
		if text == "" {
			return nil
		}
		e, err := parser.ParseFormula(parser.NewSource("graph", text), nil)
		require.NoError(t, err)
		open, err := env.Exact(t.Context(), e)
		require.NoError(t, err)
		r, err := env.Compiler.CompileOver(t.Context(), open.Formula, open.Vars, open.Tracks)
		require.NoError(t, err)
		return r
	}

	f, _, err := d.prove(t.Context(), lower.Graph{Above: relation("y=n")})
	require.NoError(t, err)
	assert.NotNil(t, f)

	const far = "10000000000000000000000000"
	for _, c := range []struct{ name, above, below, at string }{
		{"no value", "y=n & n<" + far, "", far},
		{"two values", "y=n | (y=n+1 & n>=" + far + ")", "", far},
		{"both signs", "y=n", "y=1 & n=" + far, far},
		{"minus zero", "y=n & n>0", "y=0 & n=0", "0"},
		{"initial value", "y=n+1", "", "0"},
		{"rule", "y = n + (if n>=" + far + " then 1 else 0)", "", far},
	} {
		f, fault, err := d.prove(t.Context(), lower.Graph{Above: relation(c.above), Below: relation(c.below)})
		require.NoError(t, err, c.name)
		require.Nil(t, f, c.name)
		assert.Equal(t, c.at, fault.n.String(), c.name)
		assert.Equal(t, c.name == "rule", fault.below != nil, c.name)
	}
}
