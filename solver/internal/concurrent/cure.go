package concurrent

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/matrix"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// cure is the memory of strategy iteration.
type cure struct {
	draft
	// guess holds values to play against, and trial the mixes that do.
	guess []float64
	trial [2]Mixes
	// estimate is where Newton's method has got to, for each member.
	estimate []float64
}

// treat proposes mixes for a component, and takes the bounds that they are proved to secure.
//
// A side does best against values a little worse for it than the true ones: they make it prefer a good way out
// to waiting, however rarely it must then risk a move. So it plays against several guesses at such values.
func (v *Solver) treat(c *component) {
	defer v.monitor.Phase(v.monitor.Phase(method.InCure))
	if v.cure.guess == nil {
		v.cure.guess = make([]float64, v.NumStates())
		for p, m := range v.Mixes {
			v.cure.trial[p] = Mixes{m.Start, slices.Clone(m.Chances)}
		}
	}
	first, keeper := !c.cured, v.Reacher.other()
	c.cost, c.accuracy = 0, v.share
	if v.Cure && len(c.members) == 1 && first && v.monitor.Proceed(int(c.size)) {
		v.bisect(c)
		v.endIteration(c)
	}
	try := func(p Side, propose func(*component, Side) Mixes) {
		if !v.solved(c) && v.monitor.Proceed(int(c.size)) {
			v.prove(c, p, propose(c, p))
			v.endIteration(c)
		}
	}
	if c.cured = true; slices.ContainsFunc(c.members, func(s int32) bool { return v.Upper[s] > math.MaxFloat64 }) {
		try(Low, v.present)
	}
	if !v.Cure {
		// This takes the place of deflation.
		try(keeper, v.nearOpponent)
		return
	}
	if first {
		v.cure.estimate, c.stride, c.move = v.cure.estimate[:0], 1, math.Inf(1)
		for _, s := range c.members {
			v.cure.estimate = append(v.cure.estimate, v.bounds(v.Reacher)[s])
		}
	}
	proposals := [...]func(*component, Side) Mixes{v.nearEstimate, v.present, v.nearOpponent, v.halfway}
	for k, propose := range proposals {
		if v.solved(c) {
			return
		}
		record := &c.records[k]
		if record.rest > 0 && c.idle == 0 {
			record.rest--
			continue
		}
		before, cost := v.standing(c), c.cost
		c.accuracy = max(v.share, min(before.widest, 1)/1024)
		try(v.Reacher, propose)
		try(keeper, propose)
		rate := v.standing(c).gainSince(before) / float64(max(c.cost-cost, 1))
		if rate < c.rate/2 {
			record.failures++
			record.rest = min(record.failures, 4)
			continue
		}
		// What has done very well gets the next turn too. Otherwise the others must match it.
		if record.failures, c.helped = 0, c.helped || rate > c.rate; v.standing(c).sum < before.sum/8 {
			return
		}
		c.rate = max(c.rate, rate)
	}
}

// present proposes the mixes that the sweeps have chosen, as in Hoffman and Karp's strategy iteration.
func (v *Solver) present(_ *component, p Side) Mixes { return v.Mixes[p] }

// nearOpponent proposes mixes for the case that the other side's bound has arrived. They drop
// moves that are rare, as these may be owed only to its error, and a waiting reacher would exploit them.
func (v *Solver) nearOpponent(c *component, p Side) Mixes {
	mixes := v.against(c, p, func(_ int, s int32) float64 { return v.worse(p, v.bounds(p.other())[s]) })
	if p == v.Reacher {
		return mixes
	}
	rare := [...]float64{1e-9, 1e-3, 1e-6}[c.round%3]
	for _, s := range c.members {
		mix := mixes.Of(s)
		most := slices.Max(mix)
		for move, chance := range mix {
			if chance < rare*most {
				mix[move] = 0
			}
		}
		matrix.Normalise(mix)
	}
	return mixes
}

// halfway proposes mixes against the middle of the bounds. In a component of one state, one side's then halve the width.
func (v *Solver) halfway(c *component, p Side) Mixes {
	return v.against(c, p, func(_ int, s int32) float64 { return v.Lower[s]/2 + v.Upper[s]/2 })
}

// nearEstimate proposes mixes after some steps of Newton's method: solve the matrix games, and then the chain of their mixes.
func (v *Solver) nearEstimate(c *component, p Side) Mixes {
	const steps, sweeps = 3, 16
	estimate, trial := v.cure.estimate, v.cure.trial
	for range steps {
		v.setGuess(c, p, func(i int, _ int32) float64 { return estimate[i] })
		// Newton's method alone often cycles. The sweeps carry its gains through the component.
		for i := range sweeps {
			for _, s := range c.members {
				_, secured := v.best(s, p, v.cure.guess)
				if v.cure.guess[s] = min(max(secured, v.Lower[s]), v.Upper[s]); i == sweeps-1 {
					v.adopt(High, trial[High].Of(s), v.Mixes[High].Of(s))
					v.adopt(Low, trial[Low].Of(s), v.Mixes[Low].Of(s))
				}
			}
		}
		v.monitor.Worked(method.InCure, sweeps*c.size/2)
		c.cost += sweeps / 2
		lower, upper := v.solveMDP(c, p, v.chain)
		if lower == nil {
			break
		}
		move := 0.0
		for i, s := range c.members {
			if estimate[i] = min(max(lower[i]/2+upper[i]/2, v.Lower[s]), v.Upper[s]); estimate[i] > math.MaxFloat64 {
				estimate[i] = v.cure.guess[s]
			}
			move = max(move, math.Abs(estimate[i]-v.cure.guess[s])/(v.scale(estimate[i])+v.Tiny))
		}
		// A step is shortened for as long as the steps do not shrink.
		if c.stride = min(2*c.stride, 1); move > 0.8*c.move && move > c.accuracy {
			c.stride = max(c.stride/4, 1.0/8)
		}
		for i, s := range c.members {
			estimate[i] += (1 - c.stride) * (v.cure.guess[s] - estimate[i])
		}
		if c.move = move; move <= v.share {
			break
		}
		c.accuracy = max(v.share, min(c.accuracy, move*move/16))
	}
	return v.against(c, p, func(i int, _ int32) float64 { return v.worse(p, estimate[i]) })
}

// chain adds the one choice that both trial mixes make in s. It is for an estimate, so rounding does no harm.
func (v *Solver) chain(s int32) {
	d, t, reward := &v.cure.draft, v.table(s, High), 0.0
	for move, x := range v.cure.trial[High].Of(s) {
		for reply, y := range v.cure.trial[Low].Of(s) {
			choice := t.choice(move, reply)
			for b := v.BranchStart[choice]; b < v.BranchStart[choice+1]; b++ {
				if chance := x * y * v.Probability[b]; chance >= matrix.Least {
					d.branch(d.nodeOf(v.Successor[b]), chance)
				}
			}
			if v.Rewards != nil {
				reward += x * y * v.Rewards.OfChoice(int(choice))
			}
		}
	}
	d.endChoice(reward)
}

// worse moves a value against a side, by a part of the width that a component may add.
func (v *Solver) worse(p Side, value float64) float64 {
	if value > math.MaxFloat64 {
		return value
	}
	return value - p.sign()*v.share/4*v.scale(value)
}

// setGuess gives the members finite values within their bounds, and the ways out the bounds of p.
func (v *Solver) setGuess(c *component, p Side, value func(i int, s int32) float64) {
	guess, bounds := v.cure.guess, v.bounds(p)
	for _, s := range c.members {
		for _, t := range v.Neighbours(s) {
			guess[t] = bounds[t]
		}
	}
	for i, s := range c.members {
		if guess[s] = min(max(value(i, s), v.Lower[s]), v.Upper[s]); guess[s] > math.MaxFloat64 {
			guess[s] = v.Lower[s]
		}
	}
}

// against returns mixes for p that are best against a guess, which a few sweeps smooth.
func (v *Solver) against(c *component, p Side, value func(i int, s int32) float64) Mixes {
	const sweeps = 3
	v.setGuess(c, p, value)
	guess, trial := v.cure.guess, v.cure.trial[p]
	for i := range sweeps {
		for _, s := range c.members {
			v.load(s, p, guess)
			if p == High && v.Rewards != nil {
				v.favourRewards(s)
			}
			v.matrix.Solve()
			secured := v.secured(p, v.matrix.Mix[p])
			old := trial.Of(s)
			if guess[s] = min(max(secured, v.Lower[s]), v.Upper[s]); i == 0 {
				old = v.Mixes[p].Of(s)
			}
			v.adopt(p, trial.Of(s), old)
		}
	}
	v.monitor.Worked(method.InCure, sweeps*c.size)
	return trial
}

// favourRewards breaks the ties of the loaded matrix towards rewards. One that is lost in rounding can still add up.
func (v *Solver) favourRewards(s int32) {
	const trifle = 0x1p-42
	t := v.table(s, High)
	for k := range v.matrix.Entries {
		if entry := &v.matrix.Entries[k]; *entry < interval.Largest && v.Reward(s, t.choice(k/t.others, k%t.others)) > 0 {
			*entry += *entry * trifle
		}
	}
}

// adopt sets mix to the solution of the matrix game, or to old if that does as well and the side
// must beware of circling: the reacher, and one who pays rewards that may be too small to show.
func (v *Solver) adopt(p Side, mix, old []float64) {
	const noise = 0x1p-47
	fresh := v.matrix.Mix[p]
	if (p == v.Reacher || v.Rewards != nil && p == Low) && !p.prefers(v.secured(p, fresh)*(1-p.sign()*noise), v.secured(p, old)) {
		fresh = old
	}
	copy(mix, fresh)
}

func (v *Solver) solveMDP(c *component, p Side, choose func(s int32)) (lower, upper []float64) {
	// A sweep here costs several of an MDP, and making and analysing an MDP several sweeps.
	const closer, sweeps, dearer, making = 16, 1 << 12, 6, 4
	mdp, err := v.cure.build(c.members, p, choose)
	if err != nil {
		return nil, nil // too large, and so no help
	}
	lower, upper, work := v.Bound(mdp, c.accuracy/closer, sweeps<<min(c.round, 4))
	c.cost += making + int(work/c.size/dearer)
	return lower, upper
}

// prove narrows the bounds of p to what some mixes secure, and keeps those where they are better.
func (v *Solver) prove(c *component, p Side, mixes Mixes) {
	sure, most := v.solveMDP(c, p, func(s int32) {
		t, replies := v.table(s, p), v.table(s, p.other())
		for reply := range t.others {
			// Low never risks infinity.
			if p == Low || v.Rewards == nil || replies.always(reply, func(c int32) bool { return !v.Ruinous(c) }) {
				v.cure.mixed(&t, mixes.Of(s), reply)
			}
		}
	})
	if sure == nil {
		return
	}
	if p == Low {
		sure, most = most, sure
	}
	// Mixes that were checked together are safest together.
	bounds, whole := v.bounds(p), true
	for i, s := range c.members {
		whole = whole && !p.prefers(v.worse(p, bounds[s]), sure[i])
	}
	for i, s := range c.members {
		if whole || p.prefers(sure[i], v.held[p][s]) {
			copy(v.Mixes[p].Of(s), mixes.Of(s))
			v.held[p][s] = sure[i] + p.sign()*min(c.accuracy*v.scale(sure[i]), math.Abs(most[i]-sure[i]))
			if sure[i] > math.MaxFloat64 {
				v.held[p][s] = sure[i]
			}
		}
		if p.prefers(sure[i], bounds[s]) {
			bounds[s] = sure[i]
		}
	}
}
