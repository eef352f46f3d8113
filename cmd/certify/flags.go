package main

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/alecthomas/kong"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/specs"
)

const description = `Decide first-order statements about automatic sequences.

"certify FILE..." runs specs or Walnut scripts, and "certify" alone gives a prompt. To see a paper's theorem proved, try: certify specs/r4_eps.wal

Exit codes: 0 every claim held; 1 a claim failed or a certificate was rejected; 2 bad input; 3 undecided within a limit.`

// commandLine is the grammar of the arguments.
type commandLine struct {
	flags

	Run         runCommand         `cmd:"" default:"withargs" help:"Run specs or Walnut scripts. The word run may be left out."`
	Audit       auditCommand       `cmd:"" help:"Run every bundled spec and report on the paper."`
	Check       checkCommand       `cmd:"" help:"Verify a certificate."`
	Determinize determinizeCommand `cmd:"" help:"Compute the minimal DFA of an NFA."`
	Completion  completionCommand  `cmd:"" help:"Print the completion script for bash, zsh or fish."`
}

type flags struct {
	Version kong.VersionFlag `help:"Show the version."`

	Home      string   `group:"Input" placeholder:"DIR" help:"A Walnut home, whose libraries are read and never written."`
	Set       []string `group:"Input" placeholder:"NAME=VALUE" sep:"none" help:"Override a param. May be repeated."`
	KeepGoing bool     `group:"Input" help:"Go on after a command that is in error, as Walnut does."`

	Out    string `group:"Output" placeholder:"DIR" help:"Write results here in Walnut's layout. Without it a run writes nothing."`
	Format string `group:"Output" placeholder:"FORMAT" enum:"text,latex,markdown,dot,walnut" default:"text" help:"How tables print: text, latex, markdown, dot or walnut."`
	JSON   bool   `group:"Output" help:"Print one JSON object a line for each command, and nothing else."`

	Timeout   duration `group:"Limits for each command" placeholder:"TIME" help:"Such as 30s or 5m. The default is none."`
	MaxMemory byteSize `group:"Limits for each command" placeholder:"SIZE" help:"Such as 2GiB. The default is three quarters of the machine or container."`
	Jobs      int      `group:"Limits for each command" placeholder:"N" help:"The cores to use. The default is all."`

	Certificate  string `group:"For an auditor" placeholder:"FILE" help:"Write a proof that certify check verifies."`
	ExportWalnut string `group:"For an auditor" placeholder:"DIR" help:"Write a Walnut home that proves the claims again."`
	Report       string `group:"For an auditor" placeholder:"FILE.html" help:"Write a self-contained page of the results."`
}

// A subcommand is one way to run the program.
type subcommand interface {
	execute(f *flags, options certify.Options) (certify.Status, error)
}

func parseCommandLine(args []string) (*commandLine, subcommand, error) {
	line := new(commandLine)
	grammar, err := kong.New(line, kong.Name("certify"), kong.Description(description),
		kong.Vars{"version": "certify " + version()}, kong.ConfigureHelp(kong.HelpOptions{Compact: true, FlagsLast: true, WrapUpperBound: 110}))
	if err != nil {
		return nil, nil, err
	}
	line.Completion.model = grammar.Model
	parsed, err := grammar.Parse(args)
	if err == nil && len(line.Run.Files) > 0 {
		err = misspeltSubcommand(line.Run.Files[0], grammar.Model)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%w\ncertify --help lists the commands and flags", err)
	}
	chosen, ok := parsed.Selected().Target.Addr().Interface().(subcommand)
	if !ok {
		return nil, nil, fmt.Errorf("%s cannot be run", parsed.Command())
	}
	return line, chosen, nil
}

// misspeltSubcommand explains a word that is no file and was probably meant as something else.
func misspeltSubcommand(word string, model *kong.Application) error {
	if _, err := os.Stat(word); err == nil {
		return nil
	}
	names := []string{"--help", "--version"}
	for _, child := range model.Children {
		names = append(names, child.Name)
	}
	if slices.Contains(names, "--"+word) {
		return fmt.Errorf("there is no file %s: did you mean --%s?", word, word)
	}
	if hint := new(parser.Error).Suggest(word, names).Hint; hint != "" {
		return fmt.Errorf("there is no file %s: %s", word, hint)
	}
	return nil
}

// options checks the flags, and converts all but the memory limit.
func (f *flags) options() (certify.Options, error) {
	options := certify.Options{
		Home: f.Home, Out: f.Out, Bundled: specs.FS(), Set: map[string]*big.Int{},
		Timeout: time.Duration(f.Timeout), Jobs: f.Jobs,
		KeepGoing: f.KeepGoing, Record: f.Certificate != "" || f.ExportWalnut != "",
	}
	if f.Jobs < 0 {
		return options, errors.New("--jobs cannot be negative")
	}
	for _, setting := range f.Set {
		name, value, err := parseSetting(setting)
		if err != nil {
			return options, fmt.Errorf("--set %s: %w", setting, err)
		}
		if old, ok := options.Set[name]; ok && old.Cmp(value) != 0 {
			return options, fmt.Errorf("--set gives %s two values, %v and %v", name, old, value)
		}
		options.Set[name] = value
	}
	return options, errors.Join(checkTarget("--certificate", f.Certificate), checkTarget("--report", f.Report))
}

func parseSetting(setting string) (string, *big.Int, error) {
	name, text, _ := strings.Cut(setting, "=")
	if name = strings.TrimSpace(name); text == "" || !regexp.MustCompile(`^[a-zA-Z]\w*$`).MatchString(name) {
		return "", nil, errors.New("expected NAME=VALUE, as in r=5")
	}
	value, err := parser.ParseConstant(parser.NewSource("", text), nil)
	if fault, ok := errors.AsType[*parser.Error](err); ok {
		return "", nil, fmt.Errorf("the value is not an integer: %s", fault.Message)
	}
	return name, value, err
}

// checkTarget finds out before a long run that a flag's file cannot or should not be written.
func checkTarget(flag, path string) error {
	if path == "" {
		return nil
	}
	if path == "-" {
		return fmt.Errorf("%s needs a file: standard output is for the results", flag)
	}
	if strings.EqualFold(filepath.Ext(path), ".wal") {
		return fmt.Errorf("%s would overwrite the spec %s: name the file to write first, then the spec", flag, path)
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return fmt.Errorf("%s needs a file, and %s is a folder", flag, path)
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return fmt.Errorf("%s: there is no folder %s", flag, filepath.Dir(path))
	}
	return nil
}

// refuseArtefacts is for the subcommands that prove nothing.
func (f *flags) refuseArtefacts(subcommand string) error {
	if f.Certificate+f.ExportWalnut+f.Report != "" {
		return fmt.Errorf("--certificate, --export-walnut and --report go with a spec or with audit, not with %s", subcommand)
	}
	return nil
}

// A duration is a time such as 1m30s. A bare number is seconds, and 0 is no limit.
type duration time.Duration

func (d *duration) UnmarshalText(text []byte) error {
	value, err := time.ParseDuration(string(text))
	if err != nil {
		value, err = time.ParseDuration(string(text) + "s")
	}
	if err != nil || value < 0 {
		return fmt.Errorf("expected a time such as 30s, 5m or 2h, found %q", text)
	}
	*d = duration(value)
	return nil
}

// A byteSize is an amount of memory. KB, MB, GB and TB are powers of 1000;
// KiB to TiB, and K to T as Slurm and Java write them, are powers of 1024.
type byteSize int64

// leastMemory is about what the program needs before it has built anything.
const leastMemory = 16e6

func (b *byteSize) UnmarshalText(text []byte) error {
	number := strings.TrimRight(strings.ToUpper(string(text)), "KMGTIB ")
	unit := strings.TrimSpace(strings.ToUpper(string(text))[len(number):])
	value, err := strconv.ParseFloat(number, 64)
	for i, prefix := range []string{"K", "M", "G", "T"} {
		switch unit {
		case prefix, prefix + "I", prefix + "IB":
			value, unit = value*math.Pow(1024, float64(i+1)), ""
		case prefix + "B":
			value, unit = value*math.Pow(1000, float64(i+1)), ""
		}
	}
	switch {
	case err != nil || unit != "" && unit != "B" || !(value < 1<<62):
		return fmt.Errorf("expected a size such as 512MiB or 2GiB, found %q", text)
	case value < leastMemory:
		return fmt.Errorf("%s is too little to start with: give at least 16MB", text)
	}
	*b = byteSize(value)
	return nil
}

func (b byteSize) String() string {
	if b < 1<<30 {
		return fmt.Sprintf("%d MiB", b>>20)
	}
	return fmt.Sprintf("%.1f GiB", float64(b)/(1<<30))
}
