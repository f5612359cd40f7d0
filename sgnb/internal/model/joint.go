package model

import (
	"slices"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/input"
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

// Of returns the move of each of that many players in a choice.
func (j *Joint) Of(choice, players int) []int32 { return j.Moves[choice*players:][:players] }

func (j *Joint) picked(choices []int32, players int) *Joint {
	moves := input.Make[int32](len(choices) * players)
	for _, choice := range choices {
		moves = append(moves, j.Of(int(choice), players)...)
	}
	return &Joint{j.Names, moves}
}

// movesOf reads back the moves of a concurrent game, without its players.
func movesOf(g *game.Game) game.Moves {
	moves, numbers := game.Moves{Names: []string{""}}, map[string]int32{"": 0}
	for side := range moves.Of {
		moves.Of[side] = make([]int32, g.NumChoices())
		for state := range g.NumStates() {
			rows, columns, choices := g.Matrix(state)
			others, step, stride := columns, 1, columns
			if game.Player(side) == game.Minimizer {
				others, step, stride = rows, columns, 1
			}
			for k, name := range g.MoveNames(state, game.Player(side)) {
				number, known := numbers[name]
				if !known {
					number = int32(len(moves.Names))
					numbers[name], moves.Names = number, append(moves.Names, name)
				}
				for other := range others {
					moves.Of[side][choices[k*stride+other*step]] = number
				}
			}
		}
	}
	return moves
}

// jointOfSides returns the Joint whose two players are the sides of g.
func jointOfSides(g *game.Game) *Joint {
	moves := movesOf(g)
	joint := &Joint{moves.Names, make([]int32, 0, 2*g.NumChoices())}
	for choice, move := range moves.Of[game.Maximizer] {
		joint.Moves = append(joint.Moves, move, moves.Of[game.Minimizer][choice])
	}
	return joint
}

// divide returns g with the joint moves of the marked players as Maximizer's, and of the others as Minimizer's.
func (j *Joint) divide(g *game.Game, players []string, members []bool) (*game.Game, error) {
	type prefix struct{ start, move int32 }
	moves, longer := game.Moves{Names: slices.Clip(j.Names)}, map[prefix]int32{}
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
				move := j.Moves[c*len(players)+p]
				if start == 0 || move == 0 {
					of[c] = start + move
					continue
				}
				key := prefix{start, move}
				if of[c] = longer[key]; of[c] == 0 {
					of[c], longer[key] = int32(len(moves.Names)), int32(len(moves.Names))
					moves.Names = append(moves.Names, JointName(moves.Names[start], j.Names[move]))
				}
			}
		}
		moves.Of[side] = of
	}
	return g.WithMoves(moves)
}
