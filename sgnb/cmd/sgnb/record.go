package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb"
	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/solver"
)

// record is the answer to one property. Its JSON form is a promise to scripts:
// add fields, but never rename or remove one. What is not known is null.
type record struct {
	Name         string        `json:"name,omitempty"`
	Property     string        `json:"property"`
	States       *int          `json:"states"`
	Choices      *int          `json:"choices"`
	Transitions  *int          `json:"transitions"`
	Value        format.Number `json:"value"`
	Lower        format.Number `json:"lower"`
	Upper        format.Number `json:"upper"`
	Converged    bool          `json:"converged"`
	Method       string        `json:"method"`
	Iterations   int           `json:"iterations"`
	BuildSeconds float64       `json:"build_seconds"`
	SolveSeconds float64       `json:"solve_seconds"`
	Status       string        `json:"status"`

	Verdict       sgnb.Verdict   `json:"verdict,omitempty"`
	Exact         string         `json:"exact,omitempty"`
	InitialStates int            `json:"initial_states,omitempty"`
	InitialLower  *format.Number `json:"initial_lower,omitempty"`
	InitialUpper  *format.Number `json:"initial_upper,omitempty"`
	Error         string         `json:"error,omitempty"`
}

var unknown = format.Number(math.NaN())

func (r *record) setSize(size sgnb.Size) {
	r.States, r.Choices, r.Transitions = &size.States, &size.Choices, &size.Transitions
}

func (r *record) setResult(result *sgnb.Result) {
	b := result.Bounds()
	r.Value, r.Lower, r.Upper = format.Number(b.Value), format.Number(b.Lower), format.Number(b.Upper)
	r.Converged, r.Status, r.Verdict = result.Converged(), string(result.Status()), result.Verdict()
	r.Method, r.Iterations = string(result.Method()), result.Iterations()
	if b.Exact != nil {
		r.Exact = b.Exact.RatString()
	}
	if n := len(result.Flat().Game.InitialStates()); n > 1 {
		lower, upper := result.InitialRange()
		r.InitialStates, r.InitialLower, r.InitialUpper = n, known(lower), known(upper)
	}
}

// setStopped records a property that was stopped before its solve began, in a model that may be concurrent.
func (r *record) setStopped(cause error, concurrent bool) {
	lower, upper := query.Range(r.Property, concurrent)
	if r.Property == targetsQuestion {
		lower, upper = 0, 1
	}
	r.Value, r.Lower, r.Upper, r.Status = format.Number(lower), format.Number(lower), format.Number(upper), string(solver.Cancelled)
	if upper == 1 {
		r.Value = 0.5
	} else if lower < 0 {
		r.Value = unknown
	}
	if r.Method == string(solver.VI) {
		r.Upper = unknown
	}
	if errors.Is(cause, context.DeadlineExceeded) {
		r.Status = string(solver.TimeLimit)
	}
}

func known(x float64) *format.Number {
	if math.IsNaN(x) {
		return nil
	}
	return new(format.Number(x))
}

// print writes a record as JSON or for people. The result is nil if there is none.
func (j *solveJob) print(r record, result *sgnb.Result) error {
	if j.flags.json {
		encoder := json.NewEncoder(j.stdout)
		encoder.SetEscapeHTML(false)
		return encoder.Encode(r)
	}
	var text strings.Builder
	line := func(name, format string, args ...any) {
		fmt.Fprintf(&text, "  %-8s %s\n", name, fmt.Sprintf(format, args...))
	}
	text.WriteString("\n")
	if r.Name != "" {
		fmt.Fprintf(&text, "%q: ", r.Name)
	}
	text.WriteString(r.Property + "\n")
	if r.Verdict != "" {
		line("verdict", "%s", r.Verdict)
	}
	switch {
	case result != nil && result.Flat().Objective.Measure == query.Span:
		low, _ := charts.FormatBounds(float64(r.Lower), float64(r.Lower))
		_, high := charts.FormatBounds(float64(r.Upper), float64(r.Upper))
		line("value", "from %s to %s", low, high)
	case result != nil && query.IsComputed(result.Flat()):
		if r.Verdict == "" {
			line("value", "%v", result.Bounds())
		}
	case result != nil:
		line("value", "%s", charts.FormatValue(result.Flat(), result.Flat().Game.Initial()))
	case r.Error == "":
		line("value", "%v", sgnb.Bounds{Value: float64(r.Value), Lower: float64(r.Lower), Upper: float64(r.Upper)})
	}
	switch {
	case r.InitialStates == 0 || query.IsUniform(result.Flat()):
	case r.InitialUpper != nil:
		low, high := charts.FormatBounds(float64(*r.InitialLower), float64(*r.InitialUpper))
		line("initial", "the first of %d states, whose values lie in [%s, %s]", r.InitialStates, low, high)
	default:
		line("initial", "the first of %d states", r.InitialStates)
	}
	switch {
	case r.Converged || r.Error != "":
		line("status", "%s", r.Status)
	case r.Status == string(solver.Settled):
		line("status", "%s: stopped at the verdict", r.Status)
	default:
		line("status", "not converged: %s", r.Status)
	}
	if result != nil {
		line("method", "%s, iterations: %d, time: %.3f s", r.Method, r.Iterations, r.SolveSeconds)
	}
	_, err := fmt.Fprint(j.stdout, text.String())
	return err
}
