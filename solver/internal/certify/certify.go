// Package certify finds proofs for package certificate. Nothing here is trusted.
//
// The bounds of a run are true, but need not meet the inequalities of a proof. So they serve only as a
// start, and each component gets new ones, sinks first: a single state in closed form (worth.go), and
// others by sweeps (sweeps.go) in turns with strategy iteration (cure.go). The ranks come last (ranks.go).
package certify

import (
	"math"
	"math/big"

	"github.com/sgnb/sgnb/solver/certificate"
	"github.com/sgnb/sgnb/solver/internal/component"
	"github.com/sgnb/sgnb/solver/internal/graph"
	"github.com/sgnb/sgnb/solver/internal/interval"
)

// Task is a game after graph analysis.
type Task struct {
	// Game has the values of the states that are not Open, and Floor and Ceiling for the rest. Prove narrows those.
	Game    *interval.Game
	Reverse *graph.Reverse
	Open    []int32
	// Ends reports whether play ends in a state.
	Ends func(state int) bool
	// Choices holds those that graph analysis has found. Prove fills in the rest.
	Choices []int32
	// Near gives bounds to start from.
	Near func(state int32) (lower, upper float64)
	// Slow says that sweeps were not enough to find those.
	Slow      bool
	Precision interval.Precision
	// MaxSweeps limits the work on each component to that of about so many turns.
	MaxSweeps int
	Stop      func() bool
	// OffFloor and OffCeiling list states whose bounds on a probability should be at that end only if the value is.
	OffFloor, OffCeiling []int
}

type prover struct {
	Task
	// component pays the lower bounds of its ways out, and generous the upper ones.
	component, generous *component.Component
	// long holds the lower and the upper bounds that are no floats. Game then has floats around them.
	long [2][]*big.Float
}

// Prove returns a proof whose bounds are as close as the task asks or, failing that, wider.
func Prove(t Task) []certificate.Entry {
	p := &prover{Task: t}
	sccs := graph.SCCs(&t.Game.Graph, t.Open, nil)
	cyclic := 0
	for i := range sccs.Len() {
		cyclic += min(len(sccs.Set(i))-1, 1)
	}
	// Each component may add an equal share to the width that it inherits. Widths of rewards are
	// measured against 1 + value, which is at most twice what they are asked against.
	share := 0.9 * t.Precision.Width / (1 + t.Precision.Least) / float64(cyclic)
	for i, spent := 0, 0.0; i < sccs.Len(); i++ {
		if members := sccs.Set(i); len(members) == 1 {
			p.narrow(members[0])
		} else {
			p.solve(members, spent, share)
			spent += share
		}
	}
	p.keepApart(below, t.OffFloor)
	p.keepApart(above, t.OffCeiling)
	proof := p.entries()
	p.rank(proof)
	return proof
}

// solve bounds a component. Those before it were allowed the width spent.
func (p *prover) solve(members []int32, spent, share float64) {
	g := p.Game
	if !p.Stop() {
		if p.component == nil {
			p.component = component.New(g, false)
			p.component.Offset = p.Precision.Least
		}
		c := p.component
		c.Load(members)
		inherited := c.Inherited
		if p.Precision.Relative {
			inherited = c.InheritedRatio
		}
		s := p.newSweeps(share, max(inherited, spent)+share)
		if p.cure(s, share) || s.finish() {
			return
		}
	}
	// Sweeps from the trivial bounds may be slow, but can stop at any time.
	const few = 64
	for _, s := range members {
		g.Lower[s], g.Upper[s] = g.Floor, g.Ceiling
	}
	for sweep := 0; sweep == 0 || sweep < few && !p.Stop(); sweep++ {
		for _, s := range members {
			p.narrow(s)
		}
	}
}

func (p *prover) allowLong() {
	if n := p.Game.NumStates(); p.long[0] == nil {
		p.long = [2][]*big.Float{make([]*big.Float, n), make([]*big.Float, n)}
	}
}

// entries returns the bounds and the choices, with the signs that they have for the user.
func (p *prover) entries() []certificate.Entry {
	g := p.Game
	proof := make([]certificate.Entry, g.NumStates())
	var recent numbers
	number := func(side int, s int, short float64) *big.Float {
		if p.long[side] != nil && p.long[side][s] != nil {
			return p.long[side][s].Abs(p.long[side][s])
		}
		return recent.of(math.Abs(short))
	}
	for s := range proof {
		e := &proof[s]
		if e.Lower, e.Upper = number(0, s, g.Lower[s]), number(1, s, g.Upper[s]); g.Floor < 0 {
			e.Lower, e.Upper = e.Upper, e.Lower
		}
		// Graph analysis leaves open the choices that do not matter.
		if p.Choices[s] < g.ChoiceStart[s] || p.Choices[s] >= g.ChoiceStart[s+1] {
			p.Choices[s] = g.ChoiceStart[s]
		}
		e.Choice = uint32(p.Choices[s] - g.ChoiceStart[s])
	}
	return proof
}

// numbers lets entries share the numbers that come up again and again.
type numbers [1 << 12]struct {
	short float64
	long  *big.Float
}

func (n *numbers) of(x float64) *big.Float {
	slot := &n[math.Float64bits(x)*0x9e3779b97f4a7c15>>52]
	if slot.long == nil || slot.short != x {
		slot.short, slot.long = x, big.NewFloat(x)
	}
	return slot.long
}
