package query

import (
	"cmp"
	"errors"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// poseReward completes the problem of an R operator, on the game that its coalition gives.
func (c *checker) poseReward(q syntax.QueryNode, pos input.Pos, g *game.Game) problem {
	o, target := c.rewardPath(q)
	goal := c.truthOf(target, pos)
	p := c.withRewards(problem{game: g.WithTargets(goal.sure), pessimistic: o, optimistic: o, decided: goal.decided()}, c.structure(q.Reward, pos))
	if err := p.allowForNegative(); err != nil {
		c.tree.Failf(pos, "%w", err)
	}
	// The sooner play reaches the goal, the less it earns.
	p.pessimistic.Goal, p.optimistic.Goal = goal.possible, goal.sure
	return p
}

func (c *checker) withRewards(p problem, r model.Rewards) problem {
	var err error
	p.game, err = p.game.WithRewards(r.Rewards)
	must(err)
	for _, warning := range r.Warnings {
		c.warn(warning)
	}
	p.rewardFidelity = r.Fidelity
	return p
}

func (c *checker) structure(n *syntax.RewardNode, pos input.Pos) model.Rewards {
	var r model.Rewards
	var err error
	if n.Place != 0 {
		place := c.compiler.Constant(n.Place, syntax.IntType, "the number of a reward structure")
		pos = c.tree.Start(n.Place)
		r, err = c.model.RewardsAt(c.ctx, place.IntValue())
	} else {
		pos = cmp.Or(n.Name.Pos, pos)
		r, err = c.model.RewardsNamed(c.ctx, c.tree.Names[n.Name.Symbol])
	}
	if _, placed := errors.AsType[*input.Error](err); err != nil && !placed && c.ctx.Err() == nil {
		c.tree.Failf(pos, "%w", err)
	}
	must(err)
	return r
}

// rewardPath returns the objective of an R operator, with its goal still as a term.
func (c *checker) rewardPath(q syntax.QueryNode) (o solver.Objective, goal expr.Term) {
	r := q.Reward
	o.Measure, goal = solver.TotalReward, expr.BoolConstant(false)
	if o.Bounded = r.Steps != 0; o.Bounded {
		o.LastStep = c.stepBound(r.Steps)
	}
	switch r.Operator {
	case "I":
		o.Measure = solver.InstantReward
	case "Fc":
		goal = c.condition(r.Target)
	case "":
		n, _ := c.withoutNots(q.Path)
		o.Measure, goal = solver.RewardToGoal, c.condition(c.tree.Temporals[n.A].Right)
	}
	return o, goal
}
