package charts

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver/game"
)

const (
	// longestAssignments is the width up to which a label names its variables.
	longestAssignments = 100
	// mostNameLines is the number of lines after which a name is cut; the tooltip has more.
	mostNameLines = 4
)

// shortNames labels states, no two alike. Names that list variables, or that are
// long, give way to the values that differ, and a note then says how to read them.
func shortNames(g *game.Game, states []int) (names []string, note string) {
	v, plain := newValuations(g, states), true
	for _, s := range states {
		name := g.StateName(s)
		names = append(names, name)
		plain = plain && style.Width(name, style.NameSize) <= 2*longestName && (len(v.variables) == 0 || !strings.HasPrefix(name, v.variables[0].Name+"="))
	}
	if !plain && len(states) > 1 && allDiffer(v.write(v.differing(), v.tuple)) {
		names, note = v.labels()
	}
	for i := range names {
		names[i] = folded(names[i], style.NameSize, longestName)
	}
	for i, all := 0, slices.Clone(names); i < len(all); i++ {
		if slices.Contains(all[:i], all[i]) || slices.Contains(all[i+1:], all[i]) {
			names[i] += fmt.Sprintf(" #%d", states[i])
		}
	}
	return names, note
}

func allDiffer(names []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names)
}

// folded breaks a name into lines of a width, after a comma, a space or an underscore where it can.
func folded(name string, size, width float64) string {
	name, done := style.Clean(name), ""
	for range mostNameLines - 1 {
		line := style.Shorten(name, size, width)
		if line == name {
			break
		}
		line = strings.TrimSuffix(line, "…")
		if i := strings.LastIndexAny(line, ", _"); i > len(line)/3 {
			line = line[:i+1]
		}
		name, done = name[len(line):], done+line+"\n"
	}
	return done + style.Shorten(name, size, width)
}

// valuations holds the values of the variables in some states.
type valuations struct {
	variables []game.Variable
	rows      [][]int
}

func newValuations(g *game.Game, states []int) valuations {
	v := valuations{variables: g.Variables()}
	for _, s := range states {
		v.rows = append(v.rows, g.Values(s))
	}
	return v
}

// differing returns the variables that do not have one value in all the states.
func (v valuations) differing() (kept []int) {
	for i := range v.variables {
		if slices.ContainsFunc(v.rows, func(row []int) bool { return row[i] != v.rows[0][i] }) {
			kept = append(kept, i)
		}
	}
	return kept
}

func (v valuations) assignment(i, value int) string {
	return v.variables[i].Name + "=" + v.variables[i].Format(value)
}

func (v valuations) tuple(i, value int) string {
	if v.variables[i].Bool {
		return strings.ToUpper(v.variables[i].Format(value)[:1])
	}
	return v.variables[i].Format(value)
}

// write lists some variables of each state.
func (v valuations) write(kept []int, part func(i, value int) string) (texts []string) {
	for _, row := range v.rows {
		parts := make([]string, len(kept))
		for k, i := range kept {
			parts[k] = part(i, row[i])
		}
		texts = append(texts, strings.Join(parts, ","))
	}
	return texts
}

// abbreviate gives letters to the values of each variable that has long ones, and returns what they stand for.
func (v valuations) abbreviate(variables []int) map[int][]string {
	letters, codes := strings.Split("ABCDEFGH", ""), map[int][]string{}
	for _, i := range variables {
		variable, long := v.variables[i], false
		var values []int
		for _, row := range v.rows {
			if !slices.Contains(values, row[i]) {
				values, long = append(values, row[i]), long || style.Width(variable.Format(row[i]), style.NameSize) > longestAssignments
			}
		}
		if !long || len(values) > len(letters) {
			continue
		}
		for k, value := range values {
			codes[i] = append(codes[i], fmt.Sprintf("%s %s is %s.", variable.Name, letters[k], variable.Format(value)))
		}
		for _, row := range v.rows {
			row[i] = slices.Index(values, row[i])
		}
		v.variables[i] = game.Enumeration(variable.Name, letters...)
	}
	return codes
}

// labels writes the variables that differ: with their names if that is short, and otherwise as a tuple.
func (v valuations) labels() (labels []string, note string) {
	differing := v.differing()
	codes := v.abbreviate(differing)
	wide := func(label string) bool { return style.Width(label, style.NameSize) > longestAssignments }
	// Of too many, the last go first, as long as the others tell the states apart.
	kept := differing
	for k := len(kept) - 1; k >= 0 && slices.ContainsFunc(v.write(kept, v.tuple), wide); k-- {
		if fewer := slices.Delete(slices.Clone(kept), k, k+1); allDiffer(v.write(fewer, v.tuple)) {
			kept = fewer
		}
	}
	var notes, named, shared, dropped []string
	for i, variable := range v.variables {
		switch {
		case slices.Contains(kept, i):
			named = append(named, variable.Name)
		case slices.Contains(differing, i):
			dropped = append(dropped, variable.Name)
		default:
			shared = append(shared, v.assignment(i, v.rows[0][i]))
		}
	}
	if labels = v.write(kept, v.assignment); len(kept) > 1 && slices.ContainsFunc(labels, wide) {
		for i, tuple := range v.write(kept, v.tuple) {
			labels[i] = "(" + tuple + ")"
		}
		notes = append(notes, "States are labelled ("+strings.Join(named, ", ")+").")
	}
	for _, i := range kept {
		notes = append(notes, codes[i]...)
	}
	if dropped != nil {
		notes = append(notes, "The tooltips add "+listOf(dropped, 12)+".")
	}
	if shared != nil {
		notes = append(notes, "Every state named has "+listOf(shared, 24)+".")
	}
	return labels, strings.Join(notes, " ")
}

// listOf lists texts, and counts those beyond the first few.
func listOf(texts []string, most int) string {
	if len(texts) > most+1 {
		return fmt.Sprintf("%s and %d more", strings.Join(texts[:most], ", "), len(texts)-most)
	}
	return strings.Join(texts, ", ")
}

func playersOf(g *game.Game) [2][]string {
	return [2][]string{g.PlayerNames(game.Maximizer), g.PlayerNames(game.Minimizer)}
}

// sideName names some players of a side, as in "ann, cy (Minimizer)".
func sideName(side game.Player, players ...string) string {
	if len(players) == 0 || players[0] == side.String() && len(players) == 1 {
		return side.String()
	}
	return style.Shorten(listOf(players, 4), style.TextSize, 240) + " (" + side.String() + ")"
}

func assignments(g *game.Game, state int, separator string) string {
	var parts []string
	variables := g.Variables()
	for i, value := range g.Values(state) {
		parts = append(parts, variables[i].Name+"="+variables[i].Format(value))
	}
	return strings.Join(parts, separator)
}
