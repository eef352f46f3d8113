package main

import (
	"cmp"
	"fmt"
	"io"
	"os"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/check"
)

// maxCertificateSize is the most that the checker accepts.
const maxCertificateSize = 64 << 20

type checkCommand struct {
	File string `arg:"" help:"A file that --certificate wrote; - is standard input."`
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
	var writeErr error
	summary, err := check.Run(ctx, text, check.Limits{Timeout: options.Timeout, Memory: options.MaxMemory}, func(finding check.Finding) {
		writeErr = cmp.Or(writeErr, c.show(f, finding))
	})
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s:%v (certificate rejected)\n", c.File, err)
		return certify.Failed, writeErr
	}
	if !f.JSON && writeErr == nil {
		_, writeErr = fmt.Printf("\n%v\n", summary)
	}
	switch {
	case summary.Rejected+summary.Failed > 0:
		return certify.Failed, writeErr
	case summary.NotChecked > 0 || ctx.Err() != nil:
		return certify.Unknown, writeErr
	}
	return certify.OK, writeErr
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

func (c *checkCommand) show(f *flags, finding check.Finding) error {
	if !f.JSON {
		_, err := fmt.Println(finding)
		return err
	}
	return newEncoder().Encode(struct {
		check.Finding
		File string `json:"file"`
	}{finding, c.File})
}
