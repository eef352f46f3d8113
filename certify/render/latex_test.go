package render

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// residues returns the table of n mod m in a base, as LaTeX.
func residues(t *testing.T, base, m int) string {
	t.Helper()
	results := run(t, fmt.Sprintf(`base msd_%d; let f(n) "n %% %d"; table f from 0;`, base, m))
	out, _ := printed(t, Options{Format: LaTeX}, results[2])
	return out
}

func TestBlocksOfColumnsHoldTheWholeTable(t *testing.T) {
	const base, m = 40, 41
	cells, number := map[[2]int]int{}, regexp.MustCompile(`\d+`)
	var heads []int
	outputs := map[int]int{}
	for line := range strings.Lines(residues(t, base, m)) {
		var row []int
		for _, text := range number.FindAllString(line, -1) {
			n, err := strconv.Atoi(text)
			require.NoError(t, err)
			row = append(row, n)
		}
		if strings.HasPrefix(line, "State") {
			heads = row
		} else if strings.Contains(line, " & ") {
			outputs[row[0]] = row[1]
			for i, to := range row[2:] {
				cells[[2]int{row[0], heads[i]}] = to
			}
		}
	}
	require.Len(t, cells, base*m)
	for cell, to := range cells {
		require.Equal(t, (outputs[cell[0]]*base+cell[1])%m, outputs[to])
	}
}

func TestLaTeXTablesFitThePage(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("pdflatex is not on the PATH")
	}
	tables := ""
	for _, c := range [][2]int{{4, 3}, {7, 11}, {8, 3}, {10, 13}, {20, 3}, {20, 101}, {40, 7}, {40, 41}} {
		tables += residues(t, c[0], c[1]) + "\n"
	}
	for _, size := range []string{"10pt", "11pt", "12pt"} {
		cmd := exec.CommandContext(t.Context(), "pdflatex", "-draftmode", "-interaction=nonstopmode", "tables.tex")
		cmd.Dir = t.TempDir()
		document := `\documentclass[` + size + `]{article}\begin{document}` + "\n" + tables + `\end{document}`
		require.NoError(t, os.WriteFile(filepath.Join(cmd.Dir, "tables.tex"), []byte(document), 0o666))
		log, err := cmd.CombinedOutput()
		require.NoError(t, err, "%s", log)
		assert.NotContains(t, string(log), "Overfull", size)
	}
}
