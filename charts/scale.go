package charts

import (
	"math"
	"slices"

	"github.com/sgnb/sgnb/charts/internal/digits"
	"github.com/sgnb/sgnb/charts/internal/option"
	"github.com/sgnb/sgnb/charts/internal/style"
)

type tick struct {
	Value float64 `json:"value"`
	Text  string  `json:"text"`
}

// scale is an axis, which runs from low to high.
type scale struct {
	name      string
	log       bool
	low, high float64
	ticks     []tick
	// ruler, if not nil, turns values into the coordinates of low, high and the ticks.
	ruler *ruler
}

func linearScale(name string, low, high float64, count int) scale {
	values := digits.Ticks(low, high, count)
	s := scale{name: name, low: values[0], high: values[len(values)-1]}
	for _, value := range values {
		s.ticks = append(s.ticks, tick{value, digits.Tick(value)})
	}
	return s
}

// fittedScale runs exactly from low to high, with ticks at whole numbers only if whole is set.
func fittedScale(name string, low, high float64, count int, whole bool) scale {
	s := linearScale(name, low, high, count)
	if low < high {
		s.low, s.high = low, high
	}
	slack := 1e-9 * (s.high - s.low)
	s.ticks = slices.DeleteFunc(s.ticks, func(t tick) bool {
		return t.Value < s.low-slack || t.Value > s.high+slack || whole && t.Value != math.Trunc(t.Value)
	})
	return s
}

// logScale covers positive numbers from low to high and, if asked, has a place for 0 below them.
func logScale(name string, low, high float64, withZero bool) scale {
	values := digits.Decades(low, high, 8)
	s := scale{name: name, log: true, low: values[0], high: values[len(values)-1]}
	if withZero {
		s.low = digits.Round(s.low/math.Pow(s.high/s.low, 0.11), 2)
		s.ticks = []tick{{s.low, "0"}}
	}
	for _, value := range values {
		s.ticks = append(s.ticks, tick{value, digits.Decade(value)})
	}
	return s
}

// place returns the coordinate of a value, short enough to keep the output small.
func (s scale) place(value float64) float64 {
	if s.ruler != nil {
		return s.ruler.place(value)
	}
	if s.log {
		if value <= s.low {
			return s.low
		}
		return digits.Round(value, 6)
	}
	if size := max(math.Abs(s.low), math.Abs(s.high)); size < 100*(s.high-s.low) {
		return min(max(digits.Round(value, 7), s.low), s.high)
	}
	return value
}

// nearFoot returns a value just above the least on the axis.
func (s scale) nearFoot() float64 {
	if s.ruler != nil {
		return s.ruler.at(s.ruler.foot() + 0.04)
	}
	return s.low + (s.high-s.low)/25
}

// lanes returns the infinite values that the axis has a place for.
func (s scale) lanes() (values []float64) {
	if s.ruler != nil && s.ruler.above {
		values = append(values, math.Inf(1))
	}
	if s.ruler != nil && s.ruler.below {
		values = append(values, math.Inf(-1))
	}
	return values
}

func (s scale) kind() string {
	if s.log {
		return "log"
	}
	return "value"
}

func (s scale) labelWidth() float64 {
	width := 0.0
	for _, t := range s.ticks {
		width = max(width, style.Width(t.Text, style.TextSize))
	}
	return math.Ceil(width)
}

func axisLook(nameGap float64) option.Map {
	return option.Map{
		"nameLocation": "middle", "nameGap": nameGap, "nameTextStyle": option.Map{"color": style.Ink, "lineHeight": style.TextSize},
		"axisLabel": option.Map{"color": style.Muted, "show": true, "lineHeight": style.TextSize}, "axisTick": option.Map{"show": true, "length": 4},
		"axisLine":  option.Map{"show": true, "onZero": false, "lineStyle": option.Map{"color": style.Edge}},
		"splitLine": option.Map{"lineStyle": option.Map{"color": style.Rule}},
	}
}

func (s scale) look(panel int, nameGap float64) option.Map {
	return axisLook(nameGap).Over(option.Map{"type": s.kind(), "gridIndex": panel, "min": s.low, "max": s.high, "sgnbTicks": s.ticks, "scale": true})
}

// bare returns the axis without words, for a panel above another that has them.
func (s scale) bare() scale {
	s.name, s.ticks = "", slices.Clone(s.ticks)
	for i := range s.ticks {
		s.ticks[i].Text = ""
	}
	return s
}
