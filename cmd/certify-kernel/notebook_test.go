package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// TestExampleNotebook installs the kernel as docs/playground.md says, and has Jupyter execute the example.
func TestExampleNotebook(t *testing.T) {
	if _, err := exec.LookPath("jupyter-nbconvert"); err != nil {
		t.Skip("jupyter-nbconvert is not on the PATH; .ci/web installs it")
	}
	dir := t.TempDir()
	run := func(program string, args ...string) {
		cmd := exec.CommandContext(t.Context(), program, args...)
		cmd.Env = append(os.Environ(), "GOBIN="+dir, "JUPYTER_DATA_DIR="+filepath.Join(dir, "jupyter"))
		output, err := cmd.CombinedOutput()
		require.NoError(t, err, "%s", output)
	}
	run("go", "install", "../certify", ".")
	run(filepath.Join(dir, "certify"), "kernel", "install", "--timeout", "2m", "--max-memory", "1GiB")
	run("jupyter-nbconvert", "--execute", "--to", "notebook", "--output-dir", dir, "../../docs/example.ipynb")
	executed, err := os.ReadFile(filepath.Join(dir, "example.ipynb"))
	require.NoError(t, err)
	for _, shown := range []string{"proved     overlap_free", "refuted    halves               at n = 43", "<table>", "<polyline", "<img alt=", "sqrt(5)", "<sup><var>m", "table: "} {
		assert.Contains(t, string(executed), shown)
	}
	assert.Equal(t, 4, strings.Count(string(executed), `"image/svg+xml"`), "two drawings and two plots")
}
