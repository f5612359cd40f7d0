package charts

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
	"github.com/sgnb/sgnb/solver"
)

// palette gives values their colours.
type palette struct {
	quantity quantity
	ruler    ruler
	// name heads the colour bar, if the colours are not plain values.
	name string
	// halfOpen says that some colour stands for one bound, and blank that none is on the scale.
	halfOpen, blank bool
	// under and over say that some value lies beyond that end of the scale, and has its colour.
	under, over bool
}

// newPalette fits the values shown, unless they are probabilities.
func newPalette(q quantity, shown []span) *palette {
	if q == probability {
		return &palette{ruler: ruler{ticks: []float64{0, 1}}}
	}
	var e extent
	for _, s := range shown {
		e.add(s.middle())
	}
	return &palette{quantity: q, ruler: e.ruler(6), halfOpen: slices.ContainsFunc(shown, span.halfOpen), blank: len(e.finite) == 0}
}

// fittedPalette stretches the colours over the values shown, or else between the ends that the user gave.
func fittedPalette(q quantity, shown []span, ends [2]float64) *palette {
	p := newPalette(q, shown)
	low, high, common := math.Inf(1), math.Inf(-1), span{math.Inf(-1), math.Inf(1)}
	for _, s := range shown {
		if finite(s.middle()) {
			low, high, common = min(low, s.middle()), max(high, s.middle()), span{max(common.lower, s.lower), min(common.upper, s.upper)}
		}
	}
	switch {
	case ends != [2]float64{}:
		p.ruler, p.under, p.over = ruler{ticks: ends[:]}, low < ends[0], high > ends[1]
	case q == probability && common.lower > common.upper && high >= 1e-30:
		// Only values that are known to differ are stretched, and to no finer a scale than float32 holds.
		pad := max(high/2000-(high-low), 0)
		p.ruler.ticks = digits.Ticks(max(low-pad, 0), min(high+pad, 1), 6)
	}
	return p
}

func checkColorScale(what string, ends [2]float64) error {
	if ends != [2]float64{} && !(ends[0] < ends[1] && finite(ends[1]-ends[0])) {
		return cannotDraw(what, "ColorScale runs from %v to %v; it needs two finite numbers, the lesser first", ends[0], ends[1])
	}
	return nil
}

// position returns the place of a finite value on the colour bar, from 0 to 1.
func (p *palette) position(value float64) float64 {
	return min(max((p.ruler.share(value)-p.ruler.foot())/(1-p.ruler.foot()), 0), 1)
}

// brief writes the value of state, with a fourth or fifth digit if the bounds know it, and the
// colours tell that apart or the value would pass for 1.
func (p *palette) brief(r *solver.Result, state int) string {
	text, b := briefValue(r, state), boundsOf(r, state)
	low, high := p.ends()
	for most, step := 4, high/100; most <= 5 && (high-low < step || text == "≈ 1") && strings.HasPrefix(text, "≈"); most, step = most+1, step/10 {
		if finer := digits.Short(b.lower, most); finer == digits.Short(b.upper, most) {
			text = "≈ " + finer
		}
	}
	return text
}

// ends returns the values at the ends of the colour bar.
func (p *palette) ends() (low, high float64) {
	if low, high = p.ruler.ends(); p.ruler.zero {
		low = 0
	}
	return low, high
}

// datum returns the number from which ECharts, whose scales are linear, is to colour a finite value.
func (p *palette) datum(value float64) float64 {
	if p.quantity != probability && (p.ruler.log || !p.ruler.moderate()) {
		return digits.Round(p.position(value), 4)
	}
	low, high := p.ends()
	return min(max(digits.Round(value, 6), low), high)
}

// ink returns the colour in which to write on that of a value.
func (p *palette) ink(value float64) string {
	if finite(value) && style.IsDark(style.Blend(style.Scale(), p.position(value))) {
		return style.White
	}
	return style.Black
}

// style returns the colour of a value, with an outline that shows on it in any theme.
func (p *palette) style(value float64) option.Map {
	if !finite(value) {
		return option.Map{"color": offScaleOf(value).colour, "borderColor": style.Black}
	}
	at, outline := p.position(value), style.Ink
	if at > 0.6 {
		outline = style.Black
	} else if at < 0.15 && p.quantity != probability {
		outline = style.Silver // A target is the darkest of all here, and its ring must show.
	}
	return option.Map{"color": style.Blend(style.Scale(), at), "borderColor": outline}
}

// bar returns the look of a bar that explains the colours, on a sheet whose picture has the given height.
func (p *palette) bar(s sheet, height float64) option.Map {
	low, high := p.ends()
	label := digits.Tick
	if p.quantity != probability {
		label = func(x float64) string { return digits.Short(x, 14) }
	}
	top, bottom := label(high), label(low)
	if p.over {
		top = "≥" + top
	}
	if p.under {
		bottom = "≤" + bottom
	}
	bar := option.Map{
		"type": "continuous", "calculable": false, "orient": "vertical", "right": margin, "top": s.top(), "padding": 0,
		"itemWidth": 12, "itemHeight": min(max(height-65, 40), 170), "textGap": 5, "text": []any{cmp.Or(p.name, "value") + "\n" + top, bottom},
		"textStyle": option.Map{"color": style.Muted, "lineHeight": style.LineHeight}, "hoverLink": false,
		"inRange": option.Map{"color": style.Scale()},
	}
	if p.blank {
		bar["show"] = false
	}
	return bar
}

func (p *palette) notes() (notes []string) {
	if p.ruler.log {
		notes = append(notes, "Colours follow a logarithmic scale.")
	}
	if p.halfOpen {
		notes = append(notes, "Where one bound is infinite, the colour is that of the other.")
	}
	return notes
}
