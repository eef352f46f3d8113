package render

import (
	_ "embed" // the page's template and style sheet
	"html/template"
	"io"
	"slices"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/internal/diagram"
	"github.com/certify/certify/certify/internal/library"
)

//go:embed report.html
var reportTemplate string

//go:embed report.css
var reportStyle string

const (
	drawnStates = 24  // a report draws no larger automaton
	maxDrawings = 24  // nor more predicates than this, besides the tables
	openClaims  = 120 // a longer list of claims starts folded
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
}

// An item is a result in the list of claims.
type item struct {
	entry
	Where    string
	Comment  string
	Text     string
	Warnings []string
}

// A section is the results under one heading, or those of one file before any heading.
type section struct {
	Label, Text string
	File        string
	Items       []item
	tally       tally
}

// Count summarises the claims of the section.
func (s *section) Count() string {
	return sentence(slices.DeleteFunc(s.tally.figures(), func(f figure) bool { return f.Count == 0 }))
}

type tableFigure struct {
	table
	Where string
	SVG   template.HTML
}

type drawing struct {
	item
	SVG template.HTML
}

// Report writes the results of a run as one HTML page, which has no script and loads nothing.
func Report(w io.Writer, title string, results []certify.Result) error {
	t, err := template.New("report").Funcs(template.FuncMap{
		"tone":     outcomeTone,
		"remarks":  remarksOn,
		"evidence": evidence,
	}).Parse(reportTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, newPage(title, results))
}

// WriteReport writes the report to a file, which is replaced whole or not at all.
func WriteReport(path, title string, results []certify.Result) error {
	return library.WriteAtomic(path, func(w io.Writer) error { return Report(w, title, results) })
}

func newPage(title string, results []certify.Result) *page {
	p := &page{Title: title, Style: template.CSS(reportStyle), Plots: plots(results)}
	if findings := certify.Findings(results); len(findings) > 0 {
		p.Statements = findingFigures(findings)
		p.Errata = withOutcome(findings, certify.Refuted)
		p.Groups = slices.DeleteFunc(groupFindings(findings), func(g findingGroup) bool { return g.Findings[0].Outcome == certify.Refuted })
	}
	var all tally
	for _, r := range results {
		all.add(r)
		p.list(r)
		p.illustrate(r)
	}
	p.Sections = slices.DeleteFunc(p.Sections, func(s *section) bool { return len(s.Items) == 0 })
	if p.Open = all.claims <= openClaims; all.claims > 0 || len(p.Problems) > 0 {
		p.Claims = all.figures()
	}
	return p
}

func newItem(r certify.Result) (item, bool) {
	e, ok := describe(r)
	return item{e, position(r.File, r.Line, 0), r.Comment, r.Text, r.Warnings}, ok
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
		p.Sections = append(p.Sections, &section{Label: headingLabel(h), Text: h.Text, File: r.File})
		return
	}
	it, ok := newItem(r)
	if r.Command == "draw" && r.Status == certify.OK || !ok && r.Formula == "" && r.Text == "" {
		return
	}
	if n := len(p.Sections); n == 0 || p.Sections[n-1].File != r.File && r.Label == "" {
		p.Sections = append(p.Sections, &section{Label: r.File, File: r.File})
	}
	s := p.Sections[len(p.Sections)-1]
	s.Items = append(s.Items, it)
	s.tally.add(r)
	switch {
	case r.Status != certify.OK:
		p.Problems = append(p.Problems, it)
	case it.Word == refuted && r.Label == "":
		p.Refuted = append(p.Refuted, it)
	}
}

// illustrate adds the table of a result, and a drawing if its automaton is small or was asked for.
func (p *page) illustrate(r certify.Result) {
	if r.Status != certify.OK {
		return
	}
	if hasTable(r) {
		p.Tables = append(p.Tables, tableFigure{newTable(r), position(r.File, r.Line, 0), draw(r, drawnStates)})
		return
	}
	limit := drawnStates
	if r.Command == "draw" {
		limit = r.States
	} else if len(p.Drawings) >= maxDrawings || !slices.Contains([]string{"def", "eval", "reg", "word", "sequence", "guess"}, r.Command) {
		return
	}
	if svg := draw(r, limit); svg != "" && !slices.ContainsFunc(p.Drawings, func(d drawing) bool { return d.SVG == svg }) {
		it, _ := newItem(r)
		p.Drawings = append(p.Drawings, drawing{it, svg})
	}
}

// draw returns nothing for a sentence, and for an automaton with too many states or arrows to be read.
func draw(r certify.Result, maxStates int) template.HTML {
	var svg string
	switch {
	case r.Word != nil && r.Word.DFAO.States() <= maxStates:
		svg, _ = diagram.Word(r.Word)
	case r.Relation != nil && len(r.Relation.Tracks) > 0 && r.Relation.DFA.States() <= maxStates:
		svg, _ = diagram.Relation(r.Relation)
	}
	return template.HTML(svg) // the drawing escapes its own text
}
