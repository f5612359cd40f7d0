package paper

import (
	"slices"

	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// Options holds the precision and the variant of the algorithm.
type Options struct {
	Precision interval.Precision
	// PerSCC keeps l and u for each strongly connected component, as in Section 6.
	PerSCC bool
	// NoDelay leaves the delay out, so that the run can oscillate as in Example 4.1.
	NoDelay bool
	// Patient goes on however slowly the bounds close.
	Patient bool
}

// Algorithm holds the variables of Algorithm 1 after k iterations.
type Algorithm struct {
	game    *interval.Game
	options Options
	monitor method.Monitor
	// unknown lists the states that are neither targets nor sinks.
	unknown []int32

	k int
	// lines holds reach and stay for each state after k steps, and next after k+1.
	lines, next []line
	delayed     []bool
	regions     []region
	regionOf    []int32

	reverse *graph.Reverse
	finder  *graph.ECFinder
	mecs    []endComponent
	// exit is the best-exit set: for each state, its choice in the set or -1.
	exit []int32
	// cached counts the states and exits of the end components that this iteration
	// has met. Those up to cacheRoom keep their inner MECs.
	cached, cacheRoom int
	incremental

	// tie is the relative difference below which two lines count as equal, and
	// drift the relative error that the lines can have gathered.
	tie, drift float64
	// The rest are buffers.
	offers        []line
	todo          []*endComponent
	rest, leavers []int32
}

// line stands for the function reach + stay·b of a bound b.
type line struct{ reach, stay float64 }

func (l line) at(b float64) float64 { return l.reach + l.stay*b }

// New is the initialisation of Algorithm 1, its lines 1 to 5. There must be an unknown state.
//
// Repair e: the targets and the sinks are all the states of value 1 and of value 0.
// The caller has found them by graph analysis, and given them those bounds in g.
func New(g *interval.Game, reverse *graph.Reverse, unknown []int32, options Options, m method.Monitor) *Algorithm {
	n := g.NumStates()
	a := &Algorithm{
		game: g, options: options, monitor: m, unknown: unknown,
		lines: make([]line, n), delayed: make([]bool, n),
		reverse: reverse, finder: graph.NewECFinder(&g.Graph, reverse, m.Stopped), exit: slices.Repeat([]int32{-1}, n),
		cacheRoom: 1<<22 + 4*g.NumChoices(), incremental: incremental{minStates: 16},
	}
	for s, lower := range g.Lower {
		a.lines[s].reach = lower - g.Floor
	}
	for _, s := range unknown {
		a.lines[s] = line{reach: 0, stay: 1}
	}
	a.next = slices.Clone(a.lines)
	for c := range g.NumChoices() {
		a.tie = max(a.tie, interval.Rounding(g.BranchStart[c+1]-g.BranchStart[c]))
	}
	a.makeRegions()
	a.mecs = a.maximalEndComponents(unknown)
	return a
}

// patience is the number of iterations without progress that make a stall.
const patience = 32

// SoundValueIteration is the loop of Algorithm 1, with the procedures of Section 4.3
// for end components. It narrows the bounds of the game until they meet the
// precision, the monitor stops it, or it stalls.
func (a *Algorithm) SoundValueIteration() (stalled bool) {
	use := method.Use{Technique: method.ByPaper, Example: a.unknown[0], Since: a.monitor.Iterations()}
	var pace forecast
	work := a.game.Transitions(a.unknown)
	for met, idle := false, 0; !met && !stalled && a.monitor.Proceed(len(a.game.Successor)); {
		if !a.bestExitSets() {
			break
		}
		a.bellmanUpdate()
		a.dynamicBounds()
		var moved bool
		met, moved = a.valueBounds()
		a.k++
		a.monitor.Worked(method.InSweeps, work)
		a.monitor.Tick()

		// Repair b: a state can delay for ever, so give up when nothing moves, or too little.
		if idle++; moved {
			idle = 0
		}
		stalled = !met && (idle >= patience && !a.options.NoDelay || !a.options.Patient && pace.hopeless(a))
	}
	if !stalled {
		use.States = len(a.unknown)
	}
	a.monitor.Credit(use)
	return stalled
}

// valueBounds applies Theorem 3.1: a state's value lies between its line at l and
// its line at u. The game keeps the best such bounds so far. It reports whether
// they meet the precision, which is the termination condition, and whether they moved.
func (a *Algorithm) valueBounds() (met, moved bool) {
	g, precision := a.game, a.options.Precision
	margin, shift := a.margin(), interval.Margin{Relative: 4 * interval.Unit}
	met = true
	for _, s := range a.unknown {
		r := a.region(s)
		// Repair f: the bounds make room for the rounding in the line.
		lower, upper := margin.Down(a.lines[s].at(r.l)), margin.Up(a.lines[s].at(r.u))
		if g.Floor != 0 {
			lower, upper = shift.Down(lower+g.Floor), shift.Up(upper+g.Floor)
		}
		lower, upper = max(lower, g.Lower[s]), min(upper, g.Upper[s])
		if !precision.Met(g.Lower[s], g.Upper[s]) {
			met = met && precision.Met(lower, upper)
			moved = moved || (lower-g.Lower[s])+(g.Upper[s]-upper) > interval.Crawl*(upper-lower)
		}
		g.Lower[s], g.Upper[s] = lower, upper
	}
	return met, moved
}

// margin covers the errors in the lines of the iteration under way, and in evaluating one.
func (a *Algorithm) margin() interval.Margin {
	return interval.Margin{Relative: a.drift + a.tie, Tiny: a.game.Tiny * float64(a.k+1)}
}

// State is what the algorithm holds for one state, for a trace.
type State struct {
	Reach, Stay              float64
	L, U                     float64
	MinDecision, MaxDecision float64
	// Exit is the state's choice in the best-exit set, or -1.
	Exit    int32
	Delayed bool
}

// At returns the variables for state s after the last iteration.
func (a *Algorithm) At(s int) State {
	// A target or a sink has no stay, so any region's bounds serve for it.
	r := &a.regions[max(a.regionOf[s], 0)]
	return State{a.lines[s].reach, a.lines[s].stay, r.l, r.u, r.minDecision, r.maxDecision, a.exit[s], a.delayed[s]}
}
