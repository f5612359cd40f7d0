package convert

import (
	"fmt"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

// A typeface is a weight of Liberation Sans, which has the widths of Helvetica that the layout assumes.
type typeface struct {
	*sfnt.Font
	name string
	file []byte
}

// The fonts are parsed at first use, so that a program which saves no picture starts no slower.
var typefaces = sync.OnceValue(func() map[bool]typeface {
	load := func(name string, file []byte) typeface {
		parsed, _ := sfnt.Parse(file) // The file is part of the program.
		return typeface{parsed, name, file}
	}
	return map[bool]typeface{false: load("LiberationSans", liberationsansregular.TTF), true: load("LiberationSans-Bold", liberationsansbold.TTF)}
})

// glyphSize is the type size at which glyphs are read, large enough for no detail to be lost.
const glyphSize fixed.Int26_6 = 2048

// line is a label's text as its typeface can set it.
type line struct {
	typeface
	text   string
	glyphs []sfnt.GlyphIndex
	// offsets and width are in pixels along the baseline.
	offsets []float64
	width   float64
}

// set sets a label. A character that the font lacks is written as its code point, so that names stay distinct.
func (l label) set() line {
	set := line{typeface: typefaces()[l.bold]}
	var buffer sfnt.Buffer
	var text strings.Builder
	var add func(r rune)
	add = func(r rune) {
		glyph, _ := set.GlyphIndex(&buffer, r)
		if glyph == 0 {
			for _, part := range standIn(r) {
				add(part)
			}
			return
		}
		advance, _ := set.GlyphAdvance(&buffer, glyph, glyphSize, font.HintingNone)
		set.glyphs, set.offsets = append(set.glyphs, glyph), append(set.offsets, set.width)
		set.width += l.size * float64(advance) / float64(glyphSize)
		text.WriteRune(r)
	}
	for _, r := range norm.NFC.String(l.text) {
		if !unicode.Is(unicode.Cf, r) {
			add(r)
		}
	}
	set.text = text.String()
	return set
}

func standIn(r rune) string {
	if like, ok := map[rune]string{'⟨': "‹", '⟩': "›", '⟪': "«", '⟫': "»", '⇒': "=>", '⇔': "<=>", '∧': "&", '∨': "|", '◇': "◊", '✖': "×", '⁻': "¯"}[r]; ok {
		return like
	}
	return fmt.Sprintf("[%U]", r)
}
