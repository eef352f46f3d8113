// Certify-kernel runs the cells of a Jupyter notebook. Jupyter starts it, once "certify kernel install" has registered it.
//
// It is a program of its own because ZeroMQ needs package net, which would link the C library into certify and slow its start.
// It speaks version 5.3 of Jupyter's messaging protocol.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/cmd/internal/machine"
	"github.com/certify/certify/specs"
)

func main() {
	options := certify.Options{Bundled: specs.FS()}
	flag.StringVar(&options.Home, "home", "", "a Walnut home")
	flag.StringVar(&options.Out, "out", "", "a folder for results")
	flag.DurationVar(&options.Timeout, "timeout", 0, "the time limit for each command")
	flag.Int64Var(&options.MaxMemory, "max-memory", machine.Memory()/4*3, "the memory limit in bytes")
	flag.IntVar(&options.Jobs, "jobs", 0, "the cores to use")
	flag.BoolVar(&options.KeepGoing, "keep-going", false, "go on after a command that is in error")
	flag.BoolVar(&options.Strict, "strict", false, "fail each claim that has a warning or a basis")
	flag.BoolVar(&options.Check, "check", false, "run the independent checker on each claim")
	flag.Parse()
	if err := run(flag.Args(), options); err != nil {
		fmt.Fprintln(os.Stderr, "certify-kernel:", err)
		os.Exit(2)
	}
}

func run(args []string, options certify.Options) error {
	if len(args) != 1 {
		return errors.New("this program is for Jupyter to start, with a connection file; to register it, run: certify kernel install")
	}
	c, err := readConnection(args[0])
	if err != nil {
		return err
	}
	if options.MaxMemory > 0 {
		debug.SetMemoryLimit(options.MaxMemory)
	}
	session, err := certify.NewSession(options)
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer stop()
	k := &kernel{session: session}
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	go func() {
		for range interrupts {
			k.interrupt()
		}
	}()
	if os.Getenv("JPY_PARENT_PID") != "" { // Jupyter sets it unless the kernel is to outlive it
		go func(parent int) {
			for os.Getppid() == parent {
				time.Sleep(time.Second)
			}
			stop()
		}(os.Getppid())
	}
	return k.serve(ctx, c)
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return info.Main.Version
	}
	return ""
}
