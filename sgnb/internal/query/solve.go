package query

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

func stoppedEarly(status solver.Status) bool {
	return status == solver.IterationLimit || status == solver.TimeLimit || status == solver.Cancelled
}

// solve is the one call of solver.Solve, so that every run keeps to the deadline
// and gives bounds that hold for the model, not only for its floats.
func (c *checker) solve(p problem, o solver.Objective, settings solver.Settings) (*solver.Result, error) {
	if !c.deadline.IsZero() {
		settings.TimeLimit = max(time.Until(c.deadline), 1)
	}
	settings.Trace = p.task.traced(settings.Trace)
	result, err := solver.Solve(c.ctx, p.game, o, settings)
	if err == nil {
		c.accept(p, result)
	}
	return result, err
}

// accept counts a run, and makes its result one for the model.
func (c *checker) accept(p problem, result *solver.Result) {
	c.solves, c.iterations = c.solves+1, c.iterations+result.Iterations
	result.Settings.TimeLimit, result.Settings.Enough = c.settings.TimeLimit, nil
	if blurs(c.fidelity(p), result.Settings.Method) {
		if c.settings.Method == solver.Exact {
			c.warn(blurWarning)
		}
		widen(result)
	}
}

// inTime does work that takes no settings, within the deadline, and notes if that or an interrupt stopped it.
func (c *checker) inTime(work func(context.Context)) {
	ctx := c.ctx
	if !c.deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, c.deadline)
		defer cancel()
	}
	if ctx.Err() == nil {
		work(ctx)
	}
	if err := ctx.Err(); errors.Is(err, context.DeadlineExceeded) {
		c.limited = solver.TimeLimit
	} else if err != nil {
		c.limited = solver.Cancelled
	}
}

func (c *checker) mustSolve(p problem, o solver.Objective, settings solver.Settings) *solver.Result {
	result, err := c.solve(p, o, settings)
	must(err)
	return result
}

// problem is a question in the solver's terms. Undecided nested thresholds make
// it two objectives, whose values enclose the true one.
type problem struct {
	game                    *game.Game
	pessimistic, optimistic solver.Objective
	decided                 bool
	// task is set if game is its product, whose first states stand for the model's.
	task *Task
	// operand says that the value goes into an expression.
	operand bool
	// rewardFidelity is that of the rewards, if they are asked for.
	rewardFidelity model.Fidelity
	// swing is 0 unless some reward is negative. It then bounds the sum of the sizes of the rewards that count in one play.
	swing float64
}

// fidelity is that of all the numbers that the value depends on.
func (c *checker) fidelity(p problem) model.Fidelity {
	worst := max(c.model.Fidelity, p.rewardFidelity)
	if p.pessimistic.Measure == solver.Probability || worst >= model.Rounded {
		return worst
	}
	// If only its floats define one part, they define the whole.
	return min(c.model.Fidelity, p.rewardFidelity)
}

func (c *checker) value(p problem) *solver.Result {
	if p.decided {
		return c.mustSolve(p, p.pessimistic, c.settings)
	}
	settings := forPart(c.bounding("an objective that an undecided threshold leaves open"))
	return c.join(c.mustSolve(p, p.pessimistic, settings), c.mustSolve(p, p.optimistic, settings))
}

// forPart returns the settings of a run whose bounds are not those of the answer. Its
// progress says so, and it has no trace from which a chart could be drawn meanwhile.
func forPart(settings solver.Settings) solver.Settings {
	settings.Trace = nil
	if report := settings.Progress; report != nil {
		settings.Progress = func(p solver.Progress) {
			p.Phase += " for a part of the property"
			report(p)
		}
	}
	return settings
}

// bounding returns the settings, with a method that gives bounds.
func (c *checker) bounding(task string) solver.Settings {
	settings := c.settings
	if settings.Method == solver.VI {
		c.warn("the method vi has no upper bound, so svi answered " + task)
		settings.Method = solver.SVI
	}
	return settings
}

// join returns the result whose bounds and strategies hold for any objective between those of two others.
func (c *checker) join(low, high *solver.Result) *solver.Result {
	joined, err := solver.Between(low, high)
	must(err)
	if low.Status == solver.Converged && high.Status == solver.Converged && joined.Status != solver.Converged {
		joined.Status = cmp.Or(c.stopped, joined.Status)
	}
	c.ends[joined] = []solver.Objective{low.Objective, high.Objective}
	return joined
}
