package charts

import (
	"fmt"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// TableOptions tunes [ResultTable].
type TableOptions struct {
	Title string
	// States are the states to list. Empty means all, the initial one first.
	States []int
	// MaxRows cuts the list short. Zero means 30, and a negative number no limit.
	MaxRows int
	// Choice, if not nil, gives the choice to name in a state, or -1.
	Choice func(state int) int
	// Mix, if not nil, is as in [GraphOptions], and gives a column for each side.
	Mix func(state int, side game.Player) []float64
}

// ResultTable sums up a run, and lists states with their bounds.
func ResultTable(r *solver.Result, o TableOptions) (*Table, error) {
	if err := checkResult("the result's table", r, o.States); err != nil {
		return nil, err
	}
	g, stakes := r.Game, stakesOf(r)
	states, total := o.States[:rowLimit(o.MaxRows, len(o.States))], len(o.States)
	if total == 0 {
		states, total = []int{g.Initial()}, g.NumStates()
		for s := 0; len(states) < rowLimit(o.MaxRows, total); s++ {
			if s != g.Initial() {
				states = append(states, s)
			}
		}
	}
	t := &Table{
		Caption: resultCaption(r, o.Title), Header: append([]string{"state", "owner"}, valueHeader(r)...),
		Notes: append(infinityNotes(r, boundsAt(r, states)), techniqueNotes(r)...), MaxRows: -1, Omitted: total - len(states),
	}
	if o.Choice != nil {
		t.Header = append(t.Header, "action")
	}
	sides := []game.Player{game.Maximizer, game.Minimizer}
	if o.Mix == nil || o.Choice != nil {
		sides = nil
	}
	for _, side := range sides {
		t.Header = append(t.Header, listOf(g.PlayerNames(side), 4)+" plays")
	}
	for _, s := range states {
		row := append([]string{g.StateName(s), stakes.role(s)}, valueCells(r, s)...)
		if !stakes.idle(s) {
			if c := chosenIn(g, o.Choice, s); c >= 0 {
				row = append(row, actionName(g, s, c))
			}
		}
		for _, side := range sides {
			if stakes.kindOf(s).goesOn() {
				row = append(row, mixText(g, s, side, o.Mix))
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t, nil
}

func resultCaption(r *solver.Result, title string) string {
	g := r.Game
	run := outcome(r) + " (" + digits.Duration(r.Duration)
	if r.Settings.Method != solver.Exact {
		run += ", " + epsilonText(r)
	}
	lines := []string{
		titleOf(title, g, "result"),
		"Value at " + g.StateName(g.Initial()) + ": " + FormatValue(r, g.Initial()),
		run + ") on " + digits.Of(g.NumStates(), "state") + ".",
	}
	lines = append(lines, warnings(r)...)
	for i, line := range lines {
		lines[i] = strings.ReplaceAll(line, "\n", " ")
	}
	return strings.Join(lines, "\n")
}

func techniqueNotes(r *solver.Result) []string {
	var parts []string
	for _, t := range r.Techniques {
		part := fmt.Sprintf("%s (%s", t.Name, digits.Of(t.States, "state"))
		if t.FirstIteration > 0 {
			part += ", after iteration " + digits.Count(t.FirstIteration)
		}
		parts = append(parts, part+")")
	}
	if len(parts) == 0 {
		return nil
	}
	return []string{"Used: " + strings.Join(parts, "; ") + "."}
}

// role names the owner of a state or, where that no longer matters, its part in the objective.
func (s stakes) role(state int) string {
	if kind := s.kindOf(state); kind == concurrentState {
		return "both"
	} else if kind != maximizerState && kind != minimizerState {
		return kind.String()
	} else if isUnowned(s.game, state) {
		return nobody
	}
	return s.game.PlayerName(state)
}

func valueHeader(r *solver.Result) []string {
	switch {
	case r.Rational != nil:
		return []string{"value"}
	case r.Upper == nil:
		return []string{"estimate (" + caveat(r) + ")"}
	}
	return []string{"lower", "upper"}
}

func valueCells(r *solver.Result, state int) []string {
	switch {
	case r.Rational != nil:
		return []string{FormatValue(r, state)}
	case r.Upper == nil:
		return []string{digits.Number(r.Lower[state], 6)}
	}
	low, high := digits.Outward(r.Lower[state], r.Upper[state], significant(r))
	return []string{low, high}
}
