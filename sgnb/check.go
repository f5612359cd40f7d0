package sgnb

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver/game"
)

const checkOptions = solverOptions + traceOptions + verdictOptions + "MaxStates MaxTransitions "

// Verdict answers a property that has a threshold, such as P>=0.5 [ F "goal" ].
type Verdict string

// A threshold is true or false only if the bounds settle it.
const (
	True      Verdict = "true"
	False     Verdict = "false"
	Undecided Verdict = "undecided"
)

// VerdictOnly ends the check of a threshold as soon as its verdict is known, which
// for 0 and 1 is before the first iteration. The bounds hold, but may be far apart:
// the status is then Settled. States other than the initial ones may stay undecided.
// A property whose value is a number is solved as without it.
func VerdictOnly() Option { return setting("VerdictOnly", func(c *config) { c.verdictOnly = true }) }

// Check answers a PRISM property, such as <<robot>> Pmax=? [ F "goal" ]. Given
// the name or text of a property in the model's PropertyFile, it checks that one.
//
// In the result, Maximizer is the side that wants the property's event to be
// likely, so under Pmin the coalition is Minimizer; see Result.Coalition.
//
// A property may also be a filter or an expression, as in 1 - Pmax=? [ F "goal" ].
// The result then has that value, but no strategies and no trace.
//
// The path formula may be a task in co-safe or safe LTL, such as F ("key" & (F "door")); see
// Result.Product. MaxStates and MaxTransitions limit that product, by default as they did the model.
//
// It takes VerdictOnly and the options of Game.Solve, but for those of the objective.
// As there, a run that is stopped early returns its bounds and no error.
func (m *Model) Check(property string, options ...Option) (*Result, error) {
	c, err := configure("Check", checkOptions, options)
	if err != nil {
		return nil, err
	}
	if m.missing() {
		return nil, errNoModel
	}
	return m.check(property, c)
}

// Check answers a PRISM property, as Model.Check does. A game that was not
// loaded from PRISM's files has the players maximizer and minimizer, and its
// targets have the label "target".
func (g *Game) Check(property string, options ...Option) (*Result, error) {
	if g.missing() {
		return nil, errNoGame
	}
	return (&Model{game: g}).Check(property, options...)
}

func (m *Model) listed() []*prism.Property {
	if m.properties == nil {
		return nil
	}
	return m.properties.List
}

func (m *Model) property(text string) (*prism.Property, error) {
	for _, p := range m.listed() {
		if text == p.Text || p.Name != "" && text == p.Name {
			return p, explained(p.Err)
		}
	}
	p, err := prism.ParseProperty(text)
	if err == nil {
		err = p.Err
	}
	return p, explained(err)
}

func (m *Model) check(text string, c *config) (*Result, error) {
	property, err := m.property(text)
	if err != nil {
		return nil, err
	}
	limits := input.Limits{States: cmp.Or(c.maxStates, m.limits.States), Transitions: cmp.Or(c.limits.Transitions, m.limits.Transitions)}
	r, err := m.game.ask(query.Property{Property: property, VerdictOnly: c.verdictOnly, Limits: limits}, c)
	if err != nil {
		return nil, err
	}
	return r.withProduct(), nil
}

// Coalition returns the side that the property's coalition plays: Maximizer if
// it wants the event to be likely, as under Pmax or <<C>> P>=p, and Minimizer
// under Pmin or <<C>> P<=p. So Strategy(r.Coalition()) is the coalition's
// strategy. After Solve, it is the side that wants the objective.
func (r *Result) Coalition() game.Player {
	if r.missing() {
		return Maximizer
	}
	return r.answer.Coalition
}

// Verdict says whether a property that is true or false holds in all initial states.
// It is empty if a value was asked for.
func (r *Result) Verdict() Verdict {
	if r.missing() {
		return ""
	}
	return Verdict(r.answer.Verdict)
}

// VerdictAt says whether a property that is true or false holds in the one state that selector picks.
func (r *Result) VerdictAt(selector string) (Verdict, error) {
	if r.missing() {
		return "", errNoResult
	}
	if r.Verdict() == "" {
		return "", errors.New("this result answers no threshold; At gives a state's value")
	}
	s, err := r.game.selectOne(selector)
	if err != nil {
		return "", err
	}
	return Verdict(r.answer.Holds(s)), nil
}

// Warnings returns what the reader of this result should know.
func (r *Result) Warnings() []string {
	if r.missing() {
		return nil
	}
	return slices.Clone(r.answer.Warnings)
}

// allWarnings adds those of the model, which many users never show.
func (r *Result) allWarnings() []string {
	if r.missing() {
		return nil
	}
	return slices.Concat(r.game.model.Warnings, r.answer.Warnings)
}

// warningNotes words the first few distinct warnings as notes below a view.
func warningNotes(warnings []string) []string {
	const shown = 8
	var notes []string
	seen := map[string]bool{}
	for _, warning := range warnings {
		if !seen[warning] && len(notes) < shown {
			notes = append(notes, "Warning: "+warning)
		}
		seen[warning] = true
	}
	if len(seen) > shown {
		notes = append(notes, "And "+words.Count(len(seen)-shown, "more warning")+".")
	}
	return notes
}

// InitialRange returns bounds that hold the values of all the initial states.
// They are NaN where those of Bounds are.
func (r *Result) InitialRange() (lower, upper float64) {
	if r.missing() {
		return math.NaN(), math.NaN()
	}
	lower, upper = math.Inf(1), math.Inf(-1)
	for _, s := range r.raw.Game.InitialStates() {
		b := r.boundsOf(s)
		lower, upper = min(lower, b.Lower), max(upper, b.Upper)
	}
	return lower, upper
}

// Property is an entry of a property file. Its Name may be empty.
type Property struct {
	Name, Text string
}

// Properties lists the properties of the model's PropertyFile.
func (m *Model) Properties() []Property {
	if m.missing() {
		return nil
	}
	var list []Property
	for _, p := range m.listed() {
		list = append(list, Property{p.Name, p.Text})
	}
	return list
}

// Answer is the result of one property, or the reason why it has none.
type Answer struct {
	Property Property
	Result   *Result
	Err      error
}

// Answers are those of a property file. As the last value of a cell they show a table.
type Answers []Answer

// CheckAll checks each property of the model's PropertyFile, with the options
// of Check. One that is refused has an Err, and the others still run.
func (m *Model) CheckAll(options ...Option) (Answers, error) {
	c, err := configure("CheckAll", checkOptions, options)
	switch {
	case err != nil:
		return nil, err
	case m.missing():
		return nil, errNoModel
	case m.properties == nil:
		return nil, errors.New("the model has no properties; load it with the option PropertyFile")
	}
	if err := c.validSettings(); err != nil {
		return nil, err
	}
	var answers Answers
	for _, p := range m.Properties() {
		r, err := m.check(p.Text, c)
		answers = append(answers, Answer{p, r, err})
	}
	return answers, nil
}

func (a Answers) display() charts.View {
	table := &charts.Table{Header: []string{"name", "property", "answer", "status"}, MaxRows: -1}
	var warnings []string
	for _, answer := range a {
		warnings = append(warnings, answer.Result.allWarnings()...)
		row := []string{answer.Property.Name, answer.Property.Text, "", "refused"}
		if answer.Err != nil {
			cause, _, _ := strings.Cut(answer.Err.Error(), "\n")
			table.Notes = append(table.Notes, cause)
		} else {
			row[2], row[3] = answer.Result.outcome(), answer.Result.ending()
		}
		table.Rows = append(table.Rows, row)
	}
	table.Notes = append(table.Notes, warningNotes(warnings)...)
	return table
}

// String returns the table of answers as text.
func (a Answers) String() string { return a.display().String() }

// HTML returns the table of answers as HTML that stands alone.
func (a Answers) HTML() string { return a.display().HTML() }

// SimpleRender returns the table of answers by MIME type.
func (a Answers) SimpleRender() map[string]any { return a.display().SimpleRender() }
