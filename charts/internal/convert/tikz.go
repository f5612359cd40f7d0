package convert

import (
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/latex"
)

// TikZ returns the picture for \input. It shrinks to the width of the line, and its text is in the document's sans serif.
func TikZ(svg string) (string, error) {
	s, err := read(svg)
	if err != nil {
		return "", err
	}
	t := &tikz{colours: map[string]bool{}}
	for _, layer := range s.layers {
		if layer.clipped {
			fmt.Fprintf(t, "\\begin{scope}\n\\clip %s rectangle %s;\n", coordinate(layer.from), coordinate(layer.to))
		}
		for _, element := range layer.elements {
			switch element := element.(type) {
			case shape:
				t.shape(element)
			case label:
				t.label(element)
			}
		}
		if layer.clipped {
			t.WriteString("\\end{scope}\n")
		}
	}
	var colours strings.Builder
	for _, digits := range slices.Sorted(maps.Keys(t.colours)) {
		fmt.Fprintf(&colours, "\\definecolor{c%s}{HTML}{%[1]s}\n", digits)
	}
	return fmt.Sprintf(`%% Needs \usepackage{tikz}.
%s\begingroup\setbox0\hbox{%%
\begin{tikzpicture}[x=%[2]gbp, y=-%[2]gbp, line join=round, inner sep=0pt, outer sep=0pt, font=\sffamily\fontsize{10}{12}\selectfont]
%s\clip (0,0) rectangle %s;
%s\end{tikzpicture}}%%
%s\endgroup%%
`, latex.Prelude(t.String()), pointsPerPixel, &colours, coordinate(s.size), t, latex.FitBox), nil
}

type tikz struct {
	strings.Builder
	colours map[string]bool
}

func decimal(x float64) string { return strconv.FormatFloat(math.Round(x*100)/100+0, 'f', -1, 64) }

func length(pixels float64) string { return decimal(pixels*pointsPerPixel) + "bp" }

func coordinate(p point) string { return "(" + decimal(p.X) + "," + decimal(p.Y) + ")" }

// paint returns the options that give a colour to "fill", "draw" or "text".
func (t *tikz) paint(what string, c color.NRGBA) string {
	digits := fmt.Sprintf("%02X%02X%02X", c.R, c.G, c.B)
	t.colours[digits] = true
	if c.A == 255 {
		return what + "=c" + digits
	}
	return fmt.Sprintf("%s=c%s, %[1]s opacity=%[3]s", what, digits, decimal(float64(c.A)/255))
}

func (t *tikz) shape(s shape) {
	var options []string
	if s.fill.A > 0 {
		options = append(options, t.paint("fill", s.fill))
	}
	if s.stroke.A > 0 {
		options = append(options, t.paint("draw", s.stroke), "line width="+length(s.width))
	}
	if len(s.dashes) > 0 {
		options = append(options, "dash pattern=on "+length(s.dashes[0])+" off "+length(s.dashes[1]))
	}
	t.WriteString(`\path[` + strings.Join(options, ", ") + "]")
	for i, next := range s.outline {
		if i%10 == 9 {
			t.WriteString("\n ") // TeX limits the length of a line.
		}
		switch p := next.points; next.kind {
		case 'M':
			t.WriteString(" " + coordinate(p[0]))
		case 'L':
			t.WriteString(" -- " + coordinate(p[0]))
		case 'C':
			t.WriteString(" .. controls " + coordinate(p[0]) + " and " + coordinate(p[1]) + " .. " + coordinate(p[2]))
		case 'Z':
			t.WriteString(" -- cycle")
		}
	}
	t.WriteString(";\n")
}

// label scales one size of type, which every font has. A halo becomes a patch behind the text.
func (t *tikz) label(l label) {
	options := []string{"anchor=" + map[float64]string{0: "base west", 0.5: "base", 1: "base east"}[l.anchor], "scale=" + decimal(max(l.size*pointsPerPixel/10, 0.05))}
	if l.degrees != 0 {
		options = append(options, "rotate="+decimal(l.degrees))
	}
	if l.halo.A > 0 {
		options = append(options, t.paint("fill", l.halo), "inner sep=0.6pt")
	}
	text := latex.Escape(l.text)
	if l.bold {
		text = `\textbf{` + text + "}"
	}
	if l.italic {
		text = `\textsl{` + text + "}"
	}
	fmt.Fprintf(t, "\\node[%s, %s] at %s {%s};\n", strings.Join(options, ", "), t.paint("text", l.fill), coordinate(l.at), text)
}
