package render

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// What fits a page of the article class, from 10 to 12 points.
const (
	latexRows    = 30  // a longer table goes on in another minipage
	latexColumns = 8   // a wider table has only the digit at the head of each further column
	latexWidth   = 372 // in points; a wider table is cut into blocks of columns, one under another
	blockRows    = 3   // what the head and the margins of a block take, in rows
)

// latex returns the table in the layout of the paper's appendix. It needs no package.
func (t grid) latex() string {
	name, out := latexName(t.Name), "out"
	if len(t.Parts) > 0 {
		parts := make([]string, len(t.Parts))
		for i, part := range t.Parts {
			parts[i] = latexName(part)
		}
		name, out = name+"=("+strings.Join(parts, ",")+")", "$"+name+"$"
	}
	// The appendix sets the base and the initial state as mathematics.
	facts := regexp.MustCompile(`\b(base|state) (-?\d+)`).ReplaceAllString(escapeLaTeX(t.Facts), "$1 $$$2$$")

	const open, shut = "\\noindent\\begin{minipage}{\\linewidth}\n\\textbf{DFAO for $%s$ (%s)}\n\n", "\\end{minipage}\n\\bigskip\n"
	var b strings.Builder
	fmt.Fprintf(&b, open, name, facts)
	b.WriteString(t.latexNotes())
	columns, between := t.latexBlock()
	height := 0
	for rows := range slices.Chunk(t.Rows, latexRows) {
		for from := 0; from < len(t.Letters); from += columns {
			if height += len(rows) + blockRows; height > latexRows+blockRows {
				fmt.Fprintf(&b, shut+"\n"+open, name, "continued")
				height = len(rows) + blockRows
			}
			to := min(from+columns, len(t.Letters))
			fmt.Fprintf(&b, "\\begin{center}\n\\renewcommand{\\arraystretch}{1.1}\n\\begin{tabular}{c|c|%s}\n", strings.Repeat("c", to-from))
			fmt.Fprintf(&b, "State & %s & $d=%s$ \\\\\\hline\n", out, strings.Join(t.Letters[from:to], between))
			for _, row := range rows {
				fmt.Fprintf(&b, "%s & $%s$ & %s \\\\\n", row[0], row[1], strings.Join(row[2+from:2+to], " & "))
			}
			b.WriteString("\\end{tabular}\n\\end{center}\n")
		}
	}
	return b.String() + shut
}

// latexBlock returns how many letters go in a block, the same in each, and what separates their heads.
func (t grid) latexBlock() (columns int, between string) {
	const char, padding, state, prefix = 6, 12, 42, 22 // at 12 points: a digit, a column's margins, the column State, and "d="
	out, cell := len("out"), len(t.Rows[len(t.Rows)-1][0])
	if len(t.Parts) > 0 {
		out = len(t.Name)
	}
	for _, row := range t.Rows {
		out = max(out, len(row[1]))
	}
	for _, letter := range t.Letters {
		cell = max(cell, len(letter))
	}
	room, width := latexWidth-state-char*out-padding, char*cell+padding
	if n := len(t.Letters); n <= latexColumns && n*(char*len(t.Letters[n-1])+padding+prefix) <= room {
		return n, "$ & $d="
	}
	most := max(1, (room-prefix)/width)
	blocks := (len(t.Letters) + most - 1) / most
	return (len(t.Letters) + blocks - 1) / blocks, "$ & $"
}

func (t grid) latexNotes() string {
	var b strings.Builder
	if t.From != "" {
		fmt.Fprintf(&b, "The output is $%s$ below $n=%s$.\n", t.Zero, t.From)
	}
	for _, caveat := range t.Caveats {
		b.WriteString(escapeLaTeX(caveat) + "\n")
	}
	return b.String()
}

// latexName sets a name as mathematics. The name of a Greek letter becomes that
// letter, and final digits become a subscript: eps0 is \varepsilon_0.
func latexName(name string) string {
	stem, index := splitIndex(name)
	switch {
	case stem == "eps" || stem == "epsilon":
		stem = `\varepsilon`
	case greek(stem) != "":
		stem = `\` + stem
	case len(stem) != 1 || !unicode.IsLetter(rune(stem[0])):
		stem = `\mbox{` + escapeLaTeX(stem) + `}`
	}
	switch len(index) {
	case 0:
		return stem
	case 1:
		return stem + "_" + index
	}
	return stem + "_{" + index + "}"
}

func escapeLaTeX(text string) string {
	return strings.NewReplacer(
		`\`, `\textbackslash{}`, `^`, `\textasciicircum{}`, `~`, `\textasciitilde{}`,
		`<`, `\textless{}`, `>`, `\textgreater{}`, `|`, `\textbar{}`,
		`{`, `\{`, `}`, `\}`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, `_`, `\_`,
	).Replace(oneLine(text))
}
