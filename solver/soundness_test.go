package solver

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/sgnb/sgnb/solver/game"
)

var everyStep = &TraceSettings{MaxSteps: 1 << 20}

func exactValues(t failer, g *game.Game, o Objective) []*big.Rat {
	t.Helper()
	return must(Solve(context.Background(), g, o, Settings{Method: Exact}))(t).Rational
}

// checkRun is checkBounds, and requires that a finished run gives the values 0, 1 and infinity exactly.
func checkRun(t failer, r *Result, values []*big.Rat) {
	t.Helper()
	checkBounds(t, r, values)
	for s, value := range values {
		below, above := enclose(value)
		certain := above == 0 || below == r.Objective.ceiling() && (value == nil || value.IsInt())
		if r.Status == Converged && certain && r.Lower[s] != r.Upper[s] {
			t.Fatalf("%+v: state %d has [%v, %v], not exactly %v", r.Settings, s, r.Lower[s], r.Upper[s], value)
		}
	}
}

// checkBounds requires that the bounds hold the values at every recorded iteration, and never widen.
func checkBounds(t failer, r *Result, values []*big.Rat) {
	t.Helper()
	below, above := make([]float64, len(values)), make([]float64, len(values))
	for s, value := range values {
		below[s], above[s] = enclose(value)
		if !holds(r.Lower[s], r.Upper[s], value) || math.Signbit(r.Lower[s]) || r.Upper[s] > r.Objective.ceiling() {
			t.Fatalf("%+v: state %d has [%v, %v], but the value is %v", r.Settings, s, r.Lower[s], r.Upper[s], above[s])
		}
	}
	if r.Trace == nil {
		return
	}
	checkTimeline(t, r, below, above)
	for k, step := range r.Trace.Steps {
		before, gap := r.Trace.Steps[max(k-1, 0)], 0.0
		for i, s := range r.Trace.States {
			lower, upper := step.Lower[i], step.Upper[i]
			if !(lower <= below[s] && above[s] <= upper) {
				t.Fatalf("%+v: iteration %d gives state %d [%v, %v], but the value is %v", r.Settings, step.Iteration, s, lower, upper, above[s])
			}
			if lower < before.Lower[i] || upper > before.Upper[i] {
				t.Fatalf("%+v: iteration %d widens state %d from [%v, %v] to [%v, %v]", r.Settings, step.Iteration, s, before.Lower[i], before.Upper[i], lower, upper)
			}
			if lower != upper {
				gap = max(gap, upper-lower)
			}
		}
		if len(r.Trace.States) == len(values) && gap != step.Gap {
			t.Fatalf("%+v: iteration %d reports the gap %v, but it is %v", r.Settings, step.Iteration, step.Gap, gap)
		}
	}
}

func allowedWidth(r *Result, value float64) float64 {
	if r.Settings.Relative {
		return 2 * r.Settings.Epsilon * value
	}
	return 2 * r.Settings.Epsilon * max(1, value)
}

func checkConverged(t failer, r *Result) {
	t.Helper()
	if r.Status != Converged {
		t.Fatalf("%+v: %s after %d iterations, at %v %v", r.Settings, r.Status, r.Iterations, r.Lower, r.Upper)
	}
	for s, lower := range r.Lower {
		if r.Upper[s]-lower > allowedWidth(r, lower) {
			t.Fatalf("%+v: state %d has [%v, %v], which is too wide", r.Settings, s, lower, r.Upper[s])
		}
	}
}

var baselines = []Settings{{Method: SVIPaper}, {Method: SVIPaper, PerSCC: true}, {Method: BVI}, {Method: SVI, WholeGame: true}, {Method: BVI, WholeGame: true}}

func TestEveryMethodConvergesSoundly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawSketch(t, 7, mildWeights).game(t)
		o := drawObjective(t, g)
		values := exactValues(t, g, o)
		relative := rapid.Bool().Draw(t, "relative")
		for _, settings := range append([]Settings{{Method: SVI}}, baselines...) {
			settings.Trace, settings.Relative, settings.MaxIterations = everyStep, relative, 1_000_000
			r := must(Solve(context.Background(), g, o, settings))(t)
			checkRun(t, r, values)
			checkConverged(t, r)
		}
	})
}

// With rare events the baselines can need 10^18 iterations, so only SVI has to converge.
func TestRareEventsNeverMisleadOrStallSVI(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		weights := rareWeights[:rapid.SampledFrom([]int{9, 8, 7, 5}).Draw(t, "weights")]
		g := drawSketch(t, 12, weights).game(t)
		o := drawObjective(t, g)
		values := exactValues(t, g, o)
		relative := rapid.Bool().Draw(t, "relative")
		epsilon := rapid.SampledFrom([]float64{1e-6, 1e-3, 1e-10}).Draw(t, "epsilon")
		r := must(Solve(context.Background(), g, o, Settings{Epsilon: epsilon, Relative: relative, MaxIterations: stall, Trace: everyStep}))(t)
		checkRun(t, r, values)
		checkConverged(t, r)
		for _, settings := range append([]Settings{{Method: SVIPaper, NoDelay: true}}, baselines...) {
			settings.Trace, settings.Epsilon, settings.Relative, settings.MaxIterations = everyStep, epsilon, relative, 60
			checkRun(t, must(Solve(context.Background(), g, o, settings))(t), values)
		}
	})
}

func TestVanishingProbabilities(t *testing.T) {
	scales := map[int64]float64{2: 1e-9, 3: 1e-30, 4: 1e-300}
	rapid.Check(t, func(t *rapid.T) {
		g := drawSketch(t, 5, mildWeights).gameWith(t, func(weight int64) float64 { return cmp.Or(scales[weight], 1) })
		o := drawObjective(t, g)
		values := exactValues(t, g, o)
		for _, settings := range append([]Settings{{Method: SVI}}, baselines...) {
			settings.Trace, settings.MaxIterations = everyStep, 40
			cured := settings.Method == SVI && !settings.WholeGame
			if cured {
				settings.MaxIterations = 5000
			}
			// Values below 1e-308 have no relative precision to give.
			for _, settings.Relative = range []bool{false, true} {
				r := must(Solve(context.Background(), g, o, settings))(t)
				checkRun(t, r, values)
				if cured && !settings.Relative {
					checkConverged(t, r)
				}
			}
		}
	})
}

func TestStrategyIterationAloneIsSound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawSketch(t, 12, rareWeights).game(t)
		o := drawObjective(t, g)
		settings := Settings{Relative: rapid.Bool().Draw(t, "relative"), Epsilon: 1e-10, MaxIterations: 1}
		r := must(solve(context.Background(), g, o, settings, plan{direct: true}))(t)
		checkRun(t, r, exactValues(t, g, o))
		checkConverged(t, r)
	})
}

func TestStepBoundsAreSound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawSketch(t, 7, rareWeights).game(t)
		o := drawSteps(t, drawObjective(t, g))
		values := exactValues(t, g, o)
		settings := Settings{Trace: everyStep, Relative: rapid.Bool().Draw(t, "relative")}
		r := must(Solve(context.Background(), g, o, settings))(t)
		checkRun(t, r, values)
		checkConverged(t, r)
		settings.MaxIterations = rapid.IntRange(1, 6).Draw(t, "limit")
		checkRun(t, must(Solve(context.Background(), g, o, settings))(t), values)
	})
}

func TestCertainFindsExactlyTheValuesZeroAndOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawSketch(t, 4, mildWeights)
		o := drawObjective(t, g.game(t))
		if rapid.Bool().Draw(t, "by steps") {
			o = drawSteps(t, o)
		}
		zero, one, err := Certain(context.Background(), g.game(t), o)
		if err != nil {
			t.Fatal(err)
		}
		for s, value := range g.bruteForce(o) {
			if zero.Has(s) != (value.Sign() == 0) || one.Has(s) != (value.Cmp(big.NewRat(1, 1)) == 0) {
				t.Fatalf("state %d has value %v, but zero is %v and one is %v", s, value, zero.States(), one.States())
			}
		}
	})
}
