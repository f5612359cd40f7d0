package charts_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

func pictureText(t *testing.T, view charts.View) string {
	t.Helper()
	return svgText(t, view.SimpleRender()["image/svg+xml"].(string))
}

func TestPicturesSayWhatTheyShow(t *testing.T) {
	for name, want := range map[string][]string{
		"small-graph-3":    {"|p|", "|0.98|", "Maximizer", "Minimizer", "target", "sink", "initial", "5 states, 7 choices, 9 transitions"},
		"small-values-2":   {"≈ 0.5", "1/3", "end component", "chosen action"},
		"small-steps-2":    {"s0 (delayed)", "best exit", "reach 0.4, stay 0.2", "l = 0, u = 1"},
		"large-around":     {"neighbourhood of x=45,y=46: 16 of 2,500 states; 2,484 left out", "has actions that are not drawn"},
		"large-components": {"16 components; the largest has 8 states"},
		"line-convergence": {"upper bound", "lower bound", "2ε = 2e-6", "1e-6"},
		"line-sweep":       {"1 failed; 1 did not converge", "slip = 0.3 failed: probabilities sum to 1.1"},
		"heat-sweep":       {"slip = 0, N = 8 failed", "not converged"},
		"line-simulation":  {"5,031 of 10,000 runs won", "95% interval [0.493, 0.513]"},
	} {
		t.Run(name, func(t *testing.T) { wantText(t, pictureText(t, exhibited(name)), want...) })
	}
	if strings.Contains(pictureText(t, exhibited("small-values-3")), "end component") {
		t.Error("a probabilistic cycle or an absorbing state is marked as an end component")
	}
}

func TestPlainValueIterationIsAlwaysLabelled(t *testing.T) {
	r := solve(gridWorld(3), solver.Settings{Method: solver.VI})
	x, points := charts.Axis{Name: "p", Values: []float64{1}}, []charts.SweepPoint{{Lower: 0.5, NoUpper: true}}
	for _, view := range []charts.View{
		must(charts.ResultGraph(r, charts.GraphOptions{})), must(charts.ResultGraph(r, charts.GraphOptions{Components: true})),
		must(charts.Steps(r, charts.StepsOptions{})), must(charts.Convergence(r, charts.ConvergenceOptions{})),
		must(charts.Compare([]*solver.Result{r}, charts.CompareOptions{Names: []string{"plain"}})),
		must(charts.HeatMap(r, "x", "y", charts.HeatMapOptions{})),
		must(charts.SweepBand(x, points, charts.SweepOptions{})), must(charts.SweepHeatMap(x, x, points, charts.SweepOptions{})),
		must(charts.Simulation(charts.Estimate{Runs: 1, High: 1, Confidence: 0.9}, r, charts.SimulationOptions{})),
	} {
		wantText(t, pictureText(t, view), "no upper bound")
		wantText(t, view.String(), "no upper bound")
	}
	wantText(t, must(charts.ResultTable(r, charts.TableOptions{})).String(), "estimate (no upper bound)")
}

func TestLargeGamesAreCutAndSaySo(t *testing.T) {
	const outcomes = 5000
	var d draft
	d.state(game.Maximizer)
	var branches []game.Branch
	for s := range outcomes {
		branches = append(branches, to(s+1, 1.0/outcomes))
	}
	d.action("roll", branches...)
	for s := range outcomes {
		d.state(game.Minimizer)
		d.action("stay", to(s+1, 1))
	}
	wide := must(game.New(d.Spec))
	wantText(t, pictureText(t, must(charts.Graph(wide, charts.GraphOptions{}))), "other states", "of 5,001 states")
	wantText(t, pictureText(t, must(charts.Graph(wide, charts.GraphOptions{Around: []int{7}}))), "neighbourhood of 7")
	wantText(t, pictureText(t, must(charts.Graph(wide, charts.GraphOptions{Components: true, MaxStates: 4}))), "Left out: 4,997 components with 4,997 states")

	asked := 0
	must(charts.Graph(gridWorld(40), charts.GraphOptions{MaxStates: 5, Choice: func(int) int { asked++; return -7 }}))
	if asked == 0 || asked > 5 {
		t.Errorf("Choice was asked about %d states, though 5 are shown", asked)
	}
	wantText(t, pictureText(t, must(charts.Steps(solve(gridWorld(9), solver.Settings{}), charts.StepsOptions{}))), "did not follow the states without colour")
}

func TestStepsOpensAtTheChosenIteration(t *testing.T) {
	r := solve(figure1(), solver.Settings{Method: solver.BVI, Trace: &solver.TraceSettings{MaxSteps: 1000}})
	// After n iterations the bounds are 0.5 ∓ 0.98ⁿ/2.
	wantText(t, pictureText(t, must(charts.Steps(r, charts.StepsOptions{Iteration: 137}))), "Iteration 137 of", "[0.468, 0.532]", "The slider stops at")
	wantText(t, pictureText(t, must(charts.Steps(r, charts.StepsOptions{Iteration: 1 << 30}))), fmt.Sprintf("Iteration %d of", r.Iterations))
}

func TestHeatMapCombinesStates(t *testing.T) {
	r := &solver.Result{Game: gridWorld(2), Status: solver.Converged, Lower: []float64{0.125, 0.25, 0.625, 1}, Upper: []float64{0.125, 0.25, 0.625, 1}}
	for combine, want := range map[charts.Combine]string{charts.Mean: "0.375", charts.Least: "0.125", charts.Greatest: "0.625"} {
		text := must(charts.HeatMap(r, "x", "x", charts.HeatMapOptions{Combine: combine})).String()
		wantText(t, text, "0  "+want, "up to 2 states")
	}
	wantText(t, must(charts.HeatMap(solve(gridWorld(65), solver.Settings{MaxIterations: 1}), "x", "y", charts.HeatMapOptions{})).String(), "33 by 33 cells", "grouped, 2 to a cell", "Not converged")
}

func TestFormatValue(t *testing.T) {
	g := figure1()
	bounds := func(lower, upper, epsilon float64) *solver.Result {
		return &solver.Result{Game: g, Settings: solver.Settings{Epsilon: epsilon}, Lower: []float64{lower, 1, 0}, Upper: []float64{upper, 1, 0}}
	}
	exact := bounds(0.33, 0.34, 1e-6)
	exact.Rational = []*big.Rat{big.NewRat(1, 3), big.NewRat(1, 1), new(big.Rat)}
	for want, got := range map[string]string{
		"[0.4999992, 0.5000008]":   charts.FormatValue(bounds(0.49999929, 0.50000071, 1e-6), 0),
		"[0.49999999, 0.50000001]": charts.FormatValue(bounds(0.5-1e-15, 0.5+1e-15, 1e-6), 0),
		"[0.99999999, 1]":          charts.FormatValue(bounds(1-1e-15, 1, 1e-6), 0),
		"[9.99e-10, 1.002e-9]":     charts.FormatValue(bounds(0.9995e-9, 1.0015e-9, 0.01), 0),
		"1":                        charts.FormatValue(bounds(0, 1, 1e-6), 1),
		"0":                        charts.FormatValue(exact, 2),
		"1/3":                      charts.FormatValue(exact, 0),
		"0.272 (no upper bound)":   charts.FormatValue(&solver.Result{Game: g, Lower: []float64{0.272, 1, 0}}, 0),
		"unknown":                  charts.FormatValue(nil, 0),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestActionsThatShareANameAreNumbered(t *testing.T) {
	g := parse("", "max s; a 1 win; b 1 lose; a 1 s")
	wantText(t, must(charts.Graph(g, charts.GraphOptions{})).String(), "a#0: 1 → win", " b: 1 → lose", "a#2: 1 → s")
}

func TestTables(t *testing.T) {
	table := &charts.Table{Caption: "Title\nmore", Header: []string{"name", "n"}, Rows: [][]string{{"名前", "1,200"}, {"a\nb", "7", "extra"}, {"cut"}}, MaxRows: 2, Omitted: 4}
	if want := "Title\nmore\nname      n\n名前  1,200\na b       7  extra\nShowing 2 of 7 rows."; table.String() != want {
		t.Errorf("got\n%s\nwant\n%s", table, want)
	}
	wantText(t, exhibited("table-stopped").String(), "did not converge (iteration limit)", "the bounds hold", "Showing 4 of 19 rows")
	wantText(t, exhibited("line-compare").String(), "svi-paper", "vi (no upper bound)", "unverified")
	wantText(t, must(charts.ResultTable(solve(smallGames()[4], solver.Settings{Method: solver.Exact}), charts.TableOptions{States: []int{1}})).String(), "s1     Maximizer  1/3")
}

func TestLongAssignmentsBecomeTuples(t *testing.T) {
	var d draft
	for s := range 3 {
		d.state(game.Maximizer)
		d.action("", to(min(s+1, 2), 1))
	}
	d.Names.Variables = []game.Variable{{Name: "position"}, {Name: "constant"}, {Name: "finished", Bool: true}}
	d.Names.Values = func(s int, dst []int) { dst[0], dst[1], dst[2] = s, 7, s/2 }
	view := must(charts.Graph(must(game.New(d.Spec)), charts.GraphOptions{}))
	wantText(t, pictureText(t, view), "|(0,F)|", "|(2,T)|", "labelled (position, finished). Every state named has constant=7.")
	wantText(t, view.HTML(), "position=2,constant=7,finished=true")
}
