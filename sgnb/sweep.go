package sgnb

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/sgnb/internal/words"
)

const (
	sweepOptions   = "Over OverRange Workers Title " + solverOptions
	maxSweepPoints = 1_000_000
)

// sweepConfig is what the options of a sweep add up to.
type sweepConfig struct {
	axes    []charts.Axis
	workers int
	also    []string
}

// Over gives a sweep a parameter and its values. A sweep has one or two.
func Over(name string, values ...float64) Option {
	values = slices.Clone(values)
	return Option{"Over", func(c *config) error { return c.addAxis(name, values) }}
}

// OverRange is Over with the values first, first+step, and so on up to last.
func OverRange(name string, first, last, step float64) Option {
	return Option{"OverRange", func(c *config) error {
		// The slack keeps last in the range when the division falls just short.
		steps := math.Floor((last-first)/step + 1e-9)
		if !(steps >= 0 && steps < maxSweepPoints) || math.IsInf(step, 0) {
			return fmt.Errorf("steps of %v do not take %s from %v to %v within %s", step, name, first, last, words.Count(maxSweepPoints, "point"))
		}
		// Rounding makes 3 × 0.1 the 0.3 that was meant.
		decimals := max(0, 13-int(math.Floor(math.Log10(max(math.Abs(first), math.Abs(last), math.Abs(step))))))
		values := make([]float64, int(steps)+1)
		for i := range values {
			if rounded, _ := strconv.ParseFloat(strconv.FormatFloat(first+float64(i)*step, 'f', decimals, 64), 64); rounded != 0 {
				values[i] = rounded
			}
		}
		return c.addAxis(name, values)
	}}
}

func (c *config) addAxis(name string, values []float64) error {
	switch {
	case len(values) == 0:
		return fmt.Errorf("the parameter %q has no values", name)
	case slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }):
		return fmt.Errorf("the parameter %q has a value that is not finite", name)
	case slices.ContainsFunc(c.axes, func(a charts.Axis) bool { return a.Name == name }):
		return fmt.Errorf("the parameter %q is given twice", name)
	}
	c.axes = append(c.axes, charts.Axis{Name: name, Values: values})
	return nil
}

// Workers sets how many points of a sweep are solved at once. The default is the
// number of cores. Given to the function Sweep, it also lets that many calls of
// the callback run at once, which must then share no variable that they change.
func Workers(n int) Option {
	return atLeast("Workers", n, 1, func(c *config) *int { return &c.workers })
}

// Sweep builds and solves a game for each value of one parameter, or each pair
// of two. With one parameter, y is 0. It calls build for one point at a time, in
// order, and solves the games in parallel. An error or a panic in build fails that
// point only, and an interrupt keeps the points solved so far.
//
// Over or OverRange gives each parameter. Sweep also takes Workers, Title, and
// the options of Solve but for Trace and NoTrace. Under Workers(2) or more,
// build must be safe for concurrent use.
func Sweep(build func(x, y float64) (*Game, error), options ...Option) (*SweepResult, error) {
	c, err := configure("Sweep", sweepOptions+objectiveOptions+rewardOptions, options)
	if err != nil {
		return nil, err
	}
	if build == nil {
		return nil, errors.New("there is no function that builds the games")
	}
	return sweep(c, c.workers == 0, []Property{{}}, build, func(g *Game, _ string) (*Result, error) { return g.solve(c) })
}

// sweep builds each point once, and solves it for each property. If inTurn is set, only the solving runs in parallel.
func sweep[Built any](
	c *config, inTurn bool, properties []Property, build func(x, y float64) (Built, error), solve func(b Built, property string) (*Result, error),
) (*SweepResult, error) {
	s, err := planSweep(c, properties)
	if err != nil {
		return nil, err
	}
	c.noTrace, c.quiet = true, true
	report := func(done int) {
		host.Progress(fmt.Sprintf("sweeping: %s of %s", words.Grouped(done), words.Count(len(s.Points), "point")))
	}
	report(0)
	defer host.Progress("")
	var workers sync.WaitGroup
	var done atomic.Int64
	busy := make(chan struct{}, cmp.Or(min(c.workers, len(s.Points)), runtime.GOMAXPROCS(0)))
	for points := range slices.Chunk(s.Points, len(properties)) {
		if busy <- struct{}{}; c.ctx.Err() != nil {
			for i := range points {
				points[i].Err = fmt.Errorf("not solved: %w", c.ctx.Err())
			}
			<-busy
			continue
		}
		var built Built
		var buildTime time.Duration
		buildOnce := sync.OnceValue(func() error {
			defer func(start time.Time) { buildTime = time.Since(start) }(time.Now())
			return guarded(func() (err error) { built, err = build(points[0].X, points[0].Y); return err })
		})
		if inTurn {
			_ = buildOnce() // its error is kept
		}
		workers.Go(func() {
			defer func() { <-busy }()
			for i := range points {
				var r *Result
				p := &points[i]
				if p.Err = buildOnce(); p.Err == nil {
					p.Err = guarded(func() (err error) { r, err = solve(built, p.Property.Text); return err })
				}
				if p.BuildTime = buildTime; p.Err == nil {
					p.record(r)
				}
				report(int(done.Add(1)))
			}
		})
	}
	workers.Wait()
	return s, s.draw(c)
}

// guarded returns the error or the panic of work.
func guarded(work func() error) (err error) {
	if panicked := host.Guarded(func() { err = work() }); panicked != nil {
		return panicked
	}
	return err
}

func planSweep(c *config, properties []Property) (*SweepResult, error) {
	if len(c.axes) != 1 && len(c.axes) != 2 {
		return nil, optionErrorf("a sweep takes one or two parameters from Over or OverRange, not %d", len(c.axes))
	}
	s := &SweepResult{Parameters: []string{c.axes[0].Name}, properties: len(properties)}
	xs, ys := c.axes[0].Values, []float64{0}
	if len(c.axes) == 2 {
		s.Parameters, ys = append(s.Parameters, c.axes[1].Name), c.axes[1].Values
	}
	if len(xs) > maxSweepPoints/len(ys)/len(properties) {
		return nil, optionErrorf("a sweep of %d by %d has more than %s", len(xs), len(ys)*len(properties), words.Count(maxSweepPoints, "point"))
	}
	for _, x := range xs {
		for _, y := range ys {
			for _, property := range properties {
				s.Points = append(s.Points, SweepPoint{X: x, Y: y, Property: property, Bounds: unknownBounds()})
			}
		}
	}
	return s, c.validSettings()
}
