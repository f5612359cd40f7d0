package solver

import (
	"errors"
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/concurrent"
	"github.com/sgnb/sgnb/solver/internal/induction"
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/method"
)

func newInduction(g *game.Game, o Objective, settings Settings) *induction.Induction {
	played := interval.Game{
		Graph: arena(g, o.Maximizing), Probability: g.Raw().Probability, Rewards: o.rewards(g),
		Ceiling: o.ceiling(), Tiny: settings.tiny(),
	}
	steps := induction.Objective{Goal: o.Goal, Avoid: o.Avoid, Safety: o.Safety, FirstStep: o.FirstStep, LastStep: o.LastStep}
	if o.signed(g) {
		played.Floor = math.Inf(-1)
	}
	if o.Measure == InstantReward {
		steps.Instant, played.Rewards = played.Rewards, &game.Rewards{}
	}
	return induction.New(played, steps)
}

// mixSteps makes d solve a matrix game at each state, and returns where it leaves the mixes of a step.
func mixSteps(d *induction.Induction, result *Result) [2]concurrent.Mixes {
	g := concurrent.New(&d.Game, result.Game, result.Objective.Maximizing)
	slack := concurrent.Slack(result.Settings.precision(result.Objective.Measure))
	d.Mixed = func(s int32) (lower, upper float64) { return g.Step(s, slack) }
	return g.Mixes
}

func stepView(d *induction.Induction) view {
	return view{
		bounds:   func(s int) (lower, upper float64) { return d.SureLower[s], d.SureUpper[s] },
		describe: func(step *Step, _ []int) { step.Gap = interval.WidestGap(d.SureLower, d.SureUpper, d.Game.Ceiling) },
	}
}

// solveBySteps solves an objective that depends on the step.
func solveBySteps(result *Result, m *monitor, p plan) error {
	g, exactly := result.Game, result.Settings.Method == Exact
	d := newInduction(g, result.Objective, result.Settings)
	d.Budget = m.exactBudget(p.tie.work(g.NumStates()))
	if p.strategies || exactly {
		d.Record = func(from int, choices []int32) (err error) {
			result.choices, err = result.choices.precededBy(from, choices)
			return err
		}
	}
	m.begin(stepView(d), g.NumStates(), func(i int) int { return i })
	if err := startInduction(d, result, m, p); err != nil {
		return err
	}
	var long *longBound
	if d.Monotone() && !exactly && result.Objective.LastStep >= longSteps {
		long = newLongBound(d, result, m, p)
		d.Shortcut = long.closes
	}
	since := m.iterations
	finished, err := d.Solve(m)
	m.Credit(method.Use{Technique: method.BySteps, States: g.NumStates(), Example: int32(g.Initial()), Since: since})
	result.Lower, result.Upper = d.SureLower, d.SureUpper
	slices.Reverse(result.choices)
	switch {
	case long != nil && long.closed:
		long.report()
	case finished && p.strategies:
		// The choices are sure of these bounds, and not of any closer ones.
		result.Lower, result.Upper, result.Rational = d.Game.Lower, d.Game.Upper, d.Rational
	case finished:
		result.Rational = d.Rational
		for s, lower := range d.Game.Lower {
			result.Lower[s], result.Upper[s] = max(result.Lower[s], lower), min(result.Upper[s], d.Game.Upper[s])
		}
	}
	if err != nil && !errors.Is(err, ErrTooLarge) {
		return exactFailure(err)
	}
	return err
}

// startInduction completes the values that d starts from.
func startInduction(d *induction.Induction, result *Result, m *monitor, p plan) error {
	if !result.Objective.Bounded {
		return solveTail(d, result, m, p)
	}
	if m.ask(); result.Settings.Method != Exact || m.Halted() {
		return nil
	}
	if err := checkExactStates(d.Game.NumStates()); err != nil {
		return err
	}
	d.StartExactly()
	return nil
}

// solveTail solves the objective without a last step, which is what holds from FirstStep on.
func solveTail(d *induction.Induction, result *Result, m *monitor, p plan) error {
	tail := &Result{}
	settings := result.Settings
	settings.Epsilon /= 2 // leaves room for the rounding in the steps before
	m.held = true
	if p.tie != nil {
		p.tie = &tie{hasty: p.tie.hasty} // its bounds are not those of the tail
	}
	r := newRun(result.Game, result.Objective, settings, m)
	err := r.solve(p)
	r.report(tail)
	d.Game.Lower, d.Game.Upper, d.Rational = tail.Lower, tail.Upper, tail.Rational
	if d.Record != nil {
		result.choices = schedule{{result.Objective.FirstStep, r.choices}}
	}
	return err
}
