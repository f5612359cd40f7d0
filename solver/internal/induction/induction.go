// Package induction solves an objective that depends on the step, from the last
// step back to the first.
package induction

import (
	"math/big"
	"sync"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/direct"
	"github.com/sgnb/sgnb/solver/internal/fraction"
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// Objective is the event whose probability is wanted or, if the game has rewards,
// when they stop. The fields mean what they do in solver.Objective, and LastStep
// is 0 if there is none.
type Objective struct {
	Goal, Avoid         game.Set
	Safety              bool
	FirstStep, LastStep int
	// Instant, if not nil, pays its reward for the state at the last step.
	Instant *game.Rewards

	goalValue float64
}

// valueAt says whether play that is in state at a step is decided, and how.
func (o *Objective) valueAt(state, step int) (value float64, decided bool) {
	counts := step >= o.FirstStep
	if o.Goal.Has(state) && (counts || o.Safety) {
		return o.goalValue, true
	}
	return 0, o.Avoid.Has(state) && (counts || !o.Safety)
}

// Induction is one pass back through the steps. Its exported fields may be set before it begins.
type Induction struct {
	// Game holds the bounds for play that is at the step reached so far. Its
	// reacher is the maximizing player, and its values are those of the objective. Its Floor is −Inf if a reward is negative.
	Game interval.Game
	// SureLower and SureUpper are what can be said of the values at step 0 before the induction gets there.
	SureLower, SureUpper []float64
	// Rational, if not nil, holds the exact values at the step reached. Budget pays for them.
	Rational []*big.Rat
	Budget   *direct.Budget
	// Coarse keeps only whether a value is 0, the ceiling or in between.
	Coarse bool
	// Mixed, if not nil, bounds the value of a state of a concurrent game from Game's bounds. There are no choices then.
	Mixed func(s int32) (lower, upper float64)
	// Record, if not nil, is shown the choices that hold from a step until the
	// one that it was last shown. It must copy them.
	Record func(from int, choices []int32) error
	// Shortcut, if not nil, is told after each step how many are done. It may narrow the sure
	// bounds on the side that more steps move towards, and ends the induction by returning true.
	// The objective must be monotone.
	Shortcut func(done int) bool

	objective            Objective
	nextLower, nextUpper []float64
	picks                []int32
	known                fraction.Cache
}

// New gives g the values at the last step. Without a last step, the caller must
// replace them by bounds for play from FirstStep on.
func New(g interval.Game, o Objective) *Induction {
	n := g.NumStates()
	g.Lower, g.Upper = make([]float64, n), make([]float64, n)
	if g.Rewards == nil {
		o.goalValue = 1
	}
	d := &Induction{
		Game: g, objective: o, known: fraction.Cache{},
		nextLower: make([]float64, n), nextUpper: make([]float64, n),
		SureLower: make([]float64, n), SureUpper: make([]float64, n),
	}
	for s := range n {
		value, decided := o.valueAt(s, o.FirstStep)
		if !decided && o.Safety {
			value = 1
		}
		g.Lower[s], g.Upper[s], d.SureLower[s], d.SureUpper[s] = value, value, g.Floor, g.Ceiling
		if value, decided = o.valueAt(s, 0); decided {
			d.SureLower[s], d.SureUpper[s] = value, value
		}
	}
	if o.Instant != nil {
		margin := interval.Margin{Relative: 2 * interval.Representation, Tiny: g.Tiny}
		for s, reward := range o.Instant.State {
			if reward > 0 {
				g.Lower[s], g.Upper[s] = max(0, margin.Down(reward)), margin.Up(reward)
			} else if reward < 0 {
				g.Lower[s], g.Upper[s] = margin.Down(reward), min(0, margin.Up(reward))
			}
		}
	}
	return d
}

// StartExactly gives Rational the values at the last step.
func (d *Induction) StartExactly() {
	d.Rational = make([]*big.Rat, d.Game.NumStates())
	for s, value := range d.Game.Lower {
		if d.objective.Instant != nil {
			value = d.objective.Instant.OfState(s)
		}
		d.Rational[s] = new(big.Rat).Set(d.known.Of(value))
		d.Game.Lower[s], d.Game.Upper[s] = fraction.Enclose(d.Rational[s])
	}
}

// Solve steps back to step 0, and reports whether it got there. An error is Record's or Budget's.
//
// After a shortcut, the last choices hold for all the steps before. Under them the
// bounds that more steps improve do not get worse in expectation, so they still hold.
func (d *Induction) Solve(m method.Monitor) (finished bool, err error) {
	o := d.objective
	m.Phase(method.InSteps)
	if d.Record != nil || d.Rational != nil {
		d.picks = make([]int32, d.Game.NumStates())
	}
	last := max(o.LastStep, o.FirstStep)
	if d.Coarse && o.Instant == nil && last > o.FirstStep {
		d.spread(m)
		last = o.FirstStep
	}
	for step := last - 1; step >= 0; step-- {
		if !m.Proceed(len(d.Game.Successor)) {
			return false, nil
		}
		changed := d.stepBack(step)
		m.Worked(method.InSteps, int64(len(d.Game.Successor)))
		if d.Rational != nil {
			if changed, err = d.stepBackExactly(step); err != nil {
				return false, err
			}
		}
		// Values that a step leaves alone stay so, until the objective changes at FirstStep.
		if !changed && step >= o.FirstStep {
			step = o.FirstStep
		} else if !changed {
			step = 0
		}
		d.noteSure()
		cut := step > 0 && d.Shortcut != nil && d.Shortcut(o.LastStep-step)
		if cut {
			step = 0
		}
		if d.Record != nil {
			if err := d.Record(step, d.picks); err != nil {
				return false, err
			}
		}
		if m.Tick(); step == 0 {
			return !cut, nil
		}
	}
	return !m.Halted(), nil
}

// Follow goes back to step with given choices for one player: the maximizing one, or the other.
func (d *Induction) Follow(step int, maximizing bool, choices []int32) {
	later := d.Game
	d.stepBack(step)
	for s, choice := range choices {
		if _, decided := d.objective.valueAt(s, step); !decided && later.Reacher[s] == maximizing {
			d.Game.Lower[s], d.Game.Upper[s], _ = later.Average(choice, interval.NoSkip)
		}
	}
}

// parallelSize is the number of transitions from which a second goroutine pays for itself.
const parallelSize = 100_000

// stepBack reads only the later step, so its halves can run at the same time.
func (d *Induction) stepBack(step int) (changed bool) {
	g, first, changedToo := &d.Game, int32(0), false
	var both sync.WaitGroup
	if len(g.Successor) >= parallelSize && d.Mixed == nil {
		first = int32(g.NumStates() / 2)
		both.Go(func() { changedToo = d.update(step, 0, first) })
	}
	changed = d.update(step, first, int32(g.NumStates()))
	both.Wait()
	g.Lower, d.nextLower = d.nextLower, g.Lower
	g.Upper, d.nextUpper = d.nextUpper, g.Upper
	return changed || changedToo
}

// update computes the next bounds of the states from first up to end.
func (d *Induction) update(step int, first, end int32) (changed bool) {
	g := &d.Game
	for s := first; s < end; s++ {
		lower, decided := d.objective.valueAt(int(s), step)
		upper, pick := lower, g.ChoiceStart[s]
		if !decided && d.Mixed != nil {
			lower, upper = d.Mixed(s)
		} else if !decided {
			lower, upper, pick = g.Bellman(s, interval.NoSkip)
		}
		if d.Coarse {
			lower = d.coarse(lower, upper)
			upper = lower
		}
		if d.picks != nil {
			d.picks[s] = pick
		}
		changed = changed || lower != g.Lower[s] || upper != g.Upper[s]
		d.nextLower[s], d.nextUpper[s] = lower, upper
	}
	return changed
}

// stepBackExactly redoes the last stepBack in rationals.
func (d *Induction) stepBackExactly(step int) (changed bool, err error) {
	g := &d.Game
	next := make([]*big.Rat, g.NumStates())
	for s := range int32(len(next)) {
		value, decided := d.objective.valueAt(int(s), step)
		if decided {
			next[s] = big.NewRat(int64(value), 1)
		}
		for c := g.ChoiceStart[s]; c < g.ChoiceStart[s+1] && !decided; c++ {
			worth, cost := d.worthExactly(s, c)
			if next[s] == nil || worth.Cmp(next[s]) != 0 && worth.Cmp(next[s]) > 0 == g.Reacher[s] {
				next[s], d.picks[s] = worth, c
			}
			if err := d.Budget.Spend(cost); err != nil {
				return false, err
			}
		}
		changed = changed || next[s].Cmp(d.Rational[s]) != 0
		g.Lower[s], g.Upper[s] = fraction.Enclose(next[s])
	}
	d.Rational = next
	return changed, nil
}

// worthExactly returns the worth of a choice of s at the step before the one reached, and the work that it took.
func (d *Induction) worthExactly(s, choice int32) (worth *big.Rat, cost int) {
	g := &d.Game
	worth, total := new(big.Rat), new(big.Rat)
	for b := g.BranchStart[choice]; b < g.BranchStart[choice+1]; b++ {
		if value := d.Rational[g.Successor[b]]; value.Sign() != 0 {
			worth.Add(worth, new(big.Rat).Mul(d.known.Of(g.Probability[b]), value))
			cost += direct.RationalCost(value)
		}
	}
	// Until the goal is within reach, there is nothing to divide. Later the divisor is mostly 1.
	if worth.Sign() != 0 {
		for _, p := range g.Probability[g.BranchStart[choice]:g.BranchStart[choice+1]] {
			total.Add(total, d.known.Of(p))
		}
		if cost += direct.RationalCost(total); total.Num().Cmp(total.Denom()) != 0 {
			cost += direct.RationalCost(worth.Quo(worth, total))
		}
	}
	if g.Rewards != nil {
		worth.Add(worth, d.known.Of(g.Rewards.OfState(int(s))))
		worth.Add(worth, d.known.Of(g.Rewards.OfChoice(int(choice))))
		cost += direct.RationalCost(worth)
	}
	return worth, cost + direct.RationalCost(total)
}

// Monotone reports whether more steps only help to reach a goal or to earn, or only endanger safety.
func (d *Induction) Monotone() bool {
	return d.objective.FirstStep == 0 && d.objective.Instant == nil && d.Game.Floor == 0
}

// noteSure takes one side of the bounds as sure. Rounding is monotone too, so that side never widens.
// The solutions of matrix games are not.
func (d *Induction) noteSure() {
	switch {
	case !d.Monotone():
	case d.Mixed != nil && d.objective.Safety:
		for s, upper := range d.Game.Upper {
			d.SureUpper[s] = min(d.SureUpper[s], upper)
		}
	case d.Mixed != nil:
		for s, lower := range d.Game.Lower {
			d.SureLower[s] = max(d.SureLower[s], lower)
		}
	case d.objective.Safety:
		d.SureUpper = d.Game.Upper
	default:
		d.SureLower = d.Game.Lower
	}
}
