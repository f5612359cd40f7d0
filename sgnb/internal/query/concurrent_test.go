package query_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	. "github.com/sgnb/sgnb/sgnb/internal/modeltest"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/solver"
)

// penalty is one kick after another. A goal (s=1) takes a wrong dive, and is then
// sure on the left, and an even chance on the right. A save (s=2) ends the game.
const penalty = `csg
player kicker foot endplayer player keeper hands endplayer
module foot [left] s<2 -> true; [right] s<2 -> true; endmodule
module hands = foot [left=west, right=east] endmodule
module ball s : [0..2];
	[] true -> (s'=2);
	[left,east] true -> (s'=1);
	[right,west] true -> 0.5:(s'=1) + 0.5:(s'=2);
endmodule
label "goal" = s=1;
rewards "goals" s=1 : 1; endrewards
rewards "bet" s=1 : 1; s=2 : -1; endrewards
rewards "fee" [] s=0 : -0.3; s=0 : 0.1; s>0 : 0.2; endrewards
rewards "loss" s=2 : -1; endrewards`

// agree has three players. Its goal is reached if the first two show the same side, and the third the other.
const agree = `csg
player a ma endplayer player b mb endplayer player c mc endplayer
module ma x : [0..2]; [a1] x=0 -> (x'=1); [a2] x=0 -> (x'=2); endmodule
module mb = ma [x=y, a1=b1, a2=b2] endmodule
module mc = ma [x=z, a1=c1, a2=c2] endmodule
label "goal" = x>0 & x=y & x!=z;`

func TestValuesOfConcurrentGames(t *testing.T) {
	for text, values := range map[string]map[string]float64{
		penalty: {
			`<<kicker>> Pmax=? [ X "goal" ]`: 1.0 / 3, `<<keeper>> Pmin=? [ F "goal" ]`: 1.0 / 3, `<<2>> Pmax=? [ G !"goal" ]`: 2.0 / 3,
			`<<kicker>> Pmin=? [ F "goal" ]`: 1.0 / 3, `<<kicker>> Pmax=? [ G<=2 s<2 ]`: 1.0 / 9, `<<kicker>> Pmax=? [ s<2 U>=2 "goal" ]`: 1.0 / 9,
			`<<*>> Pmax=? [ F "goal" ]`: 1, `Pmax=? [ F "goal" ]`: 1, `<<>> Pmax=? [ F "goal" ]`: 0, `<<>> Pmin=? [ F "goal" ]`: 1,
			`<<kicker>> R{"goals"}max=? [ C ]`: 0.5, `<<kicker>> R{"goals"}max=? [ Fc s=2 ]`: 0.5, `<<keeper>> R{"steps"}min=? [ F s=2 ]`: 1.5,
			`<<kicker>> R{"goals"}max=? [ C<=3 ]`: 4.0 / 9, `<<kicker>> R{"goals"}max=? [ I=2 ]`: 1.0 / 9,
			`<<kicker>> R{"bet"}max=? [ C<=2 ]`: -1.0 / 3, `<<keeper>> R{"bet"}min=? [ I=2 ]`: -7.0 / 9,
			`3 * <<kicker>> R{"bet"}max=? [ C<=2 ]`: -1, `filter(min, <<kicker>> R{"bet"}max=? [ C<=2 ])`: -2,
			`<<kicker>> Pmax=? [ X <<kicker>> P>0.3 [ X "goal" ] ]`: 1.0 / 3,
			`<<kicker>> Pmax=? [ F ("goal" & (X "goal")) ]`:         1.0 / 9, `<<keeper>> Pmax=? [ G ("goal" => (X !"goal")) ]`: 8.0 / 9,
			`<<keeper>> R{"steps"}min=? [ X (F s=2) ]`: 1.5,
		},
		agree: {
			// A side correlates its members' moves: on their own, a and b would get 1/4.
			`<<a,b>> Pmax=? [ F "goal" ]`: 0.5, `<<c>> Pmin=? [ F "goal" ]`: 0.5, `<<c>> Pmax=? [ F "goal" ]`: 0, `<<a>> Pmax=? [ F "goal" ]`: 0,
			`<<a,c>> Pmax=? [ X X "goal" ]`: 0.5, `<<b>> Pmax=? [ X X "goal" ]`: 0,
		},
	} {
		m := Load(t, text)
		for property, want := range values {
			WantValue(t, m, property, want)
		}
	}
}

func TestThresholdsOfConcurrentGames(t *testing.T) {
	m := Load(t, penalty)
	for property, want := range map[string]query.Verdict{
		`<<kicker>> P>0.33333333 [ F "goal" ]`: query.True, `<<kicker>> P>=0.33333334 [ F "goal" ]`: query.False,
		`[[keeper]] P>0.3 [ F "goal" ]`: query.True, `[[keeper]] P>0.4 [ F "goal" ]`: query.False, `P>0 [ F "goal" ]`: query.False,
		`<<kicker>> P>0 [ F "goal" ]`: query.True, `<<keeper>> P>=1 [ F s=2 ]`: query.True, `<<keeper>> P>=1 [ F<=9 s=2 ]`: query.False,
		`<<kicker>> R{"goals"}>0 [ C ]`: query.True, `<<kicker>> R{"goals"}>-1 [ C ]`: query.True, `<<*>> R{"goals"}>=1/0 [ C ]`: query.True,
		`<<kicker>> R{"bet"}>=0 [ C<=2 ]`: query.False, `<<kicker>> R{"bet"}>-0.34 [ C<=2 ]`: query.True, `<<kicker>> R{"bet"}>-0.33 [ C<=2 ]`: query.False,
		`<<kicker>> R{"bet"}<1/0 [ C<=2 ]`: query.True, `<<kicker>> R{"bet"}max=? [ C<=2 ] < 0`: query.True, `<<kicker>> R{"loss"}>=0 [ I=1 ]`: query.False,
		`<<kicker>> P>=1/3 [ F "goal" ]`: query.Undecided, `<<kicker>> P>1/3 [ X "goal" ]`: query.Undecided,
		`<<kicker>> R{"bet"}>=-1/3 [ C<=2 ]`: query.Undecided,
		// The floats of 0.1, -0.3 and 0.2 do not add up to 0.
		`<<kicker>> R{"fee"}>0 [ C<=2 ]`: query.Undecided,
	} {
		a := Must(Check(t.Context(), m, property, solver.Settings{}))
		advised := strings.Contains(strings.Join(a.Warnings, "\n"), "no exact method")
		if a.Verdict != want || advised != (want == query.Undecided) {
			t.Errorf("%s is %s with %q, want %s", property, a.Verdict, a.Warnings, want)
		}
	}
}

func TestValueThatMayOnlyBeApproachedGetsAWarning(t *testing.T) {
	// The runner gets home almost surely only by waiting ever longer.
	m := Load(t, `csg player runner r endplayer player thrower w endplayer
		module r [run] s=0 -> true; [hide] s=0 -> true; endmodule module w = r [run=throw, hide=wait] endmodule
		module field s : [0..2]; [run,throw] true -> (s'=2); [run,wait] true -> (s'=1); [hide,throw] true -> (s'=1); [] true -> true; endmodule`)
	for property, want := range map[string]bool{
		"<<runner>> P>=1 [ F s=1 ]": true, "<<runner>> P<=0 [ G s!=1 ]": true, "<<runner>> P>=0.9 [ F s=1 ]": false, "<<runner>> P>=1 [ G s!=2 ]": false,
		"<<*>> P>=1 [ F s=1 ]": false, "<<runner>> P>=1 [ F s=0 ]": false,
	} {
		a := Must(Check(t.Context(), m, property, solver.Settings{}))
		if warned := strings.Contains(strings.Join(a.Warnings, ""), "ever closer"); a.Verdict != query.True || warned != want {
			t.Errorf("%s is %s, with the warnings %q", property, a.Verdict, a.Warnings)
		}
	}
}

func TestWhatConcurrentGamesRefuse(t *testing.T) {
	m := Load(t, penalty)
	refused := func(err error, want string) {
		t.Helper()
		if WantError(t, err, want); !errors.Is(err, input.ErrUnsupported) && !errors.Is(err, errors.ErrUnsupported) {
			t.Errorf("%v is not ErrUnsupported", err)
		}
	}
	for property, want := range map[string]string{
		`<<kicker>> R{"bet"}max=? [ C ]`:                            `1:1: the structure "bet" has a negative reward in the state (s=2)`,
		`<<kicker>> R{"fee"}max=? [ F s=2 ]`:                        "negative reward in the state (s=0)",
		`<<kicker>> R{"bet"}max=? [ X (F s=2) ]`:                    "without a step bound",
		`<<kicker:keeper>>max=? (P [ F "goal" ] + P [ G !"goal" ])`: "equilibria",
		`<<kicker>> almost [ F "goal" ]`:                            "1:12: the qualitative operators",
	} {
		_, err := Check(t.Context(), m, property, solver.Settings{})
		refused(err, want)
	}
	_, err := query.Ask(t.Context(), m, query.Event{Measure: solver.TotalReward, Rewards: "bet"}, solver.Settings{})
	refused(err, "negative reward")
	_, err = Check(t.Context(), m, `<<kicker>> Pmax=? [ F "goal" ]`, solver.Settings{Method: solver.Exact})
	refused(err, "the method exact cannot solve a concurrent game")
	_, err = query.PoseAlone(t.Context(), m, query.Property{Property: Must(prism.ParseProperty(`<<kicker>> Pmax=? [ F "goal" ]`))})
	refused(err, "a certificate for a concurrent game")
}

func TestNoCoalitionWarnsOnlyOfOpponents(t *testing.T) {
	for text, want := range map[string]int{penalty: 1, strings.Replace(penalty, "= foot [left=west, right=east]", "[west] false -> true; [east] true -> true;", 1): 0} {
		if a := Must(Check(t.Context(), Load(t, text), `Pmax=? [ F "goal" ]`, solver.Settings{})); len(a.Warnings) != want {
			t.Errorf("the warnings are %q, want %d", a.Warnings, want)
		}
	}
}

func TestRewardUnderAStepBoundMayBeNegative(t *testing.T) {
	if lower, _ := query.Range("filter(avg, R=? [ C<=2 ])", true); !math.IsInf(lower, -1) {
		t.Errorf("the lower bound is %v", lower)
	}
}

// fixing takes selectors and actions in turn.
func fixing(m *model.Model, pairs ...string) (*model.Model, map[int]string, error) {
	var entries []query.FixedAction
	for i := 0; i < len(pairs); i += 2 {
		entries = append(entries, query.FixedAction{Selector: pairs[i], Action: pairs[i+1]})
	}
	return query.Fix(m, entries)
}

func TestFixCommitsPlayersToMoves(t *testing.T) {
	m := Load(t, penalty+` rewards "dives" [east] true : 1; endrewards`)
	for _, c := range []struct {
		fix      []string
		property string
		want     float64
	}{
		{[]string{"true", "west"}, `<<kicker>> Pmax=? [ X "goal" ]`, 0.5},
		{[]string{"true", "keeper:west"}, `<<keeper>> Pmin=? [ X X "goal" ]`, 0.25},
		{[]string{"true", "left"}, `<<kicker>> Pmax=? [ X "goal" ]`, 0},
		{[]string{"true", "east, left"}, `<<keeper>> Pmin=? [ X "goal" ]`, 1},
		{[]string{"s<2", "west", "s=0", "east", "s<2", "left"}, `<<keeper>> R{"dives"}max=? [ C ]`, 1},
	} {
		fixed, _, err := fixing(m, c.fix...)
		if err != nil {
			t.Fatal(err)
		}
		WantValue(t, fixed, c.property, c.want)
	}
	fixed, names, _ := fixing(Load(t, agree), "x=0", "b1")
	if WantValue(t, fixed, `<<a,c>> Pmax=? [ F "goal" ]`, 1); fmt.Sprint(names) != "map[0:b1]" {
		t.Errorf("the fixed moves are %v", names)
	}
	for want, fix := range map[string][]string{
		`did you mean "west"`: {"true", "wets"}, "two moves to kicker": {"true", "left,right"}, `it offers ["east"`: {"true", "kicker:west"},
		"the move of keeper is fixed twice": {"true", "west", "s<2", "east"},
	} {
		_, _, err := fixing(m, fix...)
		WantError(t, err, want)
	}
}

func TestSidesOfAConcurrentGameBecomeItsPlayers(t *testing.T) {
	m := Load(t, agree)
	sided := Must(m.WithGame(Must(m.Coalition([]bool{false, false, true}))).TwoSided(t.Context()))
	WantValue(t, sided, `<<maximizer>> Pmax=? [ F "goal" ]`, 0)
	WantValue(t, sided, `<<minimizer>> Pmax=? [ F "goal" ]`, 0.5)
	swapped := sided.WithGame(Must(sided.Coalition([]bool{false, true})))
	WantValue(t, swapped, `<<maximizer>> Pmax=? [ X X "goal" ]`, 0.5)
	WantValue(t, swapped, `<<minimizer>> Pmax=? [ F "goal" ]`, 0)

	sided.Joint.Names[sided.Joint.Moves[0]] = sided.Joint.Names[sided.Joint.Moves[1]]
	_, _, err := fixing(sided, "true", "a1,b1")
	WantError(t, err, `both maximizer and minimizer have the move "a1,b1"; say whose it is, as in "maximizer:a1,b1"`)
}
