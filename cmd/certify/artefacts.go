package main

import (
	"errors"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/render"
)

// writeArtefacts writes the files that the flags ask for at the end of a run.
func (o *output) writeArtefacts(title string, certificate func() *certify.Certificate) error {
	var err error
	if o.Report != "" {
		err = render.WriteReport(o.Report, title, o.results)
	}
	return errors.Join(err, writeProofs(o.flags, o.status, certificate))
}

// writeProofs writes the certificate and the export that the flags ask for.
// After bad input it writes neither, since they would cover only part of the spec.
func writeProofs(f *flags, status certify.Status, certificate func() *certify.Certificate) error {
	if f.Certificate == "" && f.ExportWalnut == "" {
		return nil
	}
	if status == certify.Error {
		note("note: no certificate or export is written, because the input has errors")
		return nil
	}
	var fileErr, exportErr error
	c := certificate()
	if f.Certificate != "" {
		for _, omission := range c.Omissions() {
			note("note: not in the certificate: %s", omission)
		}
		fileErr = c.WriteFile(f.Certificate)
	}
	if f.ExportWalnut != "" {
		ctx, release := interruptible()
		defer release()
		var omitted []string
		omitted, exportErr = c.ExportWalnut(ctx, f.ExportWalnut)
		for _, omission := range omitted {
			note("note: not in the export: %s", omission)
		}
	}
	return errors.Join(fileErr, exportErr)
}
