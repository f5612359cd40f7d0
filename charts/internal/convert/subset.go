package convert

import (
	"encoding/binary"
	"slices"

	"golang.org/x/image/font/sfnt"
)

// A subset is the characters that a picture uses of a typeface. Their positions in runes are their codes; 0 is reserved.
type subset struct {
	typeface
	runes []rune
}

func (s *subset) code(r rune) int {
	if !slices.Contains(s.runes, r) {
		s.runes = append(s.runes, r)
	}
	return slices.Index(s.runes, r)
}

// words appends numbers of 16 bits, of which TrueType's tables are made. One of 32 bits is two of them.
func words(table []byte, numbers ...int) []byte {
	for _, n := range numbers {
		table = binary.BigEndian.AppendUint16(table, uint16(n))
	}
	return table
}

// trueType returns a font with the glyphs of the subset and the tables that PDF needs, and the glyphs' widths in thousandths.
func (s *subset) trueType() (program []byte, widths []float64) {
	const em, mostPoints, mostContours = int(glyphSize), 1000, 100
	var glyf, hmtx []byte
	loca := words(nil, 0, 0)
	for _, r := range s.runes {
		outline, advance := s.glyph(r)
		data, left := packGlyph(outline)
		glyf = append(glyf, data...)
		loca, hmtx = words(loca, len(glyf)>>16, len(glyf)), words(hmtx, int(advance), left)
		widths = append(widths, 1000*float64(advance)/float64(em))
	}
	n := len(s.runes)
	tables := []struct {
		tag  string
		data []byte
	}{
		{"glyf", glyf},
		// Version, revision, checksum, magic, flags, em, two dates, bounds, style, least size, direction, long offsets, format.
		{"head", words(nil, 1, 0, 1, 0, 0, 0, 0x5f0f, 0x3cf5, 3, em, 0, 0, 0, 0, 0, 0, 0, 0, -em, -em/2, 2*em, 2*em, 0, 8, 2, 1, 0)},
		// Version, ascent, descent, gap, extremes of width, caret, reserved, count of widths.
		{"hhea", words(nil, 1, 0, em, -em/4, 0, 2*em, -em, -em, 2*em, 1, 0, 0, 0, 0, 0, 0, 0, n)},
		{"hmtx", hmtx},
		{"loca", loca},
		// Version, count of glyphs, their limits, and those of hints, of which there are none.
		{"maxp", words(nil, 1, 0, n, mostPoints, mostContours, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0)},
	}
	program = words(nil, 1, 0, len(tables), 64, 2, 16*len(tables)-64)
	var body []byte
	for _, table := range tables {
		offset, data, sum := 12+16*len(tables)+len(body), padded(table.data), uint32(0)
		for word := range slices.Chunk(data, 4) {
			sum += binary.BigEndian.Uint32(word)
		}
		program = binary.BigEndian.AppendUint32(append(program, table.tag...), sum)
		program, body = words(program, offset>>16, offset, len(table.data)>>16, len(table.data)), append(body, data...)
	}
	return append(program, body...), widths
}

func padded(data []byte) []byte { return append(data, make([]byte, -len(data)&3)...) }

// packGlyph returns an outline as an entry of the table glyf, and its left edge.
func packGlyph(outline sfnt.Segments) (data []byte, left int) {
	if len(outline) == 0 {
		return nil, 0
	}
	var ends, onCurve, xs, ys []byte
	var x, y int
	for i, part := range outline {
		flags := []byte{1}
		if part.Op == sfnt.SegmentOpQuadTo {
			flags = []byte{0, 1}
		}
		for _, p := range part.Args[:len(flags)] {
			xs, ys, x, y = words(xs, int(p.X)-x), words(ys, -int(p.Y)-y), int(p.X), -int(p.Y)
		}
		if onCurve = append(onCurve, flags...); i+1 == len(outline) || outline[i+1].Op == sfnt.SegmentOpMoveTo {
			ends = words(ends, len(onCurve)-1)
		}
	}
	box := outline.Bounds()
	header := words(nil, len(ends)/2, int(box.Min.X), -int(box.Max.Y), int(box.Max.X), -int(box.Min.Y))
	noHints := words(nil, 0)
	return padded(slices.Concat(header, ends, noHints, onCurve, xs, ys)), int(box.Min.X)
}
