package render

import (
	"context"
	_ "embed" // the page's template and style sheet
	"html/template"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/internal/show/command"
	"github.com/certify/certify/certify/internal/show/diagram"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/presburger"
)

//go:embed report.html
var reportTemplate string

//go:embed report.css
var reportStyle string

//go:embed parts.html
var partsTemplate string

// templates returns the report's template, with the parts that it shares with a [View].
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("report").Funcs(template.FuncMap{
		"tone":     outcomeTone,
		"remarks":  remarksOn,
		"evidence": evidence,
		"heading":  headingLabel,
		"prose":    prose,
		"equation": equation,
	}).Parse(reportTemplate + partsTemplate))
})

const (
	drawnStates      = 24 // a report draws no larger automaton
	drawnTransitions = 80
	maxDrawings      = 24  // nor more predicates than this, besides the tables
	openClaims       = 120 // with more, the evidence starts folded, and so is not printed
)

// A page is what the report's template shows.
type page struct {
	Title      string
	Style      template.CSS
	Statements []figure // counts of the findings
	Claims     []figure // counts of the claims
	Problems   []item   // whatever failed, was in error or was not decided
	Errata     []certify.Finding
	Refuted    []item // refutations that belong to no erratum
	Groups     []findingGroup
	Plots      []plot
	Tables     []tableFigure
	Drawings   []drawing
	Sections   []*section
	Open       bool

	definitions []item // not yet listed: they go with the first claim after them
}

// An item is a result in the list of claims.
type item struct {
	entry
	Math      template.HTML // the formula, if it can be set as mathematics
	Equations []certify.Equation
	Where     string
	Comment   string
	Text      string
	Warnings  []string
}

// A section is the results under one heading, or those of one file before any heading.
type section struct {
	Label, Text string
	headed      bool
	Items       []item
	tally       tally
}

// Count summarises the claims of the section.
func (s *section) Count() string {
	return sentence(slices.DeleteFunc(s.tally.figures(), func(f figure) bool { return f.Count == 0 }))
}

type tableFigure struct {
	grid
	Where string
	SVG   template.HTML
}

type drawing struct {
	item
	Tracks    string
	SVG       template.HTML
	automaton *automaton.DFAO
}

// Report writes the results of a run as one HTML page, which has no script and loads nothing.
func Report(w io.Writer, title string, results []certify.Result) error {
	return writePage(context.Background(), w, title, results)
}

func writePage(ctx context.Context, w io.Writer, title string, results []certify.Result) error {
	return templates().Execute(w, newPage(ctx, title, results))
}

// WriteReport writes the report to a file, which is replaced whole or not at all.
func WriteReport(path, title string, results []certify.Result) error {
	return WriteReportContext(context.Background(), path, title, results)
}

// WriteReportContext is like WriteReport, but leaves out the drawings and plots that are not ready when ctx ends.
func WriteReportContext(ctx context.Context, path, title string, results []certify.Result) error {
	return library.WriteAtomic(path, func(w io.Writer) error { return writePage(ctx, w, title, results) })
}

func newPage(ctx context.Context, title string, results []certify.Result) *page {
	p := &page{Title: title, Style: template.CSS(partsStyle + reportStyle), Plots: plots(ctx, results)}
	if findings := certify.Findings(results); len(findings) > 0 {
		p.Statements = findingFigures(findings)
		p.Errata = withOutcome(findings, certify.Refuted)
		p.Groups = slices.DeleteFunc(groupFindings(findings), func(g findingGroup) bool { return g.Findings[0].Outcome == certify.Refuted })
	}
	var all tally
	for _, r := range results {
		all.add(r)
		p.list(r)
		p.illustrate(ctx, r)
	}
	p.Sections = append(p.Sections, &section{Label: "Definitions", Items: p.definitions})
	p.Sections = slices.DeleteFunc(p.Sections, func(s *section) bool { return len(s.Items) == 0 })
	if p.Open = all.claims <= openClaims; all.claims > 0 || len(p.Problems) > 0 {
		p.Claims = all.figures()
	}
	return p
}

func newItem(r certify.Result) (item, bool) {
	e, ok := describe(r)
	if shownAs(r, command.Function) && len(r.Variables) > 0 {
		e.Name += "(" + strings.Join(r.Variables, ", ") + ")"
	}
	return item{e, mathOf(r), r.Equations, position(r.File, r.Line, 0), r.Comment, r.Text, r.Warnings}, ok
}

// evidence lists the claims behind a finding.
func evidence(f certify.Finding) []item {
	var items []item
	for _, r := range f.Evidence {
		if it, ok := newItem(r); ok {
			items = append(items, it)
		}
	}
	return items
}

// list adds a result to its section. Definitions are listed too, since the claims mean nothing without them.
func (p *page) list(r certify.Result) {
	if h := r.Heading; h != nil && r.Status == certify.OK {
		p.Sections = append(p.Sections, &section{Label: headingLabel(h), Text: h.Text, headed: true})
		return
	}
	it, ok := newItem(r)
	if shownAs(r, command.Drawing) && r.Status == certify.OK || !ok && r.Formula == "" && r.Text == "" {
		return
	}
	if r.Status == certify.OK && shownAs(r, command.Definition, command.Function, command.Sequence) && r.Verdict == nil {
		p.definitions = append(p.definitions, it)
		return
	}
	s := p.sectionOf(r)
	s.Items, p.definitions = append(append(s.Items, p.definitions...), it), nil
	s.tally.add(r)
	switch {
	case r.Status != certify.OK:
		p.Problems = append(p.Problems, it)
	case it.Word == refuted && r.Label == "":
		p.Refuted = append(p.Refuted, it)
	}
}

// sectionOf returns the section of r's heading or, if it has none, of its file.
func (p *page) sectionOf(r certify.Result) *section {
	if n := len(p.Sections); n == 0 || r.Label == "" && (p.Sections[n-1].headed || p.Sections[n-1].Label != r.File) {
		p.Sections = append(p.Sections, &section{Label: r.File})
	}
	return p.Sections[len(p.Sections)-1]
}

// illustrate adds the table of a result, and a drawing if its automaton is small or was asked for.
func (p *page) illustrate(ctx context.Context, r certify.Result) {
	d, tracks := automatonOf(r)
	if r.Status != certify.OK || len(tracks) == 0 {
		return
	}
	switch {
	case hasTable(r):
		figure := tableFigure{grid: newGrid(r), Where: position(r.File, r.Line, 0)}
		if small(d) {
			figure.SVG = draw(ctx, r)
		}
		p.Tables = append(p.Tables, figure)
	case shownAs(r, command.Drawing) || p.worthDrawing(r, d):
		if svg := draw(ctx, r); svg != "" {
			it, _ := newItem(r)
			p.Drawings = append(p.Drawings, drawing{it, numerations(tracks), svg, d})
		}
	}
}

func (p *page) worthDrawing(r certify.Result, d *automaton.DFAO) bool {
	return shownAs(r, command.Definition, command.Sequence, command.Guess) &&
		len(p.Drawings) < maxDrawings && small(d) &&
		!slices.ContainsFunc(p.Drawings, func(drawn drawing) bool { return drawn.automaton.Equal(d) })
}

func automatonOf(r certify.Result) (*automaton.DFAO, []*presburger.Numeration) {
	switch {
	case r.Word != nil:
		return r.Word.DFAO, r.Word.Tracks
	case r.Relation != nil:
		return r.Relation.DFA.DFAO(), r.Relation.Tracks
	}
	return nil, nil
}

// small reports whether a drawing of d is easy to read at the width of a page.
func small(d *automaton.DFAO) bool {
	return d.States() <= drawnStates && d.Transitions() <= drawnTransitions
}

// draw returns nothing if the automaton is too large to draw, or ctx ends.
func draw(ctx context.Context, r certify.Result) template.HTML {
	g, err := diagram.New(r.Word, r.Relation)
	if err != nil {
		return ""
	}
	svg, _ := g.SVG(ctx)
	return template.HTML(svg) // the drawing escapes its own text
}
