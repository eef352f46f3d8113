package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// runCertify runs a script whose results go to the home.
func (c *config) runCertify(ctx context.Context, script string) error {
	cmd := exec.CommandContext(ctx, c.certify, "--keep-going", "--timeout", c.timeout.String(), "--out", c.path("home"), "-")
	cmd.Stdin = strings.NewReader(script)
	output, err := cmd.CombinedOutput()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.ExitCode() >= 2 && !bytes.Contains(output, []byte("goroutine ")) {
		err = nil // a formula was refused or undecided, which the comparison shows
	}
	return errors.Join(err, c.log("certify.log", script, output))
}

// runWalnut runs the commands in one JVM. If Walnut dies or takes too long over
// one, that is marked as unfinished and a new JVM runs the rest.
func (c *config) runWalnut(ctx context.Context, commands []string) (unfinished []bool, err error) {
	const slash = string(filepath.Separator)
	unfinished = make([]bool, len(commands))
	for next := 0; next < len(commands); {
		attempt, cancel := context.WithCancel(ctx)
		output := &watcher{timeout: c.timeout, timer: time.AfterFunc(time.Minute+c.timeout, cancel)}
		script := strings.Join(commands[next:], "\n") + "\nquit;\n"
		cmd := exec.CommandContext(attempt, "java", "-Xmx512m", "-XX:+UseSerialGC", "-XX:+ExitOnOutOfMemoryError", "-jar", c.walnut,
			"--home-dir="+c.path("home")+slash, "--session-dir="+c.path("walnut")+slash)
		cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(script), output, output
		runErr := cmd.Run()
		output.timer.Stop()
		cancel()
		if err := errors.Join(ctx.Err(), c.log("walnut.log", script, output.text)); err != nil {
			return nil, err
		}
		begun := bytes.Count(output.text, []byte(prompt))
		if begun == 0 {
			return nil, errors.Join(fmt.Errorf("no prompt from Walnut: %s", output.text), runErr)
		}
		if next += begun; next <= len(commands) {
			unfinished[next-1] = true
		}
	}
	return unfinished, nil
}

// prompt is what Walnut prints before each command.
const prompt = "[Walnut]$ "

// A watcher collects output, and restarts a timer whenever there is some.
type watcher struct {
	text    []byte
	timer   *time.Timer
	timeout time.Duration
}

func (w *watcher) Write(p []byte) (int, error) {
	w.text = append(w.text, p...)
	w.timer.Reset(w.timeout)
	return len(p), nil
}

// log appends a script and its output to a file in the scratch folder.
func (c *config) log(name, script string, output []byte) error {
	file, err := os.OpenFile(c.path(name), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(append([]byte(script), output...))
	return errors.Join(err, file.Close())
}
