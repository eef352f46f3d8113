package render

import (
	"context"
	_ "embed" // the style sheet
	"slices"
	"strings"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/internal/show/command"
	"github.com/certify/certify/certify/internal/show/diagram"
)

//go:embed parts.css
var partsStyle string

// viewedCells is the size of the largest table that a view sets as HTML. A larger one is text, which a browser lays out faster.
const viewedCells = 20_000

// A View is one result as a notebook or a web page shows it. A part that does not apply is empty.
type View struct {
	HTML    string // the verdict, formula, table and remarks, for an element of the class "certify" under [ViewStyle]
	Plot    string // f(n)/n for a sequence or a limits, as SVG
	Caption string // of the plot
	DOT     string // the automaton of a draw or of a small table, for Graphviz

	result certify.Result
	graph  *diagram.Graph
}

// ViewStyle returns the style sheet of [View.HTML].
func ViewStyle() string { return partsStyle }

// NewView says of r all that a [Printer] does. It leaves out the plot if ctx ends.
func NewView(ctx context.Context, r certify.Result) (View, error) {
	v := View{result: r}
	drawn := r.Status == certify.OK && shownAs(r, command.Drawing)
	if drawn || hasTable(r) && small(r.Word.DFAO) {
		g, err := diagram.New(r.Word, r.Relation)
		if err != nil {
			return View{}, err
		}
		v.graph, v.DOT = g, g.DOT()
	}
	if drawn {
		r.Text = "" // it is the SVG
	}
	var err error
	if v.HTML, err = viewHTML(r); err != nil {
		return View{}, err
	}
	if all := plots(ctx, []certify.Result{r}); len(all) > 0 {
		v.Caption = all[0].Name + "(n)/n, " + all[0].Caption
		v.Plot, err = execute("plot", all[0])
	}
	return v, err
}

// Drawing returns the automaton of v.DOT as SVG, laid out without Graphviz. It fails if ctx ends, or no layout keeps the labels apart.
func (v View) Drawing(ctx context.Context) (string, error) {
	switch {
	case v.graph == nil:
		return "", nil
	case shownAs(v.result, command.Drawing) && v.result.Text != "":
		return v.result.Text, nil
	}
	return v.graph.SVG(ctx)
}

func viewHTML(r certify.Result) (string, error) {
	var parts struct {
		Lines   string // what is shown as in a terminal
		Heading *certify.Heading
		Item    *item
		Table   *grid
		Wide    string // a table as text
	}
	var lines strings.Builder
	p := NewPrinter(&lines, &lines, Options{})
	it, hasItem := newItem(r)
	remarks := r
	switch {
	case r.Status == certify.Error:
		parts.Item = &item{entry: entry{Word: it.Word, Tone: it.Tone, Name: it.Name}}
	case r.Heading != nil:
		parts.Heading = r.Heading
	case hasTable(r) && r.Word.DFAO.States()*int(r.Word.DFAO.Alphabet().Size()) > viewedCells:
		parts.Wide = newGrid(r).text()
	case hasTable(r):
		parts.Table = new(newGrid(r))
	case hasItem || it.Text != "" && it.Detail != "":
		if r.Judgement == "verified" {
			it.add("checked")
		}
		it.Where, it.Comment, remarks.Warnings = "", "", nil // the source is in view, and the item has the warnings
		parts.Item = &it
	default:
		lines.WriteString(Text.comment(slices.Concat(splitLines(it.Text), splitLines(it.Caveat))...))
	}
	if err := Remarks(&lines, remarks, false); err != nil {
		return "", err
	}
	parts.Lines = lines.String() + Text.comment(p.steps(r.Steps)...)
	return execute("view", parts)
}

func execute(name string, data any) (string, error) {
	var b strings.Builder
	err := templates().ExecuteTemplate(&b, name, data)
	return b.String(), err
}
