package query

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// Event is a question that came as options: a probability, or a reward. Its states are given by selectors.
// Next goes before Never, and both before Reach, whose default is the model's targets.
type Event struct {
	Reach, Avoid, Never, Next []string
	Bounded                   bool
	Within                    int
	Maximizing                game.Player
	// Rewards names the structure, unless Measure is a probability.
	Measure solver.Measure
	Rewards string
}

func (e Event) answer(c *checker) *Answer {
	o, err := e.Objective(c.model)
	must(err)
	p := problem{game: c.model.Game, pessimistic: o, decided: true}
	if e.Measure != solver.Probability {
		r, err := c.model.RewardsNamed(c.ctx, e.Rewards)
		must(err)
		p = c.withRewards(p, r)
		must(p.allowForNegative())
	}
	return &Answer{Result: c.value(p), Coalition: e.Maximizing}
}

// Objective returns the event in the solver's terms.
func (e Event) Objective(m *model.Model) (o solver.Objective, err error) {
	o = solver.Objective{Bounded: e.Bounded, LastStep: e.Within, Maximizing: e.Maximizing, Measure: e.Measure}
	switch {
	case e.Measure == solver.TotalReward || e.Measure == solver.InstantReward:
		o.Goal, err = SelectAll(m, e.Reach)
	case e.Next != nil:
		o.Bounded, o.FirstStep, o.LastStep = true, 1, 1
		o.Goal, err = SelectAll(m, e.Next)
	case e.Never != nil:
		o.Safety = true
		o.Avoid, err = SelectAll(m, e.Never)
	default:
		if o.Goal, err = e.goal(m); err == nil {
			o.Avoid, err = SelectAll(m, e.Avoid)
		}
	}
	return o, err
}

func (e Event) goal(m *model.Model) (game.Set, error) {
	if e.Reach != nil {
		return SelectAll(m, e.Reach)
	}
	if !m.Targeted {
		advice := "say what to reach with Reach, or check a property"
		if labels := m.Labels(); len(labels) > 0 {
			advice += "; its labels are " + strings.Join(labels, ", ")
		}
		return game.Set{}, fmt.Errorf("the model has no targets of its own: %s", advice)
	}
	return m.Game.Targets(), nil
}

// String says the event in words.
func (e Event) String() string {
	either := func(selectors []string) string { return strings.Join(selectors, " or ") }
	text, rewards := "", cmp.Or(e.Rewards, "reward")
	switch {
	case e.Measure == solver.InstantReward:
		text = fmt.Sprintf("%s after %s", rewards, words.Count(e.Within, "step"))
	case e.Measure == solver.TotalReward && e.Reach == nil:
		text = "total " + rewards
	case e.Measure == solver.TotalReward:
		text = "total " + rewards + " before " + either(e.Reach)
	case e.Next != nil:
		text = "next " + either(e.Next)
	case e.Never != nil:
		text = "never " + either(e.Never)
	case e.Reach != nil:
		text = "reach " + either(e.Reach)
	default:
		text = "reach a target"
	}
	if e.Avoid != nil {
		text += " before " + either(e.Avoid)
	}
	if e.Measure == solver.RewardToGoal {
		text = rewards + " to " + text
	}
	if e.Measure != solver.Probability {
		text = "expected " + text
	}
	if e.Bounded && e.Measure != solver.InstantReward {
		text += " within " + words.Count(e.Within, "step")
	}
	if e.Maximizing == game.Minimizer {
		text += ", with Minimizer maximizing"
	}
	return text
}
