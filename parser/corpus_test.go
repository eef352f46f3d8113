package parser_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWalnutCorpus(t *testing.T) {
	dir := filepath.Join("..", "..", "shared", "walnut", "corpus")
	prelude, err := os.ReadFile(filepath.Join(dir, "prelude.wal"))
	if os.IsNotExist(err) {
		t.Skipf("Walnut's corpus is not in %s", dir)
	}
	require.NoError(t, err)
	cases, err := os.ReadFile(filepath.Join(dir, "cases.jsonl"))
	require.NoError(t, err)

	e := newEnv()
	commands, errs := scan(string(prelude), e)
	require.Empty(t, errs)
	assert.Len(t, commands, strings.Count(string(prelude), "\n"))

	for line := range strings.Lines(string(cases)) {
		var c struct {
			Command, Kind string
			Features      []string
		}
		require.NoError(t, json.Unmarshal([]byte(line), &c))
		commands, errs := scan(c.Command, e)
		require.Len(t, commands, 1, c.Command)
		switch {
		case slices.Contains(c.Features, "unterminated"):
			require.Len(t, errs, 1, c.Command)
			assert.Contains(t, errs[0].Message, commands[0].Head().Name.Text+`" is not terminated`)
		case c.Kind != "error":
			assert.Empty(t, errs, c.Command)
		}
	}
}
