package specs_test

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/specs"
)

// paper returns the LaTeX source of the paper, which is not part of the repository.
func paper(t *testing.T) string {
	t.Helper()
	const path = "../../shared/paper/almost-golomb.tex"
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("the paper's source is not at " + path)
	}
	require.NoError(t, err)
	return string(text)
}

func scripts(t *testing.T) []string {
	t.Helper()
	names, err := fs.Glob(specs.FS(), "*.wal")
	require.NoError(t, err)
	return names
}

func TestCitedLabelsExist(t *testing.T) {
	tex, cited := paper(t), 0
	label := regexp.MustCompile(`\b(thm|lem|prop|cor|eq|def|app|sec|conj|tab|rem):[\w-]+`)
	for _, name := range scripts(t) {
		for _, l := range label.FindAllString(read(t, name), -1) {
			cited++
			assert.True(t, strings.Contains(tex, `\label{`+l+`}`), "%s cites %s", name, l)
		}
	}
	assert.Greater(t, cited, 150)
}

func TestLabelsHaveTheirNamesInPrint(t *testing.T) {
	tex, dir := paper(t), t.TempDir()
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("pdflatex is not on the PATH")
	}
	// A basic LaTeX lacks these packages, and they number no statement.
	tex = strings.NewReplacer(`\usepackage[dvipsnames]{xcolor}`, "", "MidnightBlue", "blue", `\usepackage{enumitem}`, "", `[label=(\roman*)]`, "").Replace(tex)
	latex := exec.CommandContext(t.Context(), "pdflatex", "-draftmode", "-interaction=nonstopmode", "paper.tex")
	latex.Dir = dir
	require.NoError(t, os.WriteFile(filepath.Join(dir, "paper.tex"), []byte(tex), 0o666))
	require.NoError(t, latex.Run())
	aux, err := os.ReadFile(filepath.Join(dir, "paper.aux"))
	require.NoError(t, err)
	pairs := regexp.MustCompile(`"([^"/]+)" +".* \(?([\w.]+)\)?"`).FindAllStringSubmatch(read(t, "labels.wal"), -1)
	assert.Greater(t, len(pairs), 50)
	for _, pair := range pairs {
		assert.True(t, strings.Contains(string(aux), `\newlabel{`+pair[1]+`}{{`+pair[2]+`}`), pair[0])
	}
}

// A row is the output of a state, then its targets.
type row []int

// printedRows reads a bundled table without the engine.
func printedRows(t *testing.T, name string) []row {
	t.Helper()
	var rows []row
	for line := range strings.Lines(read(t, "Word Automata Library/"+name+".txt")) {
		fields := strings.Fields(line)
		if len(fields) < 2 || fields[0] == "#" {
			continue
		}
		if len(fields) == 2 {
			rows = append(rows, nil)
		}
		last, err := strconv.Atoi(fields[len(fields)-1])
		require.NoError(t, err)
		rows[len(rows)-1] = append(rows[len(rows)-1], last)
	}
	return rows
}

func TestBundledTablesAreThePrintedOnes(t *testing.T) {
	_, appendix, ok := strings.Cut(paper(t), `\label{app:dfao}`)
	require.True(t, ok)
	tables := strings.Split(strings.NewReplacer("(0,0)", "0", "(1,0)", "1", "(0,1)", "2").Replace(appendix), `\begin{tabular}`)[1:]
	require.Len(t, tables, 5)
	for i, name := range []string{"PRINTED0", "PRINTED1", "PRINTED2", "PRINTED3", "PRINTEDU"} {
		var rows []row
		for _, line := range regexp.MustCompile(`(?m)^\d+ &.*`).FindAllString(tables[i], -1) {
			var r row
			for _, cell := range regexp.MustCompile(`\d+`).FindAllString(line, -1)[1:] {
				n, err := strconv.Atoi(cell)
				require.NoError(t, err)
				r = append(r, n)
			}
			rows = append(rows, r)
		}
		assert.Equal(t, rows, printedRows(t, name), name)
	}
}

func TestDigitsRegeneratesThePrintedTables(t *testing.T) {
	results := run(t, read(t, "printed_tables.wal"))
	requireClean(t, results)
	for name, printed := range map[string]string{
		"eps0": "PRINTED0", "eps1": "PRINTED1", "eps2": "PRINTED2", "eps3": "PRINTED3", "U": "PRINTEDU",
	} {
		rows, made := printedRows(t, printed), find(t, results, "table", name).Word.DFAO
		require.Equal(t, len(rows), made.States(), name)

		// A map onto all the printed states that respects outputs and edges is a renumbering.
		image, hit := map[automaton.State]int{0: 0}, map[int]bool{}
		for queue := []automaton.State{0}; len(queue) > 0; queue = queue[1:] {
			q := queue[0]
			hit[image[q]] = true
			require.EqualValues(t, rows[image[q]][0], made.Output(q), name)
			for digit, target := range rows[image[q]][1:] {
				next := made.Step(q, automaton.Letter(digit))
				if _, seen := image[next]; !seen {
					image[next], queue = target, append(queue, next)
				}
				require.Equal(t, target, image[next], name)
			}
		}
		assert.Len(t, hit, len(rows), name)
	}
}
