package certificate

import (
	"fmt"
	"math"
	"math/big"
)

// This file only words failures. Nothing in it decides whether a proof holds.

func (c *checker) fail(s, choice int, problem string) error {
	place := fmt.Sprintf("state %q", c.Game.StateName(s))
	if first, end := c.Game.Choices(s); choice >= 0 && c.Game.ActionName(choice) != "" {
		place += fmt.Sprintf(", action %q", c.Game.ActionName(choice))
	} else if choice >= 0 && end-first > 1 {
		place += fmt.Sprintf(", choice %d", choice-first)
	}
	return &Failure{State: s, Choice: choice, text: place + ": " + problem}
}

func show(x *big.Float) string {
	if x.IsInf() && x.Sign() > 0 {
		return "∞"
	}
	return new(big.Float).SetPrec(64).Set(x).Text('g', 12)
}

// gravest returns the failure of state s or, if that is of an inequality, the one that is furthest off.
// The first is often off only by rounding, which would hide where a proof is really wrong.
func (c *checker) gravest(failure error, s int) error {
	widest := c.miss
	for s++; s < len(c.proof) && widest > 0; s++ {
		if err := c.state(s); err != nil && c.miss > widest {
			failure, widest = err, c.miss
		}
	}
	return failure
}

func (c *checker) broken(inequality string, bound, rise, fall *big.Float) string {
	text := fmt.Sprintf("%s fails: the bound is %s, and ", inequality, show(bound))
	change := exact().Sub(rise, fall)
	c.miss = math.SmallestNonzeroFloat64
	if isLower := inequality[0] == 'l'; change.Sign() == 0 || change.Sign() > 0 == isLower {
		return text + "leaves no room for the rounding of the model's numbers"
	}
	size, _ := change.Float64()
	c.miss += math.Abs(size)
	return text + "the step changes it by " + change.SetPrec(64).Text('g', 3) + " on average"
}

func stuck(side string, bound *big.Float, rank uint32) string {
	return fmt.Sprintf("rank > rank of some successor fails: the rank is %d, so the %s bound %s may rest on play that never ends", rank, side, show(bound))
}
