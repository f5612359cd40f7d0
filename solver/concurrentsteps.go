package solver

import (
	"slices"

	"github.com/sgnb/sgnb/solver/internal/concurrent"
	"github.com/sgnb/sgnb/solver/internal/induction"
)

// mixSteps makes d solve a matrix game at each state, and returns where it leaves the mixes of a step.
func mixSteps(d *induction.Induction, result *Result) [2]concurrent.Mixes {
	g := concurrent.New(&d.Game, result.Game, result.Objective.Maximizing)
	slack := concurrent.Slack(result.Settings.precision(result.Objective.Measure))
	halves := [2]*concurrent.Game{g, g.Twin()}
	d.Mixed = func(half int, s int32) (lower, upper float64) { return halves[half].Step(s, slack) }
	return g.Mixes
}

// solveConcurrentTail is solveTail for a concurrent game.
func solveConcurrentTail(d *induction.Induction, result *Result, m *monitor, settings Settings, p plan) error {
	tail := newConcurrentRun(result.Game, result.Objective, settings, m, p)
	d.Game.Lower, d.Game.Upper = tail.Lower, tail.Upper
	return tail.solve(p)
}

// reportSteps completes the phases after an induction, and gives their player the bounds that they are sure of.
func (x *mixing) reportSteps(d *induction.Induction, result *Result, long *longBound, finished bool) error {
	o, closed := result.Objective, long != nil && long.closed
	if len(x.phases) == 0 {
		if err := d.Record(0, nil); err != nil {
			return err
		}
	}
	slices.Reverse(x.phases)
	played := &Result{Objective: o, Lower: d.Game.Lower, Upper: d.Game.Upper}
	switch {
	case finished:
		result.Lower, result.Upper = played.Lower, played.Upper
		return nil
	case !closed:
		// Without mixes for all the steps, only what is decided at the start is sure.
		start := newInduction(result.Game, o, result.Settings)
		played.Lower, played.Upper = start.SureLower, start.SureUpper
	case x.player == o.reacher():
		// It plays as if it had only the steps that were done. What comes after can only help.
		for i := range x.phases {
			x.phases[i].from = max(x.phases[i].from-(o.LastStep-long.done), 0)
		}
	default:
		// What holds the reacher back for ever does so for any number of steps.
		settings := result.Settings
		o.Bounded, o.LastStep, x.phases, settings.Epsilon = false, 0, nil, long.unbounded.Settings.Epsilon
		var err error
		if played, err = solve(long.monitor.ctx, result.Game, o, settings, plan{mixes: x}); err != nil {
			return err
		}
	}
	copy(result.side(x.player), played.side(x.player))
	return nil
}
