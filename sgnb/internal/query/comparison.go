package query

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver"
)

// comparison places the values of one objective against a threshold.
type comparison struct {
	*series
	threshold threshold
	// Values between tooLow and tooHigh are within rounding of the threshold.
	tooLow, tooHigh float64
	// The sides of 0, of the greatest value that there can be, and of all others if that is the same.
	ofZero, ofTop, ofOthers side
	top                     float64

	sides []side
	// pending lists the wanted states that may have no side yet, and next is the one to look at.
	pending []int
	next    int
	// refuted says that a wanted state fails the threshold, which settles the verdict of all.
	refuted bool
	// seen counts the runs whose bounds have been used.
	seen int
}

func (s *series) compare(t threshold) []side {
	if s.fidelity(s.problem) == model.Doubtful {
		s.begin(nil)
		return make([]side, s.states())
	}
	k := newComparison(s, t)
	if t.bound.isExtreme(s.objective) {
		k.byGraph()
	}
	if s.result != nil {
		k.byBounds()
	}
	if s.result == nil || !k.settled() {
		s.begin(k.enough)
	}
	// Bounds are of no use once they are much closer than the margin for rounding.
	_, nearest := t.bound.floats()
	nearest = max(math.Abs(nearest), s.problem.swing)
	closest := max(1e-13, k.share()/16)
	for _, attempt := range []func(){
		k.byGraph,
		k.byFractions,
		func() { k.byExactValues(true) },
		func() { k.byTightening(near(nearest, 1e-9)) },
		func() { k.byExactValues(false) },
		func() { k.byTightening(near(nearest, closest)) },
	} {
		if k.byBounds(); k.settled() {
			return k.sides
		}
		attempt()
	}
	const tooClose = ": the value is too close to this threshold for its bounds, and "
	switch k.byBounds(); {
	case k.settled() || stoppedEarly(s.result.Status):
	case s.result.Status == solver.Stalled:
		s.warn(t.at.String() + ": the bounds stalled before they settled this threshold")
	case s.limited != "" && s.limited != solver.Stalled:
		s.warn(t.at.String() + tooClose + "the work on it was stopped: " + string(s.limited))
	case s.problem.game.Concurrent():
		s.warn(t.at.String() + tooClose + "a concurrent game has no exact method to settle a tie; ask for the value with =?, or move the threshold a little")
	case s.gaveUp && !blurs(s.fidelity(s.problem), solver.Exact):
		s.warn(t.at.String() + tooClose + "its fraction takes more work than a tie gets; the method exact (--method exact) spends more, up to its limits")
	}
	return k.sides
}

func newComparison(s *series, t threshold) *comparison {
	k := &comparison{series: s, threshold: t, sides: make([]side, s.states()), pending: slices.Clone(t.wanted), top: 1}
	if t.wanted == nil {
		k.pending = make([]int, s.model.Game.NumStates())
		for state := range k.pending {
			k.pending[state] = state
		}
	}
	lowest, nearest := t.bound.floats()
	margin := min(math.Abs(nearest)+s.problem.swing, math.MaxFloat64)*k.share() + 0x1p-1000
	k.tooLow, k.tooHigh = min(lowest, math.MaxFloat64)-margin, nearest+margin
	if s.objective.Measure != solver.Probability {
		k.top = math.Inf(1)
	}
	if s.problem.swing > 0 {
		return k // No value is the least, and none is infinite.
	}
	if k.ofZero, k.ofTop = t.bound.place(new(big.Rat)), t.bound.place(topOf(s.objective)); k.ofZero == equal {
		k.ofOthers = above
	} else if k.ofTop == equal {
		k.ofOthers = below
	}
	return k
}

// share returns the part of the threshold by which bounds must clear it. The game's probabilities
// are the model's, rounded, and that can move a value by a few roundings for each state or step.
func (k *comparison) share() float64 {
	return max(1e-12, (float64(k.states())+float64(k.objective.FirstStep)+float64(k.objective.LastStep))*0x1p-49)
}

// near returns the precision that is a given share of a threshold.
func near(threshold, share float64) precision {
	const tiny = 1e-3
	if threshold < tiny {
		return precision{share, true}
	}
	return precision{max(share*min(threshold, 1), leastEpsilon), false}
}

// sideOf returns the side of a value within bounds. The least and the greatest value depend on the graph alone.
func (k *comparison) sideOf(lower, upper float64) side {
	switch {
	case upper == 0 && k.problem.swing == 0:
		return k.ofZero
	case lower == k.top:
		return k.ofTop
	case lower > k.tooHigh:
		return above
	case upper < k.tooLow:
		return below
	case k.analysed:
		return k.ofOthers
	}
	return unknown
}

// enough watches a run. It looks at the pending states in turn, until one stays so.
func (k *comparison) enough(bounds func(state int) (lower, upper float64)) bool {
	// The bounds of the method exact may have to be widened yet, but for those from the graph.
	blurred := blurs(k.fidelity(k.problem), k.first.Method)
	for len(k.pending) > 0 {
		k.next %= len(k.pending)
		state, last := k.pending[k.next], len(k.pending)-1
		lower, upper := bounds(state)
		if blurred && upper > 0 && lower < k.top {
			lower, upper = 0, k.top
		}
		if k.sides[state] == unknown {
			k.sides[state] = k.sideOf(lower, upper)
		}
		if k.isPending(state) {
			k.next++
			break
		}
		k.pending[k.next], k.pending = k.pending[last], k.pending[:last]
	}
	if tell := k.threshold.known; tell != nil && k.problem.decided && (k.refuted || len(k.pending) == 0) {
		tell(map[bool]Verdict{false: True, true: False}[k.refuted])
		k.threshold.known = nil
	}
	return k.threshold.stops && (k.refuted || len(k.pending) == 0)
}

// isPending reports whether a wanted state has no side, and notes if it has the wrong one.
func (k *comparison) isPending(state int) bool {
	side := k.sides[state]
	k.refuted = k.refuted || side != unknown && k.threshold.wanted != nil && k.problem.decided && !side.satisfies(k.threshold.relation)
	return side == unknown
}

func (k *comparison) settled() bool {
	k.pending = slices.DeleteFunc(k.pending, func(state int) bool { return !k.isPending(state) })
	return len(k.pending) == 0 || k.refuted && k.threshold.stops
}

// byBounds settles what the runs since its last call can.
func (k *comparison) byBounds() {
	for ; k.seen < len(k.runs); k.seen++ {
		result := k.runs[k.seen]
		for state, lower := range result.Lower {
			if k.sides[state] == unknown {
				k.sides[state] = k.sideOf(lower, result.Upper[state])
			}
		}
	}
}

// byTightening solves more closely, unless the bounds are that close or within the margin already.
func (k *comparison) byTightening(p precision) {
	loose := func(state int) bool {
		lower, upper, allowed := k.result.Lower[state], k.result.Upper[state], 2*p.epsilon
		if p.relative {
			allowed *= lower
		}
		return upper-lower > allowed && (lower < k.tooLow || upper > k.tooHigh)
	}
	if slices.ContainsFunc(k.pending, loose) {
		k.tighten(p, k.enough)
	}
}

// byGraph settles the least and the greatest value under a step bound, and so all
// states for those thresholds. Without a step bound, every run begins with that.
func (k *comparison) byGraph() {
	o := k.objective
	// It goes through the steps before the goal counts, which a run must first show to fit the limit.
	steps, limit := o.FirstStep, k.settings.MaxIterations
	if o.Measure == solver.InstantReward {
		steps = o.LastStep
	}
	if !k.bySteps() || k.problem.swing > 0 || limit > 0 && steps > limit && (k.result == nil || stoppedEarly(k.result.Status)) {
		return
	}
	k.inTime(func(ctx context.Context) {
		if report := k.settings.Progress; report != nil {
			report(solver.Progress{Phase: "graph analysis", States: k.states(), Upper: k.top})
		}
		zero, top, err := solver.Certain(ctx, k.problem.game, o)
		if ctx.Err() != nil {
			return
		}
		must(err)
		for state := range k.sides {
			switch {
			case zero.Has(state):
				k.sides[state] = k.ofZero
			case top.Has(state):
				k.sides[state] = k.ofTop
			case k.ofOthers != unknown:
				k.sides[state] = k.ofOthers
			}
		}
	})
}

// byExactValues looks for fractions. Those that are not the model's can only give
// bounds, so they wait until closer ones have been tried in floats.
func (k *comparison) byExactValues(hasty bool) {
	if !hasty || !blurs(k.fidelity(k.problem), solver.Exact) {
		k.solveExactly(k.pending, hasty)
		k.byFractions()
	}
}

// byFractions settles values within rounding of the threshold. A loaded model has
// fractions only if they are its own. Any other game has just its floats, which
// show what was meant only if they and the threshold are simple numbers.
func (k *comparison) byFractions() {
	bound, known := k.threshold.bound, k.fidelity(k.problem) == model.Recoverable
	if k.fractions == nil || !known && !hasSimpleNumbers(k.problem.game, k.objective) {
		return
	}
	if !known {
		nearest, _ := bound.floats()
		simple := simpleNumber(nearest)
		known = simple != nil && bound.place(simple) == equal
	}
	for state, value := range k.fractions {
		if k.sides[state] == unknown && value != nil {
			if place := bound.place(value); place == equal || known {
				k.sides[state] = place
			}
		}
	}
}
