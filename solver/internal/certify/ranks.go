package certify

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/solver/certificate"
	"github.com/sgnb/sgnb/solver/internal/graph"
)

// rank fills in the ranks and the levels of a proof. Under the reacher's choices, a state's
// rank is the number of steps in which play has a chance to progress, whatever the opponent does.
func (p *prover) rank(proof []certificate.Entry) {
	g := p.Game
	isTotal := math.IsInf(g.Ceiling, 1)
	if g.Rewards != nil {
		p.level(proof)
	}
	// progresses says that a choice needs no successor of a lower rank.
	progresses := func(s, choice int32) bool {
		own := &proof[s]
		return isTotal && (g.Reward(s, choice) > 0 || slices.ContainsFunc(g.Successors(choice), func(t int32) bool {
			return proof[t].Lower.IsInf() && (!own.Lower.IsInf() || proof[t].Level < own.Level)
		}))
	}
	a := p.newAttractor()
	for s := range int32(len(proof)) {
		if g.Lower[s] <= g.Floor && (p.long[0] == nil || p.long[0][s] == nil) || p.Ends(int(s)) {
			continue
		}
		for choice := g.ChoiceStart[s]; choice < g.ChoiceStart[s+1]; choice++ {
			if (!g.Reacher[s] || choice == p.Choices[s]) && !progresses(s, choice) {
				a.await(s, choice)
			}
		}
	}
	for s, steps := range a.run(g.States(), nil, nil) {
		proof[s].Rank = steps
	}
}

// level fills in the levels of the infinite states, under the choices of the player who earns.
func (p *prover) level(proof []certificate.Entry) {
	g := p.Game
	infinite := slices.DeleteFunc(g.States(), func(s int32) bool { return !proof[s].Lower.IsInf() })
	if len(infinite) == 0 {
		return
	}
	for s, level := range p.levels(infinite, func(s, choice int32) bool { return g.Reacher[s] == (g.Floor < 0) || choice == p.Choices[s] }) {
		proof[s].Level = level
	}
}

// levels numbers the given states so that each allowed choice stays in an end component, whose states share a level, or can go down.
func (p *prover) levels(states []int32, allowed func(s, choice int32) bool) []uint32 {
	g := p.Game
	found := graph.NewECFinder(&g.Graph, p.Reverse, nil).Find(states, allowed)
	leader, groups := g.States(), map[int32][]int32{}
	for i := range found.Len() {
		members := found.Set(i)
		groups[members[0]] = members
		for _, s := range members {
			leader[s] = members[0]
		}
	}
	a := p.newAttractor()
	for _, s := range states {
		elsewhere := func(t int32) bool { return leader[t] != leader[s] }
		for choice := g.ChoiceStart[s]; choice < g.ChoiceStart[s+1]; choice++ {
			if allowed(s, choice) && slices.ContainsFunc(g.Successors(choice), elsewhere) {
				a.await(leader[s], choice)
			}
		}
	}
	levels := a.run(slices.DeleteFunc(slices.Clone(states), func(s int32) bool { return leader[s] != s }), leader, groups)
	for _, s := range states {
		levels[s] = levels[leader[s]]
	}
	return levels
}

// attractor takes a state once each choice that it awaits can lead to a state that is taken.
type attractor struct {
	reverse *graph.Reverse
	awaited []bool
	waiting []int32
	// via, if not nil, gets the choice by which each state was taken.
	via []int32
}

func (p *prover) newAttractor() *attractor {
	return &attractor{reverse: p.Reverse, awaited: make([]bool, p.Game.NumChoices()), waiting: make([]int32, p.Game.NumStates())}
}

func (a *attractor) await(s, choice int32) {
	a.awaited[choice] = true
	a.waiting[s]++
}

// run returns the round in which each state is taken, from those of start that await nothing.
// Unless leader is nil, one state stands for all the members of its group.
func (a *attractor) run(start, leader []int32, groups map[int32][]int32) []uint32 {
	rounds := make([]uint32, len(a.waiting))
	queue := slices.DeleteFunc(start, func(s int32) bool { return a.waiting[s] > 0 })
	for i := 0; i < len(queue); i++ {
		members := queue[i : i+1]
		if leader != nil && groups[queue[i]] != nil {
			members = groups[queue[i]]
		}
		for _, t := range members {
			for _, choice := range a.reverse.Into(t) {
				if !a.awaited[choice] {
					continue
				}
				s := a.reverse.StateOf(choice)
				if a.awaited[choice] = false; leader != nil {
					s = leader[s]
				}
				if a.waiting[s]--; a.waiting[s] == 0 {
					if rounds[s], queue = rounds[queue[i]]+1, append(queue, s); a.via != nil {
						a.via[s] = choice
					}
				}
			}
		}
	}
	return rounds
}
