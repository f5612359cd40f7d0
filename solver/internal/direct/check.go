package direct

import (
	"math"
	"math/big"

	"github.com/sgnb/sgnb/solver/internal/component"
	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/interval"
)

// claim is a lower and an upper bound for each state of a component's copy, in some arithmetic.
// Its methods read the game's own arrays, and round every operation against it.
type claim interface {
	// rises returns 1 if the lower bound surely rises in expectation under a
	// choice, counting its reward; 0 if it surely stays the same; and otherwise −1.
	rises(s, choice int32) int
	// holds reports whether the upper bound surely does not rise.
	holds(s, choice int32) bool
	// aboveFloor reports whether the upper bound is surely no less than the worth of endless play.
	aboveFloor(s int32) bool
	bounds(s int32) (lower, upper float64)
	// unrounded returns the very numbers that the other methods speak of.
	unrounded(s int32) (lower, upper *big.Float)
}

// check returns the bounds of a claim if they hold. Nothing else in this package has to be right.
//
// The upper bound must not rise under the opponent's picks, whatever the reacher
// does. The lower bound must not fall under the reacher's picks, whatever the
// opponent does, and play must not be able to go on for ever without a rise.
func check(c *component.Component, picks []int32, p claim, budget *Budget) (*Enclosure, error) {
	e := &Enclosure{make([]float64, len(picks)), make([]float64, len(picks)), picks, p}
	var level []bool
	for s := range int32(len(picks)) {
		if !p.aboveFloor(s) || picks[s] < c.ChoiceStart[s] || picks[s] >= c.ChoiceStart[s+1] {
			return nil, ErrPrecision
		}
		for choice := c.ChoiceStart[s]; choice < c.ChoiceStart[s+1]; choice++ {
			picked := choice == picks[s]
			if (c.Reacher[s] || picked) && !p.holds(s, choice) {
				return nil, ErrPrecision
			}
			if c.Reacher[s] && !picked {
				continue
			}
			if rise := p.rises(s, choice); rise < 0 {
				return nil, ErrPrecision
			} else if rise == 0 && !c.Leaves[choice] {
				if level == nil {
					level = make([]bool, c.NumChoices())
				}
				level[choice] = true
			}
		}
		// A sum that overflows can leave NaN.
		if e.Lower[s], e.Upper[s] = p.bounds(s); !(e.Lower[s] <= e.Upper[s]) {
			return nil, ErrPrecision
		}
		if err := budget.Spend(20 * len(c.Neighbours(s))); err != nil {
			return nil, err
		}
	}
	if level != nil {
		endless := graph.NewECFinder(&c.Graph, c.Reverse(), nil).Find(c.States(), func(_, choice int32) bool { return level[choice] })
		if endless.Len() > 0 {
			return nil, ErrPrecision
		}
	}
	return e, nil
}

// pairClaim is a claim in pairs of floats. Its bounds on the rounding also cover
// the representation of the game's numbers, as they are in proportion to each term.
type pairClaim struct {
	c            *component.Component
	lower, upper vector
}

// drift returns the expected change of x under a choice, plus its reward, and a bound on the error of that.
// Both are scaled by the sum of the probabilities. The bound is 0 only if every term is.
func (p pairClaim) drift(s, choice int32, x vector) (drift, bound float64) {
	g, origin, own := p.c.Game, p.c.Origin[choice], x.offset[s]
	first, end := g.BranchStart[origin], g.BranchStart[origin+1]
	reward, moves := 0.0, false
	if g.Rewards != nil {
		reward = g.Reward(p.c.Members[s], origin)
	}
	for b := first; b < end; b++ {
		var term, size float64
		if at := p.c.Position(g.Successor[b]); at >= 0 {
			high, low := x.offset[at].high-own.high, x.offset[at].low-own.low
			term, size = high+low, math.Abs(high)+math.Abs(low)
		} else {
			payoff := g.Lower[g.Successor[b]]
			term, size = payoff-x.shift-own.high-own.low, math.Abs(payoff)+math.Abs(x.shift)+math.Abs(own.high)+math.Abs(own.low)
		}
		drift += g.Probability[b] * (term + g.Sign()*reward)
		bound += g.Probability[b] * (size + reward)
		moves = moves || size+reward != 0
	}
	if !moves {
		return 0, 0
	}
	// Each product can underflow by half the least float.
	return drift, bound*rounding(g, origin) + float64(end-first+2)*math.SmallestNonzeroFloat64
}

// rounding bounds the error of the drift of a choice of the game, relative to the size of its terms.
func rounding(g *interval.Game, choice int32) float64 {
	branches := g.BranchStart[choice+1] - g.BranchStart[choice]
	if g.Rewards != nil {
		return interval.RewardRounding(branches)
	}
	return interval.Rounding(branches)
}

func (p pairClaim) rises(s, choice int32) int {
	switch drift, bound := p.drift(s, choice, p.lower); {
	case bound == 0:
		return 0
	case drift > bound:
		return 1
	}
	return -1
}

func (p pairClaim) holds(s, choice int32) bool {
	drift, bound := p.drift(s, choice, p.upper)
	return drift <= -bound && bound <= math.MaxFloat64
}

func (p pairClaim) aboveFloor(s int32) bool {
	least, _ := p.upper.around(s)
	return least >= p.c.Game.Floor
}

func (p pairClaim) bounds(s int32) (lower, upper float64) {
	lower, _ = p.lower.around(s)
	_, upper = p.upper.around(s)
	return min(lower, interval.Largest), max(upper, -interval.Largest)
}

// around returns floats on either side of the value of s. Sums that underflow are exact.
func (x vector) around(s int32) (below, above float64) {
	offset := x.offset[s]
	sum := x.shift + offset.high + offset.low
	margin := 8 * interval.Unit * (math.Abs(x.shift) + math.Abs(offset.high) + math.Abs(offset.low))
	return sum - margin, sum + margin
}
