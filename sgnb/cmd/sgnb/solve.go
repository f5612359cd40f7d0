package main

import (
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/sgnb/internal/textfile"
	"github.com/sgnb/sgnb/solver"
)

// solveFlags are the flags of sgnb solve.
type solveFlags struct {
	load         loadFlags
	properties   []string
	propertyFile string

	method   string
	settings solver.Settings
	timeout  time.Duration

	verdictOnly bool

	json                        bool
	html, values, certificate   string
	strategy, opponentsStrategy string
}

func solveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve MODEL",
		Short: "Check properties of a model, with bounds that hold the true value",
		Long: `Check properties of a model, with bounds that hold the true value.

MODEL is a file in the PRISM language, the explicit files of PRISM or Storm (.tra
or .pexp), DRN, UMB, or a game saved as .json. It is known by its content, and may
be compressed with gzip or xz. A saved game needs no property: it has targets.

Exit status: 0 solved, 1 bad input, 2 bad usage, 3 stopped early by a limit or by
Ctrl-C. The bounds of a run that stopped early are printed, and still hold.
The verdict of a threshold, even undecided, does not change the status.`,
		Example: `  sgnb solve robot.prism --const N=5 --prop '<<robot>> Pmax=? [ F "goal" ]'
  sgnb solve robot.prism --const N=5 --props robot.props --json
  sgnb solve robot.prism --const N=5:5:30 --props robot.props --values sweep.csv`,
		Args: arguments("one model"),
		RunE: func(cmd *cobra.Command, args []string) error {
			job, err := f.job(cmd, args[0])
			if err != nil {
				return err
			}
			ctx, release := hostLibrary(cmd.Context(), job.stderr)
			defer release()
			heap.watch()
			return job.run(ctx)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.properties, "prop", nil, "check the property `TEXT`; may be repeated")
	flags.StringVar(&f.propertyFile, "props", "", "check the properties in `FILE`")
	flags.StringVar(&f.method, "method", string(solver.SVI), "the method `M`: svi, svi-paper, bvi, vi or exact")
	flags.Float64Var(&f.settings.Epsilon, "epsilon", 1e-6, "the precision `E`: bounds at most 2E apart")
	flags.BoolVar(&f.settings.Relative, "relative", false, "make the precision relative to the value")
	flags.DurationVar(&f.timeout, "timeout", 0, "stop building and solving after `TIME`, such as 60s")
	flags.IntVar(&f.settings.MaxIterations, "max-iterations", 0, "stop each solve after `N` iterations")
	flags.BoolVar(&f.verdictOnly, "verdict-only", false, "stop as soon as the verdict of a threshold is known")
	flags.BoolVar(&f.settings.PerSCC, "per-scc", false, "svi-paper: keep bounds for each strongly connected component")
	flags.BoolVar(&f.settings.NoDelay, "no-delay", false, "svi-paper: switch delay off; needs --max-iterations")
	flags.BoolVar(&f.settings.WholeGame, "whole-game", false, "make svi and bvi sweep all states together, without strategy iteration")
	flags.BoolVar(&f.json, "json", false, "print one JSON object a line for each property")
	flags.StringVar(&f.html, "html", "", "write a self-contained report with charts to `FILE`")
	flags.StringVar(&f.values, "values", "", "write the bounds of all states to a .csv or .json `FILE`")
	flags.StringVar(&f.strategy, "strategy", "", "write the coalition's strategy to a .csv or .json `FILE`")
	flags.StringVar(&f.opponentsStrategy, "counter-strategy", "", "write the opponents' strategy to a .csv or .json `FILE`")
	flags.StringVar(&f.certificate, "certificate", "", "write a proof of the bounds, for sgnb verify, to the JSON `FILE`")
	f.load.register(cmd)
	return cmd
}

var errNoProperty = usagef(`say what to check, with --prop 'Pmax=? [ F "goal" ]' or --props FILE`)

// job checks the flags, so that no slip in them is found only after a long build.
func (f *solveFlags) job(cmd *cobra.Command, model string) (*solveJob, error) {
	job := &solveJob{flags: f, model: model, stdout: cmd.OutOrStdout(), stderr: cmd.ErrOrStderr()}
	if f.properties == nil && f.propertyFile == "" && format.HasNoTargets(model) {
		return nil, errNoProperty
	}
	var err error
	if job.solveOptions, err = f.solveOptions(cmd); err != nil {
		return nil, err
	}
	if job.parameters, err = f.takeRanges(cmd); err != nil {
		return nil, err
	}
	if job.loadOptions, err = f.load.options(); err != nil {
		return nil, err
	}
	job.loadOptions = append(job.loadOptions, sgnb.PropertyFile(f.propertyFile))
	return job, f.checkOutputs(model)
}

func (f *solveFlags) solveOptions(cmd *cobra.Command) ([]sgnb.Option, error) {
	s := f.settings
	s.Method = solver.Method(f.method)
	switch {
	case f.method == "":
		return nil, usagef("--method is empty; the methods are %v", solver.Methods())
	case s.Epsilon == 0:
		return nil, usagef("--epsilon is 0; it must be a positive number (--method exact has no error at all)")
	case f.timeout <= 0 && cmd.Flags().Changed("timeout"):
		return nil, usagef("--timeout is %v; it must be positive", f.timeout)
	case s.MaxIterations <= 0 && cmd.Flags().Changed("max-iterations"):
		return nil, usagef("--max-iterations is %d; it must be at least 1", s.MaxIterations)
	}
	if err := s.Validate(); err != nil {
		return nil, usageError{err}
	}
	options := []sgnb.Option{sgnb.Method(s.Method), sgnb.Epsilon(s.Epsilon)}
	add := func(wanted bool, option sgnb.Option) {
		if wanted {
			options = append(options, option)
		}
	}
	add(s.Relative, sgnb.Relative())
	add(s.MaxIterations > 0, sgnb.MaxIterations(s.MaxIterations))
	// The job's context ends sooner. This is what each strategy and certificate gets afterwards.
	add(f.timeout > 0, sgnb.TimeLimit(f.timeout))
	add(s.PerSCC, sgnb.PerSCC())
	add(s.NoDelay, sgnb.NoDelay())
	add(s.WholeGame, sgnb.WholeGame())
	add(f.html == "", sgnb.NoTrace())
	return options, nil
}

func (f *solveFlags) checkOutputs(model string) error {
	taken := map[string]bool{}
	for i, path := range []string{f.html, f.certificate, f.values, f.strategy, f.opponentsStrategy} {
		switch {
		case path == "":
			continue
		case i > 1 && !format.Of(path).SavesAnswers():
			return usagef("%s must end in %s", path, format.Names(".", (*format.Format).SavesAnswers))
		case taken[filepath.Clean(path)]:
			return usagef("%s is given for two outputs", path)
		}
		taken[filepath.Clean(path)] = true
		if err := checkOutput(path, []string{model, f.propertyFile}); err != nil {
			return err
		}
	}
	if err := format.CheckPagePath(f.html); err != nil {
		return usageError{err}
	}
	return nil
}

// numbered turns values.csv into values-2.csv for the second of several properties.
func numbered(path string, number, total int) string {
	if total == 1 {
		return path
	}
	stem, _, _ := textfile.SplitPath(path)
	return fmt.Sprintf("%s-%d%s", stem, number, path[len(stem):])
}
