package charts

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	echarts "github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
	"github.com/go-echarts/go-echarts/v2/render"

	"github.com/sgnb/sgnb/charts/internal/convert"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/charts/internal/svg"
	"github.com/sgnb/sgnb/charts/internal/web"
)

// goChart is what all go-echarts charts have in common.
type goChart interface {
	Validate()
	JSON() map[string]any
	GetAssets() opts.Assets
}

// The size that go-echarts gives a chart whose size was not set.
const defaultWidth, defaultHeight = 900, 500

// figure displays a chart as it is at that moment, so that restyling shows.
type figure struct {
	chart goChart
	// text stands in for the picture, under its title, where there is only plain text.
	text string
	// table, if not nil, goes below the picture.
	table *Table
}

// read returns the chart in the form that both renderers draw.
func (f figure) read() (chart option.Chart, err error) {
	if f.chart == nil {
		return chart, errors.New("there is no chart")
	}
	// go-echarts panics on some incomplete charts.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("go-echarts failed: %v", cause)
		}
	}()
	f.chart.Validate()
	if chart.Option, err = option.Of(f.chart.JSON()); err != nil {
		return chart, err
	}
	base := baseOf(f.chart)
	width, height := pixels(base.Initialization.Width, defaultWidth), pixels(base.Initialization.Height, defaultHeight)
	chart.Width, chart.Height = width, height
	// Setting any initialization option resets the size, which is not meant as a change to it.
	if width == defaultWidth && height == defaultHeight {
		chart.Width, chart.Height = chart.Option.Number("sgnb.width", width), chart.Option.Number("sgnb.height", height)
	}
	switch background := base.Initialization.BackgroundColor; {
	case style.IsDark(background):
		chart.Scheme = option.Dark
	case background != "" && background != "transparent":
		chart.Scheme = option.Light
	case base.Theme == "dark":
		chart.Scheme, chart.Option["backgroundColor"] = option.Dark, style.Dark()[0][1]
	}
	chart.Scripts = scriptsOf(base)
	return chart, nil
}

func baseOf(chart goChart) *echarts.BaseConfiguration {
	base := reflect.Indirect(reflect.ValueOf(chart)).FieldByName("BaseConfiguration").Interface().(echarts.BaseConfiguration)
	return &base
}

func pixels(length string, fallback float64) float64 {
	if n, ok := option.AsLength(length, fallback); ok && n >= 1 {
		return n
	}
	return fallback
}

// scriptsOf returns the listeners and functions that the user added to a chart.
func scriptsOf(base *echarts.BaseConfiguration) []string {
	source := strings.NewReplacer(option.FunctionMarker, "", render.EchartsInstancePlaceholder, "chart")
	var scripts []string
	for _, listener := range base.EventListeners {
		query := ""
		if listener.Query != "" {
			query = source.Replace(string(listener.Query)) + ", "
		}
		scripts = append(scripts, "chart.on("+strconv.Quote(listener.EventName)+", "+query+source.Replace(string(listener.Handler))+")")
	}
	for _, fn := range base.Fns {
		scripts = append(scripts, source.Replace(string(fn)))
	}
	return scripts
}

// render adds a PDF to the forms for a screen. Without one, nbconvert needs Inkscape to make a document.
func (f figure) render() map[string]any {
	forms := f.screenForms()
	picture := forms["image/svg+xml"].(string)
	if f.table != nil {
		if chart, err := f.read(); err == nil {
			picture = svg.Draw(chart, f.table.grid().lines()...).String()
		}
	}
	if pdf, err := convert.PDF(picture); err == nil {
		forms["application/pdf"] = base64.StdEncoding.EncodeToString([]byte(pdf))
	}
	return forms
}

func (f figure) screenForms() map[string]any {
	chart, err := f.read()
	if err != nil {
		return renderFailure(err)
	}
	picture := svg.Draw(chart)
	text := f.describe(chart)
	heading, _, _ := strings.Cut(text, "\n")
	html := web.Picture(picture.Themed(), heading, chart.Width)
	if chart.Extension() == "" {
		if html, err = web.Live(chart, html); err != nil {
			return renderFailure(err)
		}
	}
	if f.table != nil {
		html += `<div style="margin-left:16px">` + f.table.HTML() + "</div>"
	}
	return map[string]any{"text/html": html, "image/svg+xml": picture.String(), "text/plain": text}
}

func renderFailure(cause error) map[string]any {
	text := "Nothing to show: " + cause.Error()
	notice := option.Chart{Width: style.Width(text, style.NameSize) + 30, Height: 26, Option: option.Map{
		"title": option.Map{"text": text, "textStyle": option.Map{"fontSize": float64(style.NameSize), "fontWeight": "normal"}},
	}}
	return map[string]any{"text/html": "<p>" + web.Escape(text) + "</p>", "image/svg+xml": svg.Draw(notice).String(), "text/plain": text}
}

func (f figure) describe(chart option.Chart) string {
	title := cmp.Or(chart.Option.Text("title.text", ""), strings.TrimSpace(strings.Join(chart.SeriesTypes(), " and ")+" chart"))
	lines := []string{style.Clean(strings.ReplaceAll(title, style.Joiner, ""))}
	if chart.Extension() != "" {
		lines = append(lines, svg.Draw(chart).Lacking)
	}
	if f.text != "" {
		lines = append(lines, f.text)
	}
	if f.table != nil {
		lines = append(lines, f.table.String())
	}
	return strings.Join(lines, "\n")
}

func (f figure) html() string { return f.screenForms()["text/html"].(string) }

func (f figure) svg() string { return f.screenForms()["image/svg+xml"].(string) }

func (f figure) plain() string {
	chart, err := f.read()
	if err != nil {
		return renderFailure(err)["text/plain"].(string)
	}
	return f.describe(chart)
}
