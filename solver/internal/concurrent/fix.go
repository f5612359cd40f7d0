package concurrent

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/matrix"
)

// MDP is what is left of some states when a side's mixes are fixed. Those states come first.
// Its Maximizer is High, and its one reward structure, if it has any, is that of the objective.
type MDP struct {
	Game *game.Game
	// Play ends in Won, which is also the goal of a reward, and in Lost.
	Won, Lost int
}

// draft builds an MDP. A mix is a chance step of its own, to a node for each pair of moves.
// So no probability is computed, and the MDP's solver allows for all the rounding that there is.
type draft struct {
	*Game
	arrays  game.Arrays
	rewards game.Rewards
	// place is one more than the node of a state, or 0 if it has none.
	place []int32
	// later lists the nodes after Lost: a choice, or the complement of a state outside.
	later []int32
	won   int32
}

// Fix returns the MDP in which p keeps to its mixes in the given states, and play that leaves them is paid p's bound.
func (g *Game) Fix(states []int32, p Side) (MDP, error) {
	d := draft{Game: g, place: make([]int32, g.NumStates())}
	return d.build(states, p, func(s int32) {
		t := g.table(s, p)
		for reply := range t.others {
			d.mixed(&t, g.Mixes[p].Of(s), reply)
		}
	})
}

// build makes the MDP in which choose adds the choices of each state, all of them for the opponent of p.
func (d *draft) build(states []int32, p Side, choose func(s int32)) (MDP, error) {
	d.arrays = game.Arrays{ChoiceStart: []int32{0}, BranchStart: []int32{0}}
	d.rewards, d.later, d.won = game.Rewards{}, d.later[:0], int32(len(states))
	for i, s := range states {
		d.place[s] = int32(i) + 1
	}
	for _, s := range states {
		choose(s)
		if d.Rewards != nil {
			d.rewards.State = append(d.rewards.State, d.Rewards.OfState(int(s)))
		}
		d.endNode()
	}
	for _, end := range []int32{d.won, d.won + 1} {
		d.branch(end, 1)
		d.endChoice(0)
		d.endNode()
	}
	for i := 0; i < len(d.later); i++ {
		if node := d.later[i]; node >= 0 {
			d.pair(node)
		} else {
			d.exit(p, d.bounds(p)[^node])
		}
		d.endNode()
	}
	for _, s := range states {
		d.place[s] = 0
	}
	for _, node := range d.later {
		if node < 0 {
			d.place[^node] = 0
		}
	}
	return d.finish(p)
}

func (d *draft) finish(p Side) (MDP, error) {
	n, owner := len(d.arrays.ChoiceStart)-1, game.Maximizer
	if p == High {
		owner = game.Minimizer
	}
	d.arrays.Owner = slices.Repeat([]game.Player{owner}, n)
	g, err := game.New(game.Spec{Arrays: d.arrays})
	if err == nil && d.Rewards != nil {
		d.rewards.State = append(d.rewards.State, make([]float64, n-len(d.rewards.State))...)
		g, err = g.WithRewards(d.rewards)
	}
	return MDP{g, int(d.won), int(d.won) + 1}, err
}

// mixed adds the choice of a reply to a mix.
func (d *draft) mixed(t *table, mix []float64, reply int) {
	first := slices.IndexFunc(mix, positive)
	if !slices.ContainsFunc(mix[first+1:], positive) {
		d.pair(t.choice(first, reply))
		return
	}
	for move, chance := range mix {
		if chance > 0 {
			d.branch(d.add(t.choice(move, reply)), chance)
		}
	}
	d.endChoice(0)
}

func positive(x float64) bool { return x > 0 }

// pair copies a choice of the game.
func (d *draft) pair(choice int32) {
	for b := d.BranchStart[choice]; b < d.BranchStart[choice+1]; b++ {
		t := d.Successor[b]
		if d.place[t] == 0 {
			d.place[t] = d.add(^t) + 1
		}
		d.branch(d.place[t]-1, d.Probability[b])
	}
	reward := 0.0
	if d.Rewards != nil {
		reward = d.Rewards.OfChoice(int(choice))
	}
	d.endChoice(reward)
}

// exit adds a choice that is worth a bound of p, or a trifle less to p.
func (d *draft) exit(p Side, worth float64) {
	if worth > 0 && worth < matrix.Least {
		worth = float64(p) * matrix.Least
	}
	switch {
	case worth > math.MaxFloat64:
		d.branch(int32(len(d.arrays.ChoiceStart)-1), 1)
		worth = 1
	case d.Rewards != nil || worth == 1:
		d.branch(d.won, 1)
	case worth == 0:
		d.branch(d.won+1, 1)
	default:
		d.branch(d.won, worth)
		d.branch(d.won+1, 1-worth)
	}
	d.endChoice(worth)
}

func (d *draft) add(node int32) int32 {
	d.later = append(d.later, node)
	return d.won + 1 + int32(len(d.later))
}

func (d *draft) branch(to int32, chance float64) {
	d.arrays.Successor, d.arrays.Probability = append(d.arrays.Successor, to), append(d.arrays.Probability, chance)
}

func (d *draft) endChoice(reward float64) {
	d.arrays.BranchStart = append(d.arrays.BranchStart, int32(len(d.arrays.Successor)))
	if d.Rewards != nil {
		d.rewards.Choice = append(d.rewards.Choice, reward)
	}
}

func (d *draft) endNode() {
	d.arrays.ChoiceStart = append(d.arrays.ChoiceStart, int32(len(d.arrays.BranchStart)-1))
}
