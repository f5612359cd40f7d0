package query

import (
	"math"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver"
)

const blurWarning = "the method exact cannot recover all of this model's numbers from floating point, " +
	"so it gives bounds that allow for their rounding, and no fraction"

// blurs reports whether a method would give fractions that are not those of the model.
func blurs(fidelity model.Fidelity, method solver.Method) bool {
	return method == solver.Exact && fidelity >= model.Rounded
}

// widen makes the result of an exact run hold for any probabilities within rounding.
func widen(r *solver.Result) {
	reach := math.Expm1(3 * (roundings(r) + 1) * 0x1p-51)
	r.Rational = nil
	ceiling := 1.0
	if r.Objective.Measure != solver.Probability {
		// An expected number of visits has twice the factors of a probability, and a reward is one more.
		reach, ceiling = math.Expm1(6*(roundings(r)+2)*0x1p-51), math.Inf(1)
	}
	r.Lower, r.Upper = scaled(r.Lower, -reach, ceiling), scaled(r.Upper, reach, ceiling)
	gap := 0.0
	for state, upper := range r.Upper {
		gap = max(gap, width(r.Lower[state], upper))
	}
	if r.Status == solver.Converged && !isPrecise(r) {
		r.Status = solver.PrecisionLimit
	}
	if r.Trace == nil {
		return
	}
	for i := range r.Trace.Steps {
		step := &r.Trace.Steps[i]
		step.Lower, step.Upper, step.Gap = scaled(step.Lower, -reach, ceiling), scaled(step.Upper, reach, ceiling), max(step.Gap, gap)
		for k, upper := range step.Upper {
			step.Gap = max(step.Gap, width(step.Lower[k], upper))
		}
	}
	for i := range r.Trace.Timeline.Moments {
		now := &r.Trace.Timeline.Moments[i]
		now.Lower, now.Upper, now.Gap = scaled(now.Lower, -reach, ceiling), scaled(now.Upper, reach, ceiling), max(now.Gap, gap)
	}
}

// roundings counts the steps and undecided states whose probabilities a value depends on.
func roundings(r *solver.Result) float64 {
	switch o := r.Objective; {
	case o.Bounded:
		return float64(o.LastStep)
	case o.FirstStep > 0:
		// The result no longer shows which states are undecided after the first steps.
		return float64(o.FirstStep) + float64(len(r.Lower))
	}
	undecided := 0.0
	for state, lower := range r.Lower {
		if (lower < 1 || r.Objective.Measure != solver.Probability) && r.Upper[state] > 0 {
			undecided++
		}
	}
	return undecided
}

// scaled moves bounds by a relative amount, rounding outward. The bounds 0 and
// ceiling stay, as they depend only on the graph.
func scaled(bounds []float64, change, ceiling float64) []float64 {
	moved := make([]float64, len(bounds))
	for i, bound := range bounds {
		if moved[i] = bound; bound > 0 && bound < ceiling {
			moved[i] = max(0, min(ceiling, math.Nextafter(bound+bound*change, math.Copysign(math.Inf(1), change))))
		}
	}
	return moved
}

// width is 0 between two infinite bounds.
func width(lower, upper float64) float64 {
	if lower == upper {
		return 0
	}
	return upper - lower
}

// isPrecise reports whether the bounds are as close as the settings ask.
func isPrecise(r *solver.Result) bool {
	for state, lower := range r.Lower {
		scale := max(1, lower)
		if r.Settings.Relative {
			scale = lower
		}
		if width(lower, r.Upper[state]) > 2*r.Settings.Epsilon*scale {
			return false
		}
	}
	return true
}
