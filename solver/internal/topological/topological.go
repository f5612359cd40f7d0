// Package topological is the methods svi and bvi. Both solve a game one strongly
// connected component at a time, sinks first, and differ in how they iterate on one.
package topological

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sgnb/sgnb/solver/internal/component"
	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// Options chooses the method and its goal.
type Options struct {
	Precision interval.Precision
	// Lines chooses SVI, with its closed forms and its cure, over BVI.
	Lines bool
	// Direct uses strategy iteration on every component that allows it.
	Direct bool
	// Whole says that the one component given is all the undecided states, and that only sweeps may solve it.
	Whole bool
	// Eager spends a little on having useful bounds early: it gives each component a rough
	// upper bound first, and passes bounds upstream now and then in a game of any size.
	Eager bool
}

// Solver is one run over the components of a game.
type Solver struct {
	game    *interval.Game
	sccs    graph.Partition
	choices []int32
	options Options
	monitor method.Monitor
	// depth counts the iterated components on the longest path that ends with each one.
	depth    []int32
	maxDepth int32

	current   int
	it        *component.Iteration
	cure      cure
	iterating bool
	// untallied is set while there is work that belongs to no iteration yet.
	untallied bool
	// solvedGap is the widest gap in the components before current.
	solvedGap float64
	// lookAhead says that the components after current may have better bounds than the trivial ones.
	lookAhead bool
	// swept is the work of the sweeps so far, and passedAt what it was when bounds were last passed on.
	swept, passedAt int64
}

// smallGame is the number of transitions up to which bounds are passed on to
// the states upstream during a run, and not only at its end.
const smallGame = 1000

// New prepares to narrow the bounds of g on sccs, the components of its undecided
// states, sinks first. Unless choices is nil, it gets a choice for each state solved.
func New(g *interval.Game, sccs graph.Partition, choices []int32, options Options, m method.Monitor) *Solver {
	t := &Solver{game: g, sccs: sccs, choices: choices, options: options, monitor: m}
	t.lookAhead = m.Iterations() > 0 || len(g.Successor) <= smallGame
	t.measureDepth()
	return t
}

// Solve works until all the components are solved or the monitor stops it. It
// reports whether some of that work came after the last iteration.
func (t *Solver) Solve() (untallied bool) {
	closed := method.Use{Technique: method.ByClosedForm}
	for unreported := 0; t.current < t.sccs.Len(); {
		members := t.sccs.Set(t.current)
		if !t.monitor.Proceed(unreported + len(t.game.Neighbours(members[0]))) {
			break
		}
		if t.needsIteration(members) {
			t.iterate(members)
			t.leave(members)
			unreported = 0
		} else {
			unreported = t.solveClosedForms(&closed)
		}
	}
	if closed.States > 0 {
		closed.Components = closed.States
		t.monitor.Credit(closed)
	}
	if t.monitor.Iterations() > 0 || t.untallied {
		t.passOn(t.current)
	}
	return t.untallied
}

// solveClosedForms solves a batch of single states, to spare the monitor a call
// for each. It adds them to use, and returns the work for all but the first.
func (t *Solver) solveClosedForms(use *method.Use) (work int) {
	// A small game has smaller batches, so that its timeline sees more than one.
	first, batch := t.current, min(max(t.sccs.Len()/32, 64), 256)
	if use.States == 0 {
		use.Since = t.monitor.Iterations()
	}
	for end := min(first+batch, t.sccs.Len()); t.current < end; {
		members := t.sccs.Set(t.current)
		if t.current > first {
			if t.needsIteration(members) {
				break
			}
			work += len(t.game.Neighbours(members[0]))
		}
		t.update(members[0])
		t.leave(members)
		use.Example = members[0]
	}
	use.States += t.current - first
	t.untallied = true
	t.monitor.Solved(t.current - first)
	t.monitor.Worked(method.InClosed, int64(work+len(t.game.Neighbours(t.sccs.Set(first)[0]))))
	return work
}

// leave moves on from the current component.
func (t *Solver) leave(members []int32) {
	for _, s := range members {
		t.solvedGap = max(t.solvedGap, t.game.Upper[s]-t.game.Lower[s])
	}
	t.current++
}

func (t *Solver) needsIteration(members []int32) bool {
	return len(members) > 1 || !t.options.Lines && slices.Contains(t.game.Neighbours(members[0]), members[0])
}

// update gives a state the bounds that its successors allow.
func (t *Solver) update(s int32) {
	skip := int32(interval.NoSkip)
	if t.options.Lines {
		skip = s
	}
	lower, upper, pick := t.game.Bellman(s, skip)
	t.game.Lower[s], t.game.Upper[s] = max(t.game.Lower[s], lower), min(t.game.Upper[s], upper)
	if t.choices != nil {
		t.choices[s] = pick
	}
}

// passOn updates once each state of the components from first onwards, so that
// those still waiting for their turn show what is known so far.
func (t *Solver) passOn(first int) {
	if first < t.sccs.Len() {
		for _, s := range t.sccs.States[t.sccs.Offset(first):] {
			t.update(s)
		}
	}
}

func (t *Solver) iterate(members []int32) {
	if t.it == nil {
		t.it = component.NewIteration(t.game, t.options.Lines)
		t.it.Component.Offset = t.options.Precision.Least
	}
	t.it.Load(members)
	if math.IsInf(t.it.Component.Inherited, 1) {
		// A way out has no finite bound, so no sweep could bound the component.
		for _, s := range members {
			t.update(s)
		}
		t.untallied = true
		return
	}
	if t.options.Eager && t.options.Lines && !t.options.Whole {
		t.it.NarrowByLevels()
	}
	t.iterating = true
	since := t.monitor.Iterations()
	technique, picks := t.converge(t.share())
	t.it.Publish()
	t.iterating, t.untallied = false, t.untallied || t.monitor.Iterations() == since && !t.monitor.Halted()
	t.monitor.Credit(method.Use{
		Technique: technique, States: len(members), Components: 1, Example: members[len(members)-1], Since: since,
	})
	if t.choices == nil {
		return
	}
	if picks == nil {
		picks = t.it.Picks()
	}
	for s, pick := range picks {
		t.choices[members[s]] = t.it.Component.Origin[pick]
	}
}

// endIteration counts a sweep. Small games pass their bounds on at the
// iterations that a default trace keeps, whether or not there is a trace.
func (t *Solver) endIteration() {
	next := t.monitor.Iterations() + 1
	stride := 1 << bits.Len(uint(next/method.TraceSteps))
	due := len(t.game.Successor) <= smallGame && next&(stride-1) == 0
	// Passing on costs a sweep of the game, so it waits for several, and for a share of all so far.
	t.swept += int64(t.it.Component.Size())
	if t.options.Eager && t.current+1 < t.sccs.Len() && t.swept-t.passedAt > t.passedAt/4+16*int64(len(t.game.Successor)) {
		due, t.lookAhead, t.passedAt = true, true, t.swept
	}
	if due {
		t.it.Publish()
		t.passOn(t.current + 1)
	}
	t.untallied = false
	t.monitor.Tick()
}
