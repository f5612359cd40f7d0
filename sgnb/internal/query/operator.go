package query

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// operator is a P or R operator with =? inside an expression. It is solved when a value is first needed.
type operator struct {
	*checker
	problem   problem
	coalition game.Player
	low, high *series
}

// operatorText tells operators apart: one text means one thing within a tree.
type operatorText struct {
	tree *syntax.Tree
	text string
}

func (c *checker) operator(e syntax.Expr) *operator {
	n := c.tree.Nodes[e]
	key := operatorText{c.tree, c.tree.Queries[n.A].Text}
	if c.operators[key] == nil {
		o := &operator{checker: c, problem: c.pose(e), coalition: c.coalitionSide(c.tree.Queries[n.A], n.Pos)}
		o.problem.operand = true
		c.operators[key], c.doubtful = o, c.doubtful || c.fidelity(o.problem) == model.Doubtful
	}
	return c.operators[key]
}

func (o *operator) start() {
	if o.low == nil {
		o.low, o.high = o.seriesOf(o.problem, forPart(o.bounding(computedTask)))
	}
}

// At returns the best bounds of all the runs so far.
func (o *operator) At(state int) expr.Bounds {
	if o.start(); o.low == o.high {
		return o.low.at(state)
	}
	return o.low.at(state).Hull(o.high.at(state))
}

func (s *series) at(state int) expr.Bounds {
	s.begin(nil)
	return s.known(state)
}

func (s *series) known(state int) expr.Bounds {
	if s.fractions != nil && s.fractions[state] != nil {
		return expr.OfFraction(s.fractions[state])
	}
	lower, upper := math.Inf(-1), math.Inf(1)
	for _, r := range s.runs {
		lower, upper = max(lower, r.Lower[state]), min(upper, r.Upper[state])
	}
	return expr.Between(lower, upper)
}

func (o *operator) refine(p precision) {
	for _, s := range slices.Compact([]*series{o.low, o.high}) {
		s.begin(nil)
		asClose := func(t precision) bool { return t.epsilon > 0 && t.epsilon <= p.epsilon && (t.relative || !p.relative) }
		switch last := s.runs[len(s.runs)-1]; {
		case p.epsilon == 0:
			s.solveExactly(nil, false)
		case !stoppedEarly(last.Status) && !slices.ContainsFunc(s.tried, asClose):
			s.tighten(p, nil)
		}
	}
}

// Threshold compares an operator with a constant as a threshold does, if the constant could be one.
func (c *checker) Threshold(compiler *expr.Compiler, pos input.Pos, source expr.Source, relation syntax.Op, constant expr.Rational) (_ expr.Term, done bool) {
	o, isOperator := source.(*operator)
	if !isOperator {
		return expr.Term{}, false
	}
	bound, valid := c.boundOf(constant, o.problem.pessimistic.Measure != solver.Probability)
	if !valid {
		return expr.Term{}, false
	}
	o.start()
	// The value may be needed too, and then a run that stopped early would be wasted.
	asked := threshold{bound: bound, relation: relation, at: place{compiler.Tree().Source, pos}}
	asked.stops = c.verdictOnly || bound.isExtreme(o.problem.pessimistic)
	return c.termOf(asked.truth(o.low, o.high), o.low.result.Status, asked.at), true
}
