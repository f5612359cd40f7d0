package game

import (
	"fmt"
	"math"
	"slices"
)

// Rewards is a reward structure. A step earns the reward of the state that it
// leaves, plus that of the choice made there.
type Rewards struct {
	// Name may be empty.
	Name string
	// State has an entry for each state, and Choice one for each choice. Nil means all zero.
	State, Choice []float64
}

// OfState returns the reward of a state.
func (r Rewards) OfState(state int) float64 {
	if r.State == nil {
		return 0
	}
	return r.State[state]
}

// OfChoice returns the reward of a choice, without that of its state.
func (r Rewards) OfChoice(choice int) float64 {
	if r.Choice == nil {
		return 0
	}
	return r.Choice[choice]
}

// Rewards returns the game's reward structures. The caller must not write to their slices.
func (g *Game) Rewards() []Rewards { return slices.Clone(g.rewards) }

// WithRewards returns the same game with the given reward structures in place of
// its own. It takes over their slices. Every reward must be finite and, unless the game is concurrent, not negative.
func (g *Game) WithRewards(structures ...Rewards) (*Game, error) {
	for _, r := range structures {
		if err := g.checkRewards(r); err != nil {
			return nil, fmt.Errorf("%w: the rewards %q: %w", ErrInvalid, r.Name, err)
		}
	}
	derived := *g
	derived.rewards = slices.Clone(structures)
	return &derived, nil
}

func (g *Game) checkRewards(r Rewards) error {
	if r.State != nil && len(r.State) != g.NumStates() || r.Choice != nil && len(r.Choice) != g.NumChoices() {
		return fmt.Errorf("%d states and %d choices have %d and %d rewards", g.NumStates(), g.NumChoices(), len(r.State), len(r.Choice))
	}
	rule, least := "it must be finite, and not negative", 0.0
	if g.Concurrent() {
		rule, least = "it must be finite", -math.MaxFloat64
	}
	unfit := func(reward float64) bool { return !(reward >= least && reward <= math.MaxFloat64) }
	if s := slices.IndexFunc(r.State, unfit); s >= 0 {
		return fmt.Errorf("state %q: the reward is %v; %s", g.StateName(s), r.State[s], rule)
	}
	if c := slices.IndexFunc(r.Choice, unfit); c >= 0 {
		return fmt.Errorf("%s: the reward is %v; %s", g.placeOf(int(g.arrays.BranchStart[c])), r.Choice[c], rule)
	}
	return nil
}
