package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
)

// loadFlags are the flags of every command that opens a model.
type loadFlags struct {
	constants                             []string
	maxStates, maxTransitions, maxNesting int
	maxBytes                              int64
}

func (f *loadFlags) register(cmd *cobra.Command) {
	flags, limits := cmd.Flags(), input.Limits{}.WithDefaults()
	flags.StringArrayVar(&f.constants, "const", nil, "values of open constants, as `N=3,p=1/3`")
	flags.IntVar(&f.maxStates, "max-states", limits.States, "refuse a model with more than `N` states")
	flags.IntVar(&f.maxTransitions, "max-transitions", limits.Transitions, "refuse a model with more than `N` transitions")
	flags.IntVar(&f.maxNesting, "max-nesting", limits.Nesting, "refuse expressions nested deeper than `N`")
	flags.Int64Var(&f.maxBytes, "max-bytes", limits.Bytes, "refuse a file of more than `N` bytes, once unpacked")
}

func (f *loadFlags) options() ([]sgnb.Option, error) {
	if min(f.maxStates, f.maxTransitions, f.maxNesting) < 1 || f.maxBytes < 1 {
		return nil, usagef("--max-states, --max-transitions, --max-nesting and --max-bytes must be at least 1")
	}
	options := []sgnb.Option{
		sgnb.MaxStates(f.maxStates), sgnb.MaxTransitions(f.maxTransitions), sgnb.MaxNesting(f.maxNesting), sgnb.MaxBytes(f.maxBytes),
	}
	constants, err := prism.ParseConstants(strings.Join(f.constants, ","))
	if err != nil {
		return nil, usagef("--const: %w", err)
	}
	for name, value := range constants {
		if isRange(value) {
			return nil, usagef("--const %s=%s is a range, which only sgnb solve takes", name, value)
		}
		options = append(options, sgnb.Const(name, value))
	}
	return options, nil
}

// arguments accepts exactly the named arguments.
func arguments(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != len(names) {
			return usagef("%s takes %s, but was given %q", cmd.Name(), strings.Join(names, " and "), args)
		}
		return nil
	}
}

// hostLibrary shows the library's progress on stderr, and returns a context that
// Ctrl-C ends. A second Ctrl-C ends the process.
func hostLibrary(ctx context.Context, stderr io.Writer) (_ context.Context, release func()) {
	ctx, restoreSignals := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, restoreSignals)
	progress := newProgressLine(stderr)
	host.Install(host.Host{
		Context: func() context.Context { return ctx }, Progress: progress.set,
		Warn: func(text string) { warn(stderr, []string{text}) },
	})
	return ctx, func() {
		host.Install(host.Host{})
		progress.stop()
		restoreSignals()
	}
}

func warn(stderr io.Writer, warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(stderr, "warning:", warning)
	}
}
