package layout

import (
	"maps"
	"math"
	"slices"
)

// mostCells limits the area of a placed graph, over which routing keeps its field of costs.
const mostCells = 1200

// Place makes Arrange put the nodes in the order of their coordinates, across and
// upwards. Nodes that share theirs form a block. It reports whether they fit.
func (g *Graph) Place(coordinates [][2]int) bool {
	sharing := map[[2]int]int{}
	for _, at := range coordinates {
		sharing[at]++
	}
	across := func(at [2]int) int { return int(math.Ceil(math.Sqrt(float64(sharing[at])))) }
	widths, heights := map[int]int{}, map[int]int{}
	for at, n := range sharing {
		widths[at[0]] = max(widths[at[0]], across(at))
		heights[at[1]] = max(heights[at[1]], (n+across(at)-1)/across(at))
	}
	gap := 0.0
	if len(sharing) < len(coordinates) {
		gap = 0.4
	}
	left, width := starts(widths, gap)
	bottom, height := starts(heights, gap)
	if width*height > mostCells {
		return false
	}
	g.placed = make([]Point, len(coordinates))
	taken := map[[2]int]int{}
	for i, at := range coordinates {
		k := taken[at]
		taken[at]++
		g.placed[i] = Point{left[at[0]] + float64(k%across(at)), height - 1 - bottom[at[1]] - float64(k/across(at))}
	}
	return true
}

// starts lines up blocks of the given sizes by their keys, and returns where each starts, and where the last ends.
func starts(sizes map[int]int, gap float64) (start map[int]float64, end float64) {
	start = map[int]float64{}
	for _, key := range slices.Sorted(maps.Keys(sizes)) {
		start[key], end = end, end+float64(sizes[key])+gap
	}
	return start, end - gap
}
