package certify

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/parser"
)

func TestPanicEndsOnlyItsCommand(t *testing.T) {
	s, err := NewSession(Options{})
	require.NoError(t, err)
	r := s.execute(t.Context(), &parser.Claim{}, func(_ context.Context, r *Result) error {
		r.Verdict = new(true)
		panic("broken")
	})
	assert.Equal(t, Error, r.Status)
	assert.Nil(t, r.Verdict)
	assert.Contains(t, r.Message, "internal error")
	assert.Contains(t, r.Diagnostic.Hint, "TestPanicEndsOnlyItsCommand")
	_, err = s.Decide(t.Context(), "1=1")
	assert.NoError(t, err)
}
