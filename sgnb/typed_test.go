package sgnb_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/solver/game"
)

// floor prints alike on every level, so only its fields tell two states apart.
type floor struct {
	Level int
	Note  string
}

func (floor) String() string { return "somewhere" }

func tower() *sgnb.Game {
	return must(sgnb.Explore(floor{0, "a, b=(c)"}, sgnb.Typed(func(f floor, s *sgnb.StateBuilder) {
		switch f.Level {
		case 3:
			s.Target()
		case 0, 1, 2:
			s.Max().Action("climb").Prob(0.5, floor{f.Level + 1, f.Note}).Prob(0.5, floor{Level: -1})
			s.Action("jump").To(floor{Level: -1})
		}
	})))
}

func TestIsSelectsAStateByItsFields(t *testing.T) {
	at := func(level int) string { return sgnb.Is(floor{level, "a, b=(c)"}) }
	r := must(tower().Solve(sgnb.Method("exact")))
	for level, want := range []string{"1/8", "1/4", "1/2", "1"} {
		wantEqual(t, must(r.At(at(level))).String(), want)
	}
	wantEqual(t, must(tower().Solve(sgnb.Method("exact"), sgnb.Reach(at(1)))).Bounds().String(), "1/2")
	_, err := r.At(sgnb.Is(floor{Level: 7}))
	wantError(t, err, "no state floor(level=7,note=)")
	for _, stranger := range []any{nil, 0, "somewhere", struct{ Level int }{0}, []int{1}, &floor{}} {
		if _, err := r.At(sgnb.Is(stranger)); err == nil {
			t.Errorf("%#v selects a state", stranger)
		}
	}
	// As a name does, a state overrides an expression.
	fixed := must(tower().Solve(sgnb.Fix(map[string]string{"level>=0": "climb", at(0): "jump"})))
	wantEqual(t, fixed.Value(), 0.0)
}

func TestIsGoesByNamesInOtherGames(t *testing.T) {
	type cell struct {
		X   int
		Lit bool
	}
	explored := must(sgnb.Explore(cell{}, sgnb.Typed(func(c cell, s *sgnb.StateBuilder) { s.Target().To(cell{min(c.X+1, 2), true}) })))
	loaded := must(sgnb.Parse("dtmc module m x:[0..2]; lit:bool; [] true -> (x'=min(x+1,2))&(lit'=true); endmodule")).Game()
	for _, g := range []*sgnb.Game{explored, must(explored.Edit().Build()), loaded} {
		wantEqual(t, fmt.Sprint(must(g.Select(sgnb.Is(cell{1, true})))), "[x=1,lit=true]")
	}
}

func TestTypedSaysWhatDoesNotFit(t *testing.T) {
	var none func(int, *sgnb.StateBuilder)
	for want, describe := range map[string]any{
		"not <nil>":     nil,
		"not func(int)": func(int) {},
		"not func(int, *sgnb.StateBuilder) error": func(int, *sgnb.StateBuilder) error { return nil },
		"is nil": none,
		`"end": it has the type string, but the function given to Typed takes int`: func(_ int, s *sgnb.StateBuilder) { s.To("end") },
	} {
		_, err := sgnb.Explore(0, sgnb.Typed(describe))
		wantError(t, err, want)
		wantEqual(t, errors.Is(err, game.ErrInvalid), true)
	}
}
