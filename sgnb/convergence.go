package sgnb

import (
	"errors"
	"fmt"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/solver/game"
)

// Convergence charts how the bounds closed. For a game of up to 64 states it goes by iteration,
// with their gap on a log axis. For a larger one it goes by work done, and shows what ran when,
// how the gaps of all the states closed, and the share of them that were settled.
//
// It takes the options Title and Focus; the default is the initial state.
func (r *Result) Convergence(options ...Option) (*charts.LineView, error) {
	c, focus, err := r.view("Convergence", "Title Focus", options)
	if err == nil {
		err = r.checkTraced(focus)
	}
	if err != nil {
		return nil, err
	}
	return charts.Convergence(r.raw, charts.ConvergenceOptions{Title: c.title, States: focus})
}

// Steps draws the state graph with a slider over the iterations, showing the
// bounds, best exits and delays. It takes the options Title and AtIteration.
func (r *Result) Steps(options ...Option) (*charts.GraphView, error) {
	r = r.Product()
	c, _, err := r.view("Steps", "Title AtIteration", options)
	if err == nil {
		err = r.checkTraced(nil)
	}
	if err != nil {
		return nil, err
	}
	return charts.Steps(r.raw, charts.StepsOptions{Title: c.title, Iteration: c.iteration})
}

func (r *Result) checkTraced(states []int) error {
	if r.isComputed() {
		return errComputedTrace
	}
	if r.raw.Trace == nil {
		return errors.New("this result has no trace; solve again without NoTrace")
	}
	traced := game.SetOf(r.raw.Trace.States...)
	for _, s := range states {
		if !traced.Has(s) {
			name := r.raw.Game.StateName(s)
			return fmt.Errorf("state %q was not traced; solve again with the option Trace(%q)", name, name)
		}
	}
	return nil
}
