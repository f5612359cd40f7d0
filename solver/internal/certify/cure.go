package certify

import (
	"math"
	"math/big"
	"slices"

	"github.com/sgnb/sgnb/solver/internal/component"
	"github.com/sgnb/sgnb/solver/internal/direct"
	"github.com/sgnb/sgnb/solver/internal/interval"
)

// cure gives the sweeps a start, and then lets strategy iteration take turns
// with them. It reports whether strategy iteration has bounded the component.
func (p *prover) cure(w *sweeps, share float64) bool {
	const (
		lead   = 16  // times the work of a sweep, at each turn
		trifle = 1e5 // nanoseconds
		small  = 1000
	)
	c, alone := p.component, 48
	if p.Slow && c.Size() > small {
		alone = 1
	}
	for !w.over && w.count < alone && !w.exhausted() {
		w.step()
	}
	if w.done || w.exhausted() || math.IsInf(c.Inherited, 1) {
		return false
	}
	budget := &direct.Budget{Stop: p.Stop}
	budget.More = func() bool {
		for budget.Allowed < budget.Spent && !w.done && !w.exhausted() {
			w.step()
			budget.Allowed += trifle + lead*15*int64(c.Size())
		}
		return !w.done && budget.Allowed >= budget.Spent
	}
	precision := p.Precision
	precision.Width = share
	low := enclose(c, p.picks(), precision, budget)
	high := low
	if low.Enclosure != nil && c.Inherited > 0 {
		high = enclose(p.loadGenerous(), low.Picks, precision, budget)
	}
	if w.done || high.Enclosure == nil {
		return false
	}
	p.adopt(low, high)
	return true
}

// loadGenerous returns the component with the upper bounds as the payoffs of its ways out. They are finite, so it has the same choices.
func (p *prover) loadGenerous() *component.Component {
	if p.generous == nil {
		g := *p.Game
		g.Lower = g.Upper
		p.generous = component.New(&g, false)
	}
	// A member must not look infinite, and the sweeps have more use for what they have.
	members, upper := p.component.Members, p.Game.Upper
	sofar := make([]float64, len(members))
	for i, s := range members {
		sofar[i], upper[s] = upper[s], 0
	}
	p.generous.Load(members)
	for i, s := range members {
		upper[s] = sofar[i]
	}
	return p.generous
}

// enclosure is one of package direct, if it found any. short says that its floats are the very bounds.
type enclosure struct {
	*direct.Enclosure
	short bool
}

func enclose(c *component.Component, picks []int32, p interval.Precision, budget *direct.Budget) enclosure {
	e, _ := direct.EncloseStrictly(c, picks, p, budget)
	overflows := func(x float64) bool { return !(math.Abs(x) < interval.Largest/2) }
	if e == nil || slices.ContainsFunc(e.Lower, overflows) || slices.ContainsFunc(e.Upper, overflows) {
		return enclosure{}
	}
	if short := e.Shortened(budget); short != nil {
		return enclosure{short, true}
	}
	return enclosure{e, false}
}

// adopt takes the lower bounds and the reacher's picks from one enclosure, and the rest from another.
func (p *prover) adopt(low, high enclosure) {
	g, c := p.Game, p.component
	if !low.short || !high.short {
		p.allowLong()
	}
	floor, ceiling := big.NewFloat(g.Floor), big.NewFloat(g.Ceiling)
	for i, s := range c.Members {
		g.Lower[s], g.Upper[s] = max(low.Lower[i], g.Floor), min(high.Upper[i], g.Ceiling)
		if p.Choices[s] = c.Origin[high.Picks[i]]; g.Reacher[s] {
			p.Choices[s] = c.Origin[low.Picks[i]]
		}
		if !low.short {
			if lower, _ := low.Unrounded(int32(i)); lower.Cmp(floor) > 0 {
				p.long[0][s] = lower
			}
		}
		if !high.short {
			if _, upper := high.Unrounded(int32(i)); upper.Cmp(ceiling) < 0 {
				p.long[1][s] = upper
			}
		}
	}
}
