package charts

import (
	"math"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/solver"
)

// cell gathers the states that share a tile of a heat map.
type cell struct {
	// total sums their bounds, and least and greatest bound their least and greatest value.
	total, least, greatest span
	count, infinite        int
	kinds                  [nodeKinds]int32
	initial                bool
	// debt sums the sizes of the negative bounds, which a mean's rounding depends on.
	debt float64
	// polls has each side's states that steer, and driven those that move one way whatever they choose.
	polls, driven [2]poll
}

func (c *cell) add(b span, kind nodeKind) {
	if c.count == 0 {
		c.total, c.least, c.greatest = b, b, b
	} else {
		c.total = span{sum(c.total.lower, b.lower, 1), sum(c.total.upper, b.upper, -1)}
		c.least = span{min(c.least.lower, b.lower), min(c.least.upper, b.upper)}
		c.greatest = span{max(c.greatest.lower, b.lower), max(c.greatest.upper, b.upper)}
	}
	if math.IsInf(b.middle(), 0) {
		c.infinite++
	}
	for _, bound := range []float64{b.lower, b.upper} {
		if bound < 0 && finite(bound) {
			c.debt = min(c.debt-bound, math.MaxFloat64)
		}
	}
	c.count++
	c.kinds[kind]++
}

// sum adds two bounds. If that overflows towards the given sign, on which side it would be no bound, it stays finite.
func sum(a, b float64, sign int) float64 {
	if finite(a) && finite(b) && math.IsInf(a+b, sign) {
		return float64(sign) * math.MaxFloat64
	}
	return a + b
}

func (c *cell) value(q quantity, combine Combine) span {
	switch {
	case combine == Least || c.least == c.greatest:
		return c.least
	case combine == Greatest:
		return c.greatest
	}
	// Each addition may have rounded inward.
	n := float64(c.count)
	slack := n * 0x1p-52
	owed := 2 * slack * (c.debt / n)
	mean := spanOf(c.total.lower/n*(1-slack)-owed, c.total.upper/n*(1+slack)+owed)
	if q == probability {
		mean.upper = min(mean.upper, 1)
	}
	return mean
}

// mixed reports whether no one number of three digits can stand for all the states.
func (c *cell) mixed() bool {
	low, high := c.least.lower, c.greatest.upper
	apart := c.greatest.lower > c.least.upper
	if c.least == c.greatest || math.IsNaN(low) || !apart && high-low <= 1e-5 {
		return false
	}
	return !finite(high-low) || high-low > max(high, -low)/1000
}

func (c *cell) mark() mark {
	switch n := int32(c.count); {
	case c.kinds[targetState] == n:
		return targetMark
	case c.kinds[avoidedState] == n:
		return avoidedMark
	case c.kinds[sinkState] == n:
		return sinkMark
	case c.kinds[targetState] > 0:
		return someTargetMark
	case c.kinds[avoidedState] > 0:
		return someAvoidedMark
	}
	return noMark
}

// tile returns the cell's tile, without its place.
func (c *cell) tile(r *solver.Result, combine Combine) tile {
	t := tile{span: c.value(measured(r), combine), estimate: r.Upper == nil, initial: c.initial, mark: c.mark()}
	t.tip = digits.Interval(t.span.lower, t.span.upper, significant(r))
	if t.estimate {
		t.tip = digits.Number(t.span.middle(), 6) + " (" + caveat(r) + ")"
	}
	if c.count > 1 {
		t.tip += ", " + string(combine) + " of " + digits.Count(c.count)
		if c.infinite > 0 {
			t.tip += " (" + digits.Count(c.infinite) + " infinite)"
		}
	}
	if t.mixed = c.mixed(); t.mixed {
		t.least, t.greatest = c.least, c.greatest
		t.tip += ", from " + t.extremes(span{c.least.lower, c.greatest.upper}, 3, " to ")
	}
	for side, p := range c.polls {
		t.moves[side] = p.move()
		t.tip += p.describe(r.Game)
	}
	return t
}
