package convert

import (
	"image/png"
	"math"
	"strings"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font/sfnt"
)

// PNG returns the picture with three dots to a pixel, which is 288 to an inch, or fewer if it is huge.
func PNG(svg string) (string, error) {
	const mostDots = 40e6
	s, err := read(svg)
	if err != nil {
		return "", err
	}
	scale := min(3, math.Sqrt(mostDots/s.size.X/s.size.Y))
	r := raster{gg.NewContext(max(int(s.size.X*scale), 1), max(int(s.size.Y*scale), 1)), scale}
	r.Scale(scale, scale)
	r.SetLineCap(gg.LineCapButt)
	for _, layer := range s.layers {
		if r.ResetClip(); layer.clipped {
			r.DrawRectangle(layer.from.X, layer.from.Y, layer.to.X-layer.from.X, layer.to.Y-layer.from.Y)
			r.Clip()
		}
		for _, element := range layer.elements {
			switch element := element.(type) {
			case shape:
				r.shape(element)
			case label:
				outline := element.outline()
				r.shape(shape{outline: outline, stroke: element.halo, width: haloWidth})
				r.shape(shape{outline: outline, fill: element.fill})
			}
		}
	}
	var file strings.Builder
	err = png.Encode(&file, r.Image())
	return file.String(), err
}

type raster struct {
	*gg.Context
	scale float64
}

func (r raster) shape(s shape) {
	for _, next := range s.outline {
		switch p := next.points; next.kind {
		case 'M':
			r.MoveTo(p[0].X, p[0].Y)
		case 'L':
			r.LineTo(p[0].X, p[0].Y)
		case 'C':
			r.CubicTo(p[0].X, p[0].Y, p[1].X, p[1].Y, p[2].X, p[2].Y)
		case 'Z':
			r.ClosePath()
		}
	}
	if s.fill.A > 0 {
		r.SetColor(s.fill)
		r.FillPreserve()
	}
	if s.stroke.A > 0 {
		// gg scales points, but not widths or dashes.
		var dashes []float64
		for _, length := range s.dashes {
			dashes = append(dashes, length*r.scale)
		}
		r.SetDash(dashes...)
		r.SetLineWidth(s.width * r.scale)
		r.SetColor(s.stroke)
		r.StrokePreserve()
	}
	r.ClearPath()
}

// outline returns the outlines of a label's glyphs, in their places.
func (l label) outline() []segment {
	set := l.set()
	var outline []segment
	var at point
	for i, r := range set.runes {
		parts, _ := set.glyph(r)
		for _, part := range parts {
			place := func(k int) point {
				p := point{X: float64(part.Args[k].X), Y: float64(part.Args[k].Y)}.Times(l.size / float64(glyphSize))
				if p.X += set.offsets[i] - l.anchor*set.width; l.italic {
					p.X -= slant * p.Y
				}
				return l.at.Add(turn(p, -l.degrees*math.Pi/180))
			}
			next := segment{'L', []point{place(0)}}
			switch part.Op {
			case sfnt.SegmentOpMoveTo:
				next.kind = 'M'
			case sfnt.SegmentOpQuadTo: // TrueType has no other curves.
				next = segment{'C', cubic(at, place(0), place(1))}
			}
			outline, at = append(outline, next), next.points[len(next.points)-1]
		}
	}
	return outline
}
