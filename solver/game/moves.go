package game

import (
	"fmt"
	"slices"
)

// Moves describes a concurrent game, in which both sides move at once. Each choice
// of a state is then a pair of moves, and the state has one for every pair.
type Moves struct {
	// Of gives, by side and choice, the side's move in that choice, as an index in Names.
	Of [2][]int32
	// Names lists the moves. A side that has nothing to do has one move, named "".
	Names []string
	// Players names the members of each side. It is optional.
	Players [2][]string
}

// matrices arranges the choices of each state by the moves of the two sides.
type matrices struct {
	Moves
	// columns counts Minimizer's moves in each state.
	columns []int32
	// cells has the choices of each state, row by row.
	cells []int32
}

// WithMoves returns the concurrent game with g's states and choices. It takes over the
// slices of moves. The Owner of a state is then Minimizer if it alone has several moves
// or alone is not idle, and otherwise Maximizer; Matrix tells more.
func (g *Game) WithMoves(moves Moves) (*Game, error) {
	for side, of := range moves.Of {
		if len(of) != g.NumChoices() || slices.Min(of) < 0 || int(slices.Max(of)) >= len(moves.Names) {
			return nil, fmt.Errorf("%w: %v needs one of the %d named moves for each of the %d choices", ErrInvalid, Player(side), len(moves.Names), g.NumChoices())
		}
	}
	derived := *g
	derived.moves = &matrices{moves, make([]int32, g.NumStates()), slices.Repeat([]int32{-1}, g.NumChoices())}
	derived.arrays.Owner = make([]Player, g.NumStates())
	places := [2][]int32{make([]int32, len(moves.Names)), make([]int32, len(moves.Names))}
	for s := range g.NumStates() {
		if !derived.arrange(s, places) {
			return nil, fmt.Errorf("%w: state %q does not have exactly one choice for each pair of moves", ErrInvalid, g.StateName(s))
		}
	}
	return &derived, nil
}

// arrange fills in the matrix of a state. It counts the moves from 1 in places, and clears those again.
func (g *Game) arrange(state int, places [2][]int32) bool {
	m := g.moves
	first, end := g.Choices(state)
	var count [2]int32
	for side, of := range m.Of {
		for _, move := range of[first:end] {
			if places[side][move] == 0 {
				count[side]++
				places[side][move] = count[side]
			}
		}
	}
	if int(count[Maximizer])*int(count[Minimizer]) != end-first {
		return false
	}
	for c := first; c < end; c++ {
		row, column := places[Maximizer][m.Of[Maximizer][c]]-1, places[Minimizer][m.Of[Minimizer][c]]-1
		m.cells[first+int(row*count[Minimizer]+column)] = int32(c)
	}
	for c := first; c < end; c++ {
		places[Maximizer][m.Of[Maximizer][c]], places[Minimizer][m.Of[Minimizer][c]] = 0, 0
	}
	idle := func(side Player) bool { return m.Names[m.Of[side][first]] == "" }
	if m.columns[state] = count[Minimizer]; count[Maximizer] == 1 && (count[Minimizer] > 1 || idle(Maximizer) && !idle(Minimizer)) {
		g.arrays.Owner[state] = Minimizer
	}
	return !slices.Contains(m.cells[first:end], -1)
}

// Concurrent reports whether the game has Moves.
func (g *Game) Concurrent() bool { return g != nil && g.moves != nil }

// Matrix returns how many moves Maximizer (the rows) and Minimizer (the columns) have in
// state, and the choice for each pair, row by row. The caller must not write to those.
// In a turn-based game, the owner's moves are its choices, and the other side has one.
func (g *Game) Matrix(state int) (rows, columns int, choices []int32) {
	first, end := g.Choices(state)
	if g.moves != nil {
		columns = int(g.moves.columns[state])
		return (end - first) / columns, columns, g.moves.cells[first:end:end]
	}
	for c := first; c < end; c++ {
		choices = append(choices, int32(c))
	}
	if g.Owner(state) == Maximizer {
		return end - first, 1, choices
	}
	return 1, end - first, choices
}

// MoveNames returns the names of a side's moves in state, in the order of Matrix.
func (g *Game) MoveNames(state int, side Player) []string {
	count, stride, choices := g.Matrix(state)
	if side != Maximizer {
		count, stride, side = stride, 1, Minimizer
	}
	names := make([]string, count)
	for k := range names {
		if c := choices[k*stride]; g.moves != nil {
			names[k] = g.moves.Names[g.moves.Of[side][c]]
		} else if g.Owner(state) == side {
			names[k] = g.ActionName(int(c))
		}
	}
	return names
}
