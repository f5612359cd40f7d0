package sgnb

import (
	"math"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/charts"
)

// cellFraction is the longest fraction that stands for bounds in a crowded table.
const cellFraction = 20

func short(x float64) string {
	return strings.Replace(strings.TrimPrefix(strconv.FormatFloat(x, 'g', 6, 64), "+"), "Inf", "∞", 1)
}

// precision is that to which the run's bounds are worth writing.
func (r *Result) precision() float64 { return min(r.raw.Settings.Epsilon, 1e-6) * 10 }

func (r *Result) outward(lower, upper float64) (low, high string) {
	return outward(lower, upper, r.precision())
}

// outward rounds lower down and upper up, to the same few significant digits however far apart they are.
func outward(lower, upper, precision float64) (low, high string) {
	low, _ = charts.FormatBounds(lower, lower*(1+precision))
	_, high = charts.FormatBounds(upper*(1-precision), upper)
	return withoutEndZeros(low), withoutEndZeros(high)
}

func withoutEndZeros(number string) string {
	if !strings.Contains(number, ".") || strings.Contains(number, "e") {
		return number
	}
	return strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
}

func (r *Result) boundsText(b Bounds) string { return b.text(r.precision()) }

// text is String for the cell of a table. An estimate without bounds ends in "?".
func (b Bounds) text(precision float64) string {
	switch {
	case b.Exact != nil && len(b.Exact.RatString()) <= cellFraction:
		return b.Exact.RatString()
	case math.IsNaN(b.Value):
		return "unknown"
	case math.IsNaN(b.Upper):
		return short(b.Value) + "?"
	}
	low, high := outward(b.Lower, b.Upper, precision)
	if low == high {
		return low
	}
	return "[" + low + ", " + high + "]"
}

// differenceText writes a loss or a change, which needs few digits.
func differenceText(b Bounds) string {
	const precision = 0.03
	if b.Lower == 0 && b.Upper > 0 && !math.IsInf(b.Upper, 1) {
		_, high := outward(0, b.Upper, precision)
		return "≤ " + high
	}
	return b.text(precision)
}
