package charts

import (
	"maps"
	"math"
	"slices"

	"github.com/sgnb/sgnb/charts/internal/layout"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
)

// lane is a column or a row of nodes, with a caption in the margin.
type lane struct {
	caption string
	nodes   []int
}

// placeBy lays the states out by two variables, unless names is zero.
func (p *picture) placeBy(names [2]string) error {
	if names == [2]string{} {
		return nil
	}
	axes, err := findVariables("the state graph", p.game, names[:])
	if err != nil {
		return err
	}
	v, places := newValuations(p.game, p.states()), make([][2]int, len(p.nodes))
	for k, variable := range axes {
		nodesAt := map[int][]int{}
		for i, row := range v.rows {
			places[i][k], nodesAt[row[variable]] = row[variable], append(nodesAt[row[variable]], i)
		}
		for _, value := range slices.Sorted(maps.Keys(nodesAt)) {
			p.lanes[k] = append(p.lanes[k], lane{style.Shorten(v.assignment(variable, value), style.TextSize, longestName), nodesAt[value]})
		}
	}
	for _, a := range p.Actions {
		if last := a.Branches[len(a.Branches)-1].To; p.nodes[last].kind == otherStates {
			places[last] = places[a.From]
		}
	}
	if !p.Place(places) {
		return cannotDraw("the state graph", "%s and %s spread its %d states too far; lower MaxStates", names[0], names[1], len(p.part.States))
	}
	return nil
}

// addLanes widens an arranged diagram by a margin below and one on the right, where a bar spans each lane.
func (d *diagram) addLanes(s *series) {
	const gap, overhang = 12, 20
	edge := layout.Point{X: d.Size.W + gap, Y: d.Size.H + gap}
	for k, lanes := range d.lanes {
		for _, l := range lanes {
			low, high := math.Inf(1), math.Inf(-1)
			for _, i := range l.nodes {
				along := []float64{d.Nodes[i].At.X, d.Nodes[i].At.Y}[k]
				low, high = min(low, along), max(high, along)
			}
			at, size, side := layout.Point{X: (low + high) / 2, Y: edge.Y}, []any{high - low + 2*overhang, 2}, "bottom"
			if k == 1 {
				at, size, side = layout.Point{X: edge.X, Y: at.X}, []any{2, size[0]}, "right"
				d.Size.W = max(d.Size.W, math.Ceil(edge.X+gap+style.Width(l.caption, style.TextSize)))
			}
			d.Size.H = edge.Y + gap + style.LineHeight
			s.add(option.Map{
				"symbol": "rect", "symbolSize": size, "itemStyle": option.Map{"color": style.Faint}, "draggable": false, "tooltip": option.Map{"show": false},
				"label": option.Map{
					"show": true, "formatter": style.Literal(l.caption), "position": side, "align": []string{"center", "left"}[k],
					"color": style.Muted, "fontSize": style.TextSize,
				},
			}, at)
		}
	}
}
