package explore

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/solver/game"
)

// evaluateRewards gives a structure its numbers, with the states shared among the cores.
func (p *program) evaluateRewards(ctx context.Context, m *model.Model, r *rewards) (model.Rewards, error) {
	const leastShare = 1 << 13
	n, items := m.Game.NumStates(), indexItems(r.items)
	earned := model.Rewards{Fidelity: model.Recoverable}
	if r.onStates {
		earned.State = make([]float64, n)
	}
	if r.onActions {
		earned.Choice = make([]float64, m.Game.NumChoices())
	}
	var commands *index
	if r.onActions && p.modelType == model.DTMC {
		commands = newIndex(ctx, p)
	}
	var variables []int
	for v := range p.variables {
		reads := func(item rewardItem) bool { return (item.guard.Reads() | item.value.Reads()).Has(v) }
		if commands != nil || slices.ContainsFunc(r.items, reads) {
			variables = append(variables, v)
		}
	}
	earners := make([]*earner, min(runtime.GOMAXPROCS(0), n/leastShare+1))
	share := n/len(earners) + 1
	var all sync.WaitGroup
	for part := range earners {
		all.Go(func() {
			e := &earner{program: p, model: m, items: items, commands: commands, variables: variables, into: earned.Rewards}
			// The slack keeps two goroutines' values out of one cache line.
			e.env.Values = make([]int, len(p.variables), len(p.variables)+16)
			for state, end := part*share, min((part+1)*share, n); state < end && e.err == nil; state++ {
				if e.earn(state); state%256 == 0 {
					e.err = cmp.Or(e.err, ctx.Err())
				}
			}
			earners[part] = e
		})
	}
	all.Wait()
	for _, e := range earners {
		if e.err != nil {
			return model.Rewards{}, e.err
		}
		if e.doubtful != nil && earned.Warnings == nil {
			earned.Warnings = []string{p.source.Place(e.doubtful.pos) + ": this reward cannot be computed accurately, as its terms cancel; " +
				"bounds are for the rounded rewards, and thresholds are left undecided"}
		}
		earned.Fidelity = max(earned.Fidelity, e.fidelity)
	}
	return earned, ctx.Err()
}

// earner evaluates a structure in one state after another.
type earner struct {
	program *program
	model   *model.Model
	items   itemIndex
	// commands is nil unless the actions of a DTMC must be weighed.
	commands  *index
	variables []int
	into      game.Rewards

	env      expr.Env
	matching []liveItem
	// choices counts, for each action that is enabled in a DTMC's state, the choices that it gives.
	choices  []actionCount
	fidelity model.Fidelity
	doubtful *rewardItem
	err      error
}

type actionCount struct {
	action int32
	count  int
}

func (e *earner) earn(state int) {
	g := e.model.Game
	e.env.State = state
	e.model.Values(state, e.variables, e.env.Values)
	e.matching = e.matching[:0]
	if e.match(e.items.others); e.items.byValue != nil {
		e.match(e.items.byValue[e.env.Values[e.items.variable]])
	}
	if len(e.matching) == 0 {
		return
	}
	if e.into.State != nil {
		e.into.State[state] = e.total(1, actionCount{onState, 1})
	}
	if e.into.Choice == nil || e.model.Deadlocks.Has(state) {
		return
	}
	first, end := g.Choices(state)
	if e.commands != nil {
		among := e.countChoices()
		e.into.Choice[first] = e.total(among, e.choices...)
		return
	}
	for choice := first; choice < end; choice++ {
		e.into.Choice[choice] = e.total(1, actionCount{e.program.choiceActions[choice], 1})
	}
}

// match keeps the items whose guards hold. A fault counts only if the item is used, so total finds it again.
func (e *earner) match(items []liveItem) {
	for _, item := range items {
		if item.holds(&e.env) || e.env.Fault != nil {
			e.matching = append(e.matching, item)
		}
	}
	e.env.Fault = nil
}

// total sums the matching items of some actions, each weighed by its count among all.
func (e *earner) total(among int, actions ...actionCount) float64 {
	var sum expr.Sum
	var last *rewardItem
	for _, a := range actions {
		for _, item := range e.matching {
			if e.applies(item.action, a.action) && (item.holds(&e.env) || e.env.Fault != nil) {
				sum.Add(e.valueOf(item), a.count, among)
				last = item.rewardItem
			}
		}
	}
	value, accurate, readsBack := sum.Round()
	switch {
	case math.IsInf(value, 0):
		e.fail(last.pos, "with the reward `%s`, the sum is too large for floating point", e.program.source.Quote(last.pos))
	case value < 0 && value > -expr.MinProbability:
		e.fail(last.pos, "the reward `%s` is negative but above -2.2e-308, too small for floating point", e.program.source.Quote(last.pos))
	case value > 0 && value < expr.MinProbability:
		e.fail(last.pos, "the reward `%s` is positive but below 2.2e-308, too small for floating point", e.program.source.Quote(last.pos))
	case !accurate:
		e.fidelity, e.doubtful = model.Doubtful, cmp.Or(e.doubtful, last)
	case !readsBack:
		e.fidelity = max(e.fidelity, model.Rounded)
	}
	return value
}

// applies reports whether an item's action is that of a choice or, in a csg, a part of it.
func (e *earner) applies(item, action int32) bool {
	if p := e.program; p.concurrent != nil && item != onState && action != onState {
		return p.concurrent.matches(p.actions[item].list, p.concurrent.joints[action])
	}
	return item == action
}

func (e *earner) valueOf(item liveItem) expr.Rational {
	value := item.exact(&e.env)
	if fault := e.env.Fault; fault != nil {
		e.fail(fault.Pos, "%s", fault.Message)
	} else if x := value.Float(); e.program.concurrent != nil {
		if !(math.Abs(x) <= math.MaxFloat64) {
			e.fail(item.pos, "the reward `%s` is %v; it must be finite", e.program.source.Quote(item.pos), x)
		}
	} else if !(x >= 0 && x <= math.MaxFloat64) && (value.IsNegative() || !(x < 0)) {
		e.fail(item.pos, "the reward `%s` is %v; it must be finite, and not negative", e.program.source.Quote(item.pos), x)
	}
	return value
}

func (e *earner) fail(pos input.Pos, format string, args ...any) {
	if e.err == nil {
		e.err = e.program.source.Errorf(pos, "in the state (%s), %s", e.model.Game.StateName(e.env.State), fmt.Sprintf(format, args...))
	}
}

// countChoices fills in e.choices, and returns their total. An action gives a
// choice for each way to pick an enabled command of it from each of its modules.
func (e *earner) countChoices() (total int) {
	p := e.program
	e.choices = e.choices[:0]
	candidates := e.commands.lookup(e.env.Values)
	for i := 0; i < len(candidates); {
		action := p.commands[candidates[i].command].action
		parts, earlier, inPart := int32(0), 1, 1
		for ; i < len(candidates) && p.commands[candidates[i].command].action == action; i++ {
			c := &p.commands[candidates[i].command]
			if c.part > parts || !p.passes(c, candidates[i].open, e.env.Values) || c.rest != nil && !c.rest(&e.env) {
				continue
			}
			if c.part == parts {
				parts, earlier, inPart = parts+1, earlier*inPart, 0
			}
			inPart++
		}
		if parts == p.actions[action].parts {
			e.choices, total = append(e.choices, actionCount{action, earlier * inPart}), total+earlier*inPart
		}
	}
	return total
}
