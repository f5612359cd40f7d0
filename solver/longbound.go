package solver

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/induction"
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/method"
)

const (
	// longSteps is the least step bound for which the unbounded value is worth a try.
	longSteps = 1024
	// The first try comes after firstTry steps, and each of the others after retry times as many.
	firstTry, retry = 16, 8
	// A try may sweep stakes times for each step that is done, but only once for as many that are left.
	stakes = 64
	// cheapInduction is the number of updates of transitions that take about a tenth of a second.
	cheapInduction = 1 << 24
)

// longBound ends an induction early. The value within a bound lies between that
// within fewer steps and that without a bound, and these two close in.
type longBound struct {
	induction *induction.Induction
	result    *Result
	monitor   *monitor
	plan      plan
	// relative says that small values must keep their digits, and precision is how close the bounds must come.
	relative  bool
	precision interval.Precision

	// done counts the steps so far, and the next try comes when that is due.
	done, due int
	// unbounded is the result without the bound, once that has converged.
	unbounded *Result
	// secured, if not nil, is what the reacher's unbounded strategy achieves in time, and is close enough.
	secured []float64
	// wide is the first state whose bounds were too wide when last looked at.
	wide   int
	closed bool
}

func newLongBound(d *induction.Induction, result *Result, m *monitor, p plan) *longBound {
	l := &longBound{induction: d, result: result, monitor: m, plan: p, due: firstTry}
	settings, steps := result.Settings, result.Objective.LastStep
	if limit := settings.MaxIterations; limit > 0 && limit < steps {
		l.due = min(l.due, limit)
	} else if steps <= cheapInduction/len(d.Game.Successor) {
		// The steps would give all the digits of a rare event, which are not worth losing to save so little.
		settings.Relative = true
	}
	l.relative, l.precision = settings.Relative, settings.precision(result.Objective.Measure)
	return l
}

// closes reports whether the bounds are close enough after some steps.
func (l *longBound) closes(done int) bool {
	if l.done = done; done == l.due {
		l.try(done)
	}
	if d := l.induction; l.unbounded != nil && l.secured == nil {
		for l.wide < len(d.SureLower) && l.precision.Met(d.SureLower[l.wide], d.SureUpper[l.wide]) {
			l.wide++
		}
	}
	l.closed = l.secured != nil || l.wide == len(l.induction.SureLower)
	return l.closed
}

// try solves without the bound, and takes from that one side of the sure bounds.
func (l *longBound) try(done int) {
	defer l.monitor.Phase(l.monitor.Phase(method.InUnbounded))
	d, o := l.induction, l.result.Objective
	if l.plan.sweeps = (o.LastStep - done) / stakes; stakes*done < l.plan.sweeps {
		l.plan.sweeps, l.due = stakes*done, retry*done
	}
	o.Bounded, o.LastStep = false, 0
	unbounded := l.solve(l.result.Game, o, Settings{Epsilon: l.result.Settings.Epsilon / 8}, true)
	if unbounded == nil {
		return
	}
	for s := range d.SureLower {
		if o.Safety {
			d.SureLower[s] = max(d.SureLower[s], unbounded.Lower[s])
		} else {
			d.SureUpper[s] = min(d.SureUpper[s], unbounded.Upper[s])
		}
	}
	if !unbounded.Status.interrupted() {
		l.due = 0
	}
	if unbounded.Status == Converged {
		if l.unbounded = unbounded; !unbounded.Game.Concurrent() {
			l.secured = l.secure()
		}
	}
}

// solve makes one run of a try, or returns nil. Its progress is that of the induction.
func (l *longBound) solve(g *game.Game, o Objective, settings Settings, strategies bool) *Result {
	outer := l.result.Settings
	settings.Epsilon, settings.Relative, settings.MaxIterations = max(settings.Epsilon, minEpsilon), l.relative, outer.MaxIterations
	if outer.Progress != nil {
		settings.Progress = func(Progress) { l.monitor.Stopped() }
	}
	if l.monitor.Stopped() {
		return nil
	}
	r, err := solve(l.monitor.ctx, g, o, settings, plan{strategies: strategies, direct: l.plan.direct, sweeps: l.plan.sweeps})
	if err != nil {
		return nil
	}
	l.monitor.Worked(method.InUnbounded, r.worked)
	return r
}

// secure returns what the reacher is sure of within the bound by playing as if there
// were none, or nil if that is not close enough. It needs no steps at all.
func (l *longBound) secure() []float64 {
	u, reacher := l.unbounded, l.result.Objective.reacher()
	fixed, err := u.fixed(reacher, 0)
	most := slices.Max(u.Upper)
	if u.Objective.Safety {
		most = 1
	}
	if err != nil || math.IsInf(most, 1) {
		return nil
	}
	over := game.SetWhere(len(u.Lower), func(s int) bool {
		return u.Objective.Goal.Has(s) || u.Objective.Avoid.Has(s) || u.Objective.Safety && u.Lower[s] == 1 || !u.Objective.Safety && u.Upper[s] == 0
	})
	allowed := math.Inf(1)
	for s, lower := range u.Lower {
		if !over.Has(s) {
			allowed = min(allowed, l.precision.At(lower))
		}
	}
	const ample = 64
	loss := most*l.chanceToLast(fixed, over, allowed/ample/most) + l.result.Settings.tiny()
	if !(loss <= allowed) {
		return nil
	}
	played := u
	if fixed.NumChoices() < u.Game.NumChoices() {
		if played = l.solve(fixed, u.Objective, Settings{Epsilon: u.Settings.Epsilon}, false); played == nil {
			return nil
		}
	}
	secured, limits := slices.Clone(played.side(reacher)), u.side(opponent(reacher))
	for s, value := range secured {
		switch {
		case over.Has(s):
			secured[s] = limits[s]
		case u.Objective.Safety:
			secured[s] = min(1, math.Nextafter(value+loss, 2))
		default:
			secured[s] = max(0, math.Nextafter(value-loss, -1))
		}
		if !l.precision.Met(min(secured[s], limits[s]), max(secured[s], limits[s])) {
			return nil
		}
	}
	return secured
}

// chanceToLast bounds the chance that play in g stays out of a set until the last step. It looks for no bound below small.
//
// If no state expects more than T further steps, each step takes at least 1/T of what is
// expected. After k steps at most T·exp(−k/T) are, and play that is not over has one to go.
func (l *longBound) chanceToLast(g *game.Game, over game.Set, small float64) float64 {
	const roughly, spare = 0.01, 1.001 // spare covers the rounding here
	chance := func(steps float64) float64 {
		steps = max(1, steps) * spare
		// It must not underflow, as it may be multiplied by a huge reward.
		return min(1, max(0x1p-1022, spare*steps*math.Exp(-float64(l.result.Objective.LastStep)/steps)))
	}
	timed, err := g.WithRewards(game.Rewards{State: slices.Repeat([]float64{1}, g.NumStates())})
	if err != nil {
		return 1
	}
	next := 0
	enough := func(bounds func(state int) (lower, upper float64)) bool {
		for ; next < g.NumStates(); next++ {
			if _, upper := bounds(next); !(chance(upper) <= small) {
				return false
			}
		}
		return true
	}
	o := Objective{Measure: RewardToGoal, Goal: over, Maximizing: opponent(l.result.Objective.reacher())}
	steps := l.solve(timed, o, Settings{Epsilon: roughly, Enough: enough}, false)
	if steps == nil {
		return 1
	}
	return chance(slices.Max(steps.Upper))
}

// report completes the result of an induction that it has ended.
func (l *longBound) report() {
	r := l.result
	l.monitor.Credit(method.Use{
		Technique: method.ByUnbounded, States: len(r.Lower), Example: int32(r.Game.Initial()), Since: l.monitor.iterations,
	})
	side := r.side(r.Objective.reacher())
	for s, secured := range l.secured {
		// A strategy is sure of its own bounds only.
		if l.plan.strategies || secured < side[s] == r.Objective.Safety {
			side[s] = secured
		}
	}
	if l.plan.strategies {
		if r.unbounded = l.unbounded; l.secured != nil {
			r.choices = l.unbounded.choices
		}
		return
	}
	// The steps left out would have shown which values are exactly 0 or 1.
	if zero, one, err := Certain(l.monitor.ctx, r.Game, r.Objective); err == nil {
		for _, s := range zero.States() {
			r.Upper[s] = 0
		}
		for _, s := range one.States() {
			r.Lower[s] = 1
		}
	}
}
