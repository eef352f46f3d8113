package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/parser"
)

// The arguments are parsed here and not by a library. spf13/pflag imports net, so that a default build links the C library,
// whose threads cannot start under a tight ulimit -v: the run then crashes, where it should end as unknown.

const description = `Usage: certify [COMMAND] [FLAGS] [FILE...]

Decide first-order statements about automatic sequences.

"certify FILE..." runs specs or Walnut scripts, and "certify" alone gives a prompt.
To see a paper's theorem proved, try: certify specs/r4_eps.wal

Exit codes: 0 every claim held; 1 a claim failed or a certificate was rejected;
2 bad input; 3 undecided within a limit.
`

// A subcommand is one way to run the program.
type subcommand interface {
	execute(f *flags, options certify.Options) (certify.Status, error)
}

// A command is a row of the table of subcommands.
type command struct {
	name    string
	operand string // what stands for it in the help; one that ends in ... may be any number
	choices []string
	help    string
	with    func(operands []string) subcommand
}

// commands returns the subcommands. The first is the default.
func commands() []command {
	return []command{
		{"run", "FILE...", nil, "Run specs or Walnut scripts; - is standard input. The word run may be left out.",
			func(files []string) subcommand { return &runCommand{files} }},
		{"audit", "", nil, "Run every bundled spec and report on the paper.",
			func([]string) subcommand { return &auditCommand{} }},
		{"check", "FILE", nil, "Verify a certificate.",
			func(file []string) subcommand { return &checkCommand{file[0]} }},
		{"determinize", "FILE", nil, "Compute the minimal DFA of an NFA: .ba, Walnut's .txt, or either gzipped.",
			func(file []string) subcommand { return &determinizeCommand{file[0]} }},
		{"kernel", "ACTION", []string{"install"}, "With install, register the Jupyter kernel. The flags hold for its notebooks.",
			func([]string) subcommand { return &kernelCommand{} }},
		{"completion", "SHELL", []string{"bash", "zsh", "fish"}, "Print the completion script for bash, zsh or fish.",
			func(shell []string) subcommand { return &completionCommand{shell[0]} }},
	}
}

// parseCommandLine reads flags, which may stand anywhere before a --, and the subcommand with its operands.
// If the flags ask for help or the version, the subcommand is nil.
func parseCommandLine(args []string) (*flags, subcommand, error) {
	f := &flags{Format: "text"}
	var chosen subcommand
	operands, err := f.parse(args)
	if err == nil && !f.Help && !f.Version {
		chosen, err = f.choose(operands)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%w\ncertify --help lists the commands and flags", err)
	}
	return f, chosen, nil
}

func (f *flags) parse(args []string) (operands []string, err error) {
	table := f.table()
	for ; len(args) > 0; args = args[1:] {
		name, value, joined := strings.Cut(args[0], "=")
		switch {
		case args[0] == "--":
			return append(operands, args[1:]...), nil
		case name == "-" || !strings.HasPrefix(name, "-"):
			operands = append(operands, args[0])
			continue
		case name == "-h":
			name = "--help"
		}
		i := slices.IndexFunc(table, func(row flag) bool { return "--"+row.name == name })
		switch {
		case i < 0:
			return nil, errors.New("unknown flag " + name + suggestion(name, flagNames(table)))
		case joined:
		case table[i].value == "":
			value = "true"
		case len(args) == 1 || strings.HasPrefix(args[1], "--"):
			return nil, fmt.Errorf("%s needs a value: %s %s", name, name, table[i].value)
		default:
			args, value = args[1:], args[1]
		}
		if err := oneOf(name, value, table[i].choices); err != nil {
			return nil, err
		}
		if err := table[i].set(value); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return operands, nil
}

func (f *flags) choose(operands []string) (subcommand, error) {
	all := commands()
	c := all[0]
	if len(operands) > 0 {
		if i := slices.IndexFunc(all, func(c command) bool { return c.name == operands[0] }); i >= 0 {
			c, operands = all[i], operands[1:]
		} else if err := misspeltCommand(operands[0]); err != nil {
			return nil, err
		}
	}
	switch wanted := min(len(c.operand), 1); {
	case f.Slow && c.name != "audit":
		return nil, errors.New("--slow goes with audit")
	case strings.HasSuffix(c.operand, "..."):
	case len(operands) < wanted && len(c.choices) == 1:
		return nil, fmt.Errorf("did you mean %s %s?", c.name, c.choices[0])
	case len(operands) < wanted:
		return nil, fmt.Errorf("%s needs a %s", c.name, c.operand)
	case len(operands) > wanted:
		return nil, fmt.Errorf("unexpected argument %s after %s", operands[wanted], c.name)
	case wanted > 0:
		if err := oneOf(c.operand, operands[0], c.choices); err != nil {
			return nil, err
		}
	}
	return c.with(operands), nil
}

func oneOf(what, value string, choices []string) error {
	if choices == nil || slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("%s must be one of %s, not %q", what, strings.Join(choices, ", "), value)
}

func flagNames(table []flag) (names []string) {
	for _, row := range table {
		names = append(names, "--"+row.name)
	}
	return names
}

func commandNames() (names []string) {
	for _, c := range commands() {
		names = append(names, c.name)
	}
	return names
}

func suggestion(word string, names []string) string {
	if hint := new(parser.Error).Suggest(word, names).Hint; hint != "" {
		return ": " + hint
	}
	return ""
}

// misspeltCommand explains a word that is no file and was probably meant as something else.
func misspeltCommand(word string) error {
	if _, err := os.Stat(word); err == nil || word == "-" {
		return nil
	}
	if word == "help" || word == "version" {
		return fmt.Errorf("there is no file %s: did you mean --%s?", word, word)
	}
	if hint := suggestion(word, commandNames()); hint != "" {
		return errors.New("there is no file " + word + hint)
	}
	return nil
}

func printHelp() error {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprint(w, description, "\nCommands:\n")
	for _, c := range commands() {
		fmt.Fprintf(w, "  %s %s\t%s\n", c.name, c.operand, c.help)
	}
	group := ""
	for _, row := range new(flags).table() {
		if row.group != group {
			group = row.group
			fmt.Fprintf(w, "\n%s:\n", group)
		}
		fmt.Fprintf(w, "  --%s %s\t%s\n", row.name, row.value, row.help)
	}
	return w.Flush()
}
