package sgnb_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/solver"
)

// randomGame has the states s0 to s4, rich in cycles and ties, with the labels a and b and the rewards r.
func randomGame(random *rand.Rand) *sgnb.Game {
	b := sgnb.New("")
	state := func() string { return fmt.Sprint("s", random.IntN(5)) }
	for s := range 5 {
		[]func(string) *sgnb.Builder{b.Max, b.Min}[random.IntN(2)](fmt.Sprint("s", s)).Reward("r", float64(random.IntN(3)/2)/10)
		for a := range 1 + random.IntN(3) {
			b.Action(fmt.Sprint("a", a)).Reward("r", float64(random.IntN(3)/2))
			if to, other := state(), state(); to == other || random.IntN(3) == 0 {
				b.To(to)
			} else {
				b.Prob(1.0/3, to).Prob(2.0/3, other)
			}
		}
	}
	return must(b.Label("a", state(), state(), state(), state()).Label("b", state()).Target(state()).Build())
}

func holds(b sgnb.Bounds, exact sgnb.Bounds) bool {
	if exact.Exact == nil {
		return math.IsInf(exact.Lower, 1) && math.IsInf(b.Upper, 1)
	}
	return !math.IsInf(b.Lower, 1) && new(big.Rat).SetFloat64(b.Lower).Cmp(exact.Exact) <= 0 &&
		(math.IsInf(b.Upper, 1) || new(big.Rat).SetFloat64(b.Upper).Cmp(exact.Exact) >= 0)
}

// Exactly, the best action is worth the state's value. Every run's bounds must hold those exact numbers.
func TestExplanationsAgreeWithExactValues(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	operators := []string{
		`Pmax=? [ F "b" ]`, `Pmin=? [ "a" U "b" ]`, `Pmax=? [ G "a" ]`, `Pmax=? [ "a" U<=3 "b" ]`, `Pmin=? [ G<=2 "a" ]`, `Pmax=? [ X "a" ]`,
		`Pmax=? [ "a" U[1,3] "b" ]`, `Pmax=? [ "a" U>=2 "b" ]`, `Pmin=? [ G>=1 "a" ]`, `Pmax=? [ "a" W "b" ]`,
		`R{"r"}min=? [ F "b" ]`, `R{"r"}max=? [ Fc "b" ]`, `R{"r"}max=? [ C ]`, `R{"r"}max=? [ C<=3 ]`, `R{"r"}min=? [ I=2 ]`,
	}
	weighed := 0
	for range 40 {
		g := randomGame(random)
		for _, operator := range operators {
			property, step := "<<1>> "+operator, sgnb.AtStep(random.IntN(2))
			exact := must(g.Check(property, sgnb.Method(solver.Exact)))
			runs := []*sgnb.Result{must(g.Check(property)), must(g.Check(property, sgnb.Method(solver.BVI), sgnb.MaxIterations(1)))}
			for _, state := range g.States() {
				want := must(exact.Explain(state, step))
				if weighed += len(want.Actions); len(want.Actions) > 0 {
					best := want.Actions[0]
					wantEqual(t, fmt.Sprint(property, best.Chosen, best.Bounds, best.Loss), fmt.Sprint(property, true, want.Bounds, 0))
				}
				for _, r := range runs {
					wantHeld(t, must(r.Explain(state, step)), want)
				}
			}
		}
	}
	wantEqual(t, weighed > 3000, true)
}

func wantHeld(t *testing.T, got, exact *sgnb.Explanation) {
	t.Helper()
	wantEqual(t, len(got.Actions), len(exact.Actions))
	for _, a := range got.Actions {
		for _, want := range exact.Actions {
			if want.Loss.Exact == nil && want.Loss.Upper == 0 {
				want.Loss.Exact = new(big.Rat)
			}
			if a.Name == want.Name && (!holds(a.Bounds, want.Bounds) || !holds(a.Loss, want.Loss)) {
				t.Fatalf("%s has false bounds in\n%v\nbeside\n%v", a.Name, got, exact)
			}
		}
	}
}

func TestExplanationsSayWhatIsSpecial(t *testing.T) {
	explain := func(g *sgnb.Game, state string, options ...sgnb.Option) string {
		return must(must(g.Solve(options...)).Explain(state)).String()
	}
	wantText(t, explain(gamble(), "p"), "Minimizer chooses here, and wants a low value", "a (chosen)")
	wantText(t, explain(gamble(), "win"), "Play is over here: it is a target")
	wantText(t, explain(detour(), "start", sgnb.Within(1)), "with 1 step left", "dash (chosen)")
	wantText(t, explain(detour(), "start", sgnb.Fix(map[string]string{"start": "dash"})), "fixed", "dash")
	wantText(t, explain(gamble(), "p", sgnb.Method(solver.VI)), "estimates of plain value iteration", "?")
	waiting := must(sgnb.New("").Max("s").Action("wait").To("s").Action("go").Prob(0.5, "win").Prob(0.5, "lose").Target("win").Sink("lose").Build())
	wantText(t, explain(waiting, "s"), "go (chosen)", "may still lose if it is played for ever")

	wantError(t, errorOf(must(gamble().Solve()).Explain("over")), "selects 2 states")
	wantError(t, errorOf(must(gamble().Check(`1 - <<1>> Pmax=? [ F "target" ]`)).Explain("p")), "no objective")
	_, err := must(detour().Solve(sgnb.Within(1))).Explain("start", sgnb.AtStep(2))
	wantEqual(t, errors.Is(err, sgnb.ErrOption), true)
}

func ExampleResult_Explain() {
	result, _ := detour().Solve(sgnb.Method("exact"))
	why, _ := result.Explain("start")
	for _, action := range why.Actions {
		fmt.Println(action.Name, "is worth", action.Bounds, "and loses", action.Loss)
	}
	// Output:
	// walk is worth 1 and loses 0
	// dash is worth 3/5 and loses 2/5
}

func TestExplainCallsNoUndecidedStateATarget(t *testing.T) {
	m := must(sgnb.Parse(`dtmc module m x : [0..2]; [] x=0 -> 0.5 : (x'=1) + 0.5 : (x'=2); [] x>0 -> true; endmodule`))
	r := must(m.Check(`P=? [ x>0 U P>=pow(2,0.5)*pow(2,0.5)/4 [ X x=1 ] ]`))
	wantText(t, must(r.Explain("x=0")).String(), "Play is over here: how it ends hangs on a condition that is undecided.")
}

func TestTheBestActionLosesNothingThoughItsLeadIsBelowFloats(t *testing.T) {
	g := must(sgnb.New("").
		Max("s").Action("try").Prob(1e-200, "t").Prob(1, "lose").Action("quit").To("lose").
		Max("t").Prob(1e-200, "win").Prob(1, "lose").
		Target("win").Sink("lose").Build())
	actions := must(must(g.Solve(sgnb.Method(solver.Exact))).Explain("s")).Actions
	wantEqual(t, []any{actions[0].Name, actions[0].Loss.Exact.Sign(), actions[1].Loss.Exact.Sign()}, []any{"try", 0, 1})
}
