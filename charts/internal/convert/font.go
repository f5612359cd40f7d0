package convert

import (
	"fmt"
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
}

// The fonts are parsed at first use, so that a program which saves no picture starts no slower.
var typefaces = sync.OnceValue(func() map[bool]typeface {
	load := func(name string, file []byte) typeface {
		parsed, _ := sfnt.Parse(file) // The file is part of the program.
		return typeface{parsed, name}
	}
	return map[bool]typeface{false: load("LiberationSans", liberationsansregular.TTF), true: load("LiberationSans-Bold", liberationsansbold.TTF)}
})

// glyphSize is the type size at which outlines come in the font's own units.
const glyphSize fixed.Int26_6 = 2048

// glyph returns the outline of a character, with y growing downward, and its width.
func (t typeface) glyph(r rune) (sfnt.Segments, fixed.Int26_6) {
	var buffer sfnt.Buffer
	index, _ := t.GlyphIndex(&buffer, r)
	advance, _ := t.GlyphAdvance(&buffer, index, glyphSize, font.HintingNone)
	outline, _ := t.LoadGlyph(&buffer, index, glyphSize, nil)
	return outline, advance
}

// line is a label's text as its typeface can set it.
type line struct {
	typeface
	runes []rune
	// offsets and width are in pixels along the baseline.
	offsets []float64
	width   float64
}

// set sets a label. A character that the font lacks is written as its code point, so that names stay distinct.
func (l label) set() line {
	set := line{typeface: typefaces()[l.bold]}
	var buffer sfnt.Buffer
	var add func(text string)
	add = func(text string) {
		for _, r := range text {
			switch index, _ := set.GlyphIndex(&buffer, r); {
			case unicode.Is(unicode.Cf, r):
			case index == 0 || unicode.Is(unicode.Hebrew, r): // The font has it, but it would come out backwards.
				add(standIn(r))
			default:
				advance, _ := set.GlyphAdvance(&buffer, index, glyphSize, font.HintingNone)
				set.runes, set.offsets = append(set.runes, r), append(set.offsets, set.width)
				set.width += l.size * float64(advance) / float64(glyphSize)
			}
		}
	}
	add(norm.NFC.String(l.text))
	return set
}

func standIn(r rune) string {
	if like, ok := map[rune]string{'⟨': "‹", '⟩': "›", '⟪': "«", '⟫': "»", '⇒': "=>", '⇔': "<=>", '∧': "&", '∨': "|", '◇': "◊", '✖': "×", '⁻': "¯"}[r]; ok {
		return like
	}
	return fmt.Sprintf("[%U]", r)
}
