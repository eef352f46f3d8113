package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/certify/certify/certify"
)

type runCommand struct {
	Files []string
}

func (c *runCommand) execute(f *flags, options certify.Options) (certify.Status, error) {
	if err := protectInputs(c.Files, f.Certificate, f.Report); err != nil {
		return certify.Error, err
	}
	session, err := certify.NewSession(options)
	if err != nil {
		return certify.Error, err
	}
	out := newOutput(f, session.Progress)
	if len(c.Files) == 0 && isTerminal(os.Stdin) {
		out.status, err = prompt(session, out)
		return out.status, errors.Join(err, out.writeArtefacts("Commands from the prompt", session.Certificate))
	}
	if len(c.Files) == 0 {
		c.Files = []string{"-"}
	}
	out.title, out.certificate = strings.Join(c.Files, ", "), session.Certificate
	out.guard(options)
	finished, err := c.runFiles(session, out)
	if err = errors.Join(err, out.summary()); err != nil {
		return certify.Error, err
	}
	for _, name := range session.UnusedSettings() {
		if finished {
			note("warning: --set %s had no effect: there is no param %s", name, name)
		}
	}
	return out.status, out.writeArtefacts(out.title, out.certificate)
}

// runFiles reports whether the run came to its end.
func (c *runCommand) runFiles(session *certify.Session, out *output) (finished bool, err error) {
	ctx, release := interruptible()
	defer release()
	for _, file := range c.Files {
		name, results := file, session.RunFile(ctx, file)
		if file == "-" {
			name, results = "standard input", session.RunStream(ctx, "<stdin>", &input{ctx: ctx, file: os.Stdin, out: out})
		}
		before := out.count
		if err := out.follow(results); err != nil {
			return false, err
		}
		if out.count == before {
			note("warning: %s holds no commands", name)
		}
		if ctx.Err() != nil {
			out.status = out.status.Worse(certify.Unknown)
			return false, nil
		}
		if out.exited || out.status == certify.Error && !out.KeepGoing {
			return out.exited, nil
		}
	}
	return true, nil
}

// interruptible returns a context that ends at Ctrl-C or SIGTERM. A second signal ends the process.
func interruptible() (ctx context.Context, release func()) {
	ctx, release = signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, release)
	return ctx, release
}

// protectInputs refuses to write over a file that is to be read.
func protectInputs(inputs []string, outputs ...string) error {
	for _, output := range outputs {
		written, err := os.Stat(output)
		for _, input := range inputs {
			if read, readErr := os.Stat(input); err == nil && readErr == nil && os.SameFile(read, written) {
				return fmt.Errorf("%s is both an input and an output", input)
			}
		}
	}
	return nil
}

type determinizeCommand struct {
	File string
}

func (c *determinizeCommand) execute(f *flags, options certify.Options) (certify.Status, error) {
	if err := f.refuseArtefacts("determinize"); err != nil {
		return certify.Error, err
	}
	session, err := certify.NewSession(options)
	if err != nil {
		return certify.Error, err
	}
	ctx, release := interruptible()
	defer release()
	out := newOutput(f, session.Progress)
	out.guard(options)
	err = out.follow(func(yield func(certify.Result) bool) { yield(session.Determinize(ctx, c.File)) })
	return out.status, err
}
