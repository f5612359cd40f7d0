package charts_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	echarts "github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/event"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/solver"
)

func pageOf(views ...charts.View) string { return charts.Page("Test", charts.Section{Views: views}) }

func (b *browser) wantUnharmed() {
	b.t.Helper()
	if evaluate[bool](b, `"hacked" in window || all("img").some((img) => !img.src.startsWith("data:"))`) {
		b.t.Error("a name was run or became markup")
	}
}

// word is a text as the browser set it, relative to its picture.
type word struct {
	Text       string
	X, Y, W, H float64
}

// words measures the texts of each picture, and returns the pictures' sizes as words without text.
func (b *browser) words(selector string) (words [][]word, sizes []word) {
	b.t.Helper()
	measured := evaluate[[][]word](b, `all("`+selector+`").map((svg) => [svg, ...all("text", svg)].map((e) => {
		const r = e.getBoundingClientRect(), origin = svg.getBoundingClientRect();
		return {Text: e === svg ? "" : e.textContent.replaceAll("\u2060", ""), X: r.x - origin.x, Y: r.y - origin.y, W: r.width, H: r.height};
	}))`)
	for _, list := range measured {
		sizes = append(sizes, list[0])
		words = append(words, slices.DeleteFunc(list[1:], func(w word) bool { return w.Text == "" }))
	}
	return words, sizes
}

func checkLegible(t *testing.T, name string, words []word, size word) {
	t.Helper()
	// The box of a line of text has a pixel or two of air above and below its letters.
	const air = 2
	for i, a := range words {
		if a.X < 0 || a.Y < -air || a.X+a.W > size.W || a.Y+a.H > size.H+air {
			t.Errorf("%s: %q sticks out of the picture", name, a.Text)
		}
		for _, b := range words[:i] {
			if min(a.X+a.W, b.X+b.W) > max(a.X, b.X) && min(a.Y+a.H, b.Y+b.H)-max(a.Y, b.Y) > air {
				t.Errorf("%s: %q overlaps %q", name, a.Text, b.Text)
			}
		}
	}
}

func TestLiveAndStaticPicturesAreLegibleAndAlike(t *testing.T) {
	var names []string
	var views []charts.View
	static := "<!DOCTYPE html>"
	for _, e := range gallery() {
		if picture, ok := e.view.(interface{ SVG() string }); ok && !slices.Contains([]string{"other-bar", "other-pie", "other-symbols"}, e.name) {
			names, views, static = append(names, e.name), append(views, e.view), static+picture.SVG()
		}
	}
	b := newBrowser(t)
	b.do(chromedp.EmulateViewport(2000, 900))
	b.open(pageOf(views...) + "<style>main{max-width:none}</style>")
	if n := b.waitUntilLive(); n != len(views) {
		t.Fatalf("%d charts, want %d", n, len(views))
	}
	live, sizes := b.words(".sgnb-live svg")
	keys := evaluate[[][]string](b, `all(".sgnb-chart").map((c) => c.sgnbChart.getOption().legend[0].data.map((key) => key.name.replaceAll("\u2060", "")))`)
	b.open(static)
	drawn, _ := b.words("body > svg")
	for i, name := range names {
		checkLegible(t, name+", live", live[i], sizes[i])
		checkLegible(t, name+", static", drawn[i], sizes[i])
		if len(live[i]) != len(drawn[i]) {
			t.Errorf("%s has %d texts live, and %d static", name, len(live[i]), len(drawn[i]))
		}
		for _, w := range live[i] {
			// ECharts packs a legend's symbols more tightly, so its entries drift along their row.
			drift := 3.0
			if slices.Contains(keys[i], w.Text) {
				drift = 45
			}
			if !slices.ContainsFunc(drawn[i], func(d word) bool {
				return d.Text == w.Text && max(d.X-w.X, w.X-d.X) <= drift && max(d.Y-w.Y, w.Y-d.Y) <= 4
			}) {
				t.Errorf("%s: the static picture lacks %+v", name, w)
			}
		}
	}
}

// spot returns where on the screen the first chart's i-th node is.
func (b *browser) spot(i int) (x, y float64) {
	b.t.Helper()
	at := evaluate[[]float64](b, fmt.Sprintf(`(() => {
		const chart = all(".sgnb-chart")[0].sgnbChart;
		const [x, y] = chart.convertToPixel({seriesIndex: 0}, chart.getModel().getSeriesByIndex(0).getData().getItemLayout(%d));
		const r = chart.getDom().getBoundingClientRect(), scale = r.width / chart.getWidth();
		return [r.x + x * scale, r.y + y * scale];
	})()`, i))
	return at[0], at[1]
}

func (b *browser) wheel(x, y float64) {
	b.t.Helper()
	b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseWheel, x, y, func(p *input.DispatchMouseEventParams) { p.DeltaX, p.DeltaY = 1, -120 }))
	b.run(`await new Promise(requestAnimationFrame); await new Promise(requestAnimationFrame)`)
}

func TestInteraction(t *testing.T) {
	b := newBrowser(t)
	step := func(name string, body func(t *testing.T, b *browser)) {
		t.Run(name, func(t *testing.T) {
			defer func(outer *testing.T) { b.t = outer }(b.t)
			b.t = t
			body(t, b)
		})
	}
	step("tooltips, dragging and zoom", testGraphResponds)
	step("slider", testSlider)
	step("slider of a heat map", testMapSlider)
	step("table cell", testShrinksInATableCell)
	step("hostile names", testHostileNamesStayText)
	step("themes", testThemes)
	step("any host", testAnyHost)
	step("any chart", testAnyChart)
}

func testGraphResponds(t *testing.T, b *browser) {
	r := solve(gridWorld(2), solver.Settings{})
	// In a narrow column the chart is scaled down, and must still know where the mouse is.
	b.open(pageOf(must(charts.ResultGraph(r, charts.GraphOptions{}))) + "<style>main{max-width:400px}</style>")
	b.waitUntilLive()
	x, y := b.spot(0)
	b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
	b.waitFor(`document.body.innerText.includes("x=0,y=0\nMaximizer, 2 actions")`)
	wantText(t, evaluate[string](b, "document.body.innerText"), "value: "+charts.FormatValue(r, 0))

	const zoom = `all(".sgnb-chart")[0].sgnbChart.getOption().series[0].zoom`
	if b.wheel(x, y); evaluate[float64](b, zoom) != 1 {
		t.Error("the wheel zooms a graph that was not clicked")
	}
	b.do(chromedp.DragAndDropXY(x, y, x+30, y+20))
	if movedX, _ := b.spot(0); movedX < x+25 || movedX > x+35 {
		t.Errorf("dragging a state by 30 moved it by %v", movedX-x)
	}
	b.wheel(x, y)
	b.waitFor(zoom + " > 1")
	b.run(`all(".sgnb-live svg")[0].dispatchEvent(new MouseEvent("dblclick", {bubbles: true}))`)
	b.waitFor(zoom + " === 1")

	b.open(pageOf(exhibited("line-convergence")))
	b.waitUntilLive()
	b.run(`all(".sgnb-chart")[0].sgnbChart.dispatchAction({type: "showTip", x: 200, y: 150})`)
	b.waitFor(`/p, iteration \d+: \[0\.4\d+, 0\.5\d+\]/.test(document.body.innerText)`)
}

func testSlider(t *testing.T, b *browser) {
	b.open(pageOf(exhibited("small-steps-2")))
	b.waitUntilLive()
	shown := func() string { return evaluate[string](b, `texts().join("|")`) }
	wantText(t, shown(), "Iteration 2 of", "s0 (delayed)")
	const exits = `all(".sgnb-live svg path[stroke='#d55e00']").length`
	if evaluate[int](b, exits) == 0 {
		t.Error("no best exit is marked")
	}
	b.do(chromedp.Click(chromedp.CSS("button[aria-label='Previous iteration']")))
	b.waitFor(`texts().join().includes("Iteration 1 of")`)
	b.run(`const slider = all("input")[0]; slider.value = 0; slider.dispatchEvent(new Event("input"))`)
	b.waitFor(`texts().join().includes("Iteration 0 of")`)
	wantText(t, shown(), "[0, 1]")
	if strings.Contains(shown(), "(delayed)") || evaluate[int](b, exits) > 0 {
		t.Errorf("iteration 0 keeps the marks of a later one: %s", shown())
	}
}

func testHostileNamesStayText(t *testing.T, b *browser) {
	b.open(charts.Page(hostile[0], charts.Section{Heading: hostile[0], Views: hostileViews()}))
	b.waitUntilLive()
	tips := evaluate[string](b, `(async () => {
		let tips = "";
		for (const host of all(".sgnb-chart")) {
			const series = host.sgnbChart.getOption().series;
			for (const [seriesIndex, {data}] of series.entries()) {
				for (const dataIndex of [...data.keys()].slice(0, 8)) {
					host.sgnbChart.dispatchAction({type: "showTip", seriesIndex, dataIndex});
					tips += host.querySelector(".sgnb-live svg").parentElement.nextElementSibling?.textContent;
					if (all("img", host).length > 1) window.hacked = true;
				}
			}
		}
		return tips.replaceAll("\u2060", "");
	})()`)
	b.wantUnharmed()
	wantText(t, tips, hostile[0], hostile[1], hostile[2], hostile[4])
	wantText(t, evaluate[string](b, `texts(all(".sgnb-chart")[0]).join("|")`), hostile[1], hostile[2])
	wantText(t, evaluate[string](b, `all("table").at(-1).textContent + document.title`), hostile[0], hostile[2])
}

func testThemes(_ *testing.T, b *browser) {
	const titleColour = `all(".sgnb-live text").find((e) => e.textContent.includes("convergence"))?.getAttribute("fill")`
	b.open("<!DOCTYPE html><body>" + exhibited("line-convergence").HTML())
	b.waitUntilLive()
	b.waitFor(titleColour + ` === "#1f2630"`)
	b.run(`document.body.style.cssText = "background: #111; color: #eee"`)
	b.waitFor(titleColour + ` === "#e8ebef"`)
}

func testAnyHost(t *testing.T, b *browser) {
	graph, lines := exhibited("small-graph-3").HTML(), exhibited("line-convergence").HTML()
	// RequireJS's define captures a script that offers itself as a module.
	b.open(`<!DOCTYPE html><script>window.define = Object.assign(() => console.error("define was called"), {amd: {}})</script>` + graph + lines + graph)
	if n := b.waitUntilLive(); n != 3 {
		t.Errorf("%d charts, want 3", n)
	}
	// A page that is saved while live, and opened again.
	b.open(evaluate[string](b, `document.documentElement.outerHTML.replaceAll(' data-sgnb-state="live"', "")`))
	b.waitUntilLive()

	// Outputs without a bundle of their own wait for the one that has it.
	figures := strings.Split(pageOf(exhibited("small-graph-3"), exhibited("line-convergence")), "<figure>")
	if len(figures[2]) > 100_000 {
		t.Fatalf("the second chart of a page takes %d bytes", len(figures[2]))
	}
	b.open("<!DOCTYPE html>" + figures[2] + figures[1])
	b.waitUntilLive()
	b.open("<!DOCTYPE html>" + figures[2])
	b.waitFor(`all("img")[0].naturalWidth > 0 && all("img")[0].offsetWidth > 0`)
}

func testAnyChart(t *testing.T, b *browser) {
	xs, tree := []string{"a", "b"}, []opts.TreeData{{Name: "root", Children: []*opts.TreeData{{Name: "leaf"}}}}
	radar, parallel, river := echarts.NewRadar(), echarts.NewParallel(), echarts.NewThemeRiver()
	radar.SetGlobalOptions(echarts.WithRadarComponentOpts(opts.RadarComponent{Indicator: []*opts.Indicator{{Name: "a"}, {Name: "b"}, {Name: "c"}}}))
	parallel.SetGlobalOptions(echarts.WithParallelAxisList([]opts.ParallelAxis{{Dim: 0}, {Dim: 1}}))
	river.SetGlobalOptions(echarts.WithSingleAxisOpts(opts.SingleAxis{Type: "time"}))
	scripted := barChart().SetGlobalOptions(
		echarts.WithYAxisOpts(opts.YAxis{AxisLabel: &opts.AxisLabel{Formatter: opts.FuncOpts("(v) => v + ' sweeps'")}}),
		echarts.WithEventListeners(event.Listener{EventName: "finished", Handler: opts.FuncOpts("() => window.listened = %MY_ECHARTS%.getWidth()")}))
	restyled := must(charts.Convergence(solve(figure1(), solver.Settings{}), charts.ConvergenceOptions{}))
	restyled.Chart().SetGlobalOptions(echarts.WithDataZoomOpts(opts.DataZoom{Type: "slider"}))
	restyled.Chart().MultiSeries[1].ConfigureSeriesOpts(echarts.WithMarkLineNameYAxisItemOpts(opts.MarkLineNameYAxisItem{YAxis: 0.37}))
	var views []charts.View
	for _, chart := range []any{
		scripted, restyled,
		echarts.NewLine().SetXAxis(xs).AddSeries("s", []opts.LineData{{Value: 1}, {Value: 2}}),
		echarts.NewScatter().SetXAxis(xs).AddSeries("s", []opts.ScatterData{{Value: 1}}),
		echarts.NewEffectScatter().SetXAxis(xs).AddSeries("s", []opts.EffectScatterData{{Value: 1}}),
		echarts.NewBoxPlot().SetXAxis(xs).AddSeries("s", []opts.BoxPlotData{{Value: []int{1, 2, 3, 4, 5}}}),
		echarts.NewKLine().SetXAxis(xs).AddSeries("s", []opts.KlineData{{Value: []int{2, 3, 1, 4}}}),
		echarts.NewPie().AddSeries("s", []opts.PieData{{Name: "a", Value: 1}}),
		echarts.NewFunnel().AddSeries("s", []opts.FunnelData{{Name: "a", Value: 1}}),
		echarts.NewGauge().AddSeries("s", []opts.GaugeData{{Value: 1}}),
		echarts.NewGraph().AddSeries("s", []opts.GraphNode{{Name: "a"}, {Name: "b"}}, []opts.GraphLink{{Source: "a", Target: "b"}}),
		echarts.NewSankey().AddSeries("s", []opts.SankeyNode{{Name: "a"}, {Name: "b"}}, []opts.SankeyLink{{Source: "a", Target: "b", Value: 1}}),
		echarts.NewSunburst().AddSeries("s", []opts.SunBurstData{{Name: "a", Value: 1}}),
		echarts.NewTree().AddSeries("s", tree),
		echarts.NewTreeMap().AddSeries("s", []opts.TreeMapNode{{Name: "a", Value: 1}}),
		radar.AddSeries("s", []opts.RadarData{{Value: []int{1, 2, 3}}}),
		parallel.AddSeries("s", []opts.ParallelData{{Value: []int{1, 2}}}),
		river.AddSeries("s", []opts.ThemeRiverData{{Date: "2020/01/01", Value: 1, Name: "a"}, {Date: "2020/01/02", Value: 2, Name: "a"}}),
		echarts.NewCustom().AddSeries("s", []opts.CustomData{{Value: []int{1, 1}}}, echarts.WithCustomChartOpts(opts.CustomChart{
			RenderItem: opts.FuncOpts("() => ({type: 'text', style: {text: 'custom item', x: 50, y: 50}})"),
		})),
	} {
		views = append(views, viewOf(chart))
	}
	b.open(pageOf(views...))
	if n := b.waitUntilLive(); n != len(views) {
		t.Fatalf("%d charts, want %d", n, len(views))
	}
	if undrawn := evaluate[[]string](b, `all(".sgnb-chart").filter((c) => !c.sgnbChart.getOption().series.length).map((c) => c.querySelector("img").alt)`); len(undrawn) > 0 {
		t.Errorf("ECharts drew no series for %v", undrawn)
	}
	b.waitFor(`["20 sweeps", "0.37", "custom item"].every((text) => texts().includes(text)) && window.listened === 900`)
}

func TestChartsOfBothBundlesShareNoID(t *testing.T) {
	b := newBrowser(t)
	b.open(pageOf(exhibited("other-symbols"), exhibited("small-values-0")))
	b.waitUntilLive()
	ids := evaluate[[]string](b, `all(".sgnb-live svg [id]").map((e) => e.id).sort()`)
	if len(ids) < 2 || len(slices.Compact(slices.Clone(ids))) < len(ids) {
		t.Errorf("the ids are %v", ids)
	}
}
