package game

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Names describes a game to people. No algorithm reads it, and every field is
// optional. The functions must be safe for concurrent use.
type Names struct {
	// Title names the game.
	Title string
	// State names a state. Without it, a state is named by its variables, or
	// by its number if there are none.
	State func(state int) string
	// Actions lists the distinct action names, and ChoiceAction gives each
	// choice's index in that list. An unnamed choice has the name "".
	Actions      []string
	ChoiceAction []int32
	// Variables lists the state variables. Values writes their values in one
	// state to dst, which has one entry for each; false is 0 and true is 1.
	Variables []Variable
	Values    func(state int, dst []int)
}

// Variable describes a state variable: an integer, a Boolean or an Enumeration.
type Variable struct {
	Name string
	Bool bool

	// symbols is a pointer so that variables stay comparable.
	symbols *[]string
}

// Enumeration returns a variable whose values 0, 1 and so on stand for the given texts.
func Enumeration(name string, symbols ...string) Variable {
	return Variable{Name: name, symbols: new(slices.Clone(symbols))}
}

// Symbols returns the texts of an Enumeration, and nil for any other variable.
func (v Variable) Symbols() []string {
	if v.symbols == nil {
		return nil
	}
	return slices.Clone(*v.symbols)
}

// Format writes a value of the variable as a number, as true or false, or as its symbol.
func (v Variable) Format(value int) string {
	switch {
	case v.Bool:
		return strconv.FormatBool(value != 0)
	case v.symbols != nil && value >= 0 && value < len(*v.symbols):
		return (*v.symbols)[value]
	}
	return strconv.Itoa(value)
}

// Title returns the name of the game, which may be empty.
func (g *Game) Title() string { return g.names.Title }

// StateName returns the name of state, such as "start" or "x=1,done=false".
func (g *Game) StateName(state int) string {
	if g.names.State != nil {
		return g.names.State(state)
	}
	if len(g.names.Variables) == 0 {
		return strconv.Itoa(state)
	}
	parts := make([]string, len(g.names.Variables))
	for i, value := range g.Values(state) {
		v := g.names.Variables[i]
		parts[i] = v.Name + "=" + v.Format(value)
	}
	return strings.Join(parts, ",")
}

// ActionName returns the action of choice, or "" if it has no name. Choices of
// one state may share a name.
func (g *Game) ActionName(choice int) string {
	if g.names.ChoiceAction == nil {
		return ""
	}
	return g.names.Actions[g.names.ChoiceAction[choice]]
}

// PlayerName returns the name of the player who chooses in state. If the
// players have no names of their own, that is "Maximizer" or "Minimizer".
func (g *Game) PlayerName(state int) string {
	if g.Concurrent() {
		return strings.Join(g.PlayerNames(g.Owner(state)), ", ")
	}
	if g.player == nil {
		return g.Owner(state).String()
	}
	return g.player(state)
}

// PlayerNames returns the distinct names of the players of a side, sorted. It
// reads all the states. A side that has none goes by its own name.
func (g *Game) PlayerNames(side Player) []string {
	if g.Concurrent() && side <= Minimizer && len(g.moves.Players[side]) > 0 {
		return slices.Sorted(slices.Values(g.moves.Players[side]))
	}
	names, last := map[string]bool{}, ""
	for s := 0; s < g.NumStates() && g.player != nil && !g.Concurrent(); s++ {
		if g.Owner(s) != side {
			continue
		}
		if name := g.player(s); name != last {
			names[name], last = true, name
		}
	}
	if len(names) == 0 {
		return []string{side.String()}
	}
	return slices.Sorted(maps.Keys(names))
}

// Variables returns the state variables, if the game has any.
func (g *Game) Variables() []Variable { return slices.Clone(g.names.Variables) }

// Values returns the values of the variables in state, in the order of Variables.
func (g *Game) Values(state int) []int {
	if len(g.names.Variables) == 0 {
		return nil
	}
	values := make([]int, len(g.names.Variables))
	g.names.Values(state, values)
	return values
}

// Labels returns the names of the labels, sorted.
func (g *Game) Labels() []string { return slices.Sorted(maps.Keys(g.labels)) }

// Label returns the states that carry a label, and whether the label exists.
func (g *Game) Label(name string) (Set, bool) {
	states, ok := g.labels[name]
	return states, ok
}
