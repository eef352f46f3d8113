package render

import (
	"io"
	"slices"
	"strings"

	"github.com/certify/certify/certify"
)

// auditWidth is that of the audit's lines.
const auditWidth = 120

// Audit prints a row for each of a paper's statements, the errata last, and a closing count.
// Under a row stand its counterexample, correction, scope or reason.
// Each command that did not end as its spec states is listed on errs.
func Audit(out, errs io.Writer, report *certify.AuditReport, options Options) error {
	problems := NewPrinter(errs, errs, Options{Color: options.ErrorColor, ErrorColor: options.ErrorColor})
	for _, run := range report.Runs {
		for _, r := range run.Results {
			if r.Status == certify.OK {
				r = certify.Result{Status: r.Status, File: r.File, Line: r.Line, Warnings: r.Warnings}
			} else if r.Status != certify.Error {
				r.Name = position(r.File, r.Line, 0) + " " + r.Name
			}
			if err := problems.Print(r); err != nil {
				return err
			}
		}
	}
	_, err := io.WriteString(out, findingsTable(report.Findings, options.Color))
	return err
}

func findingsTable(findings []certify.Finding, color bool) string {
	var b strings.Builder
	for _, group := range groupFindings(findings) {
		b.WriteString(strong.paint(group.Title, color) + "\n")
		for _, f := range group.Findings {
			b.WriteString(findingRow(f, color))
		}
		b.WriteByte('\n')
	}
	b.WriteString(strong.paint(count(len(findings), "statement")+": "+sentence(findingFigures(findings)), color) + "\n")
	return b.String()
}

// findingRow names the statement, and wraps the words under its name.
func findingRow(f certify.Finding, color bool) string {
	indent := strings.Repeat(" ", len(f.Outcome)+2)
	lines := []string{strong.paint(oneLine(f.Erratum+" "+named(f.Printed, f.Label)), color)}
	for _, paragraph := range append([]string{f.Text}, remarksOn(f)...) {
		lines = append(lines, wrap(paragraph, auditWidth-len(indent))...)
	}
	return outcomeTone(f.Outcome).paint(string(f.Outcome), color) + "  " + strings.Join(lines, "\n"+indent) + "\n"
}

type findingGroup struct {
	Title    string
	Findings []certify.Finding
}

// groupFindings sorts the findings by outcome, with what most needs a reader's attention last, where a terminal leaves it in view.
func groupFindings(findings []certify.Finding) []findingGroup {
	var groups []findingGroup
	add := func(title string, outcome certify.Outcome) {
		if group := withOutcome(findings, outcome); len(group) > 0 {
			groups = append(groups, findingGroup{title, group})
		}
	}
	add("Proved", certify.Proved)
	add("Not proved in full: checked on terms only", certify.OnTerms)
	add("Not proved in full: beyond this logic", certify.Beyond)
	add("Errata", certify.Refuted)
	add("Unsettled: a claim did not end as its spec states", certify.Unsettled)
	return groups
}

// withOutcome selects findings, and orders errata by number.
func withOutcome(findings []certify.Finding, outcome certify.Outcome) []certify.Finding {
	group := slices.DeleteFunc(slices.Clone(findings), func(f certify.Finding) bool { return f.Outcome != outcome })
	slices.SortStableFunc(group, func(f, g certify.Finding) int {
		if len(f.Erratum) != len(g.Erratum) {
			return len(f.Erratum) - len(g.Erratum)
		}
		return strings.Compare(f.Erratum, g.Erratum)
	})
	return group
}

func remarksOn(f certify.Finding) []string {
	var remarks []string
	for _, remark := range [][2]string{{"counterexample", f.Counterexample}, {"correction", f.Correction}, {"scope", f.Scope}, {"why", f.Reason}, {"basis", strings.Join(f.Basis, "; ")}} {
		if remark[1] != "" {
			remarks = append(remarks, remark[0]+": "+remark[1])
		}
	}
	return remarks
}

func outcomeTone(outcome certify.Outcome) tone {
	switch outcome {
	case certify.Proved:
		return good
	case certify.Refuted:
		return notable
	case certify.OnTerms:
		return doubtful
	case certify.Beyond:
		return faint
	}
	return bad
}

func findingFigures(findings []certify.Finding) []figure {
	var figures []figure
	for _, outcome := range []certify.Outcome{certify.Proved, certify.Refuted, certify.OnTerms, certify.Beyond, certify.Unsettled} {
		if n := len(withOutcome(findings, outcome)); n > 0 || outcome == certify.Proved {
			figures = append(figures, figure{n, string(outcome), outcomeTone(outcome)})
		}
	}
	return figures
}
