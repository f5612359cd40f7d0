package charts

import (
	"maps"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/solver/game"
)

// variableAxis sorts states into the columns or rows of a heat map.
type variableAxis struct {
	game.Variable
	// values holds the variable's value in each state, and tileOf the column or row of each value shown.
	values []int
	tileOf map[int]int
	// each is the number of values in a tile, and ranges names those of every tile.
	each   int
	ranges []string
}

// findVariables returns the position of each named variable.
func findVariables(what string, g *game.Game, names []string) (positions []int, err error) {
	var known []string
	for _, v := range g.Variables() {
		known = append(known, v.Name)
	}
	for _, name := range names {
		if len(known) == 0 {
			return nil, cannotDraw(what, "there is no variable %q; the game's states have no variables", name)
		} else if !slices.Contains(known, name) {
			return nil, cannotDraw(what, "there is no variable %q; the variables are %s", name, strings.Join(known, ", "))
		}
		positions = append(positions, slices.Index(known, name))
	}
	return positions, nil
}

func readAxes(what string, g *game.Game, names []string) ([]variableAxis, error) {
	positions, err := findVariables(what, g, names)
	if err != nil {
		return nil, err
	}
	axes := make([]variableAxis, len(names))
	for i, position := range positions {
		axes[i] = variableAxis{Variable: g.Variables()[position], values: make([]int, g.NumStates())}
	}
	for s := range g.NumStates() {
		values := g.Values(s)
		for i, position := range positions {
			axes[i].values[s] = values[position]
		}
	}
	return axes, nil
}

// group assigns the values in some states to tiles. A value that none has keeps
// its place if there is room, so that a wall across a grid shows as a gap.
func (a *variableAxis) group(states []int) categories {
	a.tileOf = map[int]int{}
	for i, s := range states {
		if i == 0 || a.values[s] != a.values[states[i-1]] {
			a.tileOf[a.values[s]] = 0
		}
	}
	values := slices.Sorted(maps.Keys(a.tileOf))
	if low, high := values[0], values[len(values)-1]; uint(high-low) < uint(min(mostTiles, 2*len(values))) {
		values = values[:0]
		for i := range high - low + 1 {
			values = append(values, low+i)
		}
	}
	a.each = (len(values) + mostTiles - 1) / mostTiles
	c := categories{name: a.Name}
	for group := range slices.Chunk(values, a.each) {
		for _, value := range group {
			a.tileOf[value] = len(c.labels)
		}
		label := a.Format(group[0])
		c.labels = append(c.labels, label)
		if len(group) > 1 {
			label += ".." + a.Format(group[len(group)-1])
		}
		a.ranges = append(a.ranges, a.Name+"="+label)
	}
	return c
}
