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
	if g.Concurrent() {
		return nil, fmt.Errorf("%w: the states of a concurrent game have no owners; WithMoves divides its moves anew", ErrInvalid)
	}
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
	var kept []int32
	for s := range g.NumStates() {
		first, end := g.Choices(s)
		if c := keep(s); c >= first && c < end {
			first, end = c, c+1
		} else if c != -1 {
			return nil, fmt.Errorf("%w: choice %d does not belong to state %q", ErrInvalid, c, g.StateName(s))
		}
		for c := first; c < end; c++ {
			kept = append(kept, int32(c))
		}
	}
	return g.Restrict(kept)
}

// Restrict is Fix for any choices, listed in ascending order. Each state must keep
// one, and in a concurrent game one for each pair of the moves that are left.
func (g *Game) Restrict(choices []int32) (*Game, error) {
	from := &g.arrays
	to := Arrays{Owner: from.Owner, ChoiceStart: make([]int32, 1, len(from.ChoiceStart)), BranchStart: make([]int32, 1, len(choices)+1)}
	i, last := 0, int32(-1)
	for s, end := range from.ChoiceStart[1:] {
		for ; i < len(choices) && choices[i] > last && choices[i] < end; i++ {
			last = choices[i]
			lo, hi := from.BranchStart[last], from.BranchStart[last+1]
			to.Successor = append(to.Successor, from.Successor[lo:hi]...)
			to.Probability = append(to.Probability, from.Probability[lo:hi]...)
			to.BranchStart = append(to.BranchStart, int32(len(to.Successor)))
		}
		if to.ChoiceStart = append(to.ChoiceStart, int32(i)); to.ChoiceStart[s] == int32(i) {
			return nil, fmt.Errorf("%w: state %q keeps no choice, or the choices are out of order", ErrInvalid, g.StateName(s))
		}
	}
	if i < len(choices) {
		return nil, fmt.Errorf("%w: choice %d is out of order, or not among the %d", ErrInvalid, choices[i], g.NumChoices())
	}
	derived := *g
	derived.arrays, derived.names.ChoiceAction, derived.rewards = to, picked(g.names.ChoiceAction, choices), slices.Clone(g.rewards)
	for k, r := range g.rewards {
		derived.rewards[k].Choice = picked(r.Choice, choices)
	}
	if g.Concurrent() {
		moves := g.moves.Moves
		moves.Of = [2][]int32{picked(moves.Of[Maximizer], choices), picked(moves.Of[Minimizer], choices)}
		return derived.WithMoves(moves)
	}
	return &derived, nil
}

// picked returns the values at some places, or nil if there are no values.
func picked[T any](values []T, places []int32) []T {
	if values == nil {
		return nil
	}
	kept := make([]T, len(places))
	for i, place := range places {
		kept[i] = values[place]
	}
	return kept
}
