package query_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	. "github.com/sgnb/sgnb/sgnb/internal/modeltest"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/solver"
)

// taskGame has five states, with rewards for the states and the actions of the player a.
func taskGame(t *testing.T, r *rand.Rand) *model.Model {
	t.Helper()
	text := "smg player a [a] endplayer player b [b] endplayer module m s : [0..4];\n"
	for s := range 5 {
		for range 1 + r.IntN(2) {
			text += fmt.Sprintf("[%c] s=%d -> %s:(s'=%d) + 1-%[3]s:(s'=%[5]d);\n", 'a'+s%2, s, pick(r, "1/2", "1/3", "0.75", "1"), r.IntN(5), (s+1)%5)
		}
	}
	return Load(t, text+"endmodule rewards true : 1; [a] true : s; endrewards")
}

// best returns the worth of a state to its owner, given that of its successors.
func best(m *model.Model, state int, aMaximizes bool, worth func(to int) float64) float64 {
	var values []float64
	for choice, end := m.Game.Choices(state); choice < end; choice++ {
		sum := 0.0
		for _, b := range m.Game.Branches(choice) {
			sum += b.Probability * worth(b.To)
		}
		values = append(values, sum)
	}
	if m.Game.Values(state)[0]%2 == 0 == aMaximizes {
		return slices.Max(values)
	}
	return slices.Min(values)
}

func wantValues(t *testing.T, m *model.Model, property string, settings solver.Settings, want func(state int) float64) {
	t.Helper()
	a, err := Check(t.Context(), m, property, settings)
	if err != nil {
		t.Fatalf("%s: %v", property, err)
	}
	if len(a.Result.Lower) != m.Game.NumStates() || a.Model.Game.NumStates() != m.Game.NumStates() {
		t.Fatalf("%s has %d values", property, len(a.Result.Lower))
	}
	for state, lower := range a.Result.Lower {
		value, upper := want(state), a.Result.Upper[state]
		if lower > value*(1+1e-9)+1e-9 || upper < value*(1-1e-9)-1e-9 || upper-lower > 2e-6*max(1, lower) {
			t.Fatalf("%s in state %d is in [%v, %v], want %v", property, state, lower, upper, value)
		}
	}
}

// bounded is a formula that looks at most so many steps ahead. It holds on some lists of the values of s.
type bounded struct {
	text  string
	ahead int
	holds func(path []int) bool
}

func randomBounded(r *rand.Rand, depth int) bounded {
	if depth == 0 {
		k, j := r.IntN(5), r.IntN(5)
		return bounded{fmt.Sprintf("(s<%d | s=%d)", k, j), 0, func(path []int) bool { return path[0] < k || path[0] == j }}
	}
	a, b := randomBounded(r, r.IntN(depth)), randomBounded(r, depth-1)
	first := r.IntN(2)
	last := first + r.IntN(3-first)
	until := func(path []int, hold, goal func([]int) bool) bool {
		for i := 0; i <= last; i++ {
			if i >= first && goal(path[i:]) {
				return true
			} else if !hold(path[i:]) {
				break
			}
		}
		return false
	}
	always, notA, notB := func([]int) bool { return true }, func(p []int) bool { return !a.holds(p) }, func(p []int) bool { return !b.holds(p) }
	f := pick(r,
		bounded{"!B", 0, notB},
		bounded{"A & B", 0, func(p []int) bool { return a.holds(p) && b.holds(p) }},
		bounded{"A | B", 0, func(p []int) bool { return a.holds(p) || b.holds(p) }},
		bounded{"A => B", 0, func(p []int) bool { return !a.holds(p) || b.holds(p) }},
		bounded{"A <=> B", 0, func(p []int) bool { return a.holds(p) == b.holds(p) }},
		bounded{"X B", 1, func(p []int) bool { return b.holds(p[1:]) }},
		bounded{"F# B", last, func(p []int) bool { return until(p, always, b.holds) }},
		bounded{"G# B", last, func(p []int) bool { return !until(p, always, notB) }},
		bounded{"A U# B", last, func(p []int) bool { return until(p, a.holds, b.holds) }},
		bounded{"A R# B", last, func(p []int) bool { return !until(p, notA, notB) }},
		bounded{"A W# B", last, func(p []int) bool {
			return !until(p, func(p []int) bool { return a.holds(p) && notB(p) }, func(p []int) bool { return notA(p) && notB(p) })
		}},
	)
	f.text = "(" + strings.NewReplacer("A", a.text, "B", b.text, "#", fmt.Sprintf("[%d,%d]", first, last)).Replace(f.text) + ")"
	f.ahead += max(a.ahead, b.ahead)
	return f
}

func TestBoundedTasksAgreeWithTheTreeOfAllPlays(t *testing.T) {
	for seed := range 300 {
		r := rand.New(rand.NewPCG(uint64(seed), 2))
		m, f, maximizes := taskGame(t, r), randomBounded(r, 1+seed%3), r.IntN(2) == 0
		var value func(path []int, state int) float64
		value = func(path []int, state int) float64 {
			if path = append(slices.Clip(path), m.Game.Values(state)[0]); len(path) > f.ahead {
				return map[bool]float64{true: 1}[f.holds(path)]
			}
			return best(m, state, maximizes, func(to int) float64 { return value(path, to) })
		}
		property := fmt.Sprintf("<<a>> P%s=? [ %s ]", map[bool]string{true: "max", false: "min"}[maximizes], f.text)
		wantValues(t, m, property, solver.Settings{Method: pick(r, solver.SVI, solver.BVI, solver.Exact)}, func(state int) float64 { return value(nil, state) })
	}
}

// monitor follows a formula over p, q and r by hand. Its memory starts at 0, and ends as won or lost.
type monitor struct {
	text string
	safe bool
	next func(memory int, p, q, r bool) int
}

const won, lost = 4, 5

func when(condition bool, then, otherwise int) int {
	if condition {
		return then
	}
	return otherwise
}

var monitors = []monitor{
	{"F (p & (F q))", false, func(m int, p, q, _ bool) int { return when(m == 1 || p, when(q, won, 1), 0) }},
	{"(F p) & (F q)", false, func(m int, p, q, _ bool) int { m |= when(p, 1, 0) | when(q, 2, 0); return when(m == 3, won, m) }},
	{"!r U (p & (!r U q))", false, func(m int, p, q, r bool) int { return when((m == 1 || p) && q, won, when(r, lost, when(p, 1, m))) }},
	{"F (p & (X q))", false, func(m int, p, q, _ bool) int { return when(m == 1 && q, won, when(p, 1, 0)) }},
	{"G (p => (F<=2 q))", true, func(m int, p, q, _ bool) int { return when(q, 0, when(m == 2, lost, when(m == 1 || p, m+1, 0))) }},
	{"(G p) | (G q)", true, func(m int, p, q, _ bool) int { m |= when(p, 0, 1) | when(q, 0, 2); return when(m == 3, lost, m) }},
	{"p R>=2 q", true, func(m int, p, q, _ bool) int { return when(m == 2 && !q, lost, when(p, won, min(m+1, 2))) }},
}

func TestEndlessTasksAgreeWithMonitorsMadeByHand(t *testing.T) {
	finite := 0
	for seed := range 140 {
		r := rand.New(rand.NewPCG(uint64(seed), 3))
		m, f, maximizes, rewarded := taskGame(t, r), monitors[seed%len(monitors)], r.IntN(2) == 0, r.IntN(2) == 0
		rewarded = rewarded && !f.safe
		p, q, bad := r.IntN(5), r.IntN(5), r.IntN(5)
		// values is by memory, before the state is read.
		var values [lost + 1][5]float64
		worth := map[int]float64{won: 1, lost: 0}
		if rewarded {
			worth = map[int]float64{won: 0, lost: math.Inf(1)}
		}
		for memory := range values {
			values[memory] = [5]float64(slices.Repeat([]float64{float64(when(f.safe, 1, 0))}, 5))
		}
		const rounds = 3000
		for range rounds {
			for memory := range won {
				for state := range m.Game.NumStates() {
					s := m.Game.Values(state)[0]
					next := f.next(memory, s <= p, s >= q, s == bad)
					value, decided := worth[next]
					if !decided {
						value = best(m, state, maximizes, func(to int) float64 { return values[next][to] }) + float64(when(rewarded, 1+s*(1-s%2), 0))
					}
					values[memory][state] = value
				}
			}
		}
		text := strings.NewReplacer("p", fmt.Sprint("s<=", p), "q", fmt.Sprint("s>=", q), "r", fmt.Sprint("s=", bad)).Replace(f.text)
		property := fmt.Sprintf("<<a>> %c%s=? [ %s ]", "PR"[when(rewarded, 1, 0)], map[bool]string{true: "max", false: "min"}[maximizes], text)
		wantValues(t, m, property, solver.Settings{}, func(state int) float64 {
			// Every step earns, so a value that is infinite grows with the rounds.
			if value := values[0][state]; value > rounds/20 {
				return math.Inf(1)
			} else if rewarded && value > 0 {
				finite++
			}
			return values[0][state]
		})
	}
	if finite < 20 {
		t.Errorf("only %d rewards were finite and positive", finite)
	}
}

// At s=1 the chance of s=2 is exactly 1/2, from probabilities that no method can show to tie.
const tiedChain = `mdp const double p = 0.1234567891234567;
module m s:[0..3];
	[] s=0 -> 0.4:(s'=1) + 0.6:(s'=3); [] s=0 -> 0.2:(s'=2) + 0.8:(s'=0);
	[] s=1 -> p:(s'=2) + p:(s'=3) + (1-2*p):(s'=1); [] s>1 -> true;
endmodule`

func TestTasksHoldForEitherOutcomeOfAnUndecidedAtom(t *testing.T) {
	m, open := Load(t, tiedChain), 0
	for _, form := range []string{
		"Pmax=? [ F (@ & (X !@)) ]", "Pmin=? [ F (!@ & (X @)) ]", "Pmax=? [ G (@ => (X @)) ]", "Pmin=? [ G (@ <=> (X @)) ]",
		"Pmax=? [ (X @) <=> (X X @) ]", `R{"steps"}min=? [ F (@ & (X !@)) | s>1 ]`, `R{"steps"}max=? [ X F (s>1 | !@) ]`,
	} {
		a := Must(Check(t.Context(), m, strings.ReplaceAll(form, "@", "(s=1 & Pmax>=0.5 [ F s=2 ])"), solver.Settings{})).Result
		for _, outcome := range []string{"(s=1)", "false"} {
			known := Must(Check(t.Context(), m, strings.ReplaceAll(form, "@", outcome), solver.Settings{})).Result
			for state := range known.Lower {
				if a.Lower[state] > known.Upper[state] || a.Upper[state] < known.Lower[state] {
					t.Errorf("%s in state %d is in [%v, %v], but %v for %s", form, state, a.Lower[state], a.Upper[state], known.Value(state), outcome)
				}
			}
		}
		if a.Status != solver.Converged {
			open++
		}
	}
	if open < 5 {
		t.Errorf("only %d results were left open", open)
	}
}

const line = `dtmc module m s:[0..3]; [] s<3 -> 1/3:(s'=s+1) + 2/3:(s'=s); [] s=3 -> true; endmodule`

func TestTasksTakePartInThresholdsFiltersAndArithmetic(t *testing.T) {
	m := Load(t, line)
	for property, want := range map[string]float64{
		"P>=1/9 [ X (s=1 & (X s=2)) ]":                    1.0 / 9,
		"P>=1/9 [ X (s=1 & (X s=2)) ] ? 3 : 4":            3,
		"P>1/9 [ X (s=1 & (X s=2)) ] ? 3 : 4":             4,
		"filter(count, P>0 [ F (s=1 & (F s=2)) ])":        2,
		"filter(sum, P=? [ X X s=3 ])":                    1.0/9 + 5.0/9 + 1,
		"P=? [ F P=? [ X X s=3 ] > 0.5 ]":                 1,
		"1 - P=? [ !(s<2 U>=2 s=2) ]":                     1,
		`R{"steps"}=? [ X true ] + R{"steps"}=? [ true ]`: 1,
		`R{"steps"}=? [ F (s=1 & (X s>0)) ]`:              4,
		`R{"steps"}=? [ F>=5 true ]`:                      5,
		"P=? [ F s=1 U s=0 ]":                             1,
	} {
		WantValue(t, m, property, want)
	}
	for property, want := range map[string]query.Verdict{"P>=1/9 [ X (s=1 & (X s=2)) ]": query.True, "P>1/9 [ X (s=1 & (X s=2)) ]": query.False} {
		if a := Must(Check(t.Context(), m, property, solver.Settings{})); a.Verdict != want || a.Fractions[0].String() != "1/9" {
			t.Errorf("%s is %s, at %v", property, a.Verdict, a.Fractions)
		}
	}
}

func TestOnlyTasksBuildAProduct(t *testing.T) {
	m := Load(t, line)
	for path, isTask := range map[string]bool{
		"F s=1": false, "!(G>=2 s<3)": false, "s<2 U[1,4] s=2": false, "s<2 W<=3 s=2": false, "s<2 R>=0 s=2": false, "!X !(s=1)": false, "F P>0 [ X X s=1 ]": false,
		"s<2 W>=1 s=2": true, "!(s<2 U>1 s=2)": true, "X X s=1": true, "s=1": true,
	} {
		if a := Must(Check(t.Context(), m, "P=? [ "+path+" ]", solver.Settings{})); (a.Product != nil) != isTask {
			t.Errorf("%s has the product %v", path, a.Product)
		}
	}
}

func TestLikelyMistakesInTasksGetWarnings(t *testing.T) {
	for path, want := range map[string]string{
		"s=1": "1:7: this has no path operator", "F s=1 & F s=2": "1:7: F applies to all of (s=1 & F s=2)", "(F s=1) & F s=2": "", "F !X s=1": "",
		"s=0 & F s=1 | s=2": "1:13: F applies to all of (s=1 | s=2)", "s=0 => !X s=1 & s=2": "1:15: X applies to all of (s=1 & s=2)",
		"s=0 & F (s=1 | s=2)": "", "s=0 & (F s=1 | s=2)": "",
	} {
		got := strings.Join(Must(Check(t.Context(), Load(t, line), "P=? [ "+path+" ]", solver.Settings{})).Warnings, "")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s warns %q, want %q", path, got, want)
		}
	}
}

func TestTasksPastALimitAreRefused(t *testing.T) {
	m := Load(t, line)
	_, err := Check(t.Context(), m, "P=? [ (F s=1) & (s<3 W (X s=2)) ]", solver.Settings{})
	WantError(t, err, "the part (F s=1) asks for something to happen with no deadline, and (s<3 W (X s=2)) for something to last for ever")
	for _, path := range []string{"F (s=1 & (F=30 s=2))", strings.Repeat("(X s=1) & ", 10_000) + "true"} {
		if _, err := Check(t.Context(), m, "P=? [ "+path+" ]", solver.Settings{}); !errors.Is(err, solver.ErrTooLarge) {
			t.Errorf("got %v", err)
		}
	}
	property := Must(prism.ParseProperty("P=? [ X F<=100 s=3 ]"))
	for want, limits := range map[string]input.Limits{"more than 50 states": {States: 50}, "more than 60 transitions": {Transitions: 60}} {
		_, err = query.Ask(t.Context(), m, query.Property{Property: property, Limits: limits}, solver.Settings{})
		if WantError(t, err, want); !errors.Is(err, input.ErrLimit) {
			t.Errorf("%v is not ErrLimit", err)
		}
	}
}

func TestAnInterruptEndsAHugeProduct(t *testing.T) {
	m := Load(t, `dtmc module m s:[0..9999]; [] true -> 0.5:(s'=mod(s+1,10000)) + 0.5:true; endmodule`)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := Check(ctx, m, "P=? [ X F<=40000 s=0 ]", solver.Settings{Progress: func(solver.Progress) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
