package charts

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
)

// The heights of a panel of a story, and of one of its lanes.
const storyHeight, laneHeight = 136, 20

// Two of the solver's phases.
const graphAnalysis, strategyIteration = "graph analysis", "strategy iteration"

// story is the convergence chart of a large game: panels above each other, on one axis of work.
type story struct {
	*plot
	timeline
	x scale
}

// tell adds the panels in which something happens.
func (p *plot) tell(curves []curve) {
	r := curves[0].result
	s := story{plot: p, timeline: timelineOf(r, workOf)}
	p.columns = 1
	s.frame()
	moves := r.Status == "" || s.closes(meanBounds, 1) || slices.ContainsFunc(curves, func(c curve) bool { return s.closes(c.at, 1) })
	phases := r.Trace.Timeline.Phases
	if len(phases) > 1 || moves && len(phases) > 0 {
		if s.addPhases(); s.x.low > 0 {
			p.notes = append(p.notes, "The axis starts at "+digits.Number(s.x.low, 2)+" passes, and so shows only the end of graph analysis.")
		}
	}
	if moves {
		p.notes = append(p.notes, infinityNotes(r, allBounds(curves))...)
		s.addBands(curves)
		s.addQuantiles()
		s.addShares()
		for _, q := range p.panels[:len(p.panels)-1] {
			q.x = q.x.bare()
		}
	} else {
		s.addValues()
	}
	if slices.Contains(phases, strategyIteration) {
		p.notes = append(p.notes, "Strategy iteration joins in where sweeps are slow. It gives no bounds until they pass a check, and then all at once.")
	}
	if note := s.sampleNote(); moves && note != "" {
		p.notes = append(p.notes, note)
	}
	if r.Status != "" {
		p.notes = append(p.notes, techniqueNotes(r)...)
	}
}

// frame sets the axis of work. Graph analysis moves no bound until it ends, so it gets
// only a little of the axis. The lines go on into a margin, where the outcome can be seen.
func (s *story) frame() {
	start, end := 0.0, s.last().x
	if phases := s.Trace.Timeline.Phases; len(phases) > 1 && phases[0] == graphAnalysis {
		start = max(0, s.last().work(0)-(end-s.last().work(0))/6)
	}
	if s.Status != "" {
		s.margin = (end - start) / 25
	}
	s.x = fittedScale("work, in passes over the game's transitions", start, end+s.margin, 7, false)
}

// openStates names the states that the sample stands for.
func (t timeline) openStates() string {
	if t.Trace.Timeline.Open < t.Trace.Timeline.States {
		return "open states"
	}
	return "states"
}

func (t timeline) sampleNote() (note string) {
	line := t.Trace.Timeline
	if line.Open < line.States {
		note = "Graph analysis left " + digits.Of(line.Open, "state") + " open. "
	}
	if len(line.Sample) < line.Open {
		note += "Means, shares and quantiles are estimated from an even sample of " + digits.Count(len(line.Sample)) + "."
	}
	return strings.TrimSpace(note)
}

func meanBounds(m moment) span { return m.mean }

func (c curve) at(m moment) span { return m.bounds(c.k) }

func coloured(colour string) option.Map { return option.Map{"itemStyle": option.Map{"color": colour}} }

// addRow adds a panel, whose tooltips say what tip does of each moment.
func (s story) addRow(heading string, y scale, tip func(moment) string, draw func(*panel)) {
	y.name = ""
	q := s.addPanel(s.x, y)
	q.heading = heading
	draw(q)
	q.addTips(s.timeline, func(m moment) string {
		return fmt.Sprintf("After %s passes and %s: %s", digits.Number(m.x, 3), digits.Of(m.Iteration, "iteration"), tip(m))
	})
}

// addTips gives the panel a tooltip at each moment.
func (p *panel) addTips(t timeline, tip func(moment) string) {
	var tips []sample
	for _, m := range t.moments {
		tips = append(tips, sample{m.x, p.y.low, tip(m)})
	}
	p.add("moments", tips, coloured(style.Edge).Over(option.Map{"showSymbol": false, "symbol": "none", "lineStyle": option.Map{"width": 0}}))
}

// laneScale has a lane for each name, from the top. The i-th lies at −i.
func laneScale(names []string) scale {
	s := scale{low: 0.5 - float64(len(names)), high: 0.5}
	for i, name := range slices.Backward(names) {
		s.ticks = append(s.ticks, tick{float64(-i), name})
	}
	return s
}

// addPhases gives each phase a lane, which is as thick as its share of the work at the time.
func (s story) addPhases() {
	phases := s.Trace.Timeline.Phases
	tip := func(m moment) (text string) {
		for i, work := range m.Work {
			text += fmt.Sprintf(", %s %s", phases[i], digits.Number(work, 3))
		}
		return text[min(2, len(text)):]
	}
	var labels []string
	for i, name := range phases {
		labels = append(labels, fmt.Sprintf("%s %s%%", name, digits.Number(100*s.last().work(i)/s.last().x, 2)))
	}
	s.addRow("What ran", laneScale(labels), tip, func(q *panel) {
		q.height = laneHeight * float64(len(phases))
		for i, name := range phases {
			var below, above []sample
			var before moment
			for _, m := range s.moments {
				if m.x > before.x {
					half := math.Ceil(8*(m.work(i)-before.work(i))/(m.x-before.x)-1e-6) / 20
					if n := len(above); n > 0 && above[n-1].y == half-float64(i) {
						above[n-1].x, below[n-1].x = m.x, m.x
					} else {
						above = append(above, sample{x: before.x, y: half - float64(i)}, sample{x: m.x, y: half - float64(i)})
						below = append(below, sample{x: before.x, y: -half - float64(i)}, sample{x: m.x, y: -half - float64(i)})
					}
				}
				before = m
			}
			q.addBand(name, below, above, coloured(style.Edge).Over(option.Map{"areaStyle": option.Map{"opacity": 0.8}}))
		}
	})
}

// addBands draws the bounds of the curves. If those keep still for long, it adds the mean bounds of all the states.
func (s story) addBands(curves []curve) {
	waits := len(s.last().gaps) > 0 && !slices.ContainsFunc(curves, func(c curve) bool { return s.closes(c.at, 0.6) })
	var means [][]span
	if waits {
		means = [][]span{nil}
		for _, m := range s.moments {
			means[0] = append(means[0], m.mean)
		}
	}
	y := valueScale(curves, means...)
	heading := capitalized(y.name)
	if len(curves) == 1 {
		heading += " at " + shortName(s.Game, s.Trace.States[curves[0].k])
	}
	if waits {
		heading += ", and on average"
	}
	tip := func(m moment) (text string) {
		for _, c := range curves {
			if text += digits.Interval(c.at(m).lower, c.at(m).upper, significant(s.Result)); len(curves) > 1 {
				text += " at " + c.name + " "
			}
		}
		return text
	}
	s.addRow(heading, y, tip, func(q *panel) {
		if waits {
			name := "mean bounds of the " + s.openStates()
			lower, upper := s.band(meanBounds)
			q.addBand(name, lower, upper, coloured(style.Orange).Over(option.Map{"areaStyle": option.Map{"opacity": 0.3}}))
			q.addKey(name, style.Band, option.Map{"opacity": 0.5})
			for _, line := range [][]sample{lower, upper} {
				q.addLine(name, line, coloured(style.Orange).Over(option.Map{"lineStyle": option.Map{"width": 1}}))
			}
		}
		if len(curves) == 1 {
			q.addBounds(s.band(curves[0].at))
		} else {
			q.addCurves(curves, func(c curve) (lower, upper []sample) { return s.band(c.at) })
		}
	})
	if iterated, closed := components(s.Result); waits && iterated+closed > 1 {
		s.notes = append(s.notes, fmt.Sprintf("%s solved %s one at a time, from the end of play backwards, so a state's bounds wait for its turn. "+
			"WholeGame sweeps all states at once.", s.Settings.Method, digits.Of(iterated+closed, "strongly connected component")))
	}
}

// gapWords says how the gaps are measured.
func (t timeline) gapWords() string {
	switch {
	case t.Settings.Relative:
		return "(upper − lower) ÷ lower"
	case scaled(t.Result):
		return "(upper − lower) ÷ max(1, lower)"
	}
	return "upper − lower"
}

// addQuantiles draws the gaps on a logarithmic axis, unless they close in one jump.
func (s story) addQuantiles() {
	type quantile struct {
		name, colour string
		of           func(moment) float64
	}
	all := []quantile{
		{"widest gap", style.Ink, func(m moment) float64 { return m.Gap }},
		{"9 in 10 are narrower", style.Pink, func(m moment) float64 { return m.quantile(0.9) }},
		{"median gap", style.Sky, func(m moment) float64 { return m.quantile(0.5) }},
	}
	if scaled(s.Result) {
		all[0] = quantile{"widest gap in the sample", style.Ink, func(m moment) float64 { return m.quantile(1) }}
	}
	if len(s.last().gaps) == 0 {
		return
	}
	e, gradual := extent{finite: []float64{1, min(s.goal()/5, 0.1)}}, false
	for _, q := range all {
		between := map[float64]bool{}
		for _, m := range s.moments {
			if gap := q.of(m); gap > s.goal() {
				if e.add(gap); gap < 0.5 {
					between[digits.Round(gap, 1)] = true
				}
			}
		}
		gradual = gradual || len(between) >= 3
	}
	if !gradual {
		return
	}
	y := e.logRuler(7).scale("")
	y.ticks[0].Text = "≤ " + y.ticks[0].Text
	tip := func(m moment) string {
		return fmt.Sprintf("%s %s, 9 in 10 within %s, half within %s", all[0].name,
			digits.Above(all[0].of(m), 2), digits.Above(all[1].of(m), 2), digits.Above(all[2].of(m), 2))
	}
	s.addRow("Gaps of the "+s.openStates()+": "+s.gapWords(), y, tip, func(p *panel) {
		for i, q := range all {
			p.addLine(q.name, s.line(q.of), coloured(q.colour).Over(option.Map{"lineStyle": option.Map{"width": 2.4 - 0.4*float64(i)}}))
			p.addKey(q.name, style.Thin, nil)
		}
		p.addGoal("2ε", s.goal())
	})
}

// percentScale is for shares from least up to 100. It starts at 0 unless that would crowd them at the top.
func percentScale(name string, least float64) scale {
	if least < 80 || least >= 100 {
		least = 0
	}
	s := linearScale(name, least, 100, 4)
	for i := range s.ticks {
		s.ticks[i].Text += "%"
	}
	return s
}

// addShares draws how many of all the states are settled, and how many are on their way, unless that changes only at the end.
func (s story) addShares() {
	type class struct {
		name, colour string
		limit        float64
	}
	widest := class{"gap under 0.9", style.Shade, 0.9}
	if scaled(s.Result) {
		widest = class{"gap finite", style.Shade, math.MaxFloat64}
	}
	classes := []class{{"settled", style.Green, s.goal()}}
	for _, c := range []class{{"gap under 0.001", style.Blue, 0.001}, {"gap under 0.1", style.Glow, 0.1}, widest} {
		narrower := classes[len(classes)-1].limit
		if slices.ContainsFunc(s.moments, func(m moment) bool { return s.within(m, c.limit) > s.within(m, narrower) }) {
			classes = append(classes, c)
		}
	}
	first, late := s.moments[0], s.moments[len(s.moments)-2]
	open := 100 - s.within(first, s.goal())
	if !slices.ContainsFunc(classes, func(c class) bool { return s.within(late, c.limit)-s.within(first, c.limit) > open/50 }) {
		return
	}
	y := percentScale("", 100-open)
	tip := func(m moment) (text string) {
		for _, c := range classes {
			text += fmt.Sprintf(", %s %s%%", c.name, digits.Number(s.within(m, c.limit), 3))
		}
		return text[2:]
	}
	s.addRow("Share of all "+digits.Of(s.Trace.Timeline.States, "state")+" that are settled", y, tip, func(q *panel) {
		below := []sample{{x: first.x, y: y.low}, {x: s.x.high, y: y.low}}
		for _, c := range classes {
			above := s.line(func(m moment) float64 { return s.within(m, c.limit) })
			q.addBand(c.name, below, above, coloured(c.colour).Over(option.Map{"areaStyle": option.Map{"opacity": 0.75}}))
			q.addKey(c.name, style.Band, option.Map{"opacity": 0.75})
			below = above
		}
	})
}
