package solver

import (
	"math"
	"math/big"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/concurrent"
	"github.com/sgnb/sgnb/solver/internal/fraction"
	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/interval"
)

// Worth bounds what a choice of state earns, plus the expectation of r's values where
// it leads. The fraction is nil unless r has them and the worth is finite. Under VI the
// bounds are those of the estimates. They are NaN if state has no such choice.
func (r *Result) Worth(state, choice int) (lower, upper float64, exact *big.Rat) {
	if !r.offers(state, choice) {
		return math.NaN(), math.NaN(), nil
	}
	var earned game.Rewards
	if m := r.Objective.Measure; m == RewardToGoal || m == TotalReward {
		earned = *r.Objective.rewards(r.Game)
	}
	// In this game, state 0 has just the one choice.
	arrays := r.Game.Raw()
	step := interval.Game{
		Graph: graph.Graph{
			ChoiceStart: []int32{int32(choice), int32(choice) + 1}, BranchStart: arrays.BranchStart,
			Successor: arrays.Successor, Reacher: []bool{true},
		},
		Probability: arrays.Probability, Rewards: &game.Rewards{State: []float64{earned.OfState(state)}, Choice: earned.Choice},
		Tiny: 0x1p-1022, Lower: r.Lower, Upper: r.Upper,
	}
	if r.Upper == nil {
		step.Upper = r.Lower
	}
	if r.Game.Concurrent() {
		return concurrent.Worth(&step, concurrent.High, step.Lower, 0, int32(choice)), concurrent.Worth(&step, concurrent.Low, step.Upper, 0, int32(choice)), nil
	}
	lower, upper, pick := step.Bellman(0, interval.NoSkip)
	if pick < 0 {
		return math.Inf(1), math.Inf(1), nil
	}
	if r.Rational == nil {
		return lower, upper, nil
	}
	known, total, exact := fraction.Cache{}, new(big.Rat), new(big.Rat)
	for _, b := range r.Game.Branches(choice) {
		if r.Rational[b.To] == nil {
			return lower, upper, nil
		}
		total.Add(total, known.Of(b.Probability))
		exact.Add(exact, new(big.Rat).Mul(known.Of(b.Probability), r.Rational[b.To]))
	}
	exact.Quo(exact, total).Add(exact, known.Of(earned.OfState(state))).Add(exact, known.Of(earned.OfChoice(choice)))
	lower, upper = fraction.Enclose(exact)
	return lower, upper, exact
}

func (r *Result) offers(state, choice int) bool {
	if r == nil || r.Game == nil || state < 0 || state >= r.Game.NumStates() || len(r.Lower) != r.Game.NumStates() {
		return false
	}
	first, end := r.Game.Choices(state)
	return choice >= first && choice < end
}
