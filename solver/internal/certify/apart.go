package certify

import (
	"math"
	"math/big"
	"slices"

	"github.com/sgnb/sgnb/solver/internal/graph"
)

// A probability can be closer to 0 or 1 than floats can tell. The graph still shows a way of some steps to
// a state that is clear of that end, and each step keeps a share of the distance: half the least probability.
const (
	clearBits  = 20
	finestBits = 65536
)

// keepApart moves the bounds on one side away from that end of the range, as far out as the given states, where the values are not at it.
func (p *prover) keepApart(side float64, wanted []int) {
	g := p.Game
	end, bounds, long, ways := g.Floor, g.Lower, 0, p.waysUp
	if side == above {
		end, bounds, long, ways = g.Ceiling, g.Upper, 1, p.waysDown
	}
	isClear := func(s int32) bool { return math.Abs(bounds[s]-end) > 2.0/(1<<clearBits) }
	if !slices.ContainsFunc(wanted, func(s int) bool { return bounds[s] == end && g.Lower[s] < g.Upper[s] }) {
		return
	}
	unclear := slices.DeleteFunc(slices.Clone(p.Open), isClear)
	steps, choices := ways(unclear, isClear)
	least, farthest := 1.0, uint32(0)
	for _, s := range unclear {
		least = min(least, slices.Min(g.Probability[g.BranchStart[g.ChoiceStart[s]]:g.BranchStart[g.ChoiceStart[s+1]]]))
	}
	for _, s := range wanted {
		farthest = max(farthest, steps[s])
	}
	_, exponent := math.Frexp(least)
	stepBits := 2 - exponent
	if int64(farthest)*int64(stepBits) > finestBits-clearBits {
		return
	}
	apart := make([]*big.Float, farthest+1)
	for k := range apart {
		distance := new(big.Float).SetMantExp(big.NewFloat(-side), -clearBits-k*stepBits)
		apart[k] = new(big.Float).SetPrec(finestBits).Add(big.NewFloat(end), distance)
	}
	p.allowLong()
	for _, s := range unclear {
		present := p.long[long][s]
		if present == nil {
			present = big.NewFloat(bounds[s])
		}
		if steps[s] > 0 && steps[s] <= farthest && present.Cmp(apart[steps[s]]) == int(side) {
			if p.long[long][s] = apart[steps[s]]; g.Reacher[s] == (side == below) {
				p.Choices[s] = choices[s]
			}
		}
	}
}

// waysUp returns the steps in which the reacher has a chance to get from each unclear state to a clear one, and the choices for that.
func (p *prover) waysUp(unclear []int32, isClear func(int32) bool) (steps []uint32, choices []int32) {
	g, a := p.Game, p.newAttractor()
	for _, s := range unclear {
		for choice := g.ChoiceStart[s]; choice < g.ChoiceStart[s+1]; choice++ {
			a.await(s, choice)
		}
		if g.Reacher[s] {
			a.waiting[s] = 1
		}
	}
	a.via = make([]int32, g.NumStates())
	return a.run(slices.DeleteFunc(g.States(), func(s int32) bool { return !isClear(s) }), nil, nil), a.via
}

// waysDown is waysUp for the opponent. The reacher may also stay where it is, so these are levels.
func (p *prover) waysDown(unclear []int32, isClear func(int32) bool) (steps []uint32, choices []int32) {
	g := p.Game
	class, states := slices.Repeat([]graph.Class{graph.Zero}, g.NumStates()), slices.Clone(unclear)
	for s := range int32(len(class)) {
		if isClear(s) {
			class[s], states = graph.Infinite, append(states, s)
		}
	}
	for _, s := range unclear {
		class[s] = graph.Open
	}
	choices = graph.ClassifyCost(&g.Graph, p.Reverse, class, make([]bool, g.NumChoices()), nil)
	return p.levels(states, func(s, choice int32) bool { return !isClear(s) && (g.Reacher[s] || choice == choices[s]) }), choices
}
