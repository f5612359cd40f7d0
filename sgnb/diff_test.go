package sgnb_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/solver"
)

func ExampleDiff() {
	before, _ := detour().Solve(sgnb.Method("exact"))
	flooded, _ := detour().Edit().RemoveState("mud").Max("start").Action("walk").To("river").Sink("river").Build()
	after, _ := flooded.Solve(sgnb.Method("exact"))
	difference, _ := sgnb.Diff(before, after)
	fmt.Println(difference)
	// Output:
	// What changed: reach a target
	// At the start: 1 before, 3/5 after.
	// 1 value fell, 1 action switched, 1 state came, 1 state went.
	// state  change          before  after  by    action
	// start  fell, switched       1  3/5    -2/5  walk → dash
	// river  new                     0
	// mud    gone                 1
}

// What a run of svi reports as moved or switched must be so in the exact values too.
func TestADiffClaimsOnlyWhatIsTrue(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	moves, switches := 0, 0
	for i := range 150 {
		g, h := randomGame(random), randomGame(random)
		property := "<<1>> " + []string{`Pmax=? [ F "b" ]`, `Pmin=? [ "a" U<=3 "b" ]`, `R{"r"}min=? [ F "b" ]`}[i%3]
		before, after := must(g.Check(property, sgnb.Method(solver.Exact))), must(h.Check(property, sgnb.Method(solver.Exact)))
		wantEqual(t, len(must(sgnb.Diff(before, must(g.Check(property)))).Changes), 0)
		d := must(sgnb.Diff(must(g.Check(property)), must(h.Check(property))))
		moved := map[string]bool{}
		for _, c := range d.Changes {
			if moved[c.State] = c.Moved; c.Switched {
				switches++
				wantEqual(t, isBest(before, c.State, c.ActionAfter) && isBest(after, c.State, c.ActionBefore), false)
			}
		}
		for _, state := range g.States() {
			wantEqual(t, moved[state], must(before.At(state)).String() != must(after.At(state)).String())
		}
		moves += len(moved)
		if i%10 == 0 {
			must(d.Graph())
		}
	}
	wantEqual(t, moves > 100 && switches > 50, true)
}

func isBest(r *sgnb.Result, state, action string) bool {
	for _, a := range must(r.Explain(state)).Actions {
		if a.Name == action {
			return a.Loss.Upper == 0
		}
	}
	return false
}

func TestADiffShowsEachKindOfChange(t *testing.T) {
	before, after := must(ladders(40).Solve()), must(ladders(42).Solve())
	d := must(sgnb.Diff(after, before))
	wantText(t, must(d.Table(sgnb.MaxRows(4))).String(), "4 states went", "rose", "fell", "gone", "Showing 4 of")
	wantEqual(t, len(must(d.Table(sgnb.Focus("39"))).Rows), 1)
	wantText(t, must(d.Graph(sgnb.Focus("40"))).SVG(), "gone", "value rose", "A dashed action")
	wantEqual(t, strings.Contains(d.HTML(), "sgnb-table") && strings.Contains(d.HTML(), "sgnb-chart"), true)

	wantText(t, must(sgnb.Diff(before, before)).String(), "No change is found")
	wantText(t, must(sgnb.Diff(before, must(gamble().Solve()))).String(), "share none")
	wantText(t, must(sgnb.Diff(before, must(ladders(40).Solve(sgnb.Method(solver.VI))))).String(), "estimates", "Actions are not compared")
	fixed := must(detour().Solve(sgnb.Fix(map[string]string{"start": "dash"})))
	wantText(t, must(sgnb.Diff(must(detour().Solve()), fixed)).String(), "walk → dash")
	wantError(t, errorOf(sgnb.Diff(before, nil)), "no result")
}
