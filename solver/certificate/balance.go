package certificate

import "math/big"

// affordable reports whether x is infinite, or a multiple of 2^-65536 below 2^1024.
// That bounds the length of every sum and product, so none is ever rounded or slow.
func affordable(x *big.Float) bool {
	exponent := int64(x.MantExp(nil))
	return exponent <= 1024 && exponent-int64(x.MinPrec()) >= -65536
}

// exact returns a number with so much precision that it rounds nothing. It takes only the memory that it needs.
func exact() *big.Float { return new(big.Float).SetPrec(big.MaxPrec) }

// balance sums the ups and the downs of a step apart, as the errors of the floats are in proportion to each.
type balance struct {
	rise, fall *big.Float
	// The rest is kept only to spare allocations.
	weight, amount, product, spare *big.Float
}

func newBalance() *balance { return &balance{exact(), exact(), exact(), exact(), exact(), exact()} }

func (b *balance) reset() {
	b.rise.SetInt64(0)
	b.fall.SetInt64(0)
}

// move counts the chance of going from one finite number to another.
func (b *balance) move(probability float64, from, to *big.Float) {
	switch to.Cmp(from) {
	case +1:
		b.add(&b.rise, probability, b.amount.Sub(to, from))
	case -1:
		b.add(&b.fall, probability, b.amount.Sub(from, to))
	}
}

// earn counts the chance of a reward.
func (b *balance) earn(probability, reward float64) {
	if reward > 0 {
		b.add(&b.rise, probability, b.amount.SetFloat64(reward))
	}
}

// add adds probability·amount to a sum.
func (b *balance) add(sum **big.Float, probability float64, amount *big.Float) {
	b.product.Mul(b.weight.SetFloat64(probability), amount)
	*sum, b.spare = b.spare.Add(*sum, b.product), *sum
}

// margin covers three relative errors of 2^-51: in a probability on each side, and in a reward.
var margin = big.NewFloat(1 + 0x1p-49)

// outweighs reports whether x ≥ y, whichever numbers the floats stand for.
func (b *balance) outweighs(x, y *big.Float) bool { return x.Cmp(b.product.Mul(y, margin)) >= 0 }
