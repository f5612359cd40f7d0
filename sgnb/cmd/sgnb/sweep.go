package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
	"github.com/sgnb/sgnb/sgnb/internal/textfile"
	"github.com/sgnb/sgnb/solver"
)

// isRange tells 1:10 from the expression a?1:10.
func isRange(value string) bool { return strings.Contains(value, ":") && !strings.Contains(value, "?") }

// takeRanges turns the constants that have PRISM's ranges, first:last or
// first:step:last, into the parameters of a sweep, in the order given.
func (f *solveFlags) takeRanges(cmd *cobra.Command) (parameters []sgnb.Option, _ error) {
	list := strings.Join(f.load.constants, ",")
	constants, err := prism.ParseConstants(list)
	if err != nil {
		return nil, usagef("--const: %w", err)
	}
	place := func(name string) int { return strings.Index(","+strings.Join(strings.Fields(list), ""), ","+name+"=") }
	f.load.constants = nil
	for _, name := range slices.SortedFunc(maps.Keys(constants), func(a, b string) int { return place(a) - place(b) }) {
		if !isRange(constants[name]) {
			f.load.constants = append(f.load.constants, name+"="+constants[name])
			continue
		}
		parameter, err := parseRange(name, constants[name])
		if err != nil {
			return nil, err
		}
		parameters = append(parameters, parameter)
	}
	if parameters == nil {
		return nil, nil
	}
	for _, flag := range []string{"strategy", "counter-strategy", "certificate"} {
		if cmd.Flags().Changed(flag) {
			return nil, usagef("--%s is for one model, and --const gives a range of them", flag)
		}
	}
	switch {
	case len(parameters) > 2:
		return nil, usagef("--const gives %d ranges; a sweep has one or two", len(parameters))
	case f.values != "" && !format.Of(f.values).SavesSweeps():
		return nil, usagef("%s must end in .csv, as --const gives a range; --json prints JSON", f.values)
	case f.properties == nil && f.propertyFile == "":
		return nil, errNoProperty
	}
	return parameters, nil
}

func parseRange(name, text string) (sgnb.Option, error) {
	var numbers []float64
	parts := strings.Split(text, ":")
	for _, part := range parts {
		if x, err := strconv.ParseFloat(strings.TrimSpace(part), 64); err == nil {
			numbers = append(numbers, x)
		}
	}
	if len(numbers) != len(parts) || len(parts) > 3 {
		return sgnb.Option{}, usagef("--const %s=%s is no range; write FIRST:LAST or FIRST:STEP:LAST in decimals, as in 1:10 or 0:0.1:1", name, text)
	}
	if len(numbers) == 2 {
		return sgnb.OverRange(name, numbers[0], numbers[1], 1), nil
	}
	return sgnb.OverRange(name, numbers[0], numbers[2], numbers[1]), nil
}

// sweep checks the properties for each setting of the parameters.
func (j *solveJob) sweep(ctx context.Context) error {
	properties := j.flags.properties
	if j.flags.propertyFile != "" {
		properties = append([]string{""}, properties...)
	}
	options := slices.Concat(j.parameters, j.loadOptions, j.solveOptions, []sgnb.Option{sgnb.Also(properties[1:]...), sgnb.Context(ctx)})
	options = slices.DeleteFunc(options, func(o sgnb.Option) bool { return o.String() == sgnb.NoTrace().String() })
	if j.flags.verdictOnly {
		options = append(options, sgnb.VerdictOnly())
	}
	sweep, err := sgnb.SweepFile(j.model, properties[0], options...)
	if isStop(err) {
		fmt.Fprintln(j.stderr, "sgnb: stopped before the model was built")
		return exitStatus(exitStopped)
	} else if errors.Is(err, sgnb.ErrOption) {
		return usageError{err}
	} else if err != nil {
		return err
	}
	j.remarkOnPoints(sweep)
	if err := j.printSweep(sweep); err != nil {
		return err
	}
	if j.flags.values != "" {
		j.fail(sweep.Save(j.flags.values))
	}
	if j.flags.html != "" {
		j.fail(textfile.Write(j.flags.html, func(w io.Writer) error {
			_, err := io.WriteString(w, charts.Page("Sweep", charts.Section{Views: []charts.View{sweep.Bands(), sweep.Table()}}))
			return err
		}))
	}
	return j.status()
}

// remarkOnPoints gives each warning and each cause of failure once, with the first point that has it.
func (j *solveJob) remarkOnPoints(sweep *sgnb.SweepResult) {
	said := map[string]bool{}
	isNew := func(text string) (is bool) { is, said[text] = !said[text], true; return is }
	for _, p := range sweep.Points {
		setting := fmt.Sprintf("%s=%v", sweep.Parameters[0], p.X)
		if len(sweep.Parameters) > 1 {
			setting += fmt.Sprintf(",%s=%v", sweep.Parameters[1], p.Y)
		}
		for _, warning := range p.Warnings {
			if isNew(warning) {
				warn(j.stderr, []string{setting + ": " + warning})
			}
		}
		if p.Err == nil {
			j.stopped = j.stopped || endedEarly(p.Status)
		} else if isNew(p.Err.Error()) {
			j.fail(fmt.Errorf("%s: %w", setting, p.Err))
		}
	}
	if j.flags.method == string(solver.VI) {
		warn(j.stderr, []string{"the method vi gives estimates, which may be far from the true values"})
	}
}

func endedEarly(status solver.Status) bool {
	return status != solver.Converged && status != solver.Unverified && status != solver.Settled
}

func (j *solveJob) printSweep(sweep *sgnb.SweepResult) error {
	if !j.flags.json {
		_, err := fmt.Fprintln(j.stdout, sweep.Table())
		return err
	}
	encoder := json.NewEncoder(j.stdout)
	encoder.SetEscapeHTML(false)
	for _, p := range sweep.Points {
		constants := map[string]float64{}
		for i, name := range sweep.Parameters {
			constants[name] = []float64{p.X, p.Y}[i]
		}
		if err := encoder.Encode(struct {
			Constants map[string]float64 `json:"constants"`
			record
		}{constants, j.pointRecord(p)}); err != nil {
			return err
		}
	}
	return nil
}

func (j *solveJob) pointRecord(p sgnb.SweepPoint) record {
	r := record{
		Name: p.Property.Name, Property: p.Property.Text, Method: j.flags.method, Iterations: p.Iterations,
		Value: format.Number(p.Bounds.Value), Lower: format.Number(p.Bounds.Lower), Upper: format.Number(p.Bounds.Upper),
		Converged: p.Status == solver.Converged, Status: string(p.Status), Verdict: p.Verdict,
		BuildSeconds: p.BuildTime.Seconds(), SolveSeconds: p.SolveTime.Seconds(),
	}
	switch {
	case isStop(p.Err):
		r.setStopped(p.Err, true)
	case p.Err != nil:
		r.Status, r.Error = "refused", p.Err.Error()
	default:
		r.setSize(p.Size)
	}
	if p.Bounds.Exact != nil {
		r.Exact = p.Bounds.Exact.RatString()
	}
	return r
}
