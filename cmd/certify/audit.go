package main

import (
	"errors"
	"os"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/render"
	"github.com/certify/certify/specs"
)

type auditCommand struct{}

func (c *auditCommand) execute(f *flags, options certify.Options) (certify.Status, error) {
	ctx, release := interruptible()
	defer release()
	out := newOutput(f, func() (string, int64) { return "the audit", 0 })
	out.guard(certify.Options{MaxMemory: options.MaxMemory})
	out.begin()
	report, err := certify.Audit(ctx, specs.Audit(f.Slow), options)
	out.end()
	if err != nil {
		return certify.Error, err
	}
	for _, run := range report.Runs {
		for _, r := range run.Results {
			if !f.JSON {
				out.record(r)
			} else if err := out.show(r); err != nil {
				return certify.Error, err
			}
		}
	}
	if f.JSON {
		err = encodeFindings(report.Findings)
	} else {
		err = render.Audit(os.Stdout, os.Stderr, report, out.style)
	}
	return report.Status(), errors.Join(err, out.writeArtefacts("Audit of Almost Golomb Sequences", func() *certify.Certificate { return report.Certificate }))
}

// encodeFindings prints a line for each statement of the paper, with the keys that every line has.
func encodeFindings(findings []certify.Finding) error {
	for _, finding := range findings {
		line := struct {
			Command string         `json:"command"`
			Name    string         `json:"name"`
			Status  certify.Status `json:"status"`
			Seconds float64        `json:"seconds"`
			certify.Finding
		}{"finding", finding.Label, certify.OK, 0, finding}
		if finding.Outcome == certify.Unsettled {
			line.Status = certify.Unknown
			for _, r := range finding.Evidence {
				line.Status = line.Status.Worse(r.Status)
			}
		}
		if err := newEncoder().Encode(line); err != nil {
			return err
		}
	}
	return nil
}
