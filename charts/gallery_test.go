package charts_test

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"
	echarts "github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
	"gonum.org/v1/gonum/mat"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/solver"
)

type exhibit struct {
	name string
	view charts.View
}

func viewOf(value any) charts.View {
	view, ok := charts.ViewOf(value)
	if !ok {
		panic(fmt.Sprintf("%T has no view", value))
	}
	return view
}

func sweepPoints(n int) []charts.SweepPoint {
	points := make([]charts.SweepPoint, n)
	for i := range points {
		value := 0.5 + 0.4*math.Sin(float64(i)/9)
		points[i] = charts.SweepPoint{Lower: value - 1e-6, Upper: value + 1e-6}
	}
	points[3] = charts.SweepPoint{Err: errors.New("probabilities sum to 1.1, not 1")}
	points[n-2].Lower, points[n-2].Unconverged = 0.1, true
	return points
}

// judged adds the verdicts for the threshold 0.7.
func judged(points []charts.SweepPoint) []charts.SweepPoint {
	for i, p := range points {
		if points[i].Verdict = "undecided"; p.Lower > 0.7 || p.Upper < 0.7 {
			points[i].Verdict = fmt.Sprint(p.Lower > 0.7)
		}
	}
	return points
}

func barChart() *echarts.Bar {
	bar := echarts.NewBar()
	bar.SetGlobalOptions(echarts.WithTitleOpts(opts.Title{Title: "Iterations"}))
	return bar.SetXAxis([]string{"dice", "coins", "robot"}).
		AddSeries("svi", []opts.BarData{{Value: 5}, {Value: 20}, {Value: 36}}).
		AddSeries("bvi", []opts.BarData{{Value: 50}, {Value: 22}, {Value: 81}})
}

// gallery has every view, in each of its forms.
var gallery = sync.OnceValue(func() []exhibit {
	var all []exhibit
	add := func(name string, view charts.View) { all = append(all, exhibit{name, view}) }
	for i, g := range smallGames() {
		r := solve(g, solver.Settings{})
		add(fmt.Sprint("small-graph-", i), must(charts.Graph(g, charts.GraphOptions{})))
		add(fmt.Sprint("small-values-", i), must(charts.ResultGraph(r, charts.GraphOptions{Choice: bestChoices(r)})))
		add(fmt.Sprint("small-steps-", i), must(charts.Steps(solve(g, solver.Settings{Method: solver.SVIPaper}), charts.StepsOptions{})))
	}
	robot, large := solve(gridWorld(8), solver.Settings{}), solve(gridWorld(50), solver.Settings{})
	add("large-ladders", must(charts.Graph(ladders(5), charts.GraphOptions{})))
	add("large-grid", must(charts.Graph(gridWorld(4), charts.GraphOptions{})))
	add("large-around", must(charts.ResultGraph(large, charts.GraphOptions{Around: []int{2345}, Choice: bestChoices(large)})))
	add("large-components", must(charts.ResultGraph(robot, charts.GraphOptions{Components: true})))

	var runs []*solver.Result
	for _, method := range []solver.Method{solver.SVI, solver.SVIPaper, solver.BVI, solver.VI} {
		runs = append(runs, solve(figure5(), solver.Settings{Method: method}))
	}
	add("line-convergence", must(charts.Convergence(runs[2], charts.ConvergenceOptions{})))
	add("line-states", must(charts.Convergence(solve(ladders(3), solver.Settings{}), charts.ConvergenceOptions{States: []int{0, 3, 6}})))
	add("line-vi", must(charts.Convergence(runs[3], charts.ConvergenceOptions{})))
	add("line-compare", must(charts.Compare(runs, charts.CompareOptions{})))
	tenths := []float64{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9}
	add("line-sweep", must(charts.SweepBand(charts.Axis{Name: "slip", Values: tenths}, sweepPoints(10), charts.SweepOptions{})))
	add("line-simulation", must(charts.Simulation(charts.Estimate{Runs: 10000, Won: 5031, Low: 0.49326, High: 0.51294, Confidence: 0.95}, runs[2], charts.SimulationOptions{})))
	add("heat-sweep", must(charts.SweepHeatMap(charts.Axis{Name: "slip", Values: tenths}, charts.Axis{Name: "N", Values: []float64{1, 2, 4, 8}}, sweepPoints(40), charts.SweepOptions{})))
	add("line-verdicts", must(charts.SweepBand(charts.Axis{Name: "slip", Values: tenths}, judged(sweepPoints(10)), charts.SweepOptions{Notes: []string{"Warning: there is no coalition"}})))
	add("heat-verdicts", must(charts.SweepHeatMap(charts.Axis{Name: "slip", Values: tenths}, charts.Axis{Name: "N", Values: []float64{1, 2, 4, 8}}, judged(sweepPoints(40)), charts.SweepOptions{})))
	add("line-fixed", must(charts.Simulation(charts.Estimate{Runs: 100, Won: 30, Low: 0.21, High: 0.4, Confidence: 0.95}, runs[2], charts.SimulationOptions{Fixed: true})))
	add("heat-robot", must(charts.HeatMap(robot, "x", "y", charts.HeatMapOptions{Choice: bestChoices(robot)})))
	add("heat-large", must(charts.HeatMap(large, "x", "y", charts.HeatMapOptions{})))
	add("table-result", must(charts.ResultTable(runs[2], charts.TableOptions{Choice: bestChoices(runs[2])})))
	add("table-stopped", must(charts.ResultTable(solve(ladders(8), solver.Settings{Method: solver.BVI, MaxIterations: 900}), charts.TableOptions{MaxRows: 4})))
	add("table-matrix", viewOf(mat.NewDense(2, 3, []float64{0.98, 0.01, 0.01, 0, 1.0 / 3, 2.0 / 3})))
	add("other-bar", viewOf(barChart()))
	add("other-pie", viewOf(echarts.NewPie().AddSeries("states", []opts.PieData{{Name: "won", Value: 3}, {Name: "lost", Value: 5}, {Name: "open", Value: 9}})))
	restyled := must(charts.Convergence(runs[0], charts.ConvergenceOptions{}))
	restyled.Chart().SetGlobalOptions(echarts.WithTitleOpts(opts.Title{Title: "Restyled", Left: "center"}), echarts.WithColorsOpts(opts.Colors{"#7b3294", "#008837"}))
	add("other-restyled", restyled)
	add("other-hostile", hostileViews()[1])
	add("other-symbols", viewOf(symbolChart()))
	return slices.Concat(all, rewardExhibits(), mapExhibits())
})

func hostileViews() []charts.View {
	r := solve(hostileGame(), solver.Settings{Method: solver.SVIPaper})
	x, y := charts.Axis{Name: hostile[0], Values: []float64{1, 2}}, charts.Axis{Name: hostile[1], Values: []float64{1}}
	points := []charts.SweepPoint{{Upper: 1}, {Err: errors.New(hostile[0])}}
	bar := echarts.NewBar().SetXAxis(hostile).AddSeries(hostile[1], []opts.BarData{{Name: hostile[0], Value: 1}, {Name: hostile[1], Value: 2}})
	return []charts.View{
		must(charts.Graph(r.Game, charts.GraphOptions{})), must(charts.ResultGraph(r, charts.GraphOptions{})),
		must(charts.Graph(r.Game, charts.GraphOptions{Components: true})), must(charts.Steps(r, charts.StepsOptions{})),
		must(charts.Convergence(r, charts.ConvergenceOptions{States: []int{0, 1, 2, 3}})),
		must(charts.Compare([]*solver.Result{r, r}, charts.CompareOptions{Names: hostile})),
		must(charts.HeatMap(r, hostile[0], hostile[1], charts.HeatMapOptions{})),
		must(charts.SweepBand(x, points, charts.SweepOptions{})), must(charts.SweepHeatMap(x, y, points, charts.SweepOptions{})),
		must(charts.Simulation(charts.Estimate{Runs: 2, Won: 1, High: 1, Confidence: 0.9}, r, charts.SimulationOptions{})),
		viewOf(bar), must(charts.ResultTable(r, charts.TableOptions{Choice: bestChoices(r)})),
		&charts.Table{Caption: hostile[0], Header: hostile, Rows: [][]string{hostile}, Notes: hostile},
	}
}

var (
	screenshots = flag.String("screenshots", "", "write screenshots of the gallery to this `folder`")
	only        = flag.String("only", "", "take screenshots only of the views whose names match this `pattern`")
)

// TestScreenshots is for judging the pictures by eye.
func TestScreenshots(t *testing.T) {
	if *screenshots == "" {
		t.Skip("pass -screenshots FOLDER to take screenshots")
	}
	var views []charts.View
	for _, e := range gallery() {
		if regexp.MustCompile(*only).MatchString(e.name) {
			views = append(views, e.view)
		}
	}
	page := charts.Page("Gallery", charts.Section{Views: views}) + "<style>main{max-width:none;display:flex;flex-wrap:wrap;gap:0 24px;padding:8px}h1{display:none}figure{margin:4px 0}</style>"
	b := newBrowser(t)
	b.do(chromedp.EmulateViewport(1640, 200))
	for _, theme := range []string{"light", "dark"} {
		b.setTheme(theme)
		for form, html := range map[string]string{"live": page, "static": withoutScripts(page)} {
			if b.open(html); form == "live" {
				b.waitUntilLive()
			}
			if err := os.WriteFile(filepath.Join(*screenshots, form+"-"+theme+".png"), must(chromedp.Run(b.ctx, chromedp.FullScreenshot(100))), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func exhibited(name string) charts.View {
	return gallery()[slices.IndexFunc(gallery(), func(e exhibit) bool { return e.name == name })].view
}
