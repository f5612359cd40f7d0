package sgnb

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver/game"
)

// The two sides of a game.
const (
	Maximizer = game.Maximizer
	Minimizer = game.Minimizer
)

var errNoGame = errors.New("there is no game: look at the error of the call that should have made it")

// Game is a stochastic game, turn-based or concurrent, whose states and actions have
// names. It never changes, so goroutines may share it. As the last value of a cell it
// shows its state graph.
type Game struct {
	model *model.Model
	// complete has the labels and rewards, and is made on first use. As an
	// atomic.Pointer, its methods would be compiled again for every cell of a notebook.
	complete atomic.Value
	shown    lazyView
}

// gameOf gives the outcome of building a model its public form.
func gameOf(m *model.Model, err error) (*Game, error) {
	if err != nil {
		return nil, explained(err)
	}
	return &Game{model: m}, nil
}

func (g *Game) missing() bool { return g == nil || g.model == nil }

// Flat returns the game in the numbered form that packages solver and charts
// take, with its labels and rewards. States are numbered in the order of States.
func (g *Game) Flat() *game.Game {
	if g.missing() {
		return nil
	}
	// A label that cannot be evaluated is reported by the calls that need it.
	if flat, err := g.completed(); err == nil {
		return flat
	}
	return g.model.Game
}

func (g *Game) completed() (*game.Game, error) {
	if g.complete.Load() == nil {
		flat, err := g.model.Labelled(context.Background())
		if err != nil {
			return nil, err
		}
		rewards, _, _ := g.model.AllRewards(context.Background())
		if flat, err = flat.WithRewards(rewards...); err != nil {
			return nil, err
		}
		g.complete.CompareAndSwap(nil, flat)
	}
	return g.complete.Load().(*game.Game), nil
}

// Title returns the name of the game.
func (g *Game) Title() string {
	if g.missing() {
		return ""
	}
	return g.model.Game.Title()
}

// Concurrent reports whether the sides may move at once: in a game with states of
// Builder.Both or StateBuilder.Moves, or in that of a csg model.
func (g *Game) Concurrent() bool { return !g.missing() && g.model.Game.Concurrent() }

// Size counts the parts of a game: its states, the actions of all states, and
// the outcomes of all actions.
type Size struct {
	States, Choices, Transitions int
}

// String returns text such as "5 states, 7 choices, 9 transitions".
func (s Size) String() string {
	return words.Count(s.States, "state") + ", " + words.Count(s.Choices, "choice") + ", " + words.Count(s.Transitions, "transition")
}

// Size returns the size of the game.
func (g *Game) Size() Size {
	if g.missing() {
		return Size{}
	}
	return Size{g.model.Game.NumStates(), g.model.Game.NumChoices(), g.model.Game.NumTransitions()}
}

// States returns the names of all states.
func (g *Game) States() []string {
	if g.missing() {
		return []string{}
	}
	return model.AllStateNames(g.model.Game)
}

// Initial returns the names of the states where play may start. Results describe the first.
func (g *Game) Initial() []string {
	if g.missing() {
		return nil
	}
	return g.namesOf(g.model.Game.InitialStates())
}

// Labels returns the names of the labels, sorted.
func (g *Game) Labels() []string {
	if g.missing() {
		return nil
	}
	return g.model.Labels()
}

// Rewards returns the names of the reward structures, in order, without the
// built-in "steps". One that a model leaves unnamed goes by its place, from "1".
func (g *Game) Rewards() []string {
	if g.missing() {
		return nil
	}
	return g.model.RewardNames()
}

// Variables returns the names of the state variables.
func (g *Game) Variables() []string {
	if g.missing() {
		return nil
	}
	var names []string
	for _, v := range g.model.Game.Variables() {
		names = append(names, v.Name)
	}
	return names
}

// State describes one state of a game.
type State struct {
	Name string
	// Owner chooses the action. In a concurrent game, go by Moves.
	Owner  game.Player
	Target bool
	// Actions are the names of its actions. Where a model leaves several unnamed
	// or repeats a name, their place in the state, from 0, sets them apart: "#0", "go#2".
	Actions []string
	Labels  []string
	// Variables holds the values of its variables; false is 0 and true is 1. A
	// text is its place in the Symbols of that variable of Flat.
	Variables map[string]int
	// Rewards holds its rewards by structure, and ActionRewards those of its actions
	// by action and structure. Both leave out what is 0.
	Rewards       map[string]float64
	ActionRewards map[string]map[string]float64
	// Moves holds the moves of each side, as in Moves[Minimizer], and is nil unless the game is
	// concurrent. An idle side has none. Actions then names the pairs, like "heads,tails".
	Moves map[game.Player][]string
}

// State describes the one state that selector picks.
func (g *Game) State(selector string) (State, error) {
	s, err := g.selectOne(selector)
	if err != nil {
		return State{}, err
	}
	state := State{
		Name: g.model.Game.StateName(s), Owner: g.model.Game.Owner(s), Target: g.model.Game.Targets().Has(s),
		Actions: model.ActionNames(g.model.Game, s), Variables: map[string]int{},
	}
	if g.Concurrent() {
		state.Moves = map[game.Player][]string{}
		for _, side := range []game.Player{Maximizer, Minimizer} {
			if moves := g.model.Game.MoveNames(s, side); len(moves) > 1 || moves[0] != "" {
				state.Moves[side] = moves
			}
		}
	}
	flat, err := g.completed()
	if err != nil {
		return State{}, err
	}
	for _, label := range flat.Labels() {
		if members, _ := flat.Label(label); members.Has(s) {
			state.Labels = append(state.Labels, label)
		}
	}
	values := g.model.Game.Values(s)
	for i, v := range g.model.Game.Variables() {
		state.Variables[v.Name] = values[i]
	}
	first, _ := flat.Choices(s)
	for _, r := range flat.Rewards() {
		if amount := r.OfState(s); amount != 0 {
			state.Rewards = with(state.Rewards, r.Name, amount)
		}
		for k, action := range state.Actions {
			if amount := r.OfChoice(first + k); amount != 0 {
				state.ActionRewards = with(state.ActionRewards, action, with(state.ActionRewards[action], r.Name, amount))
			}
		}
	}
	return state, nil
}

// with sets a key of a map that may be nil.
func with[V any](m map[string]V, key string, value V) map[string]V {
	if m == nil {
		m = map[string]V{}
	}
	m[key] = value
	return m
}

func (g *Game) namesOf(states []int) []string {
	if g.missing() {
		return []string{}
	}
	return model.StateNames(g.model.Game, states)
}
