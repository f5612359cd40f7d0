package concurrent

import (
	"math"

	"github.com/sgnb/sgnb/solver/internal/interval"
)

// average bounds, against a side, that of some values with positive weights. It lies
// between the extremes of those, and so is exact where they agree.
func average(p Side, weights []float64, places []int32, values []float64, tiny float64) float64 {
	first := values[places[0]]
	if len(places) == 1 {
		return first
	}
	var sum, size float64
	weights = weights[:len(places)]
	for k, place := range places {
		term := weights[k] * values[place]
		sum, size = sum+term, size+math.Abs(term)
	}
	// The bound can pass an extreme only if each value adds next to nothing to its distance from it.
	const spare = 8
	share := interval.Rounding(int32(len(places)))
	bound := outward(p, sum, size, share, tiny)
	if weights[0]*math.Abs(first-sum) > spare*(share*size+tiny) {
		return bound
	}
	least, most := first, first
	for _, place := range places {
		if value := values[place]; value < least {
			least = value
		} else if value > most {
			most = value
		}
	}
	switch {
	case most > math.MaxFloat64 || p == Low && bound >= most:
		return most
	case least < -math.MaxFloat64 || p == High && bound <= least:
		return least
	}
	return bound
}

// outward moves a sum against a side, by a share of the size of its terms, as they may cancel.
// Only a sum without negative terms may have overflowed.
func outward(p Side, sum, size, share, tiny float64) float64 {
	if p == Low {
		return sum + (size*share + tiny)
	}
	if size > interval.Largest {
		sum, size = min(sum, interval.Largest), interval.Largest
	}
	return sum - (size*share + tiny)
}

// Worth bounds, against a side, what a choice of s earns plus the values where it leads.
func Worth(g *interval.Game, p Side, values []float64, s, choice int32) float64 {
	first, end := g.BranchStart[choice], g.BranchStart[choice+1]
	worth := average(p, g.Probability[first:end], g.Successor[first:end], values, g.Tiny)
	if g.Rewards == nil || math.IsInf(worth, 0) {
		return worth
	}
	a, b := g.Rewards.OfState(int(s)), g.Rewards.OfChoice(int(choice))
	if a == 0 && b == 0 {
		return worth
	}
	sum := outward(p, worth+a+b, math.Abs(worth)+math.Abs(a)+math.Abs(b), interval.Rounding(0), g.Tiny)
	if p == High && a >= 0 && b >= 0 {
		return max(sum, worth)
	}
	return sum
}

// load fills the matrix with the worths of the choices of s. A move of Low that risks infinity is
// infinite against every reply, as High can answer it with a chance too small to cost anything.
func (g *Game) load(s int32, p Side, values []float64) {
	t, m := g.table(s, High), &g.matrix
	m.Resize(t.own, t.others)
	for j := range t.others {
		for i := range t.own {
			worth := Worth(g.Game, p, values, s, t.choice(i, j))
			if m.Entries[i*t.others+j] = worth; worth > math.MaxFloat64 {
				for k := range t.own {
					m.Entries[k*t.others+j] = worth
				}
				break
			}
		}
	}
}

// secured bounds what a mix is sure of in the matrix that is loaded.
func (g *Game) secured(p Side, mix []float64) float64 {
	m := &g.matrix
	replies, across, stride := m.Columns, m.Columns, 1
	if p == Low {
		replies, across, stride = m.Rows, 1, m.Columns
	}
	g.weights, g.places = g.weights[:0], g.places[:0]
	for move, chance := range mix {
		if chance > 0 {
			g.weights, g.places = append(g.weights, chance), append(g.places, int32(move*across))
		}
	}
	worst := math.Inf(1) * p.sign()
	for reply := range replies {
		if worth := average(p, g.weights, g.places, m.Entries[reply*stride:], g.Tiny); p.prefers(worst, worth) {
			worst = worth
		}
	}
	return worst
}

// best returns a side's mix against the given values, and what it is sure of. The mix lasts until the next call.
func (g *Game) best(s int32, p Side, values []float64) (mix []float64, secured float64) {
	g.load(s, p, values)
	g.matrix.Solve()
	return g.matrix.Mix[p], g.secured(p, g.matrix.Mix[p])
}

// Step bounds the value of s from the bounds of its successors, and gives both sides the mixes that are sure of it.
// One matrix game serves both bounds if that leaves them within a relative slack.
func (g *Game) Step(s int32, slack float64) (lower, upper float64) {
	if c := g.ChoiceStart[s]; g.ChoiceStart[s+1] == c+1 {
		return Worth(g.Game, High, g.Lower, s, c), Worth(g.Game, Low, g.Upper, s, c)
	}
	if g.level(s) {
		t := g.Neighbours(s)[0]
		return g.Lower[t], g.Upper[t]
	}
	mix, lower := g.best(s, High, g.Lower)
	copy(g.Mixes[High].Of(s), mix)
	g.load(s, Low, g.Upper)
	if upper = g.secured(Low, g.matrix.Mix[Low]); !(upper-lower <= slack*math.Abs(lower)) {
		g.matrix.Solve()
		upper = g.secured(Low, g.matrix.Mix[Low])
	}
	copy(g.Mixes[Low].Of(s), g.matrix.Mix[Low])
	return lower, upper
}

// level reports whether s earns nothing and all its successors have the same bounds, so that any mix will do.
func (g *Game) level(s int32) bool {
	next := g.Neighbours(s)
	lower, upper := g.Lower[next[0]], g.Upper[next[0]]
	for _, t := range next {
		if g.Lower[t] != lower || g.Upper[t] != upper {
			return false
		}
	}
	for c := g.ChoiceStart[s]; g.Rewards != nil && c < g.ChoiceStart[s+1]; c++ {
		if g.Rewards.OfState(int(s)) != 0 || g.Rewards.OfChoice(int(c)) != 0 {
			return false
		}
	}
	return true
}

// Slack returns one for Step that is harmless at a precision.
func Slack(p interval.Precision) float64 { return min(0x1p-36, p.Width/1024) }
