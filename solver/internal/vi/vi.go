// Package vi is plain value iteration in place, stopped when the values move by
// less than ε. That rule says nothing about the distance to the true values.
package vi

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/method"
)

// Iteration moves the lower bounds of a game, without any margin for rounding.
type Iteration struct {
	game *interval.Game
	open []int32
	// settled is the change that counts as none.
	settled interval.Precision
	change  float64
	// picks, if not nil, holds the only choice of the reacher in each state.
	picks []int32
}

// New prepares to iterate on open, the undecided states of g. There must be one at least.
func New(g *interval.Game, open []int32, settled interval.Precision) *Iteration {
	if math.IsInf(g.Floor, -1) {
		for _, s := range open {
			g.Lower[s] = 0
		}
	}
	return &Iteration{game: g, open: open, settled: settled, change: g.Ceiling - g.Floor}
}

// Solve sweeps until the values settle or m stops it.
//
// A cost has no floor to rise from, and falling from 0 it can settle where the
// reacher circles for nothing. So it falls on, to the cost of the best-looking
// strategy that is sure to reach the goal, and rises from there.
func (v *Iteration) Solve(m method.Monitor) {
	since := m.Iterations()
	if math.IsInf(v.game.Floor, -1) {
		if v.settle(m, false); !m.Halted() {
			v.picks = v.properPicks()
		}
		v.settle(m, false)
		v.picks = nil
	}
	v.settle(m, true)
	m.Credit(method.Use{Technique: method.ByVI, States: len(v.open), Example: v.open[0], Since: since})
}

// Change returns the largest change in the last sweep, or the range of the values before the first.
func (v *Iteration) Change() float64 { return v.change }

func (v *Iteration) settle(m method.Monitor, rising bool) {
	work := v.game.Transitions(v.open)
	for settled := false; !settled && m.Proceed(len(v.game.Successor)); {
		settled = v.sweep(rising)
		m.Worked(method.InSweeps, work)
		m.Tick()
	}
}

func (v *Iteration) sweep(rising bool) (settled bool) {
	g := v.game
	v.change, settled = 0, true
	ceiling := min(g.Ceiling, interval.Largest)
	for _, s := range slices.Backward(v.open) {
		first, end := g.ChoiceStart[s], g.ChoiceStart[s+1]
		if v.picks != nil && g.Reacher[s] {
			first, end = v.picks[s], v.picks[s]+1
		}
		highest, lowest := math.Inf(-1), math.Inf(1)
		for c := first; c < end; c++ {
			sum := expected(g, c)
			if g.Rewards != nil {
				sum += g.Sign() * g.Reward(s, c)
			}
			highest, lowest = max(highest, sum), min(lowest, sum)
		}
		value := lowest
		if g.Reacher[s] {
			value = highest
		}
		if rising {
			value = min(max(value, g.Lower[s]), ceiling)
		} else {
			value = max(min(value, g.Lower[s]), -interval.Largest)
		}
		change := math.Abs(value - g.Lower[s])
		g.Lower[s], v.change = value, max(v.change, change)
		settled = settled && change <= v.settled.At(math.Abs(value))
	}
	return settled
}

func expected(g *interval.Game, choice int32) (sum float64) {
	for b := g.BranchStart[choice]; b < g.BranchStart[choice+1]; b++ {
		sum += g.Probability[b] * g.Lower[g.Successor[b]]
	}
	return sum
}

// properPicks returns choices for the reacher that are sure to end at a cost of 0.
func (v *Iteration) properPicks() []int32 {
	g := v.game
	open := make([]bool, g.NumStates())
	for _, s := range v.open {
		open[s] = true
	}
	leaves, worth := make([]bool, g.NumChoices()), slices.Repeat([]float64{math.Inf(-1)}, g.NumChoices())
	for _, s := range v.open {
		for c := g.ChoiceStart[s]; c < g.ChoiceStart[s+1]; c++ {
			leaves[c] = slices.ContainsFunc(g.Successors(c), func(t int32) bool { return !open[t] })
			worth[c] = expected(g, c) - g.Reward(s, c)
		}
	}
	picks := slices.Clone(g.ChoiceStart)
	graph.Progress(&g.Graph, g.Reverse(), leaves, worth, picks)
	return picks
}
