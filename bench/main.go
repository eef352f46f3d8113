// Bench runs a folder of Walnut scripts on certify and on its peers, one process at a time.
// It checks that their answers agree, and prints time, peak memory and ratios as a Markdown table.
//
// Usage:
//
//	go run ./bench [flags] FOLDER...
//
// Each FOLDER/NAME.wal is a case, which must end by making an automaton called result.
// Each FOLDER/NAME.txt is a predicate that the cases may call.
// The exit code is 1 if answers differ, an engine fails, or certify runs out of time.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

type config struct {
	certify, peanut, walnut string
	home                    string
	strategies              map[string]string // by case
	only                    *regexp.Regexp
	memory                  int // in MB, for each peer
	schedule
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func parseFlags(args []string) (*config, []string, error) {
	c := &config{strategies: map[string]string{}, only: regexp.MustCompile("")}
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.StringVar(&c.certify, "certify", "", "the certify `binary` (default: build ./cmd/certify)")
	flags.StringVar(&c.peanut, "peanut", "", "the Peanut `binary`")
	flags.StringVar(&c.walnut, "walnut", "", "Walnut's `jar`")
	flags.StringVar(&c.home, "home", "", "a Walnut home `folder` with the words and bases that the scripts use")
	flags.IntVar(&c.memory, "memory", 12288, "each peer's memory limit in `MB`")
	flags.DurationVar(&c.timeout, "timeout", 90*time.Second, "the limit for one run")
	flags.DurationVar(&c.patience, "patience", 2*time.Second, "cut off a peer that is slower than another, but not before this")
	flags.DurationVar(&c.repeat, "repeat", time.Second, "repeat a quick run, up to 9 times, until it has taken this long")
	flags.Func("only", "run the cases whose names match this `regexp`", func(value string) (err error) {
		c.only, err = regexp.Compile(value)
		return err
	})
	flags.Func("strategy", "Walnut's strategy for some cases, as `CASE=BRZ,CASE=CCLS`", func(value string) error {
		for pair := range strings.SplitSeq(value, ",") {
			name, strategy, ok := strings.Cut(pair, "=")
			if !ok {
				return fmt.Errorf("%q is not CASE=STRATEGY", pair)
			}
			c.strategies[name] = strategy
		}
		return nil
	})
	if err := flags.Parse(args); err != nil {
		return nil, nil, err
	}
	if flags.NArg() == 0 {
		return nil, nil, errors.New("name a folder of scripts, such as bench/scripts")
	}
	return c, flags.Args(), nil
}

func run(ctx context.Context, args []string, out io.Writer) (err error) {
	c, folders, err := parseFlags(args)
	if err != nil {
		return err
	}
	work, err := os.MkdirTemp("", "bench")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(work)) }()
	if c.certify == "" {
		c.certify = filepath.Join(work, "certify.exe")
		build := exec.CommandContext(ctx, "go", "build", "-o", c.certify, "github.com/certify/certify/cmd/certify")
		if output, err := build.CombinedOutput(); err != nil {
			return fmt.Errorf("building certify: %w\n%s", err, output)
		}
	}
	var faults []error
	for i, folder := range folders {
		faults = append(faults, c.runFolder(ctx, folder, filepath.Join(work, fmt.Sprint(i)), out))
	}
	return errors.Join(faults...)
}

// runFolder prints one table. The engines share a copy of the home, since Walnut writes into it.
func (c *config) runFolder(ctx context.Context, folder, home string, out io.Writer) error {
	scripts, err := prepare(folder, c.home, home)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "%s\n\n%s", folder, tableHead)
	var rows []row
	var faults []error
	for _, s := range scripts {
		if !c.only.MatchString(s.name) {
			continue
		}
		r := c.compare(ctx, s.name, c.ours(s, home), c.peers(s, home))
		if ctx.Err() != nil {
			return ctx.Err()
		}
		fmt.Fprintln(out, r)
		rows, faults = append(rows, r), append(faults, r.check())
	}
	fmt.Fprintf(out, "\n%s\n\n", summary(rows))
	return errors.Join(faults...)
}

type script struct{ name, text string }

// prepare reads the folder's scripts, and makes a home that holds the original's files and the folder's predicates.
func prepare(folder, original, home string) ([]script, error) {
	if original != "" {
		if err := os.CopyFS(home, os.DirFS(original)); err != nil {
			return nil, fmt.Errorf("copying %s: %w", original, err)
		}
	}
	library := filepath.Join(home, "Automata Library")
	if err := os.MkdirAll(library, 0o777); err != nil {
		return nil, err
	}
	files, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var scripts []script
	for _, file := range files {
		name, isScript := strings.CutSuffix(file.Name(), ".wal")
		if !isScript && filepath.Ext(name) != ".txt" {
			continue
		}
		text, err := os.ReadFile(filepath.Join(folder, file.Name()))
		if err != nil {
			return nil, err
		}
		if isScript {
			scripts = append(scripts, script{name, string(text)})
		} else if err := os.WriteFile(filepath.Join(library, name), text, 0o666); err != nil {
			return nil, err
		}
	}
	if len(scripts) == 0 {
		return nil, fmt.Errorf("%s has no .wal file", folder)
	}
	return scripts, nil
}
