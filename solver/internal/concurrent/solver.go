package concurrent

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// Options chooses the method and its goal.
type Options struct {
	Task
	Precision interval.Precision
	// Cure chooses SVI, which turns to strategy iteration where sweeps are slow, over BVI.
	Cure bool
	// Whole sweeps all the open states as one component.
	Whole bool
	// Eager passes bounds upstream now and then in a game of any size.
	Eager bool
	// Bound solves an MDP to a precision ε, or as far as some sweeps' worth of work gets. It returns nil if it cannot.
	Bound func(mdp MDP, epsilon float64, sweeps int) (lower, upper []float64)
}

// Solver narrows the bounds of the states that graph analysis has left open, one SCC at a time.
type Solver struct {
	*Game
	Options
	// Stalled says that a component was given up while its bounds were further apart than rounding explains.
	Stalled bool
	// Untallied says that some work came after the last iteration.
	Untallied bool

	monitor method.Monitor
	// held is, by side, the most that the mix of each state may be worth. A mix yields only to
	// one that is surely better, as waiting for ever can look as good as moving on.
	held [2][]float64
	// total is the width that the components share, and share what each may add.
	total, share float64
	// waiting lists the states whose turn has not come, and swept is the work since bounds were passed on to them.
	waiting []int32
	swept   int64
	cure    cure
}

// NewSolver prepares to solve g, after Classify.
func NewSolver(g *Game, options Options, m method.Monitor) *Solver {
	v := &Solver{Game: g, Options: options, monitor: m, total: 0.9 * options.Precision.Width / (1 + options.Precision.Least)}
	v.held = [2][]float64{slices.Clone(g.Lower), slices.Clone(g.Upper)}
	return v
}

// Solve works until all the open states are solved or given up, or the monitor stops it.
func (v *Solver) Solve(open []int32) {
	if v.monitor.Halted() {
		return
	}
	sccs := graph.Whole(open)
	if !v.Whole {
		sccs = graph.SCCs(&v.Graph, open, v.monitor.Stopped)
		v.monitor.Worked(method.InGraph, v.Transitions(open))
	}
	v.share, v.waiting = v.total/float64(v.depth(sccs)), sccs.States
	closed, slack := method.Use{Technique: method.ByClosedForm, Since: v.monitor.Iterations()}, Slack(v.Precision)
	for i := range sccs.Len() {
		members := sccs.Set(i)
		s := members[0]
		if !v.monitor.Proceed(len(v.Neighbours(s))) {
			break
		}
		if v.waiting = v.waiting[len(members):]; v.cyclic(members) {
			v.iterate(members)
			continue
		}
		lower, upper := v.Step(s, slack)
		v.Lower[s], v.Upper[s] = max(v.Lower[s], lower), min(v.Upper[s], upper)
		closed.States, closed.Components, closed.Example, v.Untallied = closed.States+1, closed.States+1, s, true
		v.monitor.Solved(1)
		v.monitor.Worked(method.InClosed, int64(len(v.Neighbours(s))))
	}
	if closed.States > 0 {
		v.monitor.Solved(-closed.States)
		v.monitor.Credit(closed)
	}
	if v.monitor.Iterations() > 0 || v.Untallied {
		v.sweep(v.waiting)
	}
	if v.Risk > 0 && v.Rewards != nil {
		v.deter(open)
	}
}

func (v *Solver) cyclic(members []int32) bool {
	return len(members) > 1 || slices.Contains(v.Neighbours(members[0]), members[0])
}

// depth counts the cyclic components on the path that has most, but is 1 at least.
func (v *Solver) depth(sccs graph.Partition) int32 {
	depths, deepest := make([]int32, v.NumStates()), int32(1)
	for i := range sccs.Len() {
		depth := int32(0)
		for _, s := range sccs.Set(i) {
			for _, t := range v.Neighbours(s) {
				depth = max(depth, depths[t])
			}
		}
		if v.cyclic(sccs.Set(i)) {
			depth++
		}
		for _, s := range sccs.Set(i) {
			depths[s] = depth
		}
		deepest = max(deepest, depth)
	}
	return deepest
}

func (g *Game) infinite(s int32) bool { return g.Lower[s] > math.MaxFloat64 }

// scale is what widths are measured by at a value, so that a state's is never more than those where it leads.
func (v *Solver) scale(value float64) float64 {
	if v.Precision.Relative {
		return v.Precision.Least + value
	}
	return 1
}

func (v *Solver) width(s int32) float64 {
	if v.Lower[s] == v.Upper[s] {
		return 0
	}
	return (v.Upper[s] - v.Lower[s]) / v.scale(v.Lower[s])
}

// sweep updates both bounds of some states in place.
func (v *Solver) sweep(states []int32) {
	for _, s := range states {
		v.improve(s, High)
		v.improve(s, Low)
	}
}

func (v *Solver) improve(s int32, p Side) {
	bounds := v.bounds(p)
	mix, secured := v.best(s, p, bounds)
	if p.prefers(secured, bounds[s]) {
		bounds[s] = secured
	}
	if p.prefers(secured, v.held[p][s]) {
		v.held[p][s] = secured
		copy(v.Mixes[p].Of(s), mix)
	}
}

// Estimate is plain value iteration on the reacher's bound, until no value moves by more than settled
// allows. It keeps the largest move in change. A cost falls from that of a strategy that is sure to arrive.
func (v *Solver) Estimate(open []int32, settled interval.Precision, change *float64) {
	since, size, values := v.monitor.Iterations(), v.Transitions(open), v.bounds(v.Reacher)
	if v.share = v.total; v.Rewards != nil && v.Reacher == Low && !v.monitor.Halted() {
		v.prove(&component{members: open}, Low, v.Mixes[Low])
	}
	for moving := true; moving && v.monitor.Proceed(int(size)); v.monitor.Tick() {
		moving, *change = false, 0
		for _, s := range open {
			old := values[s]
			if v.improve(s, v.Reacher); values[s] != old {
				moving, *change = moving || !settled.Met(min(old, values[s]), max(old, values[s])), max(*change, math.Abs(values[s]-old))
			}
		}
		v.monitor.Worked(method.InSweeps, size)
	}
	v.monitor.Credit(method.Use{Technique: method.ByVI, States: len(open), Components: 1, Example: open[0], Since: since})
}
