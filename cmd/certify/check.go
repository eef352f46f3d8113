package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/check"
)

// maxCertificateSize is the most that the checker accepts.
const maxCertificateSize = 64 << 20

type checkCommand struct {
	File string
}

func (c *checkCommand) execute(f *flags, options certify.Options) (certify.Status, error) {
	if err := f.refuseArtefacts("check"); err != nil {
		return certify.Error, err
	}
	text, err := c.read()
	if err != nil {
		return certify.Error, err
	}
	ctx, release := interruptible()
	defer release()
	out := newOutput(f, func() (string, int64) { return "checking " + c.File, 0 })
	var writeErr error
	last := time.Now()
	found := func(finding check.Finding) {
		out.end()
		writeErr = cmp.Or(writeErr, c.show(out, finding, time.Since(last)))
		last = time.Now()
		out.begin()
	}
	out.begin()
	summary, err := check.Run(ctx, text, check.Limits{Timeout: options.Timeout, Memory: options.MaxMemory}, found)
	out.end()
	switch {
	case err != nil:
		fmt.Fprintf(os.Stderr, "%s:%v (certificate rejected)\n", c.File, err)
		if f.JSON {
			writeErr = c.show(out, check.Finding{Command: "check", Status: check.Rejected, Message: err.Error()}, time.Since(last))
		}
		return certify.Failed, writeErr
	case !f.JSON && writeErr == nil:
		_, writeErr = fmt.Printf("\n%v\n", summary)
	}
	return out.status, writeErr
}

func (c *checkCommand) read() ([]byte, error) {
	file := os.Stdin
	if c.File != "-" {
		var err error
		if file, err = os.Open(c.File); err != nil {
			return nil, err
		}
		defer func() { _ = file.Close() }() // it is only read
	}
	text, err := io.ReadAll(io.LimitReader(file, maxCertificateSize+1))
	if len(text) > maxCertificateSize {
		return nil, fmt.Errorf("%s is larger than the limit of %v", c.File, byteSize(maxCertificateSize))
	}
	return text, err
}

func (c *checkCommand) show(out *output, finding check.Finding, elapsed time.Duration) error {
	status := statusOf(finding.Status)
	if out.status = out.status.Worse(status); !out.JSON {
		_, err := fmt.Println(finding)
		return err
	}
	return newEncoder().Encode(struct {
		check.Finding
		File      string         `json:"file"`
		Status    certify.Status `json:"status"`
		Seconds   float64        `json:"seconds"`
		Judgement check.Status   `json:"judgement"`
	}{finding, c.File, status, elapsed.Seconds(), finding.Status})
}

func statusOf(judgement check.Status) certify.Status {
	switch judgement {
	case check.Verified, check.Defined, check.Given, check.Remark:
		return certify.OK
	case check.NotChecked:
		return certify.Unknown
	}
	return certify.Failed
}
