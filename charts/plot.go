package charts

import (
	"cmp"
	"math"
	"slices"

	echarts "github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
)

const (
	plotWidth  = 760
	plotHeight = 300
	// axisDepth is the room below a panel for its ticks and the name of its axis.
	axisDepth = 52
	// headingHeight is the room above a panel for its heading, and rowGap that below one whose axis has no labels.
	headingHeight, rowGap = 24, 14
	// fewPoints is the most points that are marked one by one.
	fewPoints = 30
)

// plot is a chart of one or more panels.
type plot struct {
	sheet
	chart  *echarts.Line
	panels []*panel
	looks  []any
	// columns is the number of panels in a row. Zero puts them all in one.
	columns int
}

type panel struct {
	*plot
	index int
	x, y  scale
	// heading and height may be left out.
	heading string
	height  float64
}

// sample is a point of a series, with what its tooltip says. A y of NaN breaks the line.
type sample struct {
	x, y float64
	tip  string
}

func newPlot(s sheet) *plot {
	s.width = plotWidth
	return &plot{sheet: s, chart: echarts.NewLine()}
}

func (p *plot) addPanel(x, y scale) *panel {
	added := &panel{plot: p, index: len(p.panels), x: x, y: y}
	p.panels = append(p.panels, added)
	for _, at := range y.lanes() {
		added.addLane(sample{x: x.low, y: at}, sample{x: x.high, y: at}, 18)
	}
	for _, at := range x.lanes() {
		added.addLane(sample{x: at, y: y.low}, sample{x: at, y: y.high}, 44)
	}
	return added
}

// addLane shades the place of infinity, to set it apart from the numbers.
func (p *panel) addLane(from, to sample, width int) {
	p.add("infinity", []sample{from, to}, option.Map{
		"showSymbol": false, "symbol": "none", "silent": true, "tooltip": option.Map{"show": false}, "z": 1,
		"itemStyle": option.Map{"color": style.Rose}, "lineStyle": option.Map{"width": width, "opacity": 0.3},
	})
}

func (p *plot) addKey(name, icon string, itemStyle option.Map) {
	if !slices.ContainsFunc(p.keys, func(k key) bool { return k.name == name }) {
		p.keys = append(p.keys, key{name, icon, itemStyle})
	}
}

// add draws a series. Unless its look gives it a colour, it shares that of the series of its name.
func (p *panel) add(name string, samples []sample, look option.Map) {
	data := make([]opts.LineData, len(samples))
	for i, s := range samples {
		data[i] = opts.LineData{Name: style.Clean(s.tip), Value: []any{p.x.place(s.x), nil}}
		if !math.IsNaN(s.y) {
			data[i].Value = []any{p.x.place(s.x), p.y.place(s.y)}
		}
	}
	p.chart.MultiSeries = append(p.chart.MultiSeries, echarts.SingleSeries{Name: name, Type: p.chart.Type(), Data: data, XAxisIndex: p.index, YAxisIndex: p.index})
	p.looks = append(p.looks, look.Over(option.Map{
		"symbol": "circle", "symbolSize": 6, "showSymbol": len(samples) <= fewPoints, "emphasis": option.Map{"disabled": true},
	}))
}

// addLine is add for values that may be infinite. No line joins those to the
// finite ones, and a point that this leaves alone is marked.
func (p *panel) addLine(name string, samples []sample, look option.Map) {
	var broken, alone []sample
	apart := func(i, j int) bool {
		return j >= 0 && j < len(samples) && samples[i].y != samples[j].y && (math.IsInf(samples[i].y, 0) || math.IsInf(samples[j].y, 0))
	}
	for i, s := range samples {
		before, after := apart(i, i-1), apart(i, i+1)
		if before {
			broken = append(broken, sample{x: s.x, y: math.NaN()})
		}
		if broken = append(broken, s); before && (after || i == len(samples)-1) || after && i == 0 {
			alone = append(alone, sample{x: s.x, y: s.y})
		}
	}
	p.add(name, broken, look.Over(option.Map{"showSymbol": len(samples) <= fewPoints && p.heading == ""}))
	if alone != nil {
		p.add(name, alone, option.Map{"showSymbol": true, "lineStyle": option.Map{"width": 0}}.Over(look))
	}
}

// filled adds samples between iterations that a thinned trace has far apart on
// a logarithmic axis, where a straight line would show progress too early.
func (p *panel) filled(samples []sample) []sample {
	if !p.x.log {
		return samples
	}
	var all []sample
	for i, to := range samples {
		from := samples[max(i-1, 0)]
		for x := math.Ceil(max(1.5*from.x, 1)); x < to.x; x = math.Ceil(1.5 * x) {
			share := (x - from.x) / (to.x - from.x)
			y := from.y + share*(to.y-from.y)
			if !finite(y) {
				y = from.y
			} else if p.y.log && from.y > 0 && to.y > 0 {
				y = from.y * math.Pow(to.y/from.y, share)
			}
			all = append(all, sample{x: x, y: y})
		}
		all = append(all, to)
	}
	return all
}

// unbroken returns the number of samples before the first break.
func unbroken(samples []sample) int {
	if i := slices.IndexFunc(samples, func(s sample) bool { return math.IsNaN(s.y) }); i >= 0 {
		return i
	}
	return len(samples)
}

// addBand fills the area between two lines that break together. It is one closed
// outline, since ECharts cannot stack series on two value axes.
func (p *panel) addBand(name string, lower, upper []sample, look option.Map) {
	var outline []sample
	for len(lower) > 0 && len(upper) > 0 {
		below, above := unbroken(lower), unbroken(upper)
		for _, s := range upper[:above] {
			outline = append(outline, sample{x: s.x, y: s.y})
		}
		for _, s := range slices.Backward(lower[:below]) {
			outline = append(outline, sample{x: s.x, y: s.y})
		}
		if below > 0 && below < len(lower) {
			outline = append(outline, sample{x: lower[below].x, y: math.NaN()})
		}
		lower, upper = lower[min(below+1, len(lower)):], upper[min(above+1, len(upper)):]
	}
	p.add(name, outline, look.Over(option.Map{
		"showSymbol": false, "symbol": "none", "silent": true, "tooltip": option.Map{"show": false}, "z": 1,
		"lineStyle": option.Map{"width": 0}, "areaStyle": option.Map{"opacity": 0.16},
	}))
}

// addMarks draws points without a line.
func (p *panel) addMarks(name string, samples []sample, symbol string, size float64, itemStyle option.Map) {
	p.add(name, samples, option.Map{"showSymbol": true, "symbol": symbol, "symbolSize": size, "itemStyle": itemStyle, "lineStyle": option.Map{"width": 0}, "z": 5})
}

func dashed() option.Map { return option.Map{"lineStyle": option.Map{"type": "dashed"}} }

// finish returns the chart. A panel that has no height of its own gets the given one.
func (p *plot) finish(height float64) *echarts.Line {
	var grids, xAxes, yAxes, texts []any
	p.chart.XAxisList, p.chart.YAxisList = nil, nil
	columns := cmp.Or(p.columns, len(p.panels))
	rowHeight := func(first *panel) (above, own, below float64) {
		if above, own, below = 8, cmp.Or(first.height, height-8), axisDepth; first.heading != "" {
			above = headingHeight
		}
		if first.x.name == "" {
			below = rowGap
		}
		return above, own, below
	}
	total, labels := 0.0, make([]float64, columns)
	for i, q := range p.panels {
		if labels[i%columns] = max(labels[i%columns], q.y.labelWidth()); i%columns == 0 {
			above, own, below := rowHeight(q)
			total += above + own + below
		}
	}
	share, used := 100/float64(columns), 0.0
	percent := func(x float64) string { return digits.Number(x, 4) + "%" }
	for row := range slices.Chunk(p.panels, columns) {
		above, own, below := rowHeight(row[0])
		for column, q := range row {
			nameGap := labels[column] + 16
			left := margin + nameGap + style.TextSize
			if q.y.name == "" {
				left = margin + nameGap
			}
			grids = append(grids, option.Map{
				"left": percent(share*float64(column) + 100*left/p.width), "width": percent(share - 100*(left+margin+6)/p.width),
				"top": p.top() + used + above, "bottom": p.bottom() + total - (used + above + own),
			})
			if q.heading != "" {
				texts = append(texts, option.Map{
					"type": "text", "left": share*float64(column)*p.width/100 + left, "top": p.top() + used + 2, "silent": true,
					"style": option.Map{"text": q.heading, "fill": style.Ink, "fontSize": style.TextSize, "fontWeight": "bold", "fontFamily": style.Font},
				})
			}
			xAxes, yAxes = append(xAxes, q.x.look(q.index, 28)), append(yAxes, q.y.look(q.index, nameGap))
			p.chart.XAxisList = append(p.chart.XAxisList, opts.XAxis{Name: q.x.name, Type: q.x.kind()})
			p.chart.YAxisList = append(p.chart.YAxisList, opts.YAxis{Name: q.y.name, Type: q.y.kind()})
		}
		used += above + own + below
	}
	look := option.Map{
		"sgnb": option.Map{"namesAreTips": true}, "legend": option.Map{"selectedMode": true},
		"tooltip": option.Map{"trigger": "axis", "axisPointer": option.Map{"axis": "x", "lineStyle": option.Map{"color": style.Edge}}},
		"grid":    grids, "xAxis": xAxes, "yAxis": yAxes, "series": p.looks,
	}
	if texts != nil {
		notes, _ := p.look(0)["graphic"].([]any)
		look["graphic"] = append(notes, texts...)
	}
	p.dress(&p.chart.BaseConfiguration, total, look)
	return p.chart
}

// distinct numbers repeated names, since series of one name share their colour and their key.
func distinct(names []string) []string {
	var result []string
	for _, name := range names {
		name = style.Shorten(name, style.TextSize, 260)
		unique := name
		for n := 2; unique == "" || slices.Contains(result, unique); n++ {
			unique = name + " (" + digits.Count(n) + ")"
		}
		result = append(result, unique)
	}
	return result
}
