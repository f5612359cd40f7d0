package query

import (
	"cmp"
	"math"
	"math/big"

	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// side says where a state's value lies in relation to a threshold.
type side uint8

const (
	unknown side = iota
	below
	equal
	above
)

func (s side) satisfies(relation syntax.Op) bool {
	switch {
	case relation == syntax.Equal || relation == syntax.NotEqual:
		return (s == equal) == (relation == syntax.Equal)
	case s == equal:
		return relation == syntax.LessEqual || relation == syntax.GreaterEqual
	}
	return (s == above) == isLowerBound(relation)
}

// bound encloses a threshold. Its ends are equal if the threshold is known exactly, and nil if it is infinite.
type bound struct{ low, high *big.Rat }

// place returns the side of the threshold on which value lies. A nil value is infinite.
func (b bound) place(value *big.Rat) side {
	switch {
	case value == nil && b.low == nil:
		return equal
	case value == nil:
		return above
	case b.low == nil:
		return below
	}
	switch low, high := value.Cmp(b.low), value.Cmp(b.high); {
	case low < 0:
		return below
	case high > 0:
		return above
	case low == 0 && high == 0:
		return equal
	}
	return unknown
}

// floats returns the floats nearest to the ends.
func (b bound) floats() (low, high float64) {
	if b.low == nil {
		return math.Inf(1), math.Inf(1)
	}
	low, _ = b.low.Float64()
	high, _ = b.high.Float64()
	return low, high
}

// boundOf encloses a number, and reports whether it can be the threshold of a reward or of a probability.
func (c *checker) boundOf(value expr.Rational, ofReward bool) (_ bound, valid bool) {
	low, high := value.Enclosure()
	if low == nil {
		return bound{}, ofReward && value.IsInfinite() && value.Float() > 0
	}
	return bound{low, high}, ofReward && c.model.Game.Concurrent() || high.Sign() >= 0 && (ofReward || low.Cmp(big.NewRat(1, 1)) <= 0)
}

func (c *checker) thresholdOf(q syntax.QueryNode) bound {
	term := c.compiler.Constant(q.Threshold, syntax.DoubleType, "a threshold")
	bound, valid := c.boundOf(term.ExactValue(), q.Reward != nil)
	switch nearest, pos := term.ExactValue().Float(), c.tree.Start(q.Threshold); {
	case valid:
	case bound.low == nil && nearest >= 0 && (nearest <= 1 || q.Reward != nil):
		c.tree.Failf(pos, "this threshold cannot be computed accurately, as its terms cancel")
	case q.Reward != nil && c.model.Game.Concurrent():
		c.tree.Failf(pos, "the threshold %v is not a reward, or cannot be computed accurately", nearest)
	case q.Reward != nil:
		c.tree.Failf(pos, "the threshold %v is not a reward, which is at least 0", nearest)
	default:
		c.tree.Failf(pos, "the threshold %v is not between 0 and 1", nearest)
	}
	return bound
}

// isExtreme reports whether the threshold is the least or the greatest value that o can have.
func (b bound) isExtreme(o solver.Objective) bool {
	return b.place(new(big.Rat)) == equal || b.place(topOf(o)) == equal
}

// topOf returns the greatest value that o can have. Nil is infinite.
func topOf(o solver.Objective) *big.Rat {
	if o.Measure == solver.Probability {
		return big.NewRat(1, 1)
	}
	return nil
}

// threshold is what values are compared with, and how far.
type threshold struct {
	bound    bound
	relation syntax.Op
	at       place
	// wanted lists the states to work for, in all of which the threshold must hold. Nil means each for itself.
	wanted []int
	// stops says that no value is needed, so that a run may end with the verdict.
	stops bool
	// known, if not nil, is told the verdict of the wanted states as soon as a run has it.
	known func(Verdict)
}

// threshold answers a P or R operator with a threshold, which it fills in.
func (c *checker) threshold(e syntax.Expr, t threshold) *Answer {
	n := c.tree.Nodes[e]
	q := c.tree.Queries[n.A]
	t.bound, t.relation, t.at = c.thresholdOf(q), q.Relation, place{c.tree.Source, n.Pos}
	p := c.pose(e)
	settings := c.bounding("the threshold")
	if t.wanted == nil || !p.decided {
		settings = forPart(settings)
	}
	low, high := c.seriesOf(p, settings)
	a := &Answer{truth: t.truth(low, high), Task: p.task}
	if a.Result, a.Fractions = low.best(), low.fractions; !p.decided {
		a.Result, a.Fractions = c.join(a.Result, high.best()), nil
	}
	return a
}

// truth says where the threshold holds for a value that lies between those of two series.
func (t threshold) truth(low, high *series) truth {
	sides := low.compare(t)
	if low.warnOfLimit(t, sides); low == high {
		return placing{sides, sides}.truth(t.relation)
	}
	return placing{sides, high.compare(t)}.truth(t.relation)
}

// placing holds the sides of the least and of the greatest value that each state may have.
type placing struct{ low, high []side }

func (p placing) truth(relation syntax.Op) truth {
	// The sides that a state's value may be on are those from first to last.
	count := func(state int) (satisfying, all int) {
		first, last := max(p.low[state], below), cmp.Or(p.high[state], above)
		for s := first; s <= last; s++ {
			if all++; s.satisfies(relation) {
				satisfying++
			}
		}
		return satisfying, all
	}
	return truth{
		sure:     game.SetWhere(len(p.low), func(s int) bool { satisfying, all := count(s); return satisfying == all }),
		possible: game.SetWhere(len(p.low), func(s int) bool { satisfying, _ := count(s); return satisfying > 0 }),
	}
}
