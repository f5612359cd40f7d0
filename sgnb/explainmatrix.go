package sgnb

import (
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/solver/game"
)

// MatrixGame is what the two sides play in a state where both move at once.
type MatrixGame struct {
	// Rows are Maximizer's moves, and Columns Minimizer's.
	Rows, Columns []string
	// RowMix and ColumnMix give each move's probability. Each is nil if
	// the side has no strategy that is shown to be optimal.
	RowMix, ColumnMix []float64
	// Values[row][column] holds the value of making that pair of moves once, and playing best from then on.
	Values [][]Bounds
}

func matrixGame(g *game.Game, state int, worths []Bounds, mixes [2][]float64) *MatrixGame {
	m := &MatrixGame{
		Rows: g.MoveNames(state, Maximizer), Columns: g.MoveNames(state, Minimizer),
		RowMix: mixes[Maximizer], ColumnMix: mixes[Minimizer],
	}
	first, _ := g.Choices(state)
	_, columns, choices := g.Matrix(state)
	for row := range slices.Chunk(choices, columns) {
		values := make([]Bounds, columns)
		for k, choice := range row {
			values[k] = worths[int(choice)-first]
		}
		m.Values = append(m.Values, values)
	}
	return m
}

// fillMatrix writes the matrix, with each side's mix along its edge.
func (r *Result) fillMatrix(t *charts.Table, m *MatrixGame) {
	chance := func(mix []float64, k int) string {
		switch {
		case mix == nil:
			return ""
		case mix[k] < 1 && short(mix[k]) == "1":
			return "≈ 1"
		}
		return short(mix[k])
	}
	rows, columns := r.sideName(Maximizer), r.sideName(Minimizer)
	t.Header = slices.Concat([]string{rows + " ↓, " + columns + " →"}, m.Columns, []string{rows + " plays"})
	last := []string{columns + " plays"}
	for k := range m.Columns {
		last = append(last, chance(m.ColumnMix, k))
	}
	for i, values := range m.Values {
		row := []string{m.Rows[i]}
		for _, b := range values {
			row = append(row, r.boundsText(b))
		}
		t.Rows = append(t.Rows, append(row, chance(m.RowMix, i)))
	}
	t.Rows, t.MaxRows = append(t.Rows, last), -1
	t.Notes = append(t.Notes, "Each entry is the value of making that pair of moves once, and playing best from then on.")
	if m.RowMix == nil || m.ColumnMix == nil {
		t.Notes = append(t.Notes, "A mix is left out unless it is shown to be optimal; Strategy gives one, with what it is sure of.")
	}
}

func (r *Result) sideName(side game.Player) string {
	return strings.Join(r.raw.Game.PlayerNames(side), " and ")
}
