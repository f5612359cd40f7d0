package solver

import (
	"errors"
	"fmt"
	"math/big"

	"github.com/sgnb/sgnb/solver/internal/direct"
	"github.com/sgnb/sgnb/solver/internal/exact"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// The size limits of Exact.
const (
	maxExactStates = 200_000
	// maxExactWork is some tens of seconds of arithmetic.
	maxExactWork = 30e9
	// exactIteration is the arithmetic that a limit on iterations allows for each, some milliseconds.
	exactIteration = 20e6
)

func tooLargeForExact(format string, args ...any) error {
	return fmt.Errorf("%w for the method exact: %s; use the method svi", ErrTooLarge, fmt.Sprintf(format, args...))
}

func checkExactStates(undecided int) error {
	if undecided > maxExactStates {
		return tooLargeForExact("%d states are undecided, and the limit is %d", undecided, maxExactStates)
	}
	return nil
}

func (m *monitor) exactBudget(work int64) *direct.Budget {
	m.tally()
	m.budget, m.tallied = &direct.Budget{Allowed: work, Stop: m.Stopped}, 0
	return m.budget
}

// exactFailure explains why a budget ran out. Being stopped is no failure.
func exactFailure(err error) error {
	if errors.Is(err, direct.ErrStopped) {
		return nil
	}
	return tooLargeForExact("its fractions grow beyond the limit on arithmetic")
}

// solveExactly solves a game within the size limits in rationals. All of it counts as one iteration.
func (r *run) solveExactly(t *tie) error {
	if r.monitor.Halted() {
		return nil
	}
	r.monitor.Phase(method.InRationals)
	solvedBefore := r.monitor.solved
	defer func() { r.monitor.untallied = r.monitor.solved > solvedBefore }()
	work, limited := t.work(len(r.open)), false
	if limit := int64(r.settings.MaxIterations); limit > 0 && limit < work/exactIteration {
		work, limited = limit*exactIteration, true
	}
	if t != nil && t.bounds != nil {
		r.breakTie(t, work)
		return nil
	}
	if err := checkExactStates(len(r.open)); err != nil {
		return err
	}
	sccs := r.components()
	for i := range sccs.Len() {
		if size := len(sccs.Set(i)); size > exact.MaxComponent {
			return tooLargeForExact("%d undecided states are strongly connected, and the limit is %d", size, exact.MaxComponent)
		}
	}
	if r.monitor.Halted() {
		return nil
	}
	values, err := exact.Solve(&r.game, sccs, r.choices, r.monitor.exactBudget(work), r.monitor)
	if errors.Is(err, direct.ErrBudget) && limited {
		r.monitor.status = IterationLimit
		return nil
	}
	if err != nil {
		return exactFailure(err)
	}
	r.rational = magnitudes(values)
	return nil
}

// magnitudes turns the values of a run's game into those of the objective.
func magnitudes(values []*big.Rat) []*big.Rat {
	for s, value := range values {
		if value != nil && value.Sign() < 0 {
			values[s] = new(big.Rat).Abs(value)
		}
	}
	return values
}
