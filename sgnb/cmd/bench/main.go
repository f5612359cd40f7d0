// Command bench times sgnb solve on models whose values are known, and checks its answers.
// docs/performance.md describes it.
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
	"slices"
	"syscall"
	"time"
)

// The exit statuses.
const (
	exitOK = iota
	exitFailed
	exitBadUsage
)

const commandPackage = "github.com/sgnb/sgnb/sgnb/cmd/sgnb"

// session is one run of this command.
type session struct {
	binary, baseline string
	checkouts        map[*repository]string
	only             *regexp.Regexp
	count            int
	timeout          time.Duration
	certify          bool

	stdout, stderr io.Writer
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	status := run(ctx, os.Args[1:], instances, os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

// run executes one command line on a table of instances, and returns the exit status.
func run(ctx context.Context, args []string, table []instance, stdout, stderr io.Writer) int {
	s := &session{checkouts: map[*repository]string{}, only: regexp.MustCompile(""), stdout: stdout, stderr: stderr}
	flags := s.flags()
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		return exitOK
	} else if err != nil {
		return exitBadUsage // the flags have said why
	}
	chosen := slices.DeleteFunc(slices.Clone(table), func(in instance) bool { return !s.only.MatchString(in.name) })
	fail := func(status int, format string, args ...any) int {
		fmt.Fprintf(stderr, "bench: "+format+"\n", args...)
		return status
	}
	switch {
	case flags.NArg() > 0:
		return fail(exitBadUsage, "%q is no flag; see --help", flags.Arg(0))
	case s.count < 1 || s.timeout <= 0:
		return fail(exitBadUsage, "--count and --timeout must be positive")
	case s.certify && s.baseline != "":
		return fail(exitBadUsage, "--certify does not go with --baseline")
	case len(chosen) == 0:
		return fail(exitBadUsage, "--only %q matches none of %s", s.only, names(table))
	}
	if err := s.run(ctx, chosen); err != nil {
		return fail(exitFailed, "%v", err)
	}
	return exitOK
}

func (s *session) flags() *flag.FlagSet {
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(s.stderr)
	program := func(path *string) func(string) error {
		return func(name string) (err error) {
			*path, err = exec.LookPath(name)
			return err
		}
	}
	flags.Func("binary", "time this sgnb `PROGRAM`, instead of building one from this checkout", program(&s.binary))
	flags.Func("baseline", "time this other sgnb `PROGRAM` side by side, and print ratios", program(&s.baseline))
	flags.Func("only", "run the instances whose names match this regular `EXPRESSION`", func(text string) (err error) {
		s.only, err = regexp.Compile(text)
		return err
	})
	flags.BoolVar(&s.certify, "certify", false, "compare the CPU time of solving with and without a certificate, and time sgnb verify")
	flags.IntVar(&s.count, "count", 3, "take the median of `N` runs")
	flags.DurationVar(&s.timeout, "timeout", time.Minute, "end a run after this `TIME`")
	for _, r := range repositories {
		flags.Func(r.flag, fmt.Sprintf("the `FOLDER` with %s: %s at %s", r.credit, r.url, r.commit), func(dir string) error {
			s.checkouts[r] = dir
			_, err := os.ReadDir(dir)
			return err
		})
	}
	return flags
}

func (s *session) run(ctx context.Context, chosen []instance) (err error) {
	present, skipped := s.partition(chosen)
	if len(present) == 0 {
		s.explainSkipped(skipped)
		return errors.New("nothing was run")
	}
	s.warnOfOtherCommits(ctx)
	scratch, err := os.MkdirTemp("", "sgnb-bench-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	if err := os.CopyFS(scratch, ownModels); err != nil {
		return err
	}
	s.checkouts[nil] = scratch
	if s.binary == "" {
		fmt.Fprintln(s.stderr, "Building sgnb.")
		s.binary = filepath.Join(scratch, "sgnb.exe") // Windows needs the extension, and no other system minds it
		if said, err := exec.CommandContext(ctx, "go", "build", "-o", s.binary, commandPackage).CombinedOutput(); err != nil {
			return fmt.Errorf("cannot build sgnb; run this in its checkout, or give --binary: %w\n%s", err, said)
		}
	}

	if s.certify {
		defer s.explainSkipped(skipped)
		return s.measureCertificates(ctx, present, filepath.Join(scratch, "proof.json"))
	}
	table := newReport(s.stdout, present, s.baseline != "")
	for _, in := range present {
		own, baseline := s.measure(ctx, in)
		if ctx.Err() != nil {
			return errors.New("interrupted")
		}
		table.add(in, own, baseline)
	}
	s.explainSkipped(skipped)
	return table.finish(len(skipped))
}
