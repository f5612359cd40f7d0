// Package component iterates on one strongly connected component of a game,
// after all that it can reach has been solved. Only its speed depends on the
// states being connected, so it also takes several components as one.
package component

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/interval"
	"github.com/sgnb/sgnb/solver/internal/pages"
)

// Component is a copy of one component, with its states numbered from 0 and
// only the branches that stay inside.
//
// A branch that leaves pays the lower bound of its successor. The value of the
// copy is thus a lower bound too, and Inflate turns a bound on it into an upper
// bound for the game. Both sides of the iteration then close in on the same number.
type Component struct {
	graph.Graph
	Game *interval.Game
	// Members and Origin give the game's numbers for states and choices.
	Members []int32
	Origin  []int32
	Weight  []float64
	// Gain is what a choice earns by its reward and its branches that leave. Leaves
	// says whether it has such branches, and Moves whether it has those or a reward.
	Gain          []float64
	Leaves, Moves []bool
	// Inherited is the widest pair of bounds that a leaving branch leads to, and
	// InheritedRatio the greatest such width relative to Offset plus the smaller magnitude.
	Inherited, InheritedRatio float64
	Offset                    float64
	// Branches counts those of the members in the game.
	Branches int64

	margin      interval.Margin
	bestExit    float64
	largestGain float64
	lightest    float64 // the least weight, under rewards
	keepLoops   bool
	position    []int32 // by state of the game: its number here plus one, or 0
	reverse     graph.Reverse
	reversed    bool
}

// New returns an empty component of g. Unless keepLoops is set, a choice that
// can return to its own state is replaced by its outcome once it does not.
func New(g *interval.Game, keepLoops bool) *Component {
	return &Component{Game: g, keepLoops: keepLoops, position: make([]int32, g.NumStates())}
}

// Load makes c the component of the given states, which must all be
// undecided and must not be changed while they are loaded.
func (c *Component) Load(members []int32) {
	g := c.Game
	for _, s := range c.Members {
		c.position[s] = 0
	}
	choices, branches := 0, 0
	for i, s := range members {
		c.position[s] = int32(i) + 1
		choices += int(g.ChoiceStart[s+1] - g.ChoiceStart[s])
		branches += len(g.Neighbours(s))
	}
	c.Members, c.Branches, c.reversed = members, int64(branches), false
	c.Reacher = pages.Resize(c.Reacher, len(members))
	c.ChoiceStart = append(pages.Resize(c.ChoiceStart, len(members)+1)[:0], 0)
	c.BranchStart = append(pages.Resize(c.BranchStart, choices+1)[:0], 0)
	c.Origin, c.Gain, c.Leaves = pages.Resize(c.Origin, choices)[:0], pages.Resize(c.Gain, choices)[:0], pages.Resize(c.Leaves, choices)[:0]
	c.Successor, c.Weight = pages.Resize(c.Successor, branches)[:0], pages.Resize(c.Weight, branches)[:0]
	c.Inherited, c.InheritedRatio, c.bestExit = 0, 0, g.Floor
	if g.Rewards != nil {
		c.Moves, c.largestGain, c.lightest = pages.Resize(c.Moves, choices)[:0], 0, 1
	}
	widest := int32(0)
	for i, s := range members {
		c.Reacher[i] = g.Reacher[s]
		for choice := g.ChoiceStart[s]; choice < g.ChoiceStart[s+1]; choice++ {
			c.addChoice(s, choice)
			widest = max(widest, g.BranchStart[choice+1]-g.BranchStart[choice])
		}
		c.ChoiceStart = append(c.ChoiceStart, int32(len(c.Origin)))
	}
	c.margin = interval.Margin{Relative: interval.Rounding(widest), Tiny: g.Tiny}
	if g.Rewards == nil {
		c.Moves = c.Leaves
	} else {
		c.margin.Relative = interval.RewardRounding(widest) + interval.Underflow(c.lightest)
	}
}

func (c *Component) addChoice(s, choice int32) {
	g := c.Game
	successors, probabilities := g.Successors(choice), g.Probability[g.BranchStart[choice]:]
	total, moves := 0.0, false
	for b, t := range successors {
		moves = moves || t != s
		if t != s || c.keepLoops {
			total += probabilities[b]
		}
	}
	// In an undecided state, the owner gains nothing by a sure self-loop, or by ruin.
	if !moves || g.Rewards != nil && g.Ruinous(choice) {
		return
	}
	gain, leaves := 0.0, false
	for b, t := range successors {
		weight := probabilities[b] / total
		if at := c.position[t]; at == 0 {
			gain, leaves = gain+weight*g.Lower[t], true
			c.inherit(g.Lower[t], g.Upper[t])
		} else if t != s || c.keepLoops {
			c.Successor, c.Weight = append(c.Successor, at-1), append(c.Weight, weight)
		}
	}
	if g.Rewards != nil {
		reward := g.Reward(s, choice)
		size := min(math.Abs(gain)+reward/total, maxGain)
		gain, c.largestGain = g.Sign()*size, max(c.largestGain, size)
		c.lightest = min(c.lightest, slices.Min(probabilities[:len(successors)])/total)
		c.Moves = append(c.Moves, leaves || reward > 0)
	}
	c.Origin, c.Gain, c.Leaves = append(c.Origin, choice), append(c.Gain, gain), append(c.Leaves, leaves)
	c.BranchStart = append(c.BranchStart, int32(len(c.Successor)))
}

func (c *Component) inherit(lower, upper float64) {
	c.bestExit = max(c.bestExit, lower)
	if width := upper - lower; width > 0 {
		c.Inherited = max(c.Inherited, width)
		c.InheritedRatio = max(c.InheritedRatio, width/(c.Offset+min(math.Abs(lower), math.Abs(upper))))
	}
}

// Position returns the number here of a state of the game, or -1.
func (c *Component) Position(state int32) int32 { return c.position[state] - 1 }

// Progresses marks the choices of which the reacher needs one again and again,
// to get more than the floor.
func (c *Component) Progresses() []bool {
	if c.Game.Floor < 0 {
		return c.Leaves
	}
	return c.Moves
}

// HasChoices reports whether any state has more than one choice.
func (c *Component) HasChoices() bool { return c.NumChoices() > c.NumStates() }

// Size is the cost of one pass over the component.
func (c *Component) Size() int { return len(c.Members) + len(c.Origin) + len(c.Successor) }

// Reverse returns the reverse graph, building it on first use.
func (c *Component) Reverse() *graph.Reverse {
	if !c.reversed {
		c.reverse.Build(&c.Graph)
		c.reversed = true
	}
	return &c.reverse
}

// Inflate turns an upper bound on a value of the copy into one for the game.
func (c *Component) Inflate(upper float64) float64 {
	if c.Inherited == 0 {
		return upper
	}
	margin := interval.Margin{Relative: 8 * interval.Unit, Tiny: c.Game.Tiny}
	inflated := margin.Up(upper + margin.Up(c.Inherited))
	if ratio := c.InheritedRatio; ratio < 1 {
		scaled := upper * (1 + ratio)
		if upper < 0 {
			scaled = upper / (1 + ratio)
		}
		if scaled = margin.Up(scaled); c.Offset > 0 {
			scaled = margin.Up(scaled + margin.Up(ratio*c.Offset))
		}
		inflated = min(inflated, scaled)
	}
	return inflated
}

// start returns bounds on the value of a state of the copy, from those of the game.
func (c *Component) start(s int) (lower, upper float64) {
	g, member := c.Game, c.Members[s]
	lower = g.Lower[member]
	if c.Inherited > 0 && lower > g.Floor {
		margin := interval.Margin{Relative: 8 * interval.Unit, Tiny: g.Tiny}
		lower = max(g.Floor, margin.Down(lower-margin.Up(c.Inherited)))
	}
	if math.IsInf(g.Ceiling, 1) {
		return lower, g.Upper[member]
	}
	return lower, min(g.Upper[member], c.bestExit)
}
