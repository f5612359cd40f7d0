package sgnb_test

import (
	"testing"

	"github.com/sgnb/sgnb/sgnb"
)

// trio is a model in which ann, bob and cy move in turn, and each may end play.
func trio() *sgnb.Model {
	return must(sgnb.Parse(`smg
player ann [a], [aa] endplayer player bob [b], [bb] endplayer player cy [c], [cc], [end] endplayer
module m s:[0..4];
[a] s=0 -> (s'=1); [aa] s=0 -> 0.2:(s'=3) + 0.8:(s'=4);
[b] s=1 -> (s'=2); [bb] s=1 -> 0.5:(s'=3) + 0.5:(s'=4);
[c] s=2 -> (s'=0); [cc] s=2 -> 0.7:(s'=3) + 0.3:(s'=4);
[end] s>2 -> true;
endmodule`))
}

func TestPlayersKeepTheirNames(t *testing.T) {
	for _, m := range []*sgnb.Model{trio(), reloaded(t, trio().Save, "trio.json")} {
		g := must(m.Check("<<ann,cy>> Pmin=? [ F s=3 ]")).Flat().Game
		wantEqual(t, g.PlayerName(g.Initial()), "ann")
		wantEqual(t, g.PlayerNames(sgnb.Minimizer), []string{"ann", "cy"})
		wantEqual(t, g.PlayerNames(sgnb.Maximizer), []string{"bob"})
	}
	g := gamble().Flat()
	wantEqual(t, g.PlayerName(g.Initial()), g.Owner(g.Initial()).String())
	wantEqual(t, g.PlayerNames(sgnb.Minimizer), []string{"Minimizer"})
}

func TestGraphsNameThePlayers(t *testing.T) {
	view := must(must(trio().Check("<<ann,cy>> Pmin=? [ F s=3 ]")).Graph(sgnb.Layout("s", "s"), sgnb.ColorScale(0, 1)))
	wantText(t, view.SVG(), ">ann, cy (Minimizer)<", ">bob (Maximizer)<", ">cy:<")
	wantText(t, view.HTML(), "cy (Minimizer), 2 actions")
}
