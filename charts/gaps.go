package charts

import (
	"fmt"
	"slices"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver"
)

func gapName(r *solver.Result) string {
	switch {
	case r.Upper == nil:
		return "largest change (not a bound)"
	case r.Settings.Relative:
		return "widest relative gap"
	case measured(r) != probability:
		return "widest gap ÷ max(1, lower)"
	}
	return "widest gap"
}

// scaled reports whether the gap that stops r is divided by the values.
func scaled(r *solver.Result) bool { return r.Settings.Relative || measured(r) != probability }

// gaps returns the quantity that decides when the run stops. A scaled gap is known only for the
// traced states, and the relative gap of a probability only once their lower bounds are positive.
func (c curve) gaps() []sample {
	var samples []sample
	for _, step := range c.result.Trace.Steps {
		gap := step.Gap
		if scaled(c.result) && step.Upper != nil {
			gap = scaledGap(step, c.result)
		}
		if (finite(gap) || gap > 0 && measured(c.result) != probability) && (step.Upper != nil || step.Iteration > 0) {
			samples = append(samples, sample{float64(step.Iteration), gap, fmt.Sprintf("%s, iteration %s: %s", c.name, digits.Count(step.Iteration), digits.Above(gap, 3))})
		}
	}
	return samples
}

func scaledGap(step solver.Step, r *solver.Result) (gap float64) {
	for k, upper := range step.Upper {
		gap = max(gap, gapOf(r, step.Lower[k], upper))
	}
	return gap
}

// gapOf returns the gap between two bounds, as r measures it against 2ε.
func gapOf(r *solver.Result, lower, upper float64) float64 {
	size := 1.0
	switch {
	case !(upper > lower):
		return 0
	case r.Settings.Relative:
		size = max(lower, -upper, 0)
	case scaled(r):
		size = max(lower, -upper, 1)
	}
	return (upper - lower) / size
}

func gapScale(name string, q quantity, e extent) scale {
	if q != probability {
		s := e.logRuler(8).scale(name)
		s.name = name
		return s
	}
	positive := e.positive()
	return logScale(name, positive[0], positive[len(positive)-1], len(positive) < len(e.finite))
}

// addGaps adds the panel of gaps, in one colour or, if that is empty, in those of the curves' names.
func (p *plot) addGaps(x scale, curves []curve, colour string) {
	lead := curves[max(slices.IndexFunc(curves, func(c curve) bool { return c.result.Upper != nil }), 0)].result
	goal, goalName := 2*lead.Settings.Epsilon, "2ε"
	if lead.Upper == nil {
		goal, goalName = lead.Settings.Epsilon, "ε"
	}
	marked := goal > 0 && (lead.Settings.Method != solver.Exact || len(curves) > 1)
	if lead.Upper == nil && measured(lead) != probability {
		marked = false // The change that stops the run is scaled, and the trace's is not.
	}
	e := extent{finite: []float64{1}}
	if marked {
		e.add(min(goal/2, 1))
	}
	lines := make([][]sample, len(curves))
	for i, c := range curves {
		lines[i] = c.gaps()
		for _, s := range lines[i] {
			e.add(s.y)
		}
	}
	q := p.addPanel(x, gapScale(gapName(lead), sharedQuantity(curves), e))
	for i, c := range curves {
		look := layered(curves, i)
		if c.result.Upper == nil {
			look = dashed()
		}
		if colour != "" {
			look["itemStyle"] = option.Map{"color": colour}
			p.addKey(c.name, c.icon(), nil)
		}
		q.addLine(c.name, q.filled(lines[i]), look)
	}
	if marked {
		q.addGoal(goalName, goal)
	}
	if lead.Settings.Relative && len(lead.Trace.States) < lead.Game.NumStates() {
		p.notes = append(p.notes, "The relative gap is that of the states that the trace followed.")
	} else if scaled(lead) && lead.Upper != nil && len(lead.Trace.States) < lead.Game.NumStates() {
		p.notes = append(p.notes, "The gap is that of the states that the trace followed.")
	}
}

// addGoal marks the gap at which a run stops.
func (p *panel) addGoal(name string, goal float64) {
	name += " = " + digits.Number(goal, 3)
	p.add(name, []sample{{x: p.x.low, y: goal}, {x: p.x.high, y: goal}}, option.Map{
		"showSymbol": false, "symbol": "none", "tooltip": option.Map{"show": false},
		"itemStyle": option.Map{"color": style.Muted}, "lineStyle": option.Map{"width": 1.2, "type": "dashed"},
	})
	p.addKey(name, style.Dashes, nil)
}
