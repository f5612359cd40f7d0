package format

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/encoding"
	"gonum.org/v1/gonum/graph/encoding/dot"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver/game"
)

var dotFormat = Format{Extensions: []string{"dot", "gv"}, About: "Graphviz", concurrent: true, write: writeDOT}

// dotAttributes gives gonum's encoder the attributes of a node or an edge.
type dotAttributes []encoding.Attribute

func (a dotAttributes) Attributes() []encoding.Attribute { return a }

func (a dotAttributes) with(key, value string) dotAttributes {
	return append(a, encoding.Attribute{Key: key, Value: value})
}

type dotNode struct {
	simple.Node
	dotAttributes
}

type dotEdge struct {
	simple.Edge
	dotAttributes
}

// writeDOT draws each action as a point between its state and its outcomes.
// States keep their numbers, and actions follow them.
func writeDOT(_ context.Context, w io.Writer, m *model.Model) error {
	flat, n := m.Game, m.Game.NumStates()
	drawing := simple.NewDirectedGraph()
	initial := game.SetOf(flat.InitialStates()...)
	for s := range n {
		drawing.AddNode(dotNode{simple.Node(s), dotState(flat, s, initial.Has(s))})
	}
	for s := range n {
		if model.IsPlainSink(flat, s) {
			continue
		}
		first, _ := flat.Choices(s)
		for k, name := range model.ActionNames(flat, s) {
			state, action := drawing.Node(int64(s)), dotNode{simple.Node(n + first + k), dotAttributes{}.with("shape", "point")}
			drawing.SetEdge(dotEdge{simple.Edge{F: state, T: action}, dotLabel(name+dotRewards(flat, game.Rewards.OfChoice, first+k)).with("arrowhead", "none")})
			outcomes := map[int]float64{}
			for _, b := range flat.Branches(first + k) {
				outcomes[b.To] += b.Probability
			}
			for to, p := range outcomes {
				label := dotLabel(strconv.FormatFloat(p, 'g', -1, 64))
				drawing.SetEdge(dotEdge{simple.Edge{F: action, T: drawing.Node(int64(to))}, label})
			}
		}
	}
	text, err := dot.Marshal(drawing, "game", "", "  ")
	if err != nil {
		return err
	}
	for _, warning := range m.Warnings {
		text = fmt.Appendf(text, "\n// %q", warning)
	}
	_, err = w.Write(append(text, '\n'))
	return err
}

func dotState(g *game.Game, state int, initial bool) dotAttributes {
	shape := "triangle"
	switch {
	case g.Targets().Has(state):
		shape = "doublecircle"
	case model.IsPlainSink(g, state):
		shape = "box"
	case g.Concurrent() && bothChoose(g, state):
		shape = "diamond"
	case g.Owner(state) == game.Minimizer:
		shape = "invtriangle"
	}
	attributes := dotLabel(g.StateName(state)+dotRewards(g, game.Rewards.OfState, state)).with("shape", shape)
	if initial {
		attributes = attributes.with("style", "bold")
	}
	return attributes
}

func bothChoose(g *game.Game, state int) bool {
	rows, columns, _ := g.Matrix(state)
	return rows > 1 && columns > 1
}

// dotRewards returns a line such as "+5 money" for each reward of a state or a choice.
func dotRewards(g *game.Game, of func(game.Rewards, int) float64, i int) (lines string) {
	for _, r := range g.Rewards() {
		if amount := of(r, i); amount > 0 {
			lines += "\n+" + numberCell(amount) + " " + r.Name
		} else if amount < 0 {
			lines += "\n" + numberCell(amount) + " " + r.Name
		}
	}
	return lines
}

// dotLabel quotes text itself: gonum would pass "<b>" on as an HTML label.
func dotLabel(text string) dotAttributes {
	text = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "&", "&amp;").Replace(text)
	return dotAttributes{}.with("label", `"`+text+`"`)
}
