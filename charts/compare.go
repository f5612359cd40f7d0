package charts

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/solver"
)

// CompareOptions tunes [Compare].
type CompareOptions struct {
	Title string
	// Names names the results, in order. The others go by the Name in their settings, or else by their method.
	Names []string
}

// Compare draws traced runs on one chart, by their bounds at the initial state
// and their widest gaps, above a table of their iterations and times. A run
// without a trace is in the table only.
//
// The runs go by iteration. If all the games have over 64 states, a second row has them
// by time, with their bounds and the share of states that are settled.
func Compare(results []*solver.Result, o CompareOptions) (*LineView, error) {
	const what = "the comparison"
	names := make([]string, len(results))
	var traced []*solver.Result
	for i, r := range results {
		if err := checkResult(what, r, nil); err != nil {
			return nil, err
		}
		if names[i] = cmp.Or(r.Settings.Name, string(r.Settings.Method)); i < len(o.Names) && o.Names[i] != "" {
			names[i] = o.Names[i]
		}
		if r.Upper == nil {
			names[i] += " (" + caveat(r) + ")"
		}
		if r.Trace != nil && len(r.Trace.Steps) > 0 {
			if err := checkTrace(what, r, nil); err != nil {
				return nil, err
			}
			if err := checkTimeline(what, r); err != nil {
				return nil, err
			}
			traced = append(traced, r)
		}
	}
	if len(traced) == 0 {
		return nil, cannotDraw(what, "no run recorded a trace; solve again with one")
	}
	first := traced[0]
	state := shortName(first.Game, first.Trace.States[leadingState(first)])
	title, kind := titleOf(o.Title, first.Game, "methods compared"), "method"
	mixed := slices.ContainsFunc(results, func(r *solver.Result) bool { return !sameQuestion(r, first) })
	if mixed {
		title, kind, state = cmp.Or(o.Title, "Results compared"), "run", "the initial state"
	} else if slices.ContainsFunc(results, func(r *solver.Result) bool { return r.Settings.Name != "" }) {
		title, kind = titleOf(o.Title, first.Game, "runs compared"), "run"
	}
	p := newPlot(sheet{title: title, subtitle: "Bounds at " + state + ", and the widest gap between the bounds"})
	table := &Table{Header: []string{kind, "iterations", "time", "value at the initial state", "status"}, MaxRows: -1}
	var curves []curve
	for i, name := range distinct(names) {
		r := results[i]
		status := string(r.Status)
		if r.Status != solver.Converged && r.Status != solver.Unverified {
			status = "not converged: " + status
		}
		table.Rows = append(table.Rows, []string{name, digits.Count(r.Iterations), digits.Duration(r.Duration), FormatValue(r, r.Game.Initial()), status})
		if slices.Contains(traced, r) {
			curves = append(curves, curve{name, r, leadingState(r)})
		}
	}
	if !mixed && hasStory(first) && first.Trace.Timeline.Open == 0 {
		p.subtitle = "Every method starts with the same graph analysis, which left nothing to compare"
		p.tell(curves[:1])
		return &LineView{figure{chart: p.finish(storyHeight), table: table}}, nil
	}
	if slices.ContainsFunc(traced, func(r *solver.Result) bool { return r.Upper == nil }) {
		p.notes = []string{"Plain value iteration has no gap: the dashed line on the right is the largest change in an iteration, which bounds nothing."}
	}
	p.notes = append(p.notes, infinityNotes(first, allBounds(curves))...)
	x := iterationScale(traced)
	p.addPanel(x, valueScale(curves)).addCurves(curves, curve.samples)
	p.addGaps(x, curves, "")
	height := plotHeight - 40.0
	if !slices.ContainsFunc(traced, func(r *solver.Result) bool { return !hasStory(r) }) {
		p.subtitle, p.columns, height = "Bounds at "+state+", and how the other states fare", 2, 190
		p.panels[0].heading, p.panels[1].heading = "By iteration", " "
		p.addByTime(curves)
	}
	return &LineView{figure{chart: p.finish(height), table: table}}, nil
}

// sameQuestion reports whether two results are about the same values. A game is not always the same in memory: each check of a model may make its own.
func sameQuestion(a, b *solver.Result) bool {
	return reflect.DeepEqual(a.Objective, b.Objective) && a.Game.Initial() == b.Game.Initial() &&
		(a.Game == b.Game || reflect.DeepEqual(a.Game.Raw(), b.Game.Raw()) && reflect.DeepEqual(a.Game.Rewards(), b.Game.Rewards()))
}

// addByTime adds the bounds and the shares of settled states, against the clock.
func (p *plot) addByTime(curves []curve) {
	milliseconds := func(m solver.Moment) float64 { return float64(m.Elapsed) / float64(time.Millisecond) }
	lines := map[*solver.Result]timeline{}
	earliest, shortest, longest, fewest := math.Inf(1), math.Inf(1), 0.0, 100.0
	for _, c := range curves {
		t := timelineOf(c.result, milliseconds)
		if lines[c.result] = t; t.Upper != nil {
			fewest = min(fewest, t.within(t.moments[0], t.goal()))
		}
		earliest, shortest, longest = min(earliest, t.moments[0].x), min(shortest, t.last().x), max(longest, t.last().x)
	}
	x := fittedScale("time (ms)", 0, longest, 4, false)
	if longest > 10*shortest {
		x = logScale("time (ms, log scale)", max(earliest, 1e-3), longest, false)
		for i, t := range x.ticks {
			x.ticks[i].Text = digits.Tick(t.Value)
		}
	}
	bounds := p.addPanel(x, valueScale(curves))
	shares := p.addPanel(x, percentScale("states settled", fewest))
	bounds.heading, shares.heading = "By time", " "
	bounds.addCurves(curves, func(c curve) (lower, upper []sample) { return lines[c.result].band(c.at) })
	for i, c := range curves {
		if t := lines[c.result]; t.Upper != nil {
			settled := func(m moment) float64 { return t.within(m, t.goal()) }
			shares.addLine(c.name, t.line(settled), layered(curves, i))
			for _, q := range []*panel{bounds, shares} {
				q.addTips(t, func(m moment) string {
					return fmt.Sprintf("%s after %s: %s, %s%% settled", c.name, digits.Duration(m.Elapsed),
						digits.Interval(c.at(m).lower, c.at(m).upper, significant(t.Result)), digits.Number(settled(m), 3))
				})
			}
		}
	}
	p.notes = append(p.notes, "An iteration of svi or bvi sweeps one strongly connected component, unless WholeGame makes it all the states. "+
		"The shares of settled states are estimated from a sample.")
}
