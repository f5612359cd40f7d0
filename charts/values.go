package charts

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
)

const unsettled = "not settled"

// addValues stands in for panels that would be flat, with what the run found: bars of the states by value.
func (s story) addValues() {
	names, counts := s.countByValue()
	labels := make([]string, len(names))
	for i, name := range names {
		labels[i] = name + ": " + digits.Of(counts[i], "state")
	}
	q := s.addPanel(percentScale("share of the "+digits.Of(s.Game.NumStates(), "state"), 0), laneScale(labels))
	q.heading, q.height = "States by value", 1.3*laneHeight*float64(len(names))
	for i, count := range counts {
		colour := style.Green
		if names[i] == unsettled {
			colour = style.Edge
		}
		y, percent := float64(-i), 100*float64(count)/float64(s.Game.NumStates())
		q.addBand(names[i], []sample{{y: y - 0.35}, {x: percent, y: y - 0.35}}, []sample{{y: y + 0.35}, {x: percent, y: y + 0.35}},
			coloured(colour).Over(option.Map{"areaStyle": option.Map{"opacity": 0.75}}))
	}
	s.notes = slices.Concat(s.notes, infinityNotes(s.Result, []span{{slices.Max(s.Lower), 0}}), []string{s.whyStill()})
}

func (s story) whyStill() string {
	switch o := s.Objective; {
	case s.Trace.Timeline.Open == 0:
		return "Graph analysis settled every state from the shape of the game alone, so these values are exact and there were no bounds to close."
	case s.last().quantile(0.5) > s.goal():
		return "The run ended with most open states unsettled, and the trace saw hardly any bound move before that, so there are no curves to show."
	case o.Bounded || o.FirstStep > 0:
		return "The bounds closed all at once, when backward induction came to the first step."
	}
	return "The trace saw hardly any bound move before the end of the run, so there are no curves to show."
}

// countByValue counts the targets, and the other states by their values. Those that are settled between the extremes go in a few ranges.
func (t timeline) countByValue() (names []string, counts []int) {
	ceiling, most := math.Inf(1), 0.0
	if measured(t.Result) == probability {
		ceiling = 1
	}
	for _, lower := range t.Lower {
		if lower < ceiling {
			most = max(most, lower)
		}
	}
	edges := digits.Ticks(0, most, 5)
	names = []string{"targets", "value 0"}
	for i, edge := range edges[1:] {
		names = append(names, digits.Number(edges[i], 3)+" to "+digits.Number(edge, 3))
	}
	names = append(names, "value "+digits.Above(ceiling, 1), unsettled)
	counts = make([]int, len(names))
	top := len(names) - 2
	for state := range t.Lower {
		switch b := boundsOf(t.Result, state); {
		case t.Objective.Goal.Has(state) && b.lower == b.upper && t.Objective.FirstStep == 0:
			counts[0]++
		case b.upper == 0:
			counts[1]++
		case b.lower == ceiling:
			counts[top]++
		case gapOf(t.Result, b.lower, b.upper) > t.goal():
			counts[top+1]++
		default:
			i, _ := slices.BinarySearch(edges, b.middle())
			counts[min(max(i+1, 2), top-1)]++
		}
	}
	for i := range slices.Backward(names) {
		if counts[i] == 0 && (i != 1 && i != top || t.Trace.Timeline.Open > 0) {
			names, counts = slices.Delete(names, i, i+1), slices.Delete(counts, i, i+1)
		}
	}
	return names, counts
}
