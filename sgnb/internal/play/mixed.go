package play

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

func (p *Profile) findMixes(strategy func(game.Player) (*solver.Strategy, error)) (err error) {
	for side := range p.sides {
		if p.sides[side], err = strategy(game.Player(side)); err != nil {
			return err
		}
	}
	return nil
}

// Mix returns the chances of a side's moves after step steps, in a concurrent game.
func (p *Profile) Mix(state, step int, side game.Player) []float64 {
	return p.sides[side].Mix(state, step)
}

// mixedChain has the size of each reward that can be earned in a step, not its expectation.
func (p *Profile) mixedChain(step int) (*game.Game, error) {
	g, n := p.game, p.game.NumStates()
	from, rewards := g.Raw(), g.Rewards()
	to := game.Arrays{Owner: make([]game.Player, n), ChoiceStart: []int32{0}, BranchStart: []int32{0}}
	sizes := make([]game.Rewards, len(rewards))
	for k := range sizes {
		sizes[k] = game.Rewards{State: make([]float64, n), Choice: make([]float64, n)}
	}
	for s := range n {
		_, columns, choices := g.Matrix(s)
		x, y := p.Mix(s, step, game.Maximizer), p.Mix(s, step, game.Minimizer)
		for cell, c := range choices {
			if x[cell/columns] == 0 || y[cell%columns] == 0 {
				continue
			}
			for b := from.BranchStart[c]; b < from.BranchStart[c+1]; b++ {
				chance := max(x[cell/columns]*y[cell%columns]*from.Probability[b], math.SmallestNonzeroFloat64)
				to.Successor, to.Probability = append(to.Successor, from.Successor[b]), append(to.Probability, chance)
			}
			for k, r := range rewards {
				sizes[k].State[s], sizes[k].Choice[s] = math.Abs(r.OfState(s)), max(sizes[k].Choice[s], math.Abs(r.OfChoice(int(c))))
			}
		}
		to.ChoiceStart, to.BranchStart = append(to.ChoiceStart, int32(s+1)), append(to.BranchStart, int32(len(to.Successor)))
	}
	chain, err := game.New(game.Spec{Arrays: to})
	if err != nil {
		return nil, err
	}
	return chain.WithRewards(sizes...)
}

// choose makes the choice of a state, at random if the sides mix their moves.
func (sim *Simulator) choose(state, step int) int {
	p := sim.profile
	if !p.game.Concurrent() {
		return p.Choice(state, step)
	}
	_, columns, choices := p.game.Matrix(state)
	row := sim.drawMove(p.Mix(state, step, game.Maximizer))
	return int(choices[row*columns+sim.drawMove(p.Mix(state, step, game.Minimizer))])
}

func (sim *Simulator) drawMove(mix []float64) (move int) {
	rest := sim.random.Float64()
	for k, chance := range mix {
		// What rounding leaves over goes to the last move that has a chance.
		if chance > 0 && rest >= 0 {
			move, rest = k, rest-chance
		}
	}
	return move
}

func hasNegativeRewards(g *game.Game, o solver.Objective) bool {
	if !g.Concurrent() || o.Measure == solver.Probability {
		return false
	}
	r, negative := g.Rewards()[o.Structure], func(amount float64) bool { return amount < 0 }
	return slices.ContainsFunc(r.State, negative) || slices.ContainsFunc(r.Choice, negative)
}
