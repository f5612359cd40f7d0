package charts_test

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	echarts "github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
	"gonum.org/v1/gonum/mat"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/charts/testdata/testenv"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// svgText returns the texts of a picture, and fails unless it is well-formed and made only of shapes and text.
func svgText(t *testing.T, svg string) string {
	t.Helper()
	var texts []string
	for decoder := xml.NewDecoder(strings.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return strings.Join(texts, "|")
		} else if err != nil {
			t.Fatalf("malformed SVG: %v", err)
		}
		switch token := token.(type) {
		case xml.CharData:
			texts = append(texts, string(token))
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "title", "g", "path", "circle", "text"}, token.Name.Local) {
				t.Errorf("the SVG has a %s element", token.Name.Local)
			}
			for _, a := range token.Attr {
				if strings.HasPrefix(a.Name.Local, "on") || strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "url(") {
					t.Errorf("the SVG has the attribute %s=%q", a.Name.Local, a.Value)
				}
			}
		}
	}
}

// checkContract holds a view to what gophernotes expects: plain text always, and methods that agree.
func checkContract(t *testing.T, view charts.View) {
	t.Helper()
	want := map[string]any{"text/html": view.HTML(), "text/plain": view.String()}
	if picture, ok := view.(interface{ SVG() string }); ok {
		want["image/svg+xml"] = picture.SVG()
		svgText(t, picture.SVG())
	}
	got := view.SimpleRender()
	delete(got, "text/latex") // No method gives the forms for print.
	delete(got, "application/pdf")
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%T: SimpleRender and the other methods disagree", view)
	}
	if text := view.String(); text == "" || strings.ContainsAny(text, "\x00\x1b") {
		t.Errorf("%T has the plain text %q", view, text)
	}
}

func checkDrawn(t *testing.T, view charts.View) {
	t.Helper()
	checkContract(t, view)
	if strings.HasPrefix(view.String(), "Nothing to show") {
		t.Error(view.String())
	}
}

func TestEveryViewKeepsTheContract(t *testing.T) {
	for _, e := range gallery() {
		t.Run(e.name, func(t *testing.T) { checkDrawn(t, e.view) })
	}
	for _, view := range hostileViews() {
		checkDrawn(t, view)
		if html := view.HTML(); strings.Contains(html, "<img src=x") || strings.Contains(html, "<!--") {
			t.Errorf("%T lets a name become markup", view)
		}
	}
	for _, view := range []charts.View{
		(*charts.GraphView)(nil), (*charts.LineView)(nil), (*charts.HeatMapView)(nil), (*charts.ChartView)(nil), (*charts.Table)(nil), new(charts.GraphView),
	} {
		checkContract(t, view)
		wantText(t, view.String(), "Nothing to show")
	}
}

func TestDegenerateGamesWithEveryMethod(t *testing.T) {
	testenv.Slow(t, "draws every view many times")
	var lone draft
	lone.state(game.Maximizer)
	lone.action("", to(0, 1))
	for name, g := range map[string]*game.Game{
		"one state":        must(game.New(lone.Spec)),
		"begins at target": figure1().WithTargets(game.SetOf(0)),
		"no target":        figure4().WithTargets(game.Set{}),
		"rare":             parse("", "max s; a 1e-300 win 1 lose"),
		"repeated outcome": parse("", "max s; a 0.25 win 0.25 win 0.5 s; b 0.5 s 0.5 s"),
	} {
		t.Run(name, func(t *testing.T) {
			var runs []*solver.Result
			for _, method := range solver.Methods() {
				r := solve(g, solver.Settings{Method: method, Relative: name == "rare"})
				runs = append(runs, r)
				checkDrawn(t, must(charts.ResultGraph(r, charts.GraphOptions{})))
				checkDrawn(t, must(charts.ResultGraph(r, charts.GraphOptions{Components: true})))
				checkDrawn(t, must(charts.Steps(r, charts.StepsOptions{})))
				checkDrawn(t, must(charts.Convergence(r, charts.ConvergenceOptions{})))
				checkDrawn(t, must(charts.ResultTable(r, charts.TableOptions{})))
				checkDrawn(t, must(charts.Simulation(charts.Estimate{Runs: 1, Confidence: 0.5}, r, charts.SimulationOptions{})))
			}
			checkDrawn(t, must(charts.Compare(runs, charts.CompareOptions{})))
		})
	}
}

func TestViewsThatCannotBeDrawnSayWhy(t *testing.T) {
	r := solve(gridWorld(9), solver.Settings{})
	untraced, torn := *r, *r
	untraced.Trace, torn.Trace = nil, &solver.Trace{States: []int{0}, Steps: []solver.Step{{}}}
	x := charts.Axis{Name: "p", Values: []float64{1}}
	failure := func(_ any, err error) error { return err }
	for want, err := range map[string]error{
		"no game":                       failure(charts.Graph(nil, charts.GraphOptions{})),
		"no result":                     failure(charts.ResultGraph(nil, charts.GraphOptions{})),
		"no state 81":                   failure(charts.Graph(r.Game, charts.GraphOptions{Around: []int{81}})),
		"no state -1":                   failure(charts.ResultTable(r, charts.TableOptions{States: []int{-1}})),
		"MaxStates is 201":              failure(charts.Graph(r.Game, charts.GraphOptions{MaxStates: 201})),
		"a value for each state":        failure(charts.ResultTable(&solver.Result{Game: r.Game}, charts.TableOptions{})),
		"svi recorded no trace":         failure(charts.Convergence(&untraced, charts.ConvergenceOptions{})),
		"does not cover":                failure(charts.Steps(&torn, charts.StepsOptions{})),
		`not follow state "x=1,y=0"`:    failure(charts.Convergence(r, charts.ConvergenceOptions{States: []int{1}})),
		"no run recorded a trace":       failure(charts.Compare(nil, charts.CompareOptions{})),
		`"z"; the variables are x, y`:   failure(charts.HeatMap(r, "x", "z", charts.HeatMapOptions{})),
		"have no variables":             failure(charts.HeatMap(solve(figure1(), solver.Settings{}), "x", "y", charts.HeatMapOptions{})),
		"no state meets":                failure(charts.HeatMap(r, "x", "y", charts.HeatMapOptions{Where: func(int) bool { return false }})),
		"but 0 points":                  failure(charts.SweepBand(x, nil, charts.SweepOptions{})),
		"finite values":                 failure(charts.SweepHeatMap(x, charts.Axis{Values: []float64{math.NaN()}}, nil, charts.SweepOptions{})),
		"not those of a probability":    failure(charts.SweepBand(x, []charts.SweepPoint{{Lower: math.NaN()}}, charts.SweepOptions{})),
		"not those of a reward":         failure(charts.SweepBand(x, []charts.SweepPoint{{Lower: -1}}, charts.SweepOptions{Measure: solver.TotalReward})),
		"not an estimate of a reward":   failure(charts.Simulation(charts.Estimate{Runs: 1, Mean: math.NaN(), Confidence: 0.9}, given(solver.TotalReward), charts.SimulationOptions{})),
		"0 runs cannot":                 failure(charts.Simulation(charts.Estimate{}, r, charts.SimulationOptions{})),
		"confidence is 95":              failure(charts.Simulation(charts.Estimate{Runs: 1, Confidence: 95}, r, charts.SimulationOptions{})),
		"there is no chart":             (*charts.LineView)(nil).SaveSVG(filepath.Join(t.TempDir(), "a.svg")),
		"gauge chart has no static":     viewOf(echarts.NewGauge().AddSeries("s", nil)).(*charts.ChartView).SaveSVG(filepath.Join(t.TempDir(), "a.svg")),
		"the iteration -1 is negative":  failure(charts.Steps(r, charts.StepsOptions{Iteration: -1})),
		"must be Mean, Least or Greate": failure(charts.HeatMap(r, "x", "y", charts.HeatMapOptions{Combine: "most"})),
	} {
		if !errors.Is(err, charts.ErrCannotDraw) || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestRestylingShowsEverywhere(t *testing.T) {
	view := must(charts.Graph(figure5(), charts.GraphOptions{}))
	size, _, _ := strings.Cut(view.SVG(), "viewBox")
	view.Chart().SetGlobalOptions(
		echarts.WithTitleOpts(opts.Title{Title: "A gamble"}), echarts.WithColorsOpts(opts.Colors{"#123456", `"><script>`}),
		echarts.WithInitializationOpts(opts.Initialization{BackgroundColor: "#000"}))
	checkDrawn(t, view)
	wantText(t, view.SVG(), size, "A gamble", `fill="#123456"`, `fill="#000"`, `fill="#e8ebef"`)
	wantText(t, view.HTML(), `"text":"A gamble"`, "#123456", `"scheme":"dark"`)
	wantText(t, view.String(), "A gamble")
	if viewOf(view.Chart()).HTML() == "" || viewOf(view.Chart()).(*charts.ChartView).SVG() != view.SVG() {
		t.Error("the chart by itself looks different from its view")
	}

	lines := must(charts.Convergence(solve(figure1(), solver.Settings{Method: solver.BVI}), charts.ConvergenceOptions{}))
	lines.Chart().SetGlobalOptions(echarts.WithYAxisOpts(opts.YAxis{Name: "chance", Min: 0.4, Max: 0.6}))
	wantText(t, svgText(t, lines.SVG()), "chance", "|0.45|")
}

func TestViewOf(t *testing.T) {
	for _, value := range []any{nil, 3, "text", (*echarts.Bar)(nil), (*mat.Dense)(nil)} {
		if _, ok := charts.ViewOf(value); ok {
			t.Errorf("%T has a view", value)
		}
	}
	wantText(t, viewOf(mat.NewVecDense(2, []float64{0.25, math.NaN()})).String(), "2 × 1 matrix", "0.25", "NaN")
	wantText(t, viewOf(mat.NewDense(1000, 50, nil).T()).String(), "20 of 50 rows", "12 of 1,000 columns")
	wantText(t, svgText(t, viewOf(barChart()).(*charts.ChartView).SVG()), "Iterations", "coins", "bvi", "|80|")

	for want, chart := range map[string]any{
		"unsupported value: NaN": echarts.NewLine().AddSeries("s", []opts.LineData{{Value: math.NaN()}}),
		"go-echarts failed":      new(echarts.Line),
		"needs an extension":     echarts.NewWordCloud().AddSeries("s", []opts.WordCloudData{{Name: "a", Value: 1}}),
	} {
		checkContract(t, viewOf(chart))
		wantText(t, svgText(t, viewOf(chart).(*charts.ChartView).SVG()), want)
		wantText(t, viewOf(chart).String(), want)
	}
}

func TestSaveSVG(t *testing.T) {
	view, folder := exhibited("small-graph-0").(*charts.GraphView), t.TempDir()
	path := filepath.Join(folder, "graph.svg")
	for range 2 {
		if err := view.SaveSVG(path); err != nil {
			t.Fatal(err)
		}
	}
	if string(must(os.ReadFile(path))) != view.SVG()+"\n" {
		t.Error("the file is not the picture")
	}
	missing := filepath.Join(folder, "missing", "graph.svg")
	if err := view.SaveSVG(missing); !errors.Is(err, os.ErrNotExist) || !strings.Contains(err.Error(), missing) {
		t.Errorf("saving into a missing folder: %v", err)
	}
	if err := view.SaveSVG(folder); err == nil || len(must(os.ReadDir(folder))) != 1 {
		t.Errorf("saving onto a folder: %v, or a draft was left behind", err)
	}
}

func TestPageCarriesEachBundleOnce(t *testing.T) {
	page := pageOf(exhibited("small-graph-0"), nil, exhibited("line-vi"), exhibited("other-bar"), exhibited("other-pie"), exhibited("heat-robot"))
	if n := strings.Count(page, ":H4sI"); n != 2 {
		t.Errorf("the page has %d bundles, want the small and the full one", n)
	}
}
