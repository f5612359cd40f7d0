package sgnb_test

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb"
)

// shootout is worth 0.6: the striker kicks left with 0.4, and the keeper dives left with 0.8.
// Its rewards are worth -0.2 in the one step.
func shootout() *sgnb.Game {
	return must(sgnb.New("shootout").
		Both("kick").
		Moves("left", "left").Reward("money", -1).Prob(0.5, "goal").Prob(0.5, "saved").Moves("left", "right").Reward("money", 1).To("goal").
		Moves("right", "left").Reward("money", 1).Prob(2.0/3, "goal").Prob(1.0/3, "saved").Moves("right", "right").Reward("money", -2).Prob(1.0/3, "goal").Prob(2.0/3, "saved").
		Target("goal").Sink("saved").
		Build())
}

func wantNear(t *testing.T, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) < 1e-5) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func ExampleStrategy_Mix() {
	result, _ := shootout().Solve()
	keeper, _ := result.Strategy(sgnb.Minimizer)
	mix, _ := keeper.Mix("kick")
	fmt.Printf("left %.2f, right %.2f\n", mix["left"], mix["right"])
	// Output: left 0.80, right 0.20
}

func TestMixedStrategiesAreAskedAndSaved(t *testing.T) {
	striker := must(must(shootout().Solve()).Strategy(sgnb.Maximizer))
	mix := must(striker.Mix("kick"))
	wantNear(t, mix["left"], 0.4)
	wantError(t, errorOf(striker.Action("kick")), "right 0.6, left 0.4", "use Mix")
	wantEqual(t, striker.Actions(), map[string]string{})
	wantText(t, must(striker.Table()).String(), "right 0.6, left 0.4", "0.599999")
	wantText(t, written(striker.Write, "csv"), "state,from_step,move,probability,guarantee\nkick,0,left,"+fmt.Sprint(mix["left"]))

	var saved struct {
		Format string
		States []struct {
			Mixes []struct {
				Moves []struct {
					Move        string
					Probability float64
				}
			}
		}
	}
	must(0, json.Unmarshal([]byte(written(striker.Write, "json")), &saved))
	wantEqual(t, saved.Format, "sgnb-mixed-strategy")
	for _, m := range saved.States[0].Mixes[0].Moves {
		wantEqual(t, m.Probability, mix[m.Move])
	}
	wantEqual(t, must(must(must(detour().Solve()).Strategy(sgnb.Maximizer)).Mix("start")), map[string]float64{"walk": 1})
}

func TestViewsShowBothMixes(t *testing.T) {
	r := must(shootout().Solve())
	why := must(r.Explain("kick"))
	wantNear(t, why.Matrix.RowMix[0], 0.4)
	wantNear(t, why.Matrix.ColumnMix[0], 0.8)
	wantValue(t, why.Matrix.Values[1][0], 2.0/3)
	wantEqual(t, len(why.Actions) == 4 && math.IsNaN(why.Actions[0].Loss.Value), true)
	wantText(t, why.String(), "Both sides move at once", "Minimizer plays")
	wantText(t, must(r.Table()).String(), "both", "right 0.6, left 0.4", "left 0.8, right 0.2")
	wantText(t, must(r.Graph()).SVG(), "both move", "(0.48)", "(0.08)")
	wantText(t, must(r.Path()).String(), "both")
	wantText(t, must(sgnb.Diff(r, must(shootout().Solve(sgnb.Maximizing(sgnb.Minimizer))))).HTML(), "Actions are not compared")
	wantNear(t, must(r.Chain()).At(0, 1), 0.6)
}

func TestAFixedMoveLeavesTheOtherSideFree(t *testing.T) {
	left := sgnb.Fix(map[string]string{"kick": "maximizer:left"})
	r := must(shootout().Solve(left))
	wantValue(t, r.Bounds(), 0.5)
	why := must(r.Explain("kick"))
	wantEqual(t, []string{why.Actions[0].Name, why.Actions[1].Name}, []string{"left,left", "left,right"})
	wantText(t, why.String(), "Minimizer chooses here")
	wantEqual(t, must(r.Path()).Actions, []string{"left,left"})
	wantError(t, errorOf(must(shootout().Solve()).Simulate(left)), "when it is solved")
}

func TestSimulationsDrawFromTheMixes(t *testing.T) {
	for want, options := range map[float64][]sgnb.Option{0.6: nil, -0.2: {sgnb.TotalReward("money"), sgnb.Within(3)}} {
		r := must(shootout().Solve(options...))
		wantValue(t, r.Bounds(), want)
		if s := must(r.Simulate(sgnb.Runs(40_000))); s.Low > want || s.High < want || s.High-s.Low > 0.03 || s.Unfinished > 0 {
			t.Errorf("want %v, got %v", want, s)
		}
		must(r.Convergence())
		must(r.Graph())
	}
	signed := must(shootout().Solve(sgnb.TotalReward("money"), sgnb.Within(3)))
	wantError(t, errorOf(signed.Simulate(sgnb.MaxSteps(1))), "negative rewards")
	sweep := must(sgnb.Sweep(func(_, _ float64) (*sgnb.Game, error) { return shootout(), nil }, sgnb.Over("x", 1, 2), sgnb.TotalReward("money"), sgnb.Within(1)))
	wantText(t, sweep.String(), "-0.2")
}

func TestFixTakesTheActionsOfSidesWithTheSameMoves(t *testing.T) {
	g := must(sgnb.New("saddle").Both("toss").
		Moves("h", "h").Prob(0.5, "win").Prob(0.5, "lose").Moves("h", "t").To("win").Moves("t", "h").To("lose").Moves("t", "t").To("win").
		Target("win").Sink("lose").Build())
	r := must(g.Solve())
	for want, s := range map[string]*sgnb.Strategy{"Maximizer:h": must(r.Strategy(sgnb.Maximizer)), "Minimizer:h": must(r.Strategy(sgnb.Minimizer))} {
		wantEqual(t, s.Actions(), map[string]string{"toss": want})
		wantValue(t, must(g.Solve(sgnb.Fix(s.Actions()))).Bounds(), 0.5)
	}
	wantValue(t, must(g.Solve(sgnb.Fix(map[string]string{"toss": "Minimizer:t"}))).Bounds(), 1)
}

func TestConvergenceAdvisesNoMethodThatIsRefused(t *testing.T) {
	text := must(must(shootout().Solve()).Convergence()).String()
	if wantText(t, text, "solve with WholeGame"); strings.Contains(text, "svi-paper") {
		t.Errorf("the chart says %s", text)
	}
	must(shootout().Solve(sgnb.WholeGame()))
}

func TestAStateWhereAllAreIdleIsNobodys(t *testing.T) {
	m := must(sgnb.Parse(`csg player p m endplayer player q n endplayer
		module m [a] s=1 -> true; endmodule module n endmodule module clock s : [0..2]; [] s<2 -> (s'=s+1); endmodule`))
	r := must(m.Check(`<<p>> Pmax=? [ F<=2 s=2 ]`))
	wantEqual(t, []string{must(r.Explain("s=0")).Player, must(r.Explain("s=1")).Player}, []string{"nobody", "p"})
	wantText(t, must(r.Table()).String(), "nobody")
	wantText(t, must(r.Graph()).String(), "nobody")
	wantText(t, must(r.Path()).String(), "nobody", "with all its steps before it")
}

func TestAStateOfMinWithOneActionStaysMinimizers(t *testing.T) {
	g := must(shootout().Edit().Min("appeal").Action("concede").To("goal").Initial("appeal").Build())
	wantEqual(t, must(g.State("appeal")).Owner, sgnb.Minimizer)
	wantEqual(t, must(must(g.Solve()).Explain("appeal")).Player, "Minimizer")
}
