package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/concurrent"
	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// validateConcurrent refuses what makes no sense in a concurrent game.
func validateConcurrent(g *game.Game, o Objective, m Method) error {
	const largestSum = 1e300
	unsupported := func(problem string) error {
		return fmt.Errorf("%w: %w: %s", ErrSettings, errors.ErrUnsupported, problem)
	}
	switch {
	case m == Exact:
		return unsupported("the method exact cannot solve a concurrent game, whose value may be irrational; use the method svi")
	case m == SVIPaper:
		return unsupported("the method svi-paper follows the paper, and the paper has no concurrent games; use the method svi")
	case !o.signed(g):
		return nil
	case !o.Bounded:
		return unsupported(fmt.Sprintf("the rewards %q are negative in places, so they need a step bound", o.rewards(g).Name))
	}
	for _, reward := range slices.Concat(o.rewards(g).State, o.rewards(g).Choice) {
		if math.Abs(reward)*(float64(o.LastStep)+1) > largestSum {
			return fmt.Errorf("%w: the rewards %q have both signs, and their sum could pass %v", ErrTooLarge, o.rewards(g).Name, largestSum)
		}
	}
	return nil
}

// signed reports whether o asks about rewards of which some are negative.
func (o Objective) signed(g *game.Game) bool {
	if !g.Concurrent() || o.Measure == Probability {
		return false
	}
	r, negative := o.rewards(g), func(reward float64) bool { return reward < 0 }
	return slices.ContainsFunc(r.State, negative) || o.Measure != InstantReward && slices.ContainsFunc(r.Choice, negative)
}

func (o Objective) sideOf(player game.Player) concurrent.Side {
	if player == o.Maximizing {
		return concurrent.High
	}
	return concurrent.Low
}

// concurrentRun is the solving of one unbounded objective in a concurrent game.
type concurrentRun struct {
	*concurrent.Game
	objective Objective
	settings  Settings
	monitor   *monitor
	task      concurrent.Task
	// playing lists the states where play goes on, and open those of them that graph analysis left undecided.
	playing, open []int32
}

// newConcurrentRun does the graph analysis.
func newConcurrentRun(g *game.Game, o Objective, settings Settings, m *monitor, p plan) *concurrentRun {
	n := g.NumStates()
	played := &interval.Game{
		Graph: arena(g, o.Maximizing), Probability: g.Raw().Probability, Rewards: o.rewards(g),
		Ceiling: o.ceiling(), Tiny: settings.tiny(), Lower: make([]float64, n), Upper: make([]float64, n),
	}
	r := &concurrentRun{Game: concurrent.New(played, g, o.Maximizing), objective: o, settings: settings, monitor: m}
	for s, class := range o.decided(n) {
		if class == graph.Open {
			r.Upper[s], r.playing = r.Ceiling, append(r.playing, int32(s))
		} else if o.Measure == Probability && o.Goal.Has(s) {
			r.Lower[s], r.Upper[s] = 1, 1
		}
	}
	r.task = concurrent.Task{Reacher: o.sideOf(o.reacher()), Stop: m.Stopped}
	if p.mixes != nil {
		r.task.Risk = min(settings.Epsilon, 0.1) / float64(4*n)
	}
	r.open = r.Classify(r.task)
	const searches = 4 // for the reverse graph, the SCCs, and each of two extreme values
	m.Worked(method.InGraph, searches*int64(len(r.Successor)))
	for s, lower := range r.Lower {
		if lower == r.Upper[s] {
			m.Credit(method.Use{Technique: method.ByGraph, States: n - len(r.open), Example: int32(s), Since: m.iterations})
			break
		}
	}
	return r
}

func (r *concurrentRun) view() view {
	return view{
		bounds:   func(s int) (lower, upper float64) { return r.Lower[s], r.Upper[s] },
		describe: func(step *Step, _ []int) { step.Gap = interval.WidestGap(r.Lower, r.Upper, r.Ceiling) },
	}
}

func solveConcurrent(result *Result, m *monitor, p plan) error {
	r := newConcurrentRun(result.Game, result.Objective, result.Settings, m, p)
	m.begin(r.view(), len(r.open), func(i int) int { return int(r.open[i]) })
	err := r.solve(p)
	result.Lower, result.Upper = r.Lower, r.Upper
	return err
}

// solve narrows the bounds. If mixes are wanted, their player's bounds become their guarantee.
func (r *concurrentRun) solve(p plan) error {
	m, settings := r.monitor, r.settings
	m.ask()
	m.Phase(method.InSweeps)
	v := concurrent.NewSolver(r.Game, concurrent.Options{
		Task: r.task, Precision: settings.precision(r.objective.Measure), Bound: r.bound,
		Cure: settings.Method == SVI && !settings.WholeGame, Whole: settings.WholeGame, Eager: settings.Enough != nil,
	}, m)
	if settings.Method == VI {
		r.estimate(v)
		return nil
	}
	v.Solve(r.open)
	m.untallied, m.stalled = v.Untallied, v.Stalled
	if p.mixes != nil {
		return r.guarantee(p.mixes)
	}
	return nil
}

// estimate runs VI, and leaves its estimates in both bounds.
func (r *concurrentRun) estimate(v *concurrent.Solver) {
	values, change, settled := r.Lower, 0.0, v.Precision
	if settled.Width = r.settings.Epsilon; r.task.Reacher == concurrent.Low {
		values = r.Upper
	}
	// A cost has no estimate until it has a finite one.
	bounds := func(s int) (lower, upper float64) {
		if values[s] > math.MaxFloat64 {
			return r.Lower[s], r.Lower[s]
		}
		return values[s], values[s]
	}
	r.monitor.watch(view{bounds, func(step *Step, _ []int) { step.Gap = change }})
	if len(r.open) > 0 {
		v.Estimate(r.open, settled, &change)
	}
	for s := range values {
		r.Lower[s], r.Upper[s] = bounds(s)
	}
}

// bound solves an MDP as part of the run.
func (r *concurrentRun) bound(mdp concurrent.MDP, epsilon float64, sweeps int) (lower, upper []float64, work int64) {
	settings := Settings{Epsilon: epsilon}
	if r.settings.Progress != nil {
		settings.Progress = func(Progress) { r.monitor.Stopped() }
	}
	solved, err := r.solveMDP(r.monitor.ctx, mdp, settings, plan{sweeps: sweeps, frugal: true})
	if r.monitor.Stopped(); err != nil {
		return nil, nil, 0
	}
	r.monitor.Worked(method.InCure, solved.worked)
	return solved.Lower, solved.Upper, solved.worked
}

func (r *concurrentRun) solveMDP(ctx context.Context, mdp concurrent.MDP, settings Settings, p plan) (*Result, error) {
	o := Objective{Goal: game.SetOf(mdp.Won), Safety: r.objective.Safety, Measure: r.objective.Measure}
	if o.Measure == Probability {
		o.Avoid = game.SetOf(mdp.Lost)
	}
	settings.Epsilon, settings.Relative = max(settings.Epsilon, minEpsilon), r.settings.Relative
	return solve(ctx, mdp.Game, o, settings, p)
}
