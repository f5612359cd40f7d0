package sgnb_test

import (
	"testing"

	"github.com/sgnb/sgnb/sgnb"
)

func TestHeatMapTakesASliderAndDrawsTheStrategy(t *testing.T) {
	r := must(must(sgnb.Parse(`mdp
module m x:[0..2]; y:[0..2]; fuel:[0..3] init 3;
[a] fuel>0 & x<2 -> 0.9:(x'=x+1)&(fuel'=fuel-1) + 0.1:(fuel'=fuel-1);
[b] fuel>0 & y<2 -> (y'=y+1)&(fuel'=fuel-1);
[] fuel=0 -> true;
endmodule`)).Check("Pmax=? [ F x=2 ]"))
	wantText(t, must(r.HeatMap("x", "y", sgnb.Slider("fuel"))).HTML(), `"subtext":"Where fuel = 3`, "x=0, y=0: [0.97", "Maximizer plays a")
	wantText(t, must(r.HeatMap("x", "y", sgnb.Slider("fuel = 2"))).SVG(), "Where fuel = 2", ">0.81<")
	wantError(t, errorOf(r.HeatMap("x", "y", sgnb.Slider("fule"))), `did you mean "fuel"?`)
	wantError(t, errorOf(r.HeatMap("x", "y", sgnb.Slider("fuel=9"))), "no state shown has fuel=9")
	wantError(t, errorOf(r.HeatMap("x", "y", sgnb.ColorScale(1, 1))), "the first must be less")
	wantError(t, errorOf(r.Graph(sgnb.Layout("x", "z"))), `"z" is not one of`)
}

func TestPicturesOfATaskShowItsStages(t *testing.T) {
	r := must(must(sgnb.Parse(`mdp
module m x:[0..3] init 1; y:[0..0];
[left] x>0 -> (x'=x-1);
[right] x<3 -> (x'=x+1);
endmodule
label "key" = x=0; label "door" = x=3;`)).Check(`Pmax=? [ !"door" U ("key" & (F "door")) ]`))
	html := must(r.HeatMap("x", "y", sgnb.Focus("x=1"))).HTML()
	wantText(t, html, `"slider":"task"`, "Maximizer plays left", "Maximizer plays right")
	wantText(t, must(r.HeatMap("x", "task")).String(), "done")
	wantText(t, must(r.Graph(sgnb.Focus("x=2"), sgnb.Layout("x", "task"))).SVG(), ">task=done<", "chosen action")
}
