package check_test

import (
	"bytes"
	"encoding/json"
	"go/ast"
	"go/parser"
	gotoken "go/token"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/check"
	"github.com/certify/certify/certify/internal/tests/scripttest"
)

// A fault is a statement to put at the start of a function of the engine.
type fault struct{ folder, function, statement string }

// plant writes faulty copies of the engine's files, and returns an overlay for go build that puts them in place.
func plant(t *testing.T, faults []fault) (overlay string) {
	dir, replace := t.TempDir(), map[string]string{}
	for _, f := range faults {
		paths, err := filepath.Glob(filepath.Join("..", "..", f.folder, "*.go"))
		require.NoError(t, err)
		planted := 0
		for _, path := range paths {
			path, err = filepath.Abs(path)
			require.NoError(t, err)
			current := path
			if replace[path] != "" {
				current = replace[path]
			}
			source, err := os.ReadFile(current)
			require.NoError(t, err)
			files := gotoken.NewFileSet()
			tree, err := parser.ParseFile(files, path, source, 0)
			require.NoError(t, err)
			for _, decl := range tree.Decls {
				if function, ok := decl.(*ast.FuncDecl); ok && function.Name.Name == f.function {
					at := files.Position(function.Body.Lbrace).Offset + 1
					replace[path] = filepath.Join(dir, f.function+".go")
					require.NoError(t, os.WriteFile(replace[path], slices.Concat(source[:at], []byte(f.statement+";"), source[at:]), 0o666))
					planted++
				}
			}
		}
		require.Equal(t, 1, planted, "%s should have one function %s; if the engine has changed, move the fault", f.folder, f.function)
	}
	text, err := json.Marshal(map[string]map[string]string{"Replace": replace})
	require.NoError(t, err)
	overlay = filepath.Join(dir, "overlay.json")
	require.NoError(t, os.WriteFile(overlay, text, 0o666))
	return overlay
}

const sentences = `
eval larger      "Ax Ey y > 2*x & T[y] = @1";
eval predecessor "Ax Ey x = y + 1";
eval difference  "Ax,y Ez x = y + z";
eval halves      "Ax Ey x = 2*y";
eval between     "Ex,y x < y & y < x + 1";
eval both        "Ex T[x] = @0 & T[2*x] = @1";
eval overlap     "Ei,n n >= 1 & At t <= n => T[i+t] = T[i+t+n]";
eval squares     "Ei,n n >= 3 & At t < n => T[i+t] = T[i+t+n]";
eval recurrent   "Ai,n Ej j > i & At t < n => T[i+t] = T[j+t]";
eval coins       "An n >= 24 => Ex,y n = 5*x + 7*y";
eval no_coins    "An n >= 23 => Ex,y n = 5*x + 7*y";
eval ternary     "?lsd_3 Ax Ey,z y > x & y = 3*z + 2";
prove doubling   "An T[2*n+1] != T[n]";
prove cubes      "An T[n] = T[n+1] => T[n+1] != T[n+2]";
refute bounded   "An T[n] = 1 => n < 1000";
`

func TestPlantedFaultsAreCaught(t *testing.T) {
	if testing.Short() {
		t.Skip("builds four faulty engines")
	}
	right := map[string]bool{}
	for _, r := range scripttest.Run(t, scripttest.Session(t, certify.Options{}), sentences) {
		require.Equal(t, certify.OK, r.Status, r.Name)
		right[r.Name] = *r.Verdict
	}
	for name, faults := range map[string][]fault{
		"the product ignores whether its last operand accepts": {
			{"automaton/internal/join", "All", "outputs = outputs[:max(1, len(outputs)-1)]"},
		},
		"projection does not repair the padding": {
			{"automaton", "project", "padding = nil"},
		},
		"minimization does not tell later states apart": {
			{"automaton/internal/table", "hash", "if q > 3 { return uint64(p[q+1]) }"},
			{"automaton/internal/table", "congruent", "return true"},
		},
		"rewriting forgets that a variable is natural": {
			{"presburger", "inDomain", "return constantClause(true)"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			engine, certificate := filepath.Join(dir, "certify.exe"), filepath.Join(dir, "faulty.cert")
			output, err := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-overlay", plant(t, faults), "-o", engine, "../../cmd/certify").CombinedOutput()
			require.NoError(t, err, "the fault no longer fits the engine:\n%s", output)
			run := exec.CommandContext(t.Context(), engine, "--json", "--keep-going", "--timeout", "5s", "--certificate", certificate, "-")
			run.Stdin = bytes.NewBufferString(sentences)
			output, _ = run.Output() // the exit code of a faulty engine says nothing

			text, err := os.ReadFile(certificate)
			require.NoError(t, err)
			all, _, err := findings(t.Context(), text, check.Limits{})
			require.NoError(t, err)
			var flipped []string
			for line := range bytes.Lines(output) {
				var r struct {
					Name    string
					Verdict *bool
				}
				require.NoError(t, json.Unmarshal(line, &r))
				if r.Verdict != nil && *r.Verdict != right[r.Name] {
					flipped = append(flipped, r.Name)
					i := slices.IndexFunc(all, func(f check.Finding) bool { return f.Name == r.Name })
					require.GreaterOrEqual(t, i, 0, r.Name)
					if all[i-1].Command == "lemma" && all[i].Status == check.NotChecked { // the fault spoilt its hint
						i--
					}
					assert.Equal(t, check.Rejected, all[i].Status, "%v", all[i])
				}
			}
			assert.NotEmpty(t, flipped, "the fault flips no verdict, so it tests nothing")
			t.Log("flipped and rejected:", flipped)
		})
	}
}
