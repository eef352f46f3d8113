package main

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/cmd/internal/machine"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/specs"
)

// flags holds the values of the flags.
type flags struct {
	Help, Version bool

	Home      string
	Set       []string
	KeepGoing bool
	Slow      bool

	Out    string
	Format string
	JSON   bool

	Timeout   duration
	MaxMemory byteSize
	Jobs      int

	Strict, Check                                bool
	Certificate, ExportWalnut, ExportCoq, Report string
}

// A flag is a row of the table from which arguments are parsed, and help and completion are written.
type flag struct {
	group, name string
	value       string // what stands for it in the help; empty for a switch
	choices     []string
	help        string
	set         func(string) error
}

func (f *flags) table() []flag {
	text := func(into *string) func(string) error {
		return func(value string) error { *into = value; return nil }
	}
	on := func(into *bool) func(string) error {
		return func(value string) (err error) {
			if *into, err = strconv.ParseBool(value); err != nil {
				return fmt.Errorf("expected true or false, found %q", value)
			}
			return nil
		}
	}
	setting := func(value string) error { f.Set = append(f.Set, value); return nil }
	jobs := func(value string) (err error) {
		if f.Jobs, err = strconv.Atoi(value); err != nil || f.Jobs < 0 {
			return fmt.Errorf("expected a number of cores, found %q", value)
		}
		return nil
	}
	const input, output, limits, auditor = "Input", "Output", "Limits for each command", "For an auditor"
	formats := []string{"text", "latex", "markdown", "dot", "walnut"}
	return []flag{
		{input, "home", "DIR", nil, "A Walnut home, whose libraries are read and never written.", text(&f.Home)},
		{input, "set", "NAME=VALUE", nil, "Override a param. May be repeated.", setting},
		{input, "keep-going", "", nil, "Go on after a command that is in error, as Walnut does.", on(&f.KeepGoing)},
		{input, "slow", "", nil, "With audit, include the high orders, which take minutes.", on(&f.Slow)},
		{output, "out", "DIR", nil, "Write results here in Walnut's layout. Without it a run writes nothing.", text(&f.Out)},
		{output, "format", "FORMAT", formats, "How tables print: text, latex, markdown, dot or walnut.", text(&f.Format)},
		{output, "json", "", nil, "Print one JSON object a line for each command, and nothing else.", on(&f.JSON)},
		{limits, "timeout", "TIME", nil, "Such as 30s or 5m. The default is none.", f.Timeout.set},
		{limits, "max-memory", "SIZE", nil, "Such as 2GiB. The default is three quarters of the machine or container.", f.MaxMemory.set},
		{limits, "jobs", "N", nil, "The cores to use. The default is all.", jobs},
		{auditor, "strict", "", nil, "Fail each claim that has a warning or a basis.", on(&f.Strict)},
		{auditor, "check", "", nil, "Run the independent checker on each claim as the run goes.", on(&f.Check)},
		{auditor, "certificate", "FILE", nil, "Write a proof that certify check verifies.", text(&f.Certificate)},
		{auditor, "export-walnut", "DIR", nil, "Write a Walnut home that proves the claims again.", text(&f.ExportWalnut)},
		{auditor, "export-coq", "DIR", nil, "Write the claims as Coq theorems, which make -C DIR checks.", text(&f.ExportCoq)},
		{auditor, "report", "FILE.html", nil, "Write a self-contained page of the results.", text(&f.Report)},
		{"Other", "help", "", nil, "Show this help.", on(&f.Help)},
		{"Other", "version", "", nil, "Show the version.", on(&f.Version)},
	}
}

// options checks the flags, and converts all but the memory limit.
func (f *flags) options() (certify.Options, error) {
	options := certify.Options{
		Home: f.Home, Out: f.Out, Bundled: specs.FS(), Set: map[string]*big.Int{},
		Timeout: time.Duration(f.Timeout), Jobs: f.Jobs,
		KeepGoing: f.KeepGoing, Strict: f.Strict, Check: f.Check, Record: f.wantsProofs(),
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
	if f.wantsProofs() || f.Report != "" {
		return fmt.Errorf("--certificate, --export-walnut, --export-coq and --report go with a spec or with audit, not with %s", subcommand)
	}
	return nil
}

// A duration is a time such as 1m30s. A bare number is seconds, and 0 is no limit.
type duration time.Duration

func (d *duration) set(text string) error {
	value, err := time.ParseDuration(text)
	if err != nil {
		value, err = time.ParseDuration(text + "s")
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
const leastMemory = machine.LeastMemory

func (b *byteSize) set(text string) error {
	number := strings.TrimRight(strings.ToUpper(text), "KMGTIB ")
	unit := strings.TrimSpace(strings.ToUpper(text)[len(number):])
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
