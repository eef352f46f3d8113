// Package typing helps whoever types commands, at the prompt or in a notebook.
package typing

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/certify/certify/parser"
)

// Terminate adds the semicolon to a command such as help, which a newcomer must be able to type without knowing the rules.
func Terminate(line string) string {
	cmd, _ := parser.NewScanner(parser.NewSource("", line+";")).Next(nil)
	if _, control := cmd.(*parser.Control); control && !strings.ContainsAny(line, ";:#") {
		return line + ";"
	}
	return line
}

// Complete splits off the word that ends a line, and returns what it may become:
// a keyword at the start of a command, a file after load, and otherwise a name.
func Complete(line string, names []string) (head string, completions []string) {
	code := regexp.MustCompile(`#[^"\n]*\n`).ReplaceAllString(line, "\n") // without the comments of earlier lines
	command := strings.TrimSpace(code[strings.LastIndexAny(code, ";:")+1:] + "|")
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
