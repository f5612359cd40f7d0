package query

import (
	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

func (c *checker) pose(e syntax.Expr) problem {
	n := c.tree.Nodes[e]
	q := c.tree.Queries[n.A]
	c.posing++
	defer func() { c.posing-- }()
	members := c.coalition(q, n.Pos)
	if c.coalitionSide(q, n.Pos) == game.Minimizer {
		for player := range members {
			members[player] = !members[player]
		}
	}
	g, err := c.model.Coalition(members)
	switch must(err); {
	case c.isTask(q):
		return c.poseTask(q, n.Pos, g)
	case q.Reward != nil:
		return c.poseReward(q, n.Pos, g)
	}
	objective, goalTerm, avoidTerm := c.path(q.Path)
	goal, avoid := c.truthOf(goalTerm, n.Pos), c.truthOf(avoidTerm, n.Pos)
	p := problem{game: g.WithTargets(goal.sure), pessimistic: objective, optimistic: objective, decided: goal.decided() && avoid.decided()}
	p.pessimistic.Goal, p.pessimistic.Avoid = goal.sure, avoid.possible
	p.optimistic.Goal, p.optimistic.Avoid = goal.possible, avoid.sure
	return p
}

func (c *checker) coalition(q syntax.QueryNode, pos input.Pos) []bool {
	if q.Coalition == nil && hasOpponents(c.model) {
		c.warn(c.tree.Place(pos) + ": there is no coalition, so all players act as one; write <<" +
			c.model.Players[0] + ">> before " + letter(q) + " to set one player against the others")
	}
	if q.Coalition != nil && !c.model.HasPlayers() {
		c.warn(c.tree.Place(pos) + ": " + c.model.NoPlayersWarning())
	}
	if q.Coalition == nil || q.Coalition.Everyone || c.standsForAll(q.Coalition) {
		return c.model.Everyone()
	}
	members := make([]bool, len(c.model.Players))
	for _, name := range q.Coalition.Players {
		if err := c.model.Enlist(members, c.tree.Names[name.Symbol]); err != nil {
			c.tree.Failf(name.Pos, "%v", err)
		}
	}
	return members
}

// standsForAll reports whether a coalition is empty in a model that is no game. PRISM then
// lets all choices serve Pmax and Pmin, and only swaps "some strategy" with "every strategy".
func (c *checker) standsForAll(coalition *syntax.Coalition) bool {
	return !c.model.IsGame() && !coalition.Everyone && len(coalition.Players) == 0
}

// hasOpponents reports whether more than one player ever has a choice to make.
func hasOpponents(m *model.Model) bool {
	if m.Joint != nil {
		return hasConcurrentOpponents(m)
	} else if m.Type != model.SMG {
		return false
	}
	chooser := -1
	for state := range m.Game.NumStates() {
		if first, end := m.Game.Choices(state); end-first > 1 {
			if chooser >= 0 && chooser != m.Player(state) {
				return true
			}
			chooser = m.Player(state)
		}
	}
	return false
}

// coalitionSide returns Maximizer if the coalition wants the path formula or much reward, and Minimizer if it opposes it.
func (c *checker) coalitionSide(q syntax.QueryNode, pos input.Pos) game.Player {
	wants := q.Direction == syntax.Max
	switch g := c.model.Game; {
	case q.Direction != syntax.Unstated:
	case q.Coalition == nil && g.NumChoices() == g.NumStates():
		wants = true
	case q.Relation != syntax.Equal:
		// <<C>> asks whether some strategy meets the threshold; [[C]] and a bare P ask whether all do.
		wants = isLowerBound(q.Relation) == (q.Coalition != nil && q.Coalition.ForAll == c.standsForAll(q.Coalition))
	case g.NumChoices() > g.NumStates():
		c.tree.Failf(pos, "%s=? has no single value in a model with choices; write %[1]smax=? or %[1]smin=?", letter(q))
	default:
		wants = true
	}
	if wants {
		return game.Maximizer
	}
	return game.Minimizer
}

func letter(q syntax.QueryNode) string {
	if q.Reward != nil {
		return "R"
	}
	return "P"
}

func isLowerBound(relation syntax.Op) bool {
	return relation == syntax.Greater || relation == syntax.GreaterEqual
}

// isTask reports whether the path formula of q needs an automaton, as no objective of the solver stands for it.
func (c *checker) isTask(q syntax.QueryNode) bool {
	n, negated := c.withoutNots(q.Path)
	if n.Op != syntax.Temporal {
		return q.Path != 0
	}
	switch t := c.tree.Temporals[n.A]; {
	case c.tree.Nodes[t.Left].OfPaths || c.tree.Nodes[t.Right].OfPaths:
		return true
	case q.Reward != nil:
		return negated || t.Operator != 'F' || t.Low.Steps != 0 || t.High.Steps != 0
	default:
		return t.Left != 0 && (negated || t.Operator != 'U') && c.steps(t, n.Pos).FirstStep > 0
	}
}

func (c *checker) withoutNots(e syntax.Expr) (_ syntax.Node, negated bool) {
	for ; c.tree.Nodes[e].Op == syntax.Not; e = c.tree.Nodes[e].Left() {
		negated = !negated
	}
	return c.tree.Nodes[e], negated
}

// path returns the objective of a path formula that is no task, with its two sets still as terms.
func (c *checker) path(e syntax.Expr) (o solver.Objective, goal, avoid expr.Term) {
	n, negated := c.withoutNots(e)
	t := c.tree.Temporals[n.A]
	o, left := c.steps(t, n.Pos), expr.BoolConstant(false)
	if t.Left != 0 {
		left = c.condition(t.Left)
	}
	right := c.condition(t.Right)
	// Each formula is "goal before avoid" if it is not a safety formula, and the negation of one if it is.
	switch never := expr.BoolConstant(false); t.Operator {
	case 'X':
		if negated {
			right = expr.Not(right)
		}
		return solver.Objective{Bounded: true, FirstStep: 1, LastStep: 1}, right, never
	case 'F':
		goal, avoid = right, never
	case 'G':
		goal, avoid, negated = expr.Not(right), never, !negated
	case 'U':
		goal, avoid = right, expr.Not(left)
	case 'W':
		goal, avoid, negated = expr.And(expr.Not(left), expr.Not(right)), right, !negated
	default:
		goal, avoid, negated = expr.Not(right), left, !negated
	}
	if o.Safety = negated; negated {
		goal, avoid = expr.And(avoid, expr.Not(goal)), goal
	}
	return o, goal, avoid
}

func (c *checker) condition(e syntax.Expr) expr.Term {
	return c.compiler.Typed(e, syntax.BoolType, "a condition on states")
}

func (c *checker) stepBound(e syntax.Expr) int {
	term := c.compiler.Constant(e, syntax.IntType, "a step bound")
	if term.IntValue() < 0 {
		c.tree.Failf(c.tree.Start(e), "the step bound %d is negative", term.IntValue())
	}
	return term.IntValue()
}

func (c *checker) steps(t syntax.TemporalNode, pos input.Pos) solver.Objective {
	value := func(bound syntax.StepBound, inward int) int {
		if bound.Strict {
			return c.stepBound(bound.Steps) + inward
		}
		return c.stepBound(bound.Steps)
	}
	var o solver.Objective
	if t.Low.Steps != 0 {
		o.FirstStep = value(t.Low, 1)
	}
	if o.Bounded = t.High.Steps != 0; o.Bounded {
		o.LastStep = value(t.High, -1)
	}
	if t.Operator == 'X' && (o.Bounded || t.Low.Steps != 0) {
		c.tree.Failf(pos, "X takes no step bound")
	}
	if o.Bounded && o.LastStep < o.FirstStep {
		c.tree.Failf(pos, "the bounds of %c leave no step", t.Operator)
	}
	return o
}
