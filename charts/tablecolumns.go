package charts

import (
	"slices"
	"strings"
)

// stateColumn heads the column that is shown as one for each variable.
const stateColumn = "state"

// splitStates gives each variable a column, if all the states are named like "x=1,y=2".
// Of more than most variables, those that are the same in every row go into a note.
func (g *grid) splitStates(most int) {
	at := slices.Index(g.header, stateColumn)
	if at < 0 {
		return
	}
	var variables []string
	values := make([][]string, len(g.rows))
	for i, row := range g.rows {
		var names []string
		for part := range strings.SplitSeq(row[at], ",") {
			name, value, _ := strings.Cut(part, "=")
			if name == "" || value == "" || strings.ContainsAny(name, " (") {
				return
			}
			names, values[i] = append(names, name), append(values[i], value)
		}
		if i > 0 && !slices.Equal(names, variables) {
			return
		}
		variables = names
	}
	var header, shared []string
	cells := make([][]string, len(g.rows))
	for k, name := range variables {
		differs := slices.ContainsFunc(values, func(row []string) bool { return row[k] != values[0][k] })
		if !differs && len(variables) > most {
			shared = append(shared, name+"="+values[0][k])
			continue
		}
		if slices.Contains(g.header, name) && name != stateColumn {
			name += " (variable)"
		}
		header = append(header, name)
		for i := range cells {
			cells[i] = append(cells[i], values[i][k])
		}
	}
	if header == nil {
		return
	}
	g.header = slices.Replace(g.header, at, at+1, header...)
	for i, row := range g.rows {
		g.rows[i] = slices.Replace(row, at, at+1, cells[i]...)
	}
	if shared != nil {
		g.notes = append([]string{"In every row shown: " + strings.Join(shared, ", ") + "."}, g.notes...)
	}
}
