package topological

import (
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/method"
)

const (
	// The first epoch has firstEpoch sweeps, and each is longer than the last by
	// one part in growth. Slow growth took the fewest sweeps on random games.
	firstEpoch = 4
	growth     = 16
	// End components are looked for after firstExits sweeps, and again each time the count doubles.
	firstExits = 2
	// Cheap loops are looked for at the same times, but only from firstLoops sweeps on.
	firstLoops = 16
	// maxRetries is how often new end components give an iteration that stands still another epoch.
	maxRetries = 64
)

// converge sweeps the loaded component until its bounds meet p. It returns the
// technique that got there and, if that was strategy iteration, its picks.
//
// The sweeps run in epochs of growing length. After each, SVI tightens its
// bounds and restarts its lines; BVI, which has no lines, only notes whether it
// still moves. For a reward, an epoch also ends with the first finite bounds.
func (t *Solver) converge(p interval.Precision) (technique string, picks []int32) {
	it, stop := t.it, t.monitor.Stopped
	technique = method.ByBVI
	if t.options.Lines {
		technique = method.BySVI
	}
	cure, curable := &t.cure, t.options.Lines && !t.options.Whole
	cure.reset(it, p, t.monitor)
	defer cure.close()
	if t.options.Direct && t.finishCure(cure) {
		return cure.technique, cure.picks
	}
	sweeps, epoch, epochEnd, exitsDue := 0, firstEpoch, firstEpoch, firstExits
	retries := 0
	for !it.Met(p) && t.monitor.Proceed(it.Component.Size()) {
		it.Sweep()
		t.monitor.Worked(method.InSweeps, it.Component.Branches)
		sweeps++
		stuck := false
		if sweeps == epochEnd || it.Bounded() {
			width, moved := it.Restart(p)
			cure.observe(sweeps, width)
			stuck = !moved
			epoch += (epoch + growth - 1) / growth
			epochEnd = sweeps + epoch
		}
		if (stuck || sweeps >= exitsDue) && !it.Met(p) {
			exitsDue = 2 * sweeps
			newLoops := (stuck || sweeps >= firstLoops) && it.UpdateLoops(sweeps, stop)
			// New end components deserve a try, unless rounding alone keeps changing them.
			if (it.UpdateExits(stop) || newLoops) && stuck {
				retries++
				stuck = retries > maxRetries
			}
		}
		cured := curable && !it.Met(p) && cure.turn(sweeps, stuck)
		t.endIteration()
		if cured || stuck && curable && !it.Met(p) && t.finishCure(cure) {
			return cure.technique, cure.picks
		}
		if stuck {
			break
		}
	}
	return technique, nil
}

// finishCure runs the cure without sweeps. An iteration ends between its turns, so that a limit on those holds.
func (t *Solver) finishCure(c *cure) bool {
	for t.monitor.Proceed(t.it.Component.Size()) && !c.turn(0, true) && !c.ended {
		t.endIteration()
	}
	return c.solved
}
