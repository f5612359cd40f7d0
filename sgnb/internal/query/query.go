// Package query answers questions about a model, whether they came as options or as text.
package query

import (
	"context"
	"math/big"
	"slices"
	"time"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// Question is an Event or a Property.
type Question interface {
	// String says what is asked.
	String() string
	answer(*checker) *Answer
}

// Answer is the outcome of Ask.
type Answer struct {
	Question Question
	// Asked is the model as Ask was given it.
	Asked *model.Model
	// Model is the model as it was solved, with the game of Result.
	Model *model.Model
	// Result is that of the event, or of the P or R operator that the property is. For
	// a property, Maximizer wants the path formula and the goal is the targets. Any other
	// bool has the value 1 where it holds and 0 where it does not. See also IsComputed.
	Result *solver.Result
	// Fractions holds each finite value, if all the values are known exactly.
	// After a tie with a threshold it may hold just some.
	Fractions []*big.Rat
	// Objectives holds that of Result or, if undecided thresholds leave it open, the
	// worst and the best that it may be for the side that wants it.
	Objectives []solver.Objective
	// Nested says that the question holds a threshold within it.
	Nested bool
	// Coalition is the side of those who asked.
	Coalition game.Player
	// Verdict is True if the property holds in all the initial states.
	Verdict  Verdict
	Warnings []string
	// Task is set if the path formula needed an automaton. Result then holds only the bounds of play
	// that starts in each state, and there are no Objectives: Product is the answer that was solved.
	Task    *Task
	Product *Answer

	truth truth
}

// Holds returns the verdict for one state. Only those of the initial states were
// pursued beyond the precision asked for or, under VerdictOnly, at all.
func (a *Answer) Holds(state int) Verdict {
	if a.Verdict == "" {
		return ""
	}
	return a.truth.verdict(state)
}

// Ask answers a question. A run that stops early is no error: its result has
// valid bounds, and a status that says why.
func Ask(ctx context.Context, m *model.Model, q Question, settings solver.Settings) (_ *Answer, err error) {
	defer input.Catch(&err)
	c := newChecker(ctx, m, settings)
	a := q.answer(c)
	if c.compiler != nil {
		c.warnings = append(c.compiler.Warnings.List(), c.warnings...)
	}
	a.Question, a.Asked, a.Warnings = q, m, c.warnings
	if a.Objectives, a.Nested = c.ends[a.Result], c.hasNested; a.Objectives == nil {
		a.Objectives = []solver.Objective{a.Result.Objective}
	}
	if !IsComputed(a.Result) && a.Fractions == nil {
		a.Fractions = a.Result.Rational
	}
	if a.Task != nil {
		return a.Task.onOwnStates(m, a), nil
	}
	a.Model = m.WithGame(a.Result.Game)
	return a, nil
}

// checker answers one question. Its methods report errors by input.Abort.
type checker struct {
	ctx      context.Context
	model    *model.Model
	settings solver.Settings
	// deadline, if set, is shared by all the runs that the question needs.
	deadline time.Time
	started  time.Time
	warnings []string
	// solves counts the runs so far, and iterations their iterations.
	solves, iterations int

	// The rest is for a question that came as text.
	verdictOnly bool
	limits      input.Limits
	tree        *syntax.Tree
	compiler    *expr.Compiler
	// ends holds the two objectives of each result that was joined.
	ends      map[*solver.Result][]solver.Objective
	operators map[operatorText]*operator
	ranges    []*filter
	// posing counts the operators around what is being compiled.
	posing int
	// hasSources says that terms may hold an expr.Source, and computes that there is a filter or an operand with =?.
	hasNested, hasSources, computes bool
	// doubtful says that some operand's numbers are of the fidelity model.Doubtful.
	doubtful bool
	// stopped is the status of a run that ended early or stalled, and left a nested condition
	// undecided. limited is that of any run of a series that met one of the user's limits,
	// or stalled before the precision that was asked for.
	stopped, limited solver.Status
}

func newChecker(ctx context.Context, m *model.Model, settings solver.Settings) *checker {
	must(settings.Validate())
	c := &checker{
		ctx: ctx, model: m, settings: settings, started: time.Now(),
		ends: map[*solver.Result][]solver.Objective{}, operators: map[operatorText]*operator{},
	}
	if settings.TimeLimit > 0 {
		c.deadline = c.started.Add(settings.TimeLimit)
	}
	return c
}

func must(err error) {
	if err != nil {
		input.Abort(err)
	}
}

func (c *checker) states() int { return c.model.Game.NumStates() }

func (c *checker) warn(warning string) {
	if !slices.Contains(c.warnings, warning) {
		c.warnings = append(c.warnings, warning)
	}
}
