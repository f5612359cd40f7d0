package sgnb_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/solver"
)

const longWalk = `dtmc
module walk
  x : [0..80] init 40;
  [] x>0 & x<80 -> 0.25 : (x'=x-1) + 0.75 : (x'=x+1);
  [] x=0 | x=80 -> true;
endmodule
rewards true : 1; endrewards`

func TestModelCompareRunsTheMethodsThatSuitTheProperty(t *testing.T) {
	m := must(sgnb.Parse(longWalk))
	rows := func(property string, options ...sgnb.Option) string {
		view := must(m.Compare(property, options...))
		wantText(t, view.SVG(), "methods compared", "By iteration", "By time")
		var names []string
		for line := range strings.Lines(view.String()) {
			if strings.Contains(line, "converged") || strings.Contains(line, "unverified") {
				name, _, _ := strings.Cut(line, "  ")
				names = append(names, name)
			}
		}
		return strings.Join(names, "; ")
	}
	wantEqual(t, rows("P=? [ F x=80 ]"), "svi; svi-paper; bvi; vi (no upper bound)")
	wantEqual(t, rows("P>0.5 [ F x=80 ]"), "svi; svi-paper; bvi")
	wantEqual(t, rows("R=? [ F x=0 | x=80 ]", sgnb.WholeGame()), "svi, whole game; bvi, whole game; vi (no bounds)")
	wantEqual(t, rows("P=? [ F x=80 ]", sgnb.WholeGame(), sgnb.Methods("bvi", "exact")), "bvi, whole game; exact")
	wantError(t, errorOf(m.Compare("1 - P=? [ F x=80 ]")), "check one of its P or R operators alone")
	wantError(t, errorOf(m.Check("P=? [ F x=80 ]", sgnb.WholeGame(), sgnb.Method("exact"))), "makes no sweeps")
	wantError(t, errorOf((*sgnb.Model)(nil).Compare("P=? [ F x=80 ]")), "no model")
}

func TestEveryKindOfRunOnALargerGameIsCharted(t *testing.T) {
	m := must(sgnb.Parse(longWalk))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, property := range []string{
		"P=? [ F x=0 ]", "P=? [ G x>30 ]", "P=? [ F<=0 x=0 ]", "P=? [ X x=41 ]", "P=? [ F[3,9] x=43 ]", "P=? [ F>=3 x=39 ]", "P=? [ F<=5000 x=0 ]", "P>0 [ F x=0 ]",
		"P=? [ F (x=38 & (F x=50)) ]", "R=? [ F x=80 ]", "R=? [ F x=0 | x=80 ]", "R=? [ C ]", "R=? [ C<=9 ]", "R=? [ I=9 ]",
	} {
		for _, option := range []sgnb.Option{
			{}, sgnb.Method(solver.VI), sgnb.WholeGame(), sgnb.Relative(), sgnb.MaxIterations(2), sgnb.Context(cancelled), sgnb.VerdictOnly(),
		} {
			r := must(m.Check(property, option, sgnb.Trace("x=39")))
			for _, view := range []*charts.LineView{must(r.Convergence()), must(r.Convergence(sgnb.Focus("x=39", "x=40"))), must(sgnb.Compare(r))} {
				if svg := view.SVG(); strings.Contains(svg, "Nothing to show") || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
					t.Errorf("%s with %s: %s", property, option, view)
				}
			}
		}
	}
}

func ExampleNamed() {
	m, _ := sgnb.Parse(longWalk)
	rough, _ := m.Check("P=? [ F x=0 ]", sgnb.Named("rough"), sgnb.Epsilon(0.01))
	funnel, _ := m.Check("P=? [ F x=0 ]", sgnb.Named("funnel"), sgnb.WholeGame())
	view, _ := sgnb.Compare(rough, funnel)
	for _, line := range strings.Split(view.String(), "\n")[1:] {
		fmt.Println(strings.Fields(line)[0])
	}
	// Output:
	// run
	// rough
	// funnel
}
