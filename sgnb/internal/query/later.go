package query

import (
	"context"

	"github.com/sgnb/sgnb/solver"
)

// After returns the result for play that has already made some steps. Unless the
// objective depends on the step, that is a's own; otherwise it takes another run.
func (a *Answer) After(ctx context.Context, steps int) (*solver.Result, error) {
	if o := a.Result.Objective; steps == 0 || !o.Bounded && o.FirstStep == 0 {
		return a.Result, nil
	}
	settings := a.Result.Settings
	settings.Trace, settings.Progress, settings.Enough = nil, nil, nil
	if settings.Method == solver.Exact && a.Result.Rational == nil {
		settings.Method = solver.SVI // its fractions might not be the model's
	}
	var ends []*solver.Result
	for _, o := range a.Objectives {
		end, err := solver.Solve(ctx, a.Result.Game, after(o, steps), settings)
		if err != nil {
			return nil, err
		}
		ends = append(ends, end)
	}
	if len(ends) == 1 {
		return ends[0], nil
	}
	return solver.Between(ends[0], ends[1])
}

func after(o solver.Objective, steps int) solver.Objective {
	o.FirstStep, o.LastStep = max(o.FirstStep-steps, 0), max(o.LastStep-steps, 0)
	return o
}

// Ending says why play that is in state after some steps is over, and is empty if it may go on.
func (a *Answer) Ending(state, steps int) (reason string) {
	for _, o := range a.Objectives {
		other := reason
		switch o = after(o, steps); {
		case o.Goal.Has(state) && (o.FirstStep == 0 || o.Safety):
			reason = "it is a target"
		case o.Avoid.Has(state) && (o.FirstStep == 0 || !o.Safety):
			reason = "it is a state to avoid"
		case o.Bounded && o.LastStep == 0:
			reason = "no steps are left"
		default:
			return ""
		}
		if other != "" && other != reason {
			return "how it ends hangs on a condition that is undecided"
		}
	}
	return reason
}
