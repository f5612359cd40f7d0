package charts

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/layout"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
)

// AutomatonState is a state of an automaton that reads the states of a game.
type AutomatonState struct {
	Name             string
	Accepts, Rejects bool
	// Next gives the condition that leads to each other state.
	Next map[int]string
}

// Automaton draws an automaton that starts in state 0. Of its states it shows
// the first o.MaxStates, by default 16, and asks describe about those alone. It takes only that and the Title from o.
func Automaton(states int, describe func(state int) AutomatonState, o GraphOptions) (*GraphView, error) {
	switch {
	case states < 1 || describe == nil:
		return nil, cannotDraw("the automaton", "it has no states")
	case o.MaxStates < 0 || o.MaxStates > mostStates:
		return nil, cannotDraw("the automaton", "MaxStates is %d; it must be from 0 to %d", o.MaxStates, mostStates)
	}
	d := &automatonDiagram{}
	for state := range min(states, cmp.Or(o.MaxStates, partStates)) {
		d.states = append(d.states, describe(state))
	}
	listing := Table{MaxRows: -1, Header: []string{"left", "on entering a state with", "then left"}}
	for from, state := range d.states {
		d.addState(state, from == 0)
		for _, to := range slices.Sorted(maps.Keys(state.Next)) {
			if d.shows(to) {
				d.addEdge(from, to, state.Next[to])
				listing.Rows = append(listing.Rows, []string{state.Name, state.Next[to], d.states[to].Name})
			}
		}
	}
	s := sheet{title: cmp.Or(o.Title, "Automaton"), subtitle: "Automaton of " + digits.Of(states, "state")}
	s.notes = []string{"Each state of play, from the first, moves the task along the arrow whose condition it meets, if there is one."}
	if len(d.states) < states {
		s.notes = append(s.notes, fmt.Sprintf("Showing the first %d; “…” marks those with arrows to the others.", len(d.states)))
	}
	// The names say what the shapes do, and the legend would speak of a game.
	noLegend := func(series) option.Map { s.keys = nil; return nil }
	return &GraphView{figure{chart: d.chart(&s, noLegend), text: s.plainText(listing.String())}}, nil
}

type automatonDiagram struct {
	diagram
	states []AutomatonState
}

func (d *automatonDiagram) shows(state int) bool { return state >= 0 && state < len(d.states) }

func (d *automatonDiagram) addState(state AutomatonState, initial bool) {
	const mostLines = 4
	lines := style.Wrap(state.Name, style.NameSize, longestName)
	if len(lines) > mostLines {
		lines = append(lines[:mostLines-1], "…")
	}
	n, cut := node{kind: component, lines: []string{strings.Join(lines, "\n")}}, false
	var ways []string
	for _, to := range slices.Sorted(maps.Keys(state.Next)) {
		if cut = cut || !d.shows(to); d.shows(to) {
			ways = append(ways, state.Next[to]+" → "+d.states[to].Name)
		}
	}
	n.tip = style.Tooltip(state.Name, ways...)
	if state.Accepts {
		n.kind = targetState
	} else if state.Rejects {
		n.kind = avoidedState
	}
	if cut {
		n.lines[0] += " …"
	}
	d.addNode(n, layout.Node{Radius: stateRadius, Initial: initial, Root: initial})
}

func (d *automatonDiagram) addEdge(from, to int, condition string) {
	a := action{probabilities: []string{style.Shorten(condition, style.SmallSize, 1.5*longestName)}, lineStyle: plainLine()}
	d.addAction(a, layout.Action{From: from, Direct: from != to, Branches: []layout.Branch{{To: to}}})
}
