package sgnb

import (
	"fmt"
	"slices"
	"time"

	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
	"github.com/sgnb/sgnb/solver"
)

// Solve computes bounds on the value of every state: the probability of
// reaching a target when Maximizer plays to make it large and Minimizer to make
// it small.
//
// The options Reach, Avoid, Never, Next, Within and Maximizing ask for another
// objective, and Reward, TotalReward and InstantReward for an expected reward.
// Fix commits states to given actions. Method, Epsilon,
// Relative, WholeGame, PerSCC and NoDelay say how to solve; Trace, NoTrace and Named what to record.
//
// A run that MaxIterations, TimeLimit, Context or an interrupt stops early is no
// error: its bounds still hold, and Result.Status gives the reason.
func (g *Game) Solve(options ...Option) (*Result, error) {
	c, err := configure("Solve", objectiveOptions+rewardOptions+solverOptions+traceOptions, options)
	if err != nil {
		return nil, err
	}
	return g.solve(c)
}

func (g *Game) solve(c *config) (*Result, error) {
	event, err := g.event(c)
	if err != nil {
		return nil, err
	}
	return g.ask(event, c)
}

// event returns what the objective options ask of the game.
func (g *Game) event(c *config) (query.Event, error) {
	if g.missing() {
		return query.Event{}, errNoGame
	}
	return c.asked()
}

// ask is the one way to an answer, for Solve and Check alike.
func (g *Game) ask(question query.Question, c *config) (*Result, error) {
	settings, err := g.settings(c)
	if err != nil {
		return nil, err
	}
	m, fixed, err := query.Fix(g.model, c.fixed)
	if err != nil {
		return nil, err
	}
	if !c.quiet {
		live := newLiveRun(settings.Method)
		settings.Progress = live.report
		if property, ok := question.(query.Property); ok {
			property.Known = func(v query.Verdict) { live.verdict = "verdict " + string(v) + "; " }
			question = property
		}
	}
	c.progress("solving")
	defer c.progress("")
	answer, err := query.Ask(c.ctx, m, question, settings)
	if err != nil {
		return nil, explained(err)
	}
	if answer.Nested && len(fixed) > 0 {
		answer.Warnings = append(answer.Warnings, "the nested thresholds were answered with the fixed actions too, "+
			"so they may hold in other states than without Fix")
	}
	if answer.Model != g.model {
		g = &Game{model: answer.Model}
	}
	return &Result{game: g, raw: viewable(answer), answer: answer, fixed: fixed}, nil
}

// settings completes the solver's settings with the trace.
func (g *Game) settings(c *config) (solver.Settings, error) {
	s := c.settings
	if !c.noTrace {
		traced, err := query.SelectList(g.model, c.trace)
		if err != nil {
			return s, err
		}
		if traced != nil && !slices.Contains(traced, g.model.Game.Initial()) {
			traced = append(traced, g.model.Game.Initial())
		}
		s.Trace = &solver.TraceSettings{States: traced}
	}
	return s, c.validSettings()
}

func (c *config) validSettings() error {
	if err := c.settings.Validate(); err != nil {
		return fmt.Errorf("%w: %w", ErrOption, err)
	}
	return nil
}

func (c *config) progress(text string) {
	if !c.quiet {
		host.Progress(text)
	}
}

// Method picks the algorithm:
//
//	"svi"        sound value iteration, tuned for speed; the default
//	"svi-paper"  sound value iteration as its paper prints it, for study
//	"bvi"        bounded value iteration with deflation
//	"vi"         plain value iteration, which gives no upper bound
//	"exact"      strategy iteration in rational numbers, for small games
//
// A concurrent game takes svi, bvi and vi.
// The constants of package solver, such as solver.BVI, name them too.
func Method(name solver.Method) Option {
	return Option{"Method", func(c *config) (err error) {
		c.settings.Method, err = methodNamed(name)
		return err
	}}
}

func methodNamed(name solver.Method) (solver.Method, error) {
	var known []string
	for _, m := range solver.Methods() {
		if m == name {
			return m, nil
		}
		known = append(known, string(m))
	}
	return "", fmt.Errorf("the method %q is not one of %v%s", name, known, suggest.Hint(string(name), known))
}

// Epsilon asks for upper − lower ≤ 2ε at every state, or 2ε·lower for a reward above 1.
// The default is 1e-6, and the least 1e-15.
func Epsilon(epsilon float64) Option {
	return Option{"Epsilon", func(c *config) error {
		if !(epsilon > 0) {
			return fmt.Errorf("epsilon is %v; it must be a positive number (the method exact has no error at all)", epsilon)
		}
		c.settings.Epsilon = epsilon
		return nil
	}}
}

// Relative asks for upper − lower ≤ 2ε·lower instead, which suits rare events.
func Relative() Option { return setting("Relative", func(c *config) { c.settings.Relative = true }) }

// MaxIterations stops a solve after n iterations.
func MaxIterations(n int) Option {
	return atLeast("MaxIterations", n, 1, func(c *config) *int { return &c.settings.MaxIterations })
}

// TimeLimit stops a solve after the given time. Compare and Sweep give that time to each solve.
func TimeLimit(limit time.Duration) Option {
	return Option{"TimeLimit", func(c *config) error {
		if limit <= 0 {
			return fmt.Errorf("the time limit is %v; it must be positive", limit)
		}
		c.settings.TimeLimit = limit
		return nil
	}}
}

// WholeGame makes svi and bvi sweep all states together, as the paper's experiments do, and not
// one strongly connected component at a time. The initial state's bounds then close in the classic
// funnel. It is for study: without strategy iteration, a game of long plays needs a limit to end.
func WholeGame() Option { return setting("WholeGame", func(c *config) { c.settings.WholeGame = true }) }

// Named gives a run the name that it has in Compare and in the title of its Convergence chart.
func Named(name string) Option { return setting("Named", func(c *config) { c.settings.Name = name }) }

// PerSCC gives the method svi-paper its own bounds l and u in each strongly connected component.
func PerSCC() Option { return setting("PerSCC", func(c *config) { c.settings.PerSCC = true }) }

// NoDelay switches off the delay of the method svi-paper, to show the
// oscillation that it prevents. It needs MaxIterations.
func NoDelay() Option { return setting("NoDelay", func(c *config) { c.settings.NoDelay = true }) }

// Trace records the bounds of the selected states, and of the initial one, by
// iteration. Without it, a solve records all the states of a game that has at
// most 64, and otherwise the initial state.
func Trace(selectors ...string) Option {
	return selecting("Trace", selectors, func(c *config) *[]string { c.noTrace = false; return &c.trace })
}

// NoTrace records nothing, so the result has no Convergence, Steps or Trace.
func NoTrace() Option { return setting("NoTrace", func(c *config) { c.noTrace = true }) }
