package charts

import (
	"fmt"
	"math"
	"slices"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver"
)

// ConvergenceOptions tunes [Convergence].
type ConvergenceOptions struct {
	Title string
	// States are the states whose bounds are shown; the trace must have
	// followed them. Empty means the initial state, or else the trace's first.
	States []int
}

// Convergence draws a traced run. For a game of up to 64 states, and under VI, it goes
// by iteration: the band between the bounds of some states, and beside it the widest
// gap on a logarithmic axis.
//
// For a larger game it goes by work, as the trace's Timeline counts it: what ran when,
// those bands, the gaps of all the states, and the share of them that are settled. A
// panel in which nothing moved is left out. The run may be that of a [solver.Progress].
func Convergence(r *solver.Result, o ConvergenceOptions) (*LineView, error) {
	const what = "the convergence chart"
	if err := checkTrace(what, r, o.States); err != nil {
		return nil, err
	}
	states := o.States
	if len(states) == 0 {
		states = []int{r.Trace.States[leadingState(r)]}
	}
	var names []string
	for _, s := range states {
		if !slices.Contains(r.Trace.States, s) {
			return nil, cannotDraw(what, "the trace did not follow state %q; solve again, and name it among the trace's states", r.Game.StateName(s))
		}
		names = append(names, r.Game.StateName(s))
	}
	var curves []curve
	for i, name := range distinct(names) {
		curves = append(curves, curve{name, r, slices.Index(r.Trace.States, states[i])})
	}
	p := newPlot(convergenceSheet(r, o.Title, states))
	if hasStory(r) && (r.Upper != nil || r.Trace.Timeline.Open == 0) {
		if err := checkTimeline(what, r); err != nil {
			return nil, err
		}
		p.tell(curves)
		return &LineView{figure{chart: p.finish(storyHeight), text: p.plainText()}}, nil
	}
	p.notes = slices.Concat(p.notes, infinityNotes(r, allBounds(curves)), orderNotes(curves))
	x := iterationScale([]*solver.Result{r})
	bounds := p.addPanel(x, valueScale(curves))
	if len(curves) == 1 && r.Upper != nil {
		bounds.addBounds(curves[0].samples())
	} else {
		bounds.addCurves(curves, curve.samples)
	}
	p.addGaps(x, []curve{{name: gapName(r), result: r}}, style.Ink)
	return &LineView{figure{chart: p.finish(plotHeight - 40), text: p.plainText()}}, nil
}

func convergenceSheet(r *solver.Result, title string, states []int) sheet {
	subject := "convergence"
	if r.Settings.Name != "" {
		subject += " of " + r.Settings.Name
	}
	s := sheet{title: titleOf(title, r.Game, subject), subtitle: outcome(r), notes: warnings(r)}
	if len(states) == 1 {
		s.subtitle = summary(r, states[0])
	}
	if r.Status == "" {
		s.subtitle = fmt.Sprintf("%s so far at %s; %s is running, and has done %s in %s", FormatValue(r, states[0]),
			shortName(r.Game, states[0]), r.Settings.Method, digits.Of(r.Iterations, "iteration"), digits.Duration(r.Duration))
		s.notes = nil
	} else if r.Settings.WholeGame && r.Iterations > 0 {
		s.subtitle += " on the whole game"
	}
	return s
}

// closedForm is the technique for a component that needs no iterating.
const closedForm = "closed form"

// components counts those that a method which solves one at a time has solved by iterating, and by closed forms.
func components(r *solver.Result) (iterated, closed int) {
	if r.Settings.Method != solver.SVI && r.Settings.Method != solver.BVI || r.Settings.WholeGame || r.Status == "" {
		return 0, 0
	}
	for _, t := range r.Techniques {
		if t.Name == closedForm {
			closed += t.Components
		} else {
			iterated += t.Components
		}
	}
	return iterated, closed
}

// orderNotes explains the flat or short curves of a method that solves one component at a time.
func orderNotes(curves []curve) []string {
	r := curves[0].result
	advice := "solve with WholeGame, which sweeps all states at once."
	if measured(r) == probability && !r.Game.Concurrent() {
		advice = "solve with WholeGame or the method svi-paper, which sweep all states at once."
	}
	switch iterated, closed := components(r); {
	case iterated == 0 && closed > 0:
		return []string{fmt.Sprintf("%s solved each state directly from its successors, in one pass, as no cycle needed iterating. "+
			"To watch the bounds close, %s", r.Settings.Method, advice)}
	case iterated > 1 || iterated+closed > 1 && slices.ContainsFunc(curves, curve.waits):
		return []string{fmt.Sprintf("%s solved %s one at a time, from the end of play backwards, so a state's bounds can stay wide "+
			"until its turn. To see more, trace a state nearer the end, or %s",
			r.Settings.Method, digits.Of(iterated+closed, "strongly connected component"), advice)}
	}
	return nil
}

// waits reports whether the bounds are apart, and have not moved, half-way through the run.
func (c curve) waits() bool {
	steps := c.result.Trace.Steps
	first := stepBounds(steps[0], c.k)
	return len(steps) > 2 && first.lower < first.upper && first == stepBounds(steps[len(steps)/2], c.k)
}

// curve is the k-th state of a result's trace.
type curve struct {
	name   string
	result *solver.Result
	k      int
}

func (c curve) icon() string {
	if c.result.Upper == nil {
		return style.Dashes
	}
	return style.Thin
}

// leadingState returns the position in the trace of the initial state, or else 0.
func leadingState(r *solver.Result) int {
	return max(slices.Index(r.Trace.States, r.Game.Initial()), 0)
}

// iterationScale is logarithmic if the longest run would hide the shortest.
func iterationScale(results []*solver.Result) scale {
	shortest, longest := math.MaxInt, 1
	for _, r := range results {
		last := max(r.Trace.Steps[len(r.Trace.Steps)-1].Iteration, 1)
		shortest, longest = min(shortest, last), max(longest, last)
	}
	if longest <= 20*shortest {
		return fittedScale("iteration", 0, float64(longest), 4, true)
	}
	s := logScale("iteration (log scale)", 1, float64(longest), true)
	for i := range s.ticks {
		if s.ticks[i].Value >= 1e4 {
			s.ticks[i].Text = fmt.Sprintf("1e%.0f", math.Log10(s.ticks[i].Value))
		}
	}
	return s
}

// bounds returns those of each recorded iteration.
func (c curve) bounds() (all []span) {
	for _, step := range c.result.Trace.Steps {
		all = append(all, stepBounds(step, c.k))
	}
	return all
}

func allBounds(curves []curve) (all []span) {
	for _, c := range curves {
		all = append(all, c.bounds()...)
	}
	return all
}

// sharedQuantity returns what all the curves measure.
func sharedQuantity(curves []curve) quantity {
	q := measured(curves[0].result)
	if slices.ContainsFunc(curves, func(c curve) bool { return measured(c.result) != q }) {
		return anyNumber
	}
	return q
}

// valueScale holds the bounds of the curves, and any others.
func valueScale(curves []curve, others ...[]span) scale {
	q := sharedQuantity(curves)
	name := "estimate (" + caveat(curves[0].result) + ")"
	if slices.ContainsFunc(curves, func(c curve) bool { return c.result.Upper != nil }) {
		name = "bounds on the " + q.name()
	}
	e := extent{finite: []float64{0}}
	for _, c := range curves {
		others = append(others, c.bounds())
	}
	for _, all := range others {
		for _, b := range all {
			// Early lower bounds that are tiny would stretch a logarithmic axis. They are drawn towards 0.
			if e.add(b.upper); b.lower < 0 || b.lower >= all[len(all)-1].lower/100 {
				e.add(b.lower)
			}
		}
	}
	if _, high := e.ends(); q == probability {
		return linearScale(name, 0, min(high, 1), 5)
	}
	return e.ruler(5).scale(name)
}

// held keeps a line at infinity up to the iteration at which it is first known to be finite.
func held(samples []sample) (all []sample) {
	for i, s := range samples {
		if i > 0 && math.IsInf(samples[i-1].y, 0) && finite(s.y) {
			all = append(all, sample{x: s.x, y: samples[i-1].y})
		}
		all = append(all, s)
	}
	return all
}

// samples returns the lower and the upper line, with the tooltips on the first.
func (c curve) samples() (lower, upper []sample) {
	for _, step := range c.result.Trace.Steps {
		b, x := stepBounds(step, c.k), float64(step.Iteration)
		tip := fmt.Sprintf("%s, iteration %s: %s", c.name, digits.Count(step.Iteration), stepValue(step, c.k, significant(c.result)))
		lower, upper = append(lower, sample{x, b.lower, tip}), append(upper, sample{x: x, y: b.upper})
	}
	return lower, upper
}

// addBounds draws one state, with a colour for each bound.
func (p *panel) addBounds(lower, upper []sample) {
	p.addBand("between the bounds", held(lower), held(upper), option.Map{"itemStyle": option.Map{"color": style.Edge}})
	p.addLine("lower bound", lower, nil)
	p.addLine("upper bound", upper, nil)
	p.addKey("upper bound", style.Thin, nil)
	p.addKey("lower bound", style.Thin, nil)
}

// addCurves draws each curve as a band of its own colour.
func (p *panel) addCurves(curves []curve, samples func(curve) (lower, upper []sample)) {
	for i, c := range curves {
		lower, upper := samples(c)
		lower, upper = p.filled(lower), p.filled(upper)
		p.addKey(c.name, c.icon(), nil)
		if c.result.Upper == nil {
			p.addLine(c.name, lower, dashed())
			continue
		}
		p.addBand(c.name, held(lower), held(upper), option.Map{"areaStyle": option.Map{"opacity": 0.1}})
		p.addLine(c.name, lower, layered(curves, i))
		p.addLine(c.name, upper, layered(curves, i))
	}
}

// layered makes earlier curves a little wider, so that they show around later ones that take the same course.
func layered(curves []curve, i int) option.Map {
	extra := float64(min(len(curves)-1-i, 3))
	return option.Map{"lineStyle": option.Map{"width": 1.8 + 0.25*extra}, "symbolSize": 5 + 0.7*extra}
}
