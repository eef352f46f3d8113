package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/render"
)

// writeArtefacts writes the files that the flags ask for at the end of a run. certificate may be nil.
func (o *output) writeArtefacts(title string, certificate func() *certify.Certificate) error {
	var err error
	if certificate != nil {
		err = o.writeProofs(certificate)
	}
	if o.Report == "" {
		return err
	}
	ctx, release := o.allowance()
	defer release()
	err = errors.Join(err, render.WriteReportContext(ctx, o.Report, title, o.results))
	if ctx.Err() != nil {
		note("note: the report may lack figures: %v", context.Cause(ctx))
	}
	return err
}

// allowance returns the context of a file that goes over every command again, and so has the time limit of each.
func (o *output) allowance() (context.Context, func()) {
	ctx, release := interruptible()
	commands := time.Duration(max(o.count, 1))
	if o.Timeout == 0 || time.Duration(o.Timeout) > math.MaxInt64/commands {
		return ctx, release
	}
	reached := fmt.Errorf("the time limit of %v for each command was reached", time.Duration(o.Timeout))
	ctx, cancel := context.WithTimeoutCause(ctx, commands*time.Duration(o.Timeout), reached)
	return ctx, func() { cancel(); release() }
}

// writeProofs writes the certificate and the exports that the flags ask for.
// After bad input it writes none, since they would cover only part of the spec.
func (o *output) writeProofs(certificate func() *certify.Certificate) error {
	if !o.wantsProofs() {
		return nil
	}
	if o.status == certify.Error {
		note("note: no certificate or export is written, because the input has errors")
		return nil
	}
	var fileErr error
	c := certificate()
	if o.Certificate != "" {
		for _, omission := range c.Omissions() {
			note("note: not in the certificate: %s", omission)
		}
		fileErr = c.WriteFile(o.Certificate)
	}
	return errors.Join(fileErr, o.export("export", o.ExportWalnut, c.ExportWalnut), o.export("Coq export", o.ExportCoq, c.ExportCoq))
}

// wantsProofs reports whether a flag asks for a certificate or an export.
func (f *flags) wantsProofs() bool { return f.Certificate+f.ExportWalnut+f.ExportCoq != "" }

// export writes to dir, unless that is empty, and names what is left out.
func (o *output) export(what, dir string, write func(context.Context, string) ([]string, error)) error {
	if dir == "" {
		return nil
	}
	ctx, release := o.allowance()
	defer release()
	omitted, err := write(ctx, dir)
	if err != nil && ctx.Err() != nil {
		return fmt.Errorf("no %s is written: %w", what, context.Cause(ctx))
	}
	for _, omission := range omitted {
		note("note: not in the %s: %s", what, omission)
	}
	return err
}
