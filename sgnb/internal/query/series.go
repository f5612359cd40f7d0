package query

import (
	"context"
	"math/big"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver"
)

// leastEpsilon is the closest precision that the solver takes.
const leastEpsilon = 1e-15

// precision is what a run is asked for: an epsilon or, if that is 0, the method exact.
type precision struct {
	epsilon  float64
	relative bool
}

// series holds the ever more precise runs of one objective. None that finished is made twice.
type series struct {
	*checker
	problem   problem
	objective solver.Objective
	// first holds the settings of the first run.
	first solver.Settings
	runs  []*solver.Result
	tried []precision
	// result is the last run that finished, or else the first. It is nil before that.
	result *solver.Result
	// fractions holds the exact values that are known. It may be nil, and so may any entry.
	fractions []*big.Rat
	// analysed says that the runs show all the values that are 0, 1 or infinite.
	analysed bool
	// gaveUp says that exact values took more work than a tie gets.
	gaveUp bool
}

// seriesOf readies the objectives of p, which are one unless it is undecided.
func (c *checker) seriesOf(p problem, settings solver.Settings) (low, high *series) {
	if low = (&series{checker: c, problem: p, objective: p.pessimistic, first: settings}); p.decided {
		return low, low
	}
	return low, &series{checker: c, problem: p, objective: p.optimistic, first: settings}
}

// enough is a solver.Settings.Enough.
type enough = func(bounds func(state int) (lower, upper float64)) bool

// begin makes the run at the precision that was asked for, unless one has gone as far as it can.
func (s *series) begin(stop enough) {
	if s.result == nil || s.result.Status == solver.Settled {
		s.result = s.run(s.first, stop)
	}
}

func (s *series) states() int { return s.problem.game.NumStates() }

func (s *series) bySteps() bool { return s.objective.Bounded || s.objective.FirstStep > 0 }

// distrustFloats keeps fractions of floats that do not show what was meant from
// settling a tie, or being rounded down to the wrong integer.
func (s *series) distrustFloats() {
	if p := &s.problem; p.operand && s.fidelity(*p) == model.Defining && !hasSimpleNumbers(p.game, s.objective) {
		p.rewardFidelity = model.Rounded
	}
}

func (s *series) run(settings solver.Settings, stop enough) *solver.Result {
	settings.Enough = func(bounds func(int) (float64, float64)) bool {
		// A reward of a concurrent game can be 0 or infinite in the limit alone, so only bounds rule those out.
		s.analysed = !s.bySteps() && (s.objective.Measure == solver.Probability || !s.problem.game.Concurrent())
		return stop != nil && stop(bounds)
	}
	if settings.Method == solver.Exact {
		s.distrustFloats()
	}
	result := s.mustSolve(s.problem, s.objective, settings)
	s.add(result)
	if stoppedEarly(result.Status) && (result.Status != solver.IterationLimit || s.settings.MaxIterations > 0) {
		s.limited = result.Status
	} else if result.Status == solver.Stalled && settings.Epsilon == s.first.Epsilon && s.limited == "" {
		s.limited = solver.Stalled
	}
	return result
}

func (s *series) add(result *solver.Result) {
	s.runs = append(s.runs, result)
	switch {
	case result.Status == solver.Settled:
	case result.Settings.Method == solver.Exact:
		s.tried, s.fractions = append(s.tried, precision{}), result.Rational
	default:
		s.tried = append(s.tried, precision{result.Settings.Epsilon, result.Settings.Relative})
	}
}

// tighten solves again, unless the last run was as precise or did not converge.
func (s *series) tighten(p precision, stop enough) {
	const patience, mostUpdates = 10, 1 << 30
	settings := s.result.Settings
	// Where rewards cancel, no bounds are close in relation to the value.
	p.relative = p.relative && s.problem.swing == 0
	if s.result.Status != solver.Converged || settings.Method == solver.Exact ||
		p.relative == settings.Relative && p.epsilon >= settings.Epsilon || slices.Contains(s.tried, p) {
		return
	}
	// In a concurrent game, bounds that failed to come closer once are not worth another try.
	concurrent, last := s.problem.game.Concurrent(), s.runs[len(s.runs)-1].Status
	if concurrent && (last == solver.Stalled || last == solver.IterationLimit) {
		return
	}
	settings.Epsilon, settings.Relative = p.epsilon, p.relative
	// A precision that nobody asked for must not turn a quick run into an endless one.
	// The steps of a bound get some seconds, even if the last run could do without them.
	if settings.MaxIterations == 0 {
		steps := min(s.objective.LastStep, mostUpdates/len(s.problem.game.Raw().Successor))
		if settings.MaxIterations = max(patience*s.result.Iterations+100_000, steps); concurrent {
			settings.MaxIterations = max(patience*s.result.Iterations/2+1000, steps)
		}
	}
	if result := s.run(settings, stop); result.Status == solver.Converged {
		result.Settings.MaxIterations = s.settings.MaxIterations
		s.result = result
	}
}

// best returns the result, narrowed to all that the other runs and the fractions have shown.
func (s *series) best() *solver.Result {
	if r := s.result; r.Rational == nil && (len(s.runs) > 1 || s.fractions != nil) {
		for state := range r.Lower {
			b := s.known(state)
			r.Lower[state], r.Upper[state] = b.Low, b.High
		}
	}
	return s.result
}

// solveExactly looks for the exact values of some states, or of all if that is nil,
// unless a limit has stopped the series, it has looked for all before, or the game is concurrent.
func (s *series) solveExactly(states []int, hasty bool) {
	if stoppedEarly(s.result.Status) || slices.Contains(s.tried, precision{}) || s.problem.game.Concurrent() {
		return
	}
	s.distrustFloats()
	closest := s.result
	if last := s.runs[len(s.runs)-1]; last.Status == solver.PrecisionLimit {
		closest = last
	}
	s.inTime(func(ctx context.Context) {
		values, whole, err := closest.Exactly(ctx, states, hasty)
		if must(err); whole != nil {
			whole.Settings.MaxIterations = s.settings.MaxIterations
			s.accept(s.problem, whole)
			if s.add(whole); whole.Status == solver.Converged {
				s.result = whole
			}
			return
		}
		if s.gaveUp = !hasty && ctx.Err() == nil; s.gaveUp && states == nil {
			s.tried = append(s.tried, precision{})
		}
		if !blurs(s.fidelity(s.problem), solver.Exact) && slices.ContainsFunc(values, func(r *big.Rat) bool { return r != nil }) {
			s.fractions = values
		}
	})
}
