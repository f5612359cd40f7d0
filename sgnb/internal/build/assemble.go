package build

import (
	"fmt"
	"math"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver/game"
)

// sumTolerance is how far from 1 an action's probabilities may sum.
const sumTolerance = 1e-9

// DistributionProblems says what keeps branches from being a distribution.
// It names the successor of branch k by name(k).
func DistributionProblems(branches []game.Branch, name func(k int) string) []string {
	if len(branches) == 0 {
		return []string{"it leads nowhere; add To or Prob"}
	}
	var problems []string
	var sum float64
	for k, b := range branches {
		switch {
		case math.IsNaN(b.Probability):
			problems = append(problems, fmt.Sprintf("the probability of %q is NaN", name(k)))
		case b.Probability < 0:
			problems = append(problems, fmt.Sprintf("the probability of %q is negative: %v", name(k), b.Probability))
		}
		sum += b.Probability
	}
	if problems == nil && math.Abs(sum-1) > sumTolerance {
		problem := fmt.Sprintf("the probabilities sum to %.12g, not 1", sum)
		if sum == 0 {
			problem += " (in Go, 1/2 is 0: write 1.0/2)"
		}
		problems = append(problems, problem)
	}
	return problems
}

// Assembler gathers a game's flat arrays, state by state.
type Assembler struct {
	// Players, unless nil, are those of a concurrent game that has others than its two sides.
	Players []string

	arrays       game.Arrays
	actions      []string
	actionIndex  map[string]int32
	choiceAction []int32
	// lastBranch holds, for each successor, one more than the place of the last branch to it.
	lastBranch  []int32
	rewards     []game.Rewards
	rewardIndex map[string]int
	// branchCarries has an entry for each branch of the last choice, and rewardCarries for each structure.
	branchCarries []carry
	rewardCarries []struct{ state, choice carry }
	// joint is nil unless the game is concurrent.
	joint     *model.Joint
	moveIndex map[string]int32
}

// AddChoice adds a choice to the state under way. It adds up branches to one
// state, and drops those of probability 0.
func (a *Assembler) AddChoice(action string, branches []game.Branch) {
	if a.actionIndex == nil {
		a.actionIndex = map[string]int32{}
		a.arrays.ChoiceStart, a.arrays.BranchStart = []int32{0}, []int32{0}
	}
	index, ok := a.actionIndex[action]
	if !ok {
		index = int32(len(a.actions))
		a.actionIndex[action], a.actions = index, append(a.actions, action)
	}
	a.choiceAction = append(a.choiceAction, index)

	to := &a.arrays
	first := int32(len(to.Successor))
	a.branchCarries = append(a.branchCarries[:0], make([]carry, len(branches))...)
	for _, b := range branches {
		if b.Probability == 0 {
			continue
		}
		if missing := b.To + 1 - len(a.lastBranch); missing > 0 {
			a.lastBranch = append(a.lastBranch, make([]int32, missing)...)
		}
		if last := a.lastBranch[b.To]; last > first {
			to.Probability[last-1] = a.branchCarries[last-1-first].add(to.Probability[last-1], b.Probability)
			continue
		}
		to.Successor, to.Probability = append(to.Successor, int32(b.To)), append(to.Probability, b.Probability)
		a.lastBranch[b.To] = int32(len(to.Successor))
	}
	to.BranchStart = append(to.BranchStart, int32(len(to.Successor)))
}

// NumStates counts the states that were closed.
func (a *Assembler) NumStates() int { return len(a.arrays.Owner) }

// EndState closes the state under way. One without choices gets a self-loop.
func (a *Assembler) EndState(owner game.Player) {
	to := &a.arrays
	state := len(to.Owner)
	if len(to.ChoiceStart) == 0 || int(to.ChoiceStart[state]) == len(a.choiceAction) {
		a.AddChoice("", []game.Branch{{To: state, Probability: 1}})
	}
	to.Owner = append(to.Owner, owner)
	to.ChoiceStart = append(to.ChoiceStart, int32(len(a.choiceAction)))
}

// Finish completes spec with the arrays and action names, and makes its model.
func (a *Assembler) Finish(spec game.Spec) (*model.Model, error) {
	spec.Arrays = a.arrays
	spec.Names.Actions, spec.Names.ChoiceAction = a.actions, a.choiceAction
	// An action's name may be part of a large text, which the game must not keep alive.
	for i, name := range a.actions {
		a.actions[i] = strings.Clone(name)
	}
	m, err := a.newModel(spec)
	if err == nil {
		m.Rewards = a.rewardSources()
	}
	return m, err
}

func (a *Assembler) newModel(spec game.Spec) (*model.Model, error) {
	switch {
	case a.joint == nil:
		return model.NewTwoSided(spec)
	case a.Players == nil:
		return model.NewConcurrent(spec, a.completeJoint(2))
	}
	return model.New(model.Model{Type: model.CSG, Players: a.Players, Joint: a.completeJoint(len(a.Players))}, spec)
}

// finishNamed is Finish for a game whose integer variables have names for their values.
func (a *Assembler) finishNamed(spec game.Spec, valueNames map[string]map[string]int) (*model.Model, error) {
	m, err := a.Finish(spec)
	if err == nil && spec.Names.Variables != nil {
		m.ValueNames = valueNames
	}
	return m, err
}
