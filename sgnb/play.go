package sgnb

import (
	"cmp"

	"gonum.org/v1/gonum/mat"

	"github.com/sgnb/sgnb/sgnb/internal/adapt"
	"github.com/sgnb/sgnb/sgnb/internal/play"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// profile returns the optimal strategies, but for the actions that c fixes. They play on the product.
func (r *Result) profile(c *config) (*play.Profile, error) {
	if r.missing() {
		return nil, errNoResult
	}
	if r.isComputed() {
		return nil, errComputedPlay
	}
	if len(c.fixed) > 0 && r.raw.Game.Concurrent() {
		return nil, optionErrorf("a concurrent game takes Fix when it is solved, as the other side's mix depends on it; play that result")
	}
	actions, err := query.FixedActions(r.game.model, c.fixed)
	if err != nil {
		return nil, err
	}
	p, err := play.NewProfile(r.Product().raw.Game, r.onProduct(actions), func(side game.Player) (*solver.Strategy, error) {
		strategy, err := r.strategy(c.ctx, side)
		if err != nil {
			return nil, err
		}
		return strategy.raw, nil
	})
	return p, cmp.Or(err, c.ctx.Err())
}

// AtStep makes Chain use the actions of the given step, where a step bound makes them differ.
func AtStep(step int) Option {
	return atLeast("AtStep", step, 0, func(c *config) *int { return &c.step })
}

// Chain returns the transition matrix of the Markov chain that the two optimal
// strategies induce. Rows and columns are in the order of Game.States. The
// matrix is sparse, so its size is no concern; mat.DenseCopyOf makes it dense.
// It takes the options Fix, AtStep and Context.
func (r *Result) Chain(options ...Option) (mat.Matrix, error) {
	c, err := configure("Chain", "Fix AtStep Context", options)
	if err != nil {
		return nil, err
	}
	if r.hasMemory() {
		return nil, errMemoryChain
	}
	p, err := r.profile(c)
	if err != nil {
		return nil, err
	}
	chain, err := p.Chain(c.step)
	if err != nil {
		return nil, err
	}
	return adapt.Matrix(chain), nil
}
