package certify

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/emirpasic/gods/maps/linkedhashmap"
	"github.com/emirpasic/gods/sets/linkedhashset"

	"github.com/certify/certify/certify/internal/show/command"
)

// An Outcome is what a run established about a statement.
type Outcome string

// The outcomes. Only a statement that was decided in full is Proved.
const (
	Proved    Outcome = "proved"
	Refuted   Outcome = "refuted"
	OnTerms   Outcome = "checked on terms only"
	Beyond    Outcome = "beyond this logic" // instances of it may have been decided; see [Finding.Scope]
	Unsettled Outcome = "unsettled"         // the claims do not give the outcome that the heading states
)

// A Finding is the outcome for one statement, drawn from all the headings that have its label.
type Finding struct {
	Label   string  `json:"label"`
	Printed string  `json:"printed,omitempty"` // see [Heading.Printed]
	Text    string  `json:"text"`
	Outcome Outcome `json:"outcome"`
	Scope   string  `json:"scope,omitempty"` // the part that was covered, such as "decided for r = 2..12"

	Erratum        string `json:"erratum,omitempty"`
	Counterexample string `json:"counterexample,omitempty"` // that of the first refutation, such as "n = 4096"
	Correction     string `json:"correction,omitempty"`
	Reason         string `json:"reason,omitempty"` // why it is Beyond or Unsettled

	Basis []string `json:"basis,omitempty"` // that of the evidence, and the theorems that are cited

	File     string   `json:"file"` // of the first heading
	Line     int      `json:"line"`
	Evidence []Result `json:"-"` // the claims, and any command that did not succeed
}

// Findings gathers results under their headings, in order of first appearance.
func Findings(results []Result) []Finding {
	type key struct{ erratum, label string }
	groups := linkedhashmap.New()
	for _, s := range sections(results) {
		found, _ := groups.Get(key{s.Erratum, s.Label})
		group, _ := found.([]section)
		groups.Put(key{s.Erratum, s.Label}, append(group, s))
	}
	var findings []Finding
	for _, group := range groups.Values() {
		findings = append(findings, conclude(group.([]section)))
	}
	return findings
}

// A section is one heading with its evidence.
type section struct {
	*Heading
	file     string
	line     int
	evidence []Result
	cited    []string
}

func sections(results []Result) []section {
	var all []section
	for _, r := range results {
		switch last := len(all) - 1; {
		case r.Heading != nil:
			all = append(all, section{Heading: r.Heading, file: r.File, line: r.Line})
		case last < 0 || r.Label != all[last].Label:
		case r.Status != OK || decides(r) || samples(r):
			all[last].evidence = append(all[last].evidence, r)
		case r.Traits().Claim == command.Cites:
			all[last].cited = append(all[last].cited, r.Basis...)
		}
	}
	return all
}

// claims reports whether r's command asserts something for all n.
func claims(r Result) bool {
	return r.asserts() && slices.Contains([]command.Claim{command.Proves, command.Refutes, command.Measures}, r.Traits().Claim)
}

// decides reports whether r is a decision about proved automata.
func decides(r Result) bool { return claims(r) && len(r.Conjectures) == 0 }

// samples reports whether r rests on finitely many terms, itself or through a guess.
func samples(r Result) bool {
	claim := r.Traits().Claim
	return claim == command.Observes || claim == command.Contradicts || claims(r) && len(r.Conjectures) > 0
}

func refutes(r Result) bool {
	claim := r.Traits().Claim
	return r.Status == OK && (claim == command.Contradicts || decides(r) && r.Verdict != nil && !*r.Verdict)
}

// fault says why s does not bear out its heading, or returns "".
func (s section) fault() string {
	if i := slices.IndexFunc(s.evidence, func(r Result) bool { return r.Status != OK }); i >= 0 {
		r := s.evidence[i]
		return fmt.Sprintf("%s at %s:%d has the status %s", strings.TrimSpace(r.Command+" "+r.Name), r.File, r.Line, r.Status)
	}
	switch {
	case s.Erratum != "" && !slices.ContainsFunc(s.evidence, refutes):
		return fmt.Sprintf("no refutation follows the heading at %s:%d", s.file, s.line)
	case s.Reason == "" && len(s.evidence) == 0:
		return fmt.Sprintf("no claim follows the heading at %s:%d", s.file, s.line)
	}
	return ""
}

// conclude returns the weakest outcome that the sections of one statement support.
func conclude(group []section) Finding {
	first := group[0]
	f := Finding{
		Label: first.Label, Printed: first.Printed, Text: first.Text, Outcome: Proved,
		Erratum: first.Erratum, Correction: first.Correction, File: first.file, Line: first.line,
	}
	fault := ""
	for _, s := range group {
		f.Evidence, f.Basis = append(f.Evidence, s.evidence...), append(f.Basis, s.cited...)
		if fault == "" {
			fault = s.fault()
		}
		if s.Reason != "" {
			f.Reason = s.Reason
		} else if s.Param != "" && f.Reason == "" {
			f.Reason = "a statement for all " + s.Param
		}
	}
	for _, r := range f.Evidence {
		f.Basis = append(f.Basis, r.Basis...)
	}
	f.Basis = slices.Compact(slices.Sorted(slices.Values(f.Basis)))
	switch {
	case fault != "":
		f.Outcome, f.Reason = Unsettled, fault
		return f
	case f.Erratum != "":
		f.Outcome, f.Reason = Refuted, ""
		f.Counterexample = f.Evidence[slices.IndexFunc(f.Evidence, refutes)].Witness.String()
		f.Scope = decidedInstances(group)
		return f
	case slices.ContainsFunc(f.Evidence, samples):
		f.Outcome, f.Reason = OnTerms, ""
	case f.Reason != "":
		f.Outcome = Beyond
	}
	f.Scope = scope(group, f.Evidence)
	return f
}

// scope describes the instances that were decided and the terms that were sampled.
func scope(group []section, evidence []Result) string {
	parts := linkedhashset.New(decidedInstances(group))
	for _, r := range evidence {
		if r.Traits().Claim == command.Observes {
			parts.Add("on terms " + r.Message)
		}
		for _, name := range r.Conjectures {
			parts.Add("for the guess " + name)
		}
	}
	parts.Remove("")
	text := ""
	parts.Each(func(_ int, part any) { text += "; " + part.(string) })
	return strings.TrimPrefix(text, "; ")
}

// decidedInstances lists the parameter values at which every claim is a decision.
func decidedInstances(group []section) string {
	var params []string
	values := map[string][]*big.Int{}
	for _, s := range group {
		if s.Param == "" || slices.ContainsFunc(s.evidence, samples) {
			continue
		}
		if values[s.Param] == nil {
			params = append(params, s.Param)
		}
		values[s.Param] = append(values[s.Param], s.Value)
	}
	for i, name := range params {
		params[i] = "decided for " + name + " = " + spans(values[name])
	}
	return strings.Join(params, "; ")
}

// spans writes a set of integers in the form "2..5, 7".
func spans(values []*big.Int) string {
	slices.SortFunc(values, (*big.Int).Cmp)
	var parts []string
	for len(values) > 0 {
		n := 1
		for n < len(values) && new(big.Int).Sub(values[n], values[n-1]).BitLen() <= 1 {
			n++
		}
		part := values[0].String()
		if values[n-1].Cmp(values[0]) != 0 {
			part += ".." + values[n-1].String()
		}
		parts, values = append(parts, part), values[n:]
	}
	return strings.Join(parts, ", ")
}
