package concurrent

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver/internal/matrix"
)

const unplaced = -1

// findWon shrinks region to where the reacher gets to the goal almost surely or, without
// earning, in the limit. These are the fixed points of de Alfaro, Henzinger and Kupferman.
func (a *analysis) findWon(states []int32, region []bool, limit bool) {
	a.showDownstream(states, region)
	for shrunk := true; shrunk && !a.stopped; {
		a.dropStuck(states, region, limit)
		fill(states, a.near, false)
		a.spread(states, a.near, true, func(s int32) bool { return region[s] && a.advances(s, region, limit, limit) })
		shrunk = false
		for _, s := range states {
			if region[s] && !a.near[s] && !limit && a.Risk > 0 && !a.stopped {
				a.spoilArrival(s)
			}
		}
		for _, s := range states {
			shrunk = shrunk || region[s] != a.near[s]
			region[s] = a.near[s]
		}
	}
	// The first finite bound on a cost comes from these mixes.
	if a.Risk == 0 && limit {
		return
	}
	fill(states, a.near, false)
	for _, risky := range []bool{false, limit} {
		a.spread(states, a.near, true, func(s int32) bool {
			advances := region[s] && a.advances(s, region, limit, risky)
			if advances {
				a.mixByLevels(s)
			}
			return advances
		})
	}
	for _, s := range states {
		a.chance[s] = 1
	}
}

// showDownstream makes near and calm agree with region wherever the states lead.
func (a *analysis) showDownstream(states []int32, region []bool) {
	for _, s := range states {
		for _, t := range a.Neighbours(s) {
			a.near[t], a.calm[t] = region[t], region[t]
		}
	}
}

// dropStuck takes from region the states that cannot even advance to another of its states.
// The search would find them too, but on a ladder only a rung in each round.
func (a *analysis) dropStuck(states []int32, region []bool, limit bool) {
	for _, s := range states {
		a.near[s] = region[s]
	}
	a.spread(states, region, false, func(s int32) bool {
		a.near[s] = false
		if a.near[s] = a.advances(s, region, limit, limit); !a.near[s] && !limit && a.Risk > 0 {
			a.spoilArrival(s)
		}
		return !a.near[s]
	})
}

// advances reports whether the reacher can get from s to near with a chance that dwarfs that of a mishap: leaving
// region or, if free, earning. Moves of level 0 risk no mishap. If risky, those of each further level risk one only
// against replies which a lower level turns into an advance. It leaves the levels of the moves and replies behind.
func (a *analysis) advances(s int32, region []bool, free, risky bool) bool {
	t := a.table(s, a.Reacher)
	moves, replies := a.unplace(0, t.own), a.unplace(1, t.others)
	allowed := func(move int) bool {
		for reply, level := range replies {
			c := t.choice(move, reply)
			if level == unplaced && (a.meets(c, region, false) || free && a.earns(s, c)) || a.Rewards != nil && a.meets(c, a.finite, false) {
				return false
			}
		}
		return true
	}
	for level, left := 0, t.others; ; level++ {
		for move := range moves {
			if moves[move] == unplaced && allowed(move) {
				moves[move] = level
			}
		}
		before := left
		for reply := range replies {
			for move := 0; move < t.own && replies[reply] == unplaced; move++ {
				if moves[move] == level && a.meets(t.choice(move, reply), a.near, true) {
					replies[reply], left = level, left-1
				}
			}
		}
		if left == 0 || left == before || !risky {
			return left == 0
		}
	}
}

func (a *analysis) unplace(which, n int) []int {
	levels := a.levels[which][:0]
	for range n {
		levels = append(levels, unplaced)
	}
	a.levels[which] = levels
	return levels
}

// mixByLevels follows advances. It plays the best move against each reply, and each level
// so much less than the one before that all the returns to s add up to little risk.
func (a *analysis) mixByLevels(s int32) {
	const rarest = 0x1p-900
	t, moves, mix := a.table(s, a.Reacher), a.levels[0], a.Mixes[a.Reacher].Of(s)
	clear(mix)
	weakest := 1.0
	for reply, level := range a.levels[1] {
		best, most := 0, 0.0
		for move := range moves {
			if chance := a.chanceToAdvance(t.choice(move, reply)); moves[move] == level && chance > most {
				best, most = move, chance
			}
		}
		mix[best], weakest = 1, min(weakest, most)
	}
	ratio := max(a.Risk*weakest/float64(t.own), math.Pow(rarest, 1/float64(max(slices.Max(a.levels[1]), 1))))
	for move, level := range moves {
		if mix[move] > 0 {
			mix[move] = math.Pow(ratio, float64(level))
		}
	}
	matrix.Normalise(mix)
	a.chance[s] = weakest
	for _, chance := range mix {
		if chance > 0 {
			a.chance[s] = min(a.chance[s], weakest*chance)
		}
	}
}

// chanceToAdvance is positive if the choice can lead to near.
func (a *analysis) chanceToAdvance(choice int32) (chance float64) {
	for b := a.BranchStart[choice]; b < a.BranchStart[choice+1]; b++ {
		if t := a.Successor[b]; a.near[t] {
			chance += max(a.Probability[b]*a.chance[t], matrix.Least)
		}
	}
	return chance
}

// spoilArrival gives High, in a state that is about to be found infinite, the move against which no safe one advances.
func (a *analysis) spoilArrival(s int32) {
	a.advances(s, a.finite, false, false)
	mix := a.Mixes[High].Of(s)
	clear(mix)
	mix[slices.Index(a.levels[1], unplaced)] = 1
	a.punish(s, a.Risk, func(c int32) bool { return a.meets(c, a.finite, false) }, func(int) bool { return true })
}

// punish adds a rare move to High's mix for each tempting reply that could be ruined, but so far is not.
func (g *Game) punish(s int32, rarely float64, ruins func(choice int32) bool, tempting func(reply int) bool) {
	t, mix := g.table(s, High), g.Mixes[High].Of(s)
	for reply := range t.others {
		best := -1
		for move, chance := range mix {
			if ruins(t.choice(move, reply)) && (best < 0 || chance > mix[best]) {
				best = move
			}
		}
		if best >= 0 && mix[best] == 0 && tempting(reply) {
			mix[best] = rarely
		}
	}
	matrix.Normalise(mix)
}
