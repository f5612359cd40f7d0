package charts_test

import (
	"testing"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/solver"
)

// BenchmarkViews measures making a view and rendering it for a notebook.
func BenchmarkViews(b *testing.B) {
	small := solve(figure5(), solver.Settings{Method: solver.BVI})
	large := solve(gridWorld(1500), solver.Settings{Method: solver.BVI, MaxIterations: 2})
	for _, c := range []struct {
		name string
		make func() charts.View
	}{
		{"graph/5", func() charts.View { return must(charts.Graph(small.Game, charts.GraphOptions{})) }},
		{"steps/5", func() charts.View { return must(charts.Steps(small, charts.StepsOptions{})) }},
		{"convergence/5", func() charts.View { return must(charts.Convergence(small, charts.ConvergenceOptions{})) }},
		{"graph/2250000", func() charts.View { return must(charts.Graph(large.Game, charts.GraphOptions{})) }},
		{"graph200/2250000", func() charts.View { return must(charts.Graph(large.Game, charts.GraphOptions{MaxStates: 200})) }},
		{"values/2250000", func() charts.View { return must(charts.ResultGraph(large, charts.GraphOptions{})) }},
		{"components/2250000", func() charts.View { return must(charts.Graph(large.Game, charts.GraphOptions{Components: true})) }},
		{"heatmap/2250000", func() charts.View { return must(charts.HeatMap(large, "x", "y", charts.HeatMapOptions{})) }},
		{"arrows/2250000", func() charts.View {
			return must(charts.HeatMap(large, "x", "y", charts.HeatMapOptions{Choice: playing(large, func([]int) int { return 0 })}))
		}},
		{"table/2250000", func() charts.View { return must(charts.ResultTable(large, charts.TableOptions{})) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			var html string
			for b.Loop() {
				html = c.make().SimpleRender()["text/html"].(string)
			}
			b.ReportMetric(float64(len(html))/1000, "kB")
		})
	}
}
