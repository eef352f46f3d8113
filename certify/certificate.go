package certify

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/check"
	"github.com/certify/certify/certify/internal/proof/certificate"
	"github.com/certify/certify/certify/internal/proof/coq"
	"github.com/certify/certify/certify/internal/proof/export"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// A Certificate holds the definitions and claims of one or more sessions, as they were stated, for
// package check, Walnut or Coq to decide again. docs/trust.md describes them. The zero value is empty.
type Certificate struct{ document certificate.Document }

// Certificate returns the certificate of the commands that have finished. It panics unless [Options.Record] is set.
// It may be called from any goroutine. The certificate shares the session's automata: do not export it
// while a command is running.
func (s *Session) Certificate() *Certificate {
	if !s.options.Record {
		panic("certify: Certificate needs Options.Record")
	}
	if d := s.recorded.Load(); d != nil {
		return &Certificate{*d}
	}
	return &Certificate{certificate.NewRecorder("commands").Snapshot()}
}

// record adds a command to the certificate, and returns the text of its items.
// It leaves out messages, times and paths, so that a certificate is the same on every run.
func (s *Session) record(ctx context.Context, cmd parser.Command, item certificate.Item, base *presburger.Numeration, usage library.Usage, r *Result) []byte {
	if s.recorder == nil {
		s.recorder = certificate.NewRecorder(filepath.Base(cmp.Or(r.File, "commands")))
	}
	step := &certificate.Step{
		Command: cmd, Statement: r.statement, Sequences: r.definition, Base: base, Used: usage.Used, Defined: usage.Defined,
		Failed: r.Status == Failed, Basis: r.Basis, Warnings: r.Warnings, Extremes: r.extremes, Relations: r.relations, Below: r.below, Source: r.source,
		Verdict: r.Verdict, Variables: r.Variables, Values: r.Values, Word: r.Word,
	}
	switch r.Status {
	case Error:
		step.Unfinished = "it was in error"
	case Unknown:
		step.Unfinished = "it was not decided"
	}
	for _, b := range r.Witness {
		step.Witness = append(step.Witness, b.Value)
	}
	if r.Table != nil {
		step.Tuples = r.Table.Tuples
	}
	ctx, cancel := s.bounded(ctx, automaton.Budget{})
	defer cancel()
	s.recorder.Add(ctx, step, item)
	s.recorded.Store(new(s.recorder.Snapshot()))
	if s.checker == nil {
		return nil
	}
	return s.recorder.Unread()
}

// check has the checker judge the items of a command. A rejection fails it, and a claim that is not checked is unknown.
func (s *Session) check(ctx context.Context, items []byte, r *Result) {
	ctx, cancel := s.bounded(ctx, automaton.Budget{})
	defer cancel()
	var worst check.Finding
	err := s.checker.Add(ctx, items, func(f check.Finding) {
		if f.Status == check.Rejected || worst.Status != check.Rejected && (f.Status == check.NotChecked || f.Status == check.Verified && worst.Status == "") {
			worst = f
		}
	})
	if err != nil {
		worst = check.Finding{Status: check.Rejected, Message: err.Error()}
	}
	reason := cmp.Or(worst.Message, worst.Statement)
	switch r.Judgement = string(worst.Status); {
	case r.Status == Error || r.Status == Unknown:
		r.Judgement = ""
	case worst.Status == check.Rejected:
		r.Status, r.Message = Failed, "the checker rejects it: "+reason
	case worst.Status == check.NotChecked && r.Status == OK && r.asserts():
		r.Status, r.Message = Unknown, "the engine decided it, but it is not checked: "+reason
		r.err = fmt.Errorf("%w: %s", errUndecided, r.Message)
	}
}

// Append adds the contents of d to c. Neither sees the other's names.
func (c *Certificate) Append(d *Certificate) { c.document.Append(&d.document) }

// WriteTo writes the certificate.
func (c *Certificate) WriteTo(w io.Writer) (int64, error) {
	n, err := w.Write(c.document.Bytes())
	return int64(n), err
}

// WriteFile writes the certificate to a file, which is replaced whole or not at all.
func (c *Certificate) WriteFile(path string) error {
	return library.WriteAtomic(path, func(w io.Writer) error {
		_, err := c.WriteTo(w)
		return err
	})
}

// Omissions returns a line for each command that the checker will report as not checked,
// because it did not finish or the format cannot state it.
func (c *Certificate) Omissions() []string { return c.document.Omissions() }

// ExportWalnut makes dir a Walnut home, whose script "Command Files/proof.txt" decides every obligation
// and claim again. It returns a line for each command that the script does not cover.
func (c *Certificate) ExportWalnut(ctx context.Context, dir string) (omitted []string, err error) {
	return export.Walnut(ctx, &c.document, dir)
}

// ExportCoq writes a Coq development to dir. There, make succeeds only if Coq accepts every theorem of Theorems.v,
// which states the definitions and claims as propositions about integers. It returns a line for each command that is left out.
func (c *Certificate) ExportCoq(ctx context.Context, dir string) (omitted []string, err error) {
	return coq.Export(ctx, &c.document, dir)
}
