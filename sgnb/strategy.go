package sgnb

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

var errNoStrategy = errors.New("there is no strategy: look at the error of the call that should have made it")

// Strategy tells one side what to play, and what that play is sure to achieve.
// As the last value of a cell it shows a table.
//
// In a concurrent game it draws its moves at random: see Mix.
//
// The strategy of a task has memory, so its states are those of Result.Product. Its methods
// also take a state of the game itself, which stands for play that starts there.
type Strategy struct {
	result  *Result
	raw     *solver.Strategy
	horizon int
}

func (s *Strategy) missing() bool { return s == nil || s.raw == nil }

// Strategy computes a strategy for Maximizer or Minimizer. If the run
// converged, it is within 2ε of optimal in every state. It takes the option
// Context; a search that is stopped early gives a strategy whose guarantee
// holds, but that need not be Optimal. The result of a filter or an expression has none.
func (r *Result) Strategy(side game.Player, options ...Option) (*Strategy, error) {
	c, err := configure("Strategy", "Context", options)
	if err != nil {
		return nil, err
	}
	if err := checkSide(side); err != nil {
		return nil, err
	}
	return r.strategy(c.ctx, side)
}

func (r *Result) strategy(ctx context.Context, side game.Player) (*Strategy, error) {
	if r.missing() {
		return nil, errNoResult
	}
	if r.isComputed() {
		return nil, errComputedPlay
	}
	r = r.Product()
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.strategies[side] != nil {
		return r.strategies[side], nil
	}
	host.Progress(fmt.Sprintf("finding %v's strategy", side))
	defer host.Progress("")
	raw, err := r.raw.Strategy(ctx, side)
	if err != nil {
		return nil, fmt.Errorf("finding %v's strategy: %w", side, err)
	}
	s := &Strategy{r, raw, raw.Horizon()}
	// One that was cut short is sound, but the next call should try again.
	if ctx.Err() == nil {
		r.strategies[side] = s
	}
	return s, nil
}

// Player returns the side that the strategy is for.
func (s *Strategy) Player() game.Player {
	if s.missing() {
		return Maximizer
	}
	return s.raw.Player
}

// Optimal reports whether the guarantee is within 2ε of the value in every state.
func (s *Strategy) Optimal() bool { return !s.missing() && s.raw.Optimal }

// Horizon returns the step from which the actions no longer depend on the step.
// It is 0 unless the objective has a step bound.
func (s *Strategy) Horizon() int {
	if s.missing() {
		return 0
	}
	return s.horizon
}

// Action returns the action to play in the one state that selector picks. Under
// a step bound or a task, that is the action at the start of play; see ActionAt and ActionAfter.
func (s *Strategy) Action(selector string) (string, error) { return s.ActionAt(selector, 0) }

// ActionAt returns the action to play in a state after the given number of steps.
func (s *Strategy) ActionAt(selector string, step int) (string, error) {
	state, err := s.stateAt(selector, step)
	if err != nil {
		return "", err
	}
	return s.actionIn(state, step, selector)
}

func (s *Strategy) stateAt(selector string, step int) (int, error) {
	if s.missing() {
		return 0, errNoStrategy
	}
	state, err := s.result.selectWithMemory(selector)
	if err != nil {
		return 0, err
	}
	if step < 0 {
		return 0, fmt.Errorf("the step %d is negative", step)
	}
	if step > 0 && s.result.task() != nil {
		return 0, errors.New("the action for a task depends on what is left of it, not on the step; use ActionAfter, or Action with a state of Product")
	}
	return state, nil
}

func (s *Strategy) actionIn(state, step int, selector string) (string, error) {
	if s.isMixed() {
		if moves := s.movesIn(state, step); len(moves) == 1 {
			return moves[0].Move, nil
		}
		return "", fmt.Errorf("in state %q the strategy draws its move at random (%s); use Mix", selector, s.mixText(state, step))
	}
	if owner := s.result.raw.Game.Owner(state); owner != s.raw.Player {
		return "", fmt.Errorf("state %q belongs to %v, and this strategy is %v's", selector, owner, s.raw.Player)
	}
	return s.result.actionName(state, s.raw.Choice(state, step)), nil
}

// Actions maps each state where the side has a choice to its action at the
// start of play. The option Fix takes such a map. For a task, the states are those of
// Result.Product, so only that result's Simulate, Path and Chain take the map.
// In a concurrent game it leaves out the states where the move is drawn at random (see Mix),
// and a move that both sides have comes after its player, as in "Maximizer:left".
func (s *Strategy) Actions() map[string]string {
	actions := map[string]string{}
	for _, state := range s.decidingStates() {
		if action, err := s.actionIn(state, 0, ""); err == nil {
			actions[s.result.raw.Game.StateName(state)] = s.forFix(state, action)
		}
	}
	return actions
}

// Guarantee returns the probability or the expected reward that the strategy is sure of from the
// initial state, whatever the opponent does: at least this for the side that
// wants the objective, and at most this for the other.
func (s *Strategy) Guarantee() float64 {
	if s.missing() {
		return math.NaN()
	}
	return s.raw.Guarantee[s.result.raw.Game.Initial()]
}

// GuaranteeAt returns the guarantee for play that starts in the one state that selector picks.
func (s *Strategy) GuaranteeAt(selector string) (float64, error) {
	if s.missing() {
		return math.NaN(), errNoStrategy
	}
	state, err := s.result.selectWithMemory(selector)
	if err != nil {
		return math.NaN(), err
	}
	return s.raw.Guarantee[state], nil
}

// decidingStates lists the side's states that have several actions, or had before Fix.
func (s *Strategy) decidingStates() []int {
	if s.missing() {
		return nil
	}
	var states []int
	g := s.result.raw.Game
	for state := range g.NumStates() {
		_, fixed := s.result.fixed[state]
		first, end := g.Choices(state)
		chooses := g.Owner(state) == s.raw.Player && (end-first > 1 || fixed)
		if s.isMixed() {
			chooses = countMoves(g, state, s.raw.Player) > 1
		}
		if chooses && !s.result.isDecided(state) {
			states = append(states, state)
		}
	}
	return states
}

// lastChange returns the last step at which the action can change.
func (s *Strategy) lastChange() int {
	if o := s.result.raw.Objective; o.Bounded {
		// Nothing is played at the last step.
		return min(s.horizon, max(o.LastStep-1, 0))
	}
	return s.horizon
}

// schedule gives a mix in words, which is only for people.
func (s *Strategy) schedule(state int) (actions []format.TimedAction) {
	for step, previous := 0, -1; step <= s.lastChange(); step++ {
		if s.isMixed() {
			if text := s.mixText(state, step); step == 0 || text != actions[len(actions)-1].Action {
				actions = append(actions, format.TimedAction{FromStep: step, Action: text})
			}
		} else if choice := s.raw.Choice(state, step); choice != previous {
			actions, previous = append(actions, format.TimedAction{FromStep: step, Action: s.result.actionName(state, choice)}), choice
		}
	}
	return actions
}

func (s *Strategy) wantsObjective() bool { return s.raw.Player == s.result.raw.Objective.Maximizing }
