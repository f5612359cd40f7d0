package charts

import (
	"math"
	"strings"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
)

type tile struct {
	column, row int
	span        span
	// estimate says that span is a guess of plain value iteration.
	estimate bool
	tip      string
	mark     mark
	// verdict is a second mark, in the other corner.
	verdict mark
	initial bool
	// mixed says that the tile stands for several values, from least to greatest.
	mixed           bool
	least, greatest span
	// moves has one entry for each side.
	moves [2]move
}

type mark int

const (
	noMark mark = iota
	sinkMark
	someAvoidedMark
	avoidedMark
	someTargetMark
	targetMark
	unconvergedMark
	failedMark
	trueMark
	falseMark
	undecidedMark
	marks
)

func (m mark) key() key {
	onTile := option.Map{"color": style.White, "borderColor": style.Black, "borderWidth": 1}
	part := option.Map{"color": style.Silver}.Over(onTile)
	return [...]key{{}, {"sink", style.Sink, option.Map{"color": style.Black, "borderColor": style.Silver, "borderWidth": 1}},
		{"holds a state to avoid", style.Cross, part}, {"to avoid", style.Cross, onTile},
		{"holds a target", style.Target, part}, {"target", style.Target, onTile},
		{"not converged", "circle", onTile}, {"failed", style.Cross, option.Map{"color": style.Red}},
		{"true", style.Tick, onTile}, {"false", style.Sink, onTile}, {"undecided", style.Diamond, onTile}}[m]
}

// label returns the text of a tile, if there is one that fits. A bare number is the value of all its states.
func (m *mosaic) label(t tile, width float64) string {
	if !t.mixed {
		return m.number(t, width)
	}
	texts := []string{t.rangeLabel(2), t.rangeLabel(1)}
	if m.combine != "" {
		word := map[Combine]string{Mean: "avg ", Least: "min ", Greatest: "max "}[m.combine]
		if number := m.number(t, width-style.Width(word, style.SmallSize)); number != "" {
			texts = []string{word + number, word + t.numberLabel(2)}
		}
	}
	for _, text := range texts {
		if style.Width(text, style.SmallSize) <= width-5 {
			return text
		}
	}
	return ""
}

// rangeLabel writes the range of a mixed tile's values. An end that is known to far more digits
// than are written is not rounded up for the slack of its bounds, which would make 10 read as 11.
func (t tile) rangeLabel(most int) string {
	low, high := t.least.lower, t.greatest.upper
	if slack := (high - low) / 1e4; finite(slack) {
		if t.least.upper-low <= slack && low != 0 {
			low = t.least.upper + math.Abs(low)*1e-12
		}
		if high-t.greatest.lower <= slack {
			high = t.greatest.lower - math.Abs(high)*1e-12
		}
	}
	return t.extremes(span{low, high}, most, "–")
}

// extremes writes a range, rounded outward.
func (t tile) extremes(whole span, most int, between string) string {
	low, high := digits.Outward(whole.lower, whole.upper, most)
	if low, high = trimmed(low), trimmed(high); t.estimate {
		high += "?"
	}
	return low + between + high
}

// trimmed drops the zeros that end a decimal fraction.
func trimmed(number string) string {
	if !strings.Contains(number, ".") || strings.Contains(number, "e") {
		return number
	}
	return strings.TrimSuffix(strings.TrimRight(number, "0"), ".")
}

// number returns the value of a tile, with as many digits as fit its width.
func (m *mosaic) number(t tile, width float64) string {
	if m.quantity == probability {
		return t.probabilityLabel()
	}
	for most := digits.Enough(t.span.middle()); most > 0; most-- {
		if text := t.numberLabel(most); style.Width(text, style.SmallSize) <= width-4 {
			return text
		}
	}
	return ""
}

func (t tile) numberLabel(most int) string {
	switch s, middle := t.span, t.span.middle(); {
	case t.mark == failedMark:
		return ""
	case !finite(middle):
		return offScaleOf(middle).sign
	case t.estimate:
		return digits.Short(middle, most) + "?"
	case math.IsInf(s.upper, 1):
		low, _ := digits.Outward(s.lower, s.upper, most)
		return "≥" + low
	case math.IsInf(s.lower, -1):
		_, high := digits.Outward(s.lower, s.upper, most)
		return "≤" + high
	case s.upper-s.lower <= math.Abs(middle)/100:
		return digits.Short(middle, most)
	case max(s.upper, -s.lower) <= 1e-5:
		return "≈0"
	}
	return ""
}

func (t tile) probabilityLabel() string {
	switch middle := t.span.middle(); {
	case t.estimate:
		return digits.Number(middle, 2) + "?"
	case t.span.upper-t.span.lower > max(middle/100, 2e-6) || t.mark == failedMark:
		// One number would claim more than the bounds know.
		return ""
	case middle > 0.9995 && t.span.lower < 1:
		return "≈1"
	case middle < 0.01:
		return digits.Number(middle, 1)
	}
	return digits.Number(math.Round(1000*t.span.middle())/1000, 3)
}
