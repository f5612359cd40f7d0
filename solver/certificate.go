package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver/certificate"
	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/certify"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// Question returns the objective on g in the terms of [certificate.Check]. One that
// depends on the step has no certificate, nor has a concurrent game, and the error wraps [errors.ErrUnsupported].
func (o Objective) Question(g *game.Game) (certificate.Question, error) {
	if err := validate(g, o, Settings{}); err != nil {
		return certificate.Question{}, err
	}
	if g.Concurrent() {
		return certificate.Question{}, fmt.Errorf("%w: a concurrent game has no certificate", errors.ErrUnsupported)
	}
	if o.Bounded || o.FirstStep > 0 {
		return certificate.Question{}, fmt.Errorf("%w: an objective with a step bound has no certificate", errors.ErrUnsupported)
	}
	q := certificate.Question{Game: g, Goal: o.Goal, Avoid: o.Avoid, Maximizing: o.Maximizing}
	switch {
	case o.Measure == RewardToGoal:
		q.Kind, q.Rewards = certificate.RewardToGoal, *o.rewards(g)
	case o.Measure == TotalReward:
		q.Kind, q.Rewards = certificate.TotalReward, *o.rewards(g)
	case o.Safety:
		q.Kind = certificate.Safety
	}
	return q, nil
}

// Proof finds bounds that [certificate.Check] accepts for the objective's Question, and
// has it check them. They are not those of r, which are only where the search starts.
//
// They are as close as the settings of r ask, unless rounding prevents that or the search
// is stopped. It gets the TimeLimit of r afresh and, for each component, four times its
// MaxIterations in sweeps, but 1,000 at least. Then, or if ctx ends, the bounds are wider.
//
// A probability can be closer to 0 or 1 than ε or a float. If apart lists either, the bounds of the initial states
// keep off it where the value is not it. That can take long numbers, and fails beyond the 65,536 bits that a bound may have.
func (r *Result) Proof(ctx context.Context, apart ...float64) ([]certificate.Entry, error) {
	if r == nil || r.Game == nil {
		return nil, fmt.Errorf("%w: there is no result to prove", ErrSettings)
	}
	if r.ends != nil {
		return nil, fmt.Errorf("%w: a result between two objectives has no certificate", errors.ErrUnsupported)
	}
	q, err := r.Objective.Question(r.Game)
	if err != nil {
		return nil, err
	}
	ctx, cancel := limited(ctx, r.Settings.TimeLimit)
	defer cancel()
	task := r.proofTask()
	task.Stop = func() bool { return ctx.Err() != nil }
	if r.Objective.Measure == Probability {
		if slices.Contains(apart, math.Abs(task.Game.Floor)) {
			task.OffFloor = r.Game.InitialStates()
		}
		if slices.Contains(apart, task.Game.Ceiling) {
			task.OffCeiling = r.Game.InitialStates()
		}
	}
	proof := certify.Prove(task)
	if err := certificate.Check(q, proof); err != nil {
		return nil, fmt.Errorf("the proof that was found does not check, which is a bug in the solver: %w", err)
	}
	return proof, nil
}

// proofTask does the graph analysis again, for its choices. That is never cut short, as the rest builds on it.
func (r *Result) proofTask() certify.Task {
	const leastSweeps, mostSweeps, closer = 1000, 1 << 22, 4
	o, n := r.Objective, r.Game.NumStates()
	settings := Settings{Epsilon: r.Settings.Epsilon, Relative: r.Settings.Relative}.withDefaults()
	run := newRun(r.Game, o, settings, newMonitor(context.Background(), &Result{Game: r.Game, Objective: o, Settings: settings}))
	if run.game.Rewards == nil {
		run.keepZero()
	}
	task := certify.Task{
		Game: &run.game, Reverse: run.game.Reverse(), Open: run.open, Choices: run.choices, Precision: run.precision, MaxSweeps: mostSweeps,
		Ends: func(s int) bool { return o.Goal.Has(s) || o.Avoid.Has(s) },
	}
	task.Slow = slices.ContainsFunc(r.Techniques, func(t Technique) bool { return t.Name == method.ByStrategies || t.Name == method.ByWide })
	if limit := r.Settings.MaxIterations; limit > 0 {
		task.MaxSweeps = max(closer*min(limit, mostSweeps/closer), leastSweeps)
	}
	task.Near = func(s int32) (lower, upper float64) {
		lower, upper = 0, math.Inf(1)
		if len(r.Lower) == n {
			lower = r.Lower[s]
		}
		if len(r.Upper) == n {
			upper = r.Upper[s]
		}
		if o.negated() {
			return -upper, -lower
		}
		return lower, upper
	}
	return task
}
