package query

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/sgnb/sgnb/sgnb/internal/input"
	"github.com/sgnb/sgnb/sgnb/internal/model"
	"github.com/sgnb/sgnb/solver"
)

// hasConcurrentOpponents is hasOpponents for a csg.
func hasConcurrentOpponents(m *model.Model) bool {
	chooser := -1
	for state := range m.Game.NumStates() {
		first, end := m.Game.Choices(state)
		for choice := first + 1; choice < end; choice++ {
			for player, move := range m.Joint.Of(choice, len(m.Players)) {
				if move == m.Joint.Of(first, len(m.Players))[player] {
					continue
				}
				if chooser >= 0 && chooser != player {
					return true
				}
				chooser = player
			}
		}
	}
	return false
}

// warnOfLimit speaks up where a verdict rests on reaching some states with the value 1, which no strategy need attain.
func (s *series) warnOfLimit(t threshold, sides []side) {
	o, g := s.objective, s.problem.game
	extreme, reached := big.NewRat(1, 1), o.Goal
	if o.Safety {
		extreme, reached = new(big.Rat), o.Avoid
	}
	if !g.Concurrent() || o.Bounded || o.Measure != solver.Probability || t.bound.place(extreme) != equal {
		return
	}
	rests, simultaneous := false, false
	for state, side := range sides {
		if side == equal && !reached.Has(state) {
			rows, columns, _ := g.Matrix(state)
			rests, simultaneous = rests || t.wanted == nil || slices.Contains(t.wanted, state), simultaneous || min(rows, columns) > 1
		}
	}
	if rests && simultaneous {
		s.warn(fmt.Sprintf("%v: this threshold is compared with the value, which is %s; in a concurrent game, strategies may only come ever closer to that",
			t.at, extreme.RatString()))
	}
}

// allowForNegative sets the swing of a problem with rewards, and refuses negative ones without a step bound.
func (p *problem) allowForNegative() error {
	if !p.game.Concurrent() {
		return nil
	}
	o, r := p.pessimistic, p.game.Rewards()[0]
	negative := func(reward float64) bool { return reward < 0 }
	state, choice := slices.IndexFunc(r.State, negative), slices.IndexFunc(r.Choice, negative)
	switch {
	case state < 0 && choice < 0:
		return nil
	case o.Measure == solver.InstantReward:
		p.swing = max(largest(r.State), largest(r.Choice))
		return nil
	case o.Bounded:
		p.swing = float64(max(o.LastStep, 1)) * (largest(r.State) + largest(r.Choice))
		return nil
	case state < 0:
		next, _ := slices.BinarySearch(p.game.Raw().ChoiceStart, int32(choice+1))
		state = next - 1
	}
	return fmt.Errorf("the structure %q has a negative reward in the state (%s), and such rewards without a step bound are %w; ask for C<=k or I=k",
		r.Name, p.game.StateName(state), input.ErrUnsupported)
}

func largest(rewards []float64) (size float64) {
	for _, reward := range rewards {
		size = max(size, math.Abs(reward))
	}
	return size
}
