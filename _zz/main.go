package main

import (
	"fmt"
	"os"
	"time"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb"
)

func must[T any](v T, err error) T { if err != nil { panic(err) }; return v }
func page(name string, views ...charts.View) { os.WriteFile("/tmp/"+name+".html", []byte(charts.Page(name, charts.Section{Views: views})), 0o644) }
const S = "/work/shared/structured/"
func main() {
	g := must(sgnb.New("gamble").
		Max("start").Action("safe").Prob(0.4, "win").Prob(0.6, "lose").Action("bold").To("rival").
		Min("rival").Action("block").Prob(0.5, "win").Prob(0.5, "lose").Action("stall").Prob(0.9, "start").Prob(0.1, "win").
		Target("win").Sink("lose").Build())
	h := must(g.Edit().Min("rival").Action("trip").Prob(0.3, "win").Prob(0.7, "ditch").Sink("ditch").Build())
	a, b := must(g.Solve()), must(h.Solve())
	p := must(must(sgnb.Load(S+"pursuit.prism", sgnb.Const("N", 5))).Check(`<<mouse>> Pmax=? [ F "goal" ]`))
	robot := func(n, h int) *sgnb.Result { return must(must(sgnb.Load(S+"robot.prism", sgnb.Const("N", n), sgnb.Const("H", h))).Check(`Pmax=? [ F "goal" ]`)) }
	r := robot(10, 5)
	cost := must(must(sgnb.Load(S+"robot.prism", sgnb.Const("N", 10), sgnb.Const("H", 5))).Check(`R{"steps"}min=? [ F "goal" | hole ]`))
	page("e1", must(a.Explain("start")), must(p.Explain("init")), must(r.Explain("x=2 & y=1")), must(cost.Explain("init")), must(p.Table(sgnb.MaxRows(5))))
	page("e2", must(sgnb.Diff(a, b)), must(must(sgnb.Diff(b, a)).Graph()))
	d := must(sgnb.Diff(r, robot(11, 5)))
	page("e3", d, must(d.Graph(sgnb.Layout("x", "y"))))
	J := "notebooks/models/jamming."
	page("e4", must(sgnb.SweepFile(J+"prism", "", sgnb.PropertyFile(J+"props"), sgnb.Also(`<<sensor>> R{"steps"}min=? [C<=10]`), sgnb.Const("deadline", 20), sgnb.Const("BURSTS", 3), sgnb.Const("noise", .2), sgnb.OverRange("BATTERY", 2, 16, 1))),
		must(sgnb.SweepFile(J+"prism", `<<sensor>> Pmax=? [ F "done" ]`, sgnb.Const("BURSTS", 3), sgnb.OverRange("BATTERY", 2, 16, 1), sgnb.OverRange("noise", 0, .8, .1))).Bands())
	page("e5", must(r.HeatMap("x", "y")), must(p.HeatMap("x", "y")), must(p.Graph()))
	x, y := robot(30, 10), robot(31, 10)
	t := time.Now()
	d = must(sgnb.Diff(x, y)); fmt.Println(time.Since(t)); _ = d.HTML(); fmt.Println(time.Since(t), x.Duration())
}
