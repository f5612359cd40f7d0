package concurrent

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver/internal/graph"
)

// Task is an objective without a step bound. It is a reward if the game has rewards.
type Task struct {
	// Reacher needs play to be decided: High for reachability and total reward, Low for safety and reward to a goal.
	Reacher Side
	// Risk is what a mix may give away in a state that is won only in the limit. If it is 0, no strategy is wanted.
	Risk float64
	// Stop ends graph analysis, which then leaves open the states that it has not proved.
	Stop graph.Stop
}

// analysis finds the extreme values, one SCC at a time. Its sets are final for the states downstream.
type analysis struct {
	*Game
	Task
	reverse *graph.Reverse
	// some has the states where the reacher has a chance of the goal or of earning, and finite those of finite reward.
	some, finite []bool
	// won has the states where the reacher gets probability 1, or pays nothing.
	won []bool
	// near and calm are the inner sets of the nested searches.
	near, calm []bool
	// chance is roughly that of going straight through the SCC, under the mixes so far.
	chance []float64

	// idle marks the states of a search that are not in its queue.
	idle    []bool
	queue   []int32
	levels  [2][]int
	tests   int
	stopped bool
}

// Classify gives the bounds their exact values where these are 0, 1 or infinite, and
// returns the other states. On entry, the bounds differ except where play ends.
func (g *Game) Classify(task Task) (open []int32) {
	n := g.NumStates()
	a := &analysis{Game: g, Task: task, reverse: g.Reverse(), chance: slices.Repeat([]float64{1}, n)}
	for _, set := range []*[]bool{&a.some, &a.finite, &a.won, &a.near, &a.calm, &a.idle} {
		*set = make([]bool, n)
	}
	decided := func(s int32) bool { return g.Lower[s] == g.Upper[s] }
	for s := range int32(n) {
		if decided(s) {
			a.finite[s], a.won[s] = true, (g.Lower[s] == 1) == (task.Reacher == High)
			a.some[s] = a.won[s] && g.Rewards == nil
		}
	}
	open = slices.DeleteFunc(g.States(), decided)
	sccs := graph.SCCs(&g.Graph, open, task.Stop)
	classify := a.classifyEvent
	if g.Rewards != nil {
		classify = [...]func([]int32){High: a.classifyTotal, Low: a.classifyCost}[task.Reacher]
	}
	for i := 0; i < sccs.Len() && !a.stopped; i++ {
		classify(sccs.Set(i))
	}
	return slices.DeleteFunc(open, decided)
}

// settle gives a value to the states whose entry in set is as given.
func (a *analysis) settle(states []int32, set []bool, entry bool, value float64) {
	for _, s := range states {
		if set[s] == entry && !a.stopped {
			a.Lower[s], a.Upper[s] = value, value
		}
	}
}

func (a *analysis) classifyEvent(states []int32) {
	a.findSome(states)
	a.settle(states, a.some, false, float64(a.Reacher))
	for _, s := range states {
		a.won[s] = a.some[s]
	}
	a.findWon(states, a.won, true)
	a.settle(states, a.won, true, float64(1-a.Reacher))
}

// classifyCost: the cost is finite where the goal is almost sure, and 0 where it is also sure in the limit without earning.
func (a *analysis) classifyCost(states []int32) {
	fill(states, a.finite, true)
	a.findWon(states, a.finite, false)
	a.settle(states, a.finite, false, math.Inf(1))
	for _, s := range states {
		a.won[s] = a.finite[s]
	}
	a.findWon(states, a.won, true)
	a.settle(states, a.won, true, 0)
}

func (a *analysis) classifyTotal(states []int32) {
	a.findSome(states)
	a.settle(states, a.some, false, 0)
	a.findFinite(states)
	a.settle(states, a.finite, false, math.Inf(1))
}

// findSome leaves out of some the states where the opponent has a move that gives the reacher nothing, for ever.
func (a *analysis) findSome(states []int32) {
	keeper := a.Reacher.other()
	keeping := func(s int32) int {
		t := a.table(s, keeper)
		return t.firstMove(func(c int32) bool { return !a.earns(s, c) && !a.meets(c, a.some, true) })
	}
	a.spread(states, a.some, true, func(s int32) bool { return keeping(s) < 0 })
	for _, s := range states {
		if a.Risk > 0 && !a.some[s] && !a.stopped {
			mix := a.Mixes[keeper].Of(s)
			clear(mix)
			mix[keeping(s)] = 1
		}
	}
}

// firstMove returns one that is good against every reply, or -1.
func (t *table) firstMove(good func(choice int32) bool) int {
	for move := range t.own {
		if t.always(move, good) {
			return move
		}
	}
	return -1
}

func (t *table) always(move int, good func(choice int32) bool) bool {
	for reply := range t.others {
		if !good(t.choice(move, reply)) {
			return false
		}
	}
	return true
}

func (a *analysis) earns(s, choice int32) bool { return a.Rewards != nil && a.Reward(s, choice) > 0 }

// meets reports whether a choice can lead to a state with the given entry in set.
func (a *analysis) meets(choice int32, set []bool, entry bool) bool {
	for _, t := range a.Successors(choice) {
		if set[t] == entry {
			return true
		}
	}
	return false
}

func fill(states []int32, set []bool, entry bool) {
	for _, s := range states {
		set[s] = entry
	}
}

// spread gives the entry to each of the states that passes a monotone test, until none does. It reports whether any did.
func (a *analysis) spread(states []int32, set []bool, entry bool, test func(s int32) bool) (changed bool) {
	const askEvery = 1 << 12
	due, next := states, a.queue[:0]
	for len(due) > 0 && !a.stopped {
		done := len(next)
		for _, s := range due {
			if a.tests++; a.tests%askEvery == 0 && a.Stop != nil && a.Stop() {
				a.stopped = true
				break
			}
			if set[s] == entry {
				continue
			}
			if a.idle[s] = !test(s); a.idle[s] {
				continue
			}
			set[s], changed = entry, true
			for _, c := range a.reverse.Into(s) {
				if from := a.reverse.StateOf(c); a.idle[from] {
					a.idle[from], next = false, append(next, from)
				}
			}
		}
		next = next[:copy(next, next[done:])]
		due = next
	}
	fill(states, a.idle, false)
	a.queue = next
	return changed
}
