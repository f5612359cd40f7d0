package matrix

import "math"

// tableau is the simplex method on "maximise the sum of w, with B·w ≤ 1 and w ≥ 0". B is the game, moved and
// scaled to have a value between 1 and 2. The origin is feasible, and the safest row bounds the sum.
type tableau struct {
	// cells has a last row for the objective, and a last column for the right side.
	cells []float64
	width int
	// basic and free name the variable of each row and column: a column of the game, or the complement of a row.
	basic, free []int
}

// solve leaves weights in the game's mixes.
func (t *tableau) solve(g *Game, maximin, minimax float64) {
	t.load(g, maximin, minimax)
	// The steepest column is quickest. Taking the first by name breaks its cycles, and the count ends any other.
	size := len(t.basic) + len(t.free)
	for pivots := range 50 * size {
		column := t.entering(pivots > 2*size)
		if column < 0 {
			break
		}
		row := t.leaving(column)
		if row < 0 {
			break
		}
		t.pivot(row, column)
	}
	clear(g.Mix[0])
	clear(g.Mix[1])
	for j, name := range t.free {
		if name < 0 {
			g.Mix[0][^name] = t.row(len(t.basic))[j]
		}
	}
	for i, name := range t.basic {
		if name >= 0 {
			g.Mix[1][name] = t.row(i)[t.width-1]
		}
	}
}

func (t *tableau) row(i int) []float64 { return t.cells[i*t.width:][:t.width] }

func (t *tableau) load(g *Game, maximin, minimax float64) {
	t.free, t.basic, t.cells = t.free[:0], t.basic[:0], t.cells[:0]
	for j, a := range g.highest {
		if a <= math.MaxFloat64 {
			t.free = append(t.free, j)
		}
	}
	t.width = len(t.free) + 1
	for i := range g.Rows {
		for _, j := range t.free {
			t.cells = append(t.cells, (g.Entries[i*g.Columns+j]-maximin)/(minimax-maximin)+1)
		}
		t.cells, t.basic = append(t.cells, 1), append(t.basic, ^i)
	}
	for range t.free {
		t.cells = append(t.cells, -1)
	}
	t.cells = append(t.cells, 0)
}

func (t *tableau) entering(byName bool) int {
	column, costs := -1, t.row(len(t.basic))
	for j, name := range t.free {
		if costs[j] < 0 && (column < 0 || byName && name < t.free[column] || !byName && costs[j] < costs[column]) {
			column = j
		}
	}
	return column
}

// leaving passes over a pivot that may be only rounding, unless the step would break its row.
func (t *tableau) leaving(column int) int {
	const give = 0x1p-50
	longest := math.Inf(1)
	for i := range t.basic {
		if r := t.row(i); r[column] > 0 {
			longest = min(longest, (max(r[t.width-1], 0)+give)/r[column])
		}
	}
	row, largest := -1, 0.0
	for i := range t.basic {
		if r := t.row(i); r[column] > largest && r[t.width-1]/r[column] <= longest {
			row, largest = i, r[column]
		}
	}
	return row
}

// pivot takes what cancels for 0. Unlike a fixed tolerance, that suits entries of any size.
func (t *tableau) pivot(row, column int) {
	const noise = 0x1p-48
	lead := t.row(row)
	scale := 1 / lead[column]
	lead[column], lead[t.width-1] = 1, max(lead[t.width-1], 0)
	for j := range lead {
		lead[j] *= scale
	}
	for i := range len(t.basic) + 1 {
		r := t.row(i)
		factor := r[column]
		if i == row || factor == 0 {
			continue
		}
		r[column] = 0
		for j, old := range r {
			if r[j] = old - factor*lead[j]; math.Abs(r[j]) < noise*math.Abs(old) {
				r[j] = 0
			}
		}
	}
	t.basic[row], t.free[column] = t.free[column], t.basic[row]
}
