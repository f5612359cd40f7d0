package build

import (
	"fmt"
	"maps"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
	"github.com/sgnb/sgnb/solver/game"
)

// Build returns the model, or Mistakes.
func (d *Draft) Build(needsTarget bool) (*model.Model, error) {
	if !d.built {
		d.open()
	}
	d.built = true
	states := d.liveStates()
	c := construction{index: make(map[string]int, len(states)), mistakes: slices.Clone(d.stray)}
	var targets []int
	for i, s := range states {
		c.index[s.name] = i
		c.names = append(c.names, s.name)
		if s.target > 0 {
			targets = append(targets, i)
		}
	}
	if d.concurrent || slices.ContainsFunc(states, func(s *draftState) bool { return s.owner == both }) {
		c.arrays.MakeConcurrent()
	}
	for _, name := range d.structures {
		c.arrays.DeclareRewards(name)
	}
	for _, s := range states {
		c.addState(s)
	}
	spec := game.Spec{Initial: c.initialStates(d.initial, states), Targets: game.SetOf(targets...), Labels: c.labelSets(d.labels)}
	if len(states) == 0 {
		c.note("", "", "the game has no states; define them with Max and Min")
	}
	if needsTarget && len(targets) == 0 && d.structures == nil {
		c.note("", "", "the game has no target; name one with Target")
	}
	if len(c.mistakes) > 0 {
		return nil, c.mistakes
	}
	names := c.names
	spec.Names = game.Names{Title: d.Title, State: func(s int) string { return names[s] }}
	keepVariables(&spec.Names, d.Variables, states)
	m, err := c.arrays.finishNamed(spec, d.ValueNames)
	if err == nil {
		m.Warnings, m.Targeted = d.Warnings, len(targets) > 0
	}
	return m, err
}

// keepVariables carries an edited game's variables over, unless a new state lacks them.
func keepVariables(names *game.Names, variables []game.Variable, states []*draftState) {
	values := make([][]int, len(states))
	for i, s := range states {
		if len(s.values) == 0 {
			return
		}
		values[i] = s.values
	}
	names.Variables = variables
	names.Values = func(s int, dst []int) { copy(dst, values[s]) }
}

// construction is the work of one Build.
type construction struct {
	names    []string
	index    map[string]int
	arrays   Assembler
	mistakes Mistakes
}

func (c *construction) note(state, action, problem string) {
	c.mistakes = append(c.mistakes, Mistake{state, action, problem})
}

// resolve returns the number of a state, noting a mistake at the place of use if there is none.
func (c *construction) resolve(name, state, action, use string) (int, bool) {
	i, ok := c.index[name]
	if !ok {
		problem := fmt.Sprintf("%s %q, which is never defined", use, name)
		if len(c.mistakes) < mistakesShown {
			problem += suggest.Hint(name, c.names)
		}
		c.note(state, action, problem)
	}
	return i, ok
}

func (c *construction) addState(s *draftState) {
	actions := c.currentActions(s)
	switch {
	case s.name == "":
		c.note("", "", "a state has an empty name")
	case s.rival != nil && (s.owner == both || *s.rival == both):
		c.note(s.name, "", "it was given to Both, and also to Max or Min")
	case s.rival != nil:
		c.note(s.name, "", "it has two owners: it was given to both Max and Min")
	default:
		c.checkKinds(s, actions)
	}
	switch {
	case s.sink > 0 && s.target > 0:
		c.note(s.name, "", "it is both a target and a sink")
	case s.sink > 0 && len(actions) > 0:
		c.note(s.name, "", "it is a sink, but has actions")
	case s.sink == 0 && s.target == 0 && len(actions) == 0 && s.owner == both:
		c.note(s.name, "", "it has no moves; add them with Moves, or make it a Sink or a Target")
	case s.sink == 0 && s.target == 0 && len(actions) == 0:
		c.note(s.name, "", "it has no actions; add one, or make it a Sink or a Target")
	}
	for _, a := range actions {
		c.arrays.addKeyed(a.choiceKey, c.branches(s, a))
		for _, r := range a.rewards {
			c.check(s.name, a.name, r)
			c.arrays.RewardChoice(r)
		}
	}
	c.addStateRewards(s)
	c.arrays.EndState(min(s.owner, game.Minimizer))
}

// checkKinds notes the choices that do not suit the owner of a state.
func (c *construction) checkKinds(s *draftState, actions []*draftAction) {
	var keys []choiceKey
	for _, a := range actions {
		if s.owner == both {
			keys = append(keys, a.choiceKey)
		} else if a.paired {
			c.note(s.name, a.name, "Moves needs a state in which both sides move; define it with Both, and not Max or Min")
		}
	}
	if keys != nil {
		checkPairs(keys, func(action, problem string) { c.note(s.name, action, problem) })
	}
}

// branches returns the outcomes of an action, and notes their mistakes.
func (c *construction) branches(s *draftState, a *draftAction) []game.Branch {
	var branches []game.Branch
	for _, branch := range a.branches {
		to, _ := c.resolve(branch.to, s.name, a.name, "it leads to")
		branches = append(branches, game.Branch{To: to, Probability: branch.probability})
	}
	for _, problem := range DistributionProblems(branches, func(k int) string { return a.branches[k].to }) {
		c.note(s.name, a.name, problem)
	}
	return branches
}

// currentActions returns the latest statement of each action, in the order of first mention.
// The same statement in another Max or Min clause is a cell run again, and no mistake.
func (c *construction) currentActions(s *draftState) []*draftAction {
	var actions []*draftAction
	place := map[choiceKey]int{}
	repeated := map[choiceKey]bool{}
	for _, a := range s.actions {
		k, seen := place[a.choiceKey]
		if !seen {
			place[a.choiceKey] = len(actions)
			actions = append(actions, a)
			continue
		}
		old := actions[k]
		repeated[a.choiceKey] = old.round == a.round &&
			(repeated[a.choiceKey] || old.clause == a.clause || !slices.Equal(old.branches, a.branches) || !slices.Equal(old.rewards, a.rewards))
		actions[k] = a
	}
	for _, a := range actions {
		if repeated[a.choiceKey] {
			c.note(s.name, a.name, a.repeated())
		}
	}
	// Either definition may be the one that was meant, so the earlier ones are checked too.
	for _, a := range s.actions {
		if latest := actions[place[a.choiceKey]]; repeated[a.choiceKey] && a != latest && a.round == latest.round && !slices.Equal(a.branches, latest.branches) {
			c.branches(s, a)
		}
	}
	return actions
}

func (c *construction) initialStates(names []string, states []*draftState) []int {
	if len(names) == 0 {
		return []int{max(0, slices.IndexFunc(states, func(s *draftState) bool { return s.owned > 0 }))}
	}
	var initial []int
	seen := map[int]bool{}
	for _, name := range names {
		if i, ok := c.resolve(name, "", "", "play starts in"); ok && !seen[i] {
			initial, seen[i] = append(initial, i), true
		}
	}
	return initial
}

func (c *construction) labelSets(labels map[string][]string) map[string]game.Set {
	sets := map[string]game.Set{}
	for _, label := range slices.Sorted(maps.Keys(labels)) {
		var members []int
		for _, name := range labels[label] {
			if i, ok := c.resolve(name, "", "", fmt.Sprintf("label %q holds", label)); ok {
				members = append(members, i)
			}
		}
		sets[label] = game.SetOf(members...)
	}
	return sets
}
