package query

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
	"github.com/sgnb/sgnb/sgnb/internal/query/ltl"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// maxOperators limits the path operators and the connectives between them in one formula.
const maxOperators = 10_000

// poseTask poses a path formula that no objective on g stands for, as one on the product of g with its automaton.
func (c *checker) poseTask(q syntax.QueryNode, pos input.Pos, g *game.Game) problem {
	if !c.tree.Nodes[q.Path].OfPaths {
		c.warn(c.tree.Place(c.tree.Start(q.Path)) + ": this has no path operator, so it speaks of the first state alone; to reach it, put F before it")
	}
	r := &taskReader{checker: c, Formulas: ltl.NewFormulas(), named: map[string]ltl.Formula{}, written: map[ltl.Formula]syntax.Expr{}}
	task := r.task(q)
	p, o := problem{game: g}, solver.Objective{}
	if q.Reward != nil {
		p, o.Measure = c.withRewards(p, c.structure(q.Reward, pos)), solver.RewardToGoal
		if err := p.allowForNegative(); err != nil {
			c.tree.Failf(pos, "%w", err)
		}
	}
	t := &Task{}
	t.LetterOf, task.Alphabet = c.alphabet(r.atoms)
	poll := c.poller("building the product with the formula's automaton")
	var err error
	if t.Automaton, err = ltl.Build(task, poll); errors.Is(err, ltl.ErrTooLarge) {
		c.tree.Failf(c.tree.Start(q.Path), "%w", tooLarge{err})
	}
	must(err)
	t.multiply(c.model.WithGame(p.game), c.limits, place{c.tree.Source, pos}, poll)
	p.task, p.game = t, t.product.Game.WithTargets(t.where(ltl.State.IsDone))
	p.pessimistic, p.optimistic, p.decided = t.objectives(o)
	return p
}

// tooLarge is the error of a limit that no option raises.
type tooLarge struct{ error }

func (tooLarge) Is(target error) bool { return target == solver.ErrTooLarge }

// objectives completes o to the worst and the best that undecided atoms allow.
func (t *Task) objectives(o solver.Objective) (pessimistic, optimistic solver.Objective, decided bool) {
	accepted := truth{t.where(func(s ltl.State) bool { return s.Accepts }), t.where(func(s ltl.State) bool { return s.MayAccept })}
	rejected := t.where(func(s ltl.State) bool { return s.Final && !s.MayAccept })
	low, high := o, o
	switch {
	case o.Measure != solver.Probability:
		low.Goal, high.Goal = accepted.possible, accepted.sure
	case t.Negated:
		low = solver.Objective{Safety: true, Goal: rejected, Avoid: accepted.possible}
		high = solver.Objective{Safety: true, Goal: rejected, Avoid: accepted.sure}
	default:
		low, high = solver.Objective{Goal: accepted.sure, Avoid: rejected}, solver.Objective{Goal: accepted.possible, Avoid: rejected}
	}
	return low, high, accepted.decided()
}

// poller returns a function that reports progress, and aborts once the question is interrupted or out of time.
// It first allows a moment, in which a small problem gets as far as its bounds.
func (c *checker) poller(phase string) func() {
	const grace, quiet = time.Second / 4, time.Second / 10
	started, reported := time.Now(), false
	return func() {
		took := time.Since(started)
		if report := c.settings.Progress; report != nil && took > quiet && !reported {
			reported = true
			report(solver.Progress{Phase: phase, States: c.states(), Upper: math.Inf(1)})
		}
		err := c.ctx.Err()
		if !c.deadline.IsZero() && time.Now().After(c.deadline) {
			err = cmp.Or(err, context.DeadlineExceeded)
		}
		if err != nil && took > grace {
			input.Abort(fmt.Errorf("%s: %w", phase, err))
		}
	}
}

// alphabet gives the states the same letter if they agree on all the atoms.
func (c *checker) alphabet(atoms []truth) (letters []int32, _ ltl.Alphabet) {
	value := func(state, atom int) ltl.Truth {
		switch t := &atoms[atom]; {
		case t.sure.Has(state):
			return ltl.Yes
		case t.possible.Has(state):
			return ltl.Unknown
		}
		return ltl.No
	}
	letters, examples := make([]int32, c.states()), []int{0}
	for atom := range atoms {
		refined := make([][3]int32, len(examples))
		examples = examples[:0]
		for state, letter := range letters {
			place := &refined[letter][value(state, atom)]
			if *place == 0 {
				examples = append(examples, state)
				*place = int32(len(examples))
			}
			letters[state] = *place - 1
		}
	}
	return letters, ltl.Alphabet{Letters: len(examples), Value: func(letter, atom int) ltl.Truth { return value(examples[letter], atom) }}
}

// taskReader turns a path formula into one of package ltl. Its largest conditions on states are the atoms.
type taskReader struct {
	*checker
	*ltl.Formulas
	atoms []truth
	named map[string]ltl.Formula
	// written gives the place of each path operator.
	written   map[ltl.Formula]syntax.Expr
	operators int
}

func (r *taskReader) task(q syntax.QueryNode) ltl.Task {
	t := ltl.Task{Formulas: r.Formulas, Formula: r.formula(q.Path), Timed: q.Reward != nil}
	always, found := r.Endless(t.Formula)
	if !found {
		return t
	}
	lasting, pos := r.cite(always)
	if t.Timed {
		r.tree.Failf(pos, "a reward over LTL that is not co-safe is %w: %s asks for something to last for ever", input.ErrUnsupported, lasting)
	}
	t.Formula, t.Negated = r.Not(t.Formula), true
	if never, found := r.Endless(t.Formula); found {
		awaited, pos := r.cite(r.Not(never))
		r.tree.Failf(pos, "LTL that is neither co-safe nor safe is %w: "+
			"%s asks for something to happen with no deadline, and %s for something to last for ever; give one of them a step bound",
			input.ErrUnsupported, awaited, strings.TrimPrefix(lasting, thePart))
	}
	return t
}

const thePart = "the part "

// cite names a path operator of the task. It may be written as its opposite, under a ! or before a =>.
func (r *taskReader) cite(f ltl.Formula) (string, input.Pos) {
	what, e := thePart, r.written[f]
	if e == 0 {
		what, e = "the negation of ", r.written[r.Not(f)]
	}
	return what + "(" + input.Shorten(r.tree.TextOf(e)) + ")", r.tree.Nodes[e].Pos
}

func (r *taskReader) formula(e syntax.Expr) ltl.Formula {
	n := r.tree.Nodes[e]
	if !n.OfPaths && n.Op != syntax.Not {
		return r.atom(e)
	}
	if r.operators++; r.operators > maxOperators {
		r.tree.Failf(n.Pos, "%w", tooLarge{fmt.Errorf("this path formula has more than %s operators", words.Grouped(maxOperators))})
	}
	switch n.Op {
	case syntax.Not:
		return r.Not(r.formula(n.Left()))
	case syntax.Temporal:
		f := r.temporal(r.tree.Temporals[n.A], n.Pos)
		r.written[f] = cmp.Or(r.written[f], e)
		return f
	}
	r.checkOperand(n.Right())
	a, b := r.formula(n.Left()), r.formula(n.Right())
	switch n.Op {
	case syntax.And:
		return r.And(a, b)
	case syntax.Or:
		return r.Or(a, b)
	case syntax.Implies:
		return r.Or(r.Not(a), b)
	}
	return r.Or(r.And(a, b), r.And(r.Not(a), r.Not(b)))
}

func (r *taskReader) temporal(t syntax.TemporalNode, pos input.Pos) ltl.Formula {
	o, steps := r.steps(t, pos), ltl.Steps{Last: ltl.Forever}
	if steps.First = o.FirstStep; o.Bounded {
		steps.Last = o.LastStep
	}
	r.checkBrackets(t, pos)
	var a ltl.Formula
	if t.Left != 0 {
		a = r.formula(t.Left)
	}
	switch b := r.formula(t.Right); t.Operator {
	case 'X':
		return r.Next(b)
	case 'F':
		return r.Until(ltl.True, b, steps)
	case 'G':
		return r.Release(ltl.False, b, steps)
	case 'U':
		return r.Until(a, b, steps)
	case 'W':
		return r.WeakUntil(a, b, steps)
	default:
		return r.Release(a, b, steps)
	}
}

// checkBrackets looks at the forms that PRISM refuses, and that other tools read in different ways.
func (r *taskReader) checkBrackets(t syntax.TemporalNode, pos input.Pos) {
	if left := r.tree.Nodes[t.Left]; left.Op == syntax.Temporal && !left.Bracketed && r.tree.Temporals[left.A].Left != 0 {
		r.tree.Failf(pos, "U, W and R do not chain; add brackets, as in a U (b U c)")
	}
	if r.tree.Nodes[t.Right].OfPaths {
		r.checkScope(t, pos)
	}
}

// checkOperand looks at what follows a connective, as F does in a & F b | c. PRISM wants brackets around that.
func (r *taskReader) checkOperand(e syntax.Expr) {
	switch n := r.tree.Nodes[e]; {
	case n.Bracketed || !n.OfPaths:
	case n.Op == syntax.Not:
		r.checkOperand(n.Left())
	case n.Op == syntax.Temporal:
		r.checkScope(r.tree.Temporals[n.A], n.Pos)
	}
}

// checkScope warns if a path operator takes in a connective that has no brackets.
func (r *taskReader) checkScope(t syntax.TemporalNode, pos input.Pos) {
	right := r.tree.Nodes[t.Right]
	if !right.Bracketed && slices.Contains([]syntax.Op{syntax.And, syntax.Or, syntax.Implies, syntax.Iff}, right.Op) {
		r.warn(fmt.Sprintf("%s: %c applies to all of (%s), as path operators bind most loosely; add brackets to say which you mean",
			r.tree.Place(pos), t.Operator, input.Shorten(r.tree.TextOf(t.Right))))
	}
}

func (r *taskReader) atom(e syntax.Expr) ltl.Formula {
	text := r.tree.TextOf(e)
	f, known := r.named[text]
	if known {
		return f
	}
	switch term := r.condition(e); {
	case !term.IsConstant():
		// Without quotes, what is left of a task can stand between them in a selector.
		f, r.atoms = r.Atom(strings.ReplaceAll(text, `"`, "")), append(r.atoms, r.truthOf(term, r.tree.Start(e)))
	case term.IntValue() != 0:
		f = ltl.True
	}
	r.named[text] = f
	return f
}
