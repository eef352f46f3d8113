package main

import (
	"cmp"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/certify/certify/certify"
)

const (
	watchEvery = 50 * time.Millisecond
	// grace is how long a command may overrun its time limit. It should need a fraction of that.
	grace = 3 * time.Second
)

// A watchdog is the last resort against a command that does not heed its limits.
// A goroutine cannot be stopped from outside, so all it can do is end the run in good order.
type watchdog struct {
	timeout time.Duration // 0 for none
	memory  int64         // 0 for none
	inUse   func() int64
	more    time.Duration // for writing its certificate and checking that, which have the time limit again
}

// breach says which limit a command has overrun, or returns "".
func (w watchdog) breach(elapsed time.Duration) string {
	switch {
	case w.timeout > 0 && elapsed-grace-w.more > w.timeout:
		return fmt.Sprintf("the time limit of %v was reached", w.timeout)
	case w.memory > 0 && w.overshot():
		return fmt.Sprintf("the memory limit of %v was reached", byteSize(w.memory))
	}
	return ""
}

// overshot reports whether the process is a quarter above its limit even without its garbage.
func (w watchdog) overshot() bool {
	most := w.memory + max(w.memory/4, leastMemory)
	if w.inUse() <= most {
		return false
	}
	debug.FreeOSMemory()
	return w.inUse() > most
}

// guard puts the commands that o follows under a watchdog.
func (o *output) guard(options certify.Options) {
	w := watchdog{timeout: options.Timeout, memory: options.MaxMemory, inUse: memoryInUse}
	if options.Record || options.Check {
		w.more = 2 * options.Timeout
	}
	o.watch = &ticker{first: watchEvery, every: watchEvery, tick: func(elapsed time.Duration) {
		if reason := w.breach(elapsed); reason != "" {
			err := o.abort(reason, elapsed)
			exit(o.status, err)
		}
	}}
}

// abort closes a run whose command is still running, with the artefacts of the commands that finished.
func (o *output) abort(reason string, elapsed time.Duration) error {
	if task, _ := o.poll(); task != "" {
		reason += " while building " + task
	}
	o.wipe()
	err := o.show(certify.Result{Command: "abort", Status: certify.Unknown, Seconds: elapsed.Seconds(), Message: reason})
	note("note: the command could not be stopped, so the run ends here")
	return errors.Join(err, o.summary(), o.writeArtefacts(cmp.Or(o.title, "An unfinished run"), o.certificate))
}
