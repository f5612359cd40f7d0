package convert

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// A segment is a move (M) or a line (L) to one point, a cubic curve (C) through three, or a closing line (Z).
type segment struct {
	kind   byte
	points []point
}

// parseOutline reads SVG's path data. Like a browser, it keeps what comes before a mistake.
func parseOutline(data string) []segment {
	const commands, argumentCounts = "MLHVCSQTAZ", "2211644270"
	var outline []segment
	var at, start, control point
	var command, previous byte
	for {
		if data = strings.TrimLeft(data, " ,"); data == "" {
			return outline
		}
		if data[0] >= 'A' {
			command, data = data[0], data[1:]
		} else if previous == 'Z' {
			return outline
		}
		kind := command &^ ('a' - 'A')
		known := strings.IndexByte(commands, kind)
		if known < 0 || outline == nil && kind != 'M' {
			return outline
		}
		var n [7]float64
		for i := range argumentCounts[known] - '0' {
			var ok bool
			if n[i], data, ok = cutNumber(data); !ok {
				return outline
			}
		}
		var origin point
		if command != kind {
			origin = at
		}
		p := func(i int) point { return origin.Add(point{X: n[i], Y: n[i+1]}) }
		mirrored := at
		if kind == 'S' && (previous == 'C' || previous == 'S') || kind == 'T' && (previous == 'Q' || previous == 'T') {
			mirrored = at.Add(at.Sub(control))
		}
		add := func(kind byte, points ...point) {
			outline, at = append(outline, segment{kind, points}), points[len(points)-1]
		}
		switch kind {
		case 'M':
			add('M', p(0))
			start, command = at, command-'M'+'L' // Further pairs are lines.
		case 'L':
			add('L', p(0))
		case 'H':
			add('L', point{X: origin.X + n[0], Y: at.Y})
		case 'V':
			add('L', point{X: at.X, Y: origin.Y + n[0]})
		case 'C':
			control = p(2)
			add('C', p(0), control, p(4))
		case 'S':
			control = p(0)
			add('C', mirrored, control, p(2))
		case 'Q':
			control = p(0)
			add('C', cubic(at, control, p(2))...)
		case 'T':
			control = mirrored
			add('C', cubic(at, control, p(0))...)
		case 'A':
			for _, curve := range arc(at, p(5), point{X: math.Abs(n[0]), Y: math.Abs(n[1])}, n[2]*math.Pi/180, n[3] != 0, n[4] != 0) {
				add('C', curve...)
			}
		case 'Z':
			outline, at = append(outline, segment{kind: 'Z'}), start
		}
		previous = kind
	}
}

// cutNumber reads the number that data starts with. A sign, or a second decimal point, starts the next.
func cutNumber(data string) (x float64, rest string, ok bool) {
	data = strings.TrimLeft(data, " ,")
	end := 0
	for ; end < len(data); end++ {
		c := data[end]
		sign := (c == '-' || c == '+') && (end == 0 || data[end-1] == 'e')
		if !sign && c != 'e' && (c < '0' || c > '9') && (c != '.' || strings.Contains(data[:end], ".")) {
			break
		}
	}
	x, err := strconv.ParseFloat(data[:end], 64)
	return x, data[end:], err == nil
}

// cubic returns the cubic curve that equals a quadratic one.
func cubic(from, control, to point) []point {
	return []point{from.Add(control.Sub(from).Times(2.0 / 3)), to.Add(control.Sub(to).Times(2.0 / 3)), to}
}

// arc returns cubic curves, each of at most a quarter turn, that follow an ellipse.
func arc(from, to, radii point, tilt float64, large, clockwise bool) (curves [][]point) {
	// Work where the ellipse is a circle and the chord's middle is the origin.
	middle := from.Add(to).Times(0.5)
	half := turn(from.Sub(middle), -tilt)
	half = point{X: half.X / radii.X, Y: half.Y / radii.Y}
	length := half.Len()
	if !(length > 0) || math.IsInf(length, 0) {
		return [][]point{{from, to, to}}
	}
	radius := max(length, 1)
	centre := point{X: half.Y, Y: -half.X}.Times(math.Sqrt(radius*radius-length*length) / length)
	if large == clockwise {
		centre = centre.Times(-1)
	}
	angle := 2 * math.Asin(length/radius)
	if large {
		angle = 2*math.Pi - angle
	}
	pieces := max(math.Ceil(angle/(math.Pi/2)-0.01), 1)
	if angle /= pieces; !clockwise {
		angle = -angle
	}
	place := func(spoke point, along float64) point {
		p := centre.Add(spoke).Add(point{X: -spoke.Y, Y: spoke.X}.Times(along))
		return middle.Add(turn(point{X: p.X * radii.X, Y: p.Y * radii.Y}, tilt))
	}
	spoke, handle := half.Sub(centre), 4.0/3*math.Tan(angle/4)
	for range int(pieces) {
		next := turn(spoke, angle)
		curves, spoke = append(curves, []point{place(spoke, handle), place(next, -handle), place(next, 0)}), next
	}
	return curves
}

// margin is how far off the picture anything may lie. TeX fails on lengths that a zoomed axis easily gives.
const margin = 1000

func (s *scene) clamp(p point) point {
	if math.IsNaN(p.X + p.Y) {
		return point{}
	}
	return point{X: min(max(p.X, -margin), s.size.X+margin), Y: min(max(p.Y, -margin), s.size.Y+margin)}
}

// confine brings an outline within the margin. Lines bend only where they cross it, so what shows is unchanged.
func (s *scene) confine(outline []segment) []segment {
	confined := make([]segment, 0, len(outline))
	var at, start point
	for _, next := range outline {
		from := at
		if at = start; next.kind != 'Z' {
			at = next.points[len(next.points)-1]
		}
		if next.kind == 'M' {
			start = at
		}
		if step := at.Sub(from); next.kind != 'M' && next.kind != 'C' && (s.clamp(from) != from || s.clamp(at) != at) {
			low, high := point{X: -margin, Y: -margin}.Sub(from), s.size.Add(point{X: margin, Y: margin}).Sub(from)
			for _, t := range slices.Sorted(slices.Values([]float64{low.X / step.X, low.Y / step.Y, high.X / step.X, high.Y / step.Y})) {
				if t > 0 && t < 1 {
					confined = append(confined, segment{'L', []point{s.clamp(from.Add(step.Times(t)))}})
				}
			}
		}
		for i, p := range next.points {
			next.points[i] = s.clamp(p)
		}
		confined = append(confined, next)
	}
	return confined
}
