package concurrent

import (
	"math"
	"slices"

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
		v.cure.estimate = v.cure.estimate[:0]
		for _, s := range c.members {
			v.cure.estimate = append(v.cure.estimate, v.bounds(v.Reacher)[s])
		}
	}
	for _, propose := range []func(*component, Side) Mixes{v.nearEstimate, v.present, v.nearOpponent, v.halfway} {
		before := v.standing(c)
		try(v.Reacher, propose)
		try(keeper, propose)
		if now := v.standing(c); now.infinite == 0 && now.sum < before.sum/8 {
			return
		}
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
	const steps = 3
	estimate, trial := v.cure.estimate, v.cure.trial
	for range steps {
		v.setGuess(c, p, func(i int, _ int32) float64 { return estimate[i] })
		for _, s := range c.members {
			v.load(s, p, v.cure.guess)
			v.matrix.Solve()
			for _, q := range sides {
				v.adopt(q, trial[q].Of(s), v.Mixes[q].Of(s))
			}
		}
		lower, upper := v.solveMDP(c, p, v.chain)
		if lower == nil {
			break
		}
		moved := false
		for i, s := range c.members {
			estimate[i] = min(max(lower[i]/2+upper[i]/2, v.Lower[s]), v.Upper[s])
			moved = moved || math.Abs(estimate[i]-v.cure.guess[s]) > v.share*v.scale(estimate[i])
		}
		if !moved {
			break
		}
	}
	return v.against(c, p, func(i int, _ int32) float64 { return v.worse(p, estimate[i]) })
}

// chain adds the one choice that both trial mixes make in s.
func (v *Solver) chain(s int32) {
	d, t := &v.cure.draft, v.table(s, High)
	for move, x := range v.cure.trial[High].Of(s) {
		for reply, y := range v.cure.trial[Low].Of(s) {
			if x*y >= matrix.Least {
				d.branch(d.add(t.choice(move, reply)), x*y)
			}
		}
	}
	d.endChoice(0)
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
			_, secured := v.best(s, p, guess)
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

// adopt sets mix to the solution of the matrix game, or to old if the reacher does as well with that.
func (v *Solver) adopt(p Side, mix, old []float64) {
	const noise = 0x1p-47
	fresh := v.matrix.Mix[p]
	if p == v.Reacher && !p.prefers(v.secured(p, fresh)*(1-p.sign()*noise), v.secured(p, old)) {
		fresh = old
	}
	copy(mix, fresh)
}

func (v *Solver) solveMDP(c *component, p Side, choose func(s int32)) (lower, upper []float64) {
	const closer, sweeps = 16, 1 << 12
	mdp, err := v.cure.build(c.members, p, choose)
	if err != nil {
		return nil, nil // too large, and so no help
	}
	return v.Bound(mdp, v.share/closer, sweeps<<min(c.round, 4))
}

// prove narrows the bounds of p to what some mixes secure, and keeps those where they are better.
func (v *Solver) prove(c *component, p Side, mixes Mixes) {
	if v.cure.place == nil {
		v.inherited(nil)
	}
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
			v.held[p][s] = sure[i] + p.sign()*min(v.share*v.scale(sure[i]), math.Abs(most[i]-sure[i]))
			if sure[i] > math.MaxFloat64 {
				v.held[p][s] = sure[i]
			}
		}
		if p.prefers(sure[i], bounds[s]) {
			bounds[s] = sure[i]
		}
	}
}
