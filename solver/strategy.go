package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// Strategy is a way for one player to choose, with what it is sure to achieve.
type Strategy struct {
	Player game.Player
	// Guarantee holds, for play that starts in each state, the probability or
	// reward that the strategy secures whatever the other player does: at
	// least that for the maximizing player, and at most that for the other.
	Guarantee []float64
	// Optimal says that at every state the guarantee is proved to be within 2ε of
	// the value (2ε times the value, under relative precision or for a reward over 1).
	Optimal bool

	game     *game.Game
	schedule schedule
	// mixes takes the place of schedule in a concurrent game.
	mixes *mixing
}

// Choice returns the choice to make in state after step steps, or -1 if the
// state is not the player's or the game is concurrent.
func (s *Strategy) Choice(state, step int) int {
	if state < 0 || state >= len(s.Guarantee) || s.mixes != nil || s.game.Owner(state) != s.Player {
		return -1
	}
	return int(s.schedule.at(step)[state])
}

// Mix returns the probability of each of the player's moves in state after step
// steps, in the order of game.Game.Matrix. It is nil if there is no such state.
// The guarantee is for these numbers divided by their sum, which is 1 but for rounding.
func (s *Strategy) Mix(state, step int) []float64 {
	if state < 0 || state >= len(s.Guarantee) {
		return nil
	}
	if s.mixes != nil {
		return slices.Clone(s.mixes.at(state, step))
	}
	if s.game.Owner(state) != s.Player {
		return []float64{1}
	}
	first, end := s.game.Choices(state)
	mix := make([]float64, end-first)
	mix[s.Choice(state, step)-first] = 1
	return mix
}

// Horizon returns the step from which the choices no longer change. It is 0 for
// a strategy that does not depend on the step.
func (s *Strategy) Horizon() int {
	if s.mixes != nil && len(s.mixes.phases) > 1 {
		return s.mixes.phases[len(s.mixes.phases)-1].from
	}
	for i := len(s.schedule) - 1; i > 0; i-- {
		for state, choice := range s.schedule[i].choices {
			if choice != s.schedule[i-1].choices[state] && s.game.Owner(state) == s.Player {
				return s.schedule[i].from
			}
		}
	}
	return 0
}

// Strategy finds a strategy for player, and proves its guarantee by solving the
// game with the strategy fixed. Unless the method was Exact, that takes two
// runs of SVI, and tighter ones if the guarantee falls short.
//
// Together these runs get the TimeLimit of r. Each gets as many iterations as r took
// if a limit stopped r, and otherwise four times its MaxIterations, but 1,000 at
// least. If they stop early, or ctx ends, the guarantee still holds but may be
// weak, and Optimal is false.
func (r *Result) Strategy(ctx context.Context, player game.Player) (*Strategy, error) {
	if r == nil || r.Game == nil {
		return nil, fmt.Errorf("%w: there is no result to take a strategy from", ErrSettings)
	}
	if player > game.Minimizer {
		return nil, fmt.Errorf("%w: player %d is neither Maximizer nor Minimizer", ErrSettings, uint8(player))
	}
	if r.ends != nil {
		return r.strategyBetween(ctx, player)
	}
	if err := r.Objective.validate(); err != nil {
		return nil, err
	}
	if r.Rational != nil {
		return r.strategyFrom(r, r.choices, player, r.side(player)), nil
	}
	ctx, cancel := limited(ctx, r.Settings.TimeLimit)
	defer cancel()
	if r.Game.Concurrent() {
		return r.mixedStrategy(ctx, player)
	}
	settings := r.strategySettings()
	var strategy *Strategy
	// A choice that is off by little can add up over a long play, so later attempts
	// look more closely, and the last lets strategy iteration choose.
	for _, attempt := range []struct {
		share  float64
		direct bool
	}{{1.0 / 4, false}, {1.0 / 4096, false}, {1.0 / 4, true}} {
		settings.Epsilon = max(r.Settings.withDefaults().Epsilon*attempt.share, minEpsilon)
		solved, err := solve(ctx, r.Game, r.Objective, settings, plan{strategies: true, direct: attempt.direct})
		if err != nil {
			return nil, err
		}
		chooser := solved
		if solved.unbounded != nil && player != r.Objective.reacher() {
			// What holds the reacher back for ever does so for any number of steps.
			chooser = solved.unbounded
		}
		chooser.Settings.TimeLimit, chooser.Settings.Progress = 0, inPhase(method.InGuarantee, r.Settings.Progress)
		guarantee, status, err := chooser.guarantee(ctx, player)
		if err != nil {
			return nil, err
		}
		stopped := solved.Status.interrupted() || status.interrupted()
		if strategy == nil || !stopped {
			strategy = r.strategyFrom(solved, chooser.choices, player, guarantee)
		}
		if strategy.Optimal || stopped {
			break
		}
	}
	return strategy, nil
}

// strategySettings returns those of the search for a strategy, but for its precision.
func (r *Result) strategySettings() Settings {
	const leastIterations, closer = 1000, 4
	settings := Settings{Relative: r.Settings.Relative, Progress: inPhase(method.InStrategy, r.Settings.Progress)}
	if r.Status.interrupted() {
		// The search must leave time for the guarantee.
		settings.MaxIterations, settings.TimeLimit = max(r.Iterations, leastIterations), r.Settings.TimeLimit/2
	} else if limit := r.Settings.MaxIterations; limit > 0 {
		settings.MaxIterations = max(closer*min(limit, math.MaxInt/closer), leastIterations)
	}
	return settings
}

// inPhase reports all the progress of a run as one phase of a larger task.
func inPhase(phase string, report func(Progress)) func(Progress) {
	if report == nil {
		return nil
	}
	return func(p Progress) {
		p.Phase = phase
		report(p)
	}
}

func (s Status) interrupted() bool { return s == IterationLimit || s == TimeLimit || s == Cancelled }

// side returns the bounds that player wants to be sure of.
func (r *Result) side(player game.Player) []float64 {
	if player == r.Objective.Maximizing {
		return r.Lower
	}
	return r.Upper
}

func (r *Result) strategyFrom(solved *Result, choices schedule, player game.Player, guarantee []float64) *Strategy {
	s := &Strategy{Player: player, Guarantee: slices.Clone(guarantee), game: r.Game, schedule: choices}
	if len(s.schedule) == 0 {
		s.schedule = schedule{{choices: r.Game.Raw().ChoiceStart[:len(guarantee)]}}
	}
	s.Optimal = solved.Rational != nil || r.closeTo(guarantee, solved.side(opponent(player)))
	return s
}

// closeTo reports whether a guarantee is within the precision of r of a limit on the value, at every state.
func (r *Result) closeTo(guarantee, limits []float64) bool {
	precision := r.Settings.withDefaults().precision(r.Objective.Measure)
	for state, limit := range limits {
		if !precision.Met(min(limit, guarantee[state]), max(limit, guarantee[state])) {
			return false
		}
	}
	return true
}

// guarantee bounds what player achieves with the choices of r.
func (r *Result) guarantee(ctx context.Context, player game.Player) ([]float64, Status, error) {
	o := r.Objective
	if o.Bounded && !r.Status.interrupted() {
		// Backward induction picks the very choices that its bounds were computed for.
		return r.side(player), r.Status, nil
	}
	if o.Bounded || o.FirstStep > 0 {
		return r.guaranteeBySteps(ctx, player)
	}
	fixed, err := r.fixed(player, 0)
	if err != nil {
		return nil, "", err
	}
	rest, err := Solve(ctx, fixed, o, r.Settings)
	if err != nil {
		return nil, "", err
	}
	return rest.side(player), rest.Status, nil
}

// fixed returns the game in which player always makes the choices that r has for a step.
func (r *Result) fixed(player game.Player, step int) (*game.Game, error) {
	choices := r.choices.at(step)
	return r.Game.Fix(func(state int) int {
		if r.Game.Owner(state) != player {
			return -1
		}
		return int(choices[state])
	})
}

// guaranteeBySteps evaluates the choices from FirstStep on by solving, and those before by induction.
func (r *Result) guaranteeBySteps(ctx context.Context, player game.Player) ([]float64, Status, error) {
	rest := &Result{Game: r.Game, Objective: r.Objective, Settings: r.Settings}
	d, m := newInduction(r.Game, r.Objective, r.Settings), newMonitor(ctx, rest)
	// Without a full schedule, only what is decided at the start is sure.
	rest.Lower, rest.Upper = d.SureLower, d.SureUpper
	if r.Status.interrupted() {
		return rest.side(player), r.Status, nil
	}
	tail := r.Objective
	tail.FirstStep = 0
	fixed, err := r.fixed(player, r.Objective.FirstStep)
	if err != nil {
		return nil, "", err
	}
	solved, err := Solve(ctx, fixed, tail, r.Settings)
	if err != nil {
		return nil, "", err
	}
	d.Game.Lower, d.Game.Upper = solved.Lower, solved.Upper
	for step := r.Objective.FirstStep - 1; step >= 0; step-- {
		if m.Stopped() {
			return rest.side(player), m.status, nil
		}
		d.Follow(step, player == r.Objective.Maximizing, r.choices.at(step))
	}
	rest.Lower, rest.Upper = d.Game.Lower, d.Game.Upper
	return rest.side(player), solved.Status, nil
}
