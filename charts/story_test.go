package charts_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// line is n states in a row. Each moves on, or else to the place that miss gives.
func line(n int, on float64, miss func(i int) string) *game.Game {
	var states []string
	for i := range n {
		next := fmt.Sprint("s", i+1)
		if i == n-1 {
			next = "win"
		}
		states = append(states, fmt.Sprintf("max s%d; go %v %s %v %s", i, on, next, 1-on, miss(i)))
	}
	return parse("", states...)
}

func TestALargeGameHasThePanelsInWhichSomethingMoves(t *testing.T) {
	const ran, bands, mean, gaps, shares, values = "What ran", "Bounds on", "mean bounds", "Gaps of", "that are settled", "States by value"
	acyclic := line(2000, 1-1.0/4096, func(int) string { return "lose" })
	sure := line(100, 0.5, func(int) string { return "s0" })
	back := func(i int) string { return []string{"lose", fmt.Sprint("s", i-1)}[min(i, 1)] }
	fair, long := line(300, 0.5, back), line(30000, 0.5, back)
	grid := gridWorld(30)
	for name, c := range map[string]struct {
		r      *solver.Result
		panels []string
		says   string
	}{
		"graph analysis": {solve(sure, solver.Settings{}), []string{values}, "value 1: 100 states"},
		"and under vi":   {solve(sure, solver.Settings{Method: solver.VI}), []string{values}, "Graph analysis settled every state"},
		"one pass":       {solve(acyclic, solver.Settings{}), []string{ran, bands, mean, shares}, "closed forms"},
		"exact":          {solve(gridWorld(9), solver.Settings{Method: solver.Exact}), []string{ran, bands, mean, shares}, "exact arithmetic"},
		"one exact step": {solve(fair, solver.Settings{Method: solver.Exact}), []string{ran, values}, "0.2 to 0.4: 60 states"},
		"the cure":       {solve(fair, solver.Settings{}), []string{ran, bands, shares}, "Strategy iteration joins in"},
		"whole game":     {solve(grid, solver.Settings{WholeGame: true, Name: "all"}), []string{ran, bands, gaps, shares}, "convergence of all"},
		"a reward":       {solveCost(paying(sure, 1), solver.Settings{Method: solver.BVI, MaxIterations: 20}), []string{ran, bands}, "Not converged"},
		"stopped early":  {solve(long, solver.Settings{WholeGame: true, MaxIterations: 5, Trace: &solver.TraceSettings{States: []int{1500}}}), []string{ran, values}, "not settled: 30,000 states"},
		"a late axis":    {solve(acyclic, solver.Settings{}), []string{ran, bands, mean, shares}, "only the end of graph analysis"},
		"vi":             {solve(grid, solver.Settings{Method: solver.VI}), nil, "largest change"},
	} {
		t.Run(name, func(t *testing.T) {
			view := must(charts.Convergence(c.r, charts.ConvergenceOptions{}))
			checkDrawn(t, view)
			text := svgText(t, view.SVG())
			wantText(t, text, c.says)
			for _, panel := range []string{ran, bands, mean, gaps, shares, values} {
				if want := slices.Contains(c.panels, panel); strings.Contains(text, panel) != want {
					t.Errorf("%q is drawn: %v, want %v", panel, !want, want)
				}
			}
		})
	}
}

func TestOnlyRunsOfOneQuestionAreMethodsCompared(t *testing.T) {
	compared := func(results ...*solver.Result) string {
		return svgText(t, must(charts.Compare(results, charts.CompareOptions{})).SVG())
	}
	r := solve(gridWorld(12), solver.Settings{})
	wantText(t, compared(r, solve(gridWorld(12), solver.Settings{Method: solver.VI})), "methods compared", "By iteration", "By time")
	wantText(t, compared(r, solve(gridWorld(12), solver.Settings{Name: "again"})), "runs compared", "again")
	wantText(t, compared(r, solve(gridWorld(13), solver.Settings{})), "Results compared")
	sure := solve(line(100, 0.5, func(int) string { return "s0" }), solver.Settings{})
	wantText(t, compared(sure, sure), "nothing to compare", "States by value")
}

func TestATornTimelineIsAnError(t *testing.T) {
	r := solve(gridWorld(12), solver.Settings{})
	r.Trace.Timeline.Moments[1].Upper = nil
	_, alone := charts.Convergence(r, charts.ConvergenceOptions{})
	_, compared := charts.Compare([]*solver.Result{r}, charts.CompareOptions{})
	if !errors.Is(alone, charts.ErrCannotDraw) || !errors.Is(compared, charts.ErrCannotDraw) {
		t.Errorf("got %v and %v", alone, compared)
	}
}
