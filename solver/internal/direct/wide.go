package direct

import (
	"math/big"
	"slices"

	"github.com/sgnb/sgnb/solver/internal/component"
	"github.com/sgnb/sgnb/solver/internal/interval"
)

// encloseWide bounds the values of a component in floats of the given number of bits.
func encloseWide(c *component.Component, picks []int32, bits uint, strict bool, budget *Budget) (*Enclosure, error) {
	const spare = 32
	fee := wide{new(big.Float).SetPrec(bits).SetInt64(1)}
	fee.f.SetMantExp(fee.f, spare-int(bits))
	w := &wideSolver{c: c, fee: fee, tolerance: fee.mul(fee.of(0.25)), strict: strict, budget: budget}
	var err error
	if w.literal, err = w.system(nil); err != nil {
		return nil, err
	}
	picks = slices.Clone(picks)
	if w.estimate, err = w.literal.solve(picks, w.tolerance); err != nil {
		return nil, err
	}
	lowerPicks := slices.Clone(picks)
	lower, err := w.bound(-1, lowerPicks, w.lower)
	if err != nil {
		return nil, err
	}
	upper, err := w.bound(+1, picks, w.upper)
	if err != nil {
		return nil, err
	}
	for s := range picks {
		if c.Reacher[s] {
			picks[s] = lowerPicks[s]
		}
	}
	return check(c, picks, wideClaim{c, lower, upper, strict}, budget)
}

// wideSolver finds the two bounds around an estimate.
type wideSolver struct {
	c              *component.Component
	fee, tolerance wide
	strict         bool
	budget         *Budget
	literal        *system[wide]
	estimate       []wide
}

func (w *wideSolver) payoff(state int32) wide { return w.fee.of(w.c.Game.Lower[state]) }

func (w *wideSolver) system(bias func(x wide, s int, to int32) wide) (*system[wide], error) {
	return newSystem(w.c, w.fee.of, w.payoff, bias, w.budget)
}

// fees are in proportion to the values, which keeps small values accurate.
func (w *wideSolver) fees(x []wide, sign float64) []wide {
	fees := make([]wide, len(x))
	for s := range x {
		fees[s] = x[s].abs().add(w.fee.of(w.c.Game.Tiny)).mul(w.fee).mul(w.fee.of(sign))
	}
	return fees
}

func (w *wideSolver) lower(y *system[wide], picks []int32) ([]wide, error) {
	y.reward = w.fees(w.estimate, -1)
	return y.solve(picks, w.tolerance)
}

func (w *wideSolver) upper(y *system[wide], picks []int32) ([]wide, error) {
	c, joined := w.c, groups(w.c.States())
	if err := joined.joinEndComponents(c, true, picks, w.budget.Stop); err != nil {
		return nil, err
	}
	q, err := joined.merge(c, true, picks)
	if err != nil {
		return nil, err
	}
	merged := &system[wide]{Graph: q.Graph, numbers: y.in(q, c), zero: y.zero, budget: w.budget}
	x := make([]wide, merged.NumStates())
	for s, node := range q.nodeOf {
		x[node] = w.estimate[s]
	}
	merged.reward = w.fees(x, 1)
	mergedPicks := make([]int32, len(x))
	for node := range mergedPicks {
		mergedPicks[node], _ = merged.best(int32(node), x)
	}
	if x, err = merged.solve(mergedPicks, w.tolerance); err != nil {
		return nil, err
	}
	upper := make([]wide, len(picks))
	for s, node := range q.nodeOf {
		upper[s] = x[node]
	}
	return upper, nil
}

// wideClaim is a claim in wide floats. Unless it is strict, it takes the stored numbers literally. It then widens its bounds.
type wideClaim struct {
	c            *component.Component
	lower, upper []wide
	strict       bool
}

// representation is the most that the representation of a component's numbers can move a
// value, which is a ratio of sums of products with one probability from each state and at
// most one reward (the Markov chain tree theorem).
func representation(c *component.Component) interval.Margin {
	return interval.Margin{Relative: 3 * float64(c.NumStates()+1) * interval.Representation, Tiny: c.Game.Tiny}
}

func (p wideClaim) rises(s, choice int32) int {
	if p.drift(s, choice, p.lower, big.ToNegativeInf) > 0 {
		return 1
	}
	return -1
}

func (p wideClaim) holds(s, choice int32) bool {
	return p.drift(s, choice, p.upper, big.ToPositiveInf) <= 0
}

func (p wideClaim) aboveFloor(s int32) bool {
	return p.upper[s].f.Cmp(big.NewFloat(p.c.Game.Floor)) >= 0
}

func (p wideClaim) bounds(s int32) (lower, upper float64) {
	lower, _ = p.lower[s].f.Float64()
	upper, _ = p.upper[s].f.Float64()
	margin := representation(p.c)
	return margin.Down(min(lower, interval.Largest)), margin.Up(max(upper, -interval.Largest))
}

// drift returns the sign of the expected change of x under a choice, plus its reward, rounded one way.
func (p wideClaim) drift(s, choice int32, x []wide, mode big.RoundingMode) int {
	g, origin := p.c.Game, p.c.Origin[choice]
	var sum, term, payoff, probability big.Float
	sum.SetPrec(x[s].f.Prec() + 64).SetMode(mode)
	term.SetPrec(sum.Prec()).SetMode(mode)
	payoff.SetPrec(sum.Prec()).SetMode(mode)
	for b := g.BranchStart[origin]; b < g.BranchStart[origin+1]; b++ {
		if at := p.c.Position(g.Successor[b]); at >= 0 {
			term.Sub(x[at].f, x[s].f)
		} else {
			term.Sub(payoff.SetFloat64(g.Lower[g.Successor[b]]), x[s].f)
		}
		if p.allow(&term); g.Rewards != nil {
			term.Add(&term, p.allow(payoff.SetFloat64(g.Sign()*g.Rewards.OfState(int(p.c.Members[s])))))
			term.Add(&term, p.allow(payoff.SetFloat64(g.Sign()*g.Rewards.OfChoice(int(origin)))))
		}
		sum.Add(&sum, term.Mul(&term, probability.SetFloat64(g.Probability[b])))
	}
	return sum.Sign()
}
