package game

import "slices"

// Player says who chooses in a state.
type Player uint8

// The two sides of a game.
const (
	Maximizer Player = iota
	Minimizer
)

// String returns "Maximizer" or "Minimizer".
func (p Player) String() string {
	if p == Maximizer {
		return "Maximizer"
	}
	return "Minimizer"
}

// Arrays is the structure of a game, in compressed sparse rows.
type Arrays struct {
	// Owner has one entry for each state.
	Owner []Player
	// The choices of state s are ChoiceStart[s] up to ChoiceStart[s+1].
	ChoiceStart []int32
	// The branches of choice c are BranchStart[c] up to BranchStart[c+1].
	BranchStart []int32
	// Successor and Probability have one entry for each branch.
	Successor   []int32
	Probability []float64
}

// Game is an immutable stochastic game.
type Game struct {
	arrays  Arrays
	names   Names
	initial []int
	targets Set
	labels  map[string]Set
	rewards []Rewards
	// player is nil unless the players have names of their own.
	player func(state int) string
	// moves is nil unless the game is concurrent.
	moves *matrices
}

// NumStates returns the number of states.
func (g *Game) NumStates() int { return len(g.arrays.Owner) }

// NumChoices returns the number of choices, over all states.
func (g *Game) NumChoices() int { return len(g.arrays.BranchStart) - 1 }

// NumTransitions returns the number of branches, over all choices.
func (g *Game) NumTransitions() int { return len(g.arrays.Successor) }

// Owner returns the player who chooses in state.
func (g *Game) Owner(state int) Player { return g.arrays.Owner[state] }

// Choices returns the choices of state: first up to, but not including, end.
func (g *Game) Choices(state int) (first, end int) {
	return int(g.arrays.ChoiceStart[state]), int(g.arrays.ChoiceStart[state+1])
}

// Branch is one outcome of a choice.
type Branch struct {
	To          int
	Probability float64
}

// Branches returns a copy of the distribution of choice.
func (g *Game) Branches(choice int) []Branch {
	a := &g.arrays
	first, end := a.BranchStart[choice], a.BranchStart[choice+1]
	branches := make([]Branch, 0, end-first)
	for b := first; b < end; b++ {
		branches = append(branches, Branch{int(a.Successor[b]), a.Probability[b]})
	}
	return branches
}

// Initial returns the initial state, or the first if there are several.
func (g *Game) Initial() int { return g.initial[0] }

// InitialStates returns all the initial states.
func (g *Game) InitialStates() []int { return slices.Clone(g.initial) }

// Targets returns the states that Maximizer wants to reach by default.
func (g *Game) Targets() Set { return g.targets }

// Raw returns the game's own arrays, for algorithms that cannot afford a copy.
// The caller must not write to them.
func (g *Game) Raw() Arrays { return g.arrays }
