package solver

import (
	"context"
	"fmt"
	"time"

	"github.com/sgnb/sgnb/solver/game"
)

// Solve bounds the value of objective o at every state of g: the probability or
// expected reward when o.Maximizing plays for it and the other player against it.
//
// The run ends when the bounds are as close as settings ask, when a limit in
// settings is reached, or when ctx ends. Stopping early is no error: the result
// then holds the valid bounds so far, and its Status gives the reason. An error
// wraps ErrSettings or ErrTooLarge. SVIPaper has no rewards, and its error for one
// also wraps [errors.ErrUnsupported]. So does that for SVIPaper or Exact on a concurrent
// game, and for negative rewards without a step bound.
//
// Apart from time limits and cancellation, the same input gives the same bounds
// on any number of cores, with or without a trace.
func Solve(ctx context.Context, g *game.Game, o Objective, settings Settings) (*Result, error) {
	return solve(ctx, g, o, settings, plan{})
}

// plan holds what only this package asks of a run.
type plan struct {
	// strategies asks for the choices of both players.
	strategies bool
	// direct makes SVI use strategy iteration on every component that allows it.
	direct bool
	// sweeps, if set, limits the work to that of so many sweeps of the whole game.
	sweeps int
	// frugal counts strategy iteration towards that limit too.
	frugal bool
	// tie, if not nil, gives Exact bounds to go by, and little work to spend.
	tie *tie
	// mixes, if not nil, receives a strategy in a concurrent game. Its player's bounds are then its guarantee.
	mixes *mixing
}

func solve(ctx context.Context, g *game.Game, o Objective, settings Settings, p plan) (*Result, error) {
	started := time.Now()
	if err := validate(g, o, settings); err != nil {
		return nil, err
	}
	settings = settings.withDefaults()
	ctx, cancel := limited(ctx, settings.TimeLimit)
	defer cancel()
	result := &Result{Game: g, Objective: o, Settings: settings}
	m := newMonitor(ctx, result)
	m.allowed = int64(p.sweeps) * int64(g.NumStates()+g.NumChoices()+len(g.Raw().Successor))
	if p.frugal {
		const trifle = 1 << 24
		m.mostWorked = max(m.allowed, trifle)
	}
	run := solveUnbounded
	if o.Bounded || o.FirstStep > 0 {
		run = solveBySteps
	} else if g.Concurrent() {
		run = solveConcurrent
	}
	if err := run(result, m, p); err != nil {
		return nil, err
	}
	m.finish()
	result.Duration = time.Since(started)
	return result, nil
}

// limited returns a context that ends with ctx or, unless it is 0, after the limit.
func limited(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit > 0 {
		return context.WithTimeout(orBackground(ctx), limit)
	}
	return orBackground(ctx), func() {}
}

func validate(g *game.Game, o Objective, settings Settings) error {
	if g == nil || g.NumStates() == 0 {
		return fmt.Errorf("%w: there is no game", ErrSettings)
	}
	if err := settings.Validate(); err != nil {
		return err
	}
	if settings.Trace != nil {
		for _, s := range settings.Trace.States {
			if s < 0 || s >= g.NumStates() {
				return fmt.Errorf("%w: the trace asks for state %d, but the game has %d states", ErrSettings, s, g.NumStates())
			}
		}
	}
	err := o.validate()
	if err == nil && o.Measure != Probability {
		err = o.validateReward(g, settings.Method)
	}
	if err == nil && g.Concurrent() {
		err = validateConcurrent(g, o, settings.Method)
	}
	return err
}

func solveUnbounded(result *Result, m *monitor, p plan) error {
	r := newRun(result.Game, result.Objective, result.Settings, m)
	m.begin(view{r.bounds, r.describe}, len(r.open), func(i int) int { return int(r.open[i]) })
	err := r.solve(p)
	r.report(result)
	return err
}
