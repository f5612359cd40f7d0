// Package convert turns a picture of package svg into PNG, PDF or TikZ, so that one renderer feeds them all.
// It reads only the little of SVG which that package writes, and reports anything else.
//
// gonum/plot's canvases would not do: they cannot clip, and they link a dozen fonts into every notebook cell.
package convert

import (
	"encoding/xml"
	"errors"
	"fmt"
	"image/color"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/layout"
	"github.com/sgnb/sgnb/charts/internal/style"
)

type point = layout.Point

const (
	// longestSide, in pixels, keeps lengths within what TeX and PDF allow.
	longestSide = 12_000
	// pointsPerPixel gives a picture the size that its SVG has.
	pointsPerPixel = 0.75
	haloWidth      = 3
	// slant is how far italics lean, as a share of their height.
	slant = 0.2
)

// scene is a picture in pixels, with y growing downward.
type scene struct {
	size   point
	layers []layer
}

// A layer's elements are shapes and labels. If it is clipped, they show only from one corner to the other.
type layer struct {
	elements []any
	clipped  bool
	from, to point
}

// A shape is filled and then outlined. A transparent colour stands for none.
type shape struct {
	outline      []segment
	fill, stroke color.NRGBA
	width        float64
	dashes       []float64
}

// A label is one line of text. The share anchor of it lies before at, which is on its baseline.
type label struct {
	text         string
	at           point
	size, anchor float64
	// degrees turn it anticlockwise about at.
	degrees      float64
	bold, italic bool
	fill, halo   color.NRGBA
}

// attributes are those of one element. Reading one removes it, so that what is left is what was not understood.
type attributes map[string]string

func (a attributes) take(name string) string {
	defer delete(a, name)
	return a[name]
}

func (a attributes) number(name string, fallback float64) float64 {
	if x, err := strconv.ParseFloat(a.take(name), 64); err == nil && !math.IsNaN(x) {
		return min(max(x, -1e6), 1e6)
	}
	return fallback
}

func (a attributes) point(x, y string) point { return point{X: a.number(x, 0), Y: a.number(y, 0)} }

func read(svg string) (scene, error) {
	var s scene
	var open xml.StartElement
	var text string
	decoder := xml.NewDecoder(strings.NewReader(svg))
	for {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return s, nil
		}
		switch token := token.(type) {
		case xml.StartElement:
			if open, text = token, ""; token.Name.Local == "svg" {
				err = s.begin(attributesOf(token))
			}
		case xml.CharData:
			text += string(token)
		case xml.EndElement:
			err = s.add(token.Name.Local, attributesOf(open), text)
		}
		if err != nil {
			return s, err
		}
	}
}

func attributesOf(element xml.StartElement) attributes {
	a := attributes{}
	for _, attribute := range element.Attr {
		a[attribute.Name.Local] = attribute.Value
	}
	return a
}

// begin starts the picture, or a nested one, which clips.
func (s *scene) begin(a attributes) error {
	from, size := a.point("x", "y"), a.point("width", "height")
	if s.layers == nil {
		if s.size = size; min(size.X, size.Y) < 1 || max(size.X, size.Y) > longestSide {
			return fmt.Errorf("it is %g by %g pixels, and each side must be from 1 to %d", size.X, size.Y, longestSide)
		}
	}
	s.layers = append(s.layers, layer{clipped: s.layers != nil, from: s.clamp(from), to: s.clamp(from.Add(size))})
	return nil
}

func (s *scene) add(name string, a attributes, text string) error {
	var element any
	switch name {
	case "svg":
		s.layers = append(s.layers, layer{})
		return nil
	case "title", "g":
		return nil
	case "circle":
		centre, r := a.point("cx", "cy"), a.number("r", 0)
		a["d"] = fmt.Sprintf("M%g %ga%[3]g %[3]g 0 0 1 %[4]g 0a%[3]g %[3]g 0 0 1 -%[4]g 0z", centre.X-r, centre.Y, r, 2*r)
		fallthrough
	case "path":
		element = s.shape(a)
	case "text":
		l := labelOf(a, text)
		if l.at != s.clamp(l.at) || l.size <= 0 {
			return nil
		}
		element = l
	default:
		return fmt.Errorf("the element %s is only for SVG", name)
	}
	for unread, value := range a {
		return fmt.Errorf("%s=%q is only for SVG", unread, value)
	}
	top := &s.layers[len(s.layers)-1]
	top.elements = append(top.elements, element)
	return nil
}

// colour reads a colour, and leaves one that it does not know.
func (a attributes) colour(name string, opacity float64) color.NRGBA {
	c, ok := parseColour(a[name])
	if ok {
		delete(a, name)
	}
	c.A = uint8(math.Round(float64(c.A) * min(max(opacity, 0), 1)))
	return c
}

func (s *scene) shape(a attributes) shape {
	m := [6]float64{1, 0, 0, 1, 0, 0}
	if _, err := fmt.Sscanf(a["transform"], "matrix(%g %g %g %g %g %g)", &m[0], &m[1], &m[2], &m[3], &m[4], &m[5]); err == nil {
		delete(a, "transform")
	}
	outline := parseOutline(a.take("d"))
	for i := range outline {
		for k, p := range outline[i].points {
			outline[i].points[k] = point{X: m[0]*p.X + m[2]*p.Y + m[4], Y: m[1]*p.X + m[3]*p.Y + m[5]}
		}
	}
	scale, opacity := math.Sqrt(math.Abs(m[0]*m[3]-m[1]*m[2])), a.number("opacity", 1)
	drawn := shape{outline: s.confine(outline), fill: a.colour("fill", opacity), stroke: a.colour("stroke", opacity), width: min(scale*a.number("stroke-width", 1), margin)}
	for word := range strings.FieldsSeq(a.take("stroke-dasharray")) {
		length, _ := strconv.ParseFloat(word, 64)
		drawn.dashes = append(drawn.dashes, min(max(scale*length, 0.1), margin))
	}
	if len(drawn.dashes) == 1 {
		drawn.dashes = append(drawn.dashes, drawn.dashes[0])
	}
	return drawn
}

func labelOf(a attributes, text string) label {
	l := label{
		text: strings.Join(strings.Fields(text), " "), at: a.point("x", "y"), size: min(a.number("font-size", style.TextSize), margin),
		anchor: map[string]float64{"middle": 0.5, "end": 1}[a.take("text-anchor")],
		bold:   a.take("font-weight") != "", italic: a.take("font-style") != "", fill: a.colour("fill", 1), halo: a.colour("stroke", 1),
	}
	var clockwise float64
	var pivot point
	if _, err := fmt.Sscanf(a["transform"], "rotate(%g %g %g)", &clockwise, &pivot.X, &pivot.Y); err == nil {
		l.at, l.degrees = pivot.Add(turn(l.at.Sub(pivot), clockwise*math.Pi/180)), math.Mod(-clockwise, 360)
		delete(a, "transform")
	}
	for _, fixed := range []string{"font-family", "stroke-width", "paint-order"} {
		delete(a, fixed)
	}
	return l
}

// turn turns p about the origin, clockwise on the page.
func turn(p point, radians float64) point {
	sin, cos := math.Sincos(radians)
	return point{X: cos*p.X - sin*p.Y, Y: sin*p.X + cos*p.Y}
}
