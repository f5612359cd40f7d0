package build

import (
	"fmt"
	"math"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver/game"
)

// Reward is an amount of one reward structure.
type Reward struct {
	Structure string
	Amount    float64
}

// rewardProblem says what keeps r from being a reward, or returns "".
func rewardProblem(r Reward, concurrent bool) string {
	switch {
	case r.Structure == "":
		return `a reward has no name; give it one, such as "time"`
	case !(math.Abs(r.Amount) <= math.MaxFloat64) || r.Amount < 0 && !concurrent:
		return fmt.Sprintf("the reward %q is %v; it must be finite, and not negative unless the game is concurrent", r.Structure, r.Amount)
	}
	return ""
}

// DeclareRewards returns the structure with the given name, which comes after the others if it is new.
func (a *Assembler) DeclareRewards(name string) *game.Rewards {
	i, known := a.rewardIndex[name]
	if !known {
		if a.rewardIndex == nil {
			a.rewardIndex = map[string]int{}
		}
		i = len(a.rewards)
		a.rewardIndex[name], a.rewards = i, append(a.rewards, game.Rewards{Name: name})
		a.rewardCarries = append(a.rewardCarries, struct{ state, choice carry }{})
	}
	return &a.rewards[i]
}

// RewardState adds to the reward of the state under way.
func (a *Assembler) RewardState(r Reward) {
	amounts := &a.DeclareRewards(r.Structure).State
	add(amounts, a.NumStates(), r.Amount, &a.rewardCarries[a.rewardIndex[r.Structure]].state)
}

// RewardChoice adds to the reward of the last choice.
func (a *Assembler) RewardChoice(r Reward) {
	amounts := &a.DeclareRewards(r.Structure).Choice
	add(amounts, len(a.choiceAction)-1, r.Amount, &a.rewardCarries[a.rewardIndex[r.Structure]].choice)
}

func add(amounts *[]float64, i int, amount float64, c *carry) {
	if amount == 0 {
		return
	}
	if len(*amounts) <= i {
		*amounts, *c = padded(*amounts, i+1), 0
	}
	(*amounts)[i] = c.add((*amounts)[i], amount)
}

func padded(amounts []float64, n int) []float64 {
	return append(amounts, make([]float64, n-len(amounts))...)
}

func (a *Assembler) rewardSources() []*model.RewardSource {
	var sources []*model.RewardSource
	for _, r := range a.rewards {
		if r.State != nil {
			r.State = padded(r.State, a.NumStates())
		}
		if r.Choice != nil {
			r.Choice = padded(r.Choice, len(a.choiceAction))
		}
		sources = append(sources, model.ListedRewards(model.Rewards{Rewards: r}))
	}
	return sources
}

// draftReward is the reward of a state, with the round and the clause that gave it.
type draftReward struct {
	Reward
	round, clause int
}

// DeclareRewards gives a structure its place among the others, even if nothing earns it.
func (d *Draft) DeclareRewards(name string) {
	if !slices.Contains(d.structures, name) {
		d.structures = append(d.structures, name)
	}
}

// Reward rewards what was named last: an action, or one or more states.
func (d *Draft) Reward(r Reward) {
	d.open()
	if r.Structure != "" {
		d.DeclareRewards(r.Structure)
	}
	switch {
	case d.named != nil:
		for _, s := range d.named {
			s.rewards = append(s.rewards, draftReward{r, d.round, d.namings})
		}
	case d.action != nil:
		d.action.rewards = append(d.action.rewards, r)
	default:
		d.Note("", "", fmt.Sprintf("the reward %q belongs to no state or action; name one before it", r.Structure))
	}
}

// name makes states what Reward applies to.
func (d *Draft) name(states ...string) {
	d.named = make([]*draftState, 0, len(states))
	d.namings++
	for _, name := range states {
		if s := d.define(name); s.naming != d.namings {
			d.named, s.naming = append(d.named, s), d.namings
		}
	}
}

// addStateRewards adds up what the last clause that names a structure says of it.
// An earlier one of the same round must agree: it is then a cell that was run again.
func (c *construction) addStateRewards(s *draftState) {
	var clauses []draftReward
	for _, r := range s.rewards {
		same := slices.IndexFunc(clauses, func(o draftReward) bool { return o.Structure == r.Structure && o.clause == r.clause })
		if same < 0 {
			clauses = append(clauses, r)
		} else {
			clauses[same].Amount += r.Amount
		}
	}
	for i, r := range clauses {
		later := slices.IndexFunc(clauses[i+1:], func(o draftReward) bool { return o.Structure == r.Structure })
		switch {
		case later < 0:
			for _, given := range s.rewards {
				if given.Structure == r.Structure && given.clause == r.clause {
					c.check(s.name, "", given.Reward)
					c.arrays.RewardState(given.Reward)
				}
			}
		case clauses[i+1+later].round == r.round && clauses[i+1+later].Amount != r.Amount:
			c.note(s.name, "", fmt.Sprintf("its reward %q is given twice, with different amounts", r.Structure))
		}
	}
}

func (c *construction) check(state, action string, r Reward) {
	if problem := rewardProblem(r, c.arrays.joint != nil); problem != "" {
		c.note(state, action, problem)
	}
}

// copyRewards gives the draft of a game its rewards.
func (d *Draft) copyRewards(g *game.Game) {
	structures := g.Rewards()
	for _, r := range structures {
		d.structures = append(d.structures, r.Name)
	}
	for i, name := range words.Distinct(d.structures, "#") {
		for state, s := range d.states {
			if amount := structures[i].OfState(state); amount != 0 {
				s.rewards = append(s.rewards, draftReward{Reward{name, amount}, d.round, 0})
			}
			first, _ := g.Choices(state)
			for k, a := range s.actions {
				if amount := structures[i].OfChoice(first + k); amount != 0 {
					a.rewards = append(a.rewards, Reward{name, amount})
				}
			}
		}
	}
}
