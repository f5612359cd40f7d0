package charts

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	echarts "github.com/go-echarts/go-echarts/v2/charts"

	"github.com/sgnb/sgnb/charts/internal/web"
	"github.com/sgnb/sgnb/solver"
	"github.com/sgnb/sgnb/solver/game"
)

// ErrCannotDraw is wrapped by the errors that say why a view cannot be made.
var ErrCannotDraw = errors.New("cannot draw")

// View is something that a notebook can display. The views of this package
// may be nil, and give the same output for as long as they are not changed.
type View interface {
	// HTML returns a fragment that works in any page, without a network.
	HTML() string
	// String returns the view as plain text.
	String() string
	// SimpleRender returns the view by MIME type, always with text/plain.
	SimpleRender() map[string]any
}

// ViewOf returns the view of a go-echarts chart, of a gonum matrix or vector,
// or of a value that is a View itself. It reports false for anything else.
func ViewOf(value any) (View, bool) {
	if view, ok := value.(View); ok {
		return view, true
	}
	if v := reflect.ValueOf(value); v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, false
	}
	switch value := value.(type) {
	case Table:
		return &value, true
	case goChart:
		return &ChartView{figure{chart: value}}, true
	case matrix:
		return matrixTable(value), true
	}
	return nil, false
}

// Section is a part of a page. Its heading may be empty.
type Section struct {
	Heading string
	Views   []View
}

// Page returns a self-contained HTML document that shows the sections in
// order. It follows the reader's light or dark theme.
func Page(title string, sections ...Section) string {
	var body strings.Builder
	for _, section := range sections {
		if section.Heading != "" {
			body.WriteString("<h2>" + web.Escape(section.Heading) + "</h2>\n")
		}
		for _, view := range section.Views {
			if view != nil {
				body.WriteString("<figure>" + view.HTML() + "</figure>\n")
			}
		}
	}
	return web.Page(title, body.String())
}

// GraphView is a picture of states and edges.
type GraphView struct{ f figure }

// Chart returns the view's go-echarts chart. Changes to it show in the view.
func (v *GraphView) Chart() *echarts.Graph {
	chart, _ := v.figure().chart.(*echarts.Graph)
	return chart
}

// HTML returns the live chart, with its static picture for where scripts do not run.
func (v *GraphView) HTML() string { return v.figure().html() }

// SVG returns the static picture.
func (v *GraphView) SVG() string { return v.figure().svg() }

// Save writes the static picture to a file, whole or not at all. The extension
// chooses the format: .svg, .png, .pdf, or .tex or .tikz for TikZ to \input.
func (v *GraphView) Save(path string) error { return v.figure().save(path) }

// SaveSVG is Save for SVG alone, which also takes a name without an extension.
func (v *GraphView) SaveSVG(path string) error { return v.figure().saveSVG(path) }

// String describes the picture in plain text.
func (v *GraphView) String() string { return v.figure().plain() }

// SimpleRender returns the view as HTML, SVG, PDF in base64 and plain text, by MIME type.
func (v *GraphView) SimpleRender() map[string]any { return v.figure().render() }

func (v *GraphView) figure() figure {
	if v == nil {
		return figure{}
	}
	return v.f
}

// LineView is a picture of lines and bands on axes.
type LineView struct{ f figure }

// Chart returns the view's go-echarts chart. Changes to it show in the view.
func (v *LineView) Chart() *echarts.Line {
	chart, _ := v.figure().chart.(*echarts.Line)
	return chart
}

// HTML returns the live chart, with its static picture for where scripts do not run.
func (v *LineView) HTML() string { return v.figure().html() }

// SVG returns the static picture.
func (v *LineView) SVG() string { return v.figure().svg() }

// Save writes the static picture to a file, whole or not at all. The extension
// chooses the format: .svg, .png, .pdf, or .tex or .tikz for TikZ to \input.
func (v *LineView) Save(path string) error { return v.figure().save(path) }

// SaveSVG is Save for SVG alone, which also takes a name without an extension.
func (v *LineView) SaveSVG(path string) error { return v.figure().saveSVG(path) }

// String describes the picture in plain text.
func (v *LineView) String() string { return v.figure().plain() }

// SimpleRender returns the view as HTML, SVG, PDF in base64 and plain text, by MIME type.
func (v *LineView) SimpleRender() map[string]any { return v.figure().render() }

func (v *LineView) figure() figure {
	if v == nil {
		return figure{}
	}
	return v.f
}

// HeatMapView is a picture of coloured cells.
type HeatMapView struct{ f figure }

// Chart returns the view's go-echarts chart. Changes to it show in the view.
func (v *HeatMapView) Chart() *echarts.HeatMap {
	chart, _ := v.figure().chart.(*echarts.HeatMap)
	return chart
}

// HTML returns the live chart, with its static picture for where scripts do not run.
func (v *HeatMapView) HTML() string { return v.figure().html() }

// SVG returns the static picture.
func (v *HeatMapView) SVG() string { return v.figure().svg() }

// Save writes the static picture to a file, whole or not at all. The extension
// chooses the format: .svg, .png, .pdf, or .tex or .tikz for TikZ to \input.
func (v *HeatMapView) Save(path string) error { return v.figure().save(path) }

// SaveSVG is Save for SVG alone, which also takes a name without an extension.
func (v *HeatMapView) SaveSVG(path string) error { return v.figure().saveSVG(path) }

// String describes the picture in plain text.
func (v *HeatMapView) String() string { return v.figure().plain() }

// SimpleRender returns the view as HTML, SVG, PDF in base64 and plain text, by MIME type.
func (v *HeatMapView) SimpleRender() map[string]any { return v.figure().render() }

func (v *HeatMapView) figure() figure {
	if v == nil {
		return figure{}
	}
	return v.f
}

// ChartView displays any go-echarts chart; see [ViewOf]. Line, bar, scatter,
// heat map, pie and graph charts have a static picture; for others it is a note.
type ChartView struct{ f figure }

// HTML returns the live chart, with its static picture for where scripts do not run.
func (v *ChartView) HTML() string { return v.figure().html() }

// SVG returns the static picture.
func (v *ChartView) SVG() string { return v.figure().svg() }

// Save writes the static picture to a file, whole or not at all. The extension
// chooses the format: .svg, .png, .pdf, or .tex or .tikz for TikZ to \input.
func (v *ChartView) Save(path string) error { return v.figure().save(path) }

// SaveSVG is Save for SVG alone, which also takes a name without an extension.
func (v *ChartView) SaveSVG(path string) error { return v.figure().saveSVG(path) }

// String describes the picture in plain text.
func (v *ChartView) String() string { return v.figure().plain() }

// SimpleRender returns the view as HTML, SVG, PDF in base64 and plain text, by MIME type.
func (v *ChartView) SimpleRender() map[string]any { return v.figure().render() }

func (v *ChartView) figure() figure {
	if v == nil {
		return figure{}
	}
	return v.f
}

func cannotDraw(what, format string, args ...any) error {
	return fmt.Errorf("%w %s: %s", ErrCannotDraw, what, fmt.Sprintf(format, args...))
}

func checkStates(what string, g *game.Game, states []int) error {
	if g == nil || g.NumStates() == 0 {
		return cannotDraw(what, "there is no game")
	}
	for _, s := range states {
		if s < 0 || s >= g.NumStates() {
			return cannotDraw(what, "there is no state %d; the game's states are 0 to %d", s, g.NumStates()-1)
		}
	}
	return nil
}

func checkResult(what string, r *solver.Result, states []int) error {
	if r == nil {
		return cannotDraw(what, "there is no result")
	}
	if err := checkStates(what, r.Game, states); err != nil {
		return err
	}
	if n := r.Game.NumStates(); len(r.Lower) != n || r.Upper != nil && len(r.Upper) != n || r.Rational != nil && len(r.Rational) != n {
		return cannotDraw(what, "the result does not have a value for each state of its game")
	}
	return nil
}

func checkTrace(what string, r *solver.Result, states []int) error {
	if err := checkResult(what, r, states); err != nil {
		return err
	}
	if r.Trace == nil || len(r.Trace.Steps) == 0 || len(r.Trace.States) == 0 {
		return cannotDraw(what, "the run of %s recorded no trace; solve again with one", r.Settings.Method)
	}
	n := len(r.Trace.States)
	for _, step := range r.Trace.Steps {
		if len(step.Lower) != n || (step.Upper == nil) != (r.Upper == nil) || step.Upper != nil && len(step.Upper) != n ||
			step.Exit != nil && len(step.Exit) != n || step.Delayed != nil && len(step.Delayed) != n || step.Lines != nil && len(step.Lines) != n {
			return cannotDraw(what, "iteration %d of the trace does not cover the trace's states", step.Iteration)
		}
	}
	return checkStates(what, r.Game, r.Trace.States)
}
