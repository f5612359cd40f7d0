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
		own := proof[s]
		return isTotal && (g.Reward(s, choice) > 0 || slices.ContainsFunc(g.Successors(choice), func(t int32) bool {
			return proof[t].Lower.IsInf() && (!own.Lower.IsInf() || proof[t].Level < own.Level)
		}))
	}
	a := p.newAttractor()
	for s := range int32(len(proof)) {
		trivial := g.Lower[s] <= g.Floor && (p.long[0] == nil || p.long[0][s] == nil)
		for choice := g.ChoiceStart[s]; choice < g.ChoiceStart[s+1] && !trivial && !p.Ends(int(s)); choice++ {
			if (!g.Reacher[s] || choice == p.Choices[s]) && !progresses(s, choice) {
				a.await(s, choice)
			}
		}
	}
	for s, steps := range a.run(g.States(), func(s int32) int32 { return s }, nil) {
		proof[s].Rank = steps
	}
}

// level fills in the levels of the infinite states, under the choices of the player who earns. The payer can
// stay in an end component of those for ever, so its states share a level, and only its exits must go down.
func (p *prover) level(proof []certificate.Entry) {
	g := p.Game
	infinite := slices.DeleteFunc(g.States(), func(s int32) bool { return !proof[s].Lower.IsInf() })
	if len(infinite) == 0 {
		return
	}
	allowed := func(s, choice int32) bool { return g.Reacher[s] == (g.Floor < 0) || choice == p.Choices[s] }
	finder := graph.NewECFinder(&g.Graph, p.Reverse, nil)
	found := finder.Find(infinite, allowed)
	leader, groups := g.States(), map[int32][]int32{}
	for i := range found.Len() {
		members := found.Set(i)
		groups[members[0]] = members
		for _, s := range members {
			leader[s] = members[0]
		}
	}
	a := p.newAttractor()
	for _, s := range infinite {
		elsewhere := func(t int32) bool { return leader[t] != leader[s] }
		for choice := g.ChoiceStart[s]; choice < g.ChoiceStart[s+1]; choice++ {
			if allowed(s, choice) && slices.ContainsFunc(g.Successors(choice), elsewhere) {
				a.await(leader[s], choice)
			}
		}
	}
	leaders := slices.DeleteFunc(slices.Clone(infinite), func(s int32) bool { return leader[s] != s })
	steps := a.run(leaders, func(s int32) int32 { return leader[s] }, groups)
	for _, s := range infinite {
		proof[s].Level = steps[leader[s]]
	}
}

// attractor takes a state once each choice that it awaits can lead to a state that is taken.
type attractor struct {
	reverse *graph.Reverse
	awaited []bool
	waiting []int32
}

func (p *prover) newAttractor() *attractor {
	return &attractor{p.Reverse, make([]bool, p.Game.NumChoices()), make([]int32, p.Game.NumStates())}
}

func (a *attractor) await(s, choice int32) {
	a.awaited[choice] = true
	a.waiting[s]++
}

// run returns the round in which each of the leaders is taken. One that has a group stands for all its members.
func (a *attractor) run(leaders []int32, leader func(s int32) int32, groups map[int32][]int32) []uint32 {
	rounds := make([]uint32, len(a.waiting))
	queue := slices.DeleteFunc(leaders, func(s int32) bool { return a.waiting[s] > 0 })
	for i := 0; i < len(queue); i++ {
		members := groups[queue[i]]
		if members == nil {
			members = queue[i : i+1]
		}
		for _, t := range members {
			for _, choice := range a.reverse.Into(t) {
				if !a.awaited[choice] {
					continue
				}
				s := leader(a.reverse.StateOf(choice))
				a.awaited[choice] = false
				if a.waiting[s]--; a.waiting[s] == 0 {
					rounds[s], queue = rounds[queue[i]]+1, append(queue, s)
				}
			}
		}
	}
	return rounds
}
