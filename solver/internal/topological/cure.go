package topological

import (
	"iter"
	"math"

	"github.com/sgnb/sgnb/solver/internal/component"
	"github.com/sgnb/sgnb/solver/internal/direct"
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// cure hands a component that converges slowly to strategy iteration. Which of the
// two is faster cannot be known beforehand, so they take turns, and the longer the
// sweeps look like taking, the more of the work is the cure's. It runs as a
// coroutine, and so loses nothing between its turns.
type cure struct {
	it        *component.Iteration
	precision interval.Precision
	monitor   method.Monitor
	budget    direct.Budget
	resume    func() (struct{}, bool)
	abandon   func()

	ended, solved bool
	technique     string
	picks         []int32

	// remaining estimates the sweeps still needed, from the widths at the last two restarts.
	remaining  float64
	lastSweeps int
	lastWidth  float64
}

// reset makes c the cure of the loaded component.
func (c *cure) reset(it *component.Iteration, p interval.Precision, m method.Monitor) {
	*c = cure{it: it, precision: p, monitor: m, lastWidth: float64(it.Component.NumStates())}
	if it.Component.Game.Rewards != nil {
		c.lastWidth = math.Inf(1)
	}
}

// observe takes note of the sum of the widths after a restart.
func (c *cure) observe(sweeps int, width float64) {
	if math.IsInf(c.lastWidth, 1) || math.IsInf(width, 1) {
		const guess = 4 // times the sweeps so far, while there is no rate to go by
		c.remaining = guess * float64(sweeps)
	} else {
		wanted := c.precision.Width
		if c.it.Component.Game.Rewards != nil {
			wanted = c.precision.At(c.it.Magnitude()) + c.it.Component.Game.Tiny
		}
		rate := math.Log(c.lastWidth/width) / float64(sweeps-c.lastSweeps)
		distance := max(1, math.Log(width/float64(c.it.Component.NumStates())/wanted))
		c.remaining = distance / max(rate, interval.Crawl)
	}
	c.lastSweeps, c.lastWidth = sweeps, width
}

// turn gives the cure its share of work after a sweep, and reports whether the component is now solved.
func (c *cure) turn(sweeps int, stuck bool) bool {
	const (
		// Every component gets alone sweeps on its own, and a small one ample: elimination is cheap there at any time.
		alone, small, ample = 32, 500, 256
		// The cure takes as long as some hundred sweeps at best, and gets at most lead times their work.
		worthwhile, lead = 256, 32
		trifle           = 20e6 // nanoseconds that nobody notices
	)
	size := c.it.Component.Size()
	sweep := c.sweepCost()
	switch {
	case stuck || size <= small && sweeps >= ample:
		return c.run(max(trifle, lead*sweep))
	case size <= small || sweeps < alone || c.remaining < worthwhile:
		return false
	}
	// A forecast can be wrong, so the cure always gets a little.
	share := min(lead, 2*c.remaining/(worthwhile+float64(c.budget.Spent)/sweep))
	return c.run(max(share, 1.0/8) * sweep)
}

// sweepCost is that of a sweep, in the units of the budget.
func (c *cure) sweepCost() float64 { return float64(100 + 3*c.it.Component.Size()) }

// run lets the cure do some more work, and keeps any bounds that pass the check.
func (c *cure) run(work float64) bool {
	if c.budget.Allowed += int64(work); c.ended || c.budget.Allowed < c.budget.Spent {
		return false
	}
	if c.resume == nil {
		c.resume, c.abandon = iter.Pull(func(yield func(struct{}) bool) {
			c.budget.More, c.budget.Stop = func() bool { return yield(struct{}{}) }, c.monitor.Stopped
			c.solved = direct.Enclose(c.it.Component, c.it.Picks(), c.precision, &c.budget, c.keep) == nil
		})
	}
	defer c.monitor.Phase(c.monitor.Phase(method.InCure))
	before := c.budget.Spent
	_, waiting := c.resume()
	c.monitor.Worked(method.InCure, int64(float64(c.budget.Spent-before)/c.sweepCost()*float64(c.it.Component.Branches)))
	c.ended = !waiting
	return c.solved
}

func (c *cure) keep(e *direct.Enclosure, wide bool) {
	c.it.Narrow(e.Lower, e.Upper)
	if c.picks, c.technique = e.Picks, method.ByStrategies; wide {
		c.technique = method.ByWide
	}
}

// close ends a cure that is still waiting for its turn.
func (c *cure) close() {
	if c.abandon != nil {
		c.abandon()
	}
}
