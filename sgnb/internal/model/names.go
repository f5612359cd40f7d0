package model

import (
	"go/token"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/sgnb/sgnb/sgnb/internal/words"
	"github.com/sgnb/sgnb/solver/game"
)

// stateNames is shared by the models that have the same states.
type stateNames struct {
	// byVariables says that all names look like "x=1,y=2", if there are variables.
	byVariables bool
	once        sync.Once
	index       map[string]int
	// identified, if set, gives the states that have each identity.
	identified func() map[string][]int
}

// Identify gives the states of a new model a second kind of name: that of the Go values that they were.
func (m *Model) Identify(identity func(state int) string) {
	n := m.Game.NumStates()
	m.names.identified = sync.OnceValue(func() map[string][]int {
		index := make(map[string][]int, n)
		for s := range n {
			text := identity(s)
			index[text] = append(index[text], s)
		}
		return index
	})
}

// StatesIdentified returns the states that were the Go value written as text, like
// "cell(x=1,y=2)", and reports whether text has that form. Where the states never
// were Go values, or were edited or saved since, what is in the brackets is their name.
func (m *Model) StatesIdentified(text string) (states []int, isIdentity bool) {
	kind, inner, _ := strings.Cut(text, "(")
	inner, closed := strings.CutSuffix(inner, ")")
	if !closed || !token.IsIdentifier(kind) && kind != "struct" {
		return nil, false
	}
	if m.names.identified != nil {
		return m.names.identified()[text], true
	}
	if s, ok := m.StateNamed(inner); ok {
		states = []int{s}
	}
	return states, true
}

// StateNamed returns the state that has the given name, if there is one.
func (m *Model) StateNamed(name string) (state int, found bool) {
	if !m.mayBeName(name) {
		return 0, false
	}
	n := m.names
	n.once.Do(func() {
		n.index = make(map[string]int, m.Game.NumStates())
		for s := m.Game.NumStates() - 1; s >= 0; s-- {
			n.index[m.Game.StateName(s)] = s
		}
	})
	state, found = n.index[name]
	return state, found
}

// mayBeName spares a large model the index of its names.
func (m *Model) mayBeName(text string) bool {
	variables := m.Game.Variables()
	if !m.names.byVariables || len(variables) == 0 {
		return true
	}
	return strings.HasPrefix(text, variables[0].Name+"=") && strings.Count(text, ",") == len(variables)-1 &&
		!strings.ContainsAny(text, " &|")
}

// StateNames returns the names of the given states.
func StateNames(g *game.Game, states []int) []string {
	names := make([]string, len(states))
	for i, s := range states {
		names[i] = g.StateName(s)
	}
	return names
}

// AllStateNames returns the name of each state.
func AllStateNames(g *game.Game) []string {
	names := make([]string, g.NumStates())
	for s := range names {
		names[s] = g.StateName(s)
	}
	return names
}

// ActionNames returns a distinct name for each choice of state.
func ActionNames(g *game.Game, state int) []string {
	first, end := g.Choices(state)
	names := make([]string, end-first)
	if len(names) == 1 {
		names[0] = g.ActionName(first)
		return names
	}
	uses := map[string]int{"": 1}
	for k := range names {
		names[k] = g.ActionName(first + k)
		uses[names[k]]++
	}
	for k, name := range names {
		if uses[name] > 1 {
			names[k] = name + "#" + strconv.Itoa(k)
		}
	}
	return names
}

// ActionName returns the name that ActionNames gives to a choice of state.
func ActionName(g *game.Game, state, choice int) string {
	first, _ := g.Choices(state)
	return ActionNames(g, state)[choice-first]
}

// ChoiceNamed returns the choice of state that has the given name, or -1.
func ChoiceNamed(g *game.Game, state int, action string) int {
	k := slices.Index(ActionNames(g, state), action)
	if k < 0 {
		return -1
	}
	first, _ := g.Choices(state)
	return first + k
}

// IsPlainSink reports whether all that a state offers is an unnamed self-loop that earns nothing.
func IsPlainSink(g *game.Game, state int) bool {
	first, end := g.Choices(state)
	if end-first != 1 || g.ActionName(first) != "" || slices.ContainsFunc(g.Rewards(), func(r game.Rewards) bool { return r.OfChoice(first) != 0 }) {
		return false
	}
	branches := g.Branches(first)
	return len(branches) == 1 && branches[0].To == state
}

// DistinctNames returns names as a file can hold them: in UTF-8, none empty, and no two alike.
func DistinctNames(names []string) []string {
	valid := make([]string, len(names))
	for i, name := range names {
		valid[i] = strings.ToValidUTF8(name, "\uFFFD")
	}
	return words.Distinct(valid, "#")
}
