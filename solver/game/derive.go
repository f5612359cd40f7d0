package game

import (
	"fmt"
	"maps"
	"slices"
)

// WithTargets returns the same game with other targets, sharing its arrays.
func (g *Game) WithTargets(targets Set) *Game {
	derived := *g
	derived.targets = targets
	return &derived
}

// WithLabel returns the same game with one label added or replaced, sharing its arrays.
func (g *Game) WithLabel(name string, states Set) *Game {
	derived := *g
	derived.labels = map[string]Set{}
	maps.Copy(derived.labels, g.labels)
	derived.labels[name] = states
	return &derived
}

// WithOwners returns the same game with its states divided anew between the players.
func (g *Game) WithOwners(owners []Player) (*Game, error) {
	if len(owners) != g.NumStates() {
		return nil, fmt.Errorf("%w: %d states have %d owners", ErrInvalid, g.NumStates(), len(owners))
	}
	if err := checkOwners(owners); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	derived := *g
	derived.arrays.Owner = slices.Clone(owners)
	return &derived, nil
}

// WithPlayerNames returns the same game, in which name says who chooses in a
// state. A side may have several players, and a player keeps its name when the
// sides are divided anew. The function must be safe for concurrent use.
func (g *Game) WithPlayerNames(name func(state int) string) *Game {
	derived := *g
	derived.player = name
	return &derived
}

// Fix returns the game in which some states have only one choice left. For
// each state, keep returns one of its choices, or -1 to keep them all. States
// keep their numbers; choices are numbered anew, and keep their rewards.
func (g *Game) Fix(keep func(state int) int) (*Game, error) {
	from := &g.arrays
	to := Arrays{Owner: from.Owner, ChoiceStart: make([]int32, 1, len(from.ChoiceStart)), BranchStart: []int32{0}}
	var actions []int32
	rewards := slices.Clone(g.rewards)
	for i := range rewards {
		rewards[i].Choice = nil
	}
	for s := range g.NumStates() {
		first, end := g.Choices(s)
		if c := keep(s); c >= first && c < end {
			first, end = c, c+1
		} else if c != -1 {
			return nil, fmt.Errorf("%w: choice %d does not belong to state %q", ErrInvalid, c, g.StateName(s))
		}
		for c := first; c < end; c++ {
			lo, hi := from.BranchStart[c], from.BranchStart[c+1]
			to.Successor = append(to.Successor, from.Successor[lo:hi]...)
			to.Probability = append(to.Probability, from.Probability[lo:hi]...)
			to.BranchStart = append(to.BranchStart, int32(len(to.Successor)))
		}
		if g.names.ChoiceAction != nil {
			actions = append(actions, g.names.ChoiceAction[first:end]...)
		}
		for i, r := range g.rewards {
			if r.Choice != nil {
				rewards[i].Choice = append(rewards[i].Choice, r.Choice[first:end]...)
			}
		}
		to.ChoiceStart = append(to.ChoiceStart, int32(len(to.BranchStart)-1))
	}
	derived := *g
	derived.arrays, derived.names.ChoiceAction, derived.rewards = to, actions, rewards
	return &derived, nil
}
