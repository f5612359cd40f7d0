package query

import (
	"context"
	"math"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// Property is a question in PRISM's property language.
type Property struct {
	*prism.Property
	// VerdictOnly ends the runs for a threshold as soon as its verdict is known.
	VerdictOnly bool
	// Known, if not nil, is told then, if the property is one operator with a threshold.
	Known func(Verdict)
	// Limits bounds the product with a formula's automaton.
	Limits input.Limits
}

func (p Property) String() string { return p.Text }

func (p Property) answer(c *checker) *Answer {
	c.read(p.Property)
	c.verdictOnly, c.limits = p.VerdictOnly, p.Limits
	a, initial := &Answer{}, c.model.Game.InitialStates()
	switch n := c.tree.Nodes[p.Value]; {
	case n.Op != syntax.Query:
		return c.expression(p.Value)
	case c.tree.Queries[n.A].Relation == syntax.Equal:
		posed := c.pose(p.Value)
		a.Coalition = c.coalitionSide(c.tree.Queries[n.A], n.Pos)
		c.refuseRanges(nil)
		a.Result, a.Task = c.value(posed), posed.task
	default:
		a = c.threshold(p.Value, threshold{wanted: initial, stops: p.VerdictOnly, known: p.Known})
		a.Coalition, a.Verdict = c.coalitionSide(c.tree.Queries[n.A], n.Pos), a.truth.verdictOfAll(initial)
		c.refuseRanges(nil)
		if r := a.Result; p.VerdictOnly && a.Verdict != Undecided && r.Status != solver.Converged && r.Status != solver.Cancelled {
			r.Status = solver.Settled // A limit that came with the verdict cost nothing.
		}
	}
	return a
}

// expression answers a property that is not written as one operator.
func (c *checker) expression(e syntax.Expr) *Answer {
	term, start := c.compiler.Value(e, "a property"), c.tree.Start(e)
	c.refuseRanges(term.Source())
	if o, ok := term.Source().(*operator); ok {
		return &Answer{Result: c.value(o.problem), Coalition: o.coalition, Task: o.problem.task}
	}
	if term.Type != syntax.BoolType {
		return c.computedAnswer(term, place{c.tree.Source, start})
	}
	t, a := c.truthOf(term, start), &Answer{}
	if c.computes {
		a = c.computedVerdict(t)
	} else {
		a.Result = c.value(c.poseCondition(t))
	}
	a.truth, a.Verdict = t, t.verdictOfAll(c.model.Game.InitialStates())
	return a
}

// refuseRanges fails at a range that is not the whole property.
func (c *checker) refuseRanges(whole expr.Source) {
	for _, f := range c.ranges {
		if whole != f {
			f.at.Failf(f.at.pos, "a range is two numbers, so it cannot be part of an expression; use the filter min or max")
		}
	}
}

// read readies c for the expressions of p.
func (c *checker) read(p *prism.Property) {
	must(p.Err)
	c.use(p.Compiler(c.ctx, c.model, c))
}

func (c *checker) use(compiler *expr.Compiler) { c.tree, c.compiler = compiler.Tree(), compiler }

// poseCondition makes a problem of a condition on variables, labels and thresholds.
func (c *checker) poseCondition(t truth) problem {
	first := make([]bool, len(c.model.Players))
	first[0] = true
	g, err := c.model.Coalition(first)
	must(err)
	return problem{
		game: g.WithTargets(t.sure), decided: t.decided(),
		pessimistic: solver.Objective{Goal: t.sure, Bounded: true}, optimistic: solver.Objective{Goal: t.possible, Bounded: true},
	}
}

// Where returns the states in which an expression holds. It may use variables,
// constants, formulas, labels, thresholds, filters and comparisons of results.
func Where(ctx context.Context, m *model.Model, expression string) (_ game.Set, err error) {
	defer input.Catch(&err)
	p, err := prism.ParseCondition(expression)
	if err != nil {
		return game.Set{}, err
	}
	c := newChecker(ctx, m, solver.Settings{})
	c.read(p)
	t := c.truthOf(c.condition(p.Value), c.tree.Start(p.Value))
	if c.refuseRanges(nil); !t.decided() {
		must(ctx.Err())
		c.tree.Failf(c.tree.Start(p.Value), "a threshold or comparison in this is undecided in some states, as their bounds do not settle it")
	}
	return t.sure, nil
}

// Range returns the bounds that hold for the text of a property before anything
// is known of its model, but whether it may be concurrent. They are NaN if its form does not tell.
func Range(text string, concurrent bool) (lower, upper float64) {
	p, err := prism.ParseProperty(text)
	if err != nil {
		return math.NaN(), math.NaN()
	}
	tree, root := p.Root()
	return rangeOf(tree, root, concurrent)
}

func rangeOf(tree *syntax.Tree, n syntax.Node, concurrent bool) (lower, upper float64) {
	switch {
	case n.Op == syntax.Query && concurrent && tree.Queries[n.A].Reward != nil && tree.Queries[n.A].Reward.Steps != 0:
		return math.Inf(-1), math.Inf(1)
	case n.Op == syntax.Query && tree.Queries[n.A].Reward != nil:
		return 0, math.Inf(1)
	case n.Op == syntax.Query, n.Op == syntax.Bool, n.Op == syntax.Not, n.Op == syntax.Implies, n.Op >= syntax.Iff && n.Op <= syntax.GreaterEqual:
		return 0, 1
	case n.Op != syntax.Filter:
		return math.NaN(), math.NaN()
	}
	f := tree.Filters[n.A]
	lower, upper = rangeOf(tree, tree.Nodes[f.Operand], concurrent)
	switch f.Op {
	case syntax.FilterForAll, syntax.FilterExists, syntax.FilterArgMin, syntax.FilterArgMax:
		return 0, 1
	case syntax.FilterCount:
		return 0, math.Inf(1)
	case syntax.FilterSum:
		return lower, upper + math.Inf(1)
	}
	return lower, upper
}
