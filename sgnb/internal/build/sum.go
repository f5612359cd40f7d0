package build

import "math"

// carry is what the rounding of a sum has lost so far. The solver's bounds allow
// for one or two roundings of a number, and not for one with each of its parts.
type carry float64

// add returns sum + x, with the carry put back in.
func (c *carry) add(sum, x float64) float64 {
	rounded := sum + x
	if math.IsInf(rounded, 0) {
		return rounded
	}
	if math.Abs(x) > math.Abs(sum) {
		sum, x = x, sum
	}
	lost := x - (rounded - sum) + float64(*c)
	sum = rounded + lost
	*c = carry(lost - (sum - rounded))
	return sum
}
