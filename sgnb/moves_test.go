package sgnb_test

import (
	"errors"
	"fmt"
	"reflect"
	"testing"

	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/solver/game"
)

func ExampleBuilder_Both() {
	g, err := sgnb.New("pennies").Both("toss").
		Moves("heads", "heads").To("win").Moves("heads", "tails").To("lose").
		Moves("tails", "heads").To("lose").Moves("tails", "tails").To("win").
		Target("win").Sink("lose").Build()
	if err != nil {
		fmt.Println(err)
		return
	}
	toss, _ := g.State("toss")
	fmt.Println(g.Concurrent(), toss.Moves[sgnb.Minimizer], toss.Actions)
	// Output: true [heads tails] [heads,heads heads,tails tails,heads tails,tails]
}

// duel has a state of each kind, negative rewards, and pairs that are not in the order of their matrix.
func duel() *sgnb.Builder {
	return sgnb.New("duel").
		Max("start").Reward("pay", -2).Action("enter").To("guard").Action("quit").To("lose").
		Min("guard").Action("open").To("duel").
		Both("duel").Reward("pay", 1).
		Moves("high", "duck").To("lose").Reward("pay", -1).Reward("pay", 0.25).
		Moves("low", "jump").Prob(0.5, "start").Prob(0.5, "lose").
		Moves("low", "duck").To("win").Moves("high", "jump").To("win").
		Moves("high", "stand").To("win").Moves("low", "stand").To("duel").
		Target("win").Sink("lose")
}

// matricesOf tells, by state and pair of moves, the outcomes and all that is earned.
func matricesOf(g *sgnb.Game) map[[3]string]string {
	flat, all := g.Flat(), map[[3]string]string{}
	for s := range flat.NumStates() {
		rows, columns := flat.MoveNames(s, sgnb.Maximizer), flat.MoveNames(s, sgnb.Minimizer)
		_, _, cells := flat.Matrix(s)
		for i, c := range cells {
			text := ""
			for _, b := range flat.Branches(int(c)) {
				text += fmt.Sprint(b.Probability, " ", flat.StateName(b.To), ", ")
			}
			for _, r := range flat.Rewards() {
				text += fmt.Sprint(r.Name, " ", r.OfState(s), r.OfChoice(int(c)))
			}
			all[[3]string{flat.StateName(s), rows[i/len(columns)], columns[i%len(columns)]}] = text
		}
	}
	return all
}

func wantDuel(t *testing.T, g *sgnb.Game) {
	t.Helper()
	want := map[[3]string]string{
		{"start", "enter", ""}: "1 guard, pay -2 0", {"start", "quit", ""}: "1 lose, pay -2 0", {"guard", "", "open"}: "1 duel, pay 0 0",
		{"duel", "high", "duck"}: "1 lose, pay 1 -0.75", {"duel", "high", "jump"}: "1 win, pay 1 0", {"duel", "high", "stand"}: "1 win, pay 1 0",
		{"duel", "low", "duck"}: "1 win, pay 1 0", {"duel", "low", "jump"}: "0.5 start, 0.5 lose, pay 1 0", {"duel", "low", "stand"}: "1 duel, pay 1 0",
		{"win", "", ""}: "1 win, pay 0 0", {"lose", "", ""}: "1 lose, pay 0 0",
	}
	if got := matricesOf(g); !g.Concurrent() || !reflect.DeepEqual(got, want) {
		t.Errorf("concurrent: %v; got %v", g.Concurrent(), got)
	}
}

func TestBothMixesWithMaxAndMin(t *testing.T) {
	g := must(duel().Build())
	wantDuel(t, g)
	wantDuel(t, must(g.Edit().Build()))
	for name, want := range map[string]map[game.Player][]string{
		"duel":  {sgnb.Maximizer: {"high", "low"}, sgnb.Minimizer: {"duck", "jump", "stand"}},
		"guard": {sgnb.Minimizer: {"open"}},
		"win":   {},
	} {
		if state, err := g.State(name); err != nil || !reflect.DeepEqual(state.Moves, want) {
			t.Errorf("%s: got %v, %v", name, state.Moves, err)
		}
	}
}

func TestExploreWithMoves(t *testing.T) {
	g, err := sgnb.Explore("start", func(state any, s *sgnb.StateBuilder) {
		switch state {
		case "start":
			s.Max().Reward("pay", -2).Action("enter").To("guard").Action("quit").To("lose")
		case "guard":
			s.Min().Action("open").To("duel")
		case "duel":
			s.Reward("pay", 1).Moves("high", "duck").To("lose").Reward("pay", -0.75).Moves("high", "jump").To("win").Moves("high", "stand").To("win").
				Moves("low", "duck").To("win").Moves("low", "jump").Prob(0.5, "start").Prob(0.5, "lose").Moves("low", "stand").To("duel")
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	wantDuel(t, g)
}

func TestEditingMoves(t *testing.T) {
	b := must(duel().Build()).Edit()
	for range 2 {
		g := must(b.RemoveMove("duel", sgnb.Minimizer, "stand").RemoveMove("start", sgnb.Maximizer, "quit").Both("duel").Moves("low", "duck").To("guard").Build())
		if got := matricesOf(g); len(got) != 8 || got[[3]string{"duel", "low", "duck"}] != "1 guard, pay 1 0" {
			t.Errorf("got %v", got)
		}
	}
	_, err := b.RemoveMove("duel", sgnb.Maximizer, "duck").RemoveMove("duel", 7, "low").RemoveAction("duel", "low,jump").Build()
	wantError(t, err, `action "duck": there is no such move of Maximizer`, `action "low": there is no such move`, `add Moves("low", "jump")`)
	if g := must(b.Max("duel").To("win").Max("start").Reward("pay", 0).Build()); g.Concurrent() {
		t.Error("a game without Both is concurrent")
	}
}

func TestMovesWithCommasStayApart(t *testing.T) {
	g := must(sgnb.New("").Both("s").Moves("a,b", "c").To("t").Moves("a", "b,c").To("s").Moves("a", "c").To("s").Moves("a,b", "b,c").To("s").Target("t").Build())
	if got := matricesOf(must(g.Edit().Build())); len(got) != 5 || got[[3]string{"s", "a,b", "c"}] != "1 t, " {
		t.Errorf("got %v", got)
	}
}

func TestMistakesInMoves(t *testing.T) {
	_, err := sgnb.New("").Moves("a", "b").
		Both("gap").Moves("a", "x").To("t").Moves("b", "y").To("t").Moves("a", "y").To("t").
		Both("twice").Moves("a", "x").To("t").Moves("a", "x").To("gap").
		Both("mixed").Moves("a", "x").To("t").Action("go").To("t").
		Both("blank").Moves("a", "").To("t").Both("bare").Both("short").Moves("a", "x").Prob(0.5, "t").
		Max("owned").Moves("a", "x").To("t").Max("two").Both("two").Moves("a", "x").To("t").Target("t").Build()
	wantError(t, err, "9 mistakes", `action "a,b": it belongs to no state; call Both`, `"gap", action "b,x": this pair of moves has no outcome`,
		`"twice", action "a,x": the pair of moves is defined twice`, `"mixed", action "go": both sides move here`, `Moves("a", "") has a move without`,
		`"bare": it has no moves`, `"short", action "a,x": the probabilities sum`, `"owned", action "a,x": Moves needs`, `"two": it was given to Both`)
	for want, describe := range map[string]func(*sgnb.StateBuilder){
		`add Moves("a", "y")`:          func(s *sgnb.StateBuilder) { s.Moves("a", "x").To(0).Moves("b", "y").To(0) },
		"pair of moves is defined":     func(s *sgnb.StateBuilder) { s.Moves("a", "x").To(0).Moves("a", "x").To(0) },
		`action "go": both sides move`: func(s *sgnb.StateBuilder) { s.Moves("a", "x").To(0).Action("go").To(0) },
		`"0": both sides move`:         func(s *sgnb.StateBuilder) { s.To(0).Moves("a", "x").To(0) },
		"cannot be given to Max":       func(s *sgnb.StateBuilder) { s.Min().Moves("a", "x").To(0) },
		"a move without a name":        func(s *sgnb.StateBuilder) { s.Moves("", "x").To(0) },
	} {
		_, err := sgnb.Explore(0, func(_ any, s *sgnb.StateBuilder) { describe(s) })
		if wantError(t, err, want); !errors.Is(err, game.ErrInvalid) {
			t.Errorf("%v is no BuildError", err)
		}
	}
}
