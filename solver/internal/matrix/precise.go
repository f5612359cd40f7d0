package matrix

import "math"

// double is a number of twice the digits: the sum of a float and of what that has lost to rounding.
type double struct{ high, low float64 }

func sum(a, b float64) double {
	high := a + b
	added := high - a
	return double{high, (a - (high - added)) + (b - added)}
}

func (a double) minus(b double) double {
	d := sum(a.high, -b.high)
	return sum(d.high, d.low+(a.low-b.low))
}

func (a double) times(b double) double {
	high := float64(a.high * b.high)
	return sum(high, math.FMA(a.high, b.high, -high)+(a.high*b.low+a.low*b.high))
}

func (a double) inverse() double {
	high := 1 / a.high
	return sum(high, high*double{high: 1}.minus(a.times(double{high: high})).high)
}

func (t *tableau) at(i, j int) double { return double{t.cells[i*t.width+j], t.low[i*t.width+j]} }

func (t *tableau) set(i, j int, x double) { t.cells[i*t.width+j], t.low[i*t.width+j] = x.high, x.low }

// pivotPrecisely is pivot in doubles.
func (t *tableau) pivotPrecisely(row, column int) {
	const noise = 0x1p-90
	scale := t.at(row, column).inverse()
	if t.set(row, column, double{high: 1}); t.at(row, t.width-1).high < 0 {
		t.set(row, t.width-1, double{})
	}
	for j := range t.width {
		t.set(row, j, t.at(row, j).times(scale))
	}
	for i := range len(t.basic) + 1 {
		factor := t.at(i, column)
		if i == row || factor.high == 0 {
			continue
		}
		t.set(i, column, double{})
		for j := range t.width {
			old := t.at(i, j)
			next := old.minus(factor.times(t.at(row, j)))
			if math.Abs(next.high) < noise*math.Abs(old.high) {
				next = double{}
			}
			t.set(i, j, next)
		}
	}
}
