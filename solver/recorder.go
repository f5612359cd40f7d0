package solver

import (
	"math"
	"slices"
	"time"

	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/method"
)

const (
	defaultTraceSteps = method.TraceSteps
	// smallTrace is the number of states up to which a trace follows them all.
	smallTrace = 64
)

// recorder builds a trace. It keeps every stride-th iteration, and doubles the
// stride whenever there would be no room left for the last one.
type recorder struct {
	trace    Trace
	maxSteps int
	stride   int
	noUpper  bool
	time     timekeeper
	// spare is what is left of the block that short slices are cut from.
	spare []float64
}

func newRecorder(result *Result) *recorder {
	settings, g := result.Settings.Trace, result.Game
	r := &recorder{maxSteps: settings.MaxSteps, stride: 1, noUpper: result.Settings.Method == VI}
	r.time = timekeeper{Timeline: Timeline{States: g.NumStates()}, started: time.Now(), pass: int64(len(g.Raw().Successor)), next: math.MaxInt64}
	if r.maxSteps == 0 {
		r.maxSteps = defaultTraceSteps
	}
	switch {
	case len(settings.States) > 0:
		r.trace.States = slices.Clone(settings.States)
	case g.NumStates() > smallTrace:
		r.trace.States = []int{g.Initial()}
	default:
		for s := range g.NumStates() {
			r.trace.States = append(r.trace.States, s)
		}
	}
	return r
}

func (r *recorder) due(iteration int) bool { return iteration&(r.stride-1) == 0 }

func (r *recorder) record(iteration int, v view) {
	if iteration == 0 {
		r.trace.Steps = r.trace.Steps[:0]
	}
	if n := len(r.trace.Steps); n == cap(r.trace.Steps) {
		r.trace.Steps = slices.Grow(r.trace.Steps, min(3*n, r.maxSteps-n))
	}
	r.trace.Steps = append(r.trace.Steps, Step{Iteration: iteration})
	step := &r.trace.Steps[len(r.trace.Steps)-1]
	r.setBounds(step, v.bounds)
	v.describe(step, r.trace.States)
	for len(r.trace.Steps) >= r.maxSteps {
		r.stride *= 2
		r.trace.Steps = slices.DeleteFunc(r.trace.Steps, func(s Step) bool { return !r.due(s.Iteration) })
	}
}

// numbers returns n zeros. In a run of a millisecond, allocating each pair of bounds would show.
func (r *recorder) numbers(n int) (zeros []float64) {
	const block = 128
	if len(r.spare) < n {
		r.spare = make([]float64, max(n, block))
	}
	zeros, r.spare = r.spare[:n:n], r.spare[n:]
	return zeros
}

func (r *recorder) setBounds(step *Step, bounds func(state int) (lower, upper float64)) {
	n := len(r.trace.States)
	both := r.numbers(2 * n)
	step.Lower, step.Upper = both[:n:n], both[n:]
	for i, s := range r.trace.States {
		step.Lower[i], step.Upper[i] = bounds(s)
	}
	if r.noUpper {
		step.Upper = nil
	}
}

// finish ends the trace with the bounds of the result.
func (r *recorder) finish(result *Result, v view) *Trace {
	if r.trace.Steps[len(r.trace.Steps)-1].Iteration != result.Iterations {
		step := Step{Iteration: result.Iterations}
		v.describe(&step, r.trace.States)
		r.trace.Steps = append(r.trace.Steps, step)
	}
	last := &r.trace.Steps[len(r.trace.Steps)-1]
	bounds := func(s int) (float64, float64) { return result.Lower[s], 1 }
	if !r.noUpper {
		bounds = func(s int) (float64, float64) { return result.Lower[s], result.Upper[s] }
		last.Gap = interval.WidestGap(result.Lower, result.Upper, result.Objective.ceiling())
	}
	r.setBounds(last, bounds)
	r.trace.Timeline = r.time.Timeline
	r.trace.Timeline.Moments = append(r.trace.Timeline.Moments, r.moment(result.Iterations, bounds))
	return &r.trace
}

// markExit notes a best exit in step, if its state is followed.
func markExit(step *Step, followed []int, state, choice int32) {
	for i, s := range followed {
		if s != int(state) {
			continue
		}
		if step.Exit == nil {
			step.Exit = slices.Repeat([]int{-1}, len(followed))
		}
		step.Exit[i] = int(choice)
	}
}
