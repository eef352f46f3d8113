package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"github.com/peterh/liner"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/parser"
)

// prompt runs commands as they are typed, until exit or the end of the input.
func prompt(session *certify.Session, out *output) (err error) {
	editor := newEditor(session.Names)
	defer func() { err = errors.Join(err, editor.close()) }()
	// However often Ctrl-C is pressed, it must not cost the definitions.
	absorbed := make(chan os.Signal, 1)
	signal.Notify(absorbed, os.Interrupt)
	defer signal.Stop(absorbed)
	fmt.Fprintln(os.Stderr, "End each command with ;   help; lists them, Tab completes, Ctrl-C stops one, Ctrl-D leaves.")
	for !out.exited {
		text, readErr := editor.readCommand()
		if errors.Is(readErr, liner.ErrPromptAborted) {
			continue
		}
		ctx, release := interruptible()
		err := out.follow(session.Run(ctx, "<prompt>", []byte(text)))
		release()
		if errors.Is(readErr, io.EOF) {
			return err
		}
		if err = errors.Join(err, readErr); err != nil {
			return err
		}
	}
	return nil
}

// An editor reads commands from the terminal.
type editor struct {
	line    *liner.State // nil when standard output is not the terminal
	history string       // the file, or "" for none
}

func newEditor(names func() []string) *editor {
	if !isTerminal(os.Stdout) {
		return &editor{}
	}
	e := &editor{line: liner.NewLiner(), history: historyFile()}
	e.line.SetCtrlCAborts(true)
	e.line.SetMultiLineMode(true)
	e.line.SetTabCompletionStyle(liner.TabPrints)
	e.line.SetWordCompleter(func(line string, cursor int) (string, []string, string) {
		runes := []rune(line)
		head, completions := complete(string(runes[:cursor]), names())
		return head, completions, string(runes[cursor:])
	})
	if text, err := os.ReadFile(e.history); err == nil {
		if _, err := e.line.ReadHistory(bytes.NewReader(text)); err != nil {
			note("note: part of %s is unreadable: %v", e.history, err)
		}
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
		if lines = append(lines, line); len(lines) == 1 && needsNoTerminator(line) {
			lines[0] += ";"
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
	const longestTerminalLine = 1 << 16
	buffer := make([]byte, longestTerminalLine)
	n, err := os.Stdin.Read(buffer) // a terminal gives one line at a time
	return strings.TrimSuffix(string(buffer[:n]), "\n"), err
}

// needsNoTerminator reports whether a line is one that a newcomer must be able to type without knowing the rules.
func needsNoTerminator(line string) bool {
	words := strings.Fields(line)
	return len(words) > 0 && !strings.ContainsAny(line, ";:#") && slices.Contains([]string{"help", "exit", "quit", "cls", "clear"}, words[0])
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

// close restores the terminal and saves the history, whose loss is no reason to fail.
func (e *editor) close() error {
	if e.line == nil {
		return nil
	}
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
	return e.line.Close()
}

// complete splits off the word that ends a line, and returns what it may become:
// a keyword at the start of a command, a file after load, and otherwise a name.
func complete(line string, names []string) (head string, completions []string) {
	command := strings.TrimSpace(line[strings.LastIndexAny(line, ";:")+1:] + "|")
	if path, ok := strings.CutPrefix(command, "load "); ok {
		path = strings.TrimLeft(strings.TrimSuffix(path, "|"), ` "`)
		files, _ := filepath.Glob(path + "*") // a malformed pattern matches nothing
		return strings.TrimSuffix(line, path), files
	}
	head = strings.TrimRight(line, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_")
	word, keywords := line[len(head):], parser.Keywords()
	wantsKeyword := command == word+"|" || strings.HasPrefix(command, "help ")
	for _, name := range names {
		if strings.HasPrefix(name, word) && slices.Contains(keywords, name) == wantsKeyword {
			completions = append(completions, name)
		}
	}
	return head, completions
}
