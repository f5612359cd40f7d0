package charts

import (
	"math"
	"slices"
	"sort"

	"github.com/sgnb/sgnb/solver"
)

// smallGame is the number of states up to which iterations tell a run's story.
const smallGame = 64

func hasStory(r *solver.Result) bool {
	return r.Game.NumStates() > smallGame && len(r.Trace.Timeline.Moments) > 1
}

func checkTimeline(what string, r *solver.Result) error {
	line := r.Trace.Timeline
	for i, now := range line.Moments {
		n := len(r.Trace.States) + len(line.Sample)
		if len(now.Lower) != n || r.Upper != nil && len(now.Upper) != n || len(now.Work) > len(line.Phases) ||
			(line.Open == 0) != (len(line.Sample) == 0) || line.States < max(line.Open, 1) {
			return cannotDraw(what, "moment %d of the trace's timeline does not cover its states and phases", i)
		}
	}
	return nil
}

// timeline is that of a result, with what each moment says of all the states.
type timeline struct {
	*solver.Result
	moments []moment
	// margin is how far lines go on after the last moment.
	margin float64
}

type moment struct {
	solver.Moment
	// x is the moment's place on an axis.
	x float64
	// gaps are those of the sample, from the least, and mean its mean bounds.
	gaps []float64
	mean span
}

func timelineOf(r *solver.Result, place func(solver.Moment) float64) timeline {
	t, followed := timeline{Result: r}, len(r.Trace.States)
	for _, now := range r.Trace.Timeline.Moments {
		m, share := moment{Moment: now, x: place(now)}, 1/float64(len(now.Lower)-followed)
		for k := followed; k < len(now.Lower); k++ {
			b := m.bounds(k)
			m.gaps = append(m.gaps, gapOf(r, b.lower, b.upper))
			m.mean = span{m.mean.lower + share*b.lower, m.mean.upper + share*b.upper}
		}
		slices.Sort(m.gaps)
		t.moments = append(t.moments, m)
	}
	return t
}

func workOf(m solver.Moment) (total float64) {
	for _, work := range m.Work {
		total += work
	}
	return total
}

func (m moment) bounds(k int) span { return stepBounds(solver.Step{Lower: m.Lower, Upper: m.Upper}, k) }

// quantile returns the gap that a share of the sample is within.
func (m moment) quantile(share float64) float64 {
	return m.gaps[int(math.Ceil(share*float64(len(m.gaps))))-1]
}

// work returns that of the i-th phase.
func (m moment) work(i int) float64 {
	if i >= len(m.Work) {
		return 0
	}
	return m.Work[i]
}

func (t timeline) last() moment { return t.moments[len(t.moments)-1] }

// goal is the gap within which a state is settled.
func (t timeline) goal() float64 { return 2 * t.Settings.Epsilon }

// within returns the percentage of all the states whose gaps are within a limit.
func (t timeline) within(m moment, limit float64) float64 {
	wider := len(m.gaps) - sort.Search(len(m.gaps), func(i int) bool { return m.gaps[i] > limit })
	return 100 - 100*float64(wider)/float64(max(len(m.gaps), 1))*float64(t.Trace.Timeline.Open)/float64(t.Trace.Timeline.States)
}

// line returns a quantity as steps, since all that is known between two moments is what was known at the first.
func (t timeline) line(y func(moment) float64) (steps []sample) {
	for i, m := range t.moments {
		now := sample{x: m.x, y: y(m)}
		if changed := i > 0 && now.y != steps[len(steps)-1].y; changed {
			steps = append(steps, sample{x: m.x, y: steps[len(steps)-1].y}, now)
		} else if i == 0 {
			steps = append(steps, now)
		}
	}
	return append(steps, sample{x: t.last().x + t.margin, y: y(t.last())})
}

// band returns the lines of a pair of bounds.
func (t timeline) band(bounds func(moment) span) (lower, upper []sample) {
	return t.line(func(m moment) float64 { return bounds(m).lower }), t.line(func(m moment) float64 { return bounds(m).upper })
}

// closes reports whether bounds had made a visible part of their way by some share of the run, and before its end.
func (t timeline) closes(bounds func(moment) span, by float64) bool {
	i := sort.Search(len(t.moments)-1, func(i int) bool { return t.moments[i].x >= by*t.last().x })
	first, then, last := bounds(t.moments[0]), bounds(t.moments[max(i-1, 0)]), bounds(t.last())
	if width := first.upper - first.lower; finite(width) && last.upper-last.lower > 0.98*width {
		return false // A run that was stopped can have too little way to see.
	}
	made := func(part, all float64) bool { return part > 0 && part >= all/50 }
	return made(then.lower-first.lower, last.lower-first.lower) || made(first.upper-then.upper, first.upper-last.upper)
}
