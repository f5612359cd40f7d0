// Package build makes models of games that are described in Go: by name, as a
// Draft, or by a function of the state, as Explore.
package build

import (
	"fmt"
	"maps"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
	"github.com/sgnb/sgnb/solver/game"
)

// Draft is the description of a game by the names of its states. Its methods
// never fail: Build reports all the mistakes together. The zero Draft is empty.
type Draft struct {
	Title string
	// Variables are kept only if every state has values for them.
	Variables  []game.Variable
	ValueNames map[string]map[string]int
	// Warnings go to the model.
	Warnings []string

	states []*draftState
	byName map[string]*draftState
	labels map[string][]string
	// structures names the reward structures, in order.
	structures []string
	initial    []string
	// concurrent says that the game is so even without a state in which both sides move.
	concurrent bool

	state  *draftState  // what Action adds to
	action *draftAction // what Prob adds to

	// named, unless nil, holds the states that Reward adds to. namings counts how often it was set.
	named   []*draftState
	namings int

	round  int  // counts the builds; what a later round states replaces an earlier one's
	built  bool // nothing was stated since the last Build
	clause int  // counts the calls of Max, Min and Both
	stray  []Mistake
}

type draftState struct {
	name    string
	values  []int
	actions []*draftAction
	rewards []draftReward
	owner   game.Player
	// naming is the last of the draft's namings that had this state.
	naming int
	// The last round in which the state was given each role, or 0.
	owned, target, sink int
	// rival, unless nil, is another owner that the state was given in the same round.
	rival          *game.Player
	removed        bool
	removedActions []choiceKey
}

type draftAction struct {
	choiceKey
	branches      []draftBranch
	rewards       []Reward
	round, clause int
}

type draftBranch struct {
	to          string
	probability float64
}

// Own defines a state and its owner, or returns to it.
func (d *Draft) Own(name string, owner game.Player) {
	d.open()
	s := d.define(name)
	if s.owned < d.round {
		s.rival = nil
		s.actions = slices.DeleteFunc(s.actions, func(a *draftAction) bool { return a.paired != (owner == both) })
	} else if s.owner != owner {
		s.rival = new(s.owner)
	}
	s.owner, s.owned = owner, d.round
	if s.sink < d.round {
		s.sink = 0
	}
	d.state, d.action = s, nil
	d.name(name)
	d.clause++
}

// Action adds an action to the current state.
func (d *Draft) Action(name string) { d.addChoice(choiceKey{name: name}) }

func (d *Draft) addChoice(k choiceKey) {
	d.open()
	d.action, d.named = &draftAction{choiceKey: k, round: d.round, clause: d.clause}, nil
	if d.state == nil {
		calls := "Max or Min"
		if k.paired {
			calls = "Both"
		}
		d.Note("", k.name, "it belongs to no state; call "+calls+" before it")
		return
	}
	d.state.actions = append(d.state.actions, d.action)
}

// Prob adds an outcome to the current action.
func (d *Draft) Prob(p float64, state string) {
	d.open()
	if d.action == nil && d.state == nil {
		problem := fmt.Sprintf("the step to %q belongs to no state; call Max or Min before it", state)
		d.stray = append(d.stray, Mistake{Problem: problem})
		return
	}
	if d.action == nil {
		d.Action("")
	}
	d.named = nil
	d.action.branches = append(d.action.branches, draftBranch{state, p})
}

// Target marks states as targets.
func (d *Draft) Target(states ...string) {
	d.open()
	d.name(states...)
	for _, s := range d.named {
		s.target = d.round
		if s.sink < d.round {
			s.sink = 0
		}
	}
}

// Sink defines states that play never leaves.
func (d *Draft) Sink(states ...string) {
	d.open()
	d.name(states...)
	for _, s := range d.named {
		s.sink = d.round
		if s.target < d.round {
			s.target = 0
		}
		s.actions = slices.DeleteFunc(s.actions, func(a *draftAction) bool { return a.round < d.round })
	}
}

// Label adds states to a label, unless its name is built in.
func (d *Draft) Label(name string, states ...string) {
	d.open()
	if problem := labelProblem(name); problem != "" {
		if mistake := (Mistake{Problem: problem}); !slices.Contains(d.stray, mistake) {
			d.stray = append(d.stray, mistake)
		}
		return
	}
	d.labels[name] = append(d.labels[name], states...)
}

// labelProblem says why a name cannot be that of a label, or returns "".
func labelProblem(name string) string {
	switch name {
	case model.TargetLabel:
		return `the label "target" is built in, and holds the states given to Target; choose another name`
	case model.InitLabel, model.DeadlockLabel:
		return fmt.Sprintf("the label %q is built in, as in PRISM; choose another name", name)
	}
	return ""
}

// Initial says where play starts.
func (d *Draft) Initial(states ...string) {
	d.open()
	d.initial = slices.Clone(states)
}

// RemoveState takes a state out of the game and its labels.
func (d *Draft) RemoveState(state string) {
	d.open()
	if s := d.existing(state); s != nil {
		*s = draftState{name: state, values: s.values, removed: true}
		for name, members := range d.labels {
			d.labels[name] = slices.DeleteFunc(members, func(m string) bool { return m == state })
		}
	}
	d.state, d.action, d.named = nil, nil, nil
}

// RemoveAction takes an action out of a state.
func (d *Draft) RemoveAction(state, action string) {
	d.remove(state, action, "action", func(_ *draftState, k choiceKey) (string, bool) { return k.name, true })
}

// Note adds a mistake for Build to report.
func (d *Draft) Note(state, action, problem string) {
	d.stray = append(d.stray, Mistake{state, action, problem})
}

// NumStates counts the states that are defined.
func (d *Draft) NumStates() int { return len(d.liveStates()) }

// open readies a draft for a change, whether it is zero or just built.
func (d *Draft) open() {
	if d.byName == nil {
		d.byName, d.labels, d.round = map[string]*draftState{}, map[string][]string{}, 1
	}
	if d.built {
		d.round++
		d.built, d.stray, d.state, d.action, d.named = false, nil, nil, nil, nil
	}
}

func (d *Draft) define(name string) *draftState {
	s := d.byName[name]
	if s == nil {
		s = &draftState{name: name}
		d.byName[name] = s
		d.states = append(d.states, s)
	}
	s.removed = false
	return s
}

func (d *Draft) existing(name string) *draftState {
	s := d.byName[name]
	if s == nil {
		hint := suggest.Hint(name, slices.Collect(maps.Keys(d.byName)))
		d.stray = append(d.stray, Mistake{State: name, Problem: "there is no such state to remove from" + hint})
	}
	return s
}

func (d *Draft) liveStates() []*draftState {
	return slices.DeleteFunc(slices.Clone(d.states), func(s *draftState) bool { return s.removed })
}

// Edit returns a draft that holds a copy of a game.
func Edit(flat *game.Game) Draft {
	d, names := Draft{Title: flat.Title(), Variables: flat.Variables()}, model.AllStateNames(flat)
	d.open()
	d.concurrent = flat.Concurrent()
	for i, name := range names {
		s := d.define(name)
		owner, choices := choicesOf(flat, i)
		s.owner, s.owned, s.values = owner, d.round, flat.Values(i)
		d.concurrent = d.concurrent && owner != both
		if flat.Targets().Has(i) {
			s.target = d.round
		}
		if model.IsPlainSink(flat, i) {
			if s.target == 0 {
				s.sink = d.round
			}
			continue
		}
		first, _ := flat.Choices(i)
		for k, key := range choices {
			a := &draftAction{choiceKey: key, round: d.round}
			for _, branch := range flat.Branches(first + k) {
				a.branches = append(a.branches, draftBranch{names[branch.To], branch.Probability})
			}
			s.actions = append(s.actions, a)
		}
	}
	for _, label := range flat.Labels() {
		members, _ := flat.Label(label)
		d.labels[label] = model.StateNames(flat, members.States())
	}
	d.initial = model.StateNames(flat, flat.InitialStates())
	d.copyRewards(flat)
	d.built = true
	return d
}
