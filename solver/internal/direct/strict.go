package direct

import (
	"math/big"
	"slices"

	"github.com/sgnb/sgnb/solver/internal/component"
	"github.com/sgnb/sgnb/solver/internal/interval"
)

// A certificate needs the inequalities themselves to hold for any numbers that the floats may
// stand for. Claims in pairs always do. This file makes those in wide floats do so too.

const (
	// allowance is the share of each term of an expected change that a strict claim counts against itself.
	allowance = 2 * interval.Representation
	// strictLoss is about how many times the margin of representation a strict claim can lose.
	strictLoss = 8
)

// EncloseStrictly is Enclose for a certificate. It returns the last bounds found, even with an error, or nil.
func EncloseStrictly(c *component.Component, picks []int32, p interval.Precision, budget *Budget) (last *Enclosure, err error) {
	err = enclose(c, picks, p, true, budget, func(e *Enclosure, _ bool) { last = e })
	return last, err
}

// Shortened returns the enclosure whose very numbers are Lower and Upper, if there is one as good, or else nil.
func (e *Enclosure) Shortened(budget *Budget) *Enclosure {
	long, isPair := e.claim.(pairClaim)
	if !isPair {
		return nil
	}
	n := len(e.Picks)
	short := pairClaim{long.c, vector{offset: make([]pair, n)}, vector{offset: make([]pair, n)}}
	for s := range n {
		short.lower.offset[s].high, short.upper.offset[s].high = long.lower.at(s), long.upper.at(s)
	}
	shortened, err := check(long.c, e.Picks, short, budget)
	if err != nil {
		return nil
	}
	for s := range n {
		shortened.Lower[s], shortened.Upper[s] = long.lower.at(s), long.upper.at(s)
	}
	return shortened
}

// Unrounded returns the numbers that passed the check at a state. They lie within Lower and Upper.
func (e *Enclosure) Unrounded(s int32) (lower, upper *big.Float) { return e.claim.unrounded(s) }

func (p wideClaim) unrounded(s int32) (lower, upper *big.Float) { return p.lower[s].f, p.upper[s].f }

func (p pairClaim) unrounded(s int32) (lower, upper *big.Float) {
	return p.lower.sum(s), p.upper.sum(s)
}

func (x vector) sum(s int32) *big.Float {
	const anyFloats = 2200 // bits that hold a sum of floats exactly
	var term big.Float
	sum := new(big.Float).SetPrec(anyFloats).SetFloat64(x.shift)
	sum.Add(sum, term.SetFloat64(x.offset[s].high))
	return sum.Add(sum, term.SetFloat64(x.offset[s].low))
}

// allow moves a term of a strict claim by the allowance, the way that it is rounded.
func (p wideClaim) allow(term *big.Float) *big.Float {
	if !p.strict {
		return term
	}
	if term.Sign() > 0 == (term.Mode() == big.ToPositiveInf) {
		return term.Mul(term, big.NewFloat(1+allowance))
	}
	return term.Mul(term, big.NewFloat(1-allowance))
}

// bound solves for the lower bound, under the sign −1, or for the upper. A strict one is that of the game in which
// each number leans toward that side. Which way that is depends on the bound, so it may take a few rounds.
func (w *wideSolver) bound(sign int, picks []int32, solve func(*system[wide], []int32) ([]wide, error)) ([]wide, error) {
	const rounds = 12
	if !w.strict {
		return solve(w.literal, picks)
	}
	x := w.estimate
	for range rounds {
		y, err := w.system(w.leaning(x, sign))
		if err == nil {
			x, err = solve(y, picks)
		}
		if err != nil || w.holds(x, sign, picks) {
			return x, err
		}
	}
	return nil, ErrPrecision
}

// leaning returns the bias toward the successors whose x is on one side of a state's own.
func (w *wideSolver) leaning(x []wide, sign int) func(wide, int, int32) wide {
	more, less := w.fee.of(1+2*allowance), w.fee.of(1-2*allowance)
	return func(number wide, s int, to int32) wide {
		side := number.sign()
		if to != toReward {
			if at := w.c.Position(to); at >= 0 {
				side = x[at].f.Cmp(x[s].f)
			} else {
				side = w.payoff(to).f.Cmp(x[s].f)
			}
		}
		if side == sign {
			return number.mul(more)
		}
		return number.mul(less)
	}
}

// holds reports whether x meets the strict inequalities of one side.
func (w *wideSolver) holds(x []wide, sign int, picks []int32) bool {
	c, claim := w.c, wideClaim{w.c, x, x, true}
	return !slices.ContainsFunc(c.States(), func(s int32) bool {
		for choice := c.ChoiceStart[s]; choice < c.ChoiceStart[s+1]; choice++ {
			needed := choice == picks[s] || c.Reacher[s] == (sign > 0)
			if needed && (sign < 0 && claim.rises(s, choice) < 0 || sign > 0 && !claim.holds(s, choice)) {
				return true
			}
		}
		return false
	})
}
