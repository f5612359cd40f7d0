package charts

import (
	"cmp"
	"fmt"
	"math"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

const (
	noUpperBound = "no upper bound"
	noBounds     = "no bounds"
	// longestFraction is the most characters that a rational value is written in.
	longestFraction = 44
)

// lacking says what plain value iteration lacks. Where it approaches the value
// from above, "no upper bound" would pass its estimate off as a lower one.
func lacking(fromAbove bool) string {
	if fromAbove {
		return noBounds
	}
	return noUpperBound
}

func caveat(r *solver.Result) string {
	return lacking(r.Objective.Safety || r.Objective.Measure == solver.RewardToGoal || measured(r) == anyNumber)
}

func estimateWarning(caveat string) string {
	return "Plain value iteration has " + caveat + ": its figures are estimates, and may be far from the value."
}

// FormatBounds writes bounds with only the digits that they justify: up to the
// second digit of their distance. It rounds lower down and upper up, so the
// numbers written still hold whatever the bounds held. The two strings are
// equal only if they are the exact value of both bounds. Infinity is "∞".
func FormatBounds(lower, upper float64) (low, high string) {
	return digits.Outward(lower, upper, digits.All)
}

// FormatValue writes what r knows of the value of state: an exact number such
// as "0", "1/3" or "∞", bounds such as "[0.4999993, 0.5000007]", rounded outward
// and at most two digits finer than the run's ε, or, for plain value
// iteration, "0.272 (no upper bound)", which under a safety objective or for a
// reward to a goal is "0.272 (no bounds)". It returns "unknown" if r has no such state.
func FormatValue(r *solver.Result, state int) string {
	if checkResult("", r, []int{state}) != nil {
		return "unknown"
	}
	if fraction, ok := fractionOf(r, state); ok {
		return fraction
	}
	if r.Upper == nil {
		return digits.Number(r.Lower[state], 6) + " (" + caveat(r) + ")"
	}
	return digits.Interval(r.Lower[state], r.Upper[state], significant(r))
}

func fractionOf(r *solver.Result, state int) (string, bool) {
	if r.Rational == nil || r.Rational[state] == nil {
		return "", false
	}
	fraction := r.Rational[state].RatString()
	return fraction, len(fraction) <= longestFraction
}

// significant returns the number of digits worth showing for r's bounds.
func significant(r *solver.Result) int {
	if r.Rational != nil || !(r.Settings.Epsilon > 0) {
		return digits.All
	}
	return min(max(2-int(math.Floor(math.Log10(r.Settings.Epsilon)+1e-9)), 3), digits.All)
}

// briefValue writes the value of state for a crowded picture.
func briefValue(r *solver.Result, state int) string {
	if fraction, ok := fractionOf(r, state); ok && len(fraction) <= 9 {
		return fraction
	}
	if r.Upper == nil {
		return briefEstimate(r.Lower[state]) + "?"
	}
	return digits.Brief(r.Lower[state], r.Upper[state])
}

func briefEstimate(x float64) string { return digits.Short(x, digits.Enough(x)) }

func methodName(r *solver.Result) string {
	if r.Upper == nil {
		return string(r.Settings.Method) + " (" + caveat(r) + ")"
	}
	return string(r.Settings.Method)
}

// outcome says how a run ended, as in "svi converged in 5 iterations".
func outcome(r *solver.Result) string {
	iterations := digits.Of(r.Iterations, "iteration")
	switch r.Status {
	case solver.Converged:
		if r.Iterations == 0 {
			return methodName(r) + " needed no iterations"
		}
		return methodName(r) + " converged in " + iterations
	case solver.Settled:
		return methodName(r) + " stopped at the verdict, after " + iterations
	case solver.Unverified:
		return methodName(r) + " stopped moving after " + iterations
	}
	return fmt.Sprintf("%s did not converge (%s) in %s", methodName(r), r.Status, iterations)
}

// summary gives the value of a state and the outcome of the run in one line.
func summary(r *solver.Result, state int) string {
	value := "Value " + FormatValue(r, state)
	if r.Upper == nil {
		value = "Estimate " + digits.Number(r.Lower[state], 6)
	}
	return value + " at " + shortName(r.Game, state) + "; " + outcome(r)
}

// shortName names a state within a sentence.
func shortName(g *game.Game, state int) string {
	name := g.StateName(state)
	if state == g.Initial() && style.Width(name, style.TextSize) > 100 {
		if len(g.InitialStates()) > 1 {
			return "the first initial state"
		}
		return "the initial state"
	}
	return style.Shorten(name, style.TextSize, 260)
}

// warnings returns what a reader must know before trusting r's figures.
func warnings(r *solver.Result) []string {
	switch {
	case r.Upper == nil:
		return []string{estimateWarning(caveat(r))}
	case r.Status != solver.Converged:
		return []string{"Not converged: the bounds hold, but are wider than was asked for."}
	}
	return nil
}

func epsilonText(r *solver.Result) string {
	text := "ε = " + digits.Number(r.Settings.Epsilon, 3)
	switch {
	case r.Settings.Relative:
		return "relative " + text
	case measured(r) != probability:
		return text + ", relative above 1"
	}
	return text
}

// titleOf returns the title that the user chose, or else one of the game's name and a subject.
func titleOf(chosen string, g *game.Game, subject string) string {
	if g.Title() != "" {
		subject = g.Title() + ": " + subject
	} else {
		subject = capitalized(subject)
	}
	return cmp.Or(chosen, subject)
}

func capitalized(word string) string { return string(word[0]-'a'+'A') + word[1:] }

func sizeOf(g *game.Game) string {
	return digits.Of(g.NumStates(), "state") + ", " + digits.Of(g.NumChoices(), "choice") + ", " + digits.Of(g.NumTransitions(), "transition")
}

// actionName names a choice of state, adding its position if its name does not set it apart from the others.
func actionName(g *game.Game, state, choice int) string {
	first, end := g.Choices(state)
	name := g.ActionName(choice)
	for c := first; c < end; c++ {
		if c != choice && (name == "" || g.ActionName(c) == name) {
			return fmt.Sprintf("%s#%d", name, choice-first)
		}
	}
	return name
}

// chosenIn returns the choice that choose makes in state, or -1 if it makes none there.
func chosenIn(g *game.Game, choose func(state int) int, state int) int {
	if choose == nil {
		return -1
	}
	first, end := g.Choices(state)
	if c := choose(state); c >= first && c < end {
		return c
	}
	return -1
}
