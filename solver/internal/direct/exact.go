package direct

import (
	"math/big"

	"github.com/sgnb/sgnb/solver/internal/component"
	"github.com/sgnb/sgnb/solver/internal/graph"
)

// Exact returns the values of a component in rational numbers, and optimal
// picks for both players. of gives the number that a probability or a reward
// stands for, and payoff the value of a state outside the component.
func Exact(c *component.Component, of func(float64) *big.Rat, payoff func(int32) *big.Rat, budget *Budget) ([]*big.Rat, []int32, error) {
	y, err := newSystem(c,
		func(x float64) rational { return rational{of(x)} },
		func(state int32) rational { return rational{payoff(state)} }, nil, budget)
	if err != nil {
		return nil, nil, err
	}
	picks := append([]int32(nil), c.ChoiceStart[:c.NumStates()]...)
	graph.Progress(&c.Graph, c.Reverse(), c.Progresses(), make([]float64, c.NumChoices()), picks)
	x, err := y.solve(picks, y.zero)
	if err != nil {
		return nil, nil, err
	}
	values := make([]*big.Rat, len(x))
	for s := range x {
		values[s] = x[s].r
	}
	return values, picks, nil
}
