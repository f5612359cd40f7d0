package sgnb

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"sync"
	"time"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver"
)

var errNoResult = errors.New("there is no result: look at the error of the call that should have made it")

// Result is the outcome of Solve or Check. Goroutines may share it. As the last
// value of a cell it shows a table of bounds and best actions.
type Result struct {
	answer *query.Answer
	// game and raw are the answer's model and result.
	game *Game
	raw  *solver.Result
	// fixed holds the actions that Fix gave, under the names that they had before.
	fixed map[int]string
	// The result of a task has a product, and that has it as its own.
	product, own *Result

	mu         sync.Mutex
	strategies [2]*Strategy
	shown      lazyView
}

func (r *Result) missing() bool { return r == nil || r.raw == nil }

// The reasons for a run to end, as Result.Status gives them; see solver.Status.
const (
	Converged      = solver.Converged
	Unverified     = solver.Unverified
	IterationLimit = solver.IterationLimit
	// TimedOut is solver.TimeLimit, whose name here is that of the option.
	TimedOut       = solver.TimeLimit
	Cancelled      = solver.Cancelled
	PrecisionLimit = solver.PrecisionLimit
	// Stalled says that the bounds of a concurrent game all but stopped closing before they met.
	Stalled = solver.Stalled
	// Settled says that the verdict is known, and VerdictOnly asked for no more.
	Settled = solver.Settled
)

func (r *Result) boundsOf(state int) Bounds {
	b := Bounds{Value: r.raw.Value(state), Lower: r.raw.Lower[state], Upper: math.NaN()}
	switch {
	case r.raw.Upper != nil:
		b.Upper = r.raw.Upper[state]
	case r.raw.Objective.Safety || r.raw.Objective.Measure == solver.RewardToGoal:
		b.Lower = math.NaN()
	}
	if fractions := r.answer.Fractions; fractions != nil && fractions[state] != nil {
		b.Exact = new(big.Rat).Set(fractions[state])
	}
	return b
}

// isExact reports whether all the values are known exactly. A tie may give just some fractions.
func (r *Result) isExact() bool {
	for state, fraction := range r.answer.Fractions {
		if fraction == nil && r.raw.Lower[state] < math.Inf(1) && !r.isComputed() {
			return false
		}
	}
	return r.answer.Fractions != nil
}

// Value returns the best estimate of the initial state's value.
func (r *Result) Value() float64 { return r.Bounds().Value }

// Bounds returns the bounds of the initial state, or of the first if there are several.
func (r *Result) Bounds() Bounds {
	if r.missing() {
		return unknownBounds()
	}
	return r.boundsOf(r.raw.Game.Initial())
}

// At returns the bounds of the one state that selector picks.
func (r *Result) At(selector string) (Bounds, error) {
	if r.missing() {
		return unknownBounds(), errNoResult
	}
	s, err := r.game.selectOne(selector)
	if err != nil {
		return unknownBounds(), err
	}
	return r.boundsOf(s), nil
}

// Values returns the best estimate for every state, in the order of Game.States.
func (r *Result) Values() []float64 {
	values := make([]float64, r.Game().Size().States)
	for s := range values {
		values[s] = r.raw.Value(s)
	}
	return values
}

// Property returns what was asked: the text of the property, or the objective in words.
func (r *Result) Property() string {
	if r.missing() {
		return ""
	}
	return r.answer.Question.String()
}

// Status says why the run ended. The bounds hold whatever it is.
func (r *Result) Status() solver.Status { return r.run().Status }

// Converged reports whether the bounds are as close as was asked. Under the method vi they never are.
func (r *Result) Converged() bool { return r.Status() == solver.Converged }

// Method returns the name of the method.
func (r *Result) Method() solver.Method { return r.run().Settings.Method }

// Iterations returns the number of iterations.
func (r *Result) Iterations() int { return r.run().Iterations }

// Duration returns the time that solving took.
func (r *Result) Duration() time.Duration { return r.run().Duration }

func (r *Result) run() *solver.Result {
	if r.missing() {
		return &solver.Result{}
	}
	return r.raw
}

// Game returns the game as it was solved: with a property's coalition as the
// side that Coalition names, and without the actions that Fix ruled out.
func (r *Result) Game() *Game {
	if r.missing() {
		return nil
	}
	return r.game
}

// Flat returns the result in the numbered form of package solver, with its
// trace. States are numbered in the order of Game.States. Do not change it.
// That of a filter or an expression has only bounds, under a Measure that is none of the solver's.
// That of a task has an Objective that the solver refuses; its Product has the one that was solved.
func (r *Result) Flat() *solver.Result {
	if r.missing() {
		return nil
	}
	return r.answer.Result
}

// actionName names a choice of the solved game as the user's game does.
func (r *Result) actionName(state, choice int) string {
	if name, ok := r.fixed[state]; ok && !r.raw.Game.Concurrent() {
		return name
	}
	return model.ActionName(r.raw.Game, state, choice)
}

// String sums the result up in one line, which ends with any warnings.
func (r *Result) String() string {
	if r.missing() {
		return "no result"
	}
	text := fmt.Sprintf("%s: %s (%s, %s, %s)", r.Property(), r.outcome(), r.Method(), words.Count(r.Iterations(), "iteration"), r.ending())
	if initial := r.initialSummary(); initial != "" {
		text += "; the " + initial
	}
	for _, warning := range r.allWarnings() {
		text += "; warning: " + warning
	}
	return text
}

func (r *Result) outcome() string {
	value := charts.FormatValue(r.raw, r.raw.Game.Initial())
	switch span, isSpan := r.span(); {
	case isSpan:
		return span
	case r.Verdict() != "" && r.isComputed():
		return string(r.Verdict())
	case r.Verdict() != "":
		return fmt.Sprintf("%s, with value %s", r.Verdict(), value)
	}
	return value
}

// initialSummary gives the count and range of the initial states, if there are several.
func (r *Result) initialSummary() string {
	n := len(r.raw.Game.InitialStates())
	if n == 1 || query.IsUniform(r.raw) {
		return ""
	}
	text := "first of " + words.Count(n, "initial state")
	if r.raw.Upper != nil {
		low, high := charts.FormatBounds(r.InitialRange())
		text += fmt.Sprintf(", whose values lie in [%s, %s]", low, high)
	}
	return text
}

func (r *Result) ending() string {
	switch status := r.Status(); status {
	case solver.Converged, solver.Unverified:
		return string(status)
	case solver.Settled:
		return "stopped at the verdict"
	default:
		return "not converged: " + string(status)
	}
}
