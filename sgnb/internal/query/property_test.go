package query_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	. "github.com/sgnb/sgnb/sgnb/internal/modeltest"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

func TestCoalitions(t *testing.T) {
	m := Load(t, Duel)
	for prefix, want := range map[string]float64{
		"<<hunter>> Pmax": 0.3, "<<1>> Pmin": 0.6, "<<prey>> P max": 0.6, "<<2>> Pmin": 0.3,
		"<<*>> Pmax": 0.9, "Pmin": 0.1, "<<prey, 1>> Pmax": 0.9, "<<>> Pmax": 0.1,
	} {
		WantValue(t, m, prefix+`=? [ F "caught" ]`, want)
	}
	a := Must(Check(t.Context(), m, `Pmax=? [ F "caught" ]`, solver.Settings{}))
	if len(a.Warnings) != 1 || !strings.Contains(a.Warnings[0], "no coalition") || a.Result.Game.Targets().Len() != 1 {
		t.Errorf("warnings %q, targets %v", a.Warnings, a.Result.Game.Targets().States())
	}
}

func TestCoalitionsInAModelWithoutPlayers(t *testing.T) {
	const choice = `module m x : [0..2]; [] x=0 -> 0.9:(x'=1) + 0.1:(x'=2); [] x=0 -> 0.2:(x'=1) + 0.8:(x'=2); [] x>0 -> true; endmodule`
	m := Load(t, "mdp "+choice)
	for prefix, want := range map[string]float64{"<<>> Pmax": 0.9, "<<>> Pmin": 0.2, "[[]] Pmax": 0.9, "<<*>> Pmin": 0.2, "<<1>> Pmax": 0.9} {
		WantValue(t, m, prefix+"=? [ F x=1 ]", want)
	}
	for prefix, want := range map[string]query.Verdict{
		"<<>> P>0.5": query.False, "<<>> P<0.5": query.False, "[[]] P>0.5": query.True, "[[]] P<0.5": query.True,
		"<<*>> P>0.5": query.True, "[[*]] P>0.5": query.False, "<<>> Pmax>0.5": query.True, "<<1>> P<0.5": query.True,
	} {
		a := Must(Check(t.Context(), m, prefix+" [ F x=1 ]", solver.Settings{}))
		if a.Verdict != want || len(a.Warnings) != 1 || !strings.Contains(a.Warnings[0], "property:1:1: this mdp has no players") {
			t.Errorf("%s is %s, want %s; warnings %q", prefix, a.Verdict, want, a.Warnings)
		}
	}
	if a := Must(Check(t.Context(), m, "Pmax=? [ F x=1 ]", solver.Settings{})); a.Warnings != nil {
		t.Errorf("without a coalition, the warnings are %q", a.Warnings)
	}
}

func TestPathFormulas(t *testing.T) {
	m := Load(t, Walk)
	for path, want := range map[string]float64{
		"X s=1": 0.5, "!(X s=2)": 1, "F s=2": 1, "F<=2 s=2": 0.25, "F<3 s=2": 0.25, "F<=k (s=2)": 0.25, "F<=k+1 s=2": 0.5,
		"F<=0 s=0": 1, "F=3 s=2": 0.25, "F[3,4] s=2": 0.4375, "F>=3 s=2": 0.75, "F>2 s=2": 0.75, `F "init" & s>0`: 0,
		"G s<3": 0, "G<=2 s<2": 0.75, "G>=3 s>0": 0.875, "G[1,2] s=1": 0.25, "!(F<=2 s=2)": 0.75, "!G<=2 s<2": 0.25,
		"s=0 U s=2": 0, "s<2 U<=3 s=2": 0.5, "s=0 U[2,3] s=1": 0.375, "!(s<2 U<=3 s=2)": 0.5, "!(s=0 U s=2)": 1,
		"s=0 W s=2": 0, "s=0 W<=2 s=2": 0.25, "s<3 W s=2": 1, "s!=1 W s=1": 1, "!(s=0 W<=2 s=2)": 0.75,
		"s=1 R s<2": 1, "s=2 R s<2": 0, "s=3 R<=2 s<2": 0.75,
		"F<=1 P>=0.5 [ X s=2 ]": 0.5, "P<1 [ X s=3 ] U<=2 P>=1 [ G s>1 ]": 0.25,
	} {
		WantValue(t, m, "P=? [ "+path+" ]", want)
	}
}

func TestThresholds(t *testing.T) {
	const coin = "dtmc module m s : [0..2]; [] s=0 -> %s:(s'=1) + 1-(%[1]s):(s'=2); endmodule"
	for _, c := range []struct {
		model, property string
		want            query.Verdict
	}{
		{Duel, `<<hunter>> P>=0.3 [ F "caught" ]`, query.True},
		{Duel, `<<hunter>> P>0.3 [ F "caught" ]`, query.False},
		{Duel, `<<hunter>> P>0.29999999999 [ F "caught" ]`, query.True},
		{Duel, `<<hunter>> (P<=0.6 [ F "caught" ])`, query.True},
		{Duel, `<<hunter>> P<0.6 [ F "caught" ]`, query.False},
		{Duel, `[[hunter]] P>=0.6 [ F "caught" ]`, query.True},
		{Duel, `P>0.1 [ F "caught" ]`, query.False},
		{Duel, `P<=0.9 [ F "caught" ]`, query.True},
		{Duel, `Pmax>=0.9 [ F "caught" ]`, query.True},
		{Duel, `s=0 & !<<prey>> P>0.7 [ F "caught" ]`, query.True},
		{Walk, "P>=1 [ F s=3 ]", query.True},
		{Walk, "P>=1 [ F<=5000 s=3 ]", query.False},
		{Walk, "P>0 [ G<=5000 s<3 ]", query.True},
		{Walk, "P<=0 [ G s<3 ]", query.True},
		{Walk, "P>=1/4 [ F<=2 s=2 ]", query.True},
		// The float 0.1 is above 1/10.
		{fmt.Sprintf(coin, "0.1"), "P>0.1 [ F s=1 ]", query.False},
		{fmt.Sprintf(coin, "1/3"), "P>=1/3 [ F s=1 ]", query.True},
		{fmt.Sprintf(coin, "1e-9"), "P<=0.999999999 [ F s=2 ]", query.True},
		{fmt.Sprintf(coin, "1e-30"), "P>0.9e-30 [ F s=1 ]", query.True},
		{fmt.Sprintf(coin, "1e-30"), "P>=1e-30 [ F s=1 ]", query.Undecided},
		{fmt.Sprintf(coin, "1e-30"), "P<1 [ F s=2 ]", query.True},
		{fmt.Sprintf(coin, "0.1234567890123"), "P>=0.1234567890123 [ F s=1 ]", query.Undecided},
		{fmt.Sprintf(coin, "0.1234567890123"), "P>=0.1234567890123 [ F s=1 ] | s=0", query.True},
		{"module m s : [0..1]; endmodule init true endinit", "P>=1 [ G s=0 ]", query.False},
	} {
		for _, method := range []solver.Method{solver.SVI, solver.VI, solver.Exact} {
			a, err := Check(t.Context(), Load(t, c.model), c.property, solver.Settings{Method: method})
			if err != nil {
				t.Errorf("%s by %s: %v", c.property, method, err)
			} else if a.Verdict != c.want {
				t.Errorf("%s by %s is %s, want %s", c.property, method, a.Verdict, c.want)
			}
		}
	}
}

func TestUndecidedNestedThresholdWidensTheBounds(t *testing.T) {
	m := Load(t, `dtmc const double p = 0.1234567890123;
		module m s : [0..3]; [] s=0 -> 0.5:(s'=1) + 0.5:(s'=3); [] s=1 -> p:(s'=2) + 1-p:(s'=3); endmodule`)
	a := Must(Check(t.Context(), m, "P=? [ F s=1 & P>=p [ X s=2 ] ]", solver.Settings{}))
	if r := a.Result; r.Lower[0] != 0 || r.Upper[0] < 0.5 || r.Upper[0] > 0.51 || r.Status == solver.Converged || len(a.Warnings) != 1 {
		t.Errorf("got [%v, %v], %s, %q", r.Lower[0], r.Upper[0], r.Status, a.Warnings)
	}
	for threshold, want := range map[string]query.Verdict{"<0.6": query.True, ">0.6": query.False, ">0.4": query.Undecided, "<0.4": query.Undecided} {
		if got := Must(Check(t.Context(), m, "P"+threshold+" [ F s=1 & !P>=p [ X s=2 ] ]", solver.Settings{})).Verdict; got != want {
			t.Errorf("P%s is %s, want %s", threshold, got, want)
		}
	}
	_, err := query.Where(t.Context(), m, "P>=p [ X s=2 ]")
	WantError(t, err, "undecided")
}

func TestVerdictsByStateAndPosing(t *testing.T) {
	m, p := Load(t, Duel), Must(prism.ParseProperty(`<<prey>> P<0.2 [ F "caught" ]`))
	if a := Must(query.Ask(t.Context(), m, query.Property{Property: p}, solver.Settings{})); a.Holds(0) != query.False || a.Holds(1) != query.True {
		t.Errorf("got %s and %s", a.Holds(0), a.Holds(1))
	}
	g, o, err := query.Pose(t.Context(), m, p)
	if err != nil || g.Owner(1) != game.Minimizer || o.Maximizing != game.Maximizer || !o.Goal.Has(3) {
		t.Errorf("posed %+v, %v", o, err)
	}
}

func TestInterruptedCheckKeepsItsBounds(t *testing.T) {
	m := Load(t, Duel)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a := Must(Check(ctx, m, `<<1>> Pmax=? [ X s>0 & <<1>> P>0.2 [ F "caught" ] ]`, solver.Settings{}))
	if r := a.Result; r.Upper[0] != 1 || r.Lower[0] < 1-2e-6 && r.Status != solver.Cancelled {
		t.Errorf("got [%v, %v], %s", r.Lower[0], r.Upper[0], r.Status)
	}
}

func TestBadProperties(t *testing.T) {
	m := Load(t, Duel)
	for property, want := range map[string]string{
		`<<hunter>> Pmax=? [ F "cuaght" ]`: `1:23: unknown label "cuaght"; did you mean "caught"?`,
		`<<huntre>> Pmax=? [ F s=1 ]`:      `1:3: unknown player "huntre"; did you mean "hunter"?`,
		`<<3>> Pmax=? [ F s=1 ]`:           "1:3: there is no player 3",
		`Pmax=? [ F caught ]`:              `1:12: unknown variable, constant or formula "caught"; a label needs double quotes`,
		`P=? [ F s=1 ]`:                    "1:1: P=? has no single value",
		`Pmax=? [ s=0 U s=1 U s=2 ]`:       "1:20: U, W and R do not chain",
		`Pmax=? [ (F s=1) = true ]`:        "1:11: a path formula has no value",
		`F "caught"`:                       "1:1: F belongs inside a P operator",
		`Pmax=? [ F s ]`:                   "1:12: a condition on states must be a bool",
		`Pmax=? [ F<=s s=1 ]`:              "1:13: a step bound must be constant",
		`Pmax=? [ F[3,2] s=1 ]`:            "1:10: the bounds of F leave no step",
		`P>=2 [ F s=1 ]`:                   "1:4: the threshold 2 is not between 0 and 1",
		`Pmax=? [ F s=1`:                   `1:15: expected "]"`,
		`Pmax=? [ F mod(1, s)=0 ]`:         "1:12: mod(1, 0) has a zero modulus, in the state (s=0)",
		`P≥0.5 [ F s=1 ]`:                  "1:2: unexpected character '≥' (U+2265), a typographic sign; write >=",
		`s=0; s=1`:                         "1:6: expected one property",
		``:                                 "1:1: expected a property",
	} {
		_, err := Check(t.Context(), m, property, solver.Settings{})
		WantError(t, err, "property:"+want)
	}
}

func TestUnsupportedPropertiesAreRefusedByName(t *testing.T) {
	m := Load(t, Duel)
	for property, want := range map[string]string{
		`<<1>> R{"r"}max=? [ F0 s=1 ]`: "1:21: the reward operator F0", `Rmin=? [ S ]`: "1:10: long-run average", `R<=5 [ G s=1 ]`: "1:8: a reward over",
		`Pmax=? [ G F s=1 ]`: "1:12: LTL", `Pmax=? [ (F s=1) & (G s<3) ]`: "1:11: LTL",
		`multi(Pmax=? [ F s=1 ], P>=1 [ F s=2 ])`: "1:1: multi-objective", `<<1>> (P>=1 [ F s=1 ] & P>=1 [ F s=2 ])`: "1:1: multi-objective",
		`S=? [ s=1 ]`: "1:1: steady-state", `E [ F s=1 ]`: "1:1: the path quantifiers", `<<1:2>>max=? (P[F s=1] + P[F s=2])`: "1:1: equilibria",
		`filter(max, 1 - Pmax=? [ G F s=1 ])`: "1:28: LTL",
	} {
		_, err := Check(t.Context(), m, property, solver.Settings{})
		if WantError(t, err, want); !errors.Is(err, input.ErrUnsupported) {
			t.Errorf("%v is not ErrUnsupported", err)
		}
	}
}

func TestPropertyFileRunsAroundItsFaults(t *testing.T) {
	file := Must(prism.ParseProperties(t.Context(), "p.props", `// Semicolons are optional.
const int steps; const double unused;
label "far" = s>=k;
"soon": P=? [ F<=steps // a comment
              "far" ];
R=? [ F "far" ]
multi(
P=? [ F "far" ])
"likely": P>0.2 [ F<=steps "far" ]
P=? [ F s=
P=? [ X s=1 ]
P=? [ F s=1 ) ]
"likely" & s=0
P>unused [ X s=1 ]`, input.Limits{}))
	file, rest := file.Define(map[string]string{"steps": "2", "N": "1"})
	if len(rest) != 1 || rest["N"] != "1" {
		t.Errorf("the model is left with %v", rest)
	}
	var got []string
	m := Load(t, Walk)
	for _, p := range file.List {
		a, err := query.Ask(t.Context(), m, query.Property{Property: p}, solver.Settings{})
		if placed, ok := errors.AsType[*input.Error](err); ok {
			got = append(got, fmt.Sprint("line ", placed.Line))
		} else {
			got = append(got, fmt.Sprintf("%s|%s|%.2f|%s", p.Name, p.Text, a.Result.Value(0), a.Verdict))
		}
	}
	want := []string{
		`soon|P=? [ F<=steps "far" ]|0.25|`, "line 6", "line 7", `likely|P>0.2 [ F<=steps "far" ]|0.25|true`,
		"line 12", "line 12", `|"likely" & s=0|1.00|true`, "line 2",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestAnyGameTakesProperties(t *testing.T) {
	from := Load(t, Duel).Game
	m := Must(model.NewTwoSided(game.Spec{Arrays: from.Raw(), Targets: game.SetOf(3), Names: game.Names{
		Variables: []game.Variable{{Name: "X"}, {Name: "R"}},
		Values:    func(state int, dst []int) { dst[0], dst[1] = state, -state },
	}}))
	WantValue(t, m, `<<maximizer>> Pmax=? [ F "target" ]`, 0.3)
	WantValue(t, m, `<<minimizer>> Pmax=? [ R>-4 U X=3 ]`, 0.6)
	goLeft := m.WithGame(Must(m.Game.Fix(func(state int) int { return map[bool]int{true: 0, false: -1}[state == 0] })))
	WantValue(t, goLeft, `<<maximizer>> Pmax=? [ F "target" ]`, 0.1)
}

func BenchmarkPose(b *testing.B) {
	m, p := Must(Build(b.Context(), Chase, "N=20")), Must(prism.ParseProperty(`<<cat>> Pmax=? [ u<N U "met" ]`))
	for b.Loop() {
		if _, _, err := query.Pose(b.Context(), m, p); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*m.Game.NumStates()), "ns/state")
}
