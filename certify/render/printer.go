// Package render shows the results of package certify to people: as lines of
// text, as tables in several formats, and as an HTML report.
//
// Text that comes from a spec stays text in every format.
package render

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/internal/show/command"
)

// A Format is a way to print tables.
type Format string

// The formats. In all but Text the other lines of a run become comments
// (in Markdown, a code block), so that the whole output is valid in that format.
const (
	Text     Format = "text"
	LaTeX    Format = "latex"
	Markdown Format = "markdown"
	Dot      Format = "dot"
	Walnut   Format = "walnut"
)

// Options adjust a Printer. The zero value prints plain text.
type Options struct {
	Format     Format
	Color      bool // use ANSI colours for results
	ErrorColor bool // use ANSI colours for warnings and errors
}

// The columns of a line. Names have a fixed width because lines are printed as they come.
const (
	wordWidth    = 10
	nameWidth    = 20
	formulaWidth = 88
)

// A Printer prints results as they come, one line for each, and counts the claims.
type Printer struct {
	out, errs io.Writer
	options   Options
	tally     tally

	started bool // something has been printed
	gap     bool // a blank line must come before anything more
}

// NewPrinter returns a Printer that writes results to out, and notes, warnings and errors to errs.
func NewPrinter(out, errs io.Writer, options Options) *Printer {
	if options.Format == "" {
		options.Format = Text
	}
	options.Color = options.Color && options.Format == Text
	return &Printer{out: out, errs: errs, options: options}
}

// Print prints one result. It fails if writing does, or if the format is not known.
func (p *Printer) Print(r certify.Result) error {
	p.tally.add(r)
	if err := Remarks(p.errs, r, p.options.ErrorColor); err != nil {
		return err
	}
	if err := p.lines(p.steps(r.Steps)); err != nil {
		return err
	}
	switch {
	case r.Status == certify.Error:
		return nil
	case r.Heading != nil:
		p.gap = true
		return p.lines(p.heading(r.Heading))
	case hasTable(r):
		return p.table(r)
	}
	if e, ok := describe(r); ok {
		// The warnings have gone to errs, and a verdict must not be read without them.
		if asserts := r.Verdict != nil || r.Values != nil || r.Liminf != "" || r.Inf != "" || r.Equations != nil || shownAs(r, command.Sequence); asserts {
			for _, warning := range r.Warnings {
				e.add("warning: " + warning)
			}
		}
		if r.Judgement == "verified" {
			e.add("checked")
		}
		if err := p.lines([]string{p.line(e)}); err != nil {
			return err
		}
	}
	if r.Equations != nil && r.Status == certify.OK {
		return p.equations(r.Equations)
	}
	if r.Text == "" {
		return nil
	}
	return p.lines(splitLines(r.Text))
}

// Clears reports whether r asks for the terminal to be cleared.
func Clears(r certify.Result) bool { return r.Status == certify.OK && shownAs(r, command.Clear) }

// Summary prints the closing count. A run without claims has none.
func (p *Printer) Summary() error {
	if p.tally.claims == 0 {
		return nil
	}
	p.gap = true
	return p.lines([]string{p.tally.tone().paint(p.tally.String(), p.options.Color)})
}

func (p *Printer) line(e entry) string {
	detail := e.Detail
	if detail == "" {
		detail = shorten(oneLine(e.Formula), formulaWidth)
	}
	if e.Caveat != "" {
		detail += " (" + e.Caveat + ")"
	}
	word := e.Tone.paint(e.Word, p.options.Color) + padding(e.Word, wordWidth)
	name := oneLine(e.Name)
	return strings.TrimRight(word+" "+name+padding(name, nameWidth)+" "+oneLine(detail), " ")
}

// named returns the name of a statement in print, if it has one, with its label beside it.
func named(printed, label string) string {
	if printed == "" {
		return label
	}
	return printed + " [" + label + "]"
}

func headingLabel(h *certify.Heading) string {
	label := named(h.Printed, h.Label)
	if h.Param != "" {
		label += fmt.Sprintf(", %s = %v", h.Param, h.Value)
	}
	if h.Erratum != "" {
		label = "erratum " + h.Erratum + " to " + label
	}
	return oneLine(label)
}

func (p *Printer) heading(h *certify.Heading) []string {
	lines := []string{strong.paint(headingLabel(h)+":", p.options.Color) + " " + oneLine(h.Text)}
	if h.Correction != "" {
		lines = append(lines, "  correction: "+oneLine(h.Correction))
	}
	if h.Reason != "" {
		lines = append(lines, "  beyond this logic: "+oneLine(h.Reason))
	}
	return lines
}

func (p *Printer) steps(steps []certify.Step) []string {
	lines := make([]string, len(steps))
	for i, s := range steps {
		line := fmt.Sprintf("%17s %9s  %s", count(s.States, "state"), duration(s.Elapsed), oneLine(s.Formula))
		if s.Method != "" {
			line += "  [" + s.Method + "]"
		}
		lines[i] = faint.paint(line, p.options.Color)
	}
	return lines
}

func duration(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
	}
	return fmt.Sprintf("%.2f s", d.Seconds())
}

func (p *Printer) table(r certify.Result) error {
	text, err := tableIn(p.options.Format, r)
	if err != nil {
		return err
	}
	p.gap = true
	err = p.write(text)
	p.gap = true
	return err
}

// equations sets them as mathematics where the format can.
func (p *Printer) equations(equations []certify.Equation) error {
	var text, latex []string
	for _, e := range equations {
		text, latex = append(text, "  "+e.Text), append(latex, strings.Replace(e.LaTeX, " = ", " &= ", 1))
	}
	around, ok := map[Format][2]string{LaTeX: {`\begin{align*}`, `\end{align*}`}, Markdown: {"\n$$\n" + `\begin{aligned}`, `\end{aligned}` + "\n$$"}}[p.options.Format]
	if !ok {
		return p.lines(text)
	}
	defer func() { p.gap = true }()
	return p.write(around[0] + "\n" + strings.Join(latex, " \\\\\n") + "\n" + around[1] + "\n")
}

// lines prints lines that are not part of a table.
func (p *Printer) lines(lines []string) error {
	if len(lines) == 0 {
		return nil
	}
	return p.write(p.options.Format.comment(lines...))
}

func (p *Printer) write(text string) error {
	if p.gap && p.started {
		text = "\n" + text
	}
	p.started, p.gap = true, false
	_, err := io.WriteString(p.out, text)
	return err
}

// comment returns the lines in a form that a reader of the format does not interpret.
func (f Format) comment(lines ...string) string {
	var b strings.Builder
	for _, line := range lines {
		switch f {
		case LaTeX:
			// TeX reads ^^M as the end of a line in some places, so no two carets stay together.
			line = "% " + strings.ReplaceAll(line, "^^", "^ ^ ")
		case Markdown:
			line = "    " + line
		case Dot:
			line = "// " + line
		case Walnut:
			line = "# " + line
		}
		b.WriteString(line + "\n")
	}
	return b.String()
}
