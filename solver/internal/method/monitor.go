// Package method says what a method of solving may ask of the run that it is part of.
package method

// Monitor counts the iterations of a run, records them, and says when to stop.
// Its calls are too dear to make for every state.
type Monitor interface {
	// Proceed reports whether work of the given size, in array entries, may be
	// done in the next iteration. A trace may read the method's bounds.
	Proceed(work int) bool
	// Stopped looks at the context and the clock now, and reports whether the run must end.
	Stopped() bool
	// Halted reports whether Proceed or Stopped has found that it must.
	Halted() bool
	// Worked counts work that is done, for the timeline, in transitions that were visited.
	Worked(phase string, transitions int64)
	// Tick ends an iteration. A trace may then read the method's state.
	Tick()
	// Iterations returns the number of ticks so far, of all the methods in the run.
	Iterations() int
	// Solved tells progress reports of states that are solved but not yet credited.
	Solved(states int)
	// Credit adds to the result's account of what was used where.
	Credit(Use)
	// Phase tells progress reports what is running from now on, and returns what
	// was, as in: defer m.Phase(m.Phase(InCure)).
	Phase(name string) (previous string)
}

// Use says that a technique dealt with some states, in the iterations since a given one.
type Use struct {
	Technique          string
	States, Components int
	// Example is one of the states.
	Example int32
	Since   int
}

// The names of the techniques.
const (
	ByGraph      = "graph analysis"
	ByClosedForm = "closed form"
	BySVI        = "sound value iteration"
	ByPaper      = "the paper's sound value iteration"
	ByHandover   = "svi, after the paper's iteration stalled"
	ByBVI        = "interval iteration"
	ByVI         = "plain value iteration"
	ByStrategies = "strategy iteration, checked"
	ByWide       = "strategy iteration at high precision, checked"
	ByRationals  = "strategy iteration in rationals"
	ByGuess      = "fractions guessed from bounds, checked"
	BySteps      = "backward induction"
	ByUnbounded  = "the value without the step bound"
)

// The names of the phases.
const (
	InGraph     = "graph analysis"
	InClosed    = "closed forms"
	InSweeps    = "sweeps"
	InCure      = "strategy iteration"
	InRationals = "exact arithmetic"
	InTie       = "breaking a tie"
	InSteps     = "backward induction"
	InUnbounded = "unbounded value"
	InStrategy  = "finding a strategy"
	InGuarantee = "checking a strategy"
)

// TraceSteps is the number of iterations that a trace keeps by default.
const TraceSteps = 256
