package direct

import (
	"errors"
	"math"

	"github.com/sgnb/sgnb/solver/internal/component"
	"github.com/sgnb/sgnb/solver/internal/interval"
)

// Enclosure holds checked bounds on the values of a component's copy, and picks
// with which each player is sure of their bound.
type Enclosure struct {
	Lower, Upper []float64
	Picks        []int32

	claim claim
}

// Enclose bounds the values of a component as closely as p asks, or as the
// representation of its numbers and the range of float64 allow. It starts from
// picks, in which the reacher must be sure to make progress. It calls found with all
// the bounds that pass the check, and says whether they took wide floats.
//
// Nothing in the computation is trusted. It solves the game twice more, with a
// small fee and a small bonus for each step, so that the two solutions satisfy
// the Bellman inequalities with room to spare, and then checks those. The bounds
// are apart by about the fee times the length of play: more bits bring them closer.
func Enclose(c *component.Component, picks []int32, p interval.Precision, budget *Budget, found func(e *Enclosure, wide bool)) error {
	return enclose(c, picks, p, false, budget, found)
}

// enclose is Enclose. Under strict, claims in wide floats too leave room for the representation of each number.
func enclose(c *component.Component, picks []int32, p interval.Precision, strict bool, budget *Budget, found func(*Enclosure, bool)) error {
	const leastBits, maxBits = 192, 1 << 16
	limit := representation(c)
	if strict {
		limit.Relative *= strictLoss
	}
	e, err := encloseRefined(c, picks, p, budget)
	for bits := uint(leastBits); ; bits *= 4 {
		if err == nil {
			if found(e, bits > leastBits); e.meets(p, limit) {
				return nil
			}
			picks = e.Picks
		} else if !errors.Is(err, ErrPrecision) {
			return err
		}
		if bits > maxBits {
			return ErrPrecision
		}
		e, err = encloseWide(c, picks, bits, strict, budget)
	}
}

// meets reports whether the bounds are as close as p asks, or about as close as
// the margin that no precision can remove.
func (e *Enclosure) meets(p interval.Precision, margin interval.Margin) bool {
	for s, lower := range e.Lower {
		upper := e.Upper[s]
		if max(-lower, upper) > interval.Largest && max(lower, -upper) > 0.999*interval.Largest {
			continue
		}
		if math.IsInf(upper-lower, 1) || !p.Met(lower, upper) && upper-lower > 1.25*(margin.Up(upper)-margin.Down(upper)) {
			return false
		}
	}
	return true
}
