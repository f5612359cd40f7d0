package certify

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver/internal/graph"
)

// sweeps pushes bounds outward until they meet the inequalities. The upper bounds rise from below
// the values, and then the lower ones fall from there, with the reacher's picks fixed to ones that
// make progress. Each push overshoots by a slack, so this ends, with the bounds about the slack
// times the length of play apart. Until it ends they are no bounds at all.
type sweeps struct {
	*prover
	slack, allowed float64
	side           float64
	count, rounds  int
	// done says that the bounds are close enough, and over that no more sweeps will be made.
	done, over bool
	// kept holds the outcome of the last round that ended too wide.
	kept struct {
		lower, upper []float64
		choices      []int32
	}
}

func (p *prover) newSweeps(share, allowed float64) *sweeps {
	const quickPlay = 128 // steps
	g := p.Game
	for _, s := range p.component.Members {
		lower, upper := p.Near(s)
		g.Upper[s] = 0
		if !math.IsNaN(lower - lower) {
			g.Upper[s] = min(max(lower, g.Floor), g.Ceiling)
		} else if !math.IsNaN(upper - upper) {
			g.Upper[s] = min(max(upper, g.Floor), g.Ceiling)
		}
	}
	return &sweeps{prover: p, slack: share / (2 * quickPlay), allowed: allowed, side: above}
}

// scale is what a width at x is measured against.
func (p *prover) scale(x float64) float64 {
	if p.Precision.Relative {
		return p.Precision.Least + min(math.Abs(x), math.MaxFloat64)
	}
	return 1
}

// step makes one sweep, and goes on to the next stage if that changed nothing.
func (w *sweeps) step() {
	switch w.count++; {
	case w.over:
	case w.side == above:
		if !w.raise() {
			w.turn()
		}
	case !w.drop():
		w.endRound()
	}
}

func (w *sweeps) exhausted() bool { return w.count >= w.MaxSweeps || w.Stop() }

func (w *sweeps) raise() (moved bool) {
	g := w.Game
	for _, s := range w.component.Members {
		bound, pick := w.best(s, g.Upper, above, 0)
		if !g.Reacher[s] {
			w.Choices[s] = pick
		}
		if bound > g.Upper[s] && g.Upper[s] < g.Ceiling {
			bound, _ = w.best(s, g.Upper, above, w.slack*w.scale(bound))
			g.Upper[s], moved = min(bound, g.Ceiling), true
		}
	}
	return moved
}

func (w *sweeps) drop() (moved bool) {
	g := w.Game
	kept := func(s int32, slack float64) (bound float64) {
		if g.Reacher[s] {
			bound, _ = w.worth(s, w.Choices[s], g.Lower, below, slack)
		} else {
			bound, _ = w.best(s, g.Lower, below, slack)
		}
		return max(bound, g.Floor)
	}
	for _, s := range w.component.Members {
		if bound := kept(s, 0); bound < g.Lower[s] {
			g.Lower[s], moved = kept(s, w.slack*w.scale(bound)), true
		}
	}
	return moved
}

// turn starts the lower bounds at the upper ones.
func (w *sweeps) turn() {
	g, c := w.Game, w.component
	for s, pick := range w.picks() {
		member := c.Members[s]
		if g.Lower[member] = finite(g.Upper[member], below); g.Reacher[member] {
			w.Choices[member] = c.Origin[pick]
		}
	}
	w.side = below
}

// picks returns the choices of the component that look best by the upper bounds, and with which the reacher makes progress.
func (p *prover) picks() []int32 {
	c := p.component
	picks := slices.Clone(c.ChoiceStart[:c.NumStates()])
	if !c.HasChoices() {
		return picks
	}
	worth := make([]float64, c.NumChoices())
	for s, member := range c.Members {
		for choice := c.ChoiceStart[s]; choice < c.ChoiceStart[s+1]; choice++ {
			if worth[choice], _ = p.worth(member, c.Origin[choice], p.Game.Upper, above, 0); worth[choice] < worth[picks[s]] {
				picks[s] = choice
			}
		}
	}
	graph.Progress(&c.Graph, c.Reverse(), c.Progresses(), worth, picks)
	return picks
}

// endRound accepts the bounds, or keeps them and starts again with less slack.
func (w *sweeps) endRound() {
	const maxRounds, finer = 3, 1024
	g, members := w.Game, w.component.Members
	w.done = !slices.ContainsFunc(members, func(s int32) bool {
		return g.Upper[s]-g.Lower[s] > w.allowed*w.scale(max(g.Lower[s], -g.Upper[s]))+4*g.Tiny
	})
	if w.over = w.done; w.done {
		return
	}
	k := &w.kept
	k.lower, k.upper, k.choices = k.lower[:0], k.upper[:0], k.choices[:0]
	for _, s := range members {
		k.lower, k.upper, k.choices = append(k.lower, g.Lower[s]), append(k.upper, g.Upper[s]), append(k.choices, w.Choices[s])
		g.Upper[s] = finite(g.Lower[s], above)
	}
	w.rounds++
	w.side, w.slack, w.over = above, w.slack/finer, w.rounds == maxRounds
}

// finish sweeps for as long as it may, and reports whether the component has bounds, however wide.
func (w *sweeps) finish() bool {
	for !w.over && !w.exhausted() {
		w.step()
	}
	if w.done {
		return true
	}
	for i, lower := range w.kept.lower {
		s := w.component.Members[i]
		w.Game.Lower[s], w.Game.Upper[s], w.Choices[s] = lower, w.kept.upper[i], w.kept.choices[i]
	}
	return w.rounds > 0
}
