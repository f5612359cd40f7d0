package build

import (
	"context"
	"fmt"
	"reflect"

	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver/game"
)

// exploreReportEvery is the number of states between reports of progress.
const exploreReportEvery = 1 << 12

// OverflowError says that Explore found more states than it may.
type OverflowError struct {
	limit int
	last  string
}

func (e *OverflowError) Error() string {
	return fmt.Sprintf("more than %s, the last being %q", words.Count(e.limit, "state"), e.last)
}

// Explore makes a model of all the states that can be reached from initial. For
// each it empties s, and calls describe to fill it in.
func Explore(ctx context.Context, title string, maxStates int, initial any, s *State, describe func(state any)) (*model.Model, error) {
	if problem := stateProblem(initial); problem != "" {
		return nil, Mistakes{{Problem: "play starts in " + problem}}
	}
	e := &exploration{states: []any{initial}, index: map[any]int{initial: 0}, labels: map[string][]int{}}
	defer e.clearProgress()
	for at := 0; at < len(e.states); at++ {
		if at%exploreReportEvery == exploreReportEvery-1 {
			e.reported = true
			host.Progress("exploring: " + words.Count(len(e.states), "state"))
		}
		err := e.visit(at, s, describe)
		// This comes first, as a notebook's interrupt may also surface as a panic in describe.
		if stop := ctx.Err(); stop != nil {
			return nil, fmt.Errorf("exploring stopped after %s: %w", words.Count(at, "state"), stop)
		}
		if err != nil {
			return nil, err
		}
		if len(e.states) > maxStates {
			return nil, &OverflowError{maxStates, nameOfValue(e.states[len(e.states)-1])}
		}
	}
	if e.negative != nil && e.arrays.joint == nil {
		return nil, e.negative
	}
	names, valueNames := namesOfValues(e.states)
	spec := game.Spec{Names: names, Targets: game.SetOf(e.targets...), Labels: map[string]game.Set{}}
	spec.Names.Title = title
	for name, members := range e.labels {
		spec.Labels[name] = game.SetOf(members...)
	}
	m, err := e.arrays.finishNamed(spec, valueNames)
	if err == nil {
		m.Identify(identities(e.states))
	}
	return m, err
}

// State is the description of one state.
type State struct {
	IsMax, IsMin, Target bool
	Labels               []string
	// Problem says why the state could not be described.
	Problem string
	actions []exploredAction
	// pairs is empty, or has an entry for each action up to the last that is a pair of moves.
	pairs    []choiceKey
	branches []exploredBranch
	rewards  []exploredReward
}

type exploredReward struct {
	Reward
	// action is -1 for the state itself.
	action int
}

type exploredAction struct {
	name string
	// Its outcomes are the builder's branches from first up to end.
	first, end int
}

type exploredBranch struct {
	to          any
	probability float64
}

// Action adds an action.
func (s *State) Action(name string) {
	s.actions = append(s.actions, exploredAction{name, len(s.branches), len(s.branches)})
}

// Moves adds a pair of moves.
func (s *State) Moves(maximizers, minimizers string) {
	pair := pairOf(maximizers, minimizers)
	s.padPairs()
	s.pairs = append(s.pairs, pair)
	s.Action(pair.name)
}

func (s *State) padPairs() {
	for _, a := range s.actions[len(s.pairs):] {
		s.pairs = append(s.pairs, choiceKey{name: a.name})
	}
}

// Reward rewards the last action or, before the first, the state.
func (s *State) Reward(r Reward) {
	s.rewards = append(s.rewards, exploredReward{r, len(s.actions) - 1})
}

// Prob adds an outcome to the last action.
func (s *State) Prob(p float64, state any) {
	if len(s.actions) == 0 {
		s.Action("")
	}
	s.branches = append(s.branches, exploredBranch{state, p})
	s.actions[len(s.actions)-1].end++
}

// exploration is the work of one Explore.
type exploration struct {
	states   []any
	index    map[any]int
	targets  []int
	labels   map[string][]int
	arrays   Assembler
	reported bool
	// negative has the first negative reward, which is a mistake unless some state has Moves.
	negative Mistakes
	// branches is used again for each state.
	branches []game.Branch
}

func (e *exploration) clearProgress() {
	if e.reported {
		host.Progress("")
	}
}

func (e *exploration) visit(at int, s *State, describe func(any)) error {
	*s = State{actions: s.actions[:0], pairs: s.pairs[:0], branches: s.branches[:0], rewards: s.rewards[:0]}
	if err := host.Guarded(func() { describe(e.states[at]) }); err != nil {
		return fmt.Errorf("state %q: %w", nameOfValue(e.states[at]), err)
	}
	var mistakes Mistakes
	note := func(action, problem string) {
		mistakes = append(mistakes, Mistake{nameOfValue(e.states[at]), action, problem})
	}
	switch {
	case s.Problem != "":
		note("", s.Problem)
	case len(s.pairs) > 0 && (s.IsMax || s.IsMin):
		note("", "it has Moves, which both sides make at once, and so cannot be given to Max or Min")
	case len(s.pairs) > 0:
		s.padPairs()
		checkPairs(s.pairs, note)
	case s.IsMax && s.IsMin:
		note("", "it has two owners: it was given to both Max and Min")
	case !s.IsMax && !s.IsMin && len(s.actions) > 1:
		note("", "it has several actions but no owner; call Max or Min")
	}
	for _, label := range s.Labels {
		if problem := labelProblem(label); problem != "" {
			note("", problem)
		}
	}
	seen, seenPairs := make(map[string]bool), make(map[choiceKey]bool)
	rewards := e.addRewards(s.rewards, -1, "", note)
	for k, a := range s.actions {
		key, repeated := choiceKey{name: a.name}, seen[a.name]
		if seen[a.name] = true; k < len(s.pairs) {
			key = s.pairs[k]
			repeated, seenPairs[key] = seenPairs[key], true
		}
		if repeated {
			note(a.name, key.repeated())
		}
		e.arrays.addKeyed(key, e.outcomes(a.name, s.branches[a.first:a.end], note))
		rewards = e.addRewards(rewards, k, a.name, note)
	}
	if mistakes != nil {
		return mistakes
	}
	owner := game.Maximizer
	if s.IsMin {
		owner = game.Minimizer
	}
	e.arrays.EndState(owner)
	if s.Target {
		e.targets = append(e.targets, at)
	}
	for _, label := range s.Labels {
		e.labels[label] = append(e.labels[label], at)
	}
	return nil
}

// addRewards adds the first rewards, which are those of the given action, and returns the rest.
func (e *exploration) addRewards(rewards []exploredReward, action int, name string, note func(action, problem string)) []exploredReward {
	for ; len(rewards) > 0 && rewards[0].action == action; rewards = rewards[1:] {
		r := rewards[0].Reward
		if r.Amount < 0 && e.negative == nil {
			e.negative = Mistakes{{nameOfValue(e.states[e.arrays.NumStates()]), name, rewardProblem(r, false)}}
		}
		switch problem := rewardProblem(r, true); {
		case problem != "":
			note(name, problem)
		case action < 0:
			e.arrays.RewardState(r)
		default:
			e.arrays.RewardChoice(r)
		}
	}
	return rewards
}

func (e *exploration) outcomes(action string, outcomes []exploredBranch, note func(action, problem string)) []game.Branch {
	e.branches = e.branches[:0]
	for _, b := range outcomes {
		branch := game.Branch{Probability: b.probability}
		if problem := stateProblem(b.to); problem != "" {
			note(action, "it leads to "+problem)
		} else if b.probability > 0 {
			branch.To = e.number(b.to)
		}
		e.branches = append(e.branches, branch)
	}
	for _, problem := range DistributionProblems(e.branches, func(k int) string { return nameOfValue(outcomes[k].to) }) {
		note(action, problem)
	}
	return e.branches
}

func (e *exploration) number(state any) int {
	n, ok := e.index[state]
	if !ok {
		n = len(e.states)
		e.index[state], e.states = n, append(e.states, state)
	}
	return n
}

// stateProblem says why a value cannot be a state, or returns "".
func stateProblem(state any) string {
	if state == nil {
		return "nil, which is not a state"
	}
	same, itself := false, state
	if host.Guarded(func() { same = state == itself }) != nil {
		return fmt.Sprintf("a %s, which is not comparable; use arrays in place of slices and maps", reflect.TypeOf(state).Kind())
	}
	if !same {
		return "a state that holds NaN, and so never equals itself"
	}
	return ""
}
