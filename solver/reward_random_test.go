package solver

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/fraction"
	"github.com/sgnb/sgnb/solver/internal/gen"
)

func rationals(texts ...string) []*big.Rat {
	numbers := make([]*big.Rat, len(texts))
	for i, text := range texts {
		numbers[i], _ = new(big.Rat).SetString(text)
	}
	return numbers
}

// The rewards that a random game draws from. Only the last can overflow.
var (
	mildRewards     = rationals("1", "1", "2", "3", "1/3", "0.1")
	spreadRewards   = rationals("1", "2", "1e-9", "1e-18", "1000", "1e12")
	extremeRewards  = rationals("1", "1e-280", "1e-30", "1e30", "1e200")
	overflowRewards = rationals("1", "1e-300", "1e300", "1e306", "1e308")
)

// rewardCase is a random game with an unbounded reward objective.
type rewardCase struct {
	paidSketch
	g *game.Game
	o Objective
}

// drawRewardCase draws a game with at most the given number of pairs of strategies. It
// tries a few times for one that graph analysis does not settle.
func drawRewardCase(t *rapid.T, random *rand.Rand, maxStates, maxPairs int, weights []int64, rewards []*big.Rat) rewardCase {
	var c rewardCase
	n, measure := 1+random.IntN(maxStates), []Measure{RewardToGoal, TotalReward}[random.IntN(2)]
	for range 1 + random.IntN(16) {
		s := randomSketch(random, n, weights).full()
		for pairs(s) > maxPairs {
			if state := &s[random.IntN(len(s))]; len(state.choices) > 1 {
				drop := random.IntN(len(state.choices))
				state.choices = slices.Delete(state.choices, drop, drop+1)
			}
		}
		c.paidSketch = payAtRandom(random, s, rewards)
		c.g = c.game(t)
		goals := [][]int{{gen.Win, gen.Lose}, {gen.Win, gen.Lose}, {gen.Win}, {gen.Win, gen.First + random.IntN(n)}, nil}
		c.o = Objective{Measure: measure, Goal: game.SetOf(goals[random.IntN(len(goals))]...), Maximizing: game.Player(random.IntN(2))}
		if zero, infinite, _ := Certain(context.Background(), c.g, c.o); 2*(zero.Len()+infinite.Len()-gen.First) < n {
			break
		}
	}
	t.Log(c)
	return c
}

func (c rewardCase) String() string {
	return fmt.Sprint(c.sketch[gen.First:], "\n", c.g.Rewards(), "\nmeasure ", c.o.Measure, ", goal ", c.o.Goal.States(), " for ", c.o.Maximizing)
}

func pairs(s sketch) int {
	product := 1
	for _, state := range s {
		product *= len(state.choices)
	}
	return product
}

// payAtRandom leaves most sure moves free, so that there are free cycles.
func payAtRandom(random *rand.Rand, s sketch, rewards []*big.Rat) paidSketch {
	draw := func(oneIn int) *big.Rat {
		if random.IntN(oneIn) > 0 {
			return new(big.Rat)
		}
		return rewards[random.IntN(len(rewards))]
	}
	p := paidSketch{sketch: s, ofChoice: make([][]*big.Rat, len(s))}
	rarity := 1 + random.IntN(3)
	for i, state := range s {
		p.ofState = append(p.ofState, draw(4*rarity))
		for _, choice := range state.choices {
			oneIn := rarity
			if len(choice) == 1 {
				oneIn *= 3
			}
			p.ofChoice[i] = append(p.ofChoice[i], draw(oneIn))
		}
	}
	return p
}

func (p paidSketch) game(t failer) *game.Game {
	return must(p.sketch[gen.First:].game(t).WithRewards(p.floats()))(t)
}

func (p paidSketch) floats() game.Rewards {
	floats := func(numbers []*big.Rat) (rounded []float64) {
		for _, number := range numbers {
			x, _ := number.Float64()
			rounded = append(rounded, x)
		}
		return rounded
	}
	return game.Rewards{State: floats(p.ofState), Choice: floats(slices.Concat(p.ofChoice...))}
}

func (c rewardCase) solve(t failer, settings Settings) *Result {
	t.Helper()
	return must(Solve(context.Background(), c.g, c.o, settings))(t)
}

// checkExact requires that Exact and Certain agree with values.
func (c rewardCase) checkExact(t failer, values []*big.Rat) *Result {
	t.Helper()
	r := c.solve(t, Settings{Method: Exact, Trace: everyStep})
	checkRun(t, r, values)
	zero, infinite, err := Certain(context.Background(), c.g, c.o)
	for s, want := range values {
		if compareValues(r.Rational[s], want) != 0 {
			t.Fatalf("state %d: exact gives %v, want %v", s, r.Rational[s], want)
		}
		if err != nil || infinite.Has(s) != (want == nil) || zero.Has(s) != (want != nil && want.Sign() == 0) {
			t.Fatalf("state %d has value %v, but Certain gives %v, %v, %v", s, want, zero.States(), infinite.States(), err)
		}
	}
	return r
}

// checkGuarantee requires that a strategy achieves what it claims, and is optimal if it says so or r converged.
func checkGuarantee(t failer, r *Result, strategy *Strategy, achieved, values []*big.Rat) {
	t.Helper()
	if !strategy.Optimal && r.Status == Converged && !slices.ContainsFunc(values, nearTheRangeLimits) {
		t.Fatalf("%+v: %v's strategy is not proved optimal: %v", r.Settings, strategy.Player, strategy.Guarantee)
	}
	for s, claim := range strategy.Guarantee {
		lower, upper := claim, math.Inf(1)
		if strategy.Player != r.Objective.Maximizing {
			lower, upper = 0, claim
		}
		below, above := enclose(values[s])
		near := claim == below || claim == above || math.Abs(claim-below) <= allowedWidth(r, below) && below < math.Inf(1)
		if !holds(lower, upper, achieved[s]) || strategy.Optimal && !near {
			t.Fatalf("%+v: %v claims %v at state %d, achieves %v, and the value is %v", r.Settings, strategy.Player, claim, s, achieved[s], values[s])
		}
	}
}

// choiceIndex returns the place among a state's choices of the one that a strategy makes, or -1.
func choiceIndex(g *game.Game, strategy *Strategy, state, step int) int {
	first, _ := g.Choices(state)
	return max(strategy.Choice(state, step)-first, -1)
}

// checkStrategies looks both players' strategies up among all the outcomes.
func (c rewardCase) checkStrategies(t failer, r *Result, all outcomes, values []*big.Rat) {
	t.Helper()
	for i, player := range []game.Player{c.o.Maximizing, 1 - c.o.Maximizing} {
		strategy := must(r.Strategy(context.Background(), player))(t)
		picks := make([]int, len(values))
		for s := range picks {
			if !c.o.Goal.Has(s) {
				picks[s] = max(choiceIndex(c.g, strategy, s, 0), 0)
			}
		}
		found := slices.IndexFunc(all.strategies[i], func(other []int) bool { return slices.Equal(picks, other) })
		checkGuarantee(t, r, strategy, all.secured(i == 0, found), values)
	}
}

func pick[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

// stall is more iterations than SVI may need on a small game.
const stall = 5000

// One game serves every check here, since brute force costs the most.
func TestRewardsAgreeWithBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		kind := random.IntN(8)
		mild, overflows := kind < 3, kind == 7
		weights := rareWeights
		if mild {
			weights = mildWeights
		}
		rewards := [][]*big.Rat{mildRewards, spreadRewards, spreadRewards, extremeRewards, overflowRewards}[max(kind-3, 0)]
		c := drawRewardCase(t, random, 6, 32, weights, rewards)
		all := c.bruteForce(c.o)
		values := all.value()
		exact := c.checkExact(t, values)

		settings := Settings{Epsilon: pick(random, 1e-6, 1e-3, 1e-10), Relative: pick(random, false, true), Trace: everyStep, MaxIterations: stall}
		svi := c.solve(t, settings)
		checkRun(t, svi, values)
		if !overflows || svi.Status != PrecisionLimit || !slices.ContainsFunc(values, nearTheRangeLimits) {
			checkConverged(t, svi)
		}

		settings.Method, settings.MaxIterations = BVI, 40
		if mild {
			settings.Epsilon, settings.MaxIterations = max(settings.Epsilon, 1e-6), 1_000_000
		}
		bvi := c.solve(t, settings)
		if checkRun(t, bvi, values); mild {
			checkConverged(t, bvi)
		}

		settings.Method, settings.WholeGame = pick(random, SVI, SVI, BVI), true
		whole := c.solve(t, settings)
		if checkRun(t, whole, values); mild {
			checkConverged(t, whole)
		}

		early := c.solve(t, Settings{MaxIterations: 1 + random.IntN(4)})
		checkRun(t, early, values)
		c.checkStrategies(t, exact, all, values)
		c.checkStrategies(t, pick(random, svi, svi, svi, bvi, early), all, values)
	})
}

// nearTheRangeLimits reports whether overflow or underflow may keep the bounds on a value apart.
func nearTheRangeLimits(value *big.Rat) bool {
	below, _ := enclose(value)
	return value != nil && value.Sign() > 0 && (below > 1e308 || below < 1e-295)
}

// enclose is fraction.Enclose for values that may be infinite.
func enclose(value *big.Rat) (below, above float64) {
	if value == nil {
		return math.Inf(1), math.Inf(1)
	}
	return fraction.Enclose(value)
}

func TestRewardsOnLargerGamesNeverMisleadOrStallSVI(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := drawRewardCase(t, random, 14, math.MaxInt, pick(random, mildWeights, rareWeights), pick(random, mildRewards, spreadRewards))
		values := exactValues(t, c.g, c.o)
		settings := Settings{Epsilon: pick(random, 1e-6, 1e-10), Relative: pick(random, false, true), Trace: everyStep, MaxIterations: stall}
		r := must(solve(context.Background(), c.g, c.o, settings, plan{direct: random.IntN(4) == 0}))(t)
		checkRun(t, r, values)
		checkConverged(t, r)
		strategy := must(r.Strategy(context.Background(), pick(random, game.Maximizer, game.Minimizer)))(t)
		fixed := must(c.g.Fix(func(state int) int { return strategy.Choice(state, 0) }))(t)
		checkGuarantee(t, r, strategy, exactValues(t, fixed, c.o), values)
		settings.Method, settings.WholeGame, settings.MaxIterations = pick(random, SVI, SVI, BVI), true, 100
		checkRun(t, c.solve(t, settings), values)
	})
}

func TestRewardsWithVanishingProbabilities(t *testing.T) {
	scales := map[int64]float64{1: 1, 2: 1e-9, 3: 1e-30, 4: 1e-315}
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		c := drawRewardCase(t, random, 3, 16, mildWeights, pick(random, mildRewards, overflowRewards))
		rare := c.sketch[gen.First:].gameWith(t, func(weight int64) float64 { return scales[weight] })
		c.g = must(rare.WithRewards(c.g.Rewards()...))(t)
		values := exactValues(t, c.g, c.o)
		settings := Settings{Relative: pick(random, false, true), Trace: everyStep, MaxIterations: stall}
		r := c.solve(t, settings)
		if checkRun(t, r, values); r.Status == IterationLimit {
			t.Fatalf("svi stalls at %v %v", r.Lower, r.Upper)
		}
		settings.Method, settings.MaxIterations = BVI, 40
		checkRun(t, c.solve(t, settings), values)
		settings.Method, settings.WholeGame = pick(random, SVI, BVI), true
		checkRun(t, c.solve(t, settings), values)
	})
}

func TestRewardsOverStepsAgreeWithUnrolling(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		overflows := random.IntN(8) == 0
		rewards := pick(random, mildRewards, spreadRewards)
		if overflows {
			rewards = overflowRewards
		}
		c := drawRewardCase(t, random, 4, 32, rareWeights, rewards)
		c.o.Measure, c.o.Bounded, c.o.LastStep = pick(random, TotalReward, InstantReward), true, random.IntN(6)
		if c.o.Measure == InstantReward {
			c.o.Goal = game.Set{}
		}
		values := c.unrollRewards(c.o, func(_, _ int) int { return -1 })
		exact := c.checkExact(t, values)
		r := c.solve(t, Settings{Relative: pick(random, false, true), Trace: everyStep})
		if checkRun(t, r, values); !overflows {
			checkConverged(t, r)
		}
		early := c.solve(t, Settings{MaxIterations: 1 + random.IntN(4), Trace: everyStep})
		checkRun(t, early, values)
		r = pick(random, r, r, exact, early)
		strategy := must(r.Strategy(context.Background(), pick(random, game.Maximizer, game.Minimizer)))(t)
		achieved := c.unrollRewards(c.o, func(state, step int) int { return choiceIndex(c.g, strategy, state, step) })
		checkGuarantee(t, r, strategy, achieved, values)
	})
}

func TestVIAimsAtTheRightReward(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := drawRewardCase(t, drawRandom(t), 5, 32, mildWeights, mildRewards)
		r := c.solve(t, Settings{Method: VI, Epsilon: 1e-12})
		for s, value := range exactValues(t, c.g, c.o) {
			if want, _ := enclose(value); r.Value(s) != want && !(math.Abs(r.Value(s)-want) <= 1e-6*max(1, want) && value != nil) {
				t.Fatalf("state %d: got %v, want %v", s, r.Value(s), want)
			}
		}
	})
}
