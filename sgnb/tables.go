package sgnb

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver"
)

const defaultRows = 30

// Techniques says what the solver used where: graph analysis, closed forms,
// iteration, and the cure for components that stall.
func (r *Result) Techniques() *charts.Table {
	table := &charts.Table{
		Caption: "What " + string(r.Method()) + " used where",
		Header:  []string{"technique", "states", "components", "iterations", "from iteration", "for example"},
	}
	if !r.missing() && r.isComputed() {
		table.Header, table.Notes = nil, []string{"Nothing to show: " + errComputedTrace.Error() + "."}
	}
	for _, t := range r.run().Techniques {
		example := ""
		if t.States > 0 {
			example = r.raw.Game.StateName(t.Example)
		}
		table.Rows = append(table.Rows, []string{
			t.Name, words.Grouped(t.States), words.Grouped(t.Components), words.Grouped(t.Iterations), words.Grouped(t.FirstIteration), example,
		})
	}
	return table
}

// Trace lists the recorded iterations: each state's bounds, its best exit and
// whether it was delayed. Under the method svi-paper it adds reach, stay, l, u
// and the decision values. It takes the options Title, MaxRows and Focus; the
// default is the traced states that graph analysis left open.
func (r *Result) Trace(options ...Option) (*charts.Table, error) {
	c, focus, err := r.view("Trace", "Title Focus MaxRows", options)
	if err == nil {
		err = r.checkTraced(focus)
	}
	if err != nil {
		return nil, err
	}
	trace := r.raw.Trace
	table := &charts.Table{Caption: c.title, Header: []string{"iteration", "state", "lower", "upper"}, MaxRows: c.maxRows}
	if table.Caption == "" {
		table.Caption = "Trace of " + string(r.Method())
	}
	if r.raw.Upper == nil {
		table.Header = []string{"iteration", "state", "estimate"}
		table.Notes = append(table.Notes, "Plain value iteration has "+r.Bounds().lacking()+".")
	}
	withLines := slices.ContainsFunc(trace.Steps, func(s solver.Step) bool { return s.Lines != nil })
	if withLines {
		table.Header = append(table.Header, "reach", "stay", "l", "u", "Min decision", "Max decision")
	}
	withExits := withLines || slices.ContainsFunc(trace.Steps, func(s solver.Step) bool { return s.Exit != nil || s.Delayed != nil })
	if withExits {
		table.Header = append(table.Header, "best exit", "delayed")
	}
	places := tracePlaces(trace, focus)
	for _, step := range trace.Steps {
		for _, i := range places {
			row := append([]string{strconv.Itoa(step.Iteration), r.raw.Game.StateName(trace.States[i])}, r.boundCells(step, i)...)
			if withLines {
				row = append(row, r.lineCells(step, i)...)
			}
			if withExits {
				row = append(row, r.exitCells(step, i)...)
			}
			table.Rows = append(table.Rows, row)
		}
	}
	if len(trace.Steps) <= r.raw.Iterations {
		table.Notes = append(table.Notes, fmt.Sprintf("The trace keeps %d of %s.", len(trace.Steps), words.Count(r.raw.Iterations, "iteration")))
	}
	return table, nil
}

// tracePlaces returns the places in trace.States of the states to list.
func tracePlaces(trace *solver.Trace, focus []int) []int {
	var all, chosen []int
	for i, s := range trace.States {
		all = append(all, i)
		open := len(trace.Steps) == 0 || trace.Steps[0].Upper == nil || trace.Steps[0].Lower[i] < trace.Steps[0].Upper[i]
		if focus == nil && open || slices.Contains(focus, s) {
			chosen = append(chosen, i)
		}
	}
	if chosen == nil {
		return all
	}
	return chosen
}

func (r *Result) boundCells(step solver.Step, i int) []string {
	if step.Upper == nil {
		return []string{short(step.Lower[i])}
	}
	low, high := r.outward(step.Lower[i], step.Upper[i])
	return []string{low, high}
}

func (r *Result) lineCells(step solver.Step, i int) []string {
	if step.Lines == nil {
		return make([]string, 6)
	}
	line := step.Lines[i]
	l, u := r.outward(line.L, line.U)
	return []string{short(line.Reach), short(line.Stay), l, u, short(line.MinDecision), short(line.MaxDecision)}
}

func (r *Result) exitCells(step solver.Step, i int) []string {
	cells := make([]string, 2)
	if step.Exit != nil && step.Exit[i] >= 0 {
		if cells[0] = r.actionName(r.raw.Trace.States[i], step.Exit[i]); cells[0] == "" {
			cells[0] = "yes"
		}
	}
	if step.Delayed != nil && step.Delayed[i] {
		cells[1] = "yes"
	}
	return cells
}

// Table lists the action and the guarantee of each state where the side has a
// choice. It takes the options Title, Focus and MaxRows.
func (s *Strategy) Table(options ...Option) (*charts.Table, error) {
	if s.missing() {
		return nil, errNoStrategy
	}
	c, focus, err := s.result.view("Table", "Title Focus MaxRows", options)
	if err != nil {
		return nil, err
	}
	g := s.result.raw.Game
	states := slices.DeleteFunc(focus, func(state int) bool {
		if s.isMixed() {
			return countMoves(g, state, s.raw.Player) == 1
		}
		return g.Owner(state) != s.raw.Player
	})
	if focus == nil {
		states = s.decidingStates()
	}
	if c.title == "" {
		c.title = s.String()
	}
	if c.maxRows == 0 {
		c.maxRows = defaultRows
	}
	shown := min(len(states), c.maxRows)
	table := &charts.Table{
		Caption: c.title, Header: []string{"state", "action", "sure of " + s.direction()},
		MaxRows: -1, Omitted: len(states) - shown,
	}
	for _, state := range states[:shown] {
		table.Rows = append(table.Rows, []string{g.StateName(state), scheduleText(s.schedule(state)), s.guaranteeText(state)})
	}
	if len(states) == 0 {
		table.Notes = append(table.Notes, s.raw.Player.String()+" has nothing to choose here.")
	}
	if len(states) > 0 && s.result.raw.Objective.Measure != solver.Probability {
		table.Notes = append(table.Notes, "What is sure is the expected reward, against any opponent; a single play may earn more or less.")
	}
	table.Notes = append(table.Notes, warningNotes(s.result.allWarnings())...)
	return table, nil
}

func scheduleText(actions []format.TimedAction) string {
	const shown = 6
	text := actions[0].Action
	for _, a := range actions[1:min(len(actions), shown)] {
		text += fmt.Sprintf("; from step %d, %s", a.FromStep, a.Action)
	}
	if len(actions) > shown {
		text += "; and " + words.Count(len(actions)-shown, "more change")
	}
	return text
}

func (s *Strategy) direction() string {
	if s.wantsObjective() {
		return "at least"
	}
	return "at most"
}

// guaranteeText rounds a guarantee towards the side on which it still holds.
func (s *Strategy) guaranteeText(state int) string {
	low, high := s.result.outward(s.raw.Guarantee[state], s.raw.Guarantee[state])
	if s.wantsObjective() {
		return low
	}
	return high
}

// String sums the strategy up in one line.
func (s *Strategy) String() string {
	if s.missing() {
		return "no strategy"
	}
	text := fmt.Sprintf("%v's strategy, sure of %s %s", s.raw.Player, s.direction(), s.guaranteeText(s.result.raw.Game.Initial()))
	if !s.raw.Optimal {
		text += " (not shown to be optimal)"
	}
	return text
}
