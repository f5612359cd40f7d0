package sgnb

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/words"
)

var errNoDifference = errors.New("there is no difference: look at the error of the call that should have made it")

// changeKinds name what can happen to a state.
var changeKinds = []struct {
	name, noun, verb string
	is               func(Change) bool
}{
	{"rose", "value", "rose", func(c Change) bool { return c.Moved && c.By.Value > 0 }},
	{"fell", "value", "fell", func(c Change) bool { return c.Moved && !(c.By.Value > 0) }},
	{"switched", "action", "switched", func(c Change) bool { return c.Switched }},
	{"new", "state", "came", func(c Change) bool { return c.Added }},
	{"gone", "state", "went", func(c Change) bool { return c.Removed }},
}

// Table lists the changes. If it is cut short, it keeps the first of each kind. It takes
// the options Title, MaxRows, and Focus, whose selectors are those of the later result.
func (d *Difference) Table(options ...Option) (*charts.Table, error) {
	if d.missing() {
		return nil, errNoDifference
	}
	c, focus, err := d.after.view("Table", "Title Focus MaxRows", options)
	if err != nil {
		return nil, err
	}
	changes := d.Changes
	if focus != nil {
		slices.Sort(focus)
		changes = slices.DeleteFunc(slices.Clone(changes), func(c Change) bool {
			_, found := slices.BinarySearch(focus, d.pairOf[c.State])
			return !found
		})
	}
	shown := firstOfEachKind(changes, cmp.Or(c.maxRows, defaultRows))
	t := &charts.Table{Caption: oneLine(cmp.Or(c.title, d.heading())) + "\n" + d.summary(), Notes: d.notes(), MaxRows: -1, Omitted: len(changes) - len(shown)}
	for _, change := range shown {
		t.Header, t.Rows = []string{"state", "change", "before", "after", "by", "action"}, append(t.Rows, d.row(change))
	}
	return t, nil
}

// firstOfEachKind picks n changes, from each kind in turn, and keeps their order.
func firstOfEachKind(changes []Change, n int) (picked []Change) {
	chosen, next := map[int]bool{}, make([]int, len(changeKinds))
	for round := 0; len(chosen) < min(n, len(changes)) && round < len(changes); round++ {
		for k, kind := range changeKinds {
			for next[k] < len(changes) && !kind.is(changes[next[k]]) {
				next[k]++
			}
			if next[k] < len(changes) && len(chosen) < n {
				chosen[next[k]] = true
				next[k]++
			}
		}
	}
	for i, change := range changes {
		if chosen[i] {
			picked = append(picked, change)
		}
	}
	return picked
}

func (d *Difference) row(c Change) []string {
	var kinds []string
	for _, kind := range changeKinds {
		if kind.is(c) {
			kinds = append(kinds, kind.name)
		}
	}
	row := []string{c.State, strings.Join(kinds, ", "), "", "", "", ""}
	if !c.Added {
		row[2] = d.before.boundsText(c.Before)
	}
	if !c.Removed {
		row[3] = d.after.boundsText(c.After)
	}
	if c.Moved {
		row[4] = differenceText(c.By)
	}
	if c.Switched {
		row[5] = c.ActionBefore + " → " + c.ActionAfter
	}
	return row
}

func (d *Difference) heading() string {
	if d.before.Property() == d.after.Property() {
		return "What changed: " + d.after.Property()
	}
	return "What changed from " + d.before.Property() + " to " + d.after.Property()
}

func (d *Difference) summary() string {
	var counts []string
	for _, kind := range changeKinds {
		n := 0
		for _, change := range d.Changes {
			if kind.is(change) {
				n++
			}
		}
		if n > 0 {
			counts = append(counts, words.Count(n, kind.noun)+" "+kind.verb)
		}
	}
	return "At the start: " + d.before.outcome() + " before, " + d.after.outcome() + " after.\n" +
		cmp.Or(strings.Join(counts, ", "), "No change is found") + "."
}

func (d *Difference) notes() (notes []string) {
	switch {
	case d.before.raw.Upper == nil || d.after.raw.Upper == nil:
		notes = append(notes, "Plain value iteration gives estimates, which may differ where the values do not.")
	case d.isUnsure():
		notes = append(notes, "Not converged: values whose wide bounds overlap are not listed, though they may differ.")
	}
	if !d.comparesChoice {
		notes = append(notes, "Actions are not compared: that takes two converged runs whose strategies need no memory and mix no moves.")
	}
	if d.ties > 0 {
		notes = append(notes, "Not listed: "+words.Count(d.ties, "state")+" whose action changed to one that may be just as good.")
	}
	if !slices.ContainsFunc(d.pairs, func(p charts.DiffPair) bool { return p.Before >= 0 && p.After >= 0 }) {
		notes = append(notes, "States are matched by their names, and the two games share none.")
	}
	return append(notes, warningNotes(append(d.before.allWarnings(), d.after.allWarnings()...))...)
}

// Graph draws the changes on the states of both games. Of large ones it draws the
// neighbourhood of the first change. It takes the options of Table but MaxRows, and MaxStates and Layout.
func (d *Difference) Graph(options ...Option) (*charts.GraphView, error) {
	if d.missing() {
		return nil, errNoDifference
	}
	c, focus, err := d.after.view("Graph", "Title Focus MaxStates Layout", options)
	if err != nil {
		return nil, err
	}
	if focus == nil && len(d.Changes) > 0 {
		focus = []int{d.pairOf[d.Changes[0].State]}
	}
	return charts.DiffGraph(d.before.raw, d.after.raw, d.pairs, c.graphOptions(focus))
}

func (d *Difference) display() charts.View {
	const rows = 12 // keeps the graph in view
	if d.missing() {
		return plainView("no difference")
	}
	return d.shown.get(func() charts.View {
		table, err := d.Table(MaxRows(rows))
		if err != nil || len(d.Changes) == 0 {
			return viewOr("No table:", table, err)
		}
		graph, err := d.Graph()
		return captionedView{table, viewOr("No graph:", graph, err)}
	})
}

// String returns the table as text.
func (d *Difference) String() string { return d.display().String() }

// HTML returns the table and the graph as HTML that stands alone.
func (d *Difference) HTML() string { return d.display().HTML() }

// SimpleRender returns the table and the graph by MIME type.
func (d *Difference) SimpleRender() map[string]any { return d.display().SimpleRender() }
