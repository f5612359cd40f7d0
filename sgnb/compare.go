package sgnb

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver"
)

// compareTimeLimit keeps a method that stalls from holding up the comparison.
const compareTimeLimit = 10 * time.Second

// Methods picks the methods that Game.Compare and Model.Compare run, by the names that Method takes.
func Methods(names ...solver.Method) Option {
	names = slices.Clone(names)
	return Option{"Methods", func(c *config) error {
		if len(names) == 0 {
			return errors.New("there are no methods to compare")
		}
		c.methods = nil
		for _, name := range names {
			method, err := methodNamed(name)
			if err != nil {
				return err
			}
			c.methods = append(c.methods, method)
		}
		return nil
	}}
}

const compareOptions = "Methods Title Context Epsilon Relative MaxIterations TimeLimit PerSCC NoDelay WholeGame Fix "

// Compare solves the game with svi, svi-paper, bvi and vi in turn (svi-paper only for a probability in a turn-based game), and draws
// them on one chart with a table of iterations and times. Each gets 10 seconds
// unless TimeLimit or MaxIterations says otherwise.
//
// It takes the options Methods and Title, and those of Solve but for Method, Named,
// Trace and NoTrace. PerSCC and NoDelay apply to svi-paper, and WholeGame to svi and bvi.
func (g *Game) Compare(options ...Option) (*charts.LineView, error) {
	c, err := configure("Compare", compareOptions+objectiveOptions+rewardOptions, options)
	if err != nil {
		return nil, err
	}
	return compareMethods(c, g.solve)
}

// Compare checks a property with each method in turn, and draws the runs as Game.Compare does: by
// iterations and, for a model of over 64 states, by time. It takes the same options, but for
// those of the objective. The property must be one P or R operator; for a threshold, vi is left out.
func (m *Model) Compare(property string, options ...Option) (*charts.LineView, error) {
	c, err := configure("Compare", compareOptions, options)
	if err != nil {
		return nil, err
	}
	if m.missing() {
		return nil, errNoModel
	}
	return compareMethods(c, func(c *config) (*Result, error) { return m.check(property, c) })
}

func compareMethods(c *config, solve func(*config) (*Result, error)) (*charts.LineView, error) {
	methods := c.methods
	if methods == nil {
		methods = []solver.Method{solver.SVI, solver.SVIPaper, solver.BVI, solver.VI}
	}
	if c.settings.TimeLimit == 0 && c.settings.MaxIterations == 0 {
		c.settings.TimeLimit = compareTimeLimit
	}
	var results []*Result
	for _, method := range methods {
		// The first result shows what kind of question it is.
		if c.methods == nil && results != nil && !results[0].suits(method) {
			continue
		}
		run := *c
		run.settings.Method = method
		if method != solver.SVIPaper && slices.Contains(methods, solver.SVIPaper) {
			run.settings.PerSCC, run.settings.NoDelay = false, false
		}
		run.settings.WholeGame = c.settings.WholeGame && (method == solver.SVI || method == solver.BVI)
		r, err := solve(&run)
		if err == nil {
			err = r.checkTraced(nil)
		}
		if err != nil {
			return nil, err
		}
		if results = append(results, r); c.ctx.Err() != nil {
			break
		}
	}
	return compare(results, c.title)
}

// suits reports whether a method can answer the question that r answers.
func (r *Result) suits(method solver.Method) bool {
	inPaper := r.raw.Objective.Measure == solver.Probability && !r.raw.Game.Concurrent()
	return (method != solver.SVIPaper || inPaper) && (method != solver.VI || r.Verdict() == "")
}

// Compare draws results that you solved yourself on one chart, with a table of iterations and
// times. They may differ in method, options, game or question. The option Named names a run.
func Compare(results ...*Result) (*charts.LineView, error) { return compare(results, "") }

func compare(results []*Result, title string) (*charts.LineView, error) {
	var runs []*solver.Result
	var names []string
	mixed := slices.ContainsFunc(results, func(r *Result) bool { return r.Property() != results[0].Property() })
	if mixed && title == "" {
		title = "Results compared"
	}
	for i, r := range results {
		err := errNoResult
		if !r.missing() {
			err = r.checkTraced(nil)
		}
		if err != nil {
			return nil, fmt.Errorf("result %d: %w", i+1, err)
		}
		name := r.methodName()
		if mixed {
			name += ": " + r.Property()
		} else if game := r.raw.Game.Title(); game != "" && slices.ContainsFunc(results, func(r *Result) bool { return !r.missing() && r.raw.Game.Title() != game }) {
			name += ": " + game
		}
		runs, names = append(runs, r.raw), append(names, cmp.Or(r.raw.Settings.Name, name))
	}
	return charts.Compare(runs, charts.CompareOptions{Title: title, Names: words.Distinct(names, " #")})
}

// methodName names the method with its variant.
func (r *Result) methodName() string {
	name := string(r.Method())
	if r.raw.Settings.WholeGame {
		name += ", whole game"
	}
	if r.raw.Settings.PerSCC {
		name += ", per SCC"
	}
	if r.raw.Settings.NoDelay {
		name += ", no delay"
	}
	return name
}
