package solver

import (
	"math"
	"math/big"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/method"
	"github.com/sgnb/sgnb/solver/internal/pages"
)

// run is the solving of one unbounded objective, as a game of package interval.
type run struct {
	game      interval.Game
	monitor   *monitor
	settings  Settings
	precision interval.Precision
	class     []graph.Class
	open      []int32
	reverse   *graph.Reverse
	// choices holds a choice for every state, if strategies are wanted.
	choices  []int32
	rational []*big.Rat
}

// arena returns the graph of g in which the given player is the reacher.
func arena(g *game.Game, reacher game.Player) graph.Graph {
	raw := g.Raw()
	a := graph.Graph{
		ChoiceStart: raw.ChoiceStart, BranchStart: raw.BranchStart, Successor: raw.Successor,
		Reacher: make([]bool, len(raw.Owner)),
	}
	for s, owner := range raw.Owner {
		a.Reacher[s] = owner == reacher
	}
	return a
}

func opponent(p game.Player) game.Player { return game.Maximizer + game.Minimizer - p }

// negated reports whether it is the player against the objective who needs play to be decided.
func (o Objective) negated() bool { return o.Safety || o.Measure == RewardToGoal }

// reacher returns the player who needs play to be decided.
func (o Objective) reacher() game.Player {
	if o.negated() {
		return opponent(o.Maximizing)
	}
	return o.Maximizing
}

// decided marks the states where play ends, as won or lost for the reacher, or as earning no more.
func (o Objective) decided(states int) []graph.Class {
	goal, avoid := graph.One, graph.Zero
	if o.Safety || o.Measure != Probability {
		goal, avoid = avoid, goal
	}
	class := make([]graph.Class, states)
	for s := range class {
		if o.Goal.Has(s) {
			class[s] = goal
		} else if o.Avoid.Has(s) {
			class[s] = avoid
		}
	}
	return class
}

// tiny returns the margin for underflow. Where the precision allows, it stays
// far from the denormal numbers, which some processors handle very slowly.
func (s Settings) tiny() float64 {
	if s.Relative {
		return 0x1p-1022
	}
	return 0x1p-500
}

// precision returns what s asks of the bounds on a measure.
func (s Settings) precision(measure Measure) interval.Precision {
	if measure != Probability && !s.Relative {
		return interval.Precision{Width: 2 * s.Epsilon, Relative: true, Least: 1}
	}
	return interval.Precision{Width: 2 * s.Epsilon, Relative: s.Relative}
}

// newRun does the graph analysis that every method starts with. For SVIPaper that is repair e.
func newRun(g *game.Game, o Objective, settings Settings, m *monitor) *run {
	n := g.NumStates()
	r := &run{monitor: m, settings: settings, precision: settings.precision(o.Measure), class: o.decided(n)}
	r.game = interval.Game{
		Graph: arena(g, o.reacher()), Probability: g.Raw().Probability, Rewards: o.rewards(g),
		Ceiling: o.ceiling(), Tiny: settings.tiny(),
	}
	if o.negated() {
		r.game.Floor, r.game.Ceiling = -o.ceiling(), 0
	}
	r.reverse = r.game.Reverse()
	known := [...]float64{graph.Zero: r.game.Floor, graph.One: r.game.Ceiling, graph.Infinite: r.game.Sign() * math.Inf(1)}
	if o.Measure == Probability {
		r.choices = graph.Classify(&r.game.Graph, r.reverse, r.class, m.Stopped)
	} else {
		r.choices, known[graph.Zero] = r.classifyRewards(o.Measure), 0
	}
	const searches = 3 // for the reverse graph, and for each of two extreme values
	m.Worked(method.InGraph, searches*int64(len(r.game.Successor)))
	if settings.Method != SVIPaper {
		r.reverse = nil
		pages.Reuse(4 * (g.NumTransitions() + 2*g.NumChoices() + 2*n))
	}
	r.game.Lower, r.game.Upper = pages.Make[float64](n), pages.Make[float64](n)
	example := -1
	for s, class := range r.class {
		if class == graph.Open {
			r.game.Lower[s], r.game.Upper[s] = r.game.Floor, r.game.Ceiling
			r.open = pages.Append(r.open, int32(s))
		} else {
			r.game.Lower[s], r.game.Upper[s], example = known[class], known[class], s
		}
	}
	if example >= 0 {
		m.Credit(method.Use{Technique: method.ByGraph, States: n - len(r.open), Example: int32(example), Since: m.iterations})
	}
	return r
}

// keepZero gives the opponent, in each state of probability 0, a choice that stays among such states.
func (r *run) keepZero() {
	for s := range int32(r.game.NumStates()) {
		if r.game.Reacher[s] || r.class[s] != graph.Zero {
			continue
		}
	choices:
		for c := r.game.ChoiceStart[s]; c < r.game.ChoiceStart[s+1]; c++ {
			for _, t := range r.game.Successors(c) {
				if r.class[t] != graph.Zero {
					continue choices
				}
			}
			r.choices[s] = c
			break
		}
	}
}

// outward turns bounds on a value of the run's game into bounds for the
// objective. Adding 0 turns a negative zero into a plain one.
func (r *run) outward(lower, upper float64) (float64, float64) {
	if r.game.Floor == 0 {
		return lower + 0, upper + 0
	}
	if r.settings.Method == VI {
		return -lower + 0, -lower + 0
	}
	return -upper + 0, -lower + 0
}

func (r *run) bounds(state int) (lower, upper float64) {
	return r.outward(r.game.Lower[state], r.game.Upper[state])
}

func (r *run) describe(step *Step, _ []int) {
	if len(r.open) > 0 {
		step.Gap = interval.WidestGap(r.game.Lower, r.game.Upper, r.game.Ceiling-r.game.Floor)
	}
}

// report hands the bounds over to result. The run is of no use afterwards.
func (r *run) report(result *Result) {
	for s := range r.game.Lower {
		r.game.Lower[s], r.game.Upper[s] = r.bounds(s)
	}
	result.Lower, result.Upper, result.Rational = r.game.Lower, r.game.Upper, r.rational
	result.choices = schedule{{choices: r.choices}}
}
