// Package play follows strategies through a game, at random or as a Markov chain.
package play

import (
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// Profile is a strategy for each side, except where the user fixed an action.
type Profile struct {
	game  *game.Game
	sides [2]*solver.Strategy
	fixed map[int]int
}

// NewProfile takes the fixed actions by state, and asks only for the strategy of
// a side that still has something to choose.
func NewProfile(g *game.Game, fixed map[int]string, strategy func(game.Player) (*solver.Strategy, error)) (_ *Profile, err error) {
	p := &Profile{game: g, fixed: map[int]int{}}
	for s, action := range fixed {
		p.fixed[s] = model.ChoiceNamed(g, s, action)
	}
	if g.Concurrent() {
		return p, p.findMixes(strategy)
	}
	for s := range g.NumStates() {
		owner := g.Owner(s)
		if first, end := g.Choices(s); end-first == 1 || p.sides[owner] != nil {
			continue
		}
		if _, fixed := p.fixed[s]; !fixed {
			if p.sides[owner], err = strategy(owner); err != nil {
				return nil, err
			}
		}
	}
	return p, nil
}

// Optimal reports whether the strategies in use are shown to be optimal.
func (p *Profile) Optimal() bool {
	return !slices.ContainsFunc(p.sides[:], func(s *solver.Strategy) bool { return s != nil && !s.Optimal })
}

// Choice returns what is played in state after step steps, in a turn-based game.
func (p *Profile) Choice(state, step int) int {
	first, end := p.game.Choices(state)
	if end-first == 1 {
		return first
	}
	if choice, ok := p.fixed[state]; ok {
		return choice
	}
	return p.sides[p.game.Owner(state)].Choice(state, step)
}

// horizon returns the step from which no choice depends on the step.
func (p *Profile) horizon() int {
	horizon := 0
	for _, side := range p.sides {
		if side != nil {
			horizon = max(horizon, side.Horizon())
		}
	}
	return horizon
}

// Chain returns the Markov chain of one step.
func (p *Profile) Chain(step int) (*game.Game, error) {
	if p.game.Concurrent() {
		return p.mixedChain(step)
	}
	return p.game.Fix(func(s int) int { return p.Choice(s, step) })
}
