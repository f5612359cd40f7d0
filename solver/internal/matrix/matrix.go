// Package matrix finds good mixes in small matrix games. Nothing that it returns is exact, or needs to be trusted.
package matrix

import (
	"math"
	"slices"
)

// Game is a matrix game in which the rows want much. Its memory serves one game after another.
type Game struct {
	Rows, Columns int
	// Entries goes row by row. A column is either finite or all +Inf.
	Entries []float64
	// Mix holds, after Solve, the mixes of the rows and of the columns.
	Mix [2][]float64

	highest []float64
	tableau tableau
}

// Resize makes room for a game. The caller then sets all the entries.
func (g *Game) Resize(rows, columns int) {
	g.Rows, g.Columns, g.Entries = rows, columns, sized(g.Entries, rows*columns)
}

func sized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// Solve sets Mix to distributions that are optimal but for rounding. At a saddle point they are pure, and exactly optimal.
func (g *Game) Solve() {
	row, column, maximin, minimax := g.pure()
	x, y := sized(g.Mix[0], g.Rows), sized(g.Mix[1], g.Columns)
	g.Mix = [2][]float64{x, y}
	if maximin < minimax {
		if a := g.Entries; len(a) == 4 {
			x[0], x[1], y[0], y[1] = math.Abs(a[3]-a[2]), math.Abs(a[0]-a[1]), math.Abs(a[3]-a[1]), math.Abs(a[0]-a[2])
		} else {
			g.tableau.solve(g, maximin, minimax)
		}
		if Normalise(x) && Normalise(y) {
			return
		}
	}
	clear(x)
	clear(y)
	x[row], y[column] = 1, 1
}

// pure returns the safest row and column, and what each is sure of.
func (g *Game) pure() (row, column int, maximin, minimax float64) {
	g.highest = append(g.highest[:0], g.Entries[:g.Columns]...)
	maximin, minimax = math.Inf(-1), math.Inf(1)
	for i := range g.Rows {
		lowest := math.Inf(1)
		for j, a := range g.Entries[i*g.Columns:][:g.Columns] {
			if a < lowest {
				lowest = a
			}
			if a > g.highest[j] {
				g.highest[j] = a
			}
		}
		if lowest > maximin {
			row, maximin = i, lowest
		}
	}
	for j, a := range g.highest {
		if a < minimax {
			column, minimax = j, a
		}
	}
	return row, column, maximin, minimax
}

// Least is the least positive probability in a mix. It keeps clear of the denormal numbers.
const Least = 0x1p-1000

// Normalise divides weights by their sum, and drops those that are negative or end up under
// Least. It reports whether that has made a distribution.
func Normalise(weights []float64) bool {
	sum := 0.0
	for _, w := range weights {
		sum += max(w, 0)
	}
	if !(sum > 0 && sum <= math.MaxFloat64) {
		return false
	}
	for i, w := range weights {
		if weights[i] = w / sum; weights[i] < Least {
			weights[i] = 0
		}
	}
	return true
}
