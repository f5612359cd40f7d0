// Package model holds the one type that every source of games yields, and that
// every question is asked of.
package model

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
	"github.com/sgnb/sgnb/solver/game"
)

// The types of model.
const (
	SMG  = "smg"
	MDP  = "mdp"
	DTMC = "dtmc"
	CSG  = "csg"
)

// MaxPlayers is the most players that a model may have.
const MaxPlayers = math.MaxUint16

// Model is a game with any number of players, and all that questions can refer
// to. Once its source has returned it, it never changes, and goroutines may share it.
type Model struct {
	// Game divides the players into two sides. A source makes the first player
	// Maximizer, and the others Minimizer. Labelled adds the labels of Definitions.
	Game *game.Game
	Type string
	// Players has at least one entry. A player without a name is named by its number.
	Players []string
	// Owners gives each state's player. It may be nil if there are at most two.
	Owners []uint16
	// Joint is nil unless the type is CSG. Owners then mean nothing.
	Joint *Joint
	// Targeted says that the game's targets are meant, even if there are none.
	// Otherwise each question must say what to reach.
	Targeted bool
	// Deadlocks are the states that were given a self-loop.
	Deadlocks game.Set
	// SharedTransitions counts what PRISM counts beyond the game's transitions,
	// where several actions of a DTMC lead to one state.
	SharedTransitions int
	Fidelity          Fidelity
	Warnings          []string
	// Definitions is nil unless the model was built from a text that can define names.
	Definitions Definitions
	// Rewards lists the reward structures. Those that Game may hold are only a question's.
	Rewards []*RewardSource
	// PropertyFile, if set, adds its own definitions to those that questions can use.
	PropertyFile PropertyFile
	// ValueNames holds, for some integer variables, other names for their values, as
	// a Go enumeration's String method gives them. Questions may use either.
	ValueNames map[string]map[string]int
	// Values, if set, is a quick way to write some of a state's variables to dst.
	Values func(state int, variables []int, dst []int)

	// twoSided says that the players are the sides of Game, however those are divided.
	twoSided bool
	// namedSides says that the names of the sides stand for their players, though those have others.
	namedSides bool
	// sides are those that the source gave, and divided says that Game has others.
	sides   []game.Player
	divided bool
	// origin, unless nil, gives the number that the source had for each choice of Game.
	origin []int32
	names  *stateNames
	labels *labelCache
}

// New completes m with the game of spec.
func New(m Model, spec game.Spec) (*Model, error) {
	g, err := game.New(spec)
	if err != nil {
		return nil, err
	}
	if m.Joint != nil {
		first := make([]bool, len(m.Players))
		first[0] = true
		if g, err = m.Joint.divide(g, m.Players, first); err != nil {
			return nil, err
		}
	}
	m.Game, m.sides, m.labels = g, g.Raw().Owner, &labelCache{}
	m.names = &stateNames{byVariables: spec.Names.State == nil}
	m.tellPlayers()
	return &m, nil
}

// tellPlayers gives Game the names of the players, if they are more than its sides, for views to use.
func (m *Model) tellPlayers() {
	if m.Type != SMG || !m.HasPlayers() || slices.Equal(m.Players, sideNames()) {
		return
	}
	// The game must not keep the whole model alive.
	owners, names := Model{Owners: m.Owners, sides: m.sides}, slices.Clone(m.Players)
	for i, name := range names {
		if name == strconv.Itoa(i+1) {
			names[i] = "player " + name
		}
	}
	m.Game = m.Game.WithPlayerNames(func(state int) string { return names[owners.Player(state)] })
}

// NewTwoSided returns the model of a game with targets, whose players are "maximizer" and "minimizer".
func NewTwoSided(spec game.Spec) (*Model, error) {
	return New(Model{Type: SMG, Players: sideNames(), Targeted: true, twoSided: true}, spec)
}

// NamePlayers gives a new two-sided model its type and its players, of which the first is Maximizer. The sides keep their names.
func (m *Model) NamePlayers(kind string, players []string, owners []uint16) {
	m.Type, m.Players, m.Owners, m.twoSided, m.namedSides = kind, players, owners, false, true
	m.tellPlayers()
}

func sideNames() []string { return []string{SideName(game.Maximizer), SideName(game.Minimizer)} }

// SideName names a side as a player, and in files.
func SideName(side game.Player) string { return strings.ToLower(side.String()) }

// Sides returns the owners that a source gives to its game.
func Sides(owners []uint16) []game.Player {
	sides := make([]game.Player, len(owners))
	for s, owner := range owners {
		sides[s] = game.Player(min(owner, 1))
	}
	return sides
}

// Player returns the index in Players of the owner of state.
func (m *Model) Player(state int) int {
	if m.Owners == nil {
		return int(m.sides[state])
	}
	return int(m.Owners[state])
}

// NumTransitions returns the count of transitions that PRISM gives.
func (m *Model) NumTransitions() int { return m.Game.NumTransitions() + m.SharedTransitions }

// WithGame returns the model with a game that has the same states and choices,
// but other sides or targets.
func (m *Model) WithGame(g *game.Game) *Model {
	if g == m.Game {
		return m
	}
	derived, sides := *m, g.Raw().Owner
	derived.Game, derived.Targeted = g, m.Targeted || g.Targets().Len() > 0
	if m.twoSided {
		if derived.sides = sides; g.Concurrent() && &sides[0] != &m.sides[0] {
			derived.Joint = jointOfSides(g)
		}
	}
	derived.divided = &sides[0] != &derived.sides[0]
	return &derived
}

// Fix returns the model in which some states have one choice left, as game.Game.Fix does.
func (m *Model) Fix(keep func(state int) int) (*Model, error) {
	var choices []int32
	for state := range m.Game.NumStates() {
		first, end := m.Game.Choices(state)
		if kept := keep(state); kept >= 0 {
			first, end = kept, kept+1
		}
		for choice := first; choice < end; choice++ {
			choices = append(choices, int32(choice))
		}
	}
	return m.Restrict(choices)
}

// Restrict returns the model that has only some choices, as game.Game.Restrict does.
func (m *Model) Restrict(choices []int32) (*Model, error) {
	g, err := m.Game.Restrict(choices)
	if err != nil {
		return nil, err
	}
	restricted := m.WithGame(g)
	if m.Joint != nil {
		restricted.Joint = m.Joint.picked(choices, len(m.Players))
	}
	if m.origin != nil {
		restricted.origin = copied(m.origin, choices)
	} else if m.Rewards != nil {
		restricted.origin = choices
	}
	return restricted, nil
}

// Coalition returns the game in which the marked players are Maximizer.
func (m *Model) Coalition(members []bool) (*game.Game, error) {
	if members[0] && !slices.Contains(members[1:], true) && !m.divided {
		return m.Game, nil
	}
	if m.Joint != nil {
		return m.Joint.divide(m.Game, m.Players, members)
	}
	sides := make([]game.Player, m.Game.NumStates())
	for state := range sides {
		if !members[m.Player(state)] {
			sides[state] = game.Minimizer
		}
	}
	return m.Game.WithOwners(sides)
}

// Members marks the given players, by name or by number from 1. "*" stands for all of them.
func (m *Model) Members(players ...string) ([]bool, error) {
	members := make([]bool, len(m.Players))
	for _, name := range players {
		if name == "*" {
			members = m.Everyone()
			continue
		}
		if err := m.Enlist(members, name); err != nil {
			return nil, err
		}
	}
	return members, nil
}

// Enlist marks a player, given by name or by number from 1, or all those of a side that has a name.
func (m *Model) Enlist(members []bool, name string) error {
	if side := slices.Index(sideNames(), name); side >= 0 && m.namedSides && !slices.Contains(m.Players, name) {
		m.enlistSide(members, game.Player(side))
		return nil
	}
	player, err := m.findPlayer(name)
	if err == nil {
		members[player] = true
	}
	return err
}

func (m *Model) enlistSide(members []bool, side game.Player) {
	if m.Joint != nil {
		names := m.Game.PlayerNames(side)
		for player, name := range m.Players {
			members[player] = members[player] || slices.Contains(names, name)
		}
		return
	}
	for state, owner := range m.Game.Raw().Owner {
		if owner == side {
			members[m.Player(state)] = true
		}
	}
}

// IsGame reports whether the model's type has players.
func (m *Model) IsGame() bool { return m.Type == SMG || m.Type == CSG }

// HasPlayers reports whether the model says who makes its choices.
func (m *Model) HasPlayers() bool {
	return m.namedSides || m.Type == CSG || m.Type == SMG && !slices.Equal(m.Players, []string{"1"})
}

// NoPlayersWarning is for a coalition in a model without players.
func (m *Model) NoPlayersWarning() string {
	return "this " + m.Type + " has no players for the coalition to play against, so one side makes all the choices; " +
		"if it should be a game, its owners are missing, as in the exports of older versions of PRISM-games"
}

// Everyone marks all the players.
func (m *Model) Everyone() []bool { return slices.Repeat([]bool{true}, len(m.Players)) }

func (m *Model) findPlayer(name string) (int, error) {
	if i := slices.Index(m.Players, name); i >= 0 {
		return i, nil
	}
	number, err := strconv.Atoi(name)
	switch hint := suggest.Hint(name, m.Players); {
	case err == nil && number >= 1 && number <= len(m.Players):
		return number - 1, nil
	case !m.IsGame():
		return 0, fmt.Errorf("unknown player %q; a model of type %s has no players, so leave the coalition out", name, m.Type)
	case err == nil:
		return 0, fmt.Errorf("there is no player %d; the players are numbered from 1 to %d", number, len(m.Players))
	case hint != "":
		return 0, fmt.Errorf("unknown player %q%s", name, hint)
	}
	return 0, fmt.Errorf("unknown player %q; the players are %s", name, input.Shorten(strings.Join(m.Players, ", ")))
}

// DeadlockWarning reports the states that were given a self-loop.
func DeadlockWarning(file string, count int, first string) string {
	if count == 1 {
		return fmt.Sprintf("%s: the state (%s) is a deadlock, and was given a self-loop", file, first)
	}
	return fmt.Sprintf("%s: %d states are deadlocks, and were given self-loops; the first is (%s)", file, count, first)
}
