package solver

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/sgnb/sgnb/solver/internal/exact"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// A tie gets a second or two of arithmetic and a little for each state, or some milliseconds in haste.
const maxTieWork, tieWorkPerState, hastyTieWork = 2e9, 20e3, 10e6

// tie is a run of Exact that follows one which gave bounds.
type tie struct {
	// bounds is that run, and wanted the states that matter; nil means all.
	bounds *Result
	wanted []int
	hasty  bool
	// found receives the values that became known, even if not all did.
	found []*big.Rat
}

// work returns how much arithmetic Exact may do for some undecided states. A nil tie is a run on its own.
func (t *tie) work(states int) int64 {
	switch {
	case t == nil:
		return maxExactWork
	case t.hasty:
		return hastyTieWork
	}
	return maxTieWork + tieWorkPerState*int64(min(states, maxExactStates))
}

// Exactly looks for the exact values of some states, or of all if states is nil. Close
// bounds in r often lead to them at once, in a game of any size. Otherwise it does a
// small part of the work that the method Exact may do, or hardly any if hasty, and gives up.
//
// values has an entry for every state, which is nil if the value is infinite or was not
// found. If all were, whole is the result as that method gives it. Giving up is no
// error, and nor is the end of ctx. An error wraps ErrSettings. In a concurrent game,
// whose values may be irrational, it always gives up.
func (r *Result) Exactly(ctx context.Context, states []int, hasty bool) (values []*big.Rat, whole *Result, err error) {
	if r == nil || r.Game == nil || r.ends != nil || len(r.Lower) != r.Game.NumStates() || len(r.Upper) != len(r.Lower) {
		return nil, nil, fmt.Errorf("%w: exact values need a result of Solve that has both bounds", ErrSettings)
	}
	for _, s := range states {
		if s < 0 || s >= len(r.Lower) {
			return nil, nil, fmt.Errorf("%w: there is no state %d; the game has %d", ErrSettings, s, len(r.Lower))
		}
	}
	if r.Game.Concurrent() {
		return make([]*big.Rat, len(r.Lower)), nil, nil
	}
	t := &tie{bounds: r, wanted: states, hasty: hasty, found: make([]*big.Rat, len(r.Lower))}
	settings := Settings{Method: Exact, Name: r.Settings.Name, MaxIterations: r.Settings.MaxIterations, Trace: r.Settings.Trace}
	if report, start := r.Settings.Progress, r.Game.Initial(); report != nil {
		settings.Progress = func(p Progress) {
			p.Phase, p.Lower, p.Upper = method.InTie, r.Lower[start], r.Upper[start]
			report(p)
		}
	}
	whole, err = solve(ctx, r.Game, r.Objective, settings, plan{tie: t})
	switch {
	case err != nil && !errors.Is(err, ErrTooLarge):
		return nil, nil, err
	case err != nil || whole.Rational == nil:
		return t.found, nil, nil
	}
	whole.Settings.Progress = r.Settings.Progress
	return whole.Rational, whole, nil
}

func (r *run) breakTie(t *tie, work int64) {
	for _, s := range r.open {
		// Negating is its own inverse.
		r.game.Lower[s], r.game.Upper[s] = r.outward(t.bounds.Lower[s], t.bounds.Upper[s])
	}
	wanted := r.open
	if t.wanted != nil {
		wanted = make([]int32, len(t.wanted))
		for i, s := range t.wanted {
			wanted[i] = int32(s)
		}
	}
	values, all := exact.BreakTie(&r.game, r.open, wanted, r.choices, work, r.monitor.exactBudget, r.monitor)
	if t.found = magnitudes(values); all {
		r.rational = values
	}
}
