package parser

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// orderSeven is an Env in which r is 7.
type orderSeven struct{ Env }

func (orderSeven) Param(name string) (*big.Int, bool) { return big.NewInt(7), name == "r" }

func auditCommand[C Command](t *testing.T, text string) C {
	t.Helper()
	cmd, err := NewScanner(NewSource("a.wal", text)).Next(orderSeven{})
	require.NoError(t, err)
	c, ok := cmd.(C)
	require.True(t, ok, "%T", cmd)
	return c
}

func TestHeadings(t *testing.T) {
	h := auditCommand[*Heading](t, "statement \"thm:a/i\" \"values in {0, 1};\n   for # all n\" at r;")
	assert.Equal(t, "thm:a/i", h.Label)
	assert.Equal(t, "thm:a/i", h.Name.Text)
	assert.Equal(t, "values in {0, 1}; for # all n", h.Text)
	assert.Equal(t, "r", h.Instance.Var.Text)
	assert.EqualValues(t, 7, h.Instance.Value.Int64())

	h = auditCommand[*Heading](t, `erratum E1 "eq:b" "wrong" "right";`)
	assert.Equal(t, []string{"E1", "eq:b", "wrong", "right"}, []string{h.Name.Text, h.Label, h.Text, h.Note})
	assert.Nil(t, h.Instance)

	h = auditCommand[*Heading](t, `beyond "c" "words" "why";`)
	assert.Equal(t, []string{"c", "words", "why"}, []string{h.Name.Text, h.Text, h.Note})
}

func TestCommandsOnTerms(t *testing.T) {
	d := auditCommand[*Terms](t, `terms f(n) from r-1 [1 -2] "f(n-1)";`)
	assert.Equal(t, "6", d.From.String())
	assert.Equal(t, []*big.Int{big.NewInt(1), big.NewInt(-2)}, d.Values)
	assert.Equal(t, "f(n-1)", d.Rule.Info().Text)
	assert.Len(t, auditCommand[*Terms](t, `terms g(m, n) "m+n";`).Vars, 2)
	assert.Nil(t, auditCommand[*Terms](t, `terms h(n) [1];`).Rule)

	o := auditCommand[*Observe](t, `contradict c "m<n" over m = 0..r, n = 2..3 at m = 2;`)
	require.Len(t, o.Over, 2)
	assert.Equal(t, "7", o.Over[0].To.String())
	assert.Equal(t, "m", o.At[0].Var.Text)
}

func TestAuditSyntaxErrors(t *testing.T) {
	for text, want := range map[string]string{
		`statement "" "words";`:                        "a.wal:1:11: this string is empty",
		`statement "a" "words" at s;`:                  "a.wal:1:26:",
		`labels "a" "One", "b";`:                       "a.wal:1:",
		`labels "a" "One", "a" "Two";`:                 "a.wal:1:19: the label a is listed twice",
		`erratum E1 "a" "wrong";`:                      "a.wal:1:",
		`observe o "n=n" over n = 3..2;`:               "a.wal:1:22: the range 3..2 is empty",
		`observe o "n=n" over n = 1..2, n = 1..2;`:     "listed twice",
		`observe o "n=n" over n = 1..2 at n = 1;`:      "a.wal:1:31:",
		`observe o "n+1" over n = 1..2;`:               "a.wal:1:12:",
		`contradict o "n=n" over n = 1..2 at m = 1;`:   "a.wal:1:37: m is not one of the variables after over",
		`contradict o "n=n" over n = 1..2 at n=1,n=2;`: "listed twice",
	} {
		_, err := NewScanner(NewSource("a.wal", text)).Next(orderSeven{})
		assert.ErrorContains(t, err, want, text)
	}
}
