package convert

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"hash/crc32"
	"image/color"
	"maps"
	"math"
	"slices"
	"strings"
)

// PDF returns the picture as one page of its own size. Its text is text, and the glyphs that it uses are embedded.
//
// Every chart of a notebook comes this way. fpdf took several times as long, and its imports slowed every cell and command.
func PDF(svg string) (string, error) {
	s, err := read(svg)
	if err != nil {
		return "", err
	}
	p := &page{alphas: map[uint8]bool{}}
	fmt.Fprintf(p, "%g 0 0 -%[1]g 0 %s cm 1 j\n", pointsPerPixel, decimal(s.size.Y*pointsPerPixel))
	for _, layer := range s.layers {
		if p.WriteString("q\n"); layer.clipped {
			p.operate("re W n", layer.from, layer.to.Sub(layer.from))
		}
		for _, element := range layer.elements {
			switch element := element.(type) {
			case shape:
				p.shape(element)
			case label:
				p.label(element)
			}
		}
		p.WriteString("Q\n")
	}
	var f file
	var fonts, alphas strings.Builder
	for i, font := range p.fonts {
		fmt.Fprintf(&fonts, "/F%d %s", i, f.font(font))
	}
	for _, alpha := range slices.Sorted(maps.Keys(p.alphas)) {
		fmt.Fprintf(&alphas, "/A%d<</ca %.3f/CA %.3[2]f>>", alpha, float64(alpha)/255)
	}
	content := f.stream("", p.Bytes())
	sheet := f.object("<</Type/Page/Parent %d 0 R/MediaBox[0 0 %s %s]/Resources<</Font<<%s>>/ExtGState<<%s>>>>/Contents %s>>",
		len(f.offsets)+2, decimal(s.size.X*pointsPerPixel), decimal(s.size.Y*pointsPerPixel), &fonts, &alphas, content)
	return f.finish(f.object("<</Type/Catalog/Pages %s>>", f.object("<</Type/Pages/Count 1/Kids[%s]>>", sheet))), nil
}

// page collects the operators that draw a picture, and the resources that they use.
type page struct {
	bytes.Buffer
	alphas map[uint8]bool
	fonts  []*subset
}

func (p *page) operate(operator string, points ...point) {
	for _, at := range points {
		p.WriteString(decimal(at.X) + " " + decimal(at.Y) + " ")
	}
	p.WriteString(operator + "\n")
}

// paint sets the colour of filling (rg) or of stroking (RG).
func (p *page) paint(operator string, c color.NRGBA) {
	p.alphas[c.A] = true
	fmt.Fprintf(p, "/A%d gs %.3f %.3f %.3f %s ", c.A, float64(c.R)/255, float64(c.G)/255, float64(c.B)/255, operator)
}

func (p *page) pen(c color.NRGBA, width float64, dashes []float64) {
	p.paint("RG", c)
	fmt.Fprintf(p, "%.2f w %.2f 0 d ", width, dashes)
}

func (p *page) shape(s shape) {
	trace := func(finish string) {
		for _, next := range s.outline {
			p.operate(string("mlch"[strings.IndexByte("MLCZ", next.kind)]), next.points...)
		}
		p.operate(finish)
	}
	if s.fill.A > 0 {
		p.paint("rg", s.fill)
		trace("f")
	}
	if s.stroke.A > 0 {
		p.pen(s.stroke, s.width, s.dashes)
		trace("S")
	}
}

func (p *page) label(l label) {
	set := l.set()
	font := slices.IndexFunc(p.fonts, func(s *subset) bool { return s.Font == set.Font })
	if font < 0 {
		font, p.fonts = len(p.fonts), append(p.fonts, &subset{typeface: set.typeface, runes: []rune{0}})
	}
	var codes strings.Builder
	for _, r := range set.runes {
		fmt.Fprintf(&codes, "%04x", p.fonts[font].code(r))
	}
	angle := -l.degrees * math.Pi / 180
	along, up := turn(point{X: 1}, angle), turn(point{Y: -1}, angle)
	if l.italic {
		up = up.Add(along.Times(slant))
	}
	at := l.at.Sub(along.Times(l.anchor * set.width))
	write := func(mode int) {
		fmt.Fprintf(p, "BT/F%d %.2f Tf %d Tr %.4f %.4f %.4f %.4f %.2f %.2f Tm<%s>Tj ET\n", font, l.size, mode, along.X, along.Y, up.X, up.Y, at.X, at.Y, &codes)
	}
	const filled, outlined = 0, 1
	if l.halo.A > 0 {
		p.pen(l.halo, haloWidth, nil)
		write(outlined)
	}
	p.paint("rg", l.fill)
	write(filled)
}

// file is a PDF file. Its methods add objects, and return references to them.
type file struct {
	strings.Builder
	offsets []int
	packer  *zlib.Writer
}

func (f *file) object(format string, args ...any) string {
	if f.offsets == nil {
		f.WriteString("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")
	}
	f.offsets = append(f.offsets, f.Len())
	fmt.Fprintf(f, "%d 0 obj\n%s\nendobj\n", len(f.offsets), fmt.Sprintf(format, args...))
	return fmt.Sprint(len(f.offsets), " 0 R")
}

func (f *file) stream(entries string, content []byte) string {
	var packed bytes.Buffer
	if f.packer == nil {
		f.packer = zlib.NewWriter(nil)
	}
	f.packer.Reset(&packed)
	_, _ = f.packer.Write(content) // Writing to memory cannot fail.
	_ = f.packer.Close()
	return f.object("<</Length %d/Filter/FlateDecode%s>>\nstream\n%s\nendstream", packed.Len(), entries, &packed)
}

func (f *file) font(s *subset) string {
	program, widths := s.trueType()
	// Six capitals before the name mark a subset, and tell it from those of other figures in a document.
	var name []byte
	for sum := crc32.ChecksumIEEE(program); len(name) < 6; sum /= 26 {
		name = append(name, byte('A'+sum%26))
	}
	name = append(name, "+"+s.name...)
	meanings := []byte("/CIDInit/ProcSet findresource begin 12 dict begin begincmap/CMapName/Text def/CMapType 2 def\n1 begincodespacerange<0000><ffff>endcodespacerange\n")
	for code, r := range s.runes[1:] {
		meanings = fmt.Appendf(meanings, "1 beginbfchar<%04x><%04x>endbfchar\n", code+1, r)
	}
	meanings = append(meanings, "endcmap CMapName currentdict/CMap defineresource pop end end"...)
	descriptor := f.object("<</Type/FontDescriptor/FontName/%s/Flags 4/FontBBox[-550 -400 1350 1050]/ItalicAngle 0/Ascent 905/Descent -212/CapHeight 688/StemV 80/FontFile2 %s>>",
		name, f.stream(fmt.Sprint("/Length1 ", len(program)), program))
	glyphs := f.object("<</Type/Font/Subtype/CIDFontType2/BaseFont/%s/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>/CIDToGIDMap/Identity/W[0 %.1f]/FontDescriptor %s>>",
		name, widths, descriptor)
	return f.object("<</Type/Font/Subtype/Type0/BaseFont/%s/Encoding/Identity-H/DescendantFonts[%s]/ToUnicode %s>>", name, glyphs, f.stream("", meanings))
}

func (f *file) finish(catalogue string) string {
	start := f.Len()
	fmt.Fprintf(f, "xref\n0 %d\n0000000000 65535 f \n", len(f.offsets)+1)
	for _, offset := range f.offsets {
		fmt.Fprintf(f, "%010d 00000 n \n", offset)
	}
	fmt.Fprintf(f, "trailer\n<</Size %d/Root %s>>\nstartxref\n%d\n%%%%EOF\n", len(f.offsets)+1, catalogue, start)
	return f.String()
}
