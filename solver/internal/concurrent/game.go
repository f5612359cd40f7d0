// Package concurrent solves games in which both sides move at once.
//
// Any mix of one side bounds the value from that side. So the matrix games, and all the guessing
// here, only propose mixes. A bound comes from evaluating one for a step with outward rounding
// (step.go), or for ever, by solving the MDP that it leaves (fix.go).
package concurrent

import (
	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/matrix"
)

// Side is a player, by what it wants of the objective.
type Side int

// High wants a high value, and its mixes prove lower bounds. Low is the mirror image.
const (
	High Side = iota
	Low
)

var sides = [2]Side{High, Low}

func (p Side) other() Side { return 1 - p }

// sign is the direction in which the side wants the value to move.
func (p Side) sign() float64 { return float64(1 - 2*p) }

func (p Side) prefers(a, b float64) bool { return p == High && a > b || p == Low && a < b }

// Game is a concurrent game with the bounds so far. Its values are those of the objective,
// never negated, and its Floor is −Inf if a reward is negative.
type Game struct {
	*interval.Game
	// Mixes holds the mix of each side in each state.
	Mixes [2]Mixes

	source *game.Game
	high   game.Player
	matrix matrix.Game
}

// Mixes has a distribution on one side's moves for each state.
type Mixes struct {
	// Start says where each state's begins in Chances.
	Start   []int32
	Chances []float64
}

// Of returns the mix in a state.
func (m Mixes) Of(state int32) []float64 { return m.Chances[m.Start[state]:m.Start[state+1]] }

// New returns the game on the arrays of source, which played shares. Its mixes are uniform.
func New(played *interval.Game, source *game.Game, high game.Player) *Game {
	g := &Game{Game: played, source: source, high: high}
	for _, p := range sides {
		m := Mixes{Start: make([]int32, source.NumStates()+1)}
		for s := range int32(source.NumStates()) {
			m.Start[s+1] = m.Start[s] + int32(g.table(s, p).own)
		}
		m.Chances = make([]float64, m.Start[source.NumStates()])
		for s := range int32(source.NumStates()) {
			mix := m.Of(s)
			for i := range mix {
				mix[i] = 1 / float64(len(mix))
			}
		}
		g.Mixes[p] = m
	}
	return g
}

// table is the choices of a state, as one side sees them.
type table struct {
	own, others    int
	across, stride int
	cells          []int32
}

func (g *Game) table(s int32, p Side) table {
	rows, columns, cells := g.source.Matrix(int(s))
	if (p == High) == (g.high == game.Maximizer) {
		return table{rows, columns, columns, 1, cells}
	}
	return table{columns, rows, 1, columns, cells}
}

// choice returns the one that a move of the side and a reply of the other make.
func (t *table) choice(move, reply int) int32 { return t.cells[move*t.across+reply*t.stride] }

// bounds returns those that the side's mixes prove.
func (g *Game) bounds(p Side) []float64 {
	if p == High {
		return g.Lower
	}
	return g.Upper
}
