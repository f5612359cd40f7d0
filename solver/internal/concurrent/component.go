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
	// idle counts the latest rounds, if they have done next to nothing.
	round, idle int
	// rate is the best gain for a sweep's work in this round.
	rate float64

	cured bool
	// cost is that of the last turn of the cure, in sweeps. Unless it helped more than they did, they get as much.
	cost   int
	helped bool
	// accuracy is that of the MDPs, which need little while the bounds are wide.
	accuracy float64
	// records has, for each kind of proposal, how often in a row it did little, and the rounds that it sits out.
	records [4]struct{ failures, rest int }
	// move is the length of Newton's last step, and stride the part of it that was taken.
	move, stride float64
}

// standing sums up the widths of a component.
type standing struct {
	widest float64
	// sum leaves out the infinite widths, which are counted.
	sum      float64
	infinite int
}

// gainSince is the logarithm of the factor by which the widths have shrunk, or 0 if some were infinite.
func (now standing) gainSince(before standing) float64 {
	if before.infinite > 0 || before.sum == 0 {
		return 0
	}
	return math.Log(before.sum / now.sum)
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
	for ; c.idle < patience && !v.solved(c) && !v.monitor.Halted(); c.round++ {
		sweeps, longest := v.length(c)
		if c.helped = false; v.sweepRound(c, sweeps) {
			v.treat(c)
		}
		now := v.standing(c)
		if c.idle++; now.infinite < before.infinite || now.sum < progress*before.sum || !longest && now.sum < before.sum {
			c.idle = 0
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

// length returns the sweeps of a round, and whether later rounds have no more.
func (v *Solver) length(c *component) (sweeps int, longest bool) {
	const first, mostWork = 8, 1 << 22
	if v.Cure && len(c.members) == 1 && c.round == 0 {
		return first / 2, true
	} else if v.Cure && c.helped {
		return first, true
	} else if v.Cure {
		return max(first<<min(c.round, 2), c.cost), true
	}
	most := int(min(max(mostWork/c.size, 1<<10), 1<<16))
	sweeps = min(first<<min(c.round, 16), most)
	return sweeps, sweeps == most
}

// sweepRound makes the sweeps of a round, and reports whether those still needed look dearer than the cure.
func (v *Solver) sweepRound(c *component, sweeps int) (slow bool) {
	const leastCost = 100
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
	c.rate = now.gainSince(halfway) / float64(sweeps/2)
	return now.infinite > 0 || !(math.Log(now.widest/c.target) < float64(max(c.cost, leastCost))*c.rate)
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
