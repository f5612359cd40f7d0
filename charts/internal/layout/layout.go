// Package layout places the states, actions, edges and labels of a small game
// so that little crosses and no labels overlap. It is deterministic.
//
// States go on a grid, first in layers and then improved by local search. Each
// action then takes the cheapest route through a field of costs that the
// others have left, and the labels take the room that remains.
package layout

import (
	"math"
	"slices"
)

// DotRadius is the radius of an action's node.
const DotRadius = 4

// entryLength is the length of the arrow into an initial state, up to its rim.
const entryLength = 30

// Graph is a drawing. Arrange reads its structure and fills in the positions.
type Graph struct {
	Nodes   []Node
	Actions []Action
	// Size is the extent of the drawing, whose top left corner is the origin.
	Size Size
	// crowded says that a label overlaps another label or a node.
	crowded bool
	// placed holds the nodes' cells, if Place has fixed them.
	placed []Point
}

// Node is a state.
type Node struct {
	Radius float64
	// Root nodes go to the left. Initial nodes get an arrow from Entry.
	Root, Initial bool
	At, Entry     Point
	Label         Box
}

// Action is an edge from a node to a dot, where it splits into branches.
type Action struct {
	From     int
	Branches []Branch
	// Direct actions have one branch, to another node, and no dot.
	Direct    bool
	At        Point
	Curveness float64
	Label     Box
}

// Branch is an edge from an action's dot to a node.
type Branch struct {
	To        int
	Curveness float64
	Label     Box
}

// Stem returns the edge from the action's node to its dot.
func (g *Graph) Stem(a *Action) Curve { return Bend(g.Nodes[a.From].At, a.At, a.Curveness) }

// Arrow returns the edge of a branch, up to the rim of its node.
func (g *Graph) Arrow(a *Action, b *Branch) Curve {
	to := &g.Nodes[b.To]
	return Bend(a.At, to.At, b.Curveness).Until(to.Radius)
}

// Arrange lays the graph out, and spreads it further while labels collide.
func (g *Graph) Arrange() {
	edges := 1
	for _, a := range g.Actions {
		edges += len(a.Branches)
	}
	cells := g.placed
	if cells == nil {
		cells = g.choose(g.placings(), 60/edges)
	}
	g.draw(cells, 1)
	for stretch := 1.2; stretch < 1.8 && edges <= 120 && g.crowded; stretch *= 1.2 {
		g.draw(cells, stretch)
	}
	g.crop()
}

// choose draws some of the placings, and returns the one that turns out best.
// It ignores the nodes' labels, so that all views of a game look alike.
func (g *Graph) choose(placings []placing, trials int) []Point {
	const placingWeight = 50 // the pixels of edge that a unit of a placing's cost is worth
	best, least := placings[0], math.Inf(1)
	if trials < 2 {
		return best.cells
	}
	trial := Graph{Nodes: slices.Clone(g.Nodes), Actions: g.Actions}
	for i := range trial.Nodes {
		trial.Nodes[i].Label.Size = Size{30, 30}
	}
	for _, p := range placings[:min(trials, len(placings))] {
		if p.cost > placings[0].cost+5 {
			break
		}
		if cost := trial.draw(p.cells, 1) + placingWeight*p.cost; cost < least {
			best, least = p, cost
		}
	}
	return best.cells
}

// draw routes and labels the graph with its nodes in the given cells, and returns the cost.
func (g *Graph) draw(cells []Point, stretch float64) float64 {
	g.spread(cells, g.pitch(cells).Times(stretch))
	f := newField(g.Size)
	return g.route(f) + 3*g.label(f)
}

// pitch returns the distance between columns and between rows, which grows
// with the labels and with the number of edges.
func (g *Graph) pitch(cells []Point) Point {
	var label Size
	for _, n := range g.Nodes {
		label = Size{max(label.W, n.Label.W), max(label.H, n.Label.H)}
	}
	edges, names, upright := 0, 0.0, false
	for _, a := range g.Actions {
		for _, b := range a.Branches {
			upright = upright || b.To != a.From && cells[b.To].X == cells[a.From].X
		}
		edges += len(a.Branches)
		names = max(names, a.Label.W)
	}
	density := min(max(float64(edges)/float64(len(g.Nodes)), 1), 6)
	room := 112 + 26*density
	if len(g.Nodes) <= 6 {
		room += 40
	}
	if g.isDirect() {
		room *= 0.68
	}
	height := 0.68 * room
	if upright {
		height = 0.85 * room
	}
	return Point{max(room, label.W+50) + names/2, height + max(label.H-15, 10)}
}

// isDirect reports whether the graph has no dots, and so needs less room between its nodes.
func (g *Graph) isDirect() bool {
	return !slices.ContainsFunc(g.Actions, func(a Action) bool { return !a.Direct })
}

func (g *Graph) spread(cells []Point, pitch Point) {
	const margin = 190
	g.Size = Size{}
	for i, cell := range cells {
		at := Point{math.Round(margin + cell.X*pitch.X), math.Round(margin + cell.Y*pitch.Y)}
		g.Nodes[i].At = at
		g.Size = Size{max(g.Size.W, at.X+margin), max(g.Size.H, at.Y+margin)}
	}
}

// crop moves the drawing to the origin and measures it.
func (g *Graph) crop() {
	low, high := Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}
	var movable []*Point
	include := func(b Box) {
		low = Point{min(low.X, b.Centre.X-b.W/2), min(low.Y, b.Centre.Y-b.H/2)}
		high = Point{max(high.X, b.Centre.X+b.W/2), max(high.Y, b.Centre.Y+b.H/2)}
	}
	for _, l := range g.labels() {
		include(*l.box)
		movable = append(movable, &l.box.Centre)
	}
	for i := range g.Nodes {
		n := &g.Nodes[i]
		include(Box{Centre: n.At}.grown(n.Radius + 5))
		if n.Initial {
			include(Box{Centre: n.Entry})
		}
		movable = append(movable, &n.At, &n.Entry)
	}
	for i := range g.Actions {
		for _, c := range g.curves(&g.Actions[i]) {
			for t := range 17 {
				include(Box{Centre: c.At(float64(t) / 16)}.grown(6))
			}
		}
		movable = append(movable, &g.Actions[i].At)
	}
	low = Point{math.Floor(low.X), math.Floor(low.Y)}
	for _, p := range movable {
		*p = p.Sub(low)
	}
	g.Size = Size{math.Ceil(high.X - low.X), math.Ceil(high.Y - low.Y)}
}

func (g *Graph) curves(a *Action) []Curve {
	var curves []Curve
	if !a.Direct {
		curves = append(curves, g.Stem(a))
	}
	for i := range a.Branches {
		curves = append(curves, g.Arrow(a, &a.Branches[i]))
	}
	return curves
}
