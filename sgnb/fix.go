package sgnb

import (
	"maps"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/query"
)

// Fix commits states to a strategy of your own, and leaves the rest to optimal
// play. It maps selectors to action names:
//
//	sgnb.Fix(map[string]string{"x<3": "east", "x=3": "north"})
//
// A label or an expression applies to those of its states that offer the
// action. An entry that names a state overrides them. Solve, Check, Compare,
// Sweep, Simulate, Path and Chain take this option.
//
// In a concurrent game, the name is a player's move, and the other players stay free. Write
// "keeper:left" where several players have a move of that name, and "left,wait" to commit several.
func Fix(actions map[string]string) Option {
	var entries []query.FixedAction
	for _, selector := range slices.Sorted(maps.Keys(actions)) {
		entries = append(entries, query.FixedAction{Selector: selector, Action: actions[selector]})
	}
	return setting("Fix", func(c *config) { c.fixed = append(c.fixed, entries...) })
}
