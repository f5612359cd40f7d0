package sgnb

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// Explanation says why a state has its value. As the last value of a cell it shows a table.
type Explanation struct {
	State, Player string
	Bounds        Bounds
	// Actions has the best first. It is empty if play is over, as in a target.
	Actions []ExplainedAction
	// Matrix is nil unless both sides move at once. Player is then "both", and
	// each of the Actions is a pair of moves, whose Loss is unknown.
	Matrix *MatrixGame

	table *charts.Table
}

// ExplainedAction is one action of an Explanation.
type ExplainedAction struct {
	Name string
	// Chosen marks the action of the owner's strategy, if the run converged; of a mix, all that have a chance.
	Chosen bool
	// Bounds hold the value of taking the action once, and playing best from then on.
	Bounds Bounds
	// Loss bounds how much worse that is for the owner than the best action. It is 0 where
	// both are infinite. An action that loses nothing may still lose if it is played for ever.
	Loss Bounds
	// Reward is what the step earns: the state's amount plus the action's.
	Reward float64
	// Successors has the likeliest first.
	Successors []Successor
}

// Successor is an outcome of an ExplainedAction.
type Successor struct {
	State       string
	Probability float64
	// Bounds hold its value; under a step bound, with one step fewer left.
	Bounds Bounds
}

// Explain lists each action of the one state that selector picks: its value, what it
// loses against the best, and where it leads. It takes the options Title, Context and
// AtStep. Under a step bound it solves again, for the values of the next step.
func (r *Result) Explain(selector string, options ...Option) (*Explanation, error) {
	c, _, err := r.view("Explain", "Title AtStep Context", options)
	if err != nil {
		return nil, err
	}
	if r.isComputed() {
		return nil, errComputedPlay
	}
	if o := r.raw.Objective; o.Bounded && c.step > o.LastStep {
		return nil, optionErrorf("AtStep is %d, but play ends after %s", c.step, words.Count(o.LastStep, "step"))
	}
	if c.step > 0 && r.task() != nil {
		return nil, optionErrorf("AtStep does not apply to a task, whose values depend on what is left of it; select a state of Product")
	}
	state, err := r.selectWithMemory(selector)
	if err != nil {
		return nil, err
	}
	r = r.Product()
	ahead, err := r.lookahead(c.ctx, c.step)
	if err != nil {
		return nil, err
	}
	g := r.raw.Game
	e := &Explanation{State: g.StateName(state), Player: whoMoves(g, state), Bounds: ahead.now.boundsOf(state)}
	if r.whyOver(state, c.step) == "" {
		mixes, err := r.bestMixes(c, state)
		if err != nil {
			return nil, err
		}
		worths, losses := ahead.weigh(state)
		if bothMove(g, state) {
			e.Matrix, losses = matrixGame(g, state, worths, mixes), slices.Repeat([]Bounds{unknownBounds()}, len(losses))
		}
		e.Actions = r.explainActions(ahead.next, state, worths, losses, mixes)
	}
	e.table = r.explanationTable(e, state, c)
	return e, nil
}

// bestMixes gives each side's chances for its moves in state, or nil if the run vouches for none.
func (r *Result) bestMixes(c *config, state int) (mixes [2][]float64, _ error) {
	if !r.Converged() {
		return mixes, nil
	}
	for side := range game.Player(2) {
		if countMoves(r.raw.Game, state, side) == 1 {
			mixes[side] = []float64{1}
			continue
		}
		s, err := r.strategy(c.ctx, side)
		if err != nil {
			return mixes, err
		}
		if s.Optimal() {
			mixes[side] = s.raw.Mix(state, c.step)
		}
	}
	return mixes, nil
}

func (r *Result) explainActions(next *Result, state int, worths, losses []Bounds, mixes [2][]float64) (actions []ExplainedAction) {
	g, objective := r.raw.Game, r.raw.Objective
	var earned game.Rewards
	if objective.Measure == solver.RewardToGoal || objective.Measure == solver.TotalReward {
		earned = g.Rewards()[objective.Structure]
	}
	first, _ := g.Choices(state)
	_, columns, choices := g.Matrix(state)
	for cell, choice := range choices {
		k, x, y := int(choice)-first, mixes[Maximizer], mixes[Minimizer]
		chosen := x != nil && y != nil && x[cell/columns] > 0 && y[cell%columns] > 0
		a := ExplainedAction{Name: r.actionName(state, first+k), Chosen: chosen, Bounds: worths[k], Loss: losses[k], Reward: earned.OfState(state) + earned.OfChoice(first+k)}
		for _, b := range g.Branches(first + k) {
			a.Successors = append(a.Successors, Successor{g.StateName(b.To), b.Probability, next.boundsOf(b.To)})
		}
		slices.SortStableFunc(a.Successors, func(x, y Successor) int { return cmp.Compare(y.Probability, x.Probability) })
		actions = append(actions, a)
	}
	rank := func(a ExplainedAction) float64 {
		if a.Chosen {
			return -1
		} else if math.IsNaN(a.Loss.Value) {
			return 0
		}
		return a.Loss.Value
	}
	slices.SortStableFunc(actions, func(a, b ExplainedAction) int { return cmp.Compare(rank(a), rank(b)) })
	return actions
}

func (r *Result) explanationTable(e *Explanation, state int, c *config) *charts.Table {
	o := r.raw.Objective
	place := "Value at " + e.State
	if o.Bounded {
		place += ", with " + words.Count(o.LastStep-c.step, "step") + " left"
	} else if o.FirstStep > 0 {
		place += ", after " + words.Count(c.step, "step")
	}
	t := &charts.Table{Ordered: true, MaxRows: 3 * defaultRows}
	t.Caption = oneLine(cmp.Or(c.title, r.Property())) + "\n" + oneLine(place) + ": " + r.boundsText(e.Bounds) + "\n" + oneLine(r.situation(e, state, c.step))
	switch {
	case e.Matrix != nil:
		r.fillMatrix(t, e.Matrix)
	case len(e.Actions) > 0:
		r.fillActions(t, e, state)
	}
	if len(e.Actions) > 0 {
		t.Notes = append(t.Notes, r.caveats()...)
	}
	t.Notes = append(t.Notes, warningNotes(r.allWarnings())...)
	return t
}

func (r *Result) fillActions(t *charts.Table, e *Explanation, state int) {
	t.Header = []string{"action", "value", "loses", "earns", "probability", "leads to", "whose value is"}
	t.Notes = r.explanationNotes(e, state)
	for _, a := range e.Actions {
		t.Rows = append(t.Rows, r.actionRows(e.State, a, len(e.Actions) > 1)...)
	}
	if !slices.ContainsFunc(e.Actions, func(a ExplainedAction) bool { return a.Reward != 0 }) {
		for i, row := range t.Rows {
			t.Rows[i] = slices.Delete(row, 3, 4)
		}
		t.Header = slices.Delete(t.Header, 3, 4)
	}
}

func oneLine(text string) string { return strings.ReplaceAll(text, "\n", " ") }

func (r *Result) situation(e *Explanation, state, step int) string {
	_, fixed := r.fixed[state]
	switch {
	case len(e.Actions) == 0:
		return "Play is over here: " + r.whyOver(state, step) + "."
	case e.Matrix != nil:
		high := r.raw.Objective.Maximizing
		return "Both sides move at once here: " + r.sideName(high) + " for a high value, and " + r.sideName(1-high) + " for a low one."
	case fixed && len(e.Actions) == 1:
		return "The action was fixed here."
	case len(e.Actions) == 1:
		return "There is nothing to choose here."
	case r.raw.Game.Owner(state) == r.raw.Objective.Maximizing:
		return e.Player + " chooses here, and wants a high value."
	}
	return e.Player + " chooses here, and wants a low value."
}

func (r *Result) explanationNotes(e *Explanation, state int) (notes []string) {
	o := r.raw.Objective
	if o.Bounded || o.FirstStep > 0 {
		notes = append(notes, "The values of the successors are those of one step later.")
	}
	if slices.ContainsFunc(e.Actions, func(a ExplainedAction) bool {
		return changesOf(e.State, a.Successors[0].State) != a.Successors[0].State
	}) {
		notes = append(notes, "A successor is given by the variables that change.")
	}
	// Only the side that needs play to move on can lose by dawdling.
	mustMoveOn := (r.raw.Game.Owner(state) == o.Maximizing) != (o.Safety || o.Measure == solver.RewardToGoal)
	if len(e.Actions) > 1 && e.Actions[1].Loss.Lower == 0 && mustMoveOn && !o.Bounded {
		notes = append(notes, "An action that loses nothing once may still lose if it is played for ever.")
	}
	return notes
}

func (r *Result) caveats() (notes []string) {
	switch {
	case r.raw.Upper == nil:
		notes = append(notes, "These are estimates of plain value iteration, and may be far from the values.")
	case !r.Converged():
		notes = append(notes, "Not converged: the bounds hold, but are wider than was asked for.")
	}
	return notes
}

func (r *Result) actionRows(from string, a ExplainedAction, hasRivals bool) (rows [][]string) {
	const shown = 12
	head := []string{cmp.Or(a.Name, "(unnamed)"), r.boundsText(a.Bounds), differenceText(a.Loss), short(a.Reward)}
	if a.Chosen && hasRivals {
		head[0] += " (chosen)"
	}
	rest := 0.0
	for i, s := range a.Successors {
		if i >= shown-1 && len(a.Successors) > shown {
			rest += s.Probability
			continue
		}
		rows, head = append(rows, append(head, short(s.Probability), changesOf(from, s.State), r.boundsText(s.Bounds))), make([]string, 4)
	}
	if rest > 0 {
		rows = append(rows, append(head, short(rest), words.Count(len(a.Successors)-shown+1, "other state"), ""))
	}
	return rows
}

// changesOf shortens a name like "x=1,y=2,z=3" to the parts that differ from those of another.
func changesOf(from, to string) string {
	before, after := assignmentsOf(from), assignmentsOf(to)
	if len(after) < 3 || len(before) != len(after) {
		return to
	}
	var changed []string
	for i, part := range after {
		if part != before[i] {
			changed = append(changed, part)
		}
	}
	return cmp.Or(strings.Join(changed, ", "), "the same state")
}

// assignmentsOf splits a name at the commas outside brackets, as a task may hold some. It is nil unless each part has an "=".
func assignmentsOf(name string) []string {
	var parts []string
	depth := 0
	for piece := range strings.SplitSeq(name, ",") {
		if depth == 0 {
			parts = append(parts, piece)
		} else {
			parts[len(parts)-1] += "," + piece
		}
		depth += strings.Count(piece, "(") + strings.Count(piece, "[") - strings.Count(piece, ")") - strings.Count(piece, "]")
	}
	if slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(part, "=") }) {
		return nil
	}
	return parts
}

func (e *Explanation) display() charts.View {
	if e.Table() == nil {
		return plainView("no explanation")
	}
	return e.table
}

// Table returns the explanation as a table, to save as CSV, Markdown or LaTeX.
func (e *Explanation) Table() *charts.Table {
	if e == nil {
		return nil
	}
	return e.table
}

// String returns the table as text.
func (e *Explanation) String() string { return e.display().String() }

// HTML returns the table as HTML that stands alone.
func (e *Explanation) HTML() string { return e.display().HTML() }

// SimpleRender returns the table by MIME type.
func (e *Explanation) SimpleRender() map[string]any { return e.display().SimpleRender() }
