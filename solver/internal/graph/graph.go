// Package graph analyses the structure of a game, ignoring its probabilities.
// Everything works on flat arrays and without recursion.
package graph

// Graph is the structure of a game, in compressed sparse rows. A choice may
// have no branches: then it leaves the graph.
type Graph struct {
	ChoiceStart []int32
	BranchStart []int32
	Successor   []int32
	// Reacher marks the states of the player who wants to reach the goal.
	Reacher []bool
}

// NumStates returns the number of states.
func (g *Graph) NumStates() int { return len(g.ChoiceStart) - 1 }

// NumChoices returns the number of choices.
func (g *Graph) NumChoices() int { return len(g.BranchStart) - 1 }

// Successors returns where a choice can lead.
func (g *Graph) Successors(choice int32) []int32 {
	return g.Successor[g.BranchStart[choice]:g.BranchStart[choice+1]]
}

// Neighbours returns where any choice of a state can lead.
func (g *Graph) Neighbours(state int32) []int32 {
	return g.Successor[g.BranchStart[g.ChoiceStart[state]]:g.BranchStart[g.ChoiceStart[state+1]]]
}

// Transitions counts the branches of some states.
func (g *Graph) Transitions(states []int32) (count int64) {
	for _, s := range states {
		count += int64(g.BranchStart[g.ChoiceStart[s+1]] - g.BranchStart[g.ChoiceStart[s]])
	}
	return count
}

// States returns all the states, in order.
func (g *Graph) States() []int32 {
	states := make([]int32, g.NumStates())
	for s := range states {
		states[s] = int32(s)
	}
	return states
}

// Partition is a list of disjoint sets of states.
type Partition struct {
	// States holds the sets one after the other.
	States []int32
	ends   []int32
}

// Whole returns the partition that has all the states in one set, or no set if there are none.
func Whole(states []int32) Partition {
	if len(states) == 0 {
		return Partition{}
	}
	return Partition{states, []int32{int32(len(states))}}
}

// Len returns the number of sets.
func (p *Partition) Len() int { return len(p.ends) }

// Set returns the i-th set.
func (p *Partition) Set(i int) []int32 { return p.States[p.Offset(i):p.ends[i]] }

// Offset returns where the i-th set begins in States.
func (p *Partition) Offset(i int) int32 {
	if i == 0 {
		return 0
	}
	return p.ends[i-1]
}

func (p *Partition) add(states []int32) {
	p.States = append(p.States, states...)
	p.ends = append(p.ends, int32(len(p.States)))
}

// Stop tells a long analysis to give up. It is asked now and then, and once
// true it stays true. A nil Stop never stops.
type Stop func() bool

// askEvery is the number of steps between two questions, which keeps them out of hot loops.
const askEvery = 1 << 16

func (stop Stop) due(count int) bool {
	return count&(askEvery-1) == askEvery-1 && stop != nil && stop()
}
