package model

import (
	"slices"
	"strings"

	"github.com/sgnb/sgnb/solver/game"
)

// Joint says what each player does in each choice of a concurrent model.
type Joint struct {
	// Names lists the moves. The first is "", for a player who is idle.
	Names []string
	// Moves holds, choice by choice, an index in Names for each player.
	Moves []int32
}

// JointName names moves that are made together, as in "north,wait". It leaves out those of the idle.
func JointName(moves ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(moves), func(move string) bool { return move == "" }), ",")
}

// NewConcurrent is NewTwoSided for a concurrent game. joint has two moves for each choice,
// Maximizer's and then Minimizer's. The owners of spec only count the states.
func NewConcurrent(spec game.Spec, joint *Joint) (*Model, error) {
	return New(Model{Type: CSG, Players: sideNames(), Joint: joint, Targeted: true, twoSided: true}, spec)
}

// divide returns g with the joint moves of the marked players as Maximizer's, and of the others as Minimizer's.
func (j *Joint) divide(g *game.Game, players []string, members []bool) (*game.Game, error) {
	type prefix struct{ start, move int32 }
	moves, longer := game.Moves{Names: []string{""}}, map[prefix]int32{}
	for side := range moves.Of {
		of := make([]int32, g.NumChoices())
		for p, name := range players {
			if members[p] != (game.Player(side) == game.Maximizer) {
				continue
			}
			if name != SideName(game.Player(side)) {
				moves.Players[side] = append(moves.Players[side], name)
			}
			for c, start := range of {
				key := prefix{start, j.Moves[c*len(players)+p]}
				if key.move == 0 {
					continue
				}
				if of[c] = longer[key]; of[c] == 0 {
					of[c], longer[key] = int32(len(moves.Names)), int32(len(moves.Names))
					moves.Names = append(moves.Names, JointName(moves.Names[start], j.Names[key.move]))
				}
			}
		}
		moves.Of[side] = of
	}
	return g.WithMoves(moves)
}
