package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
)

func TestThePromptSavesDrawings(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("T.svg", []byte("mine"), 0o666))
	session, err := certify.NewSession(certify.Options{})
	require.NoError(t, err)
	var messages []string
	for r := range savingDrawings(session.Run(t.Context(), "<prompt>", []byte(`draw T; draw T; def p "x<2"; draw $p;`))) {
		assert.Empty(t, r.Text)
		messages = append(messages, r.Message)
	}
	assert.Equal(t, []string{"written to T-2.svg", "written to T-2.svg", "", "written to p.svg"}, messages)
	assert.Equal(t, "mine", contents(t, "T.svg"))
	assert.Contains(t, contents(t, "T-2.svg"), ">1/1<")
}
