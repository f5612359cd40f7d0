package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/sgnb/internal/host"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/sgnb/internal/suggest"
	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver/game"
)

// hintLimit is the size of game beyond which no state is searched for a near name.
const hintLimit = 100_000

// SelectAll returns the states that any of the selectors picks.
func SelectAll(m *model.Model, selectors []string) (game.Set, error) {
	var all []int
	for _, selector := range selectors {
		states, err := selectStates(m, selector)
		if err != nil {
			return game.Set{}, err
		}
		all = append(all, states...)
	}
	return game.SetOf(all...), nil
}

// SelectList keeps the order of the selectors, and needs each to pick a state.
func SelectList(m *model.Model, selectors []string) ([]int, error) {
	var list []int
	seen := map[int]bool{}
	for _, selector := range selectors {
		states, err := selectStates(m, selector)
		if err != nil {
			return nil, err
		}
		if len(states) == 0 {
			return nil, fmt.Errorf("%q selects no state", selector)
		}
		for _, s := range states {
			if !seen[s] {
				list, seen[s] = append(list, s), true
			}
		}
	}
	return list, nil
}

// SelectOne needs the selector to pick exactly one state.
func SelectOne(m *model.Model, selector string) (int, error) {
	states, err := selectStates(m, selector)
	switch {
	case err != nil:
		return 0, err
	case len(states) == 0:
		return 0, fmt.Errorf("%q selects no state", selector)
	case len(states) > 1:
		return 0, fmt.Errorf("%q selects %s, such as %q and %q; select one",
			selector, words.Count(len(states), "state"), m.Game.StateName(states[0]), m.Game.StateName(states[1]))
	}
	return states[0], nil
}

// selectStates reads a selector as the name of a state, or else of a label, or else
// as an expression. Only an interrupt stops it, so that a call whose own context has
// ended still gets as far as its bounds.
func selectStates(m *model.Model, selector string) ([]int, error) {
	if s, ok := m.StateNamed(selector); ok {
		return []int{s}, nil
	}
	if states, ok := m.Game.Label(selector); ok {
		return states.States(), nil
	}
	expression := selector
	labels := m.Labels()
	if _, builtIn := m.BuiltInLabels()[model.TargetLabel]; builtIn {
		labels = append(labels, model.TargetLabel)
	}
	if m.PropertyFile != nil {
		labels = append(labels, m.PropertyFile.Labels()...)
	}
	if slices.Contains(labels, selector) {
		expression = `"` + selector + `"`
	}
	ctx := host.Context()
	states, err := Where(ctx, m, expression)
	if err == nil {
		return states.States(), nil
	}
	if states, builtIn := m.BuiltInLabels()[selector]; builtIn {
		return states.States(), nil
	}
	if states, isIdentity := m.StatesIdentified(selector); len(states) > 0 {
		return states, nil
	} else if isIdentity && strings.Count(selector, "(") == 1 {
		return nil, fmt.Errorf("the game has no state %s", selector)
	}
	// A model's labels lose the spaces around their names.
	if trimmed := strings.TrimSpace(selector); trimmed != selector && slices.Contains(labels, trimmed) {
		return selectStates(m, `"`+selector+`"`)
	}
	// Only text that has the look of an expression deserves the parser's complaint.
	looksLikeName := !strings.ContainsAny(selector, `"=<>&|!`) || strings.Contains(selector, ",") && !strings.ContainsAny(selector, "(&|")
	if !looksLikeName || expression != selector || ctx.Err() != nil {
		return nil, err
	}
	if m.Game.NumStates() <= hintLimit {
		labels = append(model.AllStateNames(m.Game), labels...)
	}
	for _, v := range m.Game.Variables() {
		labels = append(labels, v.Name)
	}
	return nil, fmt.Errorf("no state or label is named %q%s", selector, suggest.Hint(selector, labels))
}
