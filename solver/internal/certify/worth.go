package certify

import (
	"math"

	"github.com/sgnb/sgnb/solver/internal/interval"
)

// The sides of a value, as the sign of the way outward.
const (
	below = -1.0
	above = +1.0
)

// worth returns a bound on one side of s that the choice keeps, given the bounds x of the other states. It is moved
// outward by enough for the checker, and then by slack. ok is false for a choice that never leaves s.
func (p *prover) worth(s, choice int32, x []float64, side, slack float64) (bound float64, ok bool) {
	g := p.Game
	first, end := g.BranchStart[choice], g.BranchStart[choice+1]
	successors, probabilities := g.Successor[first:end], g.Probability[first:end]
	reward := 0.0
	if g.Rewards != nil {
		reward = g.Sign() * g.Reward(s, choice)
	}
	if len(successors) == 1 && reward == 0 {
		return finite(x[successors[0]], side), successors[0] != s
	}
	sum, leaving, staying, outermost := 0.0, 0.0, 0.0, math.Inf(-1)
	for b, t := range successors {
		if t == s {
			staying += probabilities[b]
			continue
		}
		sum, leaving = sum+probabilities[b]*x[t], leaving+probabilities[b]
		outermost = max(outermost, side*x[t])
	}
	if leaving == 0 {
		return 0, false
	}
	relative := float64(3*len(successors)+40) * interval.Unit
	if sum /= leaving; leaving < 0x1p-20 {
		// Dividing the sum has magnified any underflow in it, so divide first.
		sum = 0
		for b, t := range successors {
			if weight := probabilities[b] / leaving; t != s {
				sum, relative = sum+weight*x[t], relative+interval.Underflow(weight)
			}
		}
	}
	if reward != 0 {
		visits := 1 + staying/leaving
		if side*reward < 0 {
			visits = min(visits, interval.Largest)
		}
		sum += reward * visits
	}
	bound = side * (interval.Margin{Relative: relative, Tiny: g.Tiny}.Up(side*sum) + slack)
	// The outermost successor is a bound without any margin, which lets the states of an end component agree.
	if side*reward <= 0 && side*bound > outermost {
		bound = side * outermost
	}
	return finite(bound, side), true
}

// finite keeps a bound from claiming infinity, which only graph analysis may.
func finite(bound, side float64) float64 {
	if side*bound < -interval.Largest {
		return -side * interval.Largest
	}
	return bound
}

// best returns the bound on one side of s that its owner's best choice keeps, and that choice.
func (p *prover) best(s int32, x []float64, side, slack float64) (bound float64, pick int32) {
	g := p.Game
	pick, reacher := -1, g.Reacher[s]
	for choice := g.ChoiceStart[s]; choice < g.ChoiceStart[s+1]; choice++ {
		worth, ok := p.worth(s, choice, x, side, slack)
		if ok && (pick < 0 || reacher && worth > bound || !reacher && worth < bound) {
			bound, pick = worth, choice
		}
	}
	return bound, pick
}

// narrow gives s the bounds that its successors allow, where those are better. Its
// choice changes only with its owner's bound, so play cannot come to circle.
func (p *prover) narrow(s int32) {
	g := p.Game
	if lower, pick := p.best(s, g.Lower, below, 0); lower > g.Lower[s] {
		if g.Lower[s] = lower; g.Reacher[s] {
			p.Choices[s] = pick
		}
	}
	if upper, pick := p.best(s, g.Upper, above, 0); upper < g.Upper[s] {
		if g.Upper[s] = upper; !g.Reacher[s] {
			p.Choices[s] = pick
		}
	}
}
