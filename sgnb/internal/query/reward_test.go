package query_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	. "github.com/sgnb/sgnb/sgnb/internal/modeltest"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/solver"
)

func wantExactly(t *testing.T, text, property, want string) {
	t.Helper()
	a, err := Check(t.Context(), Load(t, text), property, solver.Settings{Method: solver.Exact})
	switch {
	case err != nil:
		t.Errorf("%s: %v", property, err)
	case want == "inf" && math.IsInf(a.Result.Lower[0], 1):
	case a.Result.Rational == nil || a.Result.Rational[0] == nil || a.Result.Rational[0].RatString() != want:
		t.Errorf("%s is in [%v, %v], want exactly %s", property, a.Result.Lower[0], a.Result.Upper[0], want)
	}
}

func TestWhatTheItemsOfAStructureMatch(t *testing.T) {
	const model = `mdp module m s : [0..2];
		[a] s=0 -> (s'=1); [] s=0 -> (s'=1); [b] s=1 -> (s'=2); endmodule
	rewards "states" true : 1/3; s=1 : s+0.1; endrewards
	rewards "labelled" [a] true : 2; [a] s=0 : 3; [b] s=0 : 100; [b] true : s/4; endrewards
	rewards [] true : 7; endrewards`
	for property, want := range map[string]string{
		`Rmax=? [ F s=2 ]`: "53/30", `R{"labelled"}max=? [ F s=2 ]`: "21/4", `R{1+1}min=? [ F s=2 ]`: "1/4", `R{"labelled"}max=? [ I=1 ]`: "0",
		// The self-loop of the deadlock earns its state's reward, and none for "[]".
		`R{3}max=? [ C ]`: "7", `Rmax=? [ C ]`: "inf", `Rmax=? [ C<=4 ]`: "73/30", `Rmin=? [ I=1 ]`: "43/30",
		`Rmax=? [ F s=0 ]`: "0", `R{3}min=? [ F false ]`: "inf", `R{3}min=? [ Fc false ]`: "0", `R{"steps"}max=? [ F "deadlock" ]`: "2",
	} {
		wantExactly(t, model, property, want)
	}
}

func TestAChainWeighsEachActionsReward(t *testing.T) {
	// In the first state there are 2·3 choices of a, one of b, and two without a label.
	const model = `dtmc
	module m s : [0..1]; [a] s=0 -> (s'=1); [a] s=0 -> (s'=1); [b] s=0 -> (s'=1); [] s=0 -> (s'=1); [c] s=0 -> (s'=1); endmodule
	module n t : bool; [a] true -> true; [a] !t -> true; [a] s<1 -> (t'=true); [a] t -> true; [] s=0 & !t -> (t'=true); [c] t -> true; endmodule
	rewards [a] true : 1; [b] true : 10; [] true : 100; [c] true : 1000; endrewards`
	wantExactly(t, model, "R=? [ C<=1 ]", "24")
}

func TestAnItemForEachState(t *testing.T) {
	const n = 500
	var items strings.Builder
	for s := range n {
		fmt.Fprintf(&items, "s=%d : %[1]d; [go] s=%[1]d & true : 0.5;\n", s)
	}
	model := fmt.Sprintf("mdp module m s : [0..%d]; [go] s<%[1]d -> (s'=s+1); endmodule rewards %s s<10 : 1; endrewards", n, &items)
	wantExactly(t, model, "Rmax=? [ C ]", fmt.Sprint(n*(n-1)/2+n/2+10))
}

func TestAFaultyRewardStopsOnlyItsOwnQueries(t *testing.T) {
	for item, want := range map[string]string{
		"s=1 : 5; s=1 : s-2;":         "m.prism:2:22: in the state (s=1), the reward `s=1 : s-2` is -1",
		"[a] true : 1/s;":             "in the state (s=0), the reward `[a] true : 1/s` is +Inf",
		"true : s/s;":                 "in the state (s=0), the reward `true : s/s` is NaN",
		"mod(1, s)=0 : 1;":            "in the state (s=0), mod(1, 0) has a zero modulus",
		"true : 1e-320;":              "too small",
		"true : 1e308; true : 1e308;": "too large",
	} {
		m := Load(t, "module m s : [0..2]; [a] s=0 -> (s'=1); endmodule\nrewards \"x\" "+item+
			` endrewards rewards "fine" s=2 : -1; [a] s=1 : -1; [a] mod(1, 1-s)=0 : 1; endrewards`)
		_, err := Check(t.Context(), m, "R=? [ F s=1 ]", solver.Settings{})
		WantError(t, err, want)
		WantValue(t, m, `R{"fine"}=? [ F s=1 ]`, 1)
		WantValue(t, m, "P=? [ F s=1 ]", 1)
	}
}

func TestRewardThresholds(t *testing.T) {
	m := Load(t, Duel+` rewards [left] true : 0.1; [right] true : 0.3; [run] true : 0.2; [hide] true : 1/3; endrewards`)
	// The hunter gets 0.1+0.2 on the left and 0.3+1/3 on the right if the prey saves, and 0.1+1/3 and 0.3+0.4 if it spends.
	for property, want := range map[string]query.Verdict{
		"<<hunter>> R>=19/30 [ F s>2 ]": query.True, "<<hunter>> R>19/30 [ F s>2 ]": query.False,
		"<<hunter>> R<=13/30 [ F s>2 ]": query.True, "<<hunter>> R<13/30 [ F s>2 ]": query.False,
		"R>=0.3 [ F s>2 ]": query.True, "R>0.3 [ F s>2 ]": query.False, "R<=0.7 [ F s>2 ]": query.True, "R>0 [ C ]": query.True,
		"R>1e300 [ F s=3 ]": query.True, "R<1/0 [ F s=3 ]": query.False, "R<1/0 [ F s>2 ]": query.True, "R>=1/0 [ F s=3 ]": query.True,
		"R<=0 [ I=2 ]": query.True, "<<hunter>> P>=1 [ X <<prey>> R<=0.2 [ F s>2 ] & s<3 ]": query.True,
		"Rmax<=0.3 [ F P>=1 [ X s>2 ] | s=2 ]": query.True,
	} {
		for _, method := range []solver.Method{solver.SVI, solver.VI, solver.Exact} {
			if got := Must(Check(t.Context(), m, property, solver.Settings{Method: method})).Verdict; got != want {
				t.Errorf("%s by %s is %s, want %s", property, method, got, want)
			}
		}
	}
}

func TestRewardsThatFloatsDoNotHoldDecideNoTie(t *testing.T) {
	const model = "dtmc module m s : [0..1]; [] true -> (s'=1); endmodule rewards true : %s; endrewards"
	for reward, threshold := range map[string]string{"0.25 + pow(0.5, 70)": "0.25", "9007199254740993.0": "9007199254740992.0", "pow(2, 0.5)*pow(2, 0.5) - 2": "0"} {
		m := Load(t, fmt.Sprintf(model, reward))
		for _, method := range []solver.Method{solver.SVI, solver.Exact} {
			a := Must(Check(t.Context(), m, "R>"+threshold+" [ F s=1 ]", solver.Settings{Method: method}))
			if a.Verdict != query.Undecided || a.Result.Rational != nil {
				t.Errorf("%s by %s is %s, with %v", reward, method, a.Verdict, a.Result.Rational)
			}
		}
	}
}

func TestAnUndecidedGoalWidensAReward(t *testing.T) {
	m := Load(t, `dtmc const double p = 0.1234567890123;
		module m s : [0..3]; [] s=0 -> (s'=1); [] s=1 -> p:(s'=2) + 1-p:(s'=3); endmodule rewards true : 1; endrewards`)
	r := Must(Check(t.Context(), m, "R=? [ F s>1 | P>=p [ X s=2 ] ]", solver.Settings{})).Result
	if r.Lower[0] > 1 || r.Lower[0] < 0.99 || r.Upper[0] < 2 || r.Upper[0] > 2.01 || r.Status == solver.Converged {
		t.Errorf("got [%v, %v], %s", r.Lower[0], r.Upper[0], r.Status)
	}
}

func TestBadRewardQueries(t *testing.T) {
	m := Load(t, Duel+` rewards "cost" true : 1; endrewards`)
	for property, want := range map[string]string{
		`R{"cots"}max=? [ C ]`: `1:3: there is no reward structure "cots"; did you mean "cost"?`,
		`R{2}max=? [ C ]`:      "1:3: there is no reward structure 2",
		`R=? [ C ]`:            "1:1: R=? has no single value",
		`Rmax=? [ s ]`:         "1:10: a condition on states must be a bool",
		`Rmax=? [ C<=-1 ]`:     "1:13: the step bound -1 is negative",
		`R>-1 [ C ]`:           "1:3: the threshold -1 is not a reward",
	} {
		_, err := Check(t.Context(), m, property, solver.Settings{})
		WantError(t, err, "property:"+want)
	}
}

func TestRangeHoldsBeforeAnyModel(t *testing.T) {
	for text, want := range map[string]string{
		"Pmax=? [ F x=1 ]": "0 1", "x=1 & P>0 [ X y ]": "0 1", "<<1>> R{2}min=? [ C ]": "0 +Inf", `"named"`: "NaN NaN", "x+1": "NaN NaN", "(": "NaN NaN",
		"2^3": "NaN NaN", "1-P=? [ X y ]": "NaN NaN", "P=? [ X y {x=1}{max} ]": "0 1", "filter(sum, P=? [ X y ])": "0 +Inf", "filter(sum, -x)": "NaN NaN",
		"filter(count, y)": "0 +Inf", "filter(avg, R=? [ C ])": "0 +Inf", "filter(argmin, x)": "0 1", "filter(first, x)": "NaN NaN", "x>1 => y": "0 1",
	} {
		if lower, upper := query.Range(text, false); fmt.Sprint(lower, upper) != want {
			t.Errorf("%s is in [%v, %v], want %s", text, lower, upper, want)
		}
	}
}
