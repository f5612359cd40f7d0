package solver

import (
	"math"
	"slices"
	"time"
)

// Timeline follows a run by the work that it has done. Iterations cannot do that: one may
// sweep two states or a million, and graph analysis and closed forms take none.
//
// Work is counted in passes over the game's transitions, so all but Elapsed is repeatable.
// Each search of graph analysis counts as a pass, and the arithmetic of strategy iteration as
// the sweeps that take about as long.
type Timeline struct {
	// Phases names the kinds of work, such as "sweeps", in the order in which they began.
	Phases []string
	// States counts those of the game that was solved, and Open those that graph analysis left
	// undecided. Sample is up to 512 of the latter, evenly spread, and fewer in a small game.
	States, Open int
	Sample       []int
	// Moments are at most 256. The first is after graph analysis, and the last at the end.
	Moments []Moment
}

// Moment is the state of a run at one point of its Timeline.
type Moment struct {
	// Work is the work so far in each of the Phases that have begun.
	Work      []float64
	Iteration int
	Elapsed   time.Duration
	// Lower and Upper are the bounds of the trace's States, and then those of the Sample. Upper is nil under VI.
	Lower, Upper []float64
	// Gap is that of the trace's latest Step then, so no state's bounds were further apart, except under VI.
	Gap float64
}

const (
	maxMoments = 256
	// The sample has a state for every perSample transitions, so that it costs a small share of any run.
	perSample, leastSample, mostSample = 768, 32, 512
	// Moments are apart by one part in resolution of the work since graph analysis, or of one sweep.
	resolution = 40
	// In a small game that would cost too much, so each also waits leastApart transitions longer than the last.
	leastApart = 192
)

// timekeeper builds a timeline.
type timekeeper struct {
	Timeline
	started time.Time
	// pass is the work of one pass, in transitions like all the work here.
	pass    int64
	byPhase []int64
	// The first moment came at the work first, and the next is due at next.
	total, first, next int64
}

func (k *timekeeper) count(phase string, work int64) {
	i := slices.Index(k.Phases, phase)
	if i < 0 {
		i, k.Phases, k.byPhase = len(k.Phases), append(k.Phases, phase), append(k.byPhase, 0)
	}
	k.byPhase[i] += work
	k.total += work
}

// begin takes the sample from the open states, of which state gives the i-th.
func (k *timekeeper) begin(open int, state func(i int) int) {
	size := min(open, int(min(max(k.pass/perSample, leastSample), mostSample)))
	k.Open, k.Sample = open, make([]int, size)
	for i := range k.Sample {
		// One from each stretch, at a place that shifts: a fixed stride could fall in step with the model's variables.
		from, end := int64(i)*int64(open)/int64(size), int64(i+1)*int64(open)/int64(size)
		_, shift := math.Modf(float64(i) * math.Phi)
		k.Sample[i] = state(int(from) + int(shift*float64(end-from)))
	}
	k.first = k.total
}

// moment returns the present one.
func (r *recorder) moment(iteration int, bounds func(state int) (lower, upper float64)) Moment {
	k, n := &r.time, len(r.trace.States)+len(r.time.Sample)
	numbers := make([]float64, 2*n+len(k.byPhase))
	now := Moment{
		Lower: numbers[:n:n], Upper: numbers[n : 2*n : 2*n], Work: numbers[2*n:],
		Iteration: iteration, Elapsed: time.Since(k.started), Gap: r.trace.Steps[len(r.trace.Steps)-1].Gap,
	}
	for i, work := range k.byPhase {
		now.Work[i] = float64(work) / float64(k.pass)
	}
	i := 0
	for _, states := range [][]int{r.trace.States, k.Sample} {
		for _, s := range states {
			now.Lower[i], now.Upper[i] = bounds(s)
			i++
		}
	}
	if r.noUpper {
		now.Upper = nil
	}
	return now
}

// mark keeps the present moment. When there would be no room for the last, the older half is thinned.
func (r *recorder) mark(iteration int, v view) {
	k := &r.time
	k.Moments = append(k.Moments, r.moment(iteration, v.bounds))
	k.next = k.total + max(max(k.pass, k.total-k.first)/resolution, leastApart*int64(len(k.Moments)))
	if len(k.Moments) == maxMoments {
		for i := range maxMoments / 4 {
			k.Moments[i] = k.Moments[2*i]
		}
		k.Moments = slices.Delete(k.Moments, maxMoments/4, maxMoments/2)
	}
}

// soFar returns a copy of the trace that ends with the present moment.
func (r *recorder) soFar(iteration int, v view) *Trace {
	timeline := r.time.Timeline
	timeline.Moments = append(slices.Clip(timeline.Moments), r.moment(iteration, v.bounds))
	return &Trace{States: r.trace.States, Steps: slices.Clone(r.trace.Steps), Timeline: timeline}
}
