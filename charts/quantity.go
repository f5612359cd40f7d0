package charts

import (
	"math"

	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver"
)

// quantity is what values stand for, which decides their scales and their words.
type quantity int

const (
	probability quantity = iota
	reward
	// anyNumber is the outcome of arithmetic, which may be negative or NaN.
	anyNumber
)

func quantityOf(m solver.Measure) quantity {
	switch m {
	case solver.Probability:
		return probability
	case solver.RewardToGoal, solver.TotalReward, solver.InstantReward:
		return reward
	}
	return anyNumber
}

func measured(r *solver.Result) quantity {
	if r.Game.Concurrent() && r.Objective.Bounded && r.Objective.Measure != solver.Probability {
		return anyNumber // Only these rewards may be negative.
	}
	return quantityOf(r.Objective.Measure)
}

// name is for an axis.
func (q quantity) name() string { return [...]string{"value", "expected reward", "value"}[q] }

// noun is for errors.
func (q quantity) noun() string { return [...]string{"a probability", "a reward", "a number"}[q] }

// admits reports whether s can be the bounds of q.
func (q quantity) admits(s span) bool {
	if q == anyNumber {
		return !(s.lower > s.upper)
	}
	return 0 <= s.lower && s.lower <= s.upper && (s.upper <= 1 || q == reward)
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// span is a pair of bounds. Without an upper bound, both are the estimate.
type span struct{ lower, upper float64 }

func boundsOf(r *solver.Result, state int) span {
	return stepBounds(solver.Step{Lower: r.Lower, Upper: r.Upper}, state)
}

func stepBounds(step solver.Step, k int) span {
	if step.Upper == nil {
		return span{step.Lower[k], step.Lower[k]}
	}
	return spanOf(step.Lower[k], step.Upper[k])
}

// spanOf makes both bounds NaN if either is.
func spanOf(lower, upper float64) span {
	if math.IsNaN(lower) || math.IsNaN(upper) {
		return span{math.NaN(), math.NaN()}
	}
	return span{lower, upper}
}

// middle returns the one number that stands for s: of half-open bounds their finite end, and NaN if nothing is known.
func (s span) middle() float64 {
	switch {
	case s.halfOpen() && finite(s.lower):
		return s.lower
	case s.halfOpen():
		return s.upper
	case !finite(s.upper - s.lower):
		return s.lower/2 + s.upper/2
	}
	return s.lower + (s.upper-s.lower)/2
}

// halfOpen reports whether one bound is finite and the other infinite.
func (s span) halfOpen() bool {
	return finite(s.lower) && math.IsInf(s.upper, 1) || math.IsInf(s.lower, -1) && finite(s.upper)
}

// offScale is a kind of value that no scale has a colour for.
type offScale struct{ name, sign, colour string }

// offScaleOf returns the kind of a value that is not finite.
func offScaleOf(value float64) offScale {
	switch {
	case value > 0:
		return offScale{"infinite", "∞", style.Rose}
	case value < 0:
		return offScale{"minus infinity", "-∞", style.Orange}
	}
	return offScale{"undefined or unknown", "?", style.Silver}
}

func (o offScale) key() key { return key{o.name, style.Band, option.Map{"color": o.colour}} }

// infinityNotes says what ∞ means among the given bounds of a result.
func infinityNotes(r *solver.Result, shown []span) (notes []string) {
	var infinite, unproved bool
	for _, s := range shown {
		infinite = infinite || math.IsInf(s.lower, 1)
		unproved = unproved || finite(s.lower) && math.IsInf(s.upper, 1)
	}
	switch {
	case infinite && r.Objective.Measure == solver.RewardToGoal:
		notes = append(notes, "The value ∞ is exact: there is a chance that play never reaches a target, and such play counts as infinite.")
	case infinite && r.Objective.Measure == solver.TotalReward:
		notes = append(notes, "The value ∞ is exact: there is a chance that play goes on earning for ever.")
	}
	if unproved {
		notes = append(notes, "An upper bound is ∞ until a finite one is proved.")
	}
	return notes
}

func boundsAt(r *solver.Result, states []int) []span {
	all := make([]span, len(states))
	for i, s := range states {
		all[i] = boundsOf(r, s)
	}
	return all
}
