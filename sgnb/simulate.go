package sgnb

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/sgnb/internal/play"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

const (
	playOptions = "Seed From MaxSteps Fix Context "
	defaultRuns = 10_000
)

// Seed picks the random numbers of Simulate and Path. The same seed gives the same play; the default is 0.
func Seed(seed int) Option { return setting("Seed", func(c *config) { c.seed = uint64(seed) }) }

// Runs sets how often Simulate plays. The default is 10,000.
func Runs(n int) Option { return atLeast("Runs", n, 1, func(c *config) *int { return &c.runs }) }

// MaxSteps cuts a simulated play short, as unfinished. The default is 10,000, or the objective's step bound.
func MaxSteps(n int) Option {
	return atLeast("MaxSteps", n, 1, func(c *config) *int { return &c.maxSteps })
}

// From starts simulated play in the one state that selector picks, in place of the initial state.
// For a task, that may be a state of Result.Product.
func From(selector string) Option { return setting("From", func(c *config) { c.from = &selector }) }

// Outcome says how a play ended. Won and Lost are for the side that wants an event.
type Outcome string

// The ways for a play to end.
const (
	Won  Outcome = "won"
	Lost Outcome = "lost"
	// Finished play has earned all that counts of a reward.
	Finished Outcome = "finished"
	// Endless play can no longer reach the goal of a reward, and so earns infinity.
	Endless Outcome = "endless"
	// Unfinished play reached MaxSteps, earned more than a float64 holds, or its
	// outcome hangs on a nested threshold that is undecided.
	Unfinished Outcome = "unfinished"
)

// Path is one simulated play. As the last value of a cell it shows a table.
type Path struct {
	// States are the states visited. Actions[i] led from States[i] to States[i+1].
	States, Actions []string
	Outcome         Outcome
	// Reward is what the play earned, if a reward was asked for.
	Reward float64
	// Tasks gives, for a task, what is left of it in each of the States.
	Tasks []string

	table *charts.Table
}

// Path plays once, with both sides on their optimal strategies. It takes the
// options Seed, From, MaxSteps, Context, and Fix to play other actions.
func (r *Result) Path(options ...Option) (*Path, error) {
	c, err := configure("Path", playOptions, options)
	if err != nil {
		return nil, err
	}
	sim, err := r.simulator(c)
	if err != nil {
		return nil, err
	}
	defer host.Progress("")
	solved := r.Product()
	g, path := solved.raw.Game, &Path{}
	enter := func(state int) {
		if r.hasMemory() {
			state, path.Tasks = r.origin(state), append(path.Tasks, r.task().At(state).Left)
		}
		path.States = append(path.States, r.raw.Game.StateName(state))
	}
	enter(sim.Start)
	path.table = &charts.Table{Header: []string{"step", "state", "value", "player", "action", "probability"}, MaxRows: -1}
	last, measure := sim.Start, r.raw.Objective.Measure
	summed := measure == solver.RewardToGoal || measure == solver.TotalReward
	if summed {
		path.table.Header = append(path.table.Header, "reward")
	}
	noMove := make([]string, len(path.table.Header)-3)
	if r.hasMemory() {
		path.table.Header = slices.Insert(path.table.Header, 2, "task left")
	}
	row := func(state int, move ...string) []string {
		step := len(path.Actions)
		return slices.Concat([]string{fmt.Sprint(step), path.States[step]}, path.Tasks[min(step, len(path.Tasks)):], []string{charts.FormatValue(solved.raw, state)}, move)
	}
	played, err := sim.Play(func(state, choice int, branch game.Branch) {
		action := solved.actionName(state, choice)
		if len(path.Actions) < pathRows {
			move := []string{whoMoves(g, state), action, short(branch.Probability)}
			if summed {
				rewards := g.Rewards()[r.raw.Objective.Structure]
				move = append(move, short(rewards.OfState(state)+rewards.OfChoice(choice)))
			}
			path.table.Rows = append(path.table.Rows, row(state, move...))
		}
		path.Actions, last = append(path.Actions, action), branch.To
		enter(last)
	})
	if err != nil {
		return nil, err
	}
	path.Outcome = Outcome(played.Outcome)
	if hidden := len(path.Actions) - pathRows; hidden > 0 {
		path.table.Rows = append(path.table.Rows, append([]string{"…", words.Count(hidden, "more step")}, make([]string, len(path.table.Header)-2)...))
	}
	path.table.Rows = append(path.table.Rows, row(last, noMove...))
	if o := solved.raw.Objective; len(path.Actions) > 0 && (o.Bounded || o.FirstStep > 0) {
		path.table.Notes = []string{"Each value is for play that starts in that state, with all its steps before it."}
	}
	path.table.Notes = append(path.table.Notes, warningNotes(r.allWarnings())...)
	path.table.Caption = fmt.Sprintf("One play: %s after %s", path.Outcome, words.Count(len(path.Actions), "step"))
	if measure != solver.Probability {
		path.Reward = played.Least
		path.table.Caption += ", with the reward " + short(path.Reward)
		if path.Outcome == Unfinished {
			path.table.Caption += " so far"
		}
	}
	return path, nil
}

// pathRows is the number of steps that a path's table shows before its last.
const pathRows = 40

// Simulation counts the outcomes of many plays. As the last value of a cell it
// shows its interval beside the computed bounds.
type Simulation struct {
	// Under a reward, no play is Won or Lost.
	Runs, Won, Lost, Unfinished int
	// Low and High are a 95% confidence interval, widened to cover any outcome of the
	// unfinished plays. For a probability it is Clopper and Pearson's, which is exact.
	// For a reward it is Student's, which assumes that the Mean of so many plays is
	// close to normal: it is too narrow if rare plays earn much of the reward.
	Low, High float64
	// Mean is the share of plays that were won, or their average reward.
	Mean float64

	chart *charts.LineView
}

// Simulate plays many times, with both sides on their optimal strategies. It
// takes the options Runs, Seed, From, MaxSteps, Title, Context, and Fix to play
// other actions; the bounds on the chart are then still those of optimal play.
func (r *Result) Simulate(options ...Option) (*Simulation, error) {
	c, err := configure("Simulate", playOptions+"Runs Title", options)
	if err != nil {
		return nil, err
	}
	sim, err := r.simulator(c)
	if err != nil {
		return nil, err
	}
	defer host.Progress("")
	t, err := sim.Tally(cmp.Or(c.runs, defaultRuns))
	if err != nil {
		return nil, err
	}
	s := &Simulation{Runs: t.Runs, Won: t.Outcomes[play.Won], Lost: t.Outcomes[play.Lost], Unfinished: t.Outcomes[play.Unfinished], Mean: t.Mean()}
	s.Low, s.High = t.Interval()
	estimate := charts.Estimate{Runs: s.Runs, Won: s.Won, Unfinished: s.Unfinished, Low: s.Low, High: s.High, Confidence: play.Confidence, Mean: s.Mean}
	if sim.Start >= r.raw.Game.NumStates() {
		r = r.Product()
	}
	s.chart, err = charts.Simulation(estimate, r.raw, charts.SimulationOptions{Title: c.title, From: &sim.Start, Fixed: len(c.fixed) > 0})
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Chart returns the interval beside the computed bounds, to restyle or save.
func (s *Simulation) Chart() *charts.LineView {
	if s == nil {
		return nil
	}
	return s.chart
}

func (r *Result) simulator(c *config) (*play.Simulator, error) {
	p, err := r.profile(c)
	if err != nil {
		return nil, err
	}
	o := play.Options{Start: r.raw.Game.Initial(), MaxSteps: c.maxSteps, Seed: c.seed}
	if c.from != nil {
		if o.Start, err = r.selectWithMemory(*c.from); err != nil {
			return nil, err
		}
	}
	return play.NewSimulator(c.ctx, p, r.Product().answer.Objectives, o)
}
