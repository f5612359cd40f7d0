package solver

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/sgnb/sgnb/solver/game"
	"github.com/sgnb/sgnb/solver/internal/graph"
)

// SCCs returns the strongly connected components of g, each sorted. A component
// comes after all those that it can reach.
func SCCs(g *game.Game) [][]int {
	if g == nil || g.NumStates() == 0 {
		return nil
	}
	a := arena(g, game.Maximizer)
	return sets(graph.SCCs(&a, a.States(), nil))
}

// EndComponents returns the maximal end components of g, ordered by their first
// states: the largest sets in which the players together can keep play for ever
// while it visits every member. An absorbing state is one.
func EndComponents(g *game.Game) [][]int {
	if g == nil || g.NumStates() == 0 {
		return nil
	}
	a := arena(g, game.Maximizer)
	return endComponents(graph.NewECFinder(&a, a.Reverse(), nil), a.States())
}

// Traps returns the maximal end components in which play is undecided and which
// the player who needs a decision cannot leave: the maximizing player or, under
// a safety objective or RewardToGoal, the other. Step bounds and the sizes of
// rewards play no part. The error for a concurrent game wraps [errors.ErrUnsupported].
func Traps(g *game.Game, o Objective) ([][]int, error) {
	if err := validate(g, o, Settings{}); err != nil {
		return nil, err
	}
	if g.Concurrent() {
		return nil, fmt.Errorf("%w: traps are for turn-based games, and this game is concurrent", errors.ErrUnsupported)
	}
	a := arena(g, o.reacher())
	class := o.decided(g.NumStates())
	finder := graph.NewECFinder(&a, a.Reverse(), nil)
	finder.Traps = true
	return endComponents(finder, slices.DeleteFunc(a.States(), func(s int32) bool { return class[s] != graph.Open })), nil
}

func endComponents(finder *graph.ECFinder, states []int32) [][]int {
	found := sets(finder.Find(states, func(_, _ int32) bool { return true }))
	slices.SortFunc(found, func(a, b []int) int { return a[0] - b[0] })
	return found
}

func sets(p graph.Partition) [][]int {
	states := make([]int, len(p.States))
	for i, s := range p.States {
		states[i] = int(s)
	}
	all := make([][]int, p.Len())
	for i := range all {
		first := int(p.Offset(i))
		all[i] = slices.Clip(states[first : first+len(p.Set(i))])
		slices.Sort(all[i])
	}
	return all
}

// Certain returns the states where the value of o is exactly 0, and those where
// it is exactly 1 or, for a reward, infinite. The answer depends only on the graph
// and on which rewards are 0. If ctx ends first, it returns the context's error.
// In a concurrent game it includes values that are reached only in the limit. With
// negative rewards there is no such answer, and the error wraps [errors.ErrUnsupported].
func Certain(ctx context.Context, g *game.Game, o Objective) (zero, one game.Set, err error) {
	if err := validate(g, o, Settings{}); err != nil {
		return zero, one, err
	}
	if o.signed(g) {
		return zero, one, fmt.Errorf("%w: the graph does not tell where rewards of both signs add up to 0", errors.ErrUnsupported)
	}
	result := &Result{Game: g, Objective: o, Settings: Settings{}.withDefaults()}
	m := newMonitor(ctx, result)
	if !o.Bounded && g.Concurrent() {
		r := newConcurrentRun(g, o, result.Settings, m, plan{})
		result.Lower, result.Upper = r.Lower, r.Upper
	} else if !o.Bounded {
		newRun(g, o, result.Settings, m).report(result)
	}
	if o.Bounded || o.FirstStep > 0 {
		d := newInduction(g, o, result.Settings)
		if g.Concurrent() {
			mixSteps(d, result)
		}
		if d.Coarse = true; !o.Bounded {
			d.Game.Lower, d.Game.Upper = result.Lower, result.Upper
		}
		if _, err := d.Solve(m); err != nil {
			return zero, one, err
		}
		result.Lower, result.Upper = d.Game.Lower, d.Game.Upper
	}
	if m.Halted() {
		return zero, one, m.ctx.Err()
	}
	zero = game.SetWhere(g.NumStates(), func(s int) bool { return result.Upper[s] == 0 })
	one = game.SetWhere(g.NumStates(), func(s int) bool { return result.Lower[s] == o.ceiling() })
	return zero, one, nil
}
