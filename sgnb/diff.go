package sgnb

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver"
)

// Difference is what changed between two results. As the last value of a cell it shows its Table and its Graph.
type Difference struct {
	// Changes has the states in which something differs, the greatest move of a value first.
	Changes []Change

	before, after *Result
	// pairs has the states of after, in order, and then those that only before has.
	pairs []charts.DiffPair
	// pairOf gives the pair of each change.
	pairOf map[string]int
	// ties counts the states whose action changed to one that may be just as good.
	ties           int
	comparesChoice bool
	shown          lazyView
}

// Change is one state of a Difference.
type Change struct {
	State string
	// Moved says that the bounds prove two different values. Under the method vi, estimates are compared.
	Moved bool
	// Switched says that the best action is another, and that the two are not equally good in both results.
	Switched bool
	// Added and Removed say that only the later result has the state, or only the earlier.
	Added, Removed bool
	// By bounds After − Before. What a missing state would give is NaN.
	Before, After, By Bounds
	// ActionBefore and ActionAfter are set if Switched is.
	ActionBefore, ActionAfter string
}

// Diff compares two results, as before and after an edit, a change of a constant or a Fix.
// States and actions are matched by their names. It takes the option Context.
func Diff(before, after *Result, options ...Option) (*Difference, error) {
	c, err := configure("Diff", "Context", options)
	if err != nil {
		return nil, err
	}
	for _, r := range []*Result{before, after} {
		if r.missing() {
			return nil, errNoResult
		}
		if _, isSpan := r.span(); isSpan {
			return nil, errors.New("the filter range has no value in a state to compare; check its property alone")
		}
	}
	d := &Difference{before: before, after: after, pairs: pairStates(before, after), pairOf: map[string]int{}}
	if err := d.findSwitches(c.ctx); err != nil {
		return nil, err
	}
	for i := range d.pairs {
		if change := d.change(&d.pairs[i]); change.Moved || change.Switched || change.Added || change.Removed {
			d.Changes, d.pairOf[change.State] = append(d.Changes, change), i
		}
	}
	slices.SortStableFunc(d.Changes, func(a, b Change) int { return cmp.Compare(b.size(), a.size()) })
	return d, c.ctx.Err()
}

func (c Change) size() float64 {
	if !c.Moved {
		return 0
	}
	return math.Abs(c.By.Value)
}

func pairStates(before, after *Result) (pairs []charts.DiffPair) {
	paired := make([]bool, before.raw.Game.NumStates())
	for s := range after.raw.Game.NumStates() {
		name := after.raw.Game.StateName(s)
		earlier, found := s, s < len(paired) && before.raw.Game.StateName(s) == name
		if !found {
			earlier, found = before.game.model.StateNamed(name)
		}
		if !found || paired[earlier] {
			earlier = -1
		} else {
			paired[earlier] = true
		}
		pairs = append(pairs, charts.DiffPair{Before: earlier, After: s})
	}
	for s, isPaired := range paired {
		if !isPaired {
			pairs = append(pairs, charts.DiffPair{Before: s, After: -1})
		}
	}
	return pairs
}

func (d *Difference) change(p *charts.DiffPair) Change {
	c := Change{Added: p.Before < 0, Removed: p.After < 0, Switched: p.Switched, Before: unknownBounds(), After: unknownBounds(), By: unknownBounds()}
	if !c.Added {
		c.State, c.Before = d.before.raw.Game.StateName(p.Before), d.before.boundsOf(p.Before)
	}
	if !c.Removed {
		c.State, c.After = d.after.raw.Game.StateName(p.After), d.after.boundsOf(p.After)
	}
	if p.Switched {
		c.ActionBefore, c.ActionAfter = d.before.actionName(p.Before, p.From), d.after.actionName(p.After, p.To)
	}
	switch {
	case math.IsNaN(c.Before.Value) || math.IsNaN(c.After.Value):
	case math.IsNaN(c.Before.Upper) || math.IsNaN(c.After.Upper):
		c.By.Value = subtractUp(c.After.Value, c.Before.Value)
		c.Moved = math.Abs(c.By.Value) > 2*max(d.before.raw.Settings.Epsilon, d.after.raw.Settings.Epsilon)
	default:
		c.By = c.After.minus(c.Before)
		c.Moved = c.By.Lower > 0 || c.By.Upper < 0 || c.By.Exact != nil && c.By.Exact.Sign() != 0
	}
	p.Moved = c.Moved
	return c
}

// optimalPlay is a result with its best choices at the start of play.
type optimalPlay struct {
	*Result
	choice func(state int) int
	// ahead is made when it is first needed, since it may take a solve.
	ahead *lookahead
}

func (d *Difference) findSwitches(ctx context.Context) (err error) {
	before, after := &optimalPlay{Result: d.before}, &optimalPlay{Result: d.after}
	for _, play := range []*optimalPlay{before, after} {
		if play.hasMemory() {
			return nil
		}
		if play.choice, err = play.bestChoices(ctx); err != nil || play.choice == nil {
			return err
		}
	}
	d.comparesChoice = true
	for i := range d.pairs {
		p := &d.pairs[i]
		if p.Before < 0 || p.After < 0 || before.whyOver(p.Before, 0) != "" || after.whyOver(p.After, 0) != "" {
			continue
		}
		p.From, p.To = before.choice(p.Before), after.choice(p.After)
		was, is := before.actionName(p.Before, p.From), after.actionName(p.After, p.To)
		if was == is {
			continue
		}
		if p.Switched, err = after.rulesOut(ctx, p.After, was); err == nil && !p.Switched {
			p.Switched, err = before.rulesOut(ctx, p.Before, is)
		}
		if err != nil {
			return err
		}
		if !p.Switched {
			d.ties++
		}
	}
	return nil
}

// rulesOut reports whether state lacks an action, or the bounds prove that it is not the best.
func (p *optimalPlay) rulesOut(ctx context.Context, state int, action string) (_ bool, err error) {
	choice := model.ChoiceNamed(p.raw.Game, state, action)
	if choice < 0 {
		return true, nil
	}
	if p.ahead == nil {
		if p.ahead, err = p.lookahead(ctx, 0); err != nil {
			return false, err
		}
	}
	first, _ := p.raw.Game.Choices(state)
	_, losses := p.ahead.weigh(state)
	return losses[choice-first].Lower > 0, nil
}

func (d *Difference) missing() bool { return d == nil || d.before == nil }

func (d *Difference) isUnsure() bool {
	return d.before.Status() != solver.Converged || d.after.Status() != solver.Converged
}
