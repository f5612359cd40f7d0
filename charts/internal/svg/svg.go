// Package svg draws a static picture of an ECharts option, for where scripts
// do not run and for saving.
//
// It reads the very option that the live chart is given, so the two agree and
// a restyling shows in both. Package convert makes the other formats from what
// this one writes, and must be taught any new element or attribute.
package svg

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
)

// Picture is a drawn chart.
type Picture struct {
	// Lacking, if not empty, says why the picture is only a note.
	Lacking    string
	head, body string
	scheme     option.Scheme
}

// Draw draws line, bar, scatter, heat map, pie and graph series. For any other
// chart, the picture is its title and a note that says why. Any rows go below it.
func Draw(chart option.Chart, rows ...[]string) Picture {
	c := &canvas{option: chart.Option, width: chart.Width, height: chart.Height, paper: colour(chart.Option, "backgroundColor", style.Paper)}
	c.path(rect{0, 0, c.width, c.height}.outline(), solid(c.paper))
	reason := undrawable(chart)
	if reason != "" {
		c.text(point{X: c.width / 2, Y: c.height / 2}, reason, fontOf(nil, style.NameSize, style.Muted))
	} else {
		c.drawSeries()
		c.remarkOnSeries()
		c.drawLegend()
		c.drawColourBar()
	}
	c.drawTitle()
	c.drawNotes()
	c.drawRemarks()
	c.drawTable(rows)
	head := fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]s" height="%[2]s" viewBox="0 0 %[1]s %[2]s" role="img" `+
		`font-family="%s" font-size="%d" fill="none" stroke-linejoin="round"><title>%s</title>`,
		num(c.width), num(c.height), style.Font, style.TextSize, escape(chart.Option.Text("title.text", "Chart")))
	return Picture{reason, head, c.String() + "</svg>", chart.Scheme}
}

// String returns the picture in fixed colours, fit for a document.
func (p Picture) String() string {
	body := p.body
	if p.scheme == option.Dark {
		for _, change := range style.Dark() {
			body = strings.ReplaceAll(body, `="`+change[0]+`"`, `="`+change[1]+`"`)
		}
	}
	return p.head + body
}

// Themed returns the picture with a style sheet that turns it dark on a dark
// page. It is meant for an img element, which keeps the style sheet to itself.
func (p Picture) Themed() string {
	if p.scheme != option.FollowPage {
		return p.String()
	}
	var rules strings.Builder
	for _, change := range style.Dark() {
		for _, property := range []string{"fill", "stroke"} {
			if selector := property + `="` + change[0] + `"`; strings.Contains(p.body, selector) {
				fmt.Fprintf(&rules, "[%s]{%s:%s}", selector, property, change[1])
			}
		}
	}
	return p.head + "<style>@media (prefers-color-scheme:dark){" + rules.String() + "}</style>" + p.body
}

func undrawable(chart option.Chart) string {
	if extension := chart.Extension(); extension != "" {
		return "A " + extension + " chart needs an extension of ECharts or a map, which sgnb does not carry."
	}
	for _, series := range chart.Option.Maps("series") {
		t := series.Text("type", "")
		if !slices.Contains([]string{"line", "bar", "scatter", "effectScatter", "heatmap", "pie", "graph"}, t) ||
			chart.Option["dataset"] != nil || series.Text("coordinateSystem", "cartesian2d") != "cartesian2d" {
			return "This " + t + " chart has no static picture. It shows where scripts may run, as in a trusted notebook."
		}
	}
	return ""
}

func (c *canvas) drawSeries() {
	c.drawCartesian()
	for _, series := range c.option.Maps("series") {
		switch series.Text("type", "") {
		case "graph":
			c.drawGraph(series)
		case "pie":
			c.drawPie(series)
		}
	}
	for _, write := range c.labels {
		write()
	}
}

// paletteColour returns the i-th colour of the chart's palette.
func (c *canvas) paletteColour(i int) string {
	palette := c.option.List("color")
	if len(palette) == 0 {
		return style.Series()[i%len(style.Series())]
	}
	return colour(option.Map{"color": palette[i%len(palette)]}, "color", style.Blue)
}

func ownColour(series option.Map) string {
	return colour(series, "itemStyle.color", colour(series, "color", ""))
}

// seriesColours gives each series its own colour or else, as ECharts does, the next of the palette for each new name.
func (c *canvas) seriesColours() []string {
	var colours, names []string
	for i, series := range c.option.Maps("series") {
		own := ownColour(series)
		if name := series.Text("name", fmt.Sprint("\x00", i)); own == "" {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
			own = c.paletteColour(slices.Index(names, name))
		}
		colours = append(colours, own)
	}
	return colours
}
