package certify

import (
	"context"
	"io"
	"path/filepath"

	"github.com/certify/certify/certify/internal/certificate"
	"github.com/certify/certify/certify/internal/library"
	"github.com/certify/certify/presburger"
)

// A Certificate holds the definitions and claims of one or more sessions, as they were stated, for
// package check or for Walnut to decide again. docs/trust.md describes both. The zero value is empty.
type Certificate struct{ document certificate.Document }

// Certificate returns the certificate of the commands run so far. It panics unless [Options.Record] is set.
// The certificate shares the session's automata: do not export it while a command is running.
func (s *Session) Certificate() *Certificate {
	if !s.options.Record {
		panic("certify: Certificate needs Options.Record")
	}
	ctx := context.Background() // nothing is decided here: the automata are at hand
	title := "commands"
	if len(s.journal) > 0 && s.journal[0].Result.File != "" {
		title = filepath.Base(s.journal[0].Result.File)
	}
	recorder := certificate.NewRecorder(ctx, title, func(name string) (*presburger.Numeration, error) { return s.lib.Numeration(ctx, name) })
	for _, e := range s.journal {
		recorder.Add(e.step())
	}
	return &Certificate{recorder.Document}
}

// step leaves out messages, times and paths, so that a certificate is the same on every run.
func (e entry) step() *certificate.Step {
	r := e.Result
	step := &certificate.Step{
		Command: e.Command, Base: e.Base, Params: e.Params, Used: e.Used, Defined: e.Defined, Failed: r.Status == Failed,
		Verdict: r.Verdict, Variables: r.Variables, Values: r.Values, Liminf: r.Liminf, Limsup: r.Limsup, Word: r.Word,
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
	return step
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
	return c.document.ExportWalnut(ctx, dir)
}
