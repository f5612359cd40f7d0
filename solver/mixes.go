package solver

import (
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/concurrent"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// mixing is one player's strategy in a concurrent game. A run that is given one fills it in.
type mixing struct {
	player game.Player
	// phases are in the order of play, once the run has ended.
	phases []mixPhase
	// ctx limits the check of the guarantee, which may outlast the search. The check ends with the status checked.
	ctx     context.Context
	checked Status
}

// mixPhase holds a mix for every state, from one step until the next phase begins.
type mixPhase struct {
	from int
	concurrent.Mixes
}

// precede extends phases that are being built backwards.
func (x *mixing) precede(from int, mixes concurrent.Mixes) error {
	const mostEntries = maxScheduleEntries / 2
	if last := len(x.phases) - 1; last >= 0 && slices.Equal(x.phases[last].Chances, mixes.Chances) {
		x.phases[last].from = from
		return nil
	}
	if (len(x.phases)+1)*len(mixes.Chances) > mostEntries {
		return fmt.Errorf("%w: the strategy changes with the step so often that it needs over %d entries", ErrTooLarge, mostEntries)
	}
	mixes.Chances = slices.Clone(mixes.Chances)
	x.phases = append(x.phases, mixPhase{from, mixes})
	return nil
}

func (x *mixing) at(state, step int) []float64 {
	next := sort.Search(len(x.phases), func(i int) bool { return x.phases[i].from > step })
	return x.phases[max(next-1, 0)].Of(int32(state))
}

// guarantee hands over the player's mixes, and replaces its bounds by what they are proved to secure.
func (r *concurrentRun) guarantee(x *mixing) error {
	side := r.objective.sideOf(x.player)
	mdp, err := r.Fix(r.playing, side)
	if err != nil {
		return fmt.Errorf("%w: the strategy cannot be checked: %w", ErrTooLarge, err)
	}
	settings := Settings{Epsilon: r.settings.Epsilon, MaxIterations: r.settings.MaxIterations}
	if report := r.settings.Progress; report != nil {
		start, states := r.monitor.result.Game.Initial(), r.NumStates()
		settings.Progress = func(p Progress) {
			report(Progress{Phase: method.InGuarantee, Iterations: p.Iterations, Solved: min(p.Solved, states), States: states, Lower: r.Lower[start], Upper: r.Upper[start]})
		}
	}
	solved, err := r.solveMDP(x.ctx, mdp, settings, plan{})
	if err != nil {
		return err
	}
	bounds, secured := r.Lower, solved.Lower
	if side == concurrent.Low {
		bounds, secured = r.Upper, solved.Upper
	}
	for i, s := range r.playing {
		bounds[s] = secured[i]
	}
	x.checked = solved.Status
	return x.precede(r.objective.FirstStep, r.Mixes[side])
}

// mixedStrategy is Strategy for a concurrent game.
func (r *Result) mixedStrategy(ctx context.Context, player game.Player) (*Strategy, error) {
	settings := r.strategySettings()
	settings.Progress = r.Settings.Progress
	if report := settings.Progress; report != nil {
		settings.Progress = func(p Progress) {
			if p.Phase != method.InGuarantee {
				p.Phase = method.InStrategy
			}
			report(p)
		}
	}
	var strategy *Strategy
	for _, share := range []float64{1.0 / 4, 1.0 / 4096} {
		settings.Epsilon = max(r.Settings.withDefaults().Epsilon*share, minEpsilon)
		x := &mixing{player: player, ctx: ctx}
		solved, err := solve(ctx, r.Game, r.Objective, settings, plan{mixes: x})
		if err != nil {
			return nil, err
		}
		found := &Strategy{Player: player, Guarantee: solved.side(player), game: r.Game, mixes: x}
		found.Optimal, x.ctx = r.closeTo(found.Guarantee, solved.side(opponent(player))), nil
		if strategy == nil || found.Optimal {
			strategy = found
		}
		if found.Optimal || r.Objective.Bounded || solved.Status == Stalled || solved.Status.interrupted() || x.checked.interrupted() {
			break
		}
	}
	return strategy, nil
}
