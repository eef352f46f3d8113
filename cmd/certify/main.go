// Certify decides first-order statements about automatic sequences.
//
// Usage:
//
//	certify FILE...             run specs or Walnut scripts; - is standard input
//	certify                     a prompt, when standard input is a terminal
//	certify audit               run every bundled spec and report on the paper
//	certify check FILE          verify a certificate
//	certify determinize FILE    the minimal DFA of an NFA
//	certify kernel install      register the Jupyter kernel
//
// It exits with 0 if every claim held, 1 if a claim failed or a certificate was
// rejected, 2 on bad input, and 3 if something was undecided within a limit.
// The flags are described in docs/cli.md.
package main

import (
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"runtime/pprof"

	"github.com/certify/certify/certify"
	_ "github.com/certify/certify/cmd/internal/startup" // for its effect
)

// release is set by the linker in a release build.
var release string

func main() { exit(run(os.Args[1:])) }

func exit(status certify.Status, err error) {
	if err != nil {
		note("error: %v", err)
		status = certify.Error
	}
	os.Exit(exitCode(status))
}

func exitCode(status certify.Status) int {
	switch status {
	case certify.OK:
		return 0
	case certify.Failed:
		return 1
	case certify.Unknown:
		return 3
	}
	return 2
}

// run does what the arguments ask for. An error is a fault outside any command.
func run(args []string) (status certify.Status, err error) {
	tuneCollector()
	if path := os.Getenv("CERTIFY_CPUPROFILE"); path != "" {
		profile, createErr := os.Create(path)
		if createErr != nil {
			return certify.Error, createErr
		}
		defer func() {
			pprof.StopCPUProfile()
			err = errors.Join(err, profile.Close())
		}()
		if err := pprof.StartCPUProfile(profile); err != nil {
			return certify.Error, err
		}
	}
	line, subcommand, err := parseCommandLine(args)
	switch {
	case err != nil:
		return certify.Error, err
	case line.Help:
		return certify.OK, printHelp()
	case line.Version:
		_, err := fmt.Println("certify", version())
		return certify.OK, err
	}
	options, err := line.options()
	if err != nil {
		return certify.Error, err
	}
	options.MaxMemory = limitProcess(int64(line.MaxMemory), line.Jobs)
	return subcommand.execute(line, options)
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && release == "" {
		return info.Main.Version
	}
	return release
}

// note prints a remark that belongs to no command.
func note(format string, args ...any) {
	fmt.Fprintf(os.Stderr, "certify: "+format+"\n", args...)
}
