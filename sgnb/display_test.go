package sgnb_test

import (
	"reflect"
	"strings"
	"testing"

	echarts "github.com/go-echarts/go-echarts/v2/charts"
	"gonum.org/v1/gonum/mat"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/solver"
)

// displayed holds one value of each type that shows itself, made from a game with awkward names.
func displayed() []charts.View {
	g := awkward()
	r := must(g.Solve())
	return []charts.View{
		g, r, must(sgnb.Parse(written(g.Write, "json"))), must(r.Strategy(sgnb.Maximizer)), must(r.Path(sgnb.Seed(3))),
		must(r.Simulate()), must(r.Graph()), must(r.Convergence()), must(r.Steps()), must(r.Trace()), must(g.Compare()),
		must(sgnb.Sweep(coin, sgnb.Over("<i>", 0.5))), sgnb.Report(r, nil),
		sgnb.Answers{{Property: sgnb.Property{Name: "<i>"}, Result: r}},
		must(must(relay().Check(delivery)).HeatMap("tries", "phase", sgnb.Title("<i>"))),
	}
}

// gophernotes calls every display method of a value, and merges their results in any order.
func TestDisplayMethodsAgree(t *testing.T) {
	for _, view := range displayed() {
		bundle, page := view.SimpleRender(), view.HTML()
		if text, _ := bundle["text/plain"].(string); text == "" {
			t.Errorf("%T has no text/plain", view)
		}
		if bundle["text/html"] != page {
			t.Errorf("%T: HTML and SimpleRender differ", view)
		}
		if picture, ok := view.(interface{ SVG() string }); ok && bundle["image/svg+xml"] != picture.SVG() {
			t.Errorf("%T: SVG and SimpleRender differ", view)
		}
		if strings.Contains(page, "<i>") {
			t.Errorf("%T lets a name become markup", view)
		}
	}
}

// gophernotes displays typed nil pointers too, and users call methods after ignoring an error.
func TestNilAndZeroValuesNeverPanic(t *testing.T) {
	for _, view := range displayed() {
		kind := reflect.TypeOf(view)
		empties := []reflect.Value{reflect.Zero(kind)}
		if kind.Kind() == reflect.Pointer {
			empties = append(empties, reflect.New(kind.Elem()))
		}
		for _, empty := range empties {
			if bundle, ok := sgnb.Render(empty.Interface()); !ok || bundle["text/plain"] == nil {
				t.Errorf("an empty %v has no text/plain", kind)
			}
			if strings.Contains(kind.String(), "sgnb.") {
				callEveryMethod(t, empty)
			}
		}
	}
}

func callEveryMethod(t *testing.T, value reflect.Value) {
	for i := range value.NumMethod() {
		method := value.Method(i)
		var arguments []reflect.Value
		for k := range method.Type().NumIn() {
			if !method.Type().IsVariadic() || k < method.Type().NumIn()-1 {
				arguments = append(arguments, reflect.Zero(method.Type().In(k)))
			}
		}
		func() {
			defer func() {
				if cause := recover(); cause != nil {
					t.Errorf("%v.%s: %v", value.Type(), value.Type().Method(i).Name, cause)
				}
			}()
			method.Call(arguments)
		}()
	}
}

type note string

func (n note) Markdown() string { return "*" + string(n) + "*" }

func TestRender(t *testing.T) {
	for _, value := range []any{echarts.NewBar(), mat.NewDense(1, 1, nil), gamble(), must(must(gamble().Solve()).Chain())} {
		if bundle, ok := sgnb.Render(value); !ok || bundle["text/html"] == nil || bundle["text/plain"] == nil {
			t.Errorf("%T has no picture", value)
		}
	}
	bundle, _ := sgnb.Render(note("hi"))
	wantEqual(t, bundle, map[string]any{"text/markdown": "*hi*", "text/plain": "hi"})
	for _, value := range []any{nil, 3, "text", gamble().Size()} {
		if _, ok := sgnb.Render(value); ok {
			t.Errorf("%T has a picture", value)
		}
	}
}

func TestViewOptionsReachTheirViews(t *testing.T) {
	g := gamble()
	r := must(g.Solve(sgnb.Method(solver.SVIPaper)))
	if rows := must(r.Table(sgnb.MaxRows(2))).String(); !strings.Contains(rows, "2 of 5 rows") {
		t.Errorf("MaxRows: got %s", rows)
	}
	if text := must(g.Graph(sgnb.Components())).String(); !strings.Contains(text, "strongly connected") {
		t.Errorf("Components: got %s", text)
	}
	for iteration, want := range map[int]string{1: "Iteration 1 of 2", 2: "Iteration 2 of 2"} {
		if !strings.Contains(must(r.Steps(sgnb.AtIteration(iteration))).SVG(), want) {
			t.Errorf("AtIteration(%d): the picture does not say %q", iteration, want)
		}
	}
}

func TestCompare(t *testing.T) {
	wantText(t, must(gamble().Compare()).String(), "svi-paper", "bvi", "vi")
	wantText(t, must(gamble().Compare(sgnb.Methods("svi-paper", "bvi"), sgnb.PerSCC())).String(), "svi-paper, per SCC", "bvi")
	wantText(t, must(sgnb.Compare(must(gamble().Solve()), must(detour().Solve()))).String(), "Results compared", "svi: gamble", "svi: detour")
	wantText(t, must(sgnb.Compare(must(gamble().Solve()), must(gamble().Solve()))).String(), "methods compared", "svi #2")
	wantError(t, errorOf(sgnb.Compare(must(gamble().Solve(sgnb.NoTrace())))), "result 1", "NoTrace")
}

func TestConvergenceExplainsTheOrderOfComponents(t *testing.T) {
	twoLoops := must(sgnb.New("").
		Max("a").Prob(0.5, "b").Prob(0.5, "c").Max("b").Prob(0.5, "a").Prob(0.5, "lose").
		Max("c").Prob(0.5, "d").Prob(0.5, "win").Max("d").Prob(0.5, "c").Prob(0.5, "lose").
		Target("win").Sink("lose").Build())
	chart := func(g *sgnb.Game, method solver.Method) string {
		return must(must(g.Solve(sgnb.Method(method))).Convergence()).String()
	}
	wantText(t, chart(twoLoops, solver.SVI), "2 strongly connected components one at a time", "svi-paper")
	wantText(t, chart(gamble(), solver.SVI), "in one pass", "WholeGame")
	for _, text := range []string{chart(twoLoops, solver.SVIPaper), chart(ladders(3), solver.SVI)} {
		wantEqual(t, strings.Contains(text, "all states at once"), false)
	}
}

func TestPlainIterationClaimsNoBoundForSafety(t *testing.T) {
	vi, safe := sgnb.Method("vi"), sgnb.Never("win")
	r := must(gamble().Solve(vi, safe))
	for _, text := range []string{
		r.String(), r.Bounds().String(), r.HTML(), must(r.Convergence()).SVG(), must(r.Trace()).String(), must(r.Graph()).String(),
		must(sgnb.Sweep(coin, sgnb.Over("p", 0.5), vi, safe)).Band().SVG(),
	} {
		wantText(t, text, "no bounds")
		wantEqual(t, strings.Contains(text, "no upper bound"), false)
	}
}
