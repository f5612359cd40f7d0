package query

import (
	"fmt"
	"maps"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
)

// FixedAction commits the states of a selector to an action.
type FixedAction struct{ Selector, Action string }

// FixedActions returns the action that entries give to each state that they cover.
func FixedActions(m *model.Model, entries []FixedAction) (map[int]string, error) {
	byName, byGroup := map[int]string{}, map[int]FixedAction{}
	for _, e := range entries {
		states, err := selectStates(m, e.Selector)
		if err != nil {
			return nil, err
		}
		offering := slices.DeleteFunc(slices.Clone(states), func(s int) bool { return model.ChoiceNamed(m.Game, s, e.Action) < 0 })
		if len(offering) == 0 {
			return nil, noSuchAction(e, states, func(s int) []string { return model.ActionNames(m.Game, s) })
		}
		if namesState(m, e.Selector, states) {
			byName[states[0]] = e.Action
			continue
		}
		for _, s := range offering {
			if other, ok := byGroup[s]; ok && other.Action != e.Action {
				return nil, fmt.Errorf("state %q is fixed twice: to %q by %q, and to %q by %q",
					m.Game.StateName(s), other.Action, other.Selector, e.Action, e.Selector)
			}
			byGroup[s] = e
		}
	}
	for s, e := range byGroup {
		if _, named := byName[s]; !named {
			byName[s] = e.Action
		}
	}
	return byName, nil
}

// namesState reports whether a selector, which picks the given states, is the name of one.
func namesState(m *model.Model, selector string, states []int) bool {
	own, _ := m.StatesIdentified(selector)
	return len(states) == 1 && (m.Game.StateName(states[0]) == selector || len(own) == 1)
}

func noSuchAction(e FixedAction, states []int, offers func(state int) []string) error {
	offered := map[string]bool{}
	for _, s := range states {
		for _, name := range offers(s) {
			offered[name] = true
		}
	}
	names := slices.Sorted(maps.Keys(offered))
	return fmt.Errorf("cannot fix %q to the action %q: it offers %q%s",
		e.Selector, e.Action, names[:min(len(names), 10)], suggest.Hint(e.Action, names))
}

// Fix returns the model in which the fixed states have no other action, and those actions.
func Fix(m *model.Model, entries []FixedAction) (*model.Model, map[int]string, error) {
	if len(entries) == 0 {
		return m, nil, nil
	}
	if m.Joint != nil {
		return fixMoves(m, entries)
	}
	actions, err := FixedActions(m, entries)
	if err != nil {
		return nil, nil, err
	}
	fixed, err := m.Fix(func(s int) int {
		if action, ok := actions[s]; ok {
			return model.ChoiceNamed(m.Game, s, action)
		}
		return -1
	})
	return fixed, actions, err
}
