package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/solver/game"
)

// targetsQuestion stands for the property of a saved game that is solved for its targets.
const targetsQuestion = "reach a target"

// solveJob is one run of sgnb solve.
type solveJob struct {
	flags                     *solveFlags
	model                     string
	loadOptions, solveOptions []sgnb.Option
	// parameters are those of a sweep, if some constants have ranges.
	parameters     []sgnb.Option
	stdout, stderr io.Writer

	failed, stopped bool
}

func (j *solveJob) run(ctx context.Context) error {
	if j.flags.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, j.flags.timeout)
		defer cancel()
	}
	if j.parameters != nil {
		return j.sweep(ctx)
	}
	start := time.Now()
	model, err := sgnb.Load(j.model, append(j.loadOptions, sgnb.Context(ctx))...)
	built := record{Value: unknown, Lower: unknown, Upper: unknown, Method: j.flags.method, BuildSeconds: time.Since(start).Seconds()}
	if isStop(err) {
		return j.stopUnbuilt(built, err)
	}
	if err != nil {
		return err
	}
	heap.modelBuilt()
	warn(j.stderr, model.Warnings())
	built.setSize(model.Size())
	if !j.flags.json {
		fmt.Fprintf(j.stdout, "%v, built in %.3f s\n", model, built.BuildSeconds)
	}
	if err := j.checkAll(ctx, model, built); err != nil {
		return err
	}
	return j.status()
}

func (j *solveJob) status() error {
	switch {
	case j.failed:
		return exitStatus(exitBadInput)
	case j.stopped:
		return exitStatus(exitStopped)
	}
	return nil
}

func isStop(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// stopUnbuilt prints the only bounds that there are before a model is built, such as 0 and 1.
func (j *solveJob) stopUnbuilt(rec record, cause error) error {
	fmt.Fprintln(j.stderr, "sgnb: stopped before the model was built")
	for _, rec.Property = range j.flags.properties {
		rec.setStopped(cause, true)
		if err := j.print(rec, nil); err != nil {
			return err
		}
	}
	return exitStatus(exitStopped)
}

func (j *solveJob) checkAll(ctx context.Context, model *sgnb.Model, built record) error {
	properties := model.Properties()
	for _, text := range j.flags.properties {
		properties = append(properties, sgnb.Property{Text: text})
	}
	options := append(j.solveOptions, sgnb.Context(ctx))
	var verdictOnly sgnb.Option
	if j.flags.verdictOnly {
		verdictOnly = sgnb.VerdictOnly()
	}
	check := func(text string) (*sgnb.Result, error) { return model.Check(text, append(options, verdictOnly)...) }
	if len(properties) == 0 {
		if j.flags.propertyFile != "" {
			return fmt.Errorf("%s holds no properties", j.flags.propertyFile)
		}
		// Only now is it known what a pipe held.
		if !format.Of(j.model).Targets && model.Game().Flat().Targets().Len() == 0 {
			return errNoProperty
		}
		properties = []sgnb.Property{{Text: targetsQuestion}}
		check = func(string) (*sgnb.Result, error) { return model.Game().Solve(options...) }
	}
	var reported []*sgnb.Result
	for i, property := range properties {
		rec := built
		rec.Name, rec.Property = property.Name, property.Text
		start := time.Now()
		result, err := check(property.Text)
		rec.SolveSeconds = time.Since(start).Seconds()
		switch {
		case err == nil:
			rec.setResult(result)
			j.remark(result)
		case isStop(err):
			rec.setStopped(err, model.Type() == "csg")
			j.stopped = true
		case len(properties) == 1:
			return err
		default:
			rec.Status, rec.Error = "refused", err.Error()
			j.fail(err)
		}
		if err := j.print(rec, result); err != nil {
			return err
		}
		if result != nil {
			j.export(result, func(path string) string { return numbered(path, i+1, len(properties)) })
			if j.flags.html != "" {
				reported = append(reported, result)
			}
		}
	}
	if reported != nil {
		return sgnb.Report(reported...).Save(j.flags.html)
	}
	return nil
}

// remark notes a run that stopped early, and warns of what its numbers do not show.
func (j *solveJob) remark(result *sgnb.Result) {
	warn(j.stderr, result.Warnings())
	if result.Flat().Upper == nil {
		lacks := "no upper bound"
		if math.IsNaN(result.Bounds().Lower) {
			lacks = "no bounds"
		}
		warn(j.stderr, []string{"the method vi gives " + lacks + ", so its value may be far from the true one"})
	}
	j.stopped = j.stopped || endedEarly(result.Status())
}

func (j *solveJob) fail(err error) {
	if err == nil {
		return
	}
	fmt.Fprintln(j.stderr, "sgnb:", err)
	if isStop(err) {
		j.stopped = true
	} else {
		j.failed = true
	}
}

func (j *solveJob) export(result *sgnb.Result, pathFor func(string) string) {
	if j.flags.values != "" {
		j.fail(result.Save(pathFor(j.flags.values)))
	}
	if j.flags.certificate != "" {
		j.fail(j.certify(result, pathFor(j.flags.certificate)))
	}
	paths := []string{game.Maximizer: j.flags.strategy, game.Minimizer: j.flags.opponentsStrategy}
	if result.Coalition() == game.Minimizer {
		slices.Reverse(paths)
	}
	for side, path := range paths {
		if path == "" {
			continue
		}
		strategy, err := result.Strategy(game.Player(side))
		if err == nil {
			if !strategy.Optimal() {
				warn(j.stderr, []string{"the strategy in " + pathFor(path) + " achieves its guarantee, but is not shown to be optimal"})
			}
			err = strategy.Save(pathFor(path))
		}
		j.fail(err)
	}
}

func (j *solveJob) certify(result *sgnb.Result, path string) error {
	proof, err := result.Certificate()
	if err != nil {
		return err
	}
	claim := proof.Claim()
	warn(j.stderr, slices.DeleteFunc(slices.Clone(claim.Warnings), func(w string) bool { return slices.Contains(result.Warnings(), w) }))
	if err := proof.Save(path); err != nil || j.flags.json {
		return err
	}
	_, err = fmt.Fprintf(j.stdout, "  %-8s %v, by the certificate %s\n", "proved", claim.Bounds, path)
	return err
}
