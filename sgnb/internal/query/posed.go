package query

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/certificate"
)

// Posed is a question in the terms of a certificate.
type Posed struct {
	certificate.Question
	Objective solver.Objective
	Warnings  []string

	// threshold is nil if a value is asked for.
	threshold *threshold
}

// NoCertificate returns the error for something that certificates do not cover.
func NoCertificate(what string) error {
	return fmt.Errorf("a certificate for %s is %w", what, input.ErrUnsupported)
}

var errNested = NoCertificate("a property with a threshold, a P or R operator or a filter within it")

// PoseAlone does what Ask does before it solves, and refuses any question for which it would have to solve.
func PoseAlone(ctx context.Context, m *model.Model, q Question) (_ *Posed, err error) {
	defer input.Catch(&err)
	if m.Game.Concurrent() {
		return nil, NoCertificate("a concurrent game (csg)")
	}
	c, posed := newChecker(ctx, m, solver.Settings{}), &Posed{}
	var p problem
	switch q := q.(type) {
	case Event:
		p = c.poseEventAlone(q)
	case Property:
		p, posed.threshold = c.posePropertyAlone(q)
		posed.Warnings = c.compiler.Warnings.List()
	}
	switch o := p.pessimistic; {
	case !p.decided:
		return nil, errNested
	case o.Measure == solver.InstantReward:
		return nil, NoCertificate("an instant reward (I=k)")
	case o.Bounded || o.FirstStep > 0:
		return nil, NoCertificate("a step bound or a lone X")
	case c.fidelity(p) == model.Doubtful:
		return nil, NoCertificate("a model whose numbers cannot be computed accurately")
	}
	posed.Objective, posed.Warnings = p.pessimistic, append(posed.Warnings, c.warnings...)
	posed.Question, err = p.pessimistic.Question(p.game)
	return posed, err
}

func (c *checker) posePropertyAlone(p Property) (problem, *threshold) {
	must(p.Err)
	if !p.StandsAlone(c.model) {
		must(fmt.Errorf("%w; put them in a property file", NoCertificate("a property with definitions of its own")))
	}
	c.limits = p.Limits
	c.use(p.Compiler(c.ctx, c.model, unsolved{}))
	n := c.tree.Nodes[p.Value]
	if n.Op == syntax.Filter {
		must(NoCertificate("a filter"))
	} else if n.Op != syntax.Query {
		must(NoCertificate("an expression, as opposed to one P or R operator,"))
	}
	q := c.tree.Queries[n.A]
	if q.Relation == syntax.Equal {
		return c.pose(p.Value), nil
	}
	return c.pose(p.Value), &threshold{bound: c.thresholdOf(q), relation: q.Relation}
}

func (c *checker) poseEventAlone(e Event) problem {
	for _, selector := range slices.Concat(e.Reach, e.Avoid, e.Never, e.Next) {
		_, isState := c.model.StateNamed(selector)
		if _, isLabel := c.model.Game.Label(selector); isState || isLabel {
			continue
		}
		if c.nests(selector) || c.nests(`"`+selector+`"`) {
			must(errNested)
		}
		if p, err := prism.ParseCondition(selector); err == nil && p.Text != strings.TrimSpace(selector) && !slices.Contains(c.model.Labels(), selector) {
			must(NoCertificate("a selector with comments, definitions or several lines"))
		}
	}
	o, err := e.Objective(c.model)
	must(err)
	p := problem{game: c.model.Game, pessimistic: o, decided: true}
	if e.Measure == solver.Probability {
		return p
	}
	r, err := c.model.RewardsNamed(c.ctx, e.Rewards)
	must(err)
	return c.withRewards(p, r)
}

// nests reports whether text is a condition that takes solving.
func (c *checker) nests(text string) bool {
	compile := func() (err error) {
		defer input.Catch(&err)
		p, err := prism.ParseCondition(text)
		must(err)
		p.Compiler(c.ctx, c.model, unsolved{}).Typed(p.Value, syntax.BoolType, "a condition on states")
		return nil
	}
	err := compile()
	must(c.ctx.Err())
	return errors.Is(err, errNested)
}

// unsolved refuses whatever takes solving, also by way of a label, a formula or a named property.
type unsolved struct{}

func (unsolved) Result(*expr.Compiler, syntax.Expr) expr.Term {
	must(errNested)
	return expr.Term{}
}

func (unsolved) Threshold(*expr.Compiler, input.Pos, expr.Source, syntax.Op, expr.Rational) (expr.Term, bool) {
	return expr.Term{}, false
}

func (unsolved) Doubtful() bool { return true }

// Threshold returns the floats nearest to the threshold, or none.
func (p *Posed) Threshold() []float64 {
	if p.threshold == nil {
		return nil
	}
	low, high := p.threshold.bound.floats()
	return []float64{low, high}
}

// Verdict returns what the bounds of a proof say of the threshold in all the given states. It is empty without a threshold.
func (p *Posed) Verdict(proof []certificate.Entry, states ...int) Verdict {
	if p.threshold == nil {
		return ""
	}
	var sides placing
	var places []int
	for i, s := range states {
		// Rat gives nil for infinity, as place wants it.
		lower, _ := proof[s].Lower.Rat(nil)
		upper, _ := proof[s].Upper.Rat(nil)
		sides.low, sides.high = append(sides.low, p.threshold.bound.place(lower)), append(sides.high, p.threshold.bound.place(upper))
		places = append(places, i)
	}
	return sides.truth(p.threshold.relation).verdictOfAll(places)
}
