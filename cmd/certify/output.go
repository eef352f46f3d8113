package main

import (
	"encoding/json"
	"fmt"
	"iter"
	"os"

	"golang.org/x/term"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/render"
)

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

// hasColor reports whether f shows colours and the user allows them.
func hasColor(f *os.File) bool {
	return os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && isTerminal(f)
}

func (f *flags) renderOptions() render.Options {
	return render.Options{Format: render.Format(f.Format), Color: hasColor(os.Stdout), ErrorColor: hasColor(os.Stderr)}
}

func newEncoder() *json.Encoder {
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetEscapeHTML(false) // formulas are full of <, > and &
	return encoder
}

// An output shows results as they come, and keeps what the end of the run needs.
type output struct {
	*flags
	style    render.Options
	printer  *render.Printer
	progress *progressLine // nil unless standard error is a terminal

	status  certify.Status
	count   int
	exited  bool             // a command was exit or quit
	results []certify.Result // kept only for a report
}

func newOutput(f *flags, poll func() (task string, states int64)) *output {
	o := &output{flags: f, style: f.renderOptions(), status: certify.OK}
	o.printer = render.NewPrinter(os.Stdout, os.Stderr, o.style)
	if isTerminal(os.Stderr) {
		o.progress = &progressLine{terminal: os.Stderr, poll: poll, width: func() int {
			if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil && width > 0 {
				return width
			}
			return 80
		}}
	}
	return o
}

// follow runs commands and shows each result.
func (o *output) follow(results iter.Seq[certify.Result]) error {
	o.progress.start()
	defer o.progress.stop()
	for r := range results {
		o.progress.stop()
		if err := o.show(r); err != nil {
			return err
		}
		o.progress.start()
	}
	return nil
}

func (o *output) record(r certify.Result) {
	o.count++
	o.status, o.exited = o.status.Worse(r.Status), o.exited || r.Exit
	if o.Report != "" {
		o.results = append(o.results, r)
	}
}

func (o *output) show(r certify.Result) error {
	o.record(r)
	if o.JSON {
		if err := render.Remarks(os.Stderr, r, o.style.ErrorColor); err != nil {
			return err
		}
		return newEncoder().Encode(r)
	}
	if (r.Command == "cls" || r.Command == "clear") && r.Status == certify.OK && isTerminal(os.Stdout) {
		fmt.Print("\x1b[H\x1b[2J")
	}
	return o.printer.Print(r)
}

// summary prints the closing count.
func (o *output) summary() error {
	if o.JSON {
		return nil
	}
	return o.printer.Summary()
}
