package direct

import (
	"github.com/sgnb/sgnb/solver/internal/component"
	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/interval"
)

// system is a game in one arithmetic. The weights of a choice and its mass sum to 1.
type system[T number[T]] struct {
	graph.Graph
	numbers[T]
	// reward, if not nil, is earned at each visit to a state.
	reward []T
	// component is nil for a quotient.
	component *component.Component
	zero      T
	budget    *Budget
}

// toReward stands in a bias for the reward, where a branch has the state of the game that it leads to.
const toReward = -1

// newSystem converts a component, which must not keep loops. It reads the game's own probabilities
// and rewards through of, and payoffs by state of the game. bias, if not nil, may change the numbers of each state.
func newSystem[T number[T]](
	c *component.Component, of func(float64) T, payoff func(int32) T, bias func(x T, s int, to int32) T, budget *Budget,
) (*system[T], error) {
	g, zero := c.Game, of(0)
	if bias == nil {
		bias = func(x T, _ int, _ int32) T { return x }
	}
	y := &system[T]{Graph: c.Graph, component: c, zero: zero, budget: budget}
	y.weight = make([]T, 0, len(c.Successor))
	for s, member := range c.Members {
		for _, origin := range c.Origin[c.ChoiceStart[s]:c.ChoiceStart[s+1]] {
			mass, gain := zero, zero
			first := len(y.weight)
			for b := g.BranchStart[origin]; b < g.BranchStart[origin+1]; b++ {
				if t := g.Successor[b]; c.Position(t) < 0 {
					p := bias(of(g.Probability[b]), s, t)
					mass, gain = mass.add(p), gain.add(p.mul(payoff(t)))
				} else if t != member {
					y.weight = append(y.weight, bias(of(g.Probability[b]), s, t))
				}
			}
			if g.Rewards != nil && g.Reward(member, origin) > 0 {
				gain = gain.add(bias(scaledReward(g, member, origin, of), s, toReward))
			}
			y.endChoice(first, mass, gain)
			if err := budget.Spend(2 * len(g.Successors(origin)) * gain.cost()); err != nil {
				return nil, err
			}
		}
	}
	return y, nil
}

// scaledReward returns what a choice of s earns, with the game's sign, times the sum of its probabilities.
func scaledReward[T number[T]](g *interval.Game, s, choice int32, of func(float64) T) T {
	total := of(0)
	for _, p := range g.Probability[g.BranchStart[choice]:g.BranchStart[choice+1]] {
		total = total.add(of(p))
	}
	if g.Sign() < 0 {
		total = of(0).sub(total)
	}
	return total.mul(of(g.Rewards.OfState(int(s))).add(of(g.Rewards.OfChoice(int(choice)))))
}

// endChoice completes the choice whose weights begin at first, dividing all by their sum.
func (y *system[T]) endChoice(first int, mass, gain T) {
	total := mass
	for _, w := range y.weight[first:] {
		total = total.add(w)
	}
	for i := first; i < len(y.weight); i++ {
		y.weight[i] = y.weight[i].quo(total)
	}
	y.mass, y.gain = append(y.mass, mass.quo(total)), append(y.gain, gain.quo(total))
}

// earnings returns what a choice of s earns at once.
func (y *system[T]) earnings(s, c int32) T {
	if y.reward == nil {
		return y.gain[c]
	}
	return y.gain[c].add(y.reward[s])
}

// advantage returns how much more than x[s] a choice is worth. It sums
// differences, so that it is exactly 0 where all successors are worth the same.
func (y *system[T]) advantage(s, c int32, x []T) T {
	sum := y.earnings(s, c).sub(y.mass[c].mul(x[s]))
	for b := y.BranchStart[c]; b < y.BranchStart[c+1]; b++ {
		sum = sum.add(y.weight[b].mul(x[y.Successor[b]].sub(x[s])))
	}
	return sum
}
