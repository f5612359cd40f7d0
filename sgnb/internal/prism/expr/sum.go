package expr

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// Sum adds up rewards exactly, to be rounded once. The zero Sum is 0.
type Sum struct {
	total   Rational
	started bool
}

// Add adds r, times the fraction count/among.
func (s *Sum) Add(r Rational, count, among int) {
	if count != among {
		r = r.multiply(Rational{num: int64(count), den: int64(among)})
	}
	if s.started {
		r = s.total.add(r)
	}
	s.total, s.started = r, true
}

// AddMean adds the average of some amounts, by weights that have a positive sum.
func (s *Sum) AddMean(weights, amounts []Rational) {
	if !slices.ContainsFunc(amounts, func(r Rational) bool { return r != amounts[0] }) {
		s.Add(amounts[0], 1, 1)
		return
	}
	weighted, total := whole(0), whole(0)
	for i, weight := range weights {
		weighted, total = weighted.add(weight.multiply(amounts[i])).reduced(), total.add(weight).reduced()
	}
	s.Add(weighted.divide(total), 1, 1)
}

// Meant returns the short decimal that a finite float stands for, or else its exact value. It must not be negative.
func Meant(x float64) Rational {
	if text := strconv.FormatFloat(math.Abs(x), 'e', -1, 64); x == 0 || x >= MinProbability && strings.IndexByte(text, 'e') <= len("1.23456789") {
		return Decimal(text)
	}
	exact := new(big.Rat).SetFloat64(x)
	return Fraction(exact.Num(), exact.Denom())
}

// Round returns the nearest float, and says whether that is sure to be accurate,
// and whether the solver's method exact is sure to recover the sum from it.
func (s *Sum) Round() (value float64, accurate, readsBack bool) {
	// Fractions whose terms multiply to no more than this are dozens of floats apart.
	const largestProduct = 1 << 47
	if !s.started || s.total.den == 1 && max(s.total.num, -s.total.num) <= largestProduct {
		return float64(s.total.num), true, true
	}
	if s.total.IsNegative() {
		value, accurate, readsBack = (&Sum{s.total.negate(), true}).Round()
		return -value, accurate, readsBack
	}
	ratio, accurate := s.total.Ratio()
	return ratio.Float(), accurate, ratio.IsExact() && ratio.num*ratio.den <= largestProduct && ratio.ReadsBack()
}

// IsInfinite reports whether r is surely infinite, as 1/0 is.
func (r Rational) IsInfinite() bool { return !r.isFinite() && math.IsInf(r.Float(), 0) }

// IsNegative reports whether r is surely below 0.
func (r Rational) IsNegative() bool { return r.negate().isPositive() }
