package concurrent

import (
	"math"

	"github.com/sgnb/sgnb/solver/internal/interval"
)

// mean gathers an average of numbers of any sign.
type mean struct {
	sum, size   float64
	least, most float64
	terms       int32
}

func newMean() mean { return mean{least: math.Inf(1), most: math.Inf(-1)} }

func (m mean) with(weight, value float64) mean {
	m.sum, m.size, m.terms = m.sum+weight*value, m.size+weight*math.Abs(value), m.terms+1
	if value < m.least {
		m.least = value
	}
	if value > m.most {
		m.most = value
	}
	return m
}

// against rounds the average against a side. It is exact where all the numbers agree.
func (m mean) against(p Side, tiny float64) float64 {
	if m.least == m.most || m.most > math.MaxFloat64 {
		return m.most
	}
	if m.least < -math.MaxFloat64 {
		return m.least
	}
	if sum := outward(p, m.sum, m.size, interval.Rounding(m.terms), tiny); p == High {
		return max(sum, m.least)
	} else if sum < m.most {
		return sum
	}
	return m.most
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
	worth := values[g.Successor[first]]
	if end-first > 1 {
		m := newMean()
		for b, t := range g.Successor[first:end] {
			m = m.with(g.Probability[int(first)+b], values[t])
		}
		worth = m.against(p, g.Tiny)
	}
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
	worst := math.Inf(1) * p.sign()
	for reply := range replies {
		average := newMean()
		for move, chance := range mix {
			if chance > 0 {
				average = average.with(chance, m.Entries[move*across+reply*stride])
			}
		}
		if worth := average.against(p, g.Tiny); p.prefers(worst, worth) {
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

// Slack returns one for Step that is harmless at a precision.
func Slack(p interval.Precision) float64 { return min(0x1p-36, p.Width/1024) }
