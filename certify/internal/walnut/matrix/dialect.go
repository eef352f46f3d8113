package matrix

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
)

// A Dialect is the syntax of one computer algebra system.
type Dialect struct {
	Extension string // of its files, with the dot

	comment    string // a format for one line
	underscore string // what joins the parts of a name
	assign     string
	open, end  string // around the rows of a matrix
	rowOpen    string
	rowEnd     string
	rowBreak   string
	v, w       string // formats for the vectors' entries
	wBreak     string // between the entries of w
	loop       string // a format for a count and an assignment to repeat
	times      string
}

// Dialects returns Maple, MATLAB, Mathematica and Sage.
func Dialects() []Dialect {
	return []Dialect{{
		Extension: ".mpl", comment: "# %s", underscore: "_", assign: " := ", times: " . ",
		open: "Matrix([", end: "]);", rowOpen: "[", rowEnd: "]", rowBreak: ",\n",
		v: "Vector[row]([%s]);", w: "Vector[column]([%s]);", wBreak: ",", loop: "to %d do %s; od:",
	}, {
		Extension: ".m", comment: "%% %s", underscore: "_", assign: " = ", times: " * ",
		open: "[", end: "];", rowBreak: ";\n",
		v: "[%s];", w: "[%s];", wBreak: ";", loop: "for k = 1:%d, %s; end",
	}, {
		// An underscore would make a name a pattern.
		Extension: ".wl", comment: "(* %s *)", underscore: "$", assign: " = ", times: " . ",
		open: "{", end: "};", rowOpen: "{", rowEnd: "}", rowBreak: ",\n",
		v: "{{%s}};", w: "{{%s}};", wBreak: "},{", loop: "Do[%[2]s, {%[1]d}];",
	}, {
		Extension: ".sage", comment: "# %s", underscore: "_", assign: " = ", times: " * ",
		open: "matrix(ZZ, [", end: "])", rowOpen: "[", rowEnd: "]", rowBreak: ",\n",
		v: "matrix(ZZ, [[%s]])", w: "matrix(ZZ, [[%s]])", wBreak: "],[", loop: "for _ in range(%d):\n    %s",
	}}
}

// Write writes the representation as a script that defines v, w and the matrices.
func (r *Representation) Write(ctx context.Context, w io.Writer, d Dialect) error {
	out := bufio.NewWriter(w)
	comment := func(text string) { fmt.Fprintf(out, d.comment+"\n", text) }
	comment(r.comments[0])
	fmt.Fprintf(out, "v"+d.assign+d.v+"\n\n", strings.Join(r.start, ","))

	comment("A matrix is named after " + strings.Join(r.names, ", ") + " and a digit of each.")
	comment(r.comments[1])
	for tuple := range r.tuples() {
		out.WriteString(r.name(tuple, d) + d.assign + d.open)
		for p := range r.start {
			if err := ctx.Err(); err != nil {
				return err
			}
			if p > 0 {
				out.WriteString(d.rowBreak)
			}
			out.WriteString(d.rowOpen + strings.Join(r.row(tuple, p), ",") + d.rowEnd)
		}
		out.WriteString(d.end + "\n\n")
	}

	comment(r.comments[2])
	fmt.Fprintf(out, "w"+d.assign+d.w+"\n", strings.Join(r.final, d.wBreak))

	if r.zeros != nil {
		step := "v" + d.assign + "v" + d.times + r.name(r.zeros, d)
		if r.trailing {
			step = "w" + d.assign + r.name(r.zeros, d) + d.times + "w"
		}
		out.WriteString("\n")
		comment("Pad with zeros, so that the other variables have room for all their digits.")
		fmt.Fprintf(out, d.loop+"\n", len(r.start), step)
	}
	return out.Flush()
}

// name returns the name of a tuple's matrix, such as M_i_j_0_1. The digit -1 is written m1.
func (r *Representation) name(tuple []int, d Dialect) string {
	parts := slices.Concat([]string{"M"}, r.names)
	for i, n := range r.tracks {
		parts = append(parts, strconv.Itoa(n.Digits()[tuple[i]]))
	}
	return strings.NewReplacer("_", d.underscore, "-", "m").Replace(strings.Join(parts, "_"))
}
