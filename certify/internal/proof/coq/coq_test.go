package coq_test

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/internal/tests/scripttest"
	"github.com/certify/certify/specs"
)

func record(t *testing.T, spec string) *certify.Certificate {
	s := scripttest.Session(t, certify.Options{Record: true, Bundled: specs.FS()})
	scripttest.Holds(t, s, spec)
	return s.Certificate()
}

func export(t *testing.T, spec, dir string) (omitted []string) {
	omitted, err := record(t, spec).ExportCoq(t.Context(), dir)
	require.NoError(t, err)
	return omitted
}

func read(t *testing.T, path ...string) string {
	text, err := os.ReadFile(filepath.Join(path...))
	require.NoError(t, err)
	return string(text)
}

// theorems returns Theorems.v on one line.
func theorems(t *testing.T, dir string) string {
	return strings.Join(strings.Fields(read(t, dir, "Theorems.v")), " ")
}

func TestStatementsMeanWhatTheSpecSays(t *testing.T) {
	dir := t.TempDir()
	require.Empty(t, export(t, read(t, "testdata/forms.wal"), dir))
	for _, statement := range []string{
		`exact : exists n, 0 <= n /\ n - 1 < 0.`,
		`walnut : forall x y, 0 <= x -> 0 <= y -> x >= y -> y <= x /\ x - y + y = x.`,
		`unequal : ~ (forall n, 0 <= n -> 0 <= n - 1 /\ T (n - 1) <> 2).`,
		`untaken : forall n, 0 <= n -> (~ (n = 0) -> 0 <= n - 1) /\ (if n =? 0 then 0 else T (n - 1)) >= 0.`,
		`powers : forall n, 0 <= n -> is_power 2 n -> is_power 2 (2 * n) /\ ~ is_power 2 (0 - n).`,
		`hiding : forall x, 0 <= x -> x >= 3 -> (exists x_2, 0 <= x_2 /\ x_2 < 3 /\ ~ (0 <= x_2 - 1 /\ T (x_2 - 1) >= 0)) /\ x > 2.`,
		`domain : forall n, 0 <= n -> (g_defined n /\ g n > 0 <-> n > 0).`,
		`b_exists : exists b, b_definition b.`,
		`small : forall b, b_definition b -> ~ (forall n, 0 <= n -> b n < 100).`,
		`u_exists : forall b, b_definition b -> exists u, u_definition b u.`,
	} {
		assert.Contains(t, theorems(t, dir), "Theorem "+statement)
	}
}

func TestThePaperLacksOnlyItsLimitsAndHasTheSameBytesEachTime(t *testing.T) {
	for _, spec := range []string{"load specs/r4_eps.wal;", "load specs/r5_eps.wal;"} {
		first, second := t.TempDir(), t.TempDir()
		assert.Equal(t, []string{"limits a: the Coq library has no rule for limits"}, export(t, spec, first))
		export(t, spec, second)
		for _, file := range []string{"Theorems.v", "Proofs.v", "Hints.v"} {
			assert.Equal(t, read(t, first, file), read(t, second, file), file)
		}
	}
}

func TestWhatIsLeftOutIsNamed(t *testing.T) {
	dir := t.TempDir()
	omitted := export(t, `
		let ones(n) "count(i: i<n & T[i]=1)";
		prove half "An ones(2*n) = n";
		prove long "An sum(j=1..n, 1) = n";
		prove wide "Ax,y x<3 => x*y <= 2*y";
		eval negative "?msd_neg_2 En n<0";
		prove zeckendorf "?msd_fib An n+1 > n";
		prove kept "An T[n] < 2";`, dir)
	var names []string
	for _, line := range omitted {
		name, _, _ := strings.Cut(line, ":")
		names = append(names, name)
		assert.Contains(t, theorems(t, dir), "(* NOT EXPORTED: "+line+" *)")
	}
	assert.Equal(t, []string{"ones", "half", "long", "wide", "negative", "zeckendorf"}, names)
	assert.Equal(t, []string{"Theorem kept"}, regexp.MustCompile(`Theorem \w+`).FindAllString(theorems(t, dir), -1))
}

func TestAnExportThatIsStoppedWritesNothing(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	dir := filepath.Join(t.TempDir(), "out")
	_, err := record(t, `prove next "An n+1 > n";`).ExportCoq(ctx, dir)
	require.ErrorIs(t, err, context.Canceled)
	assert.NoDirExists(t, dir)
}

// The cases share a folder, so that the library is compiled once.
func TestCoq(t *testing.T) {
	if os.Getenv("CERTIFY_COQ") == "" {
		t.Skip("skipped, since it needs Coq: run .ci/coq, or set CERTIFY_COQ=1")
	}
	dir := t.TempDir()
	check := func(t *testing.T) (string, error) {
		output, err := exec.CommandContext(t.Context(), "make", "-s", "-C", dir).CombinedOutput()
		return string(output), err
	}
	const small = `sequence b(n) [0 1] "b(n-2) + 1"; prove slow "An b(n+2) = b(n) + 1"; prove bit "An T[n] < 2";`
	for _, spec := range []string{read(t, "testdata/forms.wal"), small} {
		require.Empty(t, export(t, spec, dir))
		output, err := check(t)
		require.NoError(t, err, output)
		require.Contains(t, output, "Closed under the global context")
	}

	// hint returns the pattern of the automaton that the first group of use names in Proofs.v.
	proofs := read(t, dir, "Proofs.v")
	hint := func(use string) string {
		return `(` + regexp.MustCompile(use).FindStringSubmatch(proofs)[1] + ` := decode 2 \[)[^.]*`
	}
	const everything, nothing = `$1"52"]%text`, `$1]`
	for _, c := range []struct{ name, file, old, new, refusal string }{
		{"a statement", "Theorems.v", `b \(n \+ 2\) = b n \+ 1`, "b (n + 2) = b n + 2", "exact Proofs.slow"},
		{"a definition", "Theorems.v", `b 1 = 1`, "b 1 = 2", "exact Proofs.b_exists"},
		{"a row of a table", "Theorems.v", `\(1, \[1; 0\]\)`, "(2, [1; 0])", "exact Proofs.bit"},
		{"an admitted proof", "Theorems.v", `exact Proofs.slow. Qed`, "Admitted", "Axioms:"},
		{"the floors of an inequality", "Proofs.v", `(bounds_sound 2 \S+) \[[^]]*\]`, "$1 [-9; -9; -9; -9; -9]", "Linear.bounds_sound"},
		{"the values of a table", "Proofs.v", `(tabulates_sound 2 \S+ \S+) \[[^]]*\]`, "$1 [0]", "Table.tabulates_sound"},
		{"an inequality", "Hints.v", hint(`bounds_sound 2 (\S+)`), everything, "Linear.bounds_sound"},
		{"a guess", "Hints.v", hint(`R.choice \(fun [^=]*=> accepts 2 (\S+)`), everything, "Product.refutes_sound"},
		{"what is projected", "Hints.v", hint(`projects_sound 2 \S+ true (\S+)`), nothing, "Projection.projects_sound"},
		{"the graph of a table", "Hints.v", hint(`tabulates_sound 2 \S+ (\S+)`), nothing, "Table.tabulates_sound"},
	} {
		t.Run("it refuses a change to "+c.name, func(t *testing.T) {
			export(t, small, dir)
			text := read(t, dir, c.file)
			changed := regexp.MustCompile(c.old).ReplaceAllString(text, c.new)
			require.NotEqual(t, text, changed)
			require.NoError(t, os.WriteFile(filepath.Join(dir, c.file), []byte(changed), 0o666))
			output, err := check(t)
			require.Error(t, err, output)
			if at := regexp.MustCompile(`File "(.*)", line (\d+)`).FindStringSubmatch(output); at != nil {
				line, _ := strconv.Atoi(at[2])
				output += strings.Split(read(t, dir, at[1]), "\n")[line-1]
			}
			assert.Contains(t, output, c.refusal)
		})
	}
}
