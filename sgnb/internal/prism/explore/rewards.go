package explore

import (
	"context"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/prism/expr"
	"github.com/sgnb/sgnb/sgnb/internal/prism/syntax"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
)

// rewards is a compiled reward structure.
type rewards struct {
	name  string
	items []rewardItem
	// onStates and onActions say which kinds of item it has.
	onStates, onActions bool
}

type rewardItem struct {
	// action is onState for an item without one.
	action       int32
	guard, value expr.Term
	pos          input.Pos
}

const onState = -1

func (c *compiler) compileRewards() {
	isRewards := map[syntax.Symbol]bool{}
	for _, r := range c.model.Rewards {
		if r.Symbol != 0 && isRewards[r.Symbol] {
			c.model.Failf(r.Pos, "there is already a reward structure %q", c.text(r.Name))
		}
		isRewards[r.Symbol] = true
		compiled := &rewards{name: c.text(r.Name)}
		for _, item := range r.Items {
			action := int32(onState)
			if item.OnAction {
				action = c.rewardedAction(item)
			}
			compiled.onStates, compiled.onActions = compiled.onStates || !item.OnAction, compiled.onActions || item.OnAction
			compiled.items = input.Append(compiled.items, rewardItem{
				action: action, pos: item.Pos,
				guard: c.Typed(item.Guard, syntax.BoolType, "the guard of a reward"),
				value: c.Typed(item.Value, syntax.DoubleType, "a reward"),
			})
		}
		c.program.rewards = append(c.program.rewards, compiled)
	}
}

func (c *compiler) rewardedAction(item syntax.Reward) int32 {
	list := c.listAt(item.Pos, item.Action)
	for _, name := range list {
		if c.actionNumbers[name.Symbol] == 0 {
			var actions []string
			for symbol, number := range c.actionNumbers {
				if number != 0 {
					actions = input.Append(actions, c.model.Names[symbol])
				}
			}
			c.model.Failf(name.Pos, "no command has the action %q%s", c.text(name), suggest.Hint(c.text(name), actions))
		}
	}
	if c.program.concurrent != nil {
		return c.numberList(list)
	}
	return c.actionNumbers[item.Action.Symbol]
}

// weighsActions reports whether rewards will need the guards of the commands again:
// the one choice of a DTMC's state no longer shows which actions it mixes.
func (p *program) weighsActions() bool {
	return p.modelType == model.DTMC && slices.ContainsFunc(p.rewards, func(r *rewards) bool { return r.onActions })
}

// rewardSources returns the structures of m, which p has built.
func (p *program) rewardSources(m *model.Model) []*model.RewardSource {
	var sources []*model.RewardSource
	for _, r := range p.rewards {
		sources = append(sources, &model.RewardSource{Name: r.name, Evaluate: func(ctx context.Context) (model.Rewards, error) {
			return p.evaluateRewards(ctx, m, r)
		}})
	}
	return sources
}

// liveItem is an item that is ready to be evaluated.
type liveItem struct {
	*rewardItem
	holds func(*expr.Env) bool
	exact func(*expr.Env) expr.Rational
}

// itemIndex spares a state the items that are for another value of one variable,
// as a generated file has an item for each state.
type itemIndex struct {
	variable int
	byValue  map[int][]liveItem
	others   []liveItem
}

func indexItems(items []rewardItem) itemIndex {
	const worthwhile = 8
	pinned := func(item *rewardItem) []expr.Test {
		tests, _ := item.guard.Conjuncts(nil)
		return slices.DeleteFunc(tests, func(t expr.Test) bool { return t.Low != t.High })
	}
	x, most := itemIndex{}, 0
	values := map[int]map[int]bool{}
	for i := range items {
		for _, t := range pinned(&items[i]) {
			if values[t.Variable] == nil {
				values[t.Variable] = map[int]bool{}
			}
			if values[t.Variable][t.Low] = true; len(values[t.Variable]) > most {
				x.variable, most = t.Variable, len(values[t.Variable])
			}
		}
	}
	if most >= worthwhile {
		x.byValue = map[int][]liveItem{}
	}
	for i := range items {
		live, tests := liveItem{&items[i], items[i].guard.Bool(), items[i].value.Exact()}, pinned(&items[i])
		if k := slices.IndexFunc(tests, func(t expr.Test) bool { return t.Variable == x.variable }); k >= 0 && x.byValue != nil {
			x.byValue[tests[k].Low] = append(x.byValue[tests[k].Low], live)
		} else {
			x.others = append(x.others, live)
		}
	}
	return x
}
