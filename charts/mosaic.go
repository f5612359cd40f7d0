package charts

import (
	"cmp"
	"math"
	"slices"
	"strings"

	echarts "github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
)

// mosaic is a heat map on its way to becoming a chart.
type mosaic struct {
	sheet
	x, y     categories
	tiles    []tile
	quantity quantity
	// square asks for square tiles, as on a map.
	square bool
	// combine is what the user asked mixed tiles to show, and scale the ends of the colour bar; both may be zero.
	combine Combine
	scale   [2]float64
	// movers are the sides that have arrows.
	movers []mover
	// layers, if any, are the stops of the slider of that name. The opening one has the mosaic's tiles and subtitle.
	layers  []layer
	slider  string
	opening int
	// slid holds the tiles of all the layers.
	slid []tile
}

type layer struct {
	stop, caption string
	tiles         []tile
}

// everyTile returns the tiles at all stops of the slider.
func (m *mosaic) everyTile() []tile {
	if m.slid == nil {
		return m.tiles
	}
	return m.slid
}

func (m *mosaic) some(is func(t tile) bool) bool { return slices.ContainsFunc(m.everyTile(), is) }

type categories struct {
	name   string
	labels []string
}

func (c categories) labelWidth() float64 {
	width := 0.0
	for _, label := range c.labels {
		width = max(width, style.Width(label, style.TextSize))
	}
	return math.Ceil(width)
}

// look labels every tile that has room, or else every second, fifth, tenth and so on.
func (c categories) look(room, side, nameGap float64) option.Map {
	every := 1
	for i := 0; float64(every)*side < room; i++ {
		every = []int{2, 5, 10}[i%3] * int(math.Pow10(i/3))
	}
	return option.Map{
		"type": "category", "data": c.labels, "axisLine": option.Map{"show": false},
		"axisLabel": option.Map{"interval": every - 1}, "axisTick": option.Map{"alignWithLabel": true},
	}.Over(axisLook(nameGap))
}

// spans returns the bounds of the tiles that have any, at all stops of the slider.
func (m *mosaic) spans() (all []span) {
	for _, t := range m.everyTile() {
		if t.mark != failedMark {
			all = append(all, t.span)
		}
	}
	return all
}

func (m *mosaic) tileSize() (w, h float64) {
	columns, rows := float64(len(m.x.labels)), float64(len(m.y.labels))
	w, h = min(620/columns, 56), min(460/rows, 56)
	if m.square {
		h = min(w, 590/rows)
		w = h
	}
	if min(w, h) >= 2 {
		w, h = math.Floor(w), math.Floor(h)
	}
	return w, h
}

func (m *mosaic) chart() *echarts.HeatMap {
	columns, rows := float64(len(m.x.labels)), float64(len(m.y.labels))
	w, h := m.tileSize()
	colours := fittedPalette(m.quantity, m.spans(), m.scale)
	if m.some(func(t tile) bool { return t.mixed }) {
		colours.name = string(cmp.Or(m.combine, Mean))
	}
	m.notes = append(m.notes, colours.notes()...)
	coats := slices.DeleteFunc(slices.Concat(m.offScale(w, h), m.arrows(w, h, colours), m.marks(w, h)), func(c coat) bool {
		return !m.some(func(t tile) bool { return c.item(t) != nil })
	})
	coats = slices.Insert(coats, 0, m.values(w, h, colours))
	chart := echarts.NewHeatMap()
	var looks []any
	for _, c := range coats {
		chart.MultiSeries = append(chart.MultiSeries, echarts.SingleSeries{Name: c.name, Type: c.kind, Data: c.data(m.tiles)})
		looks = append(looks, c.look.Over(option.Map{"progressive": 0, "emphasis": option.Map{"disabled": true}}))
		if c.icon != "" && !slices.ContainsFunc(m.keys, func(k key) bool { return k.name == c.name }) {
			m.keys = append(m.keys, c.key)
		}
	}
	nameGap := m.y.labelWidth() + 16
	left := margin + style.TextSize + nameGap
	used := left + w*columns + barReserve + margin
	m.width = math.Ceil(max(used, min(1.1*style.Width(m.title, style.TitleSize)+2*margin, plotWidth), 480))
	slack := math.Floor((m.width - used) / 2)
	height := max(h*rows+axisDepth, 120)
	chart.XAxisList = []opts.XAxis{{Name: style.Shorten(m.x.name, style.TextSize, 300)}}
	chart.YAxisList = []opts.YAxis{{Name: style.Shorten(m.y.name, style.TextSize, 300)}}
	low, high := colours.ends()
	own, subtitle := option.Map{"namesAreTips": true}, m.subtitle
	if len(m.layers) > 1 {
		own["frames"], own["frame"], own["slider"] = m.frames(coats), m.opening, m.slider
	}
	m.dress(&chart.BaseConfiguration, height, option.Map{
		"sgnb":  own,
		"grid":  []any{option.Map{"left": slack + left, "top": m.top(), "width": w * columns, "height": h * rows}},
		"xAxis": []any{m.x.look(m.x.labelWidth()+10, w, 28)}, "yAxis": []any{m.y.look(style.LineHeight+6, h, nameGap)},
		"visualMap": []any{option.Map{"min": colours.datum(low), "max": colours.datum(high), "seriesIndex": 0, "right": slack + margin}.
			Over(colours.bar(m.sheet, h*rows+15))},
		"series": looks,
	})
	m.subtitle = subtitle
	chart.Subtitle = strings.Join(m.wrap(subtitle, style.TextSize), "\n")
	return chart
}

// frames returns the stops of the slider, and makes the tallest caption the subtitle, for the sheet to leave room.
func (m *mosaic) frames(coats []coat) (frames []frame) {
	for _, l := range m.layers {
		lines := m.wrap(l.caption, style.TextSize)
		if len(lines) > len(m.wrap(m.subtitle, style.TextSize)) {
			m.subtitle = l.caption
		}
		f := frame{Stop: l.stop, Caption: strings.Join(lines, "\n")}
		for _, c := range coats {
			f.Data = append(f.Data, c.data(l.tiles))
		}
		frames = append(frames, f)
	}
	return frames
}
