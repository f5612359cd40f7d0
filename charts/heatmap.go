package charts

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

const (
	// mostTiles is the most columns, and the most rows, of a heat map over variables.
	mostTiles = 64
	// A slider has at most mostStops stops, and mostSlidTiles tiles over all of them.
	mostStops, mostSlidTiles = 100, 20_000
)

// Combine says which value a heat map shows where several states share a cell.
// The zero value colours the cell as Mean does, but writes the range of its values.
type Combine string

// The ways to combine values.
const (
	Mean     Combine = "mean"
	Least    Combine = "least"
	Greatest Combine = "greatest"
)

// HeatMapOptions tunes [HeatMap].
type HeatMapOptions struct {
	Title string
	// Where, if not nil, picks the states to show.
	Where   func(state int) bool
	Combine Combine
	// Choice, if not nil, gives the choice made in a state, or -1. An arrow shows where it moves x and y.
	Choice func(state int) int
	// Slider, if not empty, names a third variable, of which the map shows one value at a time.
	// SliderAt is the value that it starts at, and that the static picture shows, as
	// [game.Variable.Format] writes it. Empty means the value in the initial state.
	Slider, SliderAt string
	// ColorScale, unless zero, gives the values at the two ends of the colour bar.
	ColorScale [2]float64
}

const theHeatMap = "the heat map"

// HeatMap draws the values of a result over the state variables x and y, and
// marks where play starts and ends. A cell without states stays blank. A
// variable with more than 64 values has neighbouring ones grouped.
func HeatMap(r *solver.Result, x, y string, o HeatMapOptions) (*HeatMapView, error) {
	if err := cmp.Or(checkResult(theHeatMap, r, nil), checkColorScale(theHeatMap, o.ColorScale)); err != nil {
		return nil, err
	}
	if !slices.Contains([]Combine{"", Mean, Least, Greatest}, o.Combine) {
		return nil, cannotDraw(theHeatMap, "Combine is %q; it must be Mean, Least or Greatest", o.Combine)
	}
	g, names := r.Game, []string{x, y}
	if o.Slider != "" {
		if slices.Contains(names, o.Slider) {
			return nil, cannotDraw(theHeatMap, "the slider needs a third variable, and %q is on an axis", o.Slider)
		}
		names = append(names, o.Slider)
	}
	axes, err := readAxes(theHeatMap, g, names)
	if err != nil {
		return nil, err
	}
	var states []int
	for s := range g.NumStates() {
		if o.Where == nil || o.Where(s) {
			states = append(states, s)
		}
	}
	if len(states) == 0 {
		return nil, cannotDraw(theHeatMap, "no state meets the condition")
	}
	h := heatMap{result: r, options: o, axes: axes, mosaic: mosaic{
		sheet: sheet{title: titleOf(o.Title, g, "value by "+x+" and "+y), notes: warnings(r)},
		x:     axes[0].group(states), y: axes[1].group(states),
		square: true, quantity: measured(r), combine: o.Combine, scale: o.ColorScale,
	}}
	if o.Slider == "" {
		h.tiles, h.subtitle = h.tilesOf(states), h.caption(states)
	} else if err := h.slide(states); err != nil {
		return nil, err
	}
	h.explain()
	return &HeatMapView{figure{chart: h.chart(), text: h.plainText(h.listing())}}, nil
}

// heatMap is a mosaic of a result's states.
type heatMap struct {
	mosaic
	result  *solver.Result
	options HeatMapOptions
	// axes are x, y and, if there is one, the slider.
	axes []variableAxis
	// fullest is the most states in a cell.
	fullest int
	// partlyInfinite says that some cell has both finite and infinite states.
	partlyInfinite bool
}

func (h *heatMap) caption(states []int) string {
	return digits.Of(len(states), "state") + ". " + summary(h.result, h.result.Game.Initial())
}

// slide makes a layer for each value of the slider's variable that there is room for.
func (h *heatMap) slide(states []int) error {
	slider, statesAt := h.axes[2], map[int][]int{}
	for _, s := range states {
		statesAt[slider.values[s]] = append(statesAt[slider.values[s]], s)
	}
	values := slices.Sorted(maps.Keys(statesAt))
	opening := max(slices.Index(values, slider.values[h.result.Game.Initial()]), 0)
	if at := h.options.SliderAt; at != "" {
		if opening = slices.IndexFunc(values, func(v int) bool { return slider.Format(v) == at }); opening < 0 {
			return cannotDraw(theHeatMap, "no state shown has %s=%s; its values run from %s to %s",
				slider.Name, at, slider.Format(values[0]), slider.Format(values[len(values)-1]))
		}
	}
	room := min(mostStops, mostSlidTiles/(len(h.x.labels)*len(h.y.labels)))
	every := (len(values) + room - 1) / room
	for i, value := range values {
		if (i-opening)%every != 0 {
			continue
		}
		l := layer{stop: "= " + style.Shorten(slider.Format(value), style.NameSize, longestName/2), tiles: h.tilesOf(statesAt[value])}
		l.caption = "Where " + slider.Name + " = " + style.Shorten(slider.Format(value), style.TextSize, 900) + ": " + h.caption(statesAt[value])
		if i == opening {
			h.tiles, h.subtitle, h.opening = l.tiles, l.caption, len(h.layers)
		}
		h.layers, h.slid = append(h.layers, l), append(h.slid, l.tiles...)
	}
	if h.slider = style.Shorten(slider.Name, style.NameSize, longestName); every > 1 {
		h.notes = append(h.notes, fmt.Sprintf("The slider stops at %d of the %s values of %s.", len(h.layers), digits.Count(len(values)), slider.Name))
	}
	return nil
}

func (h *heatMap) tilesOf(states []int) (tiles []tile) {
	r, x, y, rows := h.result, h.axes[0], h.axes[1], len(h.y.labels)
	stakes, compass, initial := stakesOf(r), compass{r.Game, x.values, y.values}, game.SetOf(r.Game.InitialStates()...)
	played := h.options.Choice != nil && (!r.Objective.Bounded || r.Objective.LastStep > 0)
	cells := make([]cell, len(h.x.labels)*rows)
	for _, s := range states {
		c, kind := &cells[x.tileOf[x.values[s]]*rows+y.tileOf[y.values[s]]], stakes.kindOf(s)
		c.add(boundsOf(r, s), kind)
		c.initial = c.initial || initial.Has(s)
		if played && kind.isOwned() && !hopeless(r, s) {
			compass.vote(s, h.options.Choice, c)
		}
	}
	fillIn(cells)
	for k := range cells {
		if c := &cells[k]; c.count > 0 {
			t := c.tile(r, cmp.Or(h.combine, Mean))
			t.column, t.row, t.tip = k/rows, k%rows, x.ranges[k/rows]+", "+y.ranges[k%rows]+": "+t.tip
			tiles = append(tiles, t)
			h.fullest, h.partlyInfinite = max(h.fullest, c.count), h.partlyInfinite || c.infinite > 0 && c.infinite < c.count
		}
	}
	// A mark that most cells would have says nothing about the place.
	for _, partial := range []mark{someTargetMark, someAvoidedMark} {
		var marked []*tile
		for i := range tiles {
			if tiles[i].mark == partial {
				marked = append(marked, &tiles[i])
			}
		}
		if len(marked) > max(len(tiles)/2, 4) {
			for _, t := range marked {
				t.mark = noMark
			}
		}
	}
	return tiles
}

// hasPassingBlank reports whether some cell has states at only some stops of the slider, as a task's waypoint does.
func (h *heatMap) hasPassingBlank() bool {
	filled := map[[2]int]bool{}
	for _, t := range h.slid {
		filled[[2]int{t.column, t.row}] = true
	}
	return len(h.slid) < len(filled)*len(h.layers)
}

// explain adds the notes, and names the sides that move.
func (h *heatMap) explain() {
	r, how := h.result, cmp.Or(h.combine, Mean)
	var grouped []string
	for _, a := range h.axes {
		if a.each > 1 {
			grouped = append(grouped, fmt.Sprintf("The values of %s are grouped, %d to a cell.", a.Name, a.each))
		}
	}
	if grouped != nil {
		h.notes = append(h.notes, strings.Join(grouped, " "))
	}
	if h.fullest > 1 {
		note := fmt.Sprintf("A cell holds up to %s, and has the colour of their %s value.", digits.Of(h.fullest, "state"), how)
		if h.some(func(t tile) bool { return t.mixed }) && grouped == nil {
			note += " To tell them apart, focus on fewer states"
			if h.slider == "" {
				note += ", or add a slider"
			}
			note += "."
		}
		h.notes = append(h.notes, note)
	}
	if r.Status != solver.Converged && h.some(func(t tile) bool {
		width := t.span.upper - t.span.lower
		return finite(width) && width > max(math.Abs(t.span.middle())/100, 2e-6)
	}) {
		h.notes = append(h.notes, "Where the bounds are far apart, the colour is that of their middle, which may be far from the value.")
	}
	if h.options.Where == nil && h.hasPassingBlank() {
		h.notes = append(h.notes, "A blank cell is one that play enters only with another value of "+h.slider+", if at all.")
	}
	if how == Mean && h.partlyInfinite {
		h.notes = append(h.notes, "One infinite state makes the mean of its cell infinite.")
	}
	h.notes = append(h.notes, infinityNotes(r, h.spans())...)
	for _, side := range []game.Player{r.Game.Owner(r.Game.Initial()), 1 - r.Game.Owner(r.Game.Initial())} {
		if h.some(func(t tile) bool { return t.moves[side].made }) {
			h.movers = append(h.movers, mover{side, sideName(side, r.Game.PlayerNames(side)...)})
		}
	}
	if h.movers == nil {
		return
	}
	note := "An arrow is the average direction of the chosen action's outcomes."
	if h.some(func(t tile) bool {
		return slices.ContainsFunc(t.moves[:], func(m move) bool { return m.made && m.heading == nowhere })
	}) {
		note += " A dot means that they stay put, or cancel out."
	}
	if h.some(func(t tile) bool { return t.moves[0].disputed || t.moves[1].disputed }) {
		note += " Where a cell's states disagree, their commonest move is drawn faint."
	}
	if r.Objective.Bounded {
		note += " These are the moves with " + digits.Of(r.Objective.LastStep, "step") + " left; later ones may differ."
	}
	h.notes = append(h.notes, note)
}

// listing returns a small heat map as a table in plain text, and the size of a large one.
func (m *mosaic) listing() string {
	columns, rows := len(m.x.labels), len(m.y.labels)
	if columns > 12 || rows > defaultRows {
		return fmt.Sprintf("%d by %d cells", columns, rows)
	}
	t := Table{Header: append([]string{m.y.name + `\` + m.x.name}, m.x.labels...)}
	for _, label := range slices.Backward(m.y.labels) {
		t.Rows = append(t.Rows, append([]string{label}, make([]string, columns)...))
	}
	for _, tile := range m.tiles {
		text := cmp.Or(m.number(tile, math.Inf(1)), digits.Interval(tile.span.lower, tile.span.upper, 2))
		if tile.mixed && m.combine == "" {
			text = tile.rangeLabel(2)
		}
		t.Rows[rows-1-tile.row][1+tile.column] = text
	}
	return t.String()
}
