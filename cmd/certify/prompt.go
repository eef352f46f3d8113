package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"

	"github.com/peterh/liner"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/cmd/internal/typing"
	"github.com/certify/certify/parser"
)

// prompt runs commands as they are typed, until exit, the end of the input or a signal to stop.
// Only that signal spoils the status: a mistake at the prompt was seen and dealt with there.
func prompt(session *certify.Session, out *output) (status certify.Status, err error) {
	stopped, release := signal.NotifyContext(context.Background(), syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	defer release()
	keys, hangUp, err := relayKeys()
	if err != nil {
		return certify.Error, err
	}
	editor := newEditor(keys, session.Names)
	defer func() { err = errors.Join(err, editor.close()) }()
	defer context.AfterFunc(stopped, func() {
		_ = editor.restore() // a second signal ends the process, so this cannot wait for the running command
		release()
		hangUp()
	})()
	// However often Ctrl-C is pressed, it must not cost the definitions.
	absorbed := make(chan os.Signal, 1)
	signal.Notify(absorbed, os.Interrupt)
	defer signal.Stop(absorbed)
	fmt.Fprintln(os.Stderr, "End each command with ;   help; lists them, Tab completes, Ctrl-C stops one, Ctrl-D leaves.")
	for ended := false; !ended && !out.exited && err == nil && stopped.Err() == nil; {
		text, readErr := editor.readCommand()
		if errors.Is(readErr, liner.ErrPromptAborted) || stopped.Err() != nil {
			continue
		}
		ctx, release := signal.NotifyContext(stopped, os.Interrupt)
		err = out.follow(savingDrawings(session.Run(ctx, "<prompt>", []byte(text))))
		release()
		if ended = errors.Is(readErr, io.EOF); !ended {
			err = errors.Join(err, readErr)
		}
	}
	if stopped.Err() != nil {
		return certify.Unknown, err
	}
	return certify.OK, err
}

// relayKeys returns a pipe that carries what is typed, until hangUp is called.
// A pasted tab arrives as a space, since the editor takes every tab for the Tab key.
func relayKeys() (keys *os.File, hangUp func(), err error) {
	if runtime.GOOS == "windows" { // there the editor reads the console itself
		return os.Stdin, func() {}, nil
	}
	keys, relay, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	terminal, hangUp := os.Stdin, func() { _ = relay.Close() }
	go func() {
		defer hangUp()
		for buffer := make([]byte, 4096); ; {
			n, readErr := terminal.Read(buffer)
			if _, err := relay.Write(spacePastedTabs(buffer[:n])); err != nil || readErr != nil {
				return
			}
		}
	}()
	return keys, hangUp, nil
}

// spacePastedTabs takes the bytes of one read. Who presses Tab waits to see what it does,
// so a tab is pasted if other text follows it, or if it comes with more than anyone types at once.
func spacePastedTabs(burst []byte) []byte {
	const mostTyped = 64
	pasted := burst
	if len(burst) <= mostTyped {
		pasted = bytes.TrimRight(burst, "\t")
	}
	return append(bytes.ReplaceAll(pasted, []byte("\t"), []byte(" ")), burst[len(pasted):]...)
}

// An editor reads commands from the terminal.
type editor struct {
	line    *liner.State  // nil when standard output is not the terminal
	plain   *bufio.Reader // what is read in that case
	history string        // the file, or "" for none
}

func newEditor(keys *os.File, names func() []string) *editor {
	if !isTerminal(os.Stdout) {
		return &editor{plain: bufio.NewReader(keys)}
	}
	// A liner reads whatever os.Stdin is when it is made, and sets the modes of descriptor 0.
	terminal := os.Stdin
	os.Stdin = keys
	e := &editor{line: liner.NewLiner(), history: historyFile()}
	os.Stdin = terminal
	e.line.SetCtrlCAborts(true)
	e.line.SetMultiLineMode(true)
	e.line.SetTabCompletionStyle(liner.TabPrints)
	e.line.SetWordCompleter(func(line string, cursor int) (string, []string, string) {
		runes := []rune(line)
		head, completions := typing.Complete(string(runes[:cursor]), names())
		return head, completions, string(runes[cursor:])
	})
	text, _ := os.ReadFile(e.history)               // there may be none yet
	for line := range strings.Lines(string(text)) { // ReadHistory gives up at a long line
		e.remember([]string{line})
	}
	return e
}

// historyFile returns where the history is kept. An empty CERTIFY_HISTORY turns that off.
func historyFile() string {
	if path, ok := os.LookupEnv("CERTIFY_HISTORY"); ok {
		return path
	}
	if cache, err := os.UserCacheDir(); err == nil {
		return filepath.Join(cache, "certify", "history")
	}
	return ""
}

// readCommand reads lines until they make whole commands. With an error it returns what it has.
func (e *editor) readCommand() (string, error) {
	var lines []string
	for label := "certify> "; ; label = "     ... " {
		line, err := e.readLine(label)
		if lines = append(lines, line); len(lines) == 1 {
			lines[0] = typing.Terminate(line)
		}
		text := strings.Join(lines, "\n")
		if err != nil || !parser.Incomplete(text) {
			e.remember(lines)
			return text, err
		}
	}
}

func (e *editor) readLine(label string) (string, error) {
	if e.line != nil {
		line, err := e.line.Prompt(label)
		if errors.Is(err, io.EOF) {
			fmt.Println()
		}
		return line, err
	}
	fmt.Fprint(os.Stderr, label)
	line, err := e.plain.ReadString('\n')
	return strings.TrimSuffix(line, "\n"), err
}

// remember adds a command to the history, as one line unless a comment would then swallow the rest.
func (e *editor) remember(lines []string) {
	if joined := strings.Join(lines, " "); !strings.Contains(joined, "#") {
		lines = []string{joined}
	}
	for _, line := range lines {
		if line = strings.TrimSpace(line); line != "" && e.line != nil {
			e.line.AppendHistory(line)
		}
	}
}

// restore gives the terminal back its modes.
func (e *editor) restore() error {
	if e.line == nil {
		return nil
	}
	return e.line.Close()
}

// close restores the terminal and saves the history, whose loss is no reason to fail.
func (e *editor) close() error {
	if e.history != "" {
		var text bytes.Buffer
		_, err := e.line.WriteHistory(&text)
		if err = errors.Join(err, os.MkdirAll(filepath.Dir(e.history), 0o700)); err == nil {
			err = os.WriteFile(e.history, text.Bytes(), 0o600)
		}
		if err != nil {
			note("note: the history is not saved: %v", err)
		}
	}
	return e.restore()
}
