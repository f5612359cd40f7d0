package model

import (
	"context"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/solver/game"
)

// Unfolding describes a game whose states are copies of a model's, each with some memory of the play so far.
type Unfolding struct {
	// Arrays needs no owners. A copy has the choices of its origin, in order.
	Arrays         game.Arrays
	Origin, Memory []int32
	// Variable shows the memory, as one of Texts. It gets another name if that is taken.
	Variable string
	Texts    []string
	// Ended holds the copies that earn nothing.
	Ended game.Set
}

// Unfold returns the model of u, with all that m says of the origins. Play starts in the copies that have the numbers of m's initial states.
func (m *Model) Unfold(u Unfolding) (*Model, error) {
	u.Arrays.Owner = copied(m.Game.Raw().Owner, u.Origin)
	spec := game.Spec{Arrays: u.Arrays, Names: u.names(m.Game), Initial: m.Game.InitialStates(), Labels: map[string]game.Set{}}
	for _, name := range m.Game.Labels() {
		states, _ := m.Game.Label(name)
		spec.Labels[name] = u.copies(states)
	}
	turnBased := *m
	turnBased.Joint = nil
	unfolded, err := New(turnBased, spec)
	if err == nil && m.Joint != nil {
		err = u.copyMoves(m, unfolded)
	}
	if err != nil {
		return nil, err
	}
	unfolded.Owners, unfolded.sides, unfolded.divided = copied(m.Owners, u.Origin), copied(m.sides, u.Origin), true
	unfolded.tellPlayers()
	unfolded.Deadlocks, unfolded.SharedTransitions, unfolded.Values = u.copies(m.Deadlocks), 0, nil
	unfolded.Rewards, unfolded.origin = nil, nil
	for i, source := range m.Rewards {
		unfolded.Rewards = append(unfolded.Rewards, &RewardSource{Name: source.Name, Evaluate: func(ctx context.Context) (Rewards, error) {
			r, err := m.RewardsAt(ctx, i+1)
			r.Rewards = u.rewards(m.Game, r.Rewards)
			return r, err
		}})
	}
	asked := m.Game.Rewards()
	for i, r := range asked {
		asked[i] = u.rewards(m.Game, r)
	}
	unfolded.Game, err = unfolded.Game.WithRewards(asked...)
	return unfolded, err
}

// copyMoves makes unfolded concurrent, with the sides that the game of m has.
func (u *Unfolding) copyMoves(m, unfolded *Model) (err error) {
	choices := input.Make[int32](u.choices())
	for _, origin := range u.Origin {
		for choice, end := m.Game.Choices(int(origin)); choice < end; choice++ {
			choices = append(choices, int32(choice))
		}
	}
	moves := movesOf(m.Game)
	for side, of := range moves.Of {
		moves.Of[side], moves.Players[side] = copied(of, choices), m.Game.PlayerNames(game.Player(side))
	}
	unfolded.Joint = m.Joint.picked(choices, len(m.Players))
	unfolded.Game, err = unfolded.Game.WithMoves(moves)
	return err
}

func copied[T any](values []T, origins []int32) []T {
	if values == nil {
		return nil
	}
	copies := make([]T, len(origins))
	for i, origin := range origins {
		copies[i] = values[origin]
	}
	return copies
}

func (u *Unfolding) copies(states game.Set) game.Set {
	return game.SetWhere(len(u.Origin), func(s int) bool { return states.Has(int(u.Origin[s])) })
}

func (u *Unfolding) choices() int { return len(u.Arrays.BranchStart) - 1 }

func (u *Unfolding) rewards(g *game.Game, r game.Rewards) game.Rewards {
	copies := game.Rewards{Name: r.Name, State: copied(r.State, u.Origin)}
	if r.Choice != nil {
		copies.Choice = make([]float64, u.choices())
	}
	for state, origin := range u.Origin {
		switch first, end := g.Choices(int(origin)); {
		case u.Ended.Has(state) && r.State != nil:
			copies.State[state] = 0
		case !u.Ended.Has(state) && r.Choice != nil:
			copy(copies.Choice[u.Arrays.ChoiceStart[state]:], r.Choice[first:end])
		}
	}
	return copies
}

func (u *Unfolding) names(g *game.Game) game.Names {
	variables, name := g.Variables(), u.Variable
	for slices.ContainsFunc(variables, func(v game.Variable) bool { return v.Name == name }) {
		name += "_"
	}
	names := game.Names{
		Title: g.Title(), Variables: append(variables, game.Enumeration(name, u.Texts...)), ChoiceAction: input.Make[int32](u.choices()),
		State: func(s int) string { return g.StateName(int(u.Origin[s])) + "," + name + "=" + u.Texts[u.Memory[s]] },
		Values: func(s int, dst []int) {
			dst[copy(dst, g.Values(int(u.Origin[s])))] = int(u.Memory[s])
		},
	}
	actions, numbers := make([]int32, g.NumChoices()), map[string]int32{}
	for choice := range actions {
		action := g.ActionName(choice)
		number, known := numbers[action]
		if !known {
			number, numbers[action], names.Actions = int32(len(numbers)), int32(len(numbers)), append(names.Actions, action)
		}
		actions[choice] = number
	}
	for _, origin := range u.Origin {
		first, end := g.Choices(int(origin))
		names.ChoiceAction = append(names.ChoiceAction, actions[first:end]...)
	}
	return names
}
