package solver

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/sgnb/sgnb/solver/game"
)

// Method names an algorithm.
type Method string

// The methods. All but VI give bounds that hold the value.
const (
	// SVI is sound value iteration with two lines, restarts and topological order.
	SVI Method = "svi"
	// SVIPaper follows "Sound Value Iteration for Simple Stochastic Games" step by step.
	// The paper has no rewards.
	SVIPaper Method = "svi-paper"
	// BVI is interval iteration with deflation.
	BVI Method = "bvi"
	// VI is plain value iteration. It has no upper bound.
	VI Method = "vi"
	// Exact is strategy iteration in rational numbers, for small games.
	Exact Method = "exact"
)

// Methods returns all the methods, the default first.
func Methods() []Method { return []Method{SVI, SVIPaper, BVI, VI, Exact} }

const (
	defaultEpsilon = 1e-6
	// minEpsilon is a few steps between neighbouring float64 values near 1.
	minEpsilon = 1e-15
)

// ErrSettings is wrapped by errors that report unusable settings or objectives.
var ErrSettings = errors.New("invalid settings")

// ErrTooLarge is wrapped by errors that report a game beyond a stated size
// limit, such as that of Exact.
var ErrTooLarge = errors.New("too large")

// Settings tunes a run. The zero value asks for SVI with ε = 1e-6.
type Settings struct {
	Method Method
	// Epsilon asks for upper − lower ≤ 2ε at every state or, for a reward,
	// ≤ 2ε·max(1, lower). It is at least 1e-15; zero means 1e-6.
	Epsilon float64
	// Relative asks for upper − lower ≤ 2ε·lower instead.
	Relative bool
	// MaxIterations and TimeLimit stop the run early. Zero means no limit.
	MaxIterations int
	TimeLimit     time.Duration
	// PerSCC gives SVIPaper bounds l and u for each strongly connected component.
	PerSCC bool
	// NoDelay switches SVIPaper's delay off. The run may then oscillate for
	// ever, so it needs MaxIterations.
	NoDelay bool
	// WholeGame makes SVI and BVI sweep all the undecided states together, in the order of
	// their numbers, and never turn to strategy iteration. SVIPaper and VI always sweep them all.
	WholeGame bool
	// Name is what charts call the run, in place of its method.
	Name string
	// Trace, if not nil, records the run in Result.Trace.
	Trace *TraceSettings
	// Progress, if not nil, is called about ten times a second, never concurrently.
	Progress func(Progress)
	// Enough, if not nil, ends the run with the status Settled by returning true. It
	// is shown the bounds so far, at points that do not depend on the clock: before
	// the first iteration, and about once in each. It must be quick. Unless the
	// objective depends on the step, the values 0, 1 and infinity are all exact by
	// the first call. VI has no bounds, and never calls it.
	Enough func(bounds func(state int) (lower, upper float64)) bool
}

// Progress describes a run that is under way.
type Progress struct {
	// Phase is a short phrase for people that says what is running, such as "graph analysis".
	Phase      string
	Iterations int
	// Solved counts the states that need no more work, out of States.
	Solved, States int
	// Lower and Upper bound the value of the initial state. For a reward, Upper is
	// +Inf until a finite bound is proved.
	Lower, Upper float64

	run *reporter
}

// Validate reports the first setting that no game could be solved with.
func (s Settings) Validate() error {
	var problem string
	switch {
	case s.Method != "" && !slices.Contains(Methods(), s.Method):
		problem = fmt.Sprintf("unknown method %q; the methods are %v", s.Method, Methods())
	case s.Epsilon < 0 || math.IsNaN(s.Epsilon) || math.IsInf(s.Epsilon, 0):
		problem = fmt.Sprintf("epsilon is %v; it must be a positive number", s.Epsilon)
	case s.Epsilon != 0 && s.Epsilon < minEpsilon:
		problem = fmt.Sprintf("epsilon %v is below %v, the least that float64 can give; "+
			"use relative precision for small values, or the method exact", s.Epsilon, minEpsilon)
	case s.MaxIterations < 0:
		problem = fmt.Sprintf("the iteration limit %d is negative", s.MaxIterations)
	case s.TimeLimit < 0:
		problem = fmt.Sprintf("the time limit %v is negative", s.TimeLimit)
	case (s.PerSCC || s.NoDelay) && s.Method != SVIPaper:
		problem = "per-SCC bounds and switching delay off are options of the method svi-paper"
	case s.WholeGame && s.Method == Exact:
		problem = "the method exact makes no sweeps, so it cannot sweep the whole game"
	case s.NoDelay && s.MaxIterations == 0:
		problem = "without delay the run may oscillate for ever; set an iteration limit"
	case s.Trace != nil && (s.Trace.MaxSteps < 0 || s.Trace.MaxSteps == 1):
		problem = fmt.Sprintf("a trace of %d steps cannot keep the first and the last iteration", s.Trace.MaxSteps)
	default:
		return nil
	}
	return fmt.Errorf("%w: %s", ErrSettings, problem)
}

func (s Settings) withDefaults() Settings {
	if s.Method == "" {
		s.Method = SVI
	}
	if s.Epsilon == 0 {
		s.Epsilon = defaultEpsilon
	}
	return s
}

func (o Objective) validate() error {
	switch {
	case o.FirstStep < 0 || o.LastStep < 0:
		return fmt.Errorf("%w: a step bound is negative", ErrSettings)
	case o.Bounded && o.LastStep < o.FirstStep:
		return fmt.Errorf("%w: the last step %d comes before the first, %d", ErrSettings, o.LastStep, o.FirstStep)
	case !o.Bounded && o.LastStep != 0:
		return fmt.Errorf("%w: LastStep is set but Bounded is not", ErrSettings)
	case o.Measure == Probability && o.Structure != 0:
		return fmt.Errorf("%w: Structure is set but Measure asks for no reward", ErrSettings)
	case o.Maximizing > game.Minimizer:
		return fmt.Errorf("%w: the maximizing player is neither Maximizer nor Minimizer", ErrSettings)
	}
	return nil
}
