package component

import (
	"math"
	"slices"
	"sync"

	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/interval"
)

// parallelSize is the size from which a second goroutine pays for itself.
const parallelSize = 150_000

// Iteration closes in on the values of a component from both sides. Its buffers
// serve one component after another.
type Iteration struct {
	Component    *Component
	useLines     bool
	upper, lower side
	exits        exits
	loops        loops
	cap          capping
	// wide is a state whose bounds were too wide when last looked at, and widest the one that Gap last found.
	wide, widest int
}

// NewIteration returns sound value iteration on the components of g or, without
// lines, interval iteration.
func NewIteration(g *interval.Game, useLines bool) *Iteration {
	return &Iteration{Component: New(g, !useLines), useLines: useLines}
}

// Load begins work on the component of the given states, from the game's bounds.
func (it *Iteration) Load(members []int32) {
	it.Component.Load(members)
	it.upper.reset(it.Component, 1, it.useLines)
	it.lower.reset(it.Component, -1, it.useLines)
	it.exits.begun, it.exits.candidates, it.exits.groups = false, nil, it.exits.groups[:0]
	it.loops, it.wide, it.widest = loops{}, 0, 0
	if it.Component.Game.Rewards != nil {
		it.putCap()
	} else {
		it.restartFrom(it.Component.start)
	}
}

// Narrow restarts the iteration with further bounds on the values of the copy.
// Bounds that are too large to sweep with go straight to the game.
func (it *Iteration) Narrow(lower, upper []float64) {
	if it.capped() && max(-slices.Min(lower), slices.Max(upper)) > maxCap {
		g := it.Component.Game
		for s, member := range it.Component.Members {
			g.Lower[member], g.Upper[member] = it.inGame(s, lower[s], upper[s])
		}
		return
	}
	it.restartFrom(func(s int) (float64, float64) {
		low, high := it.Bounds(s)
		return max(low, lower[s]), min(high, upper[s])
	})
	it.cap.height = 0
}

func (it *Iteration) restartFrom(bounds func(s int) (lower, upper float64)) {
	for s := range it.Component.Members {
		lower, upper := bounds(s)
		it.upper.restart(s, line{upper, lower})
		it.lower.restart(s, line{-lower, -upper})
	}
}

// Bounds returns the bounds on the value of a state of the copy.
func (it *Iteration) Bounds(s int) (lower, upper float64) {
	switch {
	case !it.capped():
		return -it.lower.bound(s), it.upper.bound(s)
	case it.cap.far == &it.upper:
		return -it.lower.bound(s), math.Inf(1)
	}
	return math.Inf(-1), it.upper.bound(s)
}

// GameBounds returns the bounds on the value in the game of a state of the copy.
func (it *Iteration) GameBounds(s int) (lower, upper float64) {
	lower, upper = it.Bounds(s)
	return it.inGame(s, lower, upper)
}

func (it *Iteration) inGame(s int, lower, upper float64) (float64, float64) {
	g, member := it.Component.Game, it.Component.Members[s]
	return max(lower, g.Lower[member]), min(it.Component.Inflate(upper), g.Upper[member])
}

// Gap returns the widest gap in the game's bounds for the component. Unless the
// game may have better ones than the iteration, it need not look at those.
func (it *Iteration) Gap(consultGame bool) float64 {
	gap, slack := 0.0, 0.0
	if it.capped() {
		for s := 0; s < len(it.Component.Members) && gap <= math.MaxFloat64; s++ {
			lower, upper := it.GameBounds(s)
			gap = max(gap, upper-lower)
		}
		return gap
	}
	if it.Component.Inherited > 0 {
		slack = 2*it.Component.Inherited + 32*interval.Unit*it.greatest() // more than Inflate adds
	}
	consultGame = consultGame || it.Component.Game.Rewards != nil
	look := func(s int) {
		lower, upper := it.Bounds(s)
		if consultGame || slack > 0 {
			lower, upper = it.GameBounds(s)
		}
		if upper-lower > gap {
			gap, it.widest = upper-lower, s
		}
	}
	// The state that was widest last time rules out most of the others.
	look(it.widest)
	for s := it.nextWider(0, gap-slack); s < len(it.Component.Members); s = it.nextWider(s+1, gap-slack) {
		look(s)
	}
	return gap
}

// greatest returns a bound on the magnitudes of the bounds, and at least 1.
func (it *Iteration) greatest() float64 {
	most := 1.0
	if it.Component.Game.Rewards != nil {
		for s := range it.Component.Members {
			if far := it.cap.far.bound(s); far > most {
				most = far
			}
		}
	}
	return most
}

// nextWider returns the first state from s on whose bounds are over width apart,
// or the number of states. A trace runs it over all of them after every sweep.
func (it *Iteration) nextWider(s int, width float64) int {
	if upper, lower := it.upper.lines, it.lower.lines; it.useLines {
		for s < len(upper) && upper[s].bound+lower[s].bound <= width {
			s++
		}
		return s
	}
	upper, lower := it.upper.bounds, it.lower.bounds
	for s < len(upper) && upper[s]+lower[s] <= width {
		s++
	}
	return s
}

// Publish writes the bounds to the game.
func (it *Iteration) Publish() {
	g := it.Component.Game
	for s, member := range it.Component.Members {
		g.Lower[member], g.Upper[member] = it.GameBounds(s)
	}
}

// Sweep updates every state once on each side. The sides share nothing that
// changes, so the result does not depend on whether they run at the same time.
func (it *Iteration) Sweep() {
	if it.Component.Size() < parallelSize {
		it.exits.sweep(&it.upper)
		it.lower.sweep(0, int32(it.Component.NumStates()))
	} else {
		var both sync.WaitGroup
		both.Go(func() { it.lower.sweep(0, int32(it.Component.NumStates())) })
		it.exits.sweep(&it.upper)
		both.Wait()
	}
	for i := range it.loops.groups {
		it.loops.groups[i].deflate(it.cap.near)
	}
}

// UpdateExits looks for the end components to deflate, and reports whether they may have changed.
func (it *Iteration) UpdateExits(stop graph.Stop) bool { return it.exits.update(&it.lower, stop) }

// BestExits calls visit with the game's numbers for the best exit of each end
// component in the last sweep.
func (it *Iteration) BestExits(visit func(state, choice int32)) {
	comp := it.Component
	for _, g := range it.exits.groups {
		if g.best >= 0 {
			visit(comp.Members[comp.Reverse().StateOf(g.best)], comp.Origin[g.best])
		}
	}
}

// Met reports whether all the bounds on the copy are close enough. It resumes
// at the state that failed last, so it is cheap until the answer is yes.
func (it *Iteration) Met(p interval.Precision) bool {
	for ; it.wide < len(it.Component.Members); it.wide++ {
		if !p.Met(it.Bounds(it.wide)) {
			return false
		}
	}
	return true
}

// Restart tightens the bounds by what the lines have learnt of θ, and starts new
// lines between them. It returns the sum of the widths, and whether any pair of
// bounds that was too wide at the last restart has moved since.
func (it *Iteration) Restart(p interval.Precision) (width float64, moved bool) {
	if it.capped() {
		return it.restartCapped()
	}
	high, low := it.upper.theta(), it.lower.theta()
	for s := range it.Component.Members {
		upper, lower := it.upper.at(s, high), -it.lower.at(s, low)
		wasUpper, wasLower := it.upper.before[s].bound, -it.lower.before[s].bound
		fall, rise := wasUpper-it.upper.bound(s), -it.lower.bound(s)-wasLower
		width += upper - lower
		moved = moved || (wasUpper-upper)+(lower-wasLower) > interval.Crawl*(upper-lower) && !p.Met(wasLower, wasUpper)
		// One bound that has all but arrived would pin θ at 1 for every state,
		// so it gets a flat line, like a solved state.
		upperProbe, lowerProbe := lower, upper
		if fall <= resting*rise {
			upperProbe = upper
		}
		if rise <= resting*fall {
			lowerProbe = lower
		}
		it.upper.restart(s, line{upper, upperProbe})
		it.lower.restart(s, line{-lower, -lowerProbe})
	}
	return width, moved
}

// Magnitude returns the mean magnitude of the bounds that are nearer to 0.
func (it *Iteration) Magnitude() (mean float64) {
	share := 1 / float64(len(it.Component.Members))
	for s := range it.Component.Members {
		lower, upper := it.Bounds(s)
		mean += share * max(lower, -upper)
	}
	return mean
}

// resting is the share of the other bound's movement below which a bound counts as arrived.
const resting = 1.0 / 64

// Picks returns a choice for each state of the copy, read from the bounds. The
// reacher's choices are sure to make progress.
func (it *Iteration) Picks() []int32 { return it.picksBy(&it.lower, &it.upper) }

// picksBy reads each player's choices from one side.
func (it *Iteration) picksBy(reacher, opponent *side) []int32 {
	comp := it.Component
	if !comp.HasChoices() {
		return comp.States()
	}
	picks := make([]int32, comp.NumStates())
	worth := make([]float64, comp.NumChoices())
	for s := range picks {
		picks[s] = comp.ChoiceStart[s]
		for c := comp.ChoiceStart[s]; c < comp.ChoiceStart[s+1]; c++ {
			if comp.Reacher[s] {
				worth[c] = reacher.sign * reacher.choice(c).bound
			} else if worth[c] = opponent.sign * opponent.choice(c).bound; worth[c] < worth[picks[s]] {
				picks[s] = c
			}
		}
	}
	graph.Progress(&comp.Graph, comp.Reverse(), comp.Progresses(), worth, picks)
	return picks
}
