package query

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver/game"
)

// commitment is the move that an entry gives to a player.
type commitment struct {
	FixedAction
	move int32
}

// commitments holds those of one state, by player.
type commitments map[int]commitment

// fixMoves is Fix for a concurrent model. It keeps the choices in which the players make the moves that entries give them.
func fixMoves(m *model.Model, entries []FixedAction) (*model.Model, map[int]string, error) {
	byState, err := commitmentsOf(m, entries)
	if err != nil {
		return nil, nil, err
	}
	var choices []int32
	names := map[int]string{}
	for state := range m.Game.NumStates() {
		own := byState[state]
		players := slices.Sorted(maps.Keys(own))
		for _, player := range players {
			names[state] = model.JointName(names[state], m.Joint.Names[own[player].move])
		}
		for choice, end := m.Game.Choices(state); choice < end; choice++ {
			if moves := m.Joint.Of(choice, len(m.Players)); !slices.ContainsFunc(players, func(p int) bool { return moves[p] != own[p].move }) {
				choices = append(choices, int32(choice))
			}
		}
	}
	fixed, err := m.Restrict(choices)
	return fixed, names, err
}

func commitmentsOf(m *model.Model, entries []FixedAction) (map[int]commitments, error) {
	byName, byGroup := map[int]commitments{}, map[int]commitments{}
	for _, e := range entries {
		states, err := selectStates(m, e.Selector)
		if err != nil {
			return nil, err
		}
		named, offered := namesState(m, e.Selector, states), false
		for _, s := range states {
			own, err := readMoves(m, s, e)
			if offered = offered || own != nil; err == nil && named {
				err = own.addTo(byName, m, s, true)
			} else if err == nil {
				err = own.addTo(byGroup, m, s, false)
			}
			if err != nil {
				return nil, err
			}
		}
		if !offered {
			return nil, noSuchAction(e, states, func(s int) []string { return moveNames(m, s) })
		}
	}
	for s, own := range byName {
		_ = own.addTo(byGroup, m, s, true) // Overriding cannot fail.
	}
	return byGroup, nil
}

func (own commitments) addTo(byState map[int]commitments, m *model.Model, state int, overrides bool) error {
	for _, player := range slices.Sorted(maps.Keys(own)) {
		c := own[player]
		if other, ok := byState[state][player]; ok && other.move != c.move && !overrides {
			return fmt.Errorf("in state %q, the move of %s is fixed twice: to %q by %q, and to %q by %q",
				m.Game.StateName(state), m.Players[player], m.Joint.Names[other.move], other.Selector, m.Joint.Names[c.move], c.Selector)
		}
		if byState[state] == nil {
			byState[state] = commitments{}
		}
		byState[state][player] = c
	}
	return nil
}

// readMoves reads an action as one move or else as a list. It returns nil unless state offers them all.
func readMoves(m *model.Model, state int, e FixedAction) (commitments, error) {
	names := []string{e.Action}
	if movers(m, state, e.Action) == nil {
		names = strings.Split(e.Action, ",")
		for i, name := range names {
			names[i] = strings.TrimSpace(name)
		}
	}
	own := commitments{}
	for _, name := range names {
		found := movers(m, state, name)
		if found == nil {
			return nil, nil
		}
		player := found[0].player
		if len(found) > 1 {
			return nil, fmt.Errorf("cannot fix %q to %q: in state %q, both %s and %s have the move %q; say whose it is, as in %q",
				e.Selector, e.Action, m.Game.StateName(state), m.Players[player], m.Players[found[1].player], name, m.Players[player]+":"+name)
		}
		if _, twice := own[player]; twice {
			return nil, fmt.Errorf("cannot fix %q to %q: that gives two moves to %s", e.Selector, e.Action, m.Players[player])
		}
		own[player] = commitment{e, found[0].move}
	}
	return own, nil
}

type playerMove struct {
	player int
	move   int32
}

// eachMove visits the moves of a state, some of them several times.
func eachMove(m *model.Model, state int, visit func(playerMove)) {
	for choice, end := m.Game.Choices(state); choice < end; choice++ {
		for player, move := range m.Joint.Of(choice, len(m.Players)) {
			if move != 0 {
				visit(playerMove{player, move})
			}
		}
	}
}

// movers returns the moves of a state that have a name, which may start with their player's and a colon.
func movers(m *model.Model, state int, name string) (found []playerMove) {
	player, move, qualified := strings.Cut(name, ":")
	eachMove(m, state, func(p playerMove) {
		own, owner := m.Joint.Names[p.move], m.Players[p.player]
		// The views give a capital to a player who is named after a side.
		whose := owner == player || owner == strings.ToLower(player) && (player == game.Maximizer.String() || player == game.Minimizer.String())
		if (own == name || qualified && own == move && whose) && !slices.Contains(found, p) {
			found = append(found, p)
		}
	})
	return found
}

func moveNames(m *model.Model, state int) (names []string) {
	eachMove(m, state, func(p playerMove) { names = append(names, m.Joint.Names[p.move]) })
	return names
}
