package convert

import (
	"bytes"
	"image/color"
	"math"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
)

// PDF returns the picture as one page of its own size. Its text is text, and the glyphs that it uses are embedded.
func PDF(svg string) (string, error) { return pdf(svg, false) }

// LightPDF is PDF for every output of a notebook. It is a fraction of the
// size and the time, since it leaves text in ASCII to the reader's Helvetica.
func LightPDF(svg string) (string, error) { return pdf(svg, true) }

func pdf(svg string, light bool) (string, error) {
	s, err := read(svg)
	if err != nil {
		return "", err
	}
	size := s.size.Times(pointsPerPixel)
	d := &document{Fpdf: fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: size.X, Ht: size.Y}}), alpha: 255, light: light}
	// The same picture gives the same bytes.
	d.SetCatalogSort(true)
	d.SetCreationDate(time.Unix(0, 0).UTC())
	d.SetModificationDate(time.Unix(0, 0).UTC())
	d.SetLineJoinStyle("round")
	d.AddPage()
	d.TransformBegin()
	d.TransformScaleXY(100*pointsPerPixel, 0, 0)
	for _, layer := range s.layers {
		if layer.clipped {
			d.setAlpha(color.NRGBA{A: 255})
			d.ClipRect(layer.from.X, layer.from.Y, layer.to.X-layer.from.X, layer.to.Y-layer.from.Y, false)
		}
		for _, element := range layer.elements {
			switch element := element.(type) {
			case shape:
				d.shape(element)
			case label:
				d.label(element)
			}
		}
		if layer.clipped {
			d.ClipEnd()
			d.alpha = 255
		}
	}
	d.TransformEnd()
	var file strings.Builder
	err = d.Output(&file)
	return file.String(), err
}

type document struct {
	*fpdf.Fpdf
	alpha uint8
	light bool
}

func (d *document) setAlpha(c color.NRGBA) {
	if c.A != d.alpha {
		d.alpha = c.A
		d.SetAlpha(float64(c.A)/255, "Normal")
	}
}

func (d *document) setFill(c color.NRGBA) {
	d.setAlpha(c)
	d.SetFillColor(int(c.R), int(c.G), int(c.B))
	d.SetTextColor(int(c.R), int(c.G), int(c.B))
}

func (d *document) setStroke(c color.NRGBA, width float64, dashes []float64) {
	d.setAlpha(c)
	d.SetDrawColor(int(c.R), int(c.G), int(c.B))
	d.SetLineWidth(width)
	d.SetDashPattern(dashes, 0)
}

func (d *document) shape(s shape) {
	if s.fill.A > 0 {
		d.setFill(s.fill)
	}
	if s.fill.A > 0 && s.fill.A != s.stroke.A {
		d.paint(s.outline, "F")
	}
	if s.stroke.A > 0 {
		d.setStroke(s.stroke, s.width, s.dashes)
		if s.fill.A == s.stroke.A {
			d.paint(s.outline, "FD")
		} else {
			d.paint(s.outline, "D")
		}
	}
}

func (d *document) paint(outline []segment, how string) {
	for _, next := range outline {
		switch p := next.points; next.kind {
		case 'M':
			d.MoveTo(p[0].X, p[0].Y)
		case 'L':
			d.LineTo(p[0].X, p[0].Y)
		case 'C':
			d.CurveBezierCubicTo(p[0].X, p[0].Y, p[1].X, p[1].Y, p[2].X, p[2].Y)
		case 'Z':
			d.ClosePath()
		}
	}
	d.DrawPath(how)
}

func (d *document) label(l label) {
	set := l.set()
	if d.light && len(set.text) == len(set.glyphs) {
		d.SetFont("Helvetica", map[bool]string{true: "B"}[l.bold], l.size)
	} else {
		if d.GetFontDesc(set.name, "").Ascent == 0 {
			d.AddUTF8FontFromBytes(set.name, "", bytes.Clone(set.file)) // fpdf writes to it.
		}
		d.SetFont(set.name, "", l.size)
	}
	d.setFill(l.fill)
	d.TransformBegin()
	if l.degrees != 0 {
		d.TransformRotate(l.degrees, l.at.X, l.at.Y)
	}
	if l.italic {
		d.TransformSkewX(math.Atan(slant)*180/math.Pi, l.at.X, l.at.Y)
	}
	write := func() { d.Text(l.at.X-l.anchor*set.width, l.at.Y, set.text) }
	if l.halo.A > 0 {
		const filled, outlined = 0, 1
		d.setStroke(l.halo, haloWidth, nil)
		d.SetTextRenderingMode(outlined)
		write()
		d.SetTextRenderingMode(filled)
		d.setAlpha(l.fill)
	}
	write()
	d.TransformEnd()
}
