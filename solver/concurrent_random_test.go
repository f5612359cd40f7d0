package solver

import (
	"context"
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sgnb/sgnb/solver/game"
)

var bothPlayers = []game.Player{game.Maximizer, game.Minimizer}

func TestTurnBasedGamesWrittenAsConcurrentAgreeWithExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		var g *game.Game
		var o Objective
		weights := pick(random, mildWeights, rareWeights)
		if random.IntN(2) == 0 {
			c := drawRewardCase(t, random, 8, math.MaxInt, weights, pick(random, mildRewards, mildRewards, spreadRewards))
			g, o = c.g, c.o
		} else {
			g = drawSketch(t, 10, weights).game(t)
			if o = drawObjective(t, g); random.IntN(4) == 0 {
				o = drawSteps(t, o)
			}
		}
		values, written := exactValues(t, g, o), asConcurrent(t, g)
		r := must(Solve(context.Background(), written, o, Settings{Relative: random.IntN(3) == 0, Trace: everyStep}))(t)
		checkRun(t, r, values)
		checkConverged(t, r)
		baseline := Settings{Method: BVI, WholeGame: random.IntN(2) == 0, MaxIterations: 1 + random.IntN(300), Trace: everyStep}
		checkRun(t, must(Solve(context.Background(), written, o, baseline))(t), values)
		zero, top, err := Certain(context.Background(), written, o)
		for s, value := range values {
			isTop := value == nil || o.Measure == Probability && value.Cmp(big.NewRat(1, 1)) == 0
			if err != nil || top.Has(s) != isTop || zero.Has(s) != (value != nil && value.Sign() == 0) {
				t.Fatalf("state %d has the value %v, but Certain gives %v, %v, %v", s, value, zero.States(), top.States(), err)
			}
		}
		for _, player := range bothPlayers {
			if s := must(r.Strategy(context.Background(), player))(t); !s.Optimal {
				t.Fatalf("%v secures only %v of %v", player, s.Guarantee, values)
			}
		}
	})
}

// Rounding is all that lies between the bounds here, so any lack of margin shows.
func TestConcurrentBoundsAllowForRounding(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := drawRewardCase(t, random, 5, math.MaxInt, rareWeights, pick(random, mildRewards, extremeRewards, overflowRewards))
		settings := Settings{Epsilon: minEpsilon, Relative: true, MaxIterations: 40, Trace: everyStep}
		checkRun(t, must(Solve(context.Background(), asConcurrent(t, c.g), c.o, settings))(t), exactValues(t, c.g, c.o))
	})
}

// checkMixed evaluates both strategies exactly. What they achieve encloses the value, which every bound must respect.
func (c matrixCase) checkMixed(t failer, r *Result, others ...*Result) (optimal bool) {
	var achieved [2][]*big.Rat
	var strategies [2]*Strategy
	for _, player := range bothPlayers {
		side := c.o.sideOf(player)
		strategies[side] = must(r.Strategy(context.Background(), player))(t)
		achieved[side] = c.achieved(strategies[side])
	}
	for s := range c.sketch {
		least, most := achieved[0][s], achieved[1][s]
		check := func(lower, upper float64) {
			if !holds(lower, math.Inf(1), most) || !holds(math.Inf(-1), upper, least) || lower > upper {
				t.Fatalf("state %d has [%v, %v], but the strategies achieve %v and %v", s, lower, upper, least, most)
			}
		}
		for _, r := range append(others, r) {
			check(r.Lower[s], r.Upper[s])
			for _, step := range r.Trace.Steps {
				check(step.Lower[s], step.Upper[s])
			}
		}
		low, high := strategies[0].Guarantee[s], strategies[1].Guarantee[s]
		if !holds(low, math.Inf(1), least) || !holds(math.Inf(-1), high, most) {
			t.Fatalf("state %d has the guarantees %v and %v, but the strategies achieve %v and %v", s, low, high, least, most)
		}
		if strategies[0].Optimal && r.Lower[s]-low > allowedWidth(r, math.Abs(r.Lower[s])) || strategies[1].Optimal && high-r.Upper[s] > allowedWidth(r, math.Abs(r.Upper[s])) {
			t.Fatalf("state %d has [%v, %v], so %v and %v are not both optimal", s, r.Lower[s], r.Upper[s], low, high)
		}
	}
	return strategies[0].Optimal && strategies[1].Optimal
}

func TestMixedStrategiesAchieveWhatTheyClaim(t *testing.T) {
	var games, apart, short int
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := drawMatrixCase(t, random, 3, pick(random, mildWeights, mildWeights, rareWeights))
		r := must(Solve(context.Background(), c.g, c.o, Settings{Trace: everyStep}))(t)
		cut := must(Solve(context.Background(), c.g, c.o, Settings{Method: pick(random, SVI, BVI), Epsilon: 1e-14, MaxIterations: 60, Trace: everyStep}))(t)
		optimal := c.checkMixed(t, r, cut)
		if games++; r.Status != Converged {
			apart++
		} else if !optimal && !slices.Contains(r.Lower, math.Inf(1)) {
			// Infinity may be out of reach for any stationary strategy.
			short++
		}
	})
	if t.Logf("of %d games, %d did not converge and %d have a strategy that falls short", games, apart, short); 100*(apart+short) > games {
		t.Error("that is over 1%")
	}
}

func TestMixedStrategiesByStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := drawMatrixCase(t, random, 3, mildWeights)
		if c.o.Measure == Probability {
			c.o = drawSteps(t, c.o)
		} else {
			c.o.Bounded, c.o.LastStep = true, random.IntN(6)
			if c.o.Measure == RewardToGoal {
				c.o.Measure, c.o.Goal = InstantReward, game.Set{}
			}
			c.paidSketch = payAtRandom(random, c.sketch, pick(random, mildRewards, rationals("1", "-1", "-1/3", "0.1", "-1e5", "100000.1")))
			c.g = must(c.g.WithRewards(c.floats()))(t)
		}
		r := must(Solve(context.Background(), c.g, c.o, Settings{Trace: everyStep}))(t)
		cut := must(Solve(context.Background(), c.g, c.o, Settings{MaxIterations: 2, Trace: everyStep}))(t)
		if optimal := c.checkMixed(t, r, cut); c.o.Bounded && (!optimal || r.Status != Converged) {
			t.Fatalf("%s at %v %v, and optimal is %v", r.Status, r.Lower, r.Upper, optimal)
		}
	})
}

func TestTheTwoSidesValuesAddUpToOne(t *testing.T) {
	var games, apart int
	rapid.Check(t, func(t *rapid.T) {
		c := drawMatrixCase(t, drawRandom(t), 8, mildWeights)
		goal, player := c.g.Targets(), c.o.Maximizing
		event := must(Solve(context.Background(), c.g, Objective{Goal: goal, Maximizing: player}, Settings{}))(t)
		rest := must(Solve(context.Background(), c.g, Objective{Avoid: goal, Safety: true, Maximizing: opponent(player)}, Settings{}))(t)
		for s := range c.sketch {
			if event.Lower[s]+rest.Lower[s] > 1 || event.Upper[s]+rest.Upper[s] < 1 {
				t.Fatalf("state %d has [%v, %v] and [%v, %v]", s, event.Lower[s], event.Upper[s], rest.Lower[s], rest.Upper[s])
			}
		}
		if games++; event.Status != Converged || rest.Status != Converged {
			apart++
		}
	})
	if 1000*apart > games {
		t.Errorf("%d of %d games did not converge", apart, games)
	}
}

func TestConcurrentGraphAnalysisAgreesWithNaiveVersions(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := drawMatrixCase(t, random, pick(random, 2, 2, 2, 3), []int64{1})
		c.o.Safety, c.o.Goal, c.o.Avoid = false, game.SetOf(append(c.o.Goal.States(), c.g.Targets().States()...)...), game.Set{}
		var zero, finite, goal, top uint
		// Low has an optimal stationary strategy or, for a cost, one that is finite.
		c.eachSupport(opponent(c.o.Maximizing), func(values []*big.Rat) {
			for s, value := range values {
				if value != nil {
					finite |= 1 << s
				}
				if value != nil && value.Sign() == 0 {
					zero |= 1 << s
				}
			}
		})
		for _, s := range c.o.Goal.States() {
			goal |= 1 << s
		}
		safe := func(s, move int) bool {
			for reply := range c.moves(s, opponent(c.o.reacher())) {
				if slices.ContainsFunc(c.sketch[s].choices[c.cell(s, c.o.reacher(), move, reply)], func(b sketchBranch) bool { return finite>>b.to&1 == 0 }) {
					return false
				}
			}
			return true
		}
		if top = ^finite; c.o.Measure == Probability {
			top = c.limitSure(goal, finite, safe)
		} else if c.o.Measure == RewardToGoal {
			zero = c.limitSure(goal, finite, safe)
		}
		zeros, tops, err := Certain(context.Background(), c.g, c.o)
		for s := range c.sketch {
			if err != nil || zeros.Has(s) != (zero>>s&1 == 1) || tops.Has(s) != (top>>s&1 == 1) {
				t.Fatalf("state %d: Certain gives %v, %v, %v; want the bits %b and %b", s, zeros.States(), tops.States(), err, zero, top)
			}
		}
	})
}
