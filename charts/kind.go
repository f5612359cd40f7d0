package charts

import (
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
)

// nodeKind decides the shape of a node. It is also the node's category in the
// chart, so the first four take the first colours of the palette.
type nodeKind int

const (
	maximizerState nodeKind = iota
	minimizerState
	targetState
	avoidedState
	sinkState
	component
	otherStates
	earningSink
	concurrentState
	nodeKinds
)

func (k nodeKind) String() string {
	return [...]string{"Maximizer", "Minimizer", "target", "to avoid", "sink", "several states", "other states", "sink that earns", "both move"}[k]
}

// isOwned reports whether the kind says who chooses, as play goes on from there.
func (k nodeKind) isOwned() bool { return k == maximizerState || k == minimizerState }

func (k nodeKind) goesOn() bool { return k.isOwned() || k == concurrentState }

func (k nodeKind) symbol() string {
	return [...]string{style.Up, style.Down, style.Target, style.Cross, style.Sink, "circle", "circle", style.Earner, style.Diamond}[k]
}

func (k nodeKind) category() option.Map {
	itemStyle := option.Map{"borderColor": style.Ink, "borderWidth": 1.2}
	category := option.Map{"name": k.String(), "symbol": k.symbol(), "symbolSize": 2 * stateRadius, "itemStyle": itemStyle}
	switch k {
	case maximizerState, minimizerState:
		// Edges aim at the triangle's centre of mass, not at the middle of its box.
		category["symbolSize"], category["symbolOffset"] = []any{32, 28}, []any{0, k.lift()}
	case sinkState, earningSink:
		itemStyle["color"] = style.Shade
	case concurrentState:
		itemStyle["color"], category["symbolSize"] = style.Orange, 2*stateRadius+4
	case component:
		itemStyle["color"] = style.Sky
	case otherStates:
		itemStyle["color"], itemStyle["borderType"] = style.Paper, "dashed"
	}
	return category
}

func (k nodeKind) lift() float64 {
	return map[nodeKind]float64{maximizerState: -3, minimizerState: 3}[k]
}
