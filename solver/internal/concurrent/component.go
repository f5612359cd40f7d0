package concurrent

import (
	"math"

	"github.com/sgnb/sgnb/solver/internal/method"
)

// component is an SCC that is being solved, in rounds of sweeps and then the cure.
type component struct {
	members []int32
	size    int64
	// target is the width at which it is solved.
	target float64
	round  int
	cured  bool
}

// standing sums up the widths of a component.
type standing struct {
	widest float64
	// sum leaves out the infinite widths, which are counted.
	sum      float64
	infinite int
}

func (v *Solver) standing(c *component) (now standing) {
	for _, s := range c.members {
		width := v.width(s)
		if now.widest = max(now.widest, width); width > math.MaxFloat64 {
			now.infinite++
		} else {
			now.sum += max(width-c.target/2, 0)
		}
	}
	return now
}

func (v *Solver) solved(c *component) bool {
	for _, s := range c.members {
		if v.width(s) > c.target {
			return false
		}
	}
	return true
}

// inherited returns the greatest width where play can leave the members.
func (v *Solver) inherited(members []int32) (width float64) {
	if v.cure.place == nil {
		v.cure.draft = draft{Game: v.Game, place: make([]int32, v.NumStates())}
	}
	inside := v.cure.place
	for _, s := range members {
		inside[s] = 1
	}
	for _, s := range members {
		for _, t := range v.Neighbours(s) {
			if inside[t] == 0 {
				width = max(width, v.width(t))
			}
		}
	}
	for _, s := range members {
		inside[s] = 0
	}
	return width
}

// iterate narrows the bounds of an SCC until they meet, or have all but stood still for some rounds.
func (v *Solver) iterate(members []int32) {
	const progress, rounding = 0.98, 1e-11
	inherited, since, patience := v.inherited(members), v.monitor.Iterations(), 6
	c := &component{members: members, size: v.Transitions(members), target: min(inherited, v.total) + v.share}
	if inherited > v.total {
		patience = 1 // what it inherits may well keep the bounds apart
	}
	before := v.standing(c)
	for idle := 0; idle < patience && !v.solved(c) && !v.monitor.Halted(); c.round++ {
		if slow := v.sweepRound(c); slow {
			v.treat(c)
		}
		now := v.standing(c)
		if idle++; now.infinite < before.infinite || now.sum < progress*before.sum {
			idle = 0
		}
		before = now
	}
	if !v.monitor.Halted() && inherited <= v.total && before.widest > max(c.target, rounding) {
		v.Stalled = true
	}
	technique := method.ByBVI
	if c.cured && v.Cure {
		technique = method.ByStrategies
	}
	v.monitor.Credit(method.Use{Technique: technique, States: len(members), Components: 1, Example: members[len(members)-1], Since: since})
}

// sweepRound makes the sweeps of a round, and reports whether those still needed look dearer than the cure.
func (v *Solver) sweepRound(c *component) (slow bool) {
	const first, cureCost, mostWork = 8, 100, 1 << 22
	sweeps := first << min(c.round, 2)
	if !v.Cure {
		sweeps = int(min(first<<min(c.round, 13), max(mostWork/c.size, 1024)))
	}
	var halfway standing
	for i := range sweeps {
		if i == sweeps/2 {
			halfway = v.standing(c)
		}
		if !v.monitor.Proceed(int(c.size)) {
			return false
		}
		v.sweep(c.members)
		v.monitor.Worked(method.InSweeps, c.size)
		if v.endIteration(c); v.solved(c) {
			return false
		}
	}
	now := v.standing(c)
	rate := math.Log(halfway.sum/now.sum) / float64(sweeps/2)
	return now.infinite > 0 || !(math.Log(now.widest/c.target) < cureCost*rate)
}

// endIteration also passes bounds on to the states that wait: in a small game always, and otherwise now and then if eager.
func (v *Solver) endIteration(c *component) {
	const smallGame, between = 1000, 16
	all := int64(len(v.Successor))
	if v.swept += c.size; all <= smallGame && v.monitor.Iterations() < method.TraceSteps || (v.Eager || all <= smallGame) && v.swept > between*all {
		v.swept = 0
		v.sweep(v.waiting)
	}
	v.Untallied = false
	v.monitor.Tick()
}
