package sgnb_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb"
	. "github.com/sgnb/sgnb/sgnb/internal/modeltest"
)

// guessing is won if a and b show the same side, and c the other.
const guessing = `csg
player a ma endplayer player b mb endplayer player c mc endplayer
module ma x : [0..2]; [a1] x=0 -> (x'=1); [a2] x=0 -> (x'=2); [rest] x>0 -> true; endmodule
module mb = ma [x=y, a1=b1, a2=b2, rest=nap] endmodule
module mc = ma [x=z, a1=c1, a2=c2, rest=doze] endmodule
label "won" = x>0 & x=y & x!=z;
rewards "pay" [a1] true : -2; [a2,c1] true : -3; endrewards`

func TestConcurrentModelThroughTheLibrary(t *testing.T) {
	m := Must(sgnb.Parse(guessing))
	if m.Type() != "csg" || m.Size() != (sgnb.Size{States: 9, Choices: 16, Transitions: 16}) {
		t.Errorf("the model is %v", m)
	}
	team, won := Must(m.Coalition("a", "b")), sgnb.Reach("won")
	for name, c := range map[string]struct {
		result *sgnb.Result
		want   float64
	}{
		"the first player": {Must(m.Game().Solve(won)), 0},
		"the others":       {Must(m.Game().Solve(won, sgnb.Maximizing(sgnb.Minimizer))), 0.5},
		"a coalition":      {Must(team.Solve(won, sgnb.Within(1))), 0.5},
		"another of it":    {Must(team.Check(`<<c>> Pmax=? [ F "won" ]`)), 0},
		"a fixed move":     {Must(team.Solve(won, sgnb.Fix(map[string]string{"init": "c1"}))), 1},
		"a cost":           {Must(team.Solve(sgnb.TotalReward("pay"), sgnb.Within(3))), -2},
	} {
		if b := c.result.Bounds(); !(b.Lower <= c.want && c.want <= b.Upper) || math.Abs(b.Value-c.want) > 1e-6 {
			t.Errorf("%s: got %v, want %v", name, b, c.want)
		}
	}
	const property = `<<a,b>> Pmax=? [ F "won" ]`
	if text := Must(m.Compare(property)).String(); !strings.Contains(text, "bvi") || strings.Contains(text, "svi-paper") {
		t.Errorf("the comparison is %s", text)
	}
	if _, err := Must(m.Check(property)).Certificate(); !errors.Is(err, errors.ErrUnsupported) {
		t.Errorf("the certificate's error is %v", err)
	}
}
