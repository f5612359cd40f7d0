package sgnb

import (
	"context"
	"math"
	"math/big"

	"github.com/sgnb/sgnb/solver"
)

// lookahead weighs the actions that are open at one step of play.
type lookahead struct {
	// now has the values at that step, and next those a step later.
	now, next *Result
}

func (r *Result) lookahead(ctx context.Context, step int) (*lookahead, error) {
	now, err := r.after(ctx, step)
	if err != nil {
		return nil, err
	}
	next, err := r.after(ctx, step+1)
	return &lookahead{now, next}, err
}

// after returns a result that is good for its bounds alone.
func (r *Result) after(ctx context.Context, steps int) (*Result, error) {
	later, err := r.answer.After(ctx, steps)
	if err != nil || later == r.answer.Result {
		return r, err
	}
	answer := *r.answer
	answer.Result, answer.Fractions = later, later.Rational
	return &Result{game: r.game, raw: later, answer: &answer}, nil
}

// weigh bounds the worth of each choice of state, and what it loses against the best of them.
func (l *lookahead) weigh(state int) (worths, losses []Bounds) {
	raw := l.next.raw
	first, end := raw.Game.Choices(state)
	wantsMuch := raw.Game.Owner(state) == raw.Objective.Maximizing
	for choice := first; choice < end; choice++ {
		worths = append(worths, boundsBetween(raw.Worth(state, choice)))
	}
	// The best of the others is the best of all, or the second best, by each bound.
	byLower, byUpper := podium(worths, wantsMuch, lowerFirst), podium(worths, wantsMuch, upperFirst)
	for k, worth := range worths {
		loss := boundsBetween(0, 0, nil)
		if worth.Exact != nil {
			loss.Exact = new(big.Rat)
		}
		if len(worths) > 1 {
			low, high := byLower.without(k), byUpper.without(k)
			rival := Bounds{Lower: worths[low].Lower, Upper: worths[high].Upper, Exact: worths[low].Exact}
			ahead := rival.minus(worth)
			if !wantsMuch {
				ahead = worth.minus(rival)
			}
			// The floats around a fraction can straddle 0.
			if ahead.Upper > 0 && (ahead.Exact == nil || ahead.Exact.Sign() > 0) {
				loss = boundsBetween(max(ahead.Lower, 0), ahead.Upper, ahead.Exact)
			}
		}
		losses = append(losses, loss)
	}
	if raw.Upper == nil {
		for k := range worths {
			worths[k], losses[k] = worths[k].asEstimate(), losses[k].asEstimate()
		}
	}
	return worths, losses
}

// topTwo holds the places of the best and the second best of some bounds.
type topTwo [2]int

func (t topTwo) without(k int) int {
	if t[0] == k {
		return t[1]
	}
	return t[0]
}

func podium(all []Bounds, wantsMuch bool, end func(Bounds) float64) topTwo {
	beats := func(i, j int) bool {
		if j < 0 {
			return true
		}
		a, b := all[i], all[j]
		if !wantsMuch {
			a, b = b, a
		}
		if a.Exact != nil && b.Exact != nil {
			return a.Exact.Cmp(b.Exact) > 0
		}
		return end(a) > end(b)
	}
	top := topTwo{-1, -1}
	for k := range all {
		if beats(k, top[0]) {
			top = topTwo{k, top[0]}
		} else if beats(k, top[1]) {
			top[1] = k
		}
	}
	return top
}

func lowerFirst(b Bounds) float64 { return b.Lower }
func upperFirst(b Bounds) float64 { return b.Upper }

func boundsBetween(lower, upper float64, exact *big.Rat) Bounds {
	r := solver.Result{Lower: []float64{lower}, Upper: []float64{upper}}
	if exact != nil {
		r.Rational = []*big.Rat{exact}
	}
	return Bounds{r.Value(0), lower, upper, exact}
}

func (b Bounds) asEstimate() Bounds {
	return Bounds{Value: b.Value, Lower: math.NaN(), Upper: math.NaN()}
}

// minus bounds a difference of two values. That of two equal infinities counts as 0.
func (b Bounds) minus(c Bounds) Bounds {
	if b.Exact != nil && c.Exact != nil {
		exact := new(big.Rat).Sub(b.Exact, c.Exact)
		nearest, isExact := exact.Float64()
		if isExact && (nearest != 0 || exact.Sign() == 0) {
			return boundsBetween(nearest, nearest, exact)
		}
		return boundsBetween(math.Nextafter(nearest, math.Inf(-1)), math.Nextafter(nearest, math.Inf(1)), exact)
	}
	return boundsBetween(0-subtractUp(c.Upper, b.Lower), subtractUp(b.Upper, c.Lower), nil)
}

// subtractUp rounds x − y up.
func subtractUp(x, y float64) float64 {
	if x == y {
		return 0
	}
	d := x - y
	if math.IsInf(x, 0) || math.IsInf(y, 0) {
		return d
	}
	// Knuth's two-sum gives the error of d, or NaN after an overflow.
	part := d - x
	if (x-(d-part))-(y+part) <= 0 {
		return d
	}
	return math.Nextafter(d, math.Inf(1))
}
