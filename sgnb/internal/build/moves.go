package build

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
	"github.com/sgnb/sgnb/solver/game"
)

// both stands in a draft for the owner of a state in which the two sides move at once.
const both = game.Minimizer + 1

// choiceKey tells the choices of a state apart. Names alone would not, as a move's name may hold a comma.
type choiceKey struct {
	name string
	// moves holds Maximizer's move and Minimizer's, if the choice is paired and so no action.
	moves  [2]string
	paired bool
}

func pairOf(maximizers, minimizers string) choiceKey {
	return choiceKey{model.JointName(maximizers, minimizers), [2]string{maximizers, minimizers}, true}
}

func (k choiceKey) repeated() string {
	if k.paired {
		return "the pair of moves is defined twice"
	}
	return "the action is defined twice"
}

// checkPairs notes what keeps the choices of a state from being a matrix with an outcome for each pair of moves.
func checkPairs(choices []choiceKey, note func(action, problem string)) {
	var moves [2][]string
	given, listed := make(map[[2]string]bool, len(choices)), [2]map[string]bool{{}, {}}
	for _, k := range choices {
		switch {
		case !k.paired:
			note(k.name, "both sides move here, so each outcome must follow Moves, and not Action")
		case k.moves[game.Maximizer] == "" || k.moves[game.Minimizer] == "":
			note(k.name, fmt.Sprintf("Moves(%q, %q) has a move without a name", k.moves[game.Maximizer], k.moves[game.Minimizer]))
		default:
			given[k.moves] = true
			for side, move := range k.moves {
				if !listed[side][move] {
					listed[side][move], moves[side] = true, append(moves[side], move)
				}
			}
		}
	}
	// One misspelt move in each of n pairs would leave n² missing.
	missing := 0
	for _, row := range moves[game.Maximizer] {
		for _, column := range moves[game.Minimizer] {
			if given[[2]string{row, column}] {
				continue
			}
			note(model.JointName(row, column), fmt.Sprintf("this pair of moves has no outcome; add Moves(%q, %q)", row, column))
			if missing++; missing == mistakesShown {
				return
			}
		}
	}
}

// MakeConcurrent makes the game a concurrent one, even if no choice is given moves.
func (a *Assembler) MakeConcurrent() {
	if a.joint == nil {
		a.joint, a.moveIndex = &model.Joint{Names: []string{""}}, map[string]int32{"": 0}
	}
}

// SetMoves says what each player does in the last choice, and makes the game concurrent.
// In a game of two sides, a choice without moves is the owner's action, while the other side is idle.
func (a *Assembler) SetMoves(moves ...string) {
	a.MakeConcurrent()
	a.padMoves((len(a.choiceAction) - 1) * len(moves))
	for _, move := range moves {
		a.joint.Moves = append(a.joint.Moves, a.moveNumber(move))
	}
}

func (a *Assembler) padMoves(n int) {
	for len(a.joint.Moves) < n {
		a.joint.Moves = append(a.joint.Moves, -1)
	}
}

func (a *Assembler) moveNumber(name string) int32 {
	number, known := a.moveIndex[name]
	if !known {
		number, name = int32(len(a.joint.Names)), strings.Clone(name)
		a.moveIndex[name], a.joint.Names = number, append(a.joint.Names, name)
	}
	return number
}

// completeJoint gives moves to the choices that have none.
func (a *Assembler) completeJoint(players int) *model.Joint {
	a.padMoves(len(a.choiceAction) * players)
	for state, owner := range a.arrays.Owner {
		for c := int(a.arrays.ChoiceStart[state]); c < int(a.arrays.ChoiceStart[state+1]); c++ {
			if moves := a.joint.Moves[c*players:][:players]; moves[0] < 0 {
				clear(moves)
				moves[owner] = a.moveNumber(a.actions[a.choiceAction[c]])
			}
		}
	}
	return a.joint
}

func (a *Assembler) addKeyed(k choiceKey, branches []game.Branch) {
	if a.AddChoice(k.name, branches); k.paired {
		a.SetMoves(k.moves[:]...)
	}
}

// Both defines a state in which the two sides move at once, or returns to it.
func (d *Draft) Both(name string) { d.Own(name, both) }

// Moves adds a pair of moves to the current state.
func (d *Draft) Moves(maximizers, minimizers string) { d.addChoice(pairOf(maximizers, minimizers)) }

// RemoveMove takes one side's move out of a state, with all its pairs.
func (d *Draft) RemoveMove(state string, side game.Player, move string) {
	d.remove(state, move, "move of "+side.String(), func(s *draftState, k choiceKey) (string, bool) {
		if k.paired && side < both {
			return k.moves[side], true
		}
		return k.name, !k.paired && s.owner == side
	})
}

// remove takes choices out of a state. called gives the name, if any, that a choice goes by as that kind of thing.
func (d *Draft) remove(state, name, kind string, called func(*draftState, choiceKey) (string, bool)) {
	d.open()
	d.action, d.named = nil, nil
	s := d.existing(state)
	if s == nil {
		return
	}
	var known []string
	matches := func(k choiceKey) bool {
		its, named := called(s, k)
		if named {
			known = append(known, its)
		}
		return named && its == name
	}
	s.actions = slices.DeleteFunc(s.actions, func(a *draftAction) bool {
		if !matches(a.choiceKey) {
			return false
		}
		s.removedActions = append(s.removedActions, a.choiceKey)
		return true
	})
	if !slices.ContainsFunc(s.removedActions, matches) {
		d.Note(state, name, "there is no such "+kind+" to remove"+suggest.Hint(name, known))
	}
}

// choicesOf returns the owner of a state and its choices, as a draft has them. A state of a
// concurrent game in which one side is idle belongs to the other.
func choicesOf(g *game.Game, state int) (game.Player, []choiceKey) {
	first, end := g.Choices(state)
	keys := make([]choiceKey, end-first)
	for k, name := range model.ActionNames(g, state) {
		keys[k].name = name
	}
	if !g.Concurrent() {
		return g.Owner(state), keys
	}
	rows, columns := g.MoveNames(state, game.Maximizer), g.MoveNames(state, game.Minimizer)
	switch idle := []string{""}; {
	case slices.Equal(columns, idle):
		return game.Maximizer, keys
	case slices.Equal(rows, idle):
		return game.Minimizer, keys
	}
	rows, columns = model.DistinctNames(rows), model.DistinctNames(columns)
	_, _, cells := g.Matrix(state)
	for i, choice := range cells {
		keys[int(choice)-first] = pairOf(rows[i/len(columns)], columns[i%len(columns)])
	}
	return both, keys
}
