package charts

import (
	"cmp"
	"math"
	"slices"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver"
)

// mostCurves is the most bands that one chart can tell apart.
const mostCurves = 16

// SweepCurve is one band of [SweepBands], such as that of one property.
type SweepCurve struct {
	Name string
	// Measure is as in SweepOptions, whose own is not used.
	Measure solver.Measure
	Points  []SweepPoint
}

// SweepBand draws the bounds on a value against one parameter; points[i]
// belongs to x.Values[i]. A failed point is a cross by the axis.
func SweepBand(x Axis, points []SweepPoint, o SweepOptions) (*LineView, error) {
	return SweepBands(x, []SweepCurve{{Measure: o.Measure, Points: points}}, o)
}

// SweepBands is [SweepBand] for several curves. Probabilities get a panel apart from other
// numbers. Of more than 16 curves it draws 16, evenly spaced, and says so.
func SweepBands(x Axis, curves []SweepCurve, o SweepOptions) (*LineView, error) {
	if len(curves) == 0 {
		return nil, cannotDraw("the sweep", "there are no curves")
	}
	var all []SweepPoint
	for _, c := range curves {
		if err := checkSweep(quantityOf(c.Measure), c.Points, x); err != nil {
			return nil, err
		}
		all = append(all, c.Points...)
	}
	setting := func(k int) string { return curves[k/len(x.Values)].setting(x, k%len(x.Values)) }
	if len(curves) > mostCurves {
		o.Notes = append(slices.Clip(o.Notes), "Showing "+digits.Count(mostCurves)+" of "+digits.Of(len(curves), "curve")+".")
	}
	title := cmp.Or(o.Title, capitalized(quantityOf(curves[0].Measure).name())+" by "+x.Name)
	s, text := sweepSheet(title, o.Notes, all, setting)
	p := &sweepPlot{plot: newPlot(s), x: x, curves: drawnCurves(curves)}
	p.addCurves(true)
	p.addCurves(false)
	p.keys = append(p.keys, p.markKeys...)
	return &LineView{figure{chart: p.finish(plotHeight), text: text}}, nil
}

func (c SweepCurve) setting(x Axis, i int) string {
	if c.Name == "" {
		return x.setting(i)
	}
	return c.Name + ", " + x.setting(i)
}

// drawnCurve is a curve with its name in the legend, and its colour unless that is the chart's next.
type drawnCurve struct {
	SweepCurve
	key    string
	colour option.Map
}

func drawnCurves(curves []SweepCurve) (drawn []drawnCurve) {
	n := min(len(curves), mostCurves)
	for k := range n {
		c := drawnCurve{SweepCurve: curves[k*(len(curves)-1)/max(n-1, 1)]}
		name := style.Shorten(cmp.Or(c.Name, "bounds on the "+quantityOf(c.Measure).name()), style.TextSize, plotWidth-120)
		if caveat := sweepCaveat(c.Points); caveat != "" && c.Name == "" {
			name = "estimate (" + caveat + ")"
		}
		if c.key = name; slices.ContainsFunc(drawn, func(d drawnCurve) bool { return d.key == name }) {
			c.key += " (" + digits.Count(k+1) + ")"
		}
		if n > len(style.Series()) {
			c.colour = option.Map{"color": style.Blend(style.Scale(), 0.1+0.85*float64(k)/float64(n-1))}
		}
		drawn = append(drawn, c)
	}
	return drawn
}

type sweepPlot struct {
	*plot
	x      Axis
	curves []drawnCurve
	// markKeys follow the keys of the curves.
	markKeys []key
}

// addCurves adds the panel of the probabilities, or of all else, if there are any.
func (p *sweepPlot) addCurves(probabilities bool) {
	curves := slices.DeleteFunc(slices.Clone(p.curves), func(c drawnCurve) bool { return (c.Measure == solver.Probability) != probabilities })
	if len(curves) == 0 {
		return
	}
	measured := quantityOf(curves[0].Measure)
	var points []SweepPoint
	for _, c := range curves {
		points, measured = append(points, c.Points...), max(measured, quantityOf(c.Measure))
	}
	q := p.addPanel(parameterScale(p.x), sweptScale(measured, points))
	for _, c := range curves {
		p.addCurve(q, c)
	}
	for _, c := range curves {
		p.addVerdicts(q, c.SweepCurve)
		p.addFaults(q, c.SweepCurve)
	}
}

func (p *sweepPlot) addCurve(q *panel, c drawnCurve) {
	var lower, upper []sample
	broken := false
	for _, i := range ascending(p.x.Values) {
		b, at, tip := c.Points[i].span(), p.x.Values[i], c.setting(p.x, i)+": "+c.Points[i].text()
		if math.IsNaN(b.lower) {
			broken, tip = true, ""
		}
		lower, upper = append(lower, sample{at, b.lower, tip}), append(upper, sample{x: at, y: b.upper})
	}
	look := option.Map{}
	if c.colour != nil {
		look["itemStyle"] = c.colour
	}
	q.addBand(c.key, withoutInfinite(lower, lower, upper), withoutInfinite(upper, lower, upper), look)
	// A point between two failures has no line, so it needs its mark.
	judged := slices.ContainsFunc(c.Points, func(p SweepPoint) bool { return p.verdictMark() != noMark })
	look = look.Over(option.Map{"showSymbol": (len(lower) <= fewPoints || broken) && !judged, "symbolSize": max(3, min(6, 240/len(lower)))})
	q.addLine(c.key, lower, look)
	q.addLine(c.key, upper, look)
	p.addKey(c.key, style.Thin, c.colour)
}

// mark draws points of one kind, if there are any, and adds their key once.
func (p *sweepPlot) mark(q *panel, k key, samples []sample, size float64) {
	if len(samples) == 0 {
		return
	}
	q.addMarks(k.name, samples, k.icon, size, k.itemStyle)
	if !slices.ContainsFunc(p.markKeys, func(other key) bool { return other.name == k.name }) {
		p.markKeys = append(p.markKeys, k)
	}
}

func (p *sweepPlot) addFaults(q *panel, c SweepCurve) {
	var failed, unknown, unconverged []sample
	for _, i := range ascending(p.x.Values) {
		point, at := c.Points[i], p.x.Values[i]
		switch b, tip := point.span(), c.setting(p.x, i)+": "+point.text(); {
		case point.Err != nil:
			failed = append(failed, sample{at, q.y.nearFoot(), tip})
		case math.IsNaN(b.lower):
			unknown = append(unknown, sample{at, q.y.nearFoot(), tip})
		case point.Unconverged && !point.NoUpper:
			unconverged = append(unconverged, sample{x: at, y: b.lower}, sample{x: at, y: b.upper})
		}
	}
	p.mark(q, key{"not converged", "circle", hollow()}, unconverged, 9)
	p.mark(q, key{offScaleOf(math.NaN()).name, style.Diamond, hollow()}, unknown, 12)
	p.mark(q, key{"failed", style.Cross, option.Map{"color": style.Red}}, failed, 12)
}

// sweptScale spans a good part of the value, lest the precision of the runs look like a trend.
func sweptScale(q quantity, points []SweepPoint) scale {
	var e extent
	for _, point := range points {
		e.add(point.span().lower, point.span().upper)
	}
	if q != probability {
		return e.ruler(5).scale(q.name())
	}
	low, high := e.ends()
	pad := max(high/100-(high-low), 0)
	return linearScale(q.name(), max(low-pad, 0), min(high+pad, 1), 5)
}

// withoutInfinite breaks one edge of a band where the value is infinite, so that the band does not lead up to it.
func withoutInfinite(edge, lower, upper []sample) []sample {
	edge = slices.Clone(edge)
	for i := range edge {
		if math.IsInf(lower[i].y, 1) || math.IsInf(upper[i].y, -1) {
			edge[i].y = math.NaN()
		}
	}
	return edge
}

// addVerdicts marks the middle of each point's bounds with its verdict.
func (p *sweepPlot) addVerdicts(q *panel, c SweepCurve) {
	var samples [marks][]sample
	for i, point := range c.Points {
		m := point.verdictMark()
		samples[m] = append(samples[m], sample{p.x.Values[i], point.span().middle(), c.setting(p.x, i) + ": " + point.text()})
	}
	colours := [marks]string{trueMark: style.Green, falseMark: style.Pink, undecidedMark: style.Orange}
	for m := trueMark; m <= undecidedMark; m++ {
		p.mark(q, key{m.key().name, m.key().icon, option.Map{"color": colours[m]}}, samples[m], float64(max(6, min(16, 500/len(c.Points)))))
	}
}

func hollow() option.Map {
	return option.Map{"color": style.Paper, "borderColor": style.Ink, "borderWidth": 1.5}
}

// parameterScale is logarithmic for values that grow by factors, such as 1, 10, 100 and 1000.
func parameterScale(a Axis) scale {
	sorted := slices.Sorted(slices.Values(a.Values))
	low, median, high := sorted[0], sorted[(len(sorted)-1)/2], sorted[len(sorted)-1]
	name := style.Shorten(a.Name, style.TextSize, 400)
	if low > 0 && len(sorted) > 2 && high >= 100*low && high >= 8*median {
		return logScale(name+" (log scale)", low, high, false)
	}
	return fittedScale(name, low, high, 7, !slices.ContainsFunc(sorted, func(x float64) bool { return x != math.Trunc(x) }))
}
