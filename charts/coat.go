package charts

import (
	"fmt"
	"math"
	"slices"

	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver/game"
)

// coat is a series of a mosaic: one kind of thing, on the tiles that have it.
type coat struct {
	key
	kind string
	look option.Map
	// item returns what is drawn on a tile, or nil.
	item func(t tile) any
}

func (c coat) data(tiles []tile) []any {
	data := []any{}
	for _, t := range tiles {
		if item := c.item(t); item != nil {
			data = append(data, item)
		}
	}
	return data
}

// stamp returns a coat of one symbol, through which the tooltip of the tile shows.
func stamp(k key, look option.Map, on func(t tile) bool) coat {
	look = look.Over(option.Map{"symbol": k.icon, "silent": true, "itemStyle": k.itemStyle.Over(option.Map{"opacity": 1})})
	return coat{k, "scatter", look, func(t tile) any {
		if !on(t) {
			return nil
		} else if t.mark == failedMark { // It has no tile to give the tooltip.
			return option.Map{"name": style.Clean(t.tip), "value": []any{t.column, t.row}}
		}
		return []any{t.column, t.row}
	}}
}

// hasLabels reports whether tiles of a size have room for text, which goes below any arrows.
func hasLabels(w, h float64) bool { return w >= 38 && h >= 20 }

func (m *mosaic) labelLook(w, h float64) option.Map {
	look := option.Map{"fontSize": style.SmallSize}
	if m.movers != nil && hasLabels(w, h) {
		look["offset"] = []any{0, math.Round(h / 4)}
	}
	return look
}

func (m *mosaic) values(w, h float64, colours *palette) coat {
	look := option.Map{"label": m.labelLook(w, h)}
	if min(w, h) >= 16 {
		look["itemStyle"] = option.Map{"borderColor": style.Paper, "borderWidth": 1}
	}
	return coat{key{name: "value"}, "heatmap", look, func(t tile) any {
		value := t.span.middle()
		if !finite(value) {
			return nil
		}
		item := option.Map{"name": style.Clean(t.tip), "value": []any{t.column, t.row, colours.datum(value)}}
		if !hasLabels(w, h) {
			return item
		}
		if text := m.label(t, w); text != "" {
			item["label"] = option.Map{"show": true, "formatter": text, "color": colours.ink(value)}
		}
		return item
	}}
}

// offScale draws the tiles that the colour bar has no colour for.
func (m *mosaic) offScale(w, h float64) (coats []coat) {
	side, size := min(w, h), []any{w, h}
	if side >= 16 {
		size = []any{w - 1, h - 1}
	}
	for _, kind := range []offScale{offScaleOf(math.Inf(1)), offScaleOf(math.Inf(-1)), offScaleOf(math.NaN())} {
		look := option.Map{
			"symbol": "rect", "symbolSize": size, "itemStyle": option.Map{"color": kind.colour, "opacity": 1},
			"label": option.Map{"show": side >= 12, "formatter": kind.sign, "color": style.Black, "fontSize": min(side-1, style.TitleSize)}.Over(m.labelLook(w, h)),
		}
		coats = append(coats, coat{kind.key(), "scatter", look, func(t tile) any {
			if t.mark == failedMark || finite(t.span.middle()) || offScaleOf(t.span.middle()) != kind {
				return nil
			}
			item := option.Map{"name": style.Clean(t.tip), "value": []any{t.column, t.row}}
			if t.mixed {
				text := m.label(t, w)
				item["label"] = option.Map{"show": hasLabels(w, h) && text != "", "formatter": text, "fontSize": style.SmallSize}
			}
			return item
		}})
	}
	return coats
}

func (m *mosaic) marks(w, h float64) (coats []coat) {
	side := min(w, h)
	onTile := option.Map{"color": style.White, "borderColor": style.Black, "borderWidth": 1}
	if side >= 16 {
		look := option.Map{"symbolSize": min(side/4, 8), "symbolOffset": []any{min(side/8, 4) + 1 - w/2, min(side/8, 4) + 1 - h/2}}
		coats = append(coats, stamp(key{"mixes states", style.Corner, option.Map{"borderWidth": 0.5}.Over(onTile)}, look, func(t tile) bool { return t.mixed }))
	}
	for mark := noMark + 1; mark < marks; mark++ {
		look := option.Map{"symbolSize": min(max(0.6*side, 5), 14)}
		if whole := mark == sinkMark || mark == avoidedMark || mark == targetMark; whole && hasLabels(w, h) && m.movers != nil {
			look = option.Map{"symbolSize": 0.3 * side, "symbolOffset": []any{0, -math.Round(h / 7)}} // It has the place of an arrow.
		} else if hasLabels(w, h) && mark != failedMark {
			across := w/2 - 8
			if mark >= trueMark {
				across = -across
			}
			look = option.Map{"symbolSize": 11, "symbolOffset": []any{across, 8 - h/2}}
		} else if mark == sinkMark {
			look["symbolSize"] = min(0.45*side, 11)
		} else if mark == targetMark || mark == someTargetMark {
			look["symbolSize"] = min(max(0.8*side, 9), 16)
		}
		c := stamp(mark.key(), look, func(t tile) bool { return t.mark == mark || t.verdict == mark })
		c.look["silent"] = mark != failedMark
		coats = append(coats, c)
	}
	start := key{"initial", frameOf(14), option.Map{"color": style.Red, "borderColor": style.White, "borderWidth": 0.7}}
	look := option.Map{"symbol": frameOf(side + 4), "symbolSize": side + 4}
	return append(coats, stamp(start, look, func(t tile) bool { return t.initial }))
}

// frameOf returns a square outline that is 3 pixels thick at the given size.
func frameOf(size float64) string {
	return fmt.Sprintf("path://M0 0M%[1]g %[1]gM0 0H%[1]gV%[1]gH0ZM3 3V%[2]gH%[2]gV3Z", size, size-3)
}

// mover is a side that has arrows.
type mover struct {
	side game.Player
	name string
}

// arrows draws the moves. Where a tile has both sides', they lie side by side, if there is room.
func (m *mosaic) arrows(w, h float64, colours *palette) (coats []coat) {
	movers, size, lift := m.movers, min(0.85*min(w, h), 22), 0.0
	if hasLabels(w, h) {
		size, lift = min(0.42*h, 20), math.Round(h/7)
	}
	shared := m.some(func(t tile) bool { return t.moves[0].made && t.moves[1].made })
	if shared && w < 18 {
		m.notes = append(m.notes, "There is no room for the moves of "+movers[1].name+"; focus on its states to see them.")
		movers, shared = movers[:1], false
	}
	if shared {
		size = min(size, 0.45*w)
	}
	for i, mover := range movers {
		place := option.Map{"symbolSize": tenths(size), "symbolOffset": []any{0, -lift}}
		if shared {
			place["symbolOffset"] = []any{tenths((float64(i) - 0.5) * (size + 1)), -lift}
		}
		// The first side's arrows take the ink of their tile, and the second's have a colour.
		inkOf := func(t tile) string { return []string{colours.ink(t.span.middle()), style.Orange}[i] }
		type kind struct {
			move
			ink string
		}
		var kinds []kind
		for _, t := range m.everyTile() {
			if k := (kind{t.moves[mover.side], inkOf(t)}); k.made && !slices.Contains(kinds, k) {
				kinds = append(kinds, k)
			}
		}
		entry := key{mover.name + " moves", style.Pointer, option.Map{"color": []string{style.Ink, style.Orange}[i], "opacity": 1}}
		for _, k := range kinds {
			itemStyle := option.Map{"color": k.ink, "opacity": 1, "borderColor": style.Black, "borderWidth": 0.5 * float64(i)}
			if k.disputed {
				itemStyle["opacity"] = 0.5
			}
			look := place.Over(option.Map{"symbol": k.heading.symbol(), "itemStyle": itemStyle})
			coats = append(coats, stamp(entry, look, func(t tile) bool { return t.moves[mover.side] == k.move && inkOf(t) == k.ink }))
		}
	}
	return coats
}
