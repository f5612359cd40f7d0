package play

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/sgnb/sgnb/solver"
)

// Confidence is the level of an Interval.
const Confidence = 0.95

// Tally sums up many plays.
type Tally struct {
	Runs     int
	Outcomes map[Outcome]int

	rewarded, signed bool
	least, most      sample
}

// Tally plays the given number of times.
func (sim *Simulator) Tally(runs int) (*Tally, error) {
	t := &Tally{Runs: runs, Outcomes: map[Outcome]int{}, signed: sim.signed, rewarded: sim.worst.objective.Measure != solver.Probability}
	for sim.run, sim.runs = 0, runs; sim.run < runs; sim.run++ {
		p, err := sim.Play(nil)
		if err != nil {
			return nil, err
		}
		t.Outcomes[p.Outcome]++
		t.least.add(p.Least)
		t.most.add(p.Most)
	}
	return t, nil
}

// Mean returns the average worth of the plays. An unfinished one counts with the least that it is worth.
func (t *Tally) Mean() float64 {
	if !t.rewarded {
		return float64(t.Outcomes[Won]) / float64(t.Runs)
	}
	if t.least.infinite {
		return math.Inf(1)
	}
	return t.least.mean
}

// Interval returns a confidence interval for the expected worth, which covers any outcome
// of the unfinished plays: Clopper and Pearson's for a probability, and Student's for a reward.
func (t *Tally) Interval() (low, high float64) {
	if !t.rewarded {
		return leastShare(t.Outcomes[Won], t.Runs), 1 - leastShare(t.Outcomes[Lost], t.Runs)
	}
	// One endless play shows that endless play has a positive probability.
	if low, high = math.Inf(1), math.Inf(1); !t.least.infinite {
		if low = t.least.mean - t.least.margin(); !t.signed {
			low = max(0, low)
		}
	}
	if !t.most.infinite {
		high = t.most.mean + t.most.margin()
	}
	return low, high
}

// sample keeps the mean and the spread of numbers as they come, by Welford's method.
type sample struct {
	// spread is the root of the sum of the squared distances, as the sum itself could underflow or overflow.
	count, mean, spread float64
	infinite            bool
}

func (s *sample) add(x float64) {
	if math.IsInf(x, 0) {
		s.infinite = true
		return
	}
	s.count++
	distance := x - s.mean
	s.mean += distance / s.count
	s.spread = math.Hypot(s.spread, distance*math.Sqrt(1-1/s.count))
}

func (s *sample) margin() float64 {
	if s.count < 2 {
		return math.Inf(1)
	}
	// The quantile of Student's distribution, without linking all of gonum's distributions.
	freedom := s.count - 1
	x := mathext.InvRegIncBeta(0.5, freedom/2, Confidence)
	return math.Sqrt(freedom*x/(1-x)) * (s.spread / math.Sqrt(freedom*s.count))
}

// leastShare is the lower end of the Clopper-Pearson interval for hits out of runs.
func leastShare(hits, runs int) float64 {
	if hits == 0 {
		return 0
	}
	return mathext.InvRegIncBeta(float64(hits), float64(runs-hits+1), (1-Confidence)/2)
}
