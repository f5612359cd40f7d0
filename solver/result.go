package solver

import (
	"math"
	"math/big"
	"time"

	"github.com/sgnb/sgnb/solver/game"
)

// Status says why a run ended. The bounds are valid whatever it is.
type Status string

// The reasons for a run to end.
const (
	// Converged: the bounds are as close as was asked.
	Converged Status = "converged"
	// Unverified: VI's values stopped moving, which says nothing about their error.
	Unverified Status = "unverified"
	// IterationLimit: Settings.MaxIterations was reached.
	IterationLimit Status = "iteration limit"
	// TimeLimit: Settings.TimeLimit or the context's deadline passed.
	TimeLimit Status = "time limit"
	// Cancelled: the context was cancelled.
	Cancelled Status = "cancelled"
	// PrecisionLimit: rounding or overflow keeps the bounds from coming any closer.
	PrecisionLimit Status = "precision limit"
	// Stalled: in a concurrent game, the bounds all but stopped closing before they met.
	Stalled Status = "stalled"
	// Settled: the bounds are wider than was asked, but were enough for Settings.Enough.
	Settled Status = "settled"
)

// Result is the outcome of Solve. Treat it as read-only.
type Result struct {
	Game      *game.Game
	Objective Objective
	// Settings are those of the run, with the defaults filled in.
	Settings Settings
	Status   Status
	// Lower and Upper bound the value of each state. Under VI, Upper is nil and
	// Lower holds the iterates, which are estimates without any guarantee.
	//
	// A reward is infinite exactly where Lower is +Inf. Where only Upper is, no
	// finite bound has been proved, or the value is too large for a float64.
	Lower, Upper []float64
	// Rational holds the value of each state if Exact ran to its end. An infinite value is nil.
	Rational []*big.Rat
	// Iterations counts sweeps. SVI sweeps one component at a time, and counts
	// the sweeps of them all.
	Iterations int
	Duration   time.Duration
	// Techniques says what was used where.
	Techniques []Technique
	// Trace is nil unless Settings.Trace asked for one.
	Trace *Trace

	choices schedule
	// worked is all the work of the run, in transitions.
	worked int64
	// ends holds the two results that Between was given.
	ends *[2]*Result
	// unbounded is the result without the step bound, if that ended the search for strategies early.
	unbounded *Result
}

// Technique sums up the part that one way of solving played in a run.
type Technique struct {
	// Name is a short phrase for people, such as "graph analysis".
	Name string
	// States and Components count what the technique solved, and Example is one such state.
	States, Components int
	Example            int
	// FirstIteration is the number of iterations done before its first use.
	FirstIteration int
	Iterations     int
}

// Value returns the best estimate for state: the middle of its bounds, or the
// finite one if the other is infinite.
func (r *Result) Value(state int) float64 {
	switch {
	case r.Upper == nil || r.Lower[state] == r.Upper[state]:
		return r.Lower[state]
	case math.IsInf(r.Lower[state], -1) && math.IsInf(r.Upper[state], 1):
		return math.NaN()
	case math.IsInf(r.Lower[state], -1):
		return r.Upper[state]
	case math.IsInf(r.Upper[state], 1):
		return r.Lower[state]
	case r.Rational != nil:
		value, _ := r.Rational[state].Float64()
		return value
	}
	return r.Lower[state] + (r.Upper[state]-r.Lower[state])/2
}
