package charts

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/excerpt"
	"github.com/sgnb/sgnb/charts/internal/layout"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver"
)

// drawComponents draws the graph of the strongly connected components, with the values of r unless that is nil.
func drawComponents(stakes stakes, r *solver.Result, s sheet, o GraphOptions) *GraphView {
	g := stakes.game
	sccs := solver.SCCs(g)
	limit := cmp.Or(o.MaxStates, partStates)
	if o.MaxStates == 0 && len(sccs) <= wholeStates {
		limit = wholeStates
	}
	components := excerpt.Condense(g, sccs, o.Around, stakes.objective.Goal, limit)
	var singles []int
	for _, c := range components {
		if len(c.States) == 1 {
			singles = append(singles, c.States[0])
		}
	}
	names, note := shortNames(g, singles)
	d := diagram{players: playersOf(g)}
	values := make([]componentValue, len(components))
	if r != nil {
		var shown []span
		for i, c := range components {
			values[i] = valueOfComponent(r, c.States)
			shown = append(shown, values[i].mean)
		}
		d.palette, s.notes = fittedPalette(measured(r), shown, o.ColorScale), append(s.notes, infinityNotes(r, shown)...)
	}
	listing := Table{MaxRows: -1, Header: []string{"component", "states", "leads to"}}
	shown := 0
	for i, c := range components {
		shown += len(c.States)
		initial := slices.Contains(c.States, g.Initial())
		at := layout.Node{Radius: stateRadius + math.Round(3*math.Log10(float64(len(c.States)))), Initial: initial, Root: initial}
		name := digits.Of(len(c.States), "state")
		if len(c.States) == 1 {
			name = names[slices.Index(singles, c.States[0])]
		}
		n := d.componentNode(stakes, c.States, name, values[i])
		if c.Cut {
			n.lines[0] += " …"
		}
		d.addNode(n, at)
		d.linkComponent(i, c)
		listing.Rows = append(listing.Rows, []string{fmt.Sprint(i), strings.Join(n.lines, ", "), strings.Trim(fmt.Sprint(slices.Concat(c.Next, c.Later)), "[]")})
	}
	s.title = titleOf(o.Title, g, "strongly connected components")
	largest := slices.MaxFunc(sccs, func(a, b []int) int { return len(a) - len(b) })
	s.notes = append(s.notes, fmt.Sprintf("%s; the largest has %s.", digits.Of(len(sccs), "component"), digits.Of(len(largest), "state")))
	if len(components) < len(sccs) {
		s.notes = append(s.notes, fmt.Sprintf("Showing %d: the largest, some with targets, and the nearest to %s.", len(components), shortName(g, o.Around[0])),
			fmt.Sprintf("Left out: %s with %s; “…” marks where they begin.", digits.Of(len(sccs)-len(components), "component"), digits.Of(g.NumStates()-shown, "state")))
	}
	if note != "" {
		s.notes = append(s.notes, note)
	}
	return &GraphView{figure{chart: d.chart(&s, nil), text: s.plainText(listing.String())}}
}

func (d *diagram) linkComponent(from int, c excerpt.Component) {
	link := func(to int, lineStyle option.Map) {
		d.addAction(action{lineStyle: lineStyle}, layout.Action{From: from, Direct: true, Branches: []layout.Branch{{To: to}}})
	}
	for _, to := range c.Next {
		link(to, plainLine())
	}
	for _, to := range c.Later {
		link(to, option.Map{"type": "dashed", "cap": "butt"}.Over(plainLine()))
		d.addKey("through components left out", style.Dashes, option.Map{"color": style.Edge})
	}
}

func (d *diagram) componentNode(stakes stakes, states []int, name string, value componentValue) node {
	n := node{kind: stakes.kindOf(states[0]), lines: []string{name}}
	heading, facts := stakes.game.StateName(states[0]), append([]string{stakes.standing(states[0])}, stakes.earnings(states[0], noChoice)...)
	if len(states) > 1 {
		n.kind, heading, facts = component, name, []string{"such as " + heading}
		targets := 0
		for _, s := range states {
			if stakes.objective.Goal.Has(s) {
				targets++
			}
		}
		if targets > 0 {
			n.lines = append(n.lines, digits.Of(targets, "target"))
		}
	}
	if d.palette != nil {
		n.lines, facts, n.itemStyle = append(n.lines, value.brief), append(facts, value.full), d.valueStyle(value.mean.middle())
	}
	n.tip = style.Tooltip(heading, facts...)
	return n
}

// componentValue is the range of some states' values, briefly and in full, and the mean that gives them their colour.
type componentValue struct {
	brief, full string
	mean        span
}

// valueOfComponent keeps the values that are off the scale apart from the others, which alone give the colour.
func valueOfComponent(r *solver.Result, states []int) componentValue {
	if len(states) == 1 {
		return componentValue{briefValue(r, states[0]), "value: " + FormatValue(r, states[0]), boundsOf(r, states[0])}
	}
	all, count := span{math.Inf(1), math.Inf(-1)}, 0.0
	var v componentValue
	var signs []string
	for _, s := range states {
		if b := boundsOf(r, s); finite(b.middle()) {
			all, count = span{min(all.lower, b.lower), max(all.upper, b.upper)}, count+1
			v.mean = span{v.mean.lower + b.lower/float64(len(states)), v.mean.upper + b.upper/float64(len(states))}
		} else if sign := offScaleOf(b.middle()).sign; !slices.Contains(signs, sign) {
			signs = append(signs, sign)
		}
	}
	others := strings.Join(signs, " or ")
	if count == 0 {
		return componentValue{others, "values: " + others, boundsOf(r, states[0])}
	}
	v.mean = span{v.mean.lower * (float64(len(states)) / count), v.mean.upper * (float64(len(states)) / count)}
	v.brief, v.full = digits.Brief(all.lower, all.upper), "values within "+digits.Interval(all.lower, all.upper, significant(r))
	if r.Upper == nil {
		estimates := briefEstimate(all.lower) + " to " + briefEstimate(all.upper)
		v.brief, v.full = estimates+"?", "estimates: "+estimates+" ("+caveat(r)+")"
	}
	if others != "" {
		v.brief, v.full = v.brief+" or "+others, v.full+", or "+others
	}
	return v
}
