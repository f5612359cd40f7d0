package sgnb

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/sgnb/sgnb/charts"
	"github.com/sgnb/sgnb/sgnb/internal/format"
	"github.com/sgnb/sgnb/sgnb/internal/prism"
	"github.com/sgnb/sgnb/sgnb/internal/query"
	"github.com/sgnb/sgnb/solver"
)

var errNoSweep = errors.New("there is no sweep: look at the error of the call that should have made it")

// SweepResult holds the points of a sweep. As the last value of a cell it shows
// a heat map for one property over two parameters, and otherwise its Bands.
type SweepResult struct {
	// Parameters names X and, if there are two, Y.
	Parameters []string
	// Points is in the order of the values given. The property changes fastest, and then Y.
	Points []SweepPoint

	// properties counts the points of each setting.
	properties int
	band       *charts.LineView
	heatMap    *charts.HeatMapView
}

// SweepPoint is the answer to one property for one setting of the parameters.
type SweepPoint struct {
	X, Y float64
	// Bounds are those of the initial state.
	Bounds Bounds
	Status solver.Status
	// Verdict is empty unless the property has a threshold.
	Verdict Verdict
	// Warnings are those of the point's model and of its result.
	Warnings []string
	// Err says why the point failed. Its bounds are then NaN.
	Err error

	// Property is empty in a sweep of games.
	Property Property
	// Size is that of the point's model.
	Size       Size
	Iterations int
	// BuildTime is shared by the properties of one setting.
	BuildTime, SolveTime time.Duration

	measure   solver.Measure
	precision float64
}

func (p *SweepPoint) record(r *Result) {
	p.Bounds, p.Status, p.Verdict, p.Warnings = r.Bounds(), r.Status(), r.Verdict(), r.allWarnings()
	p.Size, p.Iterations, p.SolveTime = (&Model{game: r.game}).Size(), r.Iterations(), r.Duration()
	p.measure, p.precision = r.raw.Objective.Measure, r.precision()
	if p.Bounds.Lower < 0 {
		p.measure = query.Computed // The charts take such a reward as any number.
	}
}

func (p *SweepPoint) drawn() charts.SweepPoint {
	point := charts.SweepPoint{Lower: p.Bounds.Lower, Upper: p.Bounds.Upper, Unconverged: p.Status != solver.Converged, Verdict: string(p.Verdict), Err: p.Err}
	if math.IsNaN(p.Bounds.Upper) && !math.IsNaN(p.Bounds.Value) {
		point.Lower, point.NoUpper, point.NoLower, point.Unconverged = p.Bounds.Value, true, math.IsNaN(p.Bounds.Lower), p.Status != solver.Unverified
	}
	return point
}

func (p Property) label() string { return cmp.Or(p.Name, p.Text) }

// setting writes the value of each parameter at a point.
func (s *SweepResult) setting(p SweepPoint) []string {
	x, _ := prism.ConstantText(p.X)
	y, _ := prism.ConstantText(p.Y)
	return []string{x, y}[:min(len(s.Parameters), 2)]
}

func (s *SweepResult) draw(c *config) (err error) {
	curves := make([]charts.SweepCurve, len(s.Points)/len(c.axes[0].Values))
	properties, settings := s.properties, len(curves)/s.properties
	measures := make([]solver.Measure, properties)
	var points []charts.SweepPoint
	var warnings []string
	for i, p := range s.Points {
		measures[i%properties] = max(measures[i%properties], p.measure)
		points, warnings = append(points, p.drawn()), append(warnings, p.Warnings...)
	}
	for i, p := range s.Points {
		// The curves of one property are neighbours.
		curve := &curves[i%properties*settings+i/properties%settings]
		if curve.Points = append(curve.Points, points[i]); i >= len(curves) {
			continue
		}
		var name []string
		if properties > 1 {
			name = append(name, p.Property.label())
		}
		if len(c.axes) == 2 {
			name = append(name, s.Parameters[1]+" = "+s.setting(p)[1])
		}
		curve.Name, curve.Measure = strings.Join(name, ", "), measures[i%properties]
	}
	o := charts.SweepOptions{Title: c.title, Notes: warningNotes(warnings), Measure: measures[0]}
	if len(c.axes) == 2 && properties == 1 {
		if s.heatMap, err = charts.SweepHeatMap(c.axes[0], c.axes[1], points, o); err != nil {
			return err
		}
	}
	s.band, err = charts.SweepBands(c.axes[0], curves, o)
	return err
}

// Band is Bands for a sweep over one parameter. It is nil for two.
func (s *SweepResult) Band() *charts.LineView {
	if s == nil || len(s.Parameters) != 1 {
		return nil
	}
	return s.band
}

// Bands returns the chart, to restyle or save, that has the first parameter along its
// axis, and a band for each property and for each value of a second parameter.
func (s *SweepResult) Bands() *charts.LineView {
	if s == nil {
		return nil
	}
	return s.band
}

// HeatMap returns the chart of one property over two parameters, to restyle or save. Otherwise it is nil.
func (s *SweepResult) HeatMap() *charts.HeatMapView {
	if s == nil {
		return nil
	}
	return s.heatMap
}

// Table lists the points, with a row for each setting of the parameters and a column for each property.
func (s *SweepResult) Table() *charts.Table {
	if s.Bands() == nil {
		return nil
	}
	t := &charts.Table{Header: slices.Clone(s.Parameters), MaxRows: -1}
	for points := range slices.Chunk(s.Points, s.properties) {
		row := s.setting(points[0])
		for _, p := range points {
			if row = append(row, p.text()); len(t.Rows) == 0 {
				t.Header = append(t.Header, cmp.Or(p.Property.label(), "value"))
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (p *SweepPoint) text() string {
	text := p.Bounds.text(p.precision)
	switch {
	case p.Err != nil:
		return "failed"
	case p.Verdict != "":
		return string(p.Verdict)
	case p.Status != solver.Converged:
		return text + " (" + string(p.Status) + ")"
	}
	return text
}

// Save writes a file, whole or not at all. A .csv has a row for each point, with its bounds
// in full. Any other extension is that of a picture of the chart; see charts.LineView.Save.
func (s *SweepResult) Save(path string) error {
	switch {
	case s.Bands() == nil || format.Of(path).Extensions != nil:
		return save(path, s.content)
	case s.heatMap != nil:
		return s.heatMap.Save(path)
	}
	return s.band.Save(path)
}

// Write writes the points in the format "csv".
func (s *SweepResult) Write(w io.Writer, format string) error { return write(w, format, s.content) }

func (s *SweepResult) content() (format.Content, error) {
	if s.Bands() == nil {
		return nil, errNoSweep
	}
	sweep := &format.Sweep{Parameters: s.Parameters}
	for _, p := range s.Points {
		sweep.Points = append(sweep.Points, format.SweepPoint{
			Setting: s.setting(p), Property: p.Property.label(), Value: p.Bounds.Value, Lower: p.Bounds.Lower, Upper: p.Bounds.Upper,
			Verdict: string(p.Verdict), Status: string(p.Status), States: p.Size.States, Err: p.Err,
		})
	}
	return sweep, nil
}

func (s *SweepResult) display() charts.View {
	switch {
	case s.HeatMap() != nil:
		return s.heatMap
	case s.Bands() != nil:
		return s.band
	}
	return plainView("no sweep")
}

// String sums the sweep up as text.
func (s *SweepResult) String() string { return s.display().String() }

// HTML returns the chart as HTML that stands alone.
func (s *SweepResult) HTML() string { return s.display().HTML() }

// SimpleRender returns the chart by MIME type.
func (s *SweepResult) SimpleRender() map[string]any { return s.display().SimpleRender() }
