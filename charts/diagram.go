package charts

import (
	"math"
	"slices"
	"strconv"
	"strings"

	echarts "github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/sgnb/sgnb/charts/internal/layout"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver/game"
)

const (
	stateRadius = 15
	// longestName is the width at which a label goes on in a new line.
	longestName = 170
)

// diagram is a graph on its way to becoming a chart. Its nodes and actions run
// parallel to those of the layout.
type diagram struct {
	layout.Graph
	nodes   []node
	actions []action
	keys    []key
	// palette is set if the nodes' colours are values, which need a colour bar.
	palette *palette
	// rewarded says that some label has rewards.
	rewarded bool
	// players names those of each side, for the legend. It may be zero.
	players [2][]string
	// lanes are the columns and the rows, if variables place the nodes.
	lanes [2][]lane
}

type node struct {
	kind nodeKind
	// lines are the name, which may have line breaks, and then any details.
	lines     []string
	rewards   []string
	tip       string
	itemStyle option.Map
}

type action struct {
	name, tip     string
	probabilities []string
	rewards       []string
	lineStyle     option.Map
	// glows marks an action that stays in its end component.
	glows bool
	// links are the positions of the action's edges in the chart.
	links []int
}

// valueStyle returns the colour of a value, and adds a key if that is not on the colour bar.
func (d *diagram) valueStyle(value float64) option.Map {
	if !finite(value) {
		k := offScaleOf(value).key()
		d.addKey(k.name, k.icon, k.itemStyle)
	}
	return d.palette.style(value)
}

func plainLine() option.Map { return option.Map{"color": style.Edge, "width": 1.2} }

// labelSize measures a name, which may be empty, with its details and rewards.
func labelSize(lines, rewards []string, nameSize float64) (size layout.Size) {
	for i, line := range slices.Concat(lines, rewards) {
		fontSize := nameSize
		if i > 0 {
			fontSize = style.SmallSize
		}
		for part := range strings.Lines(line) {
			size = layout.Size{W: max(size.W, style.Width(strings.TrimSuffix(part, "\n"), fontSize)+2), H: size.H + style.LineHeight}
		}
	}
	return size
}

func (d *diagram) addNode(n node, at layout.Node) {
	at.Label.Size = labelSize(n.lines, n.rewards, style.NameSize)
	d.nodes, d.Nodes = append(d.nodes, n), append(d.Nodes, at)
}

func (d *diagram) addAction(a action, at layout.Action) {
	at.Label.Size = labelSize([]string{a.name}, a.rewards, style.TextSize)
	for i, text := range a.probabilities {
		if text != "" {
			at.Branches[i].Label.Size = layout.Size{W: style.Width(text, style.SmallSize) + 2, H: style.SmallSize + 2}
		}
	}
	d.actions, d.Actions = append(d.actions, a), append(d.Actions, at)
}

// addKey adds an entry for something other than a kind of node to the legend, once.
func (d *diagram) addKey(name, icon string, itemStyle option.Map) {
	if !slices.ContainsFunc(d.keys, func(k key) bool { return k.name == name }) {
		d.keys = append(d.keys, key{name, icon, itemStyle})
	}
}

func labelTemplate(lines, rewards []string) string {
	template := style.Literal(lines[0])
	for _, detail := range lines[1:] {
		template += "\n{detail|" + style.Literal(detail) + "}"
	}
	for _, reward := range rewards {
		if template != "" {
			template += "\n"
		}
		template += "{reward|" + style.Literal(reward) + "}"
	}
	return template
}

func tenths(x float64) float64 { return math.Round(10*x) / 10 }

func placedLabel(template string, box layout.Box, anchor layout.Point) option.Map {
	offset := box.Centre.Sub(anchor)
	return option.Map{"show": box.W > 0, "formatter": template, "offset": []any{tenths(offset.X), tenths(offset.Y)}}
}

// series collects the nodes and links of the chart.
type series struct{ nodes, links []option.Map }

// add places an item, and returns its position. It is named by that, as names need not be distinct.
func (s *series) add(item option.Map, at layout.Point) int {
	item["name"], item["x"], item["y"] = "n"+strconv.Itoa(len(s.nodes)), tenths(at.X), tenths(at.Y)
	s.nodes = append(s.nodes, item)
	return len(s.nodes) - 1
}

func (s *series) addAnchor(at layout.Point) int {
	return s.add(option.Map{"symbol": "none", "symbolSize": 0}, at)
}

func (s *series) link(from, to int, curveness float64, lineStyle, link option.Map) int {
	link["source"], link["target"], link["tooltip"] = from, to, option.Map{"show": false}
	link["lineStyle"] = option.Map{"curveness": math.Round(1000*curveness) / 1000}.Over(lineStyle)
	s.links = append(s.links, link)
	return len(s.links) - 1
}

// series lists the nodes in order, and then the dots and invisible anchors.
func (d *diagram) series() series {
	var s series
	for i, n := range d.nodes {
		at := d.Nodes[i]
		item := option.Map{
			"category": int(n.kind), "tooltip": option.Map{"formatter": n.tip}, "itemStyle": n.itemStyle.Over(nil),
			"label": placedLabel(labelTemplate(n.lines, n.rewards), at.Label, at.At.Add(layout.Point{Y: n.kind.lift()})),
		}
		if at.Radius != stateRadius {
			item["symbolSize"] = 2 * at.Radius
		}
		s.add(item, at.At)
	}
	dots := make([]int, len(d.actions))
	for i, a := range d.actions {
		if dots[i] = d.Actions[i].From; !d.Actions[i].Direct {
			dots[i] = s.add(option.Map{
				"symbolSize": 2 * layout.DotRadius, "itemStyle": option.Map{"color": style.Ink}, "tooltip": option.Map{"formatter": a.tip},
				"label": placedLabel(labelTemplate([]string{a.name}, a.rewards), d.Actions[i].Label, d.Actions[i].At).Over(option.Map{"fontSize": style.TextSize, "fontStyle": "italic"}),
			}, d.Actions[i].At)
		}
	}
	// Glows come first, to lie under all edges.
	for i, a := range d.actions {
		if at := &d.Actions[i]; a.glows {
			glow := option.Map{"color": style.Glow, "width": 11}
			s.link(at.From, dots[i], at.Curveness, glow, option.Map{"symbol": "none", "emphasis": option.Map{"disabled": true}})
			for _, b := range at.Branches {
				s.link(dots[i], b.To, b.Curveness, glow, option.Map{"symbol": "none", "emphasis": option.Map{"disabled": true}})
			}
		}
	}
	for i := range d.actions {
		d.linkAction(&s, i, dots[i])
	}
	for i, at := range d.Nodes {
		if at.Initial {
			s.link(s.addAnchor(at.Entry), i, 0, option.Map{"color": style.Ink, "width": 1.5}, option.Map{})
		}
	}
	d.addLanes(&s)
	// ECharts stretches the nodes over the series's area; with these corners, by exactly nothing.
	s.addAnchor(layout.Point{})
	s.addAnchor(layout.Point{X: d.Size.W, Y: d.Size.H})
	return s
}

func (d *diagram) linkAction(s *series, i, dot int) {
	a, at := &d.actions[i], &d.Actions[i]
	if !at.Direct {
		a.links = append(a.links, s.link(at.From, dot, at.Curveness, a.lineStyle, option.Map{"symbol": "none"}))
	}
	for k := range at.Branches {
		b, link := &at.Branches[k], option.Map{}
		if b.Label.W > 0 {
			link["label"] = placedLabel(a.probabilities[k], b.Label, d.Arrow(at, b).At(0.5))
		}
		a.links = append(a.links, s.link(dot, b.To, b.Curveness, a.lineStyle, link))
	}
}

// legend returns the keys of the legend, and the categories that ECharts wants behind them.
func (d *diagram) legend() (keys []key, categories []option.Map) {
	for kind := range nodeKinds {
		used := slices.ContainsFunc(d.nodes, func(n node) bool { return n.kind == kind })
		name := kind.String()
		if kind.isOwned() {
			name = sideName(game.Player(kind), d.players[kind]...)
		}
		categories = append(categories, option.Map{"name": name}.Over(kind.category()))
		if used {
			itemStyle := option.Map{"borderWidth": 1}
			if d.palette != nil {
				itemStyle["color"] = style.Paper
			}
			keys = append(keys, key{name, kind.symbol(), itemStyle})
		}
	}
	var others []key
	if slices.ContainsFunc(d.Nodes, func(n layout.Node) bool { return n.Initial }) {
		others = append(others, key{"initial", style.Pointer, option.Map{"color": style.Ink}})
	}
	if slices.ContainsFunc(d.Actions, func(a layout.Action) bool { return !a.Direct }) {
		others = append(others, key{"action", style.Dot, option.Map{"color": style.Ink}})
	}
	for _, k := range append(others, d.keys...) {
		keys, categories = append(keys, k), append(categories, option.Map{"name": k.name, "itemStyle": k.itemStyle})
	}
	return keys, categories
}

// chart lays the diagram out on the sheet. The series are handed to finish, if
// it is not nil, which may change them and returns more of the look.
func (d *diagram) chart(s *sheet, finish func(series) option.Map) *echarts.Graph {
	d.Arrange()
	data := d.series()
	var categories []option.Map
	s.keys, categories = d.legend()
	reserve, height := 0.0, d.Size.H+14
	if d.palette != nil {
		reserve, height = barReserve, max(height, 130)
		s.notes = append(s.notes, d.palette.notes()...)
	}
	// A narrow graph gets a sheet that is wide enough for its title and, within reason, for a legend of one row.
	legendWidth := 0.0
	for _, k := range s.keys {
		legendWidth += keyWidth + 5 + style.Width(k.name, style.TextSize) + keyGap
	}
	widest := 760.0
	if d.rewarded {
		widest = 840
	}
	s.width = math.Ceil(max(d.Size.W+reserve+2*margin, min(max(legendWidth, 1.1*style.Width(s.title, style.TitleSize))+2*margin, widest), 480))
	left := math.Round((s.width - reserve - d.Size.W) / 2)
	halo := option.Map{"textBorderColor": style.Paper, "textBorderWidth": 3}
	detail := halo.Over(option.Map{"align": "center", "fontSize": style.SmallSize, "color": style.Muted, "lineHeight": style.LineHeight})
	rich := option.Map{"detail": detail}
	if d.rewarded {
		rich["reward"] = option.Map{"color": style.Red, "fontStyle": "normal"}.Over(detail)
	}
	look := option.Map{"series": []any{option.Map{
		"left": left, "top": s.top(), "width": d.Size.W, "height": d.Size.H,
		"edgeSymbol": []any{"none", "arrow"}, "edgeSymbolSize": []any{0, []any{6, 10}}, "nodeScaleRatio": 0.3,
		"scaleLimit": option.Map{"min": 0.5, "max": 8}, "emphasis": option.Map{"scale": false},
		"lineStyle": option.Map{"opacity": 1, "cap": "round"},
		"label": halo.Over(option.Map{
			"position": "inside", "align": "center", "color": style.Ink, "fontSize": style.NameSize, "lineHeight": style.LineHeight,
			"rich": rich,
		}),
		"edgeLabel": halo.Over(option.Map{"position": "insideMiddle", "rotate": 0, "color": style.Muted, "fontSize": style.SmallSize}),
	}}}
	if d.palette != nil {
		look["visualMap"] = []any{option.Map{"min": 0, "max": 1, "seriesIndex": []any{}, "right": max(left-20, margin)}.Over(d.palette.bar(*s, height))}
	}
	if finish != nil {
		look = look.Over(finish(data))
	}
	chart := echarts.NewGraph()
	chart.MultiSeries = append(chart.MultiSeries, echarts.SingleSeries{
		Type: chart.Type(), Layout: "none", Roam: opts.Bool(true), Draggable: opts.Bool(true),
		Data: data.nodes, Links: data.links, Categories: categories,
	})
	s.dress(&chart.BaseConfiguration, height, look)
	return chart
}
