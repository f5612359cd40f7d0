package explicit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// jointMoves returns, for each choice of a state of a concurrent model, the moves of the players that are not idle there.
func (l *languageWriter) jointMoves(state int) [][]ownedAction {
	first, end := l.Game.Choices(state)
	all, players := make([][]ownedAction, end-first), len(l.Players)
	for player := range players {
		moveIn := func(k int) string { return l.Joint.Names[l.Joint.Of(first+k, players)[player]] }
		idle := true
		for k := range all {
			idle = idle && moveIn(k) == ""
		}
		for k := 0; k < len(all) && !idle; k++ {
			// Beside other moves, one without a name needs one.
			move := ownedAction{name: moveIn(k), player: player}
			if move.name == "" {
				move.variant = 1
			}
			all[k] = append(all[k], move)
		}
	}
	return all
}

func (l *languageWriter) allMoves(state int) []ownedAction {
	return slices.Concat(l.jointMoves(state)...)
}

// choiceLabels returns what stands in the brackets of the command for each choice of a state.
func (l *languageWriter) choiceLabels(state int) (labels []string) {
	if l.Joint == nil {
		for _, action := range l.ownedActions(state) {
			labels = append(labels, l.actions[action])
		}
		return labels
	}
	for _, moves := range l.jointMoves(state) {
		ids := make([]string, len(moves))
		for i, move := range moves {
			ids[i] = l.actions[move]
		}
		labels = append(labels, strings.Join(ids, ","))
	}
	return labels
}

// concurrentModules gives each player a module that only offers its moves. One
// more, which is nobody's, holds the variables and has a command for each choice.
func (l *languageWriter) concurrentModules(names namer, players []string) {
	var moves []ownedAction
	moves, l.actions = l.actionNames(names, l.allMoves)
	offered := map[ownedAction][]int{}
	for state := range l.Game.NumStates() {
		for _, move := range l.allMoves(state) {
			if states := offered[move]; states == nil || states[len(states)-1] != state {
				offered[move] = append(states, state)
			}
		}
	}
	modules := make([]string, len(players))
	for player, name := range players {
		modules[player] = names.fresh(name + "_moves")
		fmt.Fprintf(l.out, "player %s %s endplayer\n", name, modules[player])
	}
	slices.SortStableFunc(moves, func(a, b ownedAction) int { return cmp.Compare(a.player, b.player) })
	for player, name := range modules {
		fmt.Fprintf(l.out, "\nmodule %s\n", name)
		for ; len(moves) > 0 && moves[0].player == player; moves = moves[1:] {
			fmt.Fprintf(l.out, "\t[%s] %s -> true;\n", l.actions[moves[0]], l.runs(offered[moves[0]]))
		}
		fmt.Fprintln(l.out, "endmodule")
	}
	fmt.Fprintf(l.out, "\nmodule %s\n", names.fresh("outcomes"))
	l.declarations("\t")
	for state := range l.Game.NumStates() {
		l.commands(state)
	}
	fmt.Fprint(l.out, "endmodule\n\n")
}
