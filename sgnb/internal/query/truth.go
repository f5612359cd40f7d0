package query

import (
	"fmt"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// Verdict is the answer to a property that is true or false.
type Verdict string

// The verdicts. A property whose value is a number has the empty one.
const (
	True  Verdict = "true"
	False Verdict = "false"
	// Undecided: the value could not be told from the threshold.
	Undecided Verdict = "undecided"
)

// truth says where a formula holds, if nested thresholds may be undecided: in
// all the states of sure, and in none outside possible.
type truth struct{ sure, possible game.Set }

func (t truth) decided() bool { return t.sure.Len() == t.possible.Len() }

func (t truth) verdict(state int) Verdict {
	switch {
	case t.sure.Has(state):
		return True
	case t.possible.Has(state):
		return Undecided
	}
	return False
}

func (t truth) verdictOfAll(states []int) Verdict {
	all := True
	for _, state := range states {
		if verdict := t.verdict(state); verdict != True && all != False {
			all = verdict
		}
	}
	return all
}

// At returns the bounds of the formula as a bool.
func (t *truth) At(state int) expr.Bounds {
	switch {
	case t.sure.Has(state):
		return expr.Exactly(1)
	case t.possible.Has(state):
		return expr.Undecided
	}
	return expr.Exactly(0)
}

// truthOf evaluates a bool, which is written at pos, and works to decide it in every state.
func (c *checker) truthOf(t expr.Term, pos input.Pos) truth {
	if !c.hasSources || t.IsConstant() {
		states, err := prism.StatesWhere(c.ctx, c.model, t)
		must(err)
		return truth{states, states}
	}
	at := place{c.tree.Source, pos}
	holds, mayHold := make([]bool, c.states()), make([]bool, c.states())
	c.pursue(func() (lack shortfall) {
		c.eachValue(t, everywhere, func(state int, b expr.Bounds, loose []expr.Source) {
			must(c.faultError(b.Fault, at, state))
			if holds[state], mayHold[state] = b.Low == 1, b.High == 1; !b.IsExact() {
				lack.parts.add(loose)
			}
		})
		return lack
	})
	result := truthWhere(holds, mayHold)
	if c.computes && !result.decided() {
		c.stopped = c.limited
		c.warnUndecided(result, at, "a condition here")
	}
	return result
}

func truthWhere(holds, mayHold []bool) truth {
	return truth{game.SetWhere(len(holds), func(s int) bool { return holds[s] }), game.SetWhere(len(holds), func(s int) bool { return mayHold[s] })}
}

// Result returns the term of an operator or a filter within an expression, which may be in another text.
func (c *checker) Result(compiler *expr.Compiler, e syntax.Expr) expr.Term {
	defer c.use(c.compiler)
	c.use(compiler)
	switch n := c.tree.Nodes[e]; {
	case n.Op == syntax.Filter:
		c.computes = true
		return c.filter(n)
	case c.tree.Queries[n.A].Relation == syntax.Equal:
		c.computes, c.hasNested = true, c.hasNested || c.posing > 0
		return c.sourceTerm(syntax.DoubleType, c.operator(e))
	default:
		c.hasNested = true
		a := c.threshold(e, threshold{stops: true})
		return c.termOf(a.truth, a.Result.Status, place{c.tree.Source, n.Pos})
	}
}

// Doubtful reports whether some operator's numbers could not be computed accurately.
func (c *checker) Doubtful() bool { return c.doubtful }

func (c *checker) sourceTerm(typ syntax.Type, source expr.Source) expr.Term {
	c.hasSources = true
	return expr.Computed(typ, source)
}

// termOf returns the term of a threshold whose run ended with the given status.
func (c *checker) termOf(t truth, status solver.Status, at place) expr.Term {
	// A product has more states than the model.
	if t = (truth{restrict(t.sure, c.states()), restrict(t.possible, c.states())}); t.decided() {
		return expr.Predicate(t.sure.Has)
	}
	if stoppedEarly(status) || status == solver.Stalled && c.stopped == "" {
		c.stopped = status
	}
	c.warnUndecided(t, at, "this threshold")
	return c.sourceTerm(syntax.BoolType, &t)
}

func (c *checker) warnUndecided(t truth, at place, what string) {
	c.warn(fmt.Sprintf("%v: %s is undecided in %d of %d states; the answer allows for both outcomes", at, what, t.possible.Len()-t.sure.Len(), c.states()))
}
